"""Find a table's header among titles and comments, and its columns by name."""

import csv
import itertools
import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from ...errors import StudyError
from ..glossary import ALIASES
from ..keys import either, fold, nearest
from .numbers import is_missing, is_number
from .sheets import SPACES, Row, Sheet, is_comment

_SEARCHED_ROWS = 200
_SAMPLE = 50


@dataclass(frozen=True)
class Header:
    sheet: Sheet
    line: int
    names: list[str]
    row_names: bool  # each row starts with a name that the header has no cell for, as R writes them
    sample: list[list[str]]


def _key(name: str) -> str:
    folded = fold(name.strip().strip("'\""))
    return fold(ALIASES.get(folded, folded))


def matches(name: str, headers: Sequence[str]) -> list[int]:
    """The columns that a name could mean. A header in another case goes before an alias."""
    same = [i for i, header in enumerate(headers) if fold(header) == fold(name)]
    return same or [i for i, header in enumerate(headers) if _key(header) == _key(name)]


def is_blank(cells: list[str]) -> bool:
    return not "".join(cells).strip()


def without_comment(cells: list[str]) -> list[str]:
    """A row up to a comment at its end."""
    for i, cell in enumerate(cells):
        if is_comment(cell):
            return cells[:i]
        if match := re.search(r"\s#(\s|[^\W\d])", cell):
            return [*cells[:i], cell[: match.start()]]
    return cells


def _head(sheet: Sheet) -> list[Row]:
    """The first rows that hold anything. Any number of comments may come before them."""
    head, count = [], 0
    try:
        for line, cells in itertools.islice(sheet.rows(), 100_000):
            if not is_blank(cells):
                head.append((line, cells))
                count += not is_comment(cells[0])
                if count == _SEARCHED_ROWS + _SAMPLE:
                    break
    except csv.Error:
        pass  # not this delimiter; if it is, reading the rows says what is wrong
    return head


def _candidates(sheet: Sheet) -> Iterator[Header]:
    """Each row as if it were the header. Last comes the comment before the data, as NumPy writes one."""
    head = _head(sheet)
    rows = [(line, without_comment(cells)) for line, cells in head if not is_comment(cells[0])]
    options = [(line, cells, i + 1) for i, (line, cells) in enumerate(rows[:_SEARCHED_ROWS])]
    if rows and sheet.delimiter and (before := [row for row in head if row[0] < rows[0][0]]):
        line, (comment, *_) = before[-1]
        text = comment.lstrip("# ")
        options.append((line, text.split(None if sheet.delimiter == SPACES else sheet.delimiter), 0))
    for line, cells, start in options:
        names = [cell.strip() for cell in cells]
        sample = [cells for _, cells in rows[start : start + _SAMPLE]]
        longer = bool(sample) and all(len(row) == len(names) + 1 for row in sample)
        row_names = longer and any(row[-1].strip() for row in sample) and _are_names([row[0] for row in sample])
        yield Header(sheet, line, names, row_names, sample)


def _are_names(cells: list[str]) -> bool:
    """R's row names are unique. Whole numbers that do not count up from 1 may be halves of 9,5."""
    if len(set(cells)) < len(cells):
        return False
    if all(cell.strip().isdecimal() for cell in cells):
        numbers = [int(cell) for cell in cells]
        return numbers == sorted(numbers) and (len(numbers) > 5 or numbers[0] == 1)
    return True


def _fit(header: Header, required: Collection[str], optional: Collection[str]) -> tuple[float, ...]:
    """How well a row does as the header: the names that it has, then how the rows below agree with it."""
    found = [matches(name, header.names) for name in required]
    columns = [i[0] for i in found + [matches(name, header.names) for name in optional] if i]
    if not columns:
        return (0,)
    shift, rows = int(header.row_names), header.sample[:10]
    width = len(header.names) + shift
    even = [len(row) == width or (len(row) > width and is_blank(row[width:])) for row in rows]
    cells = [row[i + shift] if i + shift < len(row) else "x" for row in rows for i in columns]
    numeric = [is_number(cell) or is_missing(cell) for cell in cells]
    return (
        sum(map(bool, found)) + (not required),
        len(columns),
        sum(even) / max(len(even), 1) + sum(numeric) / max(len(numeric), 1),
    )


def find_header(sheets: list[Sheet], path: Path, required: Collection[str], optional: Collection[str]) -> Header:
    """The row that has all the ``required`` names, or some ``optional`` ones if none is required."""
    scored = [(_fit(header, required, optional), header) for sheet in sheets for header in _candidates(sheet)]
    if not scored:
        raise StudyError(f"{path} is empty. It needs a header and at least one row.")
    score, best = max(scored, key=lambda item: item[0])
    if score == (0,):
        best = max((header for _, header in scored), key=_looks_like_header)
    missing = [name for name in required if not matches(name, best.names)]
    if missing or score == (0,):
        headers = [name for name in best.names if name]
        close = [f'"{found}"' for name in missing if (found := nearest(name, headers))]
        wanted = either([f'"{name}"' for name in missing], "and") if missing else "that is named after a parameter"
        raise StudyError(
            f"{path} has no column {wanted}. Line {best.line} has: {', '.join(headers[:30])[:300]}."
            + (f" Did you mean {either(close, 'and')}?" if close else " Check the header.")
        )
    rivals = {header.sheet.name for fit, header in scored if fit[:2] == score[:2] and header.sheet.name}
    if len(rivals) > 1:
        names = either([f'"{name}"' for name in sorted(rivals)], "and")
        raise StudyError(f'{path}: the sheets {names} all have the columns. Choose one with sheet = "...".')
    # A header that stands again further down must not hide the rows above it.
    earlier = (h for fit, h in scored if h.sheet is best.sheet and fit[:2] == score[:2] and h.line < best.line)
    return next((header for header in earlier if any(map(is_number, header.sample[0]))), best)


def _looks_like_header(header: Header) -> int:
    if not header.sample or any(map(is_number, header.names)):
        return 0
    return sum(map(is_number, header.sample[0])) * (len(header.sample[0]) - len(header.names) in (0, 1))
