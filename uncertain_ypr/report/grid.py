"""A table as the page and the terminal show it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field


@dataclass(frozen=True)
class Cell:
    """``note`` is shown smaller, under the text. ``tone`` is "good", "bad" or nothing."""

    text: str
    note: str = ""
    tone: str = ""


@dataclass
class Grid:
    """The first ``words`` columns hold text, and the others numbers.

    ``keys`` name the rows, of which one may be ``advised``.
    """

    header: list[str]
    rows: list[list[Cell]] = field(default_factory=list)
    keys: list[str] = field(default_factory=list)
    words: int = 1
    advised: str | None = None

    @classmethod
    def of(cls, rows: Sequence[tuple[str, Mapping[str, str | Cell]]], words: int = 1) -> "Grid":
        """From each row's key, and its cells by heading."""
        grid = cls(list(rows[0][1]) if rows else [], words=words)
        for key, cells in rows:
            grid.add(*cells.values(), key=key)
        return grid

    def add(self, *cells: str | Cell, key: str = "") -> None:
        self.rows.append([cell if isinstance(cell, Cell) else Cell(cell) for cell in cells])
        self.keys.append(key)

    def without_empty_columns(self) -> "Grid":
        keep = [i for i in range(len(self.header)) if any(row[i].text not in ("", "–") for row in self.rows)]
        rows = [[row[i] for i in keep] for row in self.rows]
        return Grid([self.header[i] for i in keep], rows, self.keys, sum(i < self.words for i in keep), self.advised)

    def __bool__(self) -> bool:
        return bool(self.rows)
