"""Everything about a run that can be settled, and checked, before the work starts."""

import hashlib
import json
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from uncertain_ypr.advice.candidates import candidate_measures
from uncertain_ypr.advice.ensemble import AdvicePlan
from uncertain_ypr.analysis import conditional
from uncertain_ypr.analysis.assumptions import defaults
from uncertain_ypr.analysis.exclusions import NEGLIGIBLE, Exclusions, distinct_notices
from uncertain_ypr.analysis.lengths import length_doubts
from uncertain_ypr.analysis.plausibility import plausibility
from uncertain_ypr.analysis.screening import DEFAULT_TRAJECTORIES
from uncertain_ypr.analysis.sobol import DEFAULT_BASE_POINTS, base_points
from uncertain_ypr.errors import Notice, StudyError
from uncertain_ypr.inputs.keys.parameter import Parameter
from uncertain_ypr.inputs.origin import model_file
from uncertain_ypr.inputs.schema import named_files, origin_of, path_of
from uncertain_ypr.inputs.tables import MAX_TABLE_BYTES, Account
from uncertain_ypr.inputs.tables.text import read_bytes
from uncertain_ypr.inputs.toml_source import write_toml
from uncertain_ypr.models.job import Job, all_dimensions
from uncertain_ypr.models.model import Model, filled_options
from uncertain_ypr.models.outputs import DEFAULT_OUTPUTS, FITTED
from uncertain_ypr.models.search import Box, filled_search
from uncertain_ypr.models.setup import setup_of
from uncertain_ypr.runner.environment import signature
from uncertain_ypr.sampling.designs import Design, main_design
from uncertain_ypr.sampling.inputs import Inputs
from uncertain_ypr.sampling.seeds import generator
from uncertain_ypr.study.study import Study, compact, scenarios_of, vary
from uncertain_ypr.summary.advice import Thresholds
from uncertain_ypr.summary.run import Sample
from uncertain_ypr.support.names import either

MAX_VALUES = 500_000_000  # draws × columns
AS_WRITTEN = "The study as written"
_SCREENED = 50_000
_TRIAL_DRAWS = 8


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


def _with_maturity(study: Study, notices: list[Notice]) -> Study:
    """Advice needs SPR, so a missing maturity is estimated."""
    setup = setup_of(study)
    needs_spr = study.advice or setup.has_recruitment
    if needs_spr and setup.model.needs_maturity and setup.has_length and not setup.has("Lm50"):
        study = vary(study, {}, {"Lm50": Parameter(estimator=["froese_binohlan"])}, alone=False)
    if needs_spr and "Lm50" in study.parameters and study.parameters["Lm50"].estimator:
        message = (
            "Maturity was not measured. Lm50 is estimated from Linf (Froese and Binohlan 2000), and SPR, the risk "
            "and the advice all rest on that estimate. Give Lm50 if you have it."
        )
        notices.append(Notice("maturity_estimated", message))
    return study


def _model(study: Study, inputs: Inputs) -> Model:
    model = Model(study, inputs.centre)
    _, codes = model.screen(inputs.at({}, 1), needs_spr=False, fit=False)
    if codes.any():
        broken = model.constraints(False)[codes[0] - 1]
        raise StudyError(f"parameters: at the central values, {broken.fault} ({broken.remedy}).")
    return model


def _outputs(study: Study, model: Model) -> list[str]:
    if study.analysis.outputs is None:
        return [name for name in DEFAULT_OUTPUTS if not model.lacks(name)]
    if faults := [
        f"analysis.outputs: {name} needs {need}." for name in study.analysis.outputs if (need := model.lacks(name))
    ]:
        raise StudyError(*faults)
    return list(dict.fromkeys([*(name for name in FITTED if not model.lacks(name)), *study.analysis.outputs]))


def _filled(study: Study, model: Model, notices: list[Notice]) -> Study:
    """The study with every default written out, but for the size of its sample."""
    scenarios = [
        scenario.but(model=scenario.model | {"selectivity": gear})
        if (gear := filled_options(v).selectivity)
        else scenario
        for scenario, v in zip(study.scenarios, scenarios_of(study), strict=True)
    ]
    asked = n = study.sensitivity.n
    if study.sensitivity.method == "sobol":
        n = base_points(asked or DEFAULT_BASE_POINTS)
        if asked and asked != n:
            message = f"sensitivity.n was rounded up from {asked:,} to {n:,}: a power of two, and at least 128."
            notices.append(Notice("sobol_size", message))
    elif study.sensitivity.method == "morris":
        n = asked or DEFAULT_TRAJECTORIES
    return study.but(
        model=filled_options(study),
        search=filled_search(model.centre, model.typical_M),
        analysis=study.analysis.but(outputs=_outputs(study, model)),
        sensitivity=study.sensitivity.but(n=n),
        scenarios=scenarios,
    )


def _job(study: Study, inputs: Inputs, model: Model, outputs: list[str]) -> Job:
    needs_spr = model.has_spr and (
        bool(study.advice) or model.setup.has_recruitment or any("spr" in name for name in outputs)
    )
    return Job(inputs, model, Box.of(study.search), tuple(outputs), needs_spr)


def variant_job(base: Job, variant: Study) -> Job:
    """A job for the same draws, with the outputs that it can give in the same units as the study."""
    inputs = Inputs(variant, base.inputs)
    model = _model(variant, inputs)
    same_unit = model.setup.relative_yield == base.model.setup.relative_yield
    names = [
        n
        for n in base.outputs
        if not model.lacks(n) and (same_unit or not n.startswith(("ypr", "bpr", "mean_w", "yield", "msy")))
    ]
    return _job(variant.but(search=filled_search(model.centre, model.typical_M)), inputs, model, names)


def _scenario_jobs(study: Study, base: Job, notices: list[Notice]) -> dict[str, Job]:
    jobs = {}
    for scenario, variant in zip(study.scenarios, scenarios_of(study), strict=True):
        where = f'scenario "{scenario.name}": '
        try:
            jobs[scenario.name] = job = variant_job(base, variant)
        except StudyError as error:
            raise StudyError(*(where + fault for fault in error.faults)) from None
        setup, own = base.model.setup, job.model.setup
        if setup.has_gear and not own.has_gear:
            raise StudyError(f"{where}its model needs the current gear. Add Lc, C50 or tc.")
        if study.advice and own.has_lever and not setup.has_lever:
            raise StudyError(f"{where}it has a gear to advise on, but the study has none. Swap the two models.")
        found = [n for n in (*job.inputs.notices, *plausibility(job), *length_doubts(job)) if n not in notices]
        if unused := [name for name in scenario.parameters if name in own.unused]:
            found.append(Notice("unused_parameters", f"its model does not use {either(unused)}."))
        if own.relative_yield != setup.relative_yield:
            if study.advice:
                raise StudyError(
                    f"{where}its yield is in another unit than the study's, so the two cannot be mixed for advice."
                )
            found.append(
                Notice("scenario_units", "its yield is in another unit than the study's, so yields are not compared.")
            )
        notices += [Notice(notice.code, where + notice.message) for notice in found]
    return jobs


def _advice_plan(
    given: Study, study: Study, base: Job, scenarios: dict[str, Job], notices: list[Notice]
) -> AdvicePlan | None:
    if study.advice is None or given.advice is None:
        return None
    studies, jobs, names = scenarios_of(study), list(scenarios.values()), list(scenarios)
    weights = [scenario.weight for scenario in study.scenarios]
    if not any(not s.model and not s.parameters for s in given.scenarios):
        if jobs:
            message = (
                "The advice is on the weighted scenarios alone. To give the study as written a weight too, "
                "add a scenario with only a name and a weight."
            )
            notices.append(Notice("study_not_in_mixture", message))
            names.append(AS_WRITTEN)
        studies, jobs, weights = [*studies, study], [*jobs, base], [*weights, 0.0 if jobs else 1.0]
    setups = [job.model.setup for job in jobs]
    is_blind = any(s.model.is_opaque or s.relative_time or not (s.has("F") and s.has_gear) for s in setups)
    if is_blind and (study.advice.years or study.advice.phase_in):
        raise StudyError("advice: years and phase_in need today's fishing and gear, K, and a built-in model.")
    candidates = candidate_measures(study, studies, base, lambda variant: variant_job(base, variant))
    defaults = [key for key in Thresholds.model_fields if key not in given.advice.model_fields_set]
    shares = np.array(weights) / sum(weights)
    return AdvicePlan(base, jobs, shares, names, study.advice, defaults, candidates, study.sampling.seed)


def _screen(study: Study, design: Design, jobs: dict[str, Job]) -> tuple[list[Notice], bool]:
    """Stop now if too many draws are impossible, and try a user's model on a few that are not.

    Returns the warnings, and whether the first job loses more than a negligible share.
    """
    stride = -(-design.n // _SCREENED)
    points, n = design.points(0, design.n, stride), len(range(0, design.n, stride))
    if stride > 1:  # a stride through a grid can miss whole levels
        points |= {name: generator(design.seed, "screening", name).choice(x, n) for name, x in design.axes.items()}
    screened = []
    for where, job in jobs.items():
        values = job.inputs.values(points, n)
        screened.append(
            Exclusions(job, values, job.model.screen(values, job.needs_spr, fit=False)[1], where, stride > 1)
        )
    notices: list[Notice] = []
    for found in screened:
        found.require_within(study.sampling.max_excluded, max(other.enough for other in screened))
        notices += distinct_notices(found.notices(), notices, found.where)
        if found.job.model.type.is_opaque:
            found.job.at_values({name: column[:: -(-n // _TRIAL_DRAWS)] for name, column in found.values.items()})
    return notices, screened[0].share > NEGLIGIBLE


def _stored_files(study: Study, design: Design) -> dict[str, bytes]:
    """The study as it is kept with its results, pointing at copies of its files."""
    if design.n > 1:
        study = study.but(sampling=study.sampling.but(n=None if design.axes else design.n, levels=design.levels))
    data = {key: value for key, value in compact(study.model_dump(exclude_none=True)).items() if value != []}
    data["model"] = {"name": study.model.name} | data["model"]
    copies: dict[Path, str] = {}

    def copy(file: str) -> str:
        path = path_of(study, file).resolve()
        if path not in copies:
            taken = {name.casefold() for name in copies.values()}
            names = (f"inputs/{f'{i}-' * (i > 1)}{path.name}" for i in range(1, len(taken) + 2))
            copies[path] = next(name for name in names if name.casefold() not in taken)
        return copies[path]

    for holder, key in named_files(data):
        holder[key] = copy(holder[key])
    for model in (data["model"], *(scenario.get("model", {}) for scenario in data.get("scenarios", ()))):
        if file := model_file(model.get("name", "")):
            model["name"] = copy(file) + model["name"].removeprefix(file)
    files = {name: read_bytes(path, MAX_TABLE_BYTES) for path, name in copies.items()}
    return {"study.toml": write_toml(data).encode()} | files


def make_plan(given: Study) -> Plan:
    """Raises :class:`StudyError` for whatever would stop the run and can be known now."""
    notices = list(origin_of(given).notices)
    study = _with_maturity(given, notices)
    inputs = Inputs(study)
    model = _model(study, inputs)
    study = _filled(study, model, notices)
    job = _job(study, inputs, model, study.analysis.outputs or [])
    notices += [*inputs.notices, *plausibility(job), *length_doubts(job)]
    scenarios = _scenario_jobs(study, job, notices)
    read = {name for j in (job, *scenarios.values()) for name in j.inputs.names if name not in j.model.setup.unused}
    if unused := [name for name in inputs.names if name not in read]:
        notices.append(Notice("unused_parameters", f"This {study.model.name} model does not use {either(unused)}."))
    design = main_design(inputs, study.sampling, all_dimensions([job, *scenarios.values()])[len(inputs.dimensions) :])
    columns = len(inputs.names) + sum(len(j.outputs) for j in (job, *scenarios.values()))
    if design.n * columns > MAX_VALUES:
        raise StudyError(
            f"sampling: {design.n:,} draws of {columns} inputs and outputs are more than the limit of "
            f"{MAX_VALUES:,} values. Take fewer draws, or list fewer analysis.outputs."
        )
    jobs = {"": job} | {f'scenario "{name}": ': j for name, j in scenarios.items()}
    screened, conditioned = _screen(study, design, jobs)
    if conditioned and study.sensitivity.method == "sobol" and given.sensitivity.n is None:
        study = study.but(sensitivity=study.sensitivity.but(n=conditional.DEFAULT_BASE_POINTS))
    advice = _advice_plan(given, study, job, scenarios, notices)
    files = _stored_files(study, design)
    tables = [account for source in inputs.sources for account in source.accounts]
    tables += [account for j in jobs.values() for account in j.model.type.accounts]
    tables += [model.fitter.sample.account] if model.fitter else []
    tables = [account for i, account in enumerate(tables) if account not in tables[:i]]
    assumed = dict(defaults(given, study, job))
    notices += design.notices
    return Plan(study, job, scenarios, unused, design, advice, notices, files, assumed, tables, screened, conditioned)
