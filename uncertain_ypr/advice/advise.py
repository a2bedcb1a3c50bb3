"""Choose the options, score them again on fresh draws, and put the advice together."""

from dataclasses import replace

import numpy as np

from ..arrays import Json
from ..errors import Notice
from ..models.optimum import Optimiser
from ..names import either
from ..runner import Runner
from . import rules
from .ensemble import Brief, Ensemble, Trial
from .measures import Measure, Measures
from .scoring import score, surface
from .status import status
from .survey import Survey, survey

OPTIONS = ("current", "first_step", "recommended", "effort_only", "gear_only", "least_regret", "central_optimum")
THRESHOLDS = ("spr_limit", "spr_target", "risk", "yield_fraction", "p_star")


def _settled(measure: Measure, measures: Measures, gear_is_known: bool) -> Measure:
    """The same measure, marked where it leaves the gear, or everything, as it is today."""
    if gear_is_known and measure.gear == measures.current_gear:
        measure = replace(measure, gear=None)
    unchanged = measures.scales_effort and measure.effort == 1 and measure.gear is None and measure.jobs is None
    return replace(measure, is_today=True) if unchanged else measure


def _safe_options(runner: Runner, chosen_on: Ensemble, fresh: Ensemble, found: Survey) -> dict[str, Measure]:
    """An option that the fresh draws find unsafe is ruled out, and the choice is made again."""
    passed: set[rules.Choice] = set()
    while True:
        choices = {name: choice for name, choice in rules.safe_options(chosen_on, found).items() if choice}
        measures = {choice: Measure(choice[0], found.gears[choice[1]]) for choice in choices.values()}
        untried = [choice for choice in measures if choice not in passed]
        if not untried:
            return {name: measures[choice] for name, choice in choices.items()}
        for (effort, row), figures in zip(
            untried, score(runner, fresh, [measures[c] for c in untried], ()), strict=True
        ):
            if figures["safe"]:
                passed.add((effort, row))
            else:
                found.highest_safe[row] = min(found.highest_safe[row], np.nextafter(effort, -1))


def _central_optimum(brief: Brief, measures: Measures) -> Measure:
    centre = brief.base.model.centre
    best = Optimiser(brief.base.model.curves(centre), measures.box).joint()
    effort = best.F[0] / (centre.p["M"][0] if measures.per_M else 1) / measures.central_F
    return Measure(float(f"{effort:.3g}"), float(f"{best.lever[0]:.3g}"))


def _describe(measure: Measure, measures: Measures, figures: Json, has_yield_today: bool) -> Json:
    """An option of the summary. Its changes are fractions of today's values."""
    F, multiple = measure.effort * measures.central_F, measures.multiple(measure.effort)
    today = measures.current_gear
    gear = today if measure.gear is None else measure.gear
    found: Json = {"effort": multiple, "F": None if measures.per_M else F, "Lc": None}
    if measures.per_M:
        found |= {"F_over_M": F, "E": F / (1 + F)}
    if measures.lever:
        found[measures.lever] = gear
    if gear is not None and measures.selection_factor:
        found["mesh"] = gear / measures.selection_factor
    found |= {
        "todays_gear": measure.gear is None,
        "effort_at_bound": bool(0.99 < measure.effort / measures.usable[-1] < 1.03),
        "gear_at_bound": bool(measures.lever) and measure.gear in (measures.gears[0], measures.gears[-1]),
    }
    change = {
        "effort": None if multiple is None else multiple * measure.open_share - 1,
        "gear": gear / today - 1 if gear is not None and today and today > 0 else None,
        "yield": figures["mean_yield"] - 1 if has_yield_today else None,
    }
    return found | figures | {"change": change}


def _notices(brief: Brief, advice: Json) -> list[Notice]:
    notices, recommended, settings = [], advice["recommended"], brief.settings
    if advice["basis"] == "F_01":
        message = (
            f"SPR cannot be had for this study, so the advice is F0.1 at its {settings.p_star:.0%} quantile. "
            "F0.1 guards yield, and says nothing about the spawning stock."
        )
        notices.append(Notice("advice_without_spr", message))
    if recommended is None:
        message = "No measure within the search is safe, so none is recommended. Allow a lower F or a larger gear."
        return [*notices, Notice("nothing_safe", message)]
    if recommended["effort_at_bound"] or recommended["gear_at_bound"]:
        message = (
            "The recommended measure is on the edge of the search, so a better one may lie outside. Widen [search]."
        )
        notices.append(Notice("advice_at_bound", message))
    if unsafe := [f'"{name}"' for name, found in recommended.get("scenarios", {}).items() if not found["safe"]]:
        message = f"The recommended measure is safe on the weighted mixture, but not if {either(unsafe)} is the truth."
        notices.append(Notice("unsafe_in_scenario", message))
    return notices


def advise(runner: Runner, brief: Brief) -> tuple[Json, Json, list[Notice]]:
    """The summary's advice, the grids behind its figures, and warnings."""
    measures, settings = Measures.of(brief.base), brief.settings
    chosen_on, fresh = (Ensemble.sample(runner, brief, measures, fresh=is_fresh) for is_fresh in (False, True))
    found = survey(runner, chosen_on, brief.base.inputs, brief.seed)
    highest = None if measures.current_gear is None else rules.highest_safe_effort(chosen_on, found, -1)
    options = _safe_options(runner, chosen_on, fresh, replace(found, highest_safe=found.highest_safe.copy()))
    options["central_optimum"] = _central_optimum(brief, measures)
    options["least_regret"] = rules.least_regret(measures, found)
    gear_is_known = measures.current_gear is not None and Trial(fresh).is_todays(measures.current_gear)
    options = {name: _settled(measure, measures, gear_is_known) for name, measure in options.items()}
    if measures.current_effort is not None and measures.has_today:
        options["current"] = Measure(measures.current_effort, None, is_today=True)
        (today,) = score(runner, fresh, [options["current"]], ())
        if best := options.get("recommended"):
            step = rules.first_step(measures.current_effort, today["safe"], best, options.get("effort_only"))
            options |= {"first_step": step} if step else {}
    scored_box = surface(runner, fresh, list(options.values()), gear_is_known)

    listed = [*options.values(), *(_settled(m, measures, gear_is_known) for m in brief.candidates.values())]
    rows = [
        _describe(measure, measures, figures, fresh.yardstick == "today")
        for measure, figures in zip(listed, score(runner, fresh, listed, brief.names), strict=True)
    ]
    standing, cloud = status(runner, fresh)
    advice: Json = dict.fromkeys(OPTIONS) | dict(zip(options, rows, strict=False))
    advice |= {
        "candidates": dict(zip(brief.candidates, rows[len(options) :], strict=True)),
        "basis": "spr" if fresh.has_spr else "F_01",
        "effort": "F_over_M" if measures.per_M else "F",
        "lever": measures.lever,
        "effort_lever": "effort" if measures.scales_effort else "F",
        "yield_scale": settings.yield_scale,
        "highest_safe_F": highest and highest * measures.central_F,
        "highest_safe_effort": highest and measures.multiple(highest),
        "status": standing,
        "information": found.information,
        "thresholds": {key: getattr(settings, key) for key in THRESHOLDS},
        "defaults": brief.defaults,
        "implementation_sdlog": settings.implementation_sdlog,
        "weights": dict(zip(brief.names, brief.shares.tolist(), strict=False)),
        "n_chosen_on": chosen_on.n,
        "n_scored_on": fresh.n,
    }
    return advice, {"advice_surface": scored_box, "status_cloud": cloud}, _notices(brief, advice)
