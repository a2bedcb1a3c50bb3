"""Words and units for the names in stored results."""

from uncertain_ypr.biology.selection import SELECTION_CURVES
from uncertain_ypr.summary.advice import BY_GEAR, Advice, Option
from uncertain_ypr.summary.base import Line
from uncertain_ypr.summary.grids import Surface
from uncertain_ypr.summary.run import Summary

OPTION_NAMES = {
    "current": "Current",
    "first_step": "First step",
    "recommended": "Recommended",
    "effort_only": "Effort only",
    "gear_only": "Gear only",
    "least_regret": "Least regret",
    "central_optimum": "Optimum at central values",
    BY_GEAR: "This gear alone",
}
OPTION_NOTES = {
    "current": "today's fishing as it is",
    "first_step": "then assess again",
    "recommended": "least effort for most of the safe {objective}",
    "effort_only": "today's gear",
    "gear_only": "today's effort",
    "least_regret": "judged on yield alone",
    "central_optimum": "ignores the uncertainty",
}
LONG_RUN = "the aim in the long run"
SHORT_NAMES = {"F": "F (per year)", "F_over_M": "F over M", "tc": "Age (years)", "C50": "Length over Linf"}
# These take no account of safety, so they are kept off the first screen.
FOR_SCIENTISTS = ("least_regret", "central_optimum")


def titled(label: str, unit: str) -> str:
    return f"{label} ({unit})" if unit else label


def output_label(summary: Summary, name: str) -> str:
    return titled(summary.labels[name].label, summary.labels[name].unit)


def axis_label(summary: Summary, lever: str) -> str:
    length = "Modal length of the gear" if is_dome(summary) else "Length at capture"
    return {
        "effort": "Effort over today's",
        "F": "Fishing mortality F (per year)",
        "F_over_M": "Fishing mortality over M",
        "E": "Exploitation rate E",
        "tc": "Age at capture (years)",
        "Lc": f"{length} ({summary.units.length})",
        "C50": f"{length} over Linf",
    }[lever]


def is_dome(summary: Summary) -> bool:
    return SELECTION_CURVES[summary.model.selectivity or "none"].is_dome


def yield_label(summary: Summary, kind: str = "Yield") -> str:
    return titled(f"{kind} per recruit", summary.labels["ypr"].unit)


def factor_name(name: str) -> str:
    """A factor as it reads in a figure or a table."""
    if name.endswith("_scatter"):
        return f"{name.removesuffix('_scatter')} (scatter)"
    return f"{name.removesuffix('_estimator')} (estimator)" if name.endswith("_estimator") else name


def effort_key(advice: Advice) -> str:
    """What the manager sets."""
    return "effort" if advice.sets_effort else advice.effort


def set_value(advice: Advice, option: Option) -> float:
    return (option.effort or 0.0) if advice.sets_effort else option.rate


def effort_axis(advice: Advice, surface: Surface) -> Line:
    return list(surface.multiple if advice.sets_effort else surface.effort)


def is_per_recruit(advice: Advice) -> bool:
    return advice.information.unit == "recruit"


def mean_yield_label(summary: Summary, advice: Advice) -> str:
    """Of the mean yield by which the options were chosen."""
    if is_per_recruit(advice):
        return titled("Mean yield", summary.labels["ypr"].unit)
    return "Mean yield over " + ("today's" if advice.information.unit == "today" else "the best")


def risk_label(advice: Advice) -> str:
    limit = advice.thresholds.spr_limit
    return f"Risk that SPR is below {100 * limit:g}%" if advice.basis == "spr" else "Chance that F is above F0.1"
