"""The advice in a few plain sentences: where the fishery stands, what to do, and how sure that is."""

from uncertain_ypr.summary.advice import Option

from . import digits
from .cells import is_unchanged
from .view import AdviceView, AnyOption
from .years import gain_sentence, path_sentence

Sentence = tuple[str, str]  # a heading, and the text
ADVICE, HOW_SURE = "Advice", "How sure"


def _joined(*sentences: str | None) -> str:
    return " ".join(filter(None, sentences))


def _capitalised(text: str) -> str:
    return text[0].upper() + text[1:]


def _effect(view: AdviceView[AnyOption], option: AnyOption) -> str | None:
    """What the measure does to the total, draw by draw."""
    if not (change := option.total_change):
        return None
    if is_unchanged(change):
        return f"{_capitalised(view.total)} stays as it is."
    low, median, high = (digits.signed(x) for x in (change.q05, change.q50, change.q95))
    if view.advice.is_certain or low == high:
        return f"In the long run, {view.total} changes by {median}."
    return (
        f"In the long run, the median change in {view.total} is {median} (90% range {low} to {high}), "
        f"and the chance of a loss is {digits.chance(change.p_loss)}."
    )


def _dip(option: AnyOption) -> str | None:
    """Where the years cannot be followed."""
    if isinstance(option, Option) and not option.path and (option.change.gear or 0) > digits.HALF_A_PERCENT:
        return "After a larger mesh comes in, yield dips before it rises."
    return None


def _advice(view: AdviceView[AnyOption]) -> str:
    none_safe = f"No measure within the search is safe{view.unsafe_for()}"
    if not (option := view.advised):
        return f"{none_safe}, so none is recommended."
    order = view.order(option)
    if view.advice.next_name == "best_for_rest":
        text = f"{none_safe}. The best for the rest, which is not safe{view.unsafe_for()}: {order}."
    elif view.advice.next_name == "first_step":
        text = f"As a first step, {order}. Assess {view.stocks} again before any further rise."
    else:
        text = f"{_capitalised(order)}."
    needless = "No change is needed for safety." if view.needs_no_change else None
    return _joined(needless, text, _effect(view, option), _dip(option))


def _first_years(view: AdviceView[AnyOption]) -> str | None:
    if not (option := view.advised) or not option.path:
        return None
    path = path_sentence(option.path, view.landings, view.catch_today, view.units.named["catch"])
    if not option.discounted_gain or option == view.current:
        return path
    return _joined(path, gain_sentence(option.discounted_gain, view.units.currency, view.advice.is_certain))


def _how_sure(view: AdviceView[AnyOption]) -> str | None:
    if not (option := view.advised):
        return None
    if view.advice.is_certain:
        return "No parameter in this study is uncertain, so it says nothing of how far the true values may differ."
    accepted = "" if view.accepted_risk is None else f", where {digits.threshold(view.accepted_risk)} is accepted"
    risk = f"Under this advice the chance that {view.event} is {digits.chance(option.chance.p)}{accepted}."
    return risk if option.total_change else _joined(risk, view.without_today(option))


def _room(view: AdviceView[AnyOption]) -> str | None:
    best, step = view.options.get("recommended"), view.options.get("first_step")
    if not best or not step or best.effort == step.effort:
        return None
    return f"If new assessments bear it out, there is room for {view.destination(best)}. Approach it step by step."


def _measure_next(view: AdviceView[AnyOption]) -> str | None:
    information = view.advice.information
    if not information.factors or not information.total or information.expected_utility <= 0:
        return None
    name = max(information.factors, key=information.factors.__getitem__)
    if not information.stands_out(information.factors[name]):
        return "No single input stands out as worth measuring first."
    gain, whole = (x / information.expected_utility for x in (information.factors[name], information.total))
    if whole < digits.HALF_A_PERCENT:
        return "Knowing every input exactly would add less than 1% to what can be taken within the limit."
    worth = "less than 1%" if gain < digits.HALF_A_PERCENT else f"about {gain:.0%}"
    return (
        f"The doubt that costs most is {view.costliest_doubt(name)}. Settling it would add {worth} to the "
        f"{view.advice.objective} that can be taken within the limit; settling everything, {whole:.0%}."
    )


def advice_sentences(view: AdviceView[AnyOption]) -> list[Sentence]:
    texts = {
        "Status": view.status(),
        ADVICE: _advice(view),
        **view.more_sentences(),
        "The first years": _first_years(view),
        HOW_SURE: _how_sure(view),
        "Room to grow": _room(view),
        "What to measure next": _measure_next(view),
    }
    return [(heading, text) for heading, text in texts.items() if text]
