"""What a row or a column of cells looks like, whatever its header says."""

import functools
import math
import re
from collections.abc import Sequence

import numpy as np

from uncertain_ypr.inputs.tables.cells import is_number, reading, tidy
from uncertain_ypr.support.arrays import Floats

from .classes import read_class
from .dates import any_date, year_of

FEWEST_CLASSES = 5  # of an axis that is known by its shape alone
ROUNDING_OF_TOTALS = 0.005  # a total of rounded numbers may be this far from their sum
FAR_ABOVE_LENGTHS = 5  # a number so many times the median length is a year or a code
_LONG_RUN = 8  # so many counts do not go one way by chance
_LIKELY_YEARS = range(1950, 2061)
_MOSTLY, _NEARLY_ALWAYS = 0.7, 0.8  # shares of the steps from one number to the next
_FEWEST_STEPS = 3
_MANY_STEPS = 12
_HALF = 0.5
_LEAST_VARIATION = 0.01  # the sd of lengths, over their mean
_SAME_AT_END = 3  # classes
_CLOSE_CORRELATION = 0.95  # of ranks
_MANY_ZEROS = 0.2  # of the cells
_SMOOTH = 0.4  # the correlation between each count and the next
_TAIL_HEIGHT, _TAIL_SHARE = 0.2, 0.1  # counts have tails: so low beside the peak, in this share of the classes
_PREFIX = re.compile(r"([^\W\d]*[_. ]?)(.*)", re.DOTALL)


@functools.lru_cache(maxsize=16384)
def is_value(cell: str) -> bool:
    """A number, or a class such as ``10-12``."""
    return is_number(cell) or (read_class(cell) is not None and not is_date(cell))


@functools.lru_cache(maxsize=16384)
def size_of(cell: str) -> float:
    """A number, or the lower limit of a class. NaN for anything else."""
    for mark in ".,":
        if (value := reading(tidy(cell), mark)) is not None:
            return value
    limits = read_class(cell)
    return limits[0] if limits else math.nan


def sizes_of(cells: Sequence[str]) -> Floats:
    return np.array([size_of(cell) for cell in cells], dtype=float)


@functools.lru_cache(maxsize=16384)
def is_year(cell: str) -> bool:
    size = size_of(cell)
    return is_number(cell) and math.isfinite(size) and int(size) in _LIKELY_YEARS


def is_date(cell: str) -> bool:
    """A date or a month that could not be taken for a number or a class."""
    if is_number(cell):
        return False
    limits = read_class(cell)
    is_season = limits is not None and limits[0] in _LIKELY_YEARS and limits[1] - limits[0] < FEWEST_CLASSES
    return any_date(cell) is not None and (limits is None or is_season)


@functools.lru_cache(maxsize=16384)
def is_time(cell: str) -> bool:
    """A year or a date. Excel's day numbers are left out, as any code of five digits looks like one."""
    is_packed = bool(re.fullmatch(r"\d{6}|\d{8}", cell.strip())) and (year_of(cell) or 0) in _LIKELY_YEARS
    return is_year(cell) or is_packed or is_date(cell)


def is_numbering(x: Floats) -> bool:
    """1, 2, 3 and so on. It may skip a few, or start again."""
    x = x[~np.isnan(x)]
    return x.size > 1 and x[0] in (0, 1) and bool(np.mean(np.diff(x) == 1) > _MOSTLY)


def _most_step_sizes(steps: Floats) -> int:
    """How many different widths a run of classes may have."""
    return max(3, steps.size // 4)


def is_progression(x: Floats) -> bool:
    """Numbers that mostly go one way, in few sizes of step, as classes do. They may start again."""
    steps = np.round(np.diff(x[~np.isnan(x)]), 6)
    if steps.size < _FEWEST_STEPS:
        return False
    steps = steps * np.sign(np.median(steps))
    is_regular = np.unique(steps[steps > 0]).size <= _most_step_sizes(steps)
    least = _MOSTLY if steps.size > _MANY_STEPS and steps.all() else _NEARLY_ALWAYS  # short runs start again more often
    return is_regular and bool(np.mean(steps > 0) >= least)


def fills_a_grid(x: Floats, keys: Sequence[object]) -> bool:
    """Whether each key has each of a run of classes once, in whatever order the rows are."""
    by_key: dict[object, list[float]] = {}
    for value, key in zip(x.tolist(), keys, strict=True):
        if not math.isnan(value):
            by_key.setdefault(key, []).append(value)
    sizes = [len(values) for values in by_key.values()]
    if not sizes or np.mean(sizes) < FEWEST_CLASSES or any(len(set(v)) < len(v) for v in by_key.values()):
        return False
    return has_one_width(x)


def has_one_width(x: Floats) -> bool:
    """Whether the different values mostly lie one step apart, as classes do even where the empty ones are left out."""
    steps = np.diff(np.unique(x[~np.isnan(x)]))
    return steps.size > 0 and bool(np.mean(np.isclose(steps, steps.min())) >= _MOSTLY)


def is_sparse_run(x: Floats) -> bool:
    """The classes of a few fish, without the empty ones. Sorted fish that lay so close together would have ties."""
    steps = np.round(np.diff(x[~np.isnan(x)]), 6)
    goes_one_way = bool((steps > 0).all() or (steps < 0).all())
    return (
        steps.size >= FEWEST_CLASSES and goes_one_way and bool(np.mean(np.abs(steps) == np.abs(steps).min()) >= _HALF)
    )


def hardly_varies(x: Floats) -> bool:
    """As a mesh or a longitude does, and the lengths of a catch do not."""
    x = x[~np.isnan(x)]
    return x.size >= _LONG_RUN and bool(x.std() < _LEAST_VARIATION * abs(x.mean()))


def is_running_sum(y: Floats, x: Floats) -> bool:
    return bool(np.allclose(np.nan_to_num(y), np.nancumsum(x), rtol=ROUNDING_OF_TOTALS))


def is_share_of(y: Floats, x: Floats) -> bool:
    """Whether y is x in percent, or as a fraction of its total."""
    y, x = np.nan_to_num(y), np.nan_to_num(x)
    for whole in (100, 1):
        if x.sum() and not np.isclose(x.sum(), whole) and np.allclose(y / whole, x / x.sum(), atol=ROUNDING_OF_TOTALS):
            return True
    return False


def is_part_of(y: Floats, x: Floats) -> bool:
    """As the mature fish are of all: never more in any class, and a share that only rises, only falls, or is whole
    in the classes at one end."""
    y, x = np.nan_to_num(y), np.nan_to_num(x)
    shares = np.round(y[x > 0] / x[x > 0], 3)
    if (y > x).any() or np.unique(shares).size < 2:
        return False
    steps, ends = np.diff(shares), (shares[:_SAME_AT_END], shares[-_SAME_AT_END:])
    return bool((steps >= 0).all() or (steps <= 0).all() or any((end == 1).all() for end in ends))


def only_rises(x: Floats) -> bool:
    x = x[~np.isnan(x)]
    return x.size >= _LONG_RUN and bool((np.diff(x) > 0).all())


def grows_with(y: Floats, x: Floats) -> bool:
    """As a fish's weight does with its length, and a count does not."""
    both = ~(np.isnan(x) | np.isnan(y))
    x, y = x[both], y[both]
    if x.size <= 3 or not np.ptp(y) or not np.ptp(x):
        return False
    ranks = [np.searchsorted(np.sort(values), values) for values in (x, y)]
    return bool(np.asarray(np.corrcoef(ranks))[0, 1] > _CLOSE_CORRELATION)


def looks_like_counts(columns: Sequence[Floats]) -> bool:
    """Counts by class rise from next to nothing and fall again. A list of fish does neither."""
    total = np.trim_zeros(np.nansum(columns, axis=0), "b")
    if total.size < FEWEST_CLASSES or not np.ptp(total):
        return False
    cells = np.array(columns)[:, : total.size]
    has_gaps = any(np.diff(np.flatnonzero(column > 0)).max(initial=0) > 1 for column in cells)
    if has_gaps and np.mean(cells == 0) > _MANY_ZEROS:
        return True
    means = np.nansum(cells, axis=0) / np.maximum(np.count_nonzero(cells > 0, axis=0), 1)
    departures, steps = means - means.mean(), np.diff(means)
    is_smooth = departures[1:] @ departures[:-1] > _SMOOTH * departures @ departures
    is_sorted = bool((steps >= 0).all() or (steps <= 0).all())
    has_tails = np.mean(means <= _TAIL_HEIGHT * means.max()) >= _TAIL_SHARE
    return bool(is_smooth and has_tails and not is_sorted)


def split_prefix(header: str) -> tuple[str, str]:
    """``L10``, ``len_10`` and R's ``X10`` name the class 10."""
    if is_value(header):
        return "", header
    prefix, label = _PREFIX.fullmatch(header.strip()).groups()  # type: ignore[union-attr]
    return prefix, label


def class_runs(cells: Sequence[str]) -> list[list[int]]:
    """The places of each run of cells in a row that go up, or down, as classes do."""
    parts = [split_prefix(cell) for cell in cells]
    runs: list[list[int]] = []
    for place, (prefix, label) in enumerate(parts):
        if not is_value(label) or is_year(label) or label.startswith("-") or is_date(cells[place]):
            continue
        if runs and runs[-1][-1] == place - 1 and parts[place - 1][0] == prefix:
            runs[-1].append(place)
        else:
            runs.append([place])

    def are_classes(run: list[int]) -> bool:
        sizes = sizes_of([parts[place][1] for place in run])
        steps = np.round(np.diff(sizes), 6)
        is_regular = np.unique(steps).size <= _most_step_sizes(steps) + 1  # an open class at an end adds a step
        goes_one_way = bool((steps > 0).all() or (steps < 0).all())
        are_ranges = all(not is_number(parts[place][1]) for place in run)
        most_usual = np.unique(steps, return_counts=True)[1].max(initial=0)
        is_even = is_regular and most_usual >= 0.5 * steps.size
        return len(run) >= FEWEST_CLASSES and goes_one_way and (is_even or are_ranges or len(run) >= _LONG_RUN)

    return [run for run in runs if are_classes(run)]
