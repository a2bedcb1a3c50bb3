"""Settle what one stock's advice rests on: the weighted scenarios and the candidates."""

from dataclasses import replace
from functools import partial

import numpy as np

from uncertain_ypr.advice.plan.fishery import AdvicePlan
from uncertain_ypr.errors import Notice, StudyError
from uncertain_ypr.models.job import Job
from uncertain_ypr.one_stock.candidates import candidate_measure
from uncertain_ypr.one_stock.plan import stock_plan
from uncertain_ypr.study.checks.gear_messages import gears_need_spawners
from uncertain_ypr.study.study import Study, scenarios_of
from uncertain_ypr.summary.advice import Thresholds

from . import messages
from .jobs import variant_job

AS_WRITTEN = "The study as written"


def advice_plan(
    given: Study, study: Study, base: Job, scenarios: dict[str, Job], notices: list[Notice]
) -> AdvicePlan | None:
    if study.advice is None or given.advice is None:
        return None
    studies, jobs, names = scenarios_of(study), list(scenarios.values()), list(scenarios)
    weights = [scenario.weight for scenario in study.scenarios]
    has_plain_scenario = any(not scenario.model and not scenario.parameters for scenario in given.scenarios)
    if not has_plain_scenario:
        if jobs:
            notices.append(messages.study_not_in_mixture())
            names.append(AS_WRITTEN)
        studies, jobs, weights = [*studies, study], [*jobs, base], [*weights, 0.0 if jobs else 1.0]
    setups = [job.model.setup for job in jobs]
    is_blind = any(s.model.is_opaque or s.relative_time or not (s.has("F") and s.has_gear) for s in setups)
    if is_blind and (study.advice.years or study.advice.phase_in):
        raise StudyError(messages.years_unavailable("advice"))
    shares = np.array(weights) / sum(weights)
    plan = stock_plan(base, jobs, shares, names, study.advice, study.sampling.seed)
    if study.several_gears and not plan.species[0].has_spr:
        raise StudyError(gears_need_spawners("advice"))
    make_job = partial(variant_job, base)
    candidates = {own.name: candidate_measure(own, plan, studies, make_job) for own in study.advice.candidates}
    defaults = [key for key in Thresholds.model_fields if key not in given.advice.model_fields_set]
    return replace(plan, candidates=candidates, defaults=defaults)
