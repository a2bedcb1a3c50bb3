"""Weigh the readings of a file of lengths, one for each delimiter or sheet, and open the best."""

import re
from pathlib import Path
from typing import NamedTuple

from uncertain_ypr.errors import StudyError
from uncertain_ypr.inputs.tables import Table, Wanted, all_columns, read_table
from uncertain_ypr.inputs.tables.header import Header
from uncertain_ypr.inputs.tables.sheets import SPACES, Sheet
from uncertain_ypr.support.names import fold

from . import messages
from .block import Block
from .keys import Lengths

_NEVER_IN_TEXT = "\t;|"  # where one of these splits most rows, it is the delimiter
_AS_GOOD = 0.1  # of the share of digits that are read
_GLANCE_CHARACTERS = 10_000
_MOST_ROWS = 0.8


def _is_possible(block: Block) -> bool:
    sheet = block.sheet
    if block.header is None or (sheet.delimiter == SPACES and "\t" in sheet.text[:_GLANCE_CHARACTERS]):
        return False
    with_tabs = sum(bool(re.search(r"^[\d.,]+\t+\d", cells[0])) for _, cells in block.rows)
    return sheet.delimiter == "\t" or with_tabs < 2


def _splits_plainly(block: Block) -> bool:
    rows = [cells for (_, cells), is_data in zip(block.rows, block.is_data, strict=True) if is_data]
    is_split = sum(len(cells) > 1 for cells in rows) >= _MOST_ROWS * len(rows)
    return (block.sheet.delimiter or ",") in _NEVER_IN_TEXT and is_split and len(rows) > len(block.rows) / 2


class _Merit(NamedTuple):
    """How good a reading is, weightiest first."""

    names_lengths: bool
    has_fitting_header: bool
    columns_of_values: int
    width: int


def _merit(block: Block) -> _Merit:
    assert block.header is not None
    return _Merit(block.fits and block.is_named(block.header.names), block.fits, len(block.columns), block.width)


def _without_wrong_commas(blocks: list[Block], path: Path, decimal: str | None) -> list[Block]:
    """A column of ``10,5`` is one column or two. Only one of the two readings stays."""
    split = next((block for block in blocks if block.sheet.delimiter == "," and len(block.columns) > 1), None)
    whole = [block for block in blocks if block is not split and len(block.columns) == 1]
    if split is None or not whole:
        return blocks
    are_marks = split.commas_as_marks
    if decimal and split.width == 2:
        are_marks = decimal == ","
    if are_marks is None:
        raise StudyError(messages.comma_in_doubt(path, split.rows[-1][1]))
    if are_marks:
        return [block for block in blocks if block is not split]
    # Without the commas, the same numbers would be one column under a title that passes for a header.
    return [block for block in blocks if block not in whole or (_merit(block).names_lengths and not split.fits)]


def _reads_enough(block: Block, most_digits_read: float) -> bool:
    """A header that names the lengths makes up for some digits."""
    if _merit(block).names_lengths:
        return block.digits_read >= most_digits_read / 2
    return block.digits_read >= most_digits_read - _AS_GOOD


def _best_delimiter(blocks: list[Block], path: Path, decimal: str | None) -> Block:
    blocks = [block for block in blocks if _splits_plainly(block)] or blocks
    most = max(block.digits_read for block in blocks)
    blocks = [block for block in blocks if _reads_enough(block, most)]
    spaced = next((block for block in blocks if block.sheet.delimiter == SPACES), None)
    if spaced and any(
        b is not spaced and b.width > 1 and b.fits and b.digits_read >= spaced.digits_read for b in blocks
    ):
        blocks.remove(spaced)  # headers, ranges and dates hold spaces of their own
    return max(_without_wrong_commas(blocks, path, decimal), key=_merit)


def _best_sheet(blocks: list[Block], path: Path) -> Block:
    best = max(map(_merit, blocks))
    rivals = [
        block
        for block in blocks
        if _merit(block).names_lengths == best.names_lengths and block.fits == best.has_fitting_header
    ]
    if not best.names_lengths:
        rivals = [block for block in blocks if block.has_axis] or rivals
    names = [block.sheet.name or "" for block in rivals]
    if len(set(map(fold, names))) > 1:
        raise StudyError(messages.several_sheets_of_lengths(path, names))
    return rivals[0]


def _best_block(sheets: list[Sheet], path: Path, wanted: Wanted, options: Lengths) -> Block:
    has_header = True if options.header is None and options.layout == "across" else options.header
    # Delimiters that the text lacks all give the same single column, so one of them is enough.
    absent = [sheet for sheet in sheets if sheet.delimiter and sheet.delimiter not in sheet.text]
    readings = [sheet for sheet in sheets if not sheet.is_hidden and not any(sheet is other for other in absent[1:])]
    blocks = [Block(sheet, wanted, has_header) for sheet in readings]
    if not (blocks := [block for block in blocks if _is_possible(block)]):
        hidden = [sheet.name or "" for sheet in sheets if sheet.is_hidden]
        raise StudyError(messages.no_numbers(path, hidden))
    return _best_delimiter(blocks, path, options.decimal) if blocks[0].sheet.delimiter else _best_sheet(blocks, path)


def open_sheet(path: Path, options: Lengths) -> tuple[Table, str]:
    """The table with all its columns, and the text of the titles above it."""
    found: list[Block] = []

    def locate(sheets: list[Sheet], path: Path, wanted: Wanted) -> Header:
        found.append(block := _best_block(sheets, path, wanted, options))
        assert block.header is not None
        return block.header

    names = [str(name) for key, name in (options.columns or {}).items() if key != "trip"]
    headers = [name for name in names if not re.fullmatch(r"\d+|column [a-z]{1,2}", name, re.IGNORECASE)]
    table = read_table(path, Wanted(headers), options, keep=all_columns, locate=locate, whole_rows=False)
    (block,) = found
    if lines := block.numbers_dropped:
        table.notices.append(messages.numbers_above_table(path, lines))
    return table, " ".join(cell for _, cells in block.titles for cell in cells)
