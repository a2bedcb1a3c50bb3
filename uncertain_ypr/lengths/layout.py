"""Decide what each column of a file of lengths holds. Where it could be read in two ways, ask."""

from dataclasses import dataclass, field

import numpy as np

from ..arrays import Floats
from ..errors import StudyError
from ..names import fold, quoted
from ..study.schema import Lengths
from ..tables import Table
from ..tables.cells import is_missing, is_number, reading, tidy
from ..tables.header import Header
from ..tables.rows import TOTALS
from .classes import is_range
from .words import role_of, year_of


@dataclass
class Layout:
    """Columns by position. ``across`` are samples side by side: of counts, or of fish if there is no ``length``."""

    length: int | None = None
    upper: int | None = None
    count: int | None = None
    sample: int | None = None
    across: list[int] = field(default_factory=list)

    @property
    def has_counts(self) -> bool:
        return self.length is not None and (self.count is not None or bool(self.across))


def _cells(header: Header, column: int) -> list[str]:
    rows = (row for row in header.sample if not any(TOTALS.fullmatch(cell) for cell in row))
    return [row[column].strip() for row in rows if column < len(row) and not is_missing(row[column])]


def _values(header: Header, column: int) -> Floats:
    return np.array([reading(tidy(x), ".") or reading(tidy(x), ",") or 0.0 for x in _cells(header, column)])


def _holds_values(header: Header, column: int) -> bool:
    cells = _cells(header, column)
    return sum(is_number(cell) or is_range(cell) for cell in cells) > len(cells) / 2


def _counts_rows(header: Header, column: int) -> bool:
    x = _values(header, column)
    return x.size > 3 and x[0] in (0, 1) and bool((np.diff(x) == 1).all())


def _holds_classes(header: Header, column: int) -> bool:
    """Ranges that do not repeat at once, or numbers that mostly go one way, in few sizes of step."""
    cells = _cells(header, column)
    if sum(map(is_range, cells)) > len(cells) / 2:
        return len(set(cells[:5])) == len(cells[:5])
    steps = np.round(np.diff(_values(header, column)[: len(cells) - any(map(is_range, cells[-1:]))]), 6)
    steps = steps * (np.sign(np.median(steps)) if steps.size else 1)
    is_regular = np.unique(steps[steps > 0]).size <= max(3, steps.size // 4)
    return steps.size > 2 and bool(np.mean(steps > 0) > 0.8) and is_regular


def _grows_with(header: Header, column: int, length: int) -> bool:
    """As a weight does, and a count does not."""
    x, y = _values(header, length), _values(header, column)
    return (
        x.size == y.size > 3
        and bool(np.ptp(y))
        and np.asarray(np.corrcoef(np.argsort(np.argsort([x, y]))))[0, 1] > 0.95
    )


class _Reader:
    def __init__(self, table: Table, options: Lengths) -> None:
        self.table, self.header, self.options = table, table.header, options
        self.chosen = {key: self._position(key, name) for key, name in (options.columns or {}).items()}
        taken = {*self.chosen.values(), *(table.find(name) for name in options.where or ())}
        self.free = [i for i in range(len(table.headers)) if i not in taken]
        self.roles = {i: role_of(table.headers[i]) for i in self.free}
        is_index = self.header.row_names or (self.header.has_names and fold(table.headers[0]) in ("", "x"))
        if is_index and len(self.free) > 1 and (self.header.row_names or _counts_rows(self.header, 0)):
            self.roles[0] = "other"

    def _position(self, key: str, name: str | int) -> int:
        found = self.table.find(str(name))
        if found is None and str(name).isdecimal() and 1 <= int(name) <= len(self.table.headers):
            found = int(name) - 1
        if found is None:
            raise self._ask(
                f'there is no column "{name}" for lengths.columns.{key}', "Give its header, or its position from 1"
            )
        return found

    def _ask(self, doubt: str, way_out: str) -> StudyError:
        labels = [self.table.label(i) for i in range(len(self.table.headers))]
        return StudyError(f"{self.table.path}: {doubt}. {way_out}. The columns are {quoted(labels[:30])}.")

    def _named(self, key: str, *roles: str) -> int | None:
        if key in self.chosen:
            return self.chosen[key]
        for role in roles:
            found = [i for i in self.free if self.roles[i] == role]
            if key == "sample":
                found = [i for i in found if all(map(year_of, _cells(self.header, i)[:5]))][:1]
            else:
                found = [
                    i
                    for i in found
                    if _holds_values(self.header, i) and not (key == "count" and _counts_rows(self.header, i))
                ]
            if len(found) > 1:
                rivals = quoted(self.table.headers[i] for i in found)
                raise self._ask(f"{rivals} could each be the {key}", f'Choose with columns = {{ {key} = "..." }}')
            if found:
                return found[0]
        return None

    def layout(self) -> Layout:
        header, asked = self.header, self.options.layout
        found = Layout(self._named("length", "length", "lower"), sample=self._named("sample", "year", "date"))
        if self.roles.get(-1 if found.length is None else found.length) == "lower":
            found.upper = self._named("upper", "upper")
        found.count = None if asked == "fish" else self._named("count", "count")
        others = [
            i
            for i in self.free
            if self.roles[i] is None
            and i != found.sample
            and (_holds_values(header, i) or (year_of(header.names[i]) and not _cells(header, i)))
        ]
        dated = [i for i in others if year_of(header.names[i])]
        if found.length is None:
            first = next((i for i in others if i not in dated), None)
            if (
                first is not None
                and asked != "fish"
                and len(others) + (found.count is not None) > 1
                and (asked or _holds_classes(header, first))
            ):
                found.length = first
            elif len(others) == 1 and not dated:
                found.length = others[0]
            else:
                return Layout(across=dated or self._columns_of_fish(others))
            others.remove(found.length)
        if found.count is None and asked != "fish":
            self._find_counts(found, found.length, dated, others)
        return found

    def _columns_of_fish(self, columns: list[int]) -> list[int]:
        """Columns of lengths have like values, and not those of a year, an age or a weight beside a length."""
        header = self.header
        medians = [np.median(_values(header, i)) for i in columns]
        are_alike = bool(columns) and max(medians) < 1.6 * min(medians) and not header.has_names
        if not columns or not (self.options.layout == "fish" or (are_alike and not _grows_with(header, *columns[:2]))):
            raise self._ask(
                "it is not clear which column holds the lengths",
                'Give its header or position, as in columns = { length = 2 }, or layout = "fish" if every column does',
            )
        return columns

    def _find_counts(self, found: Layout, length: int, dated: list[int], others: list[int]) -> None:
        header = self.header
        are_classes = self.options.layout == "classes" or found.upper is not None or _holds_classes(header, length)
        totals = [i for i in others if TOTALS.fullmatch(header.names[i]) or fold(header.names[i]) == "all"]
        if dated and (are_classes or len(dated) > 1):
            found.across = dated
        elif are_classes and (totals or len(others) == 1) and not _grows_with(header, (totals or others)[0], length):
            found.count = (totals or others)[0]
        elif are_classes and len(others) > 1 and (self.options.samples or not header.has_names):
            found.across = others
        elif are_classes and (others or "weight" in self.roles.values() or self.options.layout):
            raise self._ask(
                "the lengths look like classes, but it is not clear which column counts the fish, "
                "and a weight does not",
                'Give columns = { count = "..." }, or samples = [...] to pool several, '
                'or layout = "fish" if each row is one fish',
            )


def find_layout(table: Table, options: Lengths) -> Layout:
    reader = _Reader(table, options)
    found = reader.layout()
    for i in reader.free:
        if reader.roles[i] == "species" and i != found.sample:
            names = sorted({name.strip() for name in table.distinct(i)[0] if not is_missing(name)})
            if len(set(map(fold, names))) > 1:
                raise StudyError(
                    f"{table.path} holds several species: {quoted(names[:10])}. "
                    f'Choose one with where = {{ "{table.headers[i]}" = "{names[0]}" }}.'
                )
    return found
