"""The lengths of a catch on each date, as cohorts that grow through the samples.

A cohort's lengths are normal about von Bertalanffy's curve. It has a strength of its own and falls at Z, and the gear
selects from it. Each date's sample has a tilt of its own towards small or large fish, as its trips do, and its counts
are Dirichlet-multinomial. The scores of a fit are those of its unknowns, of the strengths and of the tilts.
"""

import itertools
import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from scipy import special

from uncertain_ypr.biology.growth import left_to_grow
from uncertain_ypr.support.arrays import Flags, Floats

from .priors import LINF_CV, Prior, Stated, Unknowns, bounded, lognormal, normal
from .seasons import growing_time, season_priors

_SIGMA_R, _TILT_SD = 0.7, 0.15  # the latter for each standard deviation of length
_SINGLE_YEARS = 9  # before the first sample. Older year classes are pooled, in groups of so many years
_POOLED_YEARS = np.array([2, 2, 3, 4, 6, 9, 14])
_LATE, _LATE_SHARES = (-1.9, -0.9, 0, 0.9, 1.9), (0.06, 0.24, 0.4, 0.24, 0.06)  # of a young cohort's broods
_STRAY = 0.002  # of the fish, which may be of any length
# The growth that a catch shows differs from the stock's: fast growers are caught first, and Z is neither steady nor the
# same at every length. These are the sdlogs of that error in Linf, and in K with it and apart from it.
_LINF_ERROR, _K_ERROR_WITH_LINF, _K_ERROR = 0.025, -0.025, 0.02
_LINF_BIAS, _K_BIAS = -0.02, 0.015  # the means of its logarithms
_STEP = 1e-6


@dataclass(frozen=True)
class DatedLengths:
    """``counts`` are by date and class. Shorter fish than the first edge are unseen, and the last class is open."""

    times: Floats
    edges: Floats
    counts: Floats

    @cached_property
    def middles(self) -> Floats:
        return np.append(self.edges[:-2] + self.edges[1:-1], 3 * self.edges[-2] - self.edges[-3]) / 2

    @cached_property
    def n(self) -> Floats:
        return np.asarray(self.counts.sum(axis=1))

    @cached_property
    def pooled(self) -> Floats:
        return np.asarray(self.counts.sum(axis=0) / self.counts.sum())

    def quantile(self, share: float) -> float:
        return float(self.middles[np.searchsorted(np.cumsum(self.pooled), share)])

    @cached_property
    def standard_lengths(self) -> Floats:
        centred = self.middles - self.pooled @ self.middles
        return np.asarray(np.clip(centred / np.sqrt(self.pooled @ centred**2), -3, 3))


class Assumed(NamedTuple):
    """With ``is_still``, every date has the average of the dates' lengths: growth is not seen."""

    pulses: int
    is_seasonal: bool
    is_dome: bool
    is_still: bool = False


class Evaluation(NamedTuple):
    """The logarithm of the likelihood, with its gradient and Fisher's information in the scores."""

    likelihood: float
    gradient: Floats
    information: Floats
    shares: Floats


def _usual(data: DatedLengths, assumed: Assumed) -> dict[str, Prior]:
    longest = data.quantile(0.998)
    usual = {"Linf": lognormal(longest, 0.25), "K": lognormal(0.45, 0.9), "Linf_cv": LINF_CV}
    usual |= {"_anchor": normal(0.5, 3), "_K_cv": lognormal(0.07, 0.7), "_birth_sd": lognormal(0.1, 0.7)}
    usual |= {"_Z_K": lognormal(2.5, 0.6), "_Linf_error": normal(0, 1), "_K_error": normal(0, 1)}
    if assumed.is_dome:
        usual |= {"_gear": lognormal(data.quantile(0.5), 0.3), "_gear_width": lognormal(0.2, 0.4)}
    else:
        usual |= {"_gear": normal(data.quantile(0.2), 0.25 * longest), "_gear_width": lognormal(0.04 * longest, 1.0)}
    if assumed.pulses == 2:
        usual |= {"_gap": bounded(0.5, 0.6), "_second_share": bounded(0.5, 1.0)}
    return usual | season_priors(assumed.is_seasonal) | {"_concentration": lognormal(500, 2.0)}


def as_caught(p: Mapping[str, Any]) -> tuple[Any, Any]:
    """The Linf and K that the catch shows."""
    K_error = _K_BIAS + _K_ERROR_WITH_LINF * p["_Linf_error"] + _K_ERROR * p["_K_error"]
    return p["Linf"] * np.exp(_LINF_BIAS + _LINF_ERROR * p["_Linf_error"]), p["K"] * np.exp(K_error)


def _to_shares(amounts: Floats, slopes: Floats) -> tuple[Floats, Floats]:
    """Of each date. ``slopes`` are by date, class and score."""
    total = amounts.sum(axis=1, keepdims=True) + 1e-250
    shares = amounts / total
    return shares, (slopes - shares[..., None] * slopes.sum(axis=1, keepdims=True)) / total[..., None]


class Broods(NamedTuple):
    """The parts of a catch that are each normal in length. A young cohort is several, that were born one after another.

    ``late`` is a brood's mean time of birth within its cohort, and ``spread`` its own sd, both over the cohort's sd.
    """

    year: Floats
    is_second: Flags  # of two pulses
    late: Floats
    spread: Floats
    size: Floats  # in year classes
    by_strength: Floats  # the slope of the logarithm of its numbers in the score of each cohort's strength


def _broods(times: Floats, pulses: int) -> Broods:
    first = math.floor(times[0])
    single = np.arange(math.floor(times[-1]), first - _SINGLE_YEARS - 1, -1)
    years = np.append(single, single[-1] - np.cumsum(_POOLED_YEARS) + _POOLED_YEARS // 2)
    spans, rows = np.append(np.ones(single.size), _POOLED_YEARS), []
    for cohort, (pulse, (year, span)) in enumerate(itertools.product(range(pulses), zip(years, spans, strict=True))):
        lates, shares = (_LATE, _LATE_SHARES) if year >= first - 1 else ([0], [1])
        spread = math.sqrt(1 - np.dot(shares, np.square(lates)))
        rows += [
            (cohort, year, pulse, late, spread, span * share, span) for late, share in zip(lates, shares, strict=True)
        ]
    cohort, year, pulse, late, spread, size, span = np.array(rows).T
    by_strength = (cohort[:, None] == np.unique(cohort)) * _SIGMA_R / np.sqrt(span[:, None])
    return Broods(year, pulse == 1, late, spread, size, by_strength)


class CohortModel:
    def __init__(self, data: DatedLengths, assumed: Assumed, stated: Stated) -> None:
        self.data, self.assumed = data, assumed
        self.unknowns = Unknowns(_usual(data, assumed), stated)
        self.broods = _broods(data.times, assumed.pulses)
        self._edges = np.minimum(data.edges, 100 * data.edges[-2])
        self.n_unknowns = len(self.unknowns.names)
        self.size = self.n_unknowns + self.broods.by_strength.shape[1] + data.times.size

    def start(self, values: Mapping[str, float]) -> Floats:
        return np.append(self.unknowns.scores(values), np.zeros(self.size - self.n_unknowns))

    def values(self, z: Floats) -> dict[str, float]:
        return {name: float(x) for name, x in self.unknowns.at(z[: self.n_unknowns]).items()}

    def cohorts(self, p: Mapping[str, Any], times: Floats) -> tuple[Floats, Floats, Floats]:
        """The mean and sd of length, and the logarithm of the numbers, by time and brood. The unborn are below 0."""
        (Linf, K), times, broods = as_caught(p), times[:, None], self.broods
        births = broods.year + p["_anchor"] + broods.is_second * p.get("_gap", 0.0) + broods.late * p["_birth_sd"]
        growth = K * growing_time(p, births, times)
        grown = np.maximum(growth, 0)
        left = left_to_grow(grown, 1.0)  # time is in units of 1/K
        in_growth = (p["_K_cv"] * grown) ** 2 + (K * p["_birth_sd"] * broods.spread) ** 2
        spread = (p["Linf_cv"] * (1 - left)) ** 2 + left**2 * in_growth
        second = p.get("_second_share", 0.5)
        numbers = np.log(broods.size * np.where(broods.is_second, second, 1 - second))
        numbers = numbers - p["_Z_K"] * K * np.maximum(times - births, 0)
        return Linf * (1 - left + np.minimum(growth, 0)), Linf * np.sqrt(spread + 1e-5), numbers

    def in_the_sea(self, p: Mapping[str, float]) -> Floats:
        """Numbers by date and class, of cohorts of like strength."""
        mean, sd, numbers = self.cohorts(p, self.data.times)
        below = special.ndtr((self._edges - mean[..., None]) / sd[..., None])
        return np.asarray(np.diff(np.einsum("tj,tjc->tc", np.exp(numbers), below)))

    def _log_selection(self, p: Mapping[str, Any]) -> Floats:
        lengths = self.data.middles
        if self.assumed.is_dome:
            return np.asarray(-0.5 * (np.log(lengths / p["_gear"]) / p["_gear_width"]) ** 2)
        return np.asarray(special.log_expit((lengths - p["_gear"]) / p["_gear_width"]))

    def _caught(self, z: Floats) -> tuple[Floats, Floats]:
        """Numbers by date and class, and their slopes in the scores of the unknowns and of the strengths."""
        k = self.n_unknowns
        nudged = self.unknowns.at((z[:k] + _STEP * np.vstack([np.zeros(k), np.eye(k)]))[:, None, None])
        by_cohort, selection = self.cohorts(nudged, self.data.times), self._log_selection(nudged)[:, 0]
        (mean, sd, numbers), by_strength = (x[0] for x in by_cohort), self.broods.by_strength
        numbers = np.exp(numbers + by_strength @ z[k : k + by_strength.shape[1]])[..., None]
        x = (self._edges - mean[..., None]) / sd[..., None]
        density = np.exp(-0.5 * x**2) * (numbers / sd[..., None] / math.sqrt(2 * math.pi))
        # The slopes of a cohort's numbers by class in its mean, its sd and the logarithm of its size.
        parts = [-np.diff(density), -np.diff(x * density), numbers * np.diff(special.ndtr(x))]
        slopes = sum(
            part.transpose(0, 2, 1) @ ((own[1:] - own[0]) / _STEP).transpose(1, 2, 0)
            for part, own in zip(parts, by_cohort, strict=True)
        )
        amounts, selected = parts[2].sum(axis=1), np.exp(selection[0] - selection[0].max())
        slopes = slopes + amounts[..., None] * ((selection[1:] - selection[0]) / _STEP).T
        slopes = np.concatenate([slopes, parts[2].transpose(0, 2, 1) @ by_strength], axis=2)
        return amounts * selected, slopes * selected[:, None]

    def evaluate(self, z: Floats) -> Evaluation:
        data, (amounts, slopes) = self.data, self._caught(z)
        if self.assumed.is_still:
            amounts, slopes = (x.mean(axis=0, keepdims=True) for x in _to_shares(amounts, slopes))
        tilts = np.exp(_TILT_SD * np.outer(z[-data.times.size :], data.standard_lengths))
        shares, slopes = _to_shares(amounts * tilts, slopes * tilts[..., None])
        by_tilt = _TILT_SD * shares * (data.standard_lengths - (shares @ data.standard_lengths)[:, None])
        shares = (1 - _STRAY) * shares + _STRAY / shares.shape[1]

        place = self.unknowns.names.index("_concentration")
        alpha, next_alpha = self.unknowns.priors["_concentration"](z[place] + np.array([0, _STEP]))
        a, n, alpha_slope = alpha * shares, data.n, math.log(next_alpha / alpha) / _STEP
        likelihood = (special.gammaln(data.counts + a) - special.gammaln(a)).sum()
        likelihood += (special.gammaln(alpha) - special.gammaln(n + alpha)).sum()
        by_share = alpha * (special.digamma(data.counts + a) - special.digamma(a))
        by_alpha = (by_share * shares).sum() + alpha * (special.digamma(alpha) - special.digamma(n + alpha)).sum()

        weights = (n * (1 + alpha) / (n + alpha))[:, None] / shares
        flat, weighted = slopes.reshape(shares.size, -1), slopes * weights[..., None]
        across = np.einsum("tck,tc->tk", weighted, by_tilt)
        own = weighted.reshape(flat.shape).T @ flat
        information = np.block([[own, across.T], [across, np.diag((weights * by_tilt**2).sum(axis=1))]])
        gradient = (1 - _STRAY) * np.append(by_share.ravel() @ flat, (by_share * by_tilt).sum(axis=1))
        gradient[place] = by_alpha * alpha_slope
        filled = np.minimum(shares * n[:, None], 1).sum(axis=1)
        information[place, place] = 0.5 * alpha_slope**2 * filled @ (n / (n + alpha)) ** 2
        return Evaluation(float(likelihood), gradient, information, shares)

    def residuals(self, z: Floats) -> Floats:
        """By date and class, in standard deviations, on the scale of square roots that suits small counts."""
        data, alpha = self.data, self.values(z)["_concentration"]
        n, shares = data.n[:, None], self.evaluate(z).shares
        gaps = np.sqrt(data.counts) + np.sqrt(data.counts + 1) - np.sqrt(4 * n * shares + 1)  # Freeman and Tukey's
        return np.asarray(gaps * np.sqrt((1 + alpha) / (n + alpha)))
