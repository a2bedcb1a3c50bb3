"""The quickest way to a fishery's steady states over a whole grid of efforts and sizes.

A few draws go through the model itself. Many draws are interpolated in effort, and also in size where that is smooth
enough to save work.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from uncertain_ypr.advice.plan.grids import MeasureGrid
from uncertain_ypr.advice.sample.fishery import SampledFishery
from uncertain_ypr.advice.sample.species import SampledSpecies
from uncertain_ypr.models.kernels.selection import KNIFE_EDGE
from uncertain_ypr.runner import Runner, Stage
from uncertain_ypr.support import chebyshev
from uncertain_ypr.support.arrays import Columns, Floats
from uncertain_ypr.support.chebyshev import Series

from .effort_series import NODES, EffortScale, Interpolated, effort_series, has_converged
from .steady_states import SteadyStates
from .under_measure import SpeciesUnderMeasure

FEW_DRAWS = 128  # below this, the model is as quick
MANY_DRAWS = 1024  # from this on, it pays to try a series in size
_PILOT_DRAWS, _PILOT_NODES = 48, 22
_SIZE_NODES = range(7, 19)
_EXACT_COST = 2.5  # of running a row through the model at every effort, over making its series


@dataclass(frozen=True)
class _SizeSeries:
    """``series`` is by term in size, term in effort, quantity and row. ``errors`` is by quantity and row."""

    series: Series
    errors: Series


@dataclass(frozen=True)
class GridModel:
    """Gives each species' steady states anywhere on one grid, between the lowest and the highest of ``sizes``."""

    fishery: SampledFishery
    grid: MeasureGrid
    efforts: Floats
    sizes: Sequence[float]  # in rising order
    by_size: dict[int, _SizeSeries]  # for the species that have a series in size

    def _scale(self, stock: SpeciesUnderMeasure) -> EffortScale:
        top = stock.highest_F(self.efforts.max())
        top = np.maximum(top, stock.column("F")) if stock.has("F") else top
        return EffortScale.of(stock, top, stock.sample.weight.best)

    def _at_place(self, species: int, place: float) -> SpeciesUnderMeasure:
        """``place`` runs from -1 at the lowest size to 1 at the highest."""
        size = self.sizes[0] + (place + 1) / 2 * (self.sizes[-1] - self.sizes[0])
        return SpeciesUnderMeasure(self.fishery.species[species].sample, self.grid.measure(1.0, size))

    def states(self, species: int, stock: SpeciesUnderMeasure) -> SteadyStates | Interpolated:
        """Return what stands in for the species under one of the grid's measures, which may be the model itself."""
        if stock.sample.draws.point.size < FEW_DRAWS or self.efforts.size <= NODES:
            return stock
        scale, size = self._scale(stock), self.grid.size_of(stock.measure)
        if size is None or not (found := self.by_size.get(species)):
            return Interpolated(stock, scale, effort_series(stock, scale))
        place = 2 * (size - self.sizes[0]) / (self.sizes[-1] - self.sizes[0]) - 1
        return Interpolated(stock, scale, chebyshev.at_one_point(found.series, place), found.errors)

    def pilot(self, species: int) -> Columns:
        """Return the number of nodes in size with which the grid costs least, judged on a few draws. It may be 0."""
        stocks = [self._at_place(species, place) for place in chebyshev.nodes(_PILOT_NODES)]
        rows = np.linspace(0, stocks[0].sample.draws.point.size - 1, _PILOT_DRAWS).astype(np.int64)
        scale, few = EffortScale(*(x[rows] for x in self._scale(stocks[0]))), [stock.take(rows) for stock in stocks]
        series = chebyshev.series_through(np.array([effort_series(states, scale) for states in few]))
        costs = {0: float(len(self.sizes))}
        for count in _SIZE_NODES:
            rough = np.mean(~has_converged(few[0], chebyshev.tail(series[:count]).sum(axis=0)))
            costs[count] = count + _EXACT_COST * len(self.sizes) * float(rough)
        return {"nodes": np.array([min(costs, key=costs.__getitem__)])}

    def node(self, task: tuple[int, float]) -> Columns:
        """Return the series in effort of one species, at one place among the sizes."""
        stock = self._at_place(*task)
        return {"series": effort_series(stock, self._scale(stock))}


def _may_be_smooth(sample: SampledSpecies) -> bool:
    has_edge = any(job.model.setup.selection.code == KNIFE_EDGE for job in sample.plan.jobs)
    return sample.draws.point.size >= MANY_DRAWS and not has_edge and not sample.plan.is_opaque


def grid_model(
    runner: Runner, stage: Stage, fishery: SampledFishery, grid: MeasureGrid, efforts: Floats, sizes: Sequence[float]
) -> GridModel:
    model = GridModel(fishery, grid, efforts, sizes, {})
    if len(sizes) <= _SIZE_NODES[0] or efforts.size <= NODES:
        return model
    smooth = [i for i, species in enumerate(fishery.species) if _may_be_smooth(species.sample)]
    counts = [int(found["nodes"][0]) for found in runner.map(stage, GridModel.pilot, model, smooth)]
    nodes = {i: chebyshev.nodes(count).tolist() for i, count in zip(smooth, counts, strict=True) if count}
    chunks = runner.map(stage, GridModel.node, model, [(i, place) for i in nodes for place in nodes[i]])
    by_size = {}
    for i, places in nodes.items():
        series = chebyshev.series_through(np.array([next(chunks)["series"] for _ in places]))
        by_size[i] = _SizeSeries(series, chebyshev.tail(series).sum(axis=0))
    return replace(model, by_size=by_size)
