"""Which column of a table of stocks gives what, and in which unit."""

import functools
import math
import re
import statistics
from collections.abc import Collection, Mapping, Sequence

from uncertain_ypr.errors import Fault, StudyError
from uncertain_ypr.inputs.keys.estimators import ESTIMATORS
from uncertain_ypr.inputs.keys.glossary import (
    ALIASES,
    CENTIMETRES,
    GRAMS,
    ambiguity,
    given_as,
    is_agemax,
    parameter_named,
    quantity,
)
from uncertain_ypr.inputs.keys.header_units import (
    AGE,
    COEFFICIENT,
    LENGTH,
    RATE,
    WEIGHT,
    Conversion,
    Suffix,
    conversion,
    cuts,
    stated_unit,
    without_accents,
)
from uncertain_ypr.inputs.tables import Table, Wanted
from uncertain_ypr.inputs.tables.cells import is_missing, tidy
from uncertain_ypr.models.parameters.stock import DEFAULT_B
from uncertain_ypr.support.names import fold, mistyped

from . import messages
from .study import Study

STOCK, LENGTHS, PROTECT = "stock", "lengths", "protect"
# The headers of a column of names, best first. The others are also in Spanish, Portuguese, French and Indonesian.
_USUAL_NAMES = (STOCK, "name", "stock name", "species")
_OTHER_NAMES = (
    "poblacion", "estoque", "populacao", "stok", "nombre del stock", "nome do estoque", "nom du stock", "nama stok",
    "nombre", "nome", "nom", "nama", "especie", "especies", "espece", "especes", "spesies", "jenis", "jenis ikan",
    "species name", "nombre de la especie", "nome da especie", "nom de l'espece", "nama spesies", "nama ikan",
    "scientific name", "latin name", "nombre cientifico", "nome cientifico", "nom scientifique", "nom latin",
    "nama ilmiah", "nama latin", "taxon", "common name", "nombre comun", "nome comum", "nom commun", "nama lokal",
)  # fmt: skip
_NAME_HEADERS = (*_USUAL_NAMES, *_OTHER_NAMES, "id")
_YEARS = ("year", "año", "ano", "année", "tahun")
_COUNTERS = ("id", "no", "nr", "row", "index")
_GROWTH = ("Linf", "K")
# Words after a parameter's name that make the column a remark on it.
_REMARKS = ("sd", "se", "cv", "var", "ci", "low", "lower", "high", "upper", "min", "max", "n", "source", "ref")
# A column that is converted puts in doubt those of these kinds that state no unit.
_SHARES_UNIT = {LENGTH: (LENGTH,), RATE: (RATE, AGE), AGE: (AGE,)}
_CALENDAR_YEARS = range(1900, 2200)
_USUAL_FISH_CM, _USUAL_FISH_GRAMS = 30, 270
_MOST_ODD_WEIGHT = 30  # times the usual fish's. An a for other units is out by about 1,000


def _cut(header: str, names: Collection[str]) -> tuple[str, Suffix]:
    """A header as a parameter's name and what follows it. One that starts with no such name stays whole."""
    for stem, rest in cuts(header):
        if parameter_named(stem, names) or ambiguity(stem):
            return stem, Suffix.of(rest)
    return header, Suffix()


def wanted_headers(names: Collection[str], chosen: Collection[str]) -> Wanted:
    """What marks the header row of a table of stocks. ``chosen`` are the headers that the user named."""

    @functools.cache
    def stem(header: str) -> str:
        name, suffix = _cut(header, names)
        return without_accents(name if suffix.looks_like_a_unit else header)

    return Wanted((), [*names, *_NAME_HEADERS, *chosen], ALIASES, stem)


class StockColumns:
    """Every fault of the header is gathered. What is only doubtful goes to the table's notes and notices."""

    def __init__(
        self, table: Table, template: Study, names: list[str], chosen: Mapping[str, str], ignore: Sequence[str]
    ) -> None:
        self.table, self.template, self.names = table, template, names
        self.path = table.path
        self.in_mix = PROTECT in names
        # Lists hold such columns for the record, so they are read only where there is a use for them.
        self.idle = set() if self.in_mix else {"catch", "price"} - set(template.given)
        self.columns: dict[str, int] = {}
        self.conversions: dict[str, Conversion] = {}
        self.length_types: dict[str, str] = {}
        self.faults: list[Fault] = []
        self._asked: set[int] = set()  # the columns that a fault or a warning names already
        for name, header in chosen.items():
            self._choose(name, header)
        self._chosen = set(self.columns)
        ignored = {i for header in ignore for i in self._find(header, None)}
        free = [i for i in range(len(table.headers)) if i not in ignored and i not in self.columns.values()]
        self._recognise(free)
        if STOCK not in self.columns:
            self._find_names([i for i in free if i not in self.columns.values()])
        unread = [i for i in free if i not in self.columns.values() and table.headers[i]]
        for i in unread:
            self._question(i)
        self._fit_template()
        self._check_units()
        unknown = [i for i in unread if i not in self._asked and not parameter_named(table.headers[i], names)]
        if not self.faults:
            self._check_growth(unknown)
        if self.faults:
            raise StudyError(*self.faults)
        self._note_units()
        if unknown:
            table.notices.append(messages.columns_ignored(self.path, [table.headers[i] for i in unknown]))

    def header(self, name: str) -> str:
        return self.table.headers[self.columns[name]]

    @property
    def reads_agemax(self) -> bool:
        return "longevity" in self.columns and is_agemax(_cut(self.header("longevity"), self.names)[0])

    def _kind(self, name: str) -> str:
        return self.template.term(name).unit

    def _study_unit(self, name: str) -> str:
        return self._kind(name).format(**self.template.units.named)

    def _filled(self, column: int) -> list[str]:
        return [tidy(cell) for cell in self.table.cells[column] if not is_missing(cell)]

    def _holds_numbers(self, column: int) -> bool:
        """Whether most cells are numbers, perhaps with a unit or a range after them."""
        cells = self._filled(column)
        return sum(bool(re.match(r"[-+]?[.,]?\d", cell)) for cell in cells) > len(cells) / 2

    def _holds_calendar_years(self, column: int) -> bool:
        cells = self._filled(column)
        return bool(cells) and all(cell.isdecimal() and int(cell) in _CALENDAR_YEARS for cell in cells)

    def _find(self, header: str, name: str | None) -> list[int]:
        """The columns with a header that the user gave for a parameter, or with no ``name`` for one to ignore."""
        headers = self.table.headers
        if not (found := Wanted(aliases=ALIASES).matches(header, headers)):
            self.faults.append(messages.named_header_absent(self.path, header, name, headers, self.in_mix))
        return found

    def _choose(self, given: str, header: str) -> None:
        name = parameter_named(given, [*self.names, STOCK])
        found = self._find(header, given)
        found = [i for i in found if self.table.headers[i] == header] or found
        if name is None:
            self.faults.append(messages.column_for_no_parameter(self.path, header, given, self.in_mix))
        elif len(found) > 1:
            self.faults.append(messages.named_header_repeats(self.path, header, given, len(found), self.in_mix))
        elif found:
            self._take(name, found[0])

    def _take(self, name: str, column: int) -> None:
        self.columns[name] = column
        header = self.table.headers[column]
        is_bare = parameter_named(header, self.names) == name  # L_m is Lm, and no length in metres
        if not is_bare and (stated := stated_unit(header, self._kind(name), self.template.units.named)):
            suffix, self.conversions[name] = stated
            if suffix.length_type:
                self.length_types[name] = suffix.length_type

    def _claim(self, column: int) -> str | None:
        """The parameter that a column gives beyond doubt."""
        stem, suffix = _cut(self.table.headers[column], self.names)
        name = parameter_named(stem, self.names)
        if name is None or is_agemax(stem):
            return None
        if not suffix.text:
            return name
        if quantity(name) == "tmax" or name in (LENGTHS, PROTECT):
            return None
        if self._kind(name) == "" and name != "b":
            return None
        if self._kind(name) in (RATE, AGE) and self._holds_calendar_years(column):
            return None  # F_year may be the year that F is of
        return name if conversion(suffix, self._kind(name), self.template.units.named) else None

    def _recognise(self, free: list[int]) -> None:
        headers = self.table.headers
        claims: dict[str, list[int]] = {}
        for i in free:
            if (name := self._claim(i)) and name not in (*self.columns, *self.idle):
                claims.setdefault(name, []).append(i)
        for name, found in claims.items():
            exact = [i for i in found if fold(headers[i]) == fold(name)]
            rivals = exact or [i for i in found if parameter_named(headers[i], self.names)] or found
            self._take(name, rivals[0])
            if len(rivals) > 1:
                self.faults.append(messages.rival_headers(self.path, name, [headers[i] for i in rivals], self.in_mix))

    def _find_names(self, free: list[int]) -> None:
        cells, keys = self.table.cells, [fold(without_accents(header)) for header in self.table.headers]
        worded = [i for i in free if not "".join(cells[i]).replace(" ", "").isdecimal()]
        leading = [i for i in worded if i == 0 or (i == 1 and not keys[0])]
        named = [i for header in _NAME_HEADERS for i in free if keys[i] == fold(header)]
        distinct = [i for i in worded if len(set(cells[i])) == len(cells[i])]
        if set(distinct) & {*leading, *named}:  # a species that has two stocks cannot name them
            named = [i for i in named if i in distinct or keys[i] not in map(fold, _OTHER_NAMES)]
        best = [i for i in named if i in worded and keys[i] == keys[named[0]]]
        if found := best or named or leading:
            self.columns[STOCK] = found[0]
        else:
            self.faults.append(messages.no_column_of_names(self.path, self.in_mix))

    def _units(self, header: str, name: str) -> messages.ColumnUnits:
        stated = stated_unit(header, self._kind(name), self.template.units.named)
        return messages.ColumnUnits(self._kind(name), stated[1].unit if stated else None, self._study_unit(name))

    def _question(self, column: int) -> None:
        """Ask about a column that is not read, but may be meant as a parameter."""
        header = self.table.headers[column]
        stem, suffix = _cut(header, self.names)
        name = parameter_named(stem, self.names) or mistyped(header, self.names)
        if name in (*self.columns, *self.idle) or (name and set(suffix.other) & set(_REMARKS)):
            return
        may_be_growth = name in _GROWTH and self._holds_numbers(column)
        if suffix.text and not suffix.looks_like_a_unit and not may_be_growth:
            return
        if is_agemax(stem):
            self._question_agemax(header)
        elif ambiguity(stem) and fold(stem) != "tanchor":
            self.faults.append(messages.header_has_two_meanings(self.path, header, stem, self.in_mix))
        elif name and suffix.text and quantity(name) == "tmax":
            self.faults.append(messages.column_may_end_the_cohort(self.path, header, name, self.in_mix))
        elif name:
            units = self._units(header, name)
            self.faults.append(messages.column_may_be_a_parameter(self.path, header, name, units, self.in_mix))
        else:
            return
        self._asked.add(column)

    def _question_agemax(self, header: str) -> None:
        M = self.template.parameters.get("M")
        estimators = [ESTIMATORS["M"][key] for key in M.estimator or ()] if M else []
        own_M = given_as("M", self.columns)
        all_have_M = own_M is not None and not any(map(is_missing, self.table.cells[self.columns[own_M]]))
        if all_have_M or not any("longevity" in estimator.inputs for estimator in estimators):
            self.table.notices.append(messages.agemax_not_read(self.path, header, self.in_mix))
        else:
            self.faults.append(messages.M_from_the_templates_longevity(self.path, header, self.in_mix))

    def _fit_template(self) -> None:
        for name in list(self.columns):
            given, header = given_as(quantity(name), self.template.given), self.header(name)
            if given is None:
                continue
            parameter = self.template.parameters.get(given)
            if parameter is None:
                self.faults.append(messages.column_for_a_drawn_parameter(self.path, header, name, given, self.in_mix))
            elif given != name and not parameter.is_fixed:
                if given in self.columns:
                    self.table.notes.append(f'"{header}" is not needed, as there is a column for {given}.')
                    for found in (self.columns, self.conversions, self.length_types):
                        found.pop(name, None)
                else:
                    self.faults.append(messages.column_under_another_name(self.path, header, name, given, self.in_mix))

    def value(self, row: int, name: str) -> float:
        """NaN for a cell that cannot be read, which is its own stock's fault."""
        try:
            return self.table.number(row, self.columns[name])
        except StudyError:
            return math.nan

    def _a_suits_the_study(self) -> bool:
        """Whether a and b give a fish of a likely weight in the study's units."""
        units, log_ratios = self.template.units, []
        log_length = math.log(_USUAL_FISH_CM / CENTIMETRES[units.length])
        for row in range(len(self.table.lines)):
            a = self.value(row, "a")
            b = self.value(row, "b") if "b" in self.columns else DEFAULT_B
            if a > 0 and b > 0:
                log_ratios.append(math.log(a * GRAMS[units.weight] / _USUAL_FISH_GRAMS) + b * log_length)
        return not log_ratios or abs(statistics.median(log_ratios)) < math.log(_MOST_ODD_WEIGHT)

    def _check_units(self) -> None:
        """A column without a unit is in the study's, unless the table shows that it keeps others."""
        converted = [name for name, found in self.conversions.items() if found.changes_values]
        for name, column in self.columns.items():
            kind, header = self._kind(name), self.header(name)
            below = self.table.cells[column][0].strip()
            if kind and conversion(Suffix.of(f"({below})"), kind, self.template.units.named):
                self.faults.append(messages.line_of_units(self.path, int(self.table.lines[0]), header, below))
                return
            if name in self._chosen or self.conversions.get(name, Conversion()).unit:
                continue
            others = [other for other in converted if kind in _SHARES_UNIT.get(self._kind(other), ())]
            if kind == COEFFICIENT and not self._a_suits_the_study():
                others = [other for other in converted if self._kind(other) in (LENGTH, WEIGHT)]
            if others:
                units, other = self._units(header, name), self.header(others[0])
                self.faults.append(messages.column_states_no_unit(self.path, header, name, units, other, self.in_mix))

    def _check_growth(self, unknown: list[int]) -> None:
        """Stocks seldom share their growth, so a table that gives none may have been misread."""
        shared = [name for name in _GROWTH if name in self.template.parameters]
        if not shared or any(name in self.columns for name in _GROWTH):
            return
        headers = self.table.headers
        with_numbers = [headers[i] for i in unknown if self._holds_numbers(i)]
        if suspects := [header for header in with_numbers if fold(header) not in (*_COUNTERS, *_YEARS)]:
            self.faults.append(messages.growth_may_be_unread(self.path, shared, suspects, self.in_mix))
        else:
            self.table.notices.append(messages.same_growth(self.path, shared))

    def _note_units(self) -> None:
        for name in self.columns:
            found, header, unit = self.conversions.get(name, Conversion()), self.header(name), self._study_unit(name)
            if found.changes_values:
                self.table.notes.append(f'"{header}" was converted from {found.unit} to {unit}.')
            elif found.unit:
                self.table.notes.append(f'"{header}" is in the study\'s unit ({unit}).')
            elif unit and (self.conversions or name in self._chosen):
                self.table.notes.append(f'"{header}" was taken to be in the study\'s unit ({unit}).')
        types = [(self.header(name), kind) for name, kind in self.length_types.items()]
        if len(set(self.length_types.values())) > 1:
            self.table.notices.append(messages.length_types_mixed(self.path, types))
        elif types:
            listed = messages.length_types(types)
            self.table.notes.append(f"The type of length is {listed}. Other lengths must be of it too.")
