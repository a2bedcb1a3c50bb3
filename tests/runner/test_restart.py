"""The same numbers however the work is shared out, and however often it is interrupted."""

import errno
import re
import signal
import subprocess
import sys
from pathlib import Path

import pytest
from helpers import COMMAND, STUDIES, about, assert_identical, write_study

from uncertain_ypr import load_results, load_study, run
from uncertain_ypr.pipeline import plan
from uncertain_ypr.runner.store import ChunkStore


def test_any_number_of_threads_gives_the_same_bits():
    study = load_study(STUDIES / "sirm.toml", settings=["sampling.n=3000", "sensitivity.n=256", "advice.n=256"])
    assert_identical(run(study, workers=1), run(study, workers=5))


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
@pytest.mark.parametrize("name", ["SIGKILL", "SIGINT"])
def test_a_stopped_run_goes_on_to_the_same_result(gate, cli, tmp_path, name):
    out = tmp_path / "out"
    gate.close()
    with subprocess.Popen(
        [*COMMAND, *gate.arguments(out)],
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # a background shell ignores it
    ) as process:
        try:
            gate.waiting_process()
            assert "another run is writing" in cli(*gate.arguments(out)).err
            process.send_signal(getattr(signal, name))
        finally:
            gate.open()
        err = process.communicate()[1]
    if name == "SIGINT":
        assert process.returncode == 1
        assert "The same command will go on" in err
        assert "Traceback" not in err
    assert not (out / "summary.json").exists()

    code, _, err = cli(*gate.arguments(out))
    assert code == 0
    assert int(re.search(r"Resumed: (\d+)", err)[1]) >= 4  # the centre, and three of draws
    assert_identical(load_results(out), run(load_study(gate.study, allow_code=True)))
    assert not list(out.rglob("*.npz"))


@pytest.fixture
def stopped(gate, cli, monkeypatch):
    """The command of a run with a model file and a table, after the disk filled up during it."""
    (gate.folder / "K.csv").write_text("K\n" + "".join(f"0.{i}\n" for i in range(20, 40)))
    tables = {"draws": [{"file": "K.csv", "columns": {"K": "K"}}], "analysis": {"outputs": ["ypr"]}}
    write_study(gate.study, {"M": about(0.5), "K": None}, "gated_model.py:Gated", **tables)
    save = ChunkStore.save

    def fill_up(self, name, chunk):
        if name.startswith("3-"):
            raise OSError(errno.ENOSPC, "No space left on device")
        save(self, name, chunk)

    with monkeypatch.context() as patch:
        patch.setattr(ChunkStore, "save", fill_up)
        code, _, err = cli(*gate.arguments("out"))
    assert code == 1
    assert "The disk is full" in err
    return gate.arguments("out")


@pytest.mark.parametrize("kept", [0, 0.5, 1])
def test_after_a_full_disk_the_run_goes_on_but_not_from_a_damaged_chunk(stopped, gate, cli, kept):
    (chunk,) = Path("out").rglob("2-0.npz")
    data = bytearray(chunk.read_bytes())
    data[1000] ^= 1
    chunk.write_bytes(data[: int(kept * len(data))])
    assert "Resumed: 1 finished" in cli(*stopped).err
    assert_identical(load_results("out"), run(load_study(gate.study, allow_code=True)))


@pytest.mark.parametrize(
    ("file", "old", "new"), [("study.toml", "0.5", "0.6"), ("K.csv", "0.2", "0.1"), ("gated_model.py", "- 2", "- 3")]
)
def test_a_changed_file_reuses_nothing(stopped, gate, cli, file, old, new):
    (gate.folder / file).write_text((gate.folder / file).read_text().replace(old, new))
    assert "Resumed" not in cli(*stopped).err
    assert_identical(load_results("out"), run(load_study(gate.study, allow_code=True)))


def test_another_version_reuses_nothing(stopped, cli, monkeypatch):
    newer = plan.signature() | {"uncertain-ypr": "99"}
    monkeypatch.setattr(plan, "signature", lambda: newer)
    code, _, err = cli(*stopped)
    assert code == 0
    assert "Resumed" not in err
