"""Each gear today, in words and as a table."""

from uncertain_ypr.biology.selection import SELECTION_CURVES
from uncertain_ypr.inputs.keys.glossary import own_name
from uncertain_ypr.summary.advice import Option
from uncertain_ypr.summary.gears import GearResult
from uncertain_ypr.summary.grids import Surface
from uncertain_ypr.summary.lengths import Quantiles
from uncertain_ypr.summary.run import Summary

from . import digits
from .grid import Cell, Grid
from .lengths import quantiles_cell, sample_words


def is_dome(gear: GearResult) -> bool:
    return SELECTION_CURVES[gear.selectivity].is_dome


def _spread(summary: Summary, name: str, gear: str) -> Quantiles | None:
    """Of one of a gear's outputs or inputs."""
    if found := summary.outputs.get(own_name(name, gear)):
        low, middle, high = found.q05, found.q50, found.q95
    elif given := summary.inputs.get(own_name(name, gear)):
        low, middle, high = given.q05, given.centre, given.q95
    else:
        return None
    return None if low is None or middle is None or high is None else Quantiles(q05=low, q50=middle, q95=high)


def each_gear_sentence(summary: Summary) -> str | None:
    sentences: list[str] = []
    for name in summary.gears:
        if landed := _spread(summary, "landed_share", name):
            without = _spread(summary, "spr_without", name)
            spared = f", and without it SPR would be {digits.share(without.q50)}" if without else ""
            sentences.append(
                f"{name} lands {digits.at_least_one(landed.q50)}{'' if sentences else ' of the weight'}{spared}."
            )
    if sentences and summary.advice and summary.scenarios:
        sentences.append("That is for the study as written, without its scenarios.")
    return " ".join(sentences) or None


def gears_table(summary: Summary) -> Grid:
    rows = []
    for name, gear in summary.gears.items() if len(summary.gears) > 1 else ():
        F = _spread(summary, "F", name)
        cells: dict[str, str | Cell] = {
            "Gear": Cell(
                name, ("a dome" if is_dome(gear) else "flat-topped") + ("" if gear.managed else "; not managed")
            ),
            "F (per year)" if F else "F over M": quantiles_cell(F or _spread(summary, "F_M", name)),
            f"Length at capture, or mode ({summary.units.length})": quantiles_cell(_spread(summary, "Lc", name)),
            "Share of the landed weight": quantiles_cell(_spread(summary, "landed_share", name), as_share=True),
            "SPR without it": quantiles_cell(_spread(summary, "spr_without", name), as_share=True),
            "Fit to its lengths": digits.NONE,
        }
        if lengths := gear.lengths:
            cells["Fit to its lengths"] = Cell(
                "poor" if lengths.fit.status == "poor" else "adequate", sample_words(lengths)
            )
        rows.append(("", cells))
    return Grid.of(rows).without_empty_columns()


def gear_label(summary: Summary, gear: str) -> str:
    return (
        f"{'Modal length' if is_dome(summary.gears[gear]) else 'Length at capture'} of {gear} ({summary.units.length})"
    )


def place_on_map(
    summary: Summary, option: Option, gear: str | None, surface: Surface
) -> tuple[float, float | None] | None:
    """An option's effort and any new length, if the map has it. Without a gear, the map is of the common effort."""
    moved = [x for name, x in option.gears.items() if name == gear or (gear is None and summary.gears[name].managed)]
    stay = [x for x in option.gears.values() if not any(x is other for other in moved)]
    effort, length = moved[0].effort or 0.0, None if option.todays_gear else moved[0].Lc
    others_stay = all(x.effort == 1 and x.todays_gear for x in stay) and all(x.effort == effort for x in moved)
    has_row = length is None or (gear is not None and length in surface.gear)
    return (effort, length) if others_stay and has_row and effort in surface.multiple else None
