"""A cohort in steps of constant mortality and weight: Baranov's catch equation."""

import math

from ...arrays import Floats
from ...codes import LANDED_NUMBER, MATURE_BIOMASS
from .exponential import exp
from .growth import length, mortality
from .jit import inlined, kernel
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
    NATURAL,
    WEIGHT,
    Draw,
    WorkArrayFull,
)
from .schedules import LIFETIMES, fates, last_event, season, worth
from .selection import KNIFE_EDGE, gear_width, selection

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
    end = min(s.tmax, last_event(s, gear, what) + LIFETIMES / s.M + s.step)
    return math.ceil((end - s.tr) / s.step - 1e-9) if end < math.inf else 0


@inlined
def mid_step(s: Draw, table: Floats, gear: float, i: int) -> tuple[float, float, float, float, float, float]:
    """Step i's middle age and duration, and its length, selection and two fates. The last ends at tmax."""
    span = min(s.step, s.tmax - s.tr - i * s.step)
    t = s.tr + i * s.step + 0.5 * span
    c = length(s, t)
    landed, killed = fates(s, table, t)
    selected = selection(s, gear, gear_width(s, gear), t, c)
    if s.spread > 0:  # the fish pass an edge at different ages, so it acts on its share of the step
        start, stop = t - 0.5 * span, t + 0.5 * span
        if s.selectivity == KNIFE_EDGE:
            start = min(max(start, gear), stop)
            selected = (stop - start) / span
        first, last = max(start, s.keep_from), min(stop, s.keep_to)
        kept = max(last - first, 0.0) - max(min(last, s.protect_to) - max(first, s.protect_from), 0.0)
        effort = season(s, table, t)
        landed = effort * kept / (stop - start) if stop > start else 0.0
        killed = landed + (effort - landed) * s.release_mortality
    return t, span, c, selected, landed, killed


@kernel
def build_time_steps(s: Draw, table: Floats, gear: float, what: int, work: Floats) -> int:
    n, exposure, died = 0, 0.0, 0.0
    for i in range(count_steps(s, gear, what)):
        t, span, c, selected, landed, killed = mid_step(s, table, gear, i)
        value = worth(s, what, t, c, selected, landed)
        M = mortality(s, c)
        if value > 0:
            _put(work, n, value * math.exp(-died), exposure, M, killed * selected, span)
            n += 1
        exposure += killed * selected * span
        died = died + M * span if s.M_exponent > 0 else s.M * (i + 1) * s.step
    return n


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
def sum_steps(work: Floats, n: int, F: float) -> tuple[float, float]:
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
