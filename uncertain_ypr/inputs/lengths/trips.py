"""Which trips and months the fish came from. Nothing here changes which fish are read or fitted."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from uncertain_ypr.inputs.tables.cells import is_missing, is_number
from uncertain_ypr.support.arrays import Flags, Floats, Indices
from uncertain_ypr.support.names import counted, either, quoted

from . import messages
from .dates import MONTH_NAMES
from .frequencies import monthly_shares, stacked_trips
from .keys import Lengths
from .occasions import Calendar, Records, calendar_of, places_by_period
from .raising import MONTHS, MonthlyCounts
from .shapes import size_of
from .words import Role, TripWord, trip_word_in, trip_word_of

_NEARLY_ALL = 0.9  # of a sample's fish, which must have a trip or a month
_MOST_TRIPS_PER_RECORD = 0.8  # with more, the labels are those of the fish or of the rows
_LONGEST_PAUSE = 14  # days between two dates of one trip
_MOST_OF_THE_TIME = 0.75  # a label that lasts so much of the sampling, beside others, is used again and again
_MANY_REUSED = 0.25  # of the records. Fewer are more likely mistyped dates
_LONGEST_CODE = 2  # letters. A longer word under "Landing" is a place


def _combined(*codes: Indices) -> Indices:
    """A number from 0 for each different combination."""
    joint = np.zeros(codes[0].size, dtype=np.int64)
    for own in codes:
        joint = np.unique(joint * (int(own.max()) + 1) + own, return_inverse=True)[1]
    return joint


def _are_reused(label: Indices, day: Indices) -> bool:
    """Whether the labels start again from date to date, rather than name trips of several days."""
    order = np.lexsort((day, label))
    label, day = label[order], day[order]
    is_same = np.diff(label) == 0
    spans = np.bincount(label[1:], np.diff(day) * is_same, label[-1] + 1)
    is_reused = (spans > _MOST_OF_THE_TIME * np.ptp(day)) & (spans.size > 1)
    is_reused[label[1:][is_same & (np.diff(day) > _LONGEST_PAUSE)]] = True
    return bool(is_reused[label].mean() > _MANY_REUSED)


@dataclass(frozen=True)
class _Source:
    """One way to tell trips, with an entry for each record. No ``columns`` means the headers."""

    columns: dict[str, int]
    label: Indices
    is_known: Flags
    may_last_days: bool = False
    day: Indices | None = None  # of the month, if the labels are dates


@dataclass
class TripsAndMonths:
    """What :class:`.LengthSample` holds of trips and months, and the columns that told them."""

    by_trip: dict[str, Floats] = field(default_factory=dict)
    by_month: dict[str, Floats] = field(default_factory=dict)
    monthly_counts: dict[str, MonthlyCounts] = field(default_factory=dict)
    trip_columns: dict[str, int] = field(default_factory=dict)
    month_columns: dict[str, int] = field(default_factory=dict)
    passed_over: list[int] = field(default_factory=list)  # their headers name trips, but their cells do not

    @property
    def columns(self) -> dict[str, int]:
        return self.trip_columns | self.month_columns


def _trip_columns(records: Records) -> dict[int, TripWord | None]:
    """The study's column, or else those whose headers name trips. Trips come before the hauls within them."""
    layout = records.layout
    words = {column: trip_word_of(records.table.headers[column]) for column in records.descriptions}
    if layout.trip is not None:
        return {layout.trip: words[layout.trip]} if layout.trip in words else {}
    times = [i for i in (layout.year, layout.date) if i in words and words[i] in (TripWord.LANDING, TripWord.SAMPLE)]
    found = {column: word for column, word in words.items() if word and word != TripWord.VESSEL and column not in times}
    return dict(sorted(found.items(), key=lambda item: item[1]))


def _could_be_trips(labels: list[str], word: TripWord | None) -> bool:
    """A single value is none, nor are the weights or the places of landings."""
    are_measures = any(is_number(label) and size_of(label) % 1 for label in labels)
    are_places = word == TripWord.LANDING and all(len(x) > _LONGEST_CODE and not re.search(r"\d", x) for x in labels)
    return len(labels) > 1 and not are_measures and not are_places


def _from_column(records: Records, column: int, word: TripWord | None) -> _Source | None:
    texts, codes = records.labels(column)
    spelt = ["" if is_missing(text) else text.casefold() for text in texts]
    names, places = np.unique(spelt, return_inverse=True)
    label = places[codes]
    present = [name for name in names[np.unique(label)].tolist() if name]
    if column != records.layout.trip and not _could_be_trips(present, word):
        return None
    return _Source({"trip": column}, label, (names != "")[label], may_last_days=word in (TripWord.TRIP, None))


def _from_headers(records: Records) -> _Source | None:
    """Samples side by side, as "Haul 1" and "Haul 2". Those with the same numbers are parts of one trip."""
    headers = [period.label for period in records.tally.timeline.periods]
    if not records.layout.samples or not all(map(trip_word_in, headers)):
        return None
    numbers = [" ".join(re.findall(r"\d+[^\W_]?", header)) or header for header in headers]
    names, places = np.unique(numbers, return_inverse=True)
    label = places[records.tally.period]
    return _Source({}, label, np.ones(label.size, dtype=bool)) if names.size > 1 else None


def _from_days(calendar: Calendar | None) -> _Source | None:
    """One day of the year, however many years have it, is more likely a label than the day of a trip."""
    if calendar is None:
        return None
    has_day = calendar.day > 0
    if np.unique(_combined(calendar.month, calendar.day)[has_day]).size < 2:
        return None
    return _Source(calendar.columns, calendar.day_number, has_day, day=calendar.day)


def _sources(records: Records, calendar: Calendar | None) -> Iterator[_Source | None]:
    """The best first. A "sample" may be only a part of a landing, so a date goes before it."""
    columns = _trip_columns(records)
    last = [i for i, word in columns.items() if word == TripWord.SAMPLE and i != records.layout.trip]
    yield from (_from_column(records, i, word) for i, word in columns.items() if i not in last)
    yield _from_headers(records)
    yield _from_days(calendar)
    yield from (_from_column(records, i, TripWord.SAMPLE) for i in last)


class _Trips:
    """Tells the trips of any set of records, by the best source that they allow."""

    def __init__(self, records: Records, calendar: Calendar | None, sources: list[_Source]) -> None:
        self._calendar, self._sources, self._period = calendar, sources, records.tally.period
        headers, layout = records.table.headers, records.layout
        vessels = [i for i in records.descriptions if trip_word_of(headers[i]) == TripWord.VESSEL]
        self._vessel = {"vessel": vessels[0]} if vessels else {}
        # Times that ``where`` names, or that stand beside samples side by side, are no part of the periods.
        times = [i for i in records.with_role(Role.YEAR, Role.PART_OF_YEAR) if layout.samples or i not in layout.times]
        self._apart = [records.labels(column)[1] for column in (*vessels[:1], *times)]

    def _numbers(self, source: _Source, own: Indices) -> Indices:
        label, calendar = _combined(*(codes[own] for codes in (source.label, *self._apart))), self._calendar
        if not source.columns:
            return label
        if calendar is None:
            return _combined(label, self._period[own])
        day = calendar.day_number[own]
        if source.may_last_days and not _are_reused(label, day):
            return label
        return _combined(label, day, np.where(calendar.day[own] > 0, 0, self._period[own]))

    def of(self, own: Indices, amount: Floats) -> tuple[Indices, dict[str, int]] | None:
        """Each record's trip, numbered from 0, and the columns that tell it."""
        for source in self._sources:
            are_months = source.day is not None and source.day[own].max() <= 1
            if are_months or amount[source.is_known[own]].sum() < _NEARLY_ALL * amount.sum():
                continue
            trip = self._numbers(source, own)
            if not trip.any() or trip.max() + 1 <= _MOST_TRIPS_PER_RECORD * own.size:
                return trip, source.columns | self._vessel
        return None


def find_sampling(
    records: Records,
    classes: Indices,
    n_classes: int,
    samples: Mapping[str, Sequence[int]],
    chosen: Sequence[str],
    *,
    to_be_raised: bool,
) -> TripsAndMonths:
    """``classes`` has each record's class, and ``samples`` the places of each sample's periods."""
    tally, calendar, found = records.tally, calendar_of(records), TripsAndMonths()
    sources = [source for source in _sources(records, calendar) if source]
    if sources or calendar:
        trips, by_period = _Trips(records, calendar, sources), places_by_period(tally)
        for name, periods in samples.items():
            own = np.concatenate([by_period[period] for period in periods])
            amount = np.ones(own.size) if tally.amount is None else tally.amount[own]
            if not own.size:  # so that an empty sample among those fitted does not hide the others' trips
                found.by_trip |= {name: np.zeros((0, n_classes))} if sources else {}
                found.by_month |= {name: np.zeros(MONTHS)} if calendar else {}
                found.monthly_counts[name] = MonthlyCounts(np.zeros((0, n_classes)), own, own)
                continue
            trip = np.zeros(own.size, dtype=np.int64)
            if told := trips.of(own, amount):
                trip, columns = told
                counts = np.bincount(trip * n_classes + classes[own], amount, (trip.max() + 1) * n_classes)
                found.by_trip[name] = counts.astype(float).reshape(-1, n_classes)
                found.trip_columns |= columns if name in chosen else {}
            if calendar:
                by_month = np.bincount(calendar.month[own], amount, MONTHS + 1)[1:].astype(float)
                if by_month.sum() >= _NEARLY_ALL * amount.sum():
                    found.by_month[name] = by_month
                    if to_be_raised:
                        found.monthly_counts[name] = MonthlyCounts.of_records(
                            calendar.month[own], trip, classes[own], amount, n_classes
                        )
                    found.month_columns |= {key: i for key, i in calendar.columns.items() if key != "day"}
    if "trip" not in found.trip_columns:
        found.passed_over = [i for i in _trip_columns(records) if i not in found.columns.values()]
    return found


def tell_sampling(records: Records, found: TripsAndMonths, chosen: Sequence[str], options: Lengths) -> None:
    """Add the fitted samples' trips and months to the table's notes, and warn where the study says otherwise."""
    table = records.table

    def origin(columns: dict[str, int]) -> str:
        return quoted([table.label(column) for column in dict.fromkeys(columns.values())]) if columns else "the headers"

    if (trips := stacked_trips(found.by_trip, chosen)) is not None:
        table.notes.append(
            f"The fish used are from {counted(len(trips), 'trip')}, told by {origin(found.trip_columns)}."
        )
        if options.trips not in (None, len(trips)):
            table.notices.append(messages.trips_overruled(table.path, len(trips), options.trips))
    if (shares := monthly_shares(found.by_month, chosen)) is not None:
        months = (np.flatnonzero(shares) + 1).tolist()
        names = "all twelve months" if len(months) == MONTHS else either([MONTH_NAMES[i - 1] for i in months], "and")
        table.notes.append(f"The fish used were sampled in {names}, told by {origin(found.month_columns)}.")
        if options.months is not None and sorted(options.months) != months:
            table.notices.append(messages.months_overruled(table.path, months, options.months))
    named = records.layout.trip
    if named is not None and (trips is None or named not in found.trip_columns.values()):
        table.notices.append(messages.trip_column_not_used(table.path, table.label(named)))
    elif found.passed_over:
        labels = quoted([table.label(column) for column in found.passed_over])
        table.notes.append(f"The cells of {labels} do not tell the trips of the fish used.")
