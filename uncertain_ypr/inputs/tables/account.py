"""What a table says of how it was read."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from uncertain_ypr.support.names import counted, quoted

_LISTED = 10


def line_list(lines: Sequence[int], count: int) -> str:
    """``lines 3, 8, ...``: the first of ``count``."""
    shown = lines[:_LISTED]
    return f"line{'s' * (count > 1)} {', '.join(map(str, shown))}{', ...' * (count > len(shown))}"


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
        yield f"Read: {'; '.join(read[:20])}{f'; and {len(read) - 20} more' * (len(read) > 20)}."
        if self.unread:
            more = f" and {len(self.unread) - 40:,} more" * (len(self.unread) > 40)
            yield f"Not read: {quoted(self.unread[:40])}{more}."
        for part in self.left_out:
            yield f"Left out: {counted(part.count, 'row')}, {part.reason} ({line_list(part.lines, part.count)})."
        if self.other_lines:
            yield "Other lines: " + ", ".join(f"{n:,} {kind}" for kind, n in self.other_lines.items()) + "."
        yield from self.notes
