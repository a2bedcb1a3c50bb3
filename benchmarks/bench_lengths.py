"""The fit to lengths: one draw, and a whole run."""

import numpy as np
import oracle
from common import STUDIES, Row, best_times, command, shipped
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


ROWS = ONE_FIT, FITTED, SPREAD = (
    Row("One draw's fit to lengths, times as fast as SciPy", least=200),
    Row("lengths.toml, against the same with F and the gear given", most=2),
    Row("That run with `Linf_cv`, against without", most=3),
)


def rows():
    plan = make_plan(load_study(STUDIES / "lengths.toml"))
    model, n = plan.job.model, 4096
    p, sample = model.centre.first(), model.fitter.sample
    if not np.allclose(found := _scipy_fit(sample, p), [p["F_M"], p["C50"], p["delta_C"]], rtol=0.01):
        raise SystemExit(f"SciPy finds {found}, and the package {p}")
    stock, _ = model.screen(plan.job.inputs.values(plan.design.points(0, n), n), True, fit=False)
    theirs, ours = best_times(lambda: _scipy_fit(sample, p), lambda: model.fitter.fit(stock), repeats=3) / [1, stock.n]
    yield ONE_FIT.gain(ours, theirs)

    given = {key: x for key, x in shipped("lengths").items() if key != "lengths"}
    given["parameters"] |= {"F": {"value": p["F"], "percent": 30}, "Lc": p["Lc"], "delta_C": p["delta_C"]}
    fitted, spread, alike = (command(*run)[0] for run in (["lengths"], [given], [given, "parameters.Linf_cv=0"]))
    yield FITTED.cost(fitted, spread)
    yield SPREAD.cost(spread, alike)
