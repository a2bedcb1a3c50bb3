"""A cohort in steps of constant mortality and weight: Baranov's catch equation."""

import math

from uncertain_ypr.biology.selection import KNIFE_EDGE
from uncertain_ypr.support.arrays import Floats

from .codes import LANDED_NUMBER, LANDED_VALUE, MATURE_BIOMASS
from .eights import EIGHT
from .exponential import exp
from .fish import length, mortality
from .gauss_rules import RULES, SIZES
from .jit import ZERO, inlined, kernel, summing
from .layout import (
    AGE_F_BEFORE,
    AGE_M_BEFORE,
    AGE_MORTALITY,
    AGE_SELECTION,
    AGE_SPAWNING,
    AGE_WEIGHT,
    DURATION,
    EXPOSURE,
    FISHING,
    GRADES,
    NATURAL,
    WEIGHT,
    Draw,
    WorkArrayFull,
)
from .panels import DECAY, next_jump, panel_limit, season_end
from .schedules import fates, last_event, lifespan, price, step_fates, worth
from .selection import (
    gear_width,
    selected_at,
)

# In place of a duration: the fish are counted once, or once a year for ever.
_ONCE, _YEARLY = 0.0, -1.0


@inlined
def _put(work: Floats, i: int, weight: float, exposure: float, M: float, killed: float, span: float) -> None:
    if i >= work.shape[1]:
        raise WorkArrayFull
    work[WEIGHT, i] = weight
    work[EXPOSURE, i] = exposure
    work[NATURAL, i] = M
    work[FISHING, i] = killed
    work[DURATION, i] = span


@kernel
def count_steps(s: Draw, gear: float, what: int) -> int:
    end = min(s.tmax, last_event(s, gear, what) + lifespan(s) + s.step)
    return math.ceil((end - s.tr) / s.step - 1e-9) if end < math.inf else 0


@inlined
def mid_step(s: Draw, table: Floats, gear: float, i: int) -> tuple[float, float, float, float, float, float]:
    """Step i's middle age and duration, and its length, selection and two fates. The last ends at tmax."""
    span = min(s.step, s.tmax - s.tr - i * s.step)
    t = s.tr + i * s.step + 0.5 * span
    c = length(s, t)
    landed, killed = fates(s, table, t)
    selected = selected_at(s, gear, gear_width(s, gear), t, c)
    if s.spread > 0:  # the fish pass an edge at different ages, so it acts on its share of the step
        share, landed, killed = step_fates(s, table, gear, t - 0.5 * span, t + 0.5 * span)
        selected = share if s.selectivity == KNIFE_EDGE else selected
    return t, span, c, selected, landed, killed


@kernel
def _block(s: Draw, table: Floats, gear: float, what: int, i: int, allowance: float, work: Floats) -> tuple[int, int]:
    """The rule of the largest block from step i over which all is smooth, or -1, and the steps before asking again."""
    start = s.tr + i * s.step
    t, c = start + 1e-9, length(s, start)
    selected, killed = selected_at(s, gear, gear_width(s, gear), t, c), fates(s, table, t)[1]
    limit = panel_limit(s, gear, what, start, c, selected, start - last_event(s, gear, what), allowance, killed)
    stop = min(start + limit, next_jump(s, gear, what, start, work[GRADES]), s.tmax)
    steps = ((season_end(s, table, start, stop) if s.seasonal_fishing else stop) - start) / s.step
    rule = -1
    while rule + 1 < SIZES.size and SIZES[rule + 1] <= steps:
        rule += 1
    return rule, SIZES[rule] if rule >= 0 else int(steps) + 1


@kernel
def _put_block(
    s: Draw, table: Floats, gear: float, what: int, i: int, rule: int, before: tuple[float, float], n: int, work: Floats
) -> tuple[float, float]:
    """Write a block's terms from place n. Takes and returns the exposure and the natural mortality so far."""
    nodes, start, width = RULES[rule], s.tr + (i + 0.5) * s.step, gear_width(s, gear)
    (landed, killed), exposure, died = fates(s, table, start), before[0], before[1]
    for k in range(EIGHT):
        t = start + nodes[k, 0] * s.step
        c = length(s, t)
        selected = selected_at(s, gear, width, t, c)
        value = worth(s, what, t, c, selected, landed) * (price(s, work[GRADES], c, c) if what == LANDED_VALUE else 1.0)
        _put(work, n + k, nodes[k, 1] * value, 0.0, mortality(s, c), killed * selected, s.step)
    for k in range(EIGHT):
        fished = natural = 0.0
        for j in range(EIGHT):
            fished += nodes[k, 2 + j] * work[FISHING, n + j]
            natural += nodes[k, 2 + j] * work[NATURAL, n + j]
        work[EXPOSURE, n + k] = before[0] + max(fished, 0.0) * s.step
        work[WEIGHT, n + k] *= exp(-before[1] - natural * s.step)
        exposure += nodes[k, 1] * work[FISHING, n + k] * s.step
        died += nodes[k, 1] * work[NATURAL, n + k] * s.step
    return exposure, died


@kernel
def build_time_steps(s: Draw, table: Floats, gear: float, what: int, F_top: float, work: Floats) -> int:
    steps, i, n, exposure, died = count_steps(s, gear, what), ZERO, ZERO, 0.0, 0.0
    since, jump = 0.0, -math.inf  # the exposure at the last jump, and the age of the next
    while i < steps:
        if s.tr + i * s.step >= jump:
            since, jump = exposure, next_jump(s, gear, what, s.tr + i * s.step, work[GRADES])
        rule, size = _block(s, table, gear, what, i, max(DECAY / max(F_top, 1e-300), exposure - since), work)
        if rule >= 0:
            exposure, died = _put_block(s, table, gear, what, i, rule, (exposure, died), n, work)
            n += EIGHT
        for step in range(i, min(i + size, steps) if rule < 0 else i):
            t, span, c, selected, landed, killed = mid_step(s, table, gear, step)
            value, M = worth(s, what, t, c, selected, landed), mortality(s, c)
            if value > 0:
                value *= price(s, work[GRADES], c, c) if what == LANDED_VALUE else 1.0
                _put(work, n, value * math.exp(-died), exposure, M, killed * selected, span)
                n += 1
            exposure, died = exposure + killed * selected * span, died + M * span
        i += size
    return n


@summing
def sum_steps(work: Floats, n: int, F: float) -> tuple[float, float]:
    total = slope = 0.0
    for i in range(n):
        span, killed = work[DURATION, i], work[FISHING, i]
        x = (work[NATURAL, i] + F * killed) * span
        left, inverse = exp(-x), 1 / x
        # The share of the step that a fish lives, and its slope in x. The series avoid cancelling.
        lived = (
            1 - x * (1 / 2 - x * (1 / 6 - x * (1 / 24 - x * (1 / 120 - x / 720)))) if x < 0.01 else (1 - left) * inverse
        )
        change = x * (1 / 3 - x * (1 / 8 - x * (1 / 30 - x / 144))) - 0.5 if x < 0.01 else (left - lived) * inverse
        term = work[WEIGHT, i] * exp(-F * work[EXPOSURE, i]) * span
        total += term * lived
        slope += term * (killed * span * change - work[EXPOSURE, i] * lived)
    return total, slope


@kernel
def build_age_table(s: Draw, table: Floats, what: int, work: Floats) -> int:
    """A step for each row, whose rates are per step. The draw's M multiplies the table's."""
    ages = table.shape[1]
    natural = exposure = 0.0
    for i in range(ages):
        M, selected = s.M * table[AGE_MORTALITY, i], table[AGE_SELECTION, i]
        open_ended = s.plus_group and i == ages - 1
        if what == MATURE_BIOMASS:
            spawners = table[AGE_SPAWNING, i] * math.exp(-natural - table[AGE_M_BEFORE, i] * M)
            before = exposure + table[AGE_F_BEFORE, i] * selected
            _put(work, i, spawners, before, M, selected, _YEARLY if open_ended else _ONCE)
        else:
            value = selected if what == LANDED_NUMBER else selected * table[AGE_WEIGHT, i]
            _put(work, i, value * math.exp(-natural), exposure, M, selected, math.inf if open_ended else 1.0)
        natural += M
        exposure += selected
    return ages


@kernel
def _fish_years(Z: float, span: float) -> tuple[float, float]:
    """The time that one fish is expected to live within a step, and its slope in Z."""
    if span == _ONCE:
        return 1.0, 0.0
    if span == _YEARLY:
        years = -1 / math.expm1(-Z)
        return years, years * (1 - years)
    inverse = 1 / Z
    if span == math.inf:
        return inverse, -inverse * inverse
    died = -math.expm1(-Z * span)
    return died * inverse, (span * (1 - died) - died * inverse) * inverse


@kernel
def sum_ages(work: Floats, n: int, F: float) -> tuple[float, float]:
    total = slope = years = change = 0.0
    Z = span = math.nan
    for i in range(n):
        killed = work[FISHING, i]
        if work[NATURAL, i] + F * killed != Z or work[DURATION, i] != span:
            Z, span = work[NATURAL, i] + F * killed, work[DURATION, i]
            years, change = _fish_years(Z, span)
        term = work[WEIGHT, i] * exp(-F * work[EXPOSURE, i])
        total += term * years
        slope += term * (killed * change - work[EXPOSURE, i] * years)
    return total, slope
