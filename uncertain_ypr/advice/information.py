"""The expected value of perfect information, in all and for each factor.

Learning a factor is imitated by learning which of a few cells of draws holds the truth, and
choosing the best measure for that cell. By Jensen's inequality
each value then lies between zero and the value of learning everything.
"""

from collections.abc import Set
from dataclasses import dataclass

import numpy as np
from scipy import sparse, stats

from uncertain_ypr.sampling.inputs import LENGTHS, Inputs
from uncertain_ypr.sampling.seeds import generator
from uncertain_ypr.summary.advice import Information
from uncertain_ypr.support.arrays import Floats, Indices

from .ensemble import Ensemble

_SPLITS = (8, 4)  # by the effort that a draw can bear, then by its best gear
NOISE = "(noise)"
# These only multiply every yield of a draw, so they cancel on its own scale.
_CANCELLING = frozenset({"Winf", "a", "price", "catch"})
SCENARIO = "scenario"
_UNITS = {"recruit": "per recruit", "today": "over today's", "best": "over each draw's best"}


def cells(features: Floats, draw: Indices, targets: list[Floats]) -> Indices:
    """Equal cells along the directions in which the features best predict the targets, which are at ``draw``."""
    n = len(features)
    design = np.column_stack([np.ones(n), stats.rankdata(features, axis=0)])
    labels = np.zeros(n, dtype=np.int64)
    for target, count in zip(targets, _SPLITS, strict=True):
        score = design[:, 1]
        if features.shape[1] > 1:
            score = design @ np.linalg.lstsq(design[draw], stats.rankdata(target), rcond=None)[0]
        order = np.lexsort((score, labels))
        sizes = np.bincount(labels)
        place = np.arange(n) - (np.cumsum(sizes) - sizes)[labels[order]]
        labels[order] = labels[order] * count + place * count // sizes[labels[order]]
    return np.asarray(labels[draw])


def factor_cells(
    ensemble: Ensemble, inputs: Inputs, bearable: Floats, seed: int, cancelling: Set[str] = _CANCELLING
) -> dict[str, Indices]:
    """Each row's cell, for each factor."""
    columns = ensemble.points | inputs.values(ensemble.points, ensemble.n)
    features = {
        factor.name: np.column_stack([columns[name] for name in factor.parameters]) for factor in inputs.factors
    }
    if fitter := ensemble.jobs[0].model.fitter:
        features["lengths"] = fitter.features(columns[LENGTHS])
    features[NOISE] = generator(seed, "information").random((ensemble.n, 1))
    labels = {
        name: cells(np.nan_to_num(x), ensemble.draw, [bearable, ensemble.best_gear]) for name, x in features.items()
    }
    if ensemble.settings.yield_scale == "today" and not any(job.model.type.is_opaque for job in ensemble.jobs):
        labels |= {f.name: 0 * ensemble.draw for f in inputs.factors if set(f.parameters) <= cancelling}
    if np.count_nonzero(ensemble.shares) > 1:
        labels[SCENARIO] = ensemble.scenario
    return labels


def gain(now: float, informed: float) -> float:
    difference = informed - now
    return 0.0 if abs(difference) <= 1e-12 * abs(now) else difference  # sums in another order differ by round-off


@dataclass(frozen=True)
class Partition:
    """``matrix`` has a row for each cell of each factor, holding the weights of its draws."""

    names: list[str]
    owner: Indices
    matrix: "sparse.csr_array"

    @classmethod
    def of(cls, labels: dict[str, Indices], weights: Floats) -> "Partition":
        blocks = [sparse.csr_array((weights, (own, np.arange(weights.size)))) for own in labels.values()]
        owner = np.repeat(np.arange(len(blocks)), [block.shape[0] for block in blocks])
        return cls(list(labels), owner, sparse.vstack(blocks, format="csr"))

    def gains(self, now: float, by_cell: Floats) -> dict[str, float]:
        """From the best sum of utility for each cell. The largest comes first."""
        informed = zip(self.names, np.bincount(self.owner, by_cell).tolist(), strict=True)
        return dict(sorted(((name, gain(now, x)) for name, x in informed), key=lambda item: -item[1]))


def value_of_information(
    partition: Partition, ensemble: Ensemble, best: Floats, by_row: Floats, by_cell: Floats
) -> Information:
    """From the best expected utility now, the best for each row, and the best sum for each cell."""
    now = float(best)
    gains = partition.gains(now, by_cell)
    noise = gains.pop(NOISE)
    settings = ensemble.settings
    condition = f"SPR is at least {settings.spr_limit:g}" if ensemble.has_spr else "F is at most F0.1"
    unit = "recruit" if settings.yield_scale == "recruit" else ensemble.yardstick
    lever = "effort" if ensemble.measures.scales_effort else "F"
    scale, otherwise = ("over today's revenue", "no gain") if settings.objective == "profit" else (_UNITS[unit], "zero")
    return Information(
        utility=(
            f"{settings.objective.capitalize()} {scale} if {condition}, and {otherwise} if not, "
            f"with {lever} as it is set."
        ),
        unit=unit,
        expected_utility=now,
        total=gain(now, float(ensemble.weights @ by_row)),
        factors=gains,
        noise=noise,
    )
