"""The tables of the advice, and the data behind the sliders."""

from collections.abc import Iterator

from uncertain_ypr.models.outputs import output
from uncertain_ypr.summary.advice import Advice, Option, YieldChange, Yields
from uncertain_ypr.summary.grids import Surface
from uncertain_ypr.summary.run import Summary
from uncertain_ypr.support.arrays import Json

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
    is_per_recruit,
    mean_yield_label,
    risk_label,
    titled,
)

_SHORT = {"F": "F (per year)", "F_over_M": "F over M", "tc": "Age (years)", "C50": "Length over Linf"}
YIELD_CHANGE, LOSS = "Yield change", "Chance of a loss"


def _note(advice: Advice, key: str, option: Option) -> str:
    note = OPTION_NOTES[key]
    if advice.basis == "F_01" and key == "recommended":
        note = f"F0.1 at its {digits.threshold(advice.thresholds.p_star)} quantile"
    note = note.replace("safe yield", f"safe {advice.objective}")
    if key == "gear_only" and not advice.sets_effort:
        note = "F set at today's central value"
    if advice.first_step and key in ("recommended", "effort_only") and (option.effort or 0) > 1:
        note = "room in the long run" + ", at today's gear" * (key == "effort_only")
    at_bound = key != "current" and (option.effort_at_bound or option.gear_at_bound)
    return note + "; at the search edge" * at_bound


def _options(advice: Advice) -> Iterator[tuple[str, Cell, Option]]:
    for key, option in advice.options.items():
        yield key, Cell(OPTION_NAMES[key], _note(advice, key, option)), option
    for name, option in advice.candidates.items():
        yield "candidate", Cell(name, "your own measure"), option


def _verdict(safe: bool) -> Cell:
    return Cell("yes", tone="good") if safe else Cell("no", tone="bad")


def change_cells(change: YieldChange, certain: bool) -> dict[str, Cell]:
    """The median change in yield over its 90% range, and the chance of a loss."""
    low, median, high = (digits.signed(x) for x in (change.q05, change.q50, change.q95))
    unchanged = low == high == "0%" and not change.p_loss
    return {
        YIELD_CHANGE: Cell(median, "" if low == high else f"{low} to {high}"),
        LOSS: Cell(digits.NONE if certain or unchanged else digits.chance(change.p_loss)),
    }


def yield_cells(summary: Summary, advice: Advice, figures: Yields) -> dict[str, Cell]:
    """A measure's yield, by heading: as a change from today's where that is known, and else as a mean."""
    if change := figures.yield_change:
        return change_cells(change, advice.is_certain)
    mean = figures.mean_ypr if is_per_recruit(advice) else figures.mean_yield or 0.0
    # A mean of a few thousand draws is good to about one part in 200.
    return {mean_yield_label(summary, advice): Cell(digits.number(mean, 0 if advice.is_certain else abs(mean) / 200))}


def options_table(summary: Summary, advice: Advice, *, for_scientists: bool = False) -> Grid:
    """What a manager could choose, or else the options that take no account of safety."""
    length = summary.units.length
    lever, certain = advice.lever or "", advice.is_certain
    in_effort, rate = advice.sets_effort, _SHORT[advice.effort]
    header = ["Option", "Effort (today = 1)", f"Central {rate}" if in_effort else rate]
    header += [_SHORT.get(lever, f"Length ({length})"), f"Mesh ({length})"]
    header += [
        *yield_cells(summary, advice, advice.least_regret),
        "Median SPR",
        "Risk" if advice.basis == "spr" else "Above F0.1",
    ]
    grid = Grid([*header, "Safe"])
    for name, label, option in _options(advice):
        if (name in FOR_SCIENTISTS) != for_scientists:
            continue
        effort, gear = (
            "" if name == "current" else digits.change(x) for x in (option.change.effort, option.change.gear)
        )
        low, high = map(digits.chance, option.chance[1:])
        grid.add(
            label,
            Cell(digits.exact(option.effort, 3), effort) if in_effort else "",
            Cell(digits.exact(option.rate, 2 if in_effort else 3), "" if in_effort else effort),
            Cell(digits.exact(option.gear), gear),
            digits.exact(option.mesh, 3),
            *yield_cells(summary, advice, option).values(),
            digits.share(option.median_spr),
            Cell(digits.chance(option.chance[0], certain), "" if certain or low == high else f"{low} to {high}"),
            _verdict(option.safe),
            key=name,
        )
    return grid.without_empty_columns()


def options_caption(advice: Advice) -> str:
    if advice.is_certain:
        return ""
    change = "Yield change is the median, over its 90% range. " * bool(advice.least_regret.yield_change)
    return f"{change}The small figures under a risk are its 95% Monte Carlo interval."


def missing_options(advice: Advice) -> list[str]:
    """Why an option that a reader would look for is not in the table."""
    notes = []
    if advice.status and advice.lever and not advice.effort_only:
        notes.append("No effort within the search is safe with today's gear.")
    if advice.current and advice.lever and not advice.gear_only:
        notes.append("No gear within the search is safe at today's effort.")
    return notes


def thresholds_text(advice: Advice) -> str:
    def value(key: str) -> str:
        return digits.threshold(getattr(advice.thresholds, key)) + " (default)" * (key in advice.defaults)

    if advice.basis == "F_01":
        text = f"Safe means that the chance of F being above F0.1 is at most {value('p_star')}."
    else:
        text = (
            f"Risk is the chance that SPR is below {value('spr_limit')}. Safe means a risk of at most {value('risk')} "
            f"and a median SPR of at least {value('spr_target')}. Recommended is the safe measure with the least "
            f"effort that gives {value('yield_fraction')} of the best safe mean {advice.objective}."
        )
    if advice.implementation_sdlog:
        text += f" F is taken to miss its mark with an sdlog of {advice.implementation_sdlog:g}."
    return f"{text} These thresholds are the manager's choice."


def regret_table(summary: Summary, advice: Advice) -> Grid:
    unit, tail = summary.labels["ypr"].unit, "Regret, 95% point" if advice.yield_scale else "Worst regret"
    grid = Grid(["Option", titled("Mean yield per recruit", unit), titled("5% yield", unit), "Mean regret", tail])
    for _, label, option in _options(advice):
        yields = (digits.number(x, most=2) for x in (option.mean_ypr, option.q05_ypr))
        regrets = option.mean_regret, option.worst_regret if option.q95_regret is None else option.q95_regret
        grid.add(label.text, *yields, *(f"{round(100 * x) + 0}%" for x in regrets))
    return grid


def status_table(summary: Summary, advice: Advice) -> Grid:
    p_star = digits.threshold(advice.thresholds.p_star) + ", default" * ("p_star" in advice.defaults)
    heading = f"Reference point, as {_SHORT[advice.effort]}"
    grid = Grid([heading, "Median", f"At p* ({p_star})", "Chance that today's F is above it"])
    for name, point in advice.status.reference_points.items() if advice.status else ():
        label = f"F at {name.removeprefix('F_spr')}% SPR" if name.startswith("F_spr") else output(name).label
        values = (
            "beyond the search" if point.at_bound >= 1 - quantile else digits.number(x, x / 100)
            for x, quantile in ((point.median, 0.5), (point.at_p_star, advice.thresholds.p_star))
        )
        grid.add(
            Cell(label, "proxy" * (name not in ("F_max_at_gear", "F_msy"))),
            *values,
            digits.chance(point.p_above, advice.is_certain),
        )
    return grid.without_empty_columns()


def scenario_safety_table(summary: Summary, advice: Advice) -> Grid:
    yields = yield_cells(summary, advice, advice.least_regret)
    grid = Grid(["Scenario", "Weight", *yields, "Median SPR", risk_label(advice), "Safe"])
    for name, found in advice.recommended.scenarios.items() if advice.recommended else ():
        grid.add(
            name,
            f"{advice.weights[name]:.0%}",
            *yield_cells(summary, advice, found).values(),
            digits.share(found.median_spr),
            digits.chance(found.chance[0], advice.is_certain),
            _verdict(found.safe),
        )
    return grid.without_empty_columns()


def information_table(summary: Summary, advice: Advice) -> Grid:
    information = advice.information
    units = {
        "recruit": summary.labels["ypr"].unit,
        "today": f"% of today's {'yield' if advice.objective == 'yield' else 'revenue'}",
        "best": "% of the best yield",
    }
    unit = information.unit
    grid, scale = Grid(["Learning", titled("Gain", units[unit]), "Share of the whole"]), 1 if unit == "recruit" else 100
    if total := information.total:
        grid.add("Everything", digits.number(scale * total, most=2), "100%")
        for name, value in information.factors.items():
            clear = value > 2 * information.noise and value > total / 200
            grid.add(
                factor_name(name),
                digits.number(scale * value, most=2) if clear else "too small to tell" if value else "0",
                f"{value / total:.0%}" if clear else "–",
            )
    return grid


def _readings(summary: Summary, advice: Advice, surface: Surface, i: int, j: int) -> dict[str, tuple[str, str]]:
    """One cell of the surface, as the label and text of each reading."""
    cell = Yields(mean_ypr=surface.mean_ypr[i][j], mean_yield=surface.mean_yield[i][j] if surface.mean_yield else None)
    if surface.p_loss:
        q05, q50, q95 = (
            x[i][j] for x in (surface.yield_change_q05, surface.yield_change_q50, surface.yield_change_q95)
        )
        cell = cell.but(yield_change=YieldChange(q05=q05, q50=q50, q95=q95, p_loss=surface.p_loss[i][j]))
    (label, change), *loss = yield_cells(summary, advice, cell).items()
    found = {"ypr": (label, change.text)}
    if loss and not advice.is_certain:
        found |= {"range": ("Its 90% range", change.note or digits.NONE), "loss": (LOSS, loss[0][1].text)}
    if advice.basis == "spr":
        found["spr"] = "Median SPR", digits.share(surface.median_spr[i][j])
    return found | {
        "risk": (risk_label(advice), digits.chance(surface.risk[i][j], advice.is_certain)),
        "safe": ("Safe", _verdict(surface.safe[i][j]).text),
    }


def slider_data(summary: Summary, advice: Advice, surface: Surface) -> Json:
    """The stored surface, written by the same functions as the table, so that the two agree."""
    today = surface.today_row
    rows, columns = range(len(surface.gear)), range(len(surface.effort))
    cells = [[_readings(summary, advice, surface, row, column) for column in columns] for row in rows]
    rate = "central F = {} per year" if advice.effort == "F" else "central F = {} M"

    def place(option: Option) -> list[int | None]:
        gear = option.gear or 0.0
        row = today if option.todays_gear else next(i for i in rows if surface.gear[i] == gear and i != today)
        return [surface.effort.index(option.rate), row]

    in_effort = advice.sets_effort
    return {
        "effort": [digits.exact(x, 3) for x in effort_axis(advice, surface)],
        "effort_note": [rate.format(digits.exact(F, 2)) * in_effort for F in surface.effort],
        "gear": [digits.exact(x) for x in surface.gear],
        "gear_note": ["today's gear" * (row == today) for row in rows],
        "labels": {name: label for name, (label, _) in cells[0][0].items()},
        "layers": {name: [[cell[name][1] for cell in row] for row in cells] for name in cells[0][0]},
        "start": place(advice.next_measure or advice.current or advice.least_regret),
        "options": [
            {"key": key, "name": label.text, "at": place(option)}
            for key, label, option in _options(advice)
            if key != "candidate"
        ],
        "effort_label": axis_label(summary, effort_key(advice)),
        "gear_label": advice.lever and axis_label(summary, advice.lever),
    }
