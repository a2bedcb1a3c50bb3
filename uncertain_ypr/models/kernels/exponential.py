"""An exponential that the compiler can vectorise.

Nearly all of a cohort's time goes into exponentials, and the C library's takes one number at a time.
"""

import math

import numpy as np

from .jit import inlined

_LN2_HIGH, _LN2_LOW = 0.6931471803691238, 1.9082149292705877e-10  # the first is exact times any k here
_SHIFT = 2.0**52 + 1023  # adding it leaves a whole number's biased exponent in the low bits
_C = tuple(1 / math.factorial(n) for n in range(14))


@inlined
def exp(x: float) -> float:
    """Within two units in the last place for x up to 700. Below -690 it is 0, and NaN stays NaN."""
    k = np.floor(x * 1.4426950408889634 + 0.5)
    r = x - k * _LN2_HIGH - k * _LN2_LOW
    r2 = r * r
    r4 = r2 * r2
    low = (_C[2] + _C[3] * r) + r2 * (_C[4] + _C[5] * r)
    middle = (_C[6] + _C[7] * r) + r2 * (_C[8] + _C[9] * r)
    high = (_C[10] + _C[11] * r) + r2 * (_C[12] + _C[13] * r)
    series = 1 + (r + r2 * (low + r4 * (middle + r4 * high)))
    power = np.int64(np.float64(k + _SHIFT).view(np.int64) << 52).view(np.float64)
    return 0.0 if x < -690 else series * power
