"""The key ``missing``: the codes that a sheet has for no value, such as -9 or 99."""

from collections.abc import Collection, Sequence

import numpy as np

from uncertain_ypr.inputs.tables import Table
from uncertain_ypr.support.arrays import Indices

from . import messages
from .rows import is_same
from .shapes import sizes_of

_NO_VALUE = "NA"  # an empty cell might be filled from the one above it


class MissingCodes:
    """Takes the codes out of every column of a table, and remembers where they were."""

    def __init__(self, table: Table, codes: Sequence[str | float] | None) -> None:
        self.lines: dict[int, Indices] = {}  # by column, those with a code
        self._among_values: dict[int, list[float]] = {}
        for column in list(table.cells) if codes else ():
            texts, places = table.distinct(column)
            is_code = np.array([any(is_same(text, code) for code in codes or ()) for text in texts])
            if is_code.any():
                sizes = sizes_of(texts)
                others = sizes[~is_code & ~np.isnan(sizes)]
                lowest, highest = others.min(initial=np.inf), others.max(initial=-np.inf)
                self._among_values[column] = [x for x in sizes[is_code].tolist() if lowest < x < highest]
                self.lines[column] = table.lines[is_code[places]]
                table.cells[column] = [_NO_VALUE if is_code[place] else texts[place] for place in places.tolist()]

    def tell(self, table: Table, read: Collection[int]) -> None:
        """Add to the table's account. A code that lies among a column's true values is also warned of."""
        for column, among_values in self._among_values.items():
            if column in read:
                table.notes.append(messages.note_on_missing_codes(table.label(column), self.lines[column].size))
                if among_values:
                    table.notices.append(messages.code_among_values(table.path, table.label(column), among_values[0]))
