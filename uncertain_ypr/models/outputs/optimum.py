"""The best F at a gear, and the joint optimum of F and gear, with or without a lattice."""

from dataclasses import dataclass

import numpy as np

from uncertain_ypr.inputs.schema import Range
from uncertain_ypr.models.curves.interface import Curves
from uncertain_ypr.models.kernels.codes import LANDED_WEIGHT
from uncertain_ypr.models.parameters.search import Box, ends, lattice_value
from uncertain_ypr.support.arrays import Flags, Floats, Indices

_TIE = 1e-13  # yields this close are equal, and the smaller gear wins
_MARGIN = 1e-7  # more than the error of any yield
_BLOCK = 32_768
_SHORT_LATTICE = 32  # with several peaks, each F of a lattice of at most so many steps is tried
_SCANNED_GEARS, _PARABOLAS = 7, 4  # in the search for a yardstick


@dataclass
class Peak:
    """``ceiling`` is the best yield if F were free of its lattice."""

    F: Floats
    ypr: Floats
    ceiling: Floats


@dataclass(frozen=True)
class Optimum:
    """``lever`` is the gear in the search's own terms, and ``gear`` in the model's."""

    F: Floats
    ypr: Floats
    lever: Floats
    gear: Floats
    gear_at_bound: Flags


def _neighbours(bounds: Range, values: Floats) -> Floats:
    """The lattice points on each side of every value, in rising order along each row."""
    below = np.floor((values - bounds.min) / (bounds.step or 1.0))
    places = np.clip(np.hstack([below, below + 1]), 0, bounds.last_index)
    return lattice_value(bounds, places if values.shape[1] == 1 else np.sort(places, axis=1))


class Optimiser:
    """Yields are in units of the curves' scale."""

    def __init__(self, curves: Curves, box: Box) -> None:
        self.curves, self.box, self.stock = curves, box, curves.stock
        self.low, self.high = box.F_bounds(self.stock)

    def peak(self, gear: Floats, rows: Indices) -> Peak:
        """The best F at a gear. On a lattice it is next to one of the continuous peaks."""
        F, ceiling = self.curves.peaks(gear, self.low[rows], self.high[rows], rows)
        if not self.box.effort.step:
            return Peak(F[:, 0].copy(), ceiling.copy(), ceiling)
        efforts = _neighbours(self.box.effort, self.box.from_F(F, self.stock, rows))
        F = self.box.to_F(efforts, self.stock, rows)
        ypr = F * self.curves.values(LANDED_WEIGHT, F, gear, rows)
        best = np.arange(rows.size), ypr.argmax(axis=1)
        return Peak(np.where(ceiling == 0, self.high[rows], F[best]), ypr[best], ceiling)

    def joint(self) -> Optimum:
        rows, bounds, lever = self.curves.rows, self.box.gear, self.box.lever
        if bounds is None or lever is None:
            gear = self.stock.gear(None, 0)
            peak = self.peak(gear, rows)
            return Optimum(peak.F, peak.ypr, gear, gear, np.zeros(rows.size, dtype=bool))
        first, last = ends(bounds)
        if bounds.step:
            index, peak = self._walk(bounds) if self.curves.single_peak else self._try_each(bounds)
            value = lattice_value(bounds, index)
            gear = self.stock.gear(lever, value)
        else:
            low, high = self.stock.gear(lever, first), self.stock.gear(lever, last)
            gear, peak = self._continuous(low, high)
            value = self.stock.convert(gear, self.stock.gear_name, lever)
            value = np.where(gear <= low, first, np.where(gear >= high, last, value))
        return Optimum(peak.F, peak.ypr, value, gear, (value <= first) | (value >= last))

    def _continuous(self, low: Floats, high: Floats) -> tuple[Floats, Peak]:
        rows = self.curves.rows
        gear = self.curves.best_gear(self.low, self.high, low, high, rows)
        if not self.box.effort.step:
            return gear, self.peak(gear, rows)
        # The gear is tuned again at each lattice F that could win.
        effort = self.box.effort
        free = self.curves.peaks(gear, self.low, self.high, rows)[0][:, :1]
        best = self.peak(gear, rows)
        inside = np.flatnonzero(free[:, 0] != best.F)
        efforts = _neighbours(effort, self.box.from_F(free, self.stock))[inside]
        if not self.curves.single_peak and effort.last_index <= _SHORT_LATTICE:
            efforts = np.tile(lattice_value(effort, np.arange(effort.last_index + 1)), (inside.size, 1))
        if not inside.size:
            return gear, best
        for F in self.box.to_F(efforts, self.stock, inside).T:
            tuned = self.curves.best_gear(F, F, low[inside], high[inside], inside)
            ypr = F * self.curves.values(LANDED_WEIGHT, F[:, None], tuned, inside)[:, 0]
            wins = ypr > best.ypr[inside]
            gear[inside[wins]], best.F[inside[wins]], best.ypr[inside[wins]] = tuned[wins], F[wins], ypr[wins]
        return gear, best

    def _at(self, bounds: Range, index: Indices, rows: Indices) -> Peak:
        return self.peak(self.stock.gear(self.box.lever, lattice_value(bounds, index), rows), rows)

    def _walk(self, bounds: Range) -> tuple[Indices, Peak]:
        """Step away from the continuous optimum each way, for as long as a lattice point could still win."""
        rows, lever = self.curves.rows, self.box.lever or ""
        low, high = (self.stock.gear(lever, value) for value in ends(bounds))
        gear = self.curves.near_best_gear(self.low, self.high, low, high, rows)
        value = np.where(gear <= low, bounds.min, self.stock.convert(gear, self.stock.gear_name, lever))
        failed = np.isnan(value)
        start = np.clip(np.where(failed, 0, value - bounds.min) // (bounds.step or 1.0), 0, bounds.last_index)
        chosen = start.astype(np.int64)
        best = self._at(bounds, chosen, rows)
        for direction in (1, -1):
            index, active = start.astype(np.int64), rows
            while True:
                index[active] += direction
                active = active[(index[active] >= 0) & (index[active] <= bounds.last_index)]
                if not active.size:
                    break
                peak = self._at(bounds, index[active], active)
                wins = peak.ypr > best.ypr[active] * (1 + direction * _TIE)
                won = active[wins]
                chosen[won], best.F[won], best.ypr[won] = index[won], peak.F[wins], peak.ypr[wins]
                active = active[peak.ceiling > best.ypr[active] * (1 - _MARGIN)]
        best.ypr[failed] = np.nan
        return chosen, best

    def _try_each(self, bounds: Range) -> tuple[Indices, Peak]:
        """With several peaks in the gear, only trying each one is sure to match an exhaustive search."""
        n, size = self.stock.n, bounds.last_index + 1
        chosen, best = np.empty(n, dtype=np.int64), Peak(np.empty(n), np.empty(n), np.empty(n))
        per_block = max(_BLOCK // size, 1)
        for start in range(0, n, per_block):
            rows = np.arange(start, min(start + per_block, n))
            peak = self._at(bounds, np.tile(np.arange(size), rows.size), np.repeat(rows, size))
            ypr = peak.ypr.reshape(rows.size, size)
            top = ypr.max(axis=1, keepdims=True)
            chosen[rows] = np.argmax(ypr >= top - _TIE * abs(top), axis=1)
            best.F[rows], best.ypr[rows] = peak.F[np.arange(rows.size) * size + chosen[rows]], top[:, 0]
        return chosen, best


def _next_to_try(levers: Floats, amounts: Floats) -> Floats:
    """For each row, the top of the parabola through the best lever and its neighbours, or else a point between them."""
    order = np.argsort(levers, axis=1)
    x, y = (np.take_along_axis(z, order, axis=1) for z in (levers, amounts))
    around = np.clip(y.argmax(axis=1), 1, x.shape[1] - 2)[:, None] + [-1, 0, 1]
    (a, b, c), (fa, fb, fc) = (np.take_along_axis(z, around, axis=1).T for z in (x, y))
    r, q = (b - a) * (fb - fc), (b - c) * (fb - fa)
    vertex = b - 0.5 * np.divide((b - a) * r - (b - c) * q, r - q, out=np.zeros(len(x)), where=r != q)
    is_inside = (a < vertex) & (vertex < c) & (vertex != b)
    return np.asarray(np.where(is_inside, vertex, (b + np.where(fa > fc, a, c)) / 2))


def best_steady_state(curves: Curves, box: Box, what: int, cost: Floats) -> tuple[Floats, Floats, Floats]:
    """The F and the lever with the most landed per unfished recruit less ``cost`` F, and that amount.

    The gear comes from a scan and a few parabolas, which is enough for a yardstick.
    """
    stock, (low, high) = curves.stock, box.F_bounds(curves.stock)
    tried: list[Floats] = []

    def attempt(lever: Floats) -> None:
        best = curves.best_steady_state(what, stock.gear(box.lever, lever), low, high, cost)
        tried.append(np.array([best.F, lever, best.landed - cost * best.F]))

    if box.gear:
        for value in np.linspace(*ends(box.gear), _SCANNED_GEARS):
            attempt(np.full(stock.n, value))
        for _ in range(_PARABOLAS):
            _, levers, amounts = np.stack(tried, axis=-1)
            attempt(_next_to_try(levers, amounts))
    else:
        attempt(np.zeros(stock.n))
    found = np.stack(tried, axis=-1)
    F, lever, amount = found[:, curves.rows, found[2].argmax(axis=1)]
    return F, lever, amount
