"""A parameter's distribution, as a function from probabilities to values."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import optimize, stats

from uncertain_ypr.errors import Notice, StudyError
from uncertain_ypr.inputs.keys.glossary import Domain
from uncertain_ypr.inputs.keys.parameter import Parameter
from uncertain_ypr.support.arrays import Floats
from uncertain_ypr.support.probability import midpoints

from . import messages

_Z95 = float(stats.norm.ppf(0.975))
_CENTRE_TOLERANCE = 0.25  # standard deviations, by which a stated centre may miss the middle of ci95
_LOG_SHAPES = (-3, 40)  # between these, a gamma's shape is sought
_LEAST_KEPT = 1e-4  # the share of a distribution that min and max must leave
_MOST_CUT_IN_SILENCE = 0.001  # the share of a normal that may lie outside the quantity's domain


@dataclass(frozen=True)
class Uniform:
    low: float
    high: float

    def quantile(self, u: Floats) -> Floats:
        return self.low * (1 - u) + self.high * u

    def median(self) -> float:
        return (self.low + self.high) / 2

    def grid(self, levels: int) -> Floats:
        return np.linspace(0, 1, levels)


@dataclass(frozen=True)
class Continuous:
    """A SciPy distribution, cut to the part between two of its cumulative probabilities."""

    distribution: Any
    start: float
    stop: float

    def quantile(self, u: Floats) -> Floats:
        return np.asarray(self.distribution.ppf(self.start + u * (self.stop - self.start)))

    def median(self) -> float:
        return float(self.quantile(np.array(0.5)))

    def grid(self, levels: int) -> Floats:
        return midpoints(levels)


class Choices:
    """Weighted alternatives."""

    def __init__(self, values: Any, weights: Any = None) -> None:
        weights = np.ones(len(values)) if weights is None else np.asarray(weights, dtype=float)
        order = [i for i in np.argsort(values, kind="stable") if weights[i] > 0]
        self.values: Floats = np.asarray(values, dtype=float)[order]
        self.cumulative = np.cumsum(weights[order]) / weights.sum()
        self.is_even = bool(np.ptp(weights[order]) == 0)

    def quantile(self, u: Floats) -> Floats:
        return self.values[np.searchsorted(self.cumulative[:-1], u, side="right")]

    def median(self) -> float:
        return float(self.quantile(np.array([0.5 - 1e-12, 0.5 + 1e-12])).mean())

    def grid(self, levels: int) -> Floats:
        return midpoints(self.values.size if self.is_even else max(levels, self.values.size))


Marginal = Uniform | Continuous | Choices


def _from_interval(key: str, family: str, centre: float | None, low: float, high: float) -> tuple[float, float]:
    """The mean and sd of a normal with this 95% interval, which a stated centre must halve."""
    middle, sd = (low + high) / 2, (high - low) / (2 * _Z95)
    if centre is None:
        return middle, sd
    if abs(centre - middle) > _CENTRE_TOLERANCE * sd:
        raise StudyError(messages.centre_outside_interval(key, family))
    return centre, sd


def _mean_and_sd(key: str, p: Parameter) -> tuple[float, float]:
    assert p.mean is not None
    if p.mean == 0 and p.cv:
        raise StudyError(messages.cv_of_zero_mean(key))
    return p.mean, p.sd or abs(p.mean) * (p.cv or 0)


def _normal(key: str, p: Parameter) -> Any:
    if p.ci95:
        return stats.norm(*_from_interval(key, "normal", p.mean, p.ci95[0], p.ci95[1]))
    return stats.norm(*_mean_and_sd(key, p))


def _lognormal(key: str, p: Parameter) -> Any:
    if p.ci95:
        low, high = np.log(p.ci95)
        sdlog = (high - low) / (2 * _Z95)
    else:
        sdlog = p.sdlog or math.sqrt(math.log1p((p.cv or 0) ** 2))
    meanlog = p.meanlog
    if p.median:
        meanlog = math.log(p.median)
    elif p.mean:
        meanlog = math.log(p.mean) - sdlog**2 / 2
    if p.ci95:
        meanlog, _ = _from_interval(key, "lognormal", meanlog, low, high)
    assert meanlog is not None
    return stats.lognorm(sdlog, scale=math.exp(meanlog))


def _gamma(key: str, p: Parameter) -> Any:
    if p.shape:
        return stats.gamma(p.shape, scale=p.scale or 1 / (p.rate or 1))
    if p.ci95:
        low, high = p.ci95

        def excess(log_shape: float) -> float:
            ends = stats.gamma.ppf([0.025, 0.975], math.exp(log_shape))
            return float(np.log(ends[1] / ends[0]) - math.log(high / low))

        shape = math.exp(optimize.brentq(excess, *_LOG_SHAPES))
        return stats.gamma(shape, scale=high / stats.gamma.ppf(0.975, shape))
    mean, sd = _mean_and_sd(key, p)
    return stats.gamma((mean / sd) ** 2, scale=sd**2 / mean)


def _beta(key: str, p: Parameter) -> Any:
    if (p.min or 0) < 0 or (p.max or 0) > 1:
        raise StudyError(messages.beta_beyond_unit_interval(key))
    if p.alpha:
        return stats.beta(p.alpha, p.beta)
    mean, sd = _mean_and_sd(key, p)
    if not sd**2 < mean * (1 - mean):
        raise StudyError(messages.beta_too_wide(key, mean, sd))
    size = mean * (1 - mean) / sd**2 - 1
    return stats.beta(mean * size, (1 - mean) * size)


def _peaked(key: str, p: Parameter) -> Any:
    assert p.mode is not None
    peak = (p.mode - p.low) / (p.high - p.low)
    if p.dist == "triangular":
        return stats.triang(peak, p.low, p.high - p.low)
    return stats.beta(1 + 4 * peak, 5 - 4 * peak, p.low, p.high - p.low)


_FAMILIES = {
    "normal": _normal,
    "lognormal": _lognormal,
    "gamma": _gamma,
    "beta": _beta,
    "pert": _peaked,
    "triangular": _peaked,
}


def _continuous(name: str, key: str, p: Parameter, domain: Domain, notices: list[Notice]) -> Continuous:
    assert p.dist is not None
    if p.dist in ("lognormal", "gamma") and any(x is not None and x <= 0 for x in (p.mean, *(p.ci95 or ()))):
        raise StudyError(messages.distribution_not_positive(key, p.dist))
    distribution = _FAMILIES[p.dist](key, p)
    start, stop = distribution.cdf([p.low, p.high])
    if stop - start < _LEAST_KEPT:
        raise StudyError(messages.limits_cut_off_distribution(key))
    if p.dist == "normal":
        stated = stop - start
        start, stop = distribution.cdf([max(p.low, domain.low), min(p.high, domain.high)])
        cut = 1 - (stop - start) / stated
        if cut > _MOST_CUT_IN_SILENCE:
            notices.append(messages.normal_truncated(name, domain, float(cut)))
    return Continuous(distribution, float(start), float(stop))


def _choices(key: str, p: Parameter) -> Choices:
    """Values outside min and max get no weight."""
    assert p.values is not None
    stated = p.weights or [1.0] * len(p.values)
    weights = [weight if p.low <= x <= p.high else 0.0 for x, weight in zip(p.values, stated, strict=True)]
    if not any(weights):
        raise StudyError(messages.limits_leave_no_values(key))
    return Choices(p.values, weights)


def marginal(name: str, p: Parameter, domain: Domain, notices: list[Notice]) -> Marginal:
    """The distribution of a parameter that is neither fixed nor estimated."""
    key = f"parameters.{name}"
    try:
        if p.values:
            return _choices(key, p)
        if p.percent and p.value is not None:
            reach = abs(p.value) * p.percent / 100
            return Uniform(max(p.value - reach, p.low), min(p.value + reach, p.high))
        if p.dist == "uniform":
            return Uniform(p.low, p.high)
        return _continuous(name, key, p, domain, notices)
    except StudyError:
        raise
    except (ValueError, OverflowError, ZeroDivisionError) as error:
        raise StudyError(messages.distribution_not_computed(key, error)) from None
