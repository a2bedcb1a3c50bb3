"""The warnings that a manager should see on the first screen. The report lists all of them further down."""

from collections.abc import Sequence

from uncertain_ypr.errors import Notice
from uncertain_ypr.summary.mix import MixSummary
from uncertain_ypr.summary.run import Summary

# Each of these puts the whole result in doubt. The gravest comes first.
ALWAYS_SHOWN = (
    "none_protected", "price_default", "one_mesh_for_all", "unprotected_unsafe",
    "weak_fit", "poor_fit_to_fish", "young_fish_missed", "groups_differ", "two_pulses", "growth_from_tags",
    "fit_not_converged", "spread_decides", "stage_in_doubt", "aged_by_length", "unit_assumed", "ages_unread",
    "slips_left_out", "counts_unread", "date_order", "stages_left_out", "stage_without_fish", "filled_down",
    "fish_lack_a_value",
    "safe_by_mesh_alone", "gear_unknown", "born_in_january",
    "fit_on_bound", "groups_pooled", "plus_group_suspected", "weights_suspected", "numbers_not_read",
    "samples_undated", "unit_overruled", "trip_column_not_used",
    "gears_share_a_sample", "gear_left_out", "gears_sampled_apart", "large_fish_unseen", "gear_column",
    "poor_fit", "young_fish_only", "lean_months", "months_not_raised",
    "lengths_disagree", "dome_given", "few_fish", "fit_unsettled", "near_collapse",
    "cohort_cut_short", "ages_not_years", "share_of_Linf", "implausible_value", "row_numbers", "hidden_cells",
    "maturity_estimated", "implausible_weight", "implausible_M_K", "maturity_above_Linf", "gear_never_reached",
    "gear_above_Linf", "t_anchor_as_t0", "ages_skipped",
    "agemax_as_longevity", "length_types_mixed", "unit_differs",
    "advice_without_spr", "ruled_out", "weights_converted", "last_twelve_months", "unsafe_in_scenario",
)  # fmt: skip
# Where there is none of those, the first of these is shown.
_OF_OPTIMA = ("at_bound", "no_peak")  # they matter only where there is no advice
_OF_A_STOCK = (
    "advice_at_bound", "few_fits_unsettled", "release_mortality_default", "excluded_draws", "unused_parameters",
    "normal_truncated", "value_estimated", "few_rows", "rows_skipped", "rows_commented_out", "columns_ignored",
    "coarse_grid", "odd_weights", "samples_differ", "plus_group_left_out", "plus_read_as_age",
    "code_among_values",
)  # fmt: skip
_OF_A_MIX = ("advice_at_bound", "setting_overridden", "cost_default", "same_stock", "no_years")
_FIXED_F = (
    "These results are from an earlier release, whose options take F as set exactly, the option Current too, and "
    "average yield per recruit. Run the study again for the risk of a change in effort."
)


def _by_kind(warnings: Sequence[Notice], lesser: Sequence[str]) -> list[list[str]]:
    """The messages of every grave kind, or else of the first lesser one."""

    def of(codes: Sequence[str]) -> list[list[str]]:
        kinds = ([warning.message for warning in warnings if warning.code == code] for code in codes)
        return [messages for messages in kinds if messages]

    return of(ALWAYS_SHOWN) or of(lesser)[:1]


def _first_of(messages: list[str]) -> str:
    first, *more = messages
    return f"{first} See Warnings for {len(more)} more of this kind." if more else first


def main_warnings(summary: Summary | MixSummary) -> list[str]:
    if isinstance(summary, MixSummary):  # each species may have the same ones
        return [_first_of(messages) for messages in _by_kind(summary.warnings, _OF_A_MIX)]
    lesser = ("recursion_not_exact", *(() if summary.advice else _OF_OPTIMA), *_OF_A_STOCK)
    shown = [message for messages in _by_kind(summary.warnings, lesser) for message in messages]
    if not any(warning.code in ALWAYS_SHOWN for warning in summary.warnings):
        shown = shown[:1]
    return [_FIXED_F, *shown] if summary.advice and not summary.advice.yield_scale else shown
