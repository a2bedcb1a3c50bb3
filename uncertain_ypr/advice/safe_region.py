"""The first pass over the box: for each gear, its mean yields and the highest safe effort."""

from dataclasses import dataclass

import numpy as np
from scipy.interpolate import CubicSpline

from ..arrays import Columns, Floats
from ..runner import Runner
from ..sampling.inputs import Inputs
from ..summary.advice import Information
from .ensemble import ERROR, REGRET_QUANTILE, Ensemble, Trial, weighted_quantile
from .information import Partition, value_of_information


def _efforts(ensemble: Ensemble) -> Floats:
    """The grid, then today's effort."""
    measures = ensemble.measures
    return np.append(measures.grid, measures.current_effort or 0.0)


def _as_effort(F: Floats, unit: Floats) -> Floats:
    """A draw that is not fished today stays so at any multiple of today's effort."""
    return np.asarray(np.divide(F, unit, out=np.full(F.size, np.inf), where=unit > 0))


def _bearable(ensemble: Ensemble, gear: float) -> Columns:
    trial = Trial(ensemble)
    return {"effort": _as_effort(trial.limits(trial.reach(20 * _efforts(ensemble).max()), gear)[:, 0], trial.unit)}


def _one_gear(shared: tuple[Ensemble, Partition], gear: float | None) -> Columns:
    ensemble, partition = shared
    trial, efforts, weights, settings = Trial(ensemble), _efforts(ensemble), ensemble.weights, ensemble.settings
    limits = trial.limits(trial.reach(efforts.max()), gear)
    allowed = (settings.risk, 0.5) if ensemble.has_spr else (settings.p_star,)
    highest = min(
        float(weighted_quantile(_as_effort(limits[:, i], trial.realised), weights, q)) for i, q in enumerate(allowed)
    )
    outcome = trial.outcome(np.outer(trial.realised, efforts), gear)
    planned, weighed = np.outer(trial.unit, efforts), trial.weighed(outcome, efforts)
    as_planned = trial.weighed(trial.outcome(planned, gear), efforts) if ERROR in ensemble.points else weighed
    utility = np.where(planned <= limits[:, :1], as_planned, np.minimum(as_planned, 0))[:, :-1]
    return {
        "mean_yield": (weights[:, None] * weighed).sum(axis=0),
        "highest_safe": np.array(highest),
        "regret": weighted_quantile(trial.regret(outcome.landed[:, :-1]), weights, REGRET_QUANTILE),
        "expected": (weights[:, None] * utility).sum(axis=0).max(),
        "by_row": utility.max(axis=1),
        "by_cell": (partition.matrix @ utility).max(axis=1),
    }


@dataclass
class SafeRegion:
    """Rows are the usable gears, then today's gear if it is known."""

    gears: list[float | None]
    highest_safe: Floats
    mean_yield: Floats  # or value or profit, at each usable effort
    yield_today: Floats  # at today's effort
    regret: Floats  # its quantile, at each effort of the grid
    information: Information


def safe_region(runner: Runner, ensemble: Ensemble, inputs: Inputs, seed: int) -> SafeRegion:
    measures = ensemble.measures
    gears = [*measures.gears.tolist(), *[None] * (measures.current_gear is not None)]
    (bearable,) = runner.map("Advice: safe region", _bearable, ensemble, [float(np.median(measures.gears))])
    partition = Partition.of(ensemble, inputs, bearable["effort"], seed)
    rows: list[Columns] = []
    best: Columns = {}
    for found in runner.map("Advice: safe region", _one_gear, (ensemble, partition), gears):
        utilities = {key: found.pop(key) for key in ("expected", "by_row", "by_cell")}
        best = {key: np.maximum(best.get(key, values), values) for key, values in utilities.items()}
        rows.append(found)
    means, highest, regret = (np.array([row[key] for row in rows]) for key in ("mean_yield", "highest_safe", "regret"))
    # Mean yield over effort is smooth in log(1 + F/M), so a spline gives it between the grid's points.
    per_effort = means[:, :-1] / measures.grid
    if measures.grid.size > 1:
        spline = CubicSpline(np.log1p(measures.grid / measures.typical), per_effort, axis=1)
        per_effort = spline(np.log1p(measures.usable / measures.typical))
    information = value_of_information(partition, ensemble, best["expected"], best["by_row"], best["by_cell"])
    return SafeRegion(gears, highest, per_effort * measures.usable, means[:, -1], regret, information)
