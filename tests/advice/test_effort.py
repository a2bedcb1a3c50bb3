"""Advice as a manager carries it out: a change of effort and gear, on a fishery whose F is not known."""

import numpy as np
import pytest
from advice_helpers import SEARCH, UNCERTAIN, advice_for, advised, choices_only, knife_edge
from helpers import ROOT, STUDIES, about, lognormal, study
from scipy import stats

from uncertain_ypr import Study, StudyError, load_study, run
from uncertain_ypr.pipeline.plan import make_plan

CASES = ROOT / "tests" / "cases"
QUICK = ["sampling.n=64", "sensitivity.method=none", "regression.order=0", 'analysis.outputs=["ypr"]']
OPTIONS = ["current", "recommended", "effort_only", "gear_only", "least_regret", "central_optimum"]
N = 200_000


def case(name, *settings, folder=CASES):
    with choices_only():
        return run(load_study(folder / f"{name}.toml", settings=[*QUICK, *settings]))


def assert_share(stated, happens):
    """Within 3.5 standard errors of the product's 8,192 draws, of which a fact may rule out a few."""
    p = np.mean(happens)
    assert stated == pytest.approx(p, abs=3.5 * np.sqrt(p * (1 - p) * (1 / 7000 + 1 / happens.size)) + 2e-4)


def assert_quantile(stated, values, q):
    assert_share(q, values < stated)


TODAY = {
    "F": (lognormal(0.6, 0.5), lambda rng, M: rng.lognormal(np.log(0.6), 0.5, N)),
    "Z": (lognormal(1.0, 0.25), lambda rng, M: rng.lognormal(0, 0.25, N) - M),
    "E": ({"dist": "uniform", "min": 0.35, "max": 0.7}, lambda rng, M: M * (1 / (1 - rng.uniform(0.35, 0.7, N)) - 1)),
}


@pytest.mark.parametrize("name", TODAY)
@pytest.mark.slow
def test_each_option_carried_out_on_new_draws_has_the_stated_risk_and_yield(name):
    form, draw_F = TODAY[name]
    mine = [{"name": "cut", "effort": 0.7}, {"name": "mesh", "Lc": 33}]
    parameters = UNCERTAIN | {"F": None, name: form, "Lc": about(25, 15)}
    advice = advice_for(parameters, advice={"n": 4096, "candidates": mine})
    rng = np.random.default_rng(7)
    M, K, Lc = rng.lognormal(np.log(0.5), 0.3, N), rng.uniform(0.24, 0.36, N), 25 * rng.uniform(0.85, 1.15, N)
    F = draw_F(rng, M)
    F, M, K, Lc = (x[F > 0] for x in (F, M, K, Lc))
    today = knife_edge(F, Lc, M, K)[0]
    best = np.max([knife_edge(3, length, M, K)[0] for length in range(15, 51)], axis=0)
    scale = np.maximum(today, best / 10)
    options = {key: advice[key] for key in OPTIONS} | advice["candidates"]
    for key, option in options.items():
        assert option["todays_gear"] == (key in ("current", "effort_only", "cut"))
        assert option["F"] == pytest.approx(option["effort"] * advice["current"]["F"])
        ypr, spr = knife_edge(option["effort"] * F, Lc if option["todays_gear"] else option["Lc"], M, K)
        assert_share(option["risk"], spr < 0.2)
        assert_quantile(option["median_spr"], spr, 0.5)
        assert option["mean_yield"] == pytest.approx(np.mean(ypr / scale) / np.mean(today / scale), rel=0.025)
        assert option["mean_ypr"] == pytest.approx(ypr.mean(), rel=0.025)
        assert_share(option["yield_change"]["p_loss"], ypr < today)
        for quantile, q in {"q05": 0.05, "q50": 0.5, "q95": 0.95}.items() if key != "current" else ():
            assert_quantile(option["yield_change"][quantile], ypr / today - 1, q)
    assert [options[key]["effort"] for key in ("current", "gear_only", "cut", "mesh")] == [1, 1, 0.7, 1]


@pytest.mark.parametrize("settings", [{}, {"implementation_sdlog": 0.4}, {"lever": "F"}], ids=str)
def test_there_is_one_risk_today(settings):
    found = advised(UNCERTAIN | {"F": lognormal(0.6, 0.5), "Lc": about(25, 15)}, advice=settings | {"n": 512})
    advice, surface = found.summary["advice"], found.tables["advice_surface"]
    cell = surface[(surface["effort"] == 1) & surface["todays_gear"]]
    assert advice["current"]["risk"] == advice["status"]["p_below_limit"] == cell["risk"].item()
    assert advice["current"]["yield_change"] == {"q05": 0, "q50": 0, "q95": 0, "p_loss": 0}
    assert advice["current"]["mean_yield"] == pytest.approx(1)


# Recommended, effort only and gear only as (F, Lc), from release bfe6348 with advice.n = 1024.
@pytest.mark.parametrize(
    ("folder", "name", "released"),
    [
        (STUDIES, "starter", [(0.56, 25), (0.265, 19), (0.9127332067642996, 28)]),
        (STUDIES, "data_poor", [(0.164, 23), (0.142, 20), None]),
        (STUDIES, "age_table", [(0.116, None), (0.116, None), None]),
        (CASES, "uncertain_effort", [(0.465, 37), (0.188, 24), (0.8, 42)]),
        (CASES, "heavy_tail", [(0.0295, 60), (0.026, 35), None]),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_the_first_rules_stay_available_by_key(folder, name, released):
    keys = ["advice.n=1024", "advice.lever=F", "advice.yield_scale=recruit", "advice.candidates=[]"]
    advice = case(name, *keys, folder=folder).summary["advice"]
    for key, measure in zip(("recommended", "effort_only", "gear_only"), released, strict=True):
        assert (advice[key] and (advice[key]["F"], advice[key]["Lc"])) == (measure and pytest.approx(measure))


def test_much_more_doubt_about_todays_F_lowers_the_highest_safe_effort_and_is_worth_settling():
    known, doubted = (advice_for(UNCERTAIN | {"F": lognormal(0.6, sdlog)}) for sdlog in (0.05, 0.9))
    assert doubted["highest_safe_effort"] < 0.6 * known["highest_safe_effort"]
    assert doubted["highest_safe_F"] == pytest.approx(0.6 * doubted["highest_safe_effort"])
    assert doubted["information"]["factors"]["F"] > 2 * doubted["information"]["noise"]  # the report's own rule
    assert known["information"]["factors"]["F"] < 2 * known["information"]["noise"]


def test_the_value_of_knowing_todays_F_is_that_of_fitting_the_effort_to_it():
    search = {"F": {"min": 0, "max": 3}, "Lc": {"min": 25, "max": 25}}
    information = advice_for({"Lm50": 32, "F": {"values": [0.2, 1.0]}}, search=search)["information"]
    effort, utility = np.linspace(0.001, 5, 5000), []
    for F in (0.2, 1.0):
        ypr, spr = knife_edge(F * effort, 25, 0.5, 0.3)
        utility.append(ypr / knife_edge(F, 25, 0.5, 0.3)[0] * (spr >= 0.2))
    expected = np.max(utility, axis=1).mean() - np.mean(utility, axis=0).max()
    assert information["factors"]["F"] == pytest.approx(expected, rel=0.15)  # the product tries 36 efforts


def test_doubt_about_Winf_alone_changes_no_advice_and_is_not_worth_settling():
    known, doubted = (advice_for({"Lm50": 32, "Winf": Winf}) for Winf in (2400, lognormal(2400, 1)))
    for key in OPTIONS:
        for figure in ("effort", "Lc", "risk", "mean_yield", "yield_change"):
            assert doubted[key][figure] == pytest.approx(known[key][figure]), (key, figure)
    assert (doubted["information"]["total"], doubted["information"]["factors"]) == (0, {"Winf": 0})
    assert advice_for(UNCERTAIN | {"Winf": lognormal(2400, 1)})["information"]["factors"]["Winf"] == 0


def test_one_mesh_catches_each_draw_at_its_own_length():
    advice = advice_for({"Lm50": 32, "selection_factor": lognormal(2.7, 0.2)}, advice={"n": 4096})
    factor = 2.7 * np.exp(0.2 * stats.norm.ppf((np.arange(20_000) + 0.5) / 20_000))
    for key in ("recommended", "gear_only", "least_regret"):
        option = advice[key]
        assert 4 * option["mesh"] == pytest.approx(round(4 * option["mesh"]))  # a round mesh
        spr = knife_edge(0.6 * option["effort"], np.minimum(option["mesh"] * factor, 59.999), 0.5, 0.3)[1]
        assert_share(option["risk"], spr < 0.2)
        assert_quantile(option["median_spr"], spr, 0.5)
    assert advice["effort_only"]["q05_ypr"] == pytest.approx(advice["effort_only"]["mean_ypr"])  # today's Lc is known
    assert advice["information"]["factors"]["selection_factor"] > 0.02


def test_a_fixed_selection_factor_is_the_same_under_either_table():
    parameter, key = advice_for(UNCERTAIN | {"selection_factor": 2.5}), advice_for(advice={"selection_factor": 2.5})
    assert parameter == key


def test_without_today_F_is_the_lever_and_yield_is_a_share_of_the_best():
    best = advice_for({"M": about(0.5, 40), "Lm50": 32, "F": None}, analysis={"outputs": ["F_01"]})["recommended"]
    M = np.linspace(0.3, 0.7, 201)
    top = np.max([knife_edge(3, Lc, M, 0.3)[0] for Lc in np.arange(15, 50, 0.25)], axis=0)
    assert (best["effort"], best["yield_change"]) == (None, None)
    assert best["mean_yield"] == pytest.approx(np.mean(knife_edge(best["F"], best["Lc"], M, 0.3)[0] / top), rel=0.005)


def test_draws_that_are_not_fished_today_stay_so():
    advice = advice_for({"Lm50": 32, "F": {"values": [0, 0.8, 0.8, 0.8]}})
    assert advice["recommended"]["q05_ypr"] == 0
    assert advice["current"]["risk"] == pytest.approx(0.75, abs=0.02)
    assert advice["recommended"]["risk"] == 0


def test_a_candidates_F_is_the_effort_that_gives_it_at_the_centre():
    mine = [{"name": "F", "F": 0.3}, {"name": "effort", "effort": 0.5}]
    by_F, by_effort = advice_for({"Lm50": 32, "F": lognormal(0.6, 0.5)}, advice={"candidates": mine})[
        "candidates"
    ].values()
    assert by_F["risk"] == by_effort["risk"] > 0.02


def test_with_M_over_K_alone_a_candidate_can_scale_effort():
    parameters = dict.fromkeys(["M", "K", "Winf", "t0", "F"]) | {"M_K": 0.5 / 0.3, "E": 0.5, "Lm50": 32}
    mine = advice_for(parameters, search={}, advice={"candidates": [{"name": "a", "effort": 0.5, "Lc": 30}]})
    assert mine["candidates"]["a"]["median_spr"] == pytest.approx(knife_edge(0.25, 30, 0.5, 0.3)[1], rel=1e-6)


@pytest.mark.parametrize(
    ("parameters", "advice", "message"),
    [
        ({"F": None}, {"lever": "effort"}, "needs today's fishing"),
        ({"F": 0}, {"lever": "effort"}, "above 0"),
        ({"F": None}, {"candidates": [{"name": "a", "effort": 0.5}]}, "give F"),
        ({}, {"candidates": [{"name": "a", "effort": 0.5, "F": 0.3}]}, "not both"),
        ({"selection_factor": 2}, {"selection_factor": 2}, "Keep one"),
    ],
)
def test_a_measure_that_cannot_be_carried_out_is_refused(parameters, advice, message):
    with pytest.raises(StudyError, match=message):
        make_plan(study(parameters | {"Lm50": 32}, advice=advice, search=SEARCH))


def test_least_regret_is_steady_over_seeds():
    found = [advice_for(sampling={"n": 16, "seed": seed}, advice={"n": 4096})["least_regret"] for seed in range(4)]
    keys = ("effort", "Lc", "q95_regret", "worst_regret")
    efforts, lengths, regrets, extremes = np.array([[x[key] for key in keys] for x in found]).T
    assert efforts.max() / efforts.min() < 1.08  # one step of the grid, along a ridge that is level
    assert np.ptp(lengths) == 0
    assert np.ptp(regrets) < np.ptp(extremes) / 4


def test_uncertain_effort_the_cut_that_seemed_safe_is_not():
    """0.2% was stated for F = 0.465 at 37 cm. The figure for that cut is from an independent trial."""
    mine = 'advice.candidates=[{name = "cut", F = 0.465, Lc = 37}]'
    advice = case("uncertain_effort", mine).summary["advice"]
    assert advice["candidates"]["cut"]["risk"] == pytest.approx(0.061, abs=0.01)  # 3.5 standard errors
    assert advice["recommended"]["risk"] <= 0.05


def test_heavy_tail_two_giant_rows_do_not_carry_the_advice(tmp_path):
    rows = (CASES / "heavy_tail.csv").read_text().splitlines()
    usual = [row for row in rows[1:] if float(row.split(",")[0]) < 200]
    assert len(usual) == 48
    (tmp_path / "heavy_tail.csv").write_text("\n".join([rows[0], *usual]))
    given = load_study(CASES / "heavy_tail.toml", settings=QUICK).to_dict()
    with choices_only():
        whole, without = (
            run(Study.from_dict(given, folder=f)).summary["advice"]["recommended"] for f in (CASES, tmp_path)
        )
    assert [whole["F"], without["F"]] == pytest.approx([0.07, 0.11], abs=0.012)  # "near", in an independent trial
    assert whole["yield_change"]["q50"] < 0
    assert whole["yield_change"]["p_loss"] > 0.75


def test_lightly_fished_gets_a_first_step_and_ends_with_it(cli):
    code, out, err = cli(
        "run",
        CASES / "lightly_fished.toml",
        "--no-report",
        *(f"--set={x}" for x in [*QUICK[1:3], "sampling.n=500", "advice.n=1024"]),
    )
    assert (code, "Warning" in err) == (0, False)
    assert "Status: Today's fishing is safe." in out
    assert "There may be room for much more effort" in out and "times today's effort" not in out
    last = out.splitlines()[-1]
    assert last.startswith("Advice: No change is needed for safety. As a first step, change to")
    assert "capture from 20 cm, at today's effort." in last  # which gains more than a fifth more effort


def test_a_first_step_is_never_beyond_the_safe_effort():
    advice = advice_for({"Lm50": 32, "F": 0.12}, advice={"yield_fraction": 1, "spr_target": 0.62})
    step = advice["first_step"]
    assert 1 < step["effort"] <= advice["highest_safe_effort"] < 1.2
    assert (step["todays_gear"], step["safe"]) == (True, True)


def test_where_today_is_not_safe_the_gear_changes_before_effort_rises():
    advice = advice_for({"Lm50": 32, "F": 0.3, "Lc": 10})
    assert not advice["current"]["safe"]
    assert advice["recommended"]["effort"] > 1
    assert (advice["next"], advice["first_step"]) == ("gear_only", None)
    assert advice["gear_only"]["safe"]


def test_catch_curve_gives_advice_given_that_M_is_below_Z(cli):
    code, out, err = cli("run", CASES / "catch_curve.toml", *(f"--set={x}" for x in [*QUICK[1:], "advice.n=512"]))
    assert code == 0, err
    page = (cli.folder / "results" / "catch_curve" / "report.html").read_text(encoding="utf-8")
    assert "rules out 12% of the draws" in page[: page.index("</header>")]
    assert "the chance of a loss is" in out
