"""The wording of what is wrong with a sheet of lengths, or doubtful in it.

``columns`` are the labels of all the sheet's columns, which a question about them ends with.
"""

import json
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from uncertain_ypr.errors import fault, warning
from uncertain_ypr.inputs.tables.account import line_list
from uncertain_ypr.inputs.tables.cells import CellPlace, UnreadableCell
from uncertain_ypr.inputs.tables.messages import why_unreadable
from uncertain_ypr.support.names import counted, either, quoted

from .dates import MONTH_NAMES

ColumnKey = str | int  # what names a column in a study file: its header, or its position from 1

_LISTED_COLUMNS, _LISTED_SAMPLES, _LISTED_VALUES, _LISTED_CHOICES, _LISTED_GROUPS = 30, 24, 10, 6, 6
_MOST_SPELT_OUT = 12  # the values in a ``where`` that is offered for copying
_ONE_PERCENT = 0.01
_AS_DATE = "A spreadsheet may have turned a range into a date. Format the column as text, and type the range again."


class GroupOfFish(NamedTuple):
    name: str
    mean_length: float


class GroupColumn(NamedTuple):
    """A column that splits the fish into groups, and what a ``where`` could choose from it."""

    label: str
    key: ColumnKey
    example: str  # one of its values
    parts: Sequence[str]  # its values, but for totals
    holds_stocks: bool
    holds_gears: bool
    where: Mapping[str, Any]  # what the study has chosen already


def _toml(value: object) -> str:
    return json.dumps(value, ensure_ascii=False)


def _spelt(column: ColumnKey) -> str:
    return f'"{column}"' if isinstance(column, str) else str(column)


def _columns_key(quantity: str, column: ColumnKey) -> str:
    return f"columns = {{ {quantity} = {_spelt(column)} }}"


def _question(path: Path, doubt: str, way_out: str, columns: Sequence[str]) -> str:
    return f"{path}: {doubt}. {way_out}. The columns are {quoted(columns[:_LISTED_COLUMNS])}."


# Finding the table


@fault
def no_numbers(path: Path, hidden_sheets: Sequence[str]) -> str:
    text = f"{path} has no column of numbers. It needs a length, or a class, in each row."
    if hidden_sheets:
        return f'{text} The hidden {quoted(hidden_sheets)} is read only with sheet = "...".'
    return text


@fault
def several_sheets_of_lengths(path: Path, sheets: Sequence[str]) -> str:
    return f'{path}: the sheets {quoted(sheets)} could all hold the lengths. Choose one with sheet = "...".'


@fault
def comma_in_doubt(path: Path, cells: Sequence[str]) -> str:
    return (
        f'{path}: a line such as "{",".join(cells)}" could be one length, or a class and its count. '
        'Set decimal = "," if it is one length, or decimal = "." if it is a class and its count.'
    )


@warning("numbers_not_read")
def numbers_above_table(path: Path, lines: Sequence[int]) -> str:
    return (
        f"{path.name}: the numbers on {line_list(lines, len(lines))} stand above the table, and were not read. "
        "If they are part of it, mend the file so that it has one header, on its first row."
    )


# What each column holds


@fault
def named_column_absent(path: Path, name: ColumnKey, setting: str, columns: Sequence[str]) -> str:
    doubt = f'there is no column "{name}" for {setting}'
    return _question(path, doubt, "Give its header, or its position from 1", columns)


@fault
def rival_columns(
    path: Path, quantity: str, rivals: Sequence[str], keys: Sequence[ColumnKey], columns: Sequence[str]
) -> str:
    ways = either(_columns_key(quantity, column) for column in keys[:_LISTED_CHOICES])
    return _question(path, f"{quoted(rivals)} could each be the {quantity}", f"Choose with {ways}", columns)


@fault
def length_column_in_doubt(
    path: Path, candidates: Sequence[ColumnKey], columns: Sequence[str], *, may_all_be_lengths: bool
) -> str:
    ways = either(_columns_key("length", column) for column in candidates[:_LISTED_CHOICES])
    way_out = f"Name the right one, as in {ways}"
    if may_all_be_lengths:
        way_out += ', or give layout = "fish" if every column does'
    return _question(path, "it is not clear which column holds the lengths", way_out, columns)


@fault
def count_column_in_doubt(
    path: Path,
    unknown: Sequence[ColumnKey],
    weights: Sequence[ColumnKey],
    columns: Sequence[str],
    *,
    unnamed_length: ColumnKey | None,
    has_times: bool,
) -> str:
    doubt = "the lengths look like classes, but it is not clear which column counts the fish"
    if not unknown and not weights:
        doubt += ", and a column that grows with length, as a fish's own weight does, does not"
    ways = []
    if unknown:
        ways.append(f"{_columns_key('count', unknown[0])} if it counts fish")
    if weights:
        ways.append(f"{_columns_key('weight', weights[0])} if it is the weight of the catch")
    if len(unknown) > 1 and not has_times and all(isinstance(column, str) for column in unknown):
        ways.append(f"samples = [{', '.join(map(_spelt, unknown[:_LISTED_SAMPLES]))}] to pool these")
    with_length = "" if unnamed_length is None else f" with {_columns_key('length', unnamed_length)}"
    ways.append(f'layout = "fish"{with_length} if each row is one fish')
    return _question(path, doubt, f"Give {either(ways)}", columns)


@fault
def counts_without_classes(path: Path, columns: Sequence[str]) -> str:
    return _question(
        path,
        "the numbers look like counts by class, but no column was found that holds the classes",
        'Add one, or name it with columns = { length = "..." }. If each number is a fish, give layout = "fish"',
        columns,
    )


@warning("numbers_not_read")
def undated_column_not_read(path: Path, column: str) -> str:
    return (
        f'{path.name}: "{column}" stands among the years or dates, but '
        "is not one, and was not read. If it counts fish, write its header as the others are."
    )


# Classes across the header


@fault
def no_classes_in_header(path: Path, columns: Sequence[str]) -> str:
    return _question(path, 'with layout = "across", the header must hold the classes', "Add such a row", columns)


@fault
def classes_across_or_down(path: Path, column: str, columns: Sequence[str]) -> str:
    return _question(
        path,
        f'the classes could run across the header, or down "{column}"',
        'Give layout = "across" if each row is a sample, or layout = "classes" if each row is a class',
        columns,
    )


@fault
def date_among_classes(path: Path, line: int, header: str) -> str:
    return (
        f'{path}, line {line}: "{header}" stands among the classes. A spreadsheet may have turned a range '
        "into a date. Format the row as text, and type the range again."
    )


@fault
def several_runs_of_classes(path: Path, line: int, starts: Sequence[str]) -> str:
    return (
        f"{path}, line {line}: the header has several runs of classes, from {quoted(starts)}. "
        "Mend it, or add them up, so that each class has one column."
    )


@fault
def stray_classes(path: Path, line: int, headers: Sequence[str]) -> str:
    return f"{path}, line {line}: {quoted(headers)} cannot be read as part of the classes beside it. Mend the header."


@fault
def header_mixes_numbers_and_ranges(path: Path, line: int) -> str:
    return f"{path}, line {line}: write the classes all as numbers or all as ranges."


# Rows


@fault
def no_row_with_value(key: str, path: Path, column: str, value: str | float, values: Sequence[str]) -> str:
    return f'{key}: no row of {path.name} has {column} = "{value}". It has {quoted(values[:_LISTED_VALUES])}.'


@fault
def no_row_with_all_values(key: str, path: Path) -> str:
    return f"{key}: no row of {path.name} has all of these values at once."


@fault
def no_lengths(path: Path) -> str:
    return f"{path}: no row has a length."


@fault
def no_fish(path: Path) -> str:
    return f"{path} holds no fish: every count is 0."


@warning("numbers_not_read")
def numbers_below_table(path: Path, lines: Sequence[int]) -> str:
    return (
        f"{path.name}: the numbers on {line_list(lines, len(lines))} stand below the table under "
        "another label than a class or a date, and were not read. If they count fish, mend that label."
    )


@warning("rows_skipped")
def rows_without_length(path: Path, count: int) -> str:
    return f"{path.name}: {counted(count, 'row')} without a length were left out."


@warning("rows_skipped")
def rows_without_sample(path: Path, count: int) -> str:
    return f"{path.name}: {counted(count, 'row')} without a sample were left out."


# Cells


@fault
def length_unreadable(path: Path, cell: CellPlace, error: UnreadableCell, *, is_date: bool) -> str:
    text = f"{path}, {cell.in_file}: {why_unreadable(error)}"
    return f"{text} {_AS_DATE}" if is_date else text


@fault
def number_among_ranges(path: Path, cell: CellPlace, text: str, *, is_date: bool) -> str:
    remedy = _AS_DATE if is_date else "Write them all in one way."
    return f'{path}, {cell.in_file}: "{text}" stands among ranges. {remedy}'


@fault
def range_among_numbers(path: Path, cell: CellPlace, text: str) -> str:
    return f'{path}, {cell.in_file}: "{text}" stands among single numbers. Write them all in one way.'


@fault
def year_among_lengths(path: Path, cell: CellPlace, text: str) -> str:
    return (
        f'{path}, {cell.in_file}: "{text}" looks like a year among the lengths. '
        "Give the year a column of its own, or each year a column of counts."
    )


@fault
def negative_length(path: Path, cell: CellPlace, text: str) -> str:
    return f"{path}, {cell.in_file}: a length cannot be {text}."


@fault
def negative_count(path: Path, cell: CellPlace, count: float) -> str:
    return f"{path}, {cell.in_file}: a count cannot be {count:g}."


# The limits of the classes


@fault
def too_few_lengths_of_one_kind(path: Path, least: int) -> str:
    return f"{path}: it needs at least {least} different lengths, written all as numbers or all as ranges."


@fault
def too_few_classes(path: Path) -> str:
    return f"{path}: the lengths fall in too few classes, or the classes overlap. Check them."


@fault
def class_mark_in_doubt(path: Path, last_mark: float, open_from: float) -> str:
    return (
        f"{path}: {last_mark:g} is followed by {open_from:g}+, so the lengths may be lower limits. "
        'Say which with class_mark = "lower" or "middle".'
    )


@warning("plus_group_suspected")
def plus_group_suspected(path: Path, low: float, high: float, share: float, share_before: float) -> str:
    return (
        f"{path.name}: the last class, {low:g} to {high:g}, holds "
        f"{share:.0%} of the catch, against {share_before:.0%} in the one "
        "before. It may be a plus group of all longer fish, but was fitted as a closed class, which makes fishing "
        "look heavier. Give plus_group = true if it is one, or plus_group = false if not."
    )


# Dates and samples


@fault
def header_without_year(path: Path, line: int, header: str) -> str:
    return f'{path}, line {line}: "{header}" has no year, as the others do. Add it.'


@fault
def not_a_date(path: Path, cell: CellPlace, text: str) -> str:
    return f'{path}, {cell.in_file}: "{text}" is not a year or a date, as the others are. Correct it.'


@fault
def no_such_sample(key: str, path: Path, unknown: Sequence[str], samples: Sequence[str]) -> str:
    return f"{key}: {path.name} has no sample {quoted(unknown, 'or')}. It has {either(samples, 'and')}."


@fault
def samples_without_fish(key: str, chosen: Sequence[str], with_fish: Sequence[str]) -> str:
    return f"{key}: there are no fish in {either(chosen)}. Choose from {either(with_fish, 'and')}."


@warning("samples_undated")
def months_without_years(path: Path, example: str) -> str:
    return (
        f'{path.name}: dates such as "{example}" have no year, and the same month comes again. '
        "All were pooled. Write each date with its year in four digits."
    )


@warning("samples_undated")
def dates_unreadable(path: Path, column: str, example: str) -> str:
    return (
        f'{path.name}: "{example}" in "{column}" could not be read as a date, so all rows were pooled, '
        "whatever their year. Write dates as 2024-03-15."
    )


@warning("samples_undated")
def rows_taken_for_years(path: Path, rows: int, column: ColumnKey | None) -> str:
    """``column`` is the one that labels the rows."""
    way = "list them in samples" if column is None else f"give {_columns_key('sample', column)}"
    return (
        f"{path.name}: its {rows} rows have no dates. They were taken for years in order, "
        f"and only the last was fitted. If they are trips, {way} to pool them."
    )


@warning("last_twelve_months")
def last_twelve_months(path: Path, year: str, months: int, months_before: int, sample: str) -> str:
    return (
        f"{path.name}: {year} has lengths from only {months} of its months, against {months_before} in "
        f"the year before. So the last twelve months are fitted, {sample}. To choose, give samples = [...]."
    )


# Trips and months


@fault
def months_repeated(months: Sequence[int]) -> str:
    return f"give each month once, but the list repeats {either(map(str, months), 'and')}."


@warning("trips_overruled")
def trips_overruled(path: Path, shown: int, trips: int | None) -> str:
    return (
        f"{path.name} shows {counted(shown, 'trip')} for the fish that are fitted, but trips = {trips} was used. "
        "Leave that key out to use the sheet's own."
    )


@warning("months_overruled")
def months_overruled(path: Path, shown: Sequence[int], months: Sequence[int]) -> str:
    return (
        f"{path.name} shows the months {_toml(shown)} for the fish that are fitted, but months = {_toml(months)} "
        "was used. Leave that key out to use the sheet's own."
    )


@warning("trip_column_not_used")
def trip_column_not_used(path: Path, column: str) -> str:
    return (
        f'{path.name}: columns.trip names "{column}", but that does not sort the fitted fish into trips. It needs '
        "a label on nearly every row, which the fish of one trip share. Mend it, or give their number with trips."
    )


# Raising to the monthly catch


def _month_names(months: Sequence[int]) -> str:
    """Name the months, which are numbered from 0 for January."""
    return either([MONTH_NAMES[month] for month in months], "and")


@fault
def monthly_catch_not_twelve(count: int) -> str:
    return (
        f"the list has {counted(count, 'number')}, but it needs twelve: the landings of each month, from January to "
        "December. Write 0 for a month without landings. Use a decimal point, and no thousands separator."
    )


@fault
def monthly_catch_negative(months: Sequence[int]) -> str:
    return (
        f"the landings of {_month_names(months)} are negative. Write 0 for a month without landings. "
        "If the landings of a month are not known, give your best estimate."
    )


@fault
def monthly_catch_all_zero() -> str:
    return "the landings are 0 in every month. Give the weight that was landed in each month, or leave this key out."


@fault
def monthly_catch_with_months() -> str:
    return (
        "this key cannot be used together with months, because the sheet itself must tell the month of each fish. "
        "If the sheet has dates or months, leave months out. If it has none, leave monthly_catch out."
    )


@fault
def monthly_catch_needs_months(key: str, path: Path, samples: Sequence[str]) -> str:
    """``samples`` are those without months. The list is empty if the sheet has only one sample."""
    which = f" in {either(samples, 'and')}" if samples else ""
    return (
        f"{key}: {path.name} does not tell the month of at least nine in ten of the fish{which}, so their lengths "
        'cannot be raised to the landings of each month. Give each row its date in a column "date", as in 2024-03-15, '
        "or leave monthly_catch out."
    )


@fault
def too_few_fish_with_landings(key: str, path: Path, sampled: Sequence[int]) -> str:
    return (
        f"{key}: the fish of {path.name} were measured in {_month_names(sampled)}, but too few of them are from a "
        "month with landings. Check that the list runs from January to December, or leave monthly_catch out."
    )


@warning("months_not_raised")
def landings_without_fish(path: Path, months: Sequence[int], share: float) -> str:
    return (
        f"{path.name}: no fish were measured in {_month_names(months)}, when {_percent(share)} of the catch was "
        "landed. The fit stands on the other months alone, and is wrong if the missing fish were of other sizes. "
        "Add lengths from every month with landings if you can."
    )


@warning("months_not_raised")
def fish_without_landings(path: Path, months: Sequence[int], share: float) -> str:
    return (
        f"{path.name}: {_percent(share)} of the sample is from {_month_names(months)}, for which monthly_catch gives "
        "no landings. Those fish were left out of the fit. If they came from the fishery, give those landings, and "
        "check that the list runs from January to December."
    )


@warning("months_not_raised")
def undated_fish_not_raised(path: Path, share: float) -> str:
    return (
        f"{path.name}: {_percent(share)} of the sample has no month, and so cannot be raised to monthly_catch. "
        "Those fish were left out of the fit. Give them their dates to use them."
    )


def _percent(share: float) -> str:
    return "under 1%" if share < _ONE_PERCENT else f"{share:.0%}"


# Groups of fish


def _listed(groups: Sequence[GroupOfFish]) -> str:
    parts = [f'"{group.name}" (mean length {group.mean_length:.3g})' for group in groups[:_LISTED_GROUPS]]
    if len(groups) > _LISTED_GROUPS:
        parts.append(f"{len(groups) - _LISTED_GROUPS} more")
    return either(parts, "and")


def _where(column: GroupColumn, value: str | Sequence[str]) -> str:
    """The whole key, with the choices that the study has made already."""
    entries = [f"{_toml(name)} = {_toml(given)}" for name, given in column.where.items()]
    entries.append(f"{_spelt(column.key)} = {_toml(value)}")
    return f"where = {{ {', '.join(entries)} }}"


def _choose_or_pool(column: GroupColumn) -> str:
    choose = f"Choose one, as with {_where(column, column.example)}"
    if len(column.parts) < 2:
        return f"{choose}."
    if column.holds_stocks or len(column.parts) > _MOST_SPELT_OUT:
        return f"{choose}, or list there all that are to be pooled."
    return f"{choose}, or if together they are the catch of one stock, pool them with {_where(column, column.parts)}."


def _as_gears(column: GroupColumn) -> str:
    if not column.holds_gears:
        return ""
    return ' Better still, give each its own [[gears]] table: "uncertain-ypr init gears" shows how.'


@fault
def several_species(path: Path, column: GroupColumn, species: Sequence[str]) -> str:
    return (
        f"{path} holds several species: {quoted(species[:_LISTED_VALUES])}. "
        f"Choose one with {_where(column, column.example)}."
    )


@fault
def classes_repeated_by_group(path: Path, column: GroupColumn, groups: Sequence[GroupOfFish]) -> str:
    return (
        f'{path}: the same class and date come more than once, for different values of "{column.label}": '
        f"{_listed(groups)}. {_choose_or_pool(column)}{_as_gears(column)}"
    )


@fault
def groups_side_by_side(
    path: Path, groups: Sequence[GroupOfFish], of_first_group: Sequence[str], headers: Sequence[str]
) -> str:
    return (
        f"{path}: the same date has columns for different groups: {_listed(groups)}. Choose one, "
        f"as with samples = {_toml(of_first_group)}, or if together they are the catch of one "
        f"stock, pool them with samples = {_toml(headers)}."
    )


@warning("groups_pooled")
def unlike_groups_pooled(path: Path, column: GroupColumn, groups: Sequence[GroupOfFish]) -> str:
    return (
        f'{path.name}: "{column.label}" splits the fish into groups whose lengths differ beyond chance: '
        f"{_listed(groups)}. They were pooled, and fitted as one stock and one gear. {_choose_or_pool(column)}"
    )


@warning("groups_pooled")
def total_of_unlike_groups(
    path: Path, label: str, groups: Sequence[GroupOfFish], total: ColumnKey, first_part: ColumnKey
) -> str:
    return (
        f'{path.name}: "{label}" is the sum of groups whose lengths differ beyond '
        f"chance: {_listed(groups)}. It was fitted as one stock and one gear. To fit one group, give "
        f"{_columns_key('count', first_part)}; to keep the sum, {_columns_key('count', total)}."
    )


@warning("groups_pooled")
def classes_start_again(path: Path, line: int) -> str:
    return (
        f"{path.name}: the classes start again on line {line}, with lengths that differ beyond chance. "
        "All were pooled. If they are of different years or groups, add a column that says which, and use where."
    )


# Units and weights


def note_on_missing_codes(header: str, count: int) -> str:
    return f'"{header}" has a code for no value in {count:,} of its cells.'


@warning("code_among_values")
def code_among_values(path: Path, header: str, code: float) -> str:
    return (
        f'{path.name}: missing takes {code:g} for no value, but "{header}" has values both below and above that. '
        f"Any true {code:g} in it is lost too."
    )


@warning("filled_down")
def filled_down(path: Path, header: str) -> str:
    return (
        f'{path.name}: most cells of "{header}" are empty, and each is taken to repeat the one above it. If an empty '
        "cell means that the value is not known, write NA in it."
    )


@warning("unit_overruled")
def unit_overruled(path: Path, shown: str, unit: str) -> str:
    return f'{path.name} says that its lengths are in {shown}, but they were read by unit = "{unit}".'


@warning("weights_converted")
def weights_converted(path: Path, header: str) -> str:
    return (
        f'{path.name}: "{header}" holds weights, which were turned into numbers with the central a and b. '
        "If it counts fish, change its header."
    )


@warning("weights_suspected")
def weights_suspected(path: Path, column: ColumnKey) -> str:
    return (
        f"{path.name}: its title speaks of weights, but the table was read as numbers of fish. "
        f"If it holds the weight of the catch, give {_columns_key('weight', column)}."
    )


@warning("rows_skipped")
def fish_without_month(path: Path, count: float) -> str:
    return f"{path.name}: {count:,.6g} fish have no year and month, so they do not count for growth."
