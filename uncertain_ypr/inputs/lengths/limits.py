"""Give each length of a sheet its class, and settle whether the last class is open."""

import math

import numpy as np

from uncertain_ypr.errors import Notice, StudyError
from uncertain_ypr.inputs.tables import Table
from uncertain_ypr.support.arrays import Floats
from uncertain_ypr.support.names import fold

from . import classes
from .frequencies import MOST_EFFECTIVE
from .keys import Lengths
from .layout import Layout
from .tally import Tally
from .words import Role, role_of

_MARK_WORDS = {"middle": "middle", "lower": "lower limit", "upper": "upper limit"}
_MOST_UNEVEN_CLASSES = 60  # with more, they are single lengths with their numbers
_PILE_SHARE, _PILE_FISH = 0.03, 15  # a last class smaller than either is no pile
_MOST_TRUSTED = 1000  # fish, as larger numbers are often raised


def class_limits(table: Table, tally: Tally, layout: Layout, options: Lengths) -> classes.Limits:
    """Each cell's class."""
    low, high, is_plain = tally.low.copy(), tally.high.copy(), np.isnan(tally.high)
    header = "" if layout.length is None else table.headers[layout.length]
    is_lower = role_of(header) == Role.LOWER or fold(header) == "lngtclass"
    mark = options.class_mark or ("lower" if is_lower else "middle")
    if not is_plain.any():
        table.notes.append("The classes are ranges.")
        return classes.close_ranges(low, high)
    marks, places = np.unique(low[is_plain], return_inverse=True)
    if marks.size < 3 or (np.isfinite(high) & (low > 0)).any():
        raise StudyError(
            f"{table.path}: it needs at least 3 different lengths, written all as numbers or all as ranges."
        )
    numbers = np.bincount(places, tally.by_cell[is_plain]).astype(float)
    step = options.class_width or (classes.even_step if layout.has_counts else classes.resolution)(marks, numbers)
    if step is None and marks.size > _MOST_UNEVEN_CLASSES:
        step = classes.resolution(marks, numbers)
    first, last = classes.uneven(marks, mark) if step is None else classes.regular(marks, numbers, step, mark)
    low[is_plain], high[is_plain] = first[places], last[places]
    for i in np.flatnonzero(~is_plain & np.isinf(high)):
        if not options.class_mark and not is_lower and step and math.isclose(low[i], marks[-1] + step):
            raise StudyError(
                f"{table.path}: {marks[-1]:g} is followed by {low[i]:g}+, so the lengths may be lower limits. "
                'Say which with class_mark = "lower" or "middle".'
            )
        low[i] = last[-1] if step and low[i] <= marks[-1] + step * 1.001 else low[i]
    high[~is_plain & np.isfinite(high)] = first[0]
    if step == 0:
        table.notes.append("The lengths are exact.")
    else:
        spacing = "of uneven width, with none left out" if step is None else f"in steps of {step:g}"
        table.notes.append(f"The lengths are {spacing}, and each is its class's {_MARK_WORDS[mark]}.")
    return low, high


def _as_fish(counts: Floats) -> Floats:
    """Roughly the numbers that were measured, where the counts are raised, or are shares or weights."""
    multiples = counts / counts[counts > 0].min()
    if np.allclose(multiples, np.round(multiples), atol=0.02):
        counts = multiples
    elif not np.allclose(counts % 1, 0):
        counts = MOST_EFFECTIVE * counts / counts.sum()
    return np.asarray(counts * min(_MOST_TRUSTED / counts.sum(), 1))


def _is_pile(edges: Floats, counts: Floats) -> bool:
    """Whether the last class with fish is fuller than the falling classes before it allow."""
    last = int(np.flatnonzero(counts)[-1])
    if last < 4 or last == counts.size - 1:
        return False
    fish = _as_fish(counts)
    widths = np.diff(edges[:-1])
    before = fish[last - 2 : last] * widths[last] / widths[last - 2 : last]
    is_large = fish[last] >= max(_PILE_SHARE * fish.sum(), _PILE_FISH) and fish[last] >= before[-1]
    is_beyond_chance = fish[last] - before.max() > 3.5 * math.sqrt(fish[last] + before.max())
    is_past_the_mode = (fish[1 : last - 1] / widths[1 : last - 1]).max() > fish[last - 1] / widths[last - 1]
    return bool((is_large or is_beyond_chance) and is_past_the_mode)


def with_last_class(
    table: Table, edges: Floats, counts: Floats, chosen: Floats, asked: bool | None
) -> tuple[Floats, Floats]:
    """The edges, and the counts by period, with the last class open or closed.

    ``edges`` end in an open class, which holds fish only if a label says so. ``chosen`` are the counts to be fitted.
    """
    is_open, is_pile = bool(counts[:, -1].any()), _is_pile(edges, chosen)
    if asked and not is_open:
        # Empty classes after a pile are only the sheet's frame.
        last = int(np.flatnonzero(counts.any(axis=0))[-1]) if is_pile else counts.shape[1] - 2
        table.notes.append(f"The last class holds all fish from {edges[last]:g} up.")
        return np.append(edges[: last + 1], math.inf), counts[:, : last + 1]
    if asked is False and is_open:
        closed = np.append(edges[:-1], [2 * edges[-2] - edges[-3], math.inf])
        table.notes.append(f"The last class ends at {closed[-2]:g}, as plus_group is false.")
        return closed, np.pad(counts, [(0, 0), (0, 1)])
    if asked is None and is_pile:
        last = int(np.flatnonzero(chosen)[-1])
        message = (
            f"{table.path.name}: the last class, {edges[last]:g} to {edges[last + 1]:g}, holds "
            f"{chosen[last] / chosen.sum():.0%} of the catch, against {chosen[last - 1] / chosen.sum():.0%} in the one "
            "before. It may be a plus group of all longer fish, but was fitted as a closed class, which makes fishing "
            "look heavier. Give plus_group = true if it is one, or plus_group = false if not."
        )
        table.notices.append(Notice("plus_group_suspected", message))
    return edges, counts
