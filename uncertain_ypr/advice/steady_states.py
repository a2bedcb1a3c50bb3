"""Draws' steady states with one gear, at any F."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from uncertain_ypr.models.curves.interface import Curves
from uncertain_ypr.models.kernels.codes import DEPLETION, LANDED_WEIGHT, MATURE_BIOMASS, SLOPE_IN_F
from uncertain_ypr.models.model import require_finite
from uncertain_ypr.models.parameters.recruitment import spr_at_collapse, steady_recruitment
from uncertain_ypr.models.parameters.stock import Stock
from uncertain_ypr.support.arrays import Floats, Indices
from uncertain_ypr.support.once import once

from .measure import Measure
from .menu import Menu
from .plan import StockPlan
from .sampled_stock import ScenarioDraws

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

    def last(self) -> "Outcome":
        """At the last F only."""
        spr, recruits = (None if x is None else x[:, -1:] for x in (self.spr, self.recruits))
        return Outcome(self.ypr[:, -1:], self.vpr[:, -1:], spr, recruits)


def _model_gear(menu: Menu, stock: Stock, gear: float | None) -> Floats:
    """A gear as the model takes it. One mesh catches each draw at a length in proportion to its selection factor."""
    if gear is None or not stock.setup.has_lever or not menu.gear_selects:
        return stock.current_gear
    if menu.lever == "mesh" and menu.current_gear:
        return stock.gear("C50", stock.p["C50"] * (gear / menu.current_gear))
    if menu.selection_factor and "selection_factor" in stock.p:
        return stock.gear(menu.lever, gear * (stock.p["selection_factor"] / menu.selection_factor))
    return stock.gear(menu.lever, gear)


def _joined(parts: list[Floats]) -> Floats:
    return parts[0] if len(parts) == 1 else np.concatenate(parts)


class SteadyStates:
    """Its rows are the draws of each scenario in turn. Where the measure sets no gear, each has its own of today."""

    def __init__(self, plan: StockPlan, scenarios: list[ScenarioDraws], measure: Measure) -> None:
        self.plan, self.scenarios, self.measure, self.gear = plan, scenarios, measure, measure.gear
        self.setting = measure.setting_of_gears(plan.menu.way)
        ends = np.cumsum([stock.n for _, stock in scenarios]).tolist()
        self._rows = list(map(slice, [0, *ends], ends))

    @once
    def curves(self) -> list[Curves]:
        return [model.curves(stock).under(self.setting) for model, stock in self.scenarios]

    @once
    def gears(self) -> list[Floats]:
        return [_model_gear(self.plan.menu, stock, self.gear) for _, stock in self.scenarios]

    def take(self, rows: Indices) -> "SteadyStates":
        """``rows`` are in rising order."""
        scenarios = []
        for (model, stock), own in zip(self.scenarios, self._rows, strict=True):
            if (kept := rows[(own.start <= rows) & (rows < own.stop)]).size:
                scenarios.append(ScenarioDraws(model, stock.take(kept - own.start)))
        return SteadyStates(self.plan, scenarios, self.measure)

    def column(self, name: str) -> Floats:
        return _joined([stock.p[name] for _, stock in self.scenarios])

    def has(self, name: str) -> bool:
        return all(name in stock.p for _, stock in self.scenarios)

    @property
    def has_todays_gear(self) -> bool:
        """Whether the gear is the one that every draw has today."""
        return all(curves.has_todays_gear(gear) for curves, gear in zip(self.curves, self.gears, strict=True))

    @property
    def is_graded(self) -> bool:
        return any(stock.setup.prices_differ for _, stock in self.scenarios)

    @property
    def spr_at_collapse(self) -> Floats:
        return _joined([spr_at_collapse(stock) for _, stock in self.scenarios])

    def each(self, name: str, F: Floats, compute: Callable[[Curves, Floats, Floats], Floats]) -> Floats:
        """``compute(curves, F, gear)`` over all scenarios. ``name`` is for the message if it fails."""
        scenarios = zip(self.curves, self._rows, self.gears, strict=True)
        return _joined([require_finite(name, compute(x, F[rows], gear), x.stock) for x, rows, gear in scenarios])

    def spr(self, F: Floats) -> Floats:
        return self.each("spr", F, lambda curves, F, gear: curves.spr(F, gear))

    def recruits(self, spr: Floats | None) -> Floats | None:
        if spr is None or not self.plan.has_recruitment:
            return None
        scenarios = zip(self.scenarios, self._rows, strict=True)
        return _joined([steady_recruitment(stock, spr[rows]) for (_, stock), rows in scenarios])

    def outcome(self, F: Floats) -> Outcome:
        ypr = vpr = self.each("ypr", F, lambda curves, F, gear: curves.ypr(F, gear))
        if self.is_graded:
            vpr = self.each("value", F, lambda curves, F, gear: curves.ypr(F, gear, curves.priced))
        spr = self.spr(F) if self.plan.has_spr else None
        return Outcome(ypr, vpr, spr, self.recruits(spr))

    def _roots(self, name: str, what: int, kind: int, shares: list[float], top: Floats) -> Floats:
        equation = what, kind, np.array(shares)
        return self.each(name, top, lambda curves, top, gear: curves.roots(*equation, gear, top, curves.rows))

    def F_spr(self, shares: list[float], top: Floats) -> Floats:
        return self._roots("F at an SPR", MATURE_BIOMASS, DEPLETION, shares, top)

    def F_01(self, top: Floats) -> Floats:
        return self._roots("F_01", LANDED_WEIGHT, SLOPE_IN_F, [_TENTH], top)

    def limits(self, F: Floats) -> Floats:
        """The F at each row's limit, and then at any target. None is sought beyond twice ``F``."""
        settings, top = self.plan.settings, 2 * np.maximum(F, 1e-9)
        return self.F_spr([settings.spr_limit, settings.spr_target], top) if self.plan.has_spr else self.F_01(top)
