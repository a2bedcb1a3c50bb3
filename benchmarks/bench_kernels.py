"""Each compiled kernel against the time of its exponentials alone.

Run as a script with NUMBA_DISABLE_JIT=1, this file prints how many exponentials each kernel takes a draw.
"""

import json
import math
import os
import subprocess
import sys

import numba
import numpy as np
from common import Row, best_times, sized, study_without_advice

from uncertain_ypr.models.kernels import exponential
from uncertain_ypr.models.kernels.codes import LANDED_WEIGHT, SLOPE_IN_F
from uncertain_ypr.pipeline.plan import make_plan

MODELS = {
    "cohort, logistic": ("sirm", []),
    "time steps, logistic": ("sirm", ["model.name=thompson_bell"]),
}


def calls(name, settings, n):
    """The four kernels, each ready to run on n draws."""
    plan = make_plan(study_without_advice(name, [*sized(n), *settings]))
    job = plan.job
    stock, _ = job.model.screen(job.inputs.values(plan.design.points(0, n), n), needs_spr=False)
    curves, gear, rows, (low, high) = job.model.curves(stock), stock.current_gear, np.arange(n), job.box.F_bounds(stock)
    first, last = (stock.gear(job.box.lever, x) for x in (job.box.gear.min, job.box.gear.max))
    F, share = high[:, None].copy(), np.array([0.1])
    return {
        "yield": lambda: curves.values(LANDED_WEIGHT, F, gear, rows),
        "peak in F": lambda: curves.peaks(gear, low, high, rows),
        "F0.1": lambda: curves.roots(LANDED_WEIGHT, SLOPE_IN_F, share, gear, high, rows),
        "joint optimum": lambda: curves.best_gear(low, high, first, last, rows),
    }


def count_exponentials(n=16):
    count = 0

    def counted(function):
        def wrapper(*arguments):
            nonlocal count
            count += 1
            return function(*arguments)

        return wrapper

    ours, plain = exponential.exp, counted(math.exp)
    for module in list(sys.modules.values()):
        if module.__name__.startswith("uncertain_ypr") and getattr(module, "exp", None) is ours:
            module.exp = plain
    math.exp, math.expm1, math.pow = plain, counted(math.expm1), counted(math.pow)
    counts = {}
    for model, study in MODELS.items():
        for kernel, call in calls(*study, n).items():
            count = 0
            call()
            counts[f"{model}: {kernel}"] = count / n
    return counts


@numba.njit
def _exponentials(x, out):
    for i in range(x.size):
        out[i] = math.exp(x[i])


def _row(name):
    return Row(f"Kernel of {name}, against its exponentials", most=3)


ROWS = [_row(f"{model}: {kernel}") for model in MODELS for kernel in ("yield", "peak in F", "F0.1", "joint optimum")]


def rows():
    counted = subprocess.run(
        [sys.executable, __file__], env=os.environ | {"NUMBA_DISABLE_JIT": "1"}, check=True, capture_output=True
    )
    counts = json.loads(counted.stdout)
    x = -5 * np.random.default_rng(0).random(100_000)
    out = np.empty_like(x)
    for model, study in MODELS.items():
        n = 256 if "steps" in model else 4096
        for kernel, call in calls(*study, n).items():
            name = f"{model}: {kernel}"
            ours, alone = best_times(call, lambda: _exponentials(x, out), repeats=7) / [n, x.size / counts[name]]
            yield _row(name).cost(ours, alone)


if __name__ == "__main__":
    print(json.dumps(count_exponentials()))
