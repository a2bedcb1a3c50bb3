"""What the page shows while the form is typed: faults by field, what was understood, and the curves."""

import os
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from uncertain_ypr.analysis.assumptions import assumptions
from uncertain_ypr.analysis.input_table import input_table
from uncertain_ypr.api import plan_for
from uncertain_ypr.errors import Notice, RunError, StudyError
from uncertain_ypr.inputs.keys.glossary import quantity
from uncertain_ypr.inputs.keys.model_options import FileOptions
from uncertain_ypr.inputs.lengths.keys import Lengths
from uncertain_ypr.inputs.lengths.locate import open_sheet
from uncertain_ypr.inputs.tables.text import only_within
from uncertain_ypr.mix.fishery import Fishery, SpeciesError
from uncertain_ypr.mix.plan import MixPlan, with_later_faults
from uncertain_ypr.mix.run import species_notices
from uncertain_ypr.pipeline.plan import Plan
from uncertain_ypr.pipeline.warm_up import warm_up
from uncertain_ypr.report.digits import exact, with_unit
from uncertain_ypr.study import Study
from uncertain_ypr.support.arrays import Json

from .charts import Chart, Histogram, charts
from .document import Document, find
from .fields import KeyField, Quantity, is_mix

GENERAL = "general"
_SHOWN_ROWS, _SHOWN_COLUMNS = 5, 12
# The messages are written for the study file.
_FOR_THE_FORM = (
    (r" Add (it |that )?to \[parameters\]\.", " Give that too."),
    (r"^missing\. Add it\.", "This is needed."),
    (r"^(?:missing|found)", lambda match: match[0].capitalize()),
    (r"\[search\]", "the ranges to consider"),
)


@dataclass
class SheetPreview:
    """The top of an uploaded table. ``choices`` are its columns, by the value of their field."""

    choices: dict[str, str] = field(default_factory=dict)
    rows: list[list[str]] = field(default_factory=list)
    account: list[str] = field(default_factory=list)
    histogram: Histogram | None = None
    warnings: list[str] = field(default_factory=list)


@dataclass
class Preview:
    faults: dict[str, list[str]] = field(default_factory=dict)
    understood: dict[str, str] = field(default_factory=dict)
    sheets: dict[str, SheetPreview] = field(default_factory=dict)
    charts: list[Chart] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    assumed: list[str] = field(default_factory=list)


def read_sheet(folder: Path, table: Json) -> SheetPreview:
    """Raises :class:`StudyError`."""
    keys = [*FileOptions.model_fields, "header", "layout"]
    options = Lengths.model_construct(**{key: table[key] for key in keys if key in table})
    with only_within(folder):
        found, _ = open_sheet(folder / table["file"], options)
    headers, choices = found.headers, {}
    for i, header in enumerate(headers):
        is_plain = header and headers.count(header) == 1
        choices[header if is_plain else f"#{i + 1}"] = header or f"column {i + 1}"
    columns, count = range(min(len(headers), _SHOWN_COLUMNS)), min(found.lines.size, _SHOWN_ROWS)
    return SheetPreview(choices, [[str(found.cells[i][row]) for i in columns] for row in range(count)])


def _files(document: Document) -> Iterator[tuple[str, Json]]:
    """The form's tables that have a file, by their part of the page."""
    for item in document.fields:
        if isinstance(item, KeyField) and item.kind == "file" and isinstance(find(document.data, item.path), str):
            yield str(item.path[0]), find(document.data, item.path[:-1])


def _place(document: Document, fault: str) -> tuple[str, str]:
    """The field that a message is about, and the message without the key that says so."""
    location, _, text = fault.partition(": ")
    keys = {item.key for item in document.fields} | {"species"}
    for i, entry in enumerate(document.data.get("species", ())):
        if fault.startswith(start := f'species "{" ".join(str(entry.get("name", "")).split())}": '):
            location, _, text = fault.removeprefix(start).partition(": ")
            key = f"species.{i}.{location.removeprefix('parameters.').split('.')[0]}"
            return (key, text) if key in keys else (f"species.{i}", fault.removeprefix(start))
    parts = re.sub(r"\[(\d+)\]", lambda match: f".{int(match[1]) - 1}", location).split(".")
    if parts[0] == "parameters" and len(parts) > 1:
        parts = ["parameters", quantity(parts[1])]
    if found := next((key for key in (".".join(parts), ".".join([*parts, "max"])) if key in keys), None):
        return found, text
    for part, table in _files(document):
        if parts[0] == part or table["file"] in fault:
            return part, "Choose the columns to use." if (parts[-1], text[:7]) == ("columns", "missing") else fault
    return GENERAL, fault


def _understood(document: Document, plan: Plan) -> Iterator[tuple[str, str]]:
    fields = {item.of: item for item in document.fields if isinstance(item, Quantity)}
    for name, entry in input_table(plan.job, plan.unused).items():
        low, centre, high = (exact(x, 3) for x in (entry.q05, entry.centre, entry.q95))
        spread = f", and from {low} to {high} in 9 cases out of 10" * (entry.q05 is not None and low != high)
        origin = re.match(r"estimated by \w+ \((.*?)\)|(resampled .*)", entry.form)
        source = f" ({origin[2] or f'after {origin[1]}'})" if origin else ""
        text = f"{with_unit(centre, entry.unit)}{spread}{source}." if spread or source else ""
        if quantity(name) in fields:
            yield fields[quantity(name)].key, text if entry.used else "The model does not use this."
    p, unit = plan.job.model.centre.first(), plan.study.units.length
    fitted = {
        "F_M": f"F is {exact(p.get('F', 0) / p.get('M', 1), 2)} times M",
        "Lc": f"Half are caught at {exact(p.get('Lc'), 3)} {unit}",
        "delta_C": f"75% are caught at {exact(p.get('Lc', 0) + p.get('delta_C', 0) * p.get('Linf', 0), 3)} {unit}",
    }
    for name in plan.job.model.setup.fitted:
        yield fields[quantity(name)].key, f"{fitted[name]}, by the fit to the lengths at the central values."


def _plan(document: Document, folder: Path) -> Plan | MixPlan:
    try:
        study = (Fishery if is_mix(document.base) else Study).from_dict(document.data, folder=folder)
    except SpeciesError as error:
        raise with_later_faults(error) from None
    warm_up(study)
    return plan_for(study)


def _notices(plan: Plan | MixPlan) -> Iterator[Notice]:
    yield from plan.notices
    if isinstance(plan, Plan):
        yield from plan.screened
        return
    for member, own in zip(plan.fleet.members, plan.plans.values(), strict=True):
        yield from species_notices(member.name, [*own.notices, *own.screened])


def _reworded(text: str) -> str:
    for pattern, replacement in _FOR_THE_FORM:
        text = re.sub(pattern, replacement, text)
    return text


def preview(document: Document, folder: Path) -> Preview:
    found = Preview({key: [text] for key, text in document.faults.items()})
    for part, table in _files(document):
        try:
            found.sheets[part] = read_sheet(folder, table)
        except StudyError:
            found.sheets[part] = SheetPreview()  # the study's own reading says what is wrong
    try:
        with only_within(folder):
            plan = _plan(document, folder)
            if isinstance(plan, Plan):
                found.understood, found.charts = dict(_understood(document, plan)), list(charts(plan))
    except (StudyError, RunError) as error:
        for fault in error.faults if isinstance(error, StudyError) else [str(error)]:
            key, text = _place(document, fault.replace(f"{folder}{os.sep}", ""))
            if key not in document.faults:
                found.faults.setdefault(key, []).append(_reworded(text))
        return found
    found.warnings = [_reworded(notice.message) for notice in dict.fromkeys(_notices(plan))]
    found.assumed = list(dict(assumptions(plan.job)).values()) if isinstance(plan, Plan) else plan.assumptions
    for part, table in _files(document):
        found.sheets[part].account = [x for a in plan.tables if a.file == table["file"] for x in a.sentences()]
    if isinstance(plan, Plan) and (fitter := plan.job.model.fitter) and (sheet := found.sheets.get("lengths")):
        sheet.histogram = Histogram(fitter.sample, plan.job.model.centre.first()["Linf"], plan.study.units.length)
        doubts = [notice for notice in plan.notices if notice in fitter.sample.notices or notice.code == "fit_on_bound"]
        sheet.warnings = [notice.message for notice in dict.fromkeys(doubts)]
    return found
