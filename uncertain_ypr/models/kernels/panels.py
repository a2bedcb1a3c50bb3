"""Cut a cohort's life into panels over which its integrals are smooth.

Panels end at every jump or kink, and are short wherever an ogive or a decay is steep.
"""

import math

from uncertain_ypr.biology.selection import KNIFE_EDGE, LOGISTIC
from uncertain_ypr.support.arrays import Floats

from .codes import LANDED_LENGTH, LANDED_VALUE, MATURE_BIOMASS
from .eights import eight, put
from .fish import age, growth_bound, length, mortality
from .gauss_rules import NODES, WEIGHTS
from .jit import FULL, ZERO, inlined, kernel
from .layout import GRADES, Draw, WorkArrayFull
from .schedules import fates, last_event, lifespan, season
from .selection import (
    LOGISTIC_REACH,
    gear_stride,
    gear_width,
    logistic_stride,
    selected_at,
)

# Rows of the work array while nodes are laid. ORDER, LANDED and KILLED are set at each panel's first node only.
AGE, TIME_SHARE, LENGTH, SELECTED, ORDER, LANDED, KILLED, RATE = range(2, 10)

DECAY = 8.0  # e-foldings that eight nodes integrate to about 1e-9
COARSER = 1.7  # growth groups are held to 1e-4, so their panels can be longer
SLACK = 1e-11  # years; an edge this close has been passed


@inlined
def maturity_stride(s: Draw, c: float) -> float:
    """Return the gain in length, from length c, that the maturity ogive allows in one panel."""
    return s.maturity_width * logistic_stride((c - s.c_mature) / s.maturity_width) if s.maturity_width > 0 else math.inf


@inlined
def smooth_span(
    s: Draw, t: float, c: float, since_last: float, stride: float, fishing_span: float, is_shared: bool
) -> float:
    """Return the longest panel [year], from age t and length c, over which growth and mortality are smooth enough.

    The fish may gain ``stride`` in length. Fishing alone would allow ``fishing_span`` years. ``since_last`` is the time
    since the last event, and ``is_shared`` says whether several gears or growth groups share the panel.
    """
    grown, growth_rate = max(t - s.t_zero, 0.0), growth_bound(s, c)
    pace = 1 / max(DECAY / s.M, since_last) + 1 / max(DECAY / (s.b + 1) / s.K, 1.5 * grown) + 1 / fishing_span
    if FULL and s.M_exponent > 0:  # M is steep while the fish are small
        pace += (mortality(s, c) - s.M) / DECAY + 0.5 / max(grown, SLACK)
    span: float = 1 / pace
    if growth_rate > 0:
        span = min(span, stride / growth_rate)
    if FULL and s.amplitude / (2 * math.pi) * growth_rate > 1e-9:
        span = min(span, 0.3)
    if s.b != math.floor(s.b) and t + SLACK >= s.t_zero:  # weight is not smooth where length leaves zero
        span = min(span, max(3 * grown, span * (0.1 if is_shared else math.pow(1e-4, 1 / (s.b + 1)))))
    return span * COARSER if FULL and s.spread > 0 else span


@inlined
def panel_limit(
    s: Draw,
    gear: float,
    what: int,
    t: float,
    c: float,
    selected: float,
    since_last: float,
    allowance: float,
    killed: float,
) -> float:
    """The longest panel from age t over which the integrand is smooth enough.

    ``c`` and ``selected`` are the length and selection at t, and ``allowance`` is the exposure that the panel may add.
    """
    stride, steepness = gear_stride(s, gear, gear_width(s, gear), c, selected)
    if what == MATURE_BIOMASS:
        stride = min(stride, maturity_stride(s, c))

    # Exposure gathers no faster than at full selection, nor than if selection kept rising as it does now.
    fishing = math.inf
    if killed * selected > 0:
        fishing = allowance / (killed * selected)
        rise = steepness * growth_bound(s, c)
        if rise * fishing > 1e-3:
            fishing = max(math.log1p(min(rise * fishing, 1e300)) / rise, allowance / killed)
    return smooth_span(s, t, c, since_last, stride, fishing, False)


@inlined
def next_jump(s: Draw, gear: float, what: int, t: float, grades: Floats) -> float:
    """The next age at which growth, the gear, maturity, retention or a price starts or stops."""
    knife = gear if s.selectivity == KNIFE_EDGE else math.inf
    mature = s.tm if what == MATURE_BIOMASS and s.maturity_width == 0 else math.inf
    jump = math.inf
    for edge in (s.t_zero, knife, mature, s.keep_from, s.keep_to, s.protect_from, s.protect_to):
        if t + SLACK < edge < jump:
            jump = edge
    for i in range(int(grades[0]) if what == LANDED_VALUE else 0):
        edge = age(s, grades[1 + 2 * i] / (s.Linf * s.g))
        jump = edge if t + SLACK < edge < jump else jump
    return jump


@inlined
def season_end(s: Draw, table: Floats, t: float, stop: float) -> float:
    """The age at which the multiplier of F next changes, if that is before ``stop``."""
    parts, effort = table.shape[1], season(s, table, t + SLACK)
    while t < stop:
        t = min((math.floor((t + SLACK + s.birth) * parts) + 1) / parts - s.birth, math.floor(t + SLACK) + 1)
        if season(s, table, t + SLACK) != effort:
            break
    return min(t, stop)


@inlined
def _first_age(s: Draw, gear: float, what: int) -> float:
    """The age before which nothing happens but natural mortality."""
    first: float = s.tr
    if what == MATURE_BIOMASS or (FULL and s.M_exponent > 0):
        return first
    if s.selectivity == KNIFE_EDGE:
        return max(first, gear)
    if s.selectivity == LOGISTIC:
        unselected = min(gear, 1.0) - (18.0 if FULL and s.spread > 0 else LOGISTIC_REACH) * gear_width(s, gear)
        if unselected > 0:
            return max(first, age(s, unselected))
    return first


@inlined
def put_panel(work: Floats, first: int, t: float, span: float, order: int) -> None:
    """Write the ages and shares of time of a panel of 4 or 8 nodes. The next panel overwrites what one of 4 leaves."""
    put(work[AGE], first, t + span * eight(NODES, order - 4))
    put(work[TIME_SHARE], first, span * eight(WEIGHTS, order - 4))


@kernel
def lay_nodes(s: Draw, table: Floats, gear: float, what: int, F_top: float, work: Floats) -> int:
    """Write each node's age and share of time, and return their number."""
    last, width = last_event(s, gear, what), gear_width(s, gear)
    end = min(s.tmax, last + lifespan(s))
    if what <= LANDED_LENGTH:
        end = min(end, s.keep_to)
    t, n = _first_age(s, gear, what), ZERO
    least_allowance = DECAY / max(F_top, 1e-300)
    exposure = effort = selected = 0.0  # a lower bound on exposure since the last jump, and the last panel's part
    died = 0.0
    while t + SLACK < end:
        if died > 700:  # of M alone, while they were small
            break
        if n + 8 > work.shape[1]:
            raise WorkArrayFull
        c = length(s, t)
        before, selected = selected, selected_at(s, gear, width, t + SLACK, c)
        exposure += effort * min(before, selected)
        landed, killed = fates(s, table, t + SLACK)
        limit = panel_limit(s, gear, what, t, c, selected, t - last, max(least_allowance, exposure), killed)
        jump = next_jump(s, gear, what, t, work[GRADES])
        stop = min(t + max(limit, 4 * SLACK), jump, end)
        if FULL and s.seasonal_fishing:
            stop = season_end(s, table, t, stop)
        h = stop - t
        effort = h * killed
        if FULL and s.M_exponent > 0:
            died += h * mortality(s, length(s, stop))
        if killed > 0 or what > LANDED_LENGTH or (FULL and s.M_exponent > 0):
            order = 4 if h < (0.25 if FULL and s.spread > 0 else 0.1) * limit else 8
            work[ORDER, n], work[LANDED, n], work[KILLED, n] = order, landed, effort
            put_panel(work, n, t, h, order)
            n += order
        if stop == jump:
            exposure = effort = 0.0
        t = stop
    return n
