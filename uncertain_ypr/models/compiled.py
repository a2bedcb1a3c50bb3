"""The built-in models, on the compiled kernels."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from ..arrays import Floats, Indices
from ..codes import LANDED_WEIGHT
from ..errors import StudyError
from ..study.model_options import ModelOptions, season_rows
from .curves import Curves
from .kernels import layout, loops
from .kernels.gear import SCAN_SIZE
from .stock import Stock

MAX_TERMS = 2**21


def season_table(stock: Stock) -> Floats:
    return np.array(season_rows(stock.setup.study.model.season or [1.0]), dtype=float)


def length_limits(options: ModelOptions) -> list[float]:
    """Fish are landed between the first two, except between the last two."""
    shortest, longest = options.harvest_slot or (0.0, math.inf)
    return [max(shortest, options.min_length or 0.0), longest, *(options.protected_slot or (math.inf,) * 2)]


def _retention(stock: Stock) -> dict[str, Any]:
    options, Linf = stock.setup.study.model, stock.p.get("Linf", np.ones(1))
    limits = length_limits(options)
    ages = {
        name: -math.inf if length == 0 else length if length == math.inf else stock.age(length / Linf)
        for name, length in zip(("keep_from", "keep_to", "protect_from", "protect_to"), limits, strict=True)
    }
    mortality = stock.p.get("release_mortality", options.release_mortality or 0.0)
    return ages | {"Linf": Linf, "limits": limits / Linf[:, None], "release_mortality": mortality}


def cohort_fields(stock: Stock) -> dict[str, Any]:
    p, setup = stock.p, stock.setup
    options = setup.study.model
    fields = {name: p[name] for name in ("M", "K", "b", "wave", "t_zero", "tr", "tmax")} | _retention(stock)
    fields |= {"t0": p["curve_t0"], "ts": p["wave_ts"], "tm": p.get("tm", 0.0), "width": p.get("gear_width", 0.0)}
    fields |= {"g": 1.0, "by_length": setup.has_spread, "spread": p.get("Linf_cv", 0.0)}
    fields |= {"M_at_Linf": p["M_at_Linf"], "M_exponent": p.get("M_exponent", 0.0)}
    fields["t_peak"] = p["curve_t0"] + np.log1p(p["b"] * p["K"] / p["M_at_Linf"]) / p["K"]
    if "Lm95" in p:
        fields["c_mature"] = p["Lm50"] / p["Linf"]
        fields["maturity_width"] = (p["Lm95"] - p["Lm50"]) / p["Linf"] / math.log(19)
    return fields | {
        "proportional": setup.proportional,
        "seasonal_fishing": options.season is not None,
        "birth": options.birth or 0.0,
        "step": 1 / (options.steps_per_year or 1),
    }


def _floats(x: Floats) -> Floats:
    """Writable and contiguous, so that each kernel is compiled for one kind of array only."""
    return np.require(x, dtype=float, requirements=("C", "W"))


class CompiledCurves(Curves):
    """``fields`` fill each draw's record, and ``table`` is the family's own."""

    def __init__(self, stock: Stock, family: int, table: Floats, fields: dict[str, Any]) -> None:
        setup, options = stock.setup, stock.setup.study.model
        self.stock, self.table = stock, table
        self.scale = stock.p.get("Winf", np.ones(stock.n))
        # Yield has no more peaks in F than landable biomass has in age, which is one unless something here is set.
        self.single_peak = family in (layout.CLOSED_FORM, layout.INTEGRAL) and not (
            setup.selection.is_dome or setup.seasonal_growth or options.season or options.releases_fish
        )
        self.single_peak &= not setup.has_steep_M
        self.draws = np.zeros(stock.n, layout.DRAW)
        fields = fields | {"family": family, "selectivity": setup.selection.code, "single_peak": self.single_peak}
        for name, value in fields.items():
            self.draws[name] = value
        self._work = np.empty((layout.WORK_ROWS, 520))

    def _run(self, loop: Callable[..., None], rows: Indices, *arguments: Any) -> None:
        """Call a kernel, with more room each time that it runs out."""
        rows = np.require(rows, dtype=np.int64, requirements=("C", "W"))
        arguments = tuple(_floats(x) if isinstance(x, np.ndarray) else x for x in arguments)
        while True:
            try:
                return loop(self.draws, self.table, self._work, rows, *arguments)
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
        self._run(loops.peaks, rows, gear, LANDED_WEIGHT, low, high, out)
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
        out = np.empty((6, loops.schedule(self.draws, self.table, gear, np.empty((6, 0)))))
        loops.schedule(self.draws, self.table, gear, out)
        return out
