"""The measures that a manager could set, in round numbers."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from uncertain_ypr.errors import StudyError
from uncertain_ypr.inputs.schema import AdviceSettings, Range
from uncertain_ypr.models.job import Job
from uncertain_ypr.models.search import Box
from uncertain_ypr.support.arrays import Floats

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


def effort_grid(usable: Floats, least: float, most: float, typical: float) -> Floats:
    """The usable efforts that are nearest to even steps in log(1 + F/M)."""
    spread = np.linspace(math.log1p(least / typical), math.log1p(most / typical), _GRID_POINTS)
    return np.unique(usable[np.abs(usable - typical * np.expm1(spread)[:, None]).argmin(axis=1)])


@dataclass(frozen=True)
class Measure:
    """Without a ``gear``, each draw keeps its own. ``is_today`` leaves each draw's F as it is too.

    ``jobs`` are the scenarios under a candidate's own regulations, and ``open_share`` its season against today's.
    """

    effort: float
    gear: float | None
    jobs: list[Job] | None = None
    open_share: float = 1.0
    is_today: bool = False


def _scales_effort(settings: AdviceSettings, today: float | None) -> bool:
    if settings.lever == "effort" and not today:
        raise StudyError(
            "advice.lever: effort is a multiple of today's, so it needs today's fishing (F, F_M, E, Z or cf), above 0. "
            'Add it to [parameters], or take lever = "F".'
        )
    return bool(today) and settings.lever != "F"


@dataclass(frozen=True)
class Measures:
    """The efforts and gears among which a manager chooses.

    With ``scales_effort``, an effort is a multiple of each draw's own F today. Otherwise it is F itself, or F/M
    where the study has only M/K. The gear is a length if there is a Linf, at the central selection factor.
    In a mix it is the mesh.
    """

    scales_effort: bool
    per_M: bool
    central_F: float  # F, or F/M, for one unit of effort at the central parameters
    lever: str | None
    selection_factor: float | None
    typical: float  # the effort at which F equals the central M
    usable: Floats  # every effort that may be advised
    grid: Floats  # the efforts at which the model is run
    gears: Floats
    current_effort: float | None
    current_gear: float | None
    box: Box  # for each draw's own best

    @property
    def has_today(self) -> bool:
        return self.current_effort is not None and self.current_gear is not None

    def multiple(self, effort: float) -> float | None:
        """An effort over today's."""
        return effort / self.current_effort if self.current_effort else None

    @classmethod
    def of(cls, job: Job, settings: AdviceSettings | None = None) -> "Measures":
        centre, setup, box = job.model.centre, job.model.setup, job.box.continuous()
        settings, per_M = settings or setup.study.advice or AdviceSettings(), setup.relative_time
        unit = float(centre.p["M"][0]) if per_M else 1.0
        today = float(centre.p["F"][0]) / unit if "F" in centre.p else None
        scales_effort = _scales_effort(settings, today)
        central_F = today if today and scales_effort else 1.0
        low, high = (float(F[0]) / unit for F in box.F_bounds(centre))
        typical = (job.model.typical_M or high / 5) / unit / central_F
        least, most = low / central_F, high / central_F
        usable = usable_efforts(least, most, typical / 200)
        grid = effort_grid(usable, least, most, typical)

        lever, gears, bounds, current_gear = None, np.zeros(1), None, 0.0 if setup.has_gear else None
        factor = None
        if box.gear and box.lever:
            lever = "Lc" if setup.has_length else "C50" if per_M else "tc"
            first, last = (float(centre.convert(x, box.lever, lever)[0]) for x in (box.gear.min, box.gear.max))
            if lever == "tc" and last == math.inf:
                last = float(centre.age(0.99)[0])
                first = min(first, last)
            gears, bounds = usable_gears(first, last), Range(min=first, max=last)
            current_gear = float(centre.p[lever][0]) if setup.has_gear else None
            factor = job.inputs.centre.get("selection_factor", settings.selection_factor) if lever == "Lc" else None
            if factor and "selection_factor" in job.inputs.varying:  # the mesh is what is set, so it is round
                gears = factor * usable_gears(first / factor, last / factor)
        effort = Range(min=low / (1 + low), max=high / (1 + high)) if per_M else Range(min=low, max=high)
        return cls(
            scales_effort, per_M, central_F, lever, factor, typical, usable, grid, gears,
            1.0 if scales_effort else today, current_gear, Box("E" if per_M else "F", effort, lever, bounds),
        )  # fmt: skip
