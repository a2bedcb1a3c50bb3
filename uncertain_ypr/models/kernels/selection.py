"""Selection curves: the share of fish of a size that the gear retains. With c = L/Linf and the gear at C50:

=========== ====================================
knife_edge  1 from the age at capture on
logistic    1 / (1 + exp(-(c - C50) / width))
normal      exp(-(c - C50)² / (2 width²))
lognormal   exp(-ln²(c/C50) C50² / (2 width²))
=========== ====================================

Widths are over Linf. The domes are those of gillnet selection (Millar and Holst 1997).
"""

import math
from dataclasses import dataclass

from uncertain_ypr.support.arrays import Floats

from .exponential import exp, log, log1p
from .jit import inlined, kernel
from .layout import Draw

KNIFE_EDGE, LOGISTIC, NORMAL, LOGNORMAL, UNSELECTIVE = range(5)
LOGISTIC_REACH = 32.0  # widths from the midpoint beyond which a curve is flat to 1e-13
_DOME_REACH = 8.0
WIDEST_STEP = 0.1  # of Linf, over which a mean selection is taken


@dataclass(frozen=True)
class Selection:
    """``widths`` are the parameters that can give its width, and ``limb`` is L75 - L50 in widths."""

    name: str
    code: int
    widths: tuple[str, ...] = ()
    limb: float = 0.0
    is_dome: bool = False
    is_movable: bool = True


_DOME = ("dome_sd", "dome_sdlog", "delta_C"), math.sqrt(2 * math.log(2)) - math.sqrt(2 * math.log(4 / 3)), True
SELECTION_CURVES = {
    curve.name: curve
    for curve in (
        Selection("knife_edge", KNIFE_EDGE),
        Selection("logistic", LOGISTIC, ("delta_C", "L75", "SL95"), math.log(3)),
        Selection("normal", NORMAL, *_DOME),
        Selection("lognormal", LOGNORMAL, *_DOME),
        Selection("none", UNSELECTIVE, is_movable=False),
    )
}


@inlined
def gear_width(s: Draw, gear: float) -> float:
    return s.width * gear if s.proportional else s.width / s.g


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


@kernel
def fill_selection(s: Draw, gear: float, width: float, lengths: Floats, n: int, out: Floats) -> None:
    """A logistic or a dome at the first ``n`` lengths, in loops that can be vectorised."""
    steepness = 1 / width
    if s.selectivity == LOGISTIC:
        for i in range(n):
            out[i] = logistic((lengths[i] - gear) * steepness)
    elif s.selectivity == NORMAL:
        for i in range(n):
            z = (lengths[i] - gear) * steepness
            out[i] = exp(-0.5 * z * z)
    else:
        per_gear = 1 / gear
        for i in range(n):
            z = log(max(lengths[i] * per_gear, 1e-300)) * gear * steepness
            out[i] = exp(-0.5 * z * z)


@inlined
def mean_logistic(gear: float, width: float, low: float, high: float) -> tuple[float, float, float]:
    """Between two lengths, with its slopes in the gear and in the logarithm of the width."""
    a, b, per_length = (low - gear) / width, (high - gear) / width, 1 / (high - low)
    ea, eb = exp(-abs(a)), exp(-abs(b))
    at_a, at_b = (1.0 if a > 0 else ea) / (1 + ea), (1.0 if b > 0 else eb) / (1 + eb)
    mean = width * per_length * (max(b, 0.0) - max(a, 0.0) + log1p((eb - ea) / (1 + ea)))
    return mean, (at_a - at_b) * per_length, mean - width * per_length * (b * at_b - a * at_a)


@inlined
def logistic_stride(z: float) -> float:
    """How many widths a panel may span, starting z widths from an ogive's midpoint."""
    if z < 0:
        return max(3.5, -0.45 * z, -LOGISTIC_REACH - z)
    return 3.5 + z if z < LOGISTIC_REACH else math.inf


@inlined
def gear_stride(s: Draw, gear: float, width: float, c: float, selected: float) -> tuple[float, float]:
    """The gain in length that a panel may span, and the slope of log selection if it is rising."""
    if s.selectivity == LOGISTIC:
        return width * logistic_stride((c - gear) / width), (1 - selected) / width
    if s.selectivity == NORMAL:
        z = (c - gear) / width
        return width * max(1.8, -_DOME_REACH - z, 4 * (z - _DOME_REACH)), max(-z, 0.0) / width
    if s.selectivity == LOGNORMAL:
        sdlog = width / gear
        c = max(c, 1e-6)
        z = math.log(c / gear) / sdlog
        stride = max(min(1.5 * sdlog, 0.8), sdlog * (-_DOME_REACH - z), 4 * sdlog * (z - _DOME_REACH))
        return c * math.expm1(min(stride, 50.0)), max(-z, 0.0) / (sdlog * c)
    return math.inf, 0.0
