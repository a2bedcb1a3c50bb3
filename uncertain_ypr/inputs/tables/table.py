"""The columns of a table that was read, with its running account."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from uncertain_ypr.errors import Fault, Notice, StudyError
from uncertain_ypr.support.arrays import Flags, Floats, Indices
from uncertain_ypr.support.names import either

from . import messages
from .account import Account, LeftOut
from .cells import CellPlace, UnreadableCell, is_missing, to_number
from .header import Header, Wanted
from .workbook import column_letter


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
    wrong_widths: dict[int, int]  # the number of cells in each row that does not fit the header, by line
    left_out: list[LeftOut] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    notices: list[Notice] = field(default_factory=list)
    filled_down: set[str] = field(default_factory=set)  # the columns whose empty cells repeat the one above

    @property
    def headers(self) -> list[str]:
        return self.header.names

    @property
    def header_line(self) -> int | None:
        return self.header.line if self.header.has_names else None

    def label(self, column: int) -> str:
        return self.headers[column] or f"column {column_letter(column)}"

    @property
    def labels(self) -> list[str]:
        return [self.label(column) for column in range(len(self.headers))]

    def find(self, name: str, *, chosen: bool = True) -> int | None:
        """A column's position. Of headers that differ only in case, one that the user chose exactly wins."""
        found = self.wanted.matches(name, self.headers)
        if len(found) <= 1:
            return found[0] if found else None
        rivals = [self.headers[i] for i in found]
        exact = [i for i in found if self.headers[i] == name]
        if not chosen or len(exact) != 1:
            raise StudyError(messages.column_ambiguous(self.path, name, rivals))
        self.notices.append(messages.similar_columns(self.path, name, rivals))
        return exact[0]

    def place(self, row: int, column: int) -> CellPlace:
        line = int(self.lines[row])
        return CellPlace(self.path, line, self.label(column), column_letter(column), self.header.sheet.name)

    def fault(self, line: int) -> Fault | None:
        """What keeps a row from being read."""
        if line in self.totals:
            return messages.row_of_totals(self.totals[line])
        if line in self.wrong_widths:
            return messages.row_of_wrong_width(self.wrong_widths[line], len(self.header.own_names), self.header_line)
        return None

    def require_whole_rows(self) -> None:
        if not self.totals and not self.wrong_widths:
            return
        for line in np.intersect1d(self.lines, [*self.totals, *self.wrong_widths]).tolist():
            if cause := self.fault(line):
                raise StudyError(messages.row_unreadable(self.path, line, cause))

    def number(self, row: int, column: int) -> float:
        """One cell's value, or NaN if it is missing."""
        try:
            return to_number(self.cells[column][row], self.mark, self.mark_is_stated)
        except UnreadableCell as error:
            raise StudyError(messages.cell_unreadable(self.path, self.place(row, column), error)) from None

    def distinct(self, column: int) -> tuple[list[str], Indices]:
        """A column's different cells in the order in which they come, and each row's place among them."""
        cells = self.cells[column]
        places: dict[tuple[type, str], int] = {}
        codes = np.array([places.setdefault((type(cell), cell), len(places)) for cell in cells], dtype=np.int64)
        return [cell for _, cell in places], codes

    def numbers(self, column: int) -> Floats:
        """A column's values, with NaN where one is missing."""
        texts, codes = self.distinct(column)
        values, errors = np.empty(len(texts)), {}
        for i, text in enumerate(texts):
            try:
                values[i] = to_number(text, self.mark, self.mark_is_stated)
            except UnreadableCell as error:
                errors[i] = error
        if errors:
            rows = np.flatnonzero(np.isin(codes, list(errors)))
            place, first_error = self.place(rows[0], column), errors[codes[rows[0]]]
            raise StudyError(messages.cell_unreadable(self.path, place, first_error, self.lines[rows].tolist()))
        return values[codes]

    def leave_out(self, rows: Flags, reason: str) -> None:
        if rows.any():
            self.left_out.append(LeftOut.of(reason, self.lines[rows].tolist()))
            kept = np.flatnonzero(~rows)
            self.lines = self.lines[kept]
            for i, cells in self.cells.items():
                self.cells[i] = [cells[row] for row in kept.tolist()]

    def complete_rows(self, columns: Mapping[str, int]) -> dict[str, Floats]:
        """The columns' values. Rows that lack one are left out, and counted."""
        values = {name: self.numbers(column) for name, column in columns.items()}
        lacking = np.any([np.isnan(column) for column in values.values()], axis=0)
        if not lacking.any():
            return values
        with_gaps = [self.label(i) for name, i in columns.items() if np.isnan(values[name]).any()]
        if lacking.all():
            raise StudyError(messages.no_complete_row(self.path, with_gaps))
        self.notices.append(
            messages.incomplete_rows_skipped(
                self.path,
                with_gaps,
                skipped=int(lacking.sum()),
                rows=lacking.size,
                first_line=int(self.lines[np.argmax(lacking)]),
                shows_only_values=self.header.sheet.shows_only_values,
            )
        )
        self.leave_out(lacking, f"without {either(with_gaps)}")
        return {name: column[~lacking] for name, column in values.items()}

    def _unread(self, read: set[int]) -> list[str]:
        """The columns that have a header or hold anything, and were not read. R's row names are no loss."""
        unread = [
            self.label(i)
            for i, name in enumerate(self.headers)
            if i not in read and (name or any(not is_missing(row[i]) for row in self.header.sample if i < len(row)))
        ]
        return unread[1:] if self.header.row_names and 0 not in read else unread

    def account(self, columns: Mapping[str, int]) -> Account:
        """Close the account, with the quantity that each column became. What was hidden but used is warned of."""
        sheet, read = self.header.sheet, set(columns.values())
        hidden_lines = np.intersect1d(self.lines, list(sheet.hidden_rows)).tolist() if sheet.hidden_rows else []
        hidden_columns = [self.label(i) for i in sorted(read & sheet.hidden_columns)]
        notes = list(self.notes)
        if hidden_lines or hidden_columns:
            notes.append(messages.note_on_hidden_cells(hidden_lines, hidden_columns))
            self.notices.append(messages.hidden_cells(self.path, hidden_lines, hidden_columns))
        return Account(
            file=self.path.name,
            sheet=sheet.name,
            header_line=self.header_line,
            columns={name: self.label(i) for name, i in columns.items()},
            unread=self._unread(read),
            rows_in=self.lines.size + sum(part.count for part in self.left_out),
            rows_used=self.lines.size,
            left_out=list(self.left_out),
            other_lines=self.other_lines,
            notes=notes,
        )
