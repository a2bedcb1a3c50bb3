"""One page and one table for a batch of stocks."""

from collections.abc import Sequence
from pathlib import Path
from urllib.parse import quote

from uncertain_ypr.errors import Notice
from uncertain_ypr.inputs.tables import Account
from uncertain_ypr.results.spreadsheets import write_tables
from uncertain_ypr.summary.advice import Advice

from . import digits
from .cells import ABOVE_F_01, LOSS, YIELD_CHANGE, change_cells
from .gears_view import OF_A_GEAR
from .grid import Cell, Grid
from .html import write_page
from .overview_rows import FailedStock, FinishedStock, spreadsheet_rows
from .sentences import steady_state


def _effort_cell(advice: Advice) -> Cell:
    option, aim = advice.next_measure, advice.recommended
    if not option or option.effort is None:
        return Cell(digits.NONE)
    text = digits.change(digits.whole_effort(option.effort) - 1)
    if advice.next_name != "first_step":
        return Cell(text)
    return Cell(
        text, "a first step; there is room for more" if aim and (aim.effort or 0) > option.effort else "a first step"
    )


def _lever_text(stock: FinishedStock, lever: str) -> str:
    """From today's value to the advised one."""
    today = stock.levers(stock.advice.current).get(lever)
    advised = stock.levers(stock.advice.next_measure).get(lever)
    if today is None and advised is None:
        return digits.NONE
    return f"{digits.exact(today, 3)} → {'none safe' if advised is None else digits.exact(advised, 3)}"


def _gear_cell(stock: FinishedStock, gear: str, length_unit: str) -> Cell:
    """What the advised option does to one gear: the change in its effort, and in its length if that moves."""
    option = stock.advice.next_measure
    if not option:
        return Cell("none safe")
    advised, changes = option.gears[gear], []
    if (effort := digits.whole_effort(advised.effort or 0)) != 1:
        changes.append(digits.signed(effort - 1))
    if not advised.todays_gear:
        changes.append(f"{digits.exact(stock.gears[gear].Lc, 3)} → {digits.exact(advised.Lc, 4)} {length_unit}")
    return Cell(", ".join(changes) or "as today", _effort_cell(stock.advice).note if changes else "")


def _advice_cells(stock: FinishedStock, length_unit: str) -> dict[str, str | Cell]:
    """The advised option, by heading. Several gears have a column each, as their mean effort is no rule to set."""
    if stock.gears:
        return {gear + OF_A_GEAR: _gear_cell(stock, gear, length_unit) for gear in stock.gears}
    levers = {
        "F": "F (per year)",
        "F_over_M": "F over M",
        "Lc": f"Length ({length_unit})",
        "tc": "Age (years)",
        "C50": "Length over Linf",
    }
    changes = {f"{label}, today → advised": _lever_text(stock, lever) for lever, label in levers.items()}
    return {"Advised effort": _effort_cell(stock.advice), **changes}


def _yield_cells(stock: FinishedStock) -> list[Cell]:
    if stock.yield_change is None:
        return [Cell(digits.NONE), Cell(digits.NONE)]
    floor_sets = stock.advice.next_measure.floor_sets if stock.advice.next_measure else None
    return list(change_cells(stock.yield_change, certain=False, floor_sets=floor_sets).values())


def overview_table(stocks: Sequence[FinishedStock], length_unit: str) -> Grid:
    """The stocks come from one template, so they all have the same gears."""
    advised = _advice_cells(stocks[0], length_unit) if stocks else {}
    grid = Grid(["Stock", "Risk", "Median SPR", ABOVE_F_01, *advised, YIELD_CHANGE, LOSS])
    for stock in stocks:
        grid.add(
            Cell(stock.name, stock.main_warning or ""),
            digits.chance(stock.risk),
            digits.share(stock.median_spr),
            digits.chance(stock.p_above_F_01),
            *_advice_cells(stock, length_unit).values(),
            *_yield_cells(stock),
            key=stock.folder,
        )
    return grid.without_empty_columns()


def write_overview(
    folder: Path,
    *,
    title: str,
    advised: Sequence[FinishedStock],
    failed: Sequence[FailedStock],
    table: Grid,
    spr_limit: float,
    notices: Sequence[Notice],
    account: Account,
    linked: bool,
) -> None:
    """``linked`` says that each stock has a report of its own to link to."""
    write_tables({"overview": spreadsheet_rows(advised, failed)}, folder, folder / "overview.xlsx")
    write_page(
        "overview.html",
        folder / "overview.html",
        title=title,
        risk=f"Risk is the chance that the spawning potential ratio (SPR) is below {digits.threshold(spr_limit)}.",
        stocks=table,
        has_gears=any(stock.gears for stock in advised),
        links={key: f"{quote(key)}/report.html" for key in table.keys} if linked else None,
        failures=failed,
        notices=notices,
        account=account,
        steady_state=steady_state(any(stock.msy and stock.msy.F_over_F_msy.q50 for stock in advised)),
    )
