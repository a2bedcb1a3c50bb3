"""Compute the outputs that were asked for, and no others."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from ..arrays import Columns, Flags, Floats
from ..codes import DEPLETION, LANDED_NUMBER, MATURE_BIOMASS
from ..outputs import FLAG, RATIO, output, spr_percent
from .curves import Curves
from .optimum import Optimiser, Optimum, Peak
from .search import Box
from .stock import Stock

Value = tuple[Floats, Flags | None]  # an output, and where it is on a bound if it can be
# The best gear can lie beyond the length that a fish reaches. Its age is then given as the age at this one.
OLDEST_LENGTH = 0.999


if TYPE_CHECKING:
    from functools import cached_property as once
else:

    class once:
        """Like ``functools.cached_property``, whose lock in Python 3.11 would let only one thread compute at a time."""

        def __init__(self, compute):
            self.compute = compute

        def __get__(self, instance, owner):
            instance.__dict__[self.compute.__name__] = value = self.compute(instance)
            return value


class Calculator:
    """The steps that outputs share, each taken once."""

    def __init__(self, curves: Curves, box: Box, names: Sequence[str]) -> None:
        self.curves, self.box, self.rows = curves, box, curves.rows
        self.stock: Stock = curves.stock
        self.optimiser = Optimiser(curves, box)
        self.percents = sorted({p for name in names if (p := spr_percent(name.removeprefix(RATIO)))})
        self.known: dict[str, Value] = {}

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

    def fitted(self, name: str) -> Value:
        p = self.stock.p
        return p[name] if name in p else self.F / p["M"], p.get(("F_M" if name == "F" else name) + FLAG)

    def F_over(self, name: str) -> Value:
        F, flag = self.get(name)
        return self.F / F, flag

    def today(self, what: int) -> Floats:
        return self.curves.values(what, self.F[:, None], self.gear, self.rows)[:, 0]

    def per_fish(self, what: int) -> Floats:
        """A mean over the landed fish: NaN where there are none."""
        number = self.today(LANDED_NUMBER)
        return np.asarray(np.divide(self.today(what), number, out=np.full(number.size, np.nan), where=number > 0))

    def best_gear(self, lever: str) -> Value:
        joint = self.joint
        if lever == self.stock.gear_name != self.box.lever:
            value = joint.gear
        else:
            value = self.stock.convert(joint.lever, self.box.lever or "", lever)
        unreached = np.isinf(value)
        if unreached.any():
            value = np.where(unreached, self.stock.age(OLDEST_LENGTH), value)
        return value, joint.gear_at_bound | unreached

    def get(self, name: str) -> Value:
        if name not in self.known:
            self.known[name] = output(name).compute(self)
        return self.known[name]


def compute_outputs(curves: Curves, box: Box, names: Sequence[str]) -> Columns:
    """A column for each output, then a flag for each one that a search bound can cut off."""
    calculator = Calculator(curves, box, names)
    found = {name: calculator.get(name) for name in names}
    columns: Columns = {name: value for name, (value, _) in found.items()}
    return columns | {name + FLAG: flag for name, (_, flag) in found.items() if flag is not None}
