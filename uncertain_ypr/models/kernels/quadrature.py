"""The cohort's integrals as sums over Gauss nodes.

At a given gear the cumulative exposure H(t) does not depend on F, so each integral is
Σ w exp(-F H), and one set of nodes serves every F up to the largest that it was built for.
The usual cases have loops of their own, free of branches, which the compiler vectorises.
"""

import math

import numpy as np
from numpy.polynomial import legendre

from uncertain_ypr.support.arrays import Floats

from .codes import LANDED_LENGTH, LANDED_VALUE, MATURE_BIOMASS
from .eights import EIGHT, Eight, added_up, eight, eight_of, if_below, put
from .exponential import exp, log
from .growth import length, mortality
from .jit import FULL, inlined, kernel, summing
from .layout import EXPOSURE, GRADES, WEIGHT, Draw
from .panels import AGE, KILLED, LANDED, LENGTH, NODES, ORDER, RATE, SELECTED, TIME_SHARE, WEIGHTS, lay_nodes
from .schedules import power_of_length, price
from .selection import LOGISTIC, LOGNORMAL, fill_selection, gear_width, logistic, selection


def partial_weights(nodes: Floats) -> Floats:
    """Row i integrates, from 0 to node i, the polynomial through values at the nodes."""
    x = 2 * nodes - 1
    basis = np.linalg.inv(legendre.legvander(x, x.size - 1))
    return np.ascontiguousarray(legendre.legval(x, legendre.legint(basis, lbnd=-1)).T / 2)


_WORTH = RATE  # the row is free once M has been summed
_PARTIAL = np.zeros((12, 8))
_PARTIAL[:4, :4], _PARTIAL[4:] = partial_weights(NODES[:4]), partial_weights(NODES[4:])
# A rule as integrate_panel takes it. Row j is what node j adds to the integral up to each node. Last come the weights.
GAUSS_PANEL = np.ascontiguousarray(np.vstack([_PARTIAL[4:].T, WEIGHTS[4:]]))


@kernel
def _survive_by_length(s: Draw, work: Floats, n: int) -> None:
    """The panels follow each other from recruitment, so that M can be summed along them."""
    first, died = 0, 0.0
    while first < n:
        order = int(work[ORDER, first])
        h, whole = work[TIME_SHARE, first] / WEIGHTS[order - 4], 0.0
        for i in range(first, first + order):
            work[RATE, i] = mortality(s, work[LENGTH, i])
            whole += work[RATE, i] * work[TIME_SHARE, i]
        for i in range(order):
            part = 0.0
            for j in range(order):
                part += _PARTIAL[order - 4 + i, j] * work[RATE, first + j]
            work[TIME_SHARE, first + i] *= math.exp(-died - h * part)
        first, died = first + order, died + whole


@kernel
def _fill_schedules(s: Draw, gear: float, work: Floats, n: int) -> None:
    """Length and selection at each node, and its share of time lessened by natural mortality."""
    K, t0, M, tr, width = s.K, s.t0, s.M, s.tr, gear_width(s, gear)
    if not FULL or s.wave == 0:
        for i in range(n):
            work[LENGTH, i] = 1 - exp(-K * max(work[AGE, i] - t0, 0.0))
    else:
        for i in range(n):
            work[LENGTH, i] = length(s, work[AGE, i])
    if LOGISTIC <= s.selectivity <= LOGNORMAL:
        fill_selection(s, gear, width, work[LENGTH], n, work[SELECTED])
    else:
        for i in range(n):
            work[SELECTED, i] = selection(s, gear, width, work[AGE, i], work[LENGTH, i])
    if FULL and s.M_exponent > 0:
        _survive_by_length(s, work, n)
        return
    for i in range(n):
        work[TIME_SHARE, i] *= exp(-M * (work[AGE, i] - tr))


@inlined
def integrate_panel(rule: Floats, rates: Floats, first: int) -> tuple[Eight, float]:
    """Over a panel of length 1: the integral of a rate up to each of its eight nodes, and up to its end."""
    parts = eight_of(0.0)
    for j in range(EIGHT):
        parts += eight(rule[j], 0) * rates[first + j]
    # Deep in an ogive's tail, interpolation can undershoot an exposure of about 1e-13.
    return if_below(parts, 0.0, 0.0, parts), added_up(eight(rule[EIGHT], 0) * eight(rates, first))


@inlined
def accumulate(work: Floats, first: int, exposure: float, kept: int) -> float:
    """Write the exposures of a panel of eight from place ``kept`` on, and return the exposure at its end."""
    killed = work[KILLED, first]
    parts, whole = integrate_panel(GAUSS_PANEL, work[SELECTED], first)
    put(work[EXPOSURE], kept, exposure + killed * parts)
    return float(exposure + killed * whole)


@inlined
def _accumulate_four(work: Floats, first: int, exposure: float, kept: int) -> float:
    selected, out, killed = work[SELECTED, first:], work[EXPOSURE, kept:], work[KILLED, first]
    whole = 0.0
    for i in range(4):
        part = 0.0
        for j in range(4):
            part += _PARTIAL[i, j] * selected[j]
        out[i] = exposure + killed * max(part, 0.0)
        whole += WEIGHTS[i] * selected[i]
    return float(exposure + killed * whole)


@kernel
def _fill_worth(s: Draw, what: int, n: int, work: Floats) -> None:
    """As :func:`.schedules.worth` at each node, if all that is caught were landed."""
    lengths, ages, out, power = work[LENGTH], work[AGE], work[_WORTH], power_of_length(s, what)
    if power == 3:
        for i in range(n):
            out[i] = lengths[i] * lengths[i] * lengths[i]
    else:
        for i in range(n):
            out[i] = exp(power * log(max(lengths[i], 1e-300)))
    c_mature, tm = s.c_mature, s.tm
    if what != MATURE_BIOMASS:
        for i in range(n):
            out[i] *= work[SELECTED, i]
    elif s.maturity_width > 0:
        steepness = 1 / s.maturity_width
        for i in range(n):
            out[i] *= logistic((lengths[i] - c_mature) * steepness)
    else:
        for i in range(n):
            out[i] = out[i] if ages[i] >= tm else 0.0


@kernel
def build_nodes(s: Draw, table: Floats, gear: float, what: int, F_top: float, work: Floats) -> int:
    """Fill ``work`` with the weight and exposure of each node that counts, and return their number."""
    n = lay_nodes(s, table, gear, what, F_top, work)
    _fill_schedules(s, gear, work, n)
    _fill_worth(s, what, n, work)
    if what == LANDED_VALUE:
        for i in range(n):
            work[TIME_SHARE, i] *= price(s, work[GRADES], work[LENGTH, i], work[LENGTH, i])
    first = kept = 0
    exposure = 0.0
    while first < n:
        order, landed, total = int(work[ORDER, first]), work[LANDED, first] if what <= LANDED_LENGTH else 1.0, 0.0
        if order == EIGHT:
            values = landed * eight(work[_WORTH], first)
            put(work[WEIGHT], kept, values * eight(work[TIME_SHARE], first))
            total, exposure = added_up(values), accumulate(work, first, exposure, kept)
        else:
            for i in range(4):
                value = landed * work[_WORTH, first + i]
                work[WEIGHT, kept + i], total = value * work[TIME_SHARE, first + i], total + value
            exposure = _accumulate_four(work, first, exposure, kept)
        first += order
        kept += order if total != 0 else 0
    return kept


@summing
def sum_nodes(work: Floats, n: int, F: float) -> tuple[float, float]:
    total = slope = 0.0
    for i in range(n):
        term = work[WEIGHT, i] * exp(-F * work[EXPOSURE, i])
        total += term
        slope -= term * work[EXPOSURE, i]
    return total, slope
