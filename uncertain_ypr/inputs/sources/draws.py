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

from .by_columns import ByColumns, note_scales, other_units, positions, to_natural
from .source import Context, Drawn

MAX_OUTSIDE = 0.01  # the share of draws that may lie outside a quantity's domain, unless the study gives one


class Draws(ByColumns):
    """A bootstrap or posterior, of which whole rows are resampled."""

    key = "draws"

    def load(self, context: Context) -> Drawn:
        return Resampled(context, self)

    def remedy(self, name: str) -> str:
        return f"remove those rows from {either(self.files, 'and')}"


def _questions(table: Table, source: Draws, values: Columns) -> Iterator[Notice]:
    """Columns that may not be what they were taken for."""
    name = table.path.name
    if fold(source.columns.get("t0", "")) in ("tanchor", "ta"):
        if ((values["t0"] < 0) | (values["t0"] > 1)).any():
            table.notes.append(f"{source.columns['t0']} has values outside 0 to 1, so it is an age, as t0 is.")
        else:
            yield Notice(
                "t_anchor_as_t0",
                f"t0 is read from the column {source.columns['t0']}, which is the time of year at which a "
                "length-frequency curve crosses zero length, and not an age. Leave t0 out, or use its estimator.",
            )
    first = table.wanted.matches(table.headers[0], list(source.columns.values()))
    if first and (x := list(values.values())[first[0]]).size > 4 and (np.sort(x) == np.arange(1, x.size + 1)).all():
        message = f'{name}: "{table.headers[0]}" counts from 1 to {x.size:,}, as row numbers do. Check the header.'
        yield Notice("row_numbers", message)


class Resampled(Drawn):
    """Whole rows of some tables. They are sorted, so that a stratified design covers the first column evenly."""

    def _read(self, context: Context, source: Draws, file: str) -> Columns:
        table = read_table(context.path(file), Wanted(source.columns.values(), (), ALIASES), source)
        columns = positions(table, source.columns)
        note_scales(table, source)
        values = {name: to_natural(x, source.scale_of(name)) for name, x in table.complete_rows(columns).items()}
        allowed = MAX_OUTSIDE if context.max_excluded is None else context.max_excluded
        for name, column in values.items():
            if not (possible := context.term(name).domain.contains(column)).all():
                first = int(np.argmin(possible))
                message = (
                    f"{table.path.name}: {name} must be {context.term(name).domain}, "
                    f"but is not in {int((~possible).sum()):,} "
                    f"of {column.size:,} rows (line {table.lines[first]} has {column[first]:g})."
                )
                if possible.mean() < 1 - allowed:
                    raise StudyError(f"{message} Check the column and its scale. {context.term(name).hint}".rstrip())
                self.notices.append(Notice("impossible_rows", message))
        self.notices += [*_questions(table, source, values), *other_units(table, context, columns)]
        self.accounts.append(table.account(columns))
        self.notices += table.notices
        return values

    def __init__(self, context: Context, source: Draws) -> None:
        self.names = list(source.columns)
        self.notices: list[Notice] = []
        self.accounts: list[Account] = []
        if len({context.path(file).resolve() for file in source.files}) < len(source.files):
            raise StudyError(f"draws.file: {either(source.files, 'and')} name one file twice. List each once.")
        parts = [self._read(context, source, file) for file in source.files]
        values = {name: np.concatenate([part[name] for part in parts]) for name in self.names}
        files = either([account.file for account in self.accounts], "and")
        order = np.argsort(values[self.names[0]], kind="stable")
        self.columns = {name: column[order] for name, column in values.items()}
        self.size = order.size
        self.centre = {name: float(np.median(column)) for name, column in values.items()}
        self.varying = [name for name, column in values.items() if np.ptp(column) > 0]
        self.dimensions = self.varying[:1]
        self.description = f"resampled from {self.size:,} rows of {files}"
        if self.size < 10:
            message = f"There are only {self.size} usable rows in {files}, which may understate the uncertainty."
            self.notices.append(Notice("few_rows", message))

    def values(self, u: list[Floats], n: int) -> Columns:
        rows = np.minimum((u[0] * self.size).astype(np.int64), self.size - 1) if u else np.zeros(n, np.int64)
        return {name: column[rows] for name, column in self.columns.items()}

    def grid(self, levels: int) -> Floats:
        return midpoints(min(levels, self.size))


SOURCE = Draws
