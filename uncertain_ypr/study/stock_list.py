"""A table of stocks, whose rows set the central values of a template study."""

import hashlib
import math
import re
import sys
import unicodedata
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from pydantic import Field, ValidationError

from ..arrays import Json
from ..errors import Notice, StudyError
from ..names import fold, mistyped, quoted
from ..tables import Table, Wanted, all_columns, read_table
from ..tables.cells import is_error, is_missing
from .estimators import ESTIMATORS
from .faults import describe_faults
from .fields import Text
from .glossary import ALIASES, PARAMETERS, ambiguity, given_as, parameter_named, quantity, term
from .model_options import FileOptions
from .parameter import Parameter
from .registry import locate
from .schema import Advice, Lengths
from .study import Study, scenarios_of, vary, with_notices

MAX_STOCKS = 10_000
STOCK, LENGTHS, PROTECT = "stock", "lengths", "protect"
_ANSWERS = dict.fromkeys(("true", "yes", "y", "1"), True) | dict.fromkeys(("false", "no", "n", "0"), False)
_NAME_HEADERS = (STOCK, "name", "stock name", "species", "id")
_UNIT = re.compile(r"\s*[(\[]|[_. ]+(?=(?:mm|cm|m|in|g|kg|lb|yr|years?)\.?$)")
_WINDOWS_DEVICES = re.compile(r"con|prn|aux|nul|(com|lpt)\d", re.IGNORECASE)
_LOCATIONS = ("value", "mean", "median", "mode", "min", "max", "ci95", "values")


class ListOptions(FileOptions):
    """How to read a list of stocks."""

    columns: dict[str, Text] = Field(default_factory=dict)
    """parameter = the header of its column, where that is not the parameter's name."""
    ignore: list[Text] = Field(default_factory=list)
    """The headers of columns to leave unread."""


@dataclass(frozen=True)
class StockRow:
    name: str
    line: int
    folder: str
    row: int


def folder_name(name: str, taken: set[str]) -> str:
    """One safe path component on any system, whatever the name holds."""
    encoding = sys.getfilesystemencoding()
    writable = unicodedata.normalize("NFKC", name).encode(encoding, "replace").decode(encoding)
    folder = re.sub(r"[^\w-]+", "_", writable).strip("_-")[:50]
    if not folder or _WINDOWS_DEVICES.fullmatch(folder) or folder.casefold() in taken:
        folder = f"{folder or 'stock'}-{hashlib.sha256(name.encode()).hexdigest()[:8]}"
    taken.add(folder.casefold())
    return folder


def recentred(name: str, given: Json, old: float, new: float) -> Json:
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
    return given | moved | spreads | ({"meanlog": given["meanlog"] + math.log(ratio)} if "meanlog" in given else {})


class _Headers:
    """Which column gives what. Every fault of the header is gathered."""

    def __init__(self, table: Table, template: Study, names: list[str], options: ListOptions) -> None:
        self.table, self.template, self.names = table, template, names
        # Lists hold such columns for the record, so they are read only where there is a use for them.
        self.idle = set() if PROTECT in names else {"catch", "price"} - set(template.given)
        self.columns: dict[str, int] = {}
        self.faults: list[str] = []
        for name, header in options.columns.items():
            self._choose(name, header)
        ignored = {i for header in options.ignore for i in self._find(header, f"--ignore {header}")}
        free = [i for i in range(len(table.headers)) if i not in ignored and i not in self.columns.values()]
        self._recognise(free)
        if STOCK not in self.columns:
            self._find_names([i for i in free if i not in self.columns.values()])
        self.unknown = [i for i in free if i not in self.columns.values() and table.headers[i] and self._is_other(i)]
        self._fit_template()
        if self.faults:
            raise StudyError(*(f"{table.path}: {fault}" for fault in self.faults))

    def _find(self, header: str, where: str) -> list[int]:
        if not (found := self.table.wanted.matches(header, self.table.headers)):
            self.faults.append(
                f"{where}: there is no such column. There are {quoted(filter(None, self.table.headers))}."
            )
        return found

    def _choose(self, given: str, header: str) -> None:
        where, name = f"--column {header}={given}", parameter_named(given, [*self.names, STOCK])
        found = self._find(header, where)
        found = [i for i in found if self.table.headers[i] == header] or found
        if name is None:
            self.faults.append(f"{where}: {given} is not a parameter. {ambiguity(given) or 'Write HEADER=PARAMETER.'}")
        elif len(found) > 1:
            self.faults.append(f"{where}: {len(found)} columns have that header. Rename one.")
        elif found:
            self.columns[name] = found[0]

    def _recognise(self, free: list[int]) -> None:
        claims: dict[str, list[int]] = {}
        for i in free:
            name = parameter_named(self.table.headers[i].strip("'\""), self.names)
            if name and name not in (*self.columns, *self.idle):
                claims.setdefault(name, []).append(i)
        for name, rivals in claims.items():
            rivals = [i for i in rivals if fold(self.table.headers[i]) == fold(name)] or rivals
            self.columns[name] = rivals[0]
            if len(rivals) > 1:
                headers = [self.table.headers[i] for i in rivals]
                self.faults.append(
                    f"{name} is ambiguous, as there are columns {quoted(headers)}. Choose one with "
                    f"--column {headers[0]}={name}, or read neither with --ignore {headers[0]}."
                )

    def _find_names(self, free: list[int]) -> None:
        table = self.table
        named = [i for header in _NAME_HEADERS for i in free if fold(table.headers[i]) == fold(header)]
        words = [i for i in named + free[:2] if not "".join(table.cells[i]).replace(" ", "").isdecimal()]
        first = [i for i in words if i in named or i == 0 or (i == 1 and not table.headers[0])]
        rivals = [i for i in first if fold(table.headers[i]) == fold(table.headers[named[0]])] if named else first
        if chosen := rivals or named:
            self.columns[STOCK] = chosen[0]
        else:
            self.faults.append('it has no column of names. Add one headed "stock", or give --column HEADER=stock.')

    def _is_other(self, column: int) -> bool:
        """Whether a column that is not read is plainly no parameter."""
        header = self.table.headers[column]
        stem, way_out = _UNIT.split(header)[0], f'leave it out with --ignore "{header}"'
        close = parameter_named(stem, self.names) or mistyped(header, self.names)
        if (question := ambiguity(stem)) and fold(stem) != "tanchor":
            self.faults.append(
                f'the column "{header}" is ambiguous. {question} Say which with --column "{header}=NAME", or {way_out}.'
            )
        elif close and close not in (*self.columns, *self.idle):
            self.faults.append(
                f'the column "{header}" is not a parameter. Did you mean {close}? If so, and its values are in the '
                f'study\'s units, give --column "{header}={close}". If not, {way_out}.'
            )
        return not parameter_named(header, self.names)

    def _fit_template(self) -> None:
        for name in list(self.columns):
            given, header = given_as(quantity(name), self.template.given), self.table.headers[self.columns[name]]
            parameter, way_out = self.template.parameters.get(given or ""), f'give --ignore "{header}"'
            if given and parameter is None:
                self.faults.append(f"the template draws {given} from a file, so no column can set {name}: {way_out}.")
            elif parameter and given != name and not parameter.is_fixed:
                if given in self.columns:
                    self.table.notes.append(f'"{header}" is not needed, as there is a column for {given}.')
                    del self.columns[name]
                else:
                    self.faults.append(
                        f"the template has an uncertain {given}, but the column is {name}. "
                        f"Use one name in both, or {way_out}."
                    )


class StockTable:
    """``centre`` gives the template's central value of a parameter."""

    def __init__(
        self, template: Study, path: Path, centre: Callable[[str], float], options: ListOptions, *, in_mix: bool = False
    ) -> None:
        self.template, self._centre = template, centre
        names = list(dict.fromkeys([*template.given, *PARAMETERS, LENGTHS, *[PROTECT] * in_mix]))
        wanted = Wanted((), [*names, *_NAME_HEADERS, *options.columns.values()], ALIASES)
        self._table = table = read_table(path, wanted, options, keep=all_columns, whole_rows=False)
        if len(table.lines) > MAX_STOCKS:
            raise StudyError(f"{path} has {len(table.lines):,} stocks, and the limit is {MAX_STOCKS:,}. Split it.")
        headers = _Headers(table, template, names, options)
        self._columns = {name: i for name, i in headers.columns.items() if name not in (STOCK, LENGTHS, PROTECT)}
        self._lengths, self._protect = headers.columns.get(LENGTHS), headers.columns.get(PROTECT)
        self.account, self.notices = table.account(headers.columns), table.notices
        taken: set[str] = set()
        stocks = [" ".join(cell.split()) for cell in table.cells[headers.columns[STOCK]]]
        if template.lengths and self._lengths is None:
            message = f'{path.name} has no column "lengths", so every stock is fitted to {template.lengths.file}.'
            self.notices.append(Notice("same_lengths", message))
        self.rows = [StockRow(name, int(table.lines[i]), folder_name(name, taken), i) for i, name in enumerate(stocks)]
        if unknown := [table.headers[i] for i in headers.unknown]:
            message = (
                f"{path.name}: no parameter is called {quoted(dict.fromkeys(unknown), 'or')}, so that was not read."
            )
            self.notices.append(Notice("columns_ignored", message))
        if table.guessed_encoding and not "".join(stocks).isascii():
            message = f"{path.name} is not Unicode and was read as Windows-1252. If names look wrong, give --encoding."
            self.notices.append(Notice("encoding_guessed", message))

    def _parameter(self, name: str, value: float) -> Parameter:
        if not (domain := self.template.term(name).domain).contains(value):
            raise StudyError(f"{name} is {value:g}, but it must be {domain}.")
        given = self.template.parameters.get(name)
        if given and given.estimator:  # a value in place of an estimate keeps the estimate's scatter
            published = max(ESTIMATORS[name][key].sdlog or 0 for key in given.estimator)
            if name == "M" and (sdlog := published if given.sdlog is None else given.sdlog):
                return Parameter(dist="lognormal", median=value, sdlog=sdlog)
        elif given and not given.is_fixed:
            try:
                return Parameter(**recentred(name, given.model_dump(exclude_none=True), self._centre(name), value))
            except ValidationError as error:
                raise StudyError(*describe_faults(error, "parameters", name)) from None
        return Parameter(value=value)

    def _with_lengths(self, file: str) -> Study:
        """The template with a stock's own file, which is named from the folder of the list."""
        if is_missing(file) and self.template.lengths:
            raise StudyError("lengths is missing. The template's file is for another stock, so it is not used.")
        if is_missing(file):
            return self.template
        path = str(locate(file, self._table.path.resolve().parent))
        return self.template.but(
            lengths=self.template.lengths.but(file=path) if self.template.lengths else Lengths(file=path)
        )

    def is_protected(self, stock: StockRow) -> bool:
        cell = "" if self._protect is None else self._table.cells[self._protect][stock.row].strip()
        if cell and cell.casefold() not in _ANSWERS:
            raise StudyError(f'protect: found "{cell}", but it must be yes or no.')
        return _ANSWERS.get(cell.casefold(), True)

    def study(self, stock: StockRow) -> Study:
        """Raises :class:`StudyError` for a bad row."""
        if fault := self._table.fault(stock.line):
            raise StudyError(fault)
        if not stock.name or is_error(stock.name):
            raise StudyError("the row has no name.")
        if earlier := next((row for row in self.rows[: stock.row] if row.name == stock.name), None):
            raise StudyError(f"the name is already used on line {earlier.line}.")
        template, parameters, notices = self.template, {}, []
        values = {name: self._table.number(stock.row, column) for name, column in self._columns.items()}
        filled = {quantity(name) for name, value in values.items() if not math.isnan(value)}
        for name, value in values.items():
            given = self.template.parameters.get(given_as(quantity(name), self.template.given) or "")
            if not math.isnan(value):
                parameters[name] = self._parameter(name, value)
            elif given and quantity(name) not in filled:
                if not given.estimator:
                    raise StudyError(
                        f"{name} is missing. The template's value is for another stock, so it is not used."
                    )
                message = f"{name} is missing on line {stock.line} of {self.account.file}, so it was estimated."
                notices.append(Notice("value_estimated", message))
        if self._lengths is not None:
            template = self._with_lengths(self._table.cells[self._lengths][stock.row].strip())
        study = vary(template.but(title=stock.name, advice=template.advice or Advice()), {}, parameters, alone=False)
        scenarios_of(study)
        return with_notices(study, notices)
