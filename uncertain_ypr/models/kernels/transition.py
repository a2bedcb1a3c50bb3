"""The years after a change: cohorts that recruit at every step, or once a year, followed by Baranov's equation.

Fish keep the survival that they had before the change. Each stage's sums are scaled to the model's own steady state,
so that the steps bring no bias at either end.
"""

import math

import numpy as np

from uncertain_ypr.biology.mean_selection import mean_knife_edge, mean_logistic
from uncertain_ypr.biology.mortality import natural_mortality
from uncertain_ypr.biology.recruitment import recruits
from uncertain_ypr.biology.selection import KNIFE_EDGE, LOGISTIC
from uncertain_ypr.support.arrays import Floats

from .codes import LANDED_WEIGHT, MATURE_BIOMASS
from .exponential import exp
from .fish import fill_lengths, fill_sizes, keep_mature, length, size
from .gauss_rules import TWO_POINTS
from .jit import FULL, kernel, merged, summing
from .layout import (
    AGE_F_BEFORE,
    AGE_M_BEFORE,
    AGE_MORTALITY,
    AGE_SELECTION,
    AGE_SPAWNING,
    AGE_TABLE,
    AGE_WEIGHT,
    Draw,
    Draws,
)
from .schedules import price, step_fates
from .selection import (
    WIDEST_STEP,
    fill_selection,
    gear_width,
)
from .spread import become, normal_rule

# Both ends of a path are scaled to the model's own steady states, so it needs few growth groups.
GROUPS, _FEW_GROUPS, _SMALL_SPREAD = 6, 4, 0.12
_Z, _SHARES = np.zeros((2, GROUPS + 1, GROUPS))  # by the number of groups
for _n in (1, _FEW_GROUPS, GROUPS):
    _Z[_n, :_n], _SHARES[_n, :_n] = normal_rule(_n)
# Rows of a schedule, by group and step of age: for each fish that starts the step. The last three are the sums.
YIELD, VALUE, SPAWNERS, SURVIVAL = range(4)
# Columns of a stage. The first three are its steady state per recruit, with spawners over unfished. Then
# come these two for each gear.
STAGE_F, STAGE_GEAR = 3, 4
# Columns of a draw's clock.
PER_YEAR, AGES, FIRST_AGE, PULSE, LAG, WINDOW, LEAD, UNFISHED, RECRUITS_TODAY = range(9)
# Rows of ``by_age``: a step's start and length in years; the lengths at its start, middle and end; weight, M over
# that at Linf and eggs; and then those of the group at hand.
AGE_ROWS = 12
_START, _SPAN, _BEFORE, _MIDDLE, _AFTER, _WEIGHT, _NATURAL, _EGGS, _SELECTED, _LANDED, _KILLED, _AT = range(AGE_ROWS)
_LEAST_GROWTH = 1e-6  # of Linf, in a step
_SETTLED = 2e-5
_GONE = 1e-8  # a year class is no longer followed once it could not weigh this much of the heaviest one today

# The groups' steps, their numbers alive, the spawners of each step, the three sums' scales, and ``by_age``.
PathRoom = tuple[Floats, Floats, Floats, Floats, Floats]


@kernel
def _groups(s: Draw) -> int:
    if s.spread == 0:
        return 1
    return _FEW_GROUPS if s.spread <= _SMALL_SPREAD and s.selectivity != KNIFE_EDGE else GROUPS


@kernel
def _lay_ages(s: Draw, clock: Floats, by_age: Floats) -> None:
    """Write the rows of ``by_age`` that are the same for every group and stage."""
    ages, dt, first, tr, tmax = int(clock[AGES]), 1 / clock[PER_YEAR], clock[FIRST_AGE], s.tr, s.tmax
    start, span, middle, after, eggs = by_age[_START], by_age[_SPAN], by_age[_MIDDLE], by_age[_AFTER], by_age[_EGGS]
    middle_age, last_age, tm, exponent = by_age[_AT], by_age[_SELECTED], s.tm, s.M_exponent  # two rows are free so far
    for j in range(ages):
        start[j], last_age[j] = max(first + j * dt, tr), min(first + (j + 1) * dt, tmax)
        span[j], middle_age[j] = max(last_age[j] - start[j], 1e-12), 0.5 * (start[j] + last_age[j])
    fill_lengths(s, middle_age, ages, middle)
    fill_lengths(s, last_age, ages, after)
    for j in range(ages):
        by_age[_BEFORE, j], by_age[_NATURAL, j] = after[j - 1] if j else length(s, tr), 1.0
    for j in range(ages if FULL and exponent > 0 else 0):
        by_age[_NATURAL, j] = min(natural_mortality(middle[j], 1.0, exponent), 1e260)
    fill_sizes(s, LANDED_WEIGHT, middle, ages, by_age[_WEIGHT])
    fill_sizes(s, MATURE_BIOMASS, middle, ages, eggs)
    if s.maturity_width > 0:
        keep_mature(s, middle_age, middle, ages, eggs)
    else:
        for j in range(ages):
            eggs[j] *= mean_knife_edge(tm, last_age[j] - span[j], last_age[j])


@kernel
def _fishing_by_age(s: Draw, table: Floats, gear: float, ages: int, by_age: Floats) -> None:
    """Write one group's mean selection in each step, and the rates at which selected fish are landed and killed."""
    width, before, after, selected = gear_width(s, gear), by_age[_BEFORE], by_age[_AFTER], by_age[_SELECTED]
    has_limits = s.keep_from > -math.inf or s.keep_to < math.inf or s.protect_from < math.inf
    if has_limits or s.selectivity == KNIFE_EDGE or (FULL and s.seasonal_fishing):
        for j in range(ages):
            fates = step_fates(s, table, gear, by_age[_START, j], by_age[_START, j] + by_age[_SPAN, j])
            selected[j], by_age[_LANDED, j], by_age[_KILLED, j] = fates
    else:
        for j in range(ages):
            selected[j] = by_age[_LANDED, j] = by_age[_KILLED, j] = 1.0
    if s.selectivity == LOGISTIC:
        for j in range(ages):
            high = before[j] + min(max(after[j] - before[j], _LEAST_GROWTH), WIDEST_STEP)
            selected[j] = mean_logistic(gear, width, before[j], high)[0]
    elif s.selectivity > LOGISTIC:
        at = by_age[_AT]
        for side, place in enumerate(TWO_POINTS):
            for j in range(ages):
                at[j] = before[j] + place * min(max(after[j] - before[j], _LEAST_GROWTH), WIDEST_STEP)
            fill_selection(s, gear, width, at, ages, at if side else selected)
        for j in range(ages):
            selected[j] = 0.5 * (selected[j] + at[j])


@kernel
def _cohort_steps(
    gears: Draws, tables: Floats, grades: Floats, clock: Floats, stage: Floats, g: float, by_age: Floats, out: Floats
) -> None:
    """Write the yield, value, spawners and survival in each step of age, for the growth group g in one stage."""
    s, ages, M_of_the_mean = gears[0], int(clock[AGES]), gears[0].M
    for j in range(ages):
        out[SURVIVAL, j] = out[YIELD, j] = out[VALUE, j] = 0.0  # the rates of killing and of landing, for now
    for i in range(gears.size):
        F, own_price = stage[STAGE_F + 2 * i], gears[i].price
        _fishing_by_age(gears[i], tables[i], become(gears[i], g, stage[STAGE_GEAR + 2 * i]), ages, by_age)
        for row, fate, rate in ((SURVIVAL, _KILLED, F), (YIELD, _LANDED, F), (VALUE, _LANDED, F * own_price)):
            for j in range(ages):
                out[row, j] += rate * by_age[_SELECTED, j] * by_age[fate, j]
    M, weight, eggs = s.M, size(s, LANDED_WEIGHT, g), size(s, MATURE_BIOMASS, g) / clock[UNFISHED]
    for j in range(ages):
        Z = M * by_age[_NATURAL, j] + out[SURVIVAL, j]
        out[SURVIVAL, j] = left = exp(-Z * by_age[_SPAN, j])
        out[SPAWNERS, j] = (1 - left) / Z  # the time that a fish lives in the step, for now
    for row in (YIELD, VALUE):
        for j in range(ages):
            out[row, j] *= out[SPAWNERS, j] * weight * by_age[_WEIGHT, j]
    for j in range(ages):
        out[SPAWNERS, j] *= eggs * by_age[_EGGS, j]
    for j in range(ages if grades[0] > 0 else 0):
        out[VALUE, j] *= price(s, grades, by_age[_BEFORE, j], by_age[_AFTER, j])
    for i in range(gears.size):
        gears[i].M, gears[i].g = M_of_the_mean, 1.0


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
def _schedule(gears: Draws, tables: Floats, grades: Floats, clock: Floats, stage: Floats, room: PathRoom) -> None:
    """Write every group's steps for one stage, and what brings their sums to the stage's steady state."""
    s, steps, scales = gears[0], room[0], room[3]
    groups = _groups(s)
    landed = value = spawners = 0.0
    for k in range(groups):
        if FULL and s.family == AGE_TABLE:
            _table_steps(s, tables[0], clock, stage, steps[k])
        else:
            _cohort_steps(gears, tables, grades, clock, stage, 1 + s.spread * _Z[groups, k], room[4], steps[k])
        alive = _SHARES[groups, k]
        for j in range(int(clock[AGES])):
            landed, value = landed + alive * steps[k, YIELD, j], value + alive * steps[k, VALUE, j]
            spawners, alive = spawners + alive * steps[k, SPAWNERS, j], alive * steps[k, SURVIVAL, j]
            if alive < 1e-200:  # smaller numbers are slow to multiply
                break
    for row, total in enumerate((landed, value, spawners)):
        ratio = stage[row] / total if total > 0 else 1.0
        # Where next to no spawners are left, the ratio says nothing about those that are still alive.
        scales[row] = ratio if row != SPAWNERS or 0.8 < ratio < 1.25 else 1.0


@summing
def _advance(alive: Floats, steps: Floats, ages: int, is_graded: bool) -> tuple[float, float, float]:
    landed = value = spawners = 0.0
    for j in range(ages if is_graded else 0):
        value += alive[j] * steps[VALUE, j]
    for j in range(ages):
        landed += alive[j] * steps[YIELD, j]
        spawners += alive[j] * steps[SPAWNERS, j]
        alive[j] *= steps[SURVIVAL, j]
    return landed, value if is_graded else landed, spawners


@kernel
def _still_there(alive: Floats, youngest: int, ages: int, groups: int, gone: float) -> int:
    """The number of ages up to the oldest that any group still has fish of."""
    while ages > 1:
        for k in range(groups):
            if not alive[k, youngest + ages - 1] < gone:
                return ages
        ages -= 1
    return ages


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


@merged
def follow(
    today: Draws, changed: Draws, tables: tuple[Floats, Floats, Floats], clock: Floats, stages: Floats,
    room: PathRoom, out: Floats,
) -> None:  # fmt: skip
    """Write each year's yield, value and final spawners. Stage 0 is today's, and stage y that of year y."""
    (table_today, table, grades), (steps, alive, history, scales, by_age) = tables, room
    s, is_priced = changed[0], grades[0] > 0 or changed.size > 1
    m, ages, pulse, years = int(clock[PER_YEAR]), int(clock[AGES]), int(clock[PULSE]), out.shape[1]
    groups, first, window = _groups(s), (years + 1) * m, int(clock[WINDOW])
    is_table, gone = FULL and s.family == AGE_TABLE, 0.0
    if not is_table:
        _lay_ages(s, clock, by_age)
    _schedule(today, table_today, grades, clock, stages[0], room)
    for k in range(groups):
        number = clock[RECRUITS_TODAY] * _SHARES[groups, k] / (m if pulse < 0 else 1)
        for j in range(ages):
            alive[k, first + j] = number if pulse < 0 or (j + pulse) % m == 0 else 0.0
            gone = 0.0 if is_table else max(gone, _GONE * number * by_age[_WEIGHT, j])
            number = number * steps[k, SURVIVAL, j] if number > 1e-200 else 0.0
    followed = ages
    spawners_today, calm = clock[RECRUITS_TODAY] * stages[0, SPAWNERS], 0
    is_constant = s.steepness == 1 and not s.is_ricker
    for year in range(years + 1):
        if year + 1 < stages.shape[0]:
            _schedule(changed, table, grades, clock, stages[year + 1], room)
        landed = value = 0.0
        for i in range(year * m, (year + 1) * m):
            arrivals = 1.0
            if not is_constant:
                arrivals = recruits(_mean(history, i - clock[LAG], window, i, spawners_today), s.steepness, s.is_ricker)
            if i == 0 and pulse < 0:  # half of the first step's recruits stand for the time before the change
                arrivals = 0.5 * (arrivals + clock[RECRUITS_TODAY])
            arrivals *= 1 / m if pulse < 0 else 1.0 if i % m == pulse else 0.0
            history[i] = 0.0
            for k in range(groups):
                alive[k, first - i] = arrivals * _SHARES[groups, k]
            followed = _still_there(alive, first - i, min(followed + 1, ages), groups, gone)
            for k in range(groups):
                sums = _advance(alive[k, first - i :], steps[k], followed, is_priced)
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
