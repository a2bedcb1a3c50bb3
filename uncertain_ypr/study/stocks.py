"""A table of stocks, whose rows set the central values of a template study."""

import hashlib
import math
import re
import sys
import unicodedata
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from ..arrays import Json
from ..errors import Notice, StudyError
from .estimators import ESTIMATORS
from .glossary import AMBIGUOUS, PARAMETERS, given_as, quantity, term
from .keys import either, fold, nearest, recognise
from .model_options import FileOptions
from .study import Study, origin_of, parse
from .tables import Table, read_table
from .variants import override

MAX_STOCKS = 10_000
_NAME_HEADERS = ("stock", "name", "stock name", "species", "id")
_WINDOWS_DEVICES = re.compile(r"con|prn|aux|nul|(com|lpt)\d", re.IGNORECASE)
_LOCATIONS = ("value", "mean", "median", "mode", "min", "max", "ci95", "values")


@dataclass(frozen=True)
class StockRow:
    name: str
    line: int
    folder: str
    row: int


def _folder_name(name: str, taken: set[str]) -> str:
    """One safe path component on any system, whatever the name holds."""
    encoding = sys.getfilesystemencoding()
    writable = unicodedata.normalize("NFKC", name).encode(encoding, "replace").decode(encoding)
    folder = re.sub(r"[^\w-]+", "_", writable).strip("_-")[:50]
    if not folder or _WINDOWS_DEVICES.fullmatch(folder) or folder.casefold() in taken:
        folder = f"{folder or 'stock'}-{hashlib.sha256(name.encode()).hexdigest()[:8]}"
    taken.add(folder.casefold())
    return folder


def _recentred(name: str, given: Json, old: float, new: float) -> Json:
    """The template's uncertainty about a new centre: in proportion, or shifted for a quantity of either sign."""
    if set(given) == {"value", "percent"}:
        return given | {"value": new}
    if "alpha" in given or (old == 0 and term(name).domain.low >= 0):
        raise StudyError(f"{name}: the template's distribution cannot be moved. Give it there by mean and sd.")
    ratio = new / old if term(name).domain.low >= 0 else 1.0

    def move(x: float) -> float:
        return float(f"{new + (x - old) * ratio:.14g}")

    moved = {
        key: [move(x) for x in value] if isinstance(value, list) else move(value)
        for key, value in given.items()
        if key in _LOCATIONS
    }
    spreads = {key: given[key] * ratio**power for key, power in (("sd", 1), ("scale", 1), ("rate", -1)) if key in given}
    return given | moved | spreads


class StockTable:
    """``centre`` gives the template's central value of a parameter."""

    def __init__(self, template: Study, path: Path, centre: Callable[[str], float], options: FileOptions) -> None:
        self.template, self._centre = template, centre
        names = list(dict.fromkeys([*template.given, *PARAMETERS]))
        self._table = table = read_table(path, (), names, options=options, everything=True)
        if len(table.lines) > MAX_STOCKS:
            raise StudyError(f"{path} has {len(table.lines):,} stocks, and the limit is {MAX_STOCKS:,}. Split it.")
        found = {name: table.find(name, chosen=False) for name in names}
        # A model's own "k" and the glossary's "K" would both claim one header.
        self._columns = {
            name: i for name, i in found.items() if i is not None and recognise(table.headers[i], names) in (name, None)
        }
        self.notices: list[Notice] = []
        self._names = self._name_column(table)
        self._check_columns(names)
        taken: set[str] = set()
        stocks = [" ".join(cell.split()) for cell in table.cells[self._names]]
        self.rows = [StockRow(name, table.lines[i], _folder_name(name, taken), i) for i, name in enumerate(stocks)]
        if table.guessed_encoding and not "".join(stocks).isascii():
            message = f"{path.name} is not Unicode and was read as Windows-1252. If names look wrong, give --encoding."
            self.notices.append(Notice("encoding_guessed", message))

    def _name_column(self, table: Table) -> int:
        named = [i for header in _NAME_HEADERS if (i := table.find(header, chosen=False)) is not None]
        others = [
            i
            for i in table.cells
            if i not in self._columns.values() and not "".join(table.cells[i]).replace(" ", "").isdecimal()
        ]
        if not named and others[:1] != [0] and not (others and not table.headers[0] and others[0] == 1):
            raise StudyError(f'{table.path} has no column of names. Add one headed "stock".')
        return (named or others)[0]

    def _check_columns(self, names: list[str]) -> None:
        table, faults, ignored = self._table, [], []
        for i, header in enumerate(table.headers):
            if i == self._names or i in self._columns.values() or not header:
                continue
            stem = re.split(r"\s*[(\[]|[_. ](?=(?:mm|cm|m|g|kg|yr|years?)$)", header)[0]
            close = recognise(stem, names) or nearest(header, names, 0.75)
            if fold(header) in AMBIGUOUS and fold(header) != "tanchor":
                faults.append(f'{table.path}: the column "{header}" is ambiguous. {AMBIGUOUS[fold(header)]}')
            elif close and close not in self._columns:
                faults.append(
                    f'{table.path}: the column "{header}" is not a parameter. Did you mean {close}? '
                    "Values take the study's units."
                )
            else:
                ignored.append(f'"{header}"')
        for name in self._columns:
            given = given_as(quantity(name), self.template.given)
            parameter = self.template.parameters.get(given or "")
            if given and parameter is None:
                faults.append(f"{table.path}: the template draws {given} from a file, so a column cannot set {name}.")
            elif parameter and given != name and not parameter.is_fixed:
                faults.append(
                    f"{table.path}: the template has an uncertain {given}, but the column is {name}. "
                    "Use one name in both."
                )
        if faults:
            raise StudyError(*faults)
        if ignored:
            self.notices.append(
                Notice(
                    "columns_ignored",
                    f"{table.path.name}: no parameter is called {either(ignored)}, so that was not read.",
                )
            )

    def _parameter(self, name: str, value: float, given: Json | float | None) -> Json | float:
        if not term(name).domain.contains(value):
            raise StudyError(f"{name} is {value:g}, but it must be {term(name).domain}.")
        if not isinstance(given, dict):
            return value
        if "estimator" not in given:
            return _recentred(name, given, self._centre(name), value)
        # A value in place of an estimate keeps the estimate's scatter.
        sdlog = given.get("sdlog", max(ESTIMATORS[name][key].sdlog or 0 for key in given["estimator"]))
        return {"dist": "lognormal", "median": value, "sdlog": sdlog} if sdlog and name == "M" else value

    def study(self, stock: StockRow) -> Study:
        """Raises :class:`StudyError` for a bad row."""
        if not stock.name:
            raise StudyError("the row has no name.")
        if earlier := next((row for row in self.rows[: stock.row] if row.name == stock.name), None):
            raise StudyError(f"the name is already used on line {earlier.line}.")
        data, parameters = self.template.to_dict(), {}
        values = {name: self._table.number(stock.row, column) for name, column in self._columns.items()}
        filled = {quantity(name) for name, value in values.items() if not math.isnan(value)}
        for name, value in values.items():
            given = self.template.parameters.get(given_as(quantity(name), self.template.given) or "")
            if not math.isnan(value):
                parameters[name] = self._parameter(name, value, data["parameters"].get(name))
            elif given and not given.estimator and quantity(name) not in filled:
                raise StudyError(f"{name} is missing. The template's value is for another stock, so it is not used.")
        changed = override(data, {}, parameters) | {"title": stock.name}
        return parse({"advice": {}} | changed, origin_of(self.template))
