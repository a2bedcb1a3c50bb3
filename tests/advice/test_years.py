"""The years after a change, and advice with recruitment and money."""

import numpy as np
import oracle
import pytest
from advice_helpers import without_the_map
from helpers import REFERENCE, STUDIES, about, lognormal, results, warnings_of

from uncertain_ypr import StudyError, load_study, run
from uncertain_ypr.report.stock_view import StockView
from uncertain_ypr.report.years import years_table
from uncertain_ypr.summary.run import Summary

LARGER = {"name": "it", "Lc": 33}


def advice_for(parameters=None, model="cohort", candidate=LARGER, **advice):
    settings = {"n": 256, "candidates": [candidate]} | advice
    with without_the_map():
        return results(REFERENCE | (parameters or {}), model, advice=settings, analysis={"outputs": ["ypr"]}).summary[
            "advice"
        ]


@pytest.mark.parametrize(
    ("added", "printed", "steady", "years"),
    [
        ({}, [0.7152, 0.8292, 0.9374, 1.0018, 1.0337, 1.0483, 1.0573], 1.0591, (4, 14)),
        ({"steepness": 0.7}, [0.7152, 0.8293, 0.9400, 1.0235, 1.1029, 1.1793, 1.2986], 1.5358, (4, 7)),
    ],
)
def test_the_reference_paths(added, printed, steady, years):
    option = advice_for(added)["candidates"]["it"]
    path = option["path"]
    assert np.array(path["yield_mean"])[[0, 1, 2, 3, 4, 5, 7]] == pytest.approx(printed, rel=0.002)
    assert option["mean_yield"] == pytest.approx(steady, abs=5e-5)
    assert (option["break_even_year"], option["payback_year"]) == years
    assert path["year"][0] == 1
    assert path["yield_mean"][-1] == pytest.approx(steady, rel=0.002)


@pytest.mark.parametrize(
    ("added", "options", "effort", "phase_in"),
    [
        ({"steepness": 0.8}, {"recruitment": "ricker"}, 0.5, 0),
        ({"steepness": 0.6}, {}, 0.6, 4),
        ({"steepness": 0.5, "F": 0.9}, {}, 0.3, 0),  # past collapse today
        ({"M": 2, "K": 1.5, "F": 2.5, "tr": 0.1, "t0": 0, "tmax": 5, "steepness": 0.9}, {}, 1.5, 2),
        ({"M": 0.12, "K": 0.08, "F": 0.15, "tr": 2, "tmax": 50, "steepness": 0.7}, {}, 0.5, 0),
        ({}, {"season": [1, 0, 1, 0.5]}, 0.7, 0),
    ],
)
def test_each_year_is_that_of_an_independent_simulation(added, options, effort, phase_in):
    p, shares = REFERENCE | added, np.arange(1, max(phase_in, 1) + 1) / max(phase_in, 1)
    found = advice_for(added, {"name": "cohort"} | options, LARGER | {"effort": effort}, years=15, phase_in=phase_in)
    steps = [(p["F"] * (1 + share * (effort - 1)), 24 + 9 * share) for share in shares]
    yields, spawners = oracle.simulate(p, steps, 15, per_year=400 if p["M"] > 1 else 120, **options)
    path = found["candidates"]["it"]["path"]
    assert path["yield_mean"] == pytest.approx(yields, rel=0.005)
    if not options:
        h = p["steepness"]
        assert path["risk"] == list(spawners < max((0.8 * h - (1 - h)) / (5 * h - 1), 0.05))


@pytest.mark.parametrize(
    ("parameters", "model"),
    [
        ({"steepness": about(0.9)}, "cohort"),
        ({"Linf_cv": 0.1, "M_exponent": 1, "M_length": 40}, "cohort"),
        ({"delta_C": None}, "beverton_holt"),
        ({"amplitude": 0.5, "ts": 0.3, "tmax": 8}, {"name": "thompson_bell", "steps_per_year": 4, "growth": "somers"}),
    ],
)
def test_no_change_is_flat_and_every_path_ends_at_the_steady_state(parameters, model):
    closed = {"name": "it", "season": [1, 0, 1, 1], "min_length": 28}
    advice = advice_for(parameters | {"M": lognormal(0.45, 0.15), "F": 0.35}, model, closed, years=60)
    for key in ("yield_q05", "yield_q95", "yield_mean"):
        assert advice["current"]["path"][key] == pytest.approx([1] * 60, abs=1e-6)
    for option in (advice["recommended"], advice["effort_only"], advice["candidates"]["it"]):
        assert option["path"]["yield_mean"][-1] == pytest.approx(option["mean_yield"], rel=1e-3)
        assert option["path"]["yield_q50"][-1] == pytest.approx(1 + option["yield_change"]["q50"], rel=1e-3)
        assert option["path"]["risk"][-1] == pytest.approx(option["risk"], abs=0.004)


def test_an_age_table_is_followed_year_by_year(tmp_path):
    (tmp_path / "a.csv").write_text("age,weight,selection,maturity\n2,1,0.5,0\n3,2,1,1\n4+,3,1,1\n")
    w, s, h = np.array([1, 2, 3]), np.array([0.5, 1, 1]), 0.7

    def per_recruit(F):
        left = np.exp(-0.3 - F * s)
        return np.array([1, left[0], left[0] * left[1] / (1 - left[2])]), w * F * s / (0.3 + F * s) * (1 - left), left

    unfished, (N, landed, _) = per_recruit(0)[0][1:] @ w[1:], per_recruit(0.5)
    spr = N[1:] @ w[1:] / unfished
    N = N * (4 * h * spr - (1 - h)) / ((5 * h - 1) * spr)
    today, history, (_, landed, left), expected = N @ landed, [N[1:] @ w[1:] / unfished] * 2, per_recruit(0.25), []
    for _ in range(12):
        N[0] = 4 * h * history[-2] / (1 - h + (5 * h - 1) * history[-2])
        expected.append(N @ landed / today)
        history.append(N[1:] @ w[1:] / unfished)
        N = np.array([0, N[0] * left[0], N[1:] @ left[1:]])
    model = {"name": "age_table", "file": str(tmp_path / "a.csv"), "plus_group": True}
    advice = advice_for({"M": 0.3, "steepness": h}, model, {"name": "it", "effort": 0.5}, years=12)
    assert advice["candidates"]["it"]["path"]["yield_mean"] == pytest.approx(expected, rel=1e-4)


def test_a_phased_change_stands_beside_the_sudden_one():
    sudden, phased = (advice_for(phase_in=years)["recommended"] for years in (0, 3))
    assert sudden["path"]["yield_mean"][:5] == phased["other_path"]["yield_mean"][:5]
    assert sudden["other_path"]["yield_mean"][:5] == phased["path"]["yield_mean"][:5]
    assert min(phased["path"]["yield_mean"]) > min(sudden["path"]["yield_mean"])


def test_steepness_of_1_gives_the_advice_per_recruit():
    plain, flat = (advice_for({"M": lognormal(0.45, 0.2)} | added)["recommended"] for added in ({}, {"steepness": 1}))
    for key in ("effort", "Lc", "risk", "mean_yield", "yield_change"):
        assert flat[key] == pytest.approx(plain[key], rel=1e-9)
    assert flat["mean_regret"] == pytest.approx(plain["mean_regret"], abs=1e-4)


def test_status_against_msy_and_the_floor_under_today():
    p = REFERENCE | {"steepness": about(0.6, 30)}
    found = results(
        p, "cohort", advice={"n": 1024}, analysis={"outputs": ["yield", "F_msy", "depletion", "depletion_msy"]}
    )
    msy, draws = found.summary["advice"]["status"]["msy"], found.draws
    assert msy["p_collapse"] == pytest.approx((draws["yield"] == 0).mean(), abs=0.03)
    assert msy["F_over_F_msy"]["q50"] == pytest.approx((0.5 / draws["F_msy"]).median(), rel=0.02)
    assert msy["B_over_B_msy"]["q95"] == pytest.approx(
        (draws["depletion"] / draws["depletion_msy"]).quantile(0.95), rel=0.03
    )
    assert "near_collapse" in warnings_of(found)
    assert found.summary["advice"]["recommended"]["yield_change"]["q95"] < 15


def test_the_discounted_gain_is_that_of_the_path():
    money = {"cost_share": 0.7, "catch": 1000, "price": 2}
    option = advice_for(money, candidate=LARGER | {"effort": 0.8}, years=20, discount_rate=0.1)["candidates"]["it"]
    yields = oracle.simulate(REFERENCE, [(0.4, 33)], 20, per_year=120)[0]
    gain = (yields - 0.7 * 0.8 - 0.3) @ 1.1 ** -np.arange(1.0, 21)
    assert option["discounted_gain"]["mean"] == pytest.approx(gain, abs=0.005)
    assert option["discounted_gain"]["amount"] == pytest.approx(2000 * option["discounted_gain"]["q50"])
    assert option["mean_profit"] == pytest.approx(option["mean_value"] - 0.56)
    assert option["catch"]["q50"] == pytest.approx(1000 * option["mean_yield"])


def test_the_objective_moves_the_advice_and_the_safety_rule_stays():
    model, p = {"name": "cohort", "grades": [{"from": 45, "price": 5}]}, {"cost_share": 0.9, "M": about(0.45)}
    found = {key: advice_for(p, model, objective=key)["recommended"] for key in ("yield", "value", "profit")}
    assert all(option["safe"] for option in found.values())
    assert found["profit"]["effort"] < found["value"]["effort"]
    assert found["value"]["mean_value"] > found["yield"]["mean_value"]


def test_years_are_refused_where_they_cannot_be_followed():
    own = {"Lm50": None, "Lm95": None, "tm": 2}
    with pytest.raises(StudyError, match="built-in model"):
        advice_for(own, f"{STUDIES / 'lorenzen_model.py'}:Lorenzen", phase_in=3)


def test_the_aim_has_its_other_pace_and_the_report_lists_only_that_of_the_step_to_take_now():
    found = run(load_study(STUDIES / "sirm.toml", settings=["sampling.n=64", "advice.n=256"]))
    summary = Summary.model_validate(found.summary)
    advice = summary.advice
    assert advice.next != "recommended"
    for option in (advice.recommended, advice.next_measure):
        assert (option.path.phase_in, option.other_path.phase_in) == (0, 3)
    assert advice.recommended.other_path != advice.next_measure.other_path
    labels = [row[0] for row in years_table(StockView(summary, advice)).rows]
    assert [label.note for label in labels].count("over 3 years") == 1
    assert not found.tables["years"].duplicated(["option", "phase_in", "year"]).any()
