"""Studies with lengths, and the simulation of the interval's coverage, which the benchmarks run in full."""

import numpy as np
import oracle
from helpers import REFERENCE, lognormal, study

from uncertain_ypr.models import BuiltinModel
from uncertain_ypr.pipeline.plan import make_plan

FISH = {name: value for name, value in REFERENCE.items() if name not in ("F", "Lc", "delta_C")}


def with_lengths(folder, edges, counts, parameters=None, options=None, model="cohort", **tables):
    rows = (f"{low:.10g}-{high:.10g},{n:.10g}\n" for low, high, n in zip(edges, edges[1:], counts, strict=False))
    (folder / "fish.csv").write_text("length,n\n" + "".join(rows))
    given = FISH | {"F": None, "Lc": None} | (parameters or {})
    tables = {"lengths": {"file": "fish.csv"} | (options or {}), "analysis": {"outputs": ["spr"]}} | tables
    return study(given, model, folder, **tables)


def coverage(folder, fisheries, draws):
    """The share of fisheries whose true SPR is in the 90% interval. The truth is drawn from the stated uncertainty."""
    rng, edges, covered = np.random.default_rng(12), np.arange(0, 100, 2.0), 0
    stated = {"M": lognormal(0.45, 0.3), "Linf": {"dist": "normal", "mean": 60, "sd": 3}}
    for seed in range(fisheries):
        p = FISH | {"M": 0.45 * rng.lognormal(0, 0.3), "Linf": rng.normal(60, 3), "Linf_cv": 0.1, "delta_C": 0.05}
        F, Lc = rng.uniform(0.15, 1), rng.uniform(20, 34)
        counts = rng.multinomial(200, oracle.catch_at_length(edges, F, Lc, p, groups=61, steps=600))
        plan = make_plan(with_lengths(folder, edges, counts, stated, sampling={"n": draws, "seed": seed}))
        low, high = np.nanquantile(plan.job.at_points((plan.design.points(0, draws), draws))["spr"], [0.05, 0.95])
        covered += low <= BuiltinModel("cohort").spr(F, oracle.age(Lc, p), p) <= high
    return covered / fisheries
