"""The fit to lengths: one draw, a whole run, and how often its interval is right."""

import tempfile
from pathlib import Path

import numpy as np
import oracle
from common import STUDIES, Row, against, best_times, command, ratio, shipped
from length_helpers import coverage
from scipy import optimize

from uncertain_ypr import load_study
from uncertain_ypr.pipeline.plan import make_plan


def _scipy_fit(sample, p):
    """From the independent model, on about the coarsest grid that finds the optimum to 1%."""
    edges, shares = np.append(sample.edges[:-1], 10 * p["Linf"]), sample.counts / sample.counts.sum()

    def loss(x):
        expected = oracle.catch_at_length(
            edges, x[0] * p["M"], x[1] * p["Linf"], p | {"delta_C": x[2]}, groups=25, steps=600
        )
        observed, expected = (0.999 * y + 0.001 / y.size for y in (shares, expected))
        return observed @ np.log(observed / expected)

    start = [1.0, sample.quantile(0.25) / p["Linf"], 0.05]
    return optimize.minimize(loss, start, method="L-BFGS-B", bounds=[(0.01, 20), (0.01, 1.5), (0.002, 0.5)]).x


def rows():
    plan = make_plan(load_study(STUDIES / "lengths.toml"))
    model, n = plan.job.model, 4096
    p, sample = model.centre.first(), model.fitter.sample
    if not np.allclose(found := _scipy_fit(sample, p), [p["F_M"], p["C50"], p["delta_C"]], rtol=0.01):
        raise SystemExit(f"SciPy finds {found}, and the package {p}")
    stock, _ = model.screen(plan.job.inputs.values(plan.design.points(0, n), n), True, fit=False)
    theirs, ours = best_times(lambda: _scipy_fit(sample, p), lambda: model.fitter.fit(stock), repeats=3) / [1, stock.n]
    yield Row("One draw's fit to lengths, against SciPy", against(ours, theirs), theirs / ours, 200)

    given = {key: x for key, x in shipped("lengths").items() if key != "lengths"}
    given["parameters"] |= {"F": {"value": p["F"], "percent": 30}, "Lc": p["Lc"], "delta_C": p["delta_C"]}
    command("lengths", "sampling.n=100", "advice.n=256", "sensitivity.n=128")  # compiles
    fitted, spread, alike = (command(*run)[0] for run in (["lengths"], [given], [given, "parameters.Linf_cv=0"]))
    yield ratio("lengths.toml, against the same with F and the gear given", fitted, spread, most=2)
    yield ratio("That run with `Linf_cv`, against without", spread, alike, most=3)
    with tempfile.TemporaryDirectory() as folder:
        yield Row(
            "Percent of 400 intervals of SPR that hold the truth", "", 100 * coverage(Path(folder), 400, 500), 85, 96
        )
