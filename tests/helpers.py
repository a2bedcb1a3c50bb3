"""Small studies, and ways to run them."""

import subprocess
import sys
from pathlib import Path

import pandas as pd
import tomli_w

from uncertain_ypr import Study, run
from uncertain_ypr.pipeline.plan import make_plan

ROOT = Path(__file__).parents[1]
STUDIES = ROOT / "studies"
CASES = ROOT / "tests" / "cases"
COMMAND = [sys.executable, "-m", "uncertain_ypr"]

# An illustrative stock.
STOCK = {"M": 0.5, "K": 0.3, "Linf": 60, "Winf": 2400, "t0": -0.2, "Lc": 25, "F": 0.6}
# The illustrative stock for which the reference values were integrated.
REFERENCE = {"M": 0.45, "K": 0.3, "Linf": 60, "Winf": 2160, "t0": -0.3, "tr": 0.5, "tmax": 20, "Lm50": 35, "Lm95": 40}
REFERENCE |= {"F": 0.5, "Lc": 24, "delta_C": 0.05}
UNEXPLAINED = {"sensitivity": {"method": "none"}, "regression": {"order": 0}}


def about(value, percent=10):
    return {"value": value, "percent": percent}


def lognormal(median, sdlog):
    return {"dist": "lognormal", "median": median, "sdlog": sdlog}


def data(parameters=None, model="beverton_holt", **tables):
    """The stock with these parameters changed. None removes one."""
    merged = {name: value for name, value in (STOCK | (parameters or {})).items() if value is not None}
    model = {"name": model} if isinstance(model, str) else model
    return {"model": model, "parameters": merged, "sampling": {"n": 256}} | UNEXPLAINED | tables


def study(parameters=None, model="beverton_holt", folder=".", **tables):
    return Study.from_dict(data(parameters, model, **tables), folder=folder, allow_code=True)


def results(*arguments, **tables):
    return run(study(*arguments, **tables))


def central(model, parameters, outputs, folder=".", **tables):
    """Outputs at exactly these parameters, without the analyses of a whole run."""
    given = {"model": model, "parameters": parameters, "analysis": {"outputs": outputs}} | tables
    job = make_plan(Study.from_dict(given, folder=folder, allow_code=True)).job
    return {name: column[0] for name, column in job.at_values(job.inputs.at({}, 1)).items()}


def notices(checked):
    """The warnings that come before a run, by code."""
    return {notice.code: notice.message for notice in make_plan(checked).notices}


def warnings_of(found):
    return {warning["code"]: warning["message"] for warning in found.summary["warnings"]}


def write_study(path, *arguments, **tables):
    path.write_text(tomli_w.dumps(data(*arguments, **tables)), encoding="utf-8")
    return path


def python(code, **options):
    """What a script prints in a process of its own."""
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=False, **options)
    assert done.returncode == 0, done.stderr
    return done.stdout


def contents(folder):
    """Every visible file's bytes."""
    files = (path for path in folder.rglob("*") if path.is_file() and ".uncertain-ypr" not in path.parts)
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in files}


def assert_identical(first, second):
    """Two results, to the bit."""
    assert first.summary == second.summary
    pd.testing.assert_frame_equal(first.draws, second.draws, check_exact=True)
