r"""The catch by length class of each of several gears, and the F and curves that fit all their samples together.

The cells and groups are those of :mod:`.catch_at_length`. The gears' shares of the landings count as one more sample,
of so many fish that the fit meets them. θ has three entries for each gear: its level, its length over Linf and the
logarithm of its width. The level of one gear, the *main* one, is ln(1 + F/M). Any other's is ln F over the main's.
"""

import math

from uncertain_ypr.support.arrays import Floats, Indices

from .catch_at_length import FISHED, GROUP_SHARES, GROUPS, NATURAL, SHIFT, STRAY, next_theta, survive_cell, tilted
from .eights import EIGHT, added_up, eight, eight_of, put
from .exponential import log
from .gear_sums import dot
from .jit import inlined, kernel, merged, summing
from .layout import Draw, Draws
from .schedules import is_kept
from .selection import select_cells

# Rows of ``spare``, by group.
SPARE_ROWS = 5
_ALIVE, _DEATHS, _LIVED, _CHANGE, _SLOPE = range(SPARE_ROWS)
_LANDED_F = 3  # the column of ``rates`` after the three slopes of a gear's rate of killing
_LAST_STEP = 3e-5  # a step that promises less is not checked. With 500 fish, it is an eighth of a standard error
_BOLD_STEPS, _BOLD_LOSS = 6, 0.1  # so many steps may raise the loss by so much, as each strays from the shares a little

# The cells' edges, each gear's column of ``found`` for each cell, where each sample's columns start, each sample's
# weight, and the main gear.
Samples = tuple[Floats, Indices, Indices, Floats, int]
# Lives by season; the slopes of ln N by θ; fished time by gear; spare; selection by gear; rates by gear; and the
# share of each class, with its slopes.
Room = tuple[Floats, Floats, Floats, Floats, Floats, Floats, Floats]


@inlined
def _over_groups(x: Floats, y: Floats) -> float:
    total = eight_of(0.0)
    for k in range(0, GROUPS, EIGHT):
        total += eight(x, k) * eight(y, k)
    return added_up(total)


@inlined
def _F_of(s: Draw, theta: Floats, main: int, j: int) -> float:
    return float(s.M * math.expm1(theta[3 * main]) * (1.0 if j == main else math.exp(theta[3 * j])))


@kernel
def _enter_cell(gears: Draws, i: int, inside: float, F: Floats, room: Room) -> None:
    """Write each gear's rates in cell i, and take every group through it."""
    lives, _, fished, spare, selected, rates, _ = room
    deaths, shifts = spare[_DEATHS], lives[0, SHIFT, i]
    for k in range(0, GROUPS, EIGHT):
        put(deaths, k, eight(lives[0, NATURAL, i], k) + 1e-30)
    for j in range(gears.size):
        s, times = gears[j], lives[min(j, lives.shape[0] - 1), FISHED, i]
        is_landed = is_kept(s, inside)
        for q in range(3):
            rates[j, q] = F[j] * selected[j, q, i] * (1.0 if is_landed else s.release_mortality)
        rates[j, _LANDED_F] = F[j] if is_landed else 0.0
        rate, tilt = rates[j, 0], -selected[j, 1, i] / max(selected[j, 0, i], 1e-300)
        for k in range(0, GROUPS, EIGHT):
            time = tilted(eight(times, k), tilt, eight(shifts, k))
            put(fished[j], k, time)
            put(deaths, k, eight(deaths, k) + rate * time)
    for k in range(0, GROUPS, EIGHT):
        alive, (left, lived, change) = eight(spare[_ALIVE], k), survive_cell(eight(deaths, k))
        put(spare[_LIVED], k, alive * lived)
        put(spare[_CHANGE], k, alive * change)
        put(spare[_ALIVE], k, alive * left)


@kernel
def _land_cell(count: int, i: int, columns: Indices, size: float, room: Room) -> None:
    """Add cell i's catch, and its slopes, to each gear's class and to its landings. A fish there counts as ``size``."""
    _, by_theta, fished, spare, selected, rates, found = room
    lived, change, slopes, landings = spare[_LIVED], spare[_CHANGE], spare[_SLOPE], found.shape[1] - count
    for j in range(count):
        time = rates[j, _LANDED_F] * _over_groups(lived, fished[j])
        for row, q in ((0, 0), (1 + 3 * j, 0), (2 + 3 * j, 1), (3 + 3 * j, 2)):
            found[row, columns[j, i]] += time * selected[j, q, i]
            found[row, landings + j] += size * time * selected[j, q, i]
    for other in range(count):  # each gear's three entries of θ also move the catch of every gear, by what it kills
        for q in range(3):
            before, out = by_theta[3 * other + q], found[1 + 3 * other + q]
            for k in range(0, GROUPS, EIGHT):
                here = rates[other, q] * eight(fished[other], k)
                put(slopes, k, eight(lived, k) * eight(before, k) + eight(change, k) * here)
                put(before, k, eight(before, k) - here)
            for j in range(count):
                term = rates[j, _LANDED_F] * selected[j, 0, i] * _over_groups(slopes, fished[j])
                out[columns[j, i]] += term
                out[landings + j] += size * term


@summing
def _sum(x: Floats) -> float:
    total = 0.0
    for i in range(x.size):
        total += x[i]
    return total


@kernel
def _to_shares(found: Floats, first: int, last: int) -> None:
    """One sample's columns, with their slopes. They stay zero if nothing is landed."""
    shares = found[0, first:last]
    total = _sum(shares)
    if not total > 1e-200:
        return
    for j in range(shares.size):
        shares[j] /= total
    for row in range(1, found.shape[0]):
        slopes = found[row, first:last]
        whole = _sum(slopes)
        for j in range(shares.size):
            slopes[j] = (slopes[j] - shares[j] * whole) * (1 / total)


@kernel
def catch_shares(gears: Draws, samples: Samples, n: int, sizes: Floats, theta: Floats, F: Floats, room: Room) -> None:
    """Write the share of each gear's classes, and each gear's of the landings, in which a cell's fish has a size."""
    (edges, columns, starts, _, main), (_, by_theta, _, spare, selected, _, found) = samples, room
    s, count = gears[0], gears.size
    for k in range(GROUPS):
        spare[_ALIVE, k] = GROUP_SHARES[k]
    for row in range(found.shape[0]):
        for j in range(found.shape[1]):
            found[row, j] = 0.0
    for p in range(theta.size):
        for k in range(GROUPS):
            by_theta[p, k] = 0.0
    for j in range(count):
        F[j] = _F_of(s, theta, main, j)
        select_cells(gears[j], theta[3 * j + 1], math.exp(theta[3 * j + 2]), edges, n, selected[j])
    for i in range(n):
        _enter_cell(gears, i, edges[i] / s.Linf + 1e-9, F, room)
        _land_cell(count, i, columns, sizes[i], room)
    by_main = 1 / -math.expm1(-theta[3 * main])  # the main gear's level moves every F
    for column in range(found.shape[1]):
        total = 0.0
        for j in range(count):
            total += found[1 + 3 * j, column]
        found[1 + 3 * main, column] = by_main * total
    for sample in range(count + 1):
        _to_shares(found, starts[sample], starts[sample + 1])


@summing
def _score(found: Floats, observed: Floats, samples: Samples, sums: Floats) -> float:
    """Half the deviance for one fish. ``sums`` gets Fisher's information, with the score as its last column.

    Each class of ``found`` is scaled in place by the root of its weight, so that those are plain sums of products.
    """
    starts, weights, size, loss = samples[2], samples[3], sums.shape[0], 0.0
    for sample in range(weights.size):
        first, last, weight = starts[sample], starts[sample + 1], weights[sample]
        stray, shares, seen = STRAY / (last - first), found[0, first:last], observed[first:last]
        for j in range(shares.size):
            inverse, q = 1 / (shares[j] + stray), seen[j] + stray
            loss += weight * q * log(q * inverse)
            shares[j] = math.sqrt(weight * inverse)
        for i in range(size):
            slopes = found[i + 1, first:last]
            for j in range(shares.size):
                slopes[j] *= shares[j]
        for j in range(shares.size):
            shares[j] *= seen[j] + stray
    for i in range(size):
        sums[i, size] = dot(found[i + 1], found[0], observed.size)
        for k in range(i + 1):
            sums[i, k] = sums[k, i] = dot(found[i + 1], found[k + 1], observed.size)
    return loss


@merged
def fit_together(
    gears: Draws, samples: Samples, n: int, sizes: Floats, room: Room, observed: Floats, box: Floats, scratch: Floats
) -> tuple[float, bool]:
    """``box`` has θ, which is improved in place, and its two bounds. Returns the loss, and whether it has settled."""
    theta, sums, trial, system, tried, F = box[0], scratch[0], scratch[1], scratch[2], scratch[3, 0], scratch[3, 1]
    size = theta.size
    catch_shares(gears, samples, n, sizes, theta, F, room)
    loss, damping, reach = _score(room[6], observed, samples, sums), 0.0, 1.0
    for step in range(200):
        gain = next_theta(sums, theta, box[1], box[2], damping, system)
        if gain < _LAST_STEP:
            for i in range(size):
                theta[i] = system[i, size + 1]
            return max(loss - gain / 2, 0.0), True
        for i in range(size):
            tried[i] = system[i, size + 1] if reach == 1 else theta[i] + reach * (system[i, size + 1] - theta[i])
        catch_shares(gears, samples, n, sizes, tried[:size], F, room)
        new_loss = _score(room[6], observed, samples, trial)
        # Where the fit is poor, Fisher's steps can swing about the optimum. Then the next one is cut short.
        reach = 0.5 if step >= _BOLD_STEPS and reach == 1 and loss - new_loss < 0.2 * gain else 1.0
        if new_loss <= loss + (_BOLD_LOSS if step < _BOLD_STEPS else 0.0):
            for i in range(size):
                theta[i] = tried[i]
            sums, trial, loss, damping = trial, sums, new_loss, 0.2 * damping
        else:
            damping = max(5 * damping, 1e-4)
    return loss, False
