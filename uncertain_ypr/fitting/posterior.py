"""The best fit of a few parameters, and draws from their posterior."""

from collections.abc import Callable, Collection, Mapping

import emcee
import numpy as np
from scipy import optimize

from uncertain_ypr.errors import RunError
from uncertain_ypr.support.arrays import Columns, Floats

from .fit import DRAWS
from .priors import Unknowns

Likelihood = Callable[[Columns], Floats]  # its logarithm, for parameters that are columns of shape (points, 1)
_WALKERS, _WARM_UP, _THINNING = 100, 400, 12
_STEP = 1e-4  # of a score, for slopes and curvatures
_BARELY = 0.02  # the weight of a default prior on the best fit, which only keeps that from running away
_SEED = 25


def _derivatives(loss: Callable[[Floats], Floats], z: Floats) -> tuple[Floats, Floats]:
    """The gradient and the Hessian by central differences, from one call."""
    steps = _STEP * np.eye(z.size)
    corners = [z + a * steps[:, None] + b * steps[None] for a, b in ((1, 1), (1, -1), (-1, 1), (-1, -1))]
    up, across, back, down = loss(np.reshape(corners, (-1, z.size))).reshape(4, z.size, z.size)
    return (up - down).diagonal() / (4 * _STEP), (up - across - back + down) / (4 * _STEP**2)


def _least(loss: Callable[[Floats], Floats], start: Floats) -> Floats:
    found = optimize.minimize(
        lambda z: loss(z[None])[0],
        start,
        method="trust-exact",
        jac=lambda z: _derivatives(loss, z)[0],
        hess=lambda z: _derivatives(loss, z)[1],
        options={"gtol": 1e-5, "maxiter": 300, "max_trust_radius": 2},
    )
    return np.asarray(found.x)


def _walk(loss: Callable[[Floats], Floats], mode: Floats) -> Floats:
    """Differential evolution (ter Braak 2006), from the normal approximation at the mode."""
    random = np.random.RandomState(_SEED)  # emcee takes no newer generator
    curvatures, axes = np.linalg.eigh(_derivatives(loss, mode)[1])
    start = mode + 0.5 * (random.standard_normal((_WALKERS, mode.size)) / np.sqrt(np.maximum(curvatures, 1))) @ axes.T
    sampler = emcee.EnsembleSampler(_WALKERS, mode.size, lambda z: -loss(z), moves=emcee.moves.DEMove(), vectorize=True)
    state = emcee.State(start, random_state=random.get_state())
    state = sampler.run_mcmc(state, _WARM_UP, store=False, skip_initial_state_check=True)
    sampler.run_mcmc(state, DRAWS // _WALKERS, thin_by=_THINNING, skip_initial_state_check=True)
    return np.asarray(sampler.get_chain(flat=True))


def best_and_draws(
    likelihood: Likelihood, unknowns: Unknowns, start: Mapping[str, float], unstated: Collection[str]
) -> tuple[dict[str, float], Columns]:
    """The default priors of the ``unstated`` parameters count for the draws, but hardly for the best fit."""

    def loss_with(weights: Floats) -> Callable[[Floats], Floats]:
        def loss(z: Floats) -> Floats:
            with np.errstate(all="ignore"):  # far out, a point is only too unlikely to be taken
                found = 0.5 * z**2 @ weights - likelihood(unknowns.at(z[:, None]))
            return np.where(np.isfinite(found), found, 1e100)

        return loss

    if not unknowns.names:
        return dict(unknowns.held), unknowns.at(np.zeros((DRAWS, 0)))
    loss = loss_with(np.ones(len(unknowns.names)))
    mode = _least(loss, unknowns.scores(start))
    if loss(mode[None])[0] >= 1e100:
        raise RunError("the fit found no parameters under which the fish could have been caught.")
    best = _least(loss_with(np.array([_BARELY if name in unstated else 1.0 for name in unknowns.names])), mode)
    return {name: float(x) for name, x in unknowns.at(best).items()}, unknowns.at(_walk(loss, mode))


def as_columns(draws: Columns, most: int = 1000) -> Columns:
    """Some of the draws, in the shape that a curve takes."""
    return {name: x[:: max(x.size // most, 1), None] for name, x in draws.items()}
