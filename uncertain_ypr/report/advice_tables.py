"""The tables of the advice, and the data behind the sliders."""

from collections.abc import Iterator

from ..arrays import Json
from ..results.tables import advice_options
from ..study.outputs import output, spr_percent
from . import digits
from .grid import Cell, Grid
from .labels import OPTION_NAMES, OPTION_NOTES, axis_label, factor_name, risk_key, risk_label, titled

_SHORT = {"F": "F (per year)", "F_over_M": "F over M", "tc": "Age (years)", "C50": "Length over Linf"}


def _options(advice: Json) -> Iterator[tuple[str, Cell, Json]]:
    for key, option in advice_options(advice).items():
        # Without a gear to move, or without SPR, the recommendation is the effort-only option.
        if key != "effort_only" or option != advice["recommended"]:
            note = OPTION_NOTES[key]
            if advice["basis"] == "F_01" and key == "recommended":
                note = f"F0.1 at its {digits.threshold(advice['thresholds']['p_star'])} quantile"
            at_bound = key != "current" and (option["effort_at_bound"] or option["gear_at_bound"])
            yield key, Cell(OPTION_NAMES[key], note + "; at the search edge" * at_bound), option
    for name, option in advice["candidates"].items():
        yield "candidate", Cell(name, "your own measure"), option


def _verdict(safe: bool) -> Cell:
    return Cell("yes", tone="good") if safe else Cell("no", tone="bad")


def _yield_text(advice: Json, value: float) -> str:
    """A mean of a few thousand draws is good to about one part in 200."""
    return digits.number(value, abs(value) / 200 if advice["n_scored_on"] > 1 else 0)


def options_table(summary: Json) -> Grid:
    advice, length = summary["advice"], summary["units"]["length"]
    lever, key, certain = advice["lever"], risk_key(advice), advice["n_scored_on"] == 1
    gear = _SHORT.get(lever, f"Length ({length})")
    risk = "Risk" if key == "risk" else "Above F0.1"
    mean = titled("Mean yield", summary["labels"]["ypr"]["unit"])
    grid = Grid(["Option", _SHORT[advice["effort"]], gear, f"Mesh ({length})", mean, "Median SPR", risk, "Safe"])
    for name, label, option in _options(advice):
        change = {k: "" if name == "current" else digits.change(x) for k, x in option["change"].items()}
        low, high = (digits.chance(option[f"{key}_{end}"]) for end in ("low", "high"))
        grid.add(
            label,
            Cell(digits.exact(option[advice["effort"]], 3), change["effort"]),
            Cell(digits.exact(option.get(lever)), change["gear"]),
            digits.exact(option.get("mesh"), 3),
            Cell(_yield_text(advice, option["mean_ypr"]), change["yield"]),
            digits.share(option["median_spr"]),
            Cell(digits.chance(option[key], certain), "" if certain or low == high else f"{low} to {high}"),
            _verdict(option["safe"]),
            key=name,
        )
    return grid.without_empty_columns()


def missing_options(advice: Json) -> list[str]:
    """Why an option that a reader would look for is not in the table."""
    notes = []
    if advice["status"] and advice["lever"] and not advice["effort_only"]:
        notes.append("No F within the search is safe with today's gear.")
    if advice["current"] and advice["lever"] and not advice["gear_only"]:
        notes.append("No gear within the search is safe at today's F.")
    return notes


def thresholds_text(advice: Json) -> str:
    def value(key: str) -> str:
        return digits.threshold(advice["thresholds"][key]) + " (default)" * (key in advice["defaults"])

    if advice["basis"] == "F_01":
        text = f"Safe means that the chance of F being above F0.1 is at most {value('p_star')}."
    else:
        text = (
            f"Risk is the chance that SPR is below {value('spr_limit')}. Safe means a risk of at most {value('risk')} "
            f"and a median SPR of at least {value('spr_target')}. Recommended is the safe measure with the lowest F "
            f"that gives {value('yield_fraction')} of the best safe mean yield."
        )
    if advice["implementation_sdlog"]:
        text += f" F is taken to miss its mark with an sdlog of {advice['implementation_sdlog']:g}."
    return f"{text} These thresholds are the manager's choice."


def regret_table(summary: Json) -> Grid:
    advice = summary["advice"]
    grid = Grid(["Option", titled("5% yield", summary["labels"]["ypr"]["unit"]), "Mean regret", "Worst regret"])
    for _, label, option in _options(advice):
        regrets = (f"{round(100 * option[key]) + 0}%" for key in ("mean_regret", "worst_regret"))
        grid.add(label.text, digits.number(option["q05_ypr"], most=2), *regrets)
    return grid


def status_table(summary: Json) -> Grid:
    advice = summary["advice"]
    p_star = digits.threshold(advice["thresholds"]["p_star"]) + ", default" * ("p_star" in advice["defaults"])
    grid = Grid(
        [
            f"Reference point, as {_SHORT[advice['effort']]}",
            "Median",
            f"At p* ({p_star})",
            "Chance that today's F is above it",
        ]
    )
    for name, point in (advice["status"] or {}).get("reference_points", {}).items():
        label = (
            f"F at {name.removeprefix('F_spr')}% SPR"
            if name.startswith("F_spr") and not spr_percent(name)
            else output(name).label
        )

        def value(key: str, quantile: float, point: Json = point) -> str:
            return (
                "beyond the search"
                if point["at_bound"] >= 1 - quantile
                else digits.number(point[key], point[key] / 100)
            )

        above = digits.chance(point["p_above"], advice["n_scored_on"] == 1)
        grid.add(
            Cell(label, "proxy" * (name != "F_max_at_gear")),
            value("median", 0.5),
            value("at_p_star", advice["thresholds"]["p_star"]),
            above,
        )
    return grid.without_empty_columns()


def scenario_safety_table(summary: Json) -> Grid:
    advice = summary["advice"]
    header = [
        "Scenario",
        "Weight",
        titled("Mean yield", summary["labels"]["ypr"]["unit"]),
        "Median SPR",
        risk_label(advice),
        "Safe",
    ]
    grid = Grid(header)
    for name, found in (advice["recommended"] or {}).get("scenarios", {}).items():
        risk = digits.chance(found[risk_key(advice)], advice["n_scored_on"] == 1)
        grid.add(
            name,
            f"{advice['weights'][name]:.0%}",
            _yield_text(advice, found["mean_ypr"]),
            digits.share(found["median_spr"]),
            risk,
            _verdict(found["safe"]),
        )
    return grid.without_empty_columns()


def information_table(summary: Json) -> Grid:
    information = summary["advice"]["information"]
    grid = Grid(["Learning", titled("Gain", summary["labels"]["ypr"]["unit"]), "Share of the whole"])
    if total := information["total"]:
        grid.add("Everything", digits.number(total, most=2), "100%")
        for name, value in information["factors"].items():
            clear = value > 2 * information["noise"] and value > total / 200
            grid.add(
                factor_name(name),
                digits.number(value, most=2) if clear else "too small to tell",
                f"{value / total:.0%}" if clear else "–",
            )
    return grid


def slider_data(summary: Json, surface: Json) -> Json:
    """The stored surface, written by the same functions as the table, so that the two agree."""
    advice = summary["advice"]
    certain = advice["n_scored_on"] == 1
    start = advice["recommended"] or advice["current"] or advice["least_regret"]
    layers = {
        "ypr": [[_yield_text(advice, x) for x in row] for row in surface["mean_ypr"]],
        "spr": [[digits.share(x) for x in row] for row in surface["median_spr"]],
        "risk": [[digits.chance(x, certain) for x in row] for row in surface["risk"]],
        "safe": [[_verdict(x).text for x in row] for row in surface["safe"]],
    }

    def place(option: Json) -> list[int]:
        return [
            surface["effort"].index(option[advice["effort"]]),
            surface["gear"].index(option.get(advice["lever"]) or 0.0),
        ]

    return {
        "effort": [digits.exact(x, 3) for x in surface["effort"]],
        "gear": [digits.exact(x) for x in surface["gear"]],
        "layers": layers,
        "start": place(start),
        "options": [
            {"key": key, "name": label.text, "at": place(option)}
            for key, label, option in _options(advice)
            if key != "candidate"
        ],
        "effort_label": axis_label(summary, advice["effort"]),
        "gear_label": advice["lever"] and axis_label(summary, advice["lever"]),
    }
