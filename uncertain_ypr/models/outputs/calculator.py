"""The calculations behind the outputs. Each is made only if an output that was asked for needs it.

An argument ``what`` is the code of a curve, such as ``LANDED_WEIGHT``, from :mod:`..kernels.codes`.
"""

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

Value = tuple[Floats, Flags | None]  # an output for each draw, and flags for the draws on a bound, or None
# The best length at capture can be Linf or more, which has no age. The age at this fraction of Linf is then reported.
OLDEST_LENGTH = 0.999


class Calculator:
    """Computes outputs for the draws of ``curves``, and keeps the results that several outputs share."""

    def __init__(self, curves: Curves, box: Box, percents: Sequence[int] = ()) -> None:
        self.curves: Curves = curves
        self.box, self.rows = box, curves.rows
        self.stock: Stock = curves.stock
        self.optimiser = Optimiser(curves, box)
        self.percents = list(percents)  # the levels of SPR whose F is needed, which are solved for together
        self.known: dict[Computed, Value] = {}
        self._today: dict[int, Floats] = {}

    @once
    def joint(self) -> Optimum:
        return self.optimiser.joint()

    @once
    def position(self) -> Floats:
        """The position of today's selection curve: an age, or a length over Linf."""
        return self.stock.current_gear

    @once
    def at_gear(self) -> Peak:
        """The best F and its yield, with today's selection curve."""
        return self.optimiser.peak(self.position, self.rows)

    @once
    def F(self) -> Floats:
        return self.stock.p["F"]

    @once
    def spr(self) -> Floats:
        return self.curves.spr(self.F[:, None], self.position)[:, 0]

    @once
    def _F_at_spr_percents(self) -> Floats:
        shares = np.array(self.percents) / 100
        return self.curves.roots(MATURE_BIOMASS, DEPLETION, shares, self.position, self.optimiser.high, self.rows)

    def F_spr(self, percent: int) -> Value:
        return self.bounded(self._F_at_spr_percents[:, self.percents.index(percent)])

    def root(self, what: int, kind: int, share: float) -> Value:
        """Return the F at which a curve or its slope, as ``kind`` says, falls to ``share`` of its value at F = 0."""
        F = self.curves.roots(what, kind, np.array([share]), self.position, self.optimiser.high, self.rows)
        return self.bounded(F[:, 0])

    def bounded(self, F: Floats) -> Value:
        """Return F clipped to the bounds of the search, and flags for the draws that are on a bound."""
        low, high = self.optimiser.low, self.optimiser.high
        return np.clip(F, low, high), (low >= F) | (high <= F)

    def weight(self, relative: Floats) -> Value:
        """Convert a weight from the curves' own scale to the study's unit."""
        return relative * self.curves.scale, None

    def as_E(self, point: Value) -> Value:
        """Convert F to the exploitation rate, E = F / (F + M)."""
        F, flag = point
        return np.round(F / (F + self.stock.p["M"] * self.stock.p.get("M_multiplier", 1.0)), 13), flag

    @once
    def recruits(self) -> Floats:
        """Long-term recruitment at today's F, as a fraction of unfished recruitment. It is 1 without steepness."""
        return steady_recruitment(self.stock, self.spr) if self.stock.setup.has_recruitment else np.ones(self.stock.n)

    @once
    def msy(self) -> SteadyState:
        low, high = self.optimiser.low, self.optimiser.high
        return self.curves.best_steady_state(LANDED_WEIGHT, self.position, low, high, 0 * low)

    def depletion_msy(self) -> Value:
        """Return the spawning biomass at MSY, as a fraction of the unfished one."""
        return steady_recruitment(self.stock, self.msy.spr) * self.msy.spr, self.bounded(self.msy.F)[1]

    def value(self) -> Value:
        """Return today's value per recruit. Weight is first converted to the unit of catch, which the price is for."""
        units = self.stock.setup.study.units.named
        price = self.curves.price
        return self.weight(
            price * self.F * self.today(self.curves.priced) * GRAMS[units["weight"]] / GRAMS[units["catch"]]
        )

    def landed_today(self, what: int) -> Value:
        """Return today's landings per unfished recruit, against which the advice measures a change.

        Recruitment is taken as at least a tenth of unfished, so that a collapsed draw still has landings.
        """
        return self.weight(self.F * self.today(what) * np.maximum(self.recruits, LEAST_TODAY))

    def landed_at_best(self, what: int) -> Value:
        """Return the highest long-term landings per unfished recruit, over all F and sizes at capture in the box."""
        if what == LANDED_WEIGHT and not self.stock.setup.has_recruitment:
            return self.weight(self.joint.ypr)
        return self.weight(best_steady_state(self.curves, self.box, what, np.zeros(self.stock.n))[2])

    def cost(self) -> Floats:
        """Return the cost of one unit of F, in units of ``curves.scale`` and at a price of 1.

        It is set so that profit / today's revenue = value / today's value - cost_share × F / today's F.
        """
        revenue = np.maximum(self.recruits, LEAST_TODAY) * self.today(self.curves.priced)
        return np.asarray(self.costs.sum(axis=1) * revenue)

    def index_of_gear(self, gear: str) -> int:
        return [x.name for x in self.stock.setup.study.gears].index(gear)

    def by_gear(self, what: int) -> Floats:
        """Return today's landings per recruit, with a row for each draw and a column for each gear."""
        return self.curves.ypr_by_gear(self.F[:, None], self.position, what)[:, 0]

    def shares(self, what: int) -> Floats:
        """Return each gear's share of today's landings, with a row for each draw and a column for each gear."""
        return self.curves.share_by_gear(self.F, self.position, what)

    @once
    def costs(self) -> Floats:
        """Each gear's cost today as a fraction of the revenue of all gears, with a column for each gear."""
        if not self.stock.gears:
            return self.stock.p["cost_share"][:, None]
        of_own_revenue = np.column_stack([gear.p["cost_share"] for gear in self.stock.gears])
        return np.asarray(of_own_revenue * self.shares(self.curves.priced))

    def spr_without(self, gear: str) -> Value:
        """Return the SPR if this gear stopped fishing and the others went on as today."""
        return self.curves.under(GearsSetting(efforts={gear: 0.0})).spr(self.F[:, None], self.position)[:, 0], None

    def most_profit(self) -> Value:
        """Return the F that gives the most long-term profit with today's selection curve."""
        low, high = self.optimiser.low, self.optimiser.high
        return self.bounded(self.curves.best_steady_state(self.curves.priced, self.position, low, high, self.cost()).F)

    def fitted(self, name: str, gear: str = "") -> Value:
        """Return a parameter of today's fishing, for the stock or one gear, with any flags of a fit on its bound."""
        p = (self.stock.gears[self.index_of_gear(gear)] if gear and self.stock.gears else self.stock).p
        value = p[name] if name in p else self.F / p["M"]
        fitted_as = "F_M" if name == "F" else name
        return value, p.get(fitted_as + FLAG)

    def F_over(self, point: "Computed") -> Value:
        """Return today's F divided by a reference point."""
        F, flag = self.get(point)
        return self.F / F, flag

    def today(self, what: int) -> Floats:
        """Return a curve at today's F and selection, in the curves' own scale. Landings are per unit of F."""
        if what not in self._today:
            self._today[what] = self.curves.values(what, self.F[:, None], self.position, self.rows)[:, 0]
        return self._today[what]

    def per_fish(self, what: int) -> Floats:
        """Return the mean weight or length of today's landed fish in the curves' scale, or NaN if there are none."""
        number = self.today(LANDED_NUMBER)
        return np.asarray(np.divide(self.today(what), number, out=np.full(number.size, np.nan), where=number > 0))

    def best_size(self, lever: str) -> Value:
        """Return the size at capture of the joint optimum, as ``lever``: "tc", "Lc" or "C50"."""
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
        """Return an output, which is computed only the first time that it is asked for."""
        if output not in self.known:
            self.known[output] = output.compute(self)
        return self.known[output]


class Computed(Protocol):
    """What the calculator needs of an output. :mod:`.catalogue` lists the outputs."""

    @property
    def compute(self) -> Callable[[Calculator], Value]: ...
