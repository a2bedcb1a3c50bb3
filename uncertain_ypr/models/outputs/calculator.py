"""Compute the outputs that were asked for, and no others."""

from collections.abc import Callable, Sequence
from typing import Protocol

import numpy as np

from uncertain_ypr.inputs.keys.glossary import GRAMS
from uncertain_ypr.models.curves.interface import Curves, GearsSetting, SteadyState
from uncertain_ypr.models.kernels.codes import DEPLETION, LANDED_NUMBER, LANDED_WEIGHT, MATURE_BIOMASS
from uncertain_ypr.models.parameters.recruitment import LEAST_TODAY, steady_recruitment
from uncertain_ypr.models.parameters.search import Box
from uncertain_ypr.models.parameters.stock import FLAG, Stock
from uncertain_ypr.support.arrays import Flags, Floats
from uncertain_ypr.support.once import once

from .optimum import Optimiser, Optimum, Peak, best_steady_state

Value = tuple[Floats, Flags | None]  # an output, and where it is on a bound if it can be
# The best gear can lie beyond the length that a fish reaches. Its age is then given as the age at this one.
OLDEST_LENGTH = 0.999


class Calculator:
    """The steps that outputs share, each taken once."""

    def __init__(self, curves: Curves, box: Box, percents: Sequence[int] = ()) -> None:
        self.curves: Curves = curves
        self.box, self.rows = box, curves.rows
        self.stock: Stock = curves.stock
        self.optimiser = Optimiser(curves, box)
        self.percents = list(percents)  # of SPR, whose F are all sought together
        self.known: dict[Computed, Value] = {}
        self._today: dict[int, Floats] = {}

    @once
    def joint(self) -> Optimum:
        return self.optimiser.joint()

    @once
    def gear(self) -> Floats:
        return self.stock.current_gear

    @once
    def at_gear(self) -> Peak:
        return self.optimiser.peak(self.gear, self.rows)

    @once
    def F(self) -> Floats:
        return self.stock.p["F"]

    @once
    def spr(self) -> Floats:
        return self.curves.spr(self.F[:, None], self.gear)[:, 0]

    @once
    def _spr_points(self) -> Floats:
        shares = np.array(self.percents) / 100
        return self.curves.roots(MATURE_BIOMASS, DEPLETION, shares, self.gear, self.optimiser.high, self.rows)

    def F_spr(self, percent: int) -> Value:
        return self.bounded(self._spr_points[:, self.percents.index(percent)])

    def root(self, what: int, kind: int, share: float) -> Value:
        F = self.curves.roots(what, kind, np.array([share]), self.gear, self.optimiser.high, self.rows)
        return self.bounded(F[:, 0])

    def bounded(self, F: Floats) -> Value:
        low, high = self.optimiser.low, self.optimiser.high
        return np.clip(F, low, high), (low >= F) | (high <= F)

    def weight(self, relative: Floats) -> Value:
        return relative * self.curves.scale, None

    def as_E(self, point: Value) -> Value:
        """E = F / (F + M)."""
        F, flag = point
        return np.round(F / (F + self.stock.p["M"] * self.stock.p.get("M_multiplier", 1.0)), 13), flag

    @once
    def recruits(self) -> Floats:
        return steady_recruitment(self.stock, self.spr) if self.stock.setup.has_recruitment else np.ones(self.stock.n)

    @once
    def msy(self) -> SteadyState:
        low, high = self.optimiser.low, self.optimiser.high
        return self.curves.best_steady_state(LANDED_WEIGHT, self.gear, low, high, 0 * low)

    def depletion_msy(self) -> Value:
        return steady_recruitment(self.stock, self.msy.spr) * self.msy.spr, self.bounded(self.msy.F)[1]

    def value(self) -> Value:
        """A price is per unit of catch, which need not be that of a fish's weight."""
        units = self.stock.setup.study.units.named
        price = self.curves.price
        return self.weight(
            price * self.F * self.today(self.curves.priced) * GRAMS[units["weight"]] / GRAMS[units["catch"]]
        )

    def landed_today(self, what: int) -> Value:
        """The yardstick of every change, for which today's recruitment is never less than a tenth."""
        return self.weight(self.F * self.today(what) * np.maximum(self.recruits, LEAST_TODAY))

    def landed_at_best(self, what: int) -> Value:
        if what == LANDED_WEIGHT and not self.stock.setup.has_recruitment:
            return self.weight(self.joint.ypr)
        return self.weight(best_steady_state(self.curves, self.box, what, np.zeros(self.stock.n))[2])

    def cost(self) -> Floats:
        """Of one unit of F. Profit over today's revenue is value / today's value - cost_share F / today's F."""
        revenue = np.maximum(self.recruits, LEAST_TODAY) * self.today(self.curves.priced)
        return np.asarray(self.costs.sum(axis=1) * revenue)

    def place_of(self, gear: str) -> int:
        return [x.name for x in self.stock.setup.study.gears].index(gear)

    def by_gear(self, what: int) -> Floats:
        """What each gear lands today, by draw and gear."""
        return self.curves.ypr_by_gear(self.F[:, None], self.gear, what)[:, 0]

    def shares(self, what: int) -> Floats:
        """The same over their sum."""
        return self.curves.share_by_gear(self.F, self.gear, what)

    @once
    def costs(self) -> Floats:
        """Each gear's today, over the revenue of all."""
        if not self.stock.gears:
            return self.stock.p["cost_share"][:, None]
        of_own_revenue = np.column_stack([gear.p["cost_share"] for gear in self.stock.gears])
        return np.asarray(of_own_revenue * self.shares(self.curves.priced))

    def spr_without(self, gear: str) -> Value:
        return self.curves.under(GearsSetting(efforts={gear: 0.0})).spr(self.F[:, None], self.gear)[:, 0], None

    def most_profit(self) -> Value:
        low, high = self.optimiser.low, self.optimiser.high
        return self.bounded(self.curves.best_steady_state(self.curves.priced, self.gear, low, high, self.cost()).F)

    def fitted(self, name: str, gear: str = "") -> Value:
        p = (self.stock.gears[self.place_of(gear)] if gear and self.stock.gears else self.stock).p
        value = p[name] if name in p else self.F / p["M"]
        fitted_as = "F_M" if name == "F" else name
        return value, p.get(fitted_as + FLAG)

    def F_over(self, point: "Computed") -> Value:
        F, flag = self.get(point)
        return self.F / F, flag

    def today(self, what: int) -> Floats:
        if what not in self._today:
            self._today[what] = self.curves.values(what, self.F[:, None], self.gear, self.rows)[:, 0]
        return self._today[what]

    def per_fish(self, what: int) -> Floats:
        """A mean over the landed fish: NaN where there are none."""
        number = self.today(LANDED_NUMBER)
        return np.asarray(np.divide(self.today(what), number, out=np.full(number.size, np.nan), where=number > 0))

    def best_gear(self, lever: str) -> Value:
        joint = self.joint
        if lever == self.stock.gear_name and lever != self.box.lever:
            value = joint.gear
        else:
            value = self.stock.convert(joint.lever, self.box.lever or "", lever)
        unreached = np.isinf(value)
        if unreached.any():
            value = np.where(unreached, self.stock.age(OLDEST_LENGTH), value)
        return value, joint.gear_at_bound | unreached

    def get(self, output: "Computed") -> Value:
        if output not in self.known:
            self.known[output] = output.compute(self)
        return self.known[output]


class Computed(Protocol):
    """An output, of which :mod:`.outputs` has the list."""

    @property
    def compute(self) -> Callable[[Calculator], Value]: ...
