"""The advice in a few plain sentences: where the stock stands, what to do, and how sure that is."""

from collections.abc import Callable

from uncertain_ypr.summary.advice import Advice, Option
from uncertain_ypr.summary.run import Summary

from . import digits
from .labels import factor_words, is_dome
from .years import gain_sentence, msy_sentence, path_sentence


def _rate_words(advice: Advice, option: Option) -> str:
    rate, unit = option.rate, "per year" if advice.effort == "F" else "M"
    if advice.sets_effort:
        return f"a central F of {digits.exact(rate, 2)} {unit}"
    return f"F = {digits.exact(rate, 3)} {unit}"


def _gear_words(summary: Summary, advice: Advice, option: Option) -> str:
    gear, unit = digits.exact(option.gear), summary.units.length
    place = {"Lc": f"{gear} {unit}", "tc": f"age {gear}", "C50": f"{gear} of Linf"}[advice.lever or "Lc"]
    mesh = f" (a mesh of {digits.exact(option.mesh, 3)} {unit})" if option.mesh is not None else ""
    return f"{'the gear centred on' if is_dome(summary) else 'capture from'} {place}{mesh}"


def _measure_words(summary: Summary, advice: Advice, option: Option) -> str:
    text = _rate_words(advice, option)
    return f"{text} with {_gear_words(summary, advice, option)}" if advice.lever else text


def _status(summary: Summary, advice: Advice) -> str | None:
    status, current, limit = advice.status, advice.current, digits.threshold(advice.thresholds.spr_limit)
    if not current or not status:
        return None
    today, certain = f"At {_measure_words(summary, advice, current)}, it", advice.is_certain
    if status.median_spr is None or status.p_below_limit is None:
        above = digits.chance(status.reference_points["F_01"].p_above, certain)
        verdict = f"Today's fishing is {'within' if current.safe else 'above'} the cautious rate."
        return f"{verdict} {today} has a {above} chance of being above F0.1, a proxy for a sustainable rate."
    thresholds = advice.thresholds
    is_safe = status.p_below_limit <= thresholds.risk and status.median_spr >= thresholds.spr_target
    left = (
        f"Today's fishing is {'safe' if is_safe else 'not safe'}. {today} leaves about "
        f"{digits.share(status.median_spr)} of the unfished spawning potential (SPR), "
        f"against a target of {digits.threshold(thresholds.spr_target)}."
    )
    if certain and not advice.weights:
        return f"{left} That is {'below' if status.p_below_limit else 'above'} the limit of {limit}."
    risk = digits.chance(status.p_below_limit, certain)
    return f"{left} The chance that it is below the limit of {limit} is {risk}."


def _act(summary: Summary, advice: Advice, option: Option) -> str:
    """The measure as an order, without its full stop."""
    if not advice.sets_effort:
        return f"Fish at {_measure_words(summary, advice, option)}"
    change = (option.effort or 0) - 1
    size = f"{digits.exact(100 * abs(change), 3)}% (to {_rate_words(advice, option)})"
    effort = "Keep today's effort" if not change else f"{'Raise' if change > 0 else 'Cut'} effort by {size}"
    if not advice.lever:
        return effort
    return f"{effort}, with " + ("today's gear" if option.todays_gear else _gear_words(summary, advice, option))


def _effect(advice: Advice, option: Option) -> str:
    """What the measure does to yield, draw by draw."""
    if not (change := option.yield_change):
        return ""
    low, median, high = (digits.signed(x) for x in (change.q05, change.q50, change.q95))
    if low == high == "0%":
        return " Yield stays as it is."
    if advice.is_certain or low == high:
        return f" In the long run, yield changes by {median}."
    return (
        f" In the long run, the median change in yield is {median} (90% range {low} to {high}), "
        f"and the chance of a loss is {digits.chance(change.p_loss)}."
    )


def _advice(summary: Summary, advice: Advice) -> str:
    if not (option := advice.next_measure):
        return "No measure within the search meets the thresholds, so none is recommended."
    text = _act(summary, advice, option) + "."
    if advice.first_step:
        text = f"As a first step, {text[0].lower()}{text[1:]} Assess the stock again before any further rise."
    if advice.current and advice.current.safe and advice.yield_scale and advice.basis == "spr":
        text = f"No change is needed for safety. {text}"
    dip = " After a larger mesh comes in, yield dips before it rises."
    dip *= (option.change.gear or 0) > 0.005 and not option.path
    return text + _effect(advice, option) + dip


def _first_years(summary: Summary, advice: Advice) -> str | None:
    path = advice.next_measure and advice.next_measure.path
    text = path and path_sentence(path, today=advice.catch_today, unit=summary.units.named["catch"])
    return (text or "") + gain_sentence(summary, advice)


def _room(summary: Summary, advice: Advice) -> str | None:
    best = advice.recommended
    if not best or not advice.first_step or best == advice.first_step:
        return None
    gear = "" if best.todays_gear or not advice.lever else f", with {_gear_words(summary, advice, best)}"
    return (
        f"If new assessments bear it out, there is room for about {digits.exact(best.effort, 2)} times today's "
        f"effort ({_rate_words(advice, best)}){gear}. Approach it step by step."
    )


def _confidence(summary: Summary, advice: Advice) -> str | None:
    if not (option := advice.next_measure):
        return None
    if advice.is_certain:
        return "No parameter in this study is uncertain, so it says nothing of how far the true values may differ."
    accepted = digits.threshold(advice.accepted_risk)
    event = "SPR falls below the limit" if advice.basis == "spr" else "F is above F0.1"
    text = (
        f"Under this advice the chance that {event} is {digits.chance(option.chance[0])}, where {accepted} is accepted."
    )
    if option.yield_change:
        return text
    low = digits.with_unit(digits.number(option.q05_ypr, most=2), summary.labels["ypr"].unit)
    return f"{text} Yield is at least {low} per recruit in 19 cases out of 20."


def _measure_next(summary: Summary, advice: Advice) -> str | None:
    information = advice.information
    if not information.factors or not information.total or information.expected_utility <= 0:
        return None
    name, value = next(iter(information.factors.items()))
    if value <= 2 * information.noise:
        return "No single input stands out as worth measuring first."
    gain, whole = (x / information.expected_utility for x in (value, information.total))
    if whole < 0.005:
        return "Knowing every input exactly would add less than 1% to what can be taken within the limit."
    worth = "less than 1%" if gain < 0.005 else f"about {gain:.0%}"
    return (
        f"The doubt that costs most is {factor_words(summary, name)}. "
        f"Settling it would add {worth} to the {advice.objective} "
        f"that can be taken within the limit; settling everything, {whole:.0%}."
    )


def advice_sentences(summary: Summary, advice: Advice) -> list[tuple[str, str]]:
    """Each heading with its text."""
    parts: dict[str, Callable[[Summary, Advice], str | None]] = {
        "Status": lambda *given: (text := _status(*given)) and text + msy_sentence(advice),
        "Advice": _advice,
        "The first years": _first_years,
        "How sure": _confidence,
        "Room to grow": _room,
        "What to measure next": _measure_next,
    }
    return [(heading, text) for heading, write in parts.items() if (text := write(summary, advice))]
