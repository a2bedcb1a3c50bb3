"""Which column holds the lengths."""

import numpy as np

from uncertain_ypr.errors import StudyError
from uncertain_ypr.inputs.lengths import messages
from uncertain_ypr.inputs.lengths.columns import Column
from uncertain_ypr.inputs.lengths.shapes import (
    grows_with,
    hardly_varies,
    has_one_width,
    is_numbering,
    is_progression,
    is_running_sum,
    looks_like_counts,
    only_rises,
    split_prefix,
)
from uncertain_ypr.inputs.lengths.words import Role, may_be_length
from uncertain_ypr.inputs.tables.cells import is_number

from .draft import Draft

_FEWEST_ROWS = 4  # that show a pattern
_TOLERANCE = 1e-6
_ALIKE = 1.6  # the most by which the medians of two columns of lengths differ, as a ratio


def drop_numbering(draft: Draft) -> None:
    """A column that only numbers the rows. Classes of 1, 2, 3 look the same, but have counts beside them."""
    for column in draft.with_role(None, Role.COUNT):
        rows = ~np.isnan(column.sizes)
        beside = [c.sizes[rows] for c in draft.free if c is not column and c.holds_values and not c.holds_times]
        is_row_name = column.place == 0 and bool(draft.table.header.row_names)
        has_length = "length" in draft.chosen or bool(draft.with_role(Role.LENGTH, Role.LOWER))
        counts_up = is_numbering(column.sizes) and is_number(column.filled[0])
        is_numbered = (is_row_name or counts_up) and len(column.filled) >= _FEWEST_ROWS
        if not is_numbered:
            continue
        may_be_classes = not beside or (column.role is None and looks_like_counts(beside))
        if has_length or not may_be_classes or _has_classes_beside(draft, column):
            column.role = Role.OTHER


def _has_classes_beside(draft: Draft, numbering: Column) -> bool:
    """Ranges, or even steps that are not just the other limit of classes of 1, 2, 3."""
    for column in _candidates(draft):
        is_other_limit = _offset(draft, numbering, column) or _offset(draft, column, numbering)
        if column.holds_ranges or (column is not numbering and has_one_width(column.sizes) and not is_other_limit):
            return True
    return False


def _candidates(draft: Draft) -> list[Column]:
    """The columns of unknown meaning that could be the classes. A running sum of the counts rises too, but is not."""
    unknown = draft.with_role(None) + [c for c in draft.with_role(Role.GEAR, Role.PLACE, Role.STOCK) if c.holds_ranges]
    amounts = draft.with_role(None, Role.COUNT, Role.SHARE)
    return [
        column
        for column in unknown
        if draft.holds_classes(column)
        and not any(is_running_sum(column.sizes, other.sizes) for other in amounts if other is not column)
    ]


def _irregularity(column: Column) -> int:
    """How many sizes of step it has. Ranges are classes whatever their steps."""
    return 0 if column.holds_ranges else np.unique(np.round(np.diff(column.sizes), 6)).size


def possible_lengths(draft: Draft) -> list[Column]:
    return [column for column in draft.with_role(None) if not hardly_varies(column.sizes)]


def named_length(draft: Draft) -> Column | None:
    if "length" in draft.chosen:
        return draft.chosen["length"]
    hinted = [c for c in possible_lengths(draft) if may_be_length(c.header)]
    for columns in (draft.with_role(Role.LENGTH), draft.with_role(Role.LOWER), hinted):
        if len(columns) == 2 and _offset(draft, *columns):
            return columns[0]  # two limits, or a limit and the middle
        if found := draft.only("length", columns):
            return found
    return None


def _offset(draft: Draft, first: Column, second: Column) -> float | None:
    """How far a second column of classes lies above the first, in steps."""
    gaps = (second.sizes - first.sizes)[~np.isnan(second.sizes - first.sizes)]
    if gaps.size < _FEWEST_ROWS or not is_progression(first.sizes) or np.ptp(gaps) > _TOLERANCE or gaps[0] <= 0:
        return None
    offset = float(gaps[0] / np.nanmedian(np.abs(np.diff(first.sizes))))
    return offset if offset <= 1 + _TOLERANCE else None


def length_by_shape(draft: Draft, dated: list[Column]) -> Column | None:
    unknown = draft.with_role(None)
    has_amounts = bool(dated or draft.with_role(Role.COUNT, Role.SHARE, Role.WEIGHT)) or len(unknown) > 1
    has_amounts |= "count" in draft.chosen or "weight" in draft.chosen
    if draft.options.layout != "fish" and has_amounts:
        if classes := _candidates(draft):
            return min(classes, key=_irregularity)
        if unknown and (draft.options.layout or (dated and only_rises(unknown[0].sizes))):
            return unknown[0]
    if len(possible_lengths(draft)) == 1 and not dated:
        return possible_lengths(draft)[0]
    return None


def take_limits(draft: Draft, length: Column) -> Column:
    """Beside a class's lower limit may stand its upper one, or its middle."""
    for column in draft.with_role(Role.UPPER, Role.LENGTH, None):
        offset = None if "length" in draft.chosen else _offset(draft, length, column)
        # In whole numbers, 10 and 11 before 12 and 13 are more likely two limits.
        is_middle = offset == 0.5 and (column.role == Role.LENGTH or np.nan_to_num(column.sizes % 1).any())
        if is_middle and column.role != Role.UPPER:
            draft.found.length = draft.take(column)
            return column
        if offset or (column.role == Role.UPPER and length.role == Role.LOWER):
            draft.found.upper = draft.take(column)
            break
    return length


def columns_of_fish(draft: Draft, columns: list[Column]) -> list[Column]:
    """Columns of lengths have like values, and not those of an age or a weight beside a length."""
    medians = [float(np.nanmedian(column.sizes)) for column in columns]
    are_alike = len(columns) > 1 and max(medians) < _ALIKE * min(medians)
    are_alike = are_alike and not grows_with(columns[1].sizes, columns[0].sizes)
    # Columns of fish stand alone. With a date or a label beside them, a row is one fish.
    are_alike = are_alike and not draft.found.times and all(c.holds_values or not c.filled for c in draft.columns)
    is_numbered = all(is_number(split_prefix(column.header)[1]) or not column.header for column in columns)
    if columns and (draft.options.layout == "fish" or (are_alike and is_numbered)):
        return columns
    candidates = columns or [column for column in draft.columns if column.holds_values] or draft.columns
    keys, table = [column.key for column in candidates], draft.table
    raise StudyError(messages.length_column_in_doubt(table.path, keys, table.labels, may_all_be_lengths=are_alike))


def refuse_sorted_rivals(draft: Draft, length: Column) -> None:
    """Fish that are sorted look like classes, and so do their girths or weights."""
    rivals = [column for column in draft.with_role(None) if grows_with(column.sizes, length.sizes)]
    if rivals and not draft.found.has_counts and not draft.options.layout:
        keys = [column.key for column in sorted([length, *rivals], key=lambda column: column.place)]
        table = draft.table
        raise StudyError(messages.length_column_in_doubt(table.path, keys, table.labels, may_all_be_lengths=False))


def refuse_counts_as_fish(draft: Draft, columns: list[Column]) -> None:
    if draft.options.layout != "fish" and looks_like_counts([column.sizes for column in columns]):
        raise StudyError(messages.counts_without_classes(draft.table.path, draft.table.labels))
