"""Score measures on fresh draws: each species' statistics, and the totals of the fishery."""

import math
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from uncertain_ypr.advice.outcomes.grid_model import GridModel
from uncertain_ypr.advice.plan.measure import Measure
from uncertain_ypr.advice.sample.fishery import RiskOfAny, SampledFishery
from uncertain_ypr.advice.sample.species import SampledSpecies
from uncertain_ypr.advice.weighted import (
    RANGE_AND_MEDIAN,
    SAME_YIELD,
    chance,
    chance_interval,
    over_today,
    weighted_quantiles,
    weighted_sum,
)
from uncertain_ypr.runner import Runner, Stage
from uncertain_ypr.summary.advice import FloorSets, Safety, YieldChange
from uncertain_ypr.support.arrays import Columns, Floats

from .by_row import EffortSweep, OutcomesByRow
from .statistics import YIELD_CHANGE, SpeciesStatistics, has_statistic

Numbers = dict[str, float]  # statistics by name
_MOVED = 0.02  # a quantile of yield over today's is set by the floor if a lower one moves it by this share
_TOTAL = "total "  # before the name of a statistic of the whole fishery


class ScoreRequest(NamedTuple):
    """``statistics`` name properties of :class:`.SpeciesStatistics`. ``in_detail`` asks for all that an option has."""

    sweep: EffortSweep
    statistics: Sequence[str]
    in_detail: bool


def available(fishery: SampledFishery, wanted: Collection[str]) -> list[str]:
    """Return those of the wanted statistics that every species has."""
    return [name for name in wanted if all(has_statistic(species.sample, name) for species in fishery.species)]


class _Totals:
    """The fishery's mean weight, value and profit over today's, summed over the species as they are scored."""

    def __init__(self, fishery: SampledFishery, efforts: int) -> None:
        self.weight, self.value, self.profit = np.zeros((3, efforts))
        self.weight_today = self.value_today = 0.0
        self.risk = RiskOfAny(fishery)
        self.has_profit = all(species.sample.cost_share is not None for species in fishery.species)

    def add(self, found: OutcomesByRow) -> None:
        species, weight, value = found.species, found.sample.weight, found.sample.value
        by_weight, by_value = species.of_weight.by_row * weight.worth, species.of_value.by_row * value.worth
        self.risk.add(species, found.breach)
        self.weight += weighted_sum(found.landed, by_weight)
        self.weight_today += float(weighted_sum(weight.today, by_weight))
        self.value += weighted_sum(found.outcome.value, by_value)
        self.value_today += float(weighted_sum(value.today, by_value))
        if self.has_profit:
            self.profit += weighted_sum(found.profit, species.of_value.by_row)

    def columns(self) -> Columns:
        """A mean over today's is undefined where nothing is landed today."""
        weight_today, value_today = self.weight_today or math.nan, self.value_today or math.nan
        found = {"weight": self.weight / weight_today, "value": self.value / value_today, "risk_any": self.risk.total()}
        if self.has_profit:
            found["profit"] = self.profit / value_today
        return {_TOTAL + name: column for name, column in found.items()}


class _Changes:
    """The changes from today in each draw of the fishery, summed over the species as they are scored."""

    def __init__(self, fishery: SampledFishery) -> None:
        self.total_is, self.gears = fishery.plan.contents.total, [gear.name for gear in fishery.plan.gears]
        self.objective, self.total, self.with_lower_floor = np.zeros((3, fishery.weights.size))
        self.gears_before, self.gears_after = np.zeros((2, fishery.weights.size, len(self.gears)))

    def add(self, found: OutcomesByRow) -> None:
        species, change = found.species, found.change_in(self.total_is)
        share = species.share_of(self.total_is)
        self.objective += species.of_objective.times(species.by_draw(found.objective_change))[:, 0]
        self.total += share.times(species.by_draw(change))[:, 0]
        self.with_lower_floor += share.times(species.by_draw(found.with_a_lower_floor(change)))[:, 0]
        own = [self.gears.index(gear.name) for gear in found.sample.plan.gears.values()]
        before, after = (share.times(species.by_draw(x)) for x in found.by_gear(self.total_is))
        self.gears_before[:, own] += before
        self.gears_after[:, own] += after

    def columns(self) -> Columns:
        by_gear = over_today(self.gears_after.reshape(-1, 1), self.gears_before.ravel()).reshape(-1, len(self.gears))
        return {
            "objective change": self.objective,
            "change": self.total,
            "change with a lower floor": self.with_lower_floor,
            "change by gear": by_gear,
        }


def run_request(fishery: SampledFishery, request: ScoreRequest, model: GridModel | None = None) -> Columns:
    """Return each statistic with a column for each effort, and a row for each species followed by its scenarios."""
    efforts = request.sweep.efforts
    rows, totals = [], _Totals(fishery, 1 if efforts is None else efforts.size)
    changes = _Changes(fishery) if request.in_detail else None
    for i, species in enumerate(fishery.species):
        by_row = OutcomesByRow(fishery, i, request.sweep, model)
        for scenario in (None, *range(len(species.sample.plan.scenarios) if request.in_detail else 0)):
            statistics = SpeciesStatistics(by_row, scenario)
            rows.append({name: getattr(statistics, name) for name in request.statistics})
        totals.add(by_row)
        if changes:
            changes.add(by_row)
    found = {name: np.array([row[name] for row in rows]) for name in request.statistics}
    return found | totals.columns() | (changes.columns() if changes else {})


def totals_of(found: Columns) -> Columns:
    return {name.removeprefix(_TOTAL): column for name, column in found.items() if name.startswith(_TOTAL)}


def _floor_sets(changes: Floats, with_lower_floor: Floats, weights: Floats) -> FloorSets | None:
    """Return the lowest quantile of a change that depends on the floor on recruitment, if any does."""
    before, after = (1 + weighted_quantiles(x, weights, [0.5, 0.95]) for x in (changes, with_lower_floor))
    median, top = after > (1 + _MOVED) * before
    return "q50" if median else "q95" if top else None


def spread_of(changes: Floats, weights: Floats) -> YieldChange:
    q05, q50, q95 = weighted_quantiles(changes, weights, RANGE_AND_MEDIAN).tolist()
    return YieldChange(q05=q05, q50=q50, q95=q95, p_loss=float(chance(changes < -SAME_YIELD, weights)))


@dataclass(frozen=True)
class Scores:
    """One measure's statistics for each species, for each species' scenarios, and for the whole fishery."""

    fishery: SampledFishery
    species: list[Numbers]
    scenarios: list[dict[str, Numbers]]
    totals: Columns
    objective_change: YieldChange
    total_change: Floats  # in each draw of the fishery
    floor_sets: FloorSets | None
    by_gear: dict[str, YieldChange]  # the change in each gear's own landings

    @classmethod
    def of(cls, fishery: SampledFishery, found: Columns, statistics: Sequence[str]) -> "Scores":
        columns, weights = [found[name][:, 0].tolist() for name in statistics], fishery.weights
        rows = (dict(zip(statistics, values, strict=True)) for values in zip(*columns, strict=True))
        species, scenarios = [], []
        for plan in fishery.plan.species:
            species.append(next(rows))
            scenarios.append({name: next(rows) for name in plan.scenarios})
        by_gear = zip(fishery.plan.gears, found["change by gear"].T, strict=True)
        return cls(
            fishery=fishery,
            species=species,
            scenarios=scenarios,
            totals={name: column[..., 0] for name, column in totals_of(found).items()},
            objective_change=spread_of(found["objective change"], weights),
            total_change=found["change"],
            floor_sets=_floor_sets(found["change"], found["change with a lower floor"], weights),
            by_gear={gear.name: spread_of(change, weights) for gear, change in by_gear},
        )

    @property
    def is_safe(self) -> bool:
        """Whether the measure is safe for every species that is protected."""
        return all(self.species[i]["safe"] for i in self.fishery.plan.protected)


def score(runner: Runner, fishery: SampledFishery, measures: Sequence[Measure]) -> list[Scores]:
    statistics = available(fishery, fishery.plan.contents.of_options)
    requests = [ScoreRequest(EffortSweep(measure), statistics, in_detail=True) for measure in measures]
    return [Scores.of(fishery, x, statistics) for x in runner.map(Stage.OPTIONS, run_request, fishery, requests)]


class Scorer:
    """Scores each measure only once, though several steps ask for its scores."""

    def __init__(self, runner: Runner, fishery: SampledFishery) -> None:
        self.runner, self.fishery = runner, fishery
        self._measures: list[Measure] = []
        self._scores: list[Scores] = []

    def __call__(self, measures: Sequence[Measure]) -> list[Scores]:
        new = [x for i, x in enumerate(measures) if x not in self._measures and x not in measures[:i]]
        self._scores += score(self.runner, self.fishery, new) if new else []
        self._measures += new
        return [self._scores[self._measures.index(measure)] for measure in measures]


def independent_draws(sample: SampledSpecies, scenario: str | None = None) -> int:
    """Return the number of draws behind a risk. Scenarios share their points, so a mixture has no more than one has."""
    counts = sample.draws.counts
    return int(counts.min() if scenario is None else counts[sample.plan.scenarios.index(scenario)])


def safety(sample: SampledSpecies, numbers: Numbers, scenario: str | None = None) -> Safety:
    risk, safe = numbers["risk"], bool(numbers["safe"])
    low, high = chance_interval(risk, independent_draws(sample, scenario))
    if sample.plan.has_spr:
        return Safety(risk=risk, risk_low=low, risk_high=high, median_spr=numbers["median_spr"], safe=safe)
    without_spr = Safety(risk=None, risk_low=None, risk_high=None, median_spr=None, safe=safe)
    return without_spr.but(p_above_F_01=risk, p_above_F_01_low=low, p_above_F_01_high=high)


def yield_change(numbers: Numbers) -> YieldChange:
    q05, q50, q95, p_loss = (numbers[name] for name in YIELD_CHANGE)
    return YieldChange(q05=q05, q50=q50, q95=q95, p_loss=p_loss)
