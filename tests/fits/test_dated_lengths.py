"""Growth from the lengths of surveys that an independent model simulates."""

import numpy as np
import pandas as pd
import pytest
from fit_helpers import Found, one_survey
from survey_model import Population, write_survey

from uncertain_ypr.fitting.catch_curve import catch_curve_Z
from uncertain_ypr.fitting.cohorts import Assumed, CohortModel, DatedLengths


def fitted(folder, truth, table=None, seed=0, months=12, n=300, **tables):
    write_survey(folder / "fish.csv", truth.survey(np.random.default_rng(seed), months, n))
    return Found(folder, "growth", table, **tables)


@pytest.mark.parametrize("assumed", [Assumed(1, False, False), Assumed(2, True, True), Assumed(1, True, False, True)])
def test_the_gradient_is_that_of_the_likelihood(assumed):
    rng = np.random.default_rng(0)
    data = DatedLengths(
        2020 + np.arange(5) / 4, np.append(np.arange(10.0, 50, 2), np.inf), rng.poisson(9, (5, 20)) * 1.0
    )
    model = CohortModel(data, assumed, {})
    z = 0.2 * rng.standard_normal(model.size)
    steps = 1e-5 * np.eye(z.size)
    slopes = [(model.evaluate(z + step).likelihood - model.evaluate(z - step).likelihood) / 2e-5 for step in steps]
    assert model.evaluate(z).gradient == pytest.approx(slopes, rel=1e-3, abs=1e-2)


def test_the_catch_curve_of_a_steady_stock_has_its_Z():
    edges = np.arange(10.0, 50)
    counts = -np.diff(1e5 * (1 - edges / 50) ** (1.2 / 0.4))
    assert catch_curve_Z(edges, counts, 50, 0.4) == pytest.approx(1.2, rel=0.002)


@pytest.mark.slow
def test_clear_cohorts_give_growth_and_Z_in_any_layout(tmp_path):
    found = fitted(tmp_path, Population())
    assert found.status == "ok" and found.holds(Linf=50, K=0.4, Z=1.2) and found["K"].q95 < 1.6 * found["K"].q05
    assert found.result.catch_curve_Z == pytest.approx(1.2, rel=0.3) and not found.warnings
    fish = pd.read_csv(tmp_path / "fish.csv")
    pd.crosstab(fish["length"] // 2 * 2 + 1, fish["date"]).to_csv(tmp_path / "fish.csv")
    assert Found(tmp_path, "growth")["K"].value == pytest.approx(found["K"].value, rel=0.05)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(4))
def test_lengths_with_no_cohorts_in_them_are_weak(tmp_path, seed):
    found = fitted(tmp_path, Population(births=(), sigma_R=0, trip_sd=0.2), seed=seed)
    assert found.status == "weak" and found.holds(K=0.4) and "do not show how fast" in found.warnings["weak_fit"]


@pytest.mark.slow
@pytest.mark.parametrize("table", [{"pulses": 2}, {}])
def test_two_pulses_are_not_taken_for_slow_growth(tmp_path, table):
    found = fitted(tmp_path, Population(20, 1.1, 1.7, 1.2, 6, 0.7, births=(0.2, 0.7), birth_sd=0.05), table)
    assert found.holds(Linf=20, K=1.1) and found.result.pulses == 2 and ("two_pulses" in found.warnings) == (not table)


@pytest.mark.slow
def test_seasons_are_found_if_asked_for(tmp_path):
    found = fitted(tmp_path, Population(amplitude=0.7, birth_sd=0.05), {"seasonal": True}, months=24)
    assert found.holds(Linf=50, K=0.4) and (found["amplitude"].value, found["ts"].value) == pytest.approx(
        (0.7, 0.5), abs=0.12
    )


@pytest.mark.slow
def test_a_held_Linf_and_a_prior_for_K_count(tmp_path):
    parameters = {"Linf": 50, "K": {"dist": "uniform", "min": 0.35, "max": 0.45}}
    found = fitted(tmp_path, Population(births=(), sigma_R=0), parameters=parameters)
    assert found.source.names == ["K", "Linf_cv"] and (found["K"].q05, found["K"].q95) == pytest.approx(
        (0.355, 0.445), abs=0.005
    )


@pytest.mark.slow
def test_the_intervals_of_growth_and_spr_cover_the_truth(tmp_path):
    truth, low, high = np.array([one_survey(tmp_path, seed, 200)[0] for seed in range(12)]).T
    assert ((low <= truth) & (truth <= high)).mean(axis=1).min() >= 0.72  # 90%, less two standard errors of 12 surveys
    assert np.median(high[1] / low[1]) < 2.5


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(3))
def test_growth_that_outruns_the_season_of_birth_is_within_the_interval(tmp_path, seed):
    assert fitted(tmp_path, Population(20, 3, 4.5, 4, 6, 0.7, birth_sd=0.15), seed=seed).holds(K=3)
