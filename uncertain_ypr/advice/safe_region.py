"""The first pass over the box: for each gear, its mean yields and the highest safe effort."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.interpolate import CubicSpline

from uncertain_ypr.runner import Runner, Stage
from uncertain_ypr.sampling.inputs import Inputs
from uncertain_ypr.summary.advice import Information
from uncertain_ypr.support.arrays import Columns, Flags, Floats

from .ensemble import ERROR, REGRET_QUANTILE, Ensemble, Outcome, Trial, weighted_quantile
from .information import Partition, factor_cells, value_of_information
from .measures import Measures


def _efforts(ensemble: Ensemble) -> Floats:
    """The grid, then today's effort."""
    measures = ensemble.measures
    return np.append(measures.grid, measures.current_effort or 0.0)


def _as_effort(F: Floats, unit: Floats) -> Floats:
    """A draw that is not fished today stays so at any multiple of today's effort."""
    return np.asarray(np.divide(F, unit, out=np.full(F.size, np.inf), where=unit > 0))


def bearable_effort(ensemble: Ensemble, gear: float) -> Columns:
    trial = Trial(ensemble)
    return {"effort": _as_effort(trial.limits(trial.reach(20 * _efforts(ensemble).max()), gear)[:, 0], trial.unit)}


class Tried(NamedTuple):
    """One gear: a row for each draw, and a column for each effort of the grid and then today's.

    ``weighed`` is of the F that results. ``as_planned`` and ``is_within`` its limit are of the F that is set.
    """

    highest_safe: float
    outcome: Outcome
    weighed: Floats
    as_planned: Floats
    is_within: Flags


def try_gear(ensemble: Ensemble, gear: float | None) -> Tried:
    trial, efforts, weights, settings = Trial(ensemble), _efforts(ensemble), ensemble.weights, ensemble.settings
    limits = trial.limits(trial.reach(efforts.max()), gear)
    allowed = (settings.risk, 0.5) if ensemble.has_spr else (settings.p_star,)
    highest = min(
        float(weighted_quantile(_as_effort(limits[:, i], trial.realised), weights, q)) for i, q in enumerate(allowed)
    )
    outcome = trial.outcome(np.outer(trial.realised, efforts), gear)
    planned, weighed = np.outer(trial.unit, efforts), trial.weighed(outcome, efforts)
    as_planned = trial.weighed(trial.outcome(planned, gear), efforts) if ERROR in ensemble.points else weighed
    return Tried(highest, outcome, weighed, as_planned, planned <= limits[:, :1])


def _one_gear(shared: tuple[Ensemble, Partition], gear: float | None) -> Columns:
    ensemble, partition = shared
    weights, (highest, outcome, weighed, as_planned, is_within) = ensemble.weights, try_gear(ensemble, gear)
    utility = np.where(is_within, as_planned, np.minimum(as_planned, 0))[:, :-1]
    return {
        "mean_yield": (weights[:, None] * weighed).sum(axis=0),
        "highest_safe": np.array(highest),
        "regret": weighted_quantile(ensemble.regret(outcome.landed[:, :-1]), weights, REGRET_QUANTILE),
        "expected": (weights[:, None] * utility).sum(axis=0).max(),
        "by_row": utility.max(axis=1),
        "by_cell": (partition.matrix @ utility).max(axis=1),
    }


@dataclass
class Region:
    """Rows are the usable gears, then today's gear if it is known."""

    gears: list[float | None]
    highest_safe: Floats
    mean_yield: Floats  # or value or profit, at each usable effort
    yield_today: Floats  # at today's effort


@dataclass
class SafeRegion(Region):
    regret: Floats  # its quantile, at each effort of the grid
    information: Information


def at_usable_efforts(measures: Measures, means: Floats) -> Floats:
    """Mean yield over effort is smooth in log(1 + F/M), so a spline gives it between the grid's points."""
    per_effort = means / measures.grid
    if measures.grid.size > 1:
        spline = CubicSpline(np.log1p(measures.grid / measures.typical), per_effort, axis=1)
        per_effort = spline(np.log1p(measures.usable / measures.typical))
    return np.asarray(per_effort * measures.usable)


def safe_region(runner: Runner, ensemble: Ensemble, inputs: Inputs, seed: int) -> SafeRegion:
    measures = ensemble.measures
    gears = [*measures.gears.tolist(), *[None] * (measures.current_gear is not None)]
    (bearable,) = runner.map(Stage.SAFE_REGION, bearable_effort, ensemble, [float(np.median(measures.gears))])
    partition = Partition.of(factor_cells(ensemble, inputs, bearable["effort"], seed), ensemble.weights)
    rows: list[Columns] = []
    best: Columns = {}
    for found in runner.map(Stage.SAFE_REGION, _one_gear, (ensemble, partition), gears):
        utilities = {key: found.pop(key) for key in ("expected", "by_row", "by_cell")}
        best = {key: np.maximum(best.get(key, values), values) for key, values in utilities.items()}
        rows.append(found)
    means, highest, regret = (np.array([row[key] for row in rows]) for key in ("mean_yield", "highest_safe", "regret"))
    information = value_of_information(partition, ensemble, best["expected"], best["by_row"], best["by_cell"])
    return SafeRegion(gears, highest, at_usable_efforts(measures, means[:, :-1]), means[:, -1], regret, information)
