"""Everything about a run that can be settled, and checked, before the work starts."""

import hashlib
import json
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from .advice.advise import THRESHOLDS
from .advice.candidates import candidate_measures
from .advice.ensemble import Brief
from .analysis import conditional
from .analysis.assumptions import assumptions
from .analysis.exclusions import NEGLIGIBLE, Exclusions, distinct_notices
from .analysis.plausibility import plausibility
from .analysis.screening import DEFAULT_TRAJECTORIES
from .analysis.sobol import DEFAULT_BASE_POINTS, base_points
from .arrays import Json
from .errors import Notice, StudyError
from .models.job import Job, all_dimensions
from .models.model import Model, filled_options
from .models.search import Box, default_search
from .names import either
from .runner.environment import signature
from .sampling.designs import Design, generator, main_design
from .sampling.inputs import Inputs
from .study.outputs import DEFAULT_OUTPUTS
from .study.plugins import model_file
from .study.study import Study, compact, origin_of, parse, path_of, scenarios_of, traits_of
from .study.toml_source import write_toml
from .tables import MAX_TABLE_BYTES, Account
from .tables.text import read_bytes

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
    brief: Brief | None
    notices: list[Notice]
    files: dict[str, bytes]  # the stored study and copies of its files, by their path in the results folder
    assumptions: dict[str, str]
    tables: list[Account]
    screened: list[Notice] = field(default_factory=list)  # on impossible draws; a run counts them anew
    conditioned: bool = False  # the screening expects Sobol indices to need the conditional design

    @property
    def digest(self) -> str | None:
        """Changes with anything that can change a number. None if a model's code cannot be seen."""
        models = [plugin.fingerprint() for plugin in origin_of(self.study).plugins.values()]
        files = {name: hashlib.sha256(data).hexdigest() for name, data in self.files.items()}
        return None if None in models else hashlib.sha256(json.dumps([signature(), models, files]).encode()).hexdigest()


def _with_maturity(study: Study, notices: list[Notice]) -> Study:
    """Advice needs SPR, so a missing maturity is estimated."""
    traits = traits_of(study)
    if study.advice and traits.needs_maturity and traits.has_length and not traits.has("Lm50"):
        data = study.to_dict()
        data["parameters"]["Lm50"] = {"estimator": "froese_binohlan"}
        study = parse(data, origin_of(study))
    if study.advice and "Lm50" in study.parameters and study.parameters["Lm50"].estimator:
        message = (
            "Maturity was not measured. Lm50 is estimated from Linf (Froese and Binohlan 2000), and SPR, the risk "
            "and the advice all rest on that estimate. Give Lm50 if you have it."
        )
        notices.append(Notice("maturity_estimated", message))
    return study


def _model(study: Study, inputs: Inputs) -> Model:
    model = Model(study, inputs.centre)
    _, codes = model.screen(inputs.at({}, 1), needs_spr=False)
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
    return study.analysis.outputs


def _filled(study: Study, model: Model, notices: list[Notice]) -> Study:
    """The study with every default written out, but for the size of its sample."""
    data = compact(study.model_dump(exclude_none=True))
    data["model"] = {"name": study.model.name} | filled_options(study).model_dump(exclude_none=True)
    data["search"] = default_search(model.centre, model.typical_M) | data["search"]
    data["analysis"]["outputs"] = _outputs(study, model)
    for scenario, variant in zip(data["scenarios"], scenarios_of(study), strict=True):
        if selectivity := filled_options(variant).selectivity:
            scenario["model"]["selectivity"] = selectivity
    asked = study.sensitivity.n
    if study.sensitivity.method == "sobol":
        data["sensitivity"]["n"] = n = base_points(asked or DEFAULT_BASE_POINTS)
        if asked and asked != n:
            message = f"sensitivity.n was rounded up from {asked:,} to {n:,}: a power of two, and at least 128."
            notices.append(Notice("sobol_size", message))
    elif study.sensitivity.method == "morris":
        data["sensitivity"]["n"] = asked or DEFAULT_TRAJECTORIES
    return parse({key: value for key, value in data.items() if value != []}, origin_of(study))


def _job(study: Study, inputs: Inputs, model: Model, outputs: list[str]) -> Job:
    needs_spr = model.has_spr and (study.advice is not None or any("spr" in name for name in outputs))
    return Job(inputs, model, Box.of(study.search), tuple(outputs), needs_spr)


def variant_job(base: Job, variant: Study) -> Job:
    """A job for the same draws, with the outputs that it can give in the same units as the study."""
    inputs = Inputs(variant, base.inputs)
    model = _model(variant, inputs)
    same_unit = model.traits.relative_yield == base.model.traits.relative_yield
    names = [
        n for n in base.outputs if not model.lacks(n) and (same_unit or not n.startswith(("ypr", "bpr", "mean_w")))
    ]
    search = variant.search.model_dump(exclude_none=True) | default_search(model.centre, model.typical_M)
    return _job(
        variant.model_copy(update={"search": type(variant.search).model_validate(search)}), inputs, model, names
    )


def _scenario_jobs(study: Study, base: Job, notices: list[Notice]) -> dict[str, Job]:
    jobs = {}
    for scenario, variant in zip(study.scenarios, scenarios_of(study), strict=True):
        where = f'scenario "{scenario.name}": '
        try:
            jobs[scenario.name] = job = variant_job(base, variant)
        except StudyError as error:
            raise StudyError(*(where + fault for fault in error.faults)) from None
        traits, own = base.model.traits, job.model.traits
        if traits.has_gear and not own.has_gear:
            raise StudyError(f"{where}its model needs the current gear. Add Lc, C50 or tc.")
        if study.advice and own.has_lever and not traits.has_lever:
            raise StudyError(f"{where}it has a gear to advise on, but the study has none. Swap the two models.")
        found = [
            n
            for n in (*job.inputs.notices, *(job.model.ages.notices if job.model.ages else ()), *plausibility(job))
            if n not in notices
        ]
        if unused := [name for name in scenario.parameters if name in own.unused]:
            found.append(Notice("unused_parameters", f"its model does not use {either(unused)}."))
        if own.relative_yield != traits.relative_yield:
            if study.advice:
                raise StudyError(
                    f"{where}its yield is in another unit than the study's, so the two cannot be mixed for advice."
                )
            found.append(
                Notice("scenario_units", "its yield is in another unit than the study's, so yields are not compared.")
            )
        notices += [Notice(notice.code, where + notice.message) for notice in found]
    return jobs


def _brief(given: Study, study: Study, base: Job, scenarios: dict[str, Job], notices: list[Notice]) -> Brief | None:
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
    candidates = candidate_measures(study, studies, base, lambda variant: variant_job(base, variant))
    defaults = [key for key in THRESHOLDS if key not in given.advice.model_fields_set]
    shares = np.array(weights) / sum(weights)
    return Brief(base, jobs, shares, names, study.advice, defaults, candidates, study.sampling.seed)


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
        screened.append(Exclusions(job, values, job.model.screen(values, job.needs_spr)[1], where, stride > 1))
    notices: list[Notice] = []
    for found in screened:
        found.require_within(study.sampling.max_excluded, max(other.enough for other in screened))
        notices += distinct_notices(found.notices(), notices, found.where)
        if found.job.model.traits.plugin:
            found.job.at_values({name: column[:: -(-n // _TRIAL_DRAWS)] for name, column in found.values.items()})
    return notices, screened[0].share > NEGLIGIBLE


def _stored_files(study: Study, design: Design) -> dict[str, bytes]:
    """The study as it is kept with its results, pointing at copies of its files."""
    data: Json = study.to_dict()
    if design.n > 1:
        sampling = {key: value for key, value in data["sampling"].items() if key not in ("n", "levels")}
        data["sampling"] = sampling | ({"levels": design.levels} if design.axes else {"n": design.n})
    copies: dict[Path, str] = {}

    def copy(file: str) -> str:
        path = path_of(study, file).resolve()
        if path not in copies:
            taken = {name.casefold() for name in copies.values()}
            names = (f"inputs/{f'{i}-' * (i > 1)}{path.name}" for i in range(1, len(taken) + 2))
            copies[path] = next(name for name in names if name.casefold() not in taken)
        return copies[path]

    models = [data["model"], *(scenario.get("model", {}) for scenario in data.get("scenarios", ()))]
    for table in (*models, *data.get("draws", ()), *data.get("multivariate", ())):
        if named := table.get("file"):
            table["file"] = copy(named) if isinstance(named, str) else list(map(copy, named))
        if file := model_file(table.get("name", "")):
            table["name"] = copy(file) + table["name"].removeprefix(file)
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
    notices += [*inputs.notices, *(model.ages.notices if model.ages else ()), *plausibility(job)]
    scenarios = _scenario_jobs(study, job, notices)
    read = {name for j in (job, *scenarios.values()) for name in j.inputs.names if name not in j.model.traits.unused}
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
        sensitivity = study.sensitivity.model_copy(update={"n": conditional.DEFAULT_BASE_POINTS})
        study = study.model_copy(update={"sensitivity": sensitivity})
    brief = _brief(given, study, job, scenarios, notices)
    files = _stored_files(study, design)
    tables = [account for source in inputs.sources for account in source.accounts]
    tables += [j.model.ages.account for j in jobs.values() if j.model.ages]
    tables = [account for i, account in enumerate(tables) if account not in tables[:i]]
    assumed = dict(assumptions(given, study, job))
    notices += design.notices
    return Plan(study, job, scenarios, unused, design, brief, notices, files, assumed, tables, screened, conditioned)
