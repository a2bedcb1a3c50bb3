"""The user's own measures: a closed season, a minimum length or a slot."""

from collections.abc import Callable

import numpy as np

from uncertain_ypr.errors import StudyError
from uncertain_ypr.inputs.keys.model_options import ALL_YEAR, Regulations, season_rows
from uncertain_ypr.inputs.keys.parameter import Parameter
from uncertain_ypr.inputs.schema import Candidate
from uncertain_ypr.models.job import Job
from uncertain_ypr.models.setup import setup_of
from uncertain_ypr.study import Study
from uncertain_ypr.study.study import vary

from . import messages
from .measure import Measure, Rules
from .plan import StockPlan


def _open_share(season: list[float] | list[list[float]] | None) -> float:
    return float(np.mean(season_rows(season or [1.0])[-1]))


def _effort(candidate: Candidate, plan: StockPlan) -> float:
    today = plan.menu.current_effort
    if candidate.F is not None:
        if candidate.effort is not None:
            raise StudyError(messages.effort_and_F())
        return candidate.F / plan.menu.central_F
    if today is None or (candidate.effort is not None and not today):
        raise StudyError(messages.candidate_needs_F())
    return today if candidate.effort is None else today * candidate.effort


def _gear(candidate: Candidate, plan: StockPlan) -> float | None:
    lever = plan.menu.lever
    given = {name: value for name, value in (("Lc", candidate.Lc), ("tc", candidate.tc)) if value is not None}
    if not given:
        if plan.menu.current_gear is None:
            raise StudyError(messages.candidate_needs_gear(lever))
        return None
    name, value = given.popitem()
    if given or lever not in ("Lc", name):
        raise StudyError(messages.candidate_gear_unusable())
    return float(plan.base.model.centre.convert(value, name, lever or "")[0])


def _rules(
    candidate: Candidate, plan: StockPlan, studies: list[Study], make_job: Callable[[Study], Job]
) -> Rules | None:
    regulations = candidate.model_dump(include=set(Regulations.model_fields), exclude_none=True)
    if not regulations:
        return None
    jobs = []
    for study in studies:  # the regulated model must not start to read what the study's own ignores
        setup = setup_of(study)
        ignored: dict[str, Parameter] = {
            name: Parameter(value=0.0) for name in ("Linf_cv", "M_exponent") if name in setup.unused
        }
        options = {**setup.model.with_regulations, **regulations}
        if candidate.season and not study.model.season and study.model.birth is None:
            options["birth"] = ALL_YEAR
        jobs.append(make_job(vary(study, options, ignored)))
    season_today = plan.base.model.setup.study.model.season
    open_today = _open_share(season_today)
    return Rules(jobs, _open_share(candidate.season or season_today) / open_today if open_today else 1.0)


def candidate_measure(
    candidate: Candidate, plan: StockPlan, studies: list[Study], make_job: Callable[[Study], Job]
) -> Measure:
    """``studies`` are those of the plan's jobs, from which ``make_job`` makes the jobs under the candidate's rules."""
    try:
        needs_time = candidate.F is not None or candidate.tc is not None or plan.menu.current_effort is None
        if plan.menu.per_M and needs_time:
            raise StudyError(messages.candidate_without_time())
        levers = Measure.of(_effort(candidate, plan), _gear(candidate, plan)).levers
        rules = _rules(candidate, plan, studies, make_job)
    except StudyError as error:
        raise StudyError(*error.inside("advice.candidates", candidate.name)) from None
    return Measure(levers, {plan.name: rules} if rules else {})
