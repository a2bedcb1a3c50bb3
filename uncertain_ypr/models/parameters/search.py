"""The bounds of fishing and of size at capture within which optima are sought.

A range that has a ``step`` is a *lattice*: only the values min, min + step, and so on are considered.
"""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from uncertain_ypr.inputs.keys.model_options import season_rows
from uncertain_ypr.inputs.schema import Range, Search
from uncertain_ypr.support.arrays import Floats

from .stock import ALL, Stock

# Default bounds, for a study that gives none under [search].
_HIGHEST_E = 0.95
_HIGHEST_F_OVER_M = 10
_LIFETIMES = 5  # the oldest age at capture is this many times 1/M after recruitment
_LOWEST_C50, _HIGHEST_C50 = 0.05, 0.95  # widened if today's C50 or the likely best one is outside
_USUAL_M_K = 1.5


def lattice_value(bounds: Range, index: Any) -> Floats:
    """Return min + index × step, rounded to remove floating-point noise."""
    return np.asarray(np.round(bounds.min + index * (bounds.step or 0.0), 12))


def ends(bounds: Range) -> tuple[float, float]:
    """Return the lowest and highest values that are considered. With a step, the highest may be below max."""
    last = float(lattice_value(bounds, bounds.last_index)) if bounds.step else bounds.max
    return bounds.min, last


def _without_steps(bounds: Range) -> Range:
    return Range(min=bounds.min, max=ends(bounds)[1])


@dataclass(frozen=True)
class Box:
    """The region in which optima are sought.

    Attributes
    ----------
    effort_name : str
        How fishing is measured: "F" [1/year], or "E" for the exploitation rate F / (F + M).
    effort : Range
        The bounds of F or E.
    lever : str or None
        How the size at capture is measured: "tc" [years], "Lc" [the study's unit of length] or "C50" (Lc over Linf).
        None if the selection curve is not moved.
    gear : Range or None
        The bounds of tc, Lc or C50.
    """

    effort_name: str
    effort: Range
    lever: str | None
    gear: Range | None

    @classmethod
    def of(cls, search: Search) -> "Box":
        """Return the box of a ``[search]`` table whose defaults have been filled in."""
        assert search.effort is not None
        return cls(*search.effort, *(search.gear or (None, None)))

    def continuous(self) -> "Box":
        """Return a box with the same bounds and no steps."""
        gear = _without_steps(self.gear) if self.gear else None
        return Box(self.effort_name, _without_steps(self.effort), self.lever, gear)

    def to_F(self, effort: Any, stock: Stock, rows: Any = ALL) -> Floats:
        """Convert values of F or E to F [1/year], with a row for each draw and a column for each value."""
        effort = np.asarray(effort, dtype=float)
        if self.effort_name == "E":
            return np.asarray(stock.p["M"][rows][:, None] * (effort / (1 - effort)))
        return np.asarray(np.zeros((stock.p["t0"][rows].size, 1)) + effort)

    def from_F(self, F: Floats, stock: Stock, rows: Any = ALL) -> Floats:
        """Convert F to the box's measure of fishing, which is F or E."""
        return F / (F + stock.p["M"][rows][:, None]) if self.effort_name == "E" else F

    def F_bounds(self, stock: Stock) -> tuple[Floats, Floats]:
        """Return each draw's lowest and highest F [1/year]."""
        low, high = self.to_F(ends(self.effort), stock).T
        return np.ascontiguousarray(low), np.ascontiguousarray(high)


def _round_up(x: float) -> float:
    """Round up to two significant digits."""
    unit = 10.0 ** (math.floor(math.log10(x)) - 1)
    return float(f"{math.ceil(x / unit - 1e-9) * unit:.2g}")


def _default_F(centre: Stock, typical_M: float) -> Range:
    """Return a range of F from 0 to 10 M, or to twice today's F if that is more. A closed season widens it."""
    seasons = [setup.study.model.season or [1.0] for setup in centre.setup.each_gear]
    open_share = max(float(np.mean(row)) for season in seasons for row in season_rows(season))
    highest = max(_HIGHEST_F_OVER_M * typical_M / open_share, 2 * centre.first().get("F", 0))
    return Range(min=0.0, max=_round_up(highest))


def _default_tc(centre: Stock, typical_M: float | None) -> Range:
    """Return a range of ages from recruitment to tmax, or to 5/M years after recruitment if there is no tmax."""
    p = centre.first()
    last = p["tmax"] if p["tmax"] < math.inf else _round_up(max(p["tr"], 0) + _LIFETIMES / (typical_M or 1))
    return Range(min=round(p["tr"], 3), max=max(last, p.get("tc", last)))


def default_C50(centre: Stock) -> Range:
    """Return a range of Lc/Linf in whole percents, from the recruits' length or today's to well beyond the best."""
    p = centre.first()
    recruit, current = float(centre.length(p["tr"])[0]), p.get("C50", 0.5)
    best = 3 / (3 + p.get("M_K", _USUAL_M_K))  # the length at which unfished biomass peaks
    largest_fish = 0.99 + 3 * p.get("Linf_cv", 0)
    low = min(max(recruit, _LOWEST_C50), current)
    high = max(_HIGHEST_C50, min(current, largest_fish), (1 + best) / 2, (1 + recruit) / 2)
    return Range(min=math.floor(100 * low) / 100, max=math.ceil(100 * high - 1e-9) / 100)


def filled_search(centre: Stock, typical_M: float | None) -> Search:
    """Return the study's ``[search]``, with any missing bounds worked out from the central parameters."""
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
