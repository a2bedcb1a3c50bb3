"""One species' draws, with what each of them lands today and at its best."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from scipy import special

from uncertain_ypr.advice import messages
from uncertain_ypr.advice.plan.fishery import ERROR, SpeciesPlan, Total
from uncertain_ypr.errors import StudyError
from uncertain_ypr.models.job import Job, run_points
from uncertain_ypr.models.model import EXCLUDED, Model
from uncertain_ypr.models.parameters.stock import Stock, resolve
from uncertain_ypr.runner import Runner, Stage
from uncertain_ypr.sampling.designs import unit_points
from uncertain_ypr.support.arrays import Columns, Floats, Indices, take
from uncertain_ypr.support.once import once

from .landings import Landings


class ScenarioDraws(NamedTuple):
    """A scenario's model, and its draws in the form that the model reads."""

    model: Model
    stock: Stock

    @property
    def gears(self) -> list[Stock]:
        """The same draws once for each gear, with that gear's own F and selection."""
        return self.stock.each_gear


@dataclass(frozen=True)
class DrawTable:
    """Each scenario at the same ``n`` points of the unit cube.

    A *row* is one possible draw of one scenario. The rows run scenario after scenario, and impossible draws have none.
    """

    n: int
    points: Columns
    values: list[Columns]  # each scenario's parameters, with those that were fitted to the lengths
    point: Indices  # the point that each row comes from
    scenario: Indices  # the scenario that each row belongs to
    weights: Floats  # of the rows, with a sum of 1

    @property
    def counts(self) -> Indices:
        """The number of rows of each scenario."""
        return np.bincount(self.scenario)

    def rows_of(self, scenario: int) -> slice:
        first, last = np.searchsorted(self.scenario, [scenario, scenario + 1])
        return slice(int(first), int(last))

    def under(self, jobs: list[Job]) -> list[ScenarioDraws]:
        """Return the draws as these jobs read them.

        A candidate's jobs may fix what the study draws. Today's F and gear stay those that were fitted under today's
        regulations.
        """
        scenarios = []
        for job, values, n in zip(jobs, self.values, self.counts, strict=True):
            fixed = {name: np.full(n, value) for name, value in job.inputs.fixed.items()}
            kept = {name: column for name, column in values.items() if name in job.model.setup.given}
            scenarios.append(ScenarioDraws(job.model, resolve(job.model.setup, kept | fixed)))
        return scenarios


class GearsToday(NamedTuple):
    """How today's fishing is shared among a species' gears. All but ``price`` are by row and gear."""

    weight: Floats  # each gear's share of the landed weight
    value: Floats  # each gear's share of the landed value
    cost: Floats  # each gear's cost over the revenue of all gears, or 0 where the study gives none
    price: Floats  # the mean of the gears' prices, or 1 where the study gives none

    @classmethod
    def of(cls, draws: ScenarioDraws) -> "GearsToday":
        stock, curves = draws.stock, draws.model.curves(draws.stock)
        weight = curves.share_by_gear(stock.p["F"], stock.current_gear)
        value = curves.share_by_gear(stock.p["F"], stock.current_gear, curves.priced)
        has_cost = stock.setup.offers("cost_share")
        cost = np.column_stack([gear.p["cost_share"] for gear in draws.gears]) * value if has_cost else 0 * value
        return cls(weight, value, cost, curves.price)


@dataclass(frozen=True)
class SampledSpecies:
    """One species' draws. Each array has a value for each row of ``draws``."""

    plan: SpeciesPlan
    draws: DrawTable
    weight: Landings
    value: Landings
    best_size: Floats  # or anything that ranks the rows, where the size cannot change
    recruits_today: Floats  # over unfished, without the floor that ``weight`` and ``value`` have
    gears_today: GearsToday

    @once
    def scenarios(self) -> list[ScenarioDraws]:
        return self.draws.under(self.plan.jobs)

    @property
    def lands_today(self) -> bool:
        """If it does not, means are multiples of each draw's best."""
        return self.weight.reference is self.weight.today

    def landings(self, total: Total) -> Landings:
        return self.weight if total == "weight" else self.value

    def worth(self, total: Total) -> Floats:
        """Return what each row's weight or value is multiplied by before a mean is taken."""
        if total == "weight" and self.plan.settings.yield_scale == "recruit":
            return np.ones(self.draws.point.size)
        return self.landings(total).worth

    @once
    def catch(self) -> Floats | None:
        """Today's landings in a year, if the study gives them."""
        return np.concatenate([values["catch"] for values in self.draws.values]) if self.plan.offers("catch") else None

    @property
    def price(self) -> Floats | None:
        return self.gears_today.price if self.plan.offers("price") else None

    @once
    def cost_share(self) -> Floats | None:
        """Today's cost of fishing over its revenue, if the study gives it."""
        return self.gears_today.cost.sum(axis=1) if self.plan.offers("cost_share") else None

    @property
    def grade(self) -> Floats:
        """The mean multiple of the price that today's catch fetches."""
        weight, value = self.weight.today, self.value.today
        return np.asarray(np.divide(value, weight, out=np.ones(weight.size), where=weight > 0))

    @property
    def revenue(self) -> Floats | None:
        """Today's revenue in a year, if the study gives a catch and a price."""
        if self.catch is None or self.price is None:
            return None
        return np.asarray(self.catch * self.price * self.grade)

    @once
    def implementation_error(self) -> Floats:
        """The F that results over the F that is set. Its median is 1."""
        if ERROR not in self.draws.points:
            return np.ones(self.draws.point.size)
        errors = np.exp(self.plan.settings.implementation_sdlog * special.ndtri(self.draws.points[ERROR]))
        return np.asarray(errors[self.draws.point])

    def landing_today(self, weight: Floats, value: Floats) -> "SampledSpecies":
        """Return the same draws, as if they landed this weight and value today."""
        by_weight, by_value = _landings(self.draws.weights, weight, self.weight.best, value, self.value.best)
        return replace(self, weight=by_weight, value=by_value)


def _landings(
    weights: Floats, yield_today: Floats, best_yield: Floats, value_today: Floats, best_value: Floats
) -> tuple[Landings, Landings]:
    from_today = bool((weights * yield_today).any())
    return (
        Landings.of(yield_today, best_yield, weights, from_today=from_today),
        Landings.of(value_today, best_value, weights, from_today=from_today),
    )


def _run_scenario(runner: Runner, plan: SpeciesPlan, job: Job, points: Columns, n: int) -> tuple[Columns, Columns]:
    """Return the parameters of the possible draws, and what each of them lands today and at its best."""
    box = plan.box if job.box.lever else replace(plan.box, lever=None, gear=None)
    value = "value" if job.model.setup.prices_differ else "yield"
    outputs = {
        "best_yield": "_best_yield",
        "best_value": f"_best_{value}",
        "best_size": f"{box.lever}_opt" if box.lever else "_best_yield",
    }
    if plan.has_today:
        outputs |= {"yield_today": "_yield_today", "value_today": f"_{value}_today", "recruits": "_recruits_today"}
    fitted = job.model.setup.fitted
    asked = job.asking([*fitted, *dict.fromkeys(outputs.values())], box)
    found = run_points(runner, Stage.EACH_DRAWS_BEST, asked, points, n)
    possible = np.flatnonzero(found[EXCLUDED] == 0)
    if not possible.size:
        raise StudyError(messages.no_possible_draw())
    parameters = job.inputs.values(points, n) | {name: found[name] for name in fitted}
    columns = {
        "point": possible,
        "yield_today": np.zeros(possible.size),
        "value_today": np.zeros(possible.size),
        "recruits": np.ones(possible.size),
    }
    return take(parameters, possible), columns | {key: found[output][possible] for key, output in outputs.items()}


def _gears_today(plan: SpeciesPlan, draws: DrawTable) -> GearsToday:
    if not plan.has_today:
        whole = np.ones((draws.point.size, 1))
        return GearsToday(whole, whole, 0 * whole, whole[:, 0])
    return GearsToday(*map(np.concatenate, zip(*map(GearsToday.of, draws.under(plan.jobs)), strict=True)))


def sample_species(runner: Runner, plan: SpeciesPlan, n: int, *, fresh: bool) -> SampledSpecies:
    """Draw ``n`` Sobol points to choose on, or ``fresh`` independent ones, whose risks have a binomial interval."""
    points = unit_points("random" if fresh else "sobol", plan.dimensions, n, plan.seed, f"advice {fresh=}")
    scenarios = [_run_scenario(runner, plan, job, points, n) for job in plan.jobs]
    counts = np.array([columns["point"].size for _, columns in scenarios])

    def joined(key: str) -> Floats:
        return np.concatenate([columns[key] for _, columns in scenarios])

    draws = DrawTable(
        n=n,
        points=points,
        values=[parameters for parameters, _ in scenarios],
        point=joined("point").astype(np.int64),
        scenario=np.repeat(np.arange(counts.size), counts),
        weights=np.repeat(plan.shares / counts, counts),
    )
    weight, value = _landings(
        draws.weights, joined("yield_today"), joined("best_yield"), joined("value_today"), joined("best_value")
    )
    return SampledSpecies(
        plan, draws, weight, value, joined("best_size"), joined("recruits"), _gears_today(plan, draws)
    )
