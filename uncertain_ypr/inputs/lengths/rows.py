"""Leave out the rows that hold no fish of this sample: those that ``where`` rules out, totals, units and notes."""

from collections.abc import Callable
from pathlib import Path

import numpy as np

from uncertain_ypr.errors import Notice, StudyError
from uncertain_ypr.inputs.tables import Table
from uncertain_ypr.inputs.tables.cells import is_error, is_missing, is_number
from uncertain_ypr.support.arrays import Flags, Floats
from uncertain_ypr.support.names import either, fold

from . import messages
from .block import is_units_row
from .columns import find_column, labels_of, may_fill_down
from .keys import Lengths
from .layout import Layout
from .shapes import FAR_ABOVE_LENGTHS, ROUNDING_OF_TOTALS, is_time, is_value, is_year, size_of, sizes_of
from .words import is_total

_MOST_NOTES = 50
_ZEROS = ("0", "0.0", "0,0")  # in a list of single fish, such a length stands for none


def is_same(cell: str, value: str | float) -> bool:
    text = str(value)
    if is_number(cell) and is_number(text):
        return size_of(cell) == size_of(text)
    return fold(cell) == fold(text) or (is_missing(cell) and is_missing(text))


def apply_where(table: Table, options: Lengths, *, are_single_fish: bool = False) -> dict[str, int]:
    """Leave out the rows that ``where`` rules out. Returns the columns that it names, as the account will list them."""
    columns, tests = {}, []
    for name, given in (options.where or {}).items():
        column = find_column(table, name, f"{options.key}.where")
        values = given if isinstance(given, list) else [given]
        texts, codes = labels_of(table, column, fill=may_fill_down(table, column, are_single_fish=are_single_fish))
        label, matches = table.label(column), np.zeros(len(texts), dtype=bool)
        if are_single_fish and label in table.filled_down:
            table.notices.append(messages.filled_down(table.path, label))
        shown = [str(value) or "empty" for value in values]
        for value in values:
            own = np.array([is_same(text, value) for text in texts])
            if not own.any():
                raise StudyError(messages.no_row_with_value(f"{options.key}.where", table.path, label, value, texts))
            matches |= own
        tests.append((table.lines[~matches[codes]], f"whose {label} is not {either(shown)}"))
        columns[f"the choice of {either(shown, 'and')} in {label}"] = column
    for lines, reason in tests:
        table.leave_out(np.isin(table.lines, lines), reason)
    if not table.lines.size:
        raise StudyError(messages.no_row_with_all_values(f"{options.key}.where", table.path))
    return columns


def _row(table: Table, row: int) -> list[str]:
    return [cells[row] for cells in table.cells.values() if not is_missing(cells[row])]


def _leave_out_lines(table: Table, lines: list[int], reason: str) -> None:
    if lines:
        table.leave_out(np.isin(table.lines, lines), reason)


def _forget_codes(table: Table) -> None:
    """SD or SUM on row after row is a code, as for summer. Nor are rows totals if ``where`` chose only them."""
    totals = table.totals
    if totals and set(totals).issuperset(table.lines[:_MOST_NOTES].tolist()):
        totals.clear()
    codes = {label for line, label in totals.items() if totals.get(line + 1) == totals.get(line + 2) == label}
    for line in [line for line, label in totals.items() if label in codes and "total" not in label.casefold()]:
        del totals[line]


def leave_out_remarks(table: Table) -> dict[int, str]:
    """Rows that are called totals, a row of units, and the notes below the table. Returns the units by column."""
    _forget_codes(table)
    _leave_out_lines(table, list(table.totals), "of totals")
    units = {}
    if table.lines.size > 1 and is_units_row(_row(table, 0)):
        units = {column: cells[0] for column, cells in table.cells.items()}
        _leave_out_lines(table, [table.lines[0]], "of units")
    notes = []
    for row in range(table.lines.size - 1, max(table.lines.size - _MOST_NOTES, 0), -1):
        cells = _row(table, row)
        is_phrase = bool(cells) and (":" in cells[0] or "=" in cells[0] or len(cells[0].split()) > 2)
        is_too_wide = int(table.lines[row]) in table.wrong_widths
        if not cells or is_value(cells[0]) or is_error(cells[0]) or cells[0].strip()[0].isdigit():
            break
        numbers = [cell for cell in cells if is_value(cell) and not is_year(cell)]
        if numbers and not (is_too_wide and len(numbers) < len(cells) / 2):
            break
        if len(cells) > 1 and any(map(is_time, cells)) and not is_phrase:
            break
        notes.append(int(table.lines[row]))
    _leave_out_lines(table, notes, "of notes")
    table.require_whole_rows()
    return units


def _is_sum(row: Floats, others: Floats) -> bool:
    """``others`` has a row for each row of the table. A total may be given for only some of the columns."""
    given = ~np.isnan(row)
    sums = np.nansum(others, axis=0)[given]
    return len(others) > 0 and bool(sums.any()) and np.allclose(row[given], sums, rtol=ROUNDING_OF_TOTALS)


def _amounts(table: Table, layout: Layout) -> Floats:
    """The columns of counts, with NaN for whatever is no number. Faults are named later."""
    columns = []
    for column in layout.amounts:
        texts, codes = table.distinct(column)
        columns.append(sizes_of([_without_thousands(text, table.mark) for text in texts])[codes])
    return np.column_stack(columns)


def _without_thousands(cell: str, mark: str | None) -> str:
    return cell.replace(".", "") if mark == "," and is_number(cell) else cell


def _odd_labels(table: Table, layout: Layout) -> Flags:
    """The rows whose class, or whose time, is not of the kind that the others have."""
    odd = np.zeros(table.lines.size, dtype=bool)
    if layout.length is not None:
        texts, codes = table.distinct(layout.length)
        sizes = sizes_of(texts)
        is_odd = np.array([not is_value(text) for text in texts])
        if layout.has_counts and not np.isnan(sizes).all():
            is_odd |= sizes > FAR_ABOVE_LENGTHS * np.nanmedian(sizes)
        odd |= is_odd[codes]
    elif layout.classes:
        odd[[0, -1]] = True
        for column in (i for i in (layout.year, layout.date, layout.sample) if i is not None):
            texts, codes = labels_of(table, column, fill=True)
            is_regular = np.array([is_time(text) or is_number(text) for text in texts])[codes]
            if is_regular.mean() >= 0.5:
                return np.asarray(~is_regular)
    return odd


def _called_totals(table: Table, layout: Layout) -> Flags:
    """Such as "Total 2023" in the column of years, or "Total" in that of the classes, after a year."""
    called = np.zeros(table.lines.size, dtype=bool)
    for column in (layout.length, layout.year, layout.date, layout.month, layout.sample):
        if column is not None:
            texts, codes = table.distinct(column)
            if any(are_totals := [not is_number(text) and is_total(text) for text in texts]):
                called |= np.array(are_totals)[codes]
    return called


def _sums(table: Table, layout: Layout) -> Flags:
    """A row with an odd label that is the sum of all the others, or of those next to it, is a total in any language."""
    odd = _odd_labels(table, layout)
    totals = np.zeros(odd.size, dtype=bool)
    if not odd.any():
        return totals
    x, places = _amounts(table, layout), np.flatnonzero(odd).tolist()
    has_regular_rows = layout.length is not None or not odd[[0, -1]].all()
    for before, row, after in zip([-1, *places], places, [*places[1:], odd.size], strict=False):
        stretches = [x[~odd], x[before + 1 : row], x[row + 1 : after]] if has_regular_rows else []
        if odd.size > 2:
            stretches.append(np.delete(x, row, axis=0))
        totals[row] = any(_is_sum(x[row], stretch) for stretch in stretches)
    return totals


def _leave_out_closing_remarks(table: Table, layout: Layout) -> None:
    """Rows below the table with words in place of a class. If they hold numbers, that is warned of."""
    column = layout.length if layout.length is not None else min(layout.amounts + layout.times)
    cells, lines = table.cells[column], []
    for row in range(table.lines.size - 1, max(table.lines.size - _MOST_NOTES, 0), -1):
        text = cells[row].strip()
        is_label = is_value(text) or is_time(text) or is_missing(text) or is_error(text)
        if is_label or any(c.isdigit() for c in text[:2]) or not (is_value(cells[0]) or is_time(cells[0])):
            break
        if text[0] in "<>≤≥+" or text.casefold().startswith("plus"):  # a class, of which the reader will say more
            break
        lines.append(int(table.lines[row]))
    if lines:
        _leave_out_lines(table, lines, "of notes")
        table.notices.append(messages.numbers_below_table(table.path, lines[::-1]))


def _leave_out_lacking(
    table: Table, column: int, warn: Callable[[Path, int], Notice], *, fill: bool, also_missing: tuple[str, ...] = ()
) -> None:
    texts, codes = labels_of(table, column, fill=fill)
    is_lacking = np.array([is_missing(text) or text in also_missing for text in texts])
    if is_lacking.any() and (lacking := is_lacking[codes]).any():
        table.notices.append(warn(table.path, int(lacking.sum())))
        table.leave_out(lacking, f"without {table.label(column)}")


def _fill_times(table: Table, layout: Layout) -> None:
    """Before any row goes, as it may be the one that has the label."""
    for column in layout.times:
        texts, codes = labels_of(table, column, fill=True)
        if "" in texts and not np.array_equal(codes, table.distinct(column)[1]):
            table.cells[column] = [texts[code] for code in codes.tolist()]


def leave_out_others(table: Table, layout: Layout) -> None:
    """Totals that the layout reveals, and rows without a length or a time."""
    totals = _called_totals(table, layout)
    _fill_times(table, layout)
    if layout.has_counts:
        totals |= _sums(table, layout)
    elif layout.length is None and table.lines.size > 3:
        x = _amounts(table, layout)
        totals[-1] |= _is_sum(x[-1], x[:-1])
    table.leave_out(totals, "of totals")
    if table.lines.size:
        _leave_out_closing_remarks(table, layout)
    if layout.length is not None and table.lines.size:
        zeros = () if layout.has_counts else _ZEROS
        _leave_out_lacking(table, layout.length, messages.rows_without_length, fill=False, also_missing=zeros)
    if layout.main_time is not None and table.lines.size:
        _leave_out_lacking(table, layout.main_time, messages.rows_without_sample, fill=True)
    if not table.lines.size:
        raise StudyError(messages.no_lengths(table.path))
