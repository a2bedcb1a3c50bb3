"""The block of numbers that one reading of a file gives, and its header if it has one."""

import re
from collections import Counter
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from uncertain_ypr.inputs.tables import Wanted
from uncertain_ypr.inputs.tables.cells import Quoted, is_error, is_missing, is_number, without_comment
from uncertain_ypr.inputs.tables.header import Header, head
from uncertain_ypr.inputs.tables.sheets import SPACES, Comment, Row, Sheet, split

from .dates import any_date, year_of
from .shapes import (
    class_runs,
    has_one_width,
    is_date,
    is_numbering,
    is_progression,
    is_time,
    is_value,
    is_year,
    size_of,
    sizes_of,
    split_prefix,
)
from .words import Role, is_total, length_unit_of, may_be_length, role_of, tokens

_SAMPLED_ROWS = 50
_RUN = 3  # so many rows of numbers, one after the other, are the table and no title
_HEADER_WITHIN = 5  # rows above the block
_TABLE_OVER_SETTINGS = 4  # a table has over so many times the rows of a list of settings above it
_LIKE_A_YEAR = (0.8, 1.2)  # a cell's ratio to the year above it
_MOST_LIKE_YEARS = 0.3  # of the cells below a header of years
_MOST_WORDS_IN_NAME = 2  # with more, it is a phrase
_MOST_TOKENS_IN_CORNER, _MOST_TOKENS_IN_DATE, _MOST_TOKENS_WITH_TIME = 4, 3, 7
_SHORTEST_FISH, _LONGEST_FISH = 0.3, 2  # in a second column of fish, over the longest of the first
_LARGEST_DIGIT = 9
_CORNER_ROLES = (Role.YEAR, Role.LENGTH, Role.LOWER)  # of the words that may stand beside the years of a header


class _HeaderMerit(NamedTuple):
    """How well a row does as the header, weightiest first. Of equals, the nearest to the table wins."""

    is_full: bool
    is_words: bool
    is_not_units: bool
    says_what_it_heads: bool
    place: int


def _filled(cells: list[str]) -> list[str]:
    return [cell for cell in cells if not is_missing(cell)]


def _at(cells: list[str], column: int) -> str:
    return cells[column] if column < len(cells) else ""


def _rows_of(sheet: Sheet, lines: list[Row]) -> list[Row]:
    """Without comments, or the empty cell after a space at the end of a line."""
    rows = [(line, cells) for line, cells in lines if not cells[0].startswith("#") or _filled(cells[1:])]
    rows = [(line, without_comment(cells) if len(cells) == 1 else cells) for line, cells in rows]
    if sheet.delimiter == SPACES:
        return [(line, cells if cells[-1] else cells[:-1]) for line, cells in rows]
    return rows


def is_units_row(cells: list[str]) -> bool:
    """A second row of the header, such as ``(cm), (g)``."""
    filled = _filled(cells)
    has_unit = any(len(tokens(cell)) == 1 and length_unit_of(f"L {cell}") for cell in filled)
    return has_unit and not any(map(is_value, filled))


def _with_years(names: list[str], upper: list[str]) -> list[str]:
    """Each name with the year above it. A year holds for the columns to its right, up to the next that is filled."""
    joined, year = [names[0] or upper[0]], ""
    for above, name in zip(upper[1:], names[1:], strict=False):
        if is_time(above):
            year = above
        elif above:
            year = ""
        if name and year:
            joined.append(f"{name} {year}".strip())
        else:
            joined.append(name or above)
    return joined


class Block:
    """The table that one delimiter, or one sheet of a workbook, gives.

    ``columns`` are those that hold numbers or classes. ``titles`` are the rows above the table.
    """

    def __init__(self, sheet: Sheet, wanted: Wanted, has_header: bool | None) -> None:
        self.sheet, self.wanted = sheet, wanted
        self._lines = head(sheet)
        self.rows = _rows_of(sheet, self._lines)
        body = [cells for _, cells in self.rows if any(map(is_value, cells))]
        widths = Counter(map(len, body))
        self.width = max((size for size, n in widths.items() if n >= _RUN or n == max(widths.values())), default=0)
        self.columns = [i for i in range(self.width) if self._mostly_values([_at(row, i) for row in body])]
        self.is_data = [self._is_data(cells) for _, cells in self.rows]
        self.header: Header | None = None
        self.titles: list[Row] = []
        if any(self.is_data):
            self._settle(has_header)

    @staticmethod
    def _mostly_values(cells: list[str]) -> bool:
        filled = _filled(cells)
        # A title that is wider than the table may leave its year alone in a column.
        is_of_a_title = len(filled) == 1 and cells[0] == filled[0] and is_year(cells[0]) and len(cells) > _RUN
        return sum(map(is_value, filled)) > len(filled) / 2 and not is_of_a_title

    def _is_data(self, cells: list[str]) -> bool:
        """However few of its cells are filled, as in the smallest classes."""
        own = _filled([_at(cells, i) for i in self.columns])
        return bool(own) and all(is_value(cell) or is_error(cell) for cell in own)

    def is_named(self, names: list[str]) -> bool:
        if self.wanted.required:
            return all(self.wanted.matches(name, names) for name in self.wanted.required)
        return any(role_of(name) in (Role.LENGTH, Role.LOWER) for name in names)

    def _start(self) -> int:
        """The first row of the first real run of numbers."""
        runs = "".join("d" if is_data else "-" for is_data in self.is_data)
        longest = max(map(len, runs.split("-")))
        start = runs.index("d" * min(_RUN, longest))
        for place, (_, cells) in enumerate(self.rows):  # below a list of settings, such as "Linf, 50"
            if self.is_named(cells) and self._could_be_header(place):
                between = [row for _, row in self.rows[place + 1 : start]]
                if len(between) >= _HEADER_WITHIN and all(
                    len(x) == len(cells) and any(map(is_value, x)) for x in between
                ):
                    return place + 1  # these are fish too, with a word such as "U" for one of their numbers
                is_above_most = runs[place:].count("d") > _TABLE_OVER_SETTINGS * runs[:place].count("d")
                return runs.index("d", place) if place > start and is_above_most else start
        return start

    def _is_axis_of_years(self, place: int) -> bool:
        """Whether a row holds years above cells that are not like them."""
        cells = self.rows[place][1]
        numbers = [i for i, cell in enumerate(cells) if is_number(cell)]
        years = [i for i in numbers if year_of(cells[i])]
        if not years or (numbers != years and (numbers[1:] != years or len(years) < _RUN)):
            return False
        below = [row for _, row in self.rows[place + 1 : place + 1 + _SAMPLED_ROWS] if len(row) >= len(cells)]
        ratios = [size_of(row[i]) / size_of(cells[i]) for row in below for i in years]
        low, high = _LIKE_A_YEAR
        return sum(low < ratio < high for ratio in ratios) <= _MOST_LIKE_YEARS * len(ratios)

    def _is_axis(self, place: int) -> bool:
        """Whether a row of numbers is a header: of years, of classes, or of columns that are only numbered."""
        cells = self.rows[place][1]
        if self._is_axis_of_years(place):
            return True
        numbers = sizes_of([cell for cell in cells if is_value(cell)])
        is_numbered = numbers.size >= _RUN and numbers[0] in (0, 1) and bool((np.diff(numbers) == 1).all())
        first_column = sizes_of([row[0] for _, row in self.rows[place : place + _RUN + 1]])
        if is_numbered and not (is_progression(first_column) and np.ptp(np.diff(first_column)) == 0):
            return True
        in_runs = [cells[i] for run in class_runs(cells) for i in run]
        return len(in_runs) >= max(numbers.size - 1, 1) or not all(map(is_number, in_runs))

    def _below(self, place: int) -> list[list[str]]:
        return [cells for _, cells in self.rows[place + 1 :] if any(map(is_value, cells))][:_SAMPLED_ROWS]

    def _has_row_names(self, place: int) -> bool:
        """R leaves out the header of its row names."""
        header, below = self.rows[place][1], self._below(place)
        firsts = [cells[0] for cells in below]
        if len(header) != self.width - 1 or not header or any(len(cells) != self.width for cells in below):
            return False
        if len(set(firsts)) < len(firsts) or not any(cells[-1] for cells in below):
            return False
        is_title = len(header) == 1 or 0 < sum(map(is_number, header)) < len(header)
        is_title |= self.is_named(header) and has_one_width(sizes_of(firsts))  # the lengths are the first column
        are_names = all(isinstance(x, Quoted) or not is_value(x) for x in firsts) or is_numbering(sizes_of(firsts))
        return are_names or not is_title or self._is_axis_of_years(place)

    def _could_be_header(self, place: int) -> bool:
        """A row of words, dates or classes that stands over most of the numbers."""
        cells = self.rows[place][1]
        shortest = self.width - 1 if self._has_row_names(place) else self.width
        if len(cells) < shortest and not any(_filled(row[len(cells) :]) for row in self._below(place)):
            shortest = 1  # the rows end in a delimiter
        if self.is_data[place] or len(cells) < shortest or (self.sheet.delimiter == SPACES and len(cells) > self.width):
            return False
        filled, below = _filled(cells), self._below(place)[:_RUN]
        if len(below) == _RUN and any(
            is_time(x) and all(_at(row, i) == x for row in below) for i, x in enumerate(cells)
        ):
            return False  # a record of another kind, of the same year as those below
        if not filled or (len(cells) > self.width + 1 and self.width == 1 and not self.is_named(cells)):
            return False
        to_name = max(len(self.columns) - 1, 1)
        if self.width > 2:
            to_name += 1
        if len(filled) < to_name / 2:
            return False
        if self.is_named(cells) or not any(map(is_number, filled)) or self._is_axis(place):
            return not filled[0][0].isdigit() or is_time(filled[0]) or is_value(filled[0]) or len(filled) > 1
        # A label and numbers: a header of samples' numbers, unless it is a total or a class that is mistyped.
        return not any(self.is_data[:place]) and not filled[0][0].isdigit() and not is_total(filled[0])

    def _is_title(self, place: int) -> bool:
        """A phrase that only happens to split into as many cells as the table has."""
        line, cells = self.rows[place]
        filled = _filled(cells)
        stands_apart = self.rows[place + 1][0] > line + 1
        is_phrase = max(len(cell.split()) for cell in filled) > _MOST_WORDS_IN_NAME
        if self.width > 1 and len(filled) == 1 and not self.is_named(cells) and not is_time(filled[0]):
            return (bool(cells[0].strip()) and len(cells) >= self.width) or is_phrase
        is_setting = len(filled) == 2 and filled[0].strip().endswith(":")  # as "Year: 2024"
        names_one_year = sum(year_of(word) is not None for cell in filled for word in tokens(cell)) == 1
        is_caption = names_one_year and sum(len(tokens(cell)) for cell in filled) > _MOST_WORDS_IN_NAME + 1
        return (is_setting or (stands_apart and (is_phrase or is_caption))) and not self.is_named(cells)

    def _names_every_column(self, place: int) -> bool:
        """Whether a row gives each column of numbers a word of its own. A row of units does not."""
        cells = self.rows[place][1]
        names = _filled([_at(cells, i).strip() for i in self.columns])
        are_units = is_units_row(names[:1])  # further along the row, "M" is for males and not for metres
        return len(set(names)) == len(self.columns) and not any(map(is_value, cells)) and not are_units

    def _header_above(self, start: int) -> int | None:
        first_row = self.rows[start][1]

        def merit(place: int) -> _HeaderMerit:
            cells = self.rows[place][1]
            filled = _filled(cells)
            names = ["", *cells] if self._has_row_names(place) else cells
            unnamed = [i for i in range(1, self.width) if is_missing(_at(names, i)) and _at(first_row, i).strip()]
            most_unnamed = 1 if self.width > 2 else 0
            is_axis = sum(map(is_time, filled)) > len(filled) / 2 or self._is_axis(place)
            is_words = not any(map(is_number, filled)) or is_axis
            is_named = self.width > 1 and self.is_named(cells) and len(filled) >= len(self.columns)
            return _HeaderMerit(
                is_full=len(unnamed) <= most_unnamed,
                is_words=is_words,
                is_not_units=not is_units_row(cells),
                says_what_it_heads=is_named or (is_axis and len(filled) > 1),
                place=place,
            )

        places = range(max(start - _HEADER_WITHIN, 0), start)
        possible = [i for i in places if self._could_be_header(i) and not self._is_title(i)]
        # Above a row that names every column, a row with a year is a title or the upper row of the header.
        lowest_names = max(filter(self._names_every_column, possible), default=0)
        possible = [i for i in possible if i >= lowest_names or not self._is_axis_of_years(i)]
        return max(possible, key=merit, default=None)

    def _header_in_comment(self, start: int) -> Row | None:
        """NumPy writes a header after a #."""
        first_line = self.rows[start][0]
        comments = [row for row in self._lines if isinstance(row[1][0], Comment) and row[0] < first_line]
        if not comments:
            return None
        line, (comment, *_) = comments[-1]
        cells = split(comment.lstrip("# "), self.sheet.delimiter or ",")
        is_brief = max((len(cell.split()) for cell in cells), default=0) <= _MOST_WORDS_IN_NAME
        return (line, cells) if len(cells) == self.width and (self.is_named(cells) or is_brief) else None

    def _find_header(self, has_header: bool | None) -> Row | None:
        start = self._start()
        above = self._header_above(start)
        if has_header is False:
            return None
        if self._is_axis(start) and start + 1 < len(self.rows):
            names = [] if above is None else _filled(self.rows[above][1])
            is_named_in_full = len(set(names)) == len(names) >= self.width
            if not is_named_in_full or self._is_axis_of_years(start) or not is_value(self.rows[start][1][0]):
                return self.rows[start]
        if above is not None:
            return self.rows[above]
        return self._header_in_comment(start) or (self.rows[start] if has_header else None)

    def _years_head_columns(self, upper: list[str], names: list[str], sample: list[list[str]]) -> bool:
        """Whether the years in the row above the names tell which sample each column is, and are not in a title."""
        in_use = [i for i in range(1, len(names)) if names[i] or i in self.columns]
        places = [i for i in in_use if is_time(upper[i]) and len(tokens(upper[i])) == 1]
        may_be_classes = names[2:] if names[1:2] == ["1"] else names
        if not places or any(map(year_of, names[1:])) or class_runs(may_be_classes):
            return False
        first = places[0]
        of_lengths = [i for i, name in enumerate(names) if role_of(name) == Role.LENGTH]
        if len(of_lengths) == 1 and of_lengths[0] >= first:
            return False  # no one sample owns the only column of lengths
        if len(places) > 1:
            return True
        # A single year must stand over the first of the months, or alone over all the counts of the classes.
        before, name = names[first - 1], names[first]
        if not name or is_time(name) or is_value(name):
            return not (is_time(before) or is_value(before))
        is_alone = all(role_of(cell) in _CORNER_ROLES for cell in _filled(upper[:first] + upper[first + 1 :]))
        return is_alone and is_progression(sizes_of([_at(row, first - 1) for row in sample]))

    def _with_upper_row(self, line: int, names: list[str], sample: list[list[str]]) -> list[str]:
        """A header of two rows: years over months or sexes, or the name of the classes over an empty corner."""
        if not self.titles or self.titles[-1][0] != line - 1 or len(self.titles[-1][1]) > len(names) + 1:
            return names
        upper = [cell.strip() for cell in self.titles[-1][1]]
        upper += [""] * (len(names) - len(upper))
        if self._years_head_columns(upper, names, sample):
            self.titles.pop()
            return _with_years(names, upper)
        corner = upper[0]
        names_lengths = role_of(corner) in (Role.LENGTH, Role.LOWER) or may_be_length(corner)
        if not names[0] and names_lengths and len(tokens(corner)) <= _MOST_TOKENS_IN_CORNER:
            return [corner, *names[1:]]
        return names

    def _settle(self, has_header: bool | None) -> None:
        top = self._find_header(has_header)
        if top is None:
            place = self._start()
            while place and (self.is_data[place - 1] or self.rows[place - 1][1][0][:1].isdigit()):
                if len(self.rows[place - 1][1]) != self.width:
                    break
                place -= 1  # a fault among the first rows is for the reader to name
            line, names = self.rows[place][0] - 1, [""] * self.width
        else:
            line, names = top[0], [cell.strip() for cell in top[1]]
        self.titles = [row for row in self.rows if row[0] < line or (top is None and row[0] == line)]
        sample = [cells for number, cells in self.rows if number > line][:_SAMPLED_ROWS]
        has_row_names = top is not None and top in self.rows and self._has_row_names(self.rows.index(top))
        if has_row_names:
            names = ["", *names]
        if top is not None:
            names = self._with_upper_row(line, names, sample)
        self.header = Header(self.sheet, line, names, sample, has_row_names, has_names=top is not None)

    @property
    def fits(self) -> bool:
        """Whether it has a header with a cell for each column that holds anything."""
        assert self.header is not None
        used = max((i + 1 for row in self.header.sample for i in range(self.width) if _at(row, i).strip()), default=0)
        first = next(iter(self.header.sample), [])
        is_above_words = not any(map(is_value, first)) and not is_units_row(first) and len(first) < self.width
        return self.header.has_names and len(self.header.names) >= used and not is_above_words

    @property
    def has_axis(self) -> bool:
        assert self.header is not None
        names = self.header.names
        return any(map(is_time, names[1:])) or bool(class_runs(names))

    @property
    def digits_read(self) -> float:
        """The share of the rows' digits that stand in a number, a class or a date of their own."""
        cells = [cell for _, row in self.rows for cell in row]
        digits = [len(re.findall(r"\d", cell)) for cell in cells]
        read = [n for n, cell in zip(digits, cells, strict=True) if n and _is_whole_cell(cell)]
        return sum(read) / max(sum(digits), 1)

    @property
    def numbers_dropped(self) -> list[int]:
        """The lines above the table that hold a row of numbers, or a header that was not taken."""
        assert self.header is not None

        def is_row(cells: list[str]) -> bool:
            filled = _filled(cells)
            values = [cell for cell in filled if is_value(cell) or _is_bare_date(cell)]
            if len(values) == len(filled):
                return len(values) > 1 or (len(values) == 1 and not is_time(values[0]))
            return len(values) >= max(2, len(filled) - 1) and len(cells) >= self.width - 1

        return [line for line, cells in self.titles if is_row(cells)]

    @property
    def commas_as_marks(self) -> bool | None:
        """Of two columns without a header: whether ``10,5`` is 10.5, and not a class with its count, or two fish.

        None if it could be either.
        """
        assert self.header is not None
        rows = self.header.sample
        if self.sheet.delimiter != "," or self.width != 2 or self.fits:
            return False
        if not all(re.fullmatch(r"\d+(,\d{1,3})?", ",".join(row)) for row in rows if is_value(row[0])):
            return False
        firsts = [size_of(row[0]) for row in rows if is_value(row[0])]
        seconds = [size_of(row[-1]) for row in rows if is_value(row[0])]
        shortest = max(_SHORTEST_FISH * max(firsts), _LARGEST_DIGIT)
        are_fish = shortest < min(seconds) <= max(seconds) < _LONGEST_FISH * max(firsts)
        if are_fish or all(a < b for a, b in pairwise(firsts)) or all(a > b for a, b in pairwise(firsts)):
            return False
        return None if is_progression(np.array(firsts)) else True


def _is_bare_date(cell: str) -> bool:
    return is_date(cell) and len(tokens(cell)) <= _MOST_TOKENS_IN_DATE


def _is_whole_cell(cell: str) -> bool:
    if is_value(split_prefix(cell)[1]):
        return True
    return (
        not re.search(r"[\t;|]|,\S", cell)
        and len(tokens(cell)) <= _MOST_TOKENS_WITH_TIME
        and any_date(cell) is not None
    )
