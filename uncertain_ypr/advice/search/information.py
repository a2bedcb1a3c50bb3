"""The expected value of perfect information, in all and for each factor.

To learn a factor is imitated by learning which of a few groups of draws holds the truth, and then choosing the best
measure for that group. By Jensen's inequality, each value then lies between zero and the value of learning everything.
"""

from collections.abc import Sequence, Set
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import sparse, stats

from uncertain_ypr.advice.sample.fishery import SampledFishery
from uncertain_ypr.advice.sample.species import SampledSpecies
from uncertain_ypr.advice.weighted import weighted_sum
from uncertain_ypr.sampling.length_factors import FACTORS
from uncertain_ypr.sampling.seeds import generator
from uncertain_ypr.support.arrays import Floats, Indices

_SPLITS = (8, 4)  # by the effort that a draw can bear, then by its best size
SCENARIO = "scenario"


class Question(NamedTuple):
    """What could be measured: one factor of a species or, where ``factor`` is None, all its factors."""

    species: int
    factor: str | None


_NOISE = Question(-1, None)  # random groups, which show how much of a value comes from chance


def _groups(features: Floats, draw: Indices, targets: list[Floats]) -> Indices:
    """Cut the points into equal groups, along the directions in which the features best predict the targets.

    ``features`` has a row for each point, and ``draw`` says which point each value of a target comes from. Returns the
    group of each of those values.
    """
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


def _random_groups(n: int, draw: Indices, seed: int) -> Indices:
    noise = generator(seed, "information").random((n, 1))
    return _groups(noise, draw, [noise[draw, 0]] * len(_SPLITS))


def _groups_by_factor(sample: SampledSpecies, bearable: Floats, cancelling: Set[str]) -> dict[str, Indices]:
    """Return each row's group, for each factor of one species.

    ``cancelling`` parameters only multiply every yield of a draw, so on its own scale they tell nothing.
    """
    plan, draws, inputs = sample.plan, sample.draws, sample.plan.base.inputs
    columns = draws.points | inputs.values(draws.points, draws.n)
    features = {
        factor.name: np.column_stack([columns[name] for name in factor.parameters]) for factor in inputs.factors
    }
    if fitter := plan.jobs[0].model.fitter:
        of_lengths = {name: FACTORS[name] for name in features if name in FACTORS and FACTORS[name] in columns}
        features |= {name: fitter.features(kind, columns[kind]) for name, kind in of_lengths.items()}
    labels = {
        name: _groups(np.nan_to_num(x), draws.point, [bearable, sample.best_size]) for name, x in features.items()
    }
    if plan.settings.yield_scale == "today" and not plan.is_opaque:
        one_group = np.zeros_like(draws.point)
        labels |= {factor.name: one_group for factor in inputs.factors if set(factor.parameters) <= cancelling}
    if np.count_nonzero(plan.shares) > 1:
        labels[SCENARIO] = draws.scenario
    return labels


@dataclass(frozen=True)
class DrawGroups:
    """The groups of draws that each question tells apart. ``matrix`` has each group's draws, with their weights."""

    questions: list[Question]
    owner: Indices  # the question of each row
    matrix: "sparse.csr_array"

    @classmethod
    def of(cls, fishery: SampledFishery, bearable: Sequence[Floats]) -> "DrawGroups":
        """``bearable`` has, for each species, the effort that takes each of its rows to the limit."""
        labels, weights = dict[Question, Indices](), fishery.weights
        for i, (species, own) in enumerate(zip(fishery.species, bearable, strict=True)):
            by_row = _groups_by_factor(species.sample, own, fishery.plan.contents.cancelling)
            labels |= {Question(i, factor): groups[species.rows] for factor, groups in by_row.items()}
            if by_row:
                targets = [own[species.rows], species.sample.best_size[species.rows]]
                labels[Question(i, None)] = _groups(np.column_stack(targets), np.arange(weights.size), targets)
        labels[_NOISE] = _random_groups(fishery.n, fishery.point, fishery.plan.seed)
        blocks = [sparse.csr_array((weights, (own, np.arange(weights.size)))) for own in labels.values()]
        owner = np.repeat(np.arange(len(blocks)), [block.shape[0] for block in blocks])
        return cls(list(labels), owner, sparse.vstack(blocks, format="csr"))


class Utilities(NamedTuple):
    """The utility of the best of some measures: for all draws together, for each draw, and for each group of draws."""

    expected: Floats
    by_draw: Floats
    by_group: Floats

    @classmethod
    def best_of(cls, utility: Floats, weights: Floats, groups: DrawGroups) -> "Utilities":
        """``utility`` has a row for each draw and a column for each measure."""
        expected = weighted_sum(utility, weights).max()
        return cls(expected, utility.max(axis=1), (groups.matrix @ utility).max(axis=1))

    def or_better(self, other: "Utilities") -> "Utilities":
        return Utilities(*map(np.maximum, self, other))


class InformationValues(NamedTuple):
    """What answers would add to the expected utility. ``questions`` has the most valuable first."""

    expected_utility: float
    total: float
    questions: dict[Question, float]
    noise: float


def value_of_information(groups: DrawGroups, best: Utilities, weights: Floats) -> InformationValues:
    now = float(best.expected)

    def gain(informed: float) -> float:
        return 0.0 if abs(informed - now) <= 1e-12 * abs(now) else informed - now  # sums differ by their order

    gains = dict(zip(groups.questions, map(gain, np.bincount(groups.owner, best.by_group).tolist()), strict=True))
    noise = gains.pop(_NOISE)
    ranked = dict(sorted(gains.items(), key=lambda item: -item[1]))
    return InformationValues(now, gain(float(weighted_sum(best.by_draw, weights))), ranked, noise)
