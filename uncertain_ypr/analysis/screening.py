"""Cheap sensitivity measures: Morris's elementary effects, and one parameter at a time."""

from typing import Any

import numpy as np
from SALib.analyze import morris as analyse_morris
from SALib.sample import morris as sample_morris

from uncertain_ypr.errors import Notice
from uncertain_ypr.models.job import Job, run_points, run_values
from uncertain_ypr.models.model import EXCLUDED
from uncertain_ypr.models.parameters.stock import FLAG
from uncertain_ypr.runner import Runner, Stage
from uncertain_ypr.sampling.seeds import generator
from uncertain_ypr.summary.sensitivity import Effects, Morris, Swing

from . import messages
from .statistics import is_constant

DEFAULT_TRAJECTORIES = 100
_LEVELS = 4
CHANGE = 0.1


def morris(runner: Runner, job: Job, n: int, seed: int, notices: list[Notice]) -> dict[str, Morris]:
    """Effects on a grid of four quantiles. A trajectory with an impossible point is left out whole."""
    factors, names = job.inputs.factors, job.inputs.dimensions
    if len(factors) < 2:  # SALib takes a single group for no groups at all
        return {name: Morris(status="undefined", reason="there is only one factor to rank") for name in job.outputs}

    def problem() -> dict[str, Any]:  # SALib changes the one that it is given
        groups = [factor.name for factor in factors for _ in factor.dimensions]
        bounds = [[0.0, 1.0] for _ in names]
        return {"num_vars": len(names), "names": list(names), "bounds": bounds, "groups": groups}

    x = sample_morris.sample(problem(), n, num_levels=_LEVELS, seed=generator(seed, "morris"))
    points = dict(zip(names, (x.T * (_LEVELS - 1) + 0.5) / _LEVELS, strict=True))
    found = run_points(runner, Stage.MORRIS, job, points, len(x))
    whole = (found[EXCLUDED] == 0).reshape(n, -1).all(axis=1)
    if dropped := int(n - whole.sum()):
        notices.append(messages.morris_trajectories_dropped(dropped, n))
    rows = np.repeat(whole, len(factors) + 1)
    results = {}
    for name in job.outputs:
        y = found[name][rows]
        if whole.sum() < 2 or not np.isfinite(y).all() or is_constant(y):
            results[name] = Morris(status="not_converged", reason="too few trajectories on which it varies")
            continue
        effects = analyse_morris.analyze(
            problem(), x[rows], y, num_levels=_LEVELS, seed=generator(seed, "morris", name)
        )
        grouped = [factor.name for factor in factors if len(factor.parameters) > 1]  # these have a size, but no sign
        by_factor = {
            factor: Effects(**{key: float(effects[key][i]) for key in Effects.model_fields})
            for i, factor in enumerate(effects["names"])
        }
        by_factor |= {factor: by_factor[factor].but(mu=None, sigma=None) for factor in grouped}
        results[name] = Morris(status="ok", n=int(whole.sum()), n_dropped=dropped, factors=by_factor)
    return results


def tornado(runner: Runner, job: Job, central: dict[str, float]) -> dict[str, dict[str, Swing]]:
    """Each parameter 10% below and above its centre. An impossible side is null, as is its elasticity."""
    names = [name for name, value in job.inputs.centre.items() if value and name not in job.model.setup.unused]
    if not names:
        return {}
    factors = 1 + np.kron(np.eye(len(names)), [-CHANGE, CHANGE])
    n = factors.shape[1]
    found = run_values(runner, Stage.ONE_AT_A_TIME, job, job.inputs.at(dict(zip(names, factors, strict=True)), n), n)
    results = {}
    for output in job.outputs:
        centre, flags = central[output], found.get(output + FLAG, np.zeros(n, dtype=bool)).reshape(-1, 2)
        results[output] = {
            name: Swing(
                low=low,
                high=high,
                elasticity=(high - low) / (2 * CHANGE * centre) if centre else None,
                at_bound=bool(flag.any()),
            )
            for name, (low, high), flag in zip(names, found[output].reshape(-1, 2), flags, strict=True)
        }
    return results
