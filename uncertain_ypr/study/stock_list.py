"""A table of stocks, whose rows set the central values of a template study."""

import hashlib
import math
import re
import statistics
import sys
import unicodedata
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from pydantic import Field, ValidationError

from uncertain_ypr.errors import StudyError
from uncertain_ypr.inputs.faults import describe_faults
from uncertain_ypr.inputs.keys.estimators import ESTIMATORS
from uncertain_ypr.inputs.keys.fields import Text
from uncertain_ypr.inputs.keys.glossary import PARAMETERS, given_as, quantity, term
from uncertain_ypr.inputs.keys.header_units import Conversion
from uncertain_ypr.inputs.keys.model_options import FileOptions
from uncertain_ypr.inputs.keys.parameter import Parameter
from uncertain_ypr.inputs.lengths.keys import Lengths
from uncertain_ypr.inputs.origin import locate
from uncertain_ypr.inputs.schema import AdviceSettings
from uncertain_ypr.inputs.tables import all_columns, read_table
from uncertain_ypr.inputs.tables.cells import is_error, is_missing
from uncertain_ypr.inputs.tables.rows import may_be_a_place
from uncertain_ypr.models.parameters.stock import DEFAULT_B
from uncertain_ypr.support.arrays import StudyData
from uncertain_ypr.support.names import fold

from . import messages
from .stock_columns import LENGTHS, PROTECT, STOCK, StockColumns, wanted_headers
from .study import Study, scenarios_of, vary, with_agemax, with_notices

MAX_STOCKS = 10_000
_ROUNDING = 0.02  # how far a typed sum or mean may be from the true one, as a share
_ANSWERS = dict.fromkeys(("true", "yes", "y", "1"), True) | dict.fromkeys(("false", "no", "n", "0"), False)
_LONGEST_FOLDER_NAME = 50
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
    folder = re.sub(r"[^\w-]+", "_", writable).strip("_-")[:_LONGEST_FOLDER_NAME]
    if not folder or _WINDOWS_DEVICES.fullmatch(folder) or folder.casefold() in taken:
        folder = f"{folder or 'stock'}-{hashlib.sha256(name.encode()).hexdigest()[:8]}"
    taken.add(folder.casefold())
    return folder


def recentred(name: str, given: StudyData, old: float, new: float) -> StudyData:
    """The template's uncertainty about a new centre: in proportion, or shifted for a quantity of either sign."""
    if set(given) == {"value", "percent"}:
        return given | {"value": new}
    if "alpha" in given or (old == 0 and term(name).domain.low >= 0):
        raise StudyError(messages.distribution_cannot_move(name))
    ratio = new / old if term(name).domain.low >= 0 else 1.0

    def move(x: float) -> float:
        return float(f"{new + (x - old) * ratio:.14g}")

    moved = {
        key: [move(x) for x in value] if isinstance(value, list) else move(value)
        for key, value in given.items()
        if key in _LOCATIONS
    }
    spreads = {key: given[key] * ratio**power for key, power in (("sd", 1), ("scale", 1), ("rate", -1)) if key in given}
    if "meanlog" in given:
        moved["meanlog"] = given["meanlog"] + math.log(ratio)
    return given | moved | spreads


class StockTable:
    """``centre`` gives the template's central value of a parameter."""

    def __init__(
        self, template: Study, path: Path, centre: Callable[[str], float], options: ListOptions, *, in_mix: bool = False
    ) -> None:
        self.template, self._centre = template, centre
        names = list(dict.fromkeys([*template.given, *PARAMETERS, LENGTHS]))
        if in_mix:
            names.append(PROTECT)
        if template.several_gears:
            raise StudyError(messages.template_has_gears("gears"))
        if fits := [source.key for source in template.sources if source.takes_priors]:
            raise StudyError(*map(messages.template_has_fit, fits))
        wanted = wanted_headers(names, options.columns.values())
        self._table = table = read_table(path, wanted, options, keep=all_columns, whole_rows=False)
        if len(table.lines) > MAX_STOCKS:
            raise StudyError(messages.too_many_stocks(path, len(table.lines), MAX_STOCKS))
        headers = StockColumns(table, template, names, options.columns, options.ignore)
        self._headers = headers
        self._columns = {name: i for name, i in headers.columns.items() if name not in (STOCK, LENGTHS, PROTECT)}
        self._lengths, self._protect = headers.columns.get(LENGTHS), headers.columns.get(PROTECT)
        self.account, self.notices = table.account(headers.columns), table.notices
        # A stock's report is read on its own, but a mix shows the table's warnings itself.
        self._for_each = [] if in_mix else [n for n in self.notices if n.code == "length_types_mixed"]
        for row, line in enumerate(table.lines.tolist()):
            if may_be_a_place(table.totals.get(line, "")) and not self._sums_up(row, table.totals[line]):
                del table.totals[line]
        taken: set[str] = set()
        stocks = [" ".join(cell.split()) for cell in table.cells[headers.columns[STOCK]]]
        if template.lengths and self._lengths is None:
            self.notices.append(messages.same_lengths(path, template.lengths.file))
        self.rows = [StockRow(name, int(table.lines[i]), folder_name(name, taken), i) for i, name in enumerate(stocks)]
        if table.guessed_encoding and not "".join(stocks).isascii():
            self.notices.append(messages.encoding_guessed(path))

    def _sums_up(self, row: int, label: str) -> bool:
        """Whether a row holds the sum of the rows above it, or their mean if its label says so."""
        summarise = statistics.fmean if fold(label) == "media" else math.fsum
        agree = []
        for name in self._columns:
            *above, own = (self._headers.value(i, name) for i in range(row + 1))
            if (above := [x for x in above if not math.isnan(x)]) and not math.isnan(own):
                agree.append(math.isclose(own, summarise(above), rel_tol=_ROUNDING))
        return bool(agree) and all(agree)

    def _values(self, stock: StockRow) -> dict[str, float]:
        """A row's numbers in the study's units, with NaN where one is missing."""
        values = {name: self._table.number(stock.row, column) for name, column in self._columns.items()}
        b = values.get("b", math.nan)
        if not term("b").domain.contains(b):  # an impossible one is refused with the other values
            b = self._centre("b") if "b" in self.template.given else DEFAULT_B
        return {name: self._headers.conversions.get(name, Conversion()).apply(x, b) for name, x in values.items()}

    def _parameter(self, name: str, value: float) -> Parameter:
        if not (domain := self.template.term(name).domain).contains(value):
            raise StudyError(messages.cell_impossible(name, value, domain))
        given = self.template.parameters.get(name)
        if given and given.estimator:  # a value in place of an estimate keeps the estimate's scatter
            published = max(ESTIMATORS[name][key].sdlog or 0 for key in given.estimator)
            sdlog = published if given.sdlog is None else given.sdlog
            if name == "M" and sdlog:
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
            raise StudyError(messages.lengths_cell_missing())
        if is_missing(file):
            return self.template
        if self.template.lengths and self.template.lengths.monthly_catch:
            raise StudyError(messages.monthly_catch_in_template("lengths.monthly_catch"))
        path = str(locate(file, self._table.path.resolve().parent))
        return self.template.but(
            lengths=self.template.lengths.but(file=path) if self.template.lengths else Lengths(file=path)
        )

    def is_protected(self, stock: StockRow) -> bool:
        cell = "" if self._protect is None else self._table.cells[self._protect][stock.row].strip()
        if cell and cell.casefold() not in _ANSWERS:
            raise StudyError(messages.neither_yes_nor_no(PROTECT, cell))
        return _ANSWERS.get(cell.casefold(), True)

    def study(self, stock: StockRow) -> Study:
        """Raises :class:`StudyError` for a bad row."""
        if fault := self._table.fault(stock.line):
            raise StudyError(fault)
        if not stock.name or is_error(stock.name):
            raise StudyError(messages.row_has_no_name())
        if earlier := next((row for row in self.rows[: stock.row] if row.name == stock.name), None):
            raise StudyError(messages.stock_name_used_twice(earlier.line))
        template, parameters, notices = self.template, {}, list(self._for_each)
        values = self._values(stock)
        filled = {quantity(name) for name, value in values.items() if not math.isnan(value)}
        for name, value in values.items():
            given = self.template.parameters.get(given_as(quantity(name), self.template.given) or "")
            if not math.isnan(value):
                parameters[name] = self._parameter(name, value)
            elif given and quantity(name) not in filled:
                if not given.estimator:
                    raise StudyError(messages.cell_missing(name))
                notices.append(messages.value_estimated(name, stock.line, self.account.file))
        if self._lengths is not None:
            template = self._with_lengths(self._table.cells[self._lengths][stock.row].strip())
        study = vary(
            template.but(title=stock.name, advice=template.advice or AdviceSettings()), {}, parameters, alone=False
        )
        scenarios_of(study)
        if "longevity" in parameters:
            study = with_agemax(study, "chosen" if self._headers.reads_agemax else None)
        return with_notices(study, notices)
