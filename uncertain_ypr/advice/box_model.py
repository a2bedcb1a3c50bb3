"""The quickest way to a fishery's steady states over a whole box of efforts and gears.

A few draws go through the model itself. Many are interpolated in effort, and also in the gear where that is smooth
enough to save work.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from uncertain_ypr.models.kernels.selection import KNIFE_EDGE
from uncertain_ypr.runner import Runner, Stage
from uncertain_ypr.support import chebyshev
from uncertain_ypr.support.arrays import Columns, Floats
from uncertain_ypr.support.chebyshev import Series

from .effort_series import NODES, EffortScale, Interpolated, effort_series, has_converged
from .fleet import Fleet
from .measure import GEAR, Measure
from .sampled_stock import SampledStock
from .steady_states import SteadyStates
from .trial import Trial

FEW_DRAWS = 128  # below this, the model is as quick
MANY_DRAWS = 1024  # from this on, it pays to try a series in the gear
_PILOT_DRAWS, _PILOT_NODES = 48, 22
_GEAR_NODES = range(7, 19)
_EXACT_COST = 2.5  # of running a row through the model at every effort, over making its series


@dataclass(frozen=True)
class _GearSeries:
    """By term in the gear, term in effort, quantity and row."""

    series: Series
    errors: Series


@dataclass(frozen=True)
class BoxModel:
    fleet: Fleet
    efforts: Floats
    gears: Sequence[float]  # in rising order
    by_gear: dict[int, _GearSeries]  # for the species that have one

    def _scale(self, trial: Trial) -> EffortScale:
        top = trial.reach(self.efforts.max())
        return EffortScale.of(
            trial, np.maximum(top, trial.column("F")) if trial.has("F") else top, trial.stock.weight.best
        )

    def _trial_at(self, species: int, place: float) -> Trial:
        gear = self.gears[0] + (place + 1) / 2 * (self.gears[-1] - self.gears[0])
        return Trial(self.fleet.parts[species].stock, Measure({GEAR: gear}))

    def states(self, species: int, trial: Trial) -> SteadyStates | Interpolated:
        if trial.unit.size < FEW_DRAWS or self.efforts.size <= NODES:
            return trial
        scale = self._scale(trial)
        if trial.gear is None or not (found := self.by_gear.get(species)):
            return Interpolated(trial, scale, effort_series(trial, scale))
        place = 2 * (trial.gear - self.gears[0]) / (self.gears[-1] - self.gears[0]) - 1
        return Interpolated(trial, scale, chebyshev.at_one_point(found.series, place), found.errors)

    def pilot(self, species: int) -> Columns:
        """The number of nodes in the gear with which the box costs least, judged on a few draws. It may be none."""
        trials = [self._trial_at(species, place) for place in chebyshev.nodes(_PILOT_NODES)]
        rows = np.linspace(0, trials[0].unit.size - 1, _PILOT_DRAWS).astype(np.int64)
        scale, few = EffortScale(*(x[rows] for x in self._scale(trials[0]))), [trial.take(rows) for trial in trials]
        series = chebyshev.series_through(np.array([effort_series(states, scale) for states in few]))
        costs = {0: float(len(self.gears))}
        for count in _GEAR_NODES:
            rough = np.mean(~has_converged(few[0], chebyshev.tail(series[:count]).sum(axis=0)))
            costs[count] = count + _EXACT_COST * len(self.gears) * float(rough)
        return {"nodes": np.array([min(costs, key=costs.__getitem__)])}

    def node(self, task: tuple[int, float]) -> Columns:
        trial = self._trial_at(*task)
        return {"series": effort_series(trial, self._scale(trial))}


def _may_be_smooth(stock: SampledStock) -> bool:
    has_edge = any(job.model.setup.selection.code == KNIFE_EDGE for job in stock.plan.jobs)
    return stock.ensemble.draw.size >= MANY_DRAWS and not has_edge and not stock.plan.is_opaque


def box_model(runner: Runner, stage: Stage, fleet: Fleet, efforts: Floats, gears: Sequence[float]) -> BoxModel:
    model = BoxModel(fleet, efforts, gears, {})
    if len(gears) <= _GEAR_NODES[0] or efforts.size <= NODES:
        return model
    species = [i for i, part in enumerate(fleet.parts) if _may_be_smooth(part.stock)]
    counts = [int(found["nodes"][0]) for found in runner.map(stage, BoxModel.pilot, model, species)]
    nodes = {i: chebyshev.nodes(count).tolist() for i, count in zip(species, counts, strict=True) if count}
    chunks = runner.map(stage, BoxModel.node, model, [(i, place) for i in nodes for place in nodes[i]])
    by_gear = {}
    for i, places in nodes.items():
        series = chebyshev.series_through(np.array([next(chunks)["series"] for _ in places]))
        by_gear[i] = _GearSeries(series, chebyshev.tail(series).sum(axis=0))
    return replace(model, by_gear=by_gear)
