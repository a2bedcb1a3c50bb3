"""Advice, checked with models and draws of the tests' own."""

import itertools

import numpy as np
import oracle
import pytest
from advice_helpers import OUTPUTS, advice_for, advised, choices_only, knife_edge
from helpers import STUDIES, about, lognormal, results, warnings_of

from uncertain_ypr import Study, load_study, run


@pytest.fixture(scope="module")
def truth():
    rng = np.random.default_rng(123)
    return {"M": rng.lognormal(np.log(0.5), 0.3, 200_000), "K": rng.uniform(0.24, 0.36, 200_000)}


@pytest.fixture(scope="module")
def advice():
    return advice_for(advice={"n": 4096, "selection_factor": 2.5})


@pytest.mark.parametrize(
    ("settings", "least_risk"),
    [
        pytest.param([], 0, id="as shipped"),
        pytest.param(["advice.spr_target=0.2", "advice.yield_fraction=1", "search.Lc.max=15"], 0.03, id="risk binds"),
    ],
)
@pytest.mark.slow
def test_the_risk_of_the_sirm_recommendation_holds_on_new_draws_through_another_model(settings, least_risk):
    """The other model is a plain sum over small steps."""
    given = load_study(STUDIES / "sirm.toml", settings=settings).to_dict()
    quick = {"sampling": {"n": 64}, "sensitivity": {"method": "none"}, "analysis": OUTPUTS}
    with choices_only():
        best = run(Study.from_dict(given | quick)).summary["advice"]["recommended"]

    rng, shape = np.random.default_rng(99), (40_000, 1)
    M, delta_C = rng.lognormal(np.log(0.96), 0.31, shape), rng.uniform(0.03, 0.08, shape)
    K, Linf, Winf = (x * rng.uniform(0.9, 1.1, shape) for x in (0.98, 25.4, 163.87))
    tr, tm = (-0.016 - np.log(1 - L / Linf) / K for L in (10.5, 15))
    dt = np.hstack([np.repeat((tm - tr) / 60, 60, axis=1), np.repeat((2.63 - tm) / 140, 140, axis=1)])
    t = tr + np.cumsum(dt, axis=1) - dt / 2
    c = -np.expm1(-K * (t + 0.016))
    assert not best["todays_gear"]
    fishing = best["effort"] * 3.36 / (1 + 3 ** ((best["Lc"] / Linf - c) / delta_C))
    unfished = Winf * c**3 * np.exp(-M * (t - tr)) * dt
    fished = unfished * np.exp(fishing * dt / 2 - np.cumsum(fishing * dt, axis=1))
    spr = fished[:, 60:].sum(axis=1) / unfished[:, 60:].sum(axis=1)

    risk = np.mean(spr < 0.2)
    assert least_risk <= best["risk"] <= 0.05
    assert best["risk"] == pytest.approx(risk, abs=3 * np.sqrt(risk * (1 / 8192 + 1 / 40_000)))  # standard errors
    assert np.median(spr) == pytest.approx(best["median_spr"], rel=0.015)
    assert (fishing * fished).sum(axis=1).mean() == pytest.approx(best["mean_ypr"], rel=0.015)


@pytest.mark.parametrize(
    "name", ["current", "recommended", "effort_only", "gear_only", "least_regret", "central_optimum"]
)
def test_each_options_figures_hold_on_new_draws(advice, truth, name):
    option = advice[name]
    ypr, spr = knife_edge(option["F"], option["Lc"], **truth)
    risk = np.mean(spr < 0.2)
    assert option["risk"] == pytest.approx(risk, abs=3.5 * np.sqrt(risk * (1 - risk) / 8192) + 1e-4)
    assert option["risk_low"] <= option["risk"] <= option["risk_high"]
    assert [option["mean_ypr"], option["median_spr"]] == pytest.approx([ypr.mean(), np.median(spr)], rel=0.025)
    assert option["change"]["effort"] == pytest.approx(option["F"] / 0.6 - 1)
    assert option["mesh"] == option["Lc"] / 2.5


def test_the_options_follow_their_rules(advice, truth):
    few = {name: x[:4000] for name, x in truth.items()}
    efforts, lengths = np.geomspace(0.05, 3, 120), np.arange(15, 51)
    safe_yield = np.zeros((lengths.size, efforts.size))
    today = knife_edge(0.6, 25, **few)[0]
    for i, Lc in enumerate(lengths):
        ypr, spr = knife_edge(efforts[:, None], Lc, **few)
        safe_yield[i] = (
            (ypr / today).mean(axis=1) * ((spr < 0.2).mean(axis=1) <= 0.05) * (np.median(spr, axis=1) >= 0.4)
        )

    def lowest(rows):
        return efforts[(rows >= 0.9 * rows.max()).any(axis=0).argmax()]

    # Both searches step through F by a few percent.
    assert advice["recommended"]["F"] == pytest.approx(lowest(safe_yield), rel=0.06)
    assert advice["effort_only"]["F"] == pytest.approx(lowest(safe_yield[lengths == 25]), rel=0.06)
    assert advice["gear_only"]["Lc"] == pytest.approx(
        lengths[safe_yield[:, abs(efforts - 0.6).argmin()].argmax()], abs=1
    )
    assert (advice["effort_only"]["Lc"], advice["gear_only"]["F"]) == (25, 0.6)
    assert all(advice[name]["safe"] for name in ("recommended", "effort_only", "gear_only"))
    assert advice["least_regret"]["q95_regret"] < advice["recommended"]["q95_regret"]
    assert advice["defaults"] == ["spr_limit", "spr_target", "risk", "yield_fraction", "p_star"]


def test_status_is_given_as_probabilities(advice, truth):
    points = advice["status"]["reference_points"]
    ypr, spr = knife_edge(0.6, 25, **truth)
    slope = (knife_edge(0.6001, 25, **truth)[0] - ypr) / 1e-4
    origin = knife_edge(1e-6, 25, **truth)[0] / 1e-6
    expected = {"F_spr20": spr < 0.2, "F_spr30": spr < 0.3, "F_01": slope < 0.1 * origin, "F_max_at_gear": slope < 0}
    for name, above in expected.items():
        assert points[name]["p_above"] == pytest.approx(above.mean(), abs=0.02), name
    assert np.mean(knife_edge(points["F_spr40"]["at_p_star"], 25, **truth)[1] < 0.4) == pytest.approx(0.4, abs=0.02)


def test_more_uncertainty_in_M_does_not_raise_the_highest_safe_F():
    highest = [
        advice_for({"M": lognormal(0.5, sdlog), "Lm50": 32})["highest_safe_F"] for sdlog in (0.01, 0.2, 0.4, 0.6, 0.9)
    ]
    assert all(a >= b for a, b in itertools.pairwise(highest))
    assert highest[-1] < 0.8 * highest[0]


def test_error_in_implementing_F_raises_the_risk_as_it_should(truth):
    option = advice_for(advice={"implementation_sdlog": 0.5})["effort_only"]
    F = option["F"] * np.random.default_rng(1).lognormal(0, 0.5, 200_000)
    assert option["risk"] == pytest.approx(np.mean(knife_edge(F, 25, **truth)[1] < 0.2), abs=0.012)
    assert option["risk"] > 0.01


def test_information_is_worth_nothing_without_uncertainty():
    information = advice_for({"Lm50": 32})["information"]
    assert (information["total"], information["factors"]) == (0, {})


@pytest.mark.parametrize("seed", range(4))
def test_the_value_of_each_factor_lies_between_zero_and_the_whole(seed):
    rng = np.random.default_rng(seed)
    parameters = {name: lognormal(x, rng.uniform(0.02, 0.3)) for name, x in {"M": 0.5, "K": 0.3, "Winf": 2400}.items()}
    information = advice_for(parameters | {"Lm50": about(32)}, sampling={"n": 16, "seed": seed})["information"]
    assert len(information["factors"]) == 4
    assert all(0 <= value <= information["total"] for value in information["factors"].values())


def test_the_value_of_information_counts_the_risk():
    """Maturity does not move yield at all, so only the risk can give it a value."""
    information = advice_for({"Lm50": {"values": [20, 50]}})["information"]
    F, Lc = np.geomspace(0.05, 3, 400), np.arange(15, 51)[:, None]
    utility = np.array([ypr * (spr >= 0.2) for ypr, spr in (knife_edge(F, Lc, 0.5, 0.3, Lm50) for Lm50 in (20, 50))])
    utility /= knife_edge(0.6, 25, 0.5, 0.3)[0]
    expected = utility.max(axis=(1, 2)).mean() - utility.mean(axis=0).max()
    assert information["total"] == pytest.approx(expected, rel=0.1)  # the product tries fewer values of F
    assert information["factors"]["Lm50"] == pytest.approx(information["total"])


def test_where_nothing_is_safe_nothing_is_recommended():
    found = advised(search={"F": {"min": 1.5, "max": 3}, "Lc": {"min": 15, "max": 25}})
    assert [found.summary["advice"][name] for name in ("recommended", "effort_only", "gear_only")] == [None] * 3
    assert "nothing_safe" in warnings_of(found)


def test_missing_maturity_is_estimated_with_scatter():
    found = advised({"M": about(0.5)})
    assert "Froese and Binohlan" in warnings_of(found)["maturity_estimated"]
    assert found.draws["Lm50"].std() > 5
    assert found.summary["advice"]["basis"] == "spr"


def test_without_spr_the_advice_is_F_01_at_p_star():
    parameters = {"M": lognormal(0.5, 0.3), "Linf": None, "Lc": None, "tc": 1.5}
    found = results(parameters, advice={"p_star": 0.3}, sampling={"n": 4096})
    best = found.summary["advice"]["recommended"]
    assert 0.95 < best["F"] / found.draws["F_01"].quantile(0.3) <= 1
    assert (best["tc"], best["Lc"], best["risk"], best["median_spr"]) == (1.5, None, None, None)
    assert "advice_without_spr" in warnings_of(found)


def test_with_M_over_K_alone_effort_is_F_over_M():
    parameters = dict.fromkeys(["M", "K", "Winf", "t0", "F"]) | {"M_K": 0.5 / 0.3, "E": 0.5, "Lm50": 32}
    best = advice_for(parameters, search={})["recommended"]
    assert best["F"] is None
    assert best["median_spr"] == pytest.approx(knife_edge(0.5 * best["F_over_M"], best["Lc"], 0.5, 0.3)[1], rel=1e-6)


def test_scenarios_are_mixed_by_weight_and_each_is_judged():
    scenarios = [{"name": "usual", "weight": 9}, {"name": "late", "weight": 1, "parameters": {"Lm50": 48}}]
    found = advised(scenarios=scenarios)
    best = found.summary["advice"]["recommended"]
    usual, late = best["scenarios"].values()
    assert best["risk"] == pytest.approx(0.9 * usual["risk"] + 0.1 * late["risk"])
    assert (best["safe"], usual["safe"], late["safe"]) == (True, True, False)
    assert '"late"' in warnings_of(found)["unsafe_in_scenario"]


@pytest.mark.parametrize(
    "rules",
    [{"season": [1, 0, 1, 1]}, {"min_length": 35, "release_mortality": 0.2}, {"harvest_slot": [30, 45]}],
    ids=str,
)
def test_a_candidate_is_scored_under_its_own_rules(rules):
    p = {"M": 0.5, "K": 0.3, "Linf": 60, "Winf": 2400, "t0": -0.2, "tmax": 10, "Lm50": 32}
    model = {"name": "cohort", "birth": 0} if "season" in rules else "beverton_holt"  # the oracle's are born then
    found = advice_for(p, model, advice={"candidates": [{"name": "mine", "F": 0.8} | rules]})["candidates"]["mine"]
    fished, unfished = (oracle.cohort(F, 25, p, **rules) for F in (0.8, 0))
    expected = [fished["ypr"], fished["mature"] / unfished["mature"]]
    assert [found["mean_ypr"], found["median_spr"]] == pytest.approx(expected, rel=1e-6)
