"""The cost of one draw, alone and in a whole run, and the gain from a second thread."""

import tempfile
from functools import partial

from baselines import lattice_search, ode_search
from common import Row, best_time, seconds, sized, study_without_advice

from uncertain_ypr import run
from uncertain_ypr.plan import make_plan

# The last number is of extra draws: enough for a run to last 10 to 15 s on one thread.
CASES = (
    ("knife edge on the paper's lattice, against NumPy", "haputhantri", lattice_search, 1000, 3_000_000),
    ("logistic gear, against solve_ivp in L-BFGS-B", "sirm", ode_search, 3000, 500_000),
)
SMALL = 250_000  # above the size at which draws.csv is written and the regressions take a subsample


def _whole_run(name, n, workers=None):
    study = study_without_advice(name, sized(n))
    with tempfile.TemporaryDirectory() as folder:
        return best_time(lambda: run(study, out=folder, report=False, workers=workers), 2)


def rows():
    for label, name, baseline, target, extra in CASES:
        plan = make_plan(study_without_advice(name, sized(8192)))
        central = plan.job.at_values(plan.job.inputs.at({}, 1))["ypr_max"][0]
        if abs(baseline() / central - 1) > 1e-6:
            raise SystemExit(f"{label}: the baseline finds {baseline()}, and the package {central}")
        theirs = best_time(baseline, 7)
        values = plan.job.inputs.values(plan.design.points(0, 8192), 8192)
        alone = best_time(partial(plan.job.at_values, values)) / 8192
        yield Row(
            f"A joint optimum on one thread, {label}",
            f"{seconds(alone)} against {seconds(theirs)}",
            theirs / alone,
            target,
        )

        large = _whole_run(name, SMALL + extra)
        more = (large - _whole_run(name, SMALL)) / extra
        yield Row(
            f"One more draw in a whole run, {label}",
            f"{seconds(more)} against {seconds(theirs)}",
            theirs / more,
            target,
        )
        single = _whole_run(name, SMALL + extra, workers=1)
        times = f"{seconds(large)} against {seconds(single)}"
        yield Row(
            f"Two threads against one, whole run of {SMALL + extra:,} draws, {label.split(',')[0]}",
            times,
            single / large,
            1.7,
        )
