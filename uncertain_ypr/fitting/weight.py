"""Weight against length, as a line in logarithms. ``a`` is that of the mean weight, and not of the median."""

import math

import numpy as np
from scipy import optimize

from uncertain_ypr.support.arrays import Columns, Flags, Floats

from .fit import Z_90, FishFit, Scatter, band
from .posterior import as_columns, best_and_draws
from .priors import Stated, Unknowns, lognormal, normal

_SLIP = math.log(5)  # from the line. A decimal point in a weight is 10 times, and in a length 1,000
_USUAL_B, _MOST_SDLOG = (2.0, 4.0), 0.35  # beyond these the fit is poor


def slips(lengths: Floats, weights: Floats) -> Flags:
    """The fish that lie far from a line which they cannot steer."""
    x, y = np.log(lengths / np.median(lengths)), np.log(weights)
    start = [np.median(y - 3 * x), 3.0]
    line = optimize.least_squares(lambda line: y - line[0] - line[1] * x, start, loss="cauchy", f_scale=0.2)
    return np.asarray(np.abs(line.fun) > _SLIP)


def fit_weight(lengths: Floats, weights: Floats, stated: Stated) -> FishFit:
    x, y = np.log(lengths), np.log(weights)
    x_mean, y_mean, (xx, xy, _, yy) = x.mean(), y.mean(), np.cov(x, y, bias=True).ravel()

    def likelihood(p: Columns) -> Floats:
        b, sdlog = p["b"], p["_sdlog"]
        offset = y_mean - np.log(p["a"]) + sdlog**2 / 2 - b * x_mean
        return np.asarray(-x.size * (np.log(sdlog) + (yy - 2 * b * xy + b**2 * xx + offset**2) / (2 * sdlog**2)))[:, 0]

    usual = {"a": lognormal(math.exp(y_mean - 3 * x_mean), 5.0), "b": normal(3, 0.7)}
    unknowns = Unknowns(usual | {"_sdlog": lognormal(0.12, 1.5)}, stated)
    best, draws = best_and_draws(likelihood, unknowns, {}, usual.keys() - stated.keys())

    sdlog, some, grid = best["_sdlog"], as_columns(draws), np.geomspace(lengths.min(), lengths.max(), 60)
    residuals = (y - math.log(best["a"]) - best["b"] * x) / sdlog + sdlog / 2
    curve = best["a"] * grid ** best["b"]
    fish = np.outer(np.exp(sdlog * np.array([-Z_90, Z_90]) - sdlog**2 / 2), curve)
    return FishFit(
        lengths.size,
        {name: best[name] for name in usual},
        {name: draws[name] for name in usual},
        Scatter(lengths, weights, residuals, grid, curve, band(some["a"] * grid ** some["b"]), fish),
        sdlog > _MOST_SDLOG or not _USUAL_B[0] < best["b"] < _USUAL_B[1],
    )
