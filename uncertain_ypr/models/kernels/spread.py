"""Fish whose asymptotic lengths differ, as a few groups that each grow along their own curve.

A fish's asymptote is g Linf, with g normal about 1 and cut at 3 standard deviations. Group g is the mean fish with
every length of the fishery divided by g, so the usual kernels serve it. The groups are the nodes of a Gauss rule.
"""

import math
from typing import Any

import numpy as np
from numpy.polynomial import legendre

from uncertain_ypr.biology.mortality import natural_mortality
from uncertain_ypr.biology.selection import KNIFE_EDGE, LOGISTIC, UNSELECTIVE
from uncertain_ypr.support.arrays import Floats

from .fish import age, length
from .jit import FULL, ZERO, inlined, kernel
from .layout import GROUP, SHARE, Draw, WorkArrayFull
from .schedules import season
from .selection import (
    gear_width,
)

REACH = 3.0  # standard deviations
_MOST = 16
_WIDEST = 6  # widths of a gear, within which groups must meet it for shared nodes to save work
_FINE_RULE = legendre.leggauss(100)
_MASS = math.sqrt(2 * math.pi) * math.erf(REACH / math.sqrt(2))


def normal_rule(n: int) -> tuple[Floats, Floats]:
    """The Gauss rule for the cut normal distribution, by Stieltjes's recurrence and Golub and Welsch (1969)."""
    x, w = _FINE_RULE
    z, w = REACH * x, w * np.exp(-0.5 * (REACH * x) ** 2)
    before, now, beta = 0 * z, np.full(z.size, w.sum() ** -0.5), [0.0]
    for _ in range(n - 1):
        following = z * now - beta[-1] * before
        beta.append(math.sqrt(w @ following**2))
        before, now = now, following / beta[-1]
    nodes, vectors = np.linalg.eigh(np.diag(beta[1:], -1))
    return nodes, vectors[0] ** 2


_RULES = np.zeros((_MOST + 1, 2, _MOST))
for _n in range(1, _MOST + 1):
    _RULES[_n, :, :_n] = normal_rule(_n)
# Gauss-Legendre rules on [0, 1] of 4 and 7 points, one after the other.
_X, _W = np.concatenate([legendre.leggauss(4), legendre.leggauss(7)], axis=1)
_X, _W = (_X + 1) / 2, _W / 2


@inlined
def _edge(s: Draw, gear: float, grades: Floats, i: int) -> tuple[float, float]:
    """The lengths over Linf at which the fishery changes, each with its width: the gear, limits and grades."""
    if i == 0:
        return gear if s.selectivity != UNSELECTIVE else math.inf, gear_width(s, gear)
    if i > 4:
        return grades[2 * (i - 5)] / s.Linf, 0.0
    return s.limits[i - 1] if s.limits[i - 1] > 0 else math.inf, 0.0


@kernel
def _nodes_needed(s: Draw, gear: float, grades: Floats) -> float:
    """The integrand in g is smooth, except where a group meets an edge at the very start or end of its life.

    The nearer such a point is, in the complex plane, the more nodes are needed.
    """
    needed = 2.3 + 16 * s.spread
    for i in range(5 + grades.size // 2):
        c, width = _edge(s, gear, grades, i)
        if c < math.inf and (s.amplitude > 0 or s.seasonal_fishing):  # groups meet the edge in different seasons
            needed = max(needed, 2.3 + (16 + 0.7 / max(width, 1e-9)) * s.spread)
        for end in (length(s, s.tmax), length(s, s.tr)):
            if c < math.inf and end > 0:
                z, soft = (
                    (c / end - 1) / s.spread,
                    width / (end * s.spread) * (3.0 if s.selectivity == LOGISTIC else 1.0),
                )
                distance = math.hypot(max(abs(z) - REACH, 0.0), soft)
                needed = max(needed, 2.9 + (4.9 + 2.5 * min(max(z + 2.5, 0.0), 4.0)) / max(distance, 1e-9))
    return needed


@kernel
def _earlier_turn(s: Draw, table: Floats, t: float) -> float:
    """The last age before t at which the season changes, or growth is at its fastest or slowest."""
    turn = s.ts + math.floor(2 * (t - s.ts)) / 2 if s.amplitude > 0 else -math.inf
    parts, now = table.shape[1], season(s, table, t)
    for _ in range(2 * parts * s.seasonal_fishing):
        t = max(math.floor((t + s.birth) * parts) / parts - s.birth, math.floor(t)) - 1e-9
        if season(s, table, t) != now:
            return max(turn, t)
    return turn


@kernel
def _next_break(s: Draw, table: Floats, gear: float, grades: Floats, z: float) -> tuple[float, bool]:
    """The end of the piece that starts at z, and whether a sharp edge is just reached there."""
    longest = min(2.0, 0.08 / s.spread) if s.amplitude > 0 or s.seasonal_fishing else 2.0
    stop, is_edge = min(z + longest, REACH), False
    for i in range(5 + grades.size // 2):
        c, width = _edge(s, gear, grades, i)
        for end in (length(s, s.tmax), length(s, s.tr)):
            for offset in (-8.0, -3.0, 0.0, 3.0):
                at = ((c + offset * width) / max(end, 1e-9) - 1) / s.spread
                if z + 1e-9 < at < stop:
                    stop, is_edge = at, width == 0
        if width == 0 and (s.amplitude > 0 or s.seasonal_fishing):
            met = age(s, c / (1 + s.spread * (z + 0.003)))
            if s.tr < met < s.tmax:
                at = (c / max(length(s, _earlier_turn(s, table, met)), 1e-9) - 1) / s.spread
                if z + 1e-9 < at < stop:
                    stop, is_edge = at, False
    return stop, is_edge


@kernel
def _lay_rule(s: Draw, n: int, work: Floats) -> int:
    for i in range(n):
        work[GROUP, i], work[SHARE, i] = 1 + s.spread * _RULES[n, 0, i], _RULES[n, 1, i]
    return n


@kernel
def _lay_piece(s: Draw, z: float, stop: float, from_edge: bool, n: int, work: Floats) -> int:
    """Add the groups between two points of the normal distribution to the first n, and return their new number."""
    if n + _X.size > work.shape[1]:
        raise WorkArrayFull
    for i in range(4) if stop - z < 0.25 else range(4, 11):
        # Past an edge, yield rises as a power of g that can be below 1. Squaring the variable smooths that.
        u, du = (_X[i] ** 2, 2 * _X[i]) if from_edge else (_X[i], 1.0)
        at = z + (stop - z) * u
        work[GROUP, n], work[SHARE, n] = 1 + s.spread * at, (stop - z) * du * _W[i] * math.exp(-0.5 * at * at) / _MASS
        n += 1
    return n


@kernel
def lay_groups(gears: Any, tables: Any, positions: Any, grades: Floats, work: Floats) -> int:
    """Write each group's g and share of the recruits, and return their number, which is what the gears need at most.

    The first three arguments are arrays or tuples with each gear's record, table of seasons and position.
    """
    s, needed = gears[0], 1.0
    for j in range(len(gears) if s.spread > 0 else 0):
        needed = max(needed, _nodes_needed(gears[j], positions[j], grades))
    if needed <= _MOST:
        return _lay_rule(s, math.ceil(needed), work)
    n, z, from_edge = ZERO, -REACH, True
    while z < REACH:
        stop, is_edge = math.inf, False
        for j in range(len(gears)):
            own, is_own_edge = _next_break(gears[j], tables[j], positions[j], grades, z)
            stop, is_edge = (own, is_own_edge) if own < stop else (stop, is_edge)
        n, z, from_edge = _lay_piece(s, z, stop, from_edge, n, work), stop, is_edge
    return n


@inlined
def groups_meet_gear_together(s: Draw, position: float, width: float) -> bool:
    """Return whether a gear is wide enough for the groups to share nodes, and has no length limit."""
    has_limits = s.limits[0] > 0 or s.limits[1] < math.inf or s.limits[2] < math.inf
    return bool(not has_limits and s.spread * position < _WIDEST * width)


@kernel
def become(s: Draw, g: float, gear: float) -> float:
    """Turn the record into that of group g, and return the gear as that group meets it."""
    s.g = g
    s.M = natural_mortality(g, s.M_at_Linf, s.M_exponent) if s.M_exponent > 0 else s.M_at_Linf
    if not FULL or not s.by_length:
        return gear
    s.keep_from = age(s, s.limits[0] / g) if s.limits[0] > 0 else -math.inf
    s.keep_to, s.protect_from, s.protect_to = age(s, s.limits[1] / g), age(s, s.limits[2] / g), age(s, s.limits[3] / g)
    if s.selectivity == KNIFE_EDGE:
        return age(s, gear / g) if gear > 0 else -math.inf
    return gear / g
