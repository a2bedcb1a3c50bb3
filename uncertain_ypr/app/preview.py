"""What the page shows while the form is typed: faults by field, what was understood, and the curves."""

import os
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from uncertain_ypr.analysis.assumptions import assumptions
from uncertain_ypr.analysis.input_table import citation, input_table
from uncertain_ypr.api import plan_for
from uncertain_ypr.errors import Fault, Notice, RunError, StudyError
from uncertain_ypr.inputs.keys.glossary import own_name, quantity
from uncertain_ypr.inputs.keys.model_options import FileOptions
from uncertain_ypr.inputs.lengths.frequencies import LengthSample
from uncertain_ypr.inputs.lengths.keys import Lengths
from uncertain_ypr.inputs.lengths.locate import open_sheet
from uncertain_ypr.inputs.sources.draws import Resampled
from uncertain_ypr.inputs.sources.from_fish import Fitted
from uncertain_ypr.inputs.tables.text import only_within
from uncertain_ypr.mix.fishery import Fishery, SpeciesError
from uncertain_ypr.mix.plan import MixPlan, with_later_faults
from uncertain_ypr.mix.run import species_notices
from uncertain_ypr.models.parameters.stock import Stock
from uncertain_ypr.pipeline.plan import Plan
from uncertain_ypr.report.digits import exact, with_unit
from uncertain_ypr.sampling.inputs import Inputs
from uncertain_ypr.study import Study
from uncertain_ypr.summary.outputs import Input
from uncertain_ypr.support.arrays import StudyData
from uncertain_ypr.warm_up import warm_up

from .charts import Chart, Histogram, charts
from .document import Document
from .fields import Quantity, is_mix, key_of, lengths_tables
from .placing import place

_SHOWN_ROWS, _SHOWN_COLUMNS = 5, 12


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


def read_sheet(folder: Path, table: StudyData) -> SheetPreview:
    """Raises :class:`StudyError`."""
    keys = [*FileOptions.model_fields, "header", "layout"]
    options = Lengths.model_construct(**{key: table[key] for key in keys if key in table})
    with only_within(folder):
        found, _ = open_sheet(folder / table["file"], options)
    headers, choices = found.headers, {}
    for i, header in enumerate(headers):
        is_plain = header != "" and headers.count(header) == 1
        choices[header if is_plain else f"#{i + 1}"] = header or f"column {i + 1}"
    columns, count = range(min(len(headers), _SHOWN_COLUMNS)), min(found.lines.size, _SHOWN_ROWS)
    return SheetPreview(choices, [[str(found.cells[i][row]) for i in columns] for row in range(count)])


def _origin(inputs: Inputs, name: str) -> str | None:
    """Where a parameter comes from, if it is estimated or resampled."""
    if estimate := inputs.estimates.get(name):
        return f"after {citation(name, estimate.keys[0])}"
    for source in inputs.sources:
        if isinstance(source, Resampled | Fitted) and name in source.names:
            return source.description
    return None


def _as_understood(entry: Input, origin: str | None) -> str:
    """Nothing for a number that is exact, as its field shows it already."""
    if not entry.used:
        return "The model does not use this."
    low, centre, high = (exact(x, 3) for x in (entry.q05, entry.centre, entry.q95))
    has_spread = entry.q05 is not None and low != high
    if not has_spread and not origin:
        return ""
    text = with_unit(centre, entry.unit)
    if has_spread:
        text += f", and from {low} to {high} in 9 cases out of 10"
    if origin:
        text += f" ({origin})"
    return f"{text}."


def _fitted_words(centre: Stock) -> Iterator[tuple[str, str]]:
    """By the name of each parameter of a gear that is fitted."""
    p, unit = centre.first(), centre.setup.study.units.length
    Lc = f"{exact(p.get('Lc'), 3)} {unit}"
    words = {
        "F_M": f"F is {exact(p.get('F', 0) / p.get('M', 1), 2)} times M",
        "Lc": f"It catches best at {Lc}" if centre.setup.selection.is_dome else f"Half are caught at {Lc}",
        "delta_C": f"75% are caught at {exact(p.get('Lc', 0) + p.get('delta_C', 0) * p.get('Linf', 0), 3)} {unit}",
    }
    for name in centre.setup.fitted:
        yield own_name(name, centre.setup.name), words.get(name) or f"{name} is {exact(p[name], 2)}"


def _understood(document: Document, plan: Plan) -> Iterator[tuple[str, str]]:
    gears = {i: gear.name for i, gear in enumerate(plan.study.several_gears)}
    fields = {
        own_name(item.of, gears.get(int(item.table[1]), "") if item.is_of_a_gear else ""): item.key
        for item in document.fields
        if isinstance(item, Quantity)
    }
    for name, entry in input_table(plan.job, plan.unused).items():
        if quantity(name) in fields:
            yield fields[quantity(name)], _as_understood(entry, _origin(plan.job.inputs, name))
    for centre in plan.job.model.centre.each_gear:
        for name, words in _fitted_words(centre):
            yield fields[quantity(name)], f"{words}, by the fit to the lengths at the central values."


def _show_samples(found: Preview, document: Document, plan: Plan, samples: dict[str, LengthSample]) -> None:
    on_bound = [notice for notice in plan.notices if notice.code == "fit_on_bound"]
    for table, sample in zip(lengths_tables(document.base).values(), samples.values(), strict=False):
        if sheet := found.sheets.get(key_of(table)):
            sheet.histogram = Histogram(sample, plan.job.model.centre.first()["Linf"], plan.study.units.length)
            sheet.account = list(sample.account.sentences())
            sheet.warnings = [notice.message for notice in dict.fromkeys([*sample.notices, *on_bound])]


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
    for member, own in plan.members:
        yield from species_notices(member.name, [*own.notices, *own.screened])


def preview(document: Document, folder: Path) -> Preview:
    found = Preview({key: [text] for key, text in document.faults.items()})
    for part, table in document.tables_with_files():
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
        faults = error.faults if isinstance(error, StudyError) else [Fault(error)]
        for fault in faults:
            key, text = place(document, fault)
            if key not in document.faults:
                found.faults.setdefault(key, []).append(text.replace(f"{folder}{os.sep}", ""))
        return found
    found.warnings = [notice.message for notice in dict.fromkeys(_notices(plan))]
    found.assumed = list(dict(assumptions(plan.job)).values()) if isinstance(plan, Plan) else plan.assumptions
    for part, table in document.tables_with_files():
        found.sheets[part].account = [x for a in plan.tables if a.file == table["file"] for x in a.sentences()]
    if isinstance(plan, Plan) and (fitter := plan.job.model.fitter):
        _show_samples(found, document, plan, fitter.samples)
    return found
