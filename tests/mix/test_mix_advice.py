"""Advice for a mix, against the reference values, the independent model and the advice for one stock."""

import numpy as np
import oracle
import pytest
from helpers import REFERENCE, about, lognormal, results, warnings_of
from mix_helpers import DOUBTS, SMALL, advice_for, fishery, large, small, species

from uncertain_ypr import StudyError, run

REFERENCE_MEASURE = {"candidates": [{"name": "it", "effort": 0.6, "mesh": 5}]}


def independent(p, effort, ratio, selectivity="logistic"):
    """Yield per recruit and SPR, with the selection range in proportion to the mesh."""
    moved = p | {"delta_C": p["delta_C"] * ratio}
    fished, unfished = (oracle.cohort(F, p["Lc"] * ratio, moved, selectivity) for F in (effort * p["F"], 0))
    return fished["ypr"], fished["mature"] / unfished["mature"]


def over_today(p, effort, ratio, selectivity="logistic"):
    return independent(p, effort, ratio, selectivity)[0] / independent(p, 1, 1, selectivity)[0]


@pytest.fixture(scope="module")
def certain():
    return advice_for(large(), small(), advice=REFERENCE_MEASURE)


@pytest.fixture(scope="module")
def uncertain():
    return run(fishery(large(DOUBTS[0]), small(DOUBTS[1], catch=about(1000, 30))))


def test_the_reference_values(certain):
    option = certain["candidates"]["it"]
    found = [option["species"][name][key] for key in ("mean_yield", "median_spr") for name in ("Large", "Small")]
    assert found == pytest.approx([0.902405, 0.886260, 0.411675, 0.436452], abs=1e-6)
    assert option["mean_value"] == pytest.approx(0.895067, abs=1e-6)
    assert option["mean_yield"] == pytest.approx((300 * 0.902405 + 1000 * 0.886260) / 1300, abs=1e-6)
    assert [x["Lc"] for x in option["species"].values()] == [30, 13.75]


def test_the_total_under_knife_edges_is_that_of_the_independent_model(certain):
    stocks, shares = (REFERENCE, SMALL), np.array([1200, 1000]) / 2200
    found = certain["candidates"]["it"]["knife_edge"]
    assert found["mean_value"] == pytest.approx(shares @ [over_today(p, 0.6, 1.25, "knife_edge") for p in stocks])
    biases = [independent(p, 1, 1, "knife_edge")[0] / independent(p, 1, 1)[0] - 1 for p in stocks]
    assert certain["current"]["knife_edge"]["bias"] == pytest.approx(shares @ biases, abs=1e-6)


def test_the_total_through_the_years_is_that_of_independent_simulations():
    fixed = {"search": {"selection_range": "fixed"}}
    steep = {"steepness": 0.7}
    advice = advice_for(large(steep, **fixed), small(**fixed), advice=REFERENCE_MEASURE | {"years": 8})
    years = [oracle.simulate(p, [(0.6 * p["F"], 1.25 * p["Lc"])], 8)[0] for p in (REFERENCE | steep, SMALL)]
    expected = (1200 * years[0] + 1000 * years[1]) / 2200
    assert advice["candidates"]["it"]["path"]["yield_mean"] == pytest.approx(expected, rel=0.005)


def test_the_recommendation_scored_with_the_independent_model(uncertain):
    option, draws = uncertain.summary["advice"]["recommended"], uncertain.draws
    measure = option["effort"], option["mesh"] / 4
    for i in range(6):
        ratios = [
            over_today(p | {key: draws[f"{key}@{name}"][i] for key in doubts}, *measure)
            for name, p, doubts in (("Large", REFERENCE, DOUBTS[0]), ("Small", SMALL, DOUBTS[1]))
        ]
        total = np.average(ratios, weights=[1200, draws["catch@Small"][i]])
        assert draws["value@recommended"][i] == pytest.approx(total, rel=1e-6)
    assert option["mean_value"] == pytest.approx(draws["value@recommended"].mean(), rel=1e-9)
    for name, p, doubts in (("Large", REFERENCE, DOUBTS[0]), ("Small", SMALL, DOUBTS[1])):
        rows = draws[[f"{key}@{name}" for key in doubts]].to_numpy()
        spr = np.array([oracle.quick_spr(p | dict(zip(doubts, row, strict=True)), *measure) for row in rows])
        found = option["species"][name]
        assert found["median_spr"] == pytest.approx(np.sort(spr)[spr.size // 2], abs=1e-4)
        assert found["risk"] == pytest.approx(np.mean(spr < 0.2), abs=1e-9)
        assert found["median_spr"] >= 0.4 and found["risk"] <= 0.05


def test_species_are_independent_and_any_may_be_below_its_limit(uncertain):
    current, draws = uncertain.summary["advice"]["current"], uncertain.draws
    first, second = (x["risk"] for x in current["species"].values())
    assert 0.1 < first < 0.9 and 0.1 < second < 0.9
    assert current["risk_any"] == pytest.approx(first + second - first * second)
    assert abs(draws["M@Large"].corr(draws["M@Small"])) < 0.15


@pytest.mark.parametrize("added", [{}, {"steepness": about(0.8), "Z": 0.9, "F": None, "M": lognormal(0.45, 0.4)}])
def test_a_mix_of_one_species_gives_its_own_advice(added):
    p, central_F = REFERENCE | DOUBTS[0] | added, 0.45 if added else 0.5
    search = {"F": {"min": 0.1 * central_F, "max": 2 * central_F}, "Lc": {"min": 18, "max": 42}}
    tables = {"search": search | {"selection_range": "proportional"}, "analysis": {"outputs": ["spr"]}}
    own = results(p, "cohort", advice={"n": 256}, **tables).summary["advice"]
    mix = advice_for(species("It", p), mesh=24, search={"effort": {"min": 0.1, "max": 2}, "mesh": search["Lc"]})
    for key in ("current", "recommended", "effort_only", "gear_only"):
        found = mix[key]["species"]["It"]
        assert (mix[key]["effort"], mix[key]["mesh"], found["risk"]) == (
            own[key]["effort"],
            own[key]["Lc"],
            own[key]["risk"],
        )
        assert mix[key]["mean_value"] == pytest.approx(own[key]["mean_yield"], rel=1e-9)
        assert mix[key]["path"]["yield_mean"][:5] == pytest.approx(own[key]["path"]["yield_mean"][:5], rel=1e-9)
    assert mix["alone"]["It"]["mesh"] == mix["recommended"]["mesh"]


def test_two_identical_halves_are_the_whole(uncertain):
    halves = (large(DOUBTS[0], catch=150) | {"name": name} for name in ("A", "B"))
    split = run(fishery(*halves, small(DOUBTS[1], catch=about(1000, 30))))
    whole, parts = uncertain.summary["advice"], split.summary["advice"]
    for key in ("current", "recommended", "effort_only"):
        for figure in ("effort", "mesh", "mean_value", "risk_any", "value_change"):
            assert parts[key][figure] == pytest.approx(whole[key][figure], rel=1e-9, abs=1e-12)
    assert parts["protection"]["B"]["cost"] == pytest.approx(whole["protection"]["Large"]["cost"])
    assert "same_stock" in warnings_of(split)


SLOW = {"M": lognormal(0.2, 0.2), "K": 0.15, "Lm50": 45, "Lm95": 50, "Lc": 14}


def test_the_limiting_species_is_named_with_what_it_costs():
    protected, given_up = (run(fishery(large(SLOW, catch=10, protect=x), small(DOUBTS[1]))) for x in (True, False))
    advice, rest = protected.summary["advice"], given_up.summary["advice"]
    assert advice["limiting"] == ["Large"]
    assert advice["protection"]["Small"]["cost"] == 0 < advice["protection"]["Large"]["cost"]
    assert rest["protection"]["Large"]["cost"] == pytest.approx(advice["protection"]["Large"]["cost"])
    without = advice["protection"]["Large"]["without"]
    assert (without["effort"], without["mesh"]) == (rest["recommended"]["effort"], rest["recommended"]["mesh"])
    assert rest["recommended"]["safe"] and rest["recommended"]["risk_any"] > 0.9
    assert "Large" in warnings_of(given_up)["unprotected_unsafe"]
    assert next(iter(advice["information"]["factors"])) == "Large"


def test_where_nothing_is_safe_the_best_for_the_rest_is_marked():
    search = {"effort": {"min": 0.5, "max": 1.5, "step": 0.1}, "mesh": {"min": 3, "max": 6, "step": 0.5}}
    found = run(fishery(large(SLOW), small(), search=search))
    advice = found.summary["advice"]
    assert (advice["recommended"], advice["effort_only"], advice["limiting"]) == (None, None, ["Large"])
    assert [x["safe"] for x in (advice["best_for_rest"], *advice["best_for_rest"]["species"].values())] == [
        False,
        False,
        True,
    ]
    assert "Large" in warnings_of(found)["nothing_safe"]


def test_units_are_converted(certain):
    converted = {"Linf": 250, "Lc": 110, "Lm50": 140, "Lm95": 160, "Winf": 0.18, "catch": 1e6}
    own = small(converted, units={"length": "mm", "weight": "kg", "catch": "kg"})
    del own["catch"]
    found = advice_for(large(), own, advice=REFERENCE_MEASURE)["candidates"]["it"]
    for key in ("mean_value", "mean_yield"):
        assert found[key] == pytest.approx(certain["candidates"]["it"][key])
    assert found["species"]["Small"]["Lc"] == 13.75


def test_grades_count_in_the_total_and_a_missing_price_is_questioned():
    graded = large(model={"name": "cohort", "grades": [{"from": 1, "price": 2}]}, price=2)
    unpriced = {key: x for key, x in small().items() if key != "price"}
    found = run(fishery(graded, unpriced, advice=REFERENCE_MEASURE))
    assert found.summary["advice"]["candidates"]["it"]["mean_value"] == pytest.approx(0.895067, abs=1e-6)
    assert "Small" in warnings_of(found)["price_default"]


def test_a_species_that_is_worth_nothing_is_still_protected():
    advice = advice_for(large(price=0), small(), advice=REFERENCE_MEASURE)
    assert advice["candidates"]["it"]["mean_value"] == pytest.approx(0.886260, abs=1e-6)
    assert advice["limiting"] == ["Large"] and advice["recommended"]["species"]["Large"]["safe"]
    with pytest.raises(StudyError, match="worth nothing"):
        advice_for(small(price=0))


def test_profit_counts_each_species_cost():
    members = large({"cost_share": 0.5}), small({"cost_share": 0.9})
    advice = advice_for(*members, advice=REFERENCE_MEASURE | {"objective": "profit"})
    assert advice["candidates"]["it"]["mean_profit"] == pytest.approx(0.895067 - 0.6 * (600 + 900) / 2200, abs=1e-6)


def test_every_model_with_a_gear_and_scenarios_can_be_mixed():
    plain = {"M_K": about(1.5), "C50": 0.5, "E": 0.4}
    found = run(
        fishery(
            species("Relative", plain | {"Linf": 20}, "relative"),
            species("Recursion", plain | {"delta_C": 0.05}, "pauly_soriano", analysis={"outputs": ["ypr"]}),
            species("Edge", SMALL | {"delta_C": None}, "beverton_holt"),
            large({"F": 0.4}, scenarios=[{"name": "as is"}, {"name": "frail", "weight": 3, "parameters": {"M": 0.25}}]),
        )
    )
    current = found.summary["advice"]["current"]
    assert current["species"]["Large"]["risk"] == pytest.approx(0.75)
    assert (found.draws["scenario@Large"] == 2).mean() == pytest.approx(0.75)
    assert current["species"]["Recursion"]["risk"] is None
    assert current["mean_value"] == pytest.approx(1)
    assert "path" not in current and "Relative" in warnings_of(found)["no_years"]


def test_a_closed_season_is_that_of_each_species():
    closed = {"name": "it", "season": [1, 0, 1, 1]}
    found = run(fishery(large(advice={"candidates": [closed]}), small(), advice={"candidates": [closed]}))
    own = found.species["Large"].summary["advice"]["candidates"]["it"]["mean_yield"]
    assert found.summary["advice"]["candidates"]["it"]["species"]["Large"]["mean_yield"] == pytest.approx(own)
    assert own != pytest.approx(1, abs=0.01)
