"""The formulas of :mod:`uncertain_ypr.biology` with the parameters of one draw, at one age or at many.

Here ``s`` is the draw's record, ``t`` is an age in years and ``c`` is a length over Linf. The functions that fill an
array are the only loops over growth, weight and maturity, and the compiler vectorises them.
"""

import math

from uncertain_ypr.biology.growth import age_at_length, fastest_growth, length_at_age, seasonal_lead
from uncertain_ypr.biology.maturity import LOG_19, mature_at_age, mature_at_length
from uncertain_ypr.biology.mortality import natural_mortality
from uncertain_ypr.biology.weight import relative_weight
from uncertain_ypr.support.arrays import Floats

from .codes import LANDED_LENGTH, LANDED_NUMBER, MATURE_BIOMASS
from .jit import FULL, inlined, kernel
from .layout import Draw


@inlined
def seasonal_length(t: float, K: float, t0: float, amplitude: float, ts: float) -> float:
    """Return the length at age t, in Pauly and Gaschütz's form of seasonal growth."""
    if FULL and amplitude > 0 and t < math.inf:
        return length_at_age(t + seasonal_lead(t, amplitude, ts), K, t0)
    return length_at_age(t, K, t0)


@kernel
def seasonal_age(c: float, K: float, t0: float, amplitude: float, ts: float) -> float:
    """Return the age at which a fish passes length c. It is infinite for a length that is never reached."""
    steady = age_at_length(c, K, t0)
    if not FULL or amplitude == 0 or steady == math.inf:
        return steady
    # Bisection is used because growth stops altogether in winter at an amplitude of 1.
    longest_lead = seasonal_lead(0.25, amplitude, 0.0)
    low, high = steady - longest_lead, steady + longest_lead
    for _ in range(50):
        t = 0.5 * (low + high)
        if t + seasonal_lead(t, amplitude, ts) < steady:
            low = t
        else:
            high = t
    return 0.5 * (low + high)


@inlined
def length(s: Draw, t: float) -> float:
    """Return the length over Linf at age t."""
    return seasonal_length(t, s.K, s.t0, s.amplitude, s.ts)


@inlined
def age(s: Draw, c: float) -> float:
    """Return the age at length c, which is infinite if the fish never reach it."""
    return seasonal_age(c, s.K, s.t0, s.amplitude, s.ts)


@inlined
def growth_bound(s: Draw, c: float) -> float:
    """Return a growth rate [Linf/year] that a fish of length c will not exceed in any later season."""
    return fastest_growth(c, s.K) * (1 + s.amplitude)


@inlined
def mortality(s: Draw, c: float) -> float:
    """Return M [1/year] at length c. The record's M is that at the asymptote."""
    return natural_mortality(c, s.M, s.M_exponent) if FULL and s.M_exponent > 0 else s.M


@inlined
def maturity(s: Draw, t: float, c: float) -> float:
    """Return the share of fish of age t and length c that are mature."""
    if s.maturity_width > 0:
        return mature_at_length(c, s.c_mature, LOG_19 * s.maturity_width)
    return mature_at_age(t, s.tm)


@inlined
def size(s: Draw, what: int, c: float) -> float:
    """Return what a fish of length c counts for in the curve ``what``: 1, its length, its eggs or its weight."""
    if what == LANDED_NUMBER or what == LANDED_LENGTH:  # noqa: SIM109
        return c if what == LANDED_LENGTH else 1.0
    return relative_weight(c, s.fecundity_exponent if what == MATURE_BIOMASS else s.b)


@kernel
def fill_lengths(s: Draw, ages: Floats, n: int, out: Floats) -> None:
    """Write the length at each of the first n ages."""
    K, t0 = s.K, s.t0
    if FULL and s.amplitude > 0:
        for i in range(n):
            out[i] = length(s, ages[i])
    else:
        for i in range(n):
            out[i] = length_at_age(ages[i], K, t0)


@kernel
def fill_sizes(s: Draw, what: int, lengths: Floats, n: int, out: Floats) -> None:
    """Write :func:`size` at each of the first n lengths."""
    exponent = s.fecundity_exponent if what == MATURE_BIOMASS else s.b
    if what == LANDED_NUMBER or what == LANDED_LENGTH:  # noqa: SIM109
        for i in range(n):
            out[i] = lengths[i] if what == LANDED_LENGTH else 1.0
    elif exponent == 3:  # the compiler then needs only two multiplications
        for i in range(n):
            out[i] = relative_weight(lengths[i], 3.0)
    else:
        for i in range(n):
            out[i] = relative_weight(lengths[i], exponent)


@kernel
def keep_mature(s: Draw, ages: Floats, lengths: Floats, n: int, values: Floats) -> None:
    """Multiply each of the first n values by the share of fish that are mature at its age and length."""
    c_mature, to_95, tm = s.c_mature, LOG_19 * s.maturity_width, s.tm
    if to_95 > 0:
        for i in range(n):
            values[i] *= mature_at_length(lengths[i], c_mature, to_95)
    else:
        for i in range(n):
            values[i] *= mature_at_age(ages[i], tm)
