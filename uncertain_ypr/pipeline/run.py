"""Carry out a plan, stage by stage."""

from collections.abc import Callable
from typing import Any

import numpy as np

from uncertain_ypr.analysis import surfaces
from uncertain_ypr.analysis.assumptions import assumptions
from uncertain_ypr.analysis.bounds import bound_notes, bound_notices
from uncertain_ypr.analysis.comparison import SEPARATOR, compare
from uncertain_ypr.analysis.exclusions import NEGLIGIBLE, Exclusions, list_excluded
from uncertain_ypr.analysis.fits import fit_curves, fit_result, fitted_among
from uncertain_ypr.analysis.gears import fishing_by_length, gear_results
from uncertain_ypr.analysis.input_table import input_table, output_labels
from uncertain_ypr.analysis.lengths import fit_notices
from uncertain_ypr.analysis.sample_fits import gear_length_results, length_results
from uncertain_ypr.analysis.screening import tornado
from uncertain_ypr.analysis.sensitivity import Explanations
from uncertain_ypr.analysis.statistics import convergence, describe_outputs
from uncertain_ypr.errors import Notice
from uncertain_ypr.inputs.keys.model_options import ALL_YEAR, ModelOptions
from uncertain_ypr.inputs.keys.parameter import Parameter
from uncertain_ypr.models.job import Job, run_draws, run_values
from uncertain_ypr.models.lengths.fitter import UNSETTLED
from uncertain_ypr.models.model import EXCLUDED
from uncertain_ypr.models.outputs.catalogue import headline, is_fitted
from uncertain_ypr.models.parameters.stock import FLAG
from uncertain_ypr.one_stock.advise import AdvisedStock, advise_stock
from uncertain_ypr.results.record import MAX_CSV_ROWS, Record
from uncertain_ypr.runner.columns import ColumnStore
from uncertain_ypr.runner.environment import versions
from uncertain_ypr.runner.runner import Runner
from uncertain_ypr.runner.stages import Stage
from uncertain_ypr.sampling.length_factors import FACTORS
from uncertain_ypr.study.study import vary
from uncertain_ypr.summary.grids import Grids
from uncertain_ypr.summary.lengths import LengthResults
from uncertain_ypr.summary.outputs import ScenarioResult, Statistics
from uncertain_ypr.summary.run import Summary
from uncertain_ypr.support.arrays import Flags
from uncertain_ypr.version import RESULTS_FORMAT

from . import messages
from .jobs import gillnet_job, variant_job
from .plan import Plan

_LABELLED = ["ypr", "bpr", "spr", "ypr_max", "tc_opt"]  # what the figures show, whatever the outputs are


def _keep(columns: ColumnStore, rows: Flags) -> None:
    """Drop the other rows, one column at a time so that memory is not doubled."""
    if not rows.all():
        for name in columns:
            columns[name] = columns[name][rows]


def _with_birth(job: Job) -> ModelOptions:
    """The model's options, with the birth that was taken for any season."""
    study = job.model.setup.study
    if study.model.birth is not None or "birth" not in job.model.type.options:
        return study.model
    has_seasonal_candidate = any(candidate.season for candidate in (study.advice.candidates if study.advice else ()))
    return study.model.but(birth=ALL_YEAR if has_seasonal_candidate and not job.model.setup.has_seasons else 0.0)


class _Run:
    def __init__(self, plan: Plan, runner: Runner) -> None:
        self.plan, self.runner, self.job, self.study = plan, runner, plan.job, plan.study
        self.notices: list[Notice] = []
        self.grids: dict[str, Any] = {}
        self.ruled_out = 0.0

    def central(self, job: Job) -> dict[str, float]:
        found = run_values(self.runner, Stage.CENTRE, job, job.inputs.at({}, 1), 1)
        return {name: column[0].item() for name, column in found.items()}

    def room(self) -> ColumnStore:
        jobs = (self.job, *self.plan.scenarios.values())
        return self.runner.room_for(self.plan.design.n * sum(len(j.inputs.names) + len(j.outputs) for j in jobs))

    def sample(self, job: Job, stage: Stage, scenario: str | None = None) -> ColumnStore:
        design = self.plan.design
        found = run_draws(self.runner, stage, job, design.points, design.n, self.room())
        for column in FACTORS.values():
            found.pop(column, None)
        exclusions = Exclusions(job, found, found[EXCLUDED], scenario)
        exclusions.require_within(self.study.sampling.max_excluded)
        self.notices += exclusions.notices(self.notices)
        if scenario is None:
            self.ruled_out = exclusions.refuted_by_lengths
        return found

    def draws(self) -> tuple[ColumnStore, dict[str, ScenarioResult]]:
        """The table of draws with the scenarios' columns, and the scenarios' summaries."""
        found = self.sample(self.job, Stage.DRAWS)
        codes = found.pop(EXCLUDED)
        possible = codes == 0
        self.grids["excluded"] = list_excluded(self.job, found, codes)
        _keep(found, possible)
        if self.job.model.fitter:
            self.notices += fit_notices(self.job, found)
            del found[UNSETTLED]
        scenarios = {}
        extra = ColumnStore()
        for number, scenario in enumerate(self.study.scenarios):
            job = self.plan.scenarios[scenario.name]
            with self.runner.during(part=number, parts=len(self.study.scenarios)):
                other = self.sample(job, Stage.SCENARIOS, scenario.name)
            _keep(other, possible)
            other.pop(UNSETTLED, None)
            central = self.central(job)
            scenarios[scenario.name] = ScenarioResult(
                weight=scenario.weight,
                model=_with_birth(job),
                parameters={name: job.inputs.centre[name] for name in scenario.parameters},
                n_excluded=int(np.count_nonzero(other.pop(EXCLUDED))),
                central={name: central[name] for name in job.outputs},
                outputs=compare(found, other, job.outputs),
            )
            inherited = set(job.inputs.names) - set(scenario.parameters) - set(job.inputs.estimates)
            for name in [name for name in other if name not in inherited]:
                extra.move(name + SEPARATOR + scenario.name, other, name)
        self.plan.design.release()
        table, fixed = self.room(), self.job.inputs.fixed
        table["draw"] = np.flatnonzero(possible)
        for name in self.job.inputs.names:
            if name in fixed:
                table[name] = np.full(table.n, fixed[name])
            else:
                table.move(name, found)
        for source in (found, extra):
            for name in list(source):
                table.move(name, source)
        return table, scenarios

    def figures(self, draws: ColumnStore, outputs: dict[str, Statistics]) -> None:
        job, grids = self.job, self.grids
        base, *others = surfaces.curves(self.runner, [job, *self.plan.scenarios.values()], self.study.sampling.seed)
        unit = job.model.setup.relative_yield
        pairs = zip(self.plan.scenarios.items(), others, strict=True)
        grids["curves"] = base
        grids["scenario_curves"] = {name: found for (name, j), found in pairs if j.model.setup.relative_yield == unit}
        grids["isopleths"] = surfaces.isopleths(job)
        grids["F_by_length"] = fishing_by_length(job)
        grids["time_steps"] = surfaces.time_steps(job)
        axes = {"Winf", "K"}
        if (
            axes <= set(job.inputs.names) - set(job.model.setup.unused)
            and axes & set(job.inputs.varying)
            and job.model.typical_M
        ):
            fixed = variant_job(
                job, vary(self.study, {}, {"M": Parameter(value=self.study.analysis.contour_M or job.model.typical_M)})
            )
            names = [name for name in ("ypr_max", "tc_opt") if not job.model.lacks(name)]
            grids["contours"] = surfaces.contours(self.runner, fixed.asking(names, job.box.continuous()), draws)
        moving = [
            name
            for name in headline(outputs)
            if not is_fitted(name) and outputs[name].sd and not outputs[name].undefined
        ]
        if moving and not self.plan.design.axes:
            grids["convergence"] = convergence(draws, moving[0])

    def lengths(self, draws: ColumnStore) -> tuple[LengthResults | None, dict[str, LengthResults]]:
        """The fit to all lengths, and to those of each gear where there are several."""
        runner, job = self.runner, self.job
        if not job.model.fitter:
            return None, {}
        if job.model.setup.gears:
            lengths, by_gear, self.grids["gear_lengths"] = gear_length_results(runner, job, draws, self.ruled_out)
            return lengths, by_gear
        gillnet = gillnet_job(self.study, job)
        lengths, self.grids["lengths"], warnings = length_results(runner, job, gillnet, draws, self.ruled_out)
        self.notices += warnings
        return lengths, {}

    def record(self) -> Record:
        central, advice = self.central(self.job), self.plan.advice
        if advice is None:
            return self._record(central, None)
        with self.runner.beside(lambda runner: advise_stock(runner, advice)) as advised:
            return self._record(central, advised)

    def _record(self, central: dict[str, float], wait_for_advice: Callable[[], AdvisedStock] | None) -> Record:
        plan, job, study = self.plan, self.job, self.study
        draws, scenarios = self.draws()
        n = draws.n
        outputs = describe_outputs(self.runner, draws, job.outputs)
        self.notices += bound_notices(job, draws, outputs, central)
        method, is_uncertain = study.sensitivity.method, bool(job.inputs.dimensions)
        explained = Explanations(
            runner=self.runner,
            study=study,
            job=job,
            draws=draws,
            outputs=outputs,
            notices=self.notices,
            conditioned=(plan.design.n - n) / plan.design.n > NEGLIGIBLE,
        )
        regression = explained.regressions() if is_uncertain else {}
        sobol = explained.sobol() if is_uncertain and method == "sobol" else {}
        morris = explained.morris() if is_uncertain and method == "morris" else {}
        given_data = explained.given_data() if is_uncertain and method != "none" else {}
        swings = tornado(self.runner, job, central) if method != "none" else {}
        self.figures(draws, outputs)
        lengths, by_gear = self.lengths(draws)
        advice = None
        if wait_for_advice:
            advised = wait_for_advice()
            advice = advised.advice
            self.grids |= {
                "advice_surface": advised.surface,
                "status_cloud": advised.cloud,
                "gear_surfaces": advised.gear_surfaces,
            }
            self.notices += advised.warnings
        if n > MAX_CSV_ROWS:
            self.notices.append(messages.no_csv(MAX_CSV_ROWS))
        summary = Summary(
            format=RESULTS_FORMAT,
            title=study.title,
            seed=study.sampling.seed,
            versions=versions(),
            digest=plan.digest,
            n_draws=n,
            n_excluded=plan.design.n - n,
            warnings=list(dict.fromkeys(plan.notices + self.notices)),
            units=study.units,
            model=job.model.type.stated(_with_birth(job)),
            search=study.search,
            sampling=plan.sample,
            inputs=input_table(job, plan.unused),
            assumptions=dict(assumptions(job)),
            tables_read=plan.tables,
            labels=output_labels(list(dict.fromkeys([*job.outputs, *_LABELLED])), job.model.setup),
            central={name: central[name] for name in job.outputs},
            central_at_bound=[name for name in job.outputs if central.get(name + FLAG)],
            outputs=outputs,
            notes=bound_notes(job, draws, outputs, central),
            regression=regression,
            sobol=sobol,
            morris=morris,
            given_data=given_data,
            tornado=swings,
            scenarios=scenarios,
            advice=advice,
        )
        summary = summary.but(lengths=lengths) if lengths else summary
        if fits := fitted_among(job.inputs.sources):
            summary = summary.but(fits={key: fit_result(source, study.units) for key, source in fits.items()})
            self.grids["fits"] = {key: fit_curves(source, study.units) for key, source in fits.items()}
        if study.gears:
            summary = summary.but(gears=gear_results(job, by_gear))
        if job.model.setup.has_recruitment:
            summary = summary.but(recruitment=study.model.recruitment or "beverton_holt")
        grids = Grids(**{name: grid for name, grid in self.grids.items() if grid})
        return Record(summary=summary.to_json(), draws=draws, grids=grids.to_json(), files=plan.files)


def execute(plan: Plan, runner: Runner) -> Record:
    return _Run(plan, runner).record()
