"""The ways in which a file could be split into rows of cells."""

import csv
import io
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from ...errors import StudyError
from ..keys import recognise, suggestion
from ..text import decode

Row = tuple[int, list[str]]  # the line's number, and its cells
SPACES = " "
_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_MAX_UNPACKED = 1_000_000_000


@dataclass(frozen=True)
class Sheet:
    """A workbook's sheet, or a text file under one delimiter."""

    rows: Callable[[], Iterator[Row]]
    name: str | None = None
    delimiter: str | None = None
    guessed_encoding: bool = False


class StoredNumber(str):
    """A number that a workbook holds as one, so that its decimal mark is not in doubt."""


def _lines(text: str) -> Iterator[str]:
    """The lines one at a time, since a large file is mostly looked at only for its header."""
    start = 0
    while start < len(text):
        end = text.find("\n", start + 65536) + 1 or len(text)
        yield from io.StringIO(text[start:end])
        start = end


def is_comment(text: str) -> bool:
    text = text.lstrip()
    return text.startswith("#") and not re.match(r"#(N/A|DIV/0!|VALUE!|REF!|NUM!|NAME\?)", text)


def _text_rows(text: str, delimiter: str) -> Iterator[Row]:
    # A comment is quoted whole, so that a quote or a delimiter in it means nothing.
    lines = (
        '"' + line.strip().replace('"', '""') + '"' if "#" in line and is_comment(line) else line
        for line in _lines(text)
    )
    if delimiter == SPACES:
        lines = (line.replace("\t", " ").strip() for line in lines)
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    for cells in reader:
        yield reader.line_num, cells


def _cell(value: Any) -> str:
    if isinstance(value, int | float) and not isinstance(value, bool):
        return StoredNumber(repr(value).removesuffix(".0"))
    return str(value)


def _sheet_rows(book: Any, name: str) -> Iterator[Row]:
    for number, cells in enumerate(book.get_sheet_by_name(name).iter_rows(), 1):
        yield number, [_cell(value) for value in cells]


def _workbook(data: bytes, path: Path, wanted: str | None) -> list[Sheet]:
    import zipfile

    from python_calamine import CalamineError, CalamineWorkbook

    try:
        if data.startswith(_WORKBOOKS[0]):
            unpacked = sum(item.file_size for item in zipfile.ZipFile(io.BytesIO(data)).infolist())
            if unpacked > _MAX_UNPACKED:
                raise StudyError(f"{path} unpacks to over 1,000 MB, which is the limit. Save the table as CSV.")
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        names = [name for name in book.sheet_names if book.get_sheet_by_name(name).height]
    except (CalamineError, zipfile.BadZipFile) as error:
        raise StudyError(f"{path} cannot be opened as a workbook ({error}). Save it again as xlsx or CSV.") from None
    if wanted:
        if not (found := recognise(wanted, names)):
            raise StudyError(f'{path} has no sheet "{wanted}" with data. {suggestion(wanted, names)}')
        names = [found]
    return [Sheet(partial(_sheet_rows, book, name), name) for name in names]


def sheets(data: bytes, path: Path, sheet: str | None, encoding: str | None) -> tuple[list[Sheet], int]:
    """The candidates, likeliest first, and the number of lines if the file is text."""
    if data.startswith(_WORKBOOKS):
        return _workbook(data, path, sheet), 0
    text, guessed = decode(data, path, encoding)
    declared = re.match(r'"?sep=(.)"?\n', text)
    delimiters = declared[1] if declared else "\t;,|" + SPACES
    return [Sheet(partial(_text_rows, text, d), None, d, guessed) for d in delimiters], text.count("\n")
