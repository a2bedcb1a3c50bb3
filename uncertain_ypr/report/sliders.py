"""The data behind the sliders: the stored map, written by the same functions as the table, so that the two agree."""

from collections.abc import Callable
from typing import NamedTuple

from uncertain_ypr.summary.advice import Option, YieldChange, Yields
from uncertain_ypr.summary.grids import Surface
from uncertain_ypr.summary.mix import MixGrids, MixOption
from uncertain_ypr.support.arrays import Json

from . import digits
from .cells import LOSS, verdict
from .gears import gear_label, place_on_map
from .labels import axis_label, effort_axis, effort_key, risk_label
from .mix_view import MixView, is_on_map, mesh_label
from .stock_view import StockView
from .view import CANDIDATE, AdviceView, AnyOption

Readings = dict[str, tuple[str, str]]  # the label and the text of each reading, at one place on the map


class _Axis(NamedTuple):
    label: str | None
    texts: list[str]
    notes: list[str]


def _effort_text(effort: float | None) -> str:
    return digits.exact(digits.whole_effort(effort or 0), 3)


def _sliders(
    view: AdviceView[AnyOption],
    effort: _Axis,
    gear: _Axis,
    readings: Callable[[int, int], Readings],
    place: Callable[[AnyOption], list[int | None] | None],
) -> Json:
    """``readings`` takes a gear's row and an effort's column. ``place`` gives an option's, if it has one."""
    first_choices = [view.advice.next_name or "", "current", *view.options]
    cells = [[readings(row, column) for column in range(len(effort.texts))] for row in range(len(gear.texts))]
    return {
        "effort": effort.texts,
        "effort_note": effort.notes,
        "effort_label": effort.label,
        "gear": gear.texts,
        "gear_note": gear.notes,
        "gear_label": gear.label,
        "labels": {name: label for name, (label, _) in cells[0][0].items()},
        "layers": {name: [[cell[name][1] for cell in row] for row in cells] for name in cells[0][0]},
        "start": next(at for key in first_choices if key in view.options and (at := place(view.options[key]))),
        "options": [
            {"key": key, "name": label.text, "at": place(option)}
            for key, label, option in view.listed()
            if key != CANDIDATE and place(option)
        ],
    }


def _readings_of(view: StockView, surface: Surface) -> Callable[[int, int], Readings]:
    advice = view.advice

    def readings(i: int, j: int) -> Readings:
        cell = Yields(
            mean_ypr=surface.mean_ypr[i][j], mean_yield=surface.mean_yield[i][j] if surface.mean_yield else None
        )
        if surface.p_loss:
            q05, q50, q95 = (
                x[i][j] for x in (surface.yield_change_q05, surface.yield_change_q50, surface.yield_change_q95)
            )
            cell = cell.but(yield_change=YieldChange(q05=q05, q50=q50, q95=q95, p_loss=surface.p_loss[i][j]))
        cells = view.yield_cells(cell)
        label, change = next(iter(cells.items()))
        found = {"ypr": (label, change.text)}
        if LOSS in cells and not advice.is_certain:
            found |= {"range": ("Its 90% range", change.note or digits.NONE), "loss": (LOSS, cells[LOSS].text)}
        if advice.basis == "spr":
            found["spr"] = "Median SPR", digits.share(surface.median_spr[i][j])
        found["risk"] = risk_label(advice), digits.chance(surface.risk[i][j], advice.is_certain)
        return found | {"safe": ("Safe", verdict(surface.safe[i][j]).text)}

    return readings


def _gear_axis(label: str | None, surface: Surface) -> _Axis:
    today = surface.today_row
    return _Axis(
        label,
        [digits.exact(x, 3 if row == today else 4) for row, x in enumerate(surface.gear)],
        ["today's gear" if row == today else "" for row in range(len(surface.gear))],
    )


def _row_of(surface: Surface, gear: float | None) -> int | None:
    """Today's, without a gear."""
    rows = (row for row, x in enumerate(surface.gear) if x == gear and row != surface.today_row)
    return surface.today_row if gear is None else next(rows)


def gear_sliders(view: StockView, common: Surface, of_gears: dict[str, Surface]) -> Json:
    """For each managed gear alone, and for the effort of them all."""

    def panel(gear: str | None, surface: Surface) -> Json:
        def place(option: Option) -> list[int | None] | None:
            found = place_on_map(view.summary, option, gear, surface)
            return found and [surface.multiple.index(found[0]), _row_of(surface, found[1])]

        efforts = surface.multiple
        effort = _Axis(
            f"Effort of {gear or 'all managed gears'} (today = 1)",
            list(map(_effort_text, efforts)),
            [""] * len(efforts),
        )
        lengths = _gear_axis(gear and gear_label(view.summary, gear), surface)
        return _sliders(view, effort, lengths, _readings_of(view, surface), place) | {
            "name": gear or "All managed gears"
        }

    first, *others = [panel(gear, surface) for gear, surface in [*of_gears.items(), (None, common)]]
    return first | {"others": others}


def stock_sliders(view: StockView, surface: Surface) -> Json:
    summary, advice = view.summary, view.advice

    def place(option: Option) -> list[int | None]:
        return [surface.effort.index(option.rate), _row_of(surface, None if option.todays_gear else option.gear or 0.0)]

    unit = "per year" if advice.effort == "F" else "M"
    effort = _Axis(
        axis_label(summary, effort_key(advice)),
        [_effort_text(x) if advice.sets_effort else digits.exact(x, 3) for x in effort_axis(advice, surface)],
        [f"central F = {digits.exact(F, 2)} {unit}" if advice.sets_effort else "" for F in surface.effort],
    )
    gear = _gear_axis(advice.lever and axis_label(summary, advice.lever), surface)
    return _sliders(view, effort, gear, _readings_of(view, surface), place)


def mix_sliders(view: MixView, grids: MixGrids) -> Json:
    certain = view.advice.is_certain

    def readings(i: int, j: int) -> Readings:
        found = {
            "value": (f"Mean {view.total}", digits.signed((grids.mean_value[i][j] or 0) - 1)),
            "risk": (view.risk_heading, digits.chance(grids.risk_any[i][j], certain)),
            "safe": ("Safe", verdict(grids.safe[i][j]).text),
        }
        for number, (name, own) in enumerate(grids.species.items()):
            change, risk = digits.signed((own.mean_yield[i][j] or 0) - 1), digits.chance(own.risk[i][j], certain)
            found[f"species-{number}"] = f"{name}: mean yield, risk", f"{change}, {risk}"
        return found

    def place(option: MixOption) -> list[int | None] | None:
        if not is_on_map(view.summary, option) or option.effort not in grids.effort or option.mesh not in grids.mesh:
            return None
        return [grids.effort.index(option.effort), grids.mesh.index(option.mesh)]

    effort = _Axis(
        "Effort (today = 1)",
        list(map(_effort_text, grids.effort)),
        [digits.change(digits.whole_effort(x) - 1) for x in grids.effort],
    )
    mesh = _Axis(
        mesh_label(view.summary),
        [digits.exact(x) for x in grids.mesh],
        ["today's mesh" if x == view.summary.mesh else "" for x in grids.mesh],
    )
    return _sliders(view, effort, mesh, readings, place)
