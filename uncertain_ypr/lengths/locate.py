"""Find the table of lengths, which may have no header, or a header of years."""

import re
from collections import Counter
from itertools import pairwise
from pathlib import Path

from ..errors import StudyError
from ..names import fold, quoted
from ..tables import Wanted
from ..tables.cells import is_error, is_missing, is_number, reading, tidy, without_comment
from ..tables.header import Header, head
from ..tables.sheets import SPACES, Comment, Row, Sheet, split
from .classes import is_range
from .words import role_of, year_of


def _is_value(cell: str) -> bool:
    return is_number(cell) or is_range(cell)


def _size(cell: str) -> float:
    return reading(tidy(cell), ".") or reading(tidy(cell), ",") or 0.0


def _is_years(rows: list[Row], columns: list[int]) -> bool:
    """Whether the first row holds years or dates above columns that hold none."""
    first, *others = (cells for _, cells in rows)
    filled = [
        i for i in columns if i < len(first) and first[i].strip() and (i or len(columns) == 1 or year_of(first[i]))
    ]
    below = [_size(row[i]) / (_size(first[i]) or 1) for row in others[:30] for i in filled if i < len(row)]
    is_alike = sum(0.8 < ratio < 1.2 for ratio in below) > 0.3 * len(below)
    return bool(filled) and all(year_of(first[i]) for i in filled) and not is_alike


def _is_named(names: list[str], wanted: Wanted) -> bool:
    if wanted.required:
        return all(wanted.matches(name, names) for name in wanted.required)
    return any(role_of(name) in ("length", "lower") for name in names)


def _table(sheet: Sheet, wanted: Wanted, has_header: bool | None) -> tuple[tuple[float, ...], Header] | None:
    """The table that this reading of the file gives, and how good a reading it is."""
    lines = head(sheet)
    rows = [(n, without_comment(cells) if len(cells) == 1 else cells) for n, cells in lines if cells[0][:1] != "#"]
    if sheet.delimiter == SPACES:
        rows = [(line, cells[: len(cells) - (not cells[-1])]) for line, cells in rows]
    if sheet.delimiter == SPACES and "\t" in sheet.text[:10_000]:
        return None
    if sheet.delimiter != "\t" and sum(bool(re.search(r"^[\d.,]+\t+\d", cells[0])) for _, cells in rows) > 1:
        return None
    if not (body := [cells for _, cells in rows if any(map(_is_value, cells))]):
        return None
    widths = Counter(map(len, body))
    width = max(size for size, count in widths.items() if count > 2 or count == max(widths.values()))
    filled = [[row[i] for row in body if i < len(row) and not is_missing(row[i])] for i in range(width)]
    columns = [i for i, cells in enumerate(filled) if sum(map(_is_value, cells)) > len(cells) / 2]

    def is_data(cells: list[str]) -> bool:
        own = [cells[i] for i in columns if i < len(cells) and not is_missing(cells[i])]
        return len(own) > len(columns) // 3 and all(_is_value(cell) or is_error(cell) for cell in own)

    named = next((i for i, (_, cells) in enumerate(rows) if _is_named(cells, wanted) and len(cells) >= width - 1), None)
    start = next((i for i, (_, cells) in enumerate(rows) if is_data(cells)), None)
    if start is None:
        return None
    above = [
        row for row in rows[:start] if width - (width > 2) <= len(row[1]) <= width + (sheet.delimiter != SPACES) * 50
    ][-3:]
    above += [
        (n, split(cells[0].lstrip("# "), sheet.delimiter or ","))
        for n, cells in lines[: start or 1]
        if isinstance(cells[0], Comment)
    ][-1:] * (not above)
    titled = [row for row in above if _is_named(row[1], wanted) and sum(map(bool, row[1])) >= len(columns) - 1]
    full = [
        row for row in above[-1:] if len(row[1]) >= width and all(row[1][i].strip() for i in columns if i or width == 1)
    ]
    could_be_title = width == 1 or sheet.delimiter in (",", SPACES)
    full = [
        row for row in full if len(row[1]) == width and not (could_be_title and max(len(x.split()) for x in row[1]) > 2)
    ]
    if has_header is None and _is_years(rows[start:], columns):
        top: Row | None = rows[start]
    elif named is not None and named > start and not titled:  # a title that ends in a number comes first
        top = (
            rows[named]
            if not any(map(is_data, (cells for _, cells in rows[max(named - 1, start + 3) : named])))
            else None
        )
    else:
        top = None if has_header is False else next(reversed(titled or full), rows[start] if has_header else None)
    line, cells = top or (rows[start][0] - 1, [])
    sample = [row for number, row in rows if number > line][:50]
    names = [cell.strip() for cell in cells]
    row_names = (
        len(names) == width - 1 > 0
        and len({row[0] for row in sample}) == len(sample)
        and any(row[-1] for row in sample)
    )
    names = [""] * row_names + names if top else [""] * width
    values = [_is_value(row[i]) or is_missing(row[i]) for row in sample for i in columns if i < len(row)]
    fits = bool(top) and len(names) >= width - (not filled[-1])
    score = fits and _is_named(names, wanted), fits, sum(values) / max(len(values), 1) > 0.9, len(columns), width
    return score, Header(sheet, line, names, sample, row_names, has_names=bool(top))


def _reads_commas_best(header: Header) -> bool:
    """``10,5`` is a class with its count if the classes rise, two fish if the halves are alike, or else 10.5."""
    if header.sheet.delimiter != "," or len(header.names) != 2 or header.has_names:
        return True
    firsts = [_size(row[0]) for row in header.sample if _is_value(row[0])]
    halves = all(re.fullmatch(r"\d+(,\d{1,3})?", ",".join(row)) for row in header.sample)
    seconds = [_size(row[-1]) for row in header.sample]
    are_alike = 0.3 * max(firsts, default=0) < min(seconds) <= max(seconds) < 2 * max(firsts, default=0)
    return not halves or (are_alike and min(seconds) >= 10) or all(a < b for a, b in pairwise(firsts))


def locate_lengths(sheets: list[Sheet], path: Path, wanted: Wanted, has_header: bool | None) -> Header:
    found = [table for sheet in sheets if not sheet.is_hidden and (table := _table(sheet, wanted, has_header))]
    found = [(score, header) for score, header in found if _reads_commas_best(header)]
    if split_up := [header for score, header in found if header.sheet.delimiter == "," and score[3] > 1]:
        # Without the commas, the same numbers would be one column, or none, under a title that passes for a header.
        found = [(score, h) for score, h in found if h in split_up or score[0] or (score[3] > 1 and score[2])]
    if not found:
        hidden = [sheet.name or "" for sheet in sheets if sheet.is_hidden]
        more = f' The hidden {quoted(hidden)} is read only with sheet = "...".' if hidden else ""
        raise StudyError(f"{path} has no column of numbers. It needs a length, or a class, in each row.{more}")
    score, best = max(found, key=lambda item: item[0])
    rivals = [header.sheet.name or "" for fit, header in found if fit[:2] == score[:2] and header.sheet.name]
    if len({fold(name) for name in rivals}) > 1:
        raise StudyError(
            f'{path}: the sheets {quoted(rivals)} could all hold the lengths. Choose one with sheet = "...".'
        )
    return best
