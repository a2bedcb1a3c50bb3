"""The advice in a few plain sentences: where the fishery stands, what to do, and how sure that is."""

from uncertain_ypr.advice.choose.next_step import LEAST_GAIN
from uncertain_ypr.summary.advice import Option, YieldChange

from . import digits
from .cells import is_unchanged, range_of
from .view import AdviceView, AnyOption
from .years import gain_sentence, path_sentence

Sentence = tuple[str, str]  # a heading, and the text
ADVICE, HOW_SURE = "Advice", "How sure"


def _joined(*sentences: str | None) -> str:
    return " ".join(filter(None, sentences))


def _capitalised(text: str) -> str:
    return text[0].upper() + text[1:]


def _change_words(view: AdviceView[AnyOption], subject: str, change: YieldChange) -> str:
    median, spread = digits.signed(change.q50), range_of(change, view.floor_sets)
    if view.advice.is_certain or not spread:
        return f"{subject} changes by {median}"
    loss = digits.chance(change.p_loss)
    return f"the median change in {subject} is {median} (90% range {spread}), and the chance of a loss is {loss}"


def _effect(view: AdviceView[AnyOption], option: AnyOption) -> str | None:
    """What the measure does to the total, and to any other objective, draw by draw."""
    if not (change := option.total_change):
        return None
    if view.floor_sets == "q50":
        return f"What that does to {view.total} cannot be told, as today's F and the steepness disagree."
    if view.is_untold(option):
        return f"What that does to {view.total} cannot be told, as today's fishing is too light to measure."
    if is_unchanged(change):
        return f"{_capitalised(view.total)} stays as it is."
    text = f"In the long run, {_change_words(view, view.total, change)}."
    if (own := option.objective_change) and own != change:
        unit = " of today's revenue" if view.advice.objective == "profit" else ""
        text += f" The median change in {view.advice.objective} is {digits.signed(own.q50)}{unit}."
    if view.floor_sets == "q95":
        text += " The top of the range cannot be told, as some draws are near collapse today."
    return text


def _dip(option: AnyOption) -> str | None:
    """Where the years cannot be followed."""
    if isinstance(option, Option) and not option.path and (option.change.gear or 0) > digits.HALF_A_PERCENT:
        return "After a larger mesh comes in, yield dips before it rises."
    return None


def _advice(view: AdviceView[AnyOption]) -> str:
    none_safe = f"No measure within the search is safe{view.unsafe_for()}"
    if not (option := view.advised):
        return f"{none_safe}, so none is recommended."
    needless = "No change is needed for safety." if view.needs_no_change else None
    if view.advice.next_name == "current":
        return _joined(needless, f"Keep fishing as today: no safe step is likely to gain {LEAST_GAIN:.0%} or more.")
    order = view.order(option)
    if view.advice.next_name == "best_for_rest":
        text = f"{none_safe}. The best for the rest, which is not safe{view.unsafe_for()}: {order}."
    elif view.advice.next_name == "first_step":
        text = f"As a first step, {order}. Assess {view.stocks} again before any further change."
    else:
        text = f"{_capitalised(order)}."
    return _joined(needless, text, _effect(view, option), _dip(option))


def _first_years(view: AdviceView[AnyOption]) -> str | None:
    if not (option := view.advised) or not option.path or option == view.current:
        return None
    if view.floor_sets == "q50" or view.is_untold(option):
        return None
    path = path_sentence(
        option.path, view.landings, view.catch_today, view.units.named["catch"], view.advice.is_certain
    )
    if not option.discounted_gain:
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
    best, now = view.options.get("recommended"), view.advised
    if not best or not now or (best.effort or 0) <= max(now.effort or 0, 1) or (view.gain(best) or 0) < LEAST_GAIN:
        return None
    if view.is_untold(best):
        why = (
            "Fishing is too light to measure"
            if view.is_too_light
            else "Today's fishing says too little of so much more"
        )
        return f"There may be room for much more effort. {why}, so how much cannot be told. Approach it step by step."
    return f"If new assessments bear it out, there is room for {view.destination(best)}. Approach it step by step."


def _measure_next(view: AdviceView[AnyOption]) -> str | None:
    information = view.advice.information
    if not information.factors or not information.total or information.expected_utility <= 0:
        return None
    name = max(information.factors, key=information.factors.__getitem__)
    if not information.stands_out(information.factors[name]):
        return "No single input stands out as worth measuring first."
    if view.rests_on_floor:  # the floor on recruitment sets the scale of the gains
        return f"The doubt that costs most is {view.costliest_doubt(name)}."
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
        **view.after_status(),
        ADVICE: _advice(view),
        **view.more_sentences(),
        "The first years": _first_years(view),
        HOW_SURE: _how_sure(view),
        "It assumes": (view.advised and _joined(*view.assumptions(view.advised))) or None,
        "Room to grow": _room(view),
        "What to measure next": _measure_next(view),
    }
    return [(heading, text) for heading, text in texts.items() if text]
