"""A sheet with a row for each fish."""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from uncertain_ypr.errors import StudyError
from uncertain_ypr.inputs.keys.units import Units
from uncertain_ypr.inputs.lengths.codes import MissingCodes
from uncertain_ypr.inputs.lengths.columns import find_column
from uncertain_ypr.inputs.lengths.keys import Lengths
from uncertain_ypr.inputs.lengths.layout.thousands import drop_thousands_separators
from uncertain_ypr.inputs.lengths.locate import open_sheet
from uncertain_ypr.inputs.lengths.rows import apply_where, leave_out_remarks
from uncertain_ypr.inputs.lengths.words import Role, may_be_length, role_of
from uncertain_ypr.inputs.tables import Account
from uncertain_ypr.inputs.tables.cells import is_missing
from uncertain_ypr.support.arrays import Flags, Floats

from . import messages
from .messages import Heading
from .units import LENGTH, Dimension
from .words import quantity_of, word_set, words_of

FEWEST_FISH = 10
_MOST_FISH = 5_000_000
_UNIT = word_set("unit units code unidad unidade unite satuan")
_CODE_GAPS = {"length": 1.5, "weight": 4.0, "time": 2.5}  # a repeated value so many times all others is a code


class FishSheet:
    """Columns are taken one by one, and a row that is left out leaves them all.

    ``named`` has the columns that the study names, and ``read`` the position of each column that was taken.
    ``values`` has their numbers for each row, in the sheet's own units. ``sheet[name]`` has them for each fish, in the
    study's units.
    """

    def __init__(self, path: Path, options: Lengths, named: Mapping[str, str | int], units: Units) -> None:
        self.path, self.key, self.options, self.named, self.units = path, options.key, options, named, units
        self.table, _ = open_sheet(path, options)
        self._codes = MissingCodes(self.table, options.missing)
        self.chosen_by = apply_where(self.table, options, are_single_fish=True)
        self._units_row = leave_out_remarks(self.table)
        self.notices = self.table.notices
        self.read: dict[str, int] = {}
        self.values: dict[str, Floats] = {}
        self.scales: dict[str, float] = {}
        self._dimensions: dict[str, Dimension] = {}

    # Columns

    def labels(self, column: int) -> list[str]:
        """The different cells of a column that hold anything."""
        return [text.strip() for text in self.table.distinct(column)[0] if not is_missing(text)]

    def headed(self, is_wanted: Callable[[str], object]) -> list[int]:
        """The columns with such a header, unless they are empty."""
        return [i for i, header in enumerate(self.table.headers) if is_wanted(header) and self.labels(i)]

    @property
    def unread(self) -> list[int]:
        return [i for i in self.headed(lambda _: True) if i not in (*self.read.values(), *self.chosen_by.values())]

    def candidates(self, name: str) -> list[int]:
        """The column that the study names for a quantity, or else those whose headers plainly give it."""
        if name in self.named:
            return [find_column(self.table, self.named[name], f"{self.key}.columns.{name}")]
        found = self.headed(lambda header: quantity_of(header) == name)
        if name == "length" and not found:
            found = self.headed(lambda header: not quantity_of(header) and may_be_length(header))
        return found

    def column(self, name: str, among: list[int] | None = None) -> int:
        found, table = among or self.candidates(name), self.table
        if len(found) != 1:
            rivals = [table.label(i) for i in found]
            raise StudyError(messages.column_in_doubt(f"{self.key}.columns", self.path, name, rivals, table.labels))
        self.read[name] = found[0]
        return found[0]

    def header(self, name: str) -> str:
        return self.table.label(self.read[name])

    def take(self, name: str, among: list[int] | None = None) -> Floats:
        self.values[name] = self.table.numbers(self.column(name, among)).copy()
        return self.values[name]

    # Units

    def _unit_in_a_column(self, dimension: Dimension) -> str | None:
        """Some sheets give the unit in a column of its own, such as ``length_unit``."""

        def is_of_units(header: str) -> bool:
            others = " ".join(word for word in words_of(header) if word not in _UNIT)
            return bool(
                _UNIT.intersection(words_of(header)) and (not others or quantity_of(others) or others == "lngt")
            )

        for column in self.headed(is_of_units):
            units = {dimension.unit_in(f"x {label}") for label in self.labels(column)}
            if len(units - {None}) > 1:
                header, labels = self.table.label(column), self.labels(column)
                raise StudyError(messages.several_units(f"{self.key}.where", self.path, header, labels))
            if None not in units:
                return units.pop()
        return None

    def _heading(self, name: str, dimension: Dimension) -> Heading:
        """A column's header, with any unit that stands below it or beside it."""
        text = self.table.headers[self.read[name]]
        if not is_missing(below := self._units_row.get(self.read[name], "")):
            text += f" ({below.strip('()[] ')})"
        if not dimension.unit_in(text) and (beside := self._unit_in_a_column(dimension)):
            text += f" ({beside})"
        return Heading(self.key, self.path, text)

    def convert(self, dimension: Dimension, stated: str | None, target: str, *names: str) -> None:
        """Find the unit of these columns, so that they can be had in the ``target`` unit.

        Of two columns of one quantity, one whose header has no unit takes that of the other.
        """
        shown = {name: dimension.shown(self._heading(name, dimension), stated, self.notices) for name in names}
        for name, unit in shown.items():
            unit = unit or next(filter(None, shown.values()), target)
            self.table.notes.append(f'"{self.header(name)}" is in {unit}.')
            self.scales[name], self._dimensions[name] = dimension.sizes[unit] / dimension.sizes[target], dimension

    def take_lengths(self, *names: str) -> None:
        for name in names:
            if name not in self.values:
                self.take(name)
        self.convert(LENGTH, self.options.unit, self.units.length, *names)

    # Rows

    def by_row(self, name: str) -> Floats:
        """In the study's units."""
        return self.values[name] * self.scales.get(name, 1.0)

    def by_fish(self, x: NDArray[Any]) -> NDArray[Any]:
        """From a value for each row, to one for each fish."""
        return np.repeat(x, self.values["count"].astype(int)) if "count" in self.values else x

    def __getitem__(self, name: str) -> Floats:
        return self.by_fish(self.by_row(name))

    def lines(self, rows: Flags) -> list[int]:
        return [int(line) for line in self.table.lines[rows]]

    def leave_out(self, rows: Flags, reason: str) -> None:
        self.table.leave_out(rows, reason)
        self.values = {name: x[~rows] for name, x in self.values.items()}

    def take_counts(self, among: list[int] | None = None) -> None:
        """The number of fish that each row stands for."""
        drop_thousands_separators(self.table, [self.column("count", among)])
        counts = self.take("count", among)
        self.refuse_negative("count")
        if np.nan_to_num(counts % 1).any() or np.nansum(counts) > _MOST_FISH:
            raise StudyError(messages.counts_not_whole(self.path, self.header("count")))

    def refuse_negative(self, name: str) -> None:
        if (is_negative := self.values[name] < 0).any():
            line, value = self.lines(is_negative)[0], float(self.values[name][is_negative][0])
            raise StudyError(messages.negative_measure(self.path, line, self.header(name), value))

    def keep_complete(self, subject: str, *, positive: tuple[str, ...]) -> None:
        """Leave out the rows that lack a value. In the ``positive`` columns, a 0 stands for no value.

        Only some of a sample's fish are aged, staged, weighed or recaptured, so many rows may lack the ``subject`` of
        the fit. A row that has it and lacks another value is warned of, unless a code of ``missing`` says so.
        """
        if "count" in self.named and "count" not in self.values:
            self.take_counts()
        for name in [subject, *(name for name in self.values if name != subject)]:
            self.refuse_negative(name)
            x, header = self.values[name], self.header(name)
            is_lacking = np.isnan(x) | ((x == 0) & (name in positive))
            is_unexplained = is_lacking & ~np.isin(self.table.lines, self._codes.lines.get(self.read[name], ()))
            if name != subject and is_unexplained.any():
                lines = self.lines(is_unexplained)
                self.notices.append(messages.rows_lack_a_value(self.key, self.path, header, lines))
            self.leave_out(is_lacking | ((x == 0) & (name == "count")), f"without {header}")

    def leave_out_codes(self, *names: str) -> None:
        """Leave out and name the rows with a value that is so far above the others that it must be a code."""
        from uncertain_ypr.fitting.far_fish import beyond_the_rest

        for name in names:
            self.leave_out_as_codes(name, beyond_the_rest(self.values[name], _CODE_GAPS[self._dimensions[name].name]))

    def leave_out_as_codes(self, name: str, rows: Flags) -> None:
        if rows.any():
            codes = np.unique(self.values[name][rows]).tolist()
            self.notices.append(
                messages.codes_left_out(self.key, self.path, self.header(name), codes, self.lines(rows))
            )
            self.leave_out(rows, f"with a code for {self.header(name)}")

    def leave_out_slips(self, rows: Flags) -> None:
        if rows.any():
            self.notices.append(messages.slips_left_out(self.key, self.path, self.lines(rows)))
            self.leave_out(rows, "far from the others")

    def require_fish(self) -> None:
        """Raises :class:`StudyError` unless there are enough fish, and all are of one stock."""
        if (count := self.by_fish(self.table.lines).size) < FEWEST_FISH:
            raise StudyError(messages.too_few_to_fit(self.key, self.path, count, FEWEST_FISH))
        for column in self.unread:
            labels = self.labels(column)
            is_of_stocks = role_of(self.table.headers[column]) in (Role.SPECIES, Role.STOCK)
            if is_of_stocks and len({label.casefold() for label in labels}) > 1:
                choice = messages.RowChoice.of(self.table, column, labels[:1], self.options.where)
                raise StudyError(messages.several_stocks(f"{self.key}.where", self.path, choice, labels))

    def account(self) -> Account:
        self._codes.tell(self.table, self.read.values())
        return self.table.account(self.chosen_by | self.read)
