"""Read cells as numbers, without guessing where the decimal mark is in doubt, and know a spreadsheet's errors."""

import functools
import math
import re
from collections.abc import Iterable
from dataclasses import dataclass
from enum import Enum, auto
from pathlib import Path

MISSING = frozenset({"", "na", "n/a", "#n/a", "nan", "-nan", "null", "none", "<na>", "-", "–", "—", ".", "?"})
_EXPONENT = r"(?:[eE][-+]?\d+)?"
_PLAIN = {mark: re.compile(rf"[-+]?(?:\d+(?:[{mark}]\d*)?|[{mark}]\d+){_EXPONENT}") for mark in ".,"}
_GROUPED = {
    mark: re.compile(rf"[-+]?[1-9]\d{{0,2}}(?:[{other}]\d{{3}})+(?:[{mark}]\d*)?") for mark, other in (".,", ",.")
}
_SPACED = re.compile(r"[-+]?[1-9]\d{0,2}(?:[ \u00a0\u202f\u2009'’]\d{3})+(?:[.,]\d*)?")
# Excel's errors end in ! or ? in every language, but for its forms of #N/A, and a few without a mark.
_ERROR = re.compile(
    r"#(?:[¡¿]?[^\W\da-z][^\sa-z#]*[!?]|N/?[ABDV]|I/T|Н/Д|Δ/Υ|YOK|HIÁNYZIK|NENÍ_K_DISPOZICI|NEDOSTUPNÝ|GETTING_DATA)"
)


class StoredNumber(str):
    """A number that a workbook holds as one, so that its decimal mark is not in doubt."""


class Quoted(str):
    """The first or last cell of a line of text, where it stood in quotes."""


class Uncalculated(str):
    """A formula for which the workbook holds no result."""


class Flaw(Enum):
    """Why a cell has no value."""

    UNCALCULATED = auto()
    SPREADSHEET_ERROR = auto()
    NO_NUMBER = auto()
    AMBIGUOUS = auto()
    OTHER_MARK = auto()
    TOO_LARGE = auto()


class UnreadableCell(ValueError):
    """``mark`` is the table's decimal mark, and ``readings`` are the values that an ambiguous cell could have."""

    def __init__(self, flaw: Flaw, text: str, mark: str | None = None, readings: tuple[float, ...] = ()) -> None:
        super().__init__(flaw, text)
        self.flaw, self.text, self.mark, self.readings = flaw, text, mark, readings


@dataclass(frozen=True)
class CellPlace:
    """Where a cell is. ``column`` is its header, and only a workbook has a ``sheet``."""

    path: Path
    line: int
    column: str
    letter: str
    sheet: str | None

    @property
    def in_file(self) -> str:
        place = f'line {self.line}, column "{self.column}"'
        if self.sheet:
            return f'{place} (cell {self.letter}{self.line} of sheet "{self.sheet}")'
        return place

    def __str__(self) -> str:
        return f"{self.path}, {self.in_file}"


def is_error(cell: str) -> bool:
    return isinstance(cell, Uncalculated) or bool(_ERROR.fullmatch(cell.strip().strip('"')))


def is_blank(cells: list[str]) -> bool:
    return not "".join(cells).strip()


def is_comment(text: str) -> bool:
    return text.lstrip().startswith("#") and not is_error(text)


def without_comment(cells: list[str]) -> list[str]:
    """A row up to a comment at its end."""
    for i, cell in enumerate(cells):
        if is_comment(cell):
            return cells[:i]
        if not is_error(cell) and (match := re.search(r"\s#(\s|[^\W\d])", cell)):
            return [*cells[:i], cell[: match.start()]]
    return cells


def tidy(cell: str) -> str:
    """A cell without padding, a trailing comment, a spreadsheet's text markers or spaces between thousands."""
    cell = cell.strip().replace("−", "-")
    if "#" in cell[1:]:
        cell = cell[: cell.index("#", 1)].rstrip()
    cell = cell.removeprefix("=").strip("'\" \u200b")
    return re.sub(r"[^-+\d.,]", "", cell) if _SPACED.fullmatch(cell) else cell


@functools.lru_cache(maxsize=16384)
def is_missing(cell: str) -> bool:
    return tidy(cell).casefold() in MISSING


def reading(cell: str, mark: str) -> float | None:
    """A tidy cell's value if ``mark`` is the decimal mark, or None if it is then no number."""
    if _PLAIN[mark].fullmatch(cell):
        return float(cell.replace(",", "."))
    if _GROUPED[mark].fullmatch(cell):
        return float(cell.replace("," if mark == "." else ".", "").replace(",", "."))
    return None


@functools.lru_cache(maxsize=16384, typed=True)  # a formula without a result is no number
def is_number(cell: str) -> bool:
    return not isinstance(cell, Uncalculated) and any(reading(tidy(cell), mark) is not None for mark in ".,")


def marks_shown(cells: Iterable[str]) -> set[str]:
    """The decimal marks that some cell can only be read with."""
    shown, different = set[str](), set(cells)
    has_commas = any("," in cell for cell in different)
    for cell in map(tidy, different):
        if "." in shown and not has_commas and cell.count(".") < 2:
            continue  # it could only show the same again
        possible = [mark for mark in ".," if reading(cell, mark) is not None]
        if len(possible) == 1:
            shown.add(possible[0])
    return shown


def to_number(cell: str, mark: str | None, stated: bool) -> float:
    """A cell's value, or NaN if it is missing. Raises :class:`UnreadableCell`.

    ``mark`` is the table's decimal mark, if that is known, and ``stated`` says that the user gave it.
    """
    if isinstance(cell, StoredNumber):
        return float(cell)
    if isinstance(cell, Uncalculated):
        raise UnreadableCell(Flaw.UNCALCULATED, cell)
    text = tidy(cell)
    if text.casefold() in MISSING:
        return math.nan
    if is_error(cell):
        raise UnreadableCell(Flaw.SPREADSHEET_ERROR, text)
    point, comma = reading(text, "."), reading(text, ",")
    if point is None and comma is None:
        raise UnreadableCell(Flaw.NO_NUMBER, cell.strip())
    if point is not None and comma is not None and point != comma:
        # 1,234 among decimal points may be a thousand, or a slip of the finger.
        has_the_tables_mark = mark is not None and mark in text
        if not stated and not has_the_tables_mark:
            raise UnreadableCell(Flaw.AMBIGUOUS, text, readings=(point, comma))
    value = comma if mark == "," or (mark is None and point is None) else point
    if value is None:
        raise UnreadableCell(Flaw.OTHER_MARK, text, mark)
    if not math.isfinite(value):
        raise UnreadableCell(Flaw.TOO_LARGE, text)
    return value
