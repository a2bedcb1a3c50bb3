"""Read a table's columns."""

import csv
import re
from array import array
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from ...arrays import Floats
from ...errors import Notice, StudyError
from ..keys import either, fold
from ..model_options import FileOptions
from ..text import read_bytes
from .header import Header, find_header, is_blank, matches, without_comment
from .numbers import is_number, marks_shown, to_number
from .sheets import SPACES, Row, StoredNumber, is_comment, sheets

MAX_TABLE_BYTES = 500_000_000
MAX_ROWS = 5_000_000
_TOTALS = re.compile(r"\s*(grand total|totals?|sum|mean|average|median|sd)\s*:?\s*", re.IGNORECASE)


@dataclass
class Table:
    """The cells of the columns that were asked for, by position, and the line of each row."""

    path: Path
    headers: list[str]
    cells: dict[int, list[str]]
    lines: "array[int]"
    mark: str | None
    mark_is_stated: bool
    guessed_encoding: bool
    notices: list[Notice] = field(default_factory=list)

    def find(self, name: str, *, chosen: bool = True) -> int | None:
        """A column's position. Of headers that differ only in case, one that the user chose exactly wins."""
        found = matches(name, self.headers)
        if len(found) <= 1:
            return found[0] if found else None
        rivals = either([f'"{self.headers[i]}"' for i in found], "and")
        exact = [i for i in found if self.headers[i] == name]
        if not chosen or len(exact) != 1:
            raise StudyError(f"{self.path}: {name} is ambiguous, as there are columns {rivals}. Rename one.")
        message = f'{self.path.name} has the columns {rivals}. The one spelt exactly "{name}" was read.'
        self.notices.append(Notice("similar_columns", message))
        return exact[0]

    def number(self, row: int, column: int) -> float:
        """One cell's value, or NaN if it is missing."""
        cell = self.cells[column][row]
        try:
            return float(cell) if isinstance(cell, StoredNumber) else to_number(cell, self.mark, self.mark_is_stated)
        except ValueError as error:
            raise StudyError(f'{self.path}, line {self.lines[row]}, column "{self.headers[column]}": {error}') from None

    def numbers(self, column: int) -> Floats:
        """A column's values, with NaN where one is missing."""
        cells = self.cells[column]
        values = np.empty(len(cells))
        block = 4096
        for start in range(0, len(cells), block):
            part = self._plain(cells[start : start + block])
            stop = min(start + block, len(cells))
            values[start:stop] = [self.number(i, column) for i in range(start, stop)] if part is None else part
        return values

    def _plain(self, cells: list[str]) -> Floats | None:
        """The values of cells that are all plain numbers, which is by far the usual case."""
        text = "\n".join(cells)
        if self.mark is None or re.search(rf"[^-+\deE\n {self.mark}]", text) or text.count("\n") >= len(cells):
            return None
        try:
            values = np.array(text.replace(",", ".").split("\n"), dtype=float)
        except ValueError:
            return None
        return values if np.isfinite(values).all() else None

    def complete_rows(self, columns: dict[str, int]) -> tuple[dict[str, Floats], Floats]:
        """The columns' values and their lines, without the rows that lack one. Those are counted."""
        values = {name: self.numbers(column) for name, column in columns.items()}
        complete = ~np.any([np.isnan(column) for column in values.values()], axis=0)
        needed = either([self.headers[column] for column in columns.values()])
        if not complete.any():
            raise StudyError(f"{self.path}: every row lacks {needed}. Use fewer columns, or fill some in.")
        if skipped := int((~complete).sum()):
            message = (
                f"{self.path.name}: {skipped:,} of {complete.size:,} rows lack {needed} and were skipped "
                f"(the first is on line {self.lines[int(np.argmin(complete))]})."
            )
            self.notices.append(Notice("rows_skipped", message))
        return {name: column[complete] for name, column in values.items()}, np.asarray(self.lines)[complete]


def _data_rows(header: Header, path: Path) -> Iterator[Row]:
    """The rows below the header, each as wide as it is."""
    shift = int(header.row_names)
    width = len(header.names) + shift
    first_header = header.names[0]
    for line, cells in header.sheet.rows():
        if line <= header.line:
            continue
        first = cells[0] if cells else ""
        if len(cells) == width and first[:1].isdigit():
            yield line, cells
            continue
        if is_blank(cells) or is_comment(first):
            continue
        if fold(first) == fold(first_header) and list(map(fold, cells)) == list(map(fold, header.names)):
            continue  # chains or exports that were joined, each with its header
        label = next(cell for cell in cells if cell.strip())
        if _TOTALS.fullmatch(label) and any(map(is_number, cells)):
            raise StudyError(f'{path}, line {line}: "{label.strip()}" marks a summary, not a record. Delete the row.')
        if len(cells) != width:
            cells = without_comment(cells)
            # With spaces as the delimiter, a short row does not show which value is missing.
            if not is_blank(cells[width:]) or (len(cells) < width and header.sheet.delimiter == SPACES):
                raise StudyError(
                    f"{path}, line {line}: found {len(cells)} values, but the header on line {header.line} has "
                    f"{len(header.names)}. Write NA for a missing value, and quote text or numbers that hold "
                    "the delimiter, such as a decimal comma."
                )
            cells = (cells + [""] * width)[:width]
        yield line, cells


def _decimal_mark(header: Header, columns: Collection[list[str]]) -> str | None:
    """The mark that the wanted columns show, or else the rest of the table."""
    for cells in (
        [cell for column in columns for cell in column[:2000]],
        [cell for row in header.sample for cell in row],
    ):
        typed = [cell for cell in cells if not isinstance(cell, StoredNumber)]
        if len(shown := marks_shown(typed)) == 1:
            return shown.pop()
        if shown:
            return max(".,", key=lambda mark: sum(mark in cell for cell in typed))
    # A lone 1.234 is a decimal unless semicolons suggest a locale in which it is a thousand.
    return None if header.sheet.delimiter == ";" else "."


def read_table(
    path: Path,
    required: Collection[str],
    optional: Collection[str] = (),
    *,
    options: FileOptions | None = None,
    everything: bool = False,
) -> Table:
    """Read the named columns of a text file or workbook, or all its columns with ``everything``."""
    options = options or FileOptions()
    too_long = f"{path} has more than {MAX_ROWS:,} rows, which is the limit. Thin it."
    candidates, n_lines = sheets(read_bytes(path, MAX_TABLE_BYTES), path, options.sheet, options.encoding)
    if n_lines > MAX_ROWS + 1000:
        raise StudyError(too_long)
    header = find_header(candidates, path, required, optional)
    names = [""] * header.row_names + header.names
    wanted = {i for name in (*required, *optional) for i in matches(name, names)}
    cells: dict[int, list[str]] = {i: [] for i in range(len(names)) if everything or i in wanted}
    keep = [(i, column.append) for i, column in cells.items()]
    lines = array("q")
    try:
        for line, row in _data_rows(header, path):
            lines.append(line)
            for i, append in keep:
                append(row[i])
    except csv.Error as error:
        after = lines[-1] if lines else header.line
        raise StudyError(f"{path}, after line {after}: {error}. Look for a quote that is not closed.") from None
    if not lines:
        raise StudyError(f"{path} has a header on line {header.line}, but no rows below it.")
    if len(lines) > MAX_ROWS:
        raise StudyError(too_long)
    mark = options.decimal or _decimal_mark(header, [cells[i] for i in wanted])
    return Table(path, names, cells, lines, mark, options.decimal is not None, header.sheet.guessed_encoding)
