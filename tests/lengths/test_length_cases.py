"""Sheets in the layouts of published files, each with its right outcome. Their values are invented."""

import shutil

import pytest
from helpers import CASES

from uncertain_ypr import StudyError, load_study
from uncertain_ypr.pipeline.plan import make_plan

SHEETS = CASES / "sheets"


class Read:
    def __init__(self, name, *settings, folder=SHEETS):
        plan = make_plan(load_study(folder / f"{name}.toml", settings=settings))
        self.job, self.sample = plan.job, plan.job.model.fitter.sample
        self.F_M = plan.job.model.centre.first()["F_M"]
        self.warnings = {notice.code: notice.message for notice in plan.notices}

    @property
    def spr(self):
        return self.job.asking(["spr"]).at_values(self.job.inputs.at({}, 1))["spr"][0]


@pytest.mark.parametrize(
    ("name", "settings", "sample", "fish", "F_M", "warnings"),
    [
        ("sparse_top", [], "2024", 668, 0.307, []),
        ("sparse_top", ["lengths.header=true"], "2024", 668, 0.307, []),
        ("sparse_top_na", [], "2024", 668, 0.307, []),
        ("unknown_first_header", [], "2024", 400, 2.65, []),
        ("two_stocks", ["lengths.where.Stock=bream_north"], "2024", 500, 2.64, []),
        ("two_stocks", ["lengths.where.Stock=bream_south"], "2024", 500, 0.353, []),
        ("two_stocks", ['lengths.where.Stock=["bream_north", "bream_south"]'], "2024", 1000, 0.857, []),
        ("longitud", [], "2024", 300, 0.929, []),
        ("classes_across", [], "2024", 300, 1.07, []),
        ("years_down", [], "30", 601, 1.06, ["samples_undated"]),
        ("plus_group", [], "all", 2999, 1.68, ["plus_group_suspected"]),
        ("plus_group", ["lengths.plus_group=true"], "all", 2999, 0.891, []),
        ("plus_group", ["lengths.plus_group=false"], "all", 2999, 1.68, []),
        ("part_year", [], "Feb 2023 to Jan 2024", 1760, 0.89, ["last_twelve_months"]),
        ("part_year", ["lengths.samples=[2024]"], "2024", 110, 4.1, []),
        ("total_general", [], "2024", 300, 1.045, []),
        ("intercatch_like", [], "2024", 500, 1.084, []),
        ("intercatch_like", ['lengths.where={1="SD"}'], "2024", 500, 1.084, []),
        ("maturity_too_high", [], "all", 600, 0.404, ["maturity_above_Linf"]),
    ],
)
def test_each_sheet_gives_its_fish_and_its_fit(name, settings, sample, fish, F_M, warnings):
    found = Read(name, *settings)
    assert (found.sample.chosen, found.sample.counts.sum(), list(found.warnings)) == ([sample], fish, warnings)
    assert pytest.approx(F_M, rel=0.01) == found.F_M  # the values are given to two or three digits


def test_sparse_rows_are_no_titles():
    assert [Read(name).sample.account.header_line for name in ("sparse_top", "sparse_top_na")] == [1, 1]


def test_an_unknown_first_header_leaves_the_stock_unsafe():
    assert Read("unknown_first_header").spr == pytest.approx(0.09, abs=0.005)


def test_two_stocks_are_refused():
    with pytest.raises(StudyError, match=r'where = \{ "Stock" = "bream_north" \}'):
        Read("two_stocks")


@pytest.mark.parametrize("settings", [[], ["lengths.columns={}"], ['lengths.columns={weight="catch_kg"}']])
def test_kilograms_become_fish(settings):
    found = Read("kg_column", *settings)
    assert [found.F_M, found.spr] == pytest.approx([0.89, 0.33], abs=0.01)
    assert found.sample.effective_n(found.sample.counts) == 100
    # 87.8 kg of fish from 26 to 28 cm, whose mean weight is 0.01 (28^4 - 26^4) / 8 g.
    assert found.sample.counts[found.sample.edges[:-1] == 26] == pytest.approx(87_800 / 197.1)


def test_a_last_class_with_a_plus_is_open(tmp_path):
    shutil.copy(SHEETS / "plus_group.toml", tmp_path)
    (tmp_path / "plus_group.csv").write_text((SHEETS / "plus_group.csv").read_text().replace("37,", "36+,"))
    found = Read("plus_group", folder=tmp_path)
    assert (found.F_M, found.warnings) == (pytest.approx(0.891, abs=0.001), {})


def test_a_range_that_became_a_date_is_named_with_its_line():
    with pytest.raises(StudyError, match=r"line 14.*turned a range into a date"):
        Read("range_as_date")


def test_check_draws_the_lengths_and_names_a_fit_on_a_bound(cli):
    code, out, err = cli("check", SHEETS / "longitud.toml", "--set", "lengths.columns.length=LONGITUD")
    assert (code, "F_M = 20 (on a bound)" in out, "sign of a misread" in err) == (0, True, True)
    bars = cli("check", SHEETS / "plus_group.toml").out.splitlines()
    assert "  36-38 " + "█" * 40 + " 523" in bars
    assert "  34-36 " + "█" * 18 + " 223" in bars
