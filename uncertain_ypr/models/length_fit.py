"""Fit each draw's F and gear to the lengths, at that draw's own growth and M."""

import copy
import itertools
import math
from dataclasses import dataclass

import numpy as np

from uncertain_ypr.errors import RunError
from uncertain_ypr.inputs.lengths.frequencies import LengthSample
from uncertain_ypr.sampling.length_factors import LENGTHS
from uncertain_ypr.support.arrays import Columns, Flags, Floats, Indices, Readable

from .calculator import FLAG
from .compiled import CompiledCurves, cohort_fields, length_limits, season_table
from .kernels import layout, loops
from .kernels.catch_at_length import GROUPS
from .kernels.jit import compiled
from .resamples import REPLICATES, Resamples, pooled
from .setup import Setup
from .stock import Stock, resolve

LEAST_LEFT = 0.1  # of the draws. If fewer need any fishing, none is ruled out
_SAMPLE_REPLICATES = 512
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


def needs_no_fishing(p: Readable) -> Flags:
    """The draws whose lengths have more large fish than even an unfished stock would, so that F ends on its bound."""
    if "F_M" + FLAG not in p:
        return np.zeros(next(iter(p.values())).size, dtype=bool)
    return np.asarray(p["F_M" + FLAG] & (p["F_M"] < 1))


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
    """Of the samples that ``names`` lists. Until a draw is fitted, ``guess`` stands in for its fitted parameters.

    With ``rules_out``, a draw that needs no fishing is impossible. With ``shows_no_fishing``, nearly all would be.
    """

    resamples: Resamples

    def __init__(self, setup: Setup, sample: LengthSample, Linf: float) -> None:
        self.setup, self.sample, self.names = setup, sample, sample.chosen
        widest = _SEASONAL_CELL if setup.study.model.season or setup.seasonal_growth else _CELL
        self.cells = _cells(sample.edges, Linf, length_limits(setup.study.model), widest)
        start = {"F_M": _USUAL_F_M, "Lc": sample.quantile(0.25), "delta_C": _USUAL_DELTA_C}
        self.guess = {name: start[name] for name in setup.fitted}
        self.rules_out = self.shows_no_fishing = False
        self._start = np.zeros(4)  # Z/K over the growth that is left, the gear and its width, and the mean length

    @property
    def observed(self) -> Floats:
        """The share of each class."""
        counts = pooled(self.sample, self.names)
        return np.asarray(counts / counts.sum())

    def _solve(self, stock: Stock, observed: Floats, start: Floats, with_shares: bool) -> FittedDraws:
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
            curves.draws, curves.table_by_age, self.cells, room, observed, boxes, np.empty((3, 3, 5)), quality, shares
        )
        if not np.isfinite(quality).all():
            raise RunError("the fit to the lengths failed for a draw. Narrow the parameter that is extreme.")
        theta = boxes[:, 0]
        values = np.expm1(theta[:, 0]), theta[:, 1] * p["Linf"], np.exp(theta[:, 2]) * math.log(3)
        columns: Columns = {UNSETTLED: quality[:, 1] == 0}
        for i in np.flatnonzero(free).tolist():
            columns |= {_NAMES[i]: values[i], _NAMES[i] + FLAG: (theta[:, i] <= _LOW[i]) | (theta[:, i] >= _HIGH[i])}
        return FittedDraws(columns, quality[:, 0], shares)

    def _starting_point(self, centre: Stock, shares: Floats) -> Floats:
        """The best of several fits at the central parameters, from which every draw sets out."""
        p, edges = centre.first(), self.sample.edges
        gears = edges[np.searchsorted(np.cumsum(shares), _START_GEAR_SHARES)] / p["Linf"]
        starts = np.array(list(itertools.product(_START_MORTALITIES, gears, _START_WIDTHS)))
        rows = np.zeros(len(starts), dtype=np.int64)
        fit = self._solve(centre.take(rows), np.tile(shares, (rows.size, 1)), starts, False)
        best = {name: float(x[np.argmin(np.round(fit.loss, 9))]) for name, x in fit.columns.items()}
        width = best.get("delta_C", _USUAL_DELTA_C) * p["Linf"] / math.log(3)
        mean = max(float(shares @ self.sample.middles), 1e-9)
        Z_K = (1 + best.get("F_M", _USUAL_F_M)) * p["M_K"]
        slope = Z_K / max(p["Linf"] - mean, _LEAST_GROWTH_LEFT * p["Linf"])
        return np.array([slope, best.get("Lc", 0.0), width, mean])

    def settle(self, centre: Stock, purpose: str = "", replicates: int = REPLICATES) -> Stock:
        """Fit the central parameters, and simulate the sample's departures from that fit."""
        self._start = self._starting_point(centre, self.observed)
        given = {name: centre.p[name] for name in (*self.setup.study.given, LENGTHS) if name in centre.p}
        fitted = resolve(self.setup, given | self._fit(centre, self.observed[None, :].copy(), False).columns)
        self.resamples = Resamples(self.sample, self.names, fitted, purpose, replicates)
        return fitted

    def of_sample(self, name: str, centre: Stock) -> "LengthFit":
        other = copy.copy(self)
        other.names = [name]
        other.settle(centre, name, _SAMPLE_REPLICATES)
        return other

    def _fit(self, stock: Stock, observed: Floats, with_shares: bool) -> FittedDraws:
        p, (slope, gear, width, mean) = stock.p, self._start
        # By Beverton and Holt's (1956) formula, Z/K is in proportion to Linf less the mean length.
        Z_K = slope * np.maximum(p["Linf"] - mean, _LEAST_GROWTH_LEFT * p["Linf"])
        start = np.column_stack([np.log(Z_K / p["M_K"]), gear / p["Linf"], np.log(width / p["Linf"])])
        return self._solve(stock, observed, start, with_shares)

    def fit(self, stock: Stock, *, with_shares: bool = False) -> FittedDraws:
        return self._fit(stock, self.resamples.shares(stock.p), with_shares)
