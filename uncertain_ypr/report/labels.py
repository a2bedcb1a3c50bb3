"""Words and units for the names in stored results."""

from ..arrays import Json
from ..names import either

OPTION_NAMES = {
    "current": "Current",
    "first_step": "First step",
    "recommended": "Recommended",
    "effort_only": "Effort only",
    "gear_only": "Gear only",
    "least_regret": "Least regret",
    "central_optimum": "Optimum at central values",
}
OPTION_NOTES = {
    "current": "today's fishing as it is",
    "first_step": "then assess the stock again",
    "recommended": "least effort for most of the safe yield",
    "effort_only": "today's gear",
    "gear_only": "today's effort",
    "least_regret": "judged on yield alone",
    "central_optimum": "ignores the uncertainty",
}
# These take no account of safety, so they are kept off the first screen.
FOR_SCIENTISTS = ("least_regret", "central_optimum")


def titled(label: str, unit: str) -> str:
    return f"{label} ({unit})" if unit else label


def output_label(summary: Json, name: str) -> str:
    return titled(**summary["labels"][name])


def axis_label(summary: Json, lever: str) -> str:
    length = "Modal length of the gear" if is_dome(summary) else "Length at capture"
    return {
        "effort": "Effort over today's",
        "F": "Fishing mortality F (per year)",
        "F_over_M": "Fishing mortality over M",
        "E": "Exploitation rate E",
        "tc": "Age at capture (years)",
        "Lc": f"{length} ({summary['units']['length']})",
        "C50": f"{length} over Linf",
    }[lever]


def is_dome(summary: Json) -> bool:
    return summary["model"].get("selectivity") in ("normal", "lognormal")


def yield_label(summary: Json, kind: str = "Yield") -> str:
    return titled(f"{kind} per recruit", summary["labels"]["ypr"]["unit"])


def factor_name(name: str) -> str:
    """A factor as it reads in a figure or a table."""
    if name.endswith("_scatter"):
        return f"{name.removesuffix('_scatter')} (scatter)"
    return f"{name.removesuffix('_estimator')} (estimator)" if name.endswith("_estimator") else name


def factor_words(summary: Json, name: str) -> str:
    """A factor as it reads in a sentence."""
    if name == "scenario":
        return "which scenario is true"
    parameter = name.removesuffix("_scatter").removesuffix("_estimator")
    if entry := summary["inputs"].get(name) or summary["inputs"].get(parameter):
        label = entry["label"]
        words = parameter if label == parameter else f"the {label[0].lower()}{label[1:]} ({parameter})"
        if name in summary["inputs"]:
            return words
        return f"the {'error in estimating' if name.endswith('_scatter') else 'choice of estimator for'} {words}"
    return either(name.split("+"), "and") + " together"


def effort_key(advice: Json) -> str:
    """The key of an option that holds what the manager sets."""
    return "effort" if advice.get("effort_lever") == "effort" else str(advice["effort"])


def effort_axis(advice: Json, surface: Json) -> list[float]:
    return list(surface["multiple" if effort_key(advice) == "effort" else "effort"])


def next_measure(advice: Json) -> Json | None:
    """The option that the manager is advised to carry out now."""
    found: Json | None = advice.get("first_step") or advice["recommended"]
    return found


def mean_yield(summary: Json) -> tuple[str, str]:
    """The key and the label of the mean yield by which the options were chosen."""
    unit = summary["advice"]["information"].get("unit", "recruit")
    if unit == "recruit":
        return "mean_ypr", titled("Mean yield", summary["labels"]["ypr"]["unit"])
    return "mean_yield", "Mean yield over " + ("today's" if unit == "today" else "the best")


def risk_label(advice: Json) -> str:
    if advice["basis"] == "spr":
        return f"Risk that SPR is below {100 * advice['thresholds']['spr_limit']:g}%"
    return "Chance that F is above F0.1"


def risk_key(advice: Json) -> str:
    return "risk" if advice["basis"] == "spr" else "p_above_F_01"


def accepted_risk(advice: Json) -> float:
    return float(advice["thresholds"]["risk" if advice["basis"] == "spr" else "p_star"])
