"""Samplers, models, analyses and scenarios together."""

import json

import numpy as np
import pytest
from helpers import STUDIES, about, lognormal, results, warnings_of

from uncertain_ypr import Study, StudyError, load_study, run

SIX = ["M", "K", "Winf", "Linf", "C50", "delta_C"]
FOUR = ["ypr_max", "tc_opt", "F_max", "F_max_at_gear"]


def assert_equation_fits_as_stated(found, name):
    reduced, values = found.summary["regression"][name]["reduced"], found.draws[name]
    errors = found.draws.eval(reduced["equation"]) - values
    assert 1 - errors.var() / values.var() == pytest.approx(reduced["r2"], abs=1e-6)


@pytest.mark.parametrize("sampling", [{"method": "grid", "levels": 3}, {"method": "lhs"}, {"method": "sobol"}], ids=str)
def test_sirm_is_explained_under_each_sampler(sampling):
    given = load_study(STUDIES / "sirm.toml").to_dict() | {"sampling": sampling, "analysis": {"outputs": FOUR}}
    del given["advice"]
    found = run(Study.from_dict(given))
    summary = found.summary
    for name in FOUR:
        assert list(summary["sobol"][name]["factors"]) == SIX
        assert summary["sobol"][name]["status"] == ("not_converged" if name == "F_max" else "ok")
        assert list(summary["regression"][name]["terms"])[:8] == ["Intercept", *SIX, "M:K"]
        assert_equation_fits_as_stated(found, name)
    assert summary["sobol"]["ypr_max"]["factors"]["C50"]["ST"] == 0  # the joint optimum ignores today's gear
    assert summary["sobol"]["F_max_at_gear"]["factors"]["C50"]["ST"] > 0.05
    assert "off the search bound in only" in summary["sobol"]["F_max"]["reason"]


MODELS = [
    {"name": "relative"},
    {"name": "pauly_soriano"},
    {"name": "cohort", "selectivity": "normal"},
    {"name": "cohort", "season": [1, 0, 1, 1], "protected_slot": [30, 40], "release_mortality": 0.2},
    {"name": "thompson_bell", "steps_per_year": 4},
]


@pytest.mark.parametrize("model", MODELS, ids=lambda model: str(list(model.values())))
@pytest.mark.parametrize("method", ["grid", "sobol"])
def test_each_model_works_with_every_analysis(model, method):
    parameters = {"M": about(0.5), "K": about(0.3), "delta_C": 0.05, "tmax": 8}
    tables = {"sampling": {"method": method, "n": 64}, "sensitivity": {"n": 128}, "regression": {}}
    found = results(parameters, model, **tables)
    summary = found.summary
    json.dumps(summary, allow_nan=False)
    assert_equation_fits_as_stated(found, "ypr")
    assert sum(factor["S1"] for factor in summary["sobol"]["ypr"]["factors"].values()) == pytest.approx(1, abs=0.15)
    assert summary["central"]["ypr"] <= summary["central"]["ypr_max_at_gear"] <= summary["central"]["ypr_max"]


def test_nothing_uncertain_is_one_calculation():
    found = results(sensitivity={}, regression={})
    assert len(found.draws) == 1
    assert found.draws["ypr"][0] == found.summary["central"]["ypr"]
    assert found.summary["sobol"] == found.summary["regression"] == {}


def test_only_the_outputs_that_were_asked_for_are_given():
    draws = results({"M": about(0.5), "Lm50": 30}, analysis={"outputs": ["F0.1", "F_spr35"]}).draws
    assert list(draws)[-4:] == ["F_01", "F_spr35", "F_01_at_bound", "F_spr35_at_bound"]
    assert "ypr_max" not in draws


def test_an_output_that_the_study_cannot_give_says_what_it_needs():
    with pytest.raises(StudyError, match="F_spr30 needs maturity"):
        results(analysis={"outputs": ["F_spr30"]})


def test_ratios_are_the_current_F_over_each_point():
    draws = results({"M": about(0.5), "F": about(0.6), "Lm50": 30}).draws
    for point in ("F_max_at_gear", "F_01", "F_05", "F_spr40"):
        assert draws[f"F_over_{point}"].equals(draws["F"] / draws[point])


def test_the_bands_of_the_yield_curve_are_those_of_the_draws():
    found = results({"M": lognormal(0.5, 0.3)}, sampling={"n": 4096})
    curves, ypr = found.tables["curves"], found.summary["outputs"]["ypr"]
    for key in ("q05", "q50", "q95"):
        assert np.interp(0.6, curves["F"], curves[f"ypr_{key}"]) == pytest.approx(ypr[key], rel=0.01)


def test_a_scenario_is_the_same_draws_through_another_model():
    parameters = {"M": about(0.5), "K": about(0.3), "delta_C": about(0.08)}
    found = results(parameters, "cohort", scenarios=[{"name": "edge", "model": {"selectivity": "knife_edge"}}])
    alone = results(parameters, "beverton_holt").draws
    assert found.draws["ypr@edge"].to_numpy() == pytest.approx(alone["ypr"].to_numpy(), rel=1e-7)
    difference = found.draws["ypr@edge"] - found.draws["ypr"]
    row = found.summary["scenarios"]["edge"]["outputs"]["ypr"]
    assert row["difference"]["mean"] == pytest.approx(difference.mean())
    assert row["percent"]["q50"] == pytest.approx((100 * difference / found.draws["ypr"]).median())


def test_a_scenarios_parameter_keeps_each_draws_rank():
    scenario = {"name": "high", "parameters": {"M": lognormal(0.75, 0.3)}}
    draws = results({"M": lognormal(0.5, 0.3)}, scenarios=[scenario]).draws
    assert draws["M@high"].to_numpy() == pytest.approx(1.5 * draws["M"].to_numpy())


def test_a_scenario_in_another_unit_is_not_compared_in_yield():
    found = results({"M": about(0.5)}, scenarios=[{"name": "relative", "model": {"name": "relative"}}])
    assert "ypr" not in found.summary["scenarios"]["relative"]["outputs"]
    assert "scenario_units" in warnings_of(found)


def test_a_faulty_scenario_is_named():
    with pytest.raises(StudyError, match=r'scenario "wide": parameters\.delta_C: missing'):
        results(model="cohort", scenarios=[{"name": "wide", "model": {"selectivity": "logistic"}}])


@pytest.mark.parametrize(("Lc", "message"), [(None, "needs the current gear"), (25, "Swap the two models")])
def test_a_scenario_cannot_bring_a_gear_that_the_study_does_not_set(Lc, message):
    scenarios = [{"name": "edge", "model": {"selectivity": "knife_edge"}}]
    with pytest.raises(StudyError, match=message):
        results({"Lc": Lc}, {"name": "cohort", "selectivity": "none"}, scenarios=scenarios, advice={})


def test_a_parameter_that_the_model_ignores_is_only_mentioned():
    assert "tmax" in warnings_of(results({"tmax": 8}, "relative"))["unused_parameters"]
