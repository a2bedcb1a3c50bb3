r"""Growth curves. With c = L/Linf, never below zero, and g(t) = amplitude sin(2π(t - ts)) / 2π in years:

=================== ================================= ==========================
von_bertalanffy     c = 1 - exp(-K (t - t0))
pauly_gaschutz      c = 1 - exp(-K (t - t0 + g(t)))   Pauly and Gaschütz (1979)
somers              the same, less g(t0)              Somers (1988)
=================== ================================= ==========================

K is in 1/year and ages are in years. The kernels have the second form, and ``wave`` is amplitude / 2π.
"""

import math
from dataclasses import dataclass

from .jit import FULL, inlined, kernel
from .layout import Draw

TWO_PI = 2 * math.pi


@dataclass(frozen=True)
class Growth:
    """``method`` is its entry in the report's methods."""

    is_seasonal: bool = False
    is_zero_at_t0: bool = True
    method: str = ""


GROWTH_CURVES = {
    "von_bertalanffy": Growth(),
    "somers": Growth(True, True, "Growth is seasonal, in the form of Somers (1988)."),
    "pauly_gaschutz": Growth(True, False, "Growth is seasonal, in the form of Pauly and Gaschütz (1979)."),
}


@inlined
def relative_length(t: float, K: float, t0: float, wave: float, ts: float) -> float:
    """L/Linf at age t, never below zero."""
    grown = t - t0
    if FULL and wave > 0 and t < math.inf:
        grown += wave * math.sin(TWO_PI * (t - ts))
    if grown <= 0:
        return 0.0
    x = K * grown
    return 1 - math.exp(-x) if x > 0.01 else -math.expm1(-x)


@kernel
def age_at_length(c: float, K: float, t0: float, wave: float, ts: float) -> float:
    """The age at which L/Linf passes c: infinite for a length that is never reached."""
    if c >= 1:
        return math.inf
    plain = t0 - math.log1p(-c) / K
    if not FULL or wave == 0:
        return plain
    # Bisection, because growth stops altogether in winter at an amplitude of 1.
    low, high = plain - wave, plain + wave
    for _ in range(50):
        t = 0.5 * (low + high)
        if t + wave * math.sin(TWO_PI * (t - ts)) < plain:
            low = t
        else:
            high = t
    return 0.5 * (low + high)


@inlined
def length(s: Draw, t: float) -> float:
    return relative_length(t, s.K, s.t0, s.wave, s.ts)


@inlined
def age(s: Draw, c: float) -> float:
    return age_at_length(c, s.K, s.t0, s.wave, s.ts)


@inlined
def mortality(s: Draw, c: float) -> float:
    """M [1/year] as a power of length, after Lorenzen (2000). The record's M is that at the asymptote."""
    return s.M * math.pow(c, -s.M_exponent) if FULL and s.M_exponent > 0 else s.M


@inlined
def weight(c: float, b: float) -> float:
    return c * c * c if b == 3 else math.pow(c, b)
