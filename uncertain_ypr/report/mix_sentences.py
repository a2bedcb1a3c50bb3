"""A mixed fishery's advice in a few plain sentences."""

from collections.abc import Callable, Sequence

from uncertain_ypr.summary.mix import MixOption, MixSummary, Setting
from uncertain_ypr.support.names import either

from . import digits
from .sentences import ALWAYS_SHOWN, Sentence
from .years import gain_words, path_sentence

_MOST_NAMES = 5
_SHOWN = ("none_protected", "price_default", "unprotected_unsafe", *ALWAYS_SHOWN)
_LESSER = ("advice_at_bound", "setting_overridden", "cost_default", "same_stock", "no_years")


def listed(names: Sequence[str]) -> str:
    rest = len(names) - _MOST_NAMES
    return either([*names[:_MOST_NAMES], f"{rest} others"] if rest > 1 else names, "and")


def total_name(summary: MixSummary) -> str:
    """Without prices or grades, value is weight."""
    is_weight = all(abs(x.mean_value - x.mean_yield) < 1e-9 for x in summary.advice.options.values())
    return "total catch" if is_weight and not summary.is_priced else "total value"


def setting_words(summary: MixSummary, setting: Setting) -> str:
    return (
        f"{digits.exact(setting.effort, 3)} times today's effort with a mesh of {digits.exact(setting.mesh)} "
        f"{summary.units.length}"
    )


def _status(summary: MixSummary) -> str:
    current, count = summary.advice.current, len(summary.species)
    unsafe = [name for name, found in current.species.items() if not found.safe]
    verdict = f"not safe for {len(unsafe)} of {count} species: {listed(unsafe)}" if unsafe else "safe for every species"
    risk = digits.chance(current.risk_any, summary.advice.is_certain)
    return (
        f"Today's fishing, with a mesh of {digits.exact(summary.mesh)} {summary.units.length}, is {verdict}. "
        f"The chance that any species is below its limit is {risk}."
    )


def _act(summary: MixSummary, option: MixOption) -> str:
    change = option.effort - 1
    size = f"{digits.exact(100 * abs(change), 3)}%"
    effort = f"{'raise' if change > 0 else 'cut'} effort by {size}" if change else "keep today's effort"
    mesh = f"a mesh of {digits.exact(option.mesh)} {summary.units.length}"
    return f"{effort}, with " + ("today's mesh" if option.mesh == summary.mesh else mesh)


def _effect(summary: MixSummary, option: MixOption) -> str:
    change, certain = option.value_change, summary.advice.is_certain
    low, median, high = (digits.signed(x) for x in (change.q05, change.q50, change.q95))
    text = f"In the long run, the {total_name(summary)} changes by {median}"
    if not certain and low != high:
        text += f" (the median; 90% range {low} to {high}), and the chance of a loss is {digits.chance(change.p_loss)}"
    return f"{text}. The chance that any species is then below its limit is {digits.chance(option.risk_any, certain)}."


def _advice(summary: MixSummary) -> str:
    advice = summary.advice
    cause = f" for {listed(advice.limiting)}" if advice.limiting else ""
    if not (option := advice.next_measure):
        return f"No measure within the search is safe{cause}, so none is recommended."
    act = _act(summary, option)
    if advice.best_for_rest:
        text = f"No measure within the search is safe{cause}. The best for the rest, which is not safe{cause}: {act}."
    elif advice.first_step:
        text = f"As a first step, {act}. Assess the stocks again before any further rise."
    else:
        text = f"{act[0].upper()}{act[1:]}."
    is_needless = advice.current.safe and any(member.protect for member in summary.species.values())
    return f"{'No change is needed for safety. ' * is_needless}{text} {_effect(summary, option)}"


def _limiting(summary: MixSummary) -> str | None:
    advice = summary.advice
    if not advice.recommended:
        return None
    if not advice.limiting:
        return "No species holds the advice back."
    first, cost = advice.limiting[0], advice.protection[advice.limiting[0]].cost or 0
    size = f"{cost:.0%}" if cost >= 0.005 else "less than 1%"
    total = {"yield": "total catch", "profit": "revenue, in profit"}.get(advice.objective, total_name(summary))
    return (
        f"{listed(advice.limiting)} hold{'s' * (len(advice.limiting) == 1)} the advice back. "
        f"Protecting {first} costs {size} of today's {total}."
    )


def _winners(summary: MixSummary) -> str | None:
    if not (option := summary.advice.next_measure) or len(summary.species) < 2:
        return None
    changes = sorted((x.yield_change.q50, name) for name, x in option.species.items() if x.yield_change.q50 is not None)
    gains = [f"{name} ({digits.signed(x)})" for x, name in reversed(changes) if x >= 0.005]
    losses = [f"{name} ({digits.signed(x)})" for x, name in changes if x <= -0.005]
    parts = [f"{verb} for {listed(names)}" for verb, names in (("rises", gains), ("falls", losses)) if names]
    return f"In the long run, the catch {'; it '.join(parts)}." if parts else None


def _first_years(summary: MixSummary) -> str | None:
    if not (option := summary.advice.next_measure) or not option.path:
        return None
    subject = "catches" if total_name(summary) == "total catch" else "earnings"
    if (text := path_sentence(option.path, subject)) and option.discounted_gain:
        text += gain_words(option.discounted_gain, summary.units.currency, summary.advice.is_certain)
    return text


def _room(summary: MixSummary) -> str | None:
    advice = summary.advice
    if not advice.recommended or not advice.first_step or advice.first_step.effort == advice.recommended.effort:
        return None
    return f"If new assessments bear it out, there is room for {setting_words(summary, advice.recommended)}."


def _measure_next(summary: MixSummary) -> str | None:
    found = summary.advice.information
    if not found.factors or found.expected_utility <= 0:
        return None
    name = max(found.factors, key=found.factors.__getitem__)
    if (gain := found.factors[name] / found.expected_utility) < 0.005 or found.factors[name] <= 2 * found.noise:
        return "No species stands out as worth measuring first."
    factor = summary.species[name].factor_labels[max(found.inputs[name], key=found.inputs[name].__getitem__)]
    return (
        f"{name}, and above all {factor}. "
        f"Settling all its inputs would add about {gain:.0%} to what can be taken within the limits."
    )


def opening(summary: MixSummary) -> list[Sentence]:
    parts: dict[str, Callable[[MixSummary], str | None]] = {
        "Status": _status,
        "Advice": _advice,
        "Limiting species": _limiting,
        "Who gains": _winners,
        "The first years": _first_years,
        "Room to grow": _room,
        "What to measure next": _measure_next,
    }
    return [(heading, text) for heading, write in parts.items() if (text := write(summary))]


def main_warnings(summary: MixSummary) -> list[str]:
    """One of each grave kind, with how many more there are."""
    shown: list[str] = []
    for code in (*_SHOWN, *_LESSER):
        if (same := [w.message for w in summary.warnings if w.code == code]) and (code in _SHOWN or not shown):
            shown.append(same[0] + f" See Warnings for {len(same) - 1} more of this kind." * (len(same) > 1))
    return shown


def knife_edge_text(summary: MixSummary) -> str:
    """The answer to whether the knife edge's bias adds up over a mix."""
    advice, total = summary.advice, total_name(summary)
    if not advice.knife_edge or not advice.current.knife_edge:
        return ""
    bias = advice.current.knife_edge.bias or 0
    text = (
        f"From the same recruits, knife edges put today's {total} {abs(bias):.1%} too {'high' if bias > 0 else 'low'}."
    )
    if option := advice.knife_edge.recommended:
        assert option.knife_edge
        promised, real = (digits.signed(x - 1) for x in (option.knife_edge.mean_value, option.mean_value))
        unsafe = [name for name, x in option.species.items() if not x.safe and summary.species[name].protect]
        text += (
            f" They would advise {setting_words(summary, option)}, and promise {promised} on average. "
            "With the real gears, "
            f"that gives {real}, and is {f'not safe for {listed(unsafe)}' if unsafe else 'safe'}."
        )
    kept = advice.knife_edge.kept
    return text + (
        f" The gear stays as it is for {listed(kept)}, where no logistic curve can be swapped." if kept else ""
    )
