"""The years after a change: cohorts that recruit at every step, or once a year, followed by Baranov's equation.

Fish keep the survival that they had before the change. Each stage's sums are scaled to the model's own steady state,
so that the steps bring no bias at either end.
"""

import math

from uncertain_ypr.support.arrays import Floats

from .catch_at_length import mean_selection
from .exponential import exp
from .growth import length, mortality, weight
from .jit import FULL, kernel, summing
from .layout import AGE_F_BEFORE, AGE_M_BEFORE, AGE_MORTALITY, AGE_SELECTION, AGE_SPAWNING, AGE_TABLE, AGE_WEIGHT, Draw
from .recruitment import recruits
from .schedules import maturity, price, step_fates
from .selection import gear_width
from .spread import become, normal_rule

GROUPS = 6
_Z, _SHARES = normal_rule(GROUPS)
# Rows of a schedule, by group and step of age: for each fish that starts the step. The last three are the sums.
YIELD, VALUE, SPAWNERS, SURVIVAL = range(4)
# Columns of a stage. The first three are its steady state per recruit, with spawners over unfished.
STAGE_F, STAGE_GEAR = 3, 4
# Columns of a draw's clock.
PER_YEAR, AGES, FIRST_AGE, PULSE, LAG, WINDOW, LEAD, UNFISHED, RECRUITS_TODAY = range(9)
_SETTLED = 2e-5


@kernel
def _cohort_steps(s: Draw, table: Floats, grades: Floats, clock: Floats, stage: Floats, g: float, out: Floats) -> None:
    M, F, dt = s.M, stage[STAGE_F], 1 / clock[PER_YEAR]
    gear = become(s, g, stage[STAGE_GEAR])
    width, size, before = gear_width(s, gear), math.pow(g, s.b), length(s, s.tr)
    for j in range(int(clock[AGES])):
        start, stop = max(clock[FIRST_AGE] + j * dt, s.tr), min(clock[FIRST_AGE] + (j + 1) * dt, s.tmax)
        span, t = max(stop - start, 1e-12), 0.5 * (start + stop)
        c, after = length(s, t), length(s, stop)
        selected, landed, killed = step_fates(s, table, gear, start, start + span)
        if width > 0:
            selected = mean_selection(s, gear, width, before, max(after, before + 1e-6))[0]
        Z = mortality(s, c) + F * selected * killed
        left = exp(-Z * span)
        biomass = size * weight(c, s.b) * (1 - left) / Z
        mature = maturity(s, t, c) if s.maturity_width > 0 else min(max((stop - s.tm) / span, 0.0), 1.0)
        out[YIELD, j], out[SPAWNERS, j] = F * selected * landed * biomass, mature * biomass / clock[UNFISHED]
        out[VALUE, j], out[SURVIVAL, j] = out[YIELD, j] * price(s, grades, before, after), left
        before = after
    s.M, s.g = M, 1.0


@kernel
def _table_steps(s: Draw, table: Floats, clock: Floats, stage: Floats, out: Floats) -> None:
    for j in range(int(clock[AGES])):
        i = min(j, table.shape[1] - 1)
        M, F = s.M * table[AGE_MORTALITY, i], stage[STAGE_F] * table[AGE_SELECTION, i]
        out[SURVIVAL, j] = math.exp(-M - F)
        out[YIELD, j] = out[VALUE, j] = table[AGE_WEIGHT, i] * F / (M + F) * (1 - out[SURVIVAL, j])
        before = math.exp(-table[AGE_M_BEFORE, i] * M - table[AGE_F_BEFORE, i] * F)
        out[SPAWNERS, j] = table[AGE_SPAWNING, i] * before / clock[UNFISHED]


@kernel
def _schedule(
    s: Draw, table: Floats, grades: Floats, clock: Floats, stage: Floats, steps: Floats, scales: Floats
) -> None:
    """Write every group's steps for one stage, and what brings their sums to the stage's steady state."""
    groups = GROUPS if s.spread > 0 else 1
    for row in range(3):
        scales[row] = 0.0
    for k in range(groups):
        if FULL and s.family == AGE_TABLE:
            _table_steps(s, table, clock, stage, steps[k])
        else:
            _cohort_steps(s, table, grades, clock, stage, 1 + s.spread * _Z[k], steps[k])
        alive = _SHARES[k] if groups > 1 else 1.0
        for j in range(int(clock[AGES])):
            for row in range(3):
                scales[row] += alive * steps[k, row, j]
            alive *= steps[k, SURVIVAL, j]
    for row in range(3):
        ratio = stage[row] / scales[row] if scales[row] > 0 else 1.0
        # Where next to no spawners are left, the ratio says nothing about those that are still alive.
        scales[row] = ratio if row != SPAWNERS or 0.8 < ratio < 1.25 else 1.0


@summing
def _advance(alive: Floats, steps: Floats, ages: int) -> tuple[float, float, float]:
    landed = value = spawners = 0.0
    for j in range(ages):
        landed += alive[j] * steps[YIELD, j]
        value += alive[j] * steps[VALUE, j]
        spawners += alive[j] * steps[SPAWNERS, j]
        alive[j] *= steps[SURVIVAL, j]
    return landed, value, spawners


@kernel
def _mean(history: Floats, end: float, width: int, known: int, today: float) -> float:
    """Of the steps' spawners, over a width of steps up to ``end``. Before the change they are today's."""
    end = min(end, known)
    last, total = math.floor(end), 0.0
    for i in range(last - width, last + 1):
        share = end - last if i == last else 1 - (end - last) if i == last - width else 1.0
        if share > 0:
            total += share * (history[i] if i >= 0 else today)
    return total / width


@kernel
def follow(
    today: Draw, s: Draw, tables: tuple[Floats, Floats, Floats], clock: Floats, stages: Floats,
    room: tuple[Floats, Floats, Floats, Floats], out: Floats,
) -> None:  # fmt: skip
    """Write each year's yield, value and final spawners. Stage 0 is today's, and stage y that of year y."""
    (table_today, table, grades), (steps, alive, history, scales) = tables, room
    m, ages, pulse, years = int(clock[PER_YEAR]), int(clock[AGES]), int(clock[PULSE]), out.shape[1]
    groups, first, window = GROUPS if s.spread > 0 else 1, (years + 1) * m, int(clock[WINDOW])
    _schedule(today, table_today, grades, clock, stages[0], steps, scales)
    for k in range(groups):
        number = clock[RECRUITS_TODAY] * (_SHARES[k] if groups > 1 else 1.0) / (m if pulse < 0 else 1)
        for j in range(ages):
            alive[k, first + j] = number if pulse < 0 or (j + pulse) % m == 0 else 0.0
            number *= steps[k, SURVIVAL, j]
    spawners_today, calm = clock[RECRUITS_TODAY] * stages[0, SPAWNERS], 0
    is_constant = s.steepness == 1 and not s.is_ricker
    for year in range(years + 1):
        if year + 1 < stages.shape[0]:
            _schedule(s, table, grades, clock, stages[year + 1], steps, scales)
        landed = value = 0.0
        for i in range(year * m, (year + 1) * m):
            arrivals = 1.0 if is_constant else recruits(s, _mean(history, i - clock[LAG], window, i, spawners_today))
            if i == 0 and pulse < 0:  # half of the first step's recruits stand for the time before the change
                arrivals = 0.5 * (arrivals + clock[RECRUITS_TODAY])
            arrivals *= 1 / m if pulse < 0 else 1.0 if i % m == pulse else 0.0
            history[i] = 0.0
            for k in range(groups):
                alive[k, first - i] = arrivals * (_SHARES[k] if groups > 1 else 1.0)
                sums = _advance(alive[k, first - i :], steps[k], ages)
                landed, value = landed + sums[YIELD], value + sums[VALUE]
                history[i] += m * sums[SPAWNERS] * scales[SPAWNERS]
        if year < years:
            out[YIELD, year], out[VALUE, year] = landed * scales[YIELD], value * scales[VALUE]
        if year > 0:
            out[SPAWNERS, year - 1] = _mean(history, year * m + clock[LEAD], window, (year + 1) * m, spawners_today)
        if 1 < year < years and year >= stages.shape[0]:
            moved = abs(out[SPAWNERS, year - 1] / out[SPAWNERS, year - 2] - 1) + abs(
                out[YIELD, year] / out[YIELD, year - 1] - 1
            )
            calm = calm + 1 if moved < _SETTLED else 0
            # Young fish show in neither sum, so the stock has settled only when a year class has had time to.
            if calm > (1 if is_constant else 1 + ages // (3 * m)):
                for later in range(year, years):
                    for row in range(3):
                        out[row, later] = out[row, year - 1]
                return
