"""When each fish was sampled, and which samples are fitted."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby

import numpy as np

from uncertain_ypr.errors import StudyError
from uncertain_ypr.inputs.tables import Table
from uncertain_ypr.inputs.tables.cells import is_missing, is_number
from uncertain_ypr.support.arrays import Floats, Indices
from uncertain_ypr.support.names import fold

from . import messages
from .columns import labels_of
from .dates import MONTH_NAMES, Date, any_date, full_year, read_dates
from .keys import Lengths
from .layout import Layout
from .shapes import is_numbering, size_of, sizes_of
from .words import Role, role_of

ALL = "all"
_YEAR = 12  # months
_LONGEST_PAUSE, _NEARLY_ALL = 3, 0.9  # months go round if nearly all steps are forward, and at most so long


@dataclass(frozen=True)
class Period:
    """The finest time that the sheet tells. Periods pool into the ``sample`` of their year, or of their label."""

    label: str
    sample: str
    date: Date | None = None

    @property
    def month_number(self) -> int | None:
        """Months counted from the year 0."""
        date = self.date
        return date.year * _YEAR + date.month - 1 if date and date.year and date.month else None


@dataclass(frozen=True)
class Timeline:
    """With ``is_series``, the samples follow each other in time, in the order of ``samples``."""

    periods: list[Period]
    samples: list[str]
    is_series: bool


def _dates(table: Table, labels: Sequence[str]) -> list[Date | None]:
    dates, style = read_dates(labels)
    if style:
        table.notes.append(f"Dates are read with the {style}.")
    return dates


def _dated(table: Table, labels: Sequence[str], dates: Sequence[Date | None]) -> Timeline:
    """Months without a year are pooled. If they go round more than once, they are of several years."""
    years = sorted({date.year for date in dates if date and date.year})
    if not years:
        months = [date.month for date in dates if date and date.month]
        turns = [month for month, _ in groupby(months)]
        if len(turns) > len(set(turns)) and np.mean(np.diff(turns) % _YEAR <= _LONGEST_PAUSE) > _NEARLY_ALL:
            table.notices.append(messages.months_without_years(table.path, labels[0]))
    without_year = str(years[0]) if years else ALL
    periods = [
        Period(label, str(date.year) if date and date.year else without_year, date)
        for label, date in zip(labels, dates, strict=True)
    ]
    return Timeline(periods, list(map(str, years)) or [ALL], is_series=True)


def _undated(labels: Sequence[str], *, is_series: bool) -> Timeline:
    samples = list(dict.fromkeys(labels))
    if is_series and all(map(is_number, samples)):  # years of a model, or years of two digits
        is_short = all(len(name) == 2 and name.isdecimal() for name in samples) and "99" in samples
        samples.sort(key=full_year if is_short else size_of)
    return Timeline([Period(label, label) for label in labels], samples, is_series)


def of_columns(table: Table, layout: Layout) -> Timeline:
    """A period for each of the samples that stand side by side."""
    headers = [table.headers[column] for column in layout.samples]
    dates = _dates(table, headers)
    if all(dates):
        years = {date.year for date in dates if date and date.year}
        bare = [header for header, date in zip(headers, dates, strict=True) if date and not date.year]
        if len(years) > 1 and bare:
            raise StudyError(messages.header_without_year(table.path, table.header.line, bare[0]))
        return _dated(table, headers, dates)
    return _undated([header or str(number) for number, header in enumerate(headers, 1)], is_series=True)


def _month_of(label: str) -> int | None:
    if is_number(label):
        return int(size_of(label)) if 1 <= size_of(label) <= _YEAR else None
    date = any_date(label)
    return date.month if date else None


def _combinations(table: Table, columns: list[int]) -> tuple[list[dict[int, str]], Indices]:
    """The different rows of these columns, in the order in which they come, and each row's place among them."""
    texts, codes = labels_of(table, columns[0], fill=False)
    rows = [{columns[0]: text} for text in texts]
    for column in columns[1:]:
        texts, own = labels_of(table, column, fill=False)
        pairs, first, codes = np.unique(codes * np.int64(len(texts)) + own, return_index=True, return_inverse=True)
        order = np.argsort(first)
        rows = [rows[pair // len(texts)] | {column: texts[pair % len(texts)]} for pair in pairs[order].tolist()]
        codes = np.argsort(order)[codes]
    return rows, codes


def _undated_rows(table: Table, layout: Layout, rows: list[dict[int, str]], is_chosen: bool) -> Timeline:
    assert layout.sample is not None
    labels, role = [row[layout.sample] for row in rows], role_of(table.headers[layout.sample])
    name = table.label(layout.sample)
    if role == Role.DATE and len(set(labels)) > 1 and not is_chosen:
        table.notices.append(messages.dates_unreadable(table.path, name, labels[0]))
    is_numbered = role is None and not is_chosen and is_numbering(sizes_of(labels))
    return _undated(labels, is_series=role == Role.YEAR or is_numbered)


def of_rows(table: Table, layout: Layout, *, is_chosen: bool) -> tuple[Timeline, Indices]:
    """The periods, and each row's place among them. ``is_chosen`` says that the study names the sample's column."""
    if not layout.times:
        if layout.classes[:1] == [0] and table.lines.size > 1:  # nothing labels the rows
            numbers = np.arange(table.lines.size)
            return _undated([str(number + 1) for number in numbers], is_series=True), numbers
        return Timeline([Period(ALL, ALL)], [ALL], is_series=True), np.zeros(table.lines.size, dtype=np.int64)
    rows, codes = _combinations(table, layout.times)
    if layout.sample is not None:
        return _undated_rows(table, layout, rows, is_chosen), codes
    main = layout.date if layout.date is not None else layout.year
    labels = [row[main] if main is not None else " ".join(row.values()) for row in rows]
    dates: list[Date | None] = _dates(table, labels) if main is not None else [None] * len(rows)
    for place, row in enumerate(rows):
        date = dates[place] or Date(None)
        stated = any_date(row[layout.year]) if layout.year is not None else None
        if stated and stated.year != date.year:  # a fishing year, or a date that lacks its year
            date = Date(stated.year, None if date.year else date.month)
        if layout.month is not None and not date.month and not is_missing(row[layout.month]):
            date = Date(date.year, _month_of(row[layout.month]))
        dates[place] = date
    years = {date.year for date in dates if date}
    if None in years and len(years) > 2 and main is not None:
        place = next(i for i, date in enumerate(dates) if date and not date.year)
        cell = table.place(int(np.argmax(codes == place)), main)
        raise StudyError(messages.not_a_date(table.path, cell, labels[place]))
    return _dated(table, labels, dates), codes


def _month_name(number: int) -> str:
    return f"{MONTH_NAMES[number % _YEAR]} {number // _YEAR}"


def _last_year(table: Table, timeline: Timeline, filled: list[int]) -> dict[str, list[int]]:
    """The last calendar year, or the last twelve months if that year has under half the months of the one before."""
    periods = timeline.periods
    last = next(name for name in reversed(timeline.samples) if any(periods[i].sample == name for i in filled))
    own = [i for i, period in enumerate(periods) if period.sample == last]
    months = {number for i in filled if (number := periods[i].month_number) is not None}
    if months and all(periods[i].month_number is not None for i in own if i in filled):
        end = max(months)
        years = [month // _YEAR for month in months]
        this_year, year_before = years.count(end // _YEAR), years.count(end // _YEAR - 1)
        recent = [i for i in filled if end - _YEAR < (periods[i].month_number or 0) <= end]
        if this_year < year_before / 2 and not set(recent) <= set(own):
            name = f"{_month_name(end - _YEAR + 1)} to {_month_name(end)}"
            table.notices.append(messages.last_twelve_months(table.path, last, this_year, year_before, name))
            return {name: recent}
    return {last: own}


def _asked_for(table: Table, timeline: Timeline, asked: Sequence[str | int], key: str) -> dict[str, list[int]]:
    """A sample is named by its year, or by its own header or label."""
    chosen, unknown = {}, []
    for name in map(str, asked):
        spellings = {fold(name), fold(name.removeprefix("X"))}
        of_year = [i for i, period in enumerate(timeline.periods) if fold(period.sample) in spellings]
        of_label = [i for i, period in enumerate(timeline.periods) if fold(period.label) in spellings]
        if of_year:
            chosen[timeline.periods[of_year[0]].sample] = of_year
        elif of_label:
            chosen[timeline.periods[of_label[0]].label] = of_label
        else:
            unknown.append(name)
    if unknown:
        raise StudyError(messages.no_such_sample(key, table.path, unknown, timeline.samples))
    in_years = {i for name, places in chosen.items() if name in timeline.samples for i in places}
    return {name: x for name, x in chosen.items() if name in timeline.samples or not in_years.issuperset(x)}


def choose(
    table: Table, timeline: Timeline, totals: Floats, options: Lengths, *, all_years: bool
) -> dict[str, list[int]]:
    """The samples to fit, each with the places of its periods. ``totals`` has each period's fish."""
    filled, asked, key = np.flatnonzero(totals).tolist(), options.samples, f"{options.key}.samples"
    with_fish = [name for name in timeline.samples if any(timeline.periods[i].sample == name for i in filled)]
    if asked is None and timeline.is_series and not all_years:
        return _last_year(table, timeline, filled)
    chosen = _asked_for(table, timeline, with_fish if asked is None else asked, key)
    if not any(totals[places].any() for places in chosen.values()):
        raise StudyError(messages.samples_without_fish(key, list(chosen), with_fish))
    return chosen
