"""The expected value of perfect information, in all and for each factor.

Learning a factor is imitated by learning which of a few cells of draws holds the truth, and choosing the best measure
for that cell. By Jensen's inequality each value then lies between zero and the value of learning everything.
"""

from collections.abc import Set
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import sparse, stats

from uncertain_ypr.sampling.length_factors import FACTORS
from uncertain_ypr.sampling.seeds import generator
from uncertain_ypr.support.arrays import Floats, Indices

from .sampled_stock import SampledStock
from .weighted import weighted_sum

_SPLITS = (8, 4)  # by the effort that a draw can bear, then by its best gear
SCENARIO = "scenario"


class Lesson(NamedTuple):
    """What could be learned: one factor of a species or, without a factor, all of them."""

    species: int
    factor: str | None


NOISE = Lesson(-1, None)  # random cells, which show how much of a value comes from chance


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


def noise_cells(n: int, draw: Indices, seed: int) -> Indices:
    noise = generator(seed, "information").random((n, 1))
    return cells(noise, draw, [noise[draw, 0]] * len(_SPLITS))


def factor_cells(stock: SampledStock, bearable: Floats, cancelling: Set[str]) -> dict[str, Indices]:
    """Each row's cell, for each factor.

    ``cancelling`` parameters only multiply every yield of a draw, so on its own scale they tell nothing.
    """
    plan, ensemble, inputs = stock.plan, stock.ensemble, stock.plan.base.inputs
    columns = ensemble.points | inputs.values(ensemble.points, ensemble.n)
    features = {
        factor.name: np.column_stack([columns[name] for name in factor.parameters]) for factor in inputs.factors
    }
    if fitter := plan.jobs[0].model.fitter:
        of_lengths = {name: FACTORS[name] for name in features if name in FACTORS and FACTORS[name] in columns}
        features |= {name: fitter.features(kind, columns[kind]) for name, kind in of_lengths.items()}
    labels = {name: cells(np.nan_to_num(x), ensemble.draw, [bearable, stock.best_gear]) for name, x in features.items()}
    if plan.settings.yield_scale == "today" and not plan.is_opaque:
        one_cell = np.zeros_like(ensemble.draw)
        labels |= {factor.name: one_cell for factor in inputs.factors if set(factor.parameters) <= cancelling}
    if np.count_nonzero(plan.shares) > 1:
        labels[SCENARIO] = ensemble.scenario
    return labels


@dataclass(frozen=True)
class Partition:
    """``matrix`` has a row for each cell of each lesson, which holds the weights of its draws."""

    lessons: list[Lesson]
    owner: Indices  # the lesson of each row
    matrix: "sparse.csr_array"

    @classmethod
    def of(cls, labels: dict[Lesson, Indices], weights: Floats) -> "Partition":
        blocks = [sparse.csr_array((weights, (own, np.arange(weights.size)))) for own in labels.values()]
        owner = np.repeat(np.arange(len(blocks)), [block.shape[0] for block in blocks])
        return cls(list(labels), owner, sparse.vstack(blocks, format="csr"))


class Utilities(NamedTuple):
    """The best among some measures: as expected now, for each draw, and summed over each cell of a partition."""

    expected: Floats
    by_draw: Floats
    by_cell: Floats

    @classmethod
    def best_of(cls, utility: Floats, weights: Floats, partition: Partition) -> "Utilities":
        """``utility`` has a row for each draw and a column for each measure."""
        expected = weighted_sum(utility, weights).max()
        return cls(expected, utility.max(axis=1), (partition.matrix @ utility).max(axis=1))

    def or_better(self, other: "Utilities") -> "Utilities":
        return Utilities(*map(np.maximum, self, other))


class InformationValues(NamedTuple):
    """``lessons`` have the largest value first."""

    expected_utility: float
    total: float
    lessons: dict[Lesson, float]
    noise: float


def value_of_information(partition: Partition, best: Utilities, weights: Floats) -> InformationValues:
    now = float(best.expected)

    def gain(informed: float) -> float:
        return 0.0 if abs(informed - now) <= 1e-12 * abs(now) else informed - now  # sums differ by their order

    gains = dict(zip(partition.lessons, map(gain, np.bincount(partition.owner, best.by_cell).tolist()), strict=True))
    noise = gains.pop(NOISE)
    ranked = dict(sorted(gains.items(), key=lambda item: -item[1]))
    return InformationValues(now, gain(float(weighted_sum(best.by_draw, weights))), ranked, noise)
