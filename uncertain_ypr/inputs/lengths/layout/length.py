"""Which column holds the lengths."""

import numpy as np

from uncertain_ypr.errors import StudyError
from uncertain_ypr.inputs.lengths import messages
from uncertain_ypr.inputs.lengths.columns import Column
from uncertain_ypr.inputs.lengths.shapes import (
    grows_with,
    is_numbering,
    is_progression,
    looks_like_counts,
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
        if has_length or not may_be_classes:
            column.role = Role.OTHER


def named_length(draft: Draft) -> Column | None:
    if "length" in draft.chosen:
        return draft.chosen["length"]
    hinted = [c for c in draft.with_role(None) if may_be_length(c.header)]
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
        if classes := [column for column in unknown if draft.holds_classes(column)]:
            return min(classes, key=lambda column: np.unique(np.round(np.diff(column.sizes), 6)).size)
        if unknown and draft.options.layout:
            return unknown[0]
    if len(unknown) == 1 and not dated:
        return unknown[0]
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
    is_numbered = all(is_number(split_prefix(column.header)[1]) or not column.header for column in columns)
    if columns and (draft.options.layout == "fish" or (are_alike and is_numbered)):
        return columns
    candidates = columns or [column for column in draft.columns if column.holds_values] or draft.columns
    keys, table = [column.key for column in candidates], draft.table
    raise StudyError(messages.length_column_in_doubt(table.path, keys, table.labels, may_all_be_lengths=are_alike))


def refuse_counts_as_fish(draft: Draft, columns: list[Column]) -> None:
    if draft.options.layout != "fish" and looks_like_counts([column.sizes for column in columns]):
        raise StudyError(messages.counts_without_classes(draft.table.path, draft.table.labels))
