"""Closed seasons, for fish that are not all born on one day."""

import numpy as np
import pytest
from helpers import central, results, study, warnings_of

from uncertain_ypr import StudyError

SHRIMP = {
    "Linf": 19,
    "K": 1.6,
    "M": 2.6,
    "t0": 0,
    "Winf": 55,
    "Lm50": 12,
    "Lm95": 14,
    "F": 2.0,
    "Lc": 9,
    "L75": 10.2,
}  # illustrative
CLOSURES = [{"name": f"quarter {i}", "season": [float(j != i) for j in range(4)]} for i in range(4)]
SHARES = [0, 0, 1, 3, 1, 0, 0, 0, 0, 2, 0, 0]


def closures(**model):
    found = results(SHRIMP, {"name": "cohort"} | model, advice={"candidates": CLOSURES}).summary
    return found, [option["median_spr"] for option in found["advice"]["candidates"].values()]


@pytest.mark.parametrize("name", ["cohort", "thompson_bell"])
@pytest.mark.parametrize("spread", [{}, {"Linf_cv": 0.1}])
def test_monthly_births_are_the_mean_of_each_months_cohort(name, spread):
    def at(birth):
        found = central({"name": name, "season": [1, 0, 1, 0.5], "birth": birth}, SHRIMP | spread, ["ypr", "spr"])
        return found["ypr"], found["spr"]

    months = np.flatnonzero(SHARES)
    each = [at((month + 0.5) / 12) for month in months]
    assert at(SHARES) == pytest.approx(np.average(each, axis=0, weights=np.array(SHARES)[months]), rel=1e-6)


def test_a_candidates_season_takes_births_all_year_unless_they_are_given():
    found, spr = closures()
    assert spr == pytest.approx([0.40] * 4, abs=0.005) and np.ptp(spr) < 1e-6
    assert "born all year" in found["assumptions"]["model.birth"]
    for option in found["advice"]["candidates"].values():
        assert option["path"]["yield_q50"][-1] == pytest.approx(1 + option["yield_change"]["q50"], abs=2e-3)
        assert option["path"]["yield_q50"][0] < option["path"]["yield_q50"][-1]
    assert closures(birth=0.5)[1] == pytest.approx([0.47, 0.40, 0.35, 0.40], abs=0.01)


def test_a_study_with_seasons_of_its_own_says_that_it_takes_january():
    seasonal = {"name": "cohort", "season": [1, 0, 1, 1]}
    unsaid, january = (results(SHRIMP, seasonal | birth) for birth in ({}, {"birth": 0}))
    assert "1 January" in warnings_of(unsaid)["born_in_january"] and "born_in_january" not in warnings_of(january)
    assert unsaid.summary["central"] == january.summary["central"]


@pytest.mark.parametrize("birth", ["spring", 1, [1, 2, 3], [0] * 12, True])
def test_a_birth_that_is_none_of_its_forms_is_refused(birth):
    with pytest.raises(StudyError, match=r"model\.birth: .*twelve monthly shares"):
        study(SHRIMP, {"name": "cohort", "birth": birth})
