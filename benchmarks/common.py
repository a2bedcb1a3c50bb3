"""Timing, and the studies that are timed."""

import math
import os
import subprocess
import sys
import tempfile
import time
import timeit
import tomllib
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import tomli_w

from uncertain_ypr import load_study

STUDIES = Path(__file__).parents[1] / "studies"
JOINT = 'analysis.outputs=["ypr_max", "tc_opt", "F_max"]'


@dataclass(frozen=True)
class Row:
    """A row of docs/performance.md, with its target. Each benchmark lists its own as ``ROWS``."""

    measure: str
    least: float = 0
    most: float = math.inf

    def figure(self, figure, times=""):
        """The row as a line of the table."""
        target = f"≤ {self.most:g}" if self.most < math.inf else f"≥ {self.least:,g}"
        if self.least and self.most < math.inf:
            target = f"{self.least:g} to {self.most:g}"
        verdict = "met" if self.least <= figure <= self.most else "missed"
        text = f"{figure:,.0f}" if figure >= 100 else f"{figure:.3g}"
        return f"| {self.measure} | {times} | {text} | {target} | {verdict} |"

    def cost(self, ours, theirs):
        return self.figure(ours / theirs, against(ours, theirs))

    def gain(self, ours, theirs):
        return self.figure(theirs / ours, against(ours, theirs))


def best_times(*functions, repeats=5):
    """Each one's shortest time. They take turns, to share any load, and the first round may warm caches."""
    return np.min([[timeit.timeit(f, "gc.enable()", number=1) for f in functions] for _ in range(repeats)], axis=0)


def process(*arguments, env=None, cwd=None):
    """Seconds, and the peak GiB of the largest process. That needs Linux or macOS."""
    env = {key: x for key, x in (env or os.environ).items() if key != "PYTHONDONTWRITEBYTECODE"}
    start = time.perf_counter()
    with tempfile.TemporaryFile() as log:
        child = subprocess.Popen([sys.executable, *map(str, arguments)], stdout=log, stderr=log, env=env, cwd=cwd)
        _, status, usage = os.wait4(child.pid, 0)
        if status:
            log.seek(0)
            raise SystemExit(log.read().decode())
    return time.perf_counter() - start, usage.ru_maxrss / 2 ** (30 if sys.platform == "darwin" else 20)


def command(study, *settings, options=(), env=None):
    """A whole run of a shipped study, of a file, or of a study's data, in a process of its own."""
    with tempfile.TemporaryDirectory() as folder:
        path = STUDIES / f"{study}.toml" if isinstance(study, str) else study
        if isinstance(study, dict):
            (path := Path(folder, "study.toml")).write_text(tomli_w.dumps(study))
        options = [*options, "--allow-code", *(f"--set={setting}" for setting in settings)]
        return process("-m", "uncertain_ypr", "run", path, "--out", Path(folder, "out"), *options, env=env)


def shipped(name):
    return tomllib.loads((STUDIES / f"{name}.toml").read_text(encoding="utf-8"))


def seconds(x):
    unit, scale = next((u, s) for u, s in (("s", 1), ("ms", 1e-3), ("µs", 1e-6), ("ns", 1e-9)) if x >= s or u == "ns")
    return f"{x / scale:.3g} {unit}"


def against(ours, theirs):
    return f"{seconds(ours)} against {seconds(theirs)}"


def sized(n):
    """Settings for n draws of the joint optimum."""
    return ["sampling.method=lhs", f"sampling.n={n}", JOINT]


def study_without_advice(name, settings):
    study = load_study(STUDIES / f"{name}.toml", settings=settings)
    return type(study).from_dict({key: value for key, value in study.to_dict().items() if key != "advice"})
