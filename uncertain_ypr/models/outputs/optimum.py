"""Find each draw's best F for a given selection curve, and its best F and size at capture together.

The *size* at capture is in the search's own terms: tc, Lc or C50. The *position* of the selection curve is the same
thing as the model takes it: an age, or a length over Linf. A *lattice* is a search range with a step.
"""

from dataclasses import dataclass

import numpy as np

from uncertain_ypr.inputs.schema import Range
from uncertain_ypr.models.curves.interface import Curves
from uncertain_ypr.models.kernels.codes import LANDED_WEIGHT
from uncertain_ypr.models.parameters.search import Box, ends, lattice_value
from uncertain_ypr.support.arrays import Flags, Floats, Indices

_TIE = 1e-13  # yields with this relative difference count as equal, and the smaller size at capture wins
_MARGIN = 1e-7  # larger than the relative numerical error of any yield
_BLOCK = 32_768  # pairs of a draw and a size that are evaluated at once
_SHORT_LATTICE = 32  # if yield can have several peaks, every F is tried on a lattice of up to this many steps
_SCANNED_SIZES, _PARABOLAS = 7, 4  # the number of tries of each kind in best_steady_state


@dataclass
class Peak:
    """Each draw's best ``F``, and its yield ``ypr``. ``ceiling`` is the best yield if F need not be on a lattice."""

    F: Floats
    ypr: Floats
    ceiling: Floats


@dataclass(frozen=True)
class Optimum:
    """Each draw's best F and size at capture, with the yield ``ypr`` that they give.

    ``lever`` is the size at capture, and ``gear`` is the same as a position of the selection curve. ``gear_at_bound``
    marks the draws whose best size is at an end of the search range.
    """

    F: Floats
    ypr: Floats
    lever: Floats
    gear: Floats
    gear_at_bound: Flags


def _neighbours(bounds: Range, values: Floats) -> Floats:
    """Return the lattice points just below and above every value, in rising order along each row."""
    below = np.floor((values - bounds.min) / (bounds.step or 1.0))
    places = np.clip(np.hstack([below, below + 1]), 0, bounds.last_index)
    return lattice_value(bounds, places if values.shape[1] == 1 else np.sort(places, axis=1))


class Optimiser:
    """Maximises yield per recruit for every draw. Multiply its yields by ``curves.scale`` to get the study's unit.

    Parameters
    ----------
    curves : Curves
        The model, applied to the draws.
    box : Box
        The bounds of the search.
    """

    def __init__(self, curves: Curves, box: Box) -> None:
        self.curves, self.box, self.stock = curves, box, curves.stock
        self.low, self.high = box.F_bounds(self.stock)

    def peak(self, position: Floats, rows: Indices) -> Peak:
        """Return the best F with the selection curve at ``position``. On a lattice, it is next to a continuous peak."""
        F, ceiling = self.curves.peaks(position, self.low[rows], self.high[rows], rows)
        if not self.box.effort.step:
            return Peak(F[:, 0].copy(), ceiling.copy(), ceiling)
        efforts = _neighbours(self.box.effort, self.box.from_F(F, self.stock, rows))
        F = self.box.to_F(efforts, self.stock, rows)
        ypr = F * self.curves.values(LANDED_WEIGHT, F, position, rows)
        best = np.arange(rows.size), ypr.argmax(axis=1)
        return Peak(np.where(ceiling == 0, self.high[rows], F[best]), ypr[best], ceiling)

    def joint(self) -> Optimum:
        """Return the F and the size at capture that together give the highest yield."""
        rows, bounds, lever = self.curves.rows, self.box.gear, self.box.lever
        if bounds is None or lever is None:
            position = self.stock.gear(None, 0)
            peak = self.peak(position, rows)
            return Optimum(peak.F, peak.ypr, position, position, np.zeros(rows.size, dtype=bool))
        first, last = ends(bounds)
        if bounds.step:
            index, peak = self._walk_lattice(bounds) if self.curves.single_peak else self._try_whole_lattice(bounds)
            value = lattice_value(bounds, index)
            position = self.stock.gear(lever, value)
        else:
            low, high = self.stock.gear(lever, first), self.stock.gear(lever, last)
            position, peak = self._best_position(low, high)
            value = self.stock.convert(position, self.stock.gear_name, lever)
            value = np.where(position <= low, first, np.where(position >= high, last, value))
        return Optimum(peak.F, peak.ypr, value, position, (value <= first) | (value >= last))

    def _best_position(self, low: Floats, high: Floats) -> tuple[Floats, Peak]:
        """Return the best position between ``low`` and ``high``, and its peak, when the size has no lattice."""
        rows = self.curves.rows
        position = self.curves.best_gear(self.low, self.high, low, high, rows)
        if not self.box.effort.step:
            return position, self.peak(position, rows)
        # F is on a lattice, so find the best position again at each F of the lattice that could be the best.
        effort = self.box.effort
        free = self.curves.peaks(position, self.low, self.high, rows)[0][:, :1]
        best = self.peak(position, rows)
        inside = np.flatnonzero(free[:, 0] != best.F)
        efforts = _neighbours(effort, self.box.from_F(free, self.stock))[inside]
        if not self.curves.single_peak and effort.last_index <= _SHORT_LATTICE:
            efforts = np.tile(lattice_value(effort, np.arange(effort.last_index + 1)), (inside.size, 1))
        if not inside.size:
            return position, best
        for F in self.box.to_F(efforts, self.stock, inside).T:
            tuned = self.curves.best_gear(F, F, low[inside], high[inside], inside)
            ypr = F * self.curves.values(LANDED_WEIGHT, F[:, None], tuned, inside)[:, 0]
            wins = ypr > best.ypr[inside]
            position[inside[wins]], best.F[inside[wins]], best.ypr[inside[wins]] = tuned[wins], F[wins], ypr[wins]
        return position, best

    def _peak_at_index(self, bounds: Range, index: Indices, rows: Indices) -> Peak:
        return self.peak(self.stock.gear(self.box.lever, lattice_value(bounds, index), rows), rows)

    def _walk_lattice(self, bounds: Range) -> tuple[Indices, Peak]:
        """Return the index of the best size on the lattice, and its peak, when yield has a single peak.

        The search steps up and then down from the continuous optimum, for as long as a size could still be the best.
        """
        rows, lever = self.curves.rows, self.box.lever or ""
        low, high = (self.stock.gear(lever, value) for value in ends(bounds))
        position = self.curves.near_best_gear(self.low, self.high, low, high, rows)
        value = np.where(position <= low, bounds.min, self.stock.convert(position, self.stock.gear_name, lever))
        failed = np.isnan(value)
        start = np.clip(np.where(failed, 0, value - bounds.min) // (bounds.step or 1.0), 0, bounds.last_index)
        chosen = start.astype(np.int64)
        best = self._peak_at_index(bounds, chosen, rows)
        for direction in (1, -1):
            index, active = start.astype(np.int64), rows
            while True:
                index[active] += direction
                active = active[(index[active] >= 0) & (index[active] <= bounds.last_index)]
                if not active.size:
                    break
                peak = self._peak_at_index(bounds, index[active], active)
                wins = peak.ypr > best.ypr[active] * (1 + direction * _TIE)
                won = active[wins]
                chosen[won], best.F[won], best.ypr[won] = index[won], peak.F[wins], peak.ypr[wins]
                active = active[peak.ceiling > best.ypr[active] * (1 - _MARGIN)]
        best.ypr[failed] = np.nan
        return chosen, best

    def _try_whole_lattice(self, bounds: Range) -> tuple[Indices, Peak]:
        """Return the index of the best size, and its peak, by trying every size. Yield may have several peaks."""
        n, size = self.stock.n, bounds.last_index + 1
        chosen, best = np.empty(n, dtype=np.int64), Peak(np.empty(n), np.empty(n), np.empty(n))
        per_block = max(_BLOCK // size, 1)
        for start in range(0, n, per_block):
            rows = np.arange(start, min(start + per_block, n))
            peak = self._peak_at_index(bounds, np.tile(np.arange(size), rows.size), np.repeat(rows, size))
            ypr = peak.ypr.reshape(rows.size, size)
            top = ypr.max(axis=1, keepdims=True)
            chosen[rows] = np.argmax(ypr >= top - _TIE * abs(top), axis=1)
            best.F[rows], best.ypr[rows] = peak.F[np.arange(rows.size) * size + chosen[rows]], top[:, 0]
        return chosen, best


def _next_to_try(sizes: Floats, amounts: Floats) -> Floats:
    """Return the next size to try for each draw, given the ``amounts`` at the sizes that were tried.

    That is the top of the parabola through the best size and its two neighbours. If the top is not a new point between
    them, it is halfway to the better neighbour.
    """
    order = np.argsort(sizes, axis=1)
    x, y = (np.take_along_axis(z, order, axis=1) for z in (sizes, amounts))
    around = np.clip(y.argmax(axis=1), 1, x.shape[1] - 2)[:, None] + [-1, 0, 1]
    (a, b, c), (fa, fb, fc) = (np.take_along_axis(z, around, axis=1).T for z in (x, y))
    r, q = (b - a) * (fb - fc), (b - c) * (fb - fa)
    vertex = b - 0.5 * np.divide((b - a) * r - (b - c) * q, r - q, out=np.zeros(len(x)), where=r != q)
    is_inside = (a < vertex) & (vertex < c) & (vertex != b)
    return np.asarray(np.where(is_inside, vertex, (b + np.where(fa > fc, a, c)) / 2))


def best_steady_state(curves: Curves, box: Box, what: int, cost: Floats) -> tuple[Floats, Floats, Floats]:
    """Find the F and size at capture that maximise the long-term landings per unfished recruit, less their cost.

    The size comes from a coarse scan and a few parabolic steps, so it is approximate.

    Parameters
    ----------
    curves, box
        As for :class:`Optimiser`.
    what : int
        The code of the curve to maximise: the landed weight or the landed value.
    cost : ndarray
        Each draw's cost of one unit of F, in the unit of the landings.

    Returns
    -------
    F, size, amount : ndarray
        Each draw's best F [1/year], its best size at capture as ``box.lever`` measures it, and the landings less the
        cost there, in units of ``curves.scale``.
    """
    stock, (low, high) = curves.stock, box.F_bounds(curves.stock)
    tried: list[Floats] = []

    def attempt(size: Floats) -> None:
        best = curves.best_steady_state(what, stock.gear(box.lever, size), low, high, cost)
        tried.append(np.array([best.F, size, best.landed - cost * best.F]))

    if box.gear:
        for value in np.linspace(*ends(box.gear), _SCANNED_SIZES):
            attempt(np.full(stock.n, value))
        for _ in range(_PARABOLAS):
            _, sizes, amounts = np.stack(tried, axis=-1)
            attempt(_next_to_try(sizes, amounts))
    else:
        attempt(np.zeros(stock.n))
    found = np.stack(tried, axis=-1)
    F, size, amount = found[:, curves.rows, found[2].argmax(axis=1)]
    return F, size, amount
