"""Open a file, find its table and read the columns."""

from collections.abc import Callable, Collection, Sequence
from pathlib import Path
from typing import Protocol

import numpy as np

from uncertain_ypr.errors import StudyError
from uncertain_ypr.support.names import counted

from . import messages, stan
from .account import LeftOut
from .cells import StoredNumber, is_blank, marks_shown
from .header import Header, Wanted, find_header
from .rows import Body, read_rows
from .sheets import Sheet, text_sheets
from .table import Table
from .text import decode, read_bytes
from .workbook import SIGNATURES, workbook_sheets

MAX_TABLE_BYTES = 500_000_000
MAX_ROWS = 5_000_000
_SPARE_LINES = 1000  # for titles and comments, when a text is judged by its lines before it is read
_ROWS_FOR_MARK = 2000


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
        [cell for column in columns for cell in column[:_ROWS_FOR_MARK]],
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
    last_above = header.line - 1 if header.has_names else header.line
    above = 0
    for line, cells in header.sheet.rows():
        if line > last_above:
            break
        if not is_blank(cells):
            above += 1
    below = dict(sorted(body.other_lines.items()))
    return {"above the header": above, **below} if above else below


def _leave_out_warm_up(table: Table, body: Body) -> None:
    chains = list(stan.chains(table.path, body.lines, body.comments, body.repeated_headers))
    table.notes.append(f"It is Stan's output, with {counted(len(chains), 'chain')}.")
    dropped = np.zeros(table.lines.size, dtype=bool)
    for chain in chains:
        dropped[chain.other_rows.start : chain.other_rows.stop] = True
    is_variational = chains[0].is_variational
    if dropped.all():
        raise StudyError(messages.stan_unfinished(table.path, is_variational))
    if dropped.any():
        table.notices.append(messages.warm_up_dropped(table.path, is_variational, int(dropped.sum()), dropped.size))
        table.leave_out(dropped, messages.stans_other_rows(is_variational))


def _apply_formats(table: Table, body: Body) -> None:
    """Leave out what the file itself marks as no data, and say how it was understood."""
    if table.header.row_names:
        table.notes.append("The header is one cell short, so the first column holds R's row names.")
    if merged := sum(table.header.line < first < last for _, first, last in table.header.sheet.merged):
        table.notes.append(f"The rows of {counted(merged, 'merged cell')} were filled with its value.")
    if lines := body.commented_out:
        table.left_out.append(LeftOut.of("commented out with #", lines))
        table.notices.append(messages.rows_commented_out(table.path, lines))
    if stan.is_stan(table.headers, body.comments):
        _leave_out_warm_up(table, body)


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
        sheets, n_lines = text_sheets(text), text.count("\n")
    if n_lines > MAX_ROWS + _SPARE_LINES:
        raise StudyError(messages.too_many_rows(path, MAX_ROWS))
    header = locate(sheets, path, wanted)
    columns = keep(header) if keep else wanted.columns(header.names)
    body = read_rows(header, path, columns)
    if not len(body.lines):
        raise StudyError(messages.no_rows(path, header.line))
    if len(body.lines) > MAX_ROWS:
        raise StudyError(messages.too_many_rows(path, MAX_ROWS))
    named = [i for i in wanted.columns(header.names) if i in body.cells] or body.cells
    mark = options.decimal or _decimal_mark(header, [body.cells[i] for i in named])
    table = Table(
        path=path,
        header=header,
        wanted=wanted,
        cells=body.cells,
        lines=np.asarray(body.lines),
        mark=mark,
        mark_is_stated=options.decimal is not None,
        guessed_encoding=guessed,
        other_lines=_other_lines(header, body),
        totals=body.totals,
        wrong_widths=body.wrong_widths,
        notes=list(header.sheet.notes),
    )
    _apply_formats(table, body)
    if whole_rows:
        table.require_whole_rows()
    return table


def all_columns(header: Header) -> range:
    return range(len(header.names))
