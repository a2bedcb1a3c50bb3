"""A fit's unknowns, each as a function of a standard normal score. So every prior is the same to a search."""

from collections.abc import Callable, Mapping

import numpy as np
from scipy import special

from uncertain_ypr.support.arrays import Columns, Floats

Prior = Callable[[Floats], Floats]  # from scores to values
Stated = Mapping[str, float | Prior]  # what the study holds exact, or has a prior for
_SCORES = np.linspace(-6, 6, 1201)


def normal(mean: float, sd: float) -> Prior:
    return lambda z: mean + sd * z


def lognormal(median: float, sdlog: float) -> Prior:
    return lambda z: median * np.exp(np.clip(sdlog * z, -30, 30))


def bounded(median: float, sdlogit: float, top: float = 1.0) -> Prior:
    """Between 0 and ``top``."""
    return lambda z: top * special.expit(special.logit(median / top) + sdlogit * z)


def from_quantiles(quantile: Callable[[Floats], Floats]) -> Prior:
    values = quantile(special.ndtr(_SCORES))
    return lambda z: np.interp(z, _SCORES, values)


LINF_CV = bounded(0.1, 0.7, top=1 / 3)


class Unknowns:
    """``usual`` has a weak prior for each. Those of them that are ``stated`` are held, or take that prior instead."""

    def __init__(self, usual: Mapping[str, Prior], stated: Stated) -> None:
        chosen = {name: stated.get(name, prior) for name, prior in usual.items()}
        self.held = {name: x for name, x in chosen.items() if isinstance(x, int | float)}
        self.priors = {name: x for name, x in chosen.items() if not isinstance(x, int | float)}
        self.names = list(self.priors)

    def at(self, z: Floats) -> Columns:
        """Every value. The last axis of ``z`` has a score for each of ``names``."""
        free = {name: prior(z[..., i]) for i, (name, prior) in enumerate(self.priors.items())}
        return {name: np.full(z.shape[:-1], float(x)) for name, x in self.held.items()} | free

    def scores(self, values: Mapping[str, float], most: float = 3.0) -> Floats:
        """A place to start from. What ``values`` lacks is at its median."""
        found = [
            np.interp(values[name], prior(_SCORES), _SCORES) if name in values else 0.0
            for name, prior in self.priors.items()
        ]
        return np.asarray(np.clip(found, -most, most))
