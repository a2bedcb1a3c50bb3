import json
import os
import subprocess
from pathlib import Path

import pytest
from helpers import COMMAND, STUDIES, about, contents, python, write_study

from uncertain_ypr import __version__

EXAMPLES = sorted(path.stem for path in STUDIES.glob("*.toml"))
HEAVY = {"numpy", "scipy", "pandas", "numba", "matplotlib", "pydantic", "statsmodels", "SALib", "pyarrow", "dask"}


@pytest.mark.parametrize(("flag", "shown"), [("--help", "batch"), ("--version", __version__)])
def test_help_and_version_import_nothing_heavy(flag, shown):
    timed = os.environ | {"PYTHONPROFILEIMPORTTIME": "1"}
    done = subprocess.run([*COMMAND, flag], capture_output=True, text=True, env=timed, check=True)
    imported = {line.split("|")[-1].strip() for line in done.stderr.splitlines()}
    assert shown in done.stdout
    assert "typer" in imported
    assert not imported & HEAVY


def test_a_run_prints_results_to_stdout_and_warnings_to_stderr(cli):
    settings = ["--set=sampling.levels=5", "--set=parameters.temperature=28"]
    code, out, err = cli("run", STUDIES / "haputhantri.toml", *settings, "--no-report")
    assert code == 0
    assert "29.43" in out
    assert "Note: F_max = 5 is the edge of the search" in out
    assert [line for line in err.splitlines() if "Warning" in line] == [
        "Warning: This beverton_holt model does not use temperature."
    ]
    assert "Warning" not in out
    assert json.loads(Path("results/haputhantri/summary.json").read_text())["n_draws"] == 125
    assert not Path("results/haputhantri/report.html").exists()


def test_check_shows_each_input_and_the_size_and_writes_nothing(cli):
    code, out, _ = cli("check", STUDIES / "sirm.toml")
    row = next(line for line in out.splitlines() if "lognormal" in line)
    assert code == 0
    assert row.split()[-5:] == ["per", "year", "0.96", "0.577", "1.6"]
    assert "10,000 draws" in out
    assert not list(Path().iterdir())


@pytest.mark.parametrize("name", EXAMPLES)
@pytest.mark.slow
def test_each_example_can_be_written_and_run(cli, name):
    assert name in cli("init", "--list").out
    assert cli("init", name).code == 0
    small = ["sampling.n=128", "sensitivity.n=128"]
    small += ['analysis.outputs=["ypr"]', "search.mesh.step=1"] * (name == "mixed")
    small += ["sampling.levels=3"] * (name == "haputhantri")
    small += ["advice.n=256"] * ("[advice]" in Path(f"{name}.toml").read_text(encoding="utf-8"))
    code, _, err = cli("run", f"{name}.toml", "--allow-code", "--no-report", *(f"--set={x}" for x in small))
    assert code == 0, err
    summary = json.loads(Path("results", name, "summary.json").read_text())
    assert summary["advice"]["limiting"] if name == "mixed" else summary["central"]["ypr"] > 0


def test_init_overwrites_nothing(cli):
    Path("starter.toml").write_text("mine")
    code, _, err = cli("init")
    assert (code, Path("starter.toml").read_text()) == (2, "mine")
    assert "already exists" in err


@pytest.mark.parametrize("command", ["run", "check"])
@pytest.mark.parametrize(
    ("setting", "message"),
    [
        ("parameters.K=-1", "K must be above 0"),
        ("parameters.Lr=30", "Lr (30) must be below Linf"),
        ("sampling.sead=1", "Did you mean seed?"),
        ('sampling={method="grid", levels=317}', "10^15 points"),
        ("sampling.n=1000000000", "at most 20,000,000"),
        ("sampling.n", "expected KEY=VALUE"),
    ],
)
def test_a_bad_study_exits_2_and_writes_nothing(cli, command, setting, message):
    code, out, err = cli(command, STUDIES / "sirm.toml", "--set", setting)
    assert (code, out) == (2, "")
    assert message in err
    assert not list(Path().iterdir())


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["run", "broken.toml"], "line 1: not valid TOML"),
        (["run", "absent.toml"], "no such file"),
        (["run"], "Missing argument"),
        (["run", "."], "is a folder"),
        (["run", STUDIES / "own_model.toml"], "--allow-code"),
        (["run", STUDIES / "sparre.toml", "--workers", "0"], "--workers"),
        (["run", STUDIES / "sparre.toml", "--out", "broken.toml"], "cannot be used as an output folder"),
        (["report", "."], "no finished results"),
        (["init", "sirn"], "Did you mean sirm?"),
    ],
)
def test_a_bad_command_exits_2(cli, arguments, message):
    Path("broken.toml").write_text("[model\n")
    code, _, err = cli(*arguments)
    assert code == 2
    assert message in err


def test_a_fault_in_the_program_is_not_taken_for_an_abort(cli, monkeypatch):
    def fail(*_):
        raise EOFError("Ran out of input")

    monkeypatch.setattr("uncertain_ypr.api.plan_for", fail)
    with pytest.raises(RuntimeError, match="Ran out of input"):
        cli("check", STUDIES / "sparre.toml")


@pytest.mark.slow
def test_report_adds_to_stored_results_and_changes_none(cli):
    write_study(Path("a.toml"), {"M": about(0.5)}, analysis={"outputs": ["ypr"]})
    cli("run", "a.toml", "--out", "out", "--no-report")
    before = contents(Path("out"))
    assert cli("report", "out").code == 0
    after = contents(Path("out"))
    assert [name for name in before if after[name] != before[name]] == ["manifest.json"]
    assert "report.html" in after


@pytest.mark.slow
def test_the_api_prints_nothing_and_draws_nothing():
    code = (
        "import sys, uncertain_ypr as u\n"
        f"u.run(u.load_study({str(STUDIES / 'sparre.toml')!r}))\n"
        "print(sorted({'matplotlib.figure', 'distributed'} & set(sys.modules)))"
    )
    assert python(code) == "[]\n"
