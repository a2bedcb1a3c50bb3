"""The Sobol layer, on functions whose indices are known, and against SALib's traps."""

import math

import numpy as np
import pytest
from helpers import about, lognormal, results, warnings_of
from SALib.analyze import sobol as salib
from scipy import special

from uncertain_ypr import StudyError, register_model
from uncertain_ypr.analysis import sobol_indices
from uncertain_ypr.analysis.sobol import Saltelli

NAMES = ["x1", "x2", "x3"]
# Ishigami and Homma (1990), with a = 7 and b = 0.1.
V1, V2, V13 = (1 + 0.1 * math.pi**4 / 5) ** 2 / 2, 49 / 8, 0.01 * math.pi**8 * (1 / 18 - 1 / 50)
V = V1 + V2 + V13
KNOWN = {"x1": (V1 / V, (V1 + V13) / V), "x2": (V2 / V, V2 / V), "x3": (0, V13 / V)}


def ishigami(u):
    x1, x2, x3 = (math.pi * (2 * u[name] - 1) for name in NAMES)
    return np.sin(x1) * (1 + 0.1 * x3**4) + 7 * np.sin(x2) ** 2


def indices(result, factor):
    return [result["factors"][factor][key] for key in ("S1", "ST")]


def test_ishigami():
    result = sobol_indices(ishigami, NAMES, n=2**15, second_order=True)
    assert result["status"] == "ok"
    for name, known in KNOWN.items():
        assert indices(result, name) == pytest.approx(known, abs=0.005)
    assert [pair["S2"] for pair in result["pairs"].values()] == pytest.approx([0, V13 / V, 0], abs=0.01)


def test_intervals_cover_the_ishigami_indices_90_to_99_percent_of_the_time():
    found = [sobol_indices(ishigami, NAMES, seed=seed)["factors"] for seed in range(200)]
    for name, known in KNOWN.items():
        for key, value in zip(("S1", "ST"), known, strict=True):
            covered = np.mean([f[name][f"{key}_low"] <= value <= f[name][f"{key}_high"] for f in found])
            assert 0.90 <= covered <= 0.99, (name, key, covered)


def test_a_group_owns_the_interactions_inside_it():
    result = sobol_indices(ishigami, [["x1", "x3"], "x2"], n=2**14)
    assert indices(result, "x1+x3") == pytest.approx([1 - V2 / V] * 2, abs=0.005)


@pytest.mark.parametrize("second_order", [False, True])
def test_one_scramble_equals_salib(second_order):
    design = Saltelli({name: [name] for name in NAMES}, 4096, 0, second_order)
    y = ishigami(design.points(0))
    _, ours = design.estimate(y, np.ones(512, dtype=bool))
    problem = {"num_vars": 3, "names": NAMES, "bounds": [[0, 1]] * 3}
    theirs = salib.analyze(problem, y.reshape(design.blocks, -1).T.ravel(), second_order, num_resamples=2, seed=1)
    pairs = theirs["S2"][np.triu_indices(3, 1)] if second_order else []
    # SALib centres on all the blocks and we on the two plain ones, which moves the last digits of S1.
    assert ours == pytest.approx(np.concatenate([theirs["S1"], theirs["ST"], pairs]), abs=1e-4)


def test_a_nan_is_refused_and_not_turned_into_zeros():
    with pytest.raises(StudyError, match="not finite"):
        sobol_indices(lambda u: np.where(u["x1"] > 0.999, np.nan, ishigami(u)), NAMES)


def test_round_off_is_not_explained():
    result = sobol_indices(lambda u: (5 + u["x1"]) - u["x1"] + 0.1 * u["x2"] / u["x2"], NAMES)
    assert result["status"] == "constant"
    assert "factors" not in result


def test_a_single_group_has_all_the_variance():
    assert indices(sobol_indices(ishigami, [NAMES]), "x1+x2+x3") == [1, 1]


def test_seed_0_is_a_seed():
    first, again, other = (sobol_indices(ishigami, NAMES, n=256, seed=seed) for seed in (0, 0, 1))
    assert first == again != other


def test_too_few_points_are_not_converged():
    result = sobol_indices(ishigami, NAMES, n=128)
    assert result["status"] == "not_converged"
    assert "raise sensitivity.n" in result["reason"]


class Sum:
    """Yield is highest at F = 1, where it is 100 + x + y + 2 z."""

    parameters = ("x", "y", "z")

    def ypr(self, F, tc, p):
        return (100 + p["x"] + p["y"] + 2 * p["z"]) * F * (2 - F)


def sum_indices(parameters, **tables):
    register_model("sum", Sum)
    given = dict.fromkeys(["M", "K", "Linf", "Winf", "t0", "Lc"]) | {"F": 1, "tc": 1} | parameters
    fixed = {"search": {"F": {"min": 0, "max": 2}, "tc": {"min": 0, "max": 2}}, "analysis": {"outputs": ["ypr"]}}
    return results(given, "sum", sensitivity={"n": 8192}, **fixed, **tables).summary["sobol"]["ypr"]


def test_correlated_inputs_are_grouped_and_match_the_closed_form():
    normal = {"dist": "normal", "mean": 0, "sd": 1}
    result = sum_indices(dict.fromkeys("xyz", normal), correlations=[{"between": ["x", "y"], "rank": -0.7}])
    pair = 2 + 4 * math.sin(-0.7 * math.pi / 6)  # the variance of x + y
    assert list(result["factors"]) == ["x+y", "z"]
    assert indices(result, "x+y") == pytest.approx([pair / (pair + 4)] * 2, abs=0.005)


def test_the_columns_of_a_table_are_grouped_and_match_its_variance(tmp_path):
    x = special.ndtri((np.arange(200) + 0.5) / 200)
    np.savetxt(tmp_path / "draws.csv", np.column_stack([x, 0.5 * x]), delimiter=",", header="x,y", comments="")
    source = {"file": "draws.csv", "columns": {"x": "x", "y": "y"}}
    result = sum_indices({"z": {"dist": "uniform", "min": -1, "max": 1}}, draws=[source], folder=tmp_path)
    pair = np.var(1.5 * x)
    assert indices(result, "x+y") == pytest.approx([pair / (pair + 4 / 3)] * 2, abs=0.005)


def test_an_estimators_scatter_and_choice_are_factors_of_their_own():
    M = {"estimator": ["hamel_cope_longevity", "jensen_k"], "sdlog": 0.2}
    found = results({"M": M, "K": about(0.3), "longevity": 9}, sensitivity={"n": 512}, analysis={"outputs": ["ypr"]})
    assert set(found.summary["sobol"]["ypr"]["factors"]) == {"M_scatter", "M_estimator", "K"}


def test_a_censored_output_says_so():
    search = {"F": {"min": 0, "max": 1.2}}
    tables = {"search": search, "sensitivity": {"n": 512}, "analysis": {"outputs": ["F_max_at_gear"]}}
    found = results({"M": lognormal(0.5, 0.3), "K": about(0.3)}, **tables)
    share = found.draws["F_max_at_gear_at_bound"].mean()
    assert 0.1 < share < 0.9
    assert found.summary["sobol"]["F_max_at_gear"]["censored"] == share
    assert "no_peak" in warnings_of(found)


def test_an_unsettled_output_is_warned_of_unless_a_bound_nearly_always_sets_it():
    def run(name):
        tables = {"search": {"F": {"min": 0, "max": 0.45}}, "sensitivity": {"n": 128}, "analysis": {"outputs": [name]}}
        found = results({"M": lognormal(0.5, 0.3), "K": about(0.3)}, **tables)
        assert found.summary["sobol"][name]["status"] == "not_converged"
        return found

    pinned = run("F_max_at_gear")
    assert "off the search bound in only" in pinned.summary["sobol"]["F_max_at_gear"]["reason"]
    assert "sobol_not_converged" not in warnings_of(pinned)
    assert "raise sensitivity.n" in warnings_of(run("ypr"))["sobol_not_converged"]


def test_the_size_is_rounded_up_and_said():
    found = results({"M": about(0.5), "K": about(0.3)}, sensitivity={"n": 300}, analysis={"outputs": ["ypr"]})
    assert found.summary["sobol"]["ypr"]["n"] == 512
    assert "from 300 to 512" in warnings_of(found)["sobol_size"]
