"""One page and one table for a batch of stocks."""

from collections.abc import Sequence
from pathlib import Path
from urllib.parse import quote

from ..arrays import Json
from ..errors import Notice
from ..results.spreadsheets import Rows, write_tables
from . import digits
from .grid import Cell, Grid
from .html import write_page
from .sentences import STEADY_STATE, main_warnings


def overview_row(summary: Json) -> Json:
    """A stock's figures. Its risk counts the uncertainty in today's F and gear."""
    advice = summary["advice"]
    status, lever = advice["status"] or {}, advice["lever"]
    row = {
        "risk": status.get("p_below_limit"),
        "median_spr": status.get("median_spr"),
        "p_above_F_01": status.get("reference_points", {}).get("F_01", {}).get("p_above"),
    }
    for name in ("current", "recommended"):
        row |= {f"{name}_{key}": (advice[name] or {}).get(key) for key in (advice["effort"], lever) if key}
    change = advice["recommended"]["change"]["yield"] if advice["recommended"] else None
    return row | {"yield_change": change, "main_warning": next(iter(main_warnings(summary)), None)}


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
            *(f"{name}, today → advised" for name in names.values()),
            "Yield change",
        ]
    )
    for row in rows:
        if not row["error"]:
            pairs = [
                [digits.exact(row.get(f"{when}_{key}"), 3) for when in ("current", "recommended")] for key in names
            ]
            grid.add(
                Cell(row["stock"], row["main_warning"] or ""),
                digits.chance(row["risk"]),
                digits.share(row["median_spr"]),
                digits.chance(row["p_above_F_01"]),
                *(
                    digits.NONE
                    if pair == [digits.NONE] * 2
                    else f"{pair[0]} → {pair[1].replace(digits.NONE, 'none safe')}"
                    for pair in pairs
                ),
                digits.change(row["yield_change"]) or digits.NONE,
                key=row["folder"],
            )
    return grid.without_empty_columns()


def write_overview(
    folder: Path, title: str, rows: Rows, table: Grid, limit: float, notices: Sequence[Notice], linked: bool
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
        steady_state=STEADY_STATE,
    )
