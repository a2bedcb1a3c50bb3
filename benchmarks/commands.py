"""Whole commands, each in a process of its own. Peak memory needs Linux or macOS."""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from common import STUDIES, Row, against, best_times, seconds, sized

IMPORTS = (
    "import numpy, scipy.stats, SALib.analyze.sobol, statsmodels.api, pandas, matplotlib.pyplot, "
    "numba, pydantic, pyarrow.parquet, jinja2, typer, rich.console"
)
# The command, with the time for which numba's compiler ran written to a file.
TIMED_COMPILER = """
import pathlib, sys
from numba.core import event
from uncertain_ypr.cli import main
log = pathlib.Path(sys.argv.pop())
with event.install_timer("numba:compile", lambda seconds: log.write_text(str(seconds))):
    try:
        main()
    except SystemExit as stop:
        assert not stop.code
"""


def _process(*arguments, env=None):
    """Seconds and peak GiB."""
    start = time.perf_counter()
    with tempfile.TemporaryFile() as log:
        process = subprocess.Popen([sys.executable, *map(str, arguments)], stdout=log, stderr=log, env=env)
        _, status, usage = os.wait4(process.pid, 0)
        if status:
            log.seek(0)
            raise SystemExit(log.read().decode())
    return time.perf_counter() - start, usage.ru_maxrss / 2 ** (30 if sys.platform == "darwin" else 20)


def _run(folder, name, settings=(), options=()):
    options = [*options, *(f"--set={setting}" for setting in settings)]
    return _process("-m", "uncertain_ypr", "run", STUDIES / f"{name}.toml", "--out", folder, *options)


def rows():
    with tempfile.TemporaryDirectory() as scratch:
        out, log = Path(scratch, "out"), Path(scratch, "compiling")
        cached, imports, single = best_times(
            lambda: _run(out, "sirm"),
            lambda: _process("-c", IMPORTS),
            lambda: _run(out, "sirm", options=["--workers=1"]),
            repeats=3,
        )
        yield Row(
            "sirm.toml with advice and report, against the imports",
            against(cached, imports),
            cached / imports,
            most=5,
        )
        yield Row("The same, two threads against one", against(cached, single), single / cached)
        empty = os.environ | {"NUMBA_CACHE_DIR": str(Path(scratch, "cache"))}
        first, _ = _process("-c", TIMED_COMPILER, "run", STUDIES / "sirm.toml", "--out", out, log, env=empty)
        times = f"{seconds(first)}, of which {seconds(float(log.read_text()))} in the compiler"
        yield Row("The same, first run against a later one", times, first / cached)

        for name in ("haputhantri", "sirm"):
            (small, _), (large, memory) = (_run(out, name, sized(n)) for n in (10**6, 10**7))
            yield Row(
                f"10^7 draws against 10^6, {name}.toml",
                against(large, small),
                large / small,
                most=11,
            )
            yield Row(f"Peak memory of those 10^7 draws in GiB, {name}.toml", "", memory, most=2)
