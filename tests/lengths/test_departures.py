"""Year classes, trips and months in the uncertainty of the fit."""

import numpy as np
import operating_model
import pytest
from helpers import ROOT, lognormal, results
from trials import REEF_FISH, TRUTHS, coverage, write_fish

from uncertain_ypr import load_results, load_study, run
from uncertain_ypr.models.lengths.catch_by_age import catch_by_age
from uncertain_ypr.pipeline.plan import make_plan
from uncertain_ypr.sampling.length_factors import LENGTHS, YEAR_CLASSES

STOCK = operating_model.Stock(**REEF_FISH, F=0.6, Lc=22, width=2)


def fitted(folder, lengths=None, parameters=None, trips=0, **tables):
    write_fish(folder / "fish.csv", operating_model.sample(STOCK, np.random.default_rng(3), hauls=trips), trips)
    stated = REEF_FISH | {"t0": 0, "F": None, "Lc": None} | (parameters or {})
    tables = {"lengths": {"file": "fish.csv"} | (lengths or {}), "analysis": {"outputs": ["spr"]}} | tables
    return results(stated, {"name": "cohort", "gear": "trawl"}, folder=folder, **tables)


@pytest.mark.slow
def test_the_interval_of_spr_is_neither_too_narrow_nor_too_wide(tmp_path):
    within, below = np.mean([coverage(tmp_path, TRUTHS[row], 20, 200) for row in (1, 3, 6)], axis=0)
    assert 0.83 <= within < 1 and below <= 0.08  # 90% of 60, less two standard errors


def test_each_departure_widens_the_interval_and_leaves_the_central_fit(tmp_path):
    cases = [{"steady": True}, {}, {"trips": 20}, {"trips": 4, "months": [3]}]
    found = [fitted(tmp_path, lengths, sampling={"n": 1000}).summary for lengths in cases]
    spreads = [summary["outputs"]["spr"]["sd"] for summary in found]
    assert spreads == sorted(spreads) and spreads[-1] > 2 * spreads[0]
    assert all(summary["central"] == found[0]["central"] for summary in found)
    assert [found[-1]["lengths"][key] for key in ("trips", "months")] == [4, [3]]
    without = fitted(tmp_path, {}, {"sigma_R": 0}, sampling={"n": 1000}).summary
    assert without["outputs"] == found[0]["outputs"]


def test_one_month_of_a_fast_growing_fish_is_less_sure_than_all_year(tmp_path):
    fast = {"M": 1.8, "K": 1.2, "sigma_R": 0}
    all_year, one_month = (fitted(tmp_path, x, fast).summary["outputs"]["spr"]["sd"] for x in ({}, {"months": [3]}))
    assert one_month > 1.5 * all_year


ALL_YEAR = {"months": list(range(1, 13))}


@pytest.mark.parametrize(
    ("life", "lengths", "applies"),
    [
        ({"M": 2.4, "K": 1.5}, ALL_YEAR, True),
        ({"M": None, "M_K": 1.6, "K": 1.5}, ALL_YEAR, True),
        ({"M": 0.48, "K": 0.3}, ALL_YEAR, False),
        ({"M": 2.4, "K": 1.5}, ALL_YEAR | {"steady": True}, False),
    ],
)
def test_even_months_of_a_short_lived_fish_are_allowed_for_and_warned_of(tmp_path, life, lengths, applies):
    found, without = (
        fitted(tmp_path, own, life | {"sigma_R": 0}, sampling={"n": 400}).summary
        for own in (lengths, {"steady": lengths.get("steady", False)})
    )
    assert ("lean_months" in {warning["code"] for warning in found["warnings"]}) == applies
    assert (found["outputs"]["spr"]["q05"] < without["outputs"]["spr"]["q05"]) == applies


@pytest.mark.slow
def test_few_trips_are_a_factor_and_the_thing_to_measure_next(tmp_path):
    tables = {"advice": {"n": 512}, "sensitivity": {"method": "sobol", "n": 256}}
    found = fitted(tmp_path, {"months": [3, 4]}, {"M": lognormal(0.45, 0.03)}, trips=3, **tables).summary
    assert found["lengths"]["trips"] == 3 and found["lengths"]["effective_n"] < 100
    assert set(found["sobol"]["spr"]["factors"]) == {"M", "lengths", "year_classes", "trips", "months"}
    assert next(iter(found["advice"]["information"]["factors"])) in ("trips", "year_classes")


def test_sobol_indices_keep_to_the_draws_that_the_lengths_allow(tmp_path):
    found = fitted(tmp_path, parameters={"M": lognormal(0.7, 0.5)}, sensitivity={"method": "sobol", "n": 256}).summary
    assert found["lengths"]["ruled_out"] > 0.1
    assert found["sobol"]["spr"]["conditioned"] and found["sobol"]["spr"]["factors"]["M"]["S1"] > 0.5


def test_a_draw_has_the_same_year_classes_in_a_scenario():
    scenario = """scenarios=[{name = "small", parameters = {Linf = 47}}]"""
    plan = make_plan(load_study(ROOT / "studies" / "lengths.toml", settings=[scenario]))
    draws = {LENGTHS: np.full(200, 0.5), YEAR_CLASSES: np.linspace(0, 1, 200)}
    own, other = (job.model.fitter.resamples[""].shares(draws) for job in (plan.job, plan.scenarios["small"]))
    for length_class in np.flatnonzero(own.mean(axis=0) > 0.03):
        assert np.corrcoef(own[:, length_class], other[:, length_class])[0, 1] > 0.8


def test_a_grid_has_no_axis_for_a_departure(tmp_path):
    grid = {"method": "grid", "levels": 10}
    found = fitted(tmp_path, {"trips": 30, "months": [3]}, {"M": lognormal(0.45, 0.05)}, sampling=grid).summary
    assert found["sampling"]["n"] == 100


def test_a_gear_that_is_given_in_part_is_still_tried_as_a_gillnet(tmp_path):
    write_fish(tmp_path / "fish.csv", operating_model.sample(STOCK, np.random.default_rng(3)))
    gear = {"Lc": lognormal(22, 0.02), "L75": lognormal(25, 0.02)}
    tables = {"lengths": {"file": "fish.csv"}, "correlations": [{"between": ["Lc", "L75"], "rank": 0.8}]}
    found = results(REEF_FISH | {"F": None} | gear, "cohort", folder=tmp_path, **tables).summary
    assert found["lengths"]["if_gillnet"]["q50"] > found["outputs"]["spr"]["q50"]


def test_the_catch_by_age_adds_up_to_the_fit():
    model = make_plan(load_study(ROOT / "studies" / "lengths.toml")).job.model
    (expected,) = model.fitter.fit(model.centre, with_shares=True).shares
    assert catch_by_age(model.centre, model.fitter.sample.edges).sum(axis=1) == pytest.approx(expected, abs=3e-3)


def test_steady_gives_the_draws_that_were_stored():
    folder = ROOT / "tests" / "stored" / "format_1_lengths"
    study = load_study(folder / "study.toml", settings=["lengths.steady=true"])
    without_advice = {key: table for key, table in study.to_dict().items() if key != "advice"}
    stored, found = load_results(folder).draws, run(type(study).from_dict(without_advice, folder=folder)).draws
    assert list(found) == list(stored)
    for name in ("M", "Linf", "F_M", "Lc", "delta_C"):
        assert found[name].to_numpy() == pytest.approx(stored[name].to_numpy(), rel=1e-9)
    for name in {"spr", "ypr", "ypr_max", "F_01"} & set(stored):
        assert found[name].to_numpy() == pytest.approx(stored[name].to_numpy(), rel=1e-4)  # that of growth groups
