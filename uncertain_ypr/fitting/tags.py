"""Fabens's (1965) increments of tagged fish, with a share of outliers as in Francis (1988)."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from uncertain_ypr.support.arrays import Columns, Flags, Floats

from .fit import Z_90, Fit, Scatter
from .posterior import best_and_draws
from .priors import Stated, Unknowns, bounded, lognormal
from .seasons import for_readers, growing_time, season_priors

_MOST_OUTLIERS = 0.2
_SLIP = 3  # times the length of nearly all others, or a third of the length at release


def slips(release: Floats, recapture: Floats) -> Flags:
    longest = _SLIP * np.quantile(recapture, 0.9)
    return np.asarray((np.maximum(release, recapture) > longest) | (recapture < release / _SLIP))


def _sd(p: Mapping[str, Any], increment: Floats) -> Any:
    return np.hypot(p["_error_sd"], p["_growth_cv"] * increment)


def fit_tags(release: Floats, recapture: Floats, start: Floats, end: Floats, stated: Stated, is_seasonal: bool) -> Fit:
    """``start`` and ``end`` are each fish's times of release and of recapture, in years."""
    grown, longest = recapture - release, float(np.quantile(recapture, 0.98))
    anywhere = 1 / max(float(np.ptp(grown)), 0.2 * longest)  # the density of an outlier

    def increments(p: Mapping[str, Any]) -> Any:
        return (p["Linf"] - release) * -np.expm1(-p["K"] * growing_time(p, start, end))

    def likelihood(p: Columns) -> Floats:
        expected, share = increments(p), p["outliers"]
        sd = _sd(p, expected)
        density = np.exp(-0.5 * ((grown - expected) / sd) ** 2) / (sd * np.sqrt(2 * np.pi))
        return np.asarray(np.log((1 - share) * density + share * anywhere).sum(axis=1))

    rate = np.median(np.maximum(grown, 0)) / np.median(
        (end - start) * np.maximum(1.1 * longest - release, 0.1 * longest)
    )
    usual = {"Linf": lognormal(1.1 * longest, 0.5), "K": lognormal(max(float(rate), 0.02), 1.2)}
    spread = {"_error_sd": lognormal(0.02 * longest, 1.2), "_growth_cv": lognormal(0.2, 0.8)}
    unknowns = Unknowns(usual | spread | {"outliers": bounded(0.02, 1.3)} | season_priors(is_seasonal), stated)
    best, draws = best_and_draws(likelihood, unknowns, {}, usual.keys() - stated.keys())

    expected = increments(best)
    grid = np.linspace(min(expected.min(), 0), expected.max(), 60)
    fish = grid + Z_90 * np.outer([-1, 1], _sd(best, grid))
    data = Scatter(expected, grown, (grown - expected) / _sd(best, expected), grid, grid, fish=fish)
    return Fit(grown.size, *for_readers(best, draws), data, best["outliers"] > _MOST_OUTLIERS)
