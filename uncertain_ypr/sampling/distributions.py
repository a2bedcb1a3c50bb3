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

_Z95 = float(stats.norm.ppf(0.975))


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


def _from_interval(centre: float | None, low: float, high: float, advice: str) -> tuple[float, float]:
    """The mean and sd of a normal with this 95% interval, which a stated centre must halve."""
    middle, sd = (low + high) / 2, (high - low) / (2 * _Z95)
    if centre is not None and abs(centre - middle) > 0.25 * sd:
        raise ValueError(f"the centre that is given does not fit ci95. Give ci95 alone, or {advice}.")
    return middle if centre is None else centre, sd


def _mean_and_sd(p: Parameter) -> tuple[float, float]:
    assert p.mean is not None
    if p.mean == 0 and p.cv:
        raise ValueError("a mean of 0 has no cv. Give sd.")
    return p.mean, p.sd or abs(p.mean) * (p.cv or 0)


def _normal(p: Parameter) -> Any:
    if p.ci95:
        return stats.norm(*_from_interval(p.mean, p.ci95[0], p.ci95[1], "take a lognormal if it is skewed"))
    return stats.norm(*_mean_and_sd(p))


def _lognormal(p: Parameter) -> Any:
    if p.ci95:
        low, high = np.log(p.ci95)
        sdlog = (high - low) / (2 * _Z95)
    else:
        sdlog = p.sdlog or math.sqrt(math.log1p((p.cv or 0) ** 2))
    meanlog = math.log(p.median) if p.median else math.log(p.mean) - sdlog**2 / 2 if p.mean else p.meanlog
    if p.ci95:
        meanlog = _from_interval(meanlog, low, high, "take a normal if it is symmetric")[0]
    assert meanlog is not None
    return stats.lognorm(sdlog, scale=math.exp(meanlog))


def _gamma(p: Parameter) -> Any:
    if p.shape:
        return stats.gamma(p.shape, scale=p.scale or 1 / (p.rate or 1))
    if p.ci95:
        low, high = p.ci95

        def excess(log_shape: float) -> float:
            ends = stats.gamma.ppf([0.025, 0.975], math.exp(log_shape))
            return float(np.log(ends[1] / ends[0]) - math.log(high / low))

        shape = math.exp(optimize.brentq(excess, -3, 40))
        return stats.gamma(shape, scale=high / stats.gamma.ppf(0.975, shape))
    mean, sd = _mean_and_sd(p)
    return stats.gamma((mean / sd) ** 2, scale=sd**2 / mean)


def _beta(p: Parameter) -> Any:
    if (p.min or 0) < 0 or (p.max or 0) > 1:
        raise ValueError("a beta lies between 0 and 1, and min and max only truncate it. For another range, use pert.")
    if p.alpha:
        return stats.beta(p.alpha, p.beta)
    mean, sd = _mean_and_sd(p)
    if not sd**2 < mean * (1 - mean):
        raise ValueError(f"no beta has mean {mean:g} and sd {sd:g}. It needs sd² < mean (1 - mean).")
    size = mean * (1 - mean) / sd**2 - 1
    return stats.beta(mean * size, (1 - mean) * size)


def _peaked(p: Parameter) -> Any:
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


def _continuous(name: str, p: Parameter, domain: Domain, notices: list[Notice]) -> Continuous:
    if p.dist in ("lognormal", "gamma") and any(x is not None and x <= 0 for x in (p.mean, *(p.ci95 or ()))):
        raise ValueError(f"a {p.dist} is above 0. Give its mean or ci95 on the natural scale, not as logarithms.")
    distribution = _FAMILIES[p.dist or ""](p)
    start, stop = distribution.cdf([p.low, p.high])
    if stop - start < 1e-4:
        raise ValueError("min and max cut off nearly all of the distribution. Check them and their unit.")
    if p.dist == "normal":
        stated = stop - start
        start, stop = distribution.cdf([max(p.low, domain.low), min(p.high, domain.high)])
        if (cut := 1 - (stop - start) / stated) > 0.001:
            message = (
                f"{name} must be {domain}, so {cut:.1%} of its normal distribution was cut off. This shifts "
                "its centre and narrows it. A lognormal or a beta may say better what you know."
            )
            notices.append(Notice("normal_truncated", message))
    return Continuous(distribution, float(start), float(stop))


def marginal(name: str, p: Parameter, domain: Domain, notices: list[Notice]) -> Marginal:
    """The distribution of a parameter that is neither fixed nor estimated."""
    try:
        if p.values:
            weights = [
                w * (p.low <= x <= p.high) for x, w in zip(p.values, p.weights or [1.0] * len(p.values), strict=True)
            ]
            if not any(weights):
                raise ValueError("min and max leave none of the values.")
            return Choices(p.values, weights)
        if p.percent and p.value is not None:
            reach = abs(p.value) * p.percent / 100
            return Uniform(max(p.value - reach, p.low), min(p.value + reach, p.high))
        return Uniform(p.low, p.high) if p.dist == "uniform" else _continuous(name, p, domain, notices)
    except (ValueError, OverflowError, ZeroDivisionError) as error:
        raise StudyError(f"parameters.{name}: {error}") from None
