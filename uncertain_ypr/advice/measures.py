"""The measures that a manager could set, in round numbers."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from ..arrays import Floats
from ..models.job import Job
from ..models.search import Box
from ..study.schema import Range

_GRID_POINTS = 36
_GEAR_POINTS = 30


def _tidy(values: Iterable[float]) -> Floats:
    return np.unique([float(f"{x:.10g}") for x in values])


def usable_efforts(low: float, high: float, smallest: float) -> Floats:
    """Round values 1 to 2.5% apart: 1.00, 1.02, ... 2.00, 2.05, ... 5.0, 5.1, ... in each decade."""
    decade = np.concatenate([np.arange(100, 200, 2), np.arange(200, 500, 5), np.arange(500, 1000, 10)]) / 100
    start = max(low, min(smallest, high / 100))
    powers = np.arange(math.floor(math.log10(start)), math.floor(math.log10(high)) + 1)
    values = _tidy(np.outer(10.0**powers, decade).ravel())
    inside = values[(start <= values) & (values <= high)]
    return inside if inside.size else np.array([high])


def usable_gears(low: float, high: float) -> Floats:
    """At least 30 multiples of a round step."""
    if low == high:
        return np.array([low])
    rough = (high - low) / _GEAR_POINTS
    unit = 10.0 ** math.floor(math.log10(rough))
    step = max(unit * m for m in (1, 2, 2.5, 5) if unit * m <= rough * (1 + 1e-9))
    return _tidy(step * np.arange(math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9) + 1))


@dataclass(frozen=True)
class Measure:
    """``jobs`` are the scenarios under a candidate's own regulations, and ``open_share`` its season against today's."""

    effort: float
    gear: float
    jobs: list[Job] | None = None
    open_share: float = 1.0


@dataclass(frozen=True)
class Measures:
    """Effort is F, or F/M where the study has only M/K. The gear is a length if there is a Linf."""

    per_M: bool
    lever: str | None
    typical: float  # the effort at which F equals the central M
    usable: Floats  # every effort that may be advised
    grid: Floats  # the efforts at which the model is run
    gears: Floats
    current_effort: float | None
    current_gear: float | None
    box: Box  # for each draw's own best

    @classmethod
    def of(cls, job: Job) -> "Measures":
        centre, traits, box = job.model.centre, job.model.traits, job.box.continuous()
        per_M = traits.relative_time
        unit = float(centre.p["M"][0]) if per_M else 1.0
        low, high = (float(F[0]) / unit for F in box.F_bounds(centre))
        typical = (job.model.typical_M or high / 5) / unit
        usable = usable_efforts(low, high, typical / 200)
        spread = typical * np.expm1(np.linspace(math.log1p(low / typical), math.log1p(high / typical), _GRID_POINTS))
        grid = np.unique(usable[np.abs(usable - spread[:, None]).argmin(axis=1)])

        lever, gears, bounds, current_gear = None, np.zeros(1), None, 0.0 if traits.has_gear else None
        if box.gear and box.lever:
            lever = "Lc" if traits.has_length else "C50" if per_M else "tc"
            first, last = (float(centre.convert(x, box.lever, lever)[0]) for x in (box.gear.min, box.gear.max))
            if lever == "tc" and last == math.inf:
                last = float(centre.age(0.99)[0])
                first = min(first, last)
            gears, bounds = usable_gears(first, last), Range(min=first, max=last)
            current_gear = float(centre.p[lever][0]) if traits.has_gear else None
        current_effort = float(centre.p["F"][0]) / unit if "F" in centre.p else None
        effort = Range(min=low / (1 + low), max=high / (1 + high)) if per_M else Range(min=low, max=high)
        own_best = Box("E" if per_M else "F", effort, lever, bounds)
        return cls(per_M, lever, typical, usable, grid, gears, current_effort, current_gear, own_best)
