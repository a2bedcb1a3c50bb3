"""Score a fleet's measures on fresh draws."""

from collections.abc import Sequence

import numpy as np

from uncertain_ypr.advice.ensemble import Trial, over_today, weighted_quantile, weighted_quantiles
from uncertain_ypr.advice.scoring import SAME_YIELD, is_safe
from uncertain_ypr.runner import Runner, Stage
from uncertain_ypr.summary.advice import YieldChange
from uncertain_ypr.summary.mix import MixGrids, MixOption, SpeciesScore, SpeciesSurface
from uncertain_ypr.support.arrays import Columns, Floats

from .fleet import Fleet, FleetMeasure

_Task = tuple[FleetMeasure, Floats]  # a measure, and the efforts to take in place of its own


def _spread(change: Floats, weights: Floats) -> Floats:
    return np.append(
        weighted_quantiles(change, weights, [0.05, 0.5, 0.95]), np.round(weights @ (change < -SAME_YIELD), 12)
    )


def _score(fleet: Fleet, task: _Task) -> Columns:
    """A row for each species. For one effort, also the change in each draw of the fishery."""
    measure, efforts = task
    rows, change = [], np.zeros(fleet.n)
    for i, part in enumerate(fleet.parts):
        ensemble, own = part.ensemble, measure.of(i)
        trial, weights = Trial(ensemble, own.jobs), ensemble.weights[:, None]
        F = np.outer(trial.realised, efforts)
        if own.is_today:
            F[:, efforts == 1] = trial.column("F")[:, None]
        outcome = trial.outcome(F, own.gear, with_spr=True)
        spr, landed = outcome.spr, ensemble.worth_today[:, None] * outcome.landed
        breach = trial.limits(F.max(axis=1), own.gear) < F if spr is None else spr < ensemble.settings.spr_limit
        row = {
            "risk": np.round((weights * breach).sum(axis=0), 12),
            "median_spr": np.nan * efforts if spr is None else weighted_quantile(spr, ensemble.weights, 0.5),
            "mean_yield": (weights * landed).sum(axis=0),
            "weight": (part.weight.by_row[:, None] * landed).sum(axis=0),
            "weight_today": part.weight.by_row @ (ensemble.worth_today * ensemble.ypr_today),
            "value": ((part.value.by_row * ensemble.value_worth)[:, None] * outcome.value).sum(axis=0),
            "value_today": part.value.by_row @ (ensemble.value_worth * ensemble.value_today),
            "profit": np.nan * efforts,
        }
        row["safe"] = is_safe(ensemble, row["risk"], row["median_spr"])
        if ensemble.cost_share is not None:
            profit = trial.profit(outcome.value, efforts * own.open_share)
            row["profit"] = (part.value.by_row[:, None] * profit).sum(axis=0)
        if efforts.size == 1:
            row["spread"] = _spread(over_today(outcome.landed, ensemble.ypr_today)[:, 0], ensemble.weights)
            change += part.value.times(over_today(outcome.value, ensemble.value_today)[part.rows])[:, 0]
        rows.append(row)
    found = {key: np.array([row[key] for row in rows]) for key in rows[0]}
    for key, scale in (("weight", "weight_today"), ("value", "value_today"), ("profit", "value_today")):
        found[key] = found[key].sum(axis=0) / found[scale].sum()
    return found | ({"change": change} if efforts.size == 1 else {})


def _change(figures: Floats) -> YieldChange:
    return YieldChange(**dict(zip(YieldChange.model_fields, figures.tolist(), strict=True)))


def _option(fleet: Fleet, measure: FleetMeasure, found: Columns) -> MixOption:
    today, species = fleet.measures.current_gear or 0, {}
    for i, part in enumerate(fleet.parts):
        Lc, risk = part.plan.advice.base.model.centre.first().get("Lc"), found["risk"][i, 0]
        species[part.plan.name] = SpeciesScore(
            Lc=Lc and float(f"{Lc * part.plan.to_length * (measure.mesh or today) / today:.12g}"),
            **{"risk": risk} if part.ensemble.has_spr else {"risk": None, "p_above_F_01": risk},
            median_spr=found["median_spr"][i, 0] if part.ensemble.has_spr else None,
            mean_yield=found["mean_yield"][i, 0],
            yield_change=_change(found["spread"][i]),
            safe=bool(found["safe"][i, 0]),
        )
    option = MixOption(
        effort=measure.effort, mesh=measure.mesh or today, mean_value=found["value"][0], mean_yield=found["weight"][0],
        value_change=_change(_spread(found["change"], np.full(fleet.n, 1 / fleet.n))),
        risk_any=fleet.any_of(found["risk"])[0], safe=bool(found["safe"][fleet.protected].all()), species=species,
    )  # fmt: skip
    return option if np.isnan(found["profit"][0]) else option.but(mean_profit=float(found["profit"][0]))


def score(runner: Runner, fleet: Fleet, measures: Sequence[FleetMeasure]) -> list[tuple[MixOption, Floats]]:
    """Each measure's figures, and the total value over today's in each draw."""
    found = runner.map(Stage.OPTIONS, _score, fleet, [(m, np.array([m.effort])) for m in measures])
    return [(_option(fleet, m, x), 1 + x["change"]) for m, x in zip(measures, found, strict=True)]


def surface(runner: Runner, fleet: Fleet, options: Sequence[FleetMeasure], efforts: Floats | None = None) -> MixGrids:
    """The box for the map and the sliders. Its axes pass through every option, so that they agree with the table."""
    measures, today = fleet.measures, fleet.measures.current_gear or 0
    if efforts is None:
        efforts = np.unique([*measures.grid, *(option.effort for option in options)])
    stride = -(-measures.gears.size // 24)
    meshes = sorted(
        {*measures.gears[::stride].tolist(), float(measures.gears[-1]), *(m.mesh or today for m in options)}
    )
    tasks = [(FleetMeasure(1, None if mesh == today else mesh, mesh == today), efforts) for mesh in meshes]
    rows = list(runner.map(Stage.RISK_MAP, _score, fleet, tasks))
    found = {key: np.array([row[key] for row in rows]) for key in ("value", "safe", *SpeciesSurface.model_fields)}
    return MixGrids(
        effort=efforts.tolist(), mesh=meshes, mean_value=found["value"].tolist(),
        risk_any=fleet.any_of(found["risk"].swapaxes(0, 1)).tolist(),
        safe=np.asarray(found["safe"][:, fleet.protected].all(axis=1)).tolist(),
        species={
            name: SpeciesSurface(**{key: found[key][:, i].tolist() for key in SpeciesSurface.model_fields})
            for i, name in enumerate(fleet.names)
        },
    )  # fmt: skip
