"""Chebyshev series on [-1, 1], many at once. Coefficients run along the first axis."""

import functools
from typing import Any

import numpy as np
from numpy.polynomial import chebyshev
from numpy.typing import NDArray

from .arrays import Floats

Series = NDArray[np.float32]  # single precision is enough for a map, and twice as quick


def nodes(count: int) -> Floats:
    return np.asarray(chebyshev.chebpts1(count))


@functools.cache
def _transform(count: int) -> Floats:
    return np.asarray(np.linalg.inv(chebyshev.chebvander(nodes(count), count - 1)))


def series_through(values: NDArray[Any]) -> Series:
    """From the values at :func:`nodes`."""
    return np.asarray(np.tensordot(_transform(len(values)), values, 1), dtype=np.float32)


def tail(series: Series) -> Series:
    """The last two terms, which for a smooth function are more than all that the series leaves out."""
    return np.asarray(np.abs(series[-2]) + np.abs(series[-1]))


def at_one_point(series: Series, x: float) -> Series:
    return np.asarray(np.tensordot(chebyshev.chebvander(x, len(series) - 1)[0].astype(np.float32), series, 1))


def at_points(series: Series, x: Series) -> Series:
    """Each series at its own column of x, by Clenshaw's (1955) recurrence. Unlike NumPy's, it makes no new arrays."""
    twice, later, latest, spare = 2 * x, np.zeros_like(x), np.zeros_like(x), np.empty_like(x)
    for term in series[:0:-1]:
        np.multiply(twice, later, out=spare)
        spare -= latest
        spare += term
        later, latest, spare = spare, later, latest
    return np.asarray(x * later - latest + series[0])
