import os
import shutil
import sys
from collections import namedtuple

import pytest
from gate import Gate

from uncertain_ypr.cli import main

BROWSERS = ("chromium", "chromium-browser", "google-chrome")
OFFLINE = ["--disable-background-networking", "--disable-component-update", "--disable-quic", "--disable-sync"]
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
    from playwright.sync_api import sync_playwright

    path = os.environ.get("CHROMIUM") or next(filter(None, map(shutil.which, BROWSERS)), None)
    assert path, "Install Chromium, or set CHROMIUM to a browser's path."
    with sync_playwright() as playwright:
        yield (launched := playwright.chromium.launch(executable_path=path, args=OFFLINE))
        launched.close()


@pytest.fixture
def gate(tmp_path, monkeypatch):
    (folder := tmp_path / "gate").mkdir()
    monkeypatch.setenv("GATE", str(folder))
    yield (made := Gate(folder))
    made.open()
