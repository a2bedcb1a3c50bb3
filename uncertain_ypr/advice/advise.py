"""Choose the options, score them again on fresh draws, and put the advice together."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from uncertain_ypr.errors import Notice
from uncertain_ypr.models.calculator import Calculator
from uncertain_ypr.models.kernels.codes import LANDED_WEIGHT
from uncertain_ypr.models.optimum import Optimiser, best_steady_state
from uncertain_ypr.runner import Runner
from uncertain_ypr.summary.advice import OPTIONS, Advice, Change, Option, Score, Thresholds
from uncertain_ypr.summary.grids import StatusCloud, Surface
from uncertain_ypr.support.names import quoted

from .choice import Choice, first_step, highest_safe_effort, least_regret, safe_options
from .ensemble import AdvicePlan, Ensemble, Trial
from .measures import Measure, Measures
from .safe_region import SafeRegion, safe_region
from .scoring import score, surface
from .status import status
from .years import HORIZON, OTHER_PHASE, can_follow, paths


def _settled(measure: Measure, measures: Measures, gear_is_known: bool) -> Measure:
    """The same measure, marked where it leaves the gear, or everything, as it is today."""
    if gear_is_known and measure.gear == measures.current_gear:
        measure = replace(measure, gear=None)
    unchanged = measures.scales_effort and measure.effort == 1 and measure.gear is None and measure.jobs is None
    return replace(measure, is_today=True) if unchanged else measure


def _safe_options(runner: Runner, chosen_on: Ensemble, fresh: Ensemble, found: SafeRegion) -> dict[str, Measure]:
    """An option that the fresh draws find unsafe is ruled out, and the choice is made again."""
    passed: set[Choice] = set()
    while True:
        choices = {name: choice for name, choice in safe_options(chosen_on, found).items() if choice}
        measures = {choice: Measure(choice[0], found.gears[choice[1]]) for choice in choices.values()}
        untried = [choice for choice in measures if choice not in passed]
        if not untried:
            return {name: measures[choice] for name, choice in choices.items()}
        for (effort, row), (figures, _) in zip(
            untried, score(runner, fresh, [measures[c] for c in untried]), strict=True
        ):
            if figures.safe:
                passed.add((effort, row))
            else:
                found.highest_safe[row] = min(found.highest_safe[row], np.nextafter(effort, -1))


def _central_optimum(plan: AdvicePlan, measures: Measures) -> Measure:
    centre = plan.base.model.centre
    curves, objective = plan.base.model.curves(centre), plan.settings.objective
    if objective == "yield" and not centre.setup.has_recruitment:
        best = Optimiser(curves, measures.box).joint()
        F, lever = best.F, best.lever
    else:
        cost = Calculator(curves, measures.box, ()).cost() if objective == "profit" else np.zeros(1)
        F, lever, _ = best_steady_state(
            curves, measures.box, LANDED_WEIGHT if objective == "yield" else curves.priced, cost
        )
    effort = F[0] / (centre.p["M"][0] if measures.per_M else 1) / measures.central_F
    return Measure(float(f"{effort:.3g}"), float(f"{lever[0]:.3g}"))


def _with_paths(
    runner: Runner, ensemble: Ensemble, keys: list[str], listed: list[Measure], rows: list[Option]
) -> list[Option]:
    """The measure that is advised also gets the other pace."""
    phase_in = ensemble.settings.phase_in
    tasks = [(listed[keys.index("current")], 0), *((m, 0 if m.is_today else phase_in) for m in listed)]
    advised = [keys.index(key) for key in ("first_step", "recommended") if key in keys][:1]
    tasks += [(listed[i], 0 if phase_in > 1 else OTHER_PHASE) for i in advised if not listed[i].is_today]
    _, *found = paths(runner, ensemble, tasks)
    rows = [
        row.but(path=path, **path.milestones(), **{"discounted_gain": gain} if gain else {})
        for row, (path, gain) in zip(rows, found, strict=False)
    ]
    for other, _ in found[len(rows) :]:
        rows = [
            row.but(other_path=other) if m == listed[advised[0]] else row for row, m in zip(rows, listed, strict=True)
        ]
    return rows


def _option(measure: Measure, ensemble: Ensemble, figures: Score, scenarios: dict[str, Score]) -> Option:
    measures = ensemble.measures
    F, multiple, today = measure.effort * measures.central_F, measures.multiple(measure.effort), measures.current_gear
    gear = today if measure.gear is None else measure.gear
    found: dict[str, Any] = {"F": None, "F_over_M": F, "E": F / (1 + F)} if measures.per_M else {"F": F}
    found |= {"Lc": None, measures.lever: gear} if measures.lever else {"Lc": None}
    if gear is not None and measures.selection_factor:
        found["mesh"] = gear / measures.selection_factor
    if scenarios:
        found["scenarios"] = scenarios
    change = Change(
        effort=None if multiple is None else multiple * measure.open_share - 1,
        gear=gear / today - 1 if gear is not None and today and today > 0 else None,
        yield_=figures.mean_yield - 1 if figures.yield_change and figures.mean_yield is not None else None,
    )
    return Option(
        **found | figures.given(),
        effort=multiple,
        todays_gear=measure.gear is None,
        effort_at_bound=bool(0.99 < measure.effort / measures.usable[-1] < 1.03),
        gear_at_bound=bool(measures.lever) and measure.gear in (measures.gears[0], measures.gears[-1]),
        change=change,
    )


def advice_notices(advice: Advice) -> Iterator[Notice]:
    if advice.basis == "F_01":
        yield Notice(
            "advice_without_spr",
            f"SPR cannot be had for this study, so the advice is F0.1 at its {advice.thresholds.p_star:.0%} quantile. "
            "F0.1 guards yield, and says nothing about the spawning stock.",
        )
    if (msy := advice.status and advice.status.msy) and msy.p_floored >= 0.1:
        yield Notice(
            "near_collapse",
            f"In {msy.p_floored:.0%} of draws, today's F is near or past collapse, "
            "although the fishery exists. Their recruitment "
            "today is taken as a tenth of the unfished one, so gains over today rest on that. Check steepness and F.",
        )
    if (recommended := advice.recommended) is None:
        message = "No measure within the search is safe, so none is recommended. Allow a lower F or a larger gear."
        yield Notice("nothing_safe", message)
        return
    if recommended.effort_at_bound or recommended.gear_at_bound:
        message = (
            "The recommended measure is on the edge of the search, so a better one may lie outside. Widen [search]."
        )
        yield Notice("advice_at_bound", message)
    if unsafe := [name for name, found in recommended.scenarios.items() if not found.safe]:
        message = (
            f"The recommended measure is safe on the weighted mixture, but not if {quoted(unsafe, 'or')} is the truth."
        )
        yield Notice("unsafe_in_scenario", message)


def advise(runner: Runner, plan: AdvicePlan) -> tuple[Advice, Surface, StatusCloud | None]:
    """The summary's advice, and the grids behind its figures."""
    measures, settings = Measures.of(plan.base), plan.settings
    chosen_on, fresh = (Ensemble.sample(runner, plan, measures, fresh=is_fresh) for is_fresh in (False, True))
    found = safe_region(runner, chosen_on, plan.base.inputs, plan.seed)
    highest = None if measures.current_gear is None else highest_safe_effort(chosen_on, found, -1)
    options = _safe_options(runner, chosen_on, fresh, replace(found, highest_safe=found.highest_safe.copy()))
    options |= {"central_optimum": _central_optimum(plan, measures), "least_regret": least_regret(measures, found)}
    gear_is_known = measures.current_gear is not None and Trial(fresh).is_todays(measures.current_gear)
    options = {name: _settled(measure, measures, gear_is_known) for name, measure in options.items()}
    if measures.current_effort is not None and measures.has_today:
        options["current"] = Measure(measures.current_effort, None, is_today=True)
        ((today, _),) = score(runner, fresh, [options["current"]])
        if best := options.get("recommended"):
            step = first_step(measures.current_effort, today.safe, best, options.get("effort_only"))
            options |= {"first_step": step} if step else {}
    scored_box = surface(runner, fresh, list(options.values()), gear_is_known)

    listed = [*options.values(), *(_settled(m, measures, gear_is_known) for m in plan.candidates.values())]
    rows = [
        _option(m, fresh, *found) for m, found in zip(listed, score(runner, fresh, listed, plan.names), strict=True)
    ]
    if can_follow(fresh):
        rows = _with_paths(runner, fresh, list(options), listed, rows)
    standing, cloud = status(runner, fresh)
    named: dict[str, Any] = dict.fromkeys(OPTIONS) | dict(zip(options, rows, strict=False))
    advice = Advice(
        **named,
        candidates=dict(zip(plan.candidates, rows[len(options) :], strict=True)),
        basis="spr" if fresh.has_spr else "F_01",
        effort="F_over_M" if measures.per_M else "F",
        lever=measures.lever,
        effort_lever="effort" if measures.scales_effort else "F",
        yield_scale=settings.yield_scale,
        highest_safe_F=highest and highest * measures.central_F,
        highest_safe_effort=highest and measures.multiple(highest),
        status=standing,
        information=found.information,
        thresholds=Thresholds.model_validate(settings, from_attributes=True),
        defaults=plan.defaults,
        implementation_sdlog=settings.implementation_sdlog,
        weights=dict(zip(plan.names, plan.shares.tolist(), strict=False)),
        n_chosen_on=chosen_on.n,
        n_scored_on=fresh.n,
    )
    if fresh.has_money:
        advice = advice.but(
            objective=settings.objective,
            discount_rate=settings.discount_rate,
            discounted_years=settings.years or HORIZON,
        )
    if fresh.catch is not None:
        advice = advice.but(catch_today=float(fresh.weights @ fresh.catch))
    return advice, scored_box, cloud
