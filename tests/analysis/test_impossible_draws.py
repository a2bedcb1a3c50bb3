"""Draws that no stock can have, and inputs that are more likely a slip."""

import re

import pytest
from helpers import about, lognormal, notices, results, study, warnings_of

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
    assert "conditioned" not in found.summary["sobol"]["ypr"]
    assert "ruled_out" not in warnings_of(found)


def refusal(parameters, *arguments, **tables):
    """The message, once the max_excluded that it offers is seen to work."""
    with pytest.raises(StudyError) as stop:
        results(parameters, *arguments, analysis=YIELD, **tables)
    offered = float(re.search(r"set sampling.max_excluded = ([\d.]+)\.$", str(stop.value)).group(1))
    tables["sampling"] = tables.get("sampling", {"n": 256}) | {"max_excluded": offered}
    assert results(parameters, *arguments, analysis=YIELD, **tables).summary["n_excluded"] > 0
    return str(stop.value)


def none_is_left_out(parameters, *arguments, **tables):
    return results(parameters, *arguments, analysis=YIELD, **tables).summary["n_excluded"] == 0


def test_facts_may_rule_out_half_of_the_draws_and_no_more():
    assert results({"Linf": UNIFORM_LINF, "Lr": 49.8}, sampling={"n": 200}, analysis=YIELD).summary["n_excluded"] == 98
    message = refusal({"Linf": UNIFORM_LINF | {"value": 55}, "Lr": 52})
    assert "at most 50% may be left out" in message
    assert "Lr is not below Linf (check the values and units of Lr and Linf)" in message


@pytest.mark.parametrize("n", [200, 120_000])
def test_the_studys_own_share_replaces_the_default(n):
    assert "at most 1.0%" in refusal({"Linf": UNIFORM_LINF, "Lr": 41}, sampling={"n": n, "max_excluded": 0.01})


def test_the_share_that_is_offered_serves_the_scenarios_too():
    scenarios = [{"name": "late", "parameters": {"Lr": 46}}]
    sampling = {"n": 200, "max_excluded": 0.01}
    assert "= 0.31." in refusal({"Linf": UNIFORM_LINF, "Lr": 41}, sampling=sampling, scenarios=scenarios)


def test_Z_below_M_is_impossible_and_not_an_F_of_zero():
    found = results({"F": None, "Z": 0.52, "M": about(0.5)}, sampling={"n": 200}, analysis=YIELD)
    assert found.summary["n_excluded"] == 60
    assert (found.draws["ypr"] > 0).all()


def test_a_centre_that_breaks_a_fact_names_the_parameters_as_they_were_given():
    with pytest.raises(StudyError, match=r"central values, Z is below M.*\(check the values and units of M_K and Z\)"):
        results({"F": None, "Z": 0.5, "M": None, "M_K": 2})


def test_the_remedy_for_a_distribution_works():
    E = lognormal(0.6, 0.4)
    message = refusal({"F": None, "E": E})
    assert "at most 1.0%" in message
    assert "E is not at least 0 and below 1 (give E a min and a max within that range)" in message
    assert none_is_left_out({"F": None, "E": E | {"min": 0, "max": 1}})


def test_the_remedies_for_an_estimator_work():
    M = {"estimator": "pauly", "sdlog": 0}
    cold = {"M": M, "temperature": {"dist": "uniform", "min": -1, "max": 9}}
    assert "the estimator of M has no value (keep temperature above 0)" in refusal(cold)
    assert none_is_left_out(cold | {"temperature": {"dist": "uniform", "min": 0.1, "max": 9}})
    M = {"estimator": "jensen_k", "sdlog": 0}
    assert "(remove any min and max from M)" in refusal({"M": M | {"max": 0.48}, "K": about(0.3)})
    assert none_is_left_out({"M": M, "K": about(0.3)})
    young = {"Lm50": {"estimator": "froese_binohlan"}, "t0": 0.5, "tmax": {"dist": "uniform", "min": 0.1, "max": 9}}
    assert "(keep tmax well above t0)" in refusal(young)
    assert none_is_left_out(young | {"tmax": {"dist": "uniform", "min": 1, "max": 9}})


def test_the_remedy_for_a_table_of_draws_works(tmp_path):
    rows = [f"{0.3 + i / 1000}\n" for i in range(199)]
    tables = {"draws": [{"file": "boot.csv", "columns": {"K": "K"}}], "folder": tmp_path, "sampling": {"n": 400}}
    (tmp_path / "boot.csv").write_text("".join(["K\n", "-0.1\n", *rows]))
    found = results({"K": None}, analysis=YIELD, **tables)
    assert "K is not above 0 (remove those rows from boot.csv)" in warnings_of(found)["excluded_draws"]
    (tmp_path / "boot.csv").write_text("".join(["K\n", *["-0.1\n"] * 5, *rows]))
    with pytest.raises(StudyError, match="is not in 5 of 204 rows"):
        results({"K": None}, **tables)
    (tmp_path / "boot.csv").write_text("".join(["K\n", *rows]))
    assert none_is_left_out({"K": None}, **tables)


def test_the_remedy_for_a_multivariate_normal_works(tmp_path):
    (tmp_path / "fit.csv").write_text("name,mean,Linf,K\nLinf,60,9,-0.2\nK,0.3,-0.2,0.04\n")
    source = {"file": "fit.csv", "columns": {"Linf": "Linf", "K": "K"}}
    parameters = {"Linf": None, "K": None, "M": {"estimator": "hamel_cope_k"}}
    message = refusal(parameters, multivariate=[source], folder=tmp_path)
    assert "K is not above 0 (give K under [parameters], in place of its column of fit.csv)" in message
    assert "estimator" not in message
    parameters["K"] = {"dist": "normal", "mean": 0.3, "sd": 0.2}
    assert none_is_left_out(parameters, multivariate=[source | {"columns": {"Linf": "Linf"}}], folder=tmp_path)


def test_the_remedy_for_a_gear_at_length_zero_works():
    parameters = {"Lc": {"values": [0, 20, 25]}, "delta_C": 0.05}
    message = refusal(parameters, "cohort", search={"selection_range": "proportional"})
    assert '(set selection_range = "fixed")' in message
    assert none_is_left_out(parameters, "cohort", search={"selection_range": "fixed"})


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
