"""Give each length of a sheet its class, and settle whether the last class is open."""

import math

import numpy as np

from uncertain_ypr.errors import StudyError
from uncertain_ypr.inputs.tables import Table
from uncertain_ypr.support.arrays import Floats
from uncertain_ypr.support.names import fold

from . import classes, messages
from .frequencies import MOST_EFFECTIVE
from .keys import Lengths
from .layout import Layout
from .tally import Tally
from .words import Role, role_of

_MARK_WORDS = {"middle": "middle", "lower": "lower limit", "upper": "upper limit"}
_MOST_UNEVEN_CLASSES = 60  # with more, they are single lengths with their numbers
_PILE_SHARE, _PILE_FISH = 0.03, 15  # a last class smaller than either is no pile
_MOST_TRUSTED = 1000  # fish, as larger numbers are often raised
_FEWEST_MARKS = 3
_FEWEST_BEFORE_PILE = 4  # classes
_BEYOND_CHANCE = 3.5  # standard deviations of the difference between two counts
_NEARLY_WHOLE = 0.02
_FISH_IN_EMPTIEST = range(1, 11)  # of the classes that have any, before the counts were raised
_ONE_STEP = 1.001  # with room for rounding


def _step(marks: Floats, numbers: Floats, layout: Layout) -> float | None:
    """The distance between marks. It is 0 for exact lengths, and None for classes of uneven width."""
    if not layout.has_counts:
        return classes.resolution(marks, numbers)
    step = classes.even_step(marks, numbers)
    if step is None and marks.size > _MOST_UNEVEN_CLASSES:
        return classes.resolution(marks, numbers)
    return step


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
    if marks.size < _FEWEST_MARKS or (np.isfinite(high) & (low > 0)).any():
        raise StudyError(messages.too_few_lengths_of_one_kind(table.path, _FEWEST_MARKS))
    numbers = np.bincount(places, tally.by_cell[is_plain]).astype(float)
    step = options.class_width or _step(marks, numbers, layout)
    first, last = classes.uneven(marks, mark) if step is None else classes.regular(marks, numbers, step, mark)
    low[is_plain], high[is_plain] = first[places], last[places]
    for i in np.flatnonzero(~is_plain & np.isinf(high)):
        if not options.class_mark and not is_lower and step and math.isclose(low[i], marks[-1] + step):
            raise StudyError(messages.class_mark_in_doubt(table.path, marks[-1], low[i]))
        if step and low[i] <= marks[-1] + step * _ONE_STEP:
            low[i] = last[-1]
    high[~is_plain & np.isfinite(high)] = first[0]
    if step == 0:
        table.notes.append("The lengths are exact.")
    else:
        spacing = "of uneven width, with none left out" if step is None else f"in steps of {step:g}"
        table.notes.append(f"The lengths are {spacing}, and each is its class's {_MARK_WORDS[mark]}.")
    return low, high


def _as_fish(counts: Floats) -> Floats:
    """Roughly the numbers that were measured, where the counts are raised, or are shares or weights."""
    multiples = np.outer(_FISH_IN_EMPTIEST, counts / counts[counts > 0].min())
    are_whole = (np.abs(multiples - np.round(multiples)) <= _NEARLY_WHOLE).all(axis=1)
    if are_whole.any():
        counts = multiples[np.argmax(are_whole)]
    elif not np.allclose(counts % 1, 0):
        counts = MOST_EFFECTIVE * counts / counts.sum()
    return np.asarray(counts * min(_MOST_TRUSTED / counts.sum(), 1))


def _is_pile(edges: Floats, counts: Floats) -> bool:
    """Whether the last class with fish is fuller than the falling classes before it allow."""
    last = int(np.flatnonzero(counts)[-1])
    if last < _FEWEST_BEFORE_PILE or last == counts.size - 1:
        return False
    fish = _as_fish(counts)
    widths = np.diff(edges[:-1])
    before = fish[last - 2 : last] * widths[last] / widths[last - 2 : last]
    is_large = fish[last] >= max(_PILE_SHARE * fish.sum(), _PILE_FISH) and fish[last] >= before[-1]
    is_beyond_chance = fish[last] - before.max() > _BEYOND_CHANCE * math.sqrt(fish[last] + before.max())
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
        shares = chosen / chosen.sum()
        table.notices.append(
            messages.plus_group_suspected(table.path, edges[last], edges[last + 1], shares[last], shares[last - 1])
        )
    return edges, counts
