"""Whole commands, each in a process of its own."""

import os
import tempfile
from functools import partial

from common import STUDIES, Row, best_times, command, process, shipped

IMPORTS = (
    "import numpy, scipy.stats, SALib.analyze.sobol, statsmodels.api, pandas, matplotlib.pyplot, "
    "numba, pydantic, pyarrow.parquet, jinja2, typer, rich.console"
)


def _quick(*arguments):
    with tempfile.TemporaryDirectory() as folder:
        process("-m", "uncertain_ypr", *arguments, cwd=folder)


def _long_lived(model):
    """An illustrative stock that lives 40 years, and meets a dome."""
    study = shipped("starter")
    changed = {
        "K": {"value": 0.12, "percent": 15},
        "M": {"value": 0.14, "percent": 30},
        "F": {"value": 0.2, "percent": 30},
    }
    study["parameters"] |= changed | {"tmax": 40, "Lc": 26, "dome_sd": 6}
    del study["parameters"]["L75"]
    return study | {"model": {"name": model, "selectivity": "normal"}, "search": {"F": {"min": 0, "max": 1}}}


def _estimated_M():
    """As a stock is typed into the app: lengths, an estimate of M, and no bounds on the search. Illustrative."""
    parameters = {"Linf": {"value": 50, "percent": 5}, "K": {"value": 0.13, "percent": 15}, "a": 0.012}
    parameters |= {
        "t0": {"estimator": "pauly"},
        "M": {"estimator": "hamel_cope_k"},
        "Lm50": {"value": 30, "percent": 10},
    }
    lengths = {"file": str(STUDIES / "catch_lengths.csv")}
    return {"model": {"name": "cohort"}, "parameters": parameters, "lengths": lengths, "advice": {}}


def _first_run(study):
    with tempfile.TemporaryDirectory() as cache:
        command(study, env=os.environ | {"NUMBA_CACHE_DIR": cache})


ROWS = SIRM, LENGTHS, ESTIMATED_M, MIXED, FIRST_RUN, OWN_MODEL, HELP, INIT, STEPS = (
    Row("sirm.toml with advice and report, against the imports", most=3.24),
    Row("lengths.toml, against the imports", most=4.35),
    Row("Lengths with an estimated M, against the imports", most=5.52),
    Row("mixed.toml, against the imports", most=15.1),
    Row("sirm.toml with an empty compile cache, against a later run", most=3),
    Row("own_model.toml, against sirm.toml", most=1.5),
    Row("`--help`, against importing NumPy", most=3),
    Row("`init`, against importing NumPy", most=3),
    Row("`thompson_bell` with a dome and 40 years, against `cohort`", most=4),
)


def rows():
    later = (partial(command, study) for study in ("sirm", "lengths", "own_model", _estimated_M(), "mixed"))
    imports, sirm, lengths, own_model, estimated_M, mixed, first_sirm = best_times(
        partial(process, "-c", IMPORTS), *later, partial(_first_run, "sirm"), repeats=3
    )
    yield SIRM.cost(sirm, imports)
    yield LENGTHS.cost(lengths, imports)
    yield ESTIMATED_M.cost(estimated_M, imports)
    yield MIXED.cost(mixed, imports)
    yield FIRST_RUN.cost(first_sirm, sirm)
    yield OWN_MODEL.cost(own_model, sirm)
    numpy, *quick = best_times(
        partial(process, "-c", "import numpy"), partial(_quick, "--help"), partial(_quick, "init")
    )
    yield from (row.cost(time, numpy) for row, time in zip((HELP, INIT), quick, strict=True))
    yield STEPS.cost(*(command(_long_lived(model))[0] for model in ("thompson_bell", "cohort")))
