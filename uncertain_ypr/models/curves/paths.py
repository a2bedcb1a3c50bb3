"""Each draw's yield, value and spawners in the years after a change."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from uncertain_ypr.biology.mortality import natural_mortality
from uncertain_ypr.models.kernels import loops
from uncertain_ypr.models.kernels.jit import compiled
from uncertain_ypr.models.kernels.transition import AGE_ROWS, GROUPS, STAGE_F
from uncertain_ypr.models.parameters.recruitment import LEAST_TODAY, steady_recruitment
from uncertain_ypr.support.arrays import Floats

from .compiled import CompiledCurves

_LIFETIMES = 8  # after its biomass has peaked, a cohort is followed until M alone leaves exp(-8) of it
_MOST_AGES = 6000
_MOST_DEATHS, _MOST_GROWTH = 0.5, 0.06  # Z and K times the length of a step
_FEWEST_PER_YEAR, _MOST_PER_YEAR = 2, 200
_MONTHS = 12


class Clock(NamedTuple):
    """In steps, but for ``first_age``. ``pulse`` is the step in which the year's recruits come, or -1 for all.

    Recruits come from the mean of the spawners over a ``window`` that ends ``lag`` before. A year's spawners are
    the mean over a window that ends ``lead`` after it.
    """

    per_year: Any
    ages: Any
    first_age: Any
    pulse: Any
    lag: Any
    window: Any
    lead: Any


ClockOf = Callable[[CompiledCurves, Floats], Clock]  # a model's steps, given the highest F


def cohort_clock(curves: CompiledCurves, F: Floats) -> Clock:
    """Steps in which most fish survive, and little growth happens."""
    draws, setup = curves.draws, curves.stock.setup
    tr, birth = draws["tr"], draws["birth"]
    lowest_M = natural_mortality(1 + 3 * draws["spread"], draws["M_at_Linf"], draws["M_exponent"])  # of the largest
    life = np.minimum(draws["tmax"], np.maximum(draws["t_peak"], tr) + _LIFETIMES / lowest_M) - tr
    needed = np.maximum((draws["M"] + F) / _MOST_DEATHS, draws["K"] / _MOST_GROWTH)
    per_year = np.clip(needed, _FEWEST_PER_YEAR, _MOST_PER_YEAR)
    per_year = np.maximum(np.ceil(np.minimum(per_year, _MOST_AGES / life)), 1)
    if setup.has_seasons or setup.seasonal_growth:
        per_year = _MONTHS * np.ceil(per_year / _MONTHS)  # so that every month's edge is a step's
    if not (setup.has_seasons or setup.seasonal_growth) or setup.study.model.births_by_month:
        lag = np.maximum(tr, 0) * per_year
        return Clock(per_year, ages=np.ceil(life * per_year), first_age=tr, pulse=-1, lag=lag - 0.5, window=1, lead=0.5)
    step = np.floor((tr + birth) * per_year + 1e-9)
    return Clock(
        per_year,
        ages=np.ceil(life * per_year) + 1,
        first_age=step / per_year - birth,
        pulse=step % per_year,
        lag=np.maximum(tr, 0) * per_year,
        window=per_year,
        lead=per_year / 2,
    )


def _stage(curves: CompiledCurves, F: Floats, gear: Floats, has_spr: bool) -> Floats:
    """For each draw, the steady yield, value and SPR at an F and a gear, and then those two of each gear."""
    ypr = curves.ypr(F[:, None], gear)[:, 0] / curves.scale
    is_graded = curves.stock.setup.prices_differ
    value = curves.ypr(F[:, None], gear, curves.priced)[:, 0] / curves.scale if is_graded else ypr
    spr = curves.spr(F[:, None], gear)[:, 0] if has_spr else 1 + 0 * F
    return np.column_stack([ypr, value, spr, np.stack(curves.fishing(F, gear), axis=-1).reshape(F.size, -1)])


class Start(NamedTuple):
    """Today's steady state, from which every change sets out."""

    curves: CompiledCurves
    stage: Floats
    unfished: Floats
    has_spr: bool

    @classmethod
    def of(cls, today: CompiledCurves, has_spr: bool) -> "Start":
        stock, gear = today.stock, today.stock.current_gear
        unfished = today.unfished(gear) if has_spr else np.ones(1)
        return cls(today, _stage(today, stock.p["F"], gear, has_spr), unfished, has_spr)


def stay(start: Start, years: int) -> tuple[Floats, Floats, Floats]:
    """The same as following no change, for constant recruitment."""
    flat, scale = np.repeat(start.stage[:, :3, None], years, axis=2), start.curves.scale[:, None]
    return flat[:, 0] * scale, flat[:, 1] * scale, flat[:, 2]


def follow_change(
    start: Start, changed: CompiledCurves, steps: list[tuple[Floats, Floats]], years: int, clock_of: ClockOf
) -> tuple[Floats, Floats, Floats]:
    """``steps`` has each year's F and gear until they stay. Yield and value are per unfished recruit."""
    today, stock, unfished = start.curves, start.curves.stock, start.unfished
    stages = [start.stage]
    stages += [_stage(changed.on_the_way(i / len(steps)), *step, start.has_spr) for i, step in enumerate(steps, 1)]
    # A closure that is new needs the calendar, as one of today's does.
    timed = changed if changed.stock.setup.has_seasons else today
    clock = clock_of(timed, np.max([stage[:, STAGE_F::2].sum(axis=1) for stage in stages], axis=0))
    recruits = np.maximum(steady_recruitment(stock, stages[0][:, 2]), LEAST_TODAY)
    clocks = np.column_stack(np.broadcast_arrays(*clock, unfished, recruits)).astype(float)
    ages, span = int(clocks[:, 1].max()), (years + 1) * int(clocks[:, 0].max())
    room = (
        np.empty((GROUPS, 4, ages)),
        np.empty((GROUPS, span + ages)),
        np.empty(span),
        np.empty(3),
        np.empty((AGE_ROWS, ages)),
    )
    out, tables = np.empty((stock.n, 3, years)), (today.tables_by_age, changed.tables_by_age, today.grades)
    follow = compiled(loops.paths, today.is_full or changed.is_full)
    follow(today.records.copy(), changed.records, tables, clocks, np.stack(stages, axis=1), room, out)
    landed, value, spawners = (np.asfortranarray(out[:, i]) for i in range(3))  # statistics run along the draws
    return landed * today.scale[:, None], value * today.scale[:, None], spawners
