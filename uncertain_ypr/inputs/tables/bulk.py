"""Read a long text table with pyarrow, where that gives what :mod:`.rows` would."""

import codecs
import csv
import re
import string
from collections.abc import Collection, Iterator, Sequence
from typing import Any, overload

import numpy as np

from uncertain_ypr.support.arrays import Floats, Indices

from .cells import is_number
from .header import Header
from .rows import Body, comments_above, first_name, hashed_row, starts_a_record
from .sheets import SPACES, Comment, split

LEAST_CHARACTERS = 200_000  # below this, importing pyarrow costs more than it saves
_MOST_GAPS = 10_000
_GLANCE = 1000  # the rows that show whether a column repeats itself
_NUMBER_GLANCE = 20  # the rows that show whether it is worth trying a column as numbers
_GLANCE_BYTES = 65_536
_MOST_DISTINCT = 0.125  # of the cells at a glance, in a column that is parsed as codes
_TWO_LINE_ENDS = 0x0A0A
_PAIRS_AT_ONCE = 2**16  # so that the flags stay in the processor's cache


def _is_coded(column: Any) -> bool:
    return hasattr(column, "dictionary")


def _texts(column: Any) -> Any:
    """Every text that a column has, though perhaps only once."""
    return column.dictionary if _is_coded(column) else column


class Cells(Sequence[str]):
    """A column of text that stays in pyarrow, as strings or as codes into a dictionary of them.

    A dictionary has only the texts that are used, in the order in which they come.
    """

    def __init__(self, array: Any) -> None:
        self._array = array
        self._distinct: tuple[list[str], Indices] | None = None

    def __len__(self) -> int:
        return len(self._array)

    @overload
    def __getitem__(self, place: int) -> str: ...
    @overload
    def __getitem__(self, place: slice) -> list[str]: ...
    def __getitem__(self, place: int | slice) -> Any:
        cells = self._array[place]
        if not isinstance(place, slice):
            return cells.as_py()
        return (cells.dictionary_decode() if _is_coded(cells) else cells).to_pylist()

    def take(self, rows: Indices) -> "Cells":
        import pyarrow as pa

        taken = self._array.take(rows)
        if not _is_coded(taken):
            return Cells(taken)
        used = taken.indices.dictionary_encode()
        return Cells(pa.DictionaryArray.from_arrays(used.indices, taken.dictionary.take(used.dictionary)))

    def distinct(self) -> tuple[list[str], Indices]:
        if self._distinct is None:
            coded = self._array if _is_coded(self._array) else self._array.dictionary_encode().combine_chunks()
            self._distinct = coded.dictionary.to_pylist(), coded.indices.to_numpy()
        return self._distinct

    def plain_numbers(self) -> Floats | None:
        """The values, if every cell is a finite number with no mark but a decimal point."""
        import pyarrow as pa

        try:
            values = _texts(self._array).cast(pa.float64()).to_numpy()
        except pa.ArrowInvalid:
            return None
        if _is_coded(self._array):
            values = values[self._array.indices.to_numpy()]
        return np.require(values, requirements="W") if np.isfinite(values).all() else None


def _gaps(data: bytes, start: int) -> Iterator[tuple[int, int]]:
    """The spans of the lines that are empty or start with #, from the line end at ``start``."""
    pairs = (np.frombuffer(data, np.uint16, (len(data) - at) // 2, at) for at in (start, start + 1))
    pieces = (x[i : i + _PAIRS_AT_ONCE] for x in pairs for i in range(0, x.size, _PAIRS_AT_ONCE))
    if data.find(b"#", start) < 0 and not any(_TWO_LINE_ENDS in x for x in pieces):  # the quick way to find none
        return
    codes = np.frombuffer(data, np.uint8)
    starts = start + 1 + np.flatnonzero(codes[start:-1] == ord("\n"))
    for first in starts[np.isin(codes[starts], list(b"#\n"))].tolist():
        end = data.find(b"\n", first)
        yield first, len(data) if end < 0 else end


def _is_plain_comment(text: str, header: Header) -> bool:
    return bool(re.match(r"#(\s|$)", text)) and not hashed_row(header, [Comment(text)])


def _without_gaps(data: bytes, header: Header, body: Body) -> tuple[bytes | memoryview, list[int]] | None:
    """The rows alone, and the lines that were taken out."""
    start = -1
    for _ in range(header.line):
        start = data.find(b"\n", start + 1)
    view, line, done = memoryview(data), header.line, start + 1
    parts: list[memoryview] = []
    skipped: list[int] = []
    for first, last in _gaps(data, max(start, 0)):
        line += data.count(b"\n", done, first) + 1
        text = data[first:last].decode().rstrip(" ")
        if len(skipped) > _MOST_GAPS or (text and not _is_plain_comment(text, header)):
            return None
        if text:
            body.comments.append((line, text))
        body.other_lines["of comment" if text else "blank"] += 1
        parts.append(view[done:first])
        skipped.append(line)
        done = last + 1
    if not parts:
        return view[done:], skipped  # without a copy
    return b"".join([*parts, view[done:]]), skipped


def _are_records(first: Cells, header: Header) -> bool:
    """Whether every row starts as a record does. Quick tests clear most cells, and the slow reader's own the rest."""
    from pyarrow import compute

    # Where the column repeats itself, each text is looked at once.
    if _is_coded(first._array) or len(set(first[:_GLANCE])) < _GLANCE / 2:
        return all(starts_a_record(cell, header) for cell in first.distinct()[0])
    ends = compute.min_max(first._array).as_py()  # in alphabetical order, which has the digits side by side
    if all(end and end[0] in string.digits for end in ends.values()):
        return True
    name = first_name(header)
    # No blank or total holds a digit, nor does a comment before its #, nor the header any but its own.
    digits = "".join(digit for digit in string.digits if digit not in name)
    is_named_by_a_word = bool(name.strip(string.digits + "+.e"))
    if is_named_by_a_word and all(map(is_number, first[:_NUMBER_GLANCE])) and first.plain_numbers() is not None:
        doubtful = []  # all are numbers, and the header is none
    elif digits:
        is_clear = compute.match_substring_regex(first._array, f"^[^#]*[{digits}]")
        doubtful = first._array.filter(compute.invert(is_clear)).unique().to_pylist()
    else:
        return False
    return all(starts_a_record(cell, header) for cell in doubtful)


def _has_padded_quote(data: bytes, delimiter: str) -> bool:
    """Whether a quote opens after spaces, where pyarrow takes it for text."""
    if b'"' not in data or b' "' not in data:  # one byte is the quicker to search for
        return False
    return re.search(rb'[\n%b] +"' % re.escape(delimiter.encode()), data) is not None


def _ends_within_quotes(rows: bytes | memoryview, delimiter: str) -> bool:
    """Anywhere else, a quote that runs over a line's end shows in the number of rows."""
    last = bytes(rows[-csv.field_size_limit() :]).removesuffix(b"\n").rpartition(b"\n")[2]
    return b'"' in last and split(last.decode(errors="replace") + "\n", delimiter)[-1].endswith("\n")


def _without_padding(column: Any, data: bytes) -> Any:
    """A column without the spaces after each delimiter. None if they may be within quotes, where they count."""
    import pyarrow as pa
    from pyarrow import compute

    if not compute.any(compute.starts_with(_texts(column), " ")).as_py():
        return column
    if _is_coded(column):  # two of its texts may be one without their spaces
        column = pa.chunked_array([column.dictionary_decode()])
    return None if b'" ' in data else compute.ascii_ltrim(column, " ")


def _parse(
    rows: bytes | memoryview, header: Header, columns: Collection[int], coded: Collection[int] = ()
) -> dict[int, Any] | None:
    """The columns as text, some of them ``coded``, or None if some row is not as wide as the header."""
    import pyarrow as pa
    from pyarrow import csv as arrow

    names, read = [str(i) for i in range(len(header.names))], [str(i) for i in sorted(columns)]
    types = {str(i): pa.dictionary(pa.int32(), pa.string()) if i in coded else pa.string() for i in columns}
    try:
        table = arrow.read_csv(
            pa.py_buffer(rows),
            arrow.ReadOptions(column_names=names),
            arrow.ParseOptions(delimiter=header.sheet.delimiter, ignore_empty_lines=False),
            arrow.ConvertOptions(include_columns=read, column_types=types, check_utf8=False),
        )
    except pa.ArrowInvalid:
        return None
    return {i: table[str(i)].combine_chunks() if i in coded else table[str(i)] for i in sorted(columns)}


def _repeating(rows: bytes | memoryview, header: Header, columns: Collection[int]) -> list[int]:
    """The columns whose first rows have few different cells. It is quicker to code those as they are parsed."""
    glance = _parse(bytes(rows[:_GLANCE_BYTES]).rpartition(b"\n")[0], header, columns) or {}
    return [i for i, column in glance.items() if len(column.unique()) <= _MOST_DISTINCT * len(column)]


def read_bulk(header: Header, columns: Collection[int], n_lines: int, as_bytes: bytes | None) -> Body | None:
    """None if the table is short, or has any line that needs thought. ``as_bytes`` is the text, if it is at hand."""
    text, delimiter = header.sheet.text, header.sheet.delimiter
    if len(text) <= LEAST_CHARACTERS or delimiter is None or delimiter == SPACES or not delimiter.isascii():
        return None
    if not header.line and text[0] in "\n# ":  # the searches below start at the end of a line
        return None
    try:
        body = Body({}, [], comments_above(header))
    except csv.Error:
        return None
    data = as_bytes or text.encode()
    if _has_padded_quote(data, delimiter) or (found := _without_gaps(data, header, body)) is None:
        return None
    rows, skipped = found
    if rows[: len(codecs.BOM_UTF8)] == codecs.BOM_UTF8:  # pyarrow would drop it
        return None
    needed = {0, *columns}
    parsed = _parse(rows, header, needed, _repeating(rows, header, needed))
    if parsed is None or _ends_within_quotes(rows, delimiter):
        return None
    trimmed = {i: _without_padding(column, data) for i, column in parsed.items()} if b" " in data else parsed
    if any(column is None for column in trimmed.values()):
        return None
    lines = np.arange(header.line + 1, n_lines + 1)
    if skipped:
        lines = np.delete(lines, np.array(skipped) - header.line - 1)
    cells = {i: Cells(column) for i, column in trimmed.items()}
    if len(cells[0]) != lines.size or not _are_records(cells[0], header):
        return None
    body.cells, body.lines = {i: cells[i] for i in columns}, lines  # type: ignore[assignment]
    return body
