"""Peaks and reference points in F, at one gear."""

import math

from uncertain_ypr.biology.recruitment import steady_recruits
from uncertain_ypr.support.arrays import Floats

from .codes import DEPLETION, LEVEL, MARGIN, SLOPE_IN_E
from .families import Curve, read
from .jit import kernel
from .layout import SPAWNING, Draw

Equation = tuple[int, float]  # its kind, and the value that is sought
EXACT = 1e-12  # relative tolerance of a reported root
_SCAN_RATIO = 1.25  # each term of yield is a hump about one unit wide in log F, so no peak is narrower


@kernel
def _residual(s: Draw, work: Floats, curve: Curve, equation: Equation, F: float) -> tuple[float, float]:
    """A function that is positive below the root, and the curve's value."""
    kind, target = equation
    value, slope = read(s, work, curve, F)
    if kind == LEVEL:
        # Yield is F × value. Dividing its slope by -slope makes the function almost linear.
        if value <= 0:
            return -F, value
        return (value / -slope if -slope > 1e-100 * value else 1e100) - F, value
    if kind == DEPLETION:
        return math.log(max(value / target, 1e-300)), value
    gain = value + F * slope
    if kind == MARGIN:
        mature, change = read(s, work[SPAWNING:], (s.spawning_family, s.spawning_terms), F)
        R, by_spr = steady_recruits(mature / s.unfished, s.steepness, s.is_ricker)
        return R * gain + F * value * by_spr * change / s.unfished - target, R * value
    if kind == SLOPE_IN_E:
        gain *= (1 + F / s.M) ** 2
    return gain / target - 1, value


@kernel
def _solve(
    s: Draw, work: Floats, curve: Curve, equation: Equation,
    a: float, fa: float, b: float, fb: float, tolerance: float,
) -> tuple[float, float]:  # fmt: skip
    """Chandrupatla's (1997) method on a bracket. Returns the root and the curve's value there."""
    t = min(max(fa / (fa - fb), 0.01), 0.99)
    for _ in range(200):
        x = a + t * (b - a)
        fx, value = _residual(s, work, curve, equation, x)
        if (fx > 0) == (fa > 0):
            c, fc = a, fa
        else:
            c, fc, b, fb = b, fb, a, fa
        a, fa = x, fx
        least = tolerance * x / abs(b - a)
        if fx == 0 or least > 0.5:
            return x, value
        xi, phi = (a - b) / (c - b), (fa - fb) / (fc - fb)
        t = 0.5
        if phi * phi < xi and (1 - phi) ** 2 < 1 - xi:
            t = fa / (fb - fa) * fc / (fb - fc) + (c - a) / (b - a) * fa / (fc - fa) * fb / (fc - fb)
            if t < least:
                return x, value
            t = min(t, 1 - least)
    return math.nan, math.nan


@kernel
def _record(found: Floats, F: float, ypr: float) -> None:
    """Keep the highest peaks in ``found``, whose rows are F and yield, best first."""
    for i in range(found.shape[1]):
        if not ypr <= found[1, i]:  # a NaN goes to the top, to be reported
            found[0, i], F = F, found[0, i]
            found[1, i], ypr = ypr, found[1, i]
            if math.isnan(found[1, i]):
                return


@kernel
def find_peaks(s: Draw, work: Floats, curve: Curve, low: float, high: float, tolerance: float, found: Floats) -> None:
    """The local maxima of yield for F in [low, high]. A gear that catches nothing peaks at ``high``."""
    level = (LEVEL, 0.0)
    f_high, at_high = _residual(s, work, curve, level, high)
    for i in range(found.shape[1]):
        found[0, i], found[1, i] = high, high * at_high
    if low >= high or (s.single_peak and f_high >= 0):
        return
    F = low
    f, value = _residual(s, work, curve, level, F)
    if value <= 0:
        return
    if f <= 0:
        _record(found, F, F * value)
    while high > F:
        # Mean exposure falls as F rises, so yield cannot turn before F + f.
        following = high if s.single_peak else min(high, max(_SCAN_RATIO * F, F + f))
        f_next = f_high if following == high else _residual(s, work, curve, level, following)[0]
        if f > 0 and f_next <= 0:
            peak, value = _solve(s, work, curve, level, F, f, following, f_next, tolerance)
            _record(found, peak, peak * value)
        F, f = following, f_next


@kernel
def first_root(s: Draw, work: Floats, curve: Curve, kind: int, share: float, high: float) -> float:
    """The lowest F at which a slope or the curve has fallen to ``share`` of its start, or else ``high``."""
    start, slope = read(s, work, curve, 0.0)
    if start <= 0 or slope >= 0:
        return high
    equation = (kind, share * start)
    # Both guesses lie below the root, by Jensen's inequality.
    reach = -math.log(share) if kind == DEPLETION else 0.5 * (1 - share)
    F, f = 0.0, -math.log(share) if kind == DEPLETION else 1 / share - 1
    ratio = 2.0 if kind == DEPLETION or s.single_peak else _SCAN_RATIO
    following = reach * start / -slope
    while high > F:
        following = min(following * ratio, high)
        f_next = _residual(s, work, curve, equation, following)[0]
        if not f_next > 0:
            return _solve(s, work, curve, equation, F, f, following, f_next, EXACT)[0]
        F, f = following, f_next
    return high


@kernel
def best_steady_state(
    s: Draw, work: Floats, curve: Curve, low: float, high: float, crash: float, cost: float, is_graded: bool
) -> tuple[float, float, float]:
    """The F in [low, high] with the most yield per unfished recruit less ``cost`` F, that yield, and its SPR."""
    spawning, mature = work[SPAWNING:], (s.spawning_family, s.spawning_terms)
    s.unfished, equation = read(s, spawning, mature, 0.0)[0] if mature[1] else 1.0, (MARGIN, cost)
    start, slope = read(s, work, curve, 0.0)
    is_plain = s.single_peak and not is_graded  # a price that jumps can make a second peak
    F, end = low, max(min(high, crash), low)
    f, value = _residual(s, work, curve, equation, F)
    best, landed = F, max(F * value, 0.0)
    following, ratio = max(low, 0.1 * min(start / max(-slope, 1e-300), end)), 2.5 if is_plain else _SCAN_RATIO
    while end > F and (f > 0 or not is_plain):
        following = min(following * ratio, end)
        f_next, value = _residual(s, work, curve, equation, following)
        peak = following
        if f > 0 and not f_next > 0:
            peak, value = _solve(s, work, curve, equation, F, f, following, f_next, 1e-10)
        if not peak * (value - cost) <= landed - cost * best:  # a NaN is taken, to be reported
            best, landed = peak, peak * value
        F, f = following, f_next
    if start <= 0 and cost == 0:
        best = high  # as for yield per recruit, a gear that catches nothing peaks at the bound
    return best, landed, read(s, spawning, mature, best)[0] / s.unfished


@kernel
def write_steady_state(
    s: Draw, work: Floats, curve: Curve, mature: Curve, given: Floats, is_graded: bool, found: Floats
) -> None:
    """The task STEADY_STATE of :func:`.loops.solve`, once both curves are built."""
    high, low, cost, collapse = given[1], given[2], given[3], given[4]
    s.spawning_family, s.spawning_terms = mature
    crash = first_root(s, work[SPAWNING:], mature, DEPLETION, collapse, high) if collapse > 0 else high
    best = best_steady_state(s, work, curve, low, high, crash, cost, is_graded)
    found[0, 0], found[0, 1], found[0, 2], found[0, 3] = best[0], best[1], best[2], crash
