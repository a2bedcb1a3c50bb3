"""Which column of a table of stocks gives what, and in which unit."""

import functools
import math
import re
import statistics
from collections.abc import Collection, Mapping, Sequence

from uncertain_ypr.errors import Notice, StudyError
from uncertain_ypr.inputs.keys.estimators import ESTIMATORS
from uncertain_ypr.inputs.keys.glossary import (
    AGEMAX,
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
    CATCH,
    COEFFICIENT,
    LENGTH,
    PRICE,
    RATE,
    TEMPERATURE,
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
from uncertain_ypr.support.names import either, fold, mistyped, quoted

from .study import Study

STOCK, LENGTHS, PROTECT = "stock", "lengths", "protect"
DEFAULT_B = 3.0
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
_EXAMPLE_UNITS = {
    LENGTH: ("mm", "cm", "m", "in"),
    WEIGHT: ("g", "kg", "lb"),
    RATE: ("per year", "per month", "per day"),
    AGE: ("years", "months", "days"),
    CATCH: ("t", "kg", "lb"),
    PRICE: ("per t", "per kg"),
    COEFFICIENT: ("g, cm", "g, mm", "kg, cm"),
    TEMPERATURE: ("°C",),
}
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
        self.in_mix = PROTECT in names
        # Lists hold such columns for the record, so they are read only where there is a use for them.
        self.idle = set() if self.in_mix else {"catch", "price"} - set(template.given)
        self.columns: dict[str, int] = {}
        self.conversions: dict[str, Conversion] = {}
        self.length_types: dict[str, str] = {}
        self.faults: list[str] = []
        self._asked: set[int] = set()  # the columns that a fault or a warning names already
        for name, header in chosen.items():
            self._choose(name, header)
        self._chosen = set(self.columns)
        ignored = {i for header in ignore for i in self._find(header, self._to_ignore(header))}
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
            raise StudyError(*(f"{table.path}: {fault}" for fault in self.faults))
        self._note_units()
        if unknown:
            listed = quoted(dict.fromkeys(table.headers[i] for i in unknown), "or")
            self._warn("columns_ignored", f"no parameter is called {listed}, so that was not read.")

    def header(self, name: str) -> str:
        return self.table.headers[self.columns[name]]

    @property
    def reads_agemax(self) -> bool:
        return "longevity" in self.columns and is_agemax(_cut(self.header("longevity"), self.names)[0])

    def _to_read(self, header: str, name: str) -> str:
        return f'columns = {{ {name} = "{header}" }}' if self.in_mix else f'--column "{header}={name}"'

    def _to_ignore(self, *headers: str) -> str:
        each = [f'"{header}"' for header in dict.fromkeys(headers)]
        return f"ignore = [{', '.join(each)}]" if self.in_mix else " ".join(f"--ignore {header}" for header in each)

    def _warn(self, code: str, message: str) -> None:
        self.table.notices.append(Notice(code, f"{self.table.path.name}: {message}"))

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

    def _find(self, header: str, where: str) -> list[int]:
        if not (found := Wanted(aliases=ALIASES).matches(header, self.table.headers)):
            self.faults.append(
                f"{where}: there is no such column. There are {quoted(filter(None, self.table.headers))}."
            )
        return found

    def _choose(self, given: str, header: str) -> None:
        where, name = self._to_read(header, given), parameter_named(given, [*self.names, STOCK])
        found = self._find(header, where)
        found = [i for i in found if self.table.headers[i] == header] or found
        if name is None:
            advice = ambiguity(given) or f"Write {self._to_read('HEADER', 'PARAMETER')}."
            self.faults.append(f"{where}: {given} is not a parameter. {advice}")
        elif len(found) > 1:
            self.faults.append(f"{where}: {len(found)} columns have that header. Rename one.")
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
                listed = [headers[i] for i in rivals]
                if len(set(listed)) < len(listed):
                    choice = "Rename one"
                else:
                    choice = f"Choose one, as with {self._to_read(listed[0], name)}"
                self.faults.append(
                    f"{name} is ambiguous, as there are columns {quoted(listed)}. "
                    f"{choice}, or read none with {self._to_ignore(*listed)}."
                )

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
            way_out = self._to_read("HEADER", STOCK)
            self.faults.append(f'it has no column of names. Add one headed "stock", or give {way_out}.')

    def _how_to_state_unit(self, header: str, name: str) -> str:
        if self._kind(name) not in _EXAMPLE_UNITS:
            return f"If its values are {name} as a study takes it, give {self._to_read(header, name)}."
        if (stated := stated_unit(header, self._kind(name), self.template.units.named)) and stated[1].unit:
            return f"If it is {name} ({stated[1].unit}), give {self._to_read(header, name)}."
        examples = quoted((f"{name} ({unit})" for unit in _EXAMPLE_UNITS[self._kind(name)]), "or")
        return (
            f"Put its unit in the header, as in {examples}; or, if its values are in the study's unit "
            f"({self._study_unit(name)}), give {self._to_read(header, name)}."
        )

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
        way_out = f"leave it out with {self._to_ignore(header)}"
        if is_agemax(stem):
            self._question_agemax(header)
        elif (question := ambiguity(stem)) and fold(stem) != "tanchor":
            choice = self._to_read(header, "NAME")
            self.faults.append(f'the column "{header}" is ambiguous. {question} Say which with {choice}, or {way_out}.')
        elif name and suffix.text and quantity(name) == "tmax":
            seen = f"the largest fish seen, {way_out}"
            if name == "tmax":
                seen = f"the oldest fish seen, give {self._to_read(header, 'longevity')}"
            self.faults.append(
                f'the column "{header}" is ambiguous. If it is {seen}. If no fish lives beyond it, so that it ends '
                f"the cohort, give {self._to_read(header, name)}."
            )
        elif name:
            self.faults.append(
                f'the column "{header}" cannot be read safely. Did you mean {name}? '
                f"{self._how_to_state_unit(header, name)} If it is not {name}, {way_out}."
            )
        else:
            return
        self._asked.add(column)

    def _question_agemax(self, header: str) -> None:
        message = (
            f'the column "{header}" is not read as longevity. {AGEMAX} '
            f"If it is the age of the oldest fish that were aged, give {self._to_read(header, 'longevity')}."
        )
        M = self.template.parameters.get("M")
        estimators = [ESTIMATORS["M"][key] for key in M.estimator or ()] if M else []
        own_M = given_as("M", self.columns)
        all_have_M = own_M is not None and not any(map(is_missing, self.table.cells[self.columns[own_M]]))
        if all_have_M or not any("longevity" in estimator.inputs for estimator in estimators):
            self._warn("agemax_not_read", message)
        else:
            self.faults.append(
                f"{message} If not, the stocks' M would come from the template's longevity: "
                'write M = { estimator = "hamel_cope_k" } there.'
            )

    def _fit_template(self) -> None:
        for name in list(self.columns):
            given, header = given_as(quantity(name), self.template.given), self.header(name)
            parameter, way_out = self.template.parameters.get(given or ""), f"give {self._to_ignore(header)}"
            if given and parameter is None:
                self.faults.append(f"the template draws {given} from a file, so no column can set {name}: {way_out}.")
            elif parameter and given != name and not parameter.is_fixed:
                if given in self.columns:
                    self.table.notes.append(f'"{header}" is not needed, as there is a column for {given}.')
                    for found in (self.columns, self.conversions, self.length_types):
                        found.pop(name, None)
                else:
                    self.faults.append(
                        f"the template has an uncertain {given}, but the column is {name}. "
                        f"Use one name in both, or {way_out}."
                    )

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
            a, b = self.value(row, "a"), self.value(row, "b") if "b" in self.columns else DEFAULT_B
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
                self.faults.append(
                    f'line {self.table.lines[0]} holds units. Put each in its header, as in "{header} ({below})", '
                    "and delete the line."
                )
                return
            if name in self._chosen or self.conversions.get(name, Conversion()).unit:
                continue
            others = [other for other in converted if kind in _SHARES_UNIT.get(self._kind(other), ())]
            if kind == COEFFICIENT and not self._a_suits_the_study():
                others = [other for other in converted if self._kind(other) in (LENGTH, WEIGHT)]
            if others:
                self.faults.append(
                    f'the column "{header}" states no unit, and "{self.header(others[0])}" is not in the study\'s. '
                    f"{self._how_to_state_unit(header, name)}"
                )

    def _check_growth(self, unknown: list[int]) -> None:
        """Stocks seldom share their growth, so a table that gives none may have been misread."""
        shared = [name for name in _GROWTH if name in self.template.parameters]
        if not shared or any(name in self.columns for name in _GROWTH):
            return
        headers = self.table.headers
        message = f"no column gives {either(shared)}, so every stock has the template's growth."
        if numeric := [
            headers[i] for i in unknown if self._holds_numbers(i) and fold(headers[i]) not in (*_COUNTERS, *_YEARS)
        ]:
            self.faults.append(
                f"{message} There are numbers in {quoted(numeric)}, which would not be read. If one is growth, name "
                f"it, as with {self._to_read('HEADER', shared[0])}. If none is, give {self._to_ignore(*numeric)}."
            )
        else:
            self._warn("same_growth", message)

    def _note_units(self) -> None:
        for name in self.columns:
            found, header, unit = self.conversions.get(name, Conversion()), self.header(name), self._study_unit(name)
            if found.changes_values:
                self.table.notes.append(f'"{header}" was converted from {found.unit} to {unit}.')
            elif found.unit:
                self.table.notes.append(f'"{header}" is in the study\'s unit ({unit}).')
            elif unit and (self.conversions or name in self._chosen):
                self.table.notes.append(f'"{header}" was taken to be in the study\'s unit ({unit}).')
        types = [f'{kind} in "{self.header(name)}"' for name, kind in self.length_types.items()]
        if len(set(self.length_types.values())) > 1:
            self._warn(
                "length_types_mixed",
                f"the lengths are of different types: {either(types, 'and')}. One type is not converted to another, "
                "so their ratios are off, and SPR with them. Convert them to one type.",
            )
        elif types:
            self.table.notes.append(f"The type of length is {either(types, 'and')}. Other lengths must be of it too.")
