"""What a table says of how it was read."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from uncertain_ypr.support.names import counted, quoted

_LISTED = 10  # lines
_LISTED_READ, _LISTED_UNREAD = 20, 40  # columns


def line_list(lines: Sequence[int], count: int) -> str:
    """``lines 3, 8, ...``: the first of ``count``."""
    shown = lines[:_LISTED]
    noun = "lines" if count > 1 else "line"
    more = ", ..." if count > len(shown) else ""
    return f"{noun} {', '.join(map(str, shown))}{more}"


@dataclass(frozen=True)
class LeftOut:
    """Rows that were not used, with the first of their lines."""

    reason: str
    count: int
    lines: list[int]

    @classmethod
    def of(cls, reason: str, lines: Sequence[int]) -> "LeftOut":
        return cls(reason, len(lines), [int(line) for line in lines[:_LISTED]])


@dataclass(frozen=True)
class Account:
    """``rows_in`` is ``rows_used`` plus the counts of ``left_out``. ``other_lines`` are those that hold no row."""

    file: str
    sheet: str | None
    header_line: int | None
    columns: dict[str, str]  # each quantity, and the header that gave it
    unread: list[str]
    rows_in: int
    rows_used: int
    left_out: list[LeftOut]
    other_lines: dict[str, int]
    notes: list[str]

    @property
    def title(self) -> str:
        return f'{self.file}, sheet "{self.sheet}"' if self.sheet else self.file

    def sentences(self) -> Iterator[str]:
        header = f"Header on line {self.header_line}" if self.header_line else "No header"
        yield f"{header}. {self.rows_used:,} of {counted(self.rows_in, 'row')} used."
        read = [f'{name} from "{header}"' for name, header in self.columns.items()]
        if len(read) > _LISTED_READ:
            read = [*read[:_LISTED_READ], f"and {len(read) - _LISTED_READ} more"]
        yield f"Read: {'; '.join(read)}."
        if len(self.unread) > _LISTED_UNREAD:
            yield f"Not read: {quoted(self.unread[:_LISTED_UNREAD])} and {len(self.unread) - _LISTED_UNREAD:,} more."
        elif self.unread:
            yield f"Not read: {quoted(self.unread)}."
        for part in self.left_out:
            yield f"Left out: {counted(part.count, 'row')}, {part.reason} ({line_list(part.lines, part.count)})."
        if self.other_lines:
            yield "Other lines: " + ", ".join(f"{n:,} {kind}" for kind, n in self.other_lines.items()) + "."
        yield from self.notes
