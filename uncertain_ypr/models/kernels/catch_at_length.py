r"""The steady-state catch by length class, and the F and gear that fit a sample best.

A class's share is ∫ S N dt over the ages at which a fish is in it, summed over growth groups. Length is cut into
cells, within which selection is at its mean, so that each cell is one step of Baranov's equation. The fit maximises
the multinomial likelihood by Fisher scoring, in θ = (ln(1 + F/M), C50, ln width).
"""

import math

from uncertain_ypr.biology.growth import age_at_length
from uncertain_ypr.biology.mortality import natural_mortality
from uncertain_ypr.support.arrays import Floats, Indices

from .eights import EIGHT, Eight, added_up, eight, eight_of, if_below, put
from .exponential import exp_of_eight, log
from .fish import age, length
from .jit import FULL, inlined, kernel
from .layout import Draw
from .schedules import effort_until, is_kept
from .selection import (
    select_cells,
)
from .spread import normal_rule

GROUPS = 3 * EIGHT
_Z, GROUP_SHARES = normal_rule(GROUPS)
STRAY = 1e-3  # the share of the catch that is spread evenly over the classes, so that a stray fish steers nothing
# Planes of ``life``, by cell and group: natural mortality and fished time within the cell, and how far from its middle
# the fish are where they recruit or stop growing inside it.
NATURAL, FISHED, SHIFT = range(3)
# Rows of ``state``, by group: the fish alive, and the slopes of their logarithm in θ.
_ALIVE, _BY_F, _BY_GEAR, _BY_WIDTH = range(4)
_FOR_EVER = 1e3  # lifetimes
_FEW_DEATHS = 1e-4  # below this, series take the place of differences

# Life, state, each class's share with its three slopes, and each cell's selection with its two.
Room = tuple[Floats, Floats, Floats, Floats]
Cells = tuple[Floats, Indices]  # the cells' edges from 0, in units of length, and each cell's class


@inlined
def _asymptote(spread: float, group: int) -> float:
    return float(1 + spread * _Z[group])


@kernel
def lay_lives(s: Draw, table: Floats, edges: Floats, life: Floats, state: Floats) -> int:
    """Write each group's natural mortality and fished time in each cell, and return how many cells are reached."""
    end, cells = min(s.tmax, s.tr + _FOR_EVER / s.M), 0
    spread, K, t0 = s.spread, s.K, s.t0
    reached, leaves = state[0], state[1]  # the ages at which each group comes into a cell, and leaves it
    for k in range(GROUPS):
        reached[k] = min(s.tr, end)
    first, last = length(s, s.tr), length(s, end)
    while cells < edges.size - 1 and edges[cells] < (1 + s.spread * _Z[-1]) * s.Linf:
        bottom, top = edges[cells] / s.Linf, min(edges[cells + 1] / s.Linf, 2.0)
        middle = 0.5 * (bottom + top)
        M = natural_mortality(middle, s.M_at_Linf, s.M_exponent) if s.M_exponent > 0 else s.M_at_Linf
        if FULL and s.amplitude > 0:
            for k in range(GROUPS):
                leaves[k] = age(s, top / _asymptote(spread, k))
        else:
            for k in range(GROUPS):
                leaves[k] = age_at_length(top / _asymptote(spread, k), K, t0)
        natural, fished, shift = life[NATURAL, cells], life[FISHED, cells], life[SHIFT, cells]
        for k in range(GROUPS):
            g, leaves[k] = _asymptote(spread, k), max(reached[k], min(leaves[k], end))
            shift[k] = 0.5 * (max(bottom, g * first) + min(top, g * last)) - middle
            natural[k], fished[k] = M * (leaves[k] - reached[k]), leaves[k] - reached[k]
        for k in range(GROUPS if FULL and s.seasonal_fishing else 0):
            fished[k] = effort_until(s, table, leaves[k]) - effort_until(s, table, reached[k])
        reached, leaves = leaves, reached
        cells += 1
    return cells


@inlined
def tilted(time: Eight, tilt: float, shift: Eight) -> Eight:
    """Fished time, for fish that stay to one side of a cell in which ln S has this slope."""
    factor = 1 + tilt * shift
    return time * if_below(factor, 0.1, 0.1, if_below(factor, 2.0, factor, 2.0))


@inlined
def survive_cell(Z: Eight) -> tuple[Eight, Eight, Eight]:
    """The share that leaves a cell alive, the share of its time that a fish lives, and the slope of that in Z."""
    left, inverse = exp_of_eight(-1 * Z), 1 / Z
    lived = if_below(Z, _FEW_DEATHS, 1 - Z * (0.5 - Z * (1 / 6)), (1 - left) * inverse)
    return left, lived, if_below(Z, _FEW_DEATHS, Z * (1 / 3) - 0.5, (left - lived) * inverse)


@inlined
def _cross(
    life: Floats, i: int, state: Floats, tilt: float, rate: float, by_F: float, by_gear: float, by_width: float
) -> tuple[float, float, float, float]:
    """Take every group through cell i at a fishing rate, whose slopes in θ are given. ``tilt`` is that of ln S.

    Returns the fished time that the fish spend there, and its slopes.
    """
    natural, times, shifts = life[NATURAL, i], life[FISHED, i], life[SHIFT, i]
    total, slope_F, slope_gear, slope_width = eight_of(0.0), eight_of(0.0), eight_of(0.0), eight_of(0.0)
    for k in range(0, GROUPS, EIGHT):
        fished, alive = tilted(eight(times, k), tilt, eight(shifts, k)), eight(state[_ALIVE], k)
        in_F, in_gear, in_width = eight(state[_BY_F], k), eight(state[_BY_GEAR], k), eight(state[_BY_WIDTH], k)
        left, lived, change = survive_cell(eight(natural, k) + rate * fished + 1e-30)
        here, own = alive * fished * lived, alive * fished * change * fished
        total += here
        slope_F += here * in_F + own * by_F
        slope_gear += here * in_gear + own * by_gear
        slope_width += here * in_width + own * by_width
        put(state[_ALIVE], k, alive * left)
        put(state[_BY_F], k, in_F - by_F * fished)
        put(state[_BY_GEAR], k, in_gear - by_gear * fished)
        put(state[_BY_WIDTH], k, in_width - by_width * fished)
    return added_up(total), added_up(slope_F), added_up(slope_gear), added_up(slope_width)


@kernel
def class_shares(s: Draw, cells: Cells, n: int, room: Room, theta: tuple[float, float, float]) -> None:
    """Write each class's share of the landed fish, and its slopes in θ. They are zero if nothing is landed."""
    (edges, classes), (life, state, found, selected) = cells, room
    F, Z, gear, width = s.M * math.expm1(theta[0]), s.M * math.exp(theta[0]), theta[1], math.exp(theta[2])
    for k in range(GROUPS):
        state[_ALIVE, k], state[_BY_F, k], state[_BY_GEAR, k], state[_BY_WIDTH, k] = GROUP_SHARES[k], 0.0, 0.0, 0.0
    for row in range(4):
        for j in range(found.shape[1]):
            found[row, j] = 0.0
    select_cells(s, gear, width, edges, n, selected)
    total = a = b = c = 0.0
    for i in range(n):
        S, by_gear, by_width, inside = selected[0, i], selected[1, i], selected[2, i], edges[i] / s.Linf + 1e-9
        is_landed = is_kept(s, inside)
        die = 1.0 if is_landed else s.release_mortality
        rates = die * F * S, die * Z * S, die * F * by_gear, die * F * by_width
        time, x, y, z = _cross(life, i, state, -by_gear / max(S, 1e-300), *rates)
        if is_landed:
            j, terms = classes[i], (S * time, S * x, S * y + by_gear * time, S * z + by_width * time)
            for row in range(4):
                found[row, j] += terms[row]
            total, a, b, c = total + terms[0], a + terms[1], b + terms[2], c + terms[3]
    for j in range(found.shape[1] if total > 1e-200 else 0):
        p = found[0, j] = found[0, j] / total
        for row, whole in enumerate((a, b, c)):
            found[row + 1, j] = (found[row + 1, j] - p * whole) / total


@kernel
def _score(found: Floats, observed: Floats, sums: Floats) -> float:
    """Half the deviance for one fish. ``sums`` gets Fisher's information, with the score as its last column.

    The strays are added to the sample as to the model, so that they bring no bias.
    """
    stray, loss = STRAY / observed.size, 0.0
    for i in range(3):
        for k in range(4):
            sums[i, k] = 0.0
    for j in range(observed.size):
        inverse, q = 1 / (found[0, j] + stray), observed[j] + stray
        loss += q * log(q * inverse)
        for i in range(3):
            slope = found[i + 1, j] * inverse
            sums[i, 3] += q * slope
            for k in range(3):
                sums[i, k] += slope * found[k + 1, j]
    return loss


@kernel
def next_theta(sums: Floats, theta: Floats, low: Floats, high: Floats, damping: float, system: Floats) -> float:
    """Write the next θ to the last column of ``system``, and return the gain that it promises."""
    n = theta.size  # three for each gear, of which the second is its length
    for i in range(n):
        score = sums[i, n]
        system[i, n + 1] = (theta[i] > low[i] or score > 0) and (theta[i] < high[i] or score < 0) and low[i] < high[i]
    for i in range(n):
        for k in range(n + 1):
            system[i, k] = sums[i, k] * system[i, n + 1] * (system[k, n + 1] if k < n else 1.0)
        system[i, i] = system[i, i] * (1 + damping) + 1e-12
    for i in range(n):
        for other in range(n):
            factor = system[other, i] / system[i, i] if other != i else 0.0
            for k in range(n + 1):
                system[other, k] -= factor * system[i, k]
    longest = gain = 0.0
    for i in range(n):
        system[i, n] /= system[i, i]
        gain += system[i, n] * sums[i, n]
        longest = max(longest, abs(system[i, n]) * (6.0 if i % 3 == 1 else 1.0))
    for i in range(n):
        system[i, n + 1] = min(max(theta[i] + system[i, n] / max(longest, 1.0), low[i]), high[i])
    return gain


@kernel
def fit(
    s: Draw, cells: Cells, n: int, room: Room, observed: Floats, box: Floats, scratch: Floats
) -> tuple[float, bool]:
    """``box`` has θ, which is improved in place, and its two bounds. Returns the loss, and whether it has settled."""
    theta, sums, trial, system = box[0], scratch[0], scratch[1], scratch[2]
    class_shares(s, cells, n, room, (theta[0], theta[1], theta[2]))
    loss, damping = _score(room[2], observed, sums), 0.0
    for _ in range(300):
        if next_theta(sums, theta, box[1], box[2], damping, system) < 2e-9:
            return loss, True
        class_shares(s, cells, n, room, (system[0, 4], system[1, 4], system[2, 4]))
        tried = _score(room[2], observed, trial)
        if tried <= loss and _is_landed(room[2]):
            for i in range(3):
                theta[i] = system[i, 4]
            sums, trial, loss, damping = trial, sums, tried, 0.2 * damping
        else:
            damping = max(5 * damping, 0.02)
    return loss, False


@inlined
def _is_landed(found: Floats) -> bool:
    total = 0.0
    for share in found[0]:
        total += share
    return total > 0.5
