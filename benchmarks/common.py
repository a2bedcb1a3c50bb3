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


@dataclass
class Row:
    measure: str
    times: str
    ratio: float
    least: float = 0
    most: float = math.inf

    def __str__(self):
        target = ", ".join([f"≥ {self.least:,g}"] * bool(self.least) + [f"≤ {self.most:g}"] * (self.most < math.inf))
        verdict = "" if not target else "met" if self.least <= self.ratio <= self.most else "missed"
        ratio = f"{self.ratio:,.0f}" if self.ratio >= 100 else f"{self.ratio:.3g}"
        return f"| {self.measure} | {self.times} | {ratio} | {target} | {verdict} |"


def best_times(*functions, repeats=5):
    """Each one's shortest time, after a round that compiles and warms caches. They take turns, to share any load."""
    return np.min(
        [[timeit.timeit(f, "gc.enable()", number=1) for f in functions] for _ in range(repeats + 1)][1:], axis=0
    )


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


def ratio(measure, ours, theirs, **target):
    return Row(measure, against(ours, theirs), ours / theirs, **target)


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
