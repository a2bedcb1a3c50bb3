"""The same fishery as an analysis with knife edges would see it (Silvestre et al. 1991)."""

from collections.abc import Collection, Sequence
from dataclasses import replace

import numpy as np

from uncertain_ypr.advice.assess.assessment import Assessed
from uncertain_ypr.advice.assess.risk_map import risk_map
from uncertain_ypr.advice.choose.options import safe_choices
from uncertain_ypr.advice.outcomes.under_measure import SpeciesUnderMeasure
from uncertain_ypr.advice.plan.measure import Measure
from uncertain_ypr.advice.sample.fishery import SampledFishery, SpeciesInFishery
from uncertain_ypr.advice.sample.species import SampledSpecies
from uncertain_ypr.advice.score.scoring import score
from uncertain_ypr.advice.search.sweep import search
from uncertain_ypr.models.job import Job
from uncertain_ypr.models.parameters.recruitment import LEAST_TODAY
from uncertain_ypr.runner import Runner, Stage
from uncertain_ypr.summary.mix import KnifeEdge, KnifeEdgeTotal

from .options import mix_option
from .plan import MixPlan


def _sharp(jobs: list[Job]) -> list[Job]:
    return [replace(job, model=job.model.with_knife_edge()) for job in jobs]


def is_sigmoid(species: SpeciesInFishery) -> bool:
    return any(job.model.with_knife_edge() is not job.model for job in species.sample.plan.jobs)


def _on_its_own_scale(sample: SampledSpecies) -> SampledSpecies:
    stock = SpeciesUnderMeasure(sample)
    today = stock.outcome(stock.column("F")[:, None])
    recruits = 1.0 if today.recruits is None else np.maximum(today.recruits, LEAST_TODAY)
    return sample.landing_today((recruits * today.ypr)[:, 0], (recruits * today.vpr)[:, 0])


def _sharpened(fishery: SampledFishery, *, same_recruits: bool = False) -> SampledFishery:
    """Make each logistic gear an edge at its L50. Today's catch then implies other recruits, unless they are kept."""
    sharpened = []
    for species in fishery.species:
        sample = replace(species.sample, plan=replace(species.sample.plan, jobs=_sharp(species.sample.plan.jobs)))
        sharpened.append(replace(species, sample=sample if same_recruits else _on_its_own_scale(sample)))
    return replace(fishery, species=sharpened)


def _with_sharp_rules(measure: Measure) -> Measure:
    return replace(measure, regulated={name: replace(x, jobs=_sharp(x.jobs)) for name, x in measure.regulated.items()})


class KnifeEdgeView:
    def __init__(self, runner: Runner, fresh: SampledFishery) -> None:
        self._runner, self._real = runner, fresh
        self._seen, self._with_same_recruits = _sharpened(fresh), _sharpened(fresh, same_recruits=True)

    def totals(self, real: Sequence[Assessed]) -> list[KnifeEdgeTotal]:
        measures = [_with_sharp_rules(assessed.measure) for assessed in real]
        seen, kept = (score(self._runner, fishery, measures) for fishery in (self._seen, self._with_same_recruits))
        found = []
        for own, same_recruits, assessed in zip(seen, kept, real, strict=True):
            value = float(assessed.scores.totals["value"])
            bias = float(same_recruits.totals["value"]) / value - 1 if value else None
            mean_value, risk_any = float(own.totals["value"]), float(own.totals["risk_any"])
            found.append(KnifeEdgeTotal(mean_value=mean_value, risk_any=risk_any, bias=bias))
        return found

    def advice(self, plan: MixPlan, chosen_on: SampledFishery, protected: list[int]) -> KnifeEdge:
        """What knife edges would recommend, scored with the real gears."""
        results = search(self._runner, _sharpened(chosen_on), with_information=False, stage=Stage.KNIFE_EDGES)
        option = None
        if choice := safe_choices(results, protected).get("recommended"):
            measure = self._real.simplified(results.measure(choice))
            assessed = Assessed(measure, score(self._runner, self._real, [measure])[0])
            option = mix_option(plan, assessed).but(knife_edge=self.totals([assessed])[0])
        return KnifeEdge(recommended=option, kept=[x.name for x in self._real.species if not is_sigmoid(x)])

    def value_by_mesh(self, options: Collection[Measure]) -> list[float]:
        """At today's effort, on the meshes of the map."""
        found = risk_map(self._runner, self._seen, self._seen.plan.contents.maps[""], options, np.ones(1))
        values: list[float] = found.totals["value"][:, 0].tolist()
        return values
