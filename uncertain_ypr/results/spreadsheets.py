"""Tables as CSV and xlsx, in which users' text stays text."""

import csv
import io
from pathlib import Path
from typing import Any

import xlsxwriter

Row = dict[str, Any]  # cells by their headings
Rows = list[Row]
Tables = dict[str, Rows]
_COLUMN_WIDTH = 16  # characters


def _inert(value: Any) -> Any:
    """A spreadsheet takes a CSV cell that starts with one of these for a formula, unless an apostrophe goes first."""
    return (
        f"'{value}"
        if isinstance(value, str) and value.lstrip(" ").startswith(("=", "+", "-", "@", "\t", "\r"))
        else value
    )


def _cells(rows: Rows) -> list[list[Any]]:
    header = list(dict.fromkeys(key for row in rows for key in row))
    return [header, *([row.get(key) for key in header] for row in rows)]


def write_tables(tables: Tables, folder: Path, workbook: Path) -> None:
    """A CSV file in ``folder`` and a sheet of the workbook for each table."""
    folder.mkdir(exist_ok=True)
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        bold = book.add_format({"bold": True})
        for name, rows in tables.items():
            cells = _cells(rows)
            with (folder / f"{name}.csv").open("w", encoding="utf-8", newline="") as file:
                csv.writer(file, lineterminator="\n").writerows([_inert(value) for value in row] for row in cells)
            sheet = book.add_worksheet(name)
            sheet.freeze_panes(1, 0)
            sheet.set_column(0, len(cells[0]) - 1, _COLUMN_WIDTH)
            for i, row in enumerate(cells):
                for j, value in enumerate(row):
                    if isinstance(value, str):
                        sheet.write_string(i, j, value, None if i else bold)
                    elif isinstance(value, bool):
                        sheet.write_boolean(i, j, value)
                    elif value is not None:
                        sheet.write_number(i, j, value)
    workbook.write_bytes(content.getvalue())
