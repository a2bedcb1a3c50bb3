"""Sort the lines below a header into rows, comments, blanks and repeated headers."""

import csv
import itertools
import re
import unicodedata
from array import array
from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from uncertain_ypr.errors import StudyError
from uncertain_ypr.support.names import fold

from . import messages
from .cells import is_blank, is_comment, is_number, without_comment
from .header import Header
from .sheets import SPACES, Comment, split

# In English, Spanish, Portuguese, French and Indonesian.
_SUMMARY_WORDS = (
    "total", "totals", "grand total", "overall total", "sub total", "sub totals", "sum", "sum total",
    "mean", "overall mean", "average", "avg", "median", "sd", "std dev", "standard deviation",
    "totales", "total general", "gran total", "sub totales", "suma", "suma total", "sumatoria",
    "promedio", "promedio general", "mediana", "desviación estándar",
    "totais", "total geral", "sub totais", "soma", "soma total", "somatório", "média", "média geral", "desvio padrão",
    "totaux", "total général", "sous total", "somme", "somme totale",
    "moyenne", "moyenne générale", "médiane", "écart type",
    "jumlah", "jumlah total", "jumlah keseluruhan", "jumlah seluruhnya", "total keseluruhan", "sub jumlah",
    "rata rata", "rerata", "simpangan baku",
)  # fmt: skip
_ALSO_PLACES = ("somme", "soma", "suma", "media")  # such as the bay of the Somme


def _as_typed(words: str) -> str:
    """A pattern for words with or without their accents, and with spaces, hyphens or nothing between them."""
    parts = []
    for letter in words:
        decomposed = unicodedata.normalize("NFD", letter)
        if letter == " ":
            parts.append(r"[\s_.-]*")
        elif decomposed != letter:
            parts.append(f"(?:{letter}|{decomposed}?)")  # the ? is for the accent alone
        else:
            parts.append(letter)
    return "".join(parts)


TOTALS = re.compile(rf"[\s\u200b]*({'|'.join(map(_as_typed, _SUMMARY_WORDS))})[\s\u200b:.]*", re.IGNORECASE)


@dataclass
class Body:
    """``cells`` has the kept columns by position. ``wrong_widths`` counts the cells of rows that do not fit."""

    cells: dict[int, Sequence[str]]
    lines: Sequence[int]
    comments: list[tuple[int, str]] = field(default_factory=list)
    repeated_headers: list[int] = field(default_factory=list)
    commented_out: list[int] = field(default_factory=list)
    totals: dict[int, str] = field(default_factory=dict)  # by line
    wrong_widths: dict[int, int] = field(default_factory=dict)  # by line
    other_lines: Counter[str] = field(default_factory=Counter)


def _hashed_row(header: Header, cells: list[str]) -> list[str] | None:
    """The cells of a line that starts with #, if it has the shape of a row. Stan's comments never are rows."""
    if len(header.names) < 2 or "lp__" in header.names:
        return None
    if not isinstance(cells[0], Comment):
        return cells if not is_blank(cells[1:]) or cells[0][1:2].isdigit() else None
    delimiter = header.sheet.delimiter or ""
    text = "#" + cells[0][1:].lstrip() if delimiter == SPACES else cells[0]
    found = split(text, delimiter)
    has_values = any(map(is_number, found[1:])) or cells[0][1:2].isdigit()
    return found if len(found) == len(header.names) and has_values else None


def _is_commented_out(header: Header, text: str, row: list[str]) -> bool:
    """``# 61.5`` or ``#61.5`` in a column of numbers was put out of use. ``#3 Bank`` is a name."""
    among_numbers = any(is_number(other[0]) for other in header.sample if other)
    is_remark = isinstance(text, Comment) and text[1:2].isspace()
    return is_remark or (among_numbers and is_number(row[0].lstrip("# ")))


def _has_wrong_width(header: Header, cells: list[str]) -> bool:
    """A row may leave out its last cells. But with spaces as the delimiter, it would not show which are missing."""
    width = len(header.names)
    return not is_blank(cells[width:]) or (len(cells) < width and header.sheet.delimiter == SPACES)


class _MergedCells:
    """Gives a merged cell's value to each row that it spans. The rows must come in order."""

    def __init__(self, header: Header) -> None:
        self.last_lines = {
            (column, first): last for column, first, last in header.sheet.merged if header.line < first < last
        }
        self._latest: dict[int, tuple[int, str]] = {}  # by column, the last line and the value

    def fill(self, line: int, cells: list[str]) -> list[str]:
        filled = list(cells)
        for column, cell in enumerate(cells):
            if (column, line) in self.last_lines:
                self._latest[column] = self.last_lines[column, line], cell
            elif column in self._latest:
                last_line, value = self._latest[column]
                if line <= last_line:
                    filled[column] = value
        return filled


def _comments_above(header: Header) -> list[tuple[int, str]]:
    """The comments down to the header's own line."""
    above = itertools.takewhile(lambda row: row[0] <= header.line, header.sheet.rows())
    return [(line, cells[0]) for line, cells in above if cells and is_comment(cells[0])]


def _starts_a_record(cell: str, header: Header) -> bool:
    """Whether a row of the right width that starts with this cell is surely no blank, comment, total or header."""
    if cell[:1].isdigit():
        return True
    return not (
        is_blank([cell]) or is_comment(cell) or TOTALS.fullmatch(cell) or fold(cell) == fold(header.own_names[0])
    )


def may_be_a_place(label: str) -> bool:
    """Whether a word for a total is also the name of a place, and so perhaps of a stock."""
    return fold(label) in _ALSO_PLACES


def _places_among_totals(header: Header, body: Body, label_columns: dict[int, int]) -> list[int]:
    """The lines on which such a word is a name: it stands in a column of names, and is not one closing row."""
    doubtful = [line for line, label in body.totals.items() if may_be_a_place(label)]
    if not doubtful:
        return []
    last_record = next((line for line in reversed(body.lines) if line not in body.totals), 0)
    times = Counter(fold(body.totals[line]) for line in doubtful)
    of_names = {i for row in header.sample[:1] for i, cell in enumerate(row) if cell.strip()[:1].isalpha()}
    return [
        line
        for line in doubtful
        if label_columns[line] in of_names and (line < last_record or times[fold(body.totals[line])] > 1)
    ]


def read_rows(header: Header, path: Path, columns: Collection[int]) -> Body:
    kept: dict[int, list[str]] = {i: [] for i in columns}
    lines = array("q")
    body, width = Body(dict(kept), lines), len(header.names)
    named = [fold(name) for name in header.own_names]
    merged = _MergedCells(header)
    label_columns: dict[int, int] = {}  # of the totals, by line
    try:
        body.comments = _comments_above(header)
        for line, cells in header.sheet.rows():
            if line <= header.line:
                continue
            if merged.last_lines and not is_blank(cells):
                cells = merged.fill(line, cells)
            if len(cells) != width or not _starts_a_record(cells[0], header):
                if is_blank(cells):
                    body.other_lines["blank"] += 1
                    continue
                if is_comment(first := cells[0]):
                    row = _hashed_row(header, cells)
                    if row is None:
                        body.comments.append((line, first))
                        body.other_lines["of comment"] += 1
                        continue
                    if _is_commented_out(header, first, row):
                        body.commented_out.append(line)
                        continue
                    cells = row
                if header.has_names and fold(first) == named[0] and list(map(fold, cells))[: len(named)] == named:
                    body.repeated_headers.append(line)  # chains or exports that were joined
                    body.other_lines["with the header again"] += 1
                    continue
                label = next(cell for cell in cells if cell.strip())
                if TOTALS.fullmatch(label) and any(map(is_number, cells)):
                    body.totals[line], label_columns[line] = label.strip(), cells.index(label)
                if len(cells) != width:
                    cells = without_comment(cells)
                    if _has_wrong_width(header, cells):
                        body.wrong_widths[line] = len(cells)
                    cells = (cells + [""] * width)[:width]
            lines.append(line)
            for i, column in kept.items():
                column.append(cells[i])
    except csv.Error as error:
        after = lines[-1] if lines else header.line
        raise StudyError(messages.quote_not_closed(path, after, error)) from None
    for line in _places_among_totals(header, body, label_columns):
        del body.totals[line]
    return body
