"""Draws that no stock can have, and inputs that are more likely a slip."""

import pytest
from helpers import about, notices, results, study, warnings_of

from uncertain_ypr import StudyError

UNIFORM_LINF = {"dist": "uniform", "min": 40, "max": 60}
YIELD = {"outputs": ["ypr"]}


def test_a_few_are_left_out_counted_and_listed():
    tables = {"sampling": {"n": 2000}, "sensitivity": {"n": 2048}, "analysis": YIELD}
    found = results({"Linf": UNIFORM_LINF, "M": about(0.5), "Lr": 40.1}, **tables)
    assert (found.summary["n_draws"], found.summary["n_excluded"]) == (1990, 10)
    assert (found.draws["Linf"] > 40.1).all()
    assert (found.draws["ypr"] > 0).all()
    assert "Lr is not below Linf" in warnings_of(found)["excluded_draws"]
    listed = found.tables["excluded"]
    assert sorted([*listed["draw"], *found.draws["draw"]]) == list(range(2000))
    assert (listed["Linf"] <= 40.1).all()
    # A base point goes if either of its two values of Linf is impossible.
    assert found.summary["sobol"]["ypr"]["n_dropped"] == pytest.approx(2 * 0.005 * 2048, abs=6)


def test_more_than_1_percent_stop_the_run_with_a_remedy():
    with pytest.raises(StudyError, match=r"Lr is not below Linf \(lower Lr.*sampling.max_excluded"):
        results({"Linf": UNIFORM_LINF, "Lr": 41})


def test_the_study_can_raise_the_share():
    found = results({"Linf": UNIFORM_LINF, "Lr": 41}, sampling={"n": 200, "max_excluded": 0.1}, analysis=YIELD)
    assert found.summary["n_excluded"] == 10


def test_Z_below_M_is_impossible_and_not_an_F_of_zero():
    with pytest.raises(StudyError, match="Z is below M"):
        results({"F": None, "Z": 0.52, "M": about(0.5)})


def test_a_gear_that_is_never_reached_gives_no_yield():
    found = results({"Linf": UNIFORM_LINF, "Lc": 45})
    beyond = found.draws["Linf"] <= 45
    assert found.summary["n_excluded"] == 0
    assert beyond.mean() == 0.25
    assert (found.draws["ypr"][beyond] == 0).all()
    assert (found.draws["ypr"][~beyond] > 0).all()
    assert found.draws["mean_weight"].isna().equals(beyond)
    assert "mean_weight" in warnings_of(found)["undefined_output"]


@pytest.mark.parametrize(
    ("parameters", "code"),
    [
        ({"Linf": 600, "Lc": 250}, "implausible_weight"),
        ({"Winf": None, "a": 1.95}, "implausible_weight"),
        ({"M": 5}, "implausible_M_K"),
        ({"M": 0.02}, "implausible_M_K"),
        ({"Lm50": 65}, "maturity_above_Linf"),
        ({"Lc": 70}, "gear_never_reached"),
        ({"delta_C": 0.05}, "unused_parameters"),
    ],
)
def test_a_likely_slip_gets_a_warning(parameters, code):
    assert list(notices(study(parameters))) == [code]


def test_an_ordinary_stock_gets_none():
    assert notices(study({"Lm50": 35})) == {}
    assert notices(study({"Linf": 600, "Lc": 250, "Winf": 2.4}, units={"length": "mm", "weight": "kg"})) == {}


def test_t_anchor_is_not_t0(tmp_path):
    (tmp_path / "boot.csv").write_text("t_anchor\n" + "".join(f"0.{i}\n" for i in range(10, 30)))
    source = {"file": "boot.csv", "columns": {"t0": "t_anchor"}}
    assert "t_anchor_as_t0" in notices(study({"t0": None}, draws=[source], folder=tmp_path))
