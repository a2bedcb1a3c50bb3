"""Convert each draw's parameters, with its own growth, into the ones that models read."""

import math
from typing import Any

import numpy as np

from uncertain_ypr.biology.growth import age_at_length, length_at_age, seasonal_lead, years_to_reach
from uncertain_ypr.biology.maturity import mature_at_age, mature_at_length
from uncertain_ypr.biology.mortality import natural_mortality
from uncertain_ypr.biology.selection import LOGNORMAL
from uncertain_ypr.biology.weight import weight_at_length
from uncertain_ypr.inputs.keys.glossary import AT, own_name, split_name
from uncertain_ypr.models.kernels import loops
from uncertain_ypr.models.kernels.jit import compiled
from uncertain_ypr.support.arrays import Columns, Flags, Floats, take
from uncertain_ypr.support.once import once

from .selectivity import Curve, peak_of_sum
from .setup import Setup

ALL = slice(None)
FLAG = "_at_bound"  # ends the name of the column that says where a bound has set a value
_OF_ALL_GEARS = ("F", "F_M", "F_M" + FLAG)
DEFAULT_LINF_CV = 0.1  # with lengths, as in Hordyk et al. (2016)
DEFAULT_B = 3.0  # weight is in proportion to the cube of length
_SHORTEST_GEAR = 1e-6  # of Linf


class Stock:
    """Draws of one stock. ``p`` has every quantity that follows from those given."""

    def __init__(self, setup: Setup, p: Columns) -> None:
        self.setup = setup
        self.p: Columns = p
        self.n = p["t0"].size

    def take(self, rows: Any) -> "Stock":
        return Stock(self.setup, take(self.p, rows))

    def first(self) -> dict[str, float]:
        return {name: float(column[0]) for name, column in self.p.items()}

    @once
    def gears(self) -> list["Stock"]:
        """Where there are several, the same draws with each one's own parameters under their plain names."""
        return [Stock(gear, _columns_of_gear(self.p, gear.name)) for gear in self.setup.gears]

    def _grow(self, inverse: bool, x: Any, rows: Any) -> Floats:
        names = "K", "curve_t0", "curve_amplitude", "curve_ts"
        K, t0, amplitude, ts = (np.array(self.p[name][rows]) for name in names)
        x = np.array(np.broadcast_to(x, K.shape), dtype=float)
        if self.setup.seasonal_growth:
            compiled(loops.grow)(inverse, x, K, t0, amplitude, ts, x)
            return np.asarray(x)
        with np.errstate(all="ignore"):
            return np.asarray(age_at_length(x, K, t0) if inverse else length_at_age(x, K, t0))

    def length(self, age: Any, rows: Any = ALL) -> Floats:
        """Return each draw's length over Linf at an age."""
        return self._grow(False, age, rows)

    def age(self, relative_length: Any, rows: Any = ALL) -> Floats:
        """Return each draw's age at a length over Linf. It is infinite for a length that is never reached."""
        return self._grow(True, relative_length, rows)

    def mature(self, age: Floats, relative_length: Floats) -> Floats:
        """Return the share of fish that are mature at these ages and lengths, whose last axis runs over the draws."""
        p = self.p
        if "Lm95" in p:
            return np.asarray(mature_at_length(relative_length * p["Linf"], p["Lm50"], p["Lm95"] - p["Lm50"]))
        return np.asarray(mature_at_age(age, p.get("tm", -math.inf)))

    @property
    def each_gear(self) -> list["Stock"]:
        """The stock as each of its gears sees it. With one gear, that is the stock itself."""
        return self.gears or [self]

    @property
    def gear_name(self) -> str:
        """The lever in which the model takes its gear. A user's model always takes an age."""
        setup = self.setup
        return "C50" if (setup.smooth_gear or setup.has_spread) and not setup.model.is_opaque else "tc"

    def convert(self, gear: Any, source: str, target: str, rows: Any = ALL) -> Floats:
        """A gear given as one of tc, Lc and C50, as another of them."""
        if source == target:
            return np.array(np.broadcast_to(gear, self.p["t0"][rows].shape), dtype=float)
        if source == "tc":
            relative_length = self.length(gear, rows)
        elif source == "Lc":
            relative_length = gear / self.p["Linf"][rows]
        else:
            relative_length = self.convert(gear, source, source, rows)
        if target == "tc":
            return self.age(relative_length, rows)
        if target == "Lc":
            return np.asarray(relative_length * self.p["Linf"][rows])
        return relative_length

    def gear(self, lever: str | None, values: Any, rows: Any = ALL) -> Floats:
        """A lever's values as the model takes them."""
        if lever is None:
            return np.zeros(self.p["t0"][rows].size)
        gear = self.convert(values, lever, self.gear_name, rows)
        # A curve whose width is tied to its position has no shape at a length of exactly 0.
        tied = self.setup.proportional or self.setup.selection.code == LOGNORMAL
        return np.maximum(gear, _SHORTEST_GEAR) if tied else gear

    @property
    def current_gear(self) -> Floats:
        return self.gear(self.gear_name, self.p[self.gear_name]) if self.setup.has_lever else self.gear(None, 0)

    def curve(self, position: Floats) -> Curve:
        """Its logistic or dome, at a length over Linf."""
        width = self.p["gear_width"]
        return Curve(self.setup.selection.code, position, width * position if self.setup.proportional else width)


def _columns_of_gear(p: Columns, gear: str) -> Columns:
    shared = {name: column for name, column in p.items() if AT not in name and name not in _OF_ALL_GEARS}
    own = {name.replace(AT + gear, ""): x for name, x in p.items() if split_name(name.removesuffix(FLAG))[1] == gear}
    return shared | own


def _add_growth(stock: Stock) -> None:
    p, setup = stock.p, stock.setup
    zeros = np.zeros(stock.n)
    if setup.relative_time:
        p["K"] = zeros + 1
    if "L0" in p and "L0" not in setup.model.parameters:
        p["t0"] = -years_to_reach(p["L0"] / p["Linf"], p["K"])
    if "a" in p:
        p["Winf"] = weight_at_length(p["Linf"], p["a"], p["b"])
    p["curve_amplitude"], p["curve_ts"], p["curve_t0"] = zeros, zeros, p["t0"]
    if setup.seasonal_growth:
        p["curve_amplitude"], p["curve_ts"] = p["amplitude"], p["ts"]
    is_zero_at_t0 = setup.model.growth(setup).is_zero_at_t0
    if setup.seasonal_growth and is_zero_at_t0:
        p["curve_t0"] = p["t0"] + seasonal_lead(p["t0"], p["amplitude"], p["ts"])
    p["t_zero"] = p["t0"] if is_zero_at_t0 else stock.age(0.0)
    for length, age in (("Lr", "tr"), ("Lmax", "tmax"), ("Lm50", "tm")):
        if length in p and setup.has_length:
            p[age] = stock.age(p[length] / p["Linf"])
    p.setdefault("tr", p["t0"] if setup.model.counts_at_t0 else np.maximum(p["t0"], 0))
    p.setdefault("tmax", zeros + math.inf)
    if "tm" in p and "Lm50" not in p and setup.has_length:
        p["Lm50"] = stock.length(p["tm"]) * p["Linf"]


def _add_mortality(p: Columns) -> None:
    if "M_K" in p and "K" in p:
        p["M"] = p["M_K"] * p["K"]
    if "cm" in p:
        p["M"] = -np.log1p(-p["cm"])
    if "cf" in p:
        p["F"] = -np.log1p(-p["cf"])
    if "E" in p:
        p["F"] = p["M"] * p["E"] / (1 - p["E"])
    if "F_M" in p:
        p["F"] = p["F_M"] * p["M"]
    if "Z" in p:
        p["F"] = p["Z"] - p["M"]
    if "M" in p and "K" in p:
        p.setdefault("M_K", p["M"] / p["K"])
        p["M_at_Linf"] = p["M"]
        if "M_length" in p and "M_exponent" in p:
            p["M_at_Linf"] = natural_mortality(p["Linf"] / p["M_length"], p["M"], p["M_exponent"])


def _add_gear(stock: Stock) -> None:
    p, setup = stock.p, stock.setup
    given = next((name for name in ("tc", "Lc", "C50") if name in p), None)
    if given and setup.has_growth:
        levers = ("tc", "C50", "Lc") if setup.has_length else ("tc", "C50")
        for name in levers:
            p[name] = stock.convert(p[given], given, name)
    if "L75" in p and "Lc" in p:
        p["delta_C"] = (p["L75"] - p["Lc"]) / p["Linf"]
    if "SL95" in p and "Lc" in p:
        p["delta_C"] = (p["SL95"] - p["Lc"]) / p["Linf"] * math.log(3) / math.log(19)
    if setup.smooth_gear:
        if "dome_sdlog" in p:
            p["gear_width"] = p["dome_sdlog"]
            return
        width = p["dome_sd"] / p["Linf"] if "dome_sd" in p else p["delta_C"] / setup.selection.limb
        p["gear_width"] = width / p["C50"] if setup.proportional else width


def _add_gears(stock: Stock) -> None:
    """Each gear's own F and curve. The study's F is the peak of their sum."""
    p, gears = stock.p, []
    for setup in stock.setup.gears:
        gears.append(gear := Stock(setup, _columns_of_gear(p, setup.name)))
        _add_mortality(gear.p)
        _add_gear(gear)
        p |= {
            own_name(name, setup.name): gear.p[name]
            for name in ("F", "Lc", "C50", "tc", "delta_C", "gear_width")
            if name in gear.p
        }
    p["F"] = peak_of_sum([gear.p["F"] for gear in gears], [gear.curve(gear.current_gear) for gear in gears])
    p["F_M"] = p["F"] / p["M"]


def resolve(setup: Setup, values: Columns) -> Stock:
    """Apply the defaults and conversions. An impossible draw may get any value: see :mod:`.constraints`."""
    n = next(iter(values.values())).size if values else 1
    p = {name: column for name, column in values.items() if name not in setup.unused}
    p.setdefault("t0", np.zeros(n))
    p.setdefault("b", np.full(n, DEFAULT_B))
    if setup.has_spread:
        p.setdefault("Linf_cv", np.full(n, DEFAULT_LINF_CV))
    stock = Stock(setup, p)
    with np.errstate(all="ignore"):
        _add_growth(stock)
        _add_mortality(p)
        if setup.gears:
            _add_gears(stock)
        else:
            _add_gear(stock)
    return stock


def never_matures(stock: Stock) -> Flags:
    p = stock.p
    if "tm" not in p or "Lm95" in p or not stock.setup.model.needs_maturity:
        return np.zeros(stock.n, dtype=bool)
    # In time steps, maturity is read at the middle of the last one.
    steps = stock.setup.study.model.steps_per_year
    return np.asarray(~(p["tm"] < p["tmax"] - (0.5 / steps if steps else 0)))
