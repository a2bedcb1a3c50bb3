"""The few plain sentences that open the report and close the terminal's output."""

from uncertain_ypr.summary.run import Summary

from . import digits
from .advice_sentences import advice_sentences
from .labels import factor_words

Sentence = tuple[str, str]  # a heading, and the text

# The warnings that a manager should see, gravest first. The report lists all of them further down.
ALWAYS_SHOWN = (
    "fit_on_bound", "groups_pooled", "plus_group_suspected", "weights_suspected", "numbers_not_read",
    "samples_undated", "unit_overruled",
    "poor_fit", "young_fish_only", "lengths_disagree", "dome_given", "few_fish", "fit_unsettled", "near_collapse",
    "cohort_cut_short", "ages_not_years", "share_of_Linf", "implausible_value", "row_numbers", "hidden_cells",
    "maturity_estimated", "implausible_weight", "implausible_M_K", "maturity_above_Linf", "gear_never_reached",
    "gear_above_Linf", "t_anchor_as_t0", "ages_skipped",
    "agemax_as_longevity", "length_types_mixed", "unit_differs",
    "advice_without_spr", "ruled_out", "weights_converted", "last_twelve_months",
)  # fmt: skip
_GRAVE = (*ALWAYS_SHOWN, "unsafe_in_scenario", "recursion_not_exact")
_LESSER = (
    "advice_at_bound", "release_mortality_default", "excluded_draws", "unused_parameters",
    "normal_truncated", "value_estimated", "few_rows", "rows_skipped", "rows_commented_out", "columns_ignored",
    "coarse_grid",
)  # fmt: skip
_FIXED_F = (
    "These results are from an earlier release, whose options take F as set exactly, the option Current too, and "
    "average yield per recruit. Run the study again for the risk of a change in effort."
)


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
        text += f" ({low} to {high} in 9 draws out of 10{', cut off by the search' * (found.at_bound >= 0.05)})"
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
    ends = [f'{x:+,.1f}% under "{scenario}"'.replace("-", "−", x < 0) for x, scenario in (effects[0], effects[-1])]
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
        text = f"Of the variance in {subject}, about {min(share, 1):.0%} involves {factor_words(summary, driver)}."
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
    return advice_sentences(summary, summary.advice) if summary.advice else _findings(summary)


def main_warnings(summary: Summary) -> list[str]:
    """Every warning that puts the whole result in doubt, or else the gravest one."""
    order = (*_GRAVE, *(() if summary.advice else ("at_bound", "no_peak")), *_LESSER)
    ranked = sorted((w for w in summary.warnings if w.code in order), key=lambda w: order.index(w.code))
    shown = [w.message for w in [w for w in ranked if w.code in ALWAYS_SHOWN] or ranked[:1]]
    return [_FIXED_F] * bool(summary.advice and not summary.advice.yield_scale) + shown


def option_caveats(summary: Summary) -> list[str]:
    """What a reader could misread among the options that ignore safety."""
    if not (summary.advice and summary.advice.central_optimum.effort_at_bound):
        return []
    return ["The optimum at central values is no target. Its F is simply the highest that was tried."]
