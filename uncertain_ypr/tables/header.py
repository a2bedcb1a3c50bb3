"""Find a table's header among titles and comments, and its columns by name."""

import csv
import itertools
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from ..errors import StudyError
from ..names import fold, mistyped, quoted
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
    """The headers to look for. ``aliases`` maps other spellings, folded and without dots, to the usual one."""

    required: Collection[str] = ()
    optional: Collection[str] = ()
    aliases: Mapping[str, str] = field(default_factory=dict)

    def _key(self, name: str) -> str:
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


def _fit(header: Header, wanted: Wanted) -> tuple[float, ...]:
    """How well a row does as the header: the names that it has, then how the rows below agree with it."""
    if not wanted.columns(header.names):
        return (0,)
    found = [wanted.matches(name, header.names) for name in wanted.required]
    columns = [i[0] for i in found + [wanted.matches(name, header.names) for name in wanted.optional] if i]
    rows, width = header.sample[:10], len(header.names)
    even = [len(row) == width or (len(row) > width and is_blank(row[width:])) for row in rows]
    cells = [row[i] if i < len(row) else "x" for row in rows for i in columns]
    numeric = [is_number(cell) or is_missing(cell) or is_error(cell) for cell in cells]
    return (
        sum(map(bool, found)) + (not wanted.required),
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
    everywhere = [(_fit(header, wanted), header) for sheet in sheets for header in _candidates(sheet, wanted)]
    hidden = [h.sheet.name for fit, h in everywhere if fit[0] >= max(len(wanted.required), 1) and h.sheet.is_hidden]
    elsewhere = (
        f' The hidden sheet "{hidden[0]}" has the columns, but is read only with sheet = "{hidden[0]}".'
        if hidden
        else ""
    )
    if not (scored := [(fit, header) for fit, header in everywhere if not header.sheet.is_hidden]):
        raise StudyError(f"{path} is empty. It needs a header and at least one row.{elsewhere}")
    score, best = max(scored, key=lambda item: item[0])
    if score == (0,):
        best = max((header for _, header in scored), key=_looks_like_header)
    if (missing := [name for name in wanted.required if not wanted.matches(name, best.names)]) or score == (0,):
        raise StudyError(_no_column(path, best, missing) + elsewhere)
    equals = [header for fit, header in scored if fit[:2] == score[:2]]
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
