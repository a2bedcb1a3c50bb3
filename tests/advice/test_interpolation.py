"""The interpolated search and map, against the model itself."""

from unittest import mock

import numpy as np
import pytest
from helpers import lognormal, study

from uncertain_ypr.advice.assess.risk_map import risk_map
from uncertain_ypr.advice.choose.options import safe_choices
from uncertain_ypr.advice.outcomes import grid_model
from uncertain_ypr.advice.search.sweep import search
from uncertain_ypr.api import backend_for
from uncertain_ypr.one_stock.advise import sample_stock
from uncertain_ypr.pipeline.plan import make_plan
from uncertain_ypr.runner import Runner, Stage

KINDS = ("wide", "dome", "short life", "spread", "knife edge", "slot", "steepness")
HELD = ("risk", "median_spr", "mean_yield", "yield_change_q05", "yield_change_q50", "yield_change_q95")


def random_study(kind, seed):
    rng = np.random.default_rng([seed, KINDS.index(kind)])
    K = rng.uniform(1.5, 3) if kind == "short life" else rng.uniform(0.08, 0.8)
    M, doubt = K * rng.uniform(0.7, 2.5), rng.uniform(0.5, 0.8) if kind == "wide" else rng.uniform(0.1, 0.4)
    p = {"M": lognormal(M, doubt), "K": lognormal(K, doubt / 3), "F": lognormal(M * rng.uniform(0.2, 3), doubt)}
    p |= {"Lc": lognormal(rng.uniform(18, 32), 0.08), "Lm50": rng.uniform(24, 34), "t0": 0}
    model = {"name": "cohort"}
    if kind == "dome":
        p["dome_sdlog"], model["selectivity"] = rng.uniform(0.12, 0.3), "lognormal"
    elif kind != "knife edge":
        p["delta_C"] = rng.uniform(0.02, 0.1)
    p |= {
        "short life": {"tmax": 2.5 / K},
        "spread": {"Linf_cv": rng.uniform(0.05, 0.15)},
        "steepness": {"steepness": {"dist": "uniform", "min": 0.4, "max": 0.98}},
    }.get(kind, {})
    if kind == "slot":
        model["harvest_slot"] = [22, 45]
    box = {"F": {"min": 0, "max": 5 * M}, "Lc": {"min": 14, "max": 45}}
    return study(p, model, advice={}, search=box, sampling={"seed": seed})


def both_ways(kind, seed, compute):
    plan = make_plan(random_study(kind, seed)).advice
    with backend_for(None, None) as backend, mock.patch.object(grid_model, "MANY_DRAWS", 0):
        runner = Runner(backend)
        fishery = sample_stock(runner, plan, 200, fresh=True)
        quick = compute(runner, fishery)
        with mock.patch.multiple(grid_model, FEW_DRAWS=np.inf, MANY_DRAWS=np.inf):
            return quick, compute(runner, fishery)


@pytest.mark.parametrize("seed", [1, 2, *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(3, 7))])
@pytest.mark.parametrize("kind", KINDS)
def test_the_map_is_within_a_thousandth_of_the_exact_one(kind, seed):
    def whole_map(runner, fishery):
        return risk_map(runner, fishery, fishery.plan.grids[0], []).species

    quick, exact = both_ways(kind, seed, whole_map)
    assert not np.array_equal(quick["mean_yield"], exact["mean_yield"])
    for name in HELD:
        # A yield of several times today's is held to a thousandth of itself.
        assert quick[name] == pytest.approx(exact[name], abs=1e-3, rel=1e-3), name


@pytest.mark.parametrize("kind", KINDS)
def test_the_search_chooses_what_the_exact_one_does(kind):
    quick, exact = both_ways(kind, 1, lambda runner, fishery: search(runner, fishery, with_information=False))
    assert safe_choices(quick, [0]) == safe_choices(exact, [0])
    top = exact.plan.efforts.usable[-1]
    assert np.minimum(quick.highest_safe, top) == pytest.approx(np.minimum(exact.highest_safe, top), rel=1e-3)


@pytest.mark.parametrize(("kind", "is_interpolated"), [("spread", True), ("knife edge", False)])
def test_only_a_smooth_gear_is_interpolated(kind, is_interpolated):
    def series(runner, fishery):
        (grid,), efforts = fishery.plan.grids, fishery.plan.efforts.grid
        return grid_model.grid_model(runner, Stage.RISK_MAP, fishery, grid, efforts, grid.sizes.tolist()).by_size

    assert bool(both_ways(kind, 1, series)[0]) == is_interpolated
