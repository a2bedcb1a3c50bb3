"""Score measures on fresh draws: each species' figures, and the totals of a mix."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from uncertain_ypr.runner import Runner, Stage
from uncertain_ypr.summary.advice import FloorSets, YieldChange
from uncertain_ypr.support.arrays import Columns, Floats

from .box_model import BoxModel
from .figures import CATCH, PER_RECRUIT, SAFETY, YIELD_CHANGE, ByRow, Figures
from .fleet import Fleet, RiskOfAny
from .measure import Measure, Sweep
from .sampled_stock import SampledStock
from .weighted import RANGE_AND_MEDIAN, SAME_YIELD, chance, chance_interval, weighted_quantiles, weighted_sum

Numbers = dict[str, float]  # figures by name
# Changes in each draw of the fishery: in the objective, in the total, and in that with a lower floor on recruitment.
_CHANGE, _TOTAL_CHANGE, _LOWER_FLOOR = "objective change", "change", "change with a lower floor"
_BY_GEAR = "change by gear"
_MOVED = 0.02  # a quantile of yield over today's is set by the floor if a lower one moves it by this share
_TOTAL = "total "  # before the name of a figure of the whole mix


class Request(NamedTuple):
    """``figures`` name properties of :class:`.Figures`. With ``in_detail``, each scenario has its own too."""

    sweep: Sweep
    figures: Sequence[str]
    in_detail: bool


def figures_of(fleet: Fleet, *, in_detail: bool) -> list[str]:
    """Those that a fishery's summary has: ``in_detail`` for an option, and fewer for the map."""
    names = [*SAFETY, "mean_yield"]
    if fleet.is_mix:
        return [*names, *YIELD_CHANGE] if in_detail else names
    stock = fleet.parts[0].stock
    names += PER_RECRUIT
    if stock.lands_today:
        names += YIELD_CHANGE
    if stock.plan.has_money:
        names.append("mean_value")
    if stock.money.cost_share is not None:
        names.append("mean_profit")
    if stock.plan.has_recruitment:
        names.append("p_collapse")
    if stock.money.catch is not None and in_detail:
        names += CATCH
    return names


class _Totals:
    """The weight, value and profit of a mix over today's, summed over the species as they are scored."""

    def __init__(self, fleet: Fleet, request: Request) -> None:
        efforts = request.sweep.efforts.size
        self.weight, self.value, self.profit = np.zeros((3, efforts))
        self.weight_today = self.value_today = 0.0
        self.risk = RiskOfAny(fleet)
        self.has_profit = all(part.stock.money.cost_share is not None for part in fleet.parts)

    def add(self, found: ByRow) -> None:
        part, weight, value = found.part, found.stock.weight, found.stock.value
        by_weight, by_value = part.of_weight.by_row * weight.worth, part.of_value.by_row * value.worth
        self.risk.add(part, found.breach)
        self.weight += weighted_sum(found.landed, by_weight)
        self.weight_today += float(weighted_sum(weight.today, by_weight))
        self.value += weighted_sum(found.outcome.value, by_value)
        self.value_today += float(weighted_sum(value.today, by_value))
        if self.has_profit:
            self.profit += weighted_sum(found.profit, part.of_value.by_row)

    def columns(self) -> Columns:
        found = {"weight": self.weight / self.weight_today, "value": self.value / self.value_today}
        found["risk_any"] = self.risk.total()
        if self.has_profit:
            found["profit"] = self.profit / self.value_today
        return {_TOTAL + name: column for name, column in found.items()}


def run_request(fleet: Fleet, request: Request, box: BoxModel | None = None) -> Columns:
    """Each figure has a column for each effort, and a row for each species followed by any for its scenarios."""
    rows, totals = [], _Totals(fleet, request)
    changes = {name: np.zeros(fleet.weights.size) for name in (_CHANGE, _TOTAL_CHANGE, _LOWER_FLOOR)}
    for species, part in enumerate(fleet.parts):
        by_row = ByRow(fleet, species, request.sweep, box)
        scenarios = range(len(part.stock.plan.scenarios) if request.in_detail else 0)
        for scenario in (None, *scenarios):
            figures = Figures(by_row, scenario)
            rows.append({name: getattr(figures, name) for name in request.figures})
        if fleet.is_mix:
            totals.add(by_row)
        if request.in_detail:
            total = by_row.value_change if fleet.is_mix else by_row.yield_change
            changes[_CHANGE] += part.of_objective.times(part.by_draw(by_row.objective_change))[:, 0]
            changes[_TOTAL_CHANGE] += part.of_value.times(part.by_draw(total))[:, 0]
            changes[_LOWER_FLOOR] += part.of_value.times(part.by_draw(by_row.with_a_lower_floor(total)))[:, 0]
            if part.stock.plan.gears:
                changes[_BY_GEAR] = by_row.change_by_gear
    found = {name: np.array([row[name] for row in rows]) for name in request.figures}
    if request.in_detail:
        found |= changes
    return found | totals.columns() if fleet.is_mix else found


def totals_of(found: Columns) -> Columns:
    return {name.removeprefix(_TOTAL): column for name, column in found.items() if name.startswith(_TOTAL)}


def _floor_sets(changes: Floats, with_lower_floor: Floats, weights: Floats) -> FloorSets | None:
    before, after = (1 + weighted_quantiles(x, weights, [0.5, 0.95]) for x in (changes, with_lower_floor))
    median, top = after > (1 + _MOVED) * before
    return "q50" if median else "q95" if top else None


@dataclass(frozen=True)
class Scores:
    """One measure's figures for each species, and for each in its scenarios. Only a mix has ``totals``."""

    fleet: Fleet
    species: list[Numbers]
    scenarios: list[dict[str, Numbers]]
    totals: Columns
    objective_change: YieldChange
    total_change: Floats  # in each draw of the fishery
    floor_sets: FloorSets | None
    by_gear: list[YieldChange]  # in the landings of each of several

    @classmethod
    def of(cls, fleet: Fleet, found: Columns, figures: Sequence[str]) -> "Scores":
        columns = [found[name][:, 0].tolist() for name in figures]
        rows = (dict(zip(figures, values, strict=True)) for values in zip(*columns, strict=True))
        species, scenarios = [], []
        for part in fleet.parts:
            species.append(next(rows))
            scenarios.append({name: next(rows) for name in part.stock.plan.scenarios})
        totals = {name: column[..., 0] for name, column in totals_of(found).items()}
        change, total = spread_of(found[_CHANGE], fleet.weights), found[_TOTAL_CHANGE]
        floor_sets = _floor_sets(total, found[_LOWER_FLOOR], fleet.weights)
        by_gear = [spread_of(own, fleet.weights) for own in found[_BY_GEAR].T] if _BY_GEAR in found else []
        return cls(fleet, species, scenarios, totals, change, total, floor_sets, by_gear)

    @property
    def is_safe(self) -> bool:
        """For every species that is protected."""
        return all(self.species[i]["safe"] for i in self.fleet.protected)


def score(runner: Runner, fleet: Fleet, measures: Sequence[Measure]) -> list[Scores]:
    figures = figures_of(fleet, in_detail=True)
    requests = [Request(Sweep.at(measure, fleet.menu.effort_of(measure)), figures, True) for measure in measures]
    return [Scores.of(fleet, found, figures) for found in runner.map(Stage.OPTIONS, run_request, fleet, requests)]


class Scorer:
    """Scores each measure once, though choosing, the next step and the assessment all ask for it."""

    def __init__(self, runner: Runner, fleet: Fleet) -> None:
        self.runner, self.fleet = runner, fleet
        self._measures: list[Measure] = []
        self._scores: list[Scores] = []

    def __call__(self, measures: Sequence[Measure]) -> list[Scores]:
        new = [x for i, x in enumerate(measures) if x not in self._measures and x not in measures[:i]]
        self._scores += score(self.runner, self.fleet, new) if new else []
        self._measures += new
        return [self._scores[self._measures.index(measure)] for measure in measures]


def independent_draws(stock: SampledStock, scenario: str | None = None) -> int:
    """Behind a risk. All scenarios are taken at the same points, so their mixture has no more than any one."""
    counts = stock.ensemble.counts
    return int(counts.min() if scenario is None else counts[stock.plan.scenarios.index(scenario)])


def safety(stock: SampledStock, numbers: Numbers, scenario: str | None = None) -> dict[str, Any]:
    """The fields of :class:`~uncertain_ypr.summary.advice.Safety`."""
    risk, safe = numbers["risk"], numbers["safe"]
    low, high = chance_interval(risk, independent_draws(stock, scenario))
    if stock.plan.has_spr:
        return {"risk": risk, "risk_low": low, "risk_high": high, "median_spr": numbers["median_spr"], "safe": safe}
    stand_in = {"p_above_F_01": risk, "p_above_F_01_low": low, "p_above_F_01_high": high, "safe": safe}
    return dict.fromkeys(("risk", "risk_low", "risk_high", "median_spr")) | stand_in


def yield_change(numbers: Numbers) -> YieldChange:
    q05, q50, q95, p_loss = (numbers[name] for name in YIELD_CHANGE)
    return YieldChange(q05=q05, q50=q50, q95=q95, p_loss=p_loss)


def spread_of(changes: Floats, weights: Floats) -> YieldChange:
    q05, q50, q95 = weighted_quantiles(changes, weights, RANGE_AND_MEDIAN).tolist()
    return YieldChange(q05=q05, q50=q50, q95=q95, p_loss=float(chance(changes < -SAME_YIELD, weights)))
