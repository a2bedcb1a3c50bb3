"""The fit, against an independent catch at length."""

from pathlib import Path

import numpy as np
import oracle
import pytest
from advice_helpers import choices_only
from helpers import REFERENCE, STUDIES, about, assert_identical, lognormal, notices, warnings_of, write_study
from length_helpers import FISH, with_lengths

from uncertain_ypr import StudyError, load_results, load_study, run
from uncertain_ypr.pipeline.plan import make_plan

EDGES = np.arange(0, 84, 2.0)
COUNTS = 1000 * oracle.catch_at_length(EDGES, 0.5, 24, REFERENCE)


def fitted(*arguments, **tables):
    return make_plan(with_lengths(*arguments, **tables)).job.model.centre.first()


def test_the_independent_model_gives_the_reference_shares():
    shares = [0.022935, 0.137422, 0.299549, 0.264006, 0.158758, 0.077938, 0.029901, 0.008049, 0.001442]
    edges = [0, 18, 24, 30, 36, 42, 48, 54, 60, 80]
    assert oracle.catch_at_length(edges, 0.5, 24, REFERENCE) == pytest.approx(shares, abs=1e-5)


@pytest.mark.parametrize("width", [0.02, 0.1])
@pytest.mark.parametrize("seed", range(6))
def test_expected_counts_give_back_F_and_the_gear(tmp_path, width, seed):
    rng = np.random.default_rng(seed)
    p = FISH | {"M": rng.uniform(0.2, 0.9), "Linf_cv": rng.choice([0, 0.05, 0.1, 0.15])}
    p |= {"M_exponent": 1, "M_length": 40} if seed % 3 == 0 else {}
    truth = {"F": p["M"] * rng.uniform(0.3, 3), "Lc": rng.uniform(18, 38), "delta_C": rng.uniform(0.025, 0.1)}
    edges = np.arange(0, 95, 60 * width)
    found = fitted(tmp_path, edges, 1000 * oracle.catch_at_length(edges, truth["F"], truth["Lc"], p | truth), p)
    assert {name: found[name] for name in truth} == pytest.approx(truth, rel=0.005)


def test_a_dome_is_fitted_only_with_its_shape_given(tmp_path):
    counts = 1000 * oracle.catch_at_length(EDGES, 0.5, 0, FISH, selected=lambda L: np.exp(-0.5 * ((L - 30) / 8) ** 2))
    dome = {"name": "cohort", "selectivity": "normal"}
    with pytest.raises(StudyError, match="cannot be told from heavy fishing"):
        with_lengths(tmp_path, EDGES, counts, model=dome)
    found = fitted(tmp_path, EDGES, counts, {"dome_sd": 8}, model=dome)
    assert [found["F"], found["Lc"]] == pytest.approx([0.5, 30], rel=0.005)
    assert "dome_given" in notices(with_lengths(tmp_path, EDGES, counts, {"dome_sd": 8}, model=dome))


def test_seasons_and_release_shape_the_catch_as_in_the_model(tmp_path):
    options = {"season": [1, 0, 1, 0.5], "min_length": 22, "release_mortality": 0.3}
    p, edges = REFERENCE | {"Linf_cv": 0, "tmax": 9}, np.array([22, 25, 28, 32, 36, 40, 45, 50, 60])

    def landed_below(L):
        return oracle.cohort(0.8, 24, p | {"tmax": min(oracle.age(L, p), 9)}, "logistic", **options)["number"]

    counts = 1e4 * np.diff([0, *map(landed_below, edges[1:])])
    found = fitted(
        tmp_path, edges, counts, {"Linf_cv": 0, "tmax": 9, "delta_C": 0.05}, model={"name": "cohort"} | options
    )
    assert [found["F"], found["Lc"]] == pytest.approx([0.8, 24], rel=0.005)


@pytest.mark.parametrize("held", [{"F": 0.7}, {"Lc": 26}, {"delta_C": 0.08}, {"Z": 1.2, "C50": 0.4}])
def test_what_the_study_gives_is_held(tmp_path, held):
    plan = make_plan(with_lengths(tmp_path, EDGES, COUNTS, held))
    assert {name: plan.job.model.centre.first()[name] for name in held} == pytest.approx(held)
    assert len(plan.job.model.setup.fitted) == 3 - len(held)


def test_a_fish_that_no_draw_can_grow_steers_nothing(tmp_path):
    edges = np.arange(0, 200, 2.0)
    counts = np.append(COUNTS / 5, np.arange(58) == 50)
    assert fitted(tmp_path, edges, counts)["F"] == pytest.approx(0.5, rel=0.002)
    assert set(notices(with_lengths(tmp_path, edges, counts))) == {"fish_beyond_growth"}


def test_a_higher_M_explains_the_lengths_with_less_fishing(tmp_path):
    found = run(
        with_lengths(
            tmp_path,
            EDGES,
            COUNTS,
            {"M": about(0.45, 30)},
            {"effective_n": 1e8, "steady": True},
            sensitivity={"n": 128},
        )
    )
    draws, summary = found.draws, found.summary
    assert len(draws) == 256
    assert (draws["F"] + draws["M"]).to_numpy() == pytest.approx(0.95, abs=0.01)
    assert draws["F_M"].to_numpy() == pytest.approx(draws["F"] / draws["M"])
    assert summary["sobol"]["F"]["factors"]["lengths"]["ST"] < 0.001
    assert (summary["lengths"]["fit"]["status"], summary["lengths"]["at_bound"]) == ("ok", 0)


def test_sampling_error_follows_the_effective_number(tmp_path):
    few, many = (
        run(with_lengths(tmp_path, EDGES, COUNTS, {}, {"effective_n": n, "steady": True})).draws["F"].std()
        for n in (400, 6400)
    )
    assert few / many == pytest.approx(4, rel=0.15)


def test_with_only_M_over_K_the_advice_is_in_effort(tmp_path):
    counts = 1000 * oracle.catch_at_length(EDGES, 0.5, 24, REFERENCE | {"t0": 0, "tr": 0, "tmax": 99})
    relative = dict.fromkeys(("M", "K", "Winf", "t0", "tr", "tmax")) | {"M_K": lognormal(1.5, 0.1)}
    summary = run(with_lengths(tmp_path, EDGES, counts, relative, advice={"n": 256})).summary
    assert summary["central"]["F_M"] == pytest.approx(0.5 / 0.45, rel=0.02)
    assert "F" not in summary["central"]
    assert summary["advice"]["recommended"]["effort"] < 1
    assert set(summary["advice"]["information"]["factors"]) == {"M_K", "lengths", "year_classes"}


def test_the_stated_risk_is_that_of_each_draws_own_fit(tmp_path):
    candidates = [{"name": "limit", "min_length": 1}]
    tables = {"advice": {"n": 1024, "candidates": candidates}, "sampling": {"n": 2048}}
    with choices_only():
        found = run(with_lengths(tmp_path, EDGES, COUNTS, {"M": lognormal(0.45, 0.2)}, **tables))
    advice = found.summary["advice"]
    assert advice["current"]["risk"] == pytest.approx((found.draws["spr"] < 0.2).mean(), abs=0.04)
    assert advice["candidates"]["limit"]["risk"] == advice["current"]["risk"]


@pytest.mark.parametrize("steady", [True, False])
@pytest.mark.parametrize("sampling", [{"method": "grid", "levels": 8}, {"method": "sobol", "n": 64}])
@pytest.mark.slow
def test_a_stored_study_with_a_scenario_runs_again_alike(tmp_path, sampling, steady):
    tables = {"sampling": sampling, "scenarios": [{"name": "small", "parameters": {"Linf": 55}}]}
    study = with_lengths(tmp_path, EDGES, COUNTS, {"M": about(0.45)}, {"steady": steady}, **tables)
    first = run(study, out=tmp_path / "out", report=False)
    if steady:  # else a smaller Linf may put a draw's year classes down to the gear
        assert (first.draws["F@small"] < first.draws["F"]).all()
    assert_identical(first, run(load_study(tmp_path / "out" / "study.toml"), workers=1))


@pytest.mark.parametrize(
    ("parameters", "words"),
    [({"M": about(1.1, 20)}, "M is likely too high"), ({"Linf": about(120), "M": 0.1}, "Linf is likely too high")],
)
def test_many_draws_on_a_bound_say_which_way(tmp_path, parameters, words):
    found = run(with_lengths(tmp_path, EDGES, COUNTS, parameters, {"steady": True}))
    assert words in warnings_of(found)["lengths_disagree"]
    assert found.summary["lengths"]["at_bound"] == found.draws["F_at_bound"].mean() > 0.1


def test_two_modes_young_fish_and_a_wrong_unit_are_named(tmp_path):
    x = EDGES[1:] - 1
    bumps = [np.round(80 * np.exp(-0.5 * ((x - mode) / 3) ** 2)) for mode in (17, 42)]
    assert "two modes" in notices(with_lengths(tmp_path, EDGES, sum(bumps)))["poor_fit"]
    assert "young fish only" in notices(with_lengths(tmp_path, EDGES, bumps[0]))["young_fish_only"]
    with pytest.raises(StudyError, match='unit = "mm"'):
        notices(with_lengths(tmp_path, 10 * EDGES, COUNTS))
    assert fitted(tmp_path, 10 * EDGES, COUNTS, {}, {"unit": "mm"})["Lc"] == pytest.approx(24, rel=0.002)


def test_chance_alone_raises_no_doubt(tmp_path):
    rng = np.random.default_rng(0)
    for n in (100, 200, 5000) * 6:
        assert not notices(with_lengths(tmp_path, EDGES, rng.multinomial(n, COUNTS / COUNTS.sum())))


def test_a_batch_takes_a_file_for_each_stock(cli):
    Path("list").mkdir()
    for name, F in (("light", 0.2), ("heavy", 1.0)):
        counts = 1000 * oracle.catch_at_length(EDGES, F, 24, REFERENCE)
        Path("list", f"{name}.csv").write_text(
            "L,n\n" + "".join(f"{L + 1},{n}\n" for L, n in zip(EDGES, counts, strict=False))
        )
    Path("list/stocks.csv").write_text("stock,lengths\nlight,light.csv\nheavy,heavy.csv\nlost,none.csv\n")
    tables = {"advice": {"n": 256}, "analysis": {"outputs": ["spr"]}, "search": {"Lc": {"min": 30, "max": 30}}}
    write_study(Path("t.toml"), FISH | {"F": None, "Lc": None}, "cohort", **tables)
    assert cli("batch", "t.toml", "list/stocks.csv", "--out", "out", "--no-report").code == 2
    assert [load_results(f"out/{name}").summary["central"]["F"] for name in ("light", "heavy")] == pytest.approx(
        [0.2, 1], rel=0.005
    )


def test_check_prints_what_was_read(cli):
    out = cli("check", STUDIES / "lengths.toml").out
    for words in ("2024: 560 (used)", "The classes are ranges", "central fit: F_M"):
        assert words in out
