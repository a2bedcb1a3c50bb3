"""The calendar month and the day of each record, wherever the sheet has them."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from uncertain_ypr.inputs.tables import Table
from uncertain_ypr.inputs.tables.cells import is_number
from uncertain_ypr.support.arrays import Flags, Floats, Indices

from . import messages
from .dates import Date, read_dates, tells_month
from .layout import Layout
from .raising import MONTHS
from .shapes import is_time, size_of
from .tally import Tally
from .words import Role, TripWord, is_day, role_of, trip_word_in, trip_word_of

_DAYS = 31
_DAYS_BEFORE = np.cumsum([0, 31, 28.25, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])  # each month, and the next year
_MOSTLY_EMPTY = 0.6  # of the rows, where a label is written only on the first of its own
_ENDS_OF_YEAR = ({(1, 1)}, {(12, 31)})


@dataclass(frozen=True)
class Records:
    """The sheet's records. ``whole`` is the table before any row was left out."""

    table: Table
    whole: Table
    layout: Layout
    tally: Tally

    @cached_property
    def descriptions(self) -> list[int]:
        """The columns that may describe a row's fish, even those that ``where`` names."""
        layout = self.layout
        if layout.length is None and not layout.classes:
            return []  # the fish on one row of ragged columns have nothing in common
        measured = {layout.length, layout.upper, *layout.amounts, *layout.parts}
        return [column for column in range(len(self.table.headers)) if column not in measured]

    def with_role(self, *roles: Role) -> list[int]:
        return [column for column in self.descriptions if role_of(self.table.headers[column]) in roles]

    def labels(self, column: int) -> tuple[list[str], Indices]:
        """A column's labels, and each record's place among them. One that is only on its first row holds for all."""
        texts, codes = self.whole.distinct(column)
        texts = [text.strip() for text in texts]
        is_written = np.array([bool(text) for text in texts])[codes]
        is_repeated = is_written[1:] & (codes[1:] == codes[:-1])
        if is_written[0] and 1 - is_written.mean() > _MOSTLY_EMPTY and not is_repeated.any():
            codes = codes[np.maximum.accumulate(np.where(is_written, np.arange(codes.size), 0))]
        if self.table.lines.size < codes.size:
            codes = codes[np.searchsorted(self.whole.lines, self.table.lines)]
        return texts, codes[self.tally.row]


@dataclass(frozen=True)
class Calendar:
    """Each record's year, month and day, with 0 for what is not known. No ``columns`` means the headers."""

    year: Indices
    month: Indices
    day: Indices
    columns: dict[str, int]

    @cached_property
    def day_number(self) -> Indices:
        """It rises with the date. Every month is given 31 days."""
        return (self.year * MONTHS + self.month) * _DAYS + self.day


def _are_fishing_years(labels: Sequence[str]) -> bool:
    """2010/11 and 2011/12 are not November and December."""
    found = [re.fullmatch(r"\D*(\d{4})\D(\d\d)\D*", label) for label in labels]
    return all(match and (int(match[1]) + 1) % 100 == int(match[2]) for match in found)


def _dates(labels: Sequence[str], *, are_trips: bool = False) -> Indices:
    """Rows of years, months and days. A number beside a year is no month where it may be that of a trip."""
    dates = [date or Date(None) for date in read_dates(labels)[0]]
    parts = np.array([date.order for date in dates], dtype=np.int64).T
    for place, (label, date) in enumerate(zip(labels, dates, strict=True)):
        if date.month and not date.day and (are_trips or trip_word_in(label) or not tells_month(label)):
            parts[1, place] = 0
    if {date.order[1:] for date in dates if date.month} in _ENDS_OF_YEAR or _are_fishing_years(labels):
        parts[1:] = 0  # each date stands for its year
    return parts


def _whole_numbers(labels: Sequence[str], most: int) -> Indices:
    sizes = [size_of(label) if is_number(label) else 0 for label in labels]
    return np.array([size if size in range(1, most + 1) else 0 for size in sizes], dtype=np.int64)


def _from_dates(records: Records) -> Calendar | None:
    layout, tally = records.layout, records.tally
    of_periods = [period.label for period in tally.timeline.periods]
    if layout.samples and (parts := _dates(of_periods))[1].any():
        year, month, day = parts[:, tally.period]
        return Calendar(year, month, day, {})
    named = [i for i in records.with_role(Role.DATE) if is_time(records.table.cells[i][0])]
    column = next(iter(named), None) if layout.date is None else layout.date
    if column not in records.descriptions:
        return None
    is_of_periods = column == layout.date and layout.sample is None and not layout.samples
    labels, codes = (of_periods, tally.period) if is_of_periods else records.labels(column)
    are_trips = trip_word_of(records.table.headers[column]) in (TripWord.TRIP, TripWord.HAUL)
    year, month, day = _dates(labels, are_trips=are_trips)
    return Calendar(year[codes], month[codes], day[codes], {"date": column}) if month.any() else None


def _from_months(records: Records) -> Calendar | None:
    layout, tally = records.layout, records.tally
    column = next(iter(records.with_role(Role.MONTH)), None) if layout.month is None else layout.month
    if column not in records.descriptions:
        return None
    labels, codes = records.labels(column)
    _, month, day = _dates(labels)
    month = np.where(month > 0, month, _whole_numbers(labels, MONTHS))
    year = np.array([(period.date and period.date.year) or 0 for period in tally.timeline.periods])
    return Calendar(year[tally.period], month[codes], day[codes], {"month": column}) if month.any() else None


def calendar_of(records: Records) -> Calendar | None:
    """None if no record has a month."""
    found = _from_dates(records) or _from_months(records)
    column = next((i for i in records.descriptions if is_day(records.table.headers[i])), None)
    if found is None or found.day.any() or column is None:
        return found
    labels, codes = records.labels(column)
    day = np.where(found.month > 0, _whole_numbers(labels, _DAYS)[codes], 0)
    return Calendar(found.year, found.month, day, found.columns | {"day": column}) if day.any() else found


def places_by_period(tally: Tally) -> list[Indices]:
    """The records that hold fish, for each period."""
    kept = np.arange(tally.period.size) if tally.amount is None else np.flatnonzero(tally.amount)
    order = kept[np.argsort(tally.period[kept], kind="stable")]
    starts = np.searchsorted(tally.period[order], np.arange(len(tally.timeline.periods) + 1))
    return [order[start:end] for start, end in pairwise(starts.tolist())]


def decimal_years(year: Indices, month: Indices, day: Indices) -> Floats:
    """A month without its day is taken at its middle."""
    return np.asarray(year + (_DAYS_BEFORE[month - 1] + np.where(day > 0, day - 0.5, 15)) / _DAYS_BEFORE[-1])


def counts_by_date(
    records: Records, classes: Indices, n_classes: int, is_chosen: Flags
) -> tuple[Floats, Floats] | None:
    """The times, and the chosen periods' counts by time and class. None if no record has a month."""
    tally, calendar = records.tally, calendar_of(records)
    if calendar is None:
        year, month, day = _dates([period.label for period in tally.timeline.periods])[:, tally.period]
        calendar = Calendar(year, month, day, {})
    is_dated = (calendar.month > 0) & ((calendar.year > 0) | (not calendar.year.any()))
    if not is_dated.any():
        return None
    amount = np.where(is_chosen[tally.period], 1.0 if tally.amount is None else tally.amount, 0.0)
    if undated := amount[~is_dated].sum():
        records.table.notices.append(messages.fish_without_month(records.table.path, float(undated)))
    used = is_dated & (amount > 0)
    times, place = np.unique(decimal_years(calendar.year, calendar.month, calendar.day)[used], return_inverse=True)
    counts = np.bincount(place * n_classes + classes[used], amount[used], times.size * n_classes)
    return times, counts.astype(float).reshape(-1, n_classes)
