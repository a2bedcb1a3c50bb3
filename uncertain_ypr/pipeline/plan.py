"""Everything about a run that can be settled, and checked, before the work starts."""

import hashlib
import json
from dataclasses import dataclass, field

from uncertain_ypr.advice.plan.fishery import AdvicePlan
from uncertain_ypr.analysis import conditional
from uncertain_ypr.analysis.assumptions import defaults
from uncertain_ypr.analysis.exclusions import NEGLIGIBLE
from uncertain_ypr.analysis.fits import fitted_among
from uncertain_ypr.analysis.lengths import length_doubts
from uncertain_ypr.analysis.plausibility import plausibility
from uncertain_ypr.errors import Notice, StudyError
from uncertain_ypr.inputs.schema import origin_of
from uncertain_ypr.inputs.tables import Account
from uncertain_ypr.models.job import Job, all_dimensions
from uncertain_ypr.runner.environment import signature
from uncertain_ypr.sampling.designs import Design, main_design
from uncertain_ypr.sampling.inputs import Inputs
from uncertain_ypr.study.study import Study
from uncertain_ypr.summary.run import Sample

from . import messages
from .advice_plan import advice_plan
from .defaults import with_defaults, with_maturity
from .jobs import central_model, scenario_jobs, study_job, variant_job
from .screening import rule_out_unfished, screen
from .stored_files import stored_files

__all__ = ["Plan", "make_plan", "variant_job"]

MAX_VALUES = 500_000_000  # draws × columns


@dataclass(frozen=True)
class Plan:
    """``study`` has its defaults filled in."""

    study: Study
    job: Job
    scenarios: dict[str, Job]
    unused: list[str]  # parameters that neither the study's model nor a scenario's reads
    design: Design
    advice: AdvicePlan | None
    notices: list[Notice]
    files: dict[str, bytes]  # the stored study and copies of its files, by their path in the results folder
    defaults: dict[str, str]
    tables: list[Account]
    screened: list[Notice] = field(default_factory=list)  # on impossible draws; a run counts them anew
    conditioned: bool = False  # the screening expects Sobol indices to need the conditional design

    @property
    def sample(self) -> Sample:
        return Sample(method=self.design.method, n=self.design.n, levels=self.design.levels)

    @property
    def digest(self) -> str | None:
        """Changes with anything that can change a number. None if a model's code cannot be seen."""
        models = [model.fingerprint() for model in origin_of(self.study).models.values() if model.is_opaque]
        files = {name: hashlib.sha256(data).hexdigest() for name, data in self.files.items()}
        return None if None in models else hashlib.sha256(json.dumps([signature(), models, files]).encode()).hexdigest()


def _tables_read(job: Job, scenarios: dict[str, Job]) -> list[Account]:
    """How each of the study's tables was understood, once each."""
    tables = [account for source in job.inputs.sources for account in source.accounts]
    tables += [account for each in (job, *scenarios.values()) for account in each.model.type.accounts]
    if job.model.fitter:
        tables += [sample.account for sample in job.model.fitter.samples.values()]
    return [account for i, account in enumerate(tables) if account not in tables[:i]]


def make_plan(given: Study) -> Plan:
    """Raises :class:`StudyError` for whatever would stop the run and can be known now."""
    notices = list(origin_of(given).notices)
    study = with_maturity(given, notices)
    inputs = Inputs(study)
    model = central_model(study, inputs)
    study = with_defaults(study, model, notices)
    job = study_job(study, inputs, model, study.analysis.outputs or [])
    notices += [*inputs.notices, *plausibility(job), *length_doubts(job)]
    scenarios = scenario_jobs(study, job, notices)
    read = {name for j in (job, *scenarios.values()) for name in j.inputs.names if name not in j.model.setup.unused}
    unused = [name for name in inputs.names if name not in read]
    unasked = [
        name for source in fitted_among(inputs.sources).values() if read & set(source.names) for name in source.names
    ]
    if needless := [name for name in unused if name not in unasked]:
        notices.append(messages.unused_by_study(study.model.name, needless))
    design = main_design(inputs, study.sampling, all_dimensions([job, *scenarios.values()])[len(inputs.dimensions) :])
    columns = len(inputs.names) + sum(len(j.outputs) for j in (job, *scenarios.values()))
    if design.n * columns > MAX_VALUES:
        raise StudyError(messages.too_many_values("sampling", design.n, columns, MAX_VALUES))
    screened, conditioned = screen(study, design, job, scenarios)
    refuted, *_ = [rule_out_unfished(each, design) for each in (job, *scenarios.values())]
    conditioned |= refuted > NEGLIGIBLE
    if conditioned and study.sensitivity.method == "sobol" and given.sensitivity.n is None:
        n = conditional.BASE_POINTS_WITH_FITS if refuted > NEGLIGIBLE else conditional.DEFAULT_BASE_POINTS
        study = study.but(sensitivity=study.sensitivity.but(n=n))
    advice = advice_plan(given, study, job, scenarios, notices)
    return Plan(
        study=study,
        job=job,
        scenarios=scenarios,
        unused=unused,
        design=design,
        advice=advice,
        notices=[*notices, *design.notices],
        files=stored_files(study, design),
        defaults=dict(defaults(given, study, job)),
        tables=_tables_read(job, scenarios),
        screened=screened,
        conditioned=conditioned,
    )
