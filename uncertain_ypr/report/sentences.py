"""The few plain sentences that open the report and close the terminal's output."""

from ..arrays import Json
from . import digits
from .labels import accepted_risk, factor_words, is_dome, risk_key

Sentence = tuple[str, str]  # a heading, and the text

# The warnings that a manager should see, gravest first. The report lists all of them further down.
_ALWAYS_SHOWN = (
    "maturity_estimated", "implausible_weight", "implausible_M_K", "maturity_above_Linf", "gear_never_reached",
    "gear_above_Linf", "t_anchor_as_t0", "ages_skipped", "advice_without_spr",
)  # fmt: skip
_GRAVE = (*_ALWAYS_SHOWN, "unsafe_in_scenario", "recursion_not_exact")
_LESSER = (
    "advice_at_bound", "release_mortality_default", "excluded_draws", "unused_parameters",
    "normal_truncated", "few_rows", "rows_skipped", "coarse_grid",
)  # fmt: skip
STEADY_STATE = "These are long-term figures that assume steady fishing and constant recruitment."


def is_single(summary: Json) -> bool:
    return bool(summary["sampling"]["n"] == 1)


def _is_certain(advice: Json) -> bool:
    return bool(advice["n_scored_on"] == 1)


def measure_words(summary: Json, option: Json) -> str:
    advice = summary["advice"]
    effort = digits.exact(option[advice["effort"]], 3)
    text = f"F = {effort} per year" if advice["effort"] == "F" else f"F = {effort} M"
    if not (lever := advice["lever"]):
        return text
    gear, unit = digits.exact(option[lever]), summary["units"]["length"]
    place = {"Lc": f"{gear} {unit}", "tc": f"age {gear}", "C50": f"{gear} of Linf"}[lever]
    mesh = f" (a mesh of {digits.exact(option['mesh'], 3)} {unit})" if "mesh" in option else ""
    return f"{text} with {'the gear centred on' if is_dome(summary) else 'capture from'} {place}{mesh}"


def _status(summary: Json) -> str | None:
    advice = summary["advice"]
    status, current, limit = advice["status"], advice["current"], digits.threshold(advice["thresholds"]["spr_limit"])
    if not current:
        return None
    today, certain = f"Today's fishing, {measure_words(summary, current)},", _is_certain(advice)
    if "median_spr" not in status:
        above = digits.chance(status["reference_points"]["F_01"]["p_above"], certain)
        return f"{today} has a {above} chance of being above F0.1, a proxy for a sustainable rate."
    left = (
        f"{today} leaves about {digits.share(status['median_spr'])} of the unfished spawning potential (SPR), "
        f"against a target of {digits.threshold(advice['thresholds']['spr_target'])}."
    )
    if certain and not advice["weights"]:
        return f"{left} That is {'below' if status['p_below_limit'] else 'above'} the limit of {limit}."
    text = (
        f"{left} The chance that it is below the limit of {limit} is {digits.chance(status['p_below_limit'], certain)}"
    )
    if abs(status["p_below_limit"] - current["risk"]) < 0.005:
        return f"{text}."
    return f"{text} ({digits.chance(current['risk'])} in the table, which takes today's F and gear as known)."


def _compared(fraction: float, what: str) -> str:
    if abs(fraction) < 0.005:
        return f"the same {what}"
    return f"{abs(fraction):,.0%} {'more' if fraction > 0 else 'less'} {what}"


def _advice(summary: Json) -> str:
    best = summary["advice"]["recommended"]
    if not best:
        return "No measure within the search meets the thresholds, so none is recommended."
    text, change = f"Fish at {measure_words(summary, best)}.", best["change"]
    if change["effort"] is not None and change["yield"] is not None:
        effort, ypr = _compared(change["effort"], "effort"), _compared(change["yield"], "yield")
        text += f" Against today, that is {effort}, for {ypr} in the long run."
    if (change["gear"] or 0) > 0.005:
        text += " After a larger mesh comes in, yield dips before it rises."
    return text


def _confidence(summary: Json) -> str | None:
    advice = summary["advice"]
    if not (best := advice["recommended"]):
        return None
    if _is_certain(advice):
        return "No parameter in this study is uncertain, so it says nothing of how far the true values may differ."
    key, accepted = risk_key(advice), digits.threshold(accepted_risk(advice))
    event = "SPR falls below the limit" if key == "risk" else "F is above F0.1"
    low = digits.with_unit(digits.number(best["q05_ypr"], most=2), summary["labels"]["ypr"]["unit"])
    return (
        f"Under this advice the chance that {event} is {digits.chance(best[key])}, where {accepted} is accepted. "
        f"Yield is at least {low} per recruit in 19 cases out of 20."
    )


def _measure_next(summary: Json) -> str | None:
    information = summary["advice"]["information"]
    if not information["factors"] or not information["total"] or not information["expected_utility"]:
        return None
    name, value = next(iter(information["factors"].items()))
    if value <= 2 * information["noise"]:
        return "No single input stands out as worth measuring first."
    gain, whole = (x / information["expected_utility"] for x in (value, information["total"]))
    if whole < 0.005:
        return "Knowing every input exactly would add less than 1% to the yield that can be taken within the limit."
    worth = "less than 1%" if gain < 0.005 else f"about {gain:.0%}"
    return (
        f"The doubt that costs most is {factor_words(summary, name)}. Settling it would add {worth} to the yield "
        f"that can be taken within the limit; settling everything, {whole:.0%}."
    )


def _spread(summary: Json, name: str) -> str:
    found, unit = summary["outputs"][name], summary["labels"][name]["unit"]
    text = digits.with_unit(digits.exact(summary["central"][name], 4 if is_single(summary) else 3), unit)
    if name in summary["central_at_bound"]:
        return f"the edge of the search ({text})"
    if found["sd"] and (low := digits.statistic(found, "q05")) != (high := digits.statistic(found, "q95")):
        text += f" ({low} to {high} in 9 draws out of 10{', cut off by the search' * (found['at_bound'] >= 0.05)})"
    return text


def _scenario_effects(summary: Json) -> str | None:
    """The scenarios that lower and raise yield most."""
    name = "ypr" if "ypr" in summary["outputs"] else "ypr_max"
    effects = sorted(
        (median, scenario)
        for scenario, found in summary["scenarios"].items()
        if name in found["outputs"] and (median := found["outputs"][name]["percent"]["q50"])
    )
    if not effects:
        return None
    ends = [f'{x:+,.1f}% under "{scenario}"'.replace("-", "−", x < 0) for x, scenario in (effects[0], effects[-1])]
    size = ends[0] if len(effects) == 1 else f"between {ends[0]} and {ends[1]}"
    middle = "" if is_single(summary) else " (the median over draws)"
    return f"The {summary['labels'][name]['label'].lower()} changes by {size}{middle}."


def _findings(summary: Json) -> list[Sentence]:
    outputs, found = summary["outputs"], []
    if "ypr_max" in outputs:
        text = f"Within the search, the best yield per recruit is {_spread(summary, 'ypr_max')}."
        if gear := next((name for name in ("tc_opt", "Lc_opt", "C50_opt") if name in outputs), None):
            kind = {"tc_opt": "age at capture", "Lc_opt": "length at capture", "C50_opt": "length at capture over Linf"}
            text += f" The best {kind[gear]} is {_spread(summary, gear)}."
        found.append(("Best yield", text))
    parts = []
    if peak := next((name for name in ("F_max_at_gear", "E_max_at_gear") if name in outputs), None):
        if peak in summary["central_at_bound"]:
            parts.append("At the current gear, yield has no peak within the search.")
        else:
            parts.append(f"At the current gear, yield peaks at {peak[0]} = {_spread(summary, peak)}.")
    if proxy := next((name for name in ("F_01", "E_01") if name in outputs), None):
        parts.append(f"The more cautious proxy {proxy[0]}0.1 is {_spread(summary, proxy)}.")
    if parts:
        found.append(("Effort", " ".join(parts)))
    if drivers := [(name, top) for name in summary["sobol"] if (top := main_driver(summary, name))]:
        name, (driver, share) = drivers[0]
        label = summary["labels"][name]["label"]
        subject = label if label[0] in "FE" and not label[1].islower() else f"the {label[0].lower()}{label[1:]}"
        text = f"Of the variance in {subject}, about {min(share, 1):.0%} involves {factor_words(summary, driver)}."
        found.append(("What drives the doubt", text))
    if effects := _scenario_effects(summary):
        found.append(("Scenarios", effects))
    return found


def main_driver(summary: Json, output: str) -> tuple[str, float] | None:
    """The factor with the largest total Sobol index, if the indices are settled and there is a choice."""
    result = summary["sobol"].get(output, {})
    if result.get("status") != "ok" or len(result["factors"]) < 2:
        return None
    return max(((name, found["ST"]) for name, found in result["factors"].items()), key=lambda item: item[1])


def opening(summary: Json) -> list[Sentence]:
    if not summary["advice"]:
        return _findings(summary)
    parts = {"Status": _status, "Advice": _advice, "How sure": _confidence, "What to measure next": _measure_next}
    return [(heading, text) for heading, write in parts.items() if (text := write(summary))]


def main_warnings(summary: Json) -> list[str]:
    """Every warning that puts the whole result in doubt, or else the gravest one."""
    order = (*_GRAVE, *(() if summary["advice"] else ("at_bound", "no_peak")), *_LESSER)
    ranked = sorted((w for w in summary["warnings"] if w["code"] in order), key=lambda w: order.index(w["code"]))
    return [w["message"] for w in [w for w in ranked if w["code"] in _ALWAYS_SHOWN] or ranked[:1]]


def option_caveats(summary: Json) -> list[str]:
    """What a manager could misread in the table of options."""
    if not (summary["advice"] and summary["advice"]["central_optimum"]["effort_at_bound"]):
        return []
    return ["The optimum at central values is no target. Its F is simply the highest that was tried."]
