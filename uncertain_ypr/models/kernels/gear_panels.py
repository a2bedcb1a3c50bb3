"""Cut a cohort's life into panels over which its sums are smooth for each of several gears.

A panel has the eight nodes of a Gauss rule: that for an integral or, in time steps, that for a block of steps. Where no
block fits, a node is one step.
"""

import math

from uncertain_ypr.biology.selection import LOGISTIC
from uncertain_ypr.support.arrays import Floats

from .codes import LANDED_VALUE, LANDED_WEIGHT, MATURE_BIOMASS
from .eights import EIGHT
from .fish import length, mortality
from .gauss_rules import GAUSS, RULES, SIZES
from .jit import ZERO, inlined, kernel
from .layout import MOST_GEARS, TIME_STEPS, Draw, Draws, WorkArrayFull
from .panels import DECAY, SLACK, maturity_stride, next_jump, season_end, smooth_span
from .schedules import fates, last_event, lifespan, step_fates
from .selection import (
    gear_stride,
    selected_at,
)

# Rows of a setting, by gear: its length and width over Linf, its F for each unit of the F that varies, and any F that
# stays as it is.
POSITION, WIDTH, MOVED, FIXED = range(4)
# Rows of the nodes. A panel's RULE is set at its first node, and SPAN is its length, or that of a step.
AGE, TIME, SPAN, RULE = range(4)
LANDED, KILLED = 4, 4 + MOST_GEARS  # by gear: the rates at which fully selected fish are landed, and killed in all
NODE_ROWS = KILLED + MOST_GEARS

ONE_STEP = -1  # in place of a rule
_ALL_DEAD = 700.0  # e-foldings

Groups = tuple[float, float]  # the smallest and the largest asymptote of the groups that share the nodes


@inlined
def _span_of_gears(gears: Draws, setting: Floats, groups: Groups, t: float, since_last: float) -> float:
    """Return the longest panel from age t that growth, M, maturity and every gear's shape allow."""
    s, (smallest, largest) = gears[0], groups
    c = length(s, t)
    stride = maturity_stride(s, c)
    for j in range(gears.size):
        position = setting[POSITION, j]
        nearest = min(max(position, c * smallest), c * largest)  # the length of the group that is closest to the gear
        stride = min(stride, gear_stride(gears[j], position, setting[WIDTH, j], nearest, 0.0)[0] / largest)
    return smooth_span(s, t, c, since_last, stride, math.inf, True)


@inlined
def _fishing_rates(
    gears: Draws, tables: Floats, setting: Floats, t: float, low: float, high: float, row: int
) -> tuple[float, float]:
    """The least and the most that the moved or the fixed gears kill of fish between two lengths."""
    least = most = 0.0
    for j in range(gears.size):
        s, position, width = gears[j], setting[POSITION, j], setting[WIDTH, j]
        rate = setting[row, j] * fates(s, tables[j], t + SLACK)[1]
        if rate > 0:
            at_low, at_high = selected_at(s, position, width, t, low), selected_at(s, position, width, t, high)
            passes_the_mode = s.selectivity != LOGISTIC and low < position < high
            least += rate * min(at_low, at_high)
            most += rate * (1.0 if passes_the_mode else max(at_low, at_high))
    return least, most


@inlined
def _next_jump(gears: Draws, grades: Floats, t: float) -> float:
    jump = next_jump(gears[0], 0.0, MATURE_BIOMASS, t, grades)
    for j in range(gears.size):
        jump = min(jump, next_jump(gears[j], 0.0, LANDED_VALUE, t, grades))
    return jump


@kernel
def _put_panel(gears: Draws, tables: Floats, t: float, span: float, rule: int, n: int, nodes: Floats) -> int:
    """Write the nodes of a panel that starts at age t from place n on, and return their new number."""
    count, is_steps = 1 if rule == ONE_STEP else EIGHT, rule != GAUSS
    if n + count > nodes.shape[1]:
        raise WorkArrayFull
    nodes[RULE, n] = rule
    for i in range(count):
        place, weight = (0.0, 1.0) if rule == ONE_STEP else (RULES[rule, i, 0], RULES[rule, i, 1])
        nodes[AGE, n + i] = t + span * (place + 0.5 if is_steps else place)
        nodes[TIME, n + i], nodes[SPAN, n + i] = weight if is_steps else weight * span, span
    for j in range(gears.size):
        landed, killed = fates(gears[j], tables[j], t + 0.5 * span)
        if rule == ONE_STEP and gears[j].spread > 0:  # the fish pass an edge at different ages
            _, landed, killed = step_fates(gears[j], tables[j], 0.0, t, t + span)
        for i in range(count):
            nodes[LANDED + j, n + i], nodes[KILLED + j, n + i] = landed, killed
    return n + count


@inlined
def _next_steps(s: Draw, t: float, stop: float) -> tuple[int, float, float]:
    """The rule of the largest block of steps from t to ``stop``, or else one step; a step's length, and their end."""
    rule = ONE_STEP
    while rule + 1 < SIZES.size and SIZES[rule + 1] * s.step <= stop - t:
        rule += 1
    done = round((t - s.tr) / s.step) + (1 if rule == ONE_STEP else SIZES[rule])
    return rule, min(s.step, s.tmax - t), s.tr + done * s.step


@kernel
def lay_panels(
    gears: Draws, tables: Floats, setting: Floats, grades: Floats, groups: Groups, F_top: float, nodes: Floats
) -> int:
    """Write the nodes, and return their number. They are accurate for a varying F up to ``F_top``."""
    s, (smallest, largest) = gears[0], groups
    last = last_event(s, 0.0, MATURE_BIOMASS)
    for j in range(gears.size):
        last = max(last, last_event(gears[j], setting[POSITION, j] / smallest, LANDED_WEIGHT))
    t, end, n = s.tr, min(s.tmax, last + lifespan(s)), ZERO
    by_moved = by_fixed = died = 0.0  # lower bounds on the e-foldings of fishing since the last jump, and of M
    while t + SLACK < end and died < _ALL_DEAD:
        span = min(_span_of_gears(gears, setting, groups, t, t - last), end - t)
        low, high = smallest * length(s, t), largest * length(s, t + span)
        least_moved, most_moved = _fishing_rates(gears, tables, setting, t, low, high, MOVED)
        least_fixed, most_fixed = _fishing_rates(gears, tables, setting, t, low, high, FIXED)
        pace = F_top * most_moved / max(DECAY, by_moved) + most_fixed / max(DECAY, by_fixed)
        jump = _next_jump(gears, grades, t)
        stop = min(t + max(min(span, 1 / (pace + 1e-300)), 4 * SLACK), jump, end)
        for j in range(gears.size):
            if gears[j].seasonal_fishing:
                stop = season_end(gears[j], tables[j], t, stop)
        rule, span, stop = _next_steps(s, t, stop) if s.family == TIME_STEPS else (GAUSS, stop - t, stop)
        n = _put_panel(gears, tables, t, span, rule, n, nodes)
        by_moved, by_fixed = by_moved + F_top * least_moved * (stop - t), by_fixed + least_fixed * (stop - t)
        if stop >= jump:
            by_moved = by_fixed = 0.0
        if s.M_exponent > 0:
            died += (stop - t) * mortality(s, length(s, stop))
        t = stop
    return n
