"""Retention, season and price at one age, and what a fish then adds to a curve."""

import math

from uncertain_ypr.biology.selection import KNIFE_EDGE, LOGISTIC
from uncertain_ypr.support.arrays import Floats

from .codes import MATURE_BIOMASS, SELECTED_BIOMASS
from .fish import age, maturity, size
from .jit import FULL, inlined, kernel
from .layout import Draw
from .selection import (
    gear_width,
)

# The cohort is followed until natural mortality alone has left exp(-24) of it.
LIFETIMES = 24.0


@inlined
def lifespan(s: Draw) -> float:
    """Return the years to follow a cohort after its last event. Growth groups are held to 1e-4, and need fewer."""
    return (15.0 if FULL and s.spread > 0 else LIFETIMES) / s.M


@inlined
def season(s: Draw, table: Floats, t: float) -> float:
    """The multiplier of F. A row is a year of age, and the last row serves all older fish."""
    if not FULL or not s.seasonal_fishing:
        return 1.0
    groups, parts = table.shape
    group = min(max(math.floor(t), 0), groups - 1)
    return table[group, math.floor((t + s.birth) * parts) % parts]


@kernel
def effort_until(s: Draw, table: Floats, t: float) -> float:
    """The integral of the multiplier of F from age 0 to t."""
    groups, parts = table.shape
    total = 0.0
    for group in range(groups):
        start, stop = float(group), min(t, group + 1.0) if group < groups - 1 else t
        for end, sign in ((stop, 1.0), (start, -1.0)):
            if stop > start or group == 0:
                years, rest = divmod((end + s.birth) * parts, parts)
                for part in range(parts):
                    total += sign * table[group, part] * (years + min(max(rest - part, 0.0), 1.0)) / parts
    return total


@inlined
def fates(s: Draw, table: Floats, t: float) -> tuple[float, float]:
    """The rates at which fully selected fish are landed, and killed in all, per unit of F."""
    effort = season(s, table, t)
    if s.keep_from <= t < s.keep_to and not s.protect_from <= t < s.protect_to:
        return effort, effort
    return 0.0, effort * s.release_mortality


@kernel
def step_fates(s: Draw, table: Floats, gear: float, start: float, stop: float) -> tuple[float, float, float]:
    """A knife edge's selection, and the two fates, where each edge acts on its share of a step."""
    selected, effort = 1.0, season(s, table, 0.5 * (start + stop))
    if s.selectivity == KNIFE_EDGE:
        caught_from = min(max(start, gear), stop)
        selected, start = (stop - caught_from) / (stop - start), caught_from
    first, last = max(start, s.keep_from), min(stop, s.keep_to)
    kept = max(last - first, 0.0) - max(min(last, s.protect_to) - max(first, s.protect_from), 0.0)
    landed = effort * kept / (stop - start) if stop > start else 0.0
    return selected, landed, landed + (effort - landed) * s.release_mortality


@inlined
def price(s: Draw, grades: Floats, low: float, high: float) -> float:
    """The mean multiplier of the price over a range of lengths. Below the first grade it is 1."""
    mean = before = 1.0
    for i in range(int(grades[0])):
        edge, own = grades[1 + 2 * i] / (s.Linf * s.g), grades[2 + 2 * i]
        mean += (own - before) * (1.0 if edge <= low else 0.0 if edge >= high else (high - edge) / (high - low))
        before = own
    return mean


@inlined
def worth(s: Draw, what: int, t: float, c: float, selected: float, landed: float) -> float:
    """Return what one live fish adds to the curve ``what`` in a unit of time."""
    if what == MATURE_BIOMASS:
        return maturity(s, t, c) * size(s, what, c)
    return selected * (1.0 if what == SELECTED_BIOMASS else landed) * size(s, what, c)


@inlined
def is_kept(s: Draw, c: float) -> bool:
    """Return whether the length limits allow a fish of length c to be landed."""
    return s.limits[0] <= c < s.limits[1] and not s.limits[2] <= c < s.limits[3]


@inlined
def last_event(s: Draw, gear: float, what: int) -> float:
    """Return the age after which the fish add to the curve only as they die out, with no more sharp changes."""
    last: float = max(s.tr, s.t_peak)
    if what == MATURE_BIOMASS:
        if s.maturity_width > 0:
            return max(last, age(s, min(s.c_mature, max(1 - 0.5 * s.maturity_width, 0.5))))
        return max(last, s.tm) if s.tm < math.inf else last
    if s.selectivity == KNIFE_EDGE:
        last = max(last, gear)
    elif s.selectivity >= LOGISTIC:
        last = max(last, age(s, min(gear, max(1 - 0.5 * gear_width(s, gear), 0.5))))
    for edge in (s.keep_from, s.protect_to):
        if edge < math.inf:
            last = max(last, edge)
    return last
