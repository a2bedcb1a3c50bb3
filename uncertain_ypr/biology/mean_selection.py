"""Means and slopes that follow from the curves of :mod:`.selection`, for length classes, time steps and fits.

``tests/models/test_biology.py`` checks that they agree with those curves.
"""

from numpy import exp, log1p, maximum, minimum, nan, where

from . import Numbers
from .selection import LOGNORMAL, NORMAL, selection, widths_from_mode

# A selection, its slope in the gear's position, and its slope in the logarithm of the gear's width.
WithSlopes = tuple[Numbers, Numbers, Numbers]


def mean_knife_edge(edge: Numbers, low: Numbers, high: Numbers) -> Numbers:
    """Return the share of a range of ages or lengths that lies beyond an edge."""
    return minimum(maximum((high - edge) / (high - low), 0.0), 1.0)


def mean_logistic(position: Numbers, width: Numbers, low: Numbers, high: Numbers) -> WithSlopes:
    """Return the exact mean of the logistic curve between two lengths, with its two slopes."""
    a, b, per_length = (low - position) / width, (high - position) / width, 1 / (high - low)
    tail_a, tail_b = exp(-abs(a)), exp(-abs(b))
    at_a, at_b = where(a > 0, 1.0, tail_a) / (1 + tail_a), where(b > 0, 1.0, tail_b) / (1 + tail_b)
    mean = width * per_length * (maximum(b, 0.0) - maximum(a, 0.0) + log1p((tail_b - tail_a) / (1 + tail_a)))
    return mean, (at_a - at_b) * per_length, mean - width * per_length * (b * at_b - a * at_a)


def dome_with_slopes(curve: int, length: Numbers, mode: Numbers, width: Numbers) -> WithSlopes:
    """Return a dome's selection at one length, with its two slopes. They are NaN for a dome that has none here."""
    selected, z = selection(curve, length, mode, width), widths_from_mode(curve, length, mode, width)
    stretch = 0.0 if curve == NORMAL else 1 / mode if curve == LOGNORMAL else nan
    return selected, selected * z * (1 / width - z * stretch), selected * z * z
