"""Work in child processes, and draws that wait on disk, change no result."""

import os
import queue

import numpy as np
from helpers import about, assert_identical, contents, study

from uncertain_ypr import load_results, run
from uncertain_ypr.models.kernels import loops
from uncertain_ypr.models.kernels.jit import compiled
from uncertain_ypr.report import painters
from uncertain_ypr.results import record
from uncertain_ypr.runner import runner
from uncertain_ypr.runner.columns import ColumnStore
from uncertain_ypr.support import processes


def test_draws_on_disk_give_the_same_results_even_when_the_folder_is_replaced(tmp_path, monkeypatch):
    scenario = {"name": "later", "parameters": {"Lc": 30}}
    given = study(
        {"M": about(0.5, 40), "F": None, "Z": 0.65}, scenarios=[scenario], sampling={"n": 3000}, regression={"order": 1}
    )
    in_memory = run(given)
    monkeypatch.setattr(runner, "MOST_BYTES_IN_MEMORY", 0)
    monkeypatch.setattr(record, "MAX_CSV_ROWS", 0)
    monkeypatch.setattr(record, "_ROW_GROUP", 700)
    on_disk = run(given, out=tmp_path, report=False)
    assert_identical(load_results(tmp_path), in_memory)
    run(study(), out=tmp_path, report=False)
    assert not any(isinstance(column, np.ndarray) for column in on_disk._record.draws._columns.values())
    assert_identical(on_disk, in_memory)
    assert in_memory.summary["n_excluded"] > 0


def test_a_column_on_disk_is_filled_in_chunks(tmp_path):
    draws = ColumnStore(tmp_path)
    for start in (0, 3):
        draws.fill("x", 6, start, np.arange(start, start + 3.0))
        draws.fill("flag", 6, start, np.array([True, False, start > 0]))
    assert (draws["x"].tolist(), draws.rows("flag", 2, 99).tolist()) == ([0, 1, 2, 3, 4, 5], [False, True, False, True])
    assert list(tmp_path.iterdir()) == [] or os.name == "nt"


def test_painters_draw_the_same_bytes(tmp_path, monkeypatch):
    found = run(study(), report=False)
    monkeypatch.setattr(painters, "usable_cores", lambda: 2)
    with monkeypatch.context() as patch:
        patch.setattr(painters, "_painters", [])
        found.save(tmp_path / "here")
    painters.start(2)
    monkeypatch.setattr(painters, "_paint", None)  # so that this process cannot step in
    found.save(tmp_path / "there")
    here, there = (contents(tmp_path / place / "figures") for place in ("here", "there"))
    assert here == there != {}


def test_a_painter_that_hangs_is_dismissed(tmp_path, monkeypatch):
    child = processes.spawn("signal", "pause", listens=True)
    monkeypatch.setattr(painters, "_painters", [child])
    monkeypatch.setattr(painters, "_orders", queue.SimpleQueue())  # which no other painter hears
    monkeypatch.setattr(painters, "PAINTER_SECONDS", 0.2)
    run(study(), out=tmp_path)
    assert contents(tmp_path / "figures") and child.poll() is not None and not painters.are_started()


def test_what_is_compiled_ahead_is_what_a_run_calls():
    run(study(advice={}))
    for name in ("solve", "paths"):
        entry = compiled(getattr(loops, name), False)
        assert len(entry.signatures) == 1
