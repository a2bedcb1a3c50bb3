"""``[[draws]]``: whole rows of a bootstrap or a posterior."""

from collections.abc import Iterator

import numpy as np

from uncertain_ypr.errors import Notice, StudyError
from uncertain_ypr.inputs.keys.glossary import ALIASES
from uncertain_ypr.inputs.tables.account import Account
from uncertain_ypr.inputs.tables.header import Wanted
from uncertain_ypr.inputs.tables.reader import read_table
from uncertain_ypr.inputs.tables.table import Table
from uncertain_ypr.support.arrays import Columns, Floats
from uncertain_ypr.support.names import either, fold
from uncertain_ypr.support.probability import midpoints

from . import messages
from .by_columns import ByColumns, note_scales, other_units, positions, to_natural
from .source import Context, Drawn

MAX_OUTSIDE = 0.01  # the share of draws that may lie outside a quantity's domain, unless the study gives one
_FEWEST_ROWS = 10  # fewer are warned of
_FEWEST_ROW_NUMBERS = 5  # fewer may count from 1 by chance


class Draws(ByColumns):
    """A bootstrap or posterior, of which whole rows are resampled."""

    key = "draws"

    def load(self, context: Context) -> Drawn:
        return Resampled(context, self)

    def remedy(self, name: str) -> str:
        return f"remove those rows from {either(self.files, 'and')}"


def _questions(table: Table, source: Draws, values: Columns) -> Iterator[Notice]:
    """Columns that may not be what they were taken for."""
    if fold(source.columns.get("t0", "")) in ("tanchor", "ta"):
        if ((values["t0"] < 0) | (values["t0"] > 1)).any():
            table.notes.append(f"{source.columns['t0']} has values outside 0 to 1, so it is an age, as t0 is.")
        else:
            yield messages.t_anchor_as_t0(table.path, source.columns["t0"])
    from_first_column = table.wanted.matches(table.headers[0], list(source.columns.values()))
    if from_first_column:
        column = list(values.values())[from_first_column[0]]
        if column.size >= _FEWEST_ROW_NUMBERS and (np.sort(column) == np.arange(1, column.size + 1)).all():
            yield messages.column_of_row_numbers(table.path, table.headers[0], column.size)


def _impossible_rows(table: Table, context: Context, values: Columns) -> Iterator[Notice]:
    """A few are warned of. More than may be left out are a fault."""
    allowed = MAX_OUTSIDE if context.max_excluded is None else context.max_excluded
    for name, column in values.items():
        term = context.term(name)
        possible = term.domain.contains(column)
        if possible.all():
            continue
        count, first = int((~possible).sum()), int(np.argmin(possible))
        line, value = int(table.lines[first]), float(column[first])
        if possible.mean() < 1 - allowed:
            raise StudyError(messages.many_rows_impossible(table.path, name, term, count, column.size, line, value))
        yield messages.some_rows_impossible(table.path, name, term, count, column.size, line, value)


class Resampled(Drawn):
    """Whole rows of some tables. They are sorted, so that a stratified design covers the first column evenly."""

    def _read(self, context: Context, source: Draws, file: str) -> Columns:
        table = read_table(context.path(file), Wanted(source.columns.values(), (), ALIASES), source)
        columns = positions(table, source.columns)
        note_scales(table, source)
        values = {name: to_natural(x, source.scale_of(name)) for name, x in table.complete_rows(columns).items()}
        self.notices += _impossible_rows(table, context, values)
        self.notices += _questions(table, source, values)
        self.notices += other_units(table, context, columns)
        self.accounts.append(table.account(columns))
        self.notices += table.notices
        return values

    def __init__(self, context: Context, source: Draws) -> None:
        self.names = list(source.columns)
        self.notices: list[Notice] = []
        self.accounts: list[Account] = []
        if len({context.path(file).resolve() for file in source.files}) < len(source.files):
            raise StudyError(messages.file_named_twice("draws.file", source.files))
        parts = [self._read(context, source, file) for file in source.files]
        values = {name: np.concatenate([part[name] for part in parts]) for name in self.names}
        files = [account.file for account in self.accounts]
        order = np.argsort(values[self.names[0]], kind="stable")
        self.columns = {name: column[order] for name, column in values.items()}
        self.size = order.size
        self.centre = {name: float(np.median(column)) for name, column in values.items()}
        self.varying = [name for name, column in values.items() if np.ptp(column) > 0]
        self.dimensions = self.varying[:1]
        self.description = f"resampled from {self.size:,} rows of {either(files, 'and')}"
        if self.size < _FEWEST_ROWS:
            self.notices.append(messages.few_rows(files, self.size))

    def values(self, u: list[Floats], n: int) -> Columns:
        rows = np.minimum((u[0] * self.size).astype(np.int64), self.size - 1) if u else np.zeros(n, np.int64)
        return {name: column[rows] for name, column in self.columns.items()}

    def grid(self, levels: int) -> Floats:
        return midpoints(min(levels, self.size))


SOURCE = Draws
