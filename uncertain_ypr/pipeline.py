"""Carry out a plan, stage by stage."""

import dataclasses

import numpy as np
import pandas as pd

from .advice.advise import advise
from .analysis import surfaces
from .analysis.bounds import bound_notes, bound_notices
from .analysis.comparison import SEPARATOR, compare
from .analysis.exclusions import NEGLIGIBLE, Exclusions, distinct_notices, list_excluded
from .analysis.explain import Explainer
from .analysis.screening import tornado
from .analysis.statistics import convergence, describe_outputs
from .analysis.understood import input_table, output_labels
from .arrays import Columns, Flags, Json
from .errors import Notice
from .models.job import Job, run_points, run_values
from .models.model import EXCLUDED
from .models.outputs import FLAG
from .plan import Plan, variant_job
from .results.record import MAX_CSV_ROWS, Record, strict
from .runner import Runner
from .runner.environment import versions
from .study.outputs import headline
from .study.study import vary
from .version import RESULTS_FORMAT

_LABELLED = ["ypr", "bpr", "spr", "ypr_max", "tc_opt"]  # what the figures show, whatever the outputs are


def _keep(columns: Columns, rows: Flags) -> None:
    """Drop the other rows, one column at a time so that memory is not doubled."""
    if not rows.all():
        for name in columns:
            columns[name] = columns[name][rows]


class _Run:
    def __init__(self, plan: Plan, runner: Runner) -> None:
        self.plan, self.runner, self.job, self.study = plan, runner, plan.job, plan.study
        self.notices: list[Notice] = []
        self.grids: Json = {}

    def central(self, job: Job) -> Json:
        found = run_values(self.runner, "Central values (the first run also compiles)", job, job.inputs.at({}, 1), 1)
        return {name: column[0].item() for name, column in found.items()}

    def sample(self, job: Job, stage: str, where: str = "") -> Columns:
        design = self.plan.design
        found = run_points(self.runner, stage, job, design.points, design.n)
        exclusions = Exclusions(job, found, found[EXCLUDED], where)
        exclusions.require_within(self.study.sampling.max_excluded)
        self.notices += distinct_notices(exclusions.notices(), self.notices, where)
        return found

    def draws(self) -> tuple[Columns, Json]:
        """The table of draws with the scenarios' columns, and the scenarios' summaries."""
        found = self.sample(self.job, "Draws")
        codes = found.pop(EXCLUDED)
        possible = codes == 0
        self.grids["excluded"] = list_excluded(self.job, found, codes)
        _keep(found, possible)
        scenarios: Json = {}
        extra: Columns = {}
        for scenario in self.study.scenarios:
            job = self.plan.scenarios[scenario.name]
            other = self.sample(job, f"Scenario {scenario.name}", f'scenario "{scenario.name}": ')
            _keep(other, possible)
            central = self.central(job)
            scenarios[scenario.name] = {
                "weight": scenario.weight,
                "model": job.model.traits.study.model.model_dump(exclude_none=True),
                "parameters": {name: job.inputs.centre[name] for name in scenario.parameters},
                "n_excluded": int(np.count_nonzero(other.pop(EXCLUDED))),
                "central": {name: central[name] for name in job.outputs},
                "outputs": compare(found, other, job.outputs),
            }
            inherited = set(job.inputs.names) - set(scenario.parameters) - set(job.inputs.estimates)
            extra |= {name + SEPARATOR + scenario.name: x for name, x in other.items() if name not in inherited}
        self.plan.design.release()
        index, fixed = np.flatnonzero(possible), self.job.inputs.fixed
        inputs = {
            name: np.full(index.size, fixed[name]) if name in fixed else found.pop(name)
            for name in self.job.inputs.names
        }
        return {"draw": index} | inputs | found | extra, scenarios

    def explanations(self, draws: Columns, outputs: Json, central: Json) -> Json:
        method = self.study.sensitivity.method
        found: Json = {key: {} for key in ("regression", "sobol", "morris", "given_data", "tornado")}
        if self.job.inputs.dimensions:
            n = self.plan.design.n
            conditioned = (n - draws["draw"].size) / n > NEGLIGIBLE
            explainer = Explainer(self.runner, self.study, self.job, draws, outputs, self.notices, conditioned)
            found["regression"] = explainer.regressions()
            if method != "none":
                found[method] = explainer.sobol() if method == "sobol" else explainer.morris()
                found["given_data"] = explainer.given_data()
        if method != "none":
            found["tornado"] = tornado(self.runner, self.job, central)
        return found

    def figures(self, draws: Columns, outputs: Json) -> None:
        job, grids = self.job, self.grids
        base, *others = surfaces.curves(self.runner, [job, *self.plan.scenarios.values()], self.study.sampling.seed)
        comparable = {
            name
            for name, j in self.plan.scenarios.items()
            if j.model.traits.relative_yield == job.model.traits.relative_yield
        }
        grids["curves"] = base | {"current": surfaces.current_effort(job)}
        grids["scenario_curves"] = {
            name: found for name, found in zip(self.plan.scenarios, others, strict=True) if name in comparable
        }
        grids["isopleths"] = surfaces.isopleths(job)
        grids["time_steps"] = surfaces.time_steps(job)
        axes = {"Winf", "K"}
        if (
            axes <= set(job.inputs.names) - set(job.model.traits.unused)
            and axes & set(job.inputs.varying)
            and job.model.typical_M
        ):
            fixed = variant_job(job, vary(self.study, {}, {"M": self.study.analysis.contour_M or job.model.typical_M}))
            names = [name for name in ("ypr_max", "tc_opt") if not job.model.lacks(name)]
            grids["contours"] = surfaces.contours(self.runner, fixed.asking(names, job.box.continuous()), draws)
        moving = [name for name in headline(outputs) if outputs[name]["sd"] and not outputs[name]["undefined"]]
        if moving and not self.plan.design.axes:
            grids["convergence"] = convergence(draws, moving[0])

    def record(self) -> Record:
        plan, job, study = self.plan, self.job, self.study
        central = self.central(job)
        draws, scenarios = self.draws()
        n = draws["draw"].size
        outputs = describe_outputs(draws, job.outputs)
        self.notices += bound_notices(job, draws, outputs, central)
        explanations = self.explanations(draws, outputs, central)
        self.figures(draws, outputs)
        advice = None
        if plan.brief:
            advice, grids, notices = advise(self.runner, plan.brief)
            self.grids |= grids
            self.notices += notices
        if n > MAX_CSV_ROWS:
            self.notices.append(
                Notice("no_csv", f"There are over {MAX_CSV_ROWS:,} draws, so they are in draws.parquet only.")
            )
        summary = {
            "format": RESULTS_FORMAT,
            "title": study.title,
            "seed": study.sampling.seed,
            "versions": versions(),
            "digest": plan.digest,
            "n_draws": n,
            "n_excluded": plan.design.n - n,
            "warnings": [dataclasses.asdict(notice) for notice in dict.fromkeys(plan.notices + self.notices)],
            "units": study.units.model_dump(),
            "model": study.model.model_dump(exclude_none=True),
            "search": study.search.model_dump(exclude_none=True),
            "sampling": {"method": plan.design.method, "n": plan.design.n, "levels": plan.design.levels},
            "inputs": input_table(job, plan.unused),
            "assumptions": plan.assumptions,
            "tables_read": [dataclasses.asdict(account) for account in plan.tables],
            "labels": output_labels(list(dict.fromkeys([*job.outputs, *_LABELLED])), job.model.traits),
            "central": {name: central[name] for name in job.outputs},
            "central_at_bound": [name for name in job.outputs if central.get(name + FLAG)],
            "outputs": outputs,
            "notes": bound_notes(job, draws, outputs, central),
            **explanations,
            "scenarios": scenarios,
            "advice": advice,
        }
        grids = {name: grid for name, grid in self.grids.items() if grid}
        return Record(strict(summary), pd.DataFrame(draws, copy=False), strict(grids), plan.files)


def execute(plan: Plan, runner: Runner) -> Record:
    return _Run(plan, runner).record()
