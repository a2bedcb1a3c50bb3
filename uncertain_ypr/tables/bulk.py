"""Read a long text table with pyarrow, where that gives what :mod:`.rows` would."""

import re
from collections.abc import Collection, Iterator, Sequence
from typing import Any, overload

import numpy as np

from ..arrays import Floats, Indices
from .cells import is_number
from .header import Header
from .rows import TOTALS, Body, hashed_row
from .sheets import SPACES, Comment

LEAST_CHARACTERS = 200_000  # below this, importing pyarrow costs more than it saves
_MOST_GAPS = 10_000


class Cells(Sequence[str]):
    """A column of text that stays in pyarrow."""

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
        return self._array[place].to_pylist() if isinstance(place, slice) else self._array[place].as_py()

    def take(self, rows: Indices) -> "Cells":
        return Cells(self._array.take(rows))

    def distinct(self) -> tuple[list[str], Indices]:
        if self._distinct is None:
            coded = self._array.dictionary_encode().combine_chunks()
            self._distinct = coded.dictionary.to_pylist(), coded.indices.to_numpy()
        return self._distinct

    def plain_numbers(self) -> Floats | None:
        """The values, if every cell is a finite number with no mark but a decimal point."""
        import pyarrow as pa

        try:
            values = self._array.cast(pa.float64()).to_numpy()
        except pa.ArrowInvalid:
            return None
        return np.require(values, requirements="W") if np.isfinite(values).all() else None


def _gaps(data: bytes, start: int) -> Iterator[tuple[int, int]]:
    """The spans of the lines that are empty or start with #, from the line end at ``start``."""
    pairs = (np.frombuffer(data, np.uint16, (len(data) - at) // 2, at) for at in (start, start + 1))
    if data.find(b"#", start) < 0 and not any((x == 0x0A0A).any() for x in pairs):  # the quick way to find none
        return
    codes = np.frombuffer(data, np.uint8)
    starts = start + 1 + np.flatnonzero(codes[start:-1] == ord("\n"))
    for first in starts[np.isin(codes[starts], list(b"#\n"))].tolist():
        yield first, data.find(b"\n", first) % (len(data) + 1)


def _without_gaps(data: bytes, header: Header, body: Body) -> tuple[bytes | memoryview, list[int]] | None:
    """The rows alone, and the lines that were taken out."""
    start = -1
    for line in range(1, header.line + 1):
        first, start = start + 1, data.find(b"\n", start + 1)
        if data[first:start].lstrip().startswith(b"#"):
            body.comments.append((line, data[first:start].decode().strip()))
    view, parts, skipped, line, done = memoryview(data), [], list[int](), header.line, start + 1
    for first, last in _gaps(data, max(start, 0)):
        line += data.count(b"\n", done, first) + 1
        text = data[first:last].decode().rstrip(" ")
        if len(skipped) > _MOST_GAPS or (
            text and not (re.match(r"#(\s|$)", text) and not hashed_row(header, [Comment(text)]))
        ):
            return None
        body.comments += [(line, text)] * bool(text)
        body.other_lines["of comment" if text else "blank"] += 1
        parts.append(view[done:first])
        skipped.append(line)
        done = last + 1
    return b"".join([*parts, view[done:]]) if parts else view[done:], skipped


def _is_ordinary(first: Cells, header: Header) -> bool:
    """No row starts as a blank row, a comment, a row of totals or the header would."""
    import pyarrow as pa
    from pyarrow import compute

    if len(set(first[:1000])) < 500:  # it repeats itself, so each text is looked at once
        first = Cells(pa.array(first.distinct()[0]))
    if all(map(is_number, first[:20])) and first.plain_numbers() is not None:
        return True

    odd = rf"^\s*($|#|(?:{TOTALS.pattern})$|{re.escape(header.names[0]) if header.names[0].isalnum() else '$'}\s*$)"
    return not compute.any(compute.match_substring_regex(first._array, odd, ignore_case=True)).as_py()


def read_bulk(header: Header, columns: Collection[int], n_lines: int) -> Body | None:
    """None if the table is short, or has any line that needs thought."""
    text, delimiter = header.sheet.text, header.sheet.delimiter
    if len(text) <= LEAST_CHARACTERS or delimiter in (None, SPACES) or text[0] in "\n#" * (not header.line):
        return None
    import pyarrow as pa
    from pyarrow import csv

    body = Body({}, [])
    if (found := _without_gaps(text.encode(), header, body)) is None:
        return None
    rows, skipped = found
    names, read = [str(i) for i in range(len(header.names))], [str(i) for i in sorted({0, *columns})]
    try:
        table = csv.read_csv(
            pa.py_buffer(rows),
            csv.ReadOptions(column_names=names),
            csv.ParseOptions(delimiter=delimiter, ignore_empty_lines=False),
            csv.ConvertOptions(include_columns=read, column_types=dict.fromkeys(read, pa.string()), check_utf8=False),
        )
    except pa.ArrowInvalid:
        return None
    lines = np.arange(header.line + 1, n_lines + 1)
    lines = np.delete(lines, np.array(skipped) - header.line - 1) if skipped else lines
    cells = {int(name): Cells(table[name]) for name in read}
    if table.num_rows != lines.size or not _is_ordinary(cells[0], header):
        return None
    body.cells, body.lines = {i: cells[i] for i in columns}, lines  # type: ignore[assignment]
    return body
