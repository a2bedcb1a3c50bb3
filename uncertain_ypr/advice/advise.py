"""Choose the options, score them again on fresh draws, and put the advice together."""

from dataclasses import replace

import numpy as np

from ..analysis.statistics import percent
from ..arrays import Json
from ..errors import Notice
from ..models.optimum import Optimiser
from ..runner import Runner
from ..study.keys import either
from ..study.schema import Advice
from . import rules
from .ensemble import Brief, Ensemble
from .measures import Measure, Measures
from .scoring import score, surface
from .status import status
from .survey import Survey, survey

OPTIONS = ("current", "recommended", "effort_only", "gear_only", "least_regret", "central_optimum")
THRESHOLDS = ("spr_limit", "spr_target", "risk", "yield_fraction", "p_star")


def _safe_options(
    runner: Runner, brief: Brief, chosen_on: Ensemble, fresh: Ensemble, found: Survey
) -> dict[str, Measure]:
    """An option that the fresh draws find unsafe is ruled out, and the choice is made again."""
    passed: set[rules.Choice] = set()
    while True:
        choices = {name: choice for name, choice in rules.safe_options(chosen_on, found).items() if choice}
        measures = {choice: Measure(choice[0], float(found.gears[choice[1]])) for choice in choices.values()}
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
    effort = best.F[0] / (centre.p["M"][0] if measures.per_M else 1)
    return Measure(float(f"{effort:.3g}"), float(f"{best.lever[0]:.3g}"))


def _describe(measure: Measure, measures: Measures, settings: Advice) -> Json:
    found: Json = {"F": None if measures.per_M else measure.effort, "Lc": None}
    if measures.per_M:
        found |= {"F_over_M": measure.effort, "E": measure.effort / (1 + measure.effort)}
    if measures.lever:
        found[measures.lever] = measure.gear
    if measures.lever == "Lc" and settings.selection_factor:
        found["mesh"] = measure.gear / settings.selection_factor
    edges = [measures.usable[-1], *((measures.gears[0], measures.gears[-1]) if measures.lever else ())]
    return found | {
        "effort_at_bound": bool(abs(measure.effort / edges[0] - 1) < 0.01),
        "gear_at_bound": measure.gear in edges[1:] and measure.gear != measures.current_gear,
    }


def _change(measure: Measure, figures: Json, measures: Measures, today: Json | None) -> Json:
    """As fractions of today's values."""
    pairs = {
        "effort": (measure.effort * measure.open_share, measures.current_effort),
        "gear": (measure.gear, measures.current_gear),
        "yield": (figures["mean_ypr"], today and today["mean_ypr"]),
    }
    return {key: new / old - 1 if old and old > 0 else None for key, (new, old) in pairs.items()}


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
    actual = (advice["status"] or {}).get("p_below_limit")
    if actual is not None and advice["current"] and abs(actual - advice["current"]["risk"]) > 0.05:
        message = (
            f"Today's F or gear is itself uncertain. With that counted, today's risk is {percent(actual)}; the "
            f"table's {percent(advice['current']['risk'])} holds them at their central values, as it does every option."
        )
        notices.append(Notice("current_is_uncertain", message))
    return notices


def advise(runner: Runner, brief: Brief) -> tuple[Json, Json, list[Notice]]:
    """The summary's advice, the grids behind its figures, and warnings."""
    measures, settings = Measures.of(brief.base), brief.settings
    chosen_on, fresh = (Ensemble.sample(runner, brief, measures, fresh=is_fresh) for is_fresh in (False, True))
    found = survey(runner, chosen_on, brief.base.inputs, brief.seed)
    highest = None if measures.current_gear is None else rules.highest_safe_effort(chosen_on, found, -1)
    options = _safe_options(runner, brief, chosen_on, fresh, replace(found, highest_safe=found.highest_safe.copy()))
    if measures.current_effort is not None and measures.current_gear is not None:
        options["current"] = Measure(measures.current_effort, measures.current_gear)
    options["central_optimum"] = _central_optimum(brief, measures)
    scored_box = surface(runner, fresh, list(options.values()))
    options["least_regret"] = rules.least_regret(measures, scored_box)

    listed = [*options.values(), *brief.candidates.values()]
    figures = score(runner, fresh, listed, brief.names)
    today = dict(zip(options, figures, strict=False)).get("current")
    rows = [
        _describe(measure, measures, settings) | scored | {"change": _change(measure, scored, measures, today)}
        for measure, scored in zip(listed, figures, strict=True)
    ]
    standing, cloud = status(runner, fresh)
    advice: Json = dict.fromkeys(OPTIONS) | dict(zip(options, rows, strict=False))
    advice |= {
        "candidates": dict(zip(brief.candidates, rows[len(options) :], strict=True)),
        "basis": "spr" if fresh.has_spr else "F_01",
        "effort": "F_over_M" if measures.per_M else "F",
        "lever": measures.lever,
        "highest_safe_F": highest,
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
