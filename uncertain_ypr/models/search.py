"""The box in which optima are sought."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from uncertain_ypr.inputs.keys.model_options import season_rows
from uncertain_ypr.inputs.schema import Range, Search
from uncertain_ypr.support.arrays import Floats

from .stock import ALL, Stock


def lattice_value(bounds: Range, index: Any) -> Floats:
    """min + index × step, without the noise of binary fractions."""
    return np.asarray(np.round(bounds.min + index * (bounds.step or 0.0), 12))


def ends(bounds: Range) -> tuple[float, float]:
    """The first and last values that are considered."""
    return bounds.min, float(lattice_value(bounds, bounds.last_index)) if bounds.step else bounds.max


@dataclass(frozen=True)
class Box:
    effort_name: str
    effort: Range
    lever: str | None
    gear: Range | None

    @classmethod
    def of(cls, search: Search) -> "Box":
        """The box of a search whose defaults are filled in."""
        assert search.effort is not None
        return cls(*search.effort, *(search.gear or (None, None)))

    def continuous(self) -> "Box":
        """The same bounds without steps."""
        effort, gear = (r and Range(min=r.min, max=ends(r)[1]) for r in (self.effort, self.gear))
        return Box(self.effort_name, effort or self.effort, self.lever, gear)

    def to_F(self, effort: Any, stock: Stock, rows: Any = ALL) -> Floats:
        """Values of the effort lever, with a column for each alternative, as F."""
        effort = np.asarray(effort, dtype=float)
        if self.effort_name == "E":
            return np.asarray(stock.p["M"][rows][:, None] * (effort / (1 - effort)))
        return np.asarray(np.zeros((stock.p["t0"][rows].size, 1)) + effort)

    def from_F(self, F: Floats, stock: Stock, rows: Any = ALL) -> Floats:
        return F / (F + stock.p["M"][rows][:, None]) if self.effort_name == "E" else F

    def F_bounds(self, stock: Stock) -> tuple[Floats, Floats]:
        low, high = self.to_F(ends(self.effort), stock).T
        return np.ascontiguousarray(low), np.ascontiguousarray(high)


def _round_up(x: float) -> float:
    unit = 10.0 ** (math.floor(math.log10(x)) - 1)
    return float(f"{math.ceil(x / unit - 1e-9) * unit:.2g}")


def filled_search(centre: Stock, typical_M: float | None) -> Search:
    """The study's search, with bounds for the levers that it leaves open, from its central parameters."""
    setup = centre.setup
    search, options = setup.study.search, setup.study.model
    p = centre.first()
    if search.effort is None and setup.relative_time:
        search = search.but(E=Range(min=0.0, max=0.95))
    elif search.effort is None:
        assert typical_M is not None
        open_share = max(float(np.mean(row)) for row in season_rows(options.season or [1.0]))
        search = search.but(F=Range(min=0.0, max=_round_up(max(10 * typical_M / open_share, 2 * p.get("F", 0)))))
    if search.gear or not setup.has_lever:
        return search
    if setup.model.is_opaque and not setup.has_length:
        last = p["tmax"] if p["tmax"] < math.inf else _round_up(max(p["tr"], 0) + 5 / (typical_M or 1))
        return search.but(tc=Range(min=round(p["tr"], 3), max=max(last, p.get("tc", last))))
    recruit, current = float(centre.length(p["tr"])[0]), p.get("C50", 0.5)
    low = math.floor(100 * min(max(recruit, 0.05), current)) / 100
    best = 3 / (3 + p.get("M_K", 1.5))  # the length at which unfished biomass peaks
    high = (
        math.ceil(
            100 * max(0.95, min(current, 0.99 + 3 * p.get("Linf_cv", 0)), (1 + best) / 2, (1 + recruit) / 2) - 1e-9
        )
        / 100
    )
    return search.but(C50=Range(min=low, max=high))
