"""Run a study's regressions and sensitivity analyses on each output that varies."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import TypeVar

import numpy as np

from uncertain_ypr.errors import Notice
from uncertain_ypr.models.job import Job, run_points
from uncertain_ypr.models.model import EXCLUDED
from uncertain_ypr.runner import Runner, Stage
from uncertain_ypr.sampling.designs import unit_points
from uncertain_ypr.study import Study
from uncertain_ypr.summary.outputs import Statistics
from uncertain_ypr.summary.sensitivity import GivenData, Morris, Regression, Sobol, Verdict
from uncertain_ypr.support.arrays import Columns, Flags, Readable, take

from . import given_data, messages, regression, screening
from .conditional import REDRAWS_WITH_FITS, Conditional
from .messages import percent
from .sobol import SCRAMBLES, Estimate, Saltelli
from .statistics import is_constant, subsample, unexplainable

CHECK_DRAWS = 1000
_NEARLY_ALWAYS = 0.9  # of the draws
Explained = TypeVar("Explained", bound=Verdict)


def saltelli(study: Study, job: Job, conditioned: bool = False) -> Saltelli:
    """The design of the Sobol indices. A ``conditioned`` one keeps to the possible draws."""
    factors = {factor.name: factor.dimensions for factor in job.inputs.factors}
    settings = factors, study.sensitivity.n or 0, study.sampling.seed, study.sensitivity.second_order

    if not conditioned:
        return Saltelli(*settings)
    needs_fit = bool(job.model.fitter and job.model.fitter.rules_out)
    known: dict[bytes, bool] = {}  # most points come up twice

    def screened(points: Columns) -> Flags:
        values = job.inputs.values(points, next(iter(points.values())).size)
        return np.asarray(job.model.screen(values, job.needs_spr, fit=needs_fit)[1] == 0)

    def remembered(points: Columns) -> Flags:
        keys = [row.tobytes() for row in np.column_stack(list(points.values()))]
        if new := [i for i, key in enumerate(keys) if key not in known]:
            known.update(zip([keys[i] for i in new], screened(take(points, new)).tolist(), strict=True))
        return np.array([known[key] for key in keys])

    if needs_fit:
        return Conditional(*settings, possible=remembered, most_redraws=REDRAWS_WITH_FITS)
    return Conditional(*settings, possible=screened)


@dataclass
class Explanations:
    """``outputs`` are the summaries of ``draws``. Warnings gather in ``notices``.

    ``conditioned`` says that enough draws were left out to make the factors dependent.
    """

    runner: Runner
    study: Study
    job: Job
    draws: Readable
    outputs: dict[str, Statistics]
    notices: list[Notice] = field(default_factory=list)
    conditioned: bool = False

    def __post_init__(self) -> None:
        self.n = self.draws["draw"].size
        self.seed = self.study.sampling.seed
        self.settled = {name: found for name, summary in self.outputs.items() if (found := unexplainable(summary))}
        self.names = [name for name in self.outputs if name not in self.settled]
        self.job = self.job.asking(self.names)

    def _complete(self, kind: type[Explained], results: dict[str, Explained]) -> dict[str, Explained]:
        """Every output in order, with a note where a bound cuts off part of it."""
        complete = {}
        for name, summary in self.outputs.items():
            if name in self.settled:
                complete[name] = kind(**self.settled[name].given())
            else:
                complete[name] = results[name].but(censored=summary.at_bound)
        return complete

    def _sample(self, inputs: list[str], most: int) -> tuple[Columns, Columns]:
        rows = subsample(self.n, most, self.seed)
        sample = {name: self.draws[name][rows] for name in (*inputs, *self.names)}
        return {name: sample[name] for name in inputs}, sample

    def regressions(self) -> dict[str, Regression]:
        settings, predictors = self.study.regression, self.job.inputs.varying
        if not settings.order or not predictors:
            return {}
        if not self.names:
            return self._complete(Regression, {})
        inputs, sample = self._sample(predictors, regression.MAX_FITTED)
        regressor = regression.Regressor(inputs, settings.order, settings.alpha)
        if self.n > regressor.n:
            self.notices.append(messages.regression_subsample(regressor.n, self.n))
        if regressor.order < regressor.asked_order:
            self.notices.append(messages.regression_order(regressor.order, regressor.asked_order, regression.MAX_TERMS))
        points = unit_points("random", self.job.inputs.dimensions, CHECK_DRAWS, self.seed, "regression check")
        fresh = run_points(self.runner, Stage.REGRESSIONS, self.job, points, CHECK_DRAWS)
        rare = Regression(status="not_converged", reason="it varies too rarely to show in the subsample")
        return self._complete(
            Regression,
            {
                name: rare if is_constant(sample[name]) else regressor.explain(sample[name], (fresh, fresh[name]))
                for name in self.names
            },
        )

    def sobol(self) -> dict[str, Sobol]:
        if not self.names:
            return self._complete(Sobol, {})
        design = saltelli(self.study, self.job, self.conditioned)
        estimates: dict[str, list[Estimate]] = {name: [] for name in self.names}
        dropped = 0
        by_scramble: Iterable[Columns] = map(design.points, range(SCRAMBLES))
        if self.conditioned and self.job.model.fitter:  # then finding the points is work in itself
            by_scramble = self.runner.here(design.points, range(SCRAMBLES))
        for scramble, points in enumerate(by_scramble):
            rows, places = np.unique(design.originals(points), return_inverse=True)
            points = take(points, rows)
            with self.runner.during(part=scramble, parts=SCRAMBLES):
                found = run_points(self.runner, Stage.SOBOL, self.job, points, rows.size)
            usable = design.usable(found[EXCLUDED][places] == 0)
            dropped += int(np.count_nonzero(~usable))
            for name in self.names:
                estimates[name].append(design.estimate(found[name][places], usable))
        notes = {"n_dropped": dropped} | ({"conditioned": True} if self.conditioned else {})
        results = {name: design.combine(estimates[name], dropped / design.n).but(**notes) for name in self.names}
        if dropped:
            redraws = design.most_redraws if isinstance(design, Conditional) else 0
            self.notices.append(messages.sobol_points_dropped(dropped, design.n, redraws))
        self._explain_unsettled(results)
        return self._complete(Sobol, results)

    def _explain_unsettled(self, results: dict[str, Sobol]) -> None:
        """Warn of unsettled outputs, but not of one that a bound nearly always sets: most studies have one."""
        names = []
        for name in (name for name, result in results.items() if result.status != "ok"):
            if (share := self.outputs[name].at_bound) > _NEARLY_ALWAYS:
                results[name] = results[name].but(reason=f"off the search bound in only {percent(1 - share)} of draws")
            else:
                names.append(name)
        if names:
            worst = max((results[name] for name in names), key=lambda result: result.half_width or 0)
            self.notices.append(messages.sobol_not_converged(names, worst.reason))

    def morris(self) -> dict[str, Morris]:
        if not self.names:
            return self._complete(Morris, {})
        n = self.study.sensitivity.n or 0
        return self._complete(Morris, screening.morris(self.runner, self.job, n, self.seed, self.notices))

    def given_data(self) -> dict[str, GivenData]:
        if self.n < given_data.MIN_DRAWS or not self.job.inputs.varying:
            return {}
        if not self.names:
            return self._complete(GivenData, {})
        inputs, sample = self._sample(self.job.inputs.varying, given_data.MAX_DRAWS)
        measures, results = given_data.SingleParameters(inputs, self.seed), {}
        for i, name in enumerate(self.names, 1):
            results[name] = measures.explain(sample[name])
            self.runner.progress(Stage.SINGLE_PARAMETERS, i, len(self.names))
        return self._complete(GivenData, results)
