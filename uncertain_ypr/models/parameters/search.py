"""The box in which optima are sought."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from uncertain_ypr.inputs.keys.model_options import season_rows
from uncertain_ypr.inputs.schema import Range, Search
from uncertain_ypr.support.arrays import Floats

from .stock import ALL, Stock

# The bounds of a search that the study leaves open.
_HIGHEST_E = 0.95
_HIGHEST_F_OVER_M = 10
_LIFETIMES = 5  # the oldest age at capture is this many times 1/M after recruitment
_LOWEST_C50, _HIGHEST_C50 = 0.05, 0.95  # unless today's gear or the likely best one lies beyond
_USUAL_M_K = 1.5


def lattice_value(bounds: Range, index: Any) -> Floats:
    """min + index × step, without the noise of binary fractions."""
    return np.asarray(np.round(bounds.min + index * (bounds.step or 0.0), 12))


def ends(bounds: Range) -> tuple[float, float]:
    """The first and last values that are considered."""
    last = float(lattice_value(bounds, bounds.last_index)) if bounds.step else bounds.max
    return bounds.min, last


def _without_steps(bounds: Range) -> Range:
    return Range(min=bounds.min, max=ends(bounds)[1])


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
        gear = _without_steps(self.gear) if self.gear else None
        return Box(self.effort_name, _without_steps(self.effort), self.lever, gear)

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
    """To two significant digits."""
    unit = 10.0 ** (math.floor(math.log10(x)) - 1)
    return float(f"{math.ceil(x / unit - 1e-9) * unit:.2g}")


def _default_F(centre: Stock, typical_M: float) -> Range:
    """Far enough for a fishery that is closed part of the year, and to twice today's F."""
    seasons = [setup.study.model.season or [1.0] for setup in centre.setup.each_gear]
    open_share = max(float(np.mean(row)) for season in seasons for row in season_rows(season))
    highest = max(_HIGHEST_F_OVER_M * typical_M / open_share, 2 * centre.first().get("F", 0))
    return Range(min=0.0, max=_round_up(highest))


def _default_tc(centre: Stock, typical_M: float | None) -> Range:
    p = centre.first()
    last = p["tmax"] if p["tmax"] < math.inf else _round_up(max(p["tr"], 0) + _LIFETIMES / (typical_M or 1))
    return Range(min=round(p["tr"], 3), max=max(last, p.get("tc", last)))


def default_C50(centre: Stock) -> Range:
    """In whole percent of Linf, from the recruits' length to well beyond the best one, and with today's gear inside."""
    p = centre.first()
    recruit, current = float(centre.length(p["tr"])[0]), p.get("C50", 0.5)
    best = 3 / (3 + p.get("M_K", _USUAL_M_K))  # the length at which unfished biomass peaks
    largest_fish = 0.99 + 3 * p.get("Linf_cv", 0)
    low = min(max(recruit, _LOWEST_C50), current)
    high = max(_HIGHEST_C50, min(current, largest_fish), (1 + best) / 2, (1 + recruit) / 2)
    return Range(min=math.floor(100 * low) / 100, max=math.ceil(100 * high - 1e-9) / 100)


def filled_search(centre: Stock, typical_M: float | None) -> Search:
    """The study's search, with bounds for the levers that it leaves open, from its central parameters."""
    setup = centre.setup
    search = setup.study.search
    if search.effort is None and setup.relative_time:
        search = search.but(E=Range(min=0.0, max=_HIGHEST_E))
    elif search.effort is None:
        assert typical_M is not None
        search = search.but(F=_default_F(centre, typical_M))
    if search.gear or not setup.has_lever:
        return search
    if setup.model.is_opaque and not setup.has_length:
        return search.but(tc=_default_tc(centre, typical_M))
    return search.but(C50=default_C50(centre))
