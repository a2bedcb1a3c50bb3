"""Advice on several gears, carried out with the independent model."""

import numpy as np
import pytest
from gear_helpers import FISH, GILLNET, LINE, TRAWL, gears_study
from gear_oracle import Cohort, changed
from helpers import lognormal
from scipy import optimize, stats

from uncertain_ypr import run
from uncertain_ypr.advice.outcomes import grid_model
from uncertain_ypr.report.advice_sentences import advice_sentences
from uncertain_ypr.report.gears_view import stock_view
from uncertain_ypr.report.option_tables import options_table
from uncertain_ypr.summary.run import Summary

pytestmark = pytest.mark.slow
M = stats.lognorm(0.3, scale=0.45)
GEARS = [TRAWL | {"F": 0.2}, GILLNET | {"F": 0.25}, LINE | {"F": 0.04, "managed": False}]
BOX = {"F": {"min": 0, "max": 1.5}, "Lc": {"min": 15, "max": 48}}


def advised(gears=GEARS, fish=None, n=256, advice=None, **tables):
    tables = {
        "search": BOX,
        "analysis": {"outputs": ["spr"]},
        "advice": {"n": n, "spr_target": 0.35} | (advice or {}),
    } | tables
    return run(gears_study(gears, {"M": lognormal(0.45, 0.3)} if fish is None else fish, **tables))


def screen_of(found):
    summary = Summary.model_validate(found.summary)
    view = stock_view(summary, summary.advice)
    return dict(advice_sentences(view)), options_table(view)


def carried_out(option, gears=GEARS):
    return [
        changed(gear, option["gears"][gear["name"]]["effort"], option["gears"][gear["name"]]["Lc"]) for gear in gears
    ]


def steady(gears, M):
    return Cohort(FISH | {"M": M}, per_year=48, groups=12).steady(gears)


@pytest.fixture(scope="module")
def found():
    return advised(n=2048)


@pytest.mark.parametrize("which", ["current", "next", "Trawl", "Gillnet"])
def test_each_option_has_the_risk_and_the_landings_that_it_states(found, which):
    advice = found.summary["advice"]
    option = advice["by_gear"].get(which) or advice[advice["next"] if which == "next" else which]
    gears = carried_out(option)
    risk = M.cdf(optimize.brentq(lambda M: steady(gears, M)[1] - 0.2, 0.02, 2))  # SPR rises with M
    assert option["risk"] == pytest.approx(risk, abs=3 * np.sqrt(max(risk, 0.001) * (1 - risk) / advice["n_scored_on"]))
    (landed, spr), (today, _) = steady(gears, 0.45), steady(GEARS, 0.45)
    assert option["median_spr"] == pytest.approx(spr, abs=0.005)
    assert [own["yield_change"]["q50"] for own in option["gears"].values()] == pytest.approx(
        landed / today - 1, abs=0.01
    )
    assert option["safe"] == (which != "current") == (risk <= 0.055 and spr >= 0.345)


def test_only_what_may_change_does(found):
    advice = found.summary["advice"]
    assert advice["by_gear"]["Line"] is None and advice["unmanaged_alone"]["safe"]
    for name in ("recommended", "effort_only", "gear_only", "least_regret", "central_optimum"):
        assert advice[name] is None or [advice[name]["gears"]["Line"][key] for key in ("effort", "Lc")] == [1, 40]
    for name, other in (("Trawl", GILLNET), ("Gillnet", TRAWL)):
        own = advice["by_gear"][name]["gears"]
        assert (own[other["name"]]["effort"], own[other["name"]]["Lc"]) == (1, other["Lc"]) and own[name]["effort"] <= 1


def test_the_option_of_one_gear_is_the_best_that_is_safe():
    option = advised(fish={}).summary["advice"]["by_gear"]["Trawl"]
    tried = [
        steady([changed(GEARS[0], effort, Lc), *GEARS[1:]], 0.45)
        for effort in np.arange(0.1, 1.01, 0.1)
        for Lc in range(15, 49)
    ]
    best = max(ypr.sum() for ypr, spr in tried if spr >= 0.3505)
    assert steady(carried_out(option), 0.45)[0].sum() >= 0.999 * best


def test_the_first_screen_says_who_lands_what_and_who_gains(found):
    advice, (sentences, table) = found.summary["advice"], screen_of(found)
    landed, _ = steady(GEARS, 0.45)
    assert (
        f"Trawl lands {landed[0] / landed.sum():.0%} of the weight, and without it SPR would be"
        in sentences["Each gear"]
    )
    gains, losses = sentences["Who gains"].split("Loses:")
    for name, own in advice[advice["next"]]["gears"].items():
        change = own["yield_change"]["q50"]
        assert f"{name} {change:+.0%}".replace("-", "−") in (gains if change > 0 else losses)
    assert "Changing Trawl alone is enough" in sentences["One gear alone"] and "Not managed" not in sentences
    assert "Line as today" in sentences["Advice"]
    assert [heading.split(" (")[0] for heading in table.header[1:4]] == ["Trawl", "Gillnet", "Line"]


def test_an_unmanaged_gear_that_alone_is_too_much_is_named():
    found = advised([TRAWL, GILLNET | {"managed": False, "F": 0.9}])
    assert found.summary["advice"]["next"] is None and found.summary["advice"]["by_gear"] == {
        "Trawl": None,
        "Gillnet": None,
    }
    assert "Gillnet alone makes the stock unsafe" in screen_of(found)[0]["Not managed"]


def test_a_candidate_with_prices_costs_and_its_years():
    money = [{"price": 1000, "cost_share": 0.8}, {"price": 3000, "cost_share": 0.3}, {"price": 5000, "cost_share": 0.5}]
    gears = [gear | own for gear, own in zip(GEARS, money, strict=True)]
    candidates = [
        {"name": "Two", "gears": {"Trawl": {"effort": 0.5}, "Gillnet": {"Lc": 44}}},
        {"name": "Rules", "effort": 0.8, "min_length": 30, "release_mortality": 0.2},
    ]
    advice = advised(
        gears, {"catch": 100}, advice={"candidates": candidates, "objective": "profit", "years": 6}
    ).summary["advice"]
    rules = {"min_length": 30, "release_mortality": 0.2}
    cohort, prices, costs = Cohort(FISH, per_year=96), np.array([1000, 3000, 5000]), np.array([0.8, 0.3, 0.5])
    revenue = cohort.steady(GEARS)[0] * prices
    for name, after, efforts in (
        ("Two", [changed(GEARS[0], 0.5), changed(GEARS[1], Lc=44), GEARS[2]], [0.5, 1, 1]),
        ("Rules", [*(changed(gear, 0.8) | rules for gear in GEARS[:2]), GEARS[2]], [0.8, 0.8, 1]),
    ):
        option, (landed, spr) = advice["candidates"][name], cohort.steady(after)
        assert [own["effort"] for own in option["gears"].values()] == efforts
        assert option["median_spr"] == pytest.approx(spr, abs=1e-4)
        assert option["mean_profit"] == pytest.approx(
            (landed @ prices - (costs * revenue) @ efforts) / revenue.sum(), abs=2e-4
        )
        assert option["path"]["yield_q50"] == pytest.approx(cohort.years_after(GEARS, after, 6), abs=0.005)


def test_like_halves_get_the_plain_studys_advice_on_effort():
    fish, halves = {"M": lognormal(0.45, 0.3), "steepness": 0.8}, [TRAWL | {"name": name} for name in "AB"]
    whole, split = (
        advised(gears, fish, advice={"phase_in": 3}).summary["advice"] for gears in ([changed(TRAWL, 2)], halves)
    )
    for name in ("current", "effort_only"):
        assert (split[name]["effort"], split[name]["risk"]) == (whole[name]["effort"], whole[name]["risk"])
        assert split[name]["path"]["yield_q50"][:5] == pytest.approx(whole[name]["path"]["yield_q50"][:5], abs=0.003)


def test_the_interpolated_maps_are_the_exact_ones(monkeypatch):
    fish = {"M": lognormal(0.45, 0.4), "steepness": 0.8}
    quick = advised(fish=fish, n=1024).tables["gear_surfaces"]
    monkeypatch.setattr(grid_model, "FEW_DRAWS", 10**9)
    exact = advised(fish=fish, n=1024).tables["gear_surfaces"]
    for name in ("risk", "median_spr", "mean_yield", "yield_change_q50"):
        assert quick[name].to_numpy() == pytest.approx(exact[name].to_numpy(), abs=1e-3, rel=1e-3)


def test_two_like_half_gears_get_the_advice_of_one_gear():
    halves = [TRAWL | {"name": name, "F": 0.3} for name in "AB"]
    one, two = (advised(gears).summary["advice"] for gears in ([TRAWL | {"F": 0.6}], halves))
    assert one["next"] == two["next"] and one["recommended"]["Lc"] > TRAWL["Lc"]
    for name in ("recommended", "effort_only", "gear_only"):
        if one[name] is None:
            assert two[name] is None
            continue
        for own in two[name]["gears"].values():
            assert (own["effort"], own["Lc"]) == pytest.approx((one[name]["effort"], one[name]["Lc"])), name
        for figure in ("risk", "median_spr", "mean_yield"):
            assert two[name][figure] == pytest.approx(one[name][figure], abs=1e-5)
