"""Which columns count the fish, or weigh them."""

from itertools import pairwise

import numpy as np

from uncertain_ypr.errors import StudyError
from uncertain_ypr.inputs.lengths import messages
from uncertain_ypr.inputs.lengths.columns import Column
from uncertain_ypr.inputs.lengths.shapes import ROUNDING_OF_TOTALS, grows_with, is_part_of, is_running_sum, is_share_of
from uncertain_ypr.inputs.lengths.words import Role, is_total, role_of, tokens
from uncertain_ypr.support.arrays import Floats
from uncertain_ypr.support.names import fold

from .draft import TIMES, Draft

_FEWEST_IDENTIFIERS = 30  # so many counts are not all different by chance


def _sum_among(columns: list[Column]) -> Column | None:
    """The column that is the sum of all the others, or whose header says so."""
    x: Floats = np.nan_to_num([column.sizes for column in columns])
    if called := [column for column in columns if is_total(column.header)]:
        return called[0]
    for column, own in zip(columns[::-1], x[::-1], strict=True):
        if len(columns) > 2 and own.any() and np.allclose(2 * own, x.sum(axis=0), rtol=ROUNDING_OF_TOTALS):
            return column
    return None


def _only_or_sum(columns: list[Column]) -> Column | None:
    if len(columns) < 2:
        return columns[0] if columns else None
    return _sum_among(columns)


def _is_coarser_sum(column: Column, parts: list[Column]) -> bool:
    """As a year's column is beside those of its months."""
    if len(parts) < 2 or len(tokens(column.header)) == len(tokens(parts[0].header)):
        return False
    total = np.nansum([part.sizes for part in parts], axis=0)
    return bool(total.any()) and np.allclose(np.nan_to_num(column.sizes), total, rtol=ROUNDING_OF_TOTALS)


def dated_samples(draft: Draft, dated: list[Column]) -> list[Column]:
    """Of columns with a time for a header, those that count fish. Sums, shares and weights beside them go."""
    kinds = {column: role_of(column.date.rest) for column in dated if column.date}
    counts = [c for c in dated if kinds[c] not in (Role.SHARE, Role.WEIGHT, Role.OTHER)]
    weights = [c for c in dated if kinds[c] == Role.WEIGHT]
    draft.found.is_weight = not counts and bool(weights)
    dated = counts or weights or dated
    for column in reversed(dated[:]):
        assert column.date is not None
        others = [c for c in dated if c is not column]
        same_year = [c for c in others if c.date and c.date.year == column.date.year]
        is_called_a_total = is_total(column.date.rest) and bool(same_year)
        if is_called_a_total or _is_coarser_sum(column, others) or _is_coarser_sum(column, same_year):
            dated.remove(column)
    _warn_of_undated(draft, dated)
    return dated


def _warn_of_undated(draft: Draft, dated: list[Column]) -> None:
    """A column of counts whose date is mistyped would be lost."""
    everything = np.nansum([column.sizes for column in dated], axis=0)
    for column in draft.with_role(None):
        is_among = dated[0].place < column.place < dated[-1].place or any(c.isdigit() for c in column.header)
        is_sum = is_total(column.header) or np.allclose(
            np.nan_to_num(column.sizes), everything, rtol=ROUNDING_OF_TOTALS
        )
        if is_among and not is_sum:
            label = draft.table.label(column.place)
            draft.table.notices.append(messages.undated_column_not_read(draft.table.path, label))


def _take_count(draft: Draft, column: Column, *, is_weight: bool = False) -> None:
    draft.found.count, draft.found.is_weight = draft.take(column), is_weight


def _named_count(draft: Draft, length: Column) -> Column | None:
    counts = draft.with_role(Role.COUNT)
    if not draft.holds_classes(length):  # among single fish, "No" is more likely a fish's own number
        counts = [c for c in counts if len(c.filled) < _FEWEST_IDENTIFIERS or len(set(c.filled)) < len(c.filled)]
    if len(counts) > 1 and (total := _sum_among(counts)):
        return total
    return draft.only("count", counts)


def _possible_counts(draft: Draft, length: Column) -> list[Column]:
    """The columns of unknown meaning, less those that follow from the classes or from another column."""
    columns = [c for c in draft.with_role(None) if not grows_with(c.sizes, length.sizes)]
    for column in columns[::-1]:
        others = [other.sizes for other in columns if other is not column]
        if any(is_share_of(column.sizes, x) or is_running_sum(column.sizes, x) for x in others):
            columns.remove(column)
    return columns


def _may_be_years(columns: list[Column], length: Column) -> bool:
    """Years stand on one side of the classes, and the last, which is fitted, is no part of another."""
    *earlier, last = columns
    is_split = columns[0].place < length.place < last.place
    return not is_split and not any(is_part_of(last.sizes, column.sizes) for column in earlier)


def _repeats_within_groups(draft: Draft, length: Column) -> bool:
    """Whether a length often comes twice in a row with the same dates and labels, as that of sorted fish does."""
    keys = [c.cells for c in draft.columns if not c.holds_values or c.role in TIMES or c.place in draft.found.times]
    rows = list(zip(length.cells, *keys, strict=True))
    return not length.holds_ranges and sum(a == b for a, b in pairwise(rows)) > 1


def take_amounts(draft: Draft, length: Column, dated: list[Column]) -> None:
    found, asked = draft.found, {fold(str(name)) for name in draft.options.samples or ()}
    are_classes = draft.options.layout == "classes" or found.upper is not None or draft.holds_classes(length)
    unknown = _possible_counts(draft, length) if are_classes else draft.with_role(None)
    weights = [c for c in draft.with_role(Role.WEIGHT) if not grows_with(c.sizes, length.sizes)]
    has_labels = any(not column.holds_values and column.filled for column in draft.columns)
    has_ties = bool((np.diff(length.sizes) == 0).any()) and (not has_labels or not unknown)
    if column := draft.chosen.get("weight") or draft.chosen.get("count"):
        _take_count(draft, column, is_weight="weight" in draft.chosen or column.role == Role.WEIGHT)
    elif dated and (are_classes or len(dated) > 1):
        found.samples = [draft.take(column) for column in dated_samples(draft, dated)]
    elif are_classes and asked & {fold(c.header) for c in unknown} and not found.times:
        found.samples = [draft.take(column) for column in unknown]
    elif column := _named_count(draft, length):
        _take_count(draft, column)
        _take_parts(draft, column, unknown)
    elif not are_classes:
        return
    elif has_ties and not draft.options.layout and not unknown and not weights:
        return  # single fish, sorted by length
    elif not draft.options.layout and ((has_ties and not found.times) or _repeats_within_groups(draft, length)):
        raise _which_counts(draft, length, unknown, weights)
    elif column := _only_or_sum(unknown):
        _take_total(draft, column, unknown)
    elif unknown and not draft.table.header.has_names and not found.times and _may_be_years(unknown, length):
        found.samples = [draft.take(column) for column in unknown]
    elif not unknown and (column := draft.only("count", draft.with_role(Role.SHARE))):
        _take_count(draft, column)
    elif not unknown and len(weights) == 1 and len(weights[0].header) > 1:
        _take_count(draft, weights[0], is_weight=True)
    elif draft.with_role(None, Role.WEIGHT) or draft.options.layout:
        raise _which_counts(draft, length, unknown, weights)


def _take_total(draft: Draft, total: Column, unknown: list[Column]) -> None:
    if draft.table.header.has_names or len(unknown) == 1:
        _take_count(draft, total)
        _take_parts(draft, total, unknown)
    else:  # without a header, the other columns are years
        draft.found.samples = [draft.take(column) for column in unknown if column is not total]


def _take_parts(draft: Draft, total: Column, unknown: list[Column]) -> None:
    parts = [column for column in unknown if column is not total]
    if len(parts) > 1 and np.allclose(np.nansum([c.sizes for c in parts], axis=0), np.nan_to_num(total.sizes)):
        draft.found.parts = [draft.take(column) for column in parts]


def _which_counts(draft: Draft, length: Column, unknown: list[Column], weights: list[Column]) -> StudyError:
    return StudyError(
        messages.count_column_in_doubt(
            draft.table.path,
            unknown=[column.key for column in unknown],
            weights=[column.key for column in weights],
            columns=draft.table.labels,
            unnamed_length=length.key if length.role is None and "length" not in draft.chosen else None,
            has_times=bool(draft.found.times),
        )
    )
