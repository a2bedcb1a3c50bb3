"""Find optima and reference points of a user's model numerically, by calling only its ``ypr`` and ``spr``."""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy.optimize import elementwise

from uncertain_ypr.errors import RunError, StudyError
from uncertain_ypr.models import messages
from uncertain_ypr.models.kernels.codes import DEPLETION, MATURE_BIOMASS, SLOPE_IN_E
from uncertain_ypr.models.parameters.recruitment import spr_at_collapse, steady_recruitment
from uncertain_ypr.models.parameters.stock import Stock
from uncertain_ypr.support.arrays import Floats, Indices

from .interface import Curves, SteadyState

# A function of x that serves many problems, such as draws, at once. Its second argument is the problem of each x.
Objective = Callable[[Floats, Indices], Floats]
_BLOCK = 4096  # values in one call of the model: they fit in the CPU's cache, and Python's overhead stays small
_MOST_PEAKS = 3
_NEAR_THE_TOP = 0.2  # a peak of the scan is refined if it is within this share of the highest
_STEP = 1e-5  # the relative step of a finite difference
_ROUND_OFF = 1e-13
_TINY_F = 1e-6  # replaces an F of 0 where yield is divided by F
_NEARLY_LINF = 0.9999  # length over Linf at which the search ends, if the fish never reach its upper bound


def _on_grid(f: Objective, grid: Floats) -> Floats:
    """Evaluate ``f`` on a grid that has a row for each problem."""
    return f(grid.ravel(), np.repeat(np.arange(len(grid)), grid.shape[1])).reshape(grid.shape)


def _climb(f: Objective, x: Floats, y: Floats, end: Floats, problem: Indices) -> None:
    """If ``f`` rises from x towards ``end``, move x to the peak between them. Both x and y = f(x) change in place."""
    probe = x + _STEP * (end - x)
    open_side = np.flatnonzero(probe != x)
    rising = open_side[f(probe[open_side], problem[open_side]) > y[open_side] + _ROUND_OFF * abs(y[open_side])]
    if rising.size:
        bracket = np.minimum(x, end)[rising], probe[rising], np.maximum(x, end)[rising]
        result = elementwise.find_minimum(lambda u, i: -f(u, i), bracket, args=(problem[rising],), maxiter=200)
        better = -result.f_x > y[rising]  # False on a flat top, where the solver fails and x is already a maximum
        x[rising[better]], y[rising[better]] = result.x[better], -result.f_x[better]


def maximise(f: Objective, grid: Floats, halvings: int = 0) -> tuple[Floats, Floats]:
    """Maximise ``f`` for each problem, by scanning its row of ``grid`` and refining the highest peaks.

    The cells beside each peak are first halved ``halvings`` times. Returns the x of the peaks, with a row for each
    problem and the best first, and the highest value of ``f`` for each problem.
    """
    heights = _on_grid(f, grid)
    padded = np.pad(heights, ((0, 0), (1, 1)), constant_values=-np.inf)
    before, after, top = padded[:, :-2], padded[:, 2:], heights.max(axis=1, keepdims=True)
    is_peak = (heights >= np.maximum(before, after)) & (heights > np.minimum(before, after))
    problem, j = np.nonzero(is_peak & (heights >= top - _NEAR_THE_TOP * abs(top)))
    x, y = grid[problem, j], heights[problem, j]
    ends = [grid[problem, np.maximum(j - 1, 0)], grid[problem, np.minimum(j + 1, grid.shape[1] - 1)]]
    for _ in range(halvings):  # a flat stretch may hide a peak in the next cell
        for side in (0, 1):
            middle = (x + ends[side]) / 2
            height = f(middle, problem)
            higher = height > y
            ends[1 - side] = np.where(higher, x, ends[1 - side])
            ends[side] = np.where(higher, ends[side], middle)
            x, y = np.where(higher, middle, x), np.where(higher, height, y)
    x, y, problem = np.tile(x, 2), np.tile(y, 2), np.tile(problem, 2)
    _climb(f, x, y, np.concatenate(ends), problem)
    order = np.lexsort((x, -y, problem))
    first = np.searchsorted(problem[order], np.arange(len(grid) + 1))
    picks = order[np.minimum(first[:-1, None] + np.arange(2 * _MOST_PEAKS), first[1:, None] - 1)]
    return x[picks], y[picks[:, 0]]


def _grid_between(low: Floats, high: Floats, shares: Floats) -> Floats:
    """Return a row of points for each problem, at these fractions of the way from ``low`` to ``high``."""
    return low[:, None] * (1 - shares) + high[:, None] * shares


class NumericalCurves(Curves):
    """The curves of a user's model. The ``position`` of the selection curve is passed to the model as tc [years]."""

    single_peak = False

    def __init__(self, stock: Stock, formula: Any) -> None:
        self.stock, self._formula, self._model = stock, formula, stock.setup.model
        self.scale = np.ones(stock.n)
        if missing := [name for name in self._model.parameters if name not in stock.p]:
            raise StudyError(messages.parameter_missing_by_that_name(f"parameters.{missing[0]}", self._model.name))

    def _call(self, method: str, F: Floats, tc: Floats, rows: Indices) -> Floats:
        """Call the model with flat arrays of one length, and check what it returns."""
        p = {name: self.stock.p[name][rows] for name in self._model.parameters}
        model = self._model.name
        try:
            with np.errstate(all="ignore"):
                returned = getattr(self._formula, method)(F.copy(), tc.copy(), p)
            result = np.asarray(returned)
        except Exception as error:
            raise StudyError(messages.model_raised(model, method, error)) from error
        if result.shape != F.shape:
            raise StudyError(messages.model_returned_wrong_shape(model, method, result.shape, F.shape))
        if result.dtype.kind not in "fiu":
            raise StudyError(messages.model_returned_wrong_type(model, method, str(result.dtype)))
        if not (finite := np.isfinite(result)).all():
            i = int(np.argmin(finite))
            parameters = {name: self.stock.p[name][rows[i]] for name in self._model.parameters}
            raise StudyError(messages.model_returned_not_finite(model, method, result[i], F[i], tc[i], parameters))
        return result.astype(float)

    def _evaluate(self, method: str, F: Floats, tc: Floats, rows: Indices) -> Floats:
        """Return the model's ypr or spr. An infinite tc counts as no fishing, and yield is 0 without fishing."""
        F, tc = np.where(tc < np.inf, F, 0.0), np.where(tc < np.inf, tc, self.stock.p["tr"][rows])
        out = np.zeros(F.size)
        needed = np.flatnonzero(F > 0) if method == "ypr" else np.arange(F.size)
        for start in range(0, needed.size, _BLOCK):
            i = needed[start : start + _BLOCK]
            out[i] = self._call(method, F[i], tc[i], rows[i])
        return out

    def _curve(self, what: int, F: Floats, tc: Floats, rows: Indices) -> Floats:
        """Return the model's spr for MATURE_BIOMASS. For any other curve, return yield over F, the selected biomass."""
        if what == MATURE_BIOMASS:
            return self._evaluate("spr", F, tc, rows)
        safe = np.where(F > 0, F, _TINY_F)
        out = self._evaluate("ypr", safe, tc, rows) / safe
        if (zero := F == 0).any():  # extrapolate to F = 0 from _TINY_F and twice _TINY_F
            out[zero] = 2 * out[zero] - self._evaluate("ypr", 2 * safe[zero], tc[zero], rows[zero]) / (2 * _TINY_F)
        return out

    def values(self, what: int, F: Floats, position: Floats, rows: Indices) -> Floats:
        return _on_grid(lambda x, i: self._curve(what, x, position[i], rows[i]), F)

    def peaks(self, position: Floats, low: Floats, high: Floats, rows: Indices) -> tuple[Floats, Floats]:
        if np.array_equal(low, high):
            return high[:, None], self._evaluate("ypr", high, position, rows)
        grid = _grid_between(low, high, np.linspace(0, 1, 16) ** 2.5)
        F, best = maximise(lambda x, i: self._evaluate("ypr", x, position[i], rows[i]), grid)
        return np.where(best[:, None] == 0, high[:, None], F), best

    def best_gear(self, F_low: Floats, F_high: Floats, low: Floats, high: Floats, rows: Indices) -> Floats:
        p = self.stock.p
        last = high
        if np.isinf(high).any():
            last = np.where(high < np.inf, high, self.stock.age(_NEARLY_LINF, rows))
        if "tmax" in self._model.parameters:
            last = np.minimum(last, p["tmax"][rows])
        first = np.maximum(low, p["tr"][rows]) if "tr" in self._model.parameters else low
        first = np.minimum(first, last)
        grid = _grid_between(first, last, np.linspace(0, 1, 24) ** 1.5)
        position = maximise(lambda x, i: self.peaks(x, F_low[i], F_high[i], rows[i])[1], grid, halvings=2)[0][:, 0]
        return np.where(position <= first * (1 + 1e-14), low, np.clip(position, low, high))

    def best_steady_state(self, what: int, position: Floats, low: Floats, high: Floats, cost: Floats) -> SteadyState:
        rows, has_recruitment = self.rows, self.stock.setup.has_recruitment

        def state(F: Floats, i: Indices) -> tuple[Floats, Floats]:
            spr = self._evaluate("spr", F, position[i], i) / unfished[i] if has_recruitment else np.ones(F.size)
            return steady_recruitment(self.stock, spr, i) * self._evaluate("ypr", F, position[i], i), spr

        crash = high
        if has_recruitment:
            unfished = self._evaluate("spr", 0 * high, position, rows)
            collapse = spr_at_collapse(self.stock)[:, None]
            crash = self.roots(MATURE_BIOMASS, DEPLETION, collapse, position, high, rows)[:, 0]
        grid = _grid_between(low, np.maximum(crash, low), np.linspace(0, 1, 16) ** 2)
        F = maximise(lambda F, i: state(F, i)[0] - cost[i] * F, grid)[0][:, 0]
        return SteadyState(F, *state(F, rows), crash)

    def roots(self, what: int, kind: int, shares: Floats, position: Floats, high: Floats, rows: Indices) -> Floats:
        start = self._curve(what, np.zeros(rows.size), position, rows)

        def remaining(F: Floats, i: Indices) -> Floats:
            """Return the curve, or the slope of yield, as a fraction of its value at F = 0."""
            if kind == DEPLETION:
                value = self._curve(what, F, position[i], rows[i])
            else:
                up, down = (self._evaluate("ypr", F * (1 + h), position[i], rows[i]) for h in (_STEP, -_STEP))
                value = np.divide(up - down, 2 * _STEP * F, out=start[i], where=F > 0)
                if kind == SLOPE_IN_E:
                    value *= (1 + F / self.stock.p["M"][rows[i]]) ** 2
            return np.asarray(np.divide(value, start[i], out=np.ones(F.size), where=start[i] > 0))

        grid = high[:, None] * np.linspace(0, 1, 6 if kind == DEPLETION else 20) ** 3  # biomass only falls with F
        scan = _on_grid(remaining, grid)
        out = np.repeat(high[:, None], shares.shape[-1], axis=1)
        for column, share in enumerate(np.broadcast_to(shares, out.shape).T):
            crossed = np.flatnonzero((scan <= share[:, None]).any(axis=1) & (share > 0))
            if crossed.size:
                j = np.argmax(scan[crossed] <= share[crossed, None], axis=1)
                bracket = grid[crossed, j - 1], grid[crossed, j]
                result = elementwise.find_root(
                    lambda F, i, s: remaining(F, i) - s,
                    bracket,
                    args=(crossed, share[crossed]),
                    tolerances={"xrtol": 1e-10},
                )
                if not result.success.all():
                    raise RunError(
                        f"a reference point of {self._model.name} could not be solved for. Is it smooth in F?"
                    )
                out[crossed, column] = result.x
        return out
