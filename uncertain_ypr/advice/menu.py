"""The measures that a manager could set, in round numbers."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from uncertain_ypr.errors import StudyError
from uncertain_ypr.inputs.schema import AdviceSettings, Range
from uncertain_ypr.models.job import Job
from uncertain_ypr.models.parameters.search import Box, default_C50, ends
from uncertain_ypr.support.arrays import Floats

from . import messages
from .measure import EFFORT, Measure, Way

_GRID_POINTS = 36
_GEAR_POINTS = 30
_LIGHTEST = 200  # the least effort that is advised gives an F of M over this
_HIGHEST_F_OVER_M = 5  # of the default search, which tells the scale of a model that has no M
_FULL_GROWN = 0.99  # of Linf


def _tidy(values: Iterable[float]) -> Floats:
    return np.unique([float(f"{x:.10g}") for x in values])


def usable_efforts(low: float, high: float, typical: float) -> Floats:
    """Round values 1 to 2.5% apart: 1.00, 1.02, ... 2.00, 2.05, ... 5.0, 5.1, ... in each decade."""
    decade = np.concatenate([np.arange(100, 200, 2), np.arange(200, 500, 5), np.arange(500, 1000, 10)]) / 100
    start = max(low, min(typical / _LIGHTEST, high / 100))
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


def _scales_effort(settings: AdviceSettings, F_today: float | None) -> bool:
    if settings.lever == "effort" and not F_today:
        raise StudyError(messages.effort_without_today())
    return bool(F_today) and settings.lever != "F"


class _Gears(NamedTuple):
    lever: str | None
    usable: Floats
    bounds: Range | None
    today: float | None
    selection_factor: float | None


def _gears(job: Job, settings: AdviceSettings) -> _Gears:
    centre, setup, box = job.model.centre, job.model.setup, job.box.continuous()
    if not (box.gear and box.lever):
        return _Gears(None, np.zeros(1), None, 0.0 if setup.has_gear else None, None)
    lever = "Lc" if setup.has_length else "C50" if setup.relative_time else "tc"
    first, last = (float(centre.convert(end, box.lever, lever)[0]) for end in (box.gear.min, box.gear.max))
    if lever == "tc" and last == math.inf:
        last = float(centre.age(_FULL_GROWN)[0])
        first = min(first, last)
    usable = usable_gears(first, last)
    factor = job.inputs.centre.get("selection_factor", settings.selection_factor) if lever == "Lc" else None
    if factor and "selection_factor" in job.inputs.varying:  # the mesh is what is set, so it is round
        usable = factor * usable_gears(first / factor, last / factor)
    today = job.model.today[lever] if setup.has_gear else None
    return _Gears(lever, usable, Range(min=first, max=last), today, factor)


def rate_range(low: float, high: float, *, per_M: bool) -> Range:
    """Bounds on F for a search, or on E from bounds on F/M."""
    return Range(min=low / (1 + low), max=high / (1 + high)) if per_M else Range(min=low, max=high)


@dataclass(frozen=True)
class Menu:
    """The efforts and gears among which a manager chooses.

    With ``scales_effort``, an effort is a multiple of each draw's own F today. Otherwise it is F itself, or F/M
    where the study has only M/K. The gear is a length if there is a Linf, at the central selection factor.
    In a mix it is the mesh.
    """

    scales_effort: bool
    per_M: bool
    central_F: float  # F, or F/M, for one unit of effort at the central parameters
    typical: float  # the effort at which F equals the central M
    usable: Floats  # every effort that may be advised
    grid: Floats  # the efforts at which the model is run
    current_effort: float | None
    lever: str | None  # what a gear is: Lc, tc, C50 or mesh
    selection_factor: float | None
    gears: Floats
    current_gear: float | None
    box: Box  # for each draw's own best
    gear_selects: bool = True  # false for a species that no mesh lets out
    way: Way | None = None  # which of several gears its effort and its gear move

    @classmethod
    def of(cls, job: Job, settings: AdviceSettings) -> "Menu":
        centre, per_M = job.model.centre, job.model.setup.relative_time
        unit = float(centre.p["M"][0]) if per_M else 1.0
        F_today = job.model.today["F"] / unit if "F" in centre.p else None
        scales_effort = _scales_effort(settings, F_today)
        central_F = F_today if F_today and scales_effort else 1.0
        low, high = (float(F[0]) / unit for F in job.box.continuous().F_bounds(centre))
        typical = (job.model.typical_M or high / _HIGHEST_F_OVER_M) / unit / central_F
        usable = usable_efforts(low / central_F, high / central_F, min(typical, _LIGHTEST / 2))
        gears = _gears(job, settings)
        return cls(
            scales_effort=scales_effort,
            per_M=per_M,
            central_F=central_F,
            typical=typical,
            usable=usable,
            grid=effort_grid(usable, low / central_F, high / central_F, typical),
            current_effort=1.0 if scales_effort else F_today,
            lever=gears.lever,
            selection_factor=gears.selection_factor,
            gears=gears.usable,
            current_gear=gears.today,
            box=Box("E" if per_M else "F", rate_range(low, high, per_M=per_M), gears.lever, gears.bounds),
            way=Way(tuple(gear.name for gear in setups if gear.is_managed))
            if (setups := job.model.setup.gears)
            else None,
        )

    @property
    def has_today(self) -> bool:
        return self.current_effort is not None and self.current_gear is not None

    def effort_of(self, measure: Measure) -> float:
        return measure.levers.get(EFFORT, self.current_effort or 0.0)

    def multiple(self, effort: float) -> float | None:
        """An effort over today's."""
        return effort / self.current_effort if self.current_effort else None


def ways_of(job: Job, menu: Menu) -> list[Menu]:
    """Of several gears: for each managed one, its mesh with the common effort, and its mesh with its own effort."""
    menus = []
    for gear in job.model.centre.gears:
        name, managed = gear.setup.name, menu.way.effort if menu.way else None
        if not managed or name not in managed:
            continue
        lever, bounds = job.model.setup.study.search.gear or ("C50", default_C50(gear))
        first, last = (float(gear.convert(end, lever, "Lc")[0]) for end in ends(bounds))
        lengths = usable_gears(first, last)
        own = replace(menu, lever="Lc", gears=lengths[lengths > 0], current_gear=job.model.today_of("Lc", name))
        menus += [replace(own, way=Way(moved, name)) for moved in dict.fromkeys([managed, (name,)])]
    return menus
