"""The jobs of a study and of its scenarios."""

from dataclasses import replace

from uncertain_ypr.analysis.lengths import length_doubts
from uncertain_ypr.analysis.plausibility import plausibility
from uncertain_ypr.errors import Notice, StudyError
from uncertain_ypr.inputs.keys.glossary import quantity
from uncertain_ypr.models.job import Job
from uncertain_ypr.models.model import Model
from uncertain_ypr.models.parameters.search import Box, filled_search
from uncertain_ypr.sampling.inputs import Inputs
from uncertain_ypr.study.study import Study, scenarios_of, vary

from . import messages

_IN_UNITS_OF_YIELD = ("ypr", "bpr", "mean_w", "yield", "msy")  # how the names of such outputs start


def central_model(study: Study, inputs: Inputs) -> Model:
    """The study's model, once its central values are known to be possible."""
    model = Model(study, inputs.centre)
    _, codes = model.screen(inputs.at({}, 1), needs_spr=False, fit=False)
    if codes.any():
        broken = model.constraints(False)[codes[0] - 1]
        raise StudyError(messages.impossible_centre("parameters", broken.breach))
    return model


def study_job(study: Study, inputs: Inputs, model: Model, outputs: list[str]) -> Job:
    needs_spr = model.has_spr and (
        bool(study.advice) or model.setup.has_recruitment or any("spr" in name for name in outputs)
    )
    box = Box.of(study.search)
    if model.setup.gears:  # its lengths are then for the advice alone
        box = replace(box, lever=None, gear=None)
    return Job(inputs, model, box, outputs=tuple(outputs), needs_spr=needs_spr)


def variant_job(base: Job, variant: Study) -> Job:
    """A job for the same draws, with the outputs that it can give in the same units as the study."""
    inputs = Inputs(variant, base.inputs)
    model = central_model(variant, inputs)
    if model.fitter and base.model.fitter:
        model.fitter.pair_with(base.model.fitter)
    same_unit = model.setup.relative_yield == base.model.setup.relative_yield
    names = [name for name in base.outputs if not model.lacks(name)]
    if not same_unit:
        names = [name for name in names if not name.startswith(_IN_UNITS_OF_YIELD)]
    return study_job(variant.but(search=filled_search(model.centre, model.typical_M)), inputs, model, names)


def gillnet_job(study: Study, base: Job) -> Job | None:
    """Where lengths of an unknown gear give F and SPR: the same, with a gillnet that is fitted to them."""
    if not (study.gear_is_unknown and base.needs_spr and "F_M" in base.model.setup.fitted):
        return None
    of_the_gear = {"tc", "delta_C"}
    if any(quantity(name) in of_the_gear for name in study.from_sources):  # measured draws of a logistic gear
        return None
    parameters = {name: stated for name, stated in study.parameters.items() if quantity(name) not in of_the_gear}
    return variant_job(base, vary(study.but(parameters=parameters), {"gear": "gillnet"}, {}))


def _require_comparable(study: Study, base: Job, job: Job) -> None:
    """Raises if a scenario's job cannot stand beside the study's."""
    setup, own = base.model.setup, job.model.setup
    if setup.has_gear and not own.has_gear:
        raise StudyError(messages.scenario_needs_gear())
    if study.advice and own.has_lever and not setup.has_lever:
        raise StudyError(messages.only_scenario_has_gear())
    if study.advice and own.relative_yield != setup.relative_yield:
        raise StudyError(messages.scenario_unit_bars_advice())


def scenario_jobs(study: Study, base: Job, notices: list[Notice]) -> dict[str, Job]:
    """Each scenario's job by its name. Warnings that the study does not have already are added to ``notices``."""
    jobs = {}
    for scenario, variant in zip(study.scenarios, scenarios_of(study), strict=True):
        try:
            job = variant_job(base, variant)
            _require_comparable(study, base, job)
        except StudyError as error:
            raise StudyError(*error.inside("scenario", scenario.name)) from None
        jobs[scenario.name] = job
        found = [n for n in (*job.inputs.notices, *plausibility(job), *length_doubts(job)) if n not in notices]
        if unused := [name for name in scenario.parameters if name in job.model.setup.unused]:
            found.append(messages.unused_by_scenario(unused))
        if job.model.setup.relative_yield != base.model.setup.relative_yield:
            found.append(messages.scenario_units())
        notices += [notice.inside("scenario", scenario.name) for notice in found]
    return jobs
