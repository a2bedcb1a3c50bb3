"""The committed tree, installed outside the checkout: make test-install."""

import json
import subprocess
import sys
import venv

import pytest
from helpers import ROOT

pytestmark = pytest.mark.packaging


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_an_install_runs_init_and_then_run(source, tmp_path):
    def call(*arguments):
        subprocess.run(list(map(str, arguments)), cwd=tmp_path, check=True)

    venv.create(tmp_path / "env", with_pip=True)
    scripts = tmp_path / "env" / ("Scripts" if sys.platform == "win32" else "bin")
    requirement = f"git+{ROOT.as_uri()}"
    if source == "wheel":
        call(scripts / "pip", "wheel", "--quiet", "--no-deps", requirement)
        (requirement,) = tmp_path.glob("*.whl")
    call(scripts / "pip", "install", "--quiet", requirement)
    call(scripts / "uncertain-ypr", "init")
    call(scripts / "uncertain-ypr", "run", "starter.toml", "--set=sensitivity.n=128", "--set=advice.n=512")
    assert list(tmp_path.glob("env/**/uncertain_ypr/app/static/app.js"))
    without_extra = subprocess.run([scripts / "uncertain-ypr", "app"], capture_output=True, text=True, check=False)
    assert "uncertain-ypr[app]" in without_extra.stderr
    out = tmp_path / "results" / "starter"
    assert json.loads((out / "summary.json").read_text())["advice"]["recommended"]["safe"]
    assert "the median change in yield is" in (out / "report.html").read_text(encoding="utf-8")
