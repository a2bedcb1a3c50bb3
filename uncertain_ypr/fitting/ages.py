"""Von Bertalanffy's curve through aged fish."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
from scipy import special

from uncertain_ypr.support.arrays import Columns, Flags, Floats

from .fit import Z_90, FishFit, Scatter, band
from .posterior import as_columns, best_and_draws
from .priors import LINF_CV, Stated, Unknowns, lognormal, normal
from .seasons import for_readers, growing_time, season_priors

_AGE_STEPS = 500  # up to the oldest. Finer ages are rounded, so that the cost does not grow with the number of fish
_SLIP = 4  # times longer or shorter than the fish of about its age
_NEIGHBOURS = 5
_MISFIT, _BEYOND_CHANCE = 0.05, 4.0  # a poor curve misses the mean lengths by this share, and by this chi² for each age


class Retention(NamedTuple):
    """The share of fish of length L that can be in the sample is Φ((L − ``length``) / ``sd``)."""

    length: float
    sd: float = 0.0


def slips(ages: Floats, lengths: Floats) -> Flags:
    """The fish whose length is far from the median of those nearest in age. The very youngest may be any size."""
    order = np.argsort(ages, kind="stable")
    windows = np.lib.stride_tricks.sliding_window_view(lengths[order], min(2 * _NEIGHBOURS + 1, ages.size))
    around = np.median(windows, axis=1)[np.clip(np.argsort(order) - _NEIGHBOURS, 0, len(windows) - 1)]
    is_grown = ages > np.quantile(ages, 0.25)
    return np.asarray(
        (lengths > _SLIP * np.maximum(around, np.median(lengths))) | is_grown & (lengths < around / _SLIP)
    )


def _mean_and_sd(p: Mapping[str, Any], ages: Floats) -> tuple[Any, Any]:
    """Fish differ in Linf, in the date of their birth, which tells less as growth slows, and by errors of measuring."""
    left = np.exp(-p["K"] * growing_time(p, p["t0"], ages))
    mean = p["Linf"] * (1 - left)
    return mean, np.sqrt((p["Linf_cv"] * mean) ** 2 + (p["_young_sd"] * left) ** 2 + p["_error_sd"] ** 2)


def _mean_in_sample(mean: Floats, sd: Floats, retention: Retention | None) -> Floats:
    if retention is None:
        return mean
    wide = np.hypot(sd, retention.sd)
    x = (mean - retention.length) / wide
    return np.asarray(mean + sd**2 / wide * np.exp(-0.5 * x**2 - special.log_ndtr(x)) / np.sqrt(2 * np.pi))


def fit_ages(ages: Floats, lengths: Floats, stated: Stated, retention: Retention | None, is_seasonal: bool) -> FishFit:
    oldest, longest = float(ages.max()), float(np.quantile(lengths, 0.98))
    is_fine = np.unique(ages).size > _AGE_STEPS
    group = np.unique(np.round(ages / oldest * _AGE_STEPS) if is_fine else ages, return_inverse=True)[1]
    n = np.bincount(group)
    age, mean = np.bincount(group, ages) / n, np.bincount(group, lengths) / n
    variance = np.bincount(group, (lengths - mean[group]) ** 2) / n

    def likelihood(p: Columns) -> Floats:
        expected, sd = _mean_and_sd(p, age)
        each = -np.log(sd) - 0.5 * (variance + (mean - expected) ** 2) / sd**2
        if retention:
            each -= special.log_ndtr((expected - retention.length) / np.hypot(sd, retention.sd))
        return np.asarray(each @ n)

    usual = {"Linf": lognormal(longest, 0.5), "K": lognormal(3 / oldest, 1.0), "t0": normal(0, 0.3 * oldest)}
    spread = {"_young_sd": lognormal(0.04 * longest, 1.0), "_error_sd": lognormal(0.005 * longest, 0.7)}
    unknowns = Unknowns(usual | {"Linf_cv": LINF_CV} | spread | season_priors(is_seasonal), stated)
    best, draws = best_and_draws(likelihood, unknowns, {"t0": age[0] - 0.15 * oldest}, usual.keys() - stated.keys())

    expected, sd = _mean_and_sd(best, age)
    expected = _mean_in_sample(expected, sd, retention)
    misfit = np.sqrt(np.average((mean / expected - 1) ** 2, weights=n))
    is_poor = misfit > _MISFIT and np.mean(n * ((mean - expected) / sd) ** 2) > _BEYOND_CHANCE
    grid = np.linspace(0, 1.05 * oldest, 120)
    curve, curve_sd = _mean_and_sd(best, grid)
    fits, fish = band(_mean_and_sd(as_columns(draws), grid)[0]), curve + Z_90 * np.outer([-1, 1], curve_sd)
    data = Scatter(ages, lengths, (lengths - expected[group]) / sd[group], grid, curve, fits, fish)
    return FishFit(ages.size, *for_readers(best, draws), data, bool(is_poor))
