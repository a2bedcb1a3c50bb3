"""The built-in models, on the compiled kernels."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from ..arrays import Floats, Indices
from ..errors import StudyError
from ..study.model_options import ModelOptions, season_rows
from .age_table import AgeTable
from .curves import Curves
from .kernels import layout, loops
from .kernels.gear import SCAN_SIZE
from .stock import Stock

MAX_TERMS = 2**21
_FAMILIES = {
    "beverton_holt": layout.CLOSED_FORM,
    "relative": layout.CLOSED_FORM,
    "pauly_soriano": layout.RECURSION,
    "cohort": layout.INTEGRAL,
    "thompson_bell": layout.TIME_STEPS,
    "age_table": layout.AGE_TABLE,
}
_SELECTIVITIES = {
    "knife_edge": layout.KNIFE_EDGE,
    "logistic": layout.LOGISTIC,
    "normal": layout.NORMAL,
    "lognormal": layout.LOGNORMAL,
    "none": layout.UNSELECTIVE,
}


def _class_edges(options: ModelOptions) -> Floats:
    first, last = options.class_range or (0.0, 1.0)
    width = options.class_width or 1.0
    return np.append(first + width * np.arange(math.ceil((last - first) / width - 1e-9)), last)[None, :]


def _retention(stock: Stock) -> dict[str, Any]:
    """Length limits as ages."""
    options = stock.traits.study.model
    shortest, longest = options.harvest_slot or (0.0, math.inf)
    shortest = max(shortest, options.min_length or 0.0)
    limits = dict(zip(("protect_from", "protect_to"), options.protected_slot or (math.inf,) * 2, strict=True))
    limits |= {"keep_from": shortest, "keep_to": longest}
    ages = {
        name: -math.inf if length == 0 else length if length == math.inf else stock.age(length / stock.p["Linf"])
        for name, length in limits.items()
    }
    return ages | {"release_mortality": stock.p.get("release_mortality", options.release_mortality or 0.0)}


def _cohort_fields(stock: Stock) -> dict[str, Any]:
    p, traits = stock.p, stock.traits
    options = traits.study.model
    fields = {name: p[name] for name in ("M", "K", "b", "swing", "t_zero", "tr", "tmax")} | _retention(stock)
    fields |= {"t0": p["curve_t0"], "ts": p["summer"], "tm": p.get("tm", 0.0), "width": p.get("gear_width", 0.0)}
    fields["t_peak"] = p["curve_t0"] + np.log1p(p["b"] * p["K"] / p["M"]) / p["K"]
    if "Lm95" in p:
        fields["c_mature"] = p["Lm50"] / p["Linf"]
        fields["maturity_width"] = (p["Lm95"] - p["Lm50"]) / p["Linf"] / math.log(19)
    return fields | {
        "proportional": traits.proportional,
        "seasonal_fishing": options.season is not None,
        "skip_first_class": bool(options.skip_first_class),
        "birth": options.birth or 0.0,
        "step": 1 / (options.steps_per_year or 1),
    }


def _age_table_fields(stock: Stock) -> dict[str, Any]:
    M = stock.p.get("M", 1.0) * stock.p.get("M_multiplier", 1.0)
    return {"M": M, "plus_group": bool(stock.traits.study.model.plus_group)}


def _floats(x: Floats) -> Floats:
    """Writable and contiguous, so that each kernel is compiled for one kind of array only."""
    return np.require(x, dtype=float, requirements=("C", "W"))


class CompiledCurves(Curves):
    def __init__(self, stock: Stock, ages: AgeTable | None) -> None:
        traits = stock.traits
        options = traits.study.model
        family = _FAMILIES[traits.name]
        self.stock = stock
        self.scale = stock.p.get("Winf", np.ones(stock.n))
        # Yield has no more peaks in F than landable biomass has in age, which is one unless something here is set.
        self.single_peak = (
            family in (layout.CLOSED_FORM, layout.INTEGRAL)
            and traits.selectivity in ("knife_edge", "logistic", "none")
            and not (traits.seasonal_growth or options.season or options.releases_fish)
        )
        if ages is not None:
            self._table = ages.rows
        elif family == layout.RECURSION:
            self._table = _class_edges(options)
        else:
            self._table = np.array(season_rows(options.season or [1.0]), dtype=float)
        self._draws = np.zeros(stock.n, layout.DRAW)
        fields = _age_table_fields(stock) if ages else _cohort_fields(stock)
        fields |= {"family": family, "selectivity": _SELECTIVITIES[traits.selectivity], "single_peak": self.single_peak}
        for name, value in fields.items():
            self._draws[name] = value
        self._work = np.empty((layout.WORK_ROWS, 520))

    def _run(self, loop: Callable[..., None], rows: Indices, *arguments: Any) -> None:
        """Call a kernel, with more room each time that it runs out."""
        rows = np.require(rows, dtype=np.int64, requirements=("C", "W"))
        arguments = tuple(_floats(x) if isinstance(x, np.ndarray) else x for x in arguments)
        while True:
            try:
                return loop(self._draws, self._table, self._work, rows, *arguments)
            except layout.WorkArrayFull:
                if self._work.shape[1] >= MAX_TERMS:
                    raise StudyError(
                        f"model: following one cohort takes more than {MAX_TERMS:,} steps. "
                        "Give tmax, raise the min of M, or take fewer steps_per_year."
                    ) from None
                self._work = np.empty((layout.WORK_ROWS, 8 * self._work.shape[1]))

    def values(self, what: int, F: Floats, gear: Floats, rows: Indices) -> Floats:
        out = np.empty(F.shape)
        self._run(loops.values, rows, gear, what, F, out)
        return out

    def peaks(self, gear: Floats, low: Floats, high: Floats, rows: Indices) -> tuple[Floats, Floats]:
        out = np.empty((rows.size, 2, 1 if self.single_peak else 4))
        self._run(loops.peaks, rows, gear, layout.LANDED_WEIGHT, low, high, out)
        return out[:, 0], out[:, 1, 0]

    def roots(self, what: int, kind: int, shares: Floats, gear: Floats, high: Floats, rows: Indices) -> Floats:
        out = np.empty((rows.size, shares.size))
        self._run(loops.roots, rows, gear, what, kind, shares, high, out)
        return out

    def best_gear(self, F_low: Floats, F_high: Floats, low: Floats, high: Floats, rows: Indices) -> Floats:
        out = np.empty(rows.size)
        self._run(loops.best_gears, rows, F_low, F_high, low, high, np.empty((2, 1)), np.empty((2, SCAN_SIZE)), out)
        return out

    def schedule(self, gear: float) -> Floats:
        """The first draw's time steps: a row for each value of :func:`.kernels.steps.mid_step`."""
        out = np.empty((6, loops.schedule(self._draws, self._table, gear, np.empty((6, 0)))))
        loops.schedule(self._draws, self._table, gear, out)
        return out
