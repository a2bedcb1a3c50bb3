"""Timing, and the studies that are timed."""

import math
import timeit
from dataclasses import dataclass
from pathlib import Path

import numpy as np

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
        target = f"≥ {self.least:,g}" if self.least else f"≤ {self.most:g}" if self.most < math.inf else ""
        verdict = "" if not target else "met" if self.least <= self.ratio <= self.most else "missed"
        ratio = f"{self.ratio:,.0f}" if self.ratio >= 100 else f"{self.ratio:.3g}"
        return f"| {self.measure} | {self.times} | {ratio} | {target} | {verdict} |"


def best_times(*functions, repeats=5):
    """Each one's shortest time, after a round that compiles and warms caches. They take turns, to share any load."""
    return np.min(
        [[timeit.timeit(f, "gc.enable()", number=1) for f in functions] for _ in range(repeats + 1)][1:], axis=0
    )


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
