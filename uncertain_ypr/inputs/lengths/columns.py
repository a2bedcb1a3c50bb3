"""A column of a sheet of lengths, as its header and its first rows show it."""

import re
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from uncertain_ypr.errors import StudyError
from uncertain_ypr.inputs.tables import Table
from uncertain_ypr.inputs.tables.cells import is_missing, is_number
from uncertain_ypr.inputs.tables.workbook import column_letter
from uncertain_ypr.support.arrays import Floats, Indices

from . import messages
from .dates import Date, any_date
from .messages import ColumnKey
from .shapes import FEWEST_CLASSES, is_time, is_value, sizes_of
from .words import Role, is_latitude, may_be_longitude, role_of, trip_word_of

_SAMPLED_ROWS = 400
_TIMES_PER_NUMBER = 4  # a column of times has at least so many for each other number
_MOSTLY_EMPTY = 0.6  # of the rows, where a label is written only on the first of its own
_TO_THE_RIGHT = 0.1  # of a column. It settles a tie, as longitude usually follows latitude


@dataclass(eq=False)
class Column:
    """``cells`` are those of its first rows."""

    place: int
    header: str
    key: ColumnKey
    cells: list[str]
    role: Role | None

    @cached_property
    def filled(self) -> list[str]:
        return [cell for cell in self.cells if not is_missing(cell)]

    @cached_property
    def sizes(self) -> Floats:
        return sizes_of(self.cells)

    @cached_property
    def ranges(self) -> list[str]:
        """The cells such as ``10-12``."""
        return [cell for cell in self.filled if is_value(cell) and not is_number(cell) and not cell.endswith("m")]

    @property
    def holds_ranges(self) -> bool:
        return len(self.ranges) > len(self.filled) / 2

    @cached_property
    def holds_values(self) -> bool:
        return sum(map(is_value, self.filled)) > len(self.filled) / 2

    @cached_property
    def holds_times(self) -> bool:
        """Beside the years or dates may stand words, such as that for a total, but hardly a number."""
        times = [cell for cell in self.filled if is_time(cell)]
        numbers = [cell for cell in self.filled if is_value(cell) and not is_time(cell)]
        return len(times) >= max(len(self.filled) / 2, _TIMES_PER_NUMBER * len(numbers), 1)

    @cached_property
    def date(self) -> Date | None:
        """The time that its header names."""
        return any_date(self.header)


def key_of(table: Table, place: int) -> ColumnKey:
    """What names a column in a study file: its header if that is plain, or else its position."""
    header = table.headers[place]
    if header and table.wanted.matches(header, table.headers) == [place] and not re.search(r'["\\\n]', header):
        return header
    if str(place + 1) in table.headers:  # the position would be taken for that header
        return f"column {column_letter(place)}"
    return place + 1


def columns_of(table: Table) -> list[Column]:
    columns = []
    has_latitude = any(map(is_latitude, table.headers))
    for place, header in enumerate(table.headers):
        is_coordinate = has_latitude and may_be_longitude(header) and _is_beside_latitude(table.headers, place)
        role = Role.OTHER if is_coordinate else role_of(header)
        column = Column(place, header, key_of(table, place), list(table.cells[place][:_SAMPLED_ROWS]), role)
        if header.casefold() == "data" and not any(map(is_time, column.filled)):
            column.role = None  # the English word, and not the Portuguese for a date
        columns.append(column)
    return columns


def _is_beside_latitude(headers: list[str], place: int) -> bool:
    """Of several columns called longitud, the one that is nearest to a latitude is the coordinate."""
    rivals = [i for i, header in enumerate(headers) if may_be_longitude(header)]
    latitudes = [i for i, header in enumerate(headers) if is_latitude(header)]
    return any(place == min(rivals, key=lambda i: abs(i - latitude - _TO_THE_RIGHT)) for latitude in latitudes)


def find_column(table: Table, name: ColumnKey, setting: str) -> int:
    """The column that the study names by its header, its position from 1, or its letter as in ``column A``."""
    text, width = str(name).strip(), len(table.headers)
    found = table.find(text)
    if found is None and text.isdecimal() and 1 <= int(text) <= width:
        return int(text) - 1
    if found is None:
        found = next((i for i in range(width) if text.casefold() == f"column {column_letter(i)}".casefold()), None)
    if found is None:
        raise StudyError(messages.named_column_absent(table.path, name, setting, table.labels))
    return found


def may_fill_down(table: Table, column: int, *, are_single_fish: bool = False) -> bool:
    """Whether an empty cell of this column can stand for the label above it.

    That is so for what belongs to a whole sample, such as its date or its gear. What belongs to one fish, such as its
    sex, is never filled down. In a pivot table, though, any label can head a block of classes.
    """
    header = table.headers[column]
    if role_of(header) not in (None, Role.SEX, Role.OTHER) or trip_word_of(header):
        return True
    texts, codes = table.distinct(column)
    rows = np.flatnonzero(np.array([bool(text.strip()) for text in texts])[codes])
    heads_blocks = (np.diff(rows) >= FEWEST_CLASSES).all() and (np.diff(codes[rows]) != 0).all()
    return not are_single_fish and bool(heads_blocks)


def labels_of(table: Table, column: int, *, fill: bool) -> tuple[list[str], Indices]:
    """A column's different labels, and each row's place among them.

    With ``fill``, a label that is written only on the first of its rows, as a pivot table has it, holds for them all.
    """
    texts, codes = table.distinct(column)
    is_empty = np.array([not text.strip() for text in texts])
    if fill and is_empty.any() and not is_empty[codes[0]] and is_empty[codes].mean() > _MOSTLY_EMPTY:
        written = np.where(is_empty[codes], 0, np.arange(codes.size))
        label = table.label(column)
        if label not in table.filled_down:
            table.filled_down.add(label)
            table.notes.append(f'An empty cell of "{label}" has the value of the one above it.')
        return [text.strip() for text in texts], np.asarray(codes[np.maximum.accumulate(written)])
    return [text.strip() for text in texts], codes
