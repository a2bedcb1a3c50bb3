"""Score measures on fresh draws."""

from collections.abc import Sequence

import numpy as np
from scipy import stats

from ..arrays import Columns, Floats, Json
from ..models.job import Job
from ..runner import Runner
from .ensemble import Ensemble, Trial, weighted_quantile
from .measures import Measure

SURFACE = ("mean_ypr", "q05_ypr", "median_spr", "risk", "mean_regret", "worst_regret")


def _summarise(weights: Floats, ypr: Floats, spr: Floats | None, breach: Floats, regret: Floats) -> Floats:
    shares = weights[:, None] / weights.sum()
    return np.array(
        [
            (shares * ypr).sum(axis=0),
            weighted_quantile(ypr, weights, 0.05),
            np.full(ypr.shape[1], np.nan) if spr is None else weighted_quantile(spr, weights, 0.5),
            np.round((shares * breach).sum(axis=0), 12),
            (shares * regret).sum(axis=0),
            regret[weights > 0].max(axis=0),
        ]
    )


def _score(ensemble: Ensemble, task: tuple[Floats, float, list[Job] | None, bool]) -> Columns:
    """The figures of ``SURFACE`` at each effort, for the mixture and, if asked, for each scenario."""
    efforts, gear, jobs, by_scenario = task
    trial = Trial(ensemble, jobs)
    F = np.outer(trial.realised, efforts)
    ypr = trial.ypr(F, gear)
    spr = trial.spr(F, gear) if ensemble.has_spr else None
    breach = trial.limits(efforts.max(), gear) < F if spr is None else spr < ensemble.settings.spr_limit
    parts = ypr, spr, breach.astype(float), trial.regret(ypr)
    found = {"mixture": _summarise(ensemble.weights, *parts)}
    for index in range(len(ensemble.jobs) * by_scenario):
        rows = ensemble.scenario == index
        found[str(index)] = _summarise(np.ones(rows.sum()), *(x if x is None else x[rows] for x in parts))  # type: ignore[arg-type]
    return found


def is_safe(ensemble: Ensemble, risk: Floats, median_spr: Floats) -> Floats:
    settings = ensemble.settings
    safe = (
        (risk <= settings.risk) & (median_spr >= settings.spr_target) if ensemble.has_spr else risk <= settings.p_star
    )
    return np.asarray(safe)


def _figures(ensemble: Ensemble, values: Floats, n: int) -> Json:
    found: Json = dict(zip(SURFACE, values[:, 0].tolist(), strict=True))
    low = high = found["risk"]
    if ensemble.n > 1:
        low, high = stats.binomtest(round(found["risk"] * n), n).proportion_ci(method="wilson")
    found |= {"risk_low": float(low), "risk_high": float(high)}
    found["safe"] = bool(is_safe(ensemble, found["risk"], found["median_spr"]))
    if not ensemble.has_spr:  # risk is a matter of SPR, so the stand-in has a name of its own
        for suffix in ("", "_low", "_high"):
            found[f"p_above_F_01{suffix}"], found[f"risk{suffix}"] = found[f"risk{suffix}"], None
    return found


def score(runner: Runner, ensemble: Ensemble, measures: Sequence[Measure], names: Sequence[str]) -> list[Json]:
    """Each measure's figures. ``names`` are those of the scenarios, if the study has any."""
    tasks = [(np.array([m.effort]), m.gear, m.jobs, bool(names)) for m in measures]
    counts = np.bincount(ensemble.scenario)
    return [
        _figures(ensemble, found["mixture"], int(counts.min()))
        | (
            {"scenarios": {name: _figures(ensemble, found[str(i)], int(counts[i])) for i, name in enumerate(names)}}
            if names
            else {}
        )
        for found in runner.map("Advice: options", _score, ensemble, tasks)
    ]


def surface(runner: Runner, ensemble: Ensemble, options: Sequence[Measure]) -> Json:
    """The box for the map and the sliders. Its axes pass through every option, so that they agree with the table."""
    measures = ensemble.measures
    efforts = np.unique([*measures.grid, *(option.effort for option in options)])
    stride = 2 if measures.gears.size > 40 else 1
    gears = np.unique([*measures.gears[::stride], measures.gears[-1], *(option.gear for option in options)])
    tasks = [(efforts, gear, None, False) for gear in gears.tolist()]
    values = np.array([found["mixture"] for found in runner.map("Advice: risk map", _score, ensemble, tasks)])
    layers = {name: values[:, i] for i, name in enumerate(SURFACE)}
    layers["safe"] = is_safe(ensemble, layers["risk"], layers["median_spr"])
    return {"effort": efforts.tolist(), "gear": gears.tolist()} | {name: x.tolist() for name, x in layers.items()}
