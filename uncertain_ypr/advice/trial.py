"""One species' models under a measure, ready to run at any effort."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from uncertain_ypr.models.curves import Curves
from uncertain_ypr.models.job import Job
from uncertain_ypr.models.kernels.codes import DEPLETION, LANDED_WEIGHT, MATURE_BIOMASS, SLOPE_IN_F
from uncertain_ypr.models.model import require_finite
from uncertain_ypr.models.recruitment import steady_recruitment
from uncertain_ypr.models.stock import Stock, resolve
from uncertain_ypr.support.arrays import Columns, Floats

from .measure import TODAY, Measure
from .menu import Menu
from .sampled_stock import SampledStock
from .weighted import over_today

_TENTH = 0.1  # of the slope of yield at F = 0, which defines F0.1


class Outcome(NamedTuple):
    """The steady state of each row at each F. ``ypr`` and ``vpr`` are the weight and value that a recruit gives."""

    ypr: Floats
    vpr: Floats
    spr: Floats | None
    recruits: Floats | None  # over unfished, where they depend on the spawners

    @property
    def landed(self) -> Floats:
        return self.ypr if self.recruits is None else self.recruits * self.ypr

    @property
    def value(self) -> Floats:
        return self.vpr if self.recruits is None else self.recruits * self.vpr


def _curves(job: Job, values: Columns) -> Curves:
    """A candidate may fix what the study draws, but today's F and gear stay those of today's rules."""
    n = next(iter(values.values())).size
    fixed = {name: np.full(n, value) for name, value in job.inputs.fixed.items()}
    kept = {name: column for name, column in values.items() if name in job.model.setup.given}
    return job.model.curves(resolve(job.model.setup, kept | fixed))


def model_gear(menu: Menu, stock: Stock, gear: float | None) -> Floats:
    """A gear as the model takes it. One mesh catches each draw at a length in proportion to its selection factor."""
    if gear is None or not stock.setup.has_lever:
        return stock.current_gear
    if menu.lever == "mesh" and menu.current_gear:
        return stock.gear("C50", stock.p["C50"] * (gear / menu.current_gear))
    if menu.selection_factor and "selection_factor" in stock.p:
        return stock.gear(menu.lever, gear * (stock.p["selection_factor"] / menu.selection_factor))
    return stock.gear(menu.lever, gear)


class Trial:
    """It has the measure's gear and rules. The efforts are given to each method, as F for each row."""

    def __init__(self, stock: SampledStock, measure: Measure = TODAY) -> None:
        plan = stock.plan
        self.stock, self.plan, self.measure = stock, plan, measure
        jobs = measure.rules[plan.name].jobs if plan.name in measure.rules else plan.jobs
        self.curves = [_curves(job, values) for job, values in zip(jobs, stock.ensemble.values, strict=True)]
        self.gears = [model_gear(plan.menu, curves.stock, measure.gear) for curves in self.curves]
        # F for one unit of effort as it is set, and then as it turns out.
        self.unit = self.column("F") if plan.menu.scales_effort else self.rate
        self.realised = self.unit * stock.implementation_error

    def column(self, name: str) -> Floats:
        return np.concatenate([curves.stock.p[name] for curves in self.curves])

    @property
    def rate(self) -> Floats:
        """The unit in which F is reported."""
        return self.column("M") if self.plan.menu.per_M else np.ones(self.stock.ensemble.draw.size)

    @property
    def has_todays_gear(self) -> bool:
        """Whether the measure's gear is the one that every draw has today."""
        return all(
            np.allclose(gear, curves.stock.current_gear, rtol=1e-12, atol=0)
            for curves, gear in zip(self.curves, self.gears, strict=True)
        )

    @property
    def is_graded(self) -> bool:
        return any(curves.priced != LANDED_WEIGHT for curves in self.curves)

    def each(self, name: str, F: Floats, compute: Callable[[Curves, Floats, Floats], Floats]) -> Floats:
        """``compute(curves, F, gear)`` over all scenarios. ``name`` is for the message if it fails."""
        parts = [
            require_finite(name, compute(curves, F[self.stock.ensemble.rows_of(index)], gear), curves.stock)
            for index, (curves, gear) in enumerate(zip(self.curves, self.gears, strict=True))
        ]
        return parts[0] if len(parts) == 1 else np.concatenate(parts)

    def spr(self, F: Floats) -> Floats:
        return self.each("spr", F, lambda curves, F, gear: curves.spr(F, gear))

    def recruits(self, spr: Floats | None) -> Floats | None:
        if spr is None or not self.plan.has_recruitment:
            return None
        return self.each("recruitment", spr, lambda curves, spr, _: steady_recruitment(curves.stock, spr))

    def outcome(self, F: Floats, *, whole: bool = True) -> Outcome:
        """Unless it is ``whole``, it has only what the objective needs."""
        plan = self.plan
        ypr = vpr = self.each("ypr", F, lambda curves, F, gear: curves.ypr(F, gear))
        if self.is_graded and (whole or plan.settings.objective != "yield"):
            vpr = self.each("value", F, lambda curves, F, gear: curves.ypr(F, gear, curves.priced))
        spr = self.spr(F) if plan.has_spr and (whole or plan.has_recruitment) else None
        return Outcome(ypr, vpr, spr, self.recruits(spr))

    def effort_over_today(self, efforts: Floats) -> Floats:
        """Of each row, as it is set, and for as much of the year as the rules leave open."""
        F = np.outer(self.unit, efforts * self.measure.open_share(self.plan.name))
        return np.asarray(np.nan_to_num(1 + over_today(F, self.column("F")), posinf=0))

    def profit(self, value: Floats, effort_over_today: Floats) -> Floats:
        """Over today's revenue, on the scale of the means. Cost is in proportion to effort."""
        yardstick, cost_share = self.stock.value, self.stock.money.cost_share
        assert cost_share is not None
        cost = (cost_share * yardstick.today)[:, None] * effort_over_today
        return np.asarray(yardstick.worth[:, None] * (value - cost))

    def objective(self, outcome: Outcome, efforts: Floats) -> Floats:
        """What the advice takes the mean of."""
        if self.plan.settings.objective == "yield":
            return self.stock.yield_worth[:, None] * outcome.landed
        if self.plan.settings.objective == "value":
            return self.stock.value.worth[:, None] * outcome.value
        return self.profit(outcome.value, self.effort_over_today(efforts))

    def _roots(self, name: str, what: int, kind: int, shares: list[float], top: Floats) -> Floats:
        equation = what, kind, np.array(shares)
        return self.each(name, top, lambda curves, top, gear: curves.roots(*equation, gear, top, curves.rows))

    def F_spr(self, shares: list[float], top: Floats) -> Floats:
        return self._roots("F at an SPR", MATURE_BIOMASS, DEPLETION, shares, top)

    def F_01(self, top: Floats) -> Floats:
        return self._roots("F_01", LANDED_WEIGHT, SLOPE_IN_F, [_TENTH], top)

    def reach(self, effort: float) -> Floats:
        """The highest F that an effort gives each row, as it is set or as it turns out."""
        return np.asarray(effort * np.maximum(self.unit, self.realised))

    def limits(self, F: Floats) -> Floats:
        """The F at each row's limit, and then at any target. None is sought beyond twice ``F``."""
        settings, top = self.plan.settings, 2 * np.maximum(F, 1e-9)
        return self.F_spr([settings.spr_limit, settings.spr_target], top) if self.plan.has_spr else self.F_01(top)
