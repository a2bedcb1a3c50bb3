"""Find a table's header among titles and comments, and its columns by name."""

import csv
import itertools
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from uncertain_ypr.errors import StudyError
from uncertain_ypr.support.names import fold

from . import messages
from .cells import Quoted, is_blank, is_error, is_missing, is_number, without_comment
from .sheets import SPACES, Comment, Row, Sheet, split

_SEARCHED_ROWS = 200
_SAMPLE = 50
_MOST_LINES_SEARCHED = 100_000  # comments and blank lines among them
_WEIGHED_ROWS = 10  # those below a header that show how well it fits
_FEWEST_RISING = 6  # so many rising whole numbers are row names with gaps, and not chance
_COUNTERS = ("id", "no", "nr", "n", "i", "x", "row", "index", "draw", "iter", "iteration", "sample", "rep", "age")


def _plain(name: str) -> str:
    """R turns spaces and brackets in a header into dots, and CmdStan writes K[1] as K.1."""
    return fold(name.strip().strip("'\"")).replace("[", ".").replace("]", "")


@dataclass(frozen=True)
class Wanted:
    """The headers to look for.

    ``aliases`` maps other spellings, folded and without dots, to the usual one. ``stem`` gives the part of a header
    that is its name, where more may follow it, such as a unit.
    """

    required: Collection[str] = ()
    optional: Collection[str] = ()
    aliases: Mapping[str, str] = field(default_factory=dict)
    stem: Callable[[str], str] = str

    def _key(self, name: str) -> str:
        name = self.stem(name)
        ends_in_an_index = name.rpartition(".")[2][:1].isdigit()  # K.1 is not K1
        bare = _plain(name) if ends_in_an_index else _plain(name).replace(".", "")
        return fold(self.aliases.get(bare, bare))

    def matches(self, name: str, headers: Sequence[str]) -> list[int]:
        """The columns that a name could mean. A header in another case goes before an alias."""
        for key in (fold, self._key):
            sought = key(name)
            if found := [i for i, header in enumerate(headers) if key(header) == sought]:
                return found
        return []

    def columns(self, headers: Sequence[str]) -> list[int]:
        keys = {self._key(name) for name in (*self.required, *self.optional)}
        return [i for i, header in enumerate(headers) if self._key(header) in keys]


@dataclass(frozen=True)
class Header:
    """Without ``has_names``, ``line`` is the one before the first row.

    ``names`` start with a blank for R's row names.
    """

    sheet: Sheet
    line: int
    names: list[str]
    sample: list[list[str]]
    row_names: bool | None = False  # None where the file leaves it in doubt
    has_names: bool = True

    @property
    def own_names(self) -> list[str]:
        """As they stand in the file, without the blank for R's row names."""
        return self.names[1:] if self.row_names else self.names


def head(sheet: Sheet) -> list[Row]:
    """The first rows that hold anything. Any number of comments may come before them."""
    rows, count = [], 0
    try:
        for line, cells in itertools.islice(sheet.rows(), _MOST_LINES_SEARCHED):
            if not is_blank(cells):
                rows.append((line, cells))
                if not isinstance(cells[0], Comment):
                    count += 1
                if count == _SEARCHED_ROWS + _SAMPLE:
                    break
    except csv.Error:
        pass  # not this delimiter; if it is, reading the rows says what is wrong
    return rows


def _has_row_names(names: list[str], sample: list[list[str]], delimiter: str | None, wanted: Wanted) -> bool | None:
    """R's rule is that the header is one cell short. But so it is if a row ends in a delimiter, or has 9,5 in it."""
    first = [row[0].strip() for row in sample]
    if not sample or any(len(row) != len(names) + 1 for row in sample) or len(set(first)) < len(first):
        return False
    are_quoted = all(isinstance(row[0], Quoted) for row in sample)
    are_whole = all(map(str.isdecimal, first))
    numbers = list(map(int, first)) if are_whole else []
    count_up = are_whole and sorted(numbers) == list(range(1, len(first) + 1))
    if any(row[-1].strip() for row in sample):
        has_points = any("." in "".join(row) for row in sample)
        may_be_decimal_commas = delimiter == "," and are_whole and not (are_quoted or count_up or has_points)
        if not may_be_decimal_commas:
            return True
        return numbers == sorted(numbers) and len(numbers) >= _FEWEST_RISING
    columns = wanted.columns(names)
    if all(isinstance(row[-1], Quoted) for row in sample):
        return True
    if len(names) - 1 in columns or (are_whole and fold(names[0]) in _COUNTERS):
        return False
    if not any(map(is_number, first)):
        return 0 in columns and all(is_number(row[1]) or is_missing(row[1]) for row in sample)
    if count_up or (are_quoted and not any(isinstance(row[-1], Quoted) for row in sample) and are_whole):
        return True
    return None if are_whole else False


def _candidates(sheet: Sheet, wanted: Wanted) -> Iterator[Header]:
    """Each row as if it were the header. Last comes the comment before the data, as NumPy writes one."""
    first_rows = head(sheet)
    rows = [(line, cells) for line, cells in first_rows if not isinstance(cells[0], Comment)]
    options = [(line, cells, i + 1) for i, (line, cells) in enumerate(rows[:_SEARCHED_ROWS])]
    if rows and sheet.delimiter and (before := [row for row in first_rows if row[0] < rows[0][0]]):
        line, (comment, *_) = before[-1]
        options.append((line, split(comment.lstrip("# "), sheet.delimiter), 0))
    for line, cells, start in options:
        if start > 1 and all(map(is_number, cells)) and not wanted.columns(cells):
            continue
        below = [cells for _, cells in rows[start : start + _SAMPLE]]
        is_as_wide_as_next = bool(below) and len(below[0]) == len(cells)
        if sheet.delimiter == SPACES or (sheet.delimiter and not is_as_wide_as_next):
            cells = without_comment(cells)
        names = [cell.strip() for cell in cells]
        if sheet.delimiter == SPACES and names and not names[-1]:
            names.pop()
        sample = [row if len(row) == len(names) else without_comment(row) for row in below]
        if names:
            row_names = _has_row_names(names, sample, sheet.delimiter, wanted)
            yield Header(sheet, line, ["", *names] if row_names else names, sample, row_names)


def _fits_below(row: list[str], header: Header) -> bool:
    """A row may leave out its last cells, but with spaces as the delimiter that would not show."""
    width = len(header.names)
    if width == 1:
        return len(row) == 1 and (is_number(row[0]) or is_missing(row[0]))
    least = width if header.sheet.delimiter == SPACES else 2
    return len(row) >= least and is_blank(row[width:])


def _heads_a_block(header: Header) -> bool:
    """Whether it is a row of words over rows that are cut as it is, whatever the words are."""
    if not header.sample or any(map(is_number, header.names)):
        return False
    # Two cells prove little: a title with a comma is cut as a column with decimal commas is.
    if len(header.names) <= 2 and not _fits_below(header.sample[0], header):
        return False
    return sum(_fits_below(row, header) for row in header.sample) > len(header.sample) / 2


def _is_several_numbers(cell: str) -> bool:
    return len(cell.split()) > 1 and not is_number(cell) and all(map(is_number, cell.split()))


def _cut_by_shape(candidates: list[Header]) -> list[Header]:
    """Where a delimiter cuts the text into a block, its lines are not cut in another way, as at the spaces of a note.

    Where two delimiters do, both readings stay, and the words decide.
    """
    delimiters: set[str | None] = set()
    cuts: dict[int, list[str]] = {}  # by line
    for header in candidates:
        delimiter, names = header.sheet.delimiter, list(filter(None, header.names))
        if delimiter in (None, SPACES) or len(names) < 2:
            continue
        cuts_a_name = any(name.count("[") != name.count("]") for name in names)  # as in Stan's theta[1,2]
        if delimiter not in delimiters and not cuts_a_name and _heads_a_block(header):
            first = next(row for row in header.sample if _fits_below(row, header))
            if sum(map(_is_several_numbers, first)) < max(sum(map(is_number, first)), 1):
                delimiters.add(delimiter)
        if delimiter in delimiters:
            cuts.setdefault(header.line, names)
    return [
        header
        for header in candidates
        if header.sheet.delimiter in delimiters
        or header.line not in cuts
        or cuts[header.line] == list(filter(None, header.names))
    ]


class _Fit(NamedTuple):
    """How well a row does as the header, weightiest first."""

    required: int = 0  # the required names that it has; 1 for any name, if none is required
    has_shape: bool = False
    names: int = 0
    agreement: float = 0  # of the rows below, in width and in holding numbers


def _could_be_a_value(cell: str) -> bool:
    return is_number(cell) or is_missing(cell) or is_error(cell)


def _share(flags: list[bool]) -> float:
    return sum(flags) / len(flags) if flags else 0.0


def _fit(header: Header, wanted: Wanted) -> _Fit:
    if not wanted.columns(header.names):
        return _Fit()
    found = [wanted.matches(name, header.names) for name in wanted.required]
    optional = [wanted.matches(name, header.names) for name in wanted.optional]
    columns = [matches[0] for matches in found + optional if matches]
    rows, width = header.sample[:_WEIGHED_ROWS], len(header.names)
    even = [len(row) == width or (len(row) > width and is_blank(row[width:])) for row in rows]
    numeric = [i < len(row) and _could_be_a_value(row[i]) for row in rows for i in columns]
    return _Fit(
        required=sum(map(bool, found)) if wanted.required else 1,
        has_shape=header.sheet.delimiter is None or _heads_a_block(header),
        names=len(columns),
        agreement=_share(even) + _share(numeric),
    )


def _looks_like_header(header: Header) -> int:
    """For a row of words, how many numbers stand right below it."""
    if not header.sample or any(map(is_number, header.names)):
        return 0
    below = header.sample[0]
    if len(below) - len(header.names) not in (0, 1):
        return 0
    return sum(map(is_number, below))


def find_header(sheets: list[Sheet], path: Path, wanted: Wanted) -> Header:
    """The row that has all the required names, or some optional ones if none is required."""
    candidates = _cut_by_shape([header for sheet in sheets for header in _candidates(sheet, wanted)])
    everywhere = [(_fit(header, wanted), header) for header in candidates]
    needed = max(len(wanted.required), 1)
    hidden = [header.sheet.name for fit, header in everywhere if fit.required >= needed and header.sheet.is_hidden]
    hidden_sheet = hidden[0] if hidden else None
    scored = [(fit, header) for fit, header in everywhere if not header.sheet.is_hidden]
    if not scored:
        raise StudyError(messages.file_empty(path, hidden_sheet))
    score, best = max(scored, key=lambda item: item[0])
    if not score.names:
        best = max((header for _, header in scored), key=_looks_like_header)
    missing = [name for name in wanted.required if not wanted.matches(name, best.names)]
    if missing or not score.names:
        headers = [name for name in best.names if name]
        raise StudyError(messages.no_such_column(path, missing, best.line, headers, hidden_sheet))
    equals = [header for fit, header in scored if (fit.required, fit.names) == (score.required, score.names)]
    if len(rivals := sorted({header.sheet.name for header in equals if header.sheet.name})) > 1:
        raise StudyError(messages.several_sheets_fit(path, rivals))
    # A header that stands again further down must not hide the rows above it.
    earlier = (header for header in equals if header.sheet is best.sheet and header.line < best.line)
    best = next((header for header in earlier if any(map(is_number, header.sample[0]))), best)
    if best.row_names is None:
        raise StudyError(messages.row_names_in_doubt(path, best.line))
    return best
