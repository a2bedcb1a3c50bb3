import numpy as np
import pandas as pd
import pytest
from helpers import about, results, warnings_of
from statsmodels.formula.api import ols

from uncertain_ypr import StudyError
from uncertain_ypr.analysis import regress


@pytest.fixture
def table():
    rng = np.random.default_rng(0)
    table = pd.DataFrame(
        {"M": rng.uniform(0.5, 1, 300), "K": rng.uniform(0.2, 0.4, 300), "W": rng.uniform(1e3, 2e3, 300)}
    )
    return table.assign(y=table.W * table.K / table.M + rng.normal(0, 20, 300))


def assert_same_fit(ours, theirs):
    assert set(ours["terms"]) == set(theirs.params.index)
    for term, found in ours["terms"].items():
        expected = {"estimate": theirs.params[term], "se": theirs.bse[term], "p": theirs.pvalues[term]}
        assert found == pytest.approx(expected, rel=1e-6)
    assert [ours[key] for key in ("r2", "ss_regression", "ss_residual", "F")] == pytest.approx(
        [theirs.rsquared, theirs.ess, theirs.ssr, theirs.fvalue], rel=1e-9
    )


@pytest.mark.parametrize(("order", "formula"), [(1, "M + K + W"), (2, "(M + K + W)**2"), (3, "M * K * W")])
def test_equals_statsmodels_on_all_the_rows(table, order, formula):
    assert_same_fit(regress(table[["M", "K", "W"]], table.y, order=order), ols(f"y ~ {formula}", table).fit())


def test_the_reduced_equation_is_a_fit_of_its_own_terms(table):
    reduced = regress(table[["M", "K", "W"]], table.y)["reduced"]
    terms = [term for term in reduced["terms"] if term != "Intercept"]
    assert 0 < len(terms) < 7
    assert all(reduced["terms"][term]["p"] <= 0.01 for term in terms)
    assert_same_fit(reduced, ols("y ~ " + " + ".join(terms), table).fit())


def test_an_exact_relation_keeps_only_its_terms(table):
    reduced = regress(table[["M", "K", "W"]], 2 + 3 * table.M * table.K)["reduced"]
    assert {term: found["estimate"] for term, found in reduced["terms"].items()} == pytest.approx(
        {"Intercept": 2, "M:K": 3}
    )


def test_a_term_that_others_determine_is_named(table):
    assert regress({"M": table.M, "twice": 2 * table.M}, table.y, order=1)["aliased"] == ["twice"]


def test_a_constant_gets_no_regression(table):
    assert regress(table[["M"]], np.full(300, 5.0))["status"] == "constant"


def test_nan_is_refused(table):
    with pytest.raises(StudyError, match="finite"):
        regress(table[["M"]], table.y.where(table.M > 0.6))


def test_many_draws_are_subsampled_and_that_is_stated():
    tables = {"sampling": {"n": 60_000}, "regression": {"order": 2}, "analysis": {"outputs": ["ypr"]}}
    found = results({"M": about(0.5), "K": about(0.3)}, **tables)
    assert found.summary["regression"]["ypr"]["n"] == 50_000
    assert "50,000 of the 60,000" in warnings_of(found)["regression_subsample"]
