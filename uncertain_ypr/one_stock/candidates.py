"""Read the user's own measures for one stock."""

from collections.abc import Callable
from dataclasses import replace

from uncertain_ypr.advice.plan.fishery import AdvicePlan, SpeciesPlan
from uncertain_ypr.advice.plan.measure import Measure, Regulated
from uncertain_ypr.errors import StudyError
from uncertain_ypr.inputs.keys.gear import GearLevers
from uncertain_ypr.inputs.keys.model_options import Regulations
from uncertain_ypr.inputs.schema import Candidate
from uncertain_ypr.models.job import Job
from uncertain_ypr.study import Study
from uncertain_ypr.study.regulated import open_share, regulated, regulations_in

from . import messages


def _effort(candidate: Candidate, plan: AdvicePlan) -> float:
    today, (stock,) = plan.efforts.today, plan.species
    if candidate.F is not None:
        if candidate.effort is not None:
            raise StudyError(messages.effort_and_F())
        return candidate.F / stock.central_F
    if today is None or (candidate.effort is not None and not today):
        raise StudyError(messages.candidate_needs_F())
    return today if candidate.effort is None else today * candidate.effort


def _size(candidate: Candidate, plan: AdvicePlan) -> float | None:
    (stock,), (gear,) = plan.species, plan.gears
    quantity = gear.sizes.quantity if gear.sizes else None
    given = {name: value for name, value in (("Lc", candidate.Lc), ("tc", candidate.tc)) if value is not None}
    if not given:
        if not gear.is_known_today:
            raise StudyError(messages.candidate_needs_gear(quantity))
        return None
    name, value = given.popitem()
    if given or quantity not in ("Lc", name):
        raise StudyError(messages.candidate_gear_unusable())
    return float(stock.base.model.centre.convert(value, name, quantity or "")[0])


def _of_one_gear(candidate: Candidate, plan: AdvicePlan) -> Measure:
    for own in (candidate.gears or {}).values():
        candidate = candidate.but(**own.model_dump(exclude_none=True))
    needs_time = candidate.F is not None or candidate.tc is not None or plan.efforts.today is None
    if plan.species[0].per_M and needs_time:
        raise StudyError(messages.candidate_without_time())
    return plan.grids[0].measure(_effort(candidate, plan), _size(candidate, plan))


def measure_by_gear(efforts: dict[str, float | None], sizes: dict[str, float]) -> Measure:
    """Return the measure that changes only the gears with a new effort or size. If none has one, it names them all.

    ``efforts`` has every managed gear, with None or 1 for today's effort.
    """
    changed = [name for name, effort in efforts.items() if effort not in (None, 1) or name in sizes] or list(efforts)
    return Measure({name: 1.0 if (effort := efforts[name]) is None else effort for name in changed}, sizes)


def _of_several_gears(candidate: Candidate, plan: AdvicePlan) -> Measure:
    """The candidate's own effort is that of every managed gear that it does not name."""
    managed = {x.name: (candidate.gears or {}).get(x.name, GearLevers()) for x in plan.gears if x.is_managed}
    efforts = {name: candidate.effort if own.effort is None else own.effort for name, own in managed.items()}
    return measure_by_gear(efforts, {name: own.Lc for name, own in managed.items() if own.Lc is not None})


def under_regulations(
    candidate: Regulations, species: SpeciesPlan, studies: list[Study], make_job: Callable[[Study], Job]
) -> dict[str, Regulated]:
    """Return the species under a candidate's season and length limits, by its name. It is empty if there are none.

    ``studies`` are those of the species' scenarios, and ``make_job`` makes the job of a study on the same draws.
    """
    managed = [own for own in species.base.model.setup.each_gear if species.gears[own.name].is_managed]
    if not regulations_in(candidate) or not managed:
        return {}
    jobs = [make_job(regulated(study, candidate)) for study in studies]
    open_today = {own.name: open_share(own.study.model.season) for own in managed} if candidate.season else {}
    open_shares = {name: open_share(candidate.season) / today for name, today in open_today.items() if today}
    return {species.name: Regulated(jobs, open_shares)}


def candidate_measure(
    candidate: Candidate, plan: AdvicePlan, studies: list[Study], make_job: Callable[[Study], Job]
) -> Measure:
    """The last two arguments are those of :func:`under_regulations`."""
    try:
        measure = (_of_several_gears if len(plan.gears) > 1 else _of_one_gear)(candidate, plan)
        return replace(measure, regulated=under_regulations(candidate, plan.species[0], studies, make_job))
    except StudyError as error:
        raise StudyError(*error.inside("advice.candidates", candidate.name)) from None
