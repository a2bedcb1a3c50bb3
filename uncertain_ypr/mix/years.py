"""The fishery's total value in the years after a change."""

from collections.abc import Sequence

import numpy as np

from uncertain_ypr.advice.ensemble import over_today, weighted_quantiles
from uncertain_ypr.advice.years import HORIZON, LEVELS, as_paths, discounted, follow, gain_of
from uncertain_ypr.runner import Runner, Stage
from uncertain_ypr.summary.advice import Gain, Path
from uncertain_ypr.support.arrays import Columns

from .fleet import Fleet, FleetMeasure


def _summarise(fleet: Fleet, task: tuple[FleetMeasure, int]) -> Columns:
    (measure, phase_in), count = task, max(fleet.parts[0].ensemble.settings.years or 0, HORIZON)
    ratios, mean, worth, today, risks = np.ones((fleet.n, count)), np.zeros(count), np.zeros(fleet.n), 0.0, []
    for i, part in enumerate(fleet.parts):
        ensemble, shares = part.ensemble, part.value
        years, scale = follow(ensemble, measure.of(i), phase_in, count), ensemble.value_worth
        ratios += shares.times(over_today(years.value, ensemble.value_today)[part.rows])
        mean += ((shares.by_row * scale)[:, None] * years.value).sum(axis=0)
        today += float(shares.by_row @ (scale * ensemble.value_today))
        worth += shares.by_draw * (scale * discounted(ensemble, years))[part.rows]
        risks.append((ensemble.weights[:, None] * years.breach).sum(axis=0))
    quantiles = weighted_quantiles(ratios, np.ones(fleet.n), LEVELS)
    return {"quantiles": quantiles, "mean": mean / today, "risk": fleet.any_of(np.array(risks)), "worth": worth / today}


def paths(runner: Runner, fleet: Fleet, tasks: Sequence[tuple[FleetMeasure, int]]) -> list[tuple[Path, Gain | None]]:
    """For each measure with its years of phasing in. The first must be today's, against which gains are taken."""
    distinct = [task for i, task in enumerate(tasks) if task not in tasks[:i]]
    found = list(runner.map(Stage.YEARS, _summarise, fleet, distinct))
    results, ensembles = [found[distinct.index(task)] for task in tasks], [part.ensemble for part in fleet.parts]
    listed = as_paths(results, [years for _, years in tasks], ensembles[0].settings, all(x.has_spr for x in ensembles))
    gains, weights = [x["worth"] - results[0]["worth"] for x in results], np.full(fleet.n, 1 / fleet.n)
    has_money = any(x.revenue is not None or x.cost_share is not None for x in ensembles)
    return [
        (path, gain_of(x, float(x.mean()), weights, fleet.revenue) if has_money else None)
        for path, x in zip(listed, gains, strict=True)
    ]
