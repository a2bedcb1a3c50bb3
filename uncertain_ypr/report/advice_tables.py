"""The tables of the advice, and the data behind the sliders."""

from collections.abc import Iterator

from ..arrays import Json
from ..results.tables import advice_options, surface_layers
from ..study.outputs import output, spr_percent
from . import digits
from .grid import Cell, Grid
from .labels import (
    FOR_SCIENTISTS,
    OPTION_NAMES,
    OPTION_NOTES,
    axis_label,
    effort_axis,
    effort_key,
    factor_name,
    mean_yield,
    next_measure,
    risk_key,
    risk_label,
    titled,
)

_SHORT = {"F": "F (per year)", "F_over_M": "F over M", "tc": "Age (years)", "C50": "Length over Linf"}
YIELD_CHANGE, LOSS = "Yield change", "Chance of a loss"


def _note(advice: Json, key: str, option: Json) -> str:
    note = OPTION_NOTES[key]
    if advice["basis"] == "F_01" and key == "recommended":
        note = f"F0.1 at its {digits.threshold(advice['thresholds']['p_star'])} quantile"
    if key == "gear_only" and effort_key(advice) != "effort":
        note = "F set at today's central value"
    if advice.get("first_step") and key in ("recommended", "effort_only") and option["effort"] > 1:
        note = "room in the long run" + ", at today's gear" * (key == "effort_only")
    at_bound = key != "current" and (option["effort_at_bound"] or option["gear_at_bound"])
    return note + "; at the search edge" * at_bound


def _options(advice: Json) -> Iterator[tuple[str, Cell, Json]]:
    for key, option in advice_options(advice).items():
        # Without a gear to move, or without SPR, the recommendation is the effort-only option.
        if key != "effort_only" or option != advice["recommended"]:
            yield key, Cell(OPTION_NAMES[key], _note(advice, key, option)), option
    for name, option in advice["candidates"].items():
        yield "candidate", Cell(name, "your own measure"), option


def _verdict(safe: bool) -> Cell:
    return Cell("yes", tone="good") if safe else Cell("no", tone="bad")


def change_cells(change: Json, certain: bool) -> dict[str, Cell]:
    """The median change in yield over its 90% range, and the chance of a loss."""
    low, median, high = (digits.signed(change[key]) for key in ("q05", "q50", "q95"))
    unchanged = low == high == "0%" and not change["p_loss"]
    return {
        YIELD_CHANGE: Cell(median, "" if low == high else f"{low} to {high}"),
        LOSS: Cell(digits.NONE if certain or unchanged else digits.chance(change["p_loss"])),
    }


def yield_cells(summary: Json, figures: Json) -> dict[str, Cell]:
    """A measure's yield, by heading: as a change from today's where that is known, and else as a mean."""
    certain = summary["advice"]["n_scored_on"] == 1
    if not (change := figures.get("yield_change")):
        key, label = mean_yield(summary)
        # A mean of a few thousand draws is good to about one part in 200.
        return {label: Cell(digits.number(figures[key], 0 if certain else abs(figures[key]) / 200))}
    return change_cells(change, certain)


def options_table(summary: Json, *, for_scientists: bool = False) -> Grid:
    """What a manager could choose, or else the options that take no account of safety."""
    advice, length = summary["advice"], summary["units"]["length"]
    lever, key, certain = advice["lever"], risk_key(advice), advice["n_scored_on"] == 1
    in_effort, rate = effort_key(advice) == "effort", _SHORT[advice["effort"]]
    header = ["Option", "Effort (today = 1)", f"Central {rate}" if in_effort else rate]
    header += [_SHORT.get(lever, f"Length ({length})"), f"Mesh ({length})"]
    header += [*yield_cells(summary, advice["least_regret"]), "Median SPR", "Risk" if key == "risk" else "Above F0.1"]
    grid = Grid([*header, "Safe"])
    for name, label, option in _options(advice):
        if (name in FOR_SCIENTISTS) != for_scientists:
            continue
        change = {k: "" if name == "current" else digits.change(x) for k, x in option["change"].items()}
        low, high = (digits.chance(option[f"{key}_{end}"]) for end in ("low", "high"))
        grid.add(
            label,
            Cell(digits.exact(option["effort"], 3), change["effort"]) if in_effort else "",
            Cell(digits.exact(option[advice["effort"]], 2 if in_effort else 3), "" if in_effort else change["effort"]),
            Cell(digits.exact(option.get(lever)), change["gear"]),
            digits.exact(option.get("mesh"), 3),
            *yield_cells(summary, option).values(),
            digits.share(option["median_spr"]),
            Cell(digits.chance(option[key], certain), "" if certain or low == high else f"{low} to {high}"),
            _verdict(option["safe"]),
            key=name,
        )
    return grid.without_empty_columns()


def options_caption(advice: Json) -> str:
    if advice["n_scored_on"] == 1:
        return ""
    change = "Yield change is the median, over its 90% range. " * bool(advice["least_regret"].get("yield_change"))
    return f"{change}The small figures under a risk are its 95% Monte Carlo interval."


def missing_options(advice: Json) -> list[str]:
    """Why an option that a reader would look for is not in the table."""
    notes = []
    if advice["status"] and advice["lever"] and not advice["effort_only"]:
        notes.append("No effort within the search is safe with today's gear.")
    if advice["current"] and advice["lever"] and not advice["gear_only"]:
        notes.append("No gear within the search is safe at today's effort.")
    return notes


def thresholds_text(advice: Json) -> str:
    def value(key: str) -> str:
        return digits.threshold(advice["thresholds"][key]) + " (default)" * (key in advice["defaults"])

    if advice["basis"] == "F_01":
        text = f"Safe means that the chance of F being above F0.1 is at most {value('p_star')}."
    else:
        text = (
            f"Risk is the chance that SPR is below {value('spr_limit')}. Safe means a risk of at most {value('risk')} "
            f"and a median SPR of at least {value('spr_target')}. Recommended is the safe measure with the least "
            f"effort that gives {value('yield_fraction')} of the best safe mean yield."
        )
    if advice["implementation_sdlog"]:
        text += f" F is taken to miss its mark with an sdlog of {advice['implementation_sdlog']:g}."
    return f"{text} These thresholds are the manager's choice."


def regret_table(summary: Json) -> Grid:
    advice = summary["advice"]
    unit = summary["labels"]["ypr"]["unit"]
    regrets = {"mean_regret": "Mean regret"}
    regrets |= {"q95_regret": "Regret, 95% point"} if "yield_scale" in advice else {"worst_regret": "Worst regret"}
    grid = Grid(["Option", titled("Mean yield per recruit", unit), titled("5% yield", unit), *regrets.values()])
    for _, label, option in _options(advice):
        yields = (digits.number(option[key], most=2) for key in ("mean_ypr", "q05_ypr"))
        grid.add(label.text, *yields, *(f"{round(100 * option[key]) + 0}%" for key in regrets))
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
    yields = yield_cells(summary, advice["least_regret"])
    grid = Grid(["Scenario", "Weight", *yields, "Median SPR", risk_label(advice), "Safe"])
    for name, found in (advice["recommended"] or {}).get("scenarios", {}).items():
        grid.add(
            name,
            f"{advice['weights'][name]:.0%}",
            *yield_cells(summary, found).values(),
            digits.share(found["median_spr"]),
            digits.chance(found[risk_key(advice)], advice["n_scored_on"] == 1),
            _verdict(found["safe"]),
        )
    return grid.without_empty_columns()


def information_table(summary: Json) -> Grid:
    information = summary["advice"]["information"]
    units = {"recruit": summary["labels"]["ypr"]["unit"], "today": "% of today's yield", "best": "% of the best yield"}
    unit = information.get("unit", "recruit")
    grid, scale = Grid(["Learning", titled("Gain", units[unit]), "Share of the whole"]), 1 if unit == "recruit" else 100
    if total := information["total"]:
        grid.add("Everything", digits.number(scale * total, most=2), "100%")
        for name, value in information["factors"].items():
            clear = value > 2 * information["noise"] and value > total / 200
            grid.add(
                factor_name(name),
                digits.number(scale * value, most=2) if clear else "too small to tell" if value else "0",
                f"{value / total:.0%}" if clear else "–",
            )
    return grid


def _readings(summary: Json, surface: Json, row: int, column: int) -> dict[str, tuple[str, str]]:
    """One cell of the surface, as the label and text of each reading."""
    advice = summary["advice"]
    cell = {key: surface[key][row][column] for key in surface_layers(surface)}
    if "p_loss" in cell:
        quantiles = {key: cell[f"yield_change_{key}"] for key in ("q05", "q50", "q95")}
        cell["yield_change"] = quantiles | {"p_loss": cell["p_loss"]}
    (label, change), *loss = yield_cells(summary, cell).items()
    found = {"ypr": (label, change.text)}
    if loss and advice["n_scored_on"] > 1:
        found |= {"range": ("Its 90% range", change.note or digits.NONE), "loss": (LOSS, loss[0][1].text)}
    if advice["basis"] == "spr":
        found["spr"] = "Median SPR", digits.share(cell["median_spr"])
    return found | {
        "risk": (risk_label(advice), digits.chance(cell["risk"], advice["n_scored_on"] == 1)),
        "safe": ("Safe", _verdict(cell["safe"]).text),
    }


def slider_data(summary: Json, surface: Json) -> Json:
    """The stored surface, written by the same functions as the table, so that the two agree."""
    advice, today = summary["advice"], surface.get("today_row")
    rows, columns = range(len(surface["gear"])), range(len(surface["effort"]))
    cells = [[_readings(summary, surface, row, column) for column in columns] for row in rows]
    rate = "central F = {} per year" if advice["effort"] == "F" else "central F = {} M"

    def place(option: Json) -> list[int | None]:
        gear = option.get(advice["lever"]) or 0.0
        row = today if option.get("todays_gear") else next(i for i in rows if surface["gear"][i] == gear and i != today)
        return [surface["effort"].index(option[advice["effort"]]), row]

    in_effort = effort_key(advice) == "effort"
    return {
        "effort": [digits.exact(x, 3) for x in effort_axis(advice, surface)],
        "effort_note": [rate.format(digits.exact(F, 2)) * in_effort for F in surface["effort"]],
        "gear": [digits.exact(x) for x in surface["gear"]],
        "gear_note": ["today's gear" * (row == today) for row in rows],
        "labels": {name: label for name, (label, _) in cells[0][0].items()},
        "layers": {name: [[cell[name][1] for cell in row] for row in cells] for name in cells[0][0]},
        "start": place(next_measure(advice) or advice["current"] or advice["least_regret"]),
        "options": [
            {"key": key, "name": label.text, "at": place(option)}
            for key, label, option in _options(advice)
            if key != "candidate"
        ],
        "effort_label": axis_label(summary, effort_key(advice)),
        "gear_label": advice["lever"] and axis_label(summary, advice["lever"]),
    }
