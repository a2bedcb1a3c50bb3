"""The cohort's integrals as sums over Gauss nodes.

At a given gear the cumulative exposure H(t) does not depend on F, so each integral is
Σ w exp(-F H), and one set of nodes serves every F up to the largest that it was built for.
The usual cases have loops of their own, free of branches, which the compiler vectorises.
"""

import math

from uncertain_ypr.biology.selection import KNIFE_EDGE, LOGISTIC, knife_edge
from uncertain_ypr.support.arrays import Floats

from .codes import LANDED_LENGTH, LANDED_VALUE, MATURE_BIOMASS
from .eights import EIGHT, added_up, eight, put
from .exponential import exp
from .fish import fill_lengths, fill_sizes, keep_mature, mortality
from .gauss_rules import GAUSS, RULE_OF_FOUR, RULES, WEIGHTS, integrate_panel
from .jit import FULL, ZERO, inlined, kernel, summing
from .layout import EXPOSURE, GRADES, WEIGHT, Draw
from .panels import AGE, KILLED, LANDED, LENGTH, ORDER, RATE, SELECTED, TIME_SHARE, lay_nodes
from .schedules import price
from .selection import (
    fill_selection,
    gear_width,
)

_WORTH = RATE  # the row is free once M has been summed


@kernel
def _survive_by_length(s: Draw, work: Floats, n: int) -> None:
    """Multiply each node's share of time by natural survival, summing M along the panels from recruitment on."""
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
                part += (RULES[GAUSS, i, 2 + j] if order == EIGHT else RULE_OF_FOUR[i, 2 + j]) * work[RATE, first + j]
            work[TIME_SHARE, first + i] *= math.exp(-died - h * part)
        first, died = first + order, died + whole


@kernel
def _fill_schedules(s: Draw, gear: float, work: Floats, n: int) -> None:
    """Write the length and selection at each node, and multiply its share of time by natural survival."""
    M, tr, width = s.M, s.tr, gear_width(s, gear)
    fill_lengths(s, work[AGE], n, work[LENGTH])
    if s.selectivity >= LOGISTIC:
        fill_selection(s, gear, width, work[LENGTH], n, work[SELECTED])
    else:
        for i in range(n):
            work[SELECTED, i] = knife_edge(work[AGE, i], gear) if s.selectivity == KNIFE_EDGE else 1.0
    if FULL and s.M_exponent > 0:
        _survive_by_length(s, work, n)
        return
    for i in range(n):
        work[TIME_SHARE, i] *= exp(-M * (work[AGE, i] - tr))


@inlined
def accumulate(work: Floats, first: int, exposure: float, kept: int) -> float:
    """Write the exposures of a panel of eight from place ``kept`` on, and return the exposure at its end."""
    killed = work[KILLED, first]
    parts, whole = integrate_panel(GAUSS, work[SELECTED], first)
    put(work[EXPOSURE], kept, exposure + killed * parts)
    return float(exposure + killed * whole)


@inlined
def _accumulate_four(work: Floats, first: int, exposure: float, kept: int) -> float:
    selected, out, killed = work[SELECTED, first:], work[EXPOSURE, kept:], work[KILLED, first]
    whole = 0.0
    for i in range(4):
        part = 0.0
        for j in range(4):
            part += RULE_OF_FOUR[i, 2 + j] * selected[j]
        out[i] = exposure + killed * max(part, 0.0)
        whole += WEIGHTS[i] * selected[i]
    return float(exposure + killed * whole)


@kernel
def build_nodes(s: Draw, table: Floats, gear: float, what: int, F_top: float, work: Floats) -> int:
    """Fill ``work`` with the weight and exposure of each node that counts, and return their number."""
    n = lay_nodes(s, table, gear, what, F_top, work)
    _fill_schedules(s, gear, work, n)
    fill_sizes(s, what, work[LENGTH], n, work[_WORTH])
    if what == MATURE_BIOMASS:
        keep_mature(s, work[AGE], work[LENGTH], n, work[_WORTH])
    else:
        for i in range(n):
            work[_WORTH, i] *= work[SELECTED, i]
    if what == LANDED_VALUE:
        for i in range(n):
            work[TIME_SHARE, i] *= price(s, work[GRADES], work[LENGTH, i], work[LENGTH, i])
    first = kept = ZERO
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
    """Return the sum of w exp(-F H) over the first n nodes, and its slope in F."""
    total = slope = 0.0
    for i in range(n):
        term = work[WEIGHT, i] * exp(-F * work[EXPOSURE, i])
        total += term
        slope -= term * work[EXPOSURE, i]
    return total, slope
