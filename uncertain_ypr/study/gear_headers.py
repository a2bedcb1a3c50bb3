"""How a header in a table of stocks names one of the template's gears, as in ``Lc@Gillnet (mm)``."""

import re
from collections.abc import Collection

from uncertain_ypr.inputs.keys.glossary import AT
from uncertain_ypr.inputs.keys.header_units import cuts
from uncertain_ypr.support.names import recognise


def without_gear(header: str, gears: Collection[str]) -> tuple[str, str]:
    """Split a header into the header that a study of one gear would have, and the name of the gear.

    ``Lc@Gillnet (mm)`` and ``Lc (mm)@Gillnet`` both give ``Lc (mm)`` and ``Gillnet``. A header that names none of
    ``gears`` is returned as it is, with an empty name.
    """
    before, _, after = header.strip("'\"").partition(AT)
    for name, rest in cuts(after):
        if gear := recognise(name, gears):
            return before.strip() + rest, gear
    return header, ""


def without_loose_gear(header: str, gears: Collection[str]) -> tuple[str, str]:
    """Split a header that has a gear's name anywhere in it, such as ``F_Trawl`` or ``Trawl F``.

    Such a column is never read unasked. The result only serves to ask the user what was meant.
    """
    for gear in sorted(gears, key=len, reverse=True):
        rest, found = re.subn(rf"(?<![^\W_]){re.escape(gear)}(?![^\W_])", "", header, count=1, flags=re.IGNORECASE)
        if found:
            return rest.strip(" _.-:"), gear
    return header, ""
