"""Von Bertalanffy's curve through aged fish."""

import functools
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal

import numpy as np

from uncertain_ypr.biology.growth import left_to_grow, years_to_reach
from uncertain_ypr.support.arrays import Columns, Floats

from .chance import ChanceByLength
from .fit import Z_90, FishFit, Scatter, band
from .posterior import Problem, as_columns
from .priors import LINF_CV, Prior, Stated, Unknowns, lognormal, normal
from .seasons import for_readers, growing_time, season_priors

Spread = Literal["growing", "constant", "both"]
_AGE_STEPS = 500  # up to the oldest. Finer ages are rounded, so that the cost does not grow with the number of fish
_MOST_CHANCES = 30  # ages at which the chance of being in the sample is worked out. Between them it is interpolated
_MISFIT, _BEYOND_CHANCE = 0.05, 4.0  # a poor curve misses the mean lengths by this share, and by this chi² for each age
_OTHER_LINF = 1.1  # two answers differ if one Linf is so many times the other


def _t0(p: Mapping[str, Any]) -> Any:
    return p["t0"] if "t0" in p else -years_to_reach(p["L0"] / p["Linf"], p["K"])


def _mean_and_sd(p: Mapping[str, Any], ages: Floats) -> tuple[Any, Any]:
    """The mean length at each age, and the standard deviation of the fish about it.

    A growing spread has three parts. Fish differ in Linf, and in the date of their birth, which tells less as growth
    slows. They are also measured with error. A constant spread is that of the oldest fish at every age.
    """
    left = left_to_grow(growing_time(p, _t0(p), ages), p["K"])
    mean = p["Linf"] * (1 - left)
    if "_young_sd" not in p:
        return mean, (p["_sd"] if "_sd" in p else p["Linf_cv"] * p["Linf"]) * np.ones_like(mean)
    return mean, np.sqrt((p["Linf_cv"] * mean) ** 2 + (p["_young_sd"] * left) ** 2 + p["_error_sd"] ** 2)


@dataclass
class AgedFish:
    """The fish, with the number, mean length and variance of each age.

    ``chances`` say how they were chosen, unless that was at random. The likelihood is then that of each fish's length,
    given its age and given that it was chosen (Candy et al. 2007).
    """

    ages: Floats
    lengths: Floats
    chances: Sequence[ChanceByLength] = ()

    def __post_init__(self) -> None:
        ages, lengths = self.ages, self.lengths
        self.chance = functools.reduce(ChanceByLength.and_then, self.chances) if self.chances else None
        is_fine = np.unique(ages).size > _AGE_STEPS
        self.group = np.unique(np.round(ages / ages.max() * _AGE_STEPS) if is_fine else ages, return_inverse=True)[1]
        self.n = np.bincount(self.group)
        self.age, self.mean = np.bincount(self.group, ages) / self.n, np.bincount(self.group, lengths) / self.n
        self.variance = np.bincount(self.group, (lengths - self.mean[self.group]) ** 2) / self.n
        self._nodes = np.unique(np.linspace(0, self.age.size - 1, _MOST_CHANCES).round().astype(int))
        shares = [np.interp(self.age, self.age[self._nodes], unit) for unit in np.eye(self._nodes.size)]
        self._n_at_nodes = np.array(shares) @ self.n

    def likelihood(self, p: Columns) -> Floats:
        expected, sd = _mean_and_sd(p, self.age)
        total = (-np.log(sd) - 0.5 * (self.variance + (self.mean - expected) ** 2) / sd**2) @ self.n
        if self.chance:
            total -= np.log(self.chance.of_age_group(expected[:, self._nodes], sd[:, self._nodes])) @ self._n_at_nodes
        return np.asarray(total)


def _problem(fish: AgedFish, stated: Stated, is_seasonal: bool, *, spread_grows: bool) -> Problem:
    oldest, longest = float(fish.ages.max()), float(np.quantile(fish.lengths, 0.98))
    usual: dict[str, Prior] = {"Linf": lognormal(longest, 0.5), "K": lognormal(3 / oldest, 1.0)}
    usual |= {"L0": lognormal(0.1 * longest, 1.0)} if "L0" in stated else {"t0": normal(0, 0.3 * oldest)}
    spread = {"Linf_cv": LINF_CV}
    if spread_grows:
        spread |= {"_young_sd": lognormal(0.04 * longest, 1.0), "_error_sd": lognormal(0.005 * longest, 0.7)}
    elif "Linf_cv" in stated:
        spread["_sd"] = lognormal(0.08 * longest, 1.5)
    unknowns = Unknowns(usual | spread | season_priors(is_seasonal), stated)
    unstated = (usual if spread_grows else usual | spread).keys() - stated.keys()
    return Problem(fish.likelihood, unknowns, {"t0": fish.age[0] - 0.15 * oldest}, unstated)


def _fit(fish: AgedFish, problem: Problem, seed: int) -> FishFit:
    best, draws, chain_length = problem.sample(seed)
    best, draws = best | {"t0": float(_t0(best))}, draws | {"t0": _t0(draws)}
    expected, sd = _mean_and_sd(best, fish.age)
    if fish.chance:
        expected = fish.chance.mean_in_sample(expected, sd)
    misfit = np.sqrt(np.average((expected / fish.mean - 1) ** 2, weights=fish.n))
    is_poor = misfit > _MISFIT and np.mean(fish.n * ((fish.mean - expected) / sd) ** 2) > _BEYOND_CHANCE
    grid = np.linspace(0, 1.05 * fish.ages.max(), 120)
    curve, curve_sd = _mean_and_sd(best, grid)
    fits, most_fish = band(_mean_and_sd(as_columns(draws), grid)[0]), curve + Z_90 * np.outer([-1, 1], curve_sd)
    residuals = (fish.lengths - expected[fish.group]) / sd[fish.group]
    data = Scatter(fish.ages, fish.lengths, residuals, grid, curve, fits, most_fish)
    return FishFit(fish.ages.size, *for_readers(best, draws), data, bool(is_poor), chain_length=chain_length)


def _mixed(growing: FishFit, constant: FishFit) -> FishFit:
    """Half of the draws from each. The best fit, and the curve that is drawn, are those of the growing spread."""
    assert isinstance(growing.data, Scatter)
    draws = {name: np.concatenate([x[::2], constant.draws[name][::2]]) for name, x in growing.draws.items()}
    assert isinstance(constant.data, Scatter) and growing.data.fits is not None and constant.data.fits is not None
    (low, high), (other_low, other_high) = growing.data.fits, constant.data.fits
    data = replace(growing.data, fits=np.array([np.minimum(low, other_low), np.maximum(high, other_high)]))
    chain_length = min(filter(None, (growing.chain_length, constant.chain_length)), default=None)
    return replace(growing, draws=draws, data=data, chain_length=chain_length, spread="both")


def fit_ages(fish: AgedFish, stated: Stated, spread: Spread | None, is_seasonal: bool, seed: int) -> FishFit:
    """Without a ``spread``, it is the growing one, or both if that fits poorly."""
    constant = _problem(fish, stated, is_seasonal, spread_grows=False)
    if spread == "constant":
        return replace(_fit(fish, constant, seed), spread="constant")
    fit = replace(_fit(fish, _problem(fish, stated, is_seasonal, spread_grows=True), seed), spread="growing")
    if spread == "growing":
        return fit
    (low, high), ours, other = fit.interval("Linf"), fit.best["Linf"], constant.best["Linf"]
    spread_decides = not low <= other <= high and not 1 / _OTHER_LINF < other / ours < _OTHER_LINF
    if spread == "both" or fit.is_poor:
        fit = _mixed(fit, _fit(fish, constant, seed))
    return replace(fit, Linf_by_constant_spread=other if spread_decides else None)
