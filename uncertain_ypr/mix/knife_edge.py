"""The same fishery as an analysis with knife edges would see it (Silvestre et al. 1991)."""

from collections.abc import Collection, Sequence
from dataclasses import replace

import numpy as np

from uncertain_ypr.advice.assessment import Assessed
from uncertain_ypr.advice.choice import safe_choices
from uncertain_ypr.advice.fleet import Fleet, Part
from uncertain_ypr.advice.measure import Measure
from uncertain_ypr.advice.risk_map import risk_map
from uncertain_ypr.advice.sampled_stock import SampledStock
from uncertain_ypr.advice.scoring import score
from uncertain_ypr.advice.search import search
from uncertain_ypr.advice.trial import Trial
from uncertain_ypr.models.job import Job
from uncertain_ypr.models.parameters.recruitment import LEAST_TODAY
from uncertain_ypr.runner import Runner, Stage
from uncertain_ypr.summary.mix import KnifeEdge, KnifeEdgeTotal

from .options import mix_option
from .plan import MixPlan


def _sharp(jobs: list[Job]) -> list[Job]:
    return [replace(job, model=job.model.with_knife_edge()) for job in jobs]


def is_sigmoid(part: Part) -> bool:
    return any(job.model.with_knife_edge() is not job.model for job in part.stock.plan.jobs)


def _on_its_own_scale(stock: SampledStock) -> SampledStock:
    trial = Trial(stock)
    today = trial.outcome(trial.column("F")[:, None])
    recruits = 1.0 if today.recruits is None else np.maximum(today.recruits, LEAST_TODAY)
    return stock.landing_today((recruits * today.ypr)[:, 0], (recruits * today.vpr)[:, 0])


def _sharpened(fleet: Fleet, *, same_recruits: bool = False) -> Fleet:
    """Each logistic gear becomes an edge at its L50. Today's catch then implies other recruits, unless kept."""
    parts = []
    for part in fleet.parts:
        stock = replace(part.stock, plan=replace(part.stock.plan, jobs=_sharp(part.stock.plan.jobs)))
        parts.append(replace(part, stock=stock if same_recruits else _on_its_own_scale(stock)))
    return replace(fleet, parts=parts)


def _with_sharp_rules(measure: Measure) -> Measure:
    return replace(measure, rules={name: replace(x, jobs=_sharp(x.jobs)) for name, x in measure.rules.items()})


class KnifeEdgeView:
    def __init__(self, runner: Runner, fresh: Fleet) -> None:
        self._runner, self._real = runner, fresh
        self._seen, self._with_same_recruits = _sharpened(fresh), _sharpened(fresh, same_recruits=True)

    def totals(self, real: Sequence[Assessed]) -> list[KnifeEdgeTotal]:
        measures = [_with_sharp_rules(assessed.measure) for assessed in real]
        seen, kept = (score(self._runner, fleet, measures) for fleet in (self._seen, self._with_same_recruits))
        found = []
        for own, same_recruits, assessed in zip(seen, kept, real, strict=True):
            value = float(assessed.scores.totals["value"])
            bias = float(same_recruits.totals["value"]) / value - 1 if value else None
            mean_value, risk_any = float(own.totals["value"]), float(own.totals["risk_any"])
            found.append(KnifeEdgeTotal(mean_value=mean_value, risk_any=risk_any, bias=bias))
        return found

    def advice(self, plan: MixPlan, chosen_on: Fleet, protected: list[int]) -> KnifeEdge:
        """What knife edges would recommend, scored with the real gears."""
        region, option = search(self._runner, _sharpened(chosen_on), None, Stage.KNIFE_EDGES), None
        if choice := safe_choices(region, protected).get("recommended"):
            measure = self._real.settled(region.measure(choice))
            assessed = Assessed(measure, score(self._runner, self._real, [measure])[0])
            option = mix_option(plan, assessed).but(knife_edge=self.totals([assessed])[0])
        return KnifeEdge(recommended=option, kept=[part.name for part in self._real.parts if not is_sigmoid(part)])

    def value_by_mesh(self, options: Collection[Measure]) -> list[float]:
        """At today's effort, on the meshes of the map."""
        values: list[float] = risk_map(self._runner, self._seen, options, np.ones(1)).totals["value"][:, 0].tolist()
        return values
