"""Fish that differ in Linf, and M by length."""

import math

import numpy as np
import oracle
import pytest
from helpers import REFERENCE, about, central, results
from stocks import outputs, random_fishery

from uncertain_ypr import Study, StudyError
from uncertain_ypr.models.outputs.optimum import Optimiser
from uncertain_ypr.pipeline.plan import make_plan

LORENZEN = {"M_exponent": 1, "M_length": 40}


@pytest.mark.parametrize("model", ["cohort", "thompson_bell"])
@pytest.mark.parametrize(
    ("added", "ypr", "spr"),
    [
        ({"Linf_cv": 0}, 135.68436, 0.195798),
        ({"Linf_cv": 0.1}, 138.26658, 0.193454),
        (LORENZEN, 71.93496, 0.162538),
        (LORENZEN | {"Linf_cv": 0.1}, 76.67012, 0.150232),
    ],
)
def test_the_reference_stock(model, added, ypr, spr):
    found = central({"name": model}, REFERENCE | added, ["ypr", "spr"])
    assert [found["ypr"], found["spr"]] == pytest.approx([ypr, spr], rel=1e-4)


@pytest.mark.parametrize(
    ("selectivity", "seasonal", "limits"),
    [
        ("logistic", 0, 0),
        ("knife_edge", 0, 0),
        ("normal", 0, 0),
        ("logistic", 0, 1),
        ("knife_edge", 0, 1),
        ("none", 1, 0),
    ],
)
def test_they_combine_with_the_other_options_as_the_integral_does(selectivity, seasonal, limits):
    rng = np.random.default_rng(5)
    options, p = random_fishery(rng, selectivity, seasonal, limits)
    p |= {"Linf_cv": 0.1, "M_exponent": 0.7, "M_length": 20, "tr": 0.3 / p["K"], "Lm50": 25, "Lm95": 30}
    F, Lc = 1.5 * p["M"], 38
    reached = oracle.length(p["tmax"], p, options.get("growth", "von_bertalanffy")) if "tmax" in p else 50
    edges = [
        Lc,
        *np.ravel([options.get(key, 0) for key in ("min_length", "harvest_slot", "protected_slot") if key in options]),
    ]

    def sums(own):
        return [*oracle.cohort(F, Lc, own, **options).values(), oracle.cohort(0, Lc, own, **options)["mature"]]

    ypr, bpr, mature, number, lengths, unfished = oracle.spread(sums, p, [L / reached for L in edges])
    expected = {"ypr": ypr, "bpr": bpr, "spr": mature / unfished, "mean_length": lengths / number}
    assert central({"name": "cohort"} | options, p | {"F": F, "Lc": Lc}, list(expected)) == pytest.approx(
        expected | {"_excluded": 0}, rel=1e-4
    )


@pytest.mark.parametrize("selectivity", ["logistic", "knife_edge"])
def test_the_optimum_is_that_of_an_exhaustive_search(selectivity):
    rng, search = np.random.default_rng(2), {"E": {"min": 0, "max": 0.9}, "C50": {"min": 0.1, "max": 1.2}}
    for _ in range(3):
        options, p = random_fishery(rng, selectivity)
        model, p = (
            {"name": "cohort"} | options,
            p | {"Linf_cv": 0.12, "M_exponent": rng.choice([0, 1]), "tr": 0.2 / p["K"]},
        )
        best = outputs(model, p, search, ["ypr_max", "C50_opt"])
        gears = [best["C50_opt"], *np.linspace(0.1, 1.2, 23)]
        found = [outputs(model, p | {"C50": c}, search, ["ypr_max_at_gear"])["ypr_max_at_gear"] for c in gears]
        assert found[0] == pytest.approx(best["ypr_max"], rel=1e-6)
        assert max(found) <= best["ypr_max"] * (1 + 1e-4)


def test_a_knife_edge_beyond_the_mean_Linf_still_catches_the_large_fish():
    p = {key: x for key, x in REFERENCE.items() if key != "delta_C"} | {"Lc": 62, "Linf_cv": 0.1}
    assert central({"name": "cohort"}, p, ["ypr"])["ypr"] > 0


def test_both_can_be_uncertain_and_are_then_factors():
    p = REFERENCE | {"Linf_cv": about(0.1, 50), "M_exponent": about(0.8, 20), "M_length": about(40)}
    found = results(p, "cohort", analysis={"outputs": ["spr"]}, sensitivity={"n": 128}, advice={"n": 256}).summary
    assert (
        set(found["sobol"]["spr"]["factors"])
        == set(found["advice"]["information"]["factors"])
        == {"Linf_cv", *LORENZEN}
    )


def test_M_by_length_needs_a_length_at_recruitment():
    with pytest.raises(StudyError, match="no length at recruitment"):
        central({"name": "cohort"}, REFERENCE | LORENZEN | {"t0": 0, "tr": 0}, ["ypr"])
    assert math.isfinite(central({"name": "cohort"}, REFERENCE | LORENZEN | {"t0": 0, "tr": 1e-3}, ["spr"])["spr"])


@pytest.mark.parametrize("selectivity", ["logistic", "lognormal"])
def test_no_gear_beats_the_best_one(selectivity):
    def uniform(low, high):
        return {"dist": "uniform", "min": low, "max": high}

    p = {
        "M_K": uniform(0.8, 4.5),
        "K": 0.3,
        "Linf": 50,
        "Winf": 1000,
        "Linf_cv": uniform(0.02, 0.2),
        "t0": uniform(-1, 0),
    }
    p |= {"delta_C": uniform(0.005, 0.15), "F": 0.5, "Lc": 20}
    data = {"model": {"name": "cohort", "selectivity": selectivity}, "parameters": p, "sampling": {"n": 300}}
    plan = make_plan(Study.from_dict(data | {"search": {"Lc": {"min": 10, "max": 45}}}))
    stock, _ = plan.job.model.screen(plan.job.inputs.values(plan.design.points(0, 300), 300), False)
    optimiser = Optimiser(plan.job.model.curves(stock), plan.job.box)
    tried = [optimiser.peak(stock.gear("Lc", Lc), np.arange(stock.n)).ypr for Lc in np.linspace(10, 45, 71)]
    assert (optimiser.joint().ypr >= (1 - 1e-4) * np.max(tried, axis=0)).all()
