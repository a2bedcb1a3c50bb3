"""Decide what each column of a sheet of lengths holds: by its shape first, and by its header second.

A key of the study always wins. Where two readings are close, the user is asked.
"""

from uncertain_ypr.inputs.lengths.keys import Lengths
from uncertain_ypr.inputs.tables import Table

from .across import classes_across
from .amounts import dated_samples, take_amounts
from .draft import Draft, Layout
from .length import (
    columns_of_fish,
    drop_numbering,
    length_by_shape,
    named_length,
    possible_lengths,
    refuse_counts_as_fish,
    refuse_sorted_rivals,
    take_limits,
)
from .thousands import drop_thousands_separators, possible_counts
from .times import take_row_labels, take_times

__all__ = ["Layout", "find_layout"]


def _take_lengths_down(draft: Draft) -> None:
    drop_numbering(draft)
    dated = [column for column in draft.free if column.date and (column.holds_values or not column.filled)]
    named = named_length(draft)
    if length := named or length_by_shape(draft, dated):
        draft.found.length = draft.take(length)
        length = take_limits(draft, length)
        if draft.options.layout != "fish":
            take_amounts(draft, length, dated)
        if not named:
            refuse_sorted_rivals(draft, length)
    else:
        fish = dated_samples(draft, dated) if dated else columns_of_fish(draft, possible_lengths(draft))
        refuse_counts_as_fish(draft, fish)
        draft.found.samples = [draft.take(column) for column in fish]


def find_layout(table: Table, options: Lengths, taken: set[int]) -> Layout:
    """``taken`` are the columns that ``where`` names."""
    if "weight" not in (options.columns or {}):  # this comes first, as totals among the columns are known by their sums
        drop_thousands_separators(table, possible_counts(table))
    draft = Draft(table, options, taken)
    layout = draft.found
    layout.classes = [draft.take(column) for column in classes_across(draft)]
    take_times(draft)
    if layout.classes:
        layout.is_weight = "weight" in draft.chosen
        take_row_labels(draft)
    else:
        _take_lengths_down(draft)
    layout.unread = draft.free
    return layout
