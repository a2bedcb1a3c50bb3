"""A sheet with a row for each fish."""

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from uncertain_ypr.errors import Notice, StudyError
from uncertain_ypr.inputs.keys.glossary import CENTIMETRES
from uncertain_ypr.inputs.keys.units import Units
from uncertain_ypr.inputs.lengths import messages as of_lengths
from uncertain_ypr.inputs.lengths.columns import find_column, labels_of
from uncertain_ypr.inputs.lengths.dates import read_dates
from uncertain_ypr.inputs.lengths.keys import Lengths
from uncertain_ypr.inputs.lengths.locate import open_sheet
from uncertain_ypr.inputs.lengths.occasions import decimal_years
from uncertain_ypr.inputs.lengths.rows import apply_where, leave_out_remarks
from uncertain_ypr.inputs.lengths.shapes import is_numbering, sizes_of
from uncertain_ypr.inputs.lengths.words import Role, length_unit_of, may_be_length, role_of
from uncertain_ypr.inputs.tables import Account
from uncertain_ypr.inputs.tables.cells import is_missing
from uncertain_ypr.support.arrays import Flags, Floats

from . import messages
from .words import quantity_of, years_in_unit

_UNLIKELY = 0.001  # that groups of fish differ so much by chance
_FEWEST_IN_GROUP = 5
_MOST_FISH = 5_000_000


class FishSheet:
    """Columns are taken one by one, and the rows that are left out leave them all. ``named`` are the study's own."""

    def __init__(self, path: Path, options: Lengths, named: Mapping[str, str | int], units: Units) -> None:
        self.options, self.named, self.units = options, named, units
        self.table, _ = open_sheet(path, options)
        self._chosen_by = apply_where(self.table, options)
        self._units_row = leave_out_remarks(self.table)
        self.read: dict[str, int] = {}
        self.values: dict[str, Floats] = {}

    def candidates(self, name: str) -> list[int]:
        table = self.table
        if name in self.named:
            return [find_column(table, self.named[name], f"{self.options.key}.columns.{name}")]
        found = [i for i, header in enumerate(table.headers) if quantity_of(header) == name]
        if name == "length" and not found:
            found = [i for i, header in enumerate(table.headers) if not quantity_of(header) and may_be_length(header)]
        return [i for i in found if not all(map(is_missing, table.distinct(i)[0]))]

    def column(self, name: str, among: list[int] | None = None) -> int:
        found, table = among or self.candidates(name), self.table
        if len(found) != 1:
            rivals = [table.label(i) for i in found]
            raise StudyError(
                messages.column_in_doubt(f"{self.options.key}.columns", table.path, name, rivals, table.labels)
            )
        self.read[name] = found[0]
        return found[0]

    def heading(self, name: str) -> str:
        """With any unit from the row below it."""
        return f"{self.table.headers[self.read[name]]} {self._units_row.get(self.read[name], '')}"

    def take(self, name: str) -> Floats:
        self.values[name] = self.table.numbers(self.column(name)).copy()
        return self.values[name]

    def take_length(self, name: str) -> None:
        lengths, shown = self.take(name), length_unit_of(self.heading(name))
        if self.options.unit and shown and shown != self.options.unit:
            self.table.notices.append(of_lengths.unit_overruled(self.table.path, shown, self.options.unit))
        unit = self.options.unit or shown or self.units.length
        self.table.notes.append(f'"{self.table.label(self.read[name])}" is in {unit}.')
        lengths *= CENTIMETRES[unit] / CENTIMETRES[self.units.length]

    def take_time(self, name: str, unit: str | None) -> None:
        """In years, from the study's ``unit`` or else the header's."""
        times = self.take(name)
        years = years_in_unit(unit or self.heading(name)) or 1.0
        self.table.notes.append(f'One unit of "{self.table.label(self.read[name])}" is {years:.3g} year.')
        times *= years

    def take_dates(self, *names: str) -> None:
        """As decimal years, all read in one style."""
        table, columns = self.table, [self.table.distinct(self.column(name)) for name in names]
        labels = [label for own, _ in columns for label in own]
        dates, style = read_dates(labels)
        for label, date in zip(labels, dates, strict=True):
            if not is_missing(label) and not (date and date.year and date.month):
                raise StudyError(messages.date_unreadable(table.path, label))
        if style:
            table.notices.append(messages.date_order_chosen(table.path, style))
        year, month, day = np.array([date.order if date else (0, 0, 0) for date in dates]).T
        times = np.where(month > 0, decimal_years(year, month, day), np.nan)
        for name, (own, codes) in zip(names, columns, strict=True):
            self.values[name], times = times[: len(own)][codes], times[len(own) :]

    def leave_out(self, rows: Flags, reason: str) -> None:
        self.table.leave_out(rows, reason)
        self.values = {name: x[~rows] for name, x in self.values.items()}

    def keep_complete(self, *positive: str) -> None:
        """Only some of a sample's fish are aged, staged or weighed. In the ``positive``, a 0 stands for none."""
        if "count" in self.named:
            counts = self.take("count")
            if (counts < 0).any() or np.nan_to_num(counts % 1).any() or np.nansum(counts) > _MOST_FISH:
                raise StudyError(messages.counts_not_whole(self.table.path, self.table.label(self.read["count"])))
            positive = (*positive, "count")
        for name in list(self.values):
            x, label = self.values[name], self.table.label(self.read[name])
            if (x < 0).any():
                row = int(np.argmax(x < 0))
                raise StudyError(messages.negative_measure(self.table.path, int(self.table.lines[row]), label))
            self.leave_out(np.isnan(x) | (x == 0) if name in positive else np.isnan(x), f"without {label}")

    def leave_out_slips(self, rows: Flags) -> None:
        if rows.any():
            self.table.notices.append(messages.slips_left_out(self.table.path, self.table.lines[rows].tolist()))
            self.leave_out(rows, "far from the others")

    def by_fish(self, x: NDArray[Any]) -> NDArray[Any]:
        return np.repeat(x, self.values["count"].astype(int)) if "count" in self.values else x

    def __getitem__(self, name: str) -> Floats:
        return self.by_fish(self.values[name])

    def _groups(self, *roles: Role) -> Iterator[tuple[str, dict[str, Flags]]]:
        """The columns that split the fish, each with the fish of each of its values."""
        for column, header in enumerate(self.table.headers):
            if role_of(header) in roles and column not in (*self.read.values(), *self._chosen_by.values()):
                labels, codes = labels_of(self.table, column, fill=False)
                groups = {x: self.by_fish(codes) == i for i, x in enumerate(labels) if not is_missing(x)}
                if len({label.casefold() for label in groups}) > 1:
                    yield header, groups

    def refuse_several_stocks(self) -> None:
        for header, groups in self._groups(Role.SPECIES, Role.STOCK):
            raise StudyError(
                messages.several_stocks(f"{self.options.key}.where", self.table.path, header, list(groups))
            )

    def doubts(self, residuals: Floats) -> Iterator[Notice]:
        """Sexes or places that lie apart about the fit, and a column that may count the fish."""
        from scipy import stats

        for header, groups in self._groups(Role.SEX, Role.PLACE):
            large = {label: residuals[own] for label, own in groups.items() if own.sum() >= _FEWEST_IN_GROUP}
            if len(large) > 1 and np.ptp(residuals) > 0 and stats.kruskal(*large.values()).pvalue < _UNLIKELY:
                yield messages.groups_differ(self.options.key, self.table.path, header, list(large))
        for column, header in enumerate(self.table.headers):
            if role_of(header) == Role.COUNT and column not in self.read.values():
                counts = sizes_of(self.table.distinct(column)[0])
                if (
                    np.nanmax(counts, initial=0) > 1
                    and not is_numbering(counts)
                    and counts.size < self.table.lines.size
                ):
                    yield messages.counts_unread(self.options.key, self.table.path, header)

    def account(self) -> Account:
        return self.table.account(self._chosen_by | self.read)
