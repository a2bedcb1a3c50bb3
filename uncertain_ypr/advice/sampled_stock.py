"""One species' draws, with what each lands today and at its best."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from scipy import special

from uncertain_ypr.errors import StudyError
from uncertain_ypr.inputs.keys.glossary import own_name
from uncertain_ypr.models.job import Job, run_points
from uncertain_ypr.models.model import EXCLUDED, Model
from uncertain_ypr.models.parameters.stock import Stock, resolve
from uncertain_ypr.runner import Runner, Stage
from uncertain_ypr.sampling.designs import unit_points
from uncertain_ypr.support.arrays import Columns, Floats, Indices, take
from uncertain_ypr.support.once import once

from . import messages
from .plan import ERROR, StockPlan
from .yardstick import Money, Yardstick


@dataclass(frozen=True)
class Ensemble:
    """Each scenario at the same ``n`` points. Its rows are the possible draws, scenario after scenario."""

    n: int
    points: Columns
    values: list[Columns]  # each scenario's possible draws, with what was fitted to the lengths
    draw: Indices  # the point that each row comes from
    scenario: Indices
    weights: Floats  # of the rows, with a sum of 1

    @property
    def counts(self) -> Indices:
        """The number of rows of each scenario."""
        return np.bincount(self.scenario)

    def rows_of(self, scenario: int) -> slice:
        first, last = np.searchsorted(self.scenario, [scenario, scenario + 1])
        return slice(int(first), int(last))


class ScenarioDraws(NamedTuple):
    model: Model
    stock: Stock


@dataclass(frozen=True)
class SampledStock:
    plan: StockPlan
    ensemble: Ensemble
    weight: Yardstick
    value: Yardstick
    best_gear: Floats
    recruits_today: Floats  # over unfished, without the floor that the yardsticks have
    money: Money
    landed_shares: Floats  # by row, of each of several gears

    def under(self, jobs: list[Job]) -> list[ScenarioDraws]:
        """A candidate's jobs may fix what the study draws, but today's F and gear stay those of today's rules."""
        scenarios = []
        for job, values, n in zip(jobs, self.ensemble.values, self.ensemble.counts, strict=True):
            fixed = {name: np.full(n, value) for name, value in job.inputs.fixed.items()}
            kept = {name: column for name, column in values.items() if name in job.model.setup.given}
            scenarios.append(ScenarioDraws(job.model, resolve(job.model.setup, kept | fixed)))
        return scenarios

    @once
    def scenarios(self) -> list[ScenarioDraws]:
        return self.under(self.plan.jobs)

    @property
    def lands_today(self) -> bool:
        """If it does not, means are multiples of each draw's best."""
        return self.weight.reference is self.weight.today

    @property
    def yield_worth(self) -> Floats:
        """What each row's yield is multiplied by before a mean is taken."""
        if self.plan.settings.yield_scale == "recruit":
            return np.ones(self.ensemble.draw.size)
        return self.weight.worth

    @property
    def grade(self) -> Floats:
        """The mean multiple of the price that today's catch fetches."""
        weight, value = self.weight.today, self.value.today
        return np.asarray(np.divide(value, weight, out=np.ones(weight.size), where=weight > 0))

    @property
    def revenue(self) -> Floats | None:
        """Today's, in a year."""
        if self.money.catch is None or self.money.price is None:
            return None
        return np.asarray(self.money.catch * self.money.price * self.grade)

    @once
    def implementation_error(self) -> Floats:
        """The F that results over the F that is set. Its median is 1."""
        ensemble = self.ensemble
        if ERROR not in ensemble.points:
            return np.ones(ensemble.draw.size)
        errors = np.exp(self.plan.settings.implementation_sdlog * special.ndtri(ensemble.points[ERROR]))
        return np.asarray(errors[ensemble.draw])

    def landing_today(self, weight: Floats, value: Floats) -> "SampledStock":
        """The same draws, if they landed this today."""
        by_weight, by_value = _yardsticks(self.ensemble.weights, weight, self.weight.best, value, self.value.best)
        return replace(self, weight=by_weight, value=by_value)


def _yardsticks(
    weights: Floats, yield_today: Floats, best_yield: Floats, value_today: Floats, best_value: Floats
) -> tuple[Yardstick, Yardstick]:
    from_today = bool((weights * yield_today).any())
    return (
        Yardstick.of(yield_today, best_yield, weights, from_today=from_today),
        Yardstick.of(value_today, best_value, weights, from_today=from_today),
    )


def _run_scenario(runner: Runner, plan: StockPlan, job: Job, points: Columns, n: int) -> tuple[Columns, Columns]:
    """The parameters of the possible draws, and their yardsticks."""
    box = plan.menu.box if job.box.lever else replace(plan.menu.box, lever=None, gear=None)
    value = "value" if job.model.setup.prices_differ else "yield"
    outputs = {
        "best_yield": "_best_yield",
        "best_value": f"_best_{value}",
        "best_gear": f"{box.lever}_opt" if box.lever else "_best_yield",  # which then only has to rank the draws
    }
    if plan.menu.has_today:
        outputs |= {"yield_today": "_yield_today", "value_today": f"_{value}_today", "recruits": "_recruits_today"}
    of_gears = [own_name(name, gear) for name in ("landed_share", "_cost") for gear in plan.gears]
    outputs |= {name: name for name in (*of_gears, "_price") if plan.gears and not job.model.lacks(name)}
    fitted = job.model.setup.fitted
    asked = job.asking([*fitted, *dict.fromkeys(outputs.values())], box)
    found = run_points(runner, Stage.EACH_DRAWS_BEST, asked, points, n)
    draw = np.flatnonzero(found[EXCLUDED] == 0)
    if not draw.size:
        raise StudyError(messages.no_possible_draw())
    parameters = job.inputs.values(points, n) | {name: found[name] for name in fitted}
    columns = {
        "draw": draw,
        "yield_today": np.zeros(draw.size),
        "value_today": np.zeros(draw.size),
        "recruits": np.ones(draw.size),
    }
    return take(parameters, draw), columns | {key: found[output][draw] for key, output in outputs.items()}


def _money_of_gears(catch: Floats | None, price: Floats | None, costs: Floats | None) -> Money:
    """``costs`` are by row and gear, over the revenue of all."""
    if costs is None:
        return Money(catch, price, None)
    total = costs.sum(axis=1, keepdims=True)
    return Money(catch, price, total[:, 0], np.divide(costs, total, out=np.zeros(costs.shape), where=total > 0))


def sample_stock(runner: Runner, plan: StockPlan, n: int, *, fresh: bool) -> SampledStock:
    """Sobol points on which to choose, or independent ones on which to score with a binomial interval."""
    points = unit_points("random" if fresh else "sobol", plan.dimensions, n, plan.seed, f"advice {fresh=}")
    scenarios = [_run_scenario(runner, plan, job, points, n) for job in plan.jobs]
    values = [parameters for parameters, _ in scenarios]
    counts = np.array([columns["draw"].size for _, columns in scenarios])

    def joined(key: str) -> Floats:
        return np.concatenate([columns[key] for _, columns in scenarios])

    def by_gear(key: str) -> Floats:
        return np.array([joined(own_name(key, gear)) for gear in plan.gears]).T

    def is_offered(name: str) -> bool:
        return all(job.model.setup.offers(name) for job in plan.jobs)

    def offered(name: str) -> Floats | None:
        return np.concatenate([parameters[name] for parameters in values]) if is_offered(name) else None

    weights = np.repeat(plan.shares / counts, counts)
    draw = joined("draw").astype(np.int64)
    ensemble = Ensemble(n, points, values, draw, np.repeat(np.arange(counts.size), counts), weights)
    weight, value = _yardsticks(
        weights, joined("yield_today"), joined("best_yield"), joined("value_today"), joined("best_value")
    )
    if plan.gears:
        price = joined("_price") if is_offered("price") else None
        money = _money_of_gears(offered("catch"), price, by_gear("_cost") if is_offered("cost_share") else None)
    else:
        money = Money(offered("catch"), offered("price"), offered("cost_share"))
    return SampledStock(
        plan, ensemble, weight, value, joined("best_gear"), joined("recruits"), money, by_gear("landed_share")
    )
