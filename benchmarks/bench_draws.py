"""The cost of one draw, alone and in a whole run, and the gain from a second thread."""

import tempfile
from functools import partial

from baselines import lattice_search, ode_search
from common import Row, against, best_times, sized, study_without_advice

from uncertain_ypr import run
from uncertain_ypr.api import backend_for
from uncertain_ypr.models.job import run_points
from uncertain_ypr.pipeline.plan import make_plan
from uncertain_ypr.runner import Runner

# The last number is of extra draws: enough for a run to last 10 to 15 s on one thread.
CASES = (
    ("Knife edge", "haputhantri", lattice_search, 1000, 3_000_000),
    ("Logistic gear", "sirm", ode_search, 3000, 500_000),
)
SMALL = 250_000  # above the size at which draws.csv is written and the regressions take a subsample


def _whole_run(name, n, workers):
    with tempfile.TemporaryDirectory() as folder:
        run(study_without_advice(name, sized(n)), out=folder, report=False, workers=workers)


def _draws_alone(plan, workers):
    with backend_for(workers, None) as backend:
        run_points(Runner(backend), "Draws", plan.job, plan.design.points, plan.design.n)


def rows():
    for label, name, baseline, target, extra in CASES:
        plan = make_plan(study_without_advice(name, sized(extra // 4)))
        central = plan.job.at_values(plan.job.inputs.at({}, 1))["ypr_max"][0]
        if abs(baseline() / central - 1) > 1e-6:
            raise SystemExit(f"{label}: the baseline finds {baseline()}, and the package {central}")
        values = plan.job.inputs.values(plan.design.points(0, 8192), 8192)
        theirs, alone = best_times(baseline, partial(plan.job.at_values, values), repeats=7) / [1, 8192]
        yield Row(f"{label}: one draw's joint optimum", against(alone, theirs), theirs / alone, target)

        sizes = ((SMALL, 2), (SMALL + extra, 2), (SMALL + extra, 1))
        small, large, single = best_times(*(partial(_whole_run, name, *size) for size in sizes), repeats=3)
        more = (large - small) / extra
        yield Row(f"{label}: one more draw in a whole run", against(more, theirs), theirs / more, target)
        two, one = best_times(*(partial(_draws_alone, plan, workers) for workers in (2, 1)))
        yield Row(f"{label}: two threads, model work", against(two, one), one / two, 1.7)
        yield Row(f"{label}: two threads, whole run of {SMALL + extra:,}", against(large, single), single / large, 1.7)
