"""Whole commands, each in a process of its own."""

import os
import tempfile
from functools import partial

from common import best_times, command, process, ratio, shipped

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


def rows():
    runs = (partial(command, "sirm"), partial(process, "-c", IMPORTS), partial(command, "own_model"))
    later, imports, own = best_times(*runs, repeats=2)
    yield ratio("sirm.toml with advice and report, against the imports", later, imports, most=2.5)
    with tempfile.TemporaryDirectory() as cache:
        first, _ = command("sirm", env=os.environ | {"NUMBA_CACHE_DIR": cache})
    yield ratio("The first run with an empty compile cache, against a later one", first, later, most=1.7)
    yield ratio("own_model.toml, against sirm.toml", own, later, most=1.5)
    numpy, *quick = best_times(
        partial(process, "-c", "import numpy"), partial(_quick, "--help"), partial(_quick, "init")
    )
    for name, time in zip(("--help", "init"), quick, strict=True):
        yield ratio(f"`{name}`, against importing NumPy", time, numpy, most=3)
    command("sparre")  # compiles
    times = (command(_long_lived(model))[0] for model in ("thompson_bell", "cohort"))
    yield ratio("`thompson_bell` with a dome and 40 years, against `cohort`", *times, most=4)
