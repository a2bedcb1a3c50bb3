"""From lengths, class marks or ranges to the limits of each class."""

import functools
import math
import re

import numpy as np

from uncertain_ypr.inputs.tables.cells import is_number
from uncertain_ypr.support.arrays import Floats

_NUMBER = r"(\d+(?:[.,]\d+)?)\s*(?:[mc]m)?"
_TO = r"[-–—]\s*<?|to|\.\.|_|a|à|ate|até|s/d|s\.d\.?|sampai"
_AND_MORE = r"\+\s*(?:[mc]m)?|plus|(?:and|or|&|y|o|e|ou|et)\s+(?:over|above|more|up|m[aá]s|mais|plus|\+)|ke\s*atas"
_RANGE = re.compile(rf"[\[(\]]?\s*{_NUMBER}\s*(?:{_TO})\s*{_NUMBER}\s*[\])\[]?|[\[(]{_NUMBER}[,;] ?{_NUMBER}[\])]")
_ABOVE = re.compile(
    rf"{_NUMBER}\s*(?:{_AND_MORE})|(?:>=?|≥|\+(?=\d+\s*[mc]m)|over|m[aá]s de|mais de|plus de)\s*{_NUMBER}"
)
_BELOW = re.compile(rf"(?:<=?|≤|under|menos de|moins de)\s*{_NUMBER}")
_WITH_UNIT = re.compile(r"(\d+(?:[.,]\d{1,2})?)\s*[mc]m")
_OFFSETS = {"lower": 0.0, "middle": 0.5, "upper": 1.0}
_TO_MEDIAN = 25  # fine classes are joined until about this many reach up to the median
SAME_EDGE = 1e-7  # limits that are closer than this are one
_ROUNDING = 1e-9
_MOST_DECIMALS = 3
_ONE_DIGIT = 1.001  # with room for rounding
_SMALL_GAP = 0.26  # of a class's width: a quarter, with room for rounding
_STEPS = np.outer(10.0 ** np.arange(2, -5, -1), [5, 4, 3, 2.5, 2, 1]).ravel()  # from 500 down to 0.0001
_ON_GRID = 1e-6  # of a step
_NEARLY_ALL = 0.98  # of the fish
_NEARLY_WHOLE = 0.02  # of the longest step
_NEARLY_EMPTY = 0.01  # of the fish
_FULL = 5  # times the fish of the emptiest class that has any
_LONG_STEP = 1.5  # times the shortest

Limits = tuple[Floats, Floats]


def _numbers_in(match: re.Match[str]) -> list[float]:
    return [float(number.replace(",", ".")) for number in match.groups() if number]


@functools.lru_cache(maxsize=16384)
def read_class(cell: str) -> tuple[float, float] | None:
    """The limits of ``10-12``, ``10 a 11,9``, ``[10,12)``, ``40+`` or ``<10``. ``11 cm`` has NaN for the upper one."""
    text = cell.strip().lstrip("'").casefold()
    if is_number(text):
        return None
    if match := _RANGE.fullmatch(text):
        low, high = _numbers_in(match)
        return None if low > high else (low, high)
    if match := _ABOVE.fullmatch(text):
        return _numbers_in(match)[0], math.inf
    if match := _BELOW.fullmatch(text):
        return 0.0, _numbers_in(match)[0]
    if match := _WITH_UNIT.fullmatch(text):
        return _numbers_in(match)[0], math.nan
    return None


def _last_digit(limits: Floats) -> float:
    """The unit of the last decimal that any limit has, or 0 if they have too many."""
    for decimals in range(_MOST_DECIMALS + 1):
        fractions = limits * 10**decimals % 1
        if np.allclose(fractions * (1 - fractions), 0):  # each is next to 0 or to 1
            return 10.0**-decimals
    return 0.0


def close_ranges(low: Floats, high: Floats) -> Limits:
    """``10-11.9`` runs up to 12, and ``10-11`` too if the next class is ``12-13``."""
    order = np.argsort(low)
    gaps = np.round(low[order][1:] - high[order][:-1], 9)
    gaps = gaps[np.isfinite(gaps) & (gaps >= 0) & (low[order][:-1] > 0)]
    limits = np.concatenate([low, high[np.isfinite(high)]])
    gap = float(np.median(gaps)) if gaps.size and gaps.min() > 0 else 0.0
    is_only_notation = gap <= _last_digit(limits) * _ONE_DIGIT or gap < _SMALL_GAP * np.median(high - low)
    if not is_only_notation:
        gap = 0.0
    lowest = low[low > 0].min(initial=math.inf)
    return low, np.asarray(np.where((low == 0) & (high >= lowest), lowest, high + gap), dtype=float)


def resolution(values: Floats, counts: Floats) -> float:
    """The step to which nearly all fish were measured, or 0."""
    offsets = values - values[np.argmax(counts)]
    for step in _STEPS:
        on_grid = np.abs(offsets / step - np.round(offsets / step)) < _ON_GRID
        if counts[on_grid].sum() >= _NEARLY_ALL * counts.sum() and np.count_nonzero(on_grid) > 2:
            return float(step)
    return 0.0


def regular(values: Floats, counts: Floats, step: float, mark: str) -> Limits:
    """Marks that are ``step`` apart where none is left out. A class is a whole number of steps."""
    order = np.argsort(values)
    median = values[order][np.searchsorted(np.cumsum(counts[order]), counts.sum() / 2)]
    middles = values + (0.5 - _OFFSETS[mark]) * step
    if step:
        steps_per_class = max(math.floor(median / _TO_MEDIAN / step + 0.5 + _ROUNDING), 1)
        width = step * steps_per_class
        origin = (middles[np.argmax(counts)] - step / 2 + _ROUNDING) % step - _ROUNDING
    else:
        width, origin = median / _TO_MEDIAN, 0.0
    low = origin + width * np.floor((middles - origin) / width + _ROUNDING)
    return np.maximum(low, 0), low + width


def even_step(marks: Floats, counts: Floats) -> float | None:
    """The width of even classes, of which empty ones may be left out. None if the widths are uneven.

    ``marks`` rise. A long step is a gap if the classes beside it are nearly empty too, or if it is the only one. So are
    long steps that come and go, as uneven classes widen only towards the ends.
    """
    steps = np.diff(marks)
    multiples = steps / steps.min()
    if np.abs(multiples - np.round(multiples)).max() > _NEARLY_WHOLE * multiples.max():
        return None
    beside = np.minimum(counts[1:], counts[:-1])
    least_full = _NEARLY_EMPTY * counts.sum()
    if counts.min() < least_full:
        least_full = max(least_full, _FULL * counts[counts > 0].min())
    are_full = beside >= least_full
    is_long = multiples > _LONG_STEP
    comes_and_goes = np.count_nonzero(is_long[:-1] & ~is_long[1:]) > 1
    if np.count_nonzero(is_long & (are_full | (beside == 0))) > 1 and not comes_and_goes:
        return None
    return float(np.ptp(marks) / np.round(multiples).sum())


def uneven(marks: Floats, mark: str) -> Limits:
    """Classes that touch each other. Middles fix the limits once two neighbours are equally wide."""
    steps = np.diff(marks)
    if mark != "middle":
        edges = np.append(marks, marks[-1] + steps[-1]) if mark == "lower" else np.append(marks[0] - steps[0], marks)
        return np.maximum(edges[:-1], 0), edges[1:]
    signs = (-1.0) ** np.arange(marks.size)
    alternating = np.append(0, np.cumsum(2 * steps * signs[1:]))
    trials = [signs * (alternating + signs[i] * steps[i] - alternating[i]) for i in range(steps.size)]
    if possible := [widths for widths in trials if widths.min() > _ROUNDING]:
        widths = min(possible, key=lambda widths: round(float(np.abs(np.diff(widths)).sum()), 9))
        return np.maximum(marks - widths / 2, 0), marks + widths / 2
    edges = np.concatenate([[marks[0] - steps[0] / 2], marks[:-1] + steps / 2, [marks[-1] + steps[-1] / 2]])
    return np.maximum(edges[:-1], 0), edges[1:]


def common_edges(low: Floats, high: Floats) -> Floats:
    """From 0 to infinity, with a class for each gap. Classes that overlap are joined."""
    low, high = np.unique(np.round([low, high], 8), axis=1)
    edges = np.unique([0, *low, *high, math.inf])
    is_inside = (low[:, None] + SAME_EDGE < edges) & (edges < high[:, None] - SAME_EDGE)  # by class and edge
    return np.asarray(edges[~is_inside.any(axis=0)])
