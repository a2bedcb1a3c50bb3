"""The few plain sentences that open the report and close the terminal's output."""

from uncertain_ypr.summary.run import Summary

from . import digits
from .advice_sentences import Sentence, advice_sentences
from .gears import each_gear_sentence
from .gears_view import stock_view

_OFTEN = 0.05  # of the draws


def steady_state(has_recruitment: bool) -> str:
    if has_recruitment:
        return "These are long-term figures for steady fishing, with the recruits that the spawners give."
    return (
        "These are long-term figures that assume steady fishing and constant recruitment, "
        "which hides that fewer spawners can give fewer recruits."
    )


def _spread(summary: Summary, name: str) -> str:
    found, unit = summary.outputs[name], summary.labels[name].unit
    text = digits.with_unit(digits.exact(summary.central[name], 4 if summary.is_single else 3), unit)
    if name in summary.central_at_bound:
        return f"the edge of the search ({text})"
    if found.sd and (low := digits.statistic(found, "q05")) != (high := digits.statistic(found, "q95")):
        cut_off = ", cut off by the search" if found.at_bound >= _OFTEN else ""
        text += f" ({low} to {high} in 9 draws out of 10{cut_off})"
    return text


def _scenario_effects(summary: Summary) -> str | None:
    """The scenarios that lower and raise yield most."""
    name = "ypr" if "ypr" in summary.outputs else "ypr_max"
    effects = sorted(
        (median, scenario)
        for scenario, found in summary.scenarios.items()
        if name in found.outputs and (median := found.outputs[name].percent.q50)
    )
    if not effects:
        return None
    ends = [f"{x:+,.1f}%".replace("-", "−") + f' under "{scenario}"' for x, scenario in (effects[0], effects[-1])]
    size = ends[0] if len(effects) == 1 else f"between {ends[0]} and {ends[1]}"
    middle = "" if summary.is_single else " (the median over draws)"
    return f"The {summary.labels[name].label.lower()} changes by {size}{middle}."


def _findings(summary: Summary) -> list[Sentence]:
    outputs, found = summary.outputs, []
    if "ypr_max" in outputs:
        text = f"Within the search, the best yield per recruit is {_spread(summary, 'ypr_max')}."
        if gear := next((name for name in ("tc_opt", "Lc_opt", "C50_opt") if name in outputs), None):
            kind = {"tc_opt": "age at capture", "Lc_opt": "length at capture", "C50_opt": "length at capture over Linf"}
            text += f" The best {kind[gear]} is {_spread(summary, gear)}."
        found.append(("Best yield", text))
    if each_gear := each_gear_sentence(summary):
        today = f"All gears together leave an SPR of {_spread(summary, 'spr')}. " if "spr" in outputs else ""
        found.append(("Each gear", today + each_gear))
    parts = []
    if peak := next((name for name in ("F_max_at_gear", "E_max_at_gear") if name in outputs), None):
        if peak in summary.central_at_bound:
            parts.append("At the current gear, yield has no peak within the search.")
        else:
            parts.append(f"At the current gear, yield peaks at {peak[0]} = {_spread(summary, peak)}.")
    if "F_msy" in outputs:
        parts.append(f"The maximum sustainable yield (MSY) is at F = {_spread(summary, 'F_msy')}.")
    if proxy := next((name for name in ("F_01", "E_01") if name in outputs), None):
        parts.append(f"The more cautious proxy {proxy[0]}0.1 is {_spread(summary, proxy)}.")
    if parts:
        found.append(("Effort", " ".join(parts)))
    if drivers := [(name, top) for name in summary.sobol if (top := main_driver(summary, name))]:
        name, (driver, share) = drivers[0]
        label = summary.labels[name].label
        subject = label if label[0] in "FE" and not label[1].islower() else f"the {label[0].lower()}{label[1:]}"
        text = f"Of the variance in {subject}, about {min(share, 1):.0%} involves {summary.factor_words(driver)}."
        found.append(("What drives the doubt", text))
    if effects := _scenario_effects(summary):
        found.append(("Scenarios", effects))
    return found


def main_driver(summary: Summary, output: str) -> tuple[str, float] | None:
    """The factor with the largest Sobol index, if the indices are settled and there is a choice."""
    result = summary.sobol.get(output)
    if not result or result.status != "ok" or len(result.factors) < 2:
        return None
    # A total index leaves out what dependent factors share.
    return max(((k, x.S1 if result.conditioned else x.ST) for k, x in result.factors.items()), key=lambda item: item[1])


def opening(summary: Summary) -> list[Sentence]:
    return advice_sentences(stock_view(summary, summary.advice)) if summary.advice else _findings(summary)


def option_caveats(summary: Summary) -> list[str]:
    """What a reader could misread among the options that ignore safety."""
    if not (summary.advice and summary.advice.central_optimum.effort_at_bound):
        return []
    return ["The optimum at central values is no target. Its F is simply the highest that was tried."]
