import sys
from collections import namedtuple

import pytest
from app_helpers import chromium
from gate import Gate

from uncertain_ypr.cli import main

Outcome = namedtuple("Outcome", "code out err")


@pytest.fixture
def cli(tmp_path, monkeypatch, capsys):
    """Run a command in this process, from an empty folder. A traceback would fail the test."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("COLUMNS", "160")

    def command(*arguments):
        monkeypatch.setattr(sys, "argv", ["uncertain-ypr", *map(str, arguments)])
        with pytest.raises(SystemExit) as stop:
            main()
        return Outcome(stop.value.code or 0, *capsys.readouterr())

    command.folder = tmp_path
    return command


@pytest.fixture(scope="module")
def browser():
    with chromium() as launched:
        yield launched


@pytest.fixture
def gate(tmp_path, monkeypatch):
    (folder := tmp_path / "gate").mkdir()
    monkeypatch.setenv("GATE", str(folder))
    yield (made := Gate(folder))
    made.open()
