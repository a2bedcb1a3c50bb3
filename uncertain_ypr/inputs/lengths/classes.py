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

Limits = tuple[Floats, Floats]


@functools.lru_cache(maxsize=16384)
def read_class(cell: str) -> tuple[float, float] | None:
    """The limits of ``10-12``, ``10 a 11,9``, ``[10,12)``, ``40+`` or ``<10``. ``11 cm`` has NaN for the upper one."""
    text = cell.strip().lstrip("'").casefold()
    if is_number(text):
        return None
    forms: tuple[tuple[re.Pattern[str], list[float], list[float]], ...]
    forms = ((_RANGE, [], []), (_ABOVE, [], [math.inf]), (_BELOW, [0.0], []), (_WITH_UNIT, [], [math.nan]))
    for pattern, before, after in forms:
        if match := pattern.fullmatch(text):
            low, high = before + [float(x.replace(",", ".")) for x in match.groups() if x] + after
            return None if low > high else (low, high)
    return None


def close_ranges(low: Floats, high: Floats) -> Limits:
    """``10-11.9`` runs up to 12, and ``10-11`` too if the next class is ``12-13``."""
    order = np.argsort(low)
    gaps = np.round(low[order][1:] - high[order][:-1], 9)
    gaps = gaps[np.isfinite(gaps) & (gaps >= 0) & (low[order][:-1] > 0)]
    limits = np.concatenate([low, high[np.isfinite(high)]])
    last_digit = next(
        (10.0**-k for k in range(4) if np.allclose(limits * 10**k % 1 * (1 - limits * 10**k % 1), 0)), 0.0
    )
    gap = float(np.median(gaps)) if gaps.size and gaps.min() > 0 else 0.0
    gap = gap if gap <= last_digit * 1.001 or gap < 0.26 * np.median(high - low) else 0.0
    lowest = low[low > 0].min(initial=math.inf)
    return low, np.asarray(np.where((low == 0) & (high >= lowest), lowest, high + gap), dtype=float)


def resolution(values: Floats, counts: Floats) -> float:
    """The step to which nearly all fish were measured, or 0."""
    offsets = values - values[np.argmax(counts)]
    for step in np.outer(10.0 ** np.arange(2, -5, -1), [5, 4, 3, 2.5, 2, 1]).ravel():
        on_grid = np.abs(offsets / step - np.round(offsets / step)) < 1e-6
        if counts[on_grid].sum() >= 0.98 * counts.sum() and np.count_nonzero(on_grid) > 2:
            return float(step)
    return 0.0


def regular(values: Floats, counts: Floats, step: float, mark: str) -> Limits:
    """Marks that are ``step`` apart where none is left out. A class is a whole number of steps."""
    order = np.argsort(values)
    median = values[order][np.searchsorted(np.cumsum(counts[order]), counts.sum() / 2)]
    width = step * max(math.floor(median / _TO_MEDIAN / step + 0.5 + 1e-9), 1) if step else median / _TO_MEDIAN
    middles = values + (0.5 - _OFFSETS[mark]) * step
    origin = (middles[np.argmax(counts)] - step / 2 + 1e-9) % step - 1e-9 if step else 0.0
    low = origin + width * np.floor((middles - origin) / width + 1e-9)
    return np.maximum(low, 0), low + width


def even_step(marks: Floats, counts: Floats) -> float | None:
    """The width of even classes, of which empty ones may be left out. None if the widths are uneven.

    ``marks`` rise. A long step is a gap if the classes beside it are nearly empty too, or if it is the only one.
    """
    steps = np.diff(marks)
    multiples = steps / steps.min()
    if np.abs(multiples - np.round(multiples)).max() > 0.02 * multiples.max():
        return None
    beside = np.minimum(counts[1:], counts[:-1])
    are_full = beside >= max(0.01 * counts.sum(), 5 * counts[counts > 0].min() * (counts.min() < 0.01 * counts.sum()))
    is_long = multiples > 1.5
    if np.count_nonzero(is_long & (are_full | (beside == 0))) > 1:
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
    if possible := [widths for widths in trials if widths.min() > 1e-9]:
        widths = min(possible, key=lambda widths: round(float(np.abs(np.diff(widths)).sum()), 9))
        return np.maximum(marks - widths / 2, 0), marks + widths / 2
    edges = np.concatenate([[marks[0] - steps[0] / 2], marks[:-1] + steps / 2, [marks[-1] + steps[-1] / 2]])
    return np.maximum(edges[:-1], 0), edges[1:]


def common_edges(low: Floats, high: Floats) -> Floats:
    """From 0 to infinity, with a class for each gap. Classes that overlap are joined."""
    low, high = np.unique(np.round([low, high], 8), axis=1)
    edges = np.unique([0, *low, *high, math.inf])
    return np.asarray(edges[~((low[:, None] + 1e-7 < edges) & (edges < high[:, None] - 1e-7)).any(axis=0)])
