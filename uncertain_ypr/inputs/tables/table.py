"""The columns of a table that was read, with its running account."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from uncertain_ypr.errors import Notice, StudyError
from uncertain_ypr.support.arrays import Flags, Floats, Indices
from uncertain_ypr.support.names import counted, either, quoted

from .account import Account, LeftOut, line_list
from .bulk import Cells
from .cells import CellPlace, is_missing, to_number
from .header import Header, Wanted
from .workbook import UNSEEN, column_letter


@dataclass
class Table:
    """``cells`` has the columns that were asked for, by position, and ``lines`` the line of each row in use."""

    path: Path
    header: Header
    wanted: Wanted
    cells: dict[int, Sequence[str]]
    lines: Indices
    mark: str | None
    mark_is_stated: bool
    guessed_encoding: bool
    other_lines: dict[str, int]
    totals: dict[int, str]  # the label of each row of totals, by line
    faults: dict[int, str]  # of rows that cannot be read, by line
    left_out: list[LeftOut] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    notices: list[Notice] = field(default_factory=list)

    @property
    def headers(self) -> list[str]:
        return self.header.names

    def label(self, column: int) -> str:
        return self.headers[column] or f"column {column_letter(column)}"

    def find(self, name: str, *, chosen: bool = True) -> int | None:
        """A column's position. Of headers that differ only in case, one that the user chose exactly wins."""
        found = self.wanted.matches(name, self.headers)
        if len(found) <= 1:
            return found[0] if found else None
        rivals = quoted(self.headers[i] for i in found)
        exact = [i for i in found if self.headers[i] == name]
        if not chosen or len(exact) != 1:
            raise StudyError(f"{self.path}: {name} is ambiguous, as there are columns {rivals}. Rename one.")
        message = f'{self.path.name} has the columns {rivals}. The one spelt exactly "{name}" was read.'
        self.notices.append(Notice("similar_columns", message))
        return exact[0]

    def place(self, row: int, column: int) -> CellPlace:
        line = int(self.lines[row])
        return CellPlace(self.path, line, self.label(column), column_letter(column), self.header.sheet.name)

    def fault(self, line: int) -> str | None:
        if line in self.totals:
            return f'"{self.totals[line]}" marks a summary, not a record. Delete the row.'
        return self.faults.get(line)

    def require_whole_rows(self) -> None:
        if (
            bad := np.intersect1d(self.lines, [*self.totals, *self.faults]).tolist()
            if self.totals or self.faults
            else []
        ):
            raise StudyError(f"{self.path}, line {int(bad[0])}: {self.fault(int(bad[0]))}")

    def number(self, row: int, column: int) -> float:
        """One cell's value, or NaN if it is missing."""
        try:
            return to_number(self.cells[column][row], self.mark, self.mark_is_stated)
        except ValueError as error:
            raise StudyError(f"{self.place(row, column)}: {error}") from None

    def distinct(self, column: int) -> tuple[list[str], Indices]:
        """A column's different cells in the order in which they come, and each row's place among them."""
        if isinstance(cells := self.cells[column], Cells):
            return cells.distinct()
        places: dict[tuple[type, str], int] = {}
        codes = np.array([places.setdefault((type(cell), cell), len(places)) for cell in cells], dtype=np.int64)
        return [cell for _, cell in places], codes

    def numbers(self, column: int) -> Floats:
        """A column's values, with NaN where one is missing."""
        cells = self.cells[column]
        if self.mark == "." and isinstance(cells, Cells) and (plain := cells.plain_numbers()) is not None:
            return plain
        texts, codes = self.distinct(column)
        values, errors = np.empty(len(texts)), {}
        for i, text in enumerate(texts):
            try:
                values[i] = to_number(text, self.mark, self.mark_is_stated)
            except ValueError as error:
                errors[i] = error
        if errors:
            rows = np.flatnonzero(np.isin(codes, list(errors)))
            others = (
                f" {counted(rows.size, 'cell')} of this column cannot be read: "
                f"{line_list(self.lines[rows].tolist(), rows.size)}."
            )
            raise StudyError(f"{self.place(rows[0], column)}: {errors[codes[rows[0]]]}" + others * (rows.size > 1))
        return values[codes]

    def leave_out(self, rows: Flags, reason: str) -> None:
        if rows.any():
            self.left_out.append(LeftOut.of(reason, self.lines[rows].tolist()))
            kept = np.flatnonzero(~rows)
            self.lines = self.lines[kept]
            for i, cells in self.cells.items():
                self.cells[i] = cells.take(kept) if isinstance(cells, Cells) else [cells[row] for row in kept.tolist()]

    def complete_rows(self, columns: Mapping[str, int]) -> dict[str, Floats]:
        """The columns' values. Rows that lack one are left out, and counted."""
        values = {name: self.numbers(column) for name, column in columns.items()}
        lacking = np.any([np.isnan(column) for column in values.values()], axis=0)
        if not lacking.any():
            return values
        needed = either([self.label(i) for name, i in columns.items() if np.isnan(values[name]).any()])
        if lacking.all():
            raise StudyError(f"{self.path}: every row lacks {needed}. Use fewer columns, or fill some in.")
        message = (
            f"{self.path.name}: {lacking.sum():,} of {lacking.size:,} rows lack {needed} and were skipped "
            f"(the first is on line {self.lines[np.argmax(lacking)]})."
        )
        self.notices.append(Notice("rows_skipped", message + f" {UNSEEN}" * (UNSEEN in self.notes)))
        self.leave_out(lacking, f"without {needed}")
        return {name: column[~lacking] for name, column in values.items()}

    def account(self, columns: Mapping[str, int]) -> Account:
        """Close the account, with the quantity that each column became. What was hidden but used is warned of."""
        sheet, read = self.header.sheet, set(columns.values())
        rows = np.intersect1d(self.lines, list(sheet.hidden_rows)).tolist() if sheet.hidden_rows else []
        hidden = [f"{counted(len(rows), 'hidden row')} ({line_list(rows, len(rows))})"] * bool(rows)
        hidden += [f'the hidden column "{self.label(i)}"' for i in sorted(read & sheet.hidden_columns)]
        notes = list(self.notes)
        if hidden:
            notes.append(f"What was read includes {either(hidden, 'and')}.")
            self.notices.append(Notice("hidden_cells", f"{self.path.name}: {notes[-1]} Delete what is not meant."))
        unread = [
            self.label(i)
            for i, name in enumerate(self.headers)
            if i not in read and (name or any(not is_missing(row[i]) for row in self.header.sample if i < len(row)))
        ]
        return Account(
            self.path.name, sheet.name, self.header.line if self.header.has_names else None,
            {name: self.label(i) for name, i in columns.items()},
            unread[bool(self.header.row_names and 0 not in read) :],
            self.lines.size + sum(part.count for part in self.left_out),
            self.lines.size, list(self.left_out), self.other_lines, notes,
        )  # fmt: skip
