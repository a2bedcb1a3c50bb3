"""Growth from dated lengths: search widely for the optima of :mod:`.cohorts`, and draw from all by their weight."""

import functools
import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy import optimize, special
from scipy.stats import qmc

from uncertain_ypr.support.arrays import Columns, Floats

from .catch_curve import catch_curve_Z
from .cohorts import Assumed, CohortModel, DatedLengths, Evaluation, as_caught
from .fit import DRAWS, FishFit, Progression
from .priors import Stated
from .seasons import for_readers

_SCREENED, _BANDS_OF_K = 1024, 8
_FIRST_STEPS, _LAST_STEPS, _WORTH_FINISHING = 10, 80, 8
_MOST_LIKENESS = 0.8  # of the residuals of neighbouring classes
_CAUTION = 2.0  # the logarithm of each optimum's weight is divided by this, as the model is only roughly true
_BENEFIT_OF_DOUBT = 4.0  # in that logarithm: for seeing no growth, and against a second pulse that was not asked for
_APART, _WORTH_TELLING = 1.3, 0.05  # answers differ by this factor in K, and each has this share of the weight
_UNSEEN_LINF_SDLOG = 0.1  # added where no growth is seen
_USUAL_Z_K, _FAR_SDLOG = 3.0, 0.05  # the latter is added for each unit of Z/K beyond the former, up to twice that
_HIGH_Z_K = 5.0
_FAST_K, _FAST_SDLOG = 1.5, 0.2  # the latter is added in full to a K that is 1 a year beyond the former
_MISFIT = 0.15  # a poor fit has this share of a sample's fish in the wrong classes, beyond chance
_SEED = 25  # The search uses it alone, so that the best fit is the same for any study. The draws add the study's seed.


@dataclass(frozen=True)
class LocalBest:
    model: CohortModel
    z: Floats
    found: Evaluation

    @property
    def height(self) -> float:
        return self.found.likelihood - 0.5 * float(self.z @ self.z)

    @functools.cached_property
    def values(self) -> dict[str, float]:
        return self.model.values(self.z)

    def precision(self, inflation: float) -> Floats:
        return np.asarray(self.found.information / inflation + np.eye(self.z.size))

    def log_weight(self, inflation: float) -> float:
        """Laplace's approximation of its share of the posterior."""
        width = -0.5 * np.linalg.slogdet(self.precision(inflation))[1]
        return float(self.found.likelihood / inflation - 0.5 * self.z @ self.z + width)

    def is_like(self, other: "LocalBest") -> bool:
        ours, theirs = self.values, other.values
        turn = abs((ours["_anchor"] - theirs["_anchor"] + 0.5) % 1 - 0.5)
        is_near = abs(math.log(ours["K"] / theirs["K"])) < 0.08 and abs(math.log(ours["Linf"] / theirs["Linf"])) < 0.05
        return self.model is other.model and is_near and (turn < 0.1 or self.model.assumed.pulses == 2)


def _climb(model: CohortModel, start: Floats, steps: int) -> LocalBest:
    @functools.lru_cache(maxsize=2)
    def at(key: bytes) -> Evaluation:
        return model.evaluate(np.frombuffer(key))

    found = optimize.minimize(
        lambda z: (0.5 * z @ z - at(z.tobytes()).likelihood, z - at(z.tobytes()).gradient),
        start,
        method="trust-exact",
        jac=True,
        hess=lambda z: at(z.tobytes()).information + np.eye(z.size),
        options={"maxiter": steps, "gtol": 0.05, "initial_trust_radius": 1.0, "max_trust_radius": 3.0},
    )
    return LocalBest(model, found.x, at(found.x.tobytes()))


def _progression_score(model: CohortModel, values: dict[str, float]) -> float:
    """How well the modes move, whatever the gear and Z: each class is first scaled to its share of all the fish."""
    data = model.data
    shares = model.in_the_sea(values) + 1e-12
    for _ in range(3):
        shares *= data.pooled / (data.n @ shares + 1e-300)
        shares /= shares.sum(axis=1, keepdims=True)
    return float((data.counts * np.log(0.8 * shares + 0.2 * data.pooled + 1e-300)).sum())


def _starts(model: CohortModel, n: int = _SCREENED, per_band: int = 2) -> Iterator[Floats]:
    """The best few of many growth curves, in each band of K, so that no answer crowds the others out."""
    u = qmc.Sobol(3, seed=_SEED).random(n)
    usual = {"_birth_sd": 0.12 / model.assumed.pulses, "_Z_K": 2.0, "_concentration": 100}
    points = np.tile(model.start(usual), (n, 1))
    for name, scores in (("K", 5 * u[:, 0] - 2.4), ("Linf", 2.6 * u[:, 1] - 1), ("_anchor", (u[:, 2] - 0.5) / 3)):
        if name in model.unknowns.names:
            points[:, model.unknowns.names.index(name)] = scores
    scores = np.array([_progression_score(model, model.values(z)) for z in points])
    for band in range(_BANDS_OF_K):
        own = np.flatnonzero((u[:, 0] * _BANDS_OF_K).astype(int) == band)
        yield from points[own[np.argsort(-scores[own])[:per_band]]]


def _different(optima: list[LocalBest]) -> list[LocalBest]:
    """The highest first."""
    kept: list[LocalBest] = []
    for optimum in sorted(optima, key=lambda optimum: -optimum.height):
        if not any(map(optimum.is_like, kept)):
            kept.append(optimum)
    return kept


def _optima(model: CohortModel, starts: list[Floats], most: int = _WORTH_FINISHING) -> list[LocalBest]:
    begun = _different([_climb(model, start, _FIRST_STEPS) for start in starts])
    return _different([_climb(model, optimum.z, _LAST_STEPS) for optimum in begun[:most]])


def _with_two_pulses(one: CohortModel, stated: Stated) -> list[LocalBest]:
    """Two pulses a year can pass for one, of fish that grow half as fast. A small or a close one is no second."""
    model = CohortModel(one.data, one.assumed._replace(pulses=2), stated)
    optima = _optima(model, list(_starts(model, _SCREENED // 4, per_band=1)), most=2)
    return [x for x in optima if abs(x.values["_gap"] - 0.5) < 0.25 and abs(x.values["_second_share"] - 0.5) < 0.4]


def _inflation(best: LocalBest) -> float:
    """By how much the likelihood overstates what it knows, as neighbouring classes miss the fit together."""
    residuals = best.model.residuals(best.z)
    likeness = np.clip((residuals[:, 1:] * residuals[:, :-1]).sum() / (residuals**2).sum(), 0, _MOST_LIKENESS)
    return float((1 + likeness) / (1 - likeness))


def _draws_near(optimum: LocalBest, n: int, inflation: float, rng: np.random.Generator, stated: Stated) -> Columns:
    model, k = optimum.model, optimum.model.n_unknowns
    covariance = np.linalg.inv(optimum.precision(inflation))[:k, :k]
    z = rng.multivariate_normal(optimum.z[:k], covariance, n, method="cholesky")
    if model.assumed.is_still and "K" in model.unknowns.names:  # then nothing is known of K but its prior
        z[:, model.unknowns.names.index("K")] = rng.standard_normal(n)
    draws = model.unknowns.at(z)
    if model.assumed.is_still and "Linf" not in stated:
        draws["Linf"] = draws["Linf"] * rng.lognormal(0, _UNSEEN_LINF_SDLOG, n)
    # Where few fish live to grow old, the curve is carried far beyond them, and its error with it.
    beyond = _FAR_SDLOG * min(max(optimum.values["_Z_K"] - _USUAL_Z_K, 0), _USUAL_Z_K) * rng.standard_normal(n)
    if not {"Linf", "K"} & stated.keys():
        draws["Linf"], draws["K"] = draws["Linf"] * np.exp(beyond), draws["K"] * np.exp(-1.5 * beyond)
    # Fish that grow much while their cohort is still being born show too low a K.
    if (fast := min(optimum.values["K"] - _FAST_K, 1)) > 0 and "K" not in stated:
        error = _FAST_SDLOG * fast * rng.standard_normal(n)
        draws["K"] = draws["K"] * np.exp(error)
        draws["Linf"] = draws["Linf"] * np.exp(0 if "Linf" in stated else -error / 4)
    return draws | {"Z": draws["_Z_K"] * draws["K"]}


def _rival_K(optima: list[LocalBest], weights: Floats) -> list[float]:
    """The K of each answer that has some weight, if there are several."""
    answers: dict[float, float] = {}
    for i in np.argsort(-weights):
        K = optima[i].values["K"]
        if not optima[i].model.assumed.is_still:
            like = next((other for other in answers if 1 / _APART < K / other < _APART), K)
            answers[like] = answers.get(like, 0) + weights[i]
    told = sorted(K for K, weight in answers.items() if weight >= _WORTH_TELLING)
    return told if len(told) > 1 else []


def _is_poor(best: LocalBest) -> bool:
    data, shares = best.model.data, best.found.shares
    by_chance = np.sqrt(2 / np.pi * shares / data.n[:, None])
    misplaced = 0.5 * (np.abs(data.counts / data.n[:, None] - shares) - by_chance).sum(axis=1)
    return bool(np.average(misplaced, weights=data.n) > _MISFIT)


def _progression(best: LocalBest) -> Progression:
    model, data = best.model, best.model.data
    grid = np.linspace(data.times[0] - 0.1, data.times[-1] + 0.1, 100)
    mean, _, numbers = model.cohorts(best.values, grid)
    is_seen = (mean.max(axis=0) > 0) & (mean.min(axis=0) < 0.95 * best.values["Linf"]) & (numbers.max(axis=0) > -9)
    is_seen &= model.broods.late == 0
    edges, observed = np.append(data.edges[:-1], 2 * data.middles[-1] - data.edges[-2]), data.counts / data.n[:, None]
    return Progression(data.times, edges, observed, best.found.shares, model.residuals(best.z), grid, mean.T[is_seen])


def fit_dated_lengths(
    data: DatedLengths, assumed: Assumed, stated: Stated, seed: int, *, may_have_two_pulses: bool
) -> FishFit:
    model = CohortModel(data, assumed, stated)
    optima = _optima(model, list(_starts(model)))
    still = _climb(CohortModel(data, assumed._replace(is_still=True), stated), optima[0].z, _LAST_STEPS // 2)
    rivals = _with_two_pulses(model, stated) if may_have_two_pulses else []
    inflation = _inflation(max([*optima, *rivals], key=lambda optimum: optimum.height))
    doubts = np.array([0] * len(optima) + [-_BENEFIT_OF_DOUBT] * len(rivals) + [_BENEFIT_OF_DOUBT])
    optima = [*optima, *rivals, still]
    weights = special.softmax((np.array([optimum.log_weight(inflation) for optimum in optima]) + doubts) / _CAUTION)
    best = optima[int(np.argmax(np.array([optimum.log_weight(inflation) for optimum in optima[:-1]]) + doubts[:-1]))]

    rng = np.random.default_rng(_SEED + seed)
    sizes = np.diff(np.round(DRAWS * np.append(0, np.cumsum(weights)))).astype(int)
    parts = [_draws_near(x, n, inflation, rng, stated) for x, n in zip(optima, sizes.tolist(), strict=True)]
    draws = {name: np.concatenate([part[name] for part in parts]) for name in parts[0] if name in parts[-1]}
    values = best.values | {"Z": best.values["_Z_K"] * best.values["K"]}
    return FishFit(
        round(float(data.n.sum())),
        *for_readers(values, draws),
        data=_progression(best),
        is_poor=_is_poor(best),
        rival_K=_rival_K(optima, weights),
        shows_no_growth=bool(weights[-1] >= _WORTH_TELLING) and "K" not in model.unknowns.held,
        sees_only_young=values["_Z_K"] > _HIGH_Z_K and "Linf" not in stated,
        is_dome=assumed.is_dome,
        pulses=best.model.assumed.pulses,
        catch_curve_Z=catch_curve_Z(data.edges, data.counts.sum(axis=0), *as_caught(values)),
    )
