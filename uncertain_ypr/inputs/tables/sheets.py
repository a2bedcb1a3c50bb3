"""A file as rows of cells: a text under one delimiter, or a workbook's sheet."""

import csv
import io
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import partial

from .cells import Quoted, is_error

Row = tuple[int, list[str]]  # the line's number, and its cells
SPACES = " "
_CHUNK_CHARACTERS = 65536


class Comment(str):
    """A whole line of text that starts with #. It may yet prove to be a row."""


@dataclass(frozen=True)
class Sheet:
    """Rows and columns count from 1 and 0. ``merged`` has a column, and the first and last rows that it spans."""

    rows: Callable[[], Iterator[Row]]
    name: str | None = None
    delimiter: str | None = None
    text: str = ""
    is_hidden: bool = False
    shows_only_values: bool = False  # in a workbook other than xlsx, errors and what is hidden or merged do not show
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    merged: list[tuple[int, int, int]] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


def _lines(text: str) -> Iterator[str]:
    """The lines one at a time, since a large file is mostly looked at only for its header."""
    start = 0
    while start < len(text):
        end = text.find("\n", start + _CHUNK_CHARACTERS) + 1 or len(text)
        yield from io.StringIO(text[start:end])
        start = end


def _spaced(line: str) -> str:
    """One space at the end is kept, as it may stand before an empty cell."""
    line = line.replace("\t", " ").rstrip("\n")
    return line.strip() + " " if re.search(r"\S $", line) else line.strip()


def split(line: str, delimiter: str) -> list[str]:
    if delimiter == SPACES:
        line = _spaced(line)
    return next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))


def _text_rows(text: str, delimiter: str) -> Iterator[Row]:
    raw, is_remark = "", False

    def lines() -> Iterator[str]:
        nonlocal raw, is_remark
        for line in _lines(text):
            raw = line.lstrip().rstrip(" \n")
            is_remark = raw[:1] == "#" and not is_error(raw.partition(delimiter)[0])
            if is_remark:  # it is quoted whole, so that a quote or a delimiter in it means nothing
                yield '"' + raw.replace('"', '""') + '"'
            elif delimiter == SPACES:
                yield _spaced(line)
            else:
                yield line

    reader = csv.reader(lines(), delimiter=delimiter, skipinitialspace=True)
    for cells in reader:
        if is_remark and len(cells) == 1:
            cells[0] = Comment(cells[0])
        elif '"' in raw and cells:
            for end in (0, -1):
                if raw[end] == '"':
                    cells[end] = Quoted(cells[end])
        yield reader.line_num, cells


def text_sheets(text: str) -> list[Sheet]:
    """The text under each delimiter that it may have, likeliest first."""
    declared = re.match(r'"?sep=(.)"?\n', text)
    delimiters = declared[1] if declared else "\t;,|" + SPACES
    return [Sheet(partial(_text_rows, text, d), delimiter=d, text=text) for d in delimiters]
