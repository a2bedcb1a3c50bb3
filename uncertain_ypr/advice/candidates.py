"""The user's own measures: a closed season, a minimum length or a slot."""

from collections.abc import Callable

import numpy as np

from uncertain_ypr.errors import StudyError
from uncertain_ypr.inputs.keys.model_options import Regulations, season_rows
from uncertain_ypr.inputs.keys.parameter import Parameter
from uncertain_ypr.inputs.schema import Candidate
from uncertain_ypr.models.job import Job
from uncertain_ypr.models.setup import setup_of
from uncertain_ypr.study import Study
from uncertain_ypr.study.study import vary

from .measures import Measure, Measures


def _open_share(season: list[float] | list[list[float]] | None) -> float:
    return float(np.mean(season_rows(season or [1.0])[-1]))


def _effort(candidate: Candidate, measures: Measures) -> float:
    if candidate.F is not None:
        if candidate.effort is not None:
            raise StudyError("give effort or F, not both.")
        return candidate.F / measures.central_F
    if measures.current_effort is None or (candidate.effort is not None and not measures.current_effort):
        raise StudyError("give F, as the study has no fishing today to keep or to scale.")
    return measures.current_effort * (1.0 if candidate.effort is None else candidate.effort)


def _measure(
    candidate: Candidate, measures: Measures, studies: list[Study], base: Job, make_job: Callable[[Study], Job]
) -> Measure:
    centre = base.model.centre
    if measures.per_M and (candidate.F is not None or candidate.tc is not None or measures.current_effort is None):
        raise StudyError("the study has only M/K, so it has no F or ages. Give effort and Lc, with today's E.")
    effort, gear = _effort(candidate, measures), None
    given = [name for name in ("Lc", "tc") if getattr(candidate, name) is not None]
    if given and (len(given) > 1 or measures.lever not in ("Lc", given[0])):
        raise StudyError("give Lc or tc, not both. Lc needs Linf, and either needs a gear that can be moved.")
    if given:
        gear = float(centre.convert(getattr(candidate, given[0]), given[0], measures.lever or "")[0])
    elif measures.current_gear is None:
        raise StudyError(f"give {measures.lever}, as the study has no current one.")
    rules = candidate.model_dump(include=set(Regulations.model_fields), exclude_none=True)
    if not rules:
        return Measure(effort, gear)
    jobs = []
    for study in studies:  # the regulated model must not start to read what the study's own ignores
        setup = setup_of(study)
        ignored: dict[str, Parameter] = {
            name: Parameter(value=0.0) for name in ("Linf_cv", "M_exponent") if name in setup.unused
        }
        jobs.append(make_job(vary(study, {**setup.model.with_regulations, **rules}, ignored)))
    today = centre.setup.study.model.season
    reference = _open_share(today)
    return Measure(effort, gear, jobs, _open_share(candidate.season or today) / reference if reference else 1.0)


def candidate_measures(
    study: Study, studies: list[Study], base: Job, make_job: Callable[[Study], Job]
) -> dict[str, Measure]:
    """Each candidate, with a job for each of ``studies``: the scenarios that the advice is scored on."""
    measures, found = Measures.of(base), {}
    for candidate in study.advice.candidates if study.advice else ():
        try:
            found[candidate.name] = _measure(candidate, measures, studies, base, make_job)
        except StudyError as error:
            raise StudyError(*(f'advice.candidates "{candidate.name}": {fault}' for fault in error.faults)) from None
    return found
