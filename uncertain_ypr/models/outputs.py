"""Compute the outputs that were asked for, and no others."""

from collections.abc import Callable, Sequence
from typing import Any, Generic, TypeVar

import numpy as np

from ..arrays import Columns, Flags, Floats
from ..study.outputs import RATIO, spr_percent
from .curves import Curves
from .kernels import layout
from .optimum import Optimiser, Optimum, Peak
from .search import Box

Value = tuple[Floats, Flags | None]  # an output, and where it is on a bound if it can be
FLAG = "_at_bound"
# The best gear can lie beyond the length that a fish reaches. Its age is then given as the age at this one.
OLDEST_LENGTH = 0.999
MAY_BE_UNDEFINED = ("mean_length", "mean_weight")
_E_POINTS = {"E_max": "F_max", "E_max_at_gear": "F_max_at_gear", "E_05": "F_05", "E_01": "F_at_E_01"}
_ROOTS = {
    "F_01": (layout.LANDED_WEIGHT, layout.SLOPE_IN_F, 0.1),
    "F_at_E_01": (layout.LANDED_WEIGHT, layout.SLOPE_IN_E, 0.1),
    "F_05": (layout.SELECTED_BIOMASS, layout.DEPLETION, 0.5),
}


Result = TypeVar("Result")


class _Once(Generic[Result]):
    """Like ``functools.cached_property``, whose lock in Python 3.11 would let only one thread compute at a time."""

    def __init__(self, compute: Callable[[Any], Result]) -> None:
        self.compute = compute

    def __get__(self, instance: Any, owner: type) -> Result:
        instance.__dict__[self.compute.__name__] = value = self.compute(instance)
        return value


class _Calculator:
    def __init__(self, curves: Curves, box: Box, names: Sequence[str]) -> None:
        self.curves, self.box, self.stock, self.rows = curves, box, curves.stock, curves.rows
        self.optimiser = Optimiser(curves, box)
        self.percents = sorted({p for name in names if (p := spr_percent(name.removeprefix(RATIO)))})
        self.known: dict[str, Value] = {}

    @_Once
    def joint(self) -> Optimum:
        return self.optimiser.joint()

    @_Once
    def gear(self) -> Floats:
        return self.stock.current_gear

    @_Once
    def at_gear(self) -> Peak:
        return self.optimiser.peak(self.gear, self.rows)

    @_Once
    def spr_points(self) -> Floats:
        return self.roots(layout.MATURE_BIOMASS, layout.DEPLETION, np.array(self.percents) / 100)

    def roots(self, what: int, kind: int, shares: Floats) -> Floats:
        return self.curves.roots(what, kind, shares, self.gear, self.optimiser.high, self.rows)

    def bounded(self, F: Floats) -> Value:
        low, high = self.optimiser.low, self.optimiser.high
        return np.clip(F, low, high), (low >= F) | (high <= F)

    def current(self, what: int) -> Floats:
        return self.curves.values(what, self.stock.p["F"][:, None], self.gear, self.rows)[:, 0]

    def per_fish(self, what: int) -> Floats:
        """A mean over the landed fish: NaN where there are none."""
        number = self.current(layout.LANDED_NUMBER)
        return np.asarray(np.divide(self.current(what), number, out=np.full(number.size, np.nan), where=number > 0))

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
            self.known[name] = self.compute(name)
        return self.known[name]

    def compute(self, name: str) -> Value:
        p, scale = self.stock.p, self.curves.scale
        if name.startswith(RATIO):
            F, flag = self.get(name.removeprefix(RATIO))
            return p["F"] / F, flag
        if name in _E_POINTS:
            F, flag = self.get(_E_POINTS[name])
            return np.round(F / (F + p["M"] * p.get("M_multiplier", 1.0)), 13), flag
        if name in _ROOTS:
            what, kind, share = _ROOTS[name]
            return self.bounded(self.roots(what, kind, np.array([share]))[:, 0])
        if percent := spr_percent(name):
            return self.bounded(self.spr_points[:, self.percents.index(percent)])
        if name.endswith("_opt"):
            return self.best_gear(name.removesuffix("_opt"))
        if name in ("F_max", "F_max_at_gear"):
            return self.bounded(self.joint.F if name == "F_max" else self.at_gear.F)
        return {
            "ypr_max": lambda: self.joint.ypr * scale,
            "ypr_max_at_gear": lambda: self.at_gear.ypr * scale,
            "ypr": lambda: p["F"] * self.current(layout.LANDED_WEIGHT) * scale,
            "bpr": lambda: self.current(layout.SELECTED_BIOMASS) * scale,
            "spr": lambda: self.curves.spr(p["F"][:, None], self.gear)[:, 0],
            "mean_length": lambda: self.per_fish(layout.LANDED_LENGTH) * p["Linf"],
            "mean_weight": lambda: self.per_fish(layout.LANDED_WEIGHT) * scale,
        }[name](), None


def compute_outputs(curves: Curves, box: Box, names: Sequence[str]) -> Columns:
    """A column for each output, then a flag for each one that a search bound can cut off."""
    calculator = _Calculator(curves, box, names)
    found = {name: calculator.get(name) for name in names}
    columns: Columns = {name: value for name, (value, _) in found.items()}
    return columns | {name + FLAG: flag for name, (_, flag) in found.items() if flag is not None}
