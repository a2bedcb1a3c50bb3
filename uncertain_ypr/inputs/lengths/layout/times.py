"""Which columns tell when a row was sampled."""

from uncertain_ypr.inputs.lengths.columns import Column
from uncertain_ypr.inputs.lengths.dates import any_date
from uncertain_ypr.inputs.lengths.shapes import is_numbering, sizes_of, split_prefix
from uncertain_ypr.inputs.lengths.words import Role

from .draft import TIMES, Draft


def take_times(draft: Draft) -> None:
    found, has_dated_columns = draft.found, any(c.date for c in draft.free)
    if column := draft.chosen.get("sample"):
        _take_time(draft, column)
    for column in sorted(draft.free, key=lambda c: c.role not in (Role.YEAR, Role.DATE)):
        is_open = found.year is None and found.date is None and found.sample is None
        if column.date or not column.filled:
            continue
        is_named_otherwise = column.role not in (*TIMES, None) or column.role == Role.TRIP
        if column.holds_times and (found.classes or not is_named_otherwise):
            _take_time(draft, column, is_open)
        elif column.role in (Role.YEAR, Role.DATE) and has_dated_columns:
            column.role = None  # as in a pivot table, the corner names the header's row
        elif column.role in (Role.YEAR, Role.DATE) and is_open and not _is_day(draft, column):
            _take_time(draft, column)
        elif column.role == Role.MONTH and found.month is None:
            found.month = draft.take(column)
        elif column.role in (Role.PART_OF_YEAR, Role.DATE):
            found.finer.append(draft.take(column))
        elif column.role == Role.TRIP and column.holds_times and is_open:
            _take_time(draft, column)
        elif column.role == Role.TRIP:
            found.trips.append(draft.take(column))


def _is_day(draft: Draft, column: Column) -> bool:
    return column.role == Role.DATE and any(c.role == Role.YEAR for c in draft.columns)


def _take_time(draft: Draft, column: Column, is_open: bool = True) -> None:
    found, dates = draft.found, [date for cell in column.filled if (date := any_date(cell))]
    are_dates = len(dates) > len(column.filled) / 2
    if are_dates and not any(date.year for date in dates) and found.month is None:
        found.month = draft.take(column)
    elif are_dates and any(date.month for date in dates) and found.date is None and found.sample is None:
        found.date = draft.take(column)
    elif are_dates and found.year is None and found.sample is None and (is_open or column.role == Role.YEAR):
        found.year = draft.take(column)
    elif is_open:
        found.sample = draft.take(column)
    else:
        found.finer.append(draft.take(column))


def take_row_labels(draft: Draft) -> None:
    """With classes across and no dates, what else tells the rows apart."""
    found = draft.found
    if found.year is None and found.date is None and found.sample is None and found.month is None:
        labels = [c for c in draft.free if c.role is None and c.place < found.classes[0] and c.filled]
        numbered = [c for c in labels if is_numbering(sizes_of([split_prefix(x)[1] for x in c.filled]))]
        if found.trips:
            found.sample = found.trips[0]
        elif numbered or (labels and draft.options.samples):
            found.sample = draft.take((numbered or labels)[0])
