"""A run's columns, which wait on disk when they are too many for memory."""

import tempfile
import threading
import weakref
from collections.abc import Iterator, MutableMapping
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

MOST_BYTES_IN_MEMORY = 500_000_000


class _File:
    """It has no name, so it goes when its last column does, whatever happens to the folder."""

    def __init__(self, folder: Path) -> None:
        self._file = tempfile.TemporaryFile(dir=folder)  # noqa: SIM115
        weakref.finalize(self, self._file.close)
        self._lock, self.size = threading.Lock(), 0

    def write(self, offset: int, values: NDArray[Any]) -> None:
        with self._lock:
            self._file.seek(offset)
            self._file.write(np.ascontiguousarray(values).data)

    def read(self, offset: int, values: NDArray[Any]) -> NDArray[Any]:
        with self._lock:
            self._file.seek(offset)
            if self._file.readinto(values.data) != values.nbytes:
                raise OSError("the temporary file of the draws is cut short")
        return values


class _Place(NamedTuple):
    file: _File
    offset: int
    dtype: np.dtype[Any]
    size: int


class ColumnStore(MutableMapping[str, NDArray[Any]]):
    """With a ``folder``, a column is read from a file there each time that it is asked for."""

    def __init__(self, folder: Path | None = None) -> None:
        self._file = _File(folder) if folder else None
        self._columns: dict[str, NDArray[Any] | _Place] = {}

    def fill(self, name: str, size: int, start: int, values: NDArray[Any]) -> None:
        """Put a chunk into a column of this size."""
        if name not in self._columns and self._file:
            self._columns[name] = _Place(self._file, self._file.size, values.dtype, size)
            self._file.size += size * values.itemsize
        elif name not in self._columns:
            self._columns[name] = np.empty(size, values.dtype)
        if isinstance(column := self._columns[name], _Place):
            column.file.write(column.offset + start * column.dtype.itemsize, values.astype(column.dtype, copy=False))
        else:
            column[start : start + values.size] = values

    def rows(self, name: str, start: int, stop: int) -> NDArray[Any]:
        if not isinstance(column := self._columns[name], _Place):
            return column[start:stop]
        room = np.empty(min(stop, column.size) - start, column.dtype)
        return column.file.read(column.offset + start * room.itemsize, room)

    def move(self, name: str, source: "ColumnStore", old_name: str | None = None) -> None:
        self._columns[name] = source._columns.pop(old_name or name)

    @property
    def n(self) -> int:
        return next(iter(self._columns.values())).size

    def __getitem__(self, name: str) -> NDArray[Any]:
        return self.rows(name, 0, self._columns[name].size)

    def __setitem__(self, name: str, values: NDArray[Any]) -> None:
        if self._file is None:
            self._columns[name] = values
        else:
            self._columns[name] = _Place(self._file, self._file.size, values.dtype, values.size)
            self._file.write(self._file.size, values)
            self._file.size += values.nbytes

    def __delitem__(self, name: str) -> None:
        del self._columns[name]

    def __contains__(self, name: object) -> bool:
        return name in self._columns

    def __iter__(self) -> Iterator[str]:
        return iter(self._columns)

    def __len__(self) -> int:
        return len(self._columns)

    def __getstate__(self) -> dict[str, Any]:
        return {"_file": None, "_columns": dict(self)}

    @classmethod
    def of(cls, columns: dict[str, NDArray[Any]]) -> "ColumnStore":
        draws = cls()
        draws.update(columns)
        return draws
