"""The same fishery as an analysis with knife edges would see it (Silvestre et al. 1991)."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from uncertain_ypr.advice.ensemble import Ensemble, Trial
from uncertain_ypr.models.job import Job
from uncertain_ypr.models.recruitment import LEAST_TODAY
from uncertain_ypr.runner import Runner
from uncertain_ypr.summary.mix import KnifeEdgeTotal, MixOption

from .fleet import Fleet, FleetMeasure, Part
from .scoring import score


def _sharp(jobs: list[Job]) -> list[Job]:
    return [replace(job, model=job.model.with_knife_edge()) for job in jobs]


def is_sigmoid(part: Part) -> bool:
    return any(job.model.with_knife_edge() is not job.model for job in part.ensemble.jobs)


def _on_its_own_scale(ensemble: Ensemble) -> Ensemble:
    trial = Trial(ensemble)
    today = trial.outcome(trial.column("F")[:, None], None, with_spr=True)
    recruits = np.maximum(today.recruits, LEAST_TODAY)
    return replace(ensemble, ypr_today=(recruits * today.ypr)[:, 0], value_today=(recruits * today.vpr)[:, 0])


def sharpened(fleet: Fleet, *, same_recruits: bool = False) -> Fleet:
    """Each logistic gear becomes an edge at its L50.

    Today's catch then implies other recruits, unless they are kept.
    """
    parts = []
    for part in fleet.parts:
        ensemble = replace(part.ensemble, jobs=_sharp(part.ensemble.jobs))
        parts.append(replace(part, ensemble=ensemble if same_recruits else _on_its_own_scale(ensemble)))
    return replace(fleet, parts=parts)


def totals(
    runner: Runner, fleet: Fleet, measures: Sequence[FleetMeasure], real: Sequence[MixOption]
) -> list[KnifeEdgeTotal]:
    measures = [replace(m, own=[replace(x, jobs=_sharp(x.jobs or [])) for x in m.own]) for m in measures]
    seen, kept = (score(runner, sharpened(fleet, same_recruits=same), measures) for same in (False, True))
    return [
        KnifeEdgeTotal(
            mean_value=own.mean_value,
            risk_any=own.risk_any,
            bias=same.mean_value / option.mean_value - 1 if option.mean_value else None,
        )
        for (own, _), (same, _), option in zip(seen, kept, real, strict=True)
    ]
