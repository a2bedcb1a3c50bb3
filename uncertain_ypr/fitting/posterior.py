"""The best fit of a few parameters, and draws from their posterior."""

from collections.abc import Callable, Collection, Mapping
from typing import NamedTuple

import emcee
import numpy as np
from scipy import optimize

from uncertain_ypr.errors import RunError
from uncertain_ypr.support.arrays import Columns, Floats

from .fit import DRAWS, SHORTEST_CHAIN
from .priors import Unknowns

Likelihood = Callable[[Columns], Floats]  # its logarithm, for parameters that are columns of shape (points, 1)
Loss = Callable[[Floats], Floats]  # minus the logarithm of the posterior, for rows of normal scores
_WALKERS, _WARM_UP = 100, 150
_FIRST_STEPS, _MOST_STEPS = 400, 6400
_DEGREES_OF_FREEDOM = 5  # of the Student's t from which leaps are proposed
_STEP = 1e-4  # of a score, for slopes and curvatures
_BARELY = 0.02  # the weight of a default prior on the best fit, which only keeps that from running away
_IMPOSSIBLE = 1e100


class Posterior(NamedTuple):
    """``chain_length`` is how long the sampler ran, in autocorrelation times. It is None if nothing was unknown."""

    best: dict[str, float]
    draws: Columns
    chain_length: float | None


def _derivatives(loss: Loss, z: Floats) -> tuple[Floats, Floats]:
    """The gradient and the Hessian by central differences, from one call."""
    steps = _STEP * np.eye(z.size)
    corners = [z + a * steps[:, None] + b * steps[None] for a, b in ((1, 1), (1, -1), (-1, 1), (-1, -1))]
    up, across, back, down = loss(np.reshape(corners, (-1, z.size))).reshape(4, z.size, z.size)
    return (up - down).diagonal() / (4 * _STEP), (up - across - back + down) / (4 * _STEP**2)


def _least(loss: Loss, start: Floats) -> Floats:
    found = optimize.minimize(
        lambda z: loss(z[None])[0],
        start,
        method="trust-exact",
        jac=lambda z: _derivatives(loss, z)[0],
        hess=lambda z: _derivatives(loss, z)[1],
        options={"gtol": 1e-5, "maxiter": 300, "max_trust_radius": 2},
    )
    return np.asarray(found.x)


class _Leap(emcee.moves.RedBlueMove):  # type: ignore[misc]
    """Propose points from a Student's t with the mean and covariance of the other half of the walkers.

    Such a point does not depend on where a walker was. So where the posterior is nearly normal, the chain forgets its
    past in a few steps.
    """

    def get_proposal(self, own: Floats, others: list[Floats], random: np.random.RandomState) -> tuple[Floats, Floats]:
        """Return the new points, and the logarithm of Hastings's ratio for each."""
        others_points, (n, size), nu = np.concatenate(others), own.shape, _DEGREES_OF_FREEDOM
        centre = others_points.mean(axis=0)
        root = np.linalg.cholesky(np.atleast_2d(np.cov(others_points.T)) + 1e-18 * np.eye(size))
        new = random.standard_normal((n, size)) / np.sqrt(random.chisquare(nu, (n, 1)) / nu)
        old = np.linalg.solve(root, (own - centre).T).T
        old_density, new_density = (-(nu + size) / 2 * np.log1p((x**2).sum(axis=1) / nu) for x in (old, new))
        return centre + new @ root.T, old_density - new_density


def _walk(loss: Loss, mode: Floats, seed: int) -> tuple[Floats, float]:
    """Return draws of the scores, and the length of the chain in autocorrelation times.

    The walkers start from the normal approximation at the mode. They take leaps, and steps of differential evolution
    (ter Braak 2006), until the chain is long enough by the rule in emcee's manual.
    """
    random = np.random.RandomState(np.random.MT19937(seed))  # emcee takes no newer generator
    curvatures, axes = np.linalg.eigh(_derivatives(loss, mode)[1])
    start = mode + 0.5 * (random.standard_normal((_WALKERS, mode.size)) / np.sqrt(np.maximum(curvatures, 1))) @ axes.T
    moves = [(_Leap(), 0.6), (emcee.moves.DEMove(), 0.4)]
    sampler = emcee.EnsembleSampler(_WALKERS, mode.size, lambda z: -loss(z), moves=moves, vectorize=True)
    state = emcee.State(start, random_state=random.get_state())
    state = sampler.run_mcmc(state, _WARM_UP, store=False, skip_initial_state_check=True)
    steps = _FIRST_STEPS
    while True:
        state = sampler.run_mcmc(state, steps - sampler.iteration, skip_initial_state_check=True)
        with np.errstate(all="ignore"):  # a walker that never moved has no autocorrelation time
            length = steps / float(np.nan_to_num(sampler.get_autocorr_time(tol=0), nan=np.inf).max())
        if length >= SHORTEST_CHAIN or steps == _MOST_STEPS:
            kept = np.linspace(0, steps - 1, DRAWS // _WALKERS).round().astype(int)
            return sampler.get_chain()[kept].reshape(DRAWS, mode.size), length
        steps = min(round(1.2 * steps * SHORTEST_CHAIN / max(length, SHORTEST_CHAIN / 3)), _MOST_STEPS)


class Problem:
    """A likelihood with its unknowns, and the mode of their posterior.

    The default priors of the ``unstated`` parameters count for the draws, but hardly for the best fit.
    """

    def __init__(
        self, likelihood: Likelihood, unknowns: Unknowns, start: Mapping[str, float], unstated: Collection[str]
    ) -> None:
        self.likelihood, self.unknowns = likelihood, unknowns
        self.mode, self.best = np.zeros(0), dict(unknowns.held)
        if unknowns.names:
            self.mode = _least(self._loss, unknowns.scores(start))
            if self._loss(self.mode[None])[0] >= _IMPOSSIBLE:
                raise RunError("the fit found no parameters under which the fish could have been caught.")
            weights = np.array([_BARELY if name in unstated else 1.0 for name in unknowns.names])
            best = _least(lambda z: self._loss(z, weights), self.mode)
            self.best = {name: float(x) for name, x in unknowns.at(best).items()}

    def _loss(self, z: Floats, prior_weights: Floats | float = 1.0) -> Floats:
        with np.errstate(all="ignore"):  # far out, a point is only too unlikely to be taken
            found = 0.5 * (z**2 * prior_weights).sum(axis=1) - self.likelihood(self.unknowns.at(z[:, None]))
        return np.where(np.isfinite(found), found, _IMPOSSIBLE)

    def sample(self, seed: int) -> Posterior:
        if not self.unknowns.names:
            return Posterior(self.best, self.unknowns.at(np.zeros((DRAWS, 0))), None)
        scores, length = _walk(self._loss, self.mode, seed)
        return Posterior(self.best, self.unknowns.at(scores), length)


def as_columns(draws: Columns, most: int = 1000) -> Columns:
    """Some of the draws, in the shape that a curve takes."""
    return {name: x[:: max(x.size // most, 1), None] for name, x in draws.items()}
