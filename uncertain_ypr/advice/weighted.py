"""Statistics of draws that differ in weight."""

from collections.abc import Sequence

import numpy as np
from scipy import stats

from uncertain_ypr.support.arrays import Flags, Floats

SAME_YIELD = 1e-6  # more than the error of any yield
RANGE_AND_MEDIAN = (0.05, 0.5, 0.95)
_DIGITS = 12  # of a probability, so that 410 of 8,200 draws are 5% and not a rounding error more


def weighted_quantiles(values: Floats, weights: Floats, levels: Sequence[float]) -> Floats:
    """For each level, the highest value along the first axis with at most that share of the weight below it."""
    last = len(values) - 1
    if np.ptp(weights) == 0:
        ranks = [min(int(q * len(values) + 1e-9), last) for q in levels]
        return np.asarray(np.partition(np.ascontiguousarray(values.T), ranks, axis=-1)[..., ranks].T)
    order = np.argsort(values, axis=0)
    below = np.cumsum(weights[order], axis=0)
    places = np.array([(below <= q * weights.sum() * (1 + 1e-12)).sum(axis=0) for q in levels])
    rows = np.take_along_axis(order, np.minimum(places, last), axis=0)
    return np.asarray(np.take_along_axis(values, rows, axis=0))


def weighted_quantile(values: Floats, weights: Floats, q: float) -> Floats:
    return np.asarray(weighted_quantiles(values, weights, [q])[0])


def weighted_sum(values: Floats | Flags, weights: Floats) -> Floats:
    """Sum over the rows, with their weights. It avoids BLAS, whose sums depend on its number of threads."""
    return np.asarray(np.einsum("i,i...->...", weights, values))


def rounded(probability: Floats) -> Floats:
    return np.asarray(np.round(probability, _DIGITS))


def chance(events: Flags, weights: Floats) -> Floats:
    return rounded(weighted_sum(events, weights))


def chance_interval(probability: float, n: int) -> tuple[float, float]:
    """Wilson's 95% interval for a share of ``n`` independent draws. One draw stands for a study without doubt."""
    if n == 1:
        return probability, probability
    low, high = stats.binomtest(round(probability * n), n).proportion_ci(method="wilson")
    return float(low), float(high)


def over_today(amounts: Floats, today: Floats) -> Floats:
    """Return each amount over the draw's own today, less 1. A catch where there is none today is an infinite gain."""
    if (today > 0).all():
        return np.asarray(amounts / today[:, None] - 1)
    ratios = np.divide(amounts, today[:, None], out=np.where(amounts > 0, np.inf, 1.0), where=today[:, None] > 0)
    return np.asarray(ratios - 1)
