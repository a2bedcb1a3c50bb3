"""Whatever the layout, list a sheet's fish in one way: so many of this length, in this period, on this row."""

import math
import re
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from uncertain_ypr.errors import StudyError
from uncertain_ypr.inputs.tables import Table
from uncertain_ypr.inputs.tables.cells import CellPlace, UnreadableCell, is_number, to_number
from uncertain_ypr.support.arrays import Flags, Floats, Indices
from uncertain_ypr.support.names import counted

from . import messages, periods
from .classes import read_class
from .dates import any_date
from .layout import Layout
from .periods import Timeline
from .shapes import FAR_ABOVE_LENGTHS, is_year, size_of, split_prefix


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


def _first_cell(table: Table, column: int, rows: Flags) -> CellPlace:
    return table.place(int(np.argmax(rows)), column)


def _refuse_odd_cells(table: Table, column: int, texts: list[str], codes: Indices, limits: Floats) -> None:
    """Numbers among ranges, or the reverse. The rarer kind is the fault."""
    low, high = limits
    is_range, is_plain = np.isfinite(high) & (low > 0), np.isnan(high) & ~np.isnan(low)
    if not (is_range.any() and is_plain.any()):
        return
    are_ranges = is_range[codes].sum() >= is_plain[codes].sum()
    is_odd = is_plain if are_ranges else is_range
    row = int(np.argmax(is_odd[codes]))
    cell, text = table.place(row, column), texts[codes[row]].strip()
    if are_ranges:
        raise StudyError(messages.number_among_ranges(table.path, cell, text, is_date=any_date(text) is not None))
    raise StudyError(messages.range_among_numbers(table.path, cell, text))


def _lengths(table: Table, column: int) -> tuple[Floats, Floats, Indices]:
    """Each different cell's two limits, and each row's place among them."""
    texts, codes = table.distinct(column)
    limits = np.full((2, len(texts)), np.nan)
    for i, text in enumerate(texts):
        try:
            limits[0, i] = to_number(text, table.mark, table.mark_is_stated)
        except UnreadableCell as error:
            if not (found := read_class(text)):
                cell, is_date = _first_cell(table, column, codes == i), any_date(text) is not None
                raise StudyError(messages.length_unreadable(table.path, cell, error, is_date=is_date)) from None
            limits[:, i] = found
        if limits[0, i] < 0:
            raise StudyError(messages.negative_length(table.path, _first_cell(table, column, codes == i), text.strip()))
    _refuse_odd_cells(table, column, texts, codes, limits)
    return limits[0], limits[1], codes


def _refuse_years_as_lengths(table: Table, layout: Layout, column: int, low: Floats, codes: Indices) -> None:
    """As where one table stands below another, each under its year."""
    texts = table.distinct(column)[0]
    years = [i for i in np.flatnonzero(low > FAR_ABOVE_LENGTHS * np.nanmedian(low)).tolist() if is_year(texts[i])]
    if years and (layout.has_counts or len(years) > 1 or is_year(table.headers[column])):
        row = int(np.argmax(np.isin(codes, years)))
        raise StudyError(messages.year_among_lengths(table.path, table.place(row, column), texts[codes[row]].strip()))


def _counts(table: Table, column: int) -> Floats:
    counts = np.nan_to_num(table.numbers(column))
    if (counts < 0).any():
        cell = table.place(int(np.argmin(counts)), column)
        raise StudyError(messages.negative_count(table.path, cell, float(counts.min())))
    return counts


def _classes_in_header(table: Table, layout: Layout) -> tuple[Floats, Floats]:
    labels = [split_prefix(table.headers[column])[1] for column in layout.classes]
    halves = [re.fullmatch(r"(\d+)\.(\d+)", label) for label in labels]
    if all(halves) and all(a and b and a[2] == b[1] for a, b in pairwise(halves)):  # R writes 10-12 as X10.12
        labels = [label.replace(".", "-") for label in labels]
    limits = [(size_of(label), math.nan) if is_number(label) else read_class(label) for label in labels]
    low, high = np.array(limits, dtype=float).T
    if (np.isfinite(high) & (low > 0)).any() and np.isnan(high).any():
        raise StudyError(messages.header_mixes_numbers_and_ranges(table.path, table.header.line))
    return low, high


def _columns_of_fish(table: Table, layout: Layout) -> Tally:
    parts = [_lengths(table, column) for column in layout.samples]
    for column, (low, _, codes) in zip(layout.samples, parts, strict=True):
        if not np.isnan(low).all():
            _refuse_years_as_lengths(table, layout, column, low, codes)
    lows, highs, codes_by_column = zip(*parts, strict=True)
    low, high = np.concatenate(lows), np.concatenate(highs)
    period = np.concatenate([np.full(own.size, place) for place, own in enumerate(lows)])
    amount: Floats = np.concatenate([np.bincount(codes) for codes in codes_by_column]).astype(float)
    if zeros := int(amount[(low == 0) & np.isnan(high)].sum()):
        table.notes.append(f"{counted(zeros, 'cell')} of 0 were taken for no fish.")
    kept = (low > 0) | ~np.isnan(high)
    cell = np.arange(np.count_nonzero(kept))
    timeline = periods.of_columns(table, layout)
    return Tally(low[kept], high[kept], timeline, cell, period[kept], amount[kept], row=np.zeros_like(cell))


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
