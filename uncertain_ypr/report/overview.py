"""One page and one table for a batch of stocks."""

from collections.abc import Sequence
from pathlib import Path
from urllib.parse import quote

from uncertain_ypr.errors import Notice
from uncertain_ypr.inputs.tables import Account
from uncertain_ypr.results.spreadsheets import Rows, write_tables
from uncertain_ypr.summary.advice import YieldChange
from uncertain_ypr.summary.run import Summary
from uncertain_ypr.support.arrays import Json

from . import digits
from .advice_tables import LOSS, YIELD_CHANGE, change_cells
from .grid import Cell, Grid
from .html import write_page
from .sentences import main_warnings, steady_state


def overview_row(summary: Summary) -> Json:
    """A stock's row of the spreadsheet. The change in yield is that of the first step, where there is one."""
    advice = summary.advice
    assert advice is not None
    status, change = advice.status, advice.next_measure and advice.next_measure.yield_change
    row: Json = {
        "risk": status and status.p_below_limit,
        "median_spr": status and status.median_spr,
        "p_above_F_01": status and status.reference_points["F_01"].p_above,
    }
    if status and status.msy:
        row |= {"F_over_F_msy": status.msy.F_over_F_msy.q50, "B_over_B_msy": status.msy.B_over_B_msy.q50}
    for name, option in (
        ("current", advice.current),
        ("recommended", advice.recommended),
        ("first_step", advice.first_step),
    ):
        values = {"effort": option and option.effort} if name != "current" else {}
        values |= {advice.effort: option and option.rate} | (
            {advice.lever: option and option.gear} if advice.lever else {}
        )
        row |= {f"{name}_{key}": value for key, value in values.items()}
    row |= {"yield_change": change and change.q50}
    row |= {f"yield_change_{key}": getattr(change, key, None) for key in ("q05", "q95", "p_loss")}
    return row | {"main_warning": " ".join(main_warnings(summary)) or None}


def ranked(rows: Rows) -> Rows:
    """Highest risk first, with the lower SPR breaking a tie. Rows without a result come last."""

    def order(row: Json) -> tuple[float, ...]:
        return tuple(
            sign * row[key] if row.get(key) is not None else 2
            for key, sign in (("risk", -1), ("median_spr", 1), ("p_above_F_01", -1))
        )

    done = sorted((row for row in rows if not row["error"]), key=order)
    return [{"rank": i} | row for i, row in enumerate(done, 1)] + [{"rank": None} | row for row in rows if row["error"]]


def overview_table(rows: Rows, length_unit: str) -> Grid:
    names = {
        "F": "F (per year)",
        "F_over_M": "F over M",
        "Lc": f"Length ({length_unit})",
        "tc": "Age (years)",
        "C50": "Length over Linf",
    }
    grid = Grid(
        [
            "Stock",
            "Risk",
            "Median SPR",
            "Above F0.1",
            "Advised effort",
            *(f"{name}, today → advised" for name in names.values()),
            YIELD_CHANGE,
            LOSS,
        ]
    )
    for row in rows:
        if not row["error"]:
            advised = "recommended" if row["first_step_effort"] is None else "first_step"
            pairs = [[digits.exact(row.get(f"{when}_{key}"), 3) for when in ("current", advised)] for key in names]
            effort, room = row[f"{advised}_effort"], digits.exact(row["recommended_effort"], 2)
            change = {key: row[f"yield_change_{key}"] for key in ("q05", "q95", "p_loss")} | {
                "q50": row["yield_change"]
            }
            grid.add(
                Cell(row["stock"], row["main_warning"] or ""),
                digits.chance(row["risk"]),
                digits.share(row["median_spr"]),
                digits.chance(row["p_above_F_01"]),
                Cell(
                    digits.NONE if effort is None else digits.change(effort - 1),
                    f"a first step; room for {room} times today's" * (advised == "first_step"),
                ),
                *(
                    digits.NONE
                    if pair == [digits.NONE] * 2
                    else f"{pair[0]} → {pair[1].replace(digits.NONE, 'none safe')}"
                    for pair in pairs
                ),
                *(
                    [digits.NONE] * 2
                    if change["p_loss"] is None
                    else change_cells(YieldChange(**change), certain=False).values()
                ),
                key=row["folder"],
            )
    return grid.without_empty_columns()


def write_overview(
    folder: Path,
    title: str,
    rows: Rows,
    table: Grid,
    limit: float,
    notices: Sequence[Notice],
    account: Account,
    linked: bool,
) -> None:
    write_tables({"overview": rows}, folder, folder / "overview.xlsx")
    write_page(
        "overview.html",
        folder / "overview.html",
        title=title,
        risk=f"Risk is the chance that the spawning potential ratio (SPR) is below {digits.threshold(limit)}.",
        stocks=table,
        links={key: f"{quote(key)}/report.html" for key in table.keys} if linked else None,
        failures=[row for row in rows if row["error"]],
        notices=notices,
        account=account,
        steady_state=steady_state(any(row.get("F_over_F_msy") for row in rows)),
    )
