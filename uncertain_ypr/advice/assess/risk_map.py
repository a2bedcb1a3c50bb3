"""The scores of a whole grid of efforts and sizes, for the report's map and sliders."""

import bisect
import math
from collections.abc import Collection
from dataclasses import dataclass

import numpy as np

from uncertain_ypr.advice.outcomes.grid_model import GridModel, grid_model
from uncertain_ypr.advice.plan.grids import MeasureGrid
from uncertain_ypr.advice.plan.measure import Measure
from uncertain_ypr.advice.sample.fishery import SampledFishery
from uncertain_ypr.advice.score.by_row import EffortSweep
from uncertain_ypr.advice.score.scoring import ScoreRequest, available, run_request, totals_of
from uncertain_ypr.runner import Runner, Stage
from uncertain_ypr.support.arrays import Columns, Floats

from .assessment import Assessed


@dataclass(frozen=True)
class RiskMap:
    """``species`` has each statistic by size, species and effort. ``totals`` has the fishery's by size and effort.

    Today's size has a row of its own, ``today_row``. Unless ``size_is_exact``, each draw has its own size in that row.
    A grid that changes no size has only that row, with a size of 0.
    """

    grid: MeasureGrid
    efforts: Floats
    sizes: list[float]
    today_row: int | None
    size_is_exact: bool
    species: Columns
    totals: Columns


def _sizes_shown(fishery: SampledFishery, grid: MeasureGrid, options: Collection[Measure]) -> set[float]:
    sizes = grid.sizes.tolist()
    stride = max(math.ceil(len(sizes) / fishery.plan.contents.most_sizes_on_map), 1)
    return {*sizes[::stride], *sizes[-1:], *(size for option in options if (size := grid.size_of(option)) is not None)}


def _row(model: GridModel, request: ScoreRequest) -> Columns:
    return run_request(model.fishery, request, model)


def risk_map(
    runner: Runner,
    fishery: SampledFishery,
    grid: MeasureGrid,
    options: Collection[Measure],
    efforts: Floats | None = None,
) -> RiskMap:
    """Score the grid. Its efforts and sizes include those of each option that lies on it."""
    plan, options = fishery.plan, list(filter(grid.holds, options))
    if efforts is None:
        efforts = np.unique([*plan.efforts.grid, *map(plan.common_effort, options)])
    today, is_exact = grid.leading.today if grid.leading else 0.0, grid.resized.keys() <= fishery.exact_sizes.keys()
    new_sizes = sorted(_sizes_shown(fishery, grid, options) - ({today} if is_exact else set()))
    sizes, sweeps = list(new_sizes), [EffortSweep(grid.measure(1.0, size), efforts) for size in new_sizes]
    today_row = None
    if today is not None:
        today_row = bisect.bisect(sizes, today)
        sizes.insert(today_row, today)
        sweeps.insert(today_row, EffortSweep(grid.measure(1.0), efforts, passes_through_today=True))
    statistics = available(fishery, plan.contents.of_maps)
    requests = [ScoreRequest(sweep, statistics, in_detail=False) for sweep in sweeps]
    with runner.during(part=0, parts=2):
        model = grid_model(runner, Stage.RISK_MAP, fishery, grid, efforts, new_sizes)
    with runner.during(part=1, parts=2):
        found = list(runner.map(Stage.RISK_MAP, _row, model, requests))
    layers = {name: np.array([row[name] for row in found]) for name in found[0]}
    by_species = {name: layers[name] for name in statistics}
    return RiskMap(grid, efforts, sizes, today_row, is_exact, by_species, totals_of(layers))


def map_through(runner: Runner, fishery: SampledFishery, grid: MeasureGrid, options: Collection[Assessed]) -> RiskMap:
    """Return the map with the options' own scores in their places, so that the sliders agree with the table."""
    found = risk_map(runner, fishery, grid, [option.measure for option in options])
    rows: dict[float | None, int | None] = {size: i for i, size in enumerate(found.sizes) if i != found.today_row}
    rows[None] = found.today_row
    on_map = [option for option in options if grid.holds(option.measure)]
    for option in sorted(on_map, key=lambda option: option.measure.is_today):  # today's has the last word
        row = rows.get(grid.size_of(option.measure), found.today_row)
        column = np.searchsorted(found.efforts, fishery.plan.common_effort(option.measure))
        for name, layer in found.species.items():
            layer[row, :, column] = [numbers[name] for numbers in option.scores.species]
        for name, layer in found.totals.items():
            layer[row, column] = option.scores.totals[name]
    return found
