"""Samples against the distributions that their studies state."""

import math

import numpy as np
import pytest
from helpers import about, lognormal, notices, results, study
from scipy import stats

from uncertain_ypr import StudyError
from uncertain_ypr.sampling import sample

LEVELS = [0.025, 0.05, 0.25, 0.5, 0.75, 0.95, 0.975]
SDLOG = math.sqrt(math.log(1 + 0.3**2))
# A statement of M, and the same distribution in SciPy's terms.
FORMS = [
    (about(0.5), stats.uniform(0.45, 0.1)),
    ({"dist": "uniform", "min": 0.9, "max": 2.1}, stats.uniform(0.9, 1.2)),
    ({"dist": "normal", "mean": 0.96, "sd": 0.1}, stats.norm(0.96, 0.1)),
    ({"dist": "normal", "mean": 2, "cv": 0.1}, stats.norm(2, 0.2)),
    ({"dist": "normal", "ci95": [0.8, 1.2]}, stats.norm(1, 0.2 / 1.959964)),
    ({"dist": "normal", "mean": 1, "sd": 0.2, "min": 0.9, "max": 1.4}, stats.truncnorm(-0.5, 2, 1, 0.2)),
    ({"dist": "normal", "mean": 0.2, "sd": 0.2}, stats.truncnorm(-1, np.inf, 0.2, 0.2)),
    (lognormal(0.96, 0.31), stats.lognorm(0.31, scale=0.96)),
    ({"dist": "lognormal", "median": 0.96, "cv": 0.3}, stats.lognorm(SDLOG, scale=0.96)),
    ({"dist": "lognormal", "mean": 1, "cv": 0.3}, stats.lognorm(SDLOG, scale=1 / math.sqrt(1.09))),
    ({"dist": "lognormal", "ci95": [0.5, 2]}, stats.lognorm(math.log(2) / 1.959964)),
    ({"dist": "pert", "min": 0.8, "mode": 1.1, "max": 2}, stats.beta(2, 4, 0.8, 1.2)),
    ({"dist": "triangular", "min": 0.8, "mode": 1.1, "max": 2}, stats.triang(0.25, 0.8, 1.2)),
    ({"dist": "gamma", "mean": 1, "cv": 0.25}, stats.gamma(16, scale=1 / 16)),
    ({"dist": "gamma", "shape": 9, "rate": 12}, stats.gamma(9, scale=1 / 12)),
    ({"dist": "beta", "mean": 0.4, "sd": 0.2}, stats.beta(2, 3)),
    ({"dist": "beta", "alpha": 5, "beta": 2}, stats.beta(5, 2)),
]


def drawn(parameters, method="lhs", n=4096, seed=0, **tables):
    size = {"levels": n} if method == "grid" else {"n": n}
    return sample(study(parameters, sampling={"method": method, "seed": seed} | size, **tables))


@pytest.mark.parametrize("method", ["grid", "lhs", "sobol", "random"])
@pytest.mark.parametrize(("form", "expected"), FORMS)
def test_samples_match_their_quantiles(form, expected, method):
    # A stratified sample is off by a point or two, and a random one by less than 3.5 standard errors.
    error = 3.5 * 0.5 / 64 if method == "random" else 2 / 4096
    assert expected.cdf(drawn({"M": form}, method)["M"].quantile(LEVELS)) == pytest.approx(LEVELS, abs=error)


def test_a_gamma_from_its_interval():
    M = drawn({"M": {"dist": "gamma", "ci95": [0.3, 1.2]}})["M"]
    assert list(M.quantile([0.025, 0.975])) == pytest.approx([0.3, 1.2], rel=0.005)


def test_truncation_keeps_the_shape_and_piles_nothing_on_the_limit():
    M, whole = drawn({"M": lognormal(1, 0.5) | {"max": 1.5}})["M"], stats.lognorm(0.5)
    assert M.max() < 1.5
    assert whole.cdf(M.quantile(LEVELS)) / whole.cdf(1.5) == pytest.approx(LEVELS, abs=2 / 4096)


def test_values_follow_their_weights():
    M = drawn({"M": {"values": [0.7, 0.5, 0.4], "weights": [1, 2, 1]}})["M"]
    assert M.value_counts().to_dict() == {0.5: 2048, 0.4: 1024, 0.7: 1024}


def test_the_summary_shows_what_was_understood():
    inputs = results({"M": lognormal(0.5, 0.3)}, analysis={"outputs": ["ypr"]}).summary["inputs"]
    assert [inputs["M"][key] for key in ("q05", "centre", "q95")] == pytest.approx(
        stats.lognorm(0.3, scale=0.5).ppf([0.05, 0.5, 0.95])
    )


def test_cutting_a_normal_at_zero_is_mentioned_only_when_it_matters():
    wide, narrow = (notices(study({"M": {"dist": "normal", "mean": 0.5, "sd": sd}})) for sd in (0.25, 0.05))
    assert "2.3%" in wide["normal_truncated"]
    assert "normal_truncated" not in narrow


def test_a_grid_is_full_and_reaches_both_ends():
    found = drawn({"M": about(0.5), "K": about(0.3)}, "grid", 5)
    assert len(found.drop_duplicates()) == 25
    assert sorted(set(found["M"])) == pytest.approx([0.45, 0.475, 0.5, 0.525, 0.55])


def test_a_latin_hypercube_has_one_draw_in_each_stratum():
    M = drawn({"M": {"dist": "uniform", "min": 1, "max": 2}}, n=100)["M"]
    assert sorted(np.floor(100 * (M - 1))) == list(range(100))


def test_a_sobol_size_is_rounded_up_and_said():
    checked = study({"M": about(0.5)}, sampling={"method": "sobol", "n": 1000})
    assert len(sample(checked)) == 1024
    assert "rounded up to 1,024" in notices(checked)["sobol_size"]


@pytest.mark.parametrize("method", ["lhs", "sobol", "random"])
def test_the_seed_fixes_the_sample(method):
    first, again, other = (drawn({"M": about(0.5)}, method, 64, seed) for seed in (0, 0, 1))
    assert first.equals(again)
    assert not first.equals(other)


@pytest.mark.parametrize("method", ["sobol", "morris"])
def test_a_run_neither_reads_nor_moves_the_global_generator(method):
    summaries = []
    for seed in (1, 2):
        np.random.seed(seed)  # noqa: NPY002
        tables = {"sensitivity": {"method": method, "n": 128}, "regression": {}, "advice": {"n": 256}}
        summaries.append(results({"M": about(0.5), "K": about(0.3)}, **tables).summary)
        assert np.random.random() == np.random.RandomState(seed).random()  # noqa: NPY002
    assert summaries[0] == summaries[1]


@pytest.mark.parametrize(("method", "n"), [("lhs", 2**14), ("sobol", 2**14), ("random", 2**14), ("grid", 30)])
def test_rank_correlations_are_met_and_leave_the_marginals_alone(method, n):
    ranks = {("Linf", "K"): -0.7, ("K", "M"): 0.5}
    correlations = [{"between": pair, "rank": rank} for pair, rank in ranks.items()]
    found = drawn({"M": lognormal(0.5, 0.6), "K": about(0.3), "Linf": about(60)}, method, n, correlations=correlations)
    spearman = found[["M", "K", "Linf"]].corr("spearman")
    assert [spearman.loc[pair] for pair in (*ranks, ("M", "Linf"))] == pytest.approx([-0.7, 0.5, 0], abs=0.02)
    assert list(found["Linf"].quantile([0.25, 0.5, 0.75])) == pytest.approx([57, 60, 63], abs=0.15)


def test_correlations_that_cannot_all_hold_are_named():
    pairs = [("M", "K", 0.9), ("K", "Linf", 0.9), ("M", "Linf", -0.9), ("Winf", "F", 0.2)]
    uncertain = {name: about(x) for name, x in {"M": 0.5, "K": 0.3, "Linf": 60, "Winf": 2400, "F": 1}.items()}
    with pytest.raises(StudyError, match="not positive definite") as caught:
        drawn(uncertain, correlations=[{"between": [a, b], "rank": rank} for a, b, rank in pairs])
    assert "M and Linf: -0.9" in str(caught.value)
    assert "Winf" not in str(caught.value)


def test_whole_rows_of_a_table_are_resampled(tmp_path):
    rows = [(55 + i, round(0.4 - 0.01 * i, 2)) for i in range(16)]
    (tmp_path / "boot.csv").write_text('"","Loo","K"\n' + "".join(f'"{i}",{a},{b}\n' for i, (a, b) in enumerate(rows)))
    source = {"file": "boot.csv", "columns": {"Linf": "Loo", "K": "K"}}
    found = drawn({"Linf": None, "K": None}, n=160, draws=[source], folder=tmp_path)
    assert found.value_counts(["Linf", "K"]).to_dict() == dict.fromkeys(rows, 10)


def test_a_log_scale_table_of_means_and_covariances(tmp_path):
    """In FishLife's layout, where temperature alone is not a logarithm."""
    (tmp_path / "life.csv").write_text(
        '"","Mean_pred","Loo","K","tmax","Temperature"\n'
        '"Loo",4.1,0.01,-0.012,0,0\n"K",-1.2,-0.012,0.04,0,0\n"tmax",2,0,0,1,0\n"Temperature",12,0,0,0,4\n'
    )
    source = {"file": "life.csv", "scale": "log", "columns": {"K": "K", "Linf": "Loo", "temperature": "Temperature"}}
    found = drawn({"Linf": None, "K": None}, "sobol", multivariate=[source], folder=tmp_path)
    logs = np.log(found[["Linf", "K"]])
    assert list(logs.mean()) == pytest.approx([4.1, -1.2], abs=0.001)
    assert logs.cov().to_numpy() == pytest.approx(np.array([[0.01, -0.012], [-0.012, 0.04]]), rel=0.01)
    assert [found["temperature"].mean(), found["temperature"].std()] == pytest.approx([12, 2], rel=0.005)
