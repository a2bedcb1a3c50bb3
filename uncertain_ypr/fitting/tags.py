"""Fabens's (1965) increments of tagged fish, with a share of outliers as in Francis (1988)."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from uncertain_ypr.biology.growth import length_increment
from uncertain_ypr.support.arrays import Columns, Floats

from .fit import Z_90, FishFit, Scatter
from .posterior import Problem
from .priors import Stated, Unknowns, bounded, lognormal
from .seasons import for_readers, growing_time, season_priors

_MOST_OUTLIERS = 0.2
_SURELY = 0.9  # the probability from which a fish is named as an outlier


def fit_tags(
    release: Floats, recapture: Floats, start: Floats, end: Floats, stated: Stated, is_seasonal: bool, seed: int
) -> FishFit:
    """``start`` and ``end`` are each fish's times of release and of recapture, in years."""
    grown, longest = recapture - release, float(np.quantile(recapture, 0.98))
    anywhere = 1 / max(float(np.ptp(grown)), 0.2 * longest)  # the density of an outlier

    def increments(p: Mapping[str, Any]) -> Any:
        return length_increment(release, growing_time(p, start, end), p["Linf"], p["K"])

    def densities(p: Mapping[str, Any]) -> Any:
        expected, sd, share = increments(p), p["_sd"], p["outliers"]
        density = np.exp(-0.5 * ((grown - expected) / sd) ** 2) / (sd * np.sqrt(2 * np.pi))
        return (1 - share) * density + share * anywhere

    def likelihood(p: Columns) -> Floats:
        return np.asarray(np.log(densities(p)).sum(axis=1))

    rate = np.median(np.maximum(grown, 0)) / np.median(
        (end - start) * np.maximum(1.1 * longest - release, 0.1 * longest)
    )
    usual = {"Linf": lognormal(1.1 * longest, 0.5), "K": lognormal(max(float(rate), 0.02), 1.2)}
    spread = {"_sd": lognormal(0.03 * longest, 1.2), "outliers": bounded(0.02, 1.3)}
    unknowns = Unknowns(usual | spread | season_priors(is_seasonal), stated)
    best, draws, chain_length = Problem(likelihood, unknowns, {}, usual.keys() - stated.keys()).sample(seed)

    expected = increments(best)
    grid = np.linspace(min(expected.min(), 0), expected.max(), 60)
    fish = grid + Z_90 * best["_sd"] * np.array([[-1], [1]])
    is_outlier = best["outliers"] * anywhere > _SURELY * densities(best)
    data = Scatter(expected, grown, (grown - expected) / best["_sd"], grid, grid, fish=fish, is_outlier=is_outlier)
    is_poor = best["outliers"] > _MOST_OUTLIERS
    return FishFit(grown.size, *for_readers(best, draws), data, is_poor, chain_length=chain_length)
