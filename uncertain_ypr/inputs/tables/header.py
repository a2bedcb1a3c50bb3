"""Find a table's header among titles and comments, and its columns by name."""

import csv
import itertools
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from uncertain_ypr.errors import StudyError
from uncertain_ypr.support.names import fold, mistyped, quoted

from .cells import Quoted, is_blank, is_error, is_missing, is_number, without_comment
from .sheets import SPACES, Comment, Row, Sheet, split

_SEARCHED_ROWS = 200
_SAMPLE = 50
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
        bare = _plain(name) if any(c.isdigit() for c in name.rpartition(".")[2][:1]) else _plain(name).replace(".", "")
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


def head(sheet: Sheet) -> list[Row]:
    """The first rows that hold anything. Any number of comments may come before them."""
    rows, count = [], 0
    try:
        for line, cells in itertools.islice(sheet.rows(), 100_000):
            if not is_blank(cells):
                rows.append((line, cells))
                count += not isinstance(cells[0], Comment)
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
    are_quoted, are_whole = all(isinstance(row[0], Quoted) for row in sample), all(map(str.isdecimal, first))
    numbers = list(map(int, first)) if are_whole else []
    count_up = are_whole and sorted(numbers) == list(range(1, len(first) + 1))
    if any(row[-1].strip() for row in sample):
        if are_quoted or not are_whole or delimiter != "," or count_up or any("." in "".join(row) for row in sample):
            return True
        return numbers == sorted(numbers) and len(numbers) > 5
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
        if sheet.delimiter and not (below and len(below[0]) == len(cells) and sheet.delimiter != SPACES):
            cells = without_comment(cells)
        names = [cell.strip() for cell in cells]
        if sheet.delimiter == SPACES and names and not names[-1]:
            names.pop()
        sample = [row if len(row) == len(names) else without_comment(row) for row in below]
        if names:
            row_names = _has_row_names(names, sample, sheet.delimiter, wanted)
            yield Header(sheet, line, [""] * bool(row_names) + names, sample, row_names)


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


def _fit(header: Header, wanted: Wanted) -> _Fit:
    if not wanted.columns(header.names):
        return _Fit()
    found = [wanted.matches(name, header.names) for name in wanted.required]
    columns = [i[0] for i in found + [wanted.matches(name, header.names) for name in wanted.optional] if i]
    rows, width = header.sample[:10], len(header.names)
    even = [len(row) == width or (len(row) > width and is_blank(row[width:])) for row in rows]
    cells = [row[i] if i < len(row) else "x" for row in rows for i in columns]
    numeric = [is_number(cell) or is_missing(cell) or is_error(cell) for cell in cells]
    return _Fit(
        sum(map(bool, found)) + (not wanted.required),
        header.sheet.delimiter is None or _heads_a_block(header),
        len(columns),
        sum(even) / max(len(even), 1) + sum(numeric) / max(len(numeric), 1),
    )


def _looks_like_header(header: Header) -> int:
    if not header.sample or any(map(is_number, header.names)):
        return 0
    return sum(map(is_number, header.sample[0])) * (len(header.sample[0]) - len(header.names) in (0, 1))


def _no_column(path: Path, header: Header, missing: list[str]) -> str:
    headers = [name for name in header.names if name]
    with_unit = {fold(name.partition("(")[0].partition("[")[0]): name for name in headers}
    close = [found for name in missing if (found := with_unit.get(fold(name)) or mistyped(name, headers))]
    return (
        f"{path} has no column {quoted(missing) if missing else 'with a name that is known'}. "
        f"Line {header.line} has: {', '.join(headers[:30])[:300]}."
        + (f" Did you mean {quoted(close)}?" if close else " Check the header.")
    )


def find_header(sheets: list[Sheet], path: Path, wanted: Wanted) -> Header:
    """The row that has all the required names, or some optional ones if none is required."""
    candidates = _cut_by_shape([header for sheet in sheets for header in _candidates(sheet, wanted)])
    everywhere = [(_fit(header, wanted), header) for header in candidates]
    needed = max(len(wanted.required), 1)
    hidden = [header.sheet.name for fit, header in everywhere if fit.required >= needed and header.sheet.is_hidden]
    elsewhere = (
        f' The hidden sheet "{hidden[0]}" has the columns, but is read only with sheet = "{hidden[0]}".'
        if hidden
        else ""
    )
    if not (scored := [(fit, header) for fit, header in everywhere if not header.sheet.is_hidden]):
        raise StudyError(f"{path} is empty. It needs a header and at least one row.{elsewhere}")
    score, best = max(scored, key=lambda item: item[0])
    if not score.names:
        best = max((header for _, header in scored), key=_looks_like_header)
    if (missing := [name for name in wanted.required if not wanted.matches(name, best.names)]) or not score.names:
        raise StudyError(_no_column(path, best, missing) + elsewhere)
    equals = [header for fit, header in scored if (fit.required, fit.names) == (score.required, score.names)]
    if len(rivals := sorted({header.sheet.name for header in equals if header.sheet.name})) > 1:
        raise StudyError(f'{path}: the sheets {quoted(rivals)} all have the columns. Choose one with sheet = "...".')
    # A header that stands again further down must not hide the rows above it.
    earlier = (header for header in equals if header.sheet is best.sheet and header.line < best.line)
    best = next((header for header in earlier if any(map(is_number, header.sample[0]))), best)
    if best.row_names is None:
        raise StudyError(
            f"{path}: each row has one cell more than the header on line {best.line}, and it is empty. The first "
            "column may be R's row names, or the rows may end in a delimiter. Give every column a header."
        )
    return best
