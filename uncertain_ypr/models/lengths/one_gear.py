"""Fit each draw's F and selection curve to the lengths of one gear, at that draw's own growth and M."""

import copy
import itertools
import math

import numpy as np

from uncertain_ypr.inputs.lengths.frequencies import LengthSample
from uncertain_ypr.models.curves.compiled import CompiledCurves, cohort_fields, length_limits, season_table
from uncertain_ypr.models.kernels import layout, loops
from uncertain_ypr.models.kernels.catch_at_length import GROUPS
from uncertain_ypr.models.kernels.eights import aligned
from uncertain_ypr.models.kernels.jit import compiled
from uncertain_ypr.models.parameters.setup import Setup
from uncertain_ypr.models.parameters.stock import FLAG, Stock
from uncertain_ypr.support.arrays import Columns, Floats

from .fitter import C50_BOUNDS, LEVEL_BOUNDS, LOGISTIC_WIDTHS, UNSETTLED, FittedDraws, Fitter, cells, growth_left
from .resamples import REPLICATES, Resamples

_SAMPLE_REPLICATES = 512
_LOW, _HIGH = np.array([LEVEL_BOUNDS, C50_BOUNDS, LOGISTIC_WIDTHS]).T
# The central fit starts from every combination of these: log(1 + F/M), Lc as a quantile of the catch, and log width.
_START_MORTALITIES, _START_QUANTILES, _START_WIDTHS = (0.3, 1.2), (0.1, 0.3, 0.6), (-3.8, -2.6)
_USUAL_F_M, _USUAL_DELTA_C = 1.0, 0.05
_NAMES = ("F_M", "Lc", "delta_C")


class LengthFit(Fitter):
    """The fit of one gear. ``names`` lists the samples of the sheet, such as years, that are pooled for the fit."""

    def __init__(self, setup: Setup, sample: LengthSample, Linf: float) -> None:
        super().__init__(setup, {"": sample})
        self.sample, self.names = sample, sample.chosen
        self.cells = cells(sample.edges, Linf, length_limits(setup.study.model), setup)
        start = {"F_M": _USUAL_F_M, "Lc": sample.quantile(0.25), "delta_C": _USUAL_DELTA_C}
        self.guess = {name: start[name] for name in setup.fitted}
        self._start = np.zeros(4)  # the result of _starting_point

    @property
    def observed(self) -> Floats:
        """The share of the pooled fish in each length class."""
        counts = self.sample.pooled(self.names)
        return np.asarray(counts / counts.sum())

    def _solve(self, stock: Stock, observed: Floats, start: Floats, with_shares: bool) -> FittedDraws:
        """Fit each draw to its row of ``observed``, from its row of ``start``. Given parameters are held fixed."""
        p, free = stock.p, np.array([name in self.setup.fitted for name in _NAMES])
        held = [np.log1p(p["F"] / p["M"]), p.get("C50", 0 * p["M"]), np.log(p.get("gear_width", 1 + 0 * p["M"]))]
        curves = CompiledCurves(stock, layout.INTEGRAL, season_table(stock), cohort_fields(stock))
        if not self.setup.selection.is_dome and self.setup.proportional:  # the fit takes the width at today's C50
            held[2] = np.log(p["gear_width"] * p["C50"])
        theta = np.where(free, np.clip(start, _LOW, _HIGH), np.column_stack(held))
        boxes = np.stack([theta, np.where(free, _LOW, theta), np.where(free, _HIGH, theta)], axis=1)
        n_cells, classes = self.cells[1].size, observed.shape[1]
        room = aligned(3, n_cells, GROUPS), aligned(4, GROUPS), np.empty((4, classes)), np.empty((3, n_cells))
        quality = np.empty((stock.n, 2))  # each draw's loss, and whether its fit settled
        shares = np.empty((stock.n if with_shares else 0, observed.shape[1]))
        compiled(loops.fits, curves.is_full)(
            curves.draws, curves.table_by_age, self.cells, room, observed, boxes, np.empty((3, 3, 5)), quality, shares
        )
        self.require_finite(quality)
        theta = boxes[:, 0]
        values = np.expm1(theta[:, 0]), theta[:, 1] * p["Linf"], np.exp(theta[:, 2]) * math.log(3)
        columns: Columns = {UNSETTLED: quality[:, 1] == 0}
        for i in np.flatnonzero(free).tolist():
            columns |= {_NAMES[i]: values[i], _NAMES[i] + FLAG: (theta[:, i] <= _LOW[i]) | (theta[:, i] >= _HIGH[i])}
        return FittedDraws(columns, quality[:, 0], shares)

    def _starting_point(self, centre: Stock, shares: Floats) -> Floats:
        """Fit the central parameters from several starts, and return what each draw's fit will start from.

        The four values are Z/K divided by (Linf - mean length), Lc and the logistic's width from the best fit, and the
        mean length of the catch.
        """
        p, edges = centre.first(), self.sample.edges
        positions = edges[np.searchsorted(np.cumsum(shares), _START_QUANTILES)] / p["Linf"]
        starts = np.array(list(itertools.product(_START_MORTALITIES, positions, _START_WIDTHS)))
        rows = np.zeros(len(starts), dtype=np.int64)
        fit = self._solve(centre.take(rows), np.tile(shares, (rows.size, 1)), starts, False)
        best = {name: float(x[np.argmin(np.round(fit.loss, 9))]) for name, x in fit.columns.items()}
        width = best.get("delta_C", _USUAL_DELTA_C) * p["Linf"] / math.log(3)
        mean = max(float(shares @ self.sample.middles), 1e-9)
        Z_K = (1 + best.get("F_M", _USUAL_F_M)) * p["M_K"]
        slope = Z_K / growth_left(p["Linf"], mean)
        return np.array([slope, best.get("Lc", 0.0), width, mean])

    def settle(self, centre: Stock, purpose: str = "", replicates: int = REPLICATES) -> Stock:
        self._start = self._starting_point(centre, self.observed)
        fitted = self.with_fit(centre, self._fit(centre, self.observed[None, :].copy(), False).columns)
        self.resamples = {"": Resamples(self.sample, self.names, fitted, purpose, replicates)}
        return fitted

    def of_sample(self, name: str, centre: Stock) -> "LengthFit":
        """Return a fitter for only the sample ``name``, such as one year, with fewer replicates."""
        other = copy.copy(self)
        other.names = [name]
        other.settle(centre, name, _SAMPLE_REPLICATES)
        return other

    def _fit(self, stock: Stock, observed: Floats, with_shares: bool) -> FittedDraws:
        p, (slope, Lc, width, mean) = stock.p, self._start
        # By Beverton and Holt's (1956) formula, Z/K is in proportion to Linf less the mean length.
        Z_K = slope * growth_left(p["Linf"], mean)
        start = np.column_stack([np.log(Z_K / p["M_K"]), Lc / p["Linf"], np.log(width / p["Linf"])])
        return self._solve(stock, observed, start, with_shares)

    def fit(self, stock: Stock, *, with_shares: bool = False) -> FittedDraws:
        return self._fit(stock, self.resamples[""].shares(stock.p), with_shares)
