"""Sparre's example A, with seasonal growth and fishing. His tables are per 10,000 recruits."""

import numpy as np
import pytest
from helpers import STUDIES

from uncertain_ypr import load_study, run
from uncertain_ypr.models import BuiltinModel

# Table 2: week, length and weight. Week 101 is printed as 8,961.20, which its own length contradicts.
TABLE_2 = [
    (1, 1.83, 0.06), (2, 5.15, 1.36), (3, 8.04, 5.19), (4, 10.53, 11.67), (5, 12.65, 20.23),
    (14, 19.93, 79.20), (15, 19.98, 79.73), (16, 19.98, 79.82), (17, 19.99, 79.87),
    (101, 94.21, 8361.20), (102, 94.47, 8432.05), (103, 94.71, 8495.99), (104, 94.92, 8553.27),
]  # fmt: skip


@pytest.fixture(scope="module")
def found():
    return run(load_study(STUDIES / "sparre.toml"))


@pytest.fixture(scope="module")
def weeks(found):
    return found.tables["time_steps"].set_index("step")


@pytest.mark.parametrize(("week", "length", "weight"), TABLE_2)
def test_table_2(weeks, week, length, weight):
    assert list(weeks.loc[week, ["length", "weight"]]) == pytest.approx([length, weight], abs=0.005)


def test_survivors(weeks):
    assert list(10_000 * weeks.loc[[2, 14], "survivors"]) == pytest.approx([9277.43, 3771.92], abs=0.005)


def test_yield_and_its_peak(found, weeks):
    centre = found.summary["central"]
    assert 10_000 * centre["ypr"] == pytest.approx(629_164.8, abs=0.05)
    assert weeks["yield"].sum() == pytest.approx(centre["ypr"], rel=1e-12)
    assert centre["F_max"] == 1.5
    assert found.summary["n_draws"] == 1


def test_definition_1_is_definition_2_with_t0_shifted():
    p = {"K": 1.5, "M": 3, "Winf": 10_000, "amplitude": 1, "ts": 0.8, "tr": 0, "tmax": 2}
    F = np.array([0.5, 1.5])
    first, second = (
        BuiltinModel("thompson_bell", growth=growth, selectivity="none").ypr(F, 0, p | {"t0": t0})
        for growth, t0 in (("somers", 0), ("pauly_gaschutz", 0.151365))
    )
    assert first == pytest.approx(second, rel=5e-6)  # the shift is given to six decimals


def test_the_scenarios_of_example_A_include_the_seasonal_study(found):
    scenarios = run(load_study(STUDIES / "sparre_a.toml")).summary["scenarios"]
    assert len(scenarios) == 6
    assert scenarios["Definition 1, amplitude 1"]["central"]["ypr"] == found.summary["central"]["ypr"]


def test_table_4_is_1_4_to_1_8_percent_higher_throughout():
    """The paper does not say how weeks map to months. We take each week's month at its middle."""
    printed = {0.1: 128_220.3, 0.5: 473_672.5, 0.9: 638_155.1, 1.5: 704_846.5, 1.9: 688_825.5}
    study = load_study(STUDIES / "sparre.toml").to_dict()
    ypr = BuiltinModel(**study["model"]).ypr(list(printed), 0, study["parameters"])
    shortfall = np.round(100 * (1 - 10_000 * ypr / list(printed.values())), 1)
    assert ((shortfall >= 1.4) & (shortfall <= 1.8)).all()
