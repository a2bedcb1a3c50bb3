"""From a sheet to counts by class and by sample, step by step."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from uncertain_ypr.errors import StudyError
from uncertain_ypr.inputs.keys.glossary import CENTIMETRES
from uncertain_ypr.inputs.keys.units import Units
from uncertain_ypr.inputs.tables import Table
from uncertain_ypr.support.arrays import Floats

from . import messages
from .classes import SAME_EDGE, common_edges
from .codes import MissingCodes
from .columns import key_of
from .frequencies import EFFECTIVE_FROM_WEIGHTS, LengthSample, middles_of
from .groups import Pool, check_groups, gear_columns
from .keys import Lengths
from .landings import raising_of
from .layout import Layout, find_layout
from .limits import class_limits, with_last_class
from .locate import open_sheet
from .occasions import Records, counts_by_date
from .periods import Timeline, choose
from .rows import apply_where, leave_out_others, leave_out_remarks
from .tally import tally
from .trips import find_sampling, tell_sampling
from .words import Role, length_unit_of, role_of, weight_unit_of

_FEWEST_EDGES = 5
_LISTED_SAMPLES = 40


def _unit_in(text: str) -> str | None:
    """That of a header, or of a cell such as ``12cm``."""
    if text[:1].isdigit():
        text = text.replace("mm", " mm").replace("cm", " cm")
    return length_unit_of(text)


def _length_unit(table: Table, layout: Layout, options: Lengths, units_row: dict[int, str]) -> str | None:
    """The study's word, or else the sheet's: in the header, in a row of units, or in the cells themselves."""
    if layout.length is not None:
        places = [table.headers[layout.length], f"L {units_row.get(layout.length, '')}", table.cells[layout.length][0]]
    else:
        places = [table.headers[column] for column in (layout.amounts[0], 0)]
    shown = next(filter(None, map(_unit_in, places)), None)
    if options.unit and shown and shown != options.unit:
        table.notices.append(messages.unit_overruled(table.path, shown, options.unit))
    return options.unit or shown


def _weight_unit(table: Table, layout: Layout, options: Lengths, titles: str, default: str) -> str | None:
    """The unit, if the amounts are weights. Where only a title speaks of weights, that is warned of."""
    header = table.headers[layout.amounts[0]] if layout.amounts else ""
    if layout.is_weight:
        if "weight" not in (options.columns or {}):
            table.notices.append(messages.weights_converted(table.path, header))
        return weight_unit_of(header) or weight_unit_of(f"{titles} .") or default
    is_counted = role_of(header) in (Role.COUNT, Role.SHARE) or "count" in (options.columns or {})
    if layout.has_counts and not is_counted and weight_unit_of(f"{titles} {table.headers[0]} .") in ("kg", "t"):
        table.notices.append(messages.weights_suspected(table.path, key_of(table, layout.amounts[-1])))
    return None


def _warn_of_order(table: Table, layout: Layout, timeline: Timeline, options: Lengths) -> None:
    """Rows that are only numbered may be years or trips."""
    is_numbered = layout.classes and timeline.is_series and not any(period.date for period in timeline.periods)
    is_named = layout.sample is not None and role_of(table.headers[layout.sample]) == Role.YEAR
    if is_numbered and not is_named and len(timeline.samples) > 1 and options.samples is None:
        column = None if layout.sample is None else key_of(table, layout.sample)
        table.notices.append(messages.rows_taken_for_years(table.path, len(timeline.samples), column))


def _columns_read(layout: Layout) -> dict[str, int]:
    amount = "weight" if layout.is_weight else "count"
    time = layout.main_time
    named = {"length": layout.length, "upper limit": layout.upper, amount: layout.count, "sample": time}
    named |= {"date": None if layout.date == time else layout.date, "month": layout.month}
    columns = {name: i for name, i in named.items() if i is not None}
    columns |= {f"sample {number}": i for number, i in enumerate(layout.samples, 1)}
    return columns | {f"class {number}": i for number, i in enumerate(layout.classes, 1)}


def _note_amounts(table: Table, layout: Layout, by_sample: dict[str, Floats], chosen: list[str], what: str) -> None:
    if layout.classes:
        table.notes.append("Each column is a class.")
    elif layout.has_counts:
        table.notes.append("Each row is a class.")
    else:
        table.notes.append("Each length is one fish.")
    sizes = [f"{name}: {x.sum():,.6g}{' (used)' if name in chosen else ''}" for name, x in by_sample.items()]
    earlier = f"{len(sizes) - _LISTED_SAMPLES} earlier samples; " if len(sizes) > _LISTED_SAMPLES else ""
    table.notes.append(f"{what} in {earlier}{'; '.join(sizes[-_LISTED_SAMPLES:])}.")


def read_sheet(path: Path, options: Lengths, units: Units, *, by_date: bool = False) -> LengthSample:
    """With ``by_date``, all years are chosen unless the study says which, and the fish are also told by date."""
    table, titles = open_sheet(path, options)
    codes = MissingCodes(table, options.missing)
    whole = replace(table, cells=dict(table.cells))
    chosen_by = apply_where(table, options)
    units_row = leave_out_remarks(table)
    if not table.lines.size:
        raise StudyError(messages.no_lengths(path))
    layout = find_layout(table, options, set(chosen_by.values()))
    leave_out_others(table, layout)
    are_trips = layout.trip is not None and layout.sample == layout.trip
    fish = tally(table, layout, names_sample=are_trips or "sample" in (options.columns or {}))
    if not fish.by_cell.any():
        raise StudyError(messages.no_fish(path))

    low, high = class_limits(table, fish, layout, options)
    edges = common_edges(low, high)
    if edges.size < _FEWEST_EDGES:
        raise StudyError(messages.too_few_classes(path))
    classes = (np.searchsorted(edges, low + SAME_EDGE) - 1)[fish.cell]
    timeline, n_classes = fish.timeline, edges.size - 1
    slots = fish.period * np.int64(n_classes)
    slots += classes
    counts = np.bincount(slots, fish.amount, len(timeline.periods) * n_classes).astype(float).reshape(-1, n_classes)

    chosen = choose(table, timeline, counts.sum(axis=1), options, all_years=by_date)
    is_chosen = np.isin(np.arange(len(counts)), [place for places in chosen.values() for place in places])
    _warn_of_order(table, layout, timeline, options)
    check_groups(Pool(table, layout, options, fish, middles_of(edges), classes, is_chosen))
    edges, counts = with_last_class(table, edges, counts, counts[is_chosen].sum(axis=0), options.plus_group)
    of_sample = np.array([period.sample for period in timeline.periods])
    samples = {name: np.flatnonzero(of_sample == name).tolist() for name in timeline.samples} | chosen
    by_sample = {name: counts[places].sum(axis=0) for name, places in samples.items()}
    records = Records(table, whole, layout, fish)
    sampling = find_sampling(
        records, classes, edges.size - 1, samples, list(chosen), to_be_raised=bool(options.monthly_catch)
    )

    dated = counts_by_date(records, classes, edges.size - 1, is_chosen) if by_date else None

    unit = _length_unit(table, layout, options, units_row) or units.length
    weight_unit = _weight_unit(table, layout, options, titles, units.weight)
    table.notes.append(f"They are in {unit}.")
    _note_amounts(table, layout, by_sample, list(chosen), f"Weight ({weight_unit})" if weight_unit else "Fish")
    tell_sampling(records, sampling, list(chosen), options)
    raising = raising_of(table, sampling.monthly_counts, by_sample, list(chosen), options, is_weight=bool(weight_unit))
    columns = chosen_by | _columns_read(layout)
    columns |= {name: i for name, i in sampling.columns.items() if i not in columns.values() and name not in columns}
    codes.tell(table, columns.values())
    return LengthSample(
        edges=np.round(edges * CENTIMETRES[unit] / CENTIMETRES[units.length], 9),
        by_sample=by_sample,
        chosen=list(chosen),
        stated_n=options.effective_n or (EFFECTIVE_FROM_WEIGHTS if weight_unit else None),
        account=table.account(columns),
        notices=table.notices,
        unit=unit,
        weight_unit=weight_unit,
        by_trip=sampling.by_trip,
        by_month=sampling.by_month,
        gear_columns=gear_columns(whole),
        by_date=dated,
        raising=raising,
    )
