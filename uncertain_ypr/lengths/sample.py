"""Count the fish of a file by class and by sample."""

import math
from dataclasses import dataclass
from functools import partial

import numpy as np

from ..arrays import Floats, Indices
from ..errors import Notice, StudyError
from ..names import counted, either, fold, quoted
from ..study.glossary import CENTIMETRES
from ..study.schema import Lengths
from ..study.study import Study, origin_of, path_of
from ..tables import Account, Table, Wanted, all_columns, read_table
from ..tables.cells import is_missing, to_number
from . import classes
from .layout import Layout, find_layout
from .locate import locate_lengths
from .words import role_of, unit_of, year_of

MOST_EFFECTIVE = 200  # fish from one haul are alike, so a large sample is worth less than its size
LEAST_FISH = 20
ALL = "all"


@dataclass(frozen=True)
class LengthSample:
    """``edges`` are in the study's unit, from 0 to infinity. ``counts`` pools the ``chosen`` samples."""

    edges: Floats
    by_sample: dict[str, Floats]
    chosen: list[str]
    stated_n: float | None
    account: Account
    notices: list[Notice]

    @property
    def counts(self) -> Floats:
        return np.asarray(np.sum([self.by_sample[name] for name in self.chosen], axis=0))

    @property
    def middles(self) -> Floats:
        """The open class is taken to be as wide as the one before it."""
        return np.append(self.edges[:-2] + self.edges[1:-1], 3 * self.edges[-2] - self.edges[-3]) / 2

    def effective_n(self, counts: Floats) -> float:
        return self.stated_n or min(float(counts.sum()), MOST_EFFECTIVE)

    def share_below(self, length: Floats) -> Floats:
        edges = np.append(self.edges[:-1], 2 * self.middles[-1] - self.edges[-2])
        return np.asarray(np.interp(length, edges, np.append(0, np.cumsum(self.counts)) / self.counts.sum()))

    def quantile(self, share: float) -> float:
        return float(self.middles[np.searchsorted(np.cumsum(self.counts), share * self.counts.sum())])


@dataclass(frozen=True)
class _Tally:
    """The distinct cells of length, with a row of ``counts`` for each sample. A plain number has no ``high``."""

    low: Floats
    high: Floats
    counts: Floats
    names: list[str]


def _lengths(table: Table, column: int) -> tuple[Floats, Floats, Indices]:
    """Each distinct cell's two limits, and each row's place among them."""
    texts, codes = table.distinct(column)
    limits = np.full((2, len(texts)), np.nan)
    for i, text in enumerate(texts):
        try:
            limits[0, i] = to_number(text, table.mark, table.mark_is_stated)
        except ValueError as error:
            if not (found := classes.read_range(text)):
                dated = " A spreadsheet may have turned a range into a date." * bool(year_of(text))
                raise StudyError(f"{table.place(int(np.argmax(codes == i)), column)}: {error}{dated}") from None
            limits[:, i] = found
        if limits[0, i] < 0:
            raise StudyError(f"{table.place(int(np.argmax(codes == i)), column)}: a length cannot be {text.strip()}.")
    return limits[0], limits[1], codes


def _counts(table: Table, column: int) -> Floats:
    counts = np.nan_to_num(table.numbers(column))
    if (counts < 0).any():
        raise StudyError(f"{table.place(int(np.argmin(counts)), column)}: a count cannot be {counts.min():g}.")
    return counts


def _label(text: str) -> str:
    return year_of(text) or text.strip()


def _leave_out_rows(table: Table, layout: Layout, options: Lengths) -> None:
    """Totals, other species, and rows without a length or a sample. A total is known by its label or its sum."""
    table.leave_out(np.isin(table.lines, list(table.totals)), "of totals")
    table.require_whole_rows()
    if layout.length is None:
        x = np.nan_to_num([table.numbers(i) for i in layout.across])
        if x.shape[1] > 3 and np.allclose(2 * x[:, -1], x.sum(axis=1)):
            table.leave_out(table.lines == table.lines[-1], "of totals")
        return
    table.leave_out(
        table.lines
        == table.lines[0]
        * bool(unit_of(f"L {table.cells[layout.length][0]}") and not table.cells[layout.length][0][:1].isdigit()),
        "of units",
    )
    if layout.has_counts and table.lines.size > 3 and is_missing(table.cells[layout.length][table.lines.size - 1]):
        x = np.array([_counts(table, i) for i in layout.across or [layout.count or 0]])
        table.leave_out(
            (table.lines == table.lines[-1]) & np.allclose(2 * x[:, -1], x.sum(axis=1), rtol=1e-3), "of totals"
        )
    for key, column in (("length", layout.length), ("sample", layout.sample)):
        if column is not None:
            texts, codes = table.distinct(column)
            no_fish = ("0", "0.0", "0,0") if key == "length" and not layout.has_counts else ()
            if (lacking := np.array([is_missing(text) or text.strip() in no_fish for text in texts])[codes]).any():
                message = f"{table.path.name}: {counted(int(lacking.sum()), 'row')} without a {key} were left out."
                table.notices.append(Notice("rows_skipped", message))
                table.leave_out(lacking, f"without {table.label(column)}")


def _tally(table: Table, layout: Layout) -> _Tally:
    labels = [_label(table.headers[i]) or str(k) for k, i in enumerate(layout.across, 1)]
    if layout.length is None:
        parts = [_lengths(table, i) for i in layout.across]
        low, high = (np.concatenate([part[end] for part in parts]) for end in (0, 1))
        owner = np.concatenate([np.full(part[0].size, k) for k, part in enumerate(parts)])
        counts = np.concatenate([np.bincount(part[2]) for part in parts]) * (owner == np.arange(len(parts))[:, None])
        if zeros := int(counts[:, (low == 0) & np.isnan(high)].sum()):
            table.notes.append(f"{counted(zeros, 'cell')} of 0 were taken for no fish.")
        kept = (low > 0) | ~np.isnan(high)
        low, high, counts = low[kept], high[kept], counts[:, kept]
    else:
        low, high, codes = _lengths(table, layout.length)
        if layout.upper is not None:
            high[codes] = np.nan_to_num(table.numbers(layout.upper), nan=math.inf)
        if layout.across:
            counts = np.array([np.bincount(codes, _counts(table, i), low.size) for i in layout.across])
            if len(labels) > 2 and not table.header.has_names and np.allclose(2 * counts[-1], counts.sum(axis=0)):
                counts, _, _ = counts[:-1], labels.pop(), layout.across.pop()
        else:
            texts, owner = ([ALL], 0 * codes) if layout.sample is None else table.distinct(layout.sample)
            weights, labels = None if layout.count is None else _counts(table, layout.count), list(map(_label, texts))
            names = list(dict.fromkeys(labels))
            owner, labels = np.array([names.index(label) for label in labels])[owner], names
            counts = np.bincount(owner * low.size + codes, weights, len(names) * low.size).reshape(len(names), -1)
    names = list(dict.fromkeys(labels))
    names = sorted(names) if all(map(year_of, names)) else names
    return _Tally(low, high, (np.array(names)[:, None] == np.array(labels)) @ counts.astype(float), names)


def _limits(table: Table, tally: _Tally, layout: Layout, options: Lengths) -> classes.Limits:
    """Each cell's class."""
    low, high, totals, plain = tally.low.copy(), tally.high.copy(), tally.counts.sum(axis=0), np.isnan(tally.high)
    header = "" if layout.length is None else table.headers[layout.length]
    is_lower = role_of(header) == "lower" or fold(header) == "lngtclass"
    mark = options.class_mark or ("lower" if is_lower else "middle")
    if not plain.any():
        table.notes.append("The classes are ranges.")
        return classes.close_ranges(low, high)
    marks, places = np.unique(low[plain], return_inverse=True)
    if marks.size < 3 or (np.isfinite(high) & (low > 0)).any():
        raise StudyError(
            f"{table.path}: it needs at least 3 different lengths, written all as numbers or all as ranges."
        )
    numbers = np.bincount(places, totals[plain]).astype(float)
    step = options.class_width or (classes.even_step if layout.has_counts else classes.resolution)(marks, numbers)
    if step is None and marks.size > 60:  # single lengths with their numbers
        step = classes.resolution(marks, numbers)
    first, last = classes.uneven(marks, mark) if step is None else classes.regular(marks, numbers, step, mark)
    low[plain], high[plain] = first[places], last[places]
    for i in np.flatnonzero(~plain & np.isinf(high)):
        if not options.class_mark and not is_lower and step and math.isclose(low[i], marks[-1] + step):
            raise StudyError(
                f"{table.path}: {marks[-1]:g} is followed by {low[i]:g}+, so the lengths may be lower limits. "
                'Say which with class_mark = "lower" or "middle".'
            )
        low[i] = last[-1] if step and low[i] <= marks[-1] + step * 1.001 else low[i]
    high[~plain & np.isfinite(high)] = first[0]
    spacing = "of uneven width, with none left out" if step is None else f"in steps of {step:g}" if step else "exact"
    limit = "" if step == 0 else f", and each is its class's {mark}{' limit' * (mark != 'middle')}"
    table.notes.append(f"The lengths are {spacing}{limit}.")
    return low, high


def _chosen(table: Table, by_sample: dict[str, Floats], asked: list[str | int] | None, are_columns: bool) -> list[str]:
    filled = [name for name, counts in by_sample.items() if counts.any()]
    if not filled:
        raise StudyError(f"{table.path} holds no fish: every count is 0.")
    if asked is None:
        return filled[-1:] if are_columns or all(map(year_of, filled)) else filled
    known = {fold(name): name for name in by_sample}
    if unknown := [
        str(name) for name in asked if fold(str(name).removeprefix("X")) not in known and fold(str(name)) not in known
    ]:
        raise StudyError(
            f"lengths.samples: {table.path.name} has no sample {quoted(unknown, 'or')}. "
            f"It has {either(by_sample, 'and')}."
        )
    chosen = list(dict.fromkeys(known.get(fold(str(name))) or known[fold(str(name)[1:])] for name in asked))
    if not set(chosen) & set(filled):
        raise StudyError(
            f"lengths.samples: there are no fish in {either(chosen)}. Choose from {either(filled, 'and')}."
        )
    return chosen


def _open(study: Study, options: Lengths) -> tuple[Table, dict[str, int]]:
    """The table without the rows that ``where`` rules out, and the columns that it names."""
    headers = [name for name in (options.columns or {}).values() if isinstance(name, str) and not name.isdecimal()]
    locate = partial(locate_lengths, has_header=options.header)
    table = read_table(
        path_of(study, options.file), Wanted(headers), options, keep=all_columns, locate=locate, whole_rows=False
    )
    columns = {}
    for name, value in (options.where or {}).items():
        if (column := table.find(name)) is None:
            raise StudyError(
                f'lengths.where: {table.path.name} has no column "{name}". It has {quoted(table.headers)}.'
            )
        texts, codes = table.distinct(column)
        if not (matches := np.array([fold(text) == fold(str(value)) for text in texts])).any():
            raise StudyError(
                f'lengths.where: no row of {table.path.name} has {name} = "{value}". It has {quoted(texts[:10])}.'
            )
        table.leave_out(~matches[codes], f"whose {name} is not {value}")
        columns[f"the choice of {value}"] = column
    return table, columns


def _read(study: Study, options: Lengths) -> LengthSample:
    table, columns = _open(study, options)
    layout = find_layout(table, options)
    _leave_out_rows(table, layout, options)
    if not table.lines.size:
        raise StudyError(f"{table.path}: no row has a length.")
    tally = _tally(table, layout)
    if not tally.counts.any():
        raise StudyError(f"{table.path} holds no fish: every count is 0.")
    low, high = _limits(table, tally, layout, options)
    edges = classes.common_edges(low, high)
    if edges.size < 5:
        raise StudyError(f"{table.path}: the lengths fall in too few classes, or the classes overlap. Check them.")
    places = np.searchsorted(edges, low + 1e-7) - 1
    by_sample = {
        name: np.bincount(places, x, edges.size - 1).astype(float)
        for name, x in zip(tally.names, tally.counts, strict=True)
    }
    chosen = _chosen(table, by_sample, options.samples, bool(layout.across))
    shown = unit_of(table.headers[layout.length]) if layout.length is not None else None
    if options.unit and shown and shown != options.unit:
        raise StudyError(
            f'lengths.unit: it is "{options.unit}", but the header of {table.path.name} says {shown}. Mend one.'
        )
    unit = options.unit or shown or study.units.length
    sizes = "; ".join(f"{name}: {x.sum():,.6g}" + " (used)" * (name in chosen) for name, x in by_sample.items())
    table.notes.append(f"They are in {unit}. Each {'row is a class' if layout.has_counts else 'length is one fish'}.")
    table.notes.append(f"Fish in {sizes}.")
    named = {"length": layout.length, "upper limit": layout.upper, "count": layout.count, "sample": layout.sample}
    columns |= {name: i for name, i in named.items() if i is not None}
    columns |= {f"sample {k}": i for k, i in enumerate(layout.across, 1)}
    account, edges = table.account(columns), edges * CENTIMETRES[unit] / CENTIMETRES[study.units.length]
    return LengthSample(np.round(edges, 9), by_sample, chosen, options.effective_n, account, table.notices)


def read_lengths(study: Study) -> LengthSample | None:
    """The file is read once, however many scenarios use it."""
    if not study.lengths:
        return None
    tables, key = origin_of(study).tables, f"lengths {study.lengths.model_dump_json()}"
    if key not in tables:
        tables[key] = _read(study, study.lengths)
    sample: LengthSample = tables[key]
    return sample
