"""What the compiled loops use in place of the NumPy functions that the formulas of the biology import.

Each takes single numbers, can be vectorised, and gives NumPy's result to rounding.
"""

import math

import numpy as np

from .exponential import exp, log, log1p
from .jit import inlined, replaces


@replaces(np.exp)
def _exp(x: float) -> float:
    return math.inf if x > 700 else exp(x)


@inlined
def _log_beyond_range(x: float) -> float:
    return -math.inf if x == 0 else x if x > 0 else math.nan


@replaces(np.log)
def _log(x: float) -> float:
    return log(x) if (x > 0) & (x < math.inf) else _log_beyond_range(x)


@replaces(np.log1p)
def _log1p(x: float) -> float:
    return log1p(x) if (x > -1) & (x < math.inf) else _log_beyond_range(1 + x)


@replaces(np.power)
def _power(x: float, exponent: float) -> float:
    """A base below 1e-300 is taken as 1e-300."""
    return x * x * x if exponent == 3 else _exp(exponent * _log(_maximum(x, 1e-300)))


@replaces(np.maximum)
def _maximum(x: float, limit: float) -> float:
    """The result is NaN if the first argument is."""
    return limit if x < limit else x


@replaces(np.minimum)
def _minimum(x: float, limit: float) -> float:
    """The result is NaN if the first argument is."""
    return limit if x > limit else x


@replaces(np.where)
def _where(condition: bool, then: float, otherwise: float) -> float:
    return then if condition else otherwise
