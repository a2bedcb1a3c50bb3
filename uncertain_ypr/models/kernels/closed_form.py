"""Beverton and Holt's knife-edge yield, and Pauly and Soriano's recursion over it.

These closed forms are integrals of von Bertalanffy's curve, with weight as a power of length and a constant M. They
hold for no other biology, and do not follow a change to the formulas of :mod:`uncertain_ypr.biology`.
"""

import math

import numpy as np

from uncertain_ypr.support.arrays import Floats

from .fish import length
from .jit import inlined, kernel
from .layout import DURATION, EXPOSURE, FISHING, NATURAL, WEIGHT, Draw, WorkArrayFull
from .selection import (
    gear_width,
    selected_at,
)

_X, _W = np.polynomial.legendre.leggauss(24)
_X, _W = (_X + 1) / 2, _W / 2


@kernel
def _beta_fraction(p: float, q: float, x: float) -> float:
    """The continued fraction of the incomplete beta function (DLMF 8.17.22), by Lentz's method."""
    upper, lower = 1.0, 1 / (1 - (p + q) * x / (p + 1))
    value = lower
    for m in range(1, 10_000):
        even = m * (q - m) * x / ((p + 2 * m - 1) * (p + 2 * m))
        odd = -(p + m) * (p + q + m) * x / ((p + 2 * m) * (p + 2 * m + 1))
        for term in (even, odd):
            lower = 1 / (1 + term * lower)
            upper = 1 + term / upper
            value *= upper * lower
        if abs(upper * lower - 1) < 1e-15:
            return value
    return math.nan  # the caller reports every value that is not finite


@kernel
def _allometric(c: float, Z: float, K: float, b: float) -> float:
    p, U = Z / K, 1 - c
    if U * (p + b + 3) < p + 1:
        return math.pow(c, b + 1) * _beta_fraction(p, b + 1, U) / Z
    whole = math.exp(math.lgamma(p) + math.lgamma(b + 1) - math.lgamma(p + b + 1) - p * math.log1p(-c))
    return (whole - math.pow(c, b + 1) * _beta_fraction(b + 1, p, c) / (b + 1)) / K


@inlined
def _isometric(c: float, Z: float, K: float) -> tuple[float, float]:
    """The textbook's four terms, integrated by parts so that none cancels another."""
    r0, r1, r2, r3 = 1 / Z, 1 / (Z + K), 1 / (Z + 2 * K), 1 / (Z + 3 * K)
    g1 = (c + K * r0) * r1
    g2 = (c * c + 2 * K * g1) * r2
    g3 = (c * c * c + 3 * K * g2) * r3
    d1 = -(K * r0 * r0 + g1) * r1
    d2 = (2 * K * d1 - g2) * r2
    return g3, (3 * K * d2 - g3) * r3


@inlined
def _lifelong_biomass(c: float, Z: float, K: float, b: float) -> tuple[float, float]:
    """The integral of exp(-Z u) (1 - (1 - c) exp(-K u))^b over u > 0, and its slope in Z."""
    if b == 3:
        return _isometric(c, Z, K)
    h = 2e-5 * Z
    return _allometric(c, Z, K, b), (_allometric(c, Z + h, K, b) - _allometric(c, Z - h, K, b)) / (2 * h)


@kernel
def _brief_biomass(c: float, Z: float, K: float, b: float, span: float) -> tuple[float, float]:
    """The same integral up to a span so short that the closed form would cancel to noise."""
    total = slope = 0.0
    for i in range(_X.size):
        u = span * _X[i] ** 2
        term = 2 * span * _X[i] * _W[i] * math.exp(-Z * u) * math.pow(c - (1 - c) * math.expm1(-K * u), b)
        total += term
        slope -= u * term
    return total, slope


@inlined
def build_knife_edge(s: Draw, tc: float, work: Floats) -> int:
    first = max(tc, s.tr)
    start = max(first, s.t0)  # fish that are caught before t0 die but weigh nothing
    if start >= s.tmax:
        return 0
    work[WEIGHT, 0] = math.exp(-s.M * (start - s.tr))
    work[EXPOSURE, 0] = start - first
    work[NATURAL, 0] = length(s, start)
    work[FISHING, 0] = length(s, s.tmax) if s.tmax < math.inf else 1.0
    work[DURATION, 0] = s.tmax - start
    return 1


@inlined
def sum_knife_edge(s: Draw, work: Floats, F: float) -> tuple[float, float]:
    survivors, delay, span = work[WEIGHT, 0], work[EXPOSURE, 0], work[DURATION, 0]
    c_start, c_end, Z = work[NATURAL, 0], work[FISHING, 0], s.M + F
    total, slope = _lifelong_biomass(c_start, Z, s.K, s.b)
    if span < math.inf:
        left = math.exp(-Z * span)
        tail, tail_slope = _lifelong_biomass(c_end, Z, s.K, s.b)
        if left * tail > 0.99 * total:
            total, slope = _brief_biomass(c_start, Z, s.K, s.b, span)
        else:
            total, slope = total - left * tail, slope - left * (tail_slope - span * tail)
    if delay > 0:
        survivors *= math.exp(-F * delay)
    return survivors * total, survivors * (slope - delay * total)


@kernel
def build_recursion(s: Draw, table: Floats, gear: float, work: Floats) -> int:
    """Silvestre et al. (1991), equations 4 to 6, regrouped as one knife edge per class edge.

    The table's one row holds the class edges.
    """
    edges = table.shape[1]
    if edges > work.shape[1]:
        raise WorkArrayFull
    width = gear_width(s, gear)
    exposure = selected = counted = log_U = 0.0
    for i in range(edges):
        c = table[0, i]
        if c >= 1:
            return i
        before, log_U = log_U, math.log1p(-c)
        exposure += selected * (before - log_U) / s.K
        selected = selected_at(s, gear, width, 0.0, 0.5 * (c + table[0, i + 1])) if i + 1 < edges else 0.0
        share = 0.0 if i == 0 and s.skip_first_class else selected
        work[WEIGHT, i] = (share - counted) * math.exp(log_U * s.M / s.K)
        work[EXPOSURE, i] = exposure
        work[NATURAL, i] = c
        counted = share
    return edges


@kernel
def sum_recursion(s: Draw, work: Floats, n: int, F: float) -> tuple[float, float]:
    total = slope = 0.0
    for i in range(n):
        biomass, change = _isometric(work[NATURAL, i], s.M + F, s.K)
        term = work[WEIGHT, i] * math.exp(-F * work[EXPOSURE, i])
        total += term * biomass
        slope += term * (change - work[EXPOSURE, i] * biomass)
    return total, slope
