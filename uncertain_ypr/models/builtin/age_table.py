r"""Thompson and Bell's (1934) sum over a table of weight w, selection S and maturity by age.

With steps of Δ years and Z = M + F S in 1/year:

.. math:: N_{a+1} = N_a e^{-Z_a \Delta}, \quad Y/R = \sum_a w_a \frac{F S_a}{Z_a} N_a (1 - e^{-Z_a \Delta})

A plus group's step has no end. Yield is in the unit of the table's weights.
"""

import re
from collections.abc import Iterator

import numpy as np

from uncertain_ypr.errors import Notice, StudyError
from uncertain_ypr.inputs.keys.glossary import NOT_NEGATIVE, POSITIVE, SHARE
from uncertain_ypr.inputs.keys.model_options import AGE_ALIASES, AGE_COLUMNS, ModelOptions
from uncertain_ypr.inputs.schema import StudyFile, path_of
from uncertain_ypr.inputs.tables import Account, Table, Wanted, read_table
from uncertain_ypr.models.compiled import CompiledCurves
from uncertain_ypr.models.curves import Curves
from uncertain_ypr.models.kernels import layout
from uncertain_ypr.models.kernels.selection import SELECTION_CURVES, Selection
from uncertain_ypr.models.model_type import ModelType
from uncertain_ypr.models.paths import Clock
from uncertain_ypr.models.search import Box
from uncertain_ypr.models.setup import Setup, setup_of
from uncertain_ypr.models.stock import Stock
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


def _columns(study: StudyFile) -> tuple[Table, dict[str, int]]:
    model, chosen = study.model, study.model.columns or {}
    path = path_of(study, model.file or "")
    # What the study itself gives says that a column of that name is not to be used.
    given = ["M"] * setup_of(study).has("M") + [
        name for name in _BEFORE_SPAWNING if (getattr(model, name), model.spawning_time) != (None, None)
    ]
    usual = [name for name in AGE_COLUMNS if name not in chosen and name not in given]
    required = [*chosen.values(), *(name for name in ("age", "weight") if name in usual)]
    try:
        table = read_table(path, Wanted(required, usual, AGE_ALIASES), model)
    except StudyError as error:
        advice = ' Name the headers with columns = { weight = "...", selection = "..." }.'
        raise StudyError(str(error) + advice * ("has no column" in str(error))) from None
    found = {name: table.find(header) for name, header in chosen.items()}
    found |= {name: table.find(name, chosen=False) for name in usual}
    if found["selection"] is None:
        raise StudyError(f'{path} has no column "selection". Name its header with columns = {{ selection = "..." }}.')
    return table, {name: i for name in AGE_COLUMNS if (i := found.get(name)) is not None}


def _ages(table: Table, column: int, plus_group: bool | None) -> Floats:
    """A plus group without a number follows the oldest other age."""
    labels = table.cells[column]
    plus = {row: match for row, label in enumerate(labels) if (match := _PLUS.fullmatch(label))}
    table.cells[column] = [plus[row][1] or plus[row][2] or "0" if row in plus else x for row, x in enumerate(labels)]
    ages = table.numbers(column)
    for row, match in plus.items():
        if not plus_group:
            raise StudyError(
                f'{table.path}: the last age is "{match[0].strip()}". Set plus_group = true, or drop the +.'
            )
        ages[row] = ages[row] if match[1] or match[2] else np.nanmax(ages) + 1
        if len(plus) > 1 or ages[row] < np.nanmax(ages):
            raise StudyError(f"{table.place(row, column)}: only the oldest age can be a plus group.")
    return ages


def _values(table: Table, columns: dict[str, int], plus_group: bool | None) -> dict[str, Floats]:
    """In order of age. No row may be skipped, as that would move recruitment or the plus group."""
    values = {name: _ages(table, i, plus_group) if name == "age" else table.numbers(i) for name, i in columns.items()}
    faults = []
    for name, column in values.items():
        domain = _DOMAINS.get(name, SHARE)
        for i in np.flatnonzero(~domain.contains(column))[:3]:
            state = "is missing" if np.isnan(column[i]) else f"is {column[i]:g}, but it must be {domain}"
            faults.append(f"{table.path}, line {table.lines[i]}: {name} {state}. Mend it, or delete the row.")
    if faults:
        raise StudyError(*faults)
    order = np.argsort(values["age"])
    if (gaps := np.flatnonzero(np.abs(np.diff(values["age"][order]) - 1) > 1e-9)).size:
        before, after = order[gaps[0] : gaps[0] + 2]
        raise StudyError(
            f"{table.path}, line {table.lines[after]}: age {values['age'][before]:g} is followed by "
            f"{values['age'][after]:g}. Give one row for each year of age, "
            "or count in months or quarters with age_unit."
        )
    return {name: column[order] for name, column in values.items()}


def _read(study: StudyFile) -> tuple[Floats, float, Table, Account]:
    """The rows as the kernels take them, with selection and M per step."""
    setup, options, file = setup_of(study), study.model, study.model.file
    table, columns = _columns(study)
    values, account = _values(table, columns, options.plus_group), table.account(columns)
    if ("M" in values) == setup.has("M"):
        state = "is given both as a parameter and as a column" if "M" in values else "is missing"
        raise StudyError(f"parameters.M: M {state}. Give one of the two; M_multiplier makes a column uncertain.")
    if "M" in values and (
        clash := [name for name in ("E", "Z", "F_M") if name in setup.given or getattr(study.search, name, None)]
    ):
        raise StudyError(f"{clash[0]} needs one M for all ages, but {file} gives M by age. Use F.")
    if not values["selection"].any():
        raise StudyError(f"{file}: no age has a selection above 0, so there is no yield.")
    if values["selection"].max() > 1.001 or values["selection"].max() < 0.9:
        message = (
            f"The highest selection in {file} is {values['selection'].max():g}, not 1. F multiplies it as it "
            "stands, so F is not the mortality of fully selected fish."
        )
        table.notices.append(Notice("selection_scale", message))
    if account.unread:
        message = (
            f"{file}: {quoted(account.unread)} was not read. To use a column, name it: "
            f'columns = {{ maturity = "..." }}.'
        )
        table.notices.append(Notice("columns_ignored", message))
    ones, step = np.ones(values["age"].size), _STEPS[options.age_unit or "year"]
    mature = values.get("maturity", 0 * ones) * values.get("spawning_weight", values["weight"])
    before = (getattr(options, name) for name in _BEFORE_SPAWNING)
    shares = [
        values.get(name, ones * ((options.spawning_time or 0.0) if share is None else share))
        for name, share in zip(_BEFORE_SPAWNING, before, strict=True)
    ]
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
        return {"M_multiplier", *["K"] * ("M_K" in setup.given)}

    def faults(self, setup: Setup) -> Iterator[str]:
        if setup.study.model.file is None:
            yield "model.file: missing. Name the table of weight and selection by age."

    def curves(self, stock: Stock) -> Curves:
        fields = {"M": _M(stock), "plus_group": bool(self._typed.plus_group)}
        return CompiledCurves(stock, layout.AGE_TABLE, self._rows, fields)

    def clock(self, curves: CompiledCurves, F: Floats) -> Clock:
        """Each row is a step. A plus group is followed until it has died out."""
        M, rows = _M(curves.stock) * self._rows[layout.AGE_MORTALITY, -1], self._rows.shape[1]
        ages = rows + np.ceil(12 / M) * bool(self._typed.plus_group)
        at_start = not self._rows[layout.AGE_F_BEFORE :].any()
        return Clock(round(1 / self.step), ages, 0, -1, max(self.first_age, 1) - 1, 1, at_start)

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
        if self._typed.age_unit is None and (alive[half_grown] < 3e-4 or in_parts):
            yield Notice(
                "ages_not_years",
                f"The ages in {file} were read as years, so hardly a fish survives the first rows: "
                f"{alive[half_grown]:.2g} "
                'of them live to half their full weight. If they are not years, set age_unit = "month" or "quarter".',
            )
        older = mature[-1] * alive[-1] / np.expm1(M * natural[-1])
        if self._typed.plus_group is None and older and (share := older / (older + mature @ alive)) >= 0.1:
            yield Notice(
                "cohort_cut_short",
                f"The last age in {file} cuts off {share:.0%} of the unfished spawning biomass, which makes fishing "
                "look safer. Set plus_group = true, or false if no fish lives longer.",
            )


def _M(stock: Stock) -> Floats:
    """What multiplies the table's M."""
    return stock.p.get("M", np.ones(stock.n)) * stock.p.get("M_multiplier", 1.0)


MODEL = AgeTable()
