"""What to do now. The recommendation is the aim in the long run, and is often not the thing to do first."""

from typing import NamedTuple

import numpy as np

from uncertain_ypr.summary.advice import MOST_STEP

from .measure import TODAY, Measure
from .scoring import Scorer, Scores
from .search import Region

LEAST_GAIN, MOST_CHANCE_OF_LOSS = 0.05, 0.25  # for a safe fishery to change anything
AS_GOOD = 0.05  # an unsafe fishery takes the recommendation if its median is within this of the best
_TRIED_GEARS = 2  # the best few on the search's draws, that are scored on the fresh ones


class NextStep(NamedTuple):
    """``options`` have ``current`` and any ``first_step`` too. ``name`` is that of the one to take, if one is safe."""

    options: dict[str, Measure]
    name: str | None


def _steps(region: Region) -> list[Measure]:
    """More effort with today's gear, or a new gear at today's effort, as far as the search found them safe."""
    fleet, menu = region.fleet, region.fleet.menu
    today, highest = menu.effort_of(TODAY), region.highest_safe_for(fleet.protected)
    steps = []
    for most in ((1 + MOST_STEP) / 2, MOST_STEP):  # yield may peak within the step
        allowed = menu.usable[(menu.usable > today) & (menu.usable <= min(most * today * (1 + 1e-9), highest[-1]))]
        if allowed.size and (step := region.gears[-1].at_effort(float(allowed[-1]))) not in steps:
            steps.append(step)
    plans = [part.stock.plan for part in fleet.parts]
    knows_todays_gear = not any(plan.base.model.keeps_unfished_draws for plan in plans)
    if (
        region.has_lever and knows_todays_gear and any(plan.has_spr for plan in plans)
    ):  # only SPR tells which gear is safe
        rows, (median, p_loss) = region.new_gears, region.gain_today.T
        rows = rows[((today <= highest) & (median >= LEAST_GAIN) & (p_loss <= MOST_CHANCE_OF_LOSS))[rows]]
        steps += [region.gears[row].at_effort(today) for row in rows[np.argsort(-median[rows])][:_TRIED_GEARS]]
    return steps


def _median(scores: Scores) -> float:
    median = scores.objective_change.q50
    return np.inf if median is None else median


def _is_worth_a_change(scores: Scores) -> bool:
    return scores.is_safe and _median(scores) >= LEAST_GAIN and scores.objective_change.p_loss <= MOST_CHANCE_OF_LOSS


def _from_unsafe(fresh: Scorer, options: dict[str, Measure]) -> str | None:
    effort_of = fresh.fleet.menu.effort_of
    names = [name for name in ("recommended", "effort_only", "gear_only") if name in options]
    names = [name for name in names if effort_of(options[name]) <= effort_of(TODAY)] or names[:1]
    if len(names) < 2:
        return next(iter(names), None)
    medians = dict(zip(names, map(_median, fresh([options[name] for name in names])), strict=True))
    best = max(medians, key=medians.__getitem__)
    return "recommended" if medians.get("recommended", -np.inf) >= medians[best] - AS_GOOD else best


def next_step(region: Region, fresh: Scorer, safe_options: dict[str, Measure]) -> NextStep:
    options = {"current": TODAY} | safe_options if fresh.fleet.menu.has_today else safe_options
    if not fresh.fleet.menu.has_today or not all(part.stock.lands_today for part in fresh.fleet.parts):
        return NextStep(options, "recommended" if "recommended" in options else None)  # there is nothing to step from
    if not fresh([TODAY])[0].is_safe:
        return NextStep(options, _from_unsafe(fresh, options))
    steps = _steps(region)
    scored = [(_median(x), step) for step, x in zip(steps, fresh(steps), strict=True) if _is_worth_a_change(x)]
    if not scored:
        return NextStep(options, "current")
    return NextStep(options | {"first_step": max(scored, key=lambda item: item[0])[1]}, "first_step")
