"""Describe one stock as a fishery of one species: the efforts and sizes that its study allows."""

import math
from typing import NamedTuple

from uncertain_ypr.advice.plan.choices import (
    LIGHTEST,
    EffortChoices,
    GearPlan,
    SizeChoices,
    effort_grid,
    usable_efforts,
    usable_sizes,
)
from uncertain_ypr.advice.plan.fishery import AdviceContents, AdvicePlan, SpeciesPlan
from uncertain_ypr.advice.plan.grids import measure_grids
from uncertain_ypr.advice.score.statistics import ALL_STATISTICS, CATCH
from uncertain_ypr.errors import StudyError
from uncertain_ypr.inputs.schema import AdviceSettings, Range
from uncertain_ypr.models.job import Job
from uncertain_ypr.models.parameters.search import Box, default_C50, ends
from uncertain_ypr.support.arrays import Floats

from . import messages

_HIGHEST_F_OVER_M = 5  # of the default search, which tells the scale of a model that has no M
_FULL_GROWN = 0.99  # of Linf
_MOST_SIZES_ON_MAP = 40
_CANCELLING = frozenset({"Winf", "a", "price", "catch"})


class FishingRange(NamedTuple):
    """The efforts that a study allows, the F that one unit of them gives, and the same bounds as F or E."""

    efforts: EffortChoices
    central_F: float
    bounds: Range


def rate_range(low: float, high: float, *, per_M: bool) -> Range:
    """Return bounds on F for a search or, from bounds on F/M, bounds on E."""
    return Range(min=low / (1 + low), max=high / (1 + high)) if per_M else Range(min=low, max=high)


def fishing_range(job: Job, settings: AdviceSettings) -> FishingRange:
    centre, per_M = job.model.centre, job.model.setup.relative_time
    unit = float(centre.p["M"][0]) if per_M else 1.0
    F_today = job.model.today["F"] / unit if "F" in centre.p else None
    if settings.lever == "effort" and not F_today:
        raise StudyError(messages.effort_without_today())
    scales_effort = bool(F_today) and settings.lever != "F"
    central_F = F_today if F_today and scales_effort else 1.0
    low, high = (float(F[0]) / unit for F in job.box.continuous().F_bounds(centre))
    typical = (job.model.typical_M or high / _HIGHEST_F_OVER_M) / unit / central_F
    usable = usable_efforts(low / central_F, high / central_F, min(typical, LIGHTEST / 2))
    grid = effort_grid(usable, low / central_F, high / central_F, typical)
    efforts = EffortChoices(scales_effort, typical, usable, grid, today=1.0 if scales_effort else F_today)
    return FishingRange(efforts, central_F, rate_range(low, high, per_M=per_M))


def _sizes_of_one_gear(job: Job, settings: AdviceSettings) -> tuple[SizeChoices | None, Range | None]:
    """Return the sizes of a study's only gear, and their bounds before rounding. It has none if it cannot move."""
    centre, setup, box = job.model.centre, job.model.setup, job.box.continuous()
    if not (box.gear and box.lever):
        return None, None
    quantity = "Lc" if setup.has_length else "C50" if setup.relative_time else "tc"
    first, last = (float(centre.convert(end, box.lever, quantity)[0]) for end in (box.gear.min, box.gear.max))
    if quantity == "tc" and last == math.inf:
        last = float(centre.age(_FULL_GROWN)[0])
        first = min(first, last)
    usable = usable_sizes(first, last)
    factor = job.inputs.centre.get("selection_factor", settings.selection_factor) if quantity == "Lc" else None
    if factor and "selection_factor" in job.inputs.varying:  # the mesh is what is set, so it is round
        usable = factor * usable_sizes(first / factor, last / factor)
    today = job.model.today[quantity] if setup.has_gear else None
    return SizeChoices(quantity, usable, today, factor), Range(min=first, max=last)


def _named_gears(job: Job) -> list[GearPlan]:
    """The gears of a study that has several. Each has the weight of its central F."""
    gears = []
    for gear, setup in zip(job.model.centre.gears, job.model.setup.gears, strict=True):
        quantity, bounds = job.model.setup.study.search.gear or ("C50", default_C50(gear))
        lengths = usable_sizes(*(float(gear.convert(end, quantity, "Lc")[0]) for end in ends(bounds)))
        sizes = SizeChoices("Lc", lengths[lengths > 0], job.model.today_of("Lc", setup.name))
        gears.append(GearPlan(setup.name, sizes, setup.is_managed, job.model.today_of("F", setup.name) or 1e-12))
    return gears


def stock_plan(
    base: Job, jobs: list[Job], shares: Floats, scenarios: list[str], settings: AdviceSettings, seed: int
) -> AdvicePlan:
    """Return the plan of the advice on one stock, as yet without the user's own candidates.

    The arguments are those of :class:`~uncertain_ypr.advice.plan.fishery.SpeciesPlan`.
    """
    fishing, (sizes, size_bounds) = fishing_range(base, settings), _sizes_of_one_gear(base, settings)
    gears = _named_gears(base) or [GearPlan("", sizes)]
    rate = "E" if base.model.setup.relative_time else "F"
    species = SpeciesPlan(
        base=base,
        jobs=jobs,
        shares=shares,
        scenarios=scenarios,
        settings=settings,
        gears={gear.name: gear for gear in gears},
        scales_effort=fishing.efforts.scales_effort,
        central_F=fishing.central_F,
        box=Box(rate, fishing.bounds, sizes.quantity if sizes else None, size_bounds),
        seed=seed,
    )
    grids = measure_grids(gears)
    contents = AdviceContents(
        total="weight",
        of_options=ALL_STATISTICS,
        of_maps=[name for name in ALL_STATISTICS if name not in CATCH],
        maps={"": grids[-1]} | {grid.alone: grid for grid in grids if grid.alone},
        most_sizes_on_map=_MOST_SIZES_ON_MAP,
        cancelling=_CANCELLING,
        gives_up_species=False,
    )
    return AdvicePlan([species], gears, fishing.efforts, grids, settings, contents, seed, candidates={}, defaults=[])
