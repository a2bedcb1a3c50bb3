"""Weight against length, as a line in logarithms. ``a`` is that of the mean weight, and not of the median."""

import math

import numpy as np

from uncertain_ypr.biology.weight import weight_at_length
from uncertain_ypr.support.arrays import Columns, Floats

from .fit import Z_90, FishFit, Scatter, band
from .posterior import Problem, as_columns
from .priors import Stated, Unknowns, lognormal, normal

_USUAL_B, _MOST_SDLOG = (2.0, 4.0), 0.35  # beyond these the fit is poor


def fit_weight(lengths: Floats, weights: Floats, stated: Stated, seed: int) -> FishFit:
    x, y = np.log(lengths), np.log(weights)
    x_mean, y_mean, (xx, xy, _, yy) = x.mean(), y.mean(), np.cov(x, y, bias=True).ravel()

    def likelihood(p: Columns) -> Floats:
        b, sdlog = p["b"], p["_sdlog"]
        offset = y_mean - np.log(p["a"]) + sdlog**2 / 2 - b * x_mean
        return np.asarray(-x.size * (np.log(sdlog) + (yy - 2 * b * xy + b**2 * xx + offset**2) / (2 * sdlog**2)))[:, 0]

    usual = {"a": lognormal(math.exp(y_mean - 3 * x_mean), 5.0), "b": normal(3, 0.7)}
    unknowns = Unknowns(usual | {"_sdlog": lognormal(0.12, 1.5)}, stated)
    best, draws, chain_length = Problem(likelihood, unknowns, {}, usual.keys() - stated.keys()).sample(seed)

    sdlog, some, grid = best["_sdlog"], as_columns(draws), np.geomspace(lengths.min(), lengths.max(), 60)
    residuals = (y - math.log(best["a"]) - best["b"] * x) / sdlog + sdlog / 2
    curve = weight_at_length(grid, best["a"], best["b"])
    fish = np.outer(np.exp(sdlog * np.array([-Z_90, Z_90]) - sdlog**2 / 2), curve)
    return FishFit(
        lengths.size,
        {name: best[name] for name in usual},
        {name: draws[name] for name in usual},
        Scatter(lengths, weights, residuals, grid, curve, band(weight_at_length(grid, some["a"], some["b"])), fish),
        sdlog > _MOST_SDLOG or not _USUAL_B[0] < best["b"] < _USUAL_B[1],
        chain_length=chain_length,
    )


def a_for_other_b(a: Floats, b: Floats, other_b: Floats, fish: Scatter) -> Floats:
    """The ``a`` that the same fish give if ``b`` is held at ``other_b``.

    The line turns about the fish's mean log length. The scatter about it grows, and the correction to the mean with it.
    """
    x = np.log(fish.x)
    return np.asarray(a * np.exp((b - other_b) * x.mean() + (b - other_b) ** 2 * x.var() / 2))
