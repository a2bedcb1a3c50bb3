"""Read the ``age_table`` model's file."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats
from ..errors import Notice, StudyError
from ..study.glossary import NOT_NEGATIVE, POSITIVE, SHARE
from ..study.model_options import AGE_COLUMNS
from ..study.study import Study, path_of, traits_of
from ..study.tables import read_table

_DOMAINS = {"maturity": SHARE, "M": POSITIVE, "selection": NOT_NEGATIVE}
_OTHER_HEADERS = {"selection": "selectivity"}


@dataclass(frozen=True)
class AgeTable:
    rows: Floats  # in the kernels' order: weight, selection, mature weight, M
    has_maturity: bool
    has_M: bool
    notices: list[Notice]


def _read(study: Study) -> tuple[dict[str, Floats], list[Notice]]:
    model = study.model
    chosen = model.columns or {}
    path = path_of(study, model.file or "")
    # An M among the parameters says that a column of that name is not to be used.
    usual = [name for name in AGE_COLUMNS if name not in chosen and not (name == "M" and traits_of(study).has("M"))]
    required = [*chosen.values(), *(name for name in ("age", "weight") if name in usual)]
    try:
        table = read_table(path, required, [*usual, *_OTHER_HEADERS.values()], options=model)
    except StudyError as error:
        advice = ' Name the headers with columns = { weight = "...", selection = "..." }.'
        raise StudyError(str(error) + advice * ("has no column" in str(error))) from None
    found = {name: table.find(header) for name, header in chosen.items()}
    for name in usual:
        options = (table.find(header, chosen=False) for header in (name, _OTHER_HEADERS.get(name, name)))
        found[name] = next((i for i in options if i is not None), None)
    if found["selection"] is None:
        raise StudyError(f'{path} has no column "selection". Name its header with columns = {{ selection = "..." }}.')
    ages = table.cells[found["age"] or 0]
    if ages[-1].strip().endswith("+"):
        if not model.plus_group:
            raise StudyError(f'{path}: the last age is "{ages[-1].strip()}". Set plus_group = true, or drop the +.')
        ages[-1] = ages[-1].strip().removesuffix("+")
    values, lines = table.complete_rows({name: i for name, i in found.items() if i is not None})
    for name, column in values.items():
        domain = _DOMAINS.get(name, NOT_NEGATIVE)
        if not (possible := domain.contains(column)).all():
            i = int(np.argmin(possible))
            raise StudyError(f"{path}, line {lines[i]}: {name} is {column[i]:g}, but it must be {domain}.")
    order = np.argsort(values["age"])
    values = {name: column[order] for name, column in values.items()}
    if (gaps := np.flatnonzero(np.abs(np.diff(values["age"]) - 1) > 1e-9)).size:
        before, after = values["age"][gaps[0] : gaps[0] + 2]
        raise StudyError(
            f"{path}: age {before:g} is followed by {after:g}. Give one complete row for each year of age."
        )
    if len(lines) < len(ages):
        message = (
            f"{path.name} has incomplete rows, so the cohort runs only from age {values['age'][0]:g}, where "
            f"recruits are counted, to age {values['age'][-1]:g}. If that is not meant, fill them in."
        )
        table.notices.append(Notice("ages_skipped", message))
    return values, table.notices


def load_age_table(study: Study) -> AgeTable:
    values, notices = _read(study)
    traits, file = traits_of(study), study.model.file
    if ("M" in values) == traits.has("M"):
        state = "is given both as a parameter and as a column" if "M" in values else "is missing"
        raise StudyError(f"parameters.M: M {state}. Give one of the two; M_multiplier makes a column uncertain.")
    if "M" in values and (
        clash := [name for name in ("E", "Z") if name in traits.given or getattr(study.search, name, None)]
    ):
        raise StudyError(f"{clash[0]} needs one M for all ages, but {file} gives M by age. Use F.")
    if not (values["selection"] * values["weight"]).any():
        raise StudyError(f"{file}: no age has both a weight and a selection above 0, so there is no yield.")
    if values["selection"].max() > 1.001 or values["selection"].max() < 0.9:
        message = (
            f"The highest selection in {file} is {values['selection'].max():g}, not 1. F multiplies it as it "
            "stands, so F is not the mortality of fully selected fish."
        )
        notices.append(Notice("selection_scale", message))
    ones = np.ones(values["age"].size)
    mature = values.get("maturity", 0 * ones) * values.get("spawning_weight", values["weight"])
    rows = np.array([values["weight"], values["selection"], mature, values.get("M", ones)])
    return AgeTable(rows, bool(mature.any()), "M" in values, notices)
