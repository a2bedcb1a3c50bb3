"""Open a file, find its table and read the columns."""

from collections.abc import Callable, Collection, Sequence
from pathlib import Path
from typing import Protocol

import numpy as np

from uncertain_ypr.errors import Notice, StudyError
from uncertain_ypr.support.names import counted

from . import stan
from .account import LeftOut, line_list
from .bulk import read_bulk
from .cells import StoredNumber, is_blank, marks_shown
from .header import Header, Wanted, find_header
from .rows import Body, read_rows
from .sheets import Sheet, text_sheets
from .table import Table
from .text import decode, read_bytes
from .workbook import SIGNATURES, workbook_sheets

MAX_TABLE_BYTES = 500_000_000
MAX_ROWS = 5_000_000


class Options(Protocol):
    """What a user may say where the file itself leaves doubt."""

    @property
    def sheet(self) -> str | None: ...
    @property
    def decimal(self) -> str | None: ...
    @property
    def encoding(self) -> str | None: ...


def _decimal_mark(header: Header, columns: Collection[Sequence[str]]) -> str | None:
    """The mark that the wanted columns show, or else the rest of the table."""
    for cells in (
        [cell for column in columns for cell in column[:2000]],
        [cell for row in header.sample for cell in row],
    ):
        typed = [cell for cell in cells if not isinstance(cell, StoredNumber)]
        if len(shown := marks_shown(typed)) == 1:
            return shown.pop()
        if shown:
            return max(".,", key=lambda mark: sum(mark in cell for cell in typed))
    # A lone 1.234 is a decimal unless semicolons suggest a locale in which it is a thousand.
    return None if header.sheet.delimiter == ";" else "."


def _other_lines(header: Header, body: Body) -> dict[str, int]:
    above = 0
    for line, cells in header.sheet.rows():
        if line > header.line - header.has_names:
            break
        above += not is_blank(cells)
    return ({"above the header": above} if above else {}) | dict(sorted(body.other_lines.items()))


def _apply_formats(table: Table, body: Body) -> None:
    """Leave out what the file itself marks as no data, and say how it was understood."""
    name = table.path.name
    if table.header.row_names:
        table.notes.append("The header is one cell short, so the first column holds R's row names.")
    if merged := sum(table.header.line < first < last for _, first, last in table.header.sheet.merged):
        table.notes.append(f"The rows of {counted(merged, 'merged cell')} were filled with its value.")
    if lines := body.commented_out:
        table.left_out.append(LeftOut.of("commented out with #", lines))
        message = (
            f"{name}: {line_list(lines, len(lines))} had the shape of a row, but started with # and was left out. "
            "If it is a row, put its first cell in quotes, or remove the #."
        )
        table.notices.append(Notice("rows_commented_out", message))
    if stan.is_stan(table.headers, body.comments):
        chains = list(stan.chains(table.path, body.lines, body.comments, body.repeated_headers))
        table.notes.append(f"It is Stan's output, with {counted(len(chains), 'chain')}.")
        dropped = np.zeros(table.lines.size, dtype=bool)
        for rows, _ in chains:
            dropped[rows.start : rows.stop] = True
        if dropped.all():
            raise StudyError(f"{table.path} holds only {chains[0][1]}, and no draws. Let Stan finish.")
        if dropped.any():
            message = f"{name}: left out as {chains[0][1]}: {dropped.sum():,} of {dropped.size:,} rows."
            table.notices.append(Notice("warm_up_dropped", message))
            table.leave_out(dropped, chains[0][1])


def read_table(
    path: Path,
    wanted: Wanted,
    options: Options,
    *,
    keep: Callable[[Header], Collection[int]] | None = None,
    locate: Callable[[list[Sheet], Path, Wanted], Header] = find_header,
    whole_rows: bool = True,
) -> Table:
    """Read the ``wanted`` columns of a text file or workbook, or those that ``keep`` picks.

    Without ``whole_rows``, rows of totals and rows of the wrong width are the caller's to deal with.
    """
    data, guessed, n_lines = read_bytes(path, MAX_TABLE_BYTES), False, 0
    if data.startswith(SIGNATURES):
        sheets = workbook_sheets(data, path, options.sheet)
    else:
        text, guessed = decode(data, path, options.encoding)
        sheets, n_lines = text_sheets(text), text.count("\n") + (not text.endswith("\n"))
    too_long = StudyError(f"{path} has more than {MAX_ROWS:,} rows, which is the limit. Thin it.")
    if n_lines > MAX_ROWS + 1000:
        raise too_long
    header = locate(sheets, path, wanted)
    columns = keep(header) if keep else wanted.columns(header.names)
    body = read_bulk(header, columns, n_lines) or read_rows(header, path, columns)
    if not len(body.lines):
        raise StudyError(f"{path} has a header on line {header.line}, but no rows below it.")
    if len(body.lines) > MAX_ROWS:
        raise too_long
    named = [i for i in wanted.columns(header.names) if i in body.cells] or body.cells
    mark = options.decimal or _decimal_mark(header, [body.cells[i] for i in named])
    table = Table(
        path, header, wanted, body.cells, np.asarray(body.lines), mark, options.decimal is not None, guessed,
        _other_lines(header, body), body.totals, body.faults, notes=list(header.sheet.notes),
    )  # fmt: skip
    _apply_formats(table, body)
    if whole_rows:
        table.require_whole_rows()
    return table


def all_columns(header: Header) -> range:
    return range(len(header.names))
