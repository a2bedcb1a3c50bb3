"""An exponential and a logarithm that the compiler can vectorise.

Nearly all of a cohort's time goes into exponentials, and the C library's takes one number at a time.
"""

import math

import numpy as np
from numpy.polynomial import chebyshev

from .eights import MANTISSA_BITS, Eight, if_below, low_bits_as_exponent
from .jit import inlined

_LN2_HIGH, _LN2_LOW = 0.6931471803691238, 1.9082149292705877e-10  # the first is exact times any k here
_LOG2_E = 1.4426950408889634
_SHIFT = 1.5 * 2.0**MANTISSA_BITS + 1023  # adding it rounds a number, and leaves its biased exponent in the low bits
_LEAST = -690


def _coefficients() -> tuple[float, ...]:
    """Taylor's series of degree 13, which Chebyshev's economisation brings to 11 for |r| up to ln(2) / 2."""
    taylor, reach = np.array([1 / math.factorial(n) for n in range(14)]), math.log(2) / 2
    tail = chebyshev.poly2cheb([*[0.0] * 12, *(taylor[12:] * reach ** np.array([12, 13]))])
    return tuple((taylor[:12] + chebyshev.cheb2poly(tail[:12]) / reach ** np.arange(12)).tolist())


_C = _coefficients()


@inlined
def _exp_of_the_rest(x: Eight | float, k: Eight | float) -> Eight:
    """exp(x) over 2^k, where k is the nearest whole number to x / ln 2."""
    r = x - k * _LN2_HIGH - k * _LN2_LOW
    r2 = r * r
    r4 = r2 * r2
    low = (_C[2] + _C[3] * r) + r2 * (_C[4] + _C[5] * r)
    middle = (_C[6] + _C[7] * r) + r2 * (_C[8] + _C[9] * r)
    return 1 + (r + r2 * (low + r4 * (middle + r4 * (_C[10] + _C[11] * r))))


@inlined
def exp(x: float) -> float:
    """Within two units in the last place for x up to 700. Below -690 it is 0, and NaN stays NaN."""
    shifted = x * _LOG2_E + _SHIFT
    power = np.int64(np.float64(shifted).view(np.int64) << MANTISSA_BITS).view(np.float64)
    result: float = _exp_of_the_rest(x, shifted - _SHIFT) * power
    return 0.0 if x < _LEAST else result


@inlined
def exp_of_eight(x: Eight) -> Eight:
    shifted = x * _LOG2_E + _SHIFT
    return if_below(x, _LEAST, 0.0, _exp_of_the_rest(x, shifted - _SHIFT) * low_bits_as_exponent(shifted))


_SQRT_HALF = int(np.float64(math.sqrt(0.5)).view(np.int64))  # its bits
_ODD = tuple(2 / n for n in range(3, 23, 2))


@inlined
def log(x: float) -> float:
    """Within two units in the last place, for a finite x from 1e-300 up. It is 2 artanh((m - 1) / (m + 1))."""
    bits = np.float64(x).view(np.int64)
    k = (bits - _SQRT_HALF) >> 52
    m = np.int64(bits - (k << 52)).view(np.float64)  # x over 2^k, between the roots of 1/2 and 2
    s = (m - 1) / (m + 1)
    s2 = s * s
    s4 = s2 * s2
    s8 = s4 * s4
    low = (_ODD[0] + _ODD[1] * s2) + s4 * (_ODD[2] + _ODD[3] * s2)
    middle = (_ODD[4] + _ODD[5] * s2) + s4 * (_ODD[6] + _ODD[7] * s2)
    series = s2 * (low + s8 * (middle + s8 * (_ODD[8] + _ODD[9] * s2)))
    return float(k * _LN2_HIGH + ((m - 1) - (s * ((m - 1) - series) - k * _LN2_LOW)))


@inlined
def log1p(x: float) -> float:
    """The second term gives back what 1 + x rounds away."""
    u = 1 + x
    return log(u) + (x - (u - 1)) / u
