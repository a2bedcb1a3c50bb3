"""Sheets as laboratories keep them, which once gave wrong numbers in silence. Every value in them is invented.

The right values are those of each sheet once it is mended by hand, or of SciPy or statsmodels on it. They are given to
three digits, so they are held to 1%.
"""

import shutil
import tomllib

import numpy as np
import pandas as pd
import pytest
from fit_helpers import Found, refusal, remedy
from helpers import CASES, notices

from uncertain_ypr import load_study, run

FISH = CASES / "fish"


@pytest.fixture
def case(tmp_path):
    """Gives the arguments of ``Found`` for a case, with some keys of its table changed."""

    def arguments(name, key="growth", changes=None, **more):
        shutil.copy(FISH / f"{name}.csv", tmp_path)
        tables = tomllib.loads((FISH / f"{name}.toml").read_text("utf-8")) | more
        table = tables.pop(key) | (changes or {})
        return {"folder": tmp_path, "key": key, "table": table} | {k: x for k, x in tables.items() if k != "weight"}

    return arguments


@pytest.mark.parametrize(
    ("name", "key", "n", "right", "warning", "says"),
    [
        ("blank_sex", "growth", 26, {"Linf": 51.0}, None, None),
        ("stage_minus_nine", "maturity", 447, {"Lm50": 24.4, "Lm95": 31.2}, "stages_left_out", '53 fish marked "-9"'),
        ("maturity_by_class", "maturity", 424, {"Lm50": 29.2, "Lm95": 35.9}, None, None),
        ("length_code_99", "growth", 197, {"Linf": 49.6}, "slips_left_out", "lines 5, 62, 122"),
        ("age_code_999", "growth", 199, {"Linf": 49.5}, "slips_left_out", "line 5"),
        ("age_plus", "growth", 60, {"Linf": 50.5, "K": 0.289}, "plus_read_as_age", '"5+", is read as 5'),
        ("age_in_mon", "growth", 200, {"K": 0.95}, None, None),
        ("weeks_at_liberty", "growth", 60, {"K": 0.317}, "growth_from_tags", "Francis"),
        ("tag_unit_in_one_header", "growth", 120, {"Linf": 50.0}, "growth_from_tags", "Francis"),
        ("weight_mg", "weight", 60, {"a": 0.0121}, None, None),
        ("tag_headers", "growth", 80, {"Linf": 264}, "growth_from_tags", "Francis"),
        ("tag_years", "growth", 60, {"Linf": 70, "K": 0.3}, "growth_from_tags", "Francis"),
        ("stratified_ages", "growth", 494, {"Linf": 60}, "aged_by_length", 'design = "by_length"'),
        ("second_gear", "growth", 400, {"K": 0.229}, None, None),
    ],
)
def test_a_case_gives_the_right_values_and_only_its_own_warning(case, name, key, n, right, warning, says):
    found = Found(**case(name, key))
    assert {name: found.best[name] for name in right} == pytest.approx(right, rel=0.01)
    assert (found.result.n, found.status) == (n, "ok")
    assert list(found.warnings) == ([warning] if warning else [])
    assert not warning or says in found.warnings[warning]


@pytest.mark.parametrize(
    ("name", "key", "says"),
    [
        ("stage_key_typo", "maturity", 'the stage "IIII". Its stages are "I", "II", "III", "IV" and "V"'),
        ("fit_unknown_key", "growth", "Linff: unknown key. Did you mean Linf?"),
        ("gonad_weight", "weight", '"Poids des gonades (g)"'),
        ("tag_dates_swapped", "growth", "is before that of release"),
    ],
)
def test_a_case_is_refused_with_its_cause(case, cli, name, key, says):
    assert says in refusal(**case(name, key))
    assert cli("fit", FISH / f"{name}.toml", "--no-report").code == 2


@pytest.mark.parametrize(
    ("name", "key", "warning", "remedy_key", "right"),
    [
        ("where_male", "growth", "groups_differ", "where", {"Linf": 81.5}),
        ("length_types", "growth", "groups_differ", "where", {"Linf": 88.4}),
        ("stage_6_unlisted", "maturity", "stage_in_doubt", "mature", {"Lm50": 28.4}),
        ("length_code_99", "growth", "slips_left_out", "missing", {"Linf": 49.6}),
        ("stratified_ages", "growth", "aged_by_length", "design", {"Linf": 60}),
    ],
)
def test_the_remedy_of_a_warning_ends_it_and_gives_the_right_values(case, name, key, warning, remedy_key, right):
    changes = remedy(Found(**case(name, key)).warnings[warning], remedy_key)
    found = Found(**case(name, key, changes))
    assert {name: found.best[name] for name in right} == pytest.approx(right, rel=0.01)
    assert not found.warnings


def test_swapped_dates_are_read_once_the_remedy_is_followed(case):
    changes = remedy(refusal(**case("tag_dates_swapped")), "columns")
    assert Found(**case("tag_dates_swapped", changes=changes)).holds(Linf=50, K=0.3)


def test_ages_under_an_unknown_header_are_read_or_asked_about(case, tmp_path):
    found = Found(**case("unread_ages"))
    assert found.result.data == "ages"
    pd.read_csv(FISH / "unread_ages.csv").rename(columns={"otoage": "Ringe"}).to_csv(tmp_path / "fish.csv", index=False)
    assert remedy(refusal(tmp_path, "growth"), "columns") == {"columns": {"age": "Ringe"}}
    assert Found(tmp_path, "growth", {"columns": {"age": "Ringe"}}).best == found.best


def test_where_the_spread_decides_the_interval_holds_both_answers(case):
    found = Found(**case("spread_decides"))
    constant, growing = (Found(**case("spread_decides", changes={"spread": x})) for x in ("constant", "growing"))
    assert (constant.best["Linf"], growing.best["Linf"]) == pytest.approx((64, 82), rel=0.01)
    assert found.holds(Linf=64) and found.holds(Linf=82) and not growing.holds(Linf=64)
    assert found.result.spread == "both" and "decides Linf" in found.warnings["spread_decides"]
    assert found["Linf"].q05 == pytest.approx(np.quantile(constant.source.fit.draws["Linf"], 0.1), rel=0.01)


def test_newborn_sharks_raise_no_doubt_and_their_length_can_be_given(case):
    found = Found(**case("shark_birth"))
    assert not found.warnings
    at_birth = found.best["Linf"] * -np.expm1(found.best["K"] * found.best["t0"])
    held = Found(**case("shark_birth", parameters={"L0": at_birth}))
    assert held.source.names == ["Linf", "K", "Linf_cv"] and not held.warnings
    assert [held.best[name] for name in ("Linf", "K", "t0")] == pytest.approx(
        [found.best[name] for name in ("Linf", "K", "t0")], rel=0.001
    )
    assert Found(**case("shark_birth", parameters={"t0": 0})).status == "poor"  # and NumPy says nothing


def test_the_command_fit_warns_of_units_as_a_run_does(cli, case, tmp_path):
    case("fit_units")
    tables = '[model]\nname = "cohort"\n[parameters]\nM = 0.2\n'
    (tmp_path / "study.toml").write_text((FISH / "fit_units.toml").read_text() + tables)
    by_fit = cli("fit", "study.toml", "--no-report").err
    by_run = notices(load_study(tmp_path / "study.toml"))
    assert set(by_run) == {"implausible_weight", "implausible_value"} and all(x in by_fit for x in by_run.values())
    units = {**remedy(by_fit, "unit"), **remedy(by_fit, "weight_unit")}
    assert units == {"unit": "mm", "weight_unit": "kg"}
    settings = ["--set=growth.unit=mm", "--set=weight.unit=mm", "--set=weight.weight_unit=kg"]
    assert "Warning" not in cli("fit", "study.toml", "--no-report", *settings).err


def test_each_stage_is_on_the_screen(cli):
    rows = [line.split() for line in cli("fit", FISH / "stage_minus_nine.toml", "--no-report").out.splitlines()]
    fish = pd.read_csv(FISH / "stage_minus_nine.csv").groupby("Maturity")["length"]
    for stage, taken_as in ((-9, "left out"), (61, "immature"), (62, "mature")):
        assert f"{stage} {taken_as} {fish.size()[stage]} {fish.mean()[stage]:.3g}".split() in rows


def test_a_scenario_with_its_own_b_gets_the_a_that_the_fish_give_at_that_b(case):
    draws = run(load_study(FISH / "scenario_b_keeps_a.toml")).draws
    held = run(load_study(FISH / "scenario_b_keeps_a.toml", settings=["parameters.b=3.2"])).draws
    assert draws["ypr@b 3.2"].mean() == pytest.approx(63, rel=0.01)
    assert draws["ypr@b 3.2"].mean() == pytest.approx(held["ypr"].mean(), rel=0.002)
