"""What to do now. The recommendation is the aim in the long run, and is often not the thing to do first."""

from typing import NamedTuple

import numpy as np

from uncertain_ypr.advice.plan.measure import TODAY, Measure
from uncertain_ypr.advice.score.scoring import Scorer, Scores
from uncertain_ypr.advice.search.results import Choice, SearchResults
from uncertain_ypr.summary.advice import MOST_STEP

from .options import AS_GOOD_TOGETHER

LEAST_GAIN, MOST_CHANCE_OF_LOSS = 0.05, 0.25  # for a safe fishery to change anything
AS_GOOD = 0.05  # an unsafe fishery takes the recommendation if its median is within this of the best
_TRIED_SIZES = 2  # the best few on the search's draws, that are scored on the fresh ones


class NextStep(NamedTuple):
    """``options`` have ``current`` and any ``first_step`` too. ``name`` is that of the one to take, if one is safe."""

    options: dict[str, Measure]
    name: str | None


def _small_steps(results: SearchResults, today: float) -> list[Measure]:
    """Return a little more effort with today's sizes, and new sizes at today's effort, where they were found safe."""
    plan, highest = results.plan, results.highest_safe_for(results.plan.protected)
    usable, (effort_only,), choices = plan.efforts.usable, results.effort_only, []
    for most in ((1 + MOST_STEP) / 2, MOST_STEP):  # yield may peak within the step
        allowed = usable[(usable > today) & (usable <= min(most * today * (1 + 1e-9), highest[effort_only]))]
        if allowed.size:
            choices.append(Choice(float(allowed[-1]), int(effort_only)))
    can_tell_sizes = not any(species.base.model.keeps_unfished_draws for species in plan.species)
    if can_tell_sizes and any(species.has_spr for species in plan.species):  # only SPR tells which size is safe
        rows, (median, p_loss) = results.size_only, results.gain_today.T
        rows = rows[((today <= highest) & (median >= LEAST_GAIN) & (p_loss <= MOST_CHANCE_OF_LOSS))[rows]]
        merit = median + AS_GOOD_TOGETHER * results.moves_sizes_together
        choices += [Choice(today, int(row)) for row in rows[np.argsort(-merit[rows])][:_TRIED_SIZES]]
    return [results.measure(choice) for choice in dict.fromkeys(choices)]


def _median(scores: Scores) -> float:
    """Return the median change in the objective."""
    median = scores.objective_change.q50
    return np.inf if median is None else median


def _is_worth_a_change(scores: Scores) -> bool:
    return scores.is_safe and _median(scores) >= LEAST_GAIN and scores.objective_change.p_loss <= MOST_CHANCE_OF_LOSS


def _from_unsafe(fresh: Scorer, options: dict[str, Measure]) -> str | None:
    """Return the name of the option for an unsafe fishery: if possible, one with no more effort than today."""
    effort_of = fresh.fishery.plan.common_effort
    names = [name for name in ("recommended", "effort_only", "gear_only") if name in options]
    names = [name for name in names if effort_of(options[name]) <= effort_of(TODAY)] or names[:1]
    if len(names) < 2:
        return next(iter(names), None)
    medians = dict(zip(names, map(_median, fresh([options[name] for name in names])), strict=True))
    best = max(medians, key=medians.__getitem__)
    return "recommended" if medians.get("recommended", -np.inf) >= medians[best] - AS_GOOD else best


def next_step(results: SearchResults, fresh: Scorer, safe_options: dict[str, Measure]) -> NextStep:
    plan = results.plan
    options = {"current": TODAY} | safe_options if plan.has_today else safe_options
    if not plan.has_today or not all(species.sample.lands_today for species in fresh.fishery.species):
        return NextStep(options, "recommended" if "recommended" in options else None)  # there is nothing to step from
    if not fresh([TODAY])[0].is_safe:
        return NextStep(options, _from_unsafe(fresh, options))
    steps = _small_steps(results, plan.common_effort(TODAY))
    scored = [(_median(x), step) for step, x in zip(steps, fresh(steps), strict=True) if _is_worth_a_change(x)]
    if not scored:
        return NextStep(options, "current")
    return NextStep(options | {"first_step": max(scored, key=lambda item: item[0])[1]}, "first_step")
