"""Each folder in stored/ was written by a release, and is never written again. All must open, whole."""

import json
import shutil

import pytest
from helpers import ROOT

from uncertain_ypr import load_results, load_study, run
from uncertain_ypr.results import record
from uncertain_ypr.summary.fits import FitSummary
from uncertain_ypr.summary.mix import MixSummary

STORED = ROOT / "tests" / "stored"
ONE_STOCK = ["format_1", "format_1_lengths", "format_1_recruitment", "format_1_gears", "format_1_fits"]


@pytest.mark.parametrize("name", [*ONE_STOCK, "format_1_mix"])
def test_stored_results_open_and_give_a_report(tmp_path, cli, name):
    folder = shutil.copytree(STORED / name, tmp_path / "old")
    found = load_results(folder)
    assert found.summary["format"] == 1
    assert len(found.draws) == found.summary["n_draws"]
    for table in (folder / "tables").iterdir():
        header = table.read_text("utf-8-sig").splitlines()[0].split(",")
        assert set(header) <= set(found.tables[table.stem].columns), table.name
    for own in found.species.values() or [found]:
        assert own.draws["ypr"].mean() == pytest.approx(own.summary["outputs"]["ypr"]["mean"])
    assert cli("report", folder).code == 0
    page = (folder / "report.html").read_text("utf-8")
    assert found.summary["title"] in page
    if name == "format_1":
        assert f"Fish at F = {found.summary['advice']['recommended']['F']:g}" in page
        assert "from an earlier release" in page
    found.save(tmp_path / "copy", report=False)
    assert load_results(tmp_path / "copy").summary == found.summary


@pytest.mark.parametrize("name", ONE_STOCK)
def test_the_typed_form_holds_all_of_a_stock(name):
    stored = record.read_record(STORED / name)
    assert [part.to_json() for part in stored.typed()] == [stored.summary, stored.grids]


def test_the_typed_form_holds_all_of_a_mix():
    stored = record.read_record(STORED / "format_1_mix")
    assert MixSummary.model_validate(stored.summary).to_json() == stored.summary


def test_the_typed_form_holds_all_that_the_command_fit_stored():
    stored = json.loads((STORED / "format_1_fit_command" / "summary.json").read_text("utf-8"))
    assert FitSummary.model_validate(stored).to_json() == stored


@pytest.mark.parametrize("name", ONE_STOCK)
def test_a_stored_study_gives_its_stored_central_values(name):
    found, stored = run(load_study(STORED / name / "study.toml")), load_results(STORED / name)
    assert found.summary["central"] == pytest.approx(stored.summary["central"], rel=1e-6)


@pytest.mark.slow
def test_a_stored_fishery_gives_its_stored_advice():
    found, stored = run(load_study(STORED / "format_1_mix" / "study.toml")), load_results(STORED / "format_1_mix")
    for key in ("effort", "mesh"):
        assert found.summary["advice"]["recommended"][key] == stored.summary["advice"]["recommended"][key]
