"""The results folder: what it holds, and whom it never harms."""

import errno
import json
from pathlib import Path

import filelock
import pandas as pd
import pytest
from helpers import STUDIES, about, contents, study

from uncertain_ypr import RunError, StudyError, load_results, load_study, run
from uncertain_ypr.results import record
from uncertain_ypr.results.folder import open_folder


def small(M=0.5):
    return study({"M": about(M)}, analysis={"outputs": ["ypr"]})


@pytest.fixture
def out(tmp_path):
    run(small(), out=tmp_path / "out", report=False)
    return tmp_path / "out"


def test_the_folder_is_as_designed_and_its_study_gives_the_same_results_again(tmp_path):
    settings = ["sampling.n=64", "sensitivity.n=128", "advice.n=256", "advice.candidates=[]"]
    found = run(load_study(STUDIES / "data_poor.toml", settings=settings))
    found.save(tmp_path, report=False)
    names = {
        "study.toml",
        "inputs/growth_bootstrap.csv",
        "draws.parquet",
        "draws.csv",
        "tables/sobol.csv",
        "tables.xlsx",
    }
    assert names <= set(contents(tmp_path))
    summary = json.loads((tmp_path / "summary.json").read_text(), parse_constant=pytest.fail)
    assert {"format", "title", "seed", "versions", "n_draws", "n_excluded", "warnings", "central"} <= set(summary)
    assert {"mean", "sd", "min", "max", "q05", "q50", "q95", "mcse", "at_bound"} <= set(summary["outputs"]["ypr"])
    assert {"F", "Lc", "risk", "mean_ypr", "median_spr"} <= set(summary["advice"]["recommended"])
    assert "Linf+K" in summary["sobol"]["ypr"]["factors"]

    loaded = load_results(tmp_path)
    assert loaded.summary == summary == found.summary
    pd.testing.assert_frame_equal(loaded.draws, found.draws, check_exact=True)
    csv = pd.read_csv(tmp_path / "draws.csv")
    pd.testing.assert_frame_equal(csv, found.draws, rtol=1e-12, check_dtype=False)
    again = run(load_study(tmp_path / "study.toml"))
    pd.testing.assert_frame_equal(again.draws, found.draws, check_exact=True)
    assert again.summary["advice"]["recommended"] == summary["advice"]["recommended"]


def test_a_large_run_has_no_csv(tmp_path):
    run(study({"M": about(0.5)}, sampling={"n": 200_001}, analysis={"outputs": ["ypr"]}), out=tmp_path, report=False)
    assert not (tmp_path / "draws.csv").exists()
    assert len(load_results(tmp_path).draws) == 200_001


@pytest.mark.parametrize("name", ["report.html", "study.toml", "summary.json", "tables/curves.csv", "tables"])
def test_a_users_file_is_never_overwritten(tmp_path, name):
    (tmp_path / name).parent.mkdir(exist_ok=True)
    (tmp_path / name).write_text("mine")
    with pytest.raises(StudyError, match="not written by uncertain-ypr"):
        run(small(), out=tmp_path, report=False)
    assert contents(tmp_path) == {name: b"mine"}


def test_an_edited_copy_of_the_study_is_the_users(out):
    with (out / "study.toml").open("a") as file:
        file.write("# my note\n")
    with pytest.raises(StudyError, match="has been edited"):
        run(small(), out=out)


def test_a_new_run_replaces_all_of_the_old_one_and_nothing_else(tmp_path):
    run(small(), out=tmp_path)
    (tmp_path / "figures" / "mine.png").write_text("mine")
    run(small(0.6), out=tmp_path, report=False)
    assert load_results(tmp_path).summary["inputs"]["M"]["centre"] == 0.6
    assert [name for name in contents(tmp_path) if name.startswith(("figures", "report"))] == ["figures/mine.png"]


def test_a_failed_run_leaves_the_earlier_results(out, monkeypatch):
    def full(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    before = contents(out)
    monkeypatch.setattr(record, "write_tables", full)
    with pytest.raises(OSError, match="No space"):
        run(small(0.6), out=out)
    assert contents(out) == before


def test_results_that_were_half_moved_into_place_are_finished_on_opening(out, monkeypatch):
    replace = Path.replace

    def interrupted(self, target):
        if target == out / "grids.json":
            raise KeyboardInterrupt
        return replace(self, target)

    with monkeypatch.context() as patch:
        patch.setattr(Path, "replace", interrupted)
        with pytest.raises(KeyboardInterrupt):
            run(small(0.6), out=out, report=False)
    assert not (out / "summary.json").exists()
    assert load_results(out).summary == run(small(0.6)).summary


@pytest.mark.parametrize("left", [lambda data: b"", lambda data: data[:60], lambda data: bytes(len(data))])
def test_a_power_cut_that_spoils_the_manifest_costs_nothing(out, left):
    (out / "manifest.json").write_bytes(left((out / "manifest.json").read_bytes()))
    (out / "tables" / "mine.csv").write_text("mine")
    edited = (out / "study.toml").read_text() + "# my note\n"
    (out / "study.toml").write_text(edited)
    for M in (0.6, 0.7):
        assert run(small(M), out=out, report=False).summary == load_results(out).summary == run(small(M)).summary
    assert [(out / name).read_text() for name in ("tables/mine.csv", "study.toml.earlier")] == ["mine", edited]


def test_anothers_manifest_is_not_taken_for_a_spoilt_one(out):
    (out / "manifest.json").write_text('{"name": "my web page"')
    with pytest.raises(StudyError, match="not written by uncertain-ypr"):
        run(small(), out=out, report=False)


def test_a_journal_that_is_cut_short_stops_nothing(out):
    (out / ".uncertain-ypr" / "journal.json").write_text('{"remove": [')
    assert run(small(0.6), out=out, report=False).summary == load_results(out).summary


def test_a_file_is_ours_in_any_case_where_the_system_ignores_case(out):
    manifest = out / "manifest.json"
    manifest.write_text(manifest.read_text().replace("tables.xlsx", "Tables.xlsx"))
    if not (out / "Tables.xlsx").exists():
        (out / "Tables.xlsx").hardlink_to(out / "tables.xlsx")  # one file under both names, as such a system has
    assert run(small(0.6), out=out, report=False).summary == load_results(out).summary


def test_a_file_that_a_scanner_holds_for_a_moment_is_waited_for(out, monkeypatch):
    replace, held = Path.replace, set()

    def scanned(self, target):
        if target not in held:
            held.add(target)
            raise PermissionError(errno.EACCES, "Access is denied")
        return replace(self, target)

    monkeypatch.setattr("uncertain_ypr.support.files._PAUSES", (0,))
    monkeypatch.setattr(Path, "replace", scanned)
    assert run(small(0.6), out=out, report=False).summary == load_results(out).summary


def test_two_runs_cannot_write_one_folder(out):
    with open_folder(out), pytest.raises(StudyError, match="another run is writing"):
        run(small(), out=out)


def test_a_manifest_cannot_lead_outside_its_folder(out):
    (victim := out.parent / "victim.txt").write_text("mine")
    manifest = json.loads((out / "manifest.json").read_text())
    manifest["uncertain-ypr files"] |= {"../victim.txt": None, str(victim): None}
    (out / "manifest.json").write_text(json.dumps(manifest))
    run(small(), out=out, report=False)
    assert victim.read_text() == "mine"


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [("summary.json", '{"format": 99}', "Upgrade"), ("summary.json", "{", "damaged"), ("draws.parquet", "", "damaged")],
)
def test_damaged_or_newer_results_get_a_message(out, name, content, message):
    (out / name).write_text(content)
    with pytest.raises(StudyError, match=message):
        load_results(out)


def test_a_stray_file_among_the_chunks_stops_nothing(out):
    (chunks := out / ".uncertain-ypr" / "chunks").mkdir()
    (chunks / ".DS_Store").write_text("")
    assert run(small(0.6), out=out, report=False).summary == load_results(out).summary


def test_a_workbook_that_is_open_costs_nothing(out, monkeypatch):
    replace, before = Path.replace, contents(out)

    def locked(self, target):
        if out / "tables.xlsx" in (self, target):
            raise PermissionError(errno.EACCES, "Access is denied")
        return replace(self, target)

    with monkeypatch.context() as patch:
        patch.setattr(Path, "replace", locked)
        with pytest.raises(RunError, match=r"tables\.xlsx.*close it"):
            run(small(0.6), out=out, report=False)
        assert contents(out) == before
        assert load_results(out).summary["inputs"]["M"]["centre"] == 0.5
    assert run(small(0.6), out=out, report=False).summary == load_results(out).summary


@pytest.mark.parametrize("error", [NotImplementedError(), filelock.Timeout("lock"), OSError(errno.ENOLCK, "No locks")])
def test_a_file_system_without_locks_still_keeps_two_runs_apart(out, monkeypatch, error):
    def unsupported(self):
        raise error

    monkeypatch.setattr(filelock.FileLock, "acquire", unsupported)
    with open_folder(out), pytest.raises(StudyError, match="another run is writing"):
        run(small(), out=out)
    assert run(small(0.6), out=out, report=False).summary == load_results(out).summary
