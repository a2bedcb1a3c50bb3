"""The user's own measures: a closed season, a minimum length or a slot."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from uncertain_ypr.errors import StudyError
from uncertain_ypr.inputs.keys.gear import RULES, GearLevers
from uncertain_ypr.inputs.keys.glossary import own_name, split_name
from uncertain_ypr.inputs.keys.model_options import ALL_YEAR, Regulations, season_rows
from uncertain_ypr.inputs.keys.parameter import Parameter
from uncertain_ypr.inputs.schema import Candidate
from uncertain_ypr.models.job import Job
from uncertain_ypr.models.parameters.setup import Setup, setup_of
from uncertain_ypr.study import Study
from uncertain_ypr.study.study import vary

from . import messages
from .measure import EFFORT, GEAR, Measure, Rules, Way
from .plan import StockPlan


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


def _regulated(study: Study, candidate: Candidate, regulations: dict[str, Any]) -> Study:
    """Of several gears, only the managed ones come under the rules."""
    setup = setup_of(study)
    # The regulated model must not start to read what the study's own ignores.
    ignored: set[str] = {"Linf_cv", "M_exponent"}.intersection(setup.unused)
    parameters = dict.fromkeys(sorted(ignored), Parameter(value=0.0))
    options = dict(setup.model.with_regulations)
    if candidate.season and not setup.has_seasons and study.model.birth is None:
        options["birth"] = ALL_YEAR
    if not setup.gears:
        return vary(study, options | regulations, parameters)
    rules = {key: value for key, value in regulations.items() if key in RULES}
    if candidate.release_mortality is not None:
        died = Parameter(value=candidate.release_mortality)
        parameters |= {own_name("release_mortality", gear.name): died for gear in study.gears if gear.managed}
    return vary(
        study.but(gears=[gear.but(**rules) if gear.managed else gear for gear in study.gears]), options, parameters
    )


def _open_shares(setup: Setup) -> dict[str, float]:
    """Of the year, by gear."""
    return {own.name: float(np.mean(season_rows(own.study.model.season or [1.0])[-1])) for own in setup.each_gear}


def _rules(
    candidate: Candidate, plan: StockPlan, studies: list[Study], make_job: Callable[[Study], Job]
) -> Rules | None:
    regulations = candidate.model_dump(include=set(Regulations.model_fields), exclude_none=True)
    if not regulations:
        return None
    jobs = [make_job(_regulated(study, candidate, regulations)) for study in studies]
    today = plan.base.model.setup
    managed = [gear.name for gear in today.gears if gear.is_managed] or [""]
    open_today, wanted = _open_shares(today), np.mean(season_rows(candidate.season or [1.0])[-1])
    return Rules(
        jobs, {name: float(wanted / open_today[name]) for name in managed if candidate.season and open_today[name]}
    )


def _of_several_gears(candidate: Candidate, plan: StockPlan) -> Measure:
    """Its effort is that of every managed gear that it does not name."""
    levers, managed = {EFFORT: 1.0}, [gear.name for gear in plan.base.model.setup.gears if gear.is_managed]
    for name in managed:
        own = (candidate.gears or {}).get(name, GearLevers())
        effort = candidate.effort if own.effort is None else own.effort
        if effort not in (None, 1):
            levers[own_name(EFFORT, name)] = float(effort or 0)
        if own.Lc is not None:
            levers[own_name(GEAR, name)] = own.Lc
    changed = tuple(name for name in managed if any(split_name(lever)[1] == name for lever in levers))
    return Measure(levers, way=Way(changed or tuple(managed)))


def _of_one_gear(candidate: Candidate, plan: StockPlan) -> Measure:
    for own in (candidate.gears or {}).values():
        candidate = candidate.but(**own.model_dump(exclude_none=True))
    needs_time = candidate.F is not None or candidate.tc is not None or plan.menu.current_effort is None
    if plan.menu.per_M and needs_time:
        raise StudyError(messages.candidate_without_time())
    return Measure.of(_effort(candidate, plan), _gear(candidate, plan))


def candidate_measure(
    candidate: Candidate, plan: StockPlan, studies: list[Study], make_job: Callable[[Study], Job]
) -> Measure:
    """``studies`` are those of the plan's jobs, from which ``make_job`` makes the jobs under the candidate's rules."""
    try:
        measure = (_of_several_gears if plan.gears else _of_one_gear)(candidate, plan)
        rules = _rules(candidate, plan, studies, make_job)
    except StudyError as error:
        raise StudyError(*error.inside("advice.candidates", candidate.name)) from None
    return replace(measure, rules={plan.name: rules} if rules else {})
