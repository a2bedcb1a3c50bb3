"""Never pool in silence: find the stocks, gears, sexes or surveys that a sheet holds side by side."""

import re
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from uncertain_ypr.errors import StudyError
from uncertain_ypr.inputs.tables import Table
from uncertain_ypr.inputs.tables.cells import is_missing
from uncertain_ypr.support.arrays import Flags, Floats, Indices
from uncertain_ypr.support.names import fold

from . import messages
from .columns import Column, key_of, labels_of, may_fill_down
from .keys import Lengths
from .layout import Layout
from .messages import GroupColumn, GroupOfFish
from .shapes import is_progression
from .tally import Tally
from .words import Role, is_total, names_gears, role_of, tokens, trip_word_of

_NAMED_GROUPS = (Role.SPECIES, Role.STOCK, Role.GEAR, Role.SEX, Role.PLACE)
_MOST_GROUPS, _MOST_CODES, _FEW_CODES = 50, 30, 6  # an unknown column with more labels, or more numbers, names trips
_FEWEST_FISH = 10
_MOST_TRUSTED = 500  # fish of a group: those of one haul are alike, and a small difference does no harm
_LEVEL = 0.001
_FISH_FOR_SHARES = 100
_GRADES_APART = 2  # classes, at most, from the end of one grade of size to the start of the next
_FEWEST_STAGES, _STAGE_CORRELATION = 4, 0.9
_GLANCE_ROWS = 1000
_MISSING = "NA"  # the name of the group whose cells are empty, as ``where`` takes it
_SEXES = frozenset((
    "m", "male", "males", "macho", "machos", "j", "jantan", "1",
    "f", "female", "females", "h", "hembra", "hembras", "femea", "femeas", "femelle", "femelles", "b", "betina", "2",
))  # fmt: skip


def differ(counts: Floats) -> bool:
    """Whether some group's lengths differ from the rest beyond chance, by Kolmogorov and Smirnov's test.

    ``counts`` has a row for each group. Shares or weights are taken for 100 fish a group.
    """
    from scipy import special  # slow to import, and this module is loaded before compiling starts

    counts = counts[counts.any(axis=1)]
    if not np.allclose(counts % 1, 0):
        counts = _FISH_FOR_SHARES * counts / counts.sum(axis=1, keepdims=True)
    for own in counts:
        rest = counts.sum(axis=0) - own
        if min(own.sum(), rest.sum()) >= _FEWEST_FISH:
            distance = np.abs(np.cumsum(own / own.sum() - rest / rest.sum())).max()
            n = 1 / (1 / min(own.sum(), _MOST_TRUSTED) + 1 / min(rest.sum(), _MOST_TRUSTED))
            if special.kolmogorov(distance * np.sqrt(n)) < _LEVEL / len(counts):
                return True
    return False


def _are_stages(names: list[str]) -> bool:
    return any(re.search("matur|madur|juven|adult", name.casefold()) for name in names)


def _follow_from_length(counts: Floats, are_numbers: bool) -> bool:
    """Grades of size lie end to end. Ages and stages rise with length, and have at least four values."""
    counts = counts[counts.any(axis=1)]
    spans = sorted((filled[0], filled[-1]) for filled in map(np.flatnonzero, counts))
    if all(0 <= start - end <= _GRADES_APART for (_, end), (start, _) in pairwise(spans)):
        return True
    if not are_numbers or len(counts) < _FEWEST_STAGES:
        return False
    means = counts @ np.arange(counts.shape[1]) / counts.sum(axis=1)
    correlation = np.asarray(np.corrcoef(np.arange(len(means)), means))[0, 1]
    return bool(correlation > _STAGE_CORRELATION)


@dataclass(frozen=True)
class Pool:
    """The records that are fitted, with each one's class among the ``middles``."""

    table: Table
    layout: Layout
    options: Lengths
    tally: Tally
    middles: Floats
    classes: Indices
    is_chosen: Flags  # by period

    def counts(self, group: Indices, n_groups: int, *, chosen_only: bool = True) -> Floats:
        n_classes, tally = self.middles.size, self.tally
        used = np.flatnonzero(self.is_chosen[tally.period]) if chosen_only else slice(None)
        slots = group[used] * np.int64(n_classes) + self.classes[used]
        amounts = None if tally.amount is None else tally.amount[used]
        return np.bincount(slots, amounts, n_groups * n_classes).astype(float).reshape(n_groups, n_classes)

    def _occasions(self) -> Indices:
        """A number for each period and trip."""
        occasion = self.tally.period.astype(np.int64)
        for column in self.layout.trips:
            texts, codes = labels_of(self.table, column, fill=True)
            occasion = np.unique(occasion * len(texts) + codes[self.tally.row], return_inverse=True)[1]
        return occasion

    def repeats_classes(self, group: Indices) -> bool:
        """Whether one class of one date stands twice, for different groups."""
        used = self.is_chosen[self.tally.period] & (self.tally.amount != 0)
        keys = (self._occasions() * self.tally.low.size + self.tally.cell)[used]
        return np.unique(keys).size < np.unique(keys * (group.max() + 1) + group[used]).size

    def goes_with_occasions(self, group: Indices) -> bool:
        """Whether it only describes each trip or date, as its depth or its number of hauls would."""
        occasion = self._occasions()
        return np.unique(occasion).size == np.unique(occasion * (group.max() + 1) + group).size

    def with_fish(self, names: list[str], counts: Floats) -> list[GroupOfFish]:
        """The groups that have any, the largest first."""
        totals = counts.sum(axis=1)
        order = np.argsort(-totals, kind="stable").tolist()
        return [GroupOfFish(names[i], float(counts[i] @ self.middles / totals[i])) for i in order if totals[i]]


def _could_hold_groups(column: Column) -> bool:
    if column.role is not None:
        return column.role in _NAMED_GROUPS
    if trip_word_of(column.header):
        return False
    is_whole = not column.holds_values or np.allclose(np.nan_to_num(column.sizes) % 1, 0)
    return is_whole and 0 < len(set(column.filled)) <= (_MOST_CODES if column.holds_values else _MOST_GROUPS)


def _groups(pool: Pool, column: Column) -> tuple[list[str], Indices] | None:
    """The names, and each record's place among them, if the column holds groups."""
    if not _could_hold_groups(column):
        return None
    fill = column.role is not None and may_fill_down(pool.table, column.place)
    texts, codes = labels_of(pool.table, column.place, fill=fill)
    spelt: dict[str, str] = {}
    labels = [spelt.setdefault(fold(text), _MISSING if is_missing(text) else text) for text in texts]
    names = list(dict.fromkeys(labels))
    if column.holds_values:
        names.sort(key=lambda name: (len(name), name))
    if len(set(names) - {_MISSING}) < 2 or (column.role is None and len(names) > _MOST_GROUPS):
        return None
    places = {name: place for place, name in enumerate(names)}
    codes = codes if names == labels else np.array([places[label] for label in labels])[codes]
    return names, codes[pool.tally.row]


def _compared(column: Column, names: list[str]) -> list[int]:
    """Fish whose sex is not known are the young ones, so only males and females are compared."""
    known = [i for i, name in enumerate(names) if name != _MISSING]
    sexes = [i for i in known if "".join(tokens(names[i])) in _SEXES]
    return sexes if column.role == Role.SEX and len(sexes) > 1 else known


def _check_column(pool: Pool, column: Column, names: list[str], group: Indices) -> None:
    table, label = pool.table, pool.table.label(column.place)
    is_of_stocks = column.role in (Role.SPECIES, Role.STOCK)
    counts = pool.counts(group, len(names), chosen_only=not is_of_stocks)
    present = [name for name, own in zip(names, counts, strict=True) if own.any()]
    parts = [name for name in present if not is_total(name)]
    describes_classes = column.role is None and pool.layout.has_counts and (counts > 0).sum(axis=0).max() == 1
    if len(set(present) - {_MISSING}) < 2 or describes_classes:
        return
    described = GroupColumn(
        label=label,
        key=column.key,
        example=next(name for name in [*parts, *present] if name != _MISSING),
        parts=parts,
        holds_stocks=column.role == Role.STOCK,
        holds_gears=names_gears(column.header),
        where=pool.options.where or {},
    )
    if column.role == Role.SPECIES:
        raise StudyError(messages.several_species(table.path, described, present))
    are_codes = column.role is None and column.holds_values
    compared = counts[_compared(column, names)]
    go_with_length = column.role is None and (_are_stages(names) or _follow_from_length(compared, are_codes))
    are_different = differ(compared) and not go_with_length
    if pool.layout.has_counts and pool.repeats_classes(group):
        may_be_pooled = column.role in (Role.SEX, Role.PLACE) or are_codes
        may_be_trips = are_codes and len(present) > _FEW_CODES
        if parts != present or not may_be_pooled or (are_different and not may_be_trips):
            raise StudyError(messages.classes_repeated_by_group(table.path, described, pool.with_fish(names, counts)))
    elif are_different and are_codes and pool.goes_with_occasions(group):
        return
    if are_different:
        table.notices.append(messages.unlike_groups_pooled(table.path, described, pool.with_fish(names, counts)))
    elif column.role is not None or pool.layout.has_counts:
        table.notes.append(f'The {len(present)} values of "{label}" are pooled. Their lengths are alike.')


def _check_headers(pool: Pool) -> None:
    """Columns such as "Trawl 2024" and "Gillnet 2024"."""
    periods = pool.tally.timeline.periods
    rests = [period.date.rest if period.date else "" for period in periods]
    rests = ["" if role_of(rest) in (Role.COUNT, Role.YEAR) else rest for rest in rests]
    names = list(dict.fromkeys(rest for rest, is_chosen in zip(rests, pool.is_chosen, strict=True) if is_chosen))
    asked = {fold(str(name)) for name in pool.options.samples or ()}
    headers = [period.label for period, is_chosen in zip(periods, pool.is_chosen, strict=True) if is_chosen]
    if len(names) < 2 or asked >= set(map(fold, headers)):
        return
    group = np.array([names.index(rest) if rest in names else 0 for rest in rests])[pool.tally.period]
    counts = pool.counts(group, len(names))
    if _SEXES.issuperset(names) and not differ(counts):
        pool.table.notes.append("The sexes are pooled. Their lengths are alike.")
        return
    first = [period.label for period, rest in zip(periods, rests, strict=True) if rest == names[0]]
    chosen_of_first = [header for header in first if header in headers]
    groups = pool.with_fish(names, counts)
    raise StudyError(messages.groups_side_by_side(pool.table.path, groups, chosen_of_first, headers))


def _check_parts(pool: Pool) -> None:
    """A total is read, and the columns that it sums may be of different gears."""
    table, layout = pool.table, pool.layout
    assert layout.count is not None
    is_chosen = pool.is_chosen[pool.tally.period]
    amounts = [np.nan_to_num(table.numbers(column)) * is_chosen for column in layout.parts]
    counts = np.array([np.bincount(pool.classes, amount, pool.middles.size) for amount in amounts], dtype=float)
    names = [table.label(column) for column in layout.parts]
    sexes = [i for i, name in enumerate(names) if _SEXES.intersection(tokens(name))]
    compared = counts[sexes] if len(sexes) > 1 else counts
    if differ(compared) and not _are_stages(names):
        table.notices.append(
            messages.total_of_unlike_groups(
                table.path,
                table.label(layout.count),
                pool.with_fish(names, counts),
                total=key_of(table, layout.count),
                first_part=key_of(table, layout.parts[0]),
            )
        )


def _check_restarts(pool: Pool) -> None:
    """Tables that stand one below the other, with no column to tell them apart."""
    tally = pool.tally
    lengths = tally.low[tally.cell]
    if tally.amount is None or not is_progression(lengths[:_GLANCE_ROWS]):
        return
    steps = np.diff(lengths)
    turns_back = steps * np.sign(np.median(steps)) < 0
    run = np.append(0, np.cumsum(turns_back))
    row = np.arange(lengths.size) if isinstance(tally.row, slice) else tally.row
    run = run[row]  # side by side, each column has the runs of the first
    if 0 < run.max() < _MOST_GROUPS and pool.repeats_classes(run) and differ(pool.counts(run, run.max() + 1)):
        line = int(pool.table.lines[row[np.argmax(run > 0)]])
        pool.table.notices.append(messages.classes_start_again(pool.table.path, line))


def _urgency(column: Column) -> int:
    """Species are checked first, and columns of unknown meaning last."""
    if column.role == Role.SPECIES:
        return 0
    return 2 if column.role is None else 1


def check_groups(pool: Pool) -> None:
    """Raises :class:`StudyError`, or adds to the table's warnings and notes."""
    layout = pool.layout
    if layout.samples:
        _check_headers(pool)
    if layout.length is None and not layout.classes:
        return  # the fish on one row of ragged columns have nothing in common
    found = [(column, groups) for column in layout.unread if (groups := _groups(pool, column))]
    found.sort(key=lambda item: _urgency(item[0]))
    for column, groups in found:
        _check_column(pool, column, *groups)
    if layout.parts:
        _check_parts(pool)
    has_labels = any(column.filled and column.role in (*_NAMED_GROUPS, None) for column in layout.unread)
    if layout.length is not None and not has_labels and not pool.options.where:
        _check_restarts(pool)


def gear_columns(table: Table) -> dict[str, list[str]]:
    """Each column that names several gears, with their names."""
    found = {}
    for place, header in enumerate(table.headers):
        texts = table.distinct(place)[0] if names_gears(header) else []
        names = {fold(text): text.strip() for text in texts if not is_missing(text) and not is_total(text)}
        if len(names) > 1:
            found[header] = list(names.values())
    return found
