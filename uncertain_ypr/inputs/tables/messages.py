"""The wording of what is wrong with a file, or doubtful in it, whatever its table is for."""

from collections.abc import Sequence
from pathlib import Path

from uncertain_ypr.errors import Fault, fault, warning
from uncertain_ypr.support.names import counted, either, fold, mistyped, quoted, suggestion

from .account import line_list
from .cells import CellPlace, Flaw, UnreadableCell

ONLY_VALUES_SEEN = "Only in an xlsx workbook can error cells, hidden rows and merged cells be told from others."
_MEGABYTE = 1e6
_LONGEST_CELL = 40  # characters
_MOST_HEADERS, _LONGEST_HEADER_LIST = 30, 300


# Files


@fault
def not_uploaded(path: Path) -> str:
    return f'{path.name} is not among the uploaded files. Choose it with "Open a study", or upload it again.'


@fault
def is_a_folder(path: Path) -> str:
    return f"{path} is a folder. Name a file."


@fault
def file_too_large(path: Path, size: int, limit: int) -> str:
    return (
        f"{path} is {size / _MEGABYTE:,.1f} MB, and the limit is {limit / _MEGABYTE:,.0f} MB. "
        "Keep only the rows and columns that the study needs."
    )


@fault
def no_such_file(path: Path) -> str:
    return f"{path}: there is no such file. Check the name and the folder."


@fault
def file_unreadable(path: Path, error: Exception) -> str:
    return f"{path} cannot be read: {error}."


@fault
def unknown_encoding(path: Path, encoding: str) -> str:
    return f"{path}: {encoding!r} is not an encoding. Try utf-8, cp1252 or cp1250."


@fault
def wrong_encoding(path: Path, encoding: str, error: Exception) -> str:
    return f"{path} is not valid {encoding} ({error}). Save it again as UTF-8."


@fault
def not_text(path: Path) -> str:
    return f"{path} is not a text file. Save it as UTF-8 text."


# Workbooks


@fault
def workbook_too_large(path: Path, limit: int) -> str:
    return f"{path} unpacks to over {limit / _MEGABYTE:,.0f} MB, which is the limit. Save the table as CSV."


@fault
def workbook_damaged(path: Path, error: Exception) -> str:
    return f"{path} cannot be opened as a workbook ({error}). Save it again as xlsx or CSV."


@fault
def no_such_sheet(path: Path, sheet: str, sheets: Sequence[str]) -> str:
    return f'{path} has no sheet "{sheet}" with data. {suggestion(sheet, sheets)}'


@fault
def several_sheets_fit(path: Path, sheets: Sequence[str]) -> str:
    return f'{path}: the sheets {quoted(sheets)} all have the columns. Choose one with sheet = "...".'


def note_on_hidden_cells(lines: Sequence[int], columns: Sequence[str]) -> str:
    """For the account, and for the warning."""
    parts = []
    if lines:
        parts.append(f"{counted(len(lines), 'hidden row')} ({line_list(lines, len(lines))})")
    parts += [f'the hidden column "{column}"' for column in columns]
    return f"What was read includes {either(parts, 'and')}."


@warning("hidden_cells")
def hidden_cells(path: Path, lines: Sequence[int], columns: Sequence[str]) -> str:
    return f"{path.name}: {note_on_hidden_cells(lines, columns)} Delete what is not meant."


# Headers


def _on_hidden_sheet(sheet: str | None) -> str:
    if sheet is None:
        return ""
    return f' The hidden sheet "{sheet}" has the columns, but is read only with sheet = "{sheet}".'


@fault
def file_empty(path: Path, hidden_sheet: str | None) -> str:
    """``hidden_sheet`` is one that has the columns."""
    return f"{path} is empty. It needs a header and at least one row.{_on_hidden_sheet(hidden_sheet)}"


@fault
def no_such_column(
    path: Path, missing: Sequence[str], line: int, headers: Sequence[str], hidden_sheet: str | None
) -> str:
    """Nothing is ``missing`` where any one of several columns would have done."""
    by_name_without_unit = {fold(header.partition("(")[0].partition("[")[0]): header for header in headers}
    close = [found for name in missing if (found := by_name_without_unit.get(fold(name)) or mistyped(name, headers))]
    sought = quoted(missing) if missing else "with a name that is known"
    listed = ", ".join(headers[:_MOST_HEADERS])[:_LONGEST_HEADER_LIST]
    remedy = f"Did you mean {quoted(close)}?" if close else "Check the header."
    return f"{path} has no column {sought}. Line {line} has: {listed}. {remedy}{_on_hidden_sheet(hidden_sheet)}"


@fault
def row_names_in_doubt(path: Path, line: int) -> str:
    return (
        f"{path}: each row has one cell more than the header on line {line}, and it is empty. The first "
        "column may be R's row names, or the rows may end in a delimiter. Give every column a header."
    )


@fault
def column_ambiguous(path: Path, name: str, headers: Sequence[str]) -> str:
    return f"{path}: {name} is ambiguous, as there are columns {quoted(headers)}. Rename one."


@warning("similar_columns")
def similar_columns(path: Path, name: str, headers: Sequence[str]) -> str:
    return f'{path.name} has the columns {quoted(headers)}. The one spelt exactly "{name}" was read.'


# Rows


@fault
def no_rows(path: Path, header_line: int) -> str:
    return f"{path} has a header on line {header_line}, but no rows below it."


@fault
def too_many_rows(path: Path, limit: int) -> str:
    return f"{path} has more than {limit:,} rows, which is the limit. Thin it."


@fault
def quote_not_closed(path: Path, after_line: int, error: Exception) -> str:
    return f"{path}, after line {after_line}: {error}. Look for a quote that is not closed."


@fault
def row_of_totals(label: str) -> str:
    return f'"{label}" marks a summary, not a record. Delete the row.'


@fault
def row_of_wrong_width(found: int, expected: int, header_line: int | None) -> str:
    above = "the first row" if header_line is None else f"the header on line {header_line}"
    return (
        f"found {found} values, but {above} has {expected}. Write NA for a missing "
        "value, and quote text or numbers that hold the delimiter, such as a decimal comma."
    )


@fault
def row_unreadable(path: Path, line: int, cause: Fault) -> str:
    """A row's own fault, where it stops the whole file from being read."""
    return f"{path}, line {line}: {cause}"


@warning("rows_commented_out")
def rows_commented_out(path: Path, lines: Sequence[int]) -> str:
    return (
        f"{path.name}: {line_list(lines, len(lines))} had the shape of a row, but started with # and was left out. "
        "If it is a row, put its first cell in quotes, or remove the #."
    )


@fault
def no_complete_row(path: Path, columns: Sequence[str]) -> str:
    return f"{path}: every row lacks {either(columns)}. Use fewer columns, or fill some in."


@warning("rows_skipped")
def incomplete_rows_skipped(
    path: Path, columns: Sequence[str], skipped: int, rows: int, first_line: int, *, shows_only_values: bool
) -> str:
    text = (
        f"{path.name}: {skipped:,} of {rows:,} rows lack {either(columns)} and were skipped "
        f"(the first is on line {first_line})."
    )
    return f"{text} {ONLY_VALUES_SEEN}" if shows_only_values else text


# Cells


def why_unreadable(error: UnreadableCell) -> str:
    text = error.text
    match error.flaw:
        case Flaw.UNCALCULATED:
            return (
                f"the formula {text[:_LONGEST_CELL]} was never calculated. Open the workbook, recalculate it and save."
            )
        case Flaw.SPREADSHEET_ERROR:
            return f'"{text}" is a spreadsheet\'s error. Mend the formula, or write NA if the value is missing.'
        case Flaw.NO_NUMBER:
            return f'"{text[:_LONGEST_CELL]}" is not a number. Correct it, or write NA if it is missing.'
        case Flaw.AMBIGUOUS:
            smaller, larger = sorted(error.readings, key=abs)
            return (
                f'"{text}" is ambiguous: it is {smaller:g} with a decimal mark, or '
                f'{larger:g} with a thousands separator. Set decimal = "." or decimal = ",".'
            )
        case Flaw.OTHER_MARK:
            mark = "point" if error.mark == "." else "comma"
            return f'"{text}" does not have the decimal {mark} that the table uses. Use one mark throughout.'
        case Flaw.TOO_LARGE:
            return f'"{text}" is too large to be a value.'


@fault
def cell_unreadable(path: Path, cell: CellPlace, error: UnreadableCell, lines: Sequence[int] = ()) -> str:
    """``lines`` are those of all such cells in its column."""
    text = f"{path}, {cell.in_file}: {why_unreadable(error)}"
    if len(lines) > 1:
        return f"{text} {counted(len(lines), 'cell')} of this column cannot be read: {line_list(lines, len(lines))}."
    return text


# Stan's output


def stans_other_rows(is_variational: bool) -> str:
    """What the rows at the start of a chain are."""
    return "the mean of Stan's variational approximation, which is no draw" if is_variational else "Stan's warm-up"


@fault
def stan_optimised(path: Path) -> str:
    return f"{path} is the output of Stan's optimiser, which holds no draws. Use method=sample."


@fault
def stan_unfinished(path: Path, is_variational: bool) -> str:
    return f"{path} holds only {stans_other_rows(is_variational)}, and no draws. Let Stan finish."


@warning("warm_up_dropped")
def warm_up_dropped(path: Path, is_variational: bool, dropped: int, rows: int) -> str:
    return f"{path.name}: left out as {stans_other_rows(is_variational)}: {dropped:,} of {rows:,} rows."
