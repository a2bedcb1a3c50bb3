"""Length, selection, retention, season and maturity at one age."""

import math

from ...arrays import Floats
from .exponential import exp
from .jit import inlined, kernel
from .layout import (
    KNIFE_EDGE,
    LANDED_LENGTH,
    LANDED_NUMBER,
    LANDED_WEIGHT,
    LOGISTIC,
    LOGNORMAL,
    MATURE_BIOMASS,
    NORMAL,
    SELECTED_BIOMASS,
    Draw,
)

TWO_PI = 2 * math.pi
# The cohort is followed until natural mortality alone has left exp(-24) of it.
LIFETIMES = 24.0


@inlined
def relative_length(t: float, K: float, t0: float, swing: float, ts: float) -> float:
    """L/Linf at age t, never below zero."""
    grown = t - t0
    if swing > 0 and t < math.inf:
        grown += swing * math.sin(TWO_PI * (t - ts))
    if grown <= 0:
        return 0.0
    x = K * grown
    return 1 - math.exp(-x) if x > 0.01 else -math.expm1(-x)


@kernel
def age_at_length(c: float, K: float, t0: float, swing: float, ts: float) -> float:
    """The age at which L/Linf passes c: infinite for a length that is never reached."""
    if c >= 1:
        return math.inf
    plain = t0 - math.log1p(-c) / K
    if swing == 0:
        return plain
    # Bisection, because growth stops altogether in winter at an amplitude of 1.
    low, high = plain - swing, plain + swing
    for _ in range(50):
        t = 0.5 * (low + high)
        if t + swing * math.sin(TWO_PI * (t - ts)) < plain:
            low = t
        else:
            high = t
    return 0.5 * (low + high)


@inlined
def length(s: Draw, t: float) -> float:
    return relative_length(t, s.K, s.t0, s.swing, s.ts)


@inlined
def age(s: Draw, c: float) -> float:
    return age_at_length(c, s.K, s.t0, s.swing, s.ts)


@inlined
def weight(c: float, b: float) -> float:
    return c * c * c if b == 3 else math.pow(c, b)


@inlined
def gear_width(s: Draw, gear: float) -> float:
    return s.width * gear if s.proportional else s.width


@inlined
def logistic(z: float) -> float:
    return 1 / (1 + exp(min(-z, 600.0)))


@inlined
def selection(s: Draw, gear: float, width: float, t: float, c: float) -> float:
    if s.selectivity == LOGISTIC:
        return logistic((c - gear) / width)
    if s.selectivity == KNIFE_EDGE:
        return 1.0 if t >= gear else 0.0
    if s.selectivity == NORMAL:
        z = (c - gear) / width
        return math.exp(-0.5 * z * z)
    if s.selectivity == LOGNORMAL:
        if c <= 0:
            return 0.0
        z = math.log(c / gear) * gear / width
        return math.exp(-0.5 * z * z)
    return 1.0


@inlined
def maturity(s: Draw, t: float, c: float) -> float:
    if s.maturity_width > 0:
        return logistic((c - s.c_mature) / s.maturity_width)
    return 1.0 if t >= s.tm else 0.0


@inlined
def season(s: Draw, table: Floats, t: float) -> float:
    """The multiplier of F. A row is a year of age, and the last row serves all older fish."""
    if not s.seasonal_fishing:
        return 1.0
    groups, parts = table.shape
    group = min(max(math.floor(t), 0), groups - 1)
    return table[group, math.floor((t + s.birth) * parts) % parts]


@inlined
def fates(s: Draw, table: Floats, t: float) -> tuple[float, float]:
    """The rates at which fully selected fish are landed, and killed in all, per unit of F."""
    effort = season(s, table, t)
    if s.keep_from <= t < s.keep_to and not s.protect_from <= t < s.protect_to:
        return effort, effort
    return 0.0, effort * s.release_mortality


@inlined
def worth(s: Draw, what: int, t: float, c: float, selected: float, landed: float) -> float:
    """What one live fish adds to a curve in a unit of time."""
    if what == LANDED_WEIGHT:
        return selected * landed * weight(c, s.b)
    if what == MATURE_BIOMASS:
        return maturity(s, t, c) * weight(c, s.b)
    if what == SELECTED_BIOMASS:
        return selected * weight(c, s.b)
    if what == LANDED_LENGTH:
        return selected * landed * c
    return selected * landed if what == LANDED_NUMBER else 0.0


@inlined
def last_event(s: Draw, gear: float, what: int) -> float:
    """The age after which the curve's integrand does little but decay."""
    last: float = max(s.tr, s.t_peak)
    if what == MATURE_BIOMASS:
        if s.maturity_width > 0:
            return max(last, age(s, min(s.c_mature, max(1 - 0.5 * s.maturity_width, 0.5))))
        return max(last, s.tm) if s.tm < math.inf else last
    if s.selectivity == KNIFE_EDGE:
        last = max(last, gear)
    elif s.selectivity <= LOGNORMAL:
        last = max(last, age(s, min(gear, max(1 - 0.5 * gear_width(s, gear), 0.5))))
    for edge in (s.keep_from, s.protect_to):
        if edge < math.inf:
            last = max(last, edge)
    return last
