"""Summaries of each output, and whether it varies enough to be explained."""

import numpy as np

from uncertain_ypr.models.parameters.stock import FLAG
from uncertain_ypr.runner import Runner
from uncertain_ypr.sampling.seeds import generator
from uncertain_ypr.summary.grids import Convergence
from uncertain_ypr.summary.outputs import Statistics
from uncertain_ypr.summary.sensitivity import Verdict
from uncertain_ypr.support.arrays import Flags, Floats, Indices, Readable

from .messages import percent as percent

# Optima are located to about 1e-7, so a smaller spread than this is noise.
ROUND_OFF = 1e-6
_LEVELS = np.array([0.05, 0.5, 0.95])
_CONVERGENCE_DRAWS = 200_000
_FIRST_SIZE, _SIZES = 20, 30  # of the growing samples that show convergence


def _quantiles_with_errors(ordered: Floats) -> tuple[Floats, Floats]:
    """A quantile's error is half the distance between those that are one binomial standard error to each side."""
    n = ordered.size
    reach = np.sqrt(_LEVELS * (1 - _LEVELS) / n)
    places = np.clip([_LEVELS - reach, _LEVELS, _LEVELS + reach], 0, 1) * (n - 1)
    i = np.floor(places).astype(int)
    lower, middle, upper = ordered[i] + (places - i) * (ordered[np.minimum(i + 1, n - 1)] - ordered[i])
    return middle, (upper - lower) / 2


def describe(values: Floats, at_bound: Flags | None = None) -> Statistics:
    """The errors are those of independent draws, which overstates them for a stratified sample."""
    undefined = np.isnan(values)
    known = values[~undefined] if undefined.any() else values
    share_at_bound = 0.0 if at_bound is None else at_bound.mean()
    if not known.size:
        all_null = dict.fromkeys(Statistics.model_fields)
        return Statistics.model_validate(all_null | {"at_bound": share_at_bound, "undefined": 1})
    ordered = np.sort(known)
    (q05, q50, q95), (q05_mcse, q50_mcse, q95_mcse) = _quantiles_with_errors(ordered)
    sd = float(known.std(ddof=1)) if ordered[-1] > ordered[0] else 0.0
    return Statistics(
        mean=known.mean() if sd else ordered[0],
        sd=sd,
        min=ordered[0],
        max=ordered[-1],
        q05=q05,
        q50=q50,
        q95=q95,
        mcse=sd / known.size**0.5,
        q05_mcse=q05_mcse,
        q50_mcse=q50_mcse,
        q95_mcse=q95_mcse,
        at_bound=share_at_bound,
        undefined=undefined.mean(),
    )


def is_constant(values: Floats) -> bool:
    return bool(values.std() <= ROUND_OFF * abs(values.mean()))


def unexplainable(found: Statistics) -> Verdict | None:
    """The status and reason of an output that can have no regression and no indices."""
    if found.undefined:
        return Verdict(status="undefined", reason=f"undefined in {percent(found.undefined)} of draws, with no catch")
    if found.at_bound == 1:
        return Verdict(status="constant", reason="on the search bound in 100% of draws")
    if (found.sd or 0) <= ROUND_OFF * abs(found.mean or 0):
        return Verdict(status="constant", reason="the same in every draw: the uncertain inputs do not move it")
    return None


def subsample(n: int, most: int, seed: int) -> Indices:
    """At most so many of n rows, in order."""
    if n <= most:
        return np.arange(n)
    return np.sort(generator(seed, "subsample").choice(n, most, replace=False, shuffle=False))


def convergence(draws: Readable, name: str) -> Convergence:
    """The 5%, 50% and 95% points of an output as draws are added."""
    values = draws[name][:_CONVERGENCE_DRAWS]
    sizes = np.unique(np.geomspace(min(_FIRST_SIZE, values.size), values.size, _SIZES).round().astype(int))
    q05, q50, q95 = np.array([np.quantile(values[:size], _LEVELS) for size in sizes]).T.tolist()
    return Convergence(output=name, n=sizes.tolist(), q05=q05, q50=q50, q95=q95)


def describe_outputs(runner: Runner, draws: Readable, names: tuple[str, ...]) -> dict[str, Statistics]:
    summaries = runner.here(lambda name: describe(draws[name], draws.get(name + FLAG)), names)
    return dict(zip(names, summaries, strict=True))
