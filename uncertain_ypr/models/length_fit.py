"""Fit each draw's F and gear to the lengths, at that draw's own growth and M."""

import itertools
import math
from dataclasses import dataclass

import numpy as np

from uncertain_ypr.errors import RunError
from uncertain_ypr.inputs.lengths.frequencies import LengthSample
from uncertain_ypr.sampling.inputs import LENGTHS
from uncertain_ypr.sampling.seeds import generator
from uncertain_ypr.support.arrays import Columns, Floats, Indices

from .calculator import FLAG
from .compiled import CompiledCurves, cohort_fields, length_limits, season_table
from .kernels import layout, loops
from .kernels.catch_at_length import GROUPS
from .kernels.jit import compiled
from .setup import Setup
from .stock import Stock

REPLICATES = 4096
F_M_BOUNDS = (0.01, 20.0)
_C50_BOUNDS, _DELTA_C_BOUNDS = (0.01, 1.5), (0.002, 0.5)
# The fit works in log(1 + F/M), C50 and the log of the logistic's width, which is delta_C / log(3).
_LOW = np.array([math.log1p(F_M_BOUNDS[0]), _C50_BOUNDS[0], math.log(_DELTA_C_BOUNDS[0] / math.log(3))])
_HIGH = np.array([math.log1p(F_M_BOUNDS[1]), _C50_BOUNDS[1], math.log(_DELTA_C_BOUNDS[1] / math.log(3))])
# The central fit sets out from each combination of these. A gear starts where this share of the catch is shorter.
_START_MORTALITIES, _START_GEAR_SHARES, _START_WIDTHS = (0.3, 1.2), (0.1, 0.3, 0.6), (-3.8, -2.6)
_USUAL_F_M, _USUAL_DELTA_C = 1.0, 0.05
_LONGEST = 20  # times Linf: where the last cell begins, at the latest
_LEAST_GROWTH_LEFT = 0.1  # of Linf: what a starting point takes a fish of the mean length still to grow
_NAMES = ("F_M", "Lc", "delta_C")
_CELL, _SEASONAL_CELL = 0.0252, 0.007  # of Linf: the widest cells
UNSETTLED = "_fit_unsettled"


def bootstrap(sample: LengthSample, counts: Floats, n: int, seed: int, purpose: str) -> Floats:
    """Class shares by Rubin's (1981) Bayesian bootstrap, in order of mean length so that designs cover them evenly."""
    shares = generator(seed, "lengths", purpose).gamma(
        sample.effective_n(counts) * counts / counts.sum(), size=(n, counts.size)
    )
    shares /= shares.sum(axis=1, keepdims=True)
    return np.asarray(shares[np.argsort((shares * sample.middles).sum(axis=1))])


def _cells(edges: Floats, Linf: float, limits: list[float], widest: float) -> tuple[Floats, Indices]:
    """Classes are cut at the length limits, and then into cells. Beyond Linf, cells grow with length."""

    def stretched(x: Floats) -> Floats:
        return np.where(x < Linf, x / Linf, 1 + np.log(np.maximum(x, Linf) / Linf))

    cuts = stretched(np.unique([x for x in (*edges, *limits, _LONGEST * Linf) if x <= _LONGEST * Linf]))
    parts = (np.linspace(a, b, math.ceil((b - a) / widest), endpoint=False) for a, b in itertools.pairwise(cuts))
    x = np.concatenate(list(parts))
    starts = Linf * np.where(x < 1, x, np.exp(x - 1))
    return np.append(starts, math.inf), np.searchsorted(edges, starts * (1 + 1e-9), side="right") - 1


@dataclass(frozen=True)
class FittedDraws:
    """``columns`` has the fitted parameters with their flags. ``loss`` is half the deviance for one fish."""

    columns: Columns
    loss: Floats
    shares: Floats


class LengthFit:
    """Until a draw is fitted, ``guess`` stands in for its fitted parameters."""

    def __init__(self, setup: Setup, sample: LengthSample, Linf: float) -> None:
        self.setup, self.sample = setup, sample
        widest = _SEASONAL_CELL if setup.study.model.season or setup.seasonal_growth else _CELL
        self.cells = _cells(sample.edges, Linf, length_limits(setup.study.model), widest)
        counts = sample.counts
        # The last row is the sample as it is.
        self.observed = np.vstack(
            [bootstrap(sample, counts, REPLICATES, setup.study.sampling.seed, ""), counts / counts.sum()]
        )
        start = {"F_M": _USUAL_F_M, "Lc": sample.quantile(0.25), "delta_C": _USUAL_DELTA_C}
        self.guess = {name: start[name] for name in setup.fitted}
        self._start: Floats | None = None  # Z/K, and the gear and its width as lengths

    def rows(self, u: Floats) -> Indices:
        """The replicate for each point of the unit interval. NaN stands for the sample as it is."""
        replicate = np.minimum(np.nan_to_num(u) * REPLICATES, REPLICATES - 1)
        return np.where(np.isnan(u), REPLICATES, replicate).astype(np.int64)

    def features(self, u: Floats) -> Floats:
        """What a larger sample would settle: its mean, spread and skew."""
        x, shares = self.sample.middles, self.observed
        deviations = x - (shares * x).sum(axis=1, keepdims=True)
        moments = [(shares * x).sum(axis=1), *((shares * deviations**k).sum(axis=1) for k in (2, 3))]
        return np.asarray(np.column_stack(moments)[self.rows(u)])

    def _solve(self, stock: Stock, observed: Floats, rows: Indices, start: Floats, with_shares: bool) -> FittedDraws:
        p, free = stock.p, np.array([name in self.setup.fitted for name in _NAMES])
        held = [np.log1p(p["F"] / p["M"]), p.get("C50", 0 * p["M"]), np.log(p.get("gear_width", 1 + 0 * p["M"]))]
        curves = CompiledCurves(stock, layout.INTEGRAL, season_table(stock), cohort_fields(stock))
        if not self.setup.selection.is_dome and self.setup.proportional:  # here the range is the one of today's gear
            held[2] = np.log(p["gear_width"] * p["C50"])
        theta = np.where(free, np.clip(start, _LOW, _HIGH), np.column_stack(held))
        boxes = np.stack([theta, np.where(free, _LOW, theta), np.where(free, _HIGH, theta)], axis=1)
        cells, classes = self.cells[1].size, observed.shape[1]
        room = np.empty((3, cells, GROUPS)), np.empty((4, GROUPS)), np.empty((4, classes)), np.empty((3, cells))
        quality = np.empty((stock.n, 2))  # each draw's loss, and whether its fit settled
        shares = np.empty((stock.n if with_shares else 0, observed.shape[1]))
        compiled(loops.fits, curves.is_full)(
            curves.draws, curves.table, self.cells, room, observed, rows, boxes, np.empty((3, 3, 5)), quality, shares
        )
        if not np.isfinite(quality).all():
            raise RunError("the fit to the lengths failed for a draw. Narrow the parameter that is extreme.")
        theta = boxes[:, 0]
        values = np.expm1(theta[:, 0]), theta[:, 1] * p["Linf"], np.exp(theta[:, 2]) * math.log(3)
        columns: Columns = {UNSETTLED: quality[:, 1] == 0}
        for i in np.flatnonzero(free).tolist():
            columns |= {_NAMES[i]: values[i], _NAMES[i] + FLAG: (theta[:, i] <= _LOW[i]) | (theta[:, i] >= _HIGH[i])}
        return FittedDraws(columns, quality[:, 0], shares)

    def starting_point(self, centre: Stock, shares: Floats) -> Floats:
        """The best of several fits at the central parameters, from which every draw sets out."""
        p, edges = centre.first(), self.sample.edges
        gears = edges[np.searchsorted(np.cumsum(shares), _START_GEAR_SHARES)] / p["Linf"]
        starts = np.array(list(itertools.product(_START_MORTALITIES, gears, _START_WIDTHS)))
        rows = np.zeros(len(starts), dtype=np.int64)
        fit = self._solve(centre.take(rows), shares[None, :].copy(), rows, starts, False)
        best = {name: float(x[np.argmin(np.round(fit.loss, 9))]) for name, x in fit.columns.items()}
        width = best.get("delta_C", _USUAL_DELTA_C) * p["Linf"] / math.log(3)
        mean = max(float(shares @ self.sample.middles), 1e-9)
        Z_K = (1 + best.get("F_M", _USUAL_F_M)) * p["M_K"]
        slope = Z_K / max(p["Linf"] - mean, _LEAST_GROWTH_LEFT * p["Linf"])
        return np.array([slope, best.get("Lc", 0.0), width, mean])

    def settle(self, centre: Stock) -> None:
        self._start = self.starting_point(centre, self.observed[-1])

    def fit(
        self, stock: Stock, other: tuple[Floats, Floats] | None = None, *, with_shares: bool = False
    ) -> FittedDraws:
        """``other`` has class shares for each draw, and their starting point, in place of the study's replicates."""
        observed, origin = other or (self.observed, self._start)
        assert origin is not None
        p, (slope, gear, width, mean) = stock.p, origin
        # By Beverton and Holt's (1956) formula, Z/K is in proportion to Linf less the mean length.
        Z_K = slope * np.maximum(p["Linf"] - mean, _LEAST_GROWTH_LEFT * p["Linf"])
        start = np.column_stack([np.log(Z_K / p["M_K"]), gear / p["Linf"], np.log(width / p["Linf"])])
        rows = np.arange(stock.n) if other else self.rows(p[LENGTHS])
        return self._solve(stock, observed, rows, start, with_shares)
