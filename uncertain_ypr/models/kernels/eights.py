"""Eight numbers at a time: the nodes of a panel, or a third of the growth groups of a fit.

The compiler vectorises long loops by itself, but takes short ones a number at a time. So those are written as
arithmetic on eights. Here each is a NumPy array, which says what it means and runs with NUMBA_DISABLE_JIT=1. In
compiled code, :mod:`.registers` makes it one of the processor's vectors. If that fails, numba compiles these
functions as they stand, which is slower.
"""

from typing import Any, TypeAlias

import numpy as np

from uncertain_ypr.support.arrays import Floats

Eight: TypeAlias = Any  # has + - * / with another, and with a number
EIGHT = 8
MANTISSA_BITS = 52


def eight(values: Floats, first: int) -> Eight:
    return values[first : first + EIGHT].copy()


def put(values: Floats, first: int, x: Eight) -> None:
    values[first : first + EIGHT] = x


def eight_of(x: float) -> Eight:
    return np.full(EIGHT, x)


def added_up(x: Eight) -> float:
    return float(x.sum())


def if_below(x: Eight, limit: float, then: Eight | float, otherwise: Eight | float) -> Eight:
    return np.where(x < limit, then, otherwise)


def low_bits_as_exponent(x: Eight) -> Eight:
    return (x.view(np.int64) << MANTISSA_BITS).view(np.float64)


def aligned(*shape: int) -> Floats:
    """An empty array whose eights each lie in one line of the processor's cache, if its rows have whole eights."""
    size = int(np.prod(shape))
    room = np.empty(size + EIGHT)
    first = -room.ctypes.data // room.itemsize % EIGHT
    return room[first : first + size].reshape(shape)
