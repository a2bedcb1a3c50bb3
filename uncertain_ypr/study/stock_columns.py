"""Which column of a table of stocks gives what, and in which unit."""

import functools
import math
import re
import statistics
from collections.abc import Collection, Mapping, Sequence

from uncertain_ypr.errors import Fault, StudyError
from uncertain_ypr.inputs.keys.estimators import ESTIMATORS
from uncertain_ypr.inputs.keys.gear import GEAR_PARAMETERS
from uncertain_ypr.inputs.keys.glossary import (
    ALIASES,
    AT,
    CENTIMETRES,
    GRAMS,
    PARAMETERS,
    ambiguity,
    given_as,
    is_agemax,
    own_name,
    parameter_named,
    quantity,
    split_name,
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
from .gear_headers import without_gear, without_loose_gear
from .stock_parameters import ColumnsAgainstTemplate, is_of_each_gear
from .stock_sheets import FITS, LENGTHS, fits_of, names_sheets
from .study import Study

STOCK, PROTECT, SHARE = "stock", "protect", "share"
_OF_A_GEAR = (*GEAR_PARAMETERS, LENGTHS)  # what can stand before the @ in a header
_FILE_ENDINGS = (".csv", ".tsv", ".txt", ".xlsx", ".xls", ".ods")
_PERCENT = ("%", "percent", "pct")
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


def _is_a_remark(suffix: Suffix) -> bool:
    return any(word in _REMARKS for word in suffix.other)


def column_names(template: Study, in_mix: bool) -> list[str]:
    """What a column can give for a whole stock. ``weight`` and the like count only if the template has such a fit."""
    given = [name for name in template.given if AT not in name]
    names = [*given, *PARAMETERS, LENGTHS, *fits_of(template)]
    if template.several_gears:
        names.append(SHARE)
    return list(dict.fromkeys([*names, PROTECT] if in_mix else names))


def wanted_headers(names: Collection[str], chosen: Collection[str], gears: Collection[str]) -> Wanted:
    """What marks the header row of a table of stocks. ``chosen`` are the headers that the user named."""

    @functools.cache
    def stem(header: str) -> str:
        header = without_gear(header, gears)[0]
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
        self.idle = set() if self.in_mix else {"catch", "price"} - {split_name(name)[0] for name in template.given}
        self.gears = [gear.name for gear in template.gears]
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
        self._check_shares()
        unknown = [i for i in unread if i not in self._asked and not self._named(table.headers[i])]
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
    def parameter_columns(self) -> dict[str, int]:
        """The columns that hold numbers: all but the names, the sheets and ``protect``."""
        return {
            name: column
            for name, column in self.columns.items()
            if name not in (STOCK, PROTECT) and not names_sheets(name, self.template)
        }

    def _named(self, text: str) -> str | None:
        """The study's name for what a text spells, if it has no unit. A study of one gear has F for F@Trawl."""
        plain, gear = without_gear(text, self.gears)
        name = parameter_named(plain, self.names)
        if not gear:
            return name
        if name is None or name not in _OF_A_GEAR:
            return None
        return own_name(name, gear) if self.template.several_gears else name

    def _parts(self, header: str) -> tuple[str | None, str, Suffix]:
        """The study's name for what a header gives, that name as it was typed without a gear, and what follows it."""
        plain, gear = without_gear(header, self.gears)
        stem, suffix = _cut(plain, self.names)
        return self._named(own_name(stem, gear)), stem, suffix

    def _stated_unit(self, header: str, name: str) -> tuple[Suffix, Conversion] | None:
        """A gear's name is taken out first, as it may have a unit in it, like "Gillnet 50 mm"."""
        plain = without_loose_gear(without_gear(header, self.gears)[0], [split_name(name)[1]] if AT in name else [])[0]
        return stated_unit(plain, self._kind(name), self.template.units.named)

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

    def _holds_files(self, column: int) -> bool:
        return any(cell.casefold().endswith(_FILE_ENDINGS) for cell in self._filled(column))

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
        name = self._named(given) or parameter_named(given, [STOCK])
        found = self._find(header, given)
        found = [i for i in found if self.table.headers[i] == header] or found
        if name is None and fold(given) in FITS:
            self.faults.append(messages.template_lacks_fit(self.path, header, fold(given), self.in_mix))
        elif name is None and self.gears and AT in given:
            self.faults.append(self._no_such_gear_column(header, given))
        elif name is None:
            self.faults.append(messages.column_for_no_parameter(self.path, header, given, self.in_mix))
        elif len(found) > 1:
            self.faults.append(messages.named_header_repeats(self.path, header, given, len(found), self.in_mix))
        elif found:
            self._take(name, found[0])

    def _take(self, name: str, column: int) -> None:
        self.columns[name] = column
        header = self.table.headers[column]
        is_bare = self._named(header) == name  # L_m is Lm, and no length in metres
        if not is_bare and (stated := self._stated_unit(header, name)):
            suffix, self.conversions[name] = stated
            if suffix.length_type:
                self.length_types[name] = suffix.length_type

    def _claim(self, column: int) -> str | None:
        """The parameter that a column gives beyond doubt."""
        name, stem, suffix = self._parts(self.table.headers[column])
        if name is None or is_agemax(stem):
            return None
        if name in fits_of(self.template) and not self._holds_files(column) and self._holds_numbers(column):
            return None  # such as a mean weight
        if not suffix.text:
            return name
        if quantity(name) == "tmax" or name == PROTECT or names_sheets(name, self.template):
            return None
        if split_name(name)[0] == SHARE and AT in name:
            return name if self._unit_of_share(suffix) else None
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
            exact = [i for i in found if fold(without_gear(headers[i], self.gears)[0]) == fold(split_name(name)[0])]
            rivals = exact or [i for i in found if self._named(headers[i])] or found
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
        stated = self._stated_unit(header, name)
        return messages.ColumnUnits(self._kind(name), stated[1].unit if stated else None, self._study_unit(name))

    def _no_such_gear_column(self, header: str, typed: str) -> Fault:
        known = [name for name in _OF_A_GEAR if name in self.names]
        return messages.no_such_gear_column(self.path, header, typed, known, self.gears, self.in_mix)

    def _doubt_about_gear(self, column: int) -> Fault | None:
        """The fault of a column that is not read but may be meant for a gear, whose value would be the template's."""
        header, has_several = self.table.headers[column], bool(self.template.several_gears)
        name, stem, suffix = self._parts(header)
        if name in self.idle or (name in self.columns and not suffix.other):
            return None
        if name and without_gear(header, self.gears)[1]:
            if _is_a_remark(suffix):
                return None
            return messages.column_may_be_a_parameter(self.path, header, name, self._units(header, name), self.in_mix)
        if AT in header and (has_several or parameter_named(header.partition(AT)[0], self.names)):
            if ambiguity(stem):
                return messages.header_has_two_meanings(self.path, header, stem, self.in_mix)
            return self._no_such_gear_column(header, header)
        if not has_several or not (self._holds_numbers(column) or self._holds_files(column)):
            return None
        rest, gear = without_loose_gear(header, self.gears)
        plain, _, suffix = self._parts(rest)
        if _is_a_remark(suffix):
            return None
        if gear and plain and plain in _OF_A_GEAR:
            if (meant := own_name(plain, gear)) in self.columns:
                return None
            return messages.column_may_be_a_parameter(self.path, header, meant, self._units(header, meant), self.in_mix)
        if name and is_of_each_gear(name, self.template):
            return messages.column_names_no_gear(self.path, header, name, self.gears, self.in_mix)
        return None

    def _warn_of_unread_sheets(self, column: int) -> None:
        """Warn of a column that names sheets for a fit that the template does not have."""
        header = self.table.headers[column]
        if fold(header) in FITS and fold(header) not in fits_of(self.template) and self._holds_files(column):
            self.table.notices.append(messages.sheets_not_read(self.path, header, fold(header)))

    def _question(self, column: int) -> None:
        """Ask about a column that is not read, but may be meant as a parameter."""
        self._warn_of_unread_sheets(column)
        if self.gears and (doubt := self._doubt_about_gear(column)):
            self.faults.append(doubt)
            self._asked.add(column)
            return
        header = self.table.headers[column]
        name, stem, suffix = self._parts(header)
        name = name or mistyped(header, self.names)
        if name in (*self.columns, *self.idle, *fits_of(self.template)) or (name and _is_a_remark(suffix)):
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
        headers = {name: self.header(name) for name in self.parameter_columns}
        check = ColumnsAgainstTemplate(self.template, self.path, headers, self.in_mix)
        faults = check.faults(self.conversions)
        self.faults += faults.values()
        self.table.notes += check.notes()
        self.table.notices += check.notices()
        for name, header in headers.items():
            given = given_as(quantity(name), [*self.template.parameters, *self.template.from_sources])
            if given is None or name in faults:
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

    def _unit_of_share(self, suffix: Suffix) -> str | None:
        """The unit after a share's name, if it is a percentage or a weight of landings."""
        if suffix.length or suffix.length_type or suffix.time not in (None, "year"):
            return None
        if suffix.weight:
            return suffix.weight if not suffix.other and self.template.model.share_by != "number" else None
        return "%" if len(suffix.other) == 1 and suffix.other[0] in _PERCENT else None

    def _check_shares(self) -> None:
        """Shares are scaled to a sum of 1, so all of a stock's must come from the table, and in one unit."""
        shares = [name for gear in self.gears if (name := own_name(SHARE, gear)) in self.template.parameters]
        headers = [self.header(name) for name in shares if name in self.columns]
        if shares and not headers:
            self.table.notices.append(messages.same_shares(self.path))
        elif lacking := [name for name in shares if name not in self.columns]:
            self.faults.append(messages.some_shares_lack_a_column(self.path, lacking))
        elif len({self._unit_of_share(self._parts(header)[2]) for header in headers}) > 1:
            self.faults.append(messages.shares_differ_in_unit(self.path, headers))

    def _check_growth(self, unknown: list[int]) -> None:
        """Stocks seldom share their growth, so a table that gives none may have been misread."""
        shared = [name for name in _GROWTH if name in self.template.parameters]
        if not shared or "growth" in fits_of(self.template) or any(name in self.columns for name in _GROWTH):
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
