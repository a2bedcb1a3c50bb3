"""Each draw's yield, value and spawners in the years after a change."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from uncertain_ypr.support.arrays import Floats

from .compiled import CompiledCurves
from .kernels import loops
from .kernels.codes import MATURE_BIOMASS
from .kernels.jit import compiled
from .kernels.transition import GROUPS
from .recruitment import LEAST_TODAY, steady_recruitment

_LIFETIMES = 8  # after its biomass has peaked, a cohort is followed until M alone leaves exp(-8) of it
_MOST_AGES = 6000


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
    """Steps in which at most a fifth of the fish die, and little growth happens."""
    d, setup = curves.draws, curves.stock.setup
    is_yearly = bool(setup.study.model.season) or setup.seasonal_growth
    least = d["M_at_Linf"] * (1 + 3 * d["spread"]) ** -d["M_exponent"]
    life = np.minimum(d["tmax"], np.maximum(d["t_peak"], d["tr"]) + _LIFETIMES / least) - d["tr"]
    per_year = np.clip(np.maximum((d["M"] + F) / 0.2, d["K"] / 0.06), 3, 200)
    per_year = np.maximum(np.ceil(np.minimum(per_year, _MOST_AGES / life)), 1)
    lag = np.maximum(d["tr"], 0) * per_year
    if not is_yearly:
        return Clock(per_year, np.ceil(life * per_year), d["tr"], -1, lag - 0.5, 1, 0.5)
    per_year = 12 * np.ceil(per_year / 12)  # so that every month's edge is a step's
    step = np.floor((d["tr"] + d["birth"]) * per_year + 1e-9)
    lag = np.maximum(d["tr"], 0) * per_year
    return Clock(
        per_year,
        np.ceil(life * per_year) + 1,
        step / per_year - d["birth"],
        step % per_year,
        lag,
        per_year,
        per_year / 2,
    )


def _stage(curves: CompiledCurves, F: Floats, gear: Floats, has_spr: bool) -> Floats:
    ypr = curves.ypr(F[:, None], gear)[:, 0] / curves.scale
    is_graded = curves.grades.size > 1
    value = curves.ypr(F[:, None], gear, curves.priced)[:, 0] / curves.scale if is_graded else ypr
    return np.column_stack([ypr, value, curves.spr(F[:, None], gear)[:, 0] if has_spr else 1 + 0 * F, F, gear])


class Start(NamedTuple):
    """Today's steady state, from which every change sets out."""

    curves: CompiledCurves
    stage: Floats
    unfished: Floats
    has_spr: bool

    @classmethod
    def of(cls, today: CompiledCurves, has_spr: bool) -> "Start":
        stock, gear = today.stock, today.stock.current_gear
        unfished = (
            today.values(MATURE_BIOMASS, np.zeros((stock.n, 1)), gear, today.rows)[:, 0] if has_spr else np.ones(1)
        )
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
    stages = [start.stage, *(_stage(changed, *step, start.has_spr) for step in steps)]
    # A closure that is new needs the calendar, as one of today's does.
    timed = changed if changed.stock.setup.study.model.season else today
    clock = clock_of(timed, np.max([stage[:, 3] for stage in stages], axis=0))
    recruits = np.maximum(steady_recruitment(stock, stages[0][:, 2]), LEAST_TODAY)
    clocks = np.column_stack(np.broadcast_arrays(*clock, unfished, recruits)).astype(float)
    ages, span = int(clocks[:, 1].max()), (years + 1) * int(clocks[:, 0].max())
    room = np.empty((GROUPS, 4, ages)), np.empty((GROUPS, span + ages)), np.empty(span), np.empty(3)
    out, tables = np.empty((stock.n, 3, years)), (today.table, changed.table, today.grades)
    follow = compiled(loops.paths, today.is_full or changed.is_full)
    follow(today.draws.copy(), changed.draws, tables, clocks, np.stack(stages, axis=1), room, out)
    return out[:, 0] * today.scale[:, None], out[:, 1] * today.scale[:, None], out[:, 2]
