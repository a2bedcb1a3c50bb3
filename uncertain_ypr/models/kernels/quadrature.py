"""The cohort's integrals as sums over Gauss nodes.

At a given gear the cumulative exposure H(t) does not depend on F, so each integral is
Σ w exp(-F H), and one set of nodes serves every F up to the largest that it was built for.
Panels end at every jump or kink, and are short wherever an ogive or a decay is steep.
"""

import math

import numpy as np
from numpy.polynomial import legendre

from ...arrays import Floats
from .jit import kernel
from .layout import (
    EXPOSURE,
    FISHING,
    KNIFE_EDGE,
    LANDED_LENGTH,
    LOGISTIC,
    LOGNORMAL,
    MATURE_BIOMASS,
    NORMAL,
    WEIGHT,
    Draw,
    WorkArrayFull,
)
from .schedules import (
    LIFETIMES,
    TWO_PI,
    age,
    fates,
    gear_width,
    last_event,
    length,
    season,
    selection,
    worth,
)


def _gauss_rules() -> tuple[Floats, Floats, Floats]:
    """Nodes and weights on [0, 1] for 4 and 8 points, and the weights that integrate up to each node."""
    nodes, weights, partial = np.zeros((2, 8)), np.zeros((2, 8)), np.zeros((2, 8, 8))
    for rule, n in enumerate((4, 8)):
        x, w = legendre.leggauss(n)
        basis = np.linalg.inv(legendre.legvander(x, n - 1))
        nodes[rule, :n], weights[rule, :n] = (x + 1) / 2, w / 2
        partial[rule, :n, :n] = legendre.legval(x, legendre.legint(basis, lbnd=-1)).T / 2
    return nodes, weights, partial


_NODES, _WEIGHTS, _PARTIAL = _gauss_rules()
_DECAY = 8.0  # e-foldings that eight nodes integrate to about 1e-9
_LOGISTIC_REACH = 32.0  # widths from the midpoint beyond which a curve is flat to 1e-13
_DOME_REACH = 8.0
_SLACK = 1e-11  # years; an edge this close has been passed


@kernel
def _logistic_stride(z: float) -> float:
    """How many widths a panel may span, starting z widths from an ogive's midpoint."""
    if z < 0:
        return max(3.5, -0.45 * z, -_LOGISTIC_REACH - z)
    return 3.5 + z if z < _LOGISTIC_REACH else math.inf


@kernel
def _gear_stride(s: Draw, gear: float, width: float, c: float, selected: float) -> tuple[float, float]:
    """The gain in length that a panel may span, and the slope of log selection if it is rising."""
    if s.selectivity == LOGISTIC:
        return width * _logistic_stride((c - gear) / width), (1 - selected) / width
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


@kernel
def _panel_limit(
    s: Draw, gear: float, what: int, t: float, since_last: float, allowance: float, killed: float
) -> float:
    """The longest panel from age t over which the integrand is smooth enough.

    ``allowance`` is the exposure that the panel may add.
    """
    c, width = length(s, t), gear_width(s, gear)
    growth_rate = s.K * (1 - c) * (1 + TWO_PI * s.swing)  # an upper bound from t on
    selected = selection(s, gear, width, t + _SLACK, c)
    stride, steepness = _gear_stride(s, gear, width, c, selected)
    if what == MATURE_BIOMASS and s.maturity_width > 0:
        stride = min(stride, s.maturity_width * _logistic_stride((c - s.c_mature) / s.maturity_width))

    # Exposure gathers no faster than at full selection, nor than if selection kept rising as it does now.
    fishing = math.inf
    if killed * selected > 0:
        fishing = allowance / (killed * selected)
        rise = steepness * growth_rate
        if rise * fishing > 1e-3:
            fishing = max(math.log1p(min(rise * fishing, 1e300)) / rise, allowance / killed)

    grown = max(t - s.t_zero, 0.0)
    pace = 1 / max(_DECAY / s.M, since_last) + 1 / max(_DECAY / (s.b + 1) / s.K, 1.5 * grown) + 1 / fishing
    limit: float = 1 / pace
    if growth_rate > 0:
        limit = min(limit, stride / growth_rate)
    if s.swing * growth_rate > 1e-9:
        limit = min(limit, 0.3)
    if s.b != math.floor(s.b) and t + _SLACK >= s.t_zero:  # weight is not smooth where length leaves zero
        limit = min(limit, max(3 * grown, limit * math.pow(1e-4, 1 / (s.b + 1))))
    return limit


@kernel
def _next_jump(s: Draw, gear: float, what: int, t: float) -> float:
    """The next age at which growth, the gear, maturity or retention starts or stops."""
    knife = gear if s.selectivity == KNIFE_EDGE else math.inf
    mature = s.tm if what == MATURE_BIOMASS and s.maturity_width == 0 else math.inf
    jump = math.inf
    for edge in (s.t_zero, knife, mature, s.keep_from, s.keep_to, s.protect_from, s.protect_to):
        if t + _SLACK < edge < jump:
            jump = edge
    return jump


@kernel
def _season_end(s: Draw, table: Floats, t: float, stop: float) -> float:
    """The age at which the multiplier of F next changes, if that is before ``stop``."""
    parts, effort = table.shape[1], season(s, table, t + _SLACK)
    while t < stop:
        t = min((math.floor((t + _SLACK + s.birth) * parts) + 1) / parts - s.birth, math.floor(t + _SLACK) + 1)
        if season(s, table, t + _SLACK) != effort:
            break
    return min(t, stop)


@kernel
def _first_age(s: Draw, gear: float, what: int) -> float:
    """The age before which nothing happens but natural mortality."""
    first: float = s.tr
    if what == MATURE_BIOMASS:
        return first
    if s.selectivity == KNIFE_EDGE:
        return max(first, gear)
    if s.selectivity == LOGISTIC:
        unselected = min(gear, 1.0) - _LOGISTIC_REACH * gear_width(s, gear)
        if unselected > 0:
            return max(first, age(s, unselected))
    return first


@kernel
def build_nodes(s: Draw, table: Floats, gear: float, what: int, F_top: float, work: Floats) -> int:
    """Fill ``work`` with the weight and exposure of each node, and return their number."""
    last, width = last_event(s, gear, what), gear_width(s, gear)
    end = min(s.tmax, last + LIFETIMES / s.M)
    if what <= LANDED_LENGTH:
        end = min(end, s.keep_to)
    t, n = _first_age(s, gear, what), 0
    exposure = exposure_at_jump = 0.0
    while t + _SLACK < end:
        if n + 8 > work.shape[1]:
            raise WorkArrayFull
        landed, killed = fates(s, table, t + _SLACK)
        allowance = max(_DECAY / max(F_top, 1e-300), exposure - exposure_at_jump)
        limit = max(_panel_limit(s, gear, what, t, t - last, allowance, killed), 4 * _SLACK)
        jump = _next_jump(s, gear, what, t)
        stop = min(t + limit, jump, end)
        if s.seasonal_fishing:
            stop = _season_end(s, table, t, stop)
        h = stop - t
        if killed > 0 or what > LANDED_LENGTH:
            rule = 0 if h < 0.1 * limit else 1
            order = 4 + 4 * rule
            added = total = 0.0
            for i in range(order):
                u = t + h * _NODES[rule, i]
                c = length(s, u)
                selected = selection(s, gear, width, u, c)
                value = worth(s, what, u, c, selected, landed)
                work[WEIGHT, n + i] = h * _WEIGHTS[rule, i] * value * math.exp(-s.M * (u - s.tr))
                work[FISHING, i] = selected
                added += _WEIGHTS[rule, i] * selected
                total += value
            if total > 0:
                for i in range(order):
                    part = 0.0
                    for j in range(order):
                        part += _PARTIAL[rule, i, j] * work[FISHING, j]
                    # Deep in an ogive's tail, interpolation can undershoot an exposure of about 1e-13.
                    work[EXPOSURE, n + i] = exposure + h * killed * max(part, 0.0)
                n += order
            exposure += h * killed * added
        if stop == jump:
            exposure_at_jump = exposure
        t = stop
    return n


@kernel
def sum_nodes(work: Floats, n: int, F: float) -> tuple[float, float]:
    total = slope = 0.0
    for i in range(n):
        term = work[WEIGHT, i] * math.exp(-F * work[EXPOSURE, i])
        total += term
        slope -= term * work[EXPOSURE, i]
    return total, slope
