"""The curves of :mod:`uncertain_ypr.biology.selection` for the gear of one draw, and how steep they are.

Lengths and widths are over Linf. ``gear`` is the curve's position, which is an age for a knife edge.
"""

import math

from uncertain_ypr.biology.mean_selection import dome_with_slopes, mean_knife_edge, mean_logistic
from uncertain_ypr.biology.selection import KNIFE_EDGE as KNIFE_EDGE
from uncertain_ypr.biology.selection import LOGISTIC, LOGNORMAL, NORMAL, knife_edge, selection
from uncertain_ypr.support.arrays import Floats

from .gauss_rules import TWO_POINTS
from .jit import inlined, kernel
from .layout import Draw

LOGISTIC_REACH = 32.0  # widths from the midpoint beyond which a curve is flat to 1e-13
_DOME_REACH = 8.0
WIDEST_STEP = 0.1  # of Linf, over which a mean selection is taken


@inlined
def gear_width(s: Draw, gear: float) -> float:
    """Return the width of the gear's curve, in the lengths of the growth group at hand."""
    return s.width * gear if s.proportional else s.width / s.g


@inlined
def selected_at(s: Draw, gear: float, width: float, t: float, c: float) -> float:
    """Return the share of the fish of age t and length c that the gear retains."""
    if s.selectivity >= LOGISTIC:
        return selection(s.selectivity, c, gear, width)
    return knife_edge(t, gear) if s.selectivity == KNIFE_EDGE else 1.0


@kernel
def fill_selection(s: Draw, gear: float, width: float, lengths: Floats, n: int, out: Floats) -> None:
    """Write a smooth curve at the first n lengths. A curve has a loop of its own so that the loop is vectorised."""
    if s.selectivity == LOGISTIC:
        for i in range(n):
            out[i] = selection(LOGISTIC, lengths[i], gear, width)
    elif s.selectivity == NORMAL:
        for i in range(n):
            out[i] = selection(NORMAL, lengths[i], gear, width)
    elif s.selectivity == LOGNORMAL:
        for i in range(n):
            out[i] = selection(LOGNORMAL, lengths[i], gear, width)
    else:
        for i in range(n):
            out[i] = selection(s.selectivity, lengths[i], gear, width)


@inlined
def _cell(edges: Floats, i: int, per_Linf: float) -> tuple[float, float]:
    """Return the lengths between which the selection of cell i is averaged."""
    low = edges[i] * per_Linf
    return low, min(edges[i + 1] * per_Linf, low + WIDEST_STEP)


@kernel
def select_cells(s: Draw, gear: float, width: float, edges: Floats, n: int, out: Floats) -> None:
    """Write the mean selection in each of n cells of length, and its slopes in the gear and in ln(width).

    ``out`` has a row for each of those three. Here even a knife edge is a length.
    """
    curve, per_Linf = s.selectivity, 1 / s.Linf
    if curve == LOGISTIC:
        for i in range(n):
            low, high = _cell(edges, i, per_Linf)
            out[0, i], out[1, i], out[2, i] = mean_logistic(gear, width, low, high)
        return
    for i in range(n):
        out[0, i] = out[1, i] = out[2, i] = 0.0
    if curve < LOGISTIC:
        for i in range(n):
            low, high = _cell(edges, i, per_Linf)
            out[0, i] = mean_knife_edge(gear, low, high) if curve == KNIFE_EDGE else 1.0
        return
    sd, widening = (width * gear, 1 / gear) if s.proportional else (width, 0.0)  # ln(sd) may rise with the gear
    for place in TWO_POINTS:
        for i in range(n):
            low, high = _cell(edges, i, per_Linf)
            selected, by_gear, by_width = dome_with_slopes(curve, low + place * (high - low), gear, sd)
            out[0, i] += 0.5 * selected
            out[1, i] += 0.5 * (by_gear + widening * by_width)
            out[2, i] += 0.5 * by_width


@inlined
def logistic_stride(z: float) -> float:
    """Return how many widths a panel may span, if it starts z widths from a logistic curve's midpoint."""
    if z < 0:
        return max(3.5, -0.45 * z, -LOGISTIC_REACH - z)
    return 3.5 + z if z < LOGISTIC_REACH else math.inf


@inlined
def gear_stride(s: Draw, gear: float, width: float, c: float, selected: float) -> tuple[float, float]:
    """Return the gain in length that the gear allows in one panel, and the slope of ln(selection) if that rises."""
    if s.selectivity == LOGISTIC:
        return width * logistic_stride((c - gear) / width), (1 - selected) / width
    if s.selectivity == LOGNORMAL:
        sdlog = width / gear
        c = max(c, 1e-6)
        z = math.log(c / gear) / sdlog
        stride = max(min(1.5 * sdlog, 0.8), sdlog * (-_DOME_REACH - z), 4 * sdlog * (z - _DOME_REACH))
        return c * math.expm1(min(stride, 50.0)), max(-z, 0.0) / (sdlog * c)
    if s.selectivity > LOGISTIC:  # any other dome is taken to be as steep as the normal one
        z = (c - gear) / width
        return width * max(1.8, -_DOME_REACH - z, 4 * (z - _DOME_REACH)), max(-z, 0.0) / width
    return math.inf, 0.0
