"""Whatever the layout, list a sheet's fish in one way: so many of this length, in this period, on this row."""

import math
import re
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from uncertain_ypr.errors import StudyError
from uncertain_ypr.inputs.tables import Table
from uncertain_ypr.inputs.tables.cells import is_number, to_number
from uncertain_ypr.support.arrays import Floats, Indices
from uncertain_ypr.support.names import counted

from . import periods
from .classes import read_class
from .dates import any_date
from .layout import Layout
from .periods import Timeline
from .shapes import is_year, size_of, split_prefix

_AS_DATE = " A spreadsheet may have turned a range into a date. Format the column as text, and type the range again."


@dataclass(frozen=True)
class Tally:
    """``low`` and ``high`` are of each different cell of length; a plain number has no ``high``.

    The other arrays have an entry for each record. Without ``amount``, each is one fish.
    """

    low: Floats
    high: Floats
    timeline: Timeline
    cell: Indices
    period: Indices
    amount: Floats | None
    row: Indices | slice

    @cached_property
    def by_cell(self) -> Floats:
        return np.bincount(self.cell, self.amount, self.low.size).astype(float)


def _refuse_odd_cells(table: Table, column: int, texts: list[str], codes: Indices, limits: Floats) -> None:
    """Numbers among ranges, or the reverse. The rarer kind is the fault."""
    is_range, is_plain = np.isfinite(limits[1]) & (limits[0] > 0), np.isnan(limits[1]) & ~np.isnan(limits[0])
    if is_range.any() and is_plain.any():
        are_ranges = is_range[codes].sum() >= is_plain[codes].sum()
        row = int(np.argmax((is_plain if are_ranges else is_range)[codes]))
        text = texts[codes[row]].strip()
        others = "ranges" if are_ranges else "single numbers"
        remedy = _AS_DATE if are_ranges and any_date(text) else " Write them all in one way."
        raise StudyError(f'{table.place(row, column)}: "{text}" stands among {others}.{remedy}')


def _lengths(table: Table, column: int) -> tuple[Floats, Floats, Indices]:
    """Each different cell's two limits, and each row's place among them."""
    texts, codes = table.distinct(column)
    limits = np.full((2, len(texts)), np.nan)
    for i, text in enumerate(texts):
        try:
            limits[0, i] = to_number(text, table.mark, table.mark_is_stated)
        except ValueError as error:
            if not (found := read_class(text)):
                hint = _AS_DATE if any_date(text) else ""
                raise StudyError(f"{table.place(int(np.argmax(codes == i)), column)}: {error}{hint}") from None
            limits[:, i] = found
        if limits[0, i] < 0:
            raise StudyError(f"{table.place(int(np.argmax(codes == i)), column)}: a length cannot be {text.strip()}.")
    _refuse_odd_cells(table, column, texts, codes, limits)
    return limits[0], limits[1], codes


def _refuse_years_as_lengths(table: Table, layout: Layout, column: int, low: Floats, codes: Indices) -> None:
    """As where one table stands below another, each under its year."""
    texts = table.distinct(column)[0]
    years = [i for i in np.flatnonzero(low > 5 * np.nanmedian(low)).tolist() if is_year(texts[i])]
    if years and (layout.has_counts or len(years) > 1 or is_year(table.headers[column])):
        row = int(np.argmax(np.isin(codes, years)))
        raise StudyError(
            f'{table.place(row, column)}: "{texts[codes[row]].strip()}" looks like a year among the lengths. '
            "Give the year a column of its own, or each year a column of counts."
        )


def _counts(table: Table, column: int) -> Floats:
    counts = np.nan_to_num(table.numbers(column))
    if (counts < 0).any():
        raise StudyError(f"{table.place(int(np.argmin(counts)), column)}: a count cannot be {counts.min():g}.")
    return counts


def _classes_in_header(table: Table, layout: Layout) -> tuple[Floats, Floats]:
    labels = [split_prefix(table.headers[column])[1] for column in layout.classes]
    halves = [re.fullmatch(r"(\d+)\.(\d+)", label) for label in labels]
    if all(halves) and all(a and b and a[2] == b[1] for a, b in pairwise(halves)):  # R writes 10-12 as X10.12
        labels = [label.replace(".", "-") for label in labels]
    limits = [(size_of(label), math.nan) if is_number(label) else read_class(label) for label in labels]
    low, high = np.array(limits, dtype=float).T
    if (np.isfinite(high) & (low > 0)).any() and np.isnan(high).any():
        raise StudyError(f"{table.path}, line {table.header.line}: write the classes all as numbers or all as ranges.")
    return low, high


def _columns_of_fish(table: Table, layout: Layout) -> Tally:
    parts = [_lengths(table, column) for column in layout.samples]
    for column, (low, _, codes) in zip(layout.samples, parts, strict=True):
        if not np.isnan(low).all():
            _refuse_years_as_lengths(table, layout, column, low, codes)
    low, high = np.concatenate([part[0] for part in parts]), np.concatenate([part[1] for part in parts])
    period = np.concatenate([np.full(part[0].size, place) for place, part in enumerate(parts)])
    amount: Floats = np.concatenate([np.bincount(part[2]) for part in parts]).astype(float)
    if zeros := int(amount[(low == 0) & np.isnan(high)].sum()):
        table.notes.append(f"{counted(zeros, 'cell')} of 0 were taken for no fish.")
    kept = (low > 0) | ~np.isnan(high)
    cell = np.arange(np.count_nonzero(kept))
    return Tally(low[kept], high[kept], periods.of_columns(table, layout), cell, period[kept], amount[kept], 0 * cell)


def tally(table: Table, layout: Layout, *, names_sample: bool) -> Tally:
    n_rows = table.lines.size
    if layout.classes:
        timeline, period = periods.of_rows(table, layout, is_chosen=names_sample)
        amount = np.concatenate([_counts(table, column) for column in layout.classes])
        cell, row = np.divmod(np.arange(amount.size), n_rows)
        return Tally(*_classes_in_header(table, layout), timeline, cell, period[row], amount, row)
    if layout.length is None:
        return _columns_of_fish(table, layout)
    low, high, codes = _lengths(table, layout.length)
    _refuse_years_as_lengths(table, layout, layout.length, low, codes)
    if layout.upper is not None:
        high[codes] = np.nan_to_num(table.numbers(layout.upper), nan=math.inf)
    if layout.samples:
        amount = np.concatenate([_counts(table, column) for column in layout.samples])
        period, row = np.divmod(np.arange(amount.size), n_rows)
        return Tally(low, high, periods.of_columns(table, layout), codes[row], period, amount, row)
    timeline, period = periods.of_rows(table, layout, is_chosen=names_sample)
    counts = None if layout.count is None else _counts(table, layout.count)
    return Tally(low, high, timeline, codes, period, counts, slice(None))
