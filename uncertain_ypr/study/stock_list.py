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
from uncertain_ypr.inputs.keys.glossary import AT, given_as, quantity, term
from uncertain_ypr.inputs.keys.header_units import Conversion
from uncertain_ypr.inputs.keys.model_options import FileOptions
from uncertain_ypr.inputs.keys.parameter import Parameter
from uncertain_ypr.inputs.schema import AdviceSettings
from uncertain_ypr.inputs.tables import all_columns, read_table
from uncertain_ypr.inputs.tables.cells import is_error
from uncertain_ypr.inputs.tables.rows import may_be_a_place
from uncertain_ypr.models.parameters.stock import DEFAULT_B
from uncertain_ypr.support.arrays import StudyData
from uncertain_ypr.support.names import fold

from . import messages
from .stock_columns import PROTECT, STOCK, StockColumns, column_names, wanted_headers
from .stock_sheets import StockSheets, fits_of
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
        names = column_names(template, in_mix)
        wanted = wanted_headers(names, options.columns.values(), [gear.name for gear in template.gears])
        self._table = table = read_table(path, wanted, options, keep=all_columns, whole_rows=False)
        if len(table.lines) > MAX_STOCKS:
            raise StudyError(messages.too_many_stocks(path, len(table.lines), MAX_STOCKS))
        headers = StockColumns(table, template, names, options.columns, options.ignore)
        self._headers = headers
        self._sheets = StockSheets(template, table, headers.columns, in_mix)
        self._columns, self._protect = headers.parameter_columns, headers.columns.get(PROTECT)
        self._fitted = {name for fit in fits_of(template).values() for name in fit.parameters}
        self.account, self.notices = table.account(headers.columns), table.notices
        # A stock's report is read on its own, but a mix shows the table's warnings itself.
        self._for_each = [] if in_mix else [n for n in self.notices if n.code == "length_types_mixed"]
        for row, line in enumerate(table.lines.tolist()):
            if may_be_a_place(table.totals.get(line, "")) and not self._sums_up(row, table.totals[line]):
                del table.totals[line]
        taken: set[str] = set()
        stocks = [" ".join(cell.split()) for cell in table.cells[headers.columns[STOCK]]]
        self.notices += self._sheets.notices(stocks)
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

    def _stated_centre(self, name: str) -> float:
        """The centre of the template's distribution. That of a prior is not the value that the template's fish give."""
        if name not in self._fitted:
            return self._centre(name)
        from uncertain_ypr.sampling.distributions import marginal  # SciPy is slow to import

        prior = self.template.parameters[name]
        return marginal(name, prior, term(name).domain, []).median() if prior.value is None else prior.value

    def _parameter(self, name: str, value: float) -> Parameter:
        if not (domain := self.template.term(name).domain).contains(value):
            raise StudyError(messages.cell_impossible(name, value, domain))
        given = self.template.parameters.get(name)
        if value == 0 and AT in name:  # such as the F of a gear that does not fish this stock
            return Parameter(value=0.0)
        if given and given.estimator:  # a value in place of an estimate keeps the estimate's scatter
            published = max(ESTIMATORS[name][key].sdlog or 0 for key in given.estimator)
            sdlog = published if given.sdlog is None else given.sdlog
            if name == "M" and sdlog:
                return Parameter(dist="lognormal", median=value, sdlog=sdlog)
        elif given and not given.is_fixed:
            try:
                stated = given.model_dump(exclude_none=True)
                return Parameter(**recentred(name, stated, self._stated_centre(name), value))
            except ValidationError as error:
                raise StudyError(*describe_faults(error, "parameters", name)) from None
        return Parameter(value=value)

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
        # These go into the study itself. Passed to vary(), they would replace the fit and not be its priors.
        for_fits = {name: parameters.pop(name) for name in list(parameters) if name in self._fitted}
        template = self._sheets.with_own_sheets(template.but(parameters=template.parameters | for_fits), stock.row)
        study = vary(
            template.but(title=stock.name, advice=template.advice or AdviceSettings()), {}, parameters, alone=False
        )
        scenarios_of(study)
        if "longevity" in parameters:
            study = with_agemax(study, "chosen" if self._headers.reads_agemax else None)
        return with_notices(study, notices)
