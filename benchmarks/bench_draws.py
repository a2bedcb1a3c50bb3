"""The cost of one draw, alone and in a whole run, and the gain from a second thread."""

import tempfile
from functools import partial

from baselines import lattice_search, ode_search
from common import Row, best_times, sized, study_without_advice

from uncertain_ypr import run
from uncertain_ypr.api import backend_for
from uncertain_ypr.models.job import run_points
from uncertain_ypr.pipeline.plan import make_plan
from uncertain_ypr.runner import Runner, Stage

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
        run_points(Runner(backend), Stage.DRAWS, plan.job, plan.design.points, plan.design.n)


def _rows(label, target):
    return (
        Row(f"{label}: one draw's joint optimum, times as fast as its baseline", least=target),
        Row(f"{label}: one more draw in a whole run, the same", least=target),
        Row(f"{label}: gain from a second thread, on the model's work", least=1.7),
        Row(f"{label}: gain from a second thread, on a large run", least=1.7),
    )


ROWS = [row for label, _, _, target, _ in CASES for row in _rows(label, target)]


def rows():
    for label, name, baseline, target, extra in CASES:
        one_draw, one_more, model_work, whole_run = _rows(label, target)
        plan = make_plan(study_without_advice(name, sized(extra // 4)))
        central = plan.job.at_values(plan.job.inputs.at({}, 1))["ypr_max"][0]
        if abs(baseline() / central - 1) > 1e-6:
            raise SystemExit(f"{label}: the baseline finds {baseline()}, and the package {central}")
        values = plan.job.inputs.values(plan.design.points(0, 8192), 8192)
        theirs, alone = best_times(baseline, partial(plan.job.at_values, values), repeats=7) / [1, 8192]
        yield one_draw.gain(alone, theirs)

        sizes = ((SMALL, 2), (SMALL + extra, 2), (SMALL + extra, 1))
        small, large, single = best_times(*(partial(_whole_run, name, *size) for size in sizes), repeats=2)
        more = (large - small) / extra
        yield one_more.gain(more, theirs)
        two, one = best_times(*(partial(_draws_alone, plan, workers) for workers in (2, 1)), repeats=3)
        yield model_work.gain(two, one)
        yield whole_run.gain(large, single)
