r"""Thompson and Bell's (1934) sum over a table of weight w, selection S and maturity by age.

With steps of Δ years and Z = M + F S in 1/year:

.. math:: N_{a+1} = N_a e^{-Z_a \Delta}, \quad Y/R = \sum_a w_a \frac{F S_a}{Z_a} N_a (1 - e^{-Z_a \Delta})

A plus group's step has no end. Yield is in the unit of the table's weights.
"""

import re
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np

from uncertain_ypr.biology.selection import SELECTION_CURVES, Selection
from uncertain_ypr.errors import Fault, Notice, StudyError, fault, warning
from uncertain_ypr.inputs.keys.glossary import NOT_NEGATIVE, POSITIVE, SHARE, Domain
from uncertain_ypr.inputs.keys.model_options import AGE_ALIASES, AGE_COLUMNS, ModelOptions
from uncertain_ypr.inputs.schema import StudyFile, path_of
from uncertain_ypr.inputs.tables import Account, Table, Wanted, read_table
from uncertain_ypr.inputs.tables.cells import CellPlace
from uncertain_ypr.models.curves.compiled import CompiledCurves
from uncertain_ypr.models.curves.interface import Curves
from uncertain_ypr.models.curves.paths import Clock
from uncertain_ypr.models.kernels import layout
from uncertain_ypr.models.kinds.model_type import ModelType
from uncertain_ypr.models.parameters.search import Box
from uncertain_ypr.models.parameters.setup import Setup, setup_of
from uncertain_ypr.models.parameters.stock import Stock
from uncertain_ypr.support.arrays import Floats
from uncertain_ypr.support.names import quoted

_DOMAINS = {
    "age": NOT_NEGATIVE,
    "selection": NOT_NEGATIVE,
    "weight": POSITIVE,
    "spawning_weight": POSITIVE,
    "M": POSITIVE,
}
_STEPS = {"year": 1.0, "quarter": 1 / 4, "month": 1 / 12}
_BEFORE_SPAWNING = ("F_before_spawning", "M_before_spawning")
_PLUS = re.compile(
    r"\s*(?:(\d*)\s*\+\s*(?:gp|group)?|(?:\+|>=|≥)\s*(\d+)\s*(?:gp)?|plus[ ._]?(?:gp|group))\s*", re.IGNORECASE
)
_FAULTS_PER_COLUMN = 3
_FULL_SELECTION = (0.9, 1.001)  # the highest selection counts as 1 between these
_LIFETIMES = 12  # a plus group is followed until M alone leaves exp(-12) of it
_FEW_SURVIVE = 3e-4  # if fewer reach half their full weight, the ages are unlikely to be years
_MUCH = 0.1  # of the unfished spawning biomass


@fault
def age_table_not_named(key: str) -> str:
    return f"{key}: missing. Name the table of weight and selection by age."


@fault
def age_columns_not_found(path: Path, cause: Fault) -> str:
    return f'{cause} Name the headers with columns = {{ weight = "...", selection = "..." }}.'


@fault
def no_selection_column(path: Path) -> str:
    return f'{path} has no column "selection". Name its header with columns = {{ selection = "..." }}.'


@fault
def plus_group_not_declared(path: Path, label: str) -> str:
    return f'{path}: the last age is "{label}". Set plus_group = true, or drop the +.'


@fault
def plus_group_not_oldest(path: Path, cell: CellPlace) -> str:
    return f"{path}, {cell.in_file}: only the oldest age can be a plus group."


@fault
def impossible_at_age(path: Path, line: int, name: str, value: float, domain: Domain) -> str:
    state = "is missing" if np.isnan(value) else f"is {value:g}, but it must be {domain}"
    return f"{path}, line {line}: {name} {state}. Mend it, or delete the row."


@fault
def gap_in_ages(path: Path, line: int, before: float, after: float) -> str:
    return (
        f"{path}, line {line}: age {before:g} is followed by {after:g}. "
        "Give one row for each year of age, or count in months or quarters with age_unit."
    )


@fault
def M_not_given_once(key: str, *, is_twice: bool) -> str:
    state = "is given both as a parameter and as a column" if is_twice else "is missing"
    return f"{key}: M {state}. Give one of the two; M_multiplier makes a column uncertain."


@fault
def needs_one_M(path: Path, file: str, name: str) -> str:
    return f"{name} needs one M for all ages, but {file} gives M by age. Use F."


@fault
def no_age_selected(path: Path, file: str) -> str:
    return f"{file}: no age has a selection above 0, so there is no yield."


@warning("selection_scale")
def selection_scale(file: str, highest: float) -> str:
    return (
        f"The highest selection in {file} is {highest:g}, not 1. F multiplies it as it "
        "stands, so F is not the mortality of fully selected fish."
    )


@warning("columns_ignored")
def columns_ignored(file: str, headers: Sequence[str]) -> str:
    return f'{file}: {quoted(headers)} was not read. To use a column, name it: columns = {{ maturity = "..." }}.'


@warning("ages_not_years")
def ages_not_years(file: str, survivors: float) -> str:
    return (
        f"The ages in {file} were read as years, so hardly a fish survives the first rows: {survivors:.2g} "
        'of them live to half their full weight. If they are not years, set age_unit = "month" or "quarter".'
    )


@warning("cohort_cut_short")
def cohort_cut_short(file: str, share: float) -> str:
    return (
        f"The last age in {file} cuts off {share:.0%} of the unfished spawning biomass, which makes fishing "
        "look safer. Set plus_group = true, or false if no fish lives longer."
    )


def _given_by_the_study(study: StudyFile) -> list[str]:
    """What the study itself gives says that a column of that name is not to be used."""
    given = ["M"] if setup_of(study).has("M") else []
    for name in _BEFORE_SPAWNING:
        if getattr(study.model, name) is not None or study.model.spawning_time is not None:
            given.append(name)
    return given


def _columns(study: StudyFile) -> tuple[Table, dict[str, int]]:
    model, chosen = study.model, study.model.columns or {}
    path = path_of(study, model.file or "")
    given = _given_by_the_study(study)
    usual = [name for name in AGE_COLUMNS if name not in chosen and name not in given]
    required = [*chosen.values(), *(name for name in ("age", "weight") if name in usual)]
    try:
        table = read_table(path, Wanted(required, usual, AGE_ALIASES), model)
    except StudyError as error:
        if error.faults[0].code == "no_such_column":
            raise StudyError(age_columns_not_found(path, error.faults[0])) from None
        raise
    found = {name: table.find(header) for name, header in chosen.items()}
    found |= {name: table.find(name, chosen=False) for name in usual}
    if found["selection"] is None:
        raise StudyError(no_selection_column(path))
    return table, {name: i for name in AGE_COLUMNS if (i := found.get(name)) is not None}


def _ages(table: Table, column: int, plus_group: bool | None) -> Floats:
    """A plus group without a number follows the oldest other age."""
    labels = table.cells[column]
    plus = {row: match for row, label in enumerate(labels) if (match := _PLUS.fullmatch(label))}
    numbers = {row: match[1] or match[2] for row, match in plus.items()}
    table.cells[column] = [(numbers[row] or "0") if row in plus else label for row, label in enumerate(labels)]
    ages = table.numbers(column)
    for row, match in plus.items():
        if not plus_group:
            raise StudyError(plus_group_not_declared(table.path, match[0].strip()))
        if not numbers[row]:
            ages[row] = np.nanmax(ages) + 1
        if len(plus) > 1 or ages[row] < np.nanmax(ages):
            raise StudyError(plus_group_not_oldest(table.path, table.place(row, column)))
    return ages


def _values(table: Table, columns: dict[str, int], plus_group: bool | None) -> dict[str, Floats]:
    """In order of age. No row may be skipped, as that would move recruitment or the plus group."""
    values = {name: _ages(table, i, plus_group) if name == "age" else table.numbers(i) for name, i in columns.items()}
    faults = []
    for name, column in values.items():
        domain = _DOMAINS.get(name, SHARE)
        for i in np.flatnonzero(~domain.contains(column))[:_FAULTS_PER_COLUMN]:
            faults.append(impossible_at_age(table.path, table.lines[i], name, column[i], domain))
    if faults:
        raise StudyError(*faults)
    order = np.argsort(values["age"])
    if (gaps := np.flatnonzero(np.abs(np.diff(values["age"][order]) - 1) > 1e-9)).size:
        before, after = order[gaps[0] : gaps[0] + 2]
        raise StudyError(gap_in_ages(table.path, table.lines[after], values["age"][before], values["age"][after]))
    return {name: column[order] for name, column in values.items()}


def _read(study: StudyFile) -> tuple[Floats, float, Table, Account]:
    """The rows as the kernels take them, with selection and M per step."""
    setup, options, file = setup_of(study), study.model, study.model.file or ""
    table, columns = _columns(study)
    values, account = _values(table, columns, options.plus_group), table.account(columns)
    if ("M" in values) == setup.has("M"):
        raise StudyError(M_not_given_once("parameters.M", is_twice="M" in values))
    if "M" in values:
        for name in ("E", "Z", "F_M"):
            if name in setup.given or getattr(study.search, name, None):
                raise StudyError(needs_one_M(table.path, file, name))
    if not values["selection"].any():
        raise StudyError(no_age_selected(table.path, file))
    highest = values["selection"].max()
    if not _FULL_SELECTION[0] <= highest <= _FULL_SELECTION[1]:
        table.notices.append(selection_scale(file, highest))
    if account.unread:
        table.notices.append(columns_ignored(file, account.unread))
    ones, step = np.ones(values["age"].size), _STEPS[options.age_unit or "year"]
    mature = values.get("maturity", 0 * ones) * values.get("spawning_weight", values["weight"])
    shares = []
    for name in _BEFORE_SPAWNING:
        share = getattr(options, name)
        if share is None:
            share = options.spawning_time or 0.0
        shares.append(values.get(name, ones * share))
    rows = np.array([values["weight"], step * values["selection"], mature, step * values.get("M", ones), *shares])
    return rows, values["age"][0], table, account


class AgeTable(ModelType):
    name = "age_table"
    method = "Yield per recruit is summed over a table of ages, after Thompson and Bell (1934)."
    family = layout.AGE_TABLE
    options = dict.fromkeys(
        (
            "recruitment",
            "file",
            "columns",
            "sheet",
            "decimal",
            "encoding",
            "age_unit",
            "plus_group",
            "spawning_time",
            *_BEFORE_SPAWNING,
        )
    )
    may_be_dimensionless = needs_maturity = False

    def __init__(self, study: StudyFile | None = None) -> None:
        if study:
            self._rows, first_age, table, account = _read(study)
            self.first_age, self.step = first_age, _STEPS[study.model.age_unit or "year"]
            self.accounts, self._notices, self._typed = (account,), table.notices, study.model
            per_step = np.average(self._rows[layout.AGE_MORTALITY], weights=self._rows[layout.AGE_SELECTION])
            self.mortality_factor = float(per_step) / self.step

    def prepared(self, study: StudyFile) -> ModelType:
        return AgeTable(study)

    def stated(self, options: ModelOptions) -> ModelOptions:
        return options.but(plus_group=bool(options.plus_group), spawning_time=options.spawning_time or 0.0)

    def selection(self, setup: Setup) -> Selection:
        return SELECTION_CURVES["none"]

    def has_growth(self, setup: Setup) -> bool:
        return False

    def has_maturity(self, setup: Setup) -> bool:
        return bool(self._rows[layout.AGE_SPAWNING].any())

    def required(self, setup: Setup) -> list[str]:
        return []  # M may be a column, which is checked when the table is read

    def optional(self, setup: Setup) -> set[str]:
        return {"M_multiplier", "K"} if "M_K" in setup.given else {"M_multiplier"}

    def faults(self, setup: Setup) -> Iterator[Fault]:
        if setup.study.model.file is None:
            yield age_table_not_named("model.file")

    def curves(self, stock: Stock) -> Curves:
        fields = {"M": _M(stock), "plus_group": bool(self._typed.plus_group)}
        return CompiledCurves(stock, layout.AGE_TABLE, self._rows, fields)

    def clock(self, curves: CompiledCurves, F: Floats) -> Clock:
        """Each row is a step. A plus group is followed until it has died out."""
        ages = np.full(curves.stock.n, float(self._rows.shape[1]))
        if self._typed.plus_group:
            M = _M(curves.stock) * self._rows[layout.AGE_MORTALITY, -1]
            ages += np.ceil(_LIFETIMES / M)
        at_start = not self._rows[layout.AGE_F_BEFORE :].any()
        lag = max(self.first_age, 1) - 1
        return Clock(round(1 / self.step), ages, first_age=0, pulse=-1, lag=lag, window=1, lead=at_start)

    def assumptions(self, typed: ModelOptions) -> Iterator[tuple[str, str]]:
        read = self.accounts[0].columns
        if typed.age_unit is None:
            yield "model.age_unit", "The table's ages are years."
        if typed.plus_group is None:
            yield "model.plus_group", "There is no plus group: no fish outlives the last age."
        if "maturity" in read and "spawning_weight" not in read:
            yield "model.columns", "Spawners weigh the same as fish in the catch."
        if "maturity" in read and typed.spawning_time is None and not self._rows[layout.AGE_F_BEFORE :].any():
            yield "model.spawning_time", "Fish spawn at the start of each age."

    def doubts(self, centre: Stock, box: Box) -> Iterator[Notice]:
        yield from self._notices
        M = _M(centre)[0]
        weight, _, mature, natural = self._rows[:4]
        alive, file = np.exp(M * (natural - np.cumsum(natural))), self.accounts[0].file
        half_grown = int(np.argmax(weight >= weight.max() / 2))
        in_parts = re.search("month|quarter", self.accounts[0].columns["age"], re.IGNORECASE)
        if self._typed.age_unit is None and (alive[half_grown] < _FEW_SURVIVE or in_parts):
            yield ages_not_years(file, alive[half_grown])
        older = mature[-1] * alive[-1] / np.expm1(M * natural[-1])
        if self._typed.plus_group is None and older and (share := older / (older + mature @ alive)) >= _MUCH:
            yield cohort_cut_short(file, share)


def _M(stock: Stock) -> Floats:
    """What multiplies the table's M."""
    return stock.p.get("M", np.ones(stock.n)) * stock.p.get("M_multiplier", 1.0)


MODEL = AgeTable()
