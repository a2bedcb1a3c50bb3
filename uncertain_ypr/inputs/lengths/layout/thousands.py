"""Read a count such as ``1.240`` as 1240, where the rest of the table shows that its decimal mark is the comma."""

import re
from collections.abc import Iterable

from uncertain_ypr.inputs.lengths.words import Role, role_of
from uncertain_ypr.inputs.tables import Table
from uncertain_ypr.inputs.tables.cells import StoredNumber, is_number, marks_shown, tidy

_WITH_THOUSANDS = re.compile(r"[1-9]\d{0,2}([.,])\d{3}(?:\1\d{3})*")
_MEASURES = (Role.LENGTH, Role.LOWER, Role.UPPER, Role.WEIGHT, Role.SHARE)


def _plain_decimal_mark(table: Table) -> str | None:
    """The mark that the user stated, or else the only one in the table. A date or a code cannot show it alone."""
    if table.mark_is_stated:
        return table.mark
    in_amounts = marks_shown(table.headers) if table.header.sheet.delimiter else set()  # classes may run across
    anywhere = set(in_amounts)
    for column in table.cells:
        shown = marks_shown(cell for cell in table.distinct(column)[0] if not isinstance(cell, StoredNumber))
        anywhere |= shown
        if role_of(table.headers[column]) in (None, Role.COUNT, *_MEASURES):
            in_amounts |= shown
    return in_amounts.pop() if len(in_amounts) == len(anywhere) == 1 else None


def _separator_in(cell: str) -> str | None:
    """The mark that would separate this cell's thousands, if it can be a whole number that is written so."""
    found = None if isinstance(cell, StoredNumber) else _WITH_THOUSANDS.fullmatch(tidy(cell))
    return found[1] if found else None


def possible_counts(table: Table) -> list[int]:
    """The columns whose headers do not rule out that they count fish."""
    return [column for column in table.cells if role_of(table.headers[column]) not in (*_MEASURES, Role.OTHER)]


def drop_thousands_separators(table: Table, columns: Iterable[int]) -> None:
    """Rewrite the cells of these columns as plain whole numbers, where no other reading is likely.

    A column that also holds a fraction is left as it is, because ``1.240`` may there be a slip for ``1,240``.
    """
    separators: dict[int, list[str | None]] = {}
    for column in columns:
        texts = table.distinct(column)[0]
        own = list(map(_separator_in, texts))
        others = (tidy(text) for text, separator in zip(texts, own, strict=True) if not separator and is_number(text))
        if any(own) and all(re.fullmatch(r"\d+(?:[.,]0*)?", text) for text in others):
            separators[column] = own
    if not separators or not (mark := _plain_decimal_mark(table)):
        return
    for column, own in separators.items():
        if mark not in own:
            texts, codes = table.distinct(column)
            plain = [tidy(text).replace(sign, "") if sign else text for text, sign in zip(texts, own, strict=True)]
            table.cells[column] = [plain[code] for code in codes.tolist()]
            typed, read = next(pair for pair in zip(texts, plain, strict=True) if pair[0] != pair[1])
            table.notes.append(f'In "{table.label(column)}", {typed.strip()} is read as {read}.')
