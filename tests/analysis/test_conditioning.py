"""Draws conditioned on what is known of every stock, and the sensitivity indices that go with them."""

import re
import tomllib

import numpy as np
import pytest
from helpers import ROOT, STOCK, about, assert_identical, lognormal, results, study, warnings_of
from scipy import stats

from uncertain_ypr import Study, StudyError, load_study, run
from uncertain_ypr.analysis import conditional
from uncertain_ypr.analysis.sobol import SCRAMBLES
from uncertain_ypr.models import BuiltinModel
from uncertain_ypr.pipeline.plan import make_plan
from uncertain_ypr.report.methods import methods
from uncertain_ypr.summary.run import Summary

CASES = ROOT / "tests" / "cases"
YIELD = {"analysis": {"outputs": ["ypr"]}}


def uniform(low, high):
    return {"dist": "uniform", "min": low, "max": high}


CATCH_CURVE = {"F": None, "M": uniform(0.2, 1.0), "Z": uniform(0.5, 1.2), "K": uniform(0.25, 0.35)}


@pytest.mark.slow
def test_a_catch_curve_runs_with_settled_indices():
    data = tomllib.loads((CASES / "catch_curve.toml").read_text())
    del data["advice"]
    found = run(Study.from_dict(data))
    assert (found.draws["M"] <= found.draws["Z"]).all()
    unsettled = [name for name, result in found.summary["sobol"].items() if result["status"] != "ok"]
    assert unsettled == ["F_max"]
    assert found.summary["sobol"]["F_max"]["reason"].startswith("off the search bound in only")
    warnings = warnings_of(found)
    assert not {"sobol_not_converged", "sobol_points_dropped", "excluded_draws"} & set(warnings)
    assert "rules out 12% of the draws: natural mortality (M) must be below" in warnings["ruled_out"]

    rng, n = np.random.default_rng(0), 10**6
    Linf, K = rng.uniform(55.2, 64.8, n), rng.uniform(0.255, 0.345, n)
    M = 10**-0.0066 * Linf**-0.279 * K**0.6543 * 27**0.4634 * rng.lognormal(0, 0.5, n)
    expected = [np.quantile(x, [0.05, 0.95]) for x in (M, M[rng.normal(1.2, 0.25 / 1.96, n) > M])]
    said = re.search(r"range of M from (.+)–(.+) to (.+)–(.+) per year", warnings["ruled_out"]).groups()
    assert [float(x) for x in said] == pytest.approx(np.concatenate(expected), rel=0.015)

    paragraphs, works = methods(Summary.model_validate(found.summary))
    assert "conditioned" in dict(paragraphs)["Sampling"]
    assert any(work.startswith("Kucherenko") for work in works)


def test_fish_that_never_mature_are_ruled_out():
    checked = load_study(CASES / "never_mature.toml")
    found = run(checked)
    assert (found.draws["Lm50"] < found.draws["Linf"]).all()
    assert found.summary["n_excluded"] / 500 == pytest.approx(stats.norm.cdf(-0.35 / 0.04**0.5), abs=0.015)
    said = [warning["message"] for warning in found.summary["warnings"] if warning["code"] == "ruled_out"]
    assert len(said) == 1
    assert "the fish must reach maturity" in said[0]
    assert [notice.message for notice in make_plan(checked).screened] == said


@pytest.mark.parametrize(
    ("parameters", "words"),
    [
        ({"Linf": uniform(40, 60), "Lr": 44}, r"20% of the draws: Lr must be below Linf\. .* Linf from 41–59 to 44.8–"),
        ({"Lmax": uniform(44, 64)}, r"20% of the draws: Lmax must be below Linf\. .* Lmax from 45–63 to 44.8–59.2 cm"),
        ({"L75": uniform(24, 29)}, r"20% of the draws: Lc must be below L75\. .* of L75 from"),
        ({"Lm50": 30, "Lm95": uniform(28, 38)}, r"20% of the draws: Lm50 must be below Lm95\. .* of Lm95 from"),
        ({"tr": uniform(0, 5), "tmax": 4}, r"20% of the draws: fish must recruit .* of tr from 0.25–4.75 to 0.2–3.8 "),
        ({"F": None, "M": None, "M_K": 2, "K": uniform(0.1, 0.6), "Z": 1}, r"20% .* of M from 0.25–1.15 to 0.24–0.96 "),
        ({"F": None, "Z": uniform(0.4, 0.9)}, r"20% .* of Z from 0.425–0.875 to 0.52–0.88 "),
        (
            {"F": None, "Z": uniform(0.4, 0.9), "Lmax": uniform(51, 61)},
            r"\(Z\) \(18%\) and Lmax must be below Linf \(10%\)\. .* of Z from .* and of Lmax from",
        ),
    ],
)
def test_each_fact_is_named_with_its_share_and_its_effect(parameters, words):
    (notice,) = make_plan(study(parameters, "cohort", sampling={"n": 40_000})).screened
    assert notice.code == "ruled_out"
    assert re.search(words, notice.message), notice.message


def test_a_scenario_repeats_no_warning_but_has_its_own():
    scenarios = [{"name": "heavy", "parameters": {"Winf": 3000}}, {"name": "late", "parameters": {"Lr": 48}}]
    found = results({"Linf": uniform(40, 60), "Lr": 44}, scenarios=scenarios, sampling={"n": 200}, **YIELD)
    said = [warning["message"] for warning in found.summary["warnings"] if warning["code"] == "ruled_out"]
    assert [text.partition(" of the draws")[0] for text in said] == [
        "What is known rules out 20%",
        'scenario "late": What is known rules out 40%',
    ]


def test_a_subsample_is_allowed_a_few_standard_errors():
    def plan(share):
        return make_plan(study({"Linf": uniform(40, 60), "Lr": 40 + 20 * share}, sampling=sampling))

    sampling = {"n": 200_000, "max_excluded": 0.2}
    assert plan(0.2).screened
    with pytest.raises(StudyError, match="at most 20%"):
        plan(0.22)


def test_a_large_grid_is_screened_on_its_own_levels():
    # A third of the range of Linf is impossible, but so is only one of its four levels.
    parameters = {name: about(STOCK[name]) for name in ("M", "K", "Winf", "t0", "Lc", "F")}
    parameters |= {"Linf": uniform(40, 61), "Lr": 46.9, "b": about(3)}
    plan = make_plan(study(parameters, sampling={"method": "grid", "levels": 4, "max_excluded": 0.26}))
    assert plan.design.n == 4**8
    assert "rules out 25%" in plan.screened[0].message


def test_a_stored_study_runs_again_alike_on_any_workers(tmp_path):
    first = run(study(CATCH_CURVE, sensitivity={"second_order": True}, **YIELD), workers=1)
    first.save(tmp_path, report=False)
    assert first.summary["sobol"]["ypr"]["n"] == conditional.DEFAULT_BASE_POINTS
    assert_identical(first, run(load_study(tmp_path / "study.toml"), workers=3))


def triangle(n, seed=0):
    """The indices of x + 2 y + z, where x < y."""
    factors = {name: [name] for name in ("x", "y", "z", "idle")}
    design = conditional.Conditional(factors, n, seed, True, possible=lambda u: u["x"] < u["y"])
    estimates = []
    for scramble in range(SCRAMBLES):
        u = design.points(scramble)
        assert (u["x"] < u["y"]).mean() > 0.9999
        values = (u["x"] + 2 * u["y"] + u["z"])[design.originals(u)]
        estimates.append(design.estimate(values, design.usable(u["x"] < u["y"])))
    return design.combine(estimates).to_json()


# In 36ths: Var x = Var y = 2, Cov = 1 and Var z = 3, so the variance is 17. E[y | x] = (1 + x)/2 and E[x | y] = y/2.
TRIANGLE = {"x": (8 / 17, 1.5 / 17), "y": (12.5 / 17, 6 / 17), "z": (3 / 17, 3 / 17)}


def test_indices_on_a_triangle_equal_the_closed_form():
    result = triangle(2**17)
    for name, known in TRIANGLE.items():
        assert [result["factors"][name][key] for key in ("S1", "ST")] == pytest.approx(known, abs=0.01)
    assert set(result["factors"]["idle"].values()) == {0}
    pairs = {name: pair["S2"] for name, pair in result["pairs"].items()}
    assert pairs == pytest.approx(dict.fromkeys(pairs, 0) | {"x:y": -6.5 / 17}, abs=0.01)


def test_intervals_cover_the_closed_form():
    found = [triangle(1024, seed)["factors"] for seed in range(40)]
    covered = [
        f[name][f"{key}_low"] <= value <= f[name][f"{key}_high"]
        for f in found
        for name, known in TRIANGLE.items()
        for key, value in zip(("S1", "ST"), known, strict=True)
    ]
    assert 0.90 <= np.mean(covered) <= 0.99


def test_a_runs_indices_equal_brute_force_on_a_grid():
    names, cells = ("M", "Z", "K"), (160, 140, 12)
    axes = [
        CATCH_CURVE[name]["min"] + (np.arange(n) + 0.5) / n * (CATCH_CURVE[name]["max"] - CATCH_CURVE[name]["min"])
        for name, n in zip(names, cells, strict=True)
    ]
    M, Z, K = np.meshgrid(*axes, indexing="ij")
    weight = np.where(np.isclose(M, Z), 0.5, M < Z)  # the edge halves the cells on the diagonal
    tc = -0.2 - np.log(1 - 25 / 60) / K
    y = BuiltinModel("beverton_holt").ypr(np.maximum(Z - M, 0), tc, {"M": M, "K": K, "Winf": 2400, "t0": -0.2})
    y -= np.average(y, weights=weight)

    def explained(averaged):
        mass = weight.sum(axis=averaged)
        return np.sum((weight * y).sum(axis=averaged)[mass > 0] ** 2 / mass[mass > 0]) / np.sum(weight * y**2)

    result = results(CATCH_CURVE, sensitivity={"n": 2**16}, **YIELD).summary["sobol"]["ypr"]
    assert (result["status"], result["conditioned"], result["n_dropped"]) == ("ok", True, 0)
    for i, name in enumerate(names):
        expected = [explained(tuple({0, 1, 2} - {i})), 1 - explained(i)]
        assert [result["factors"][name][key] for key in ("S1", "ST")] == pytest.approx(expected, abs=0.01)


def test_rows_that_run_out_of_redraws_are_counted_and_unsettle_the_indices(monkeypatch):
    monkeypatch.setattr(conditional, "MAX_REDRAWS", 1)
    found = results(CATCH_CURVE, sensitivity={"n": 1024}, **YIELD)
    result = found.summary["sobol"]["ypr"]
    assert result["status"] == "not_converged"
    assert "held an impossible draw" in result["reason"]
    assert f"{result['n_dropped']} of 1,024" in warnings_of(found)["sobol_points_dropped"]


def test_morris_says_when_it_drops_trajectories():
    found = results(CATCH_CURVE, sensitivity={"method": "morris"}, **YIELD)
    dropped = found.summary["morris"]["ypr"]["n_dropped"]
    assert warnings_of(found)["morris_trajectories_dropped"].startswith(f"{dropped} of 100 ")
    whole = results({"M": lognormal(0.5, 0.2), "K": about(0.3)}, sensitivity={"method": "morris"}, **YIELD)
    assert "morris_trajectories_dropped" not in warnings_of(whole)
