"""The first pass over the box: for each mesh, the total, and the highest effort that each species can bear."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from uncertain_ypr.advice.choice import Choice, safe_options
from uncertain_ypr.advice.information import Partition
from uncertain_ypr.advice.safe_region import Region, at_usable_efforts, try_gear
from uncertain_ypr.runner import Runner, Stage
from uncertain_ypr.summary.mix import Setting
from uncertain_ypr.support.arrays import Columns, Floats

from .fleet import Fleet


def _one_mesh(shared: tuple[Fleet, Partition | None], mesh: float | None) -> Columns:
    fleet, partition = shared
    highest, own, totals, values = [], [], [], []
    planned, within = np.zeros((fleet.n, 1)), np.ones((fleet.n, 1), dtype=bool)
    for part in fleet.parts:
        ensemble = part.ensemble
        found = try_gear(ensemble, mesh)
        highest.append(found.highest_safe)
        own.append((ensemble.weights[:, None] * found.weighed).sum(axis=0))
        totals.append((part.objective.by_row[:, None] * found.weighed).sum(axis=0))
        values.append(((part.value.by_row * ensemble.value_worth)[:, None] * found.outcome.value).sum(axis=0))
        if partition:
            planned = planned + part.objective.by_draw[:, None] * found.as_planned[part.rows]
            within = within & (found.is_within[part.rows] | (not part.plan.protect))
    means = {"total": np.sum(totals, axis=0), "value": np.sum(values, axis=0), "own": np.array(own)}
    if not partition:
        return means | {"highest": np.array(highest)}
    utility = np.where(within, planned, np.minimum(planned, 0))[:, :-1]
    return means | {
        "highest": np.array(highest),
        "expected": utility.mean(axis=0).max(),
        "by_draw": utility.max(axis=1),
        "by_cell": (partition.matrix @ utility).max(axis=1),
    }


@dataclass(frozen=True)
class FleetRegion:
    """Rows are the meshes, then today's. Means are at each effort of the grid, then at today's.

    ``highest`` and ``own`` have a species along their second axis. ``total`` and ``own`` are of the objective.
    """

    fleet: Fleet
    meshes: list[float | None]
    highest: Floats
    total: Floats
    value: Floats
    own: Floats

    def region(self, protected: Sequence[int], means: Floats | None = None) -> Region:
        means = self.total if means is None else means
        highest = self.highest[:, list(protected)].min(axis=1, initial=np.inf)
        return Region(self.meshes, highest, at_usable_efforts(self.fleet.measures, means[:, :-1]), means[:, -1])

    def choices(self, protected: Sequence[int], means: Floats | None = None) -> dict[str, Choice]:
        """By the rule for one stock. It is that for F0.1 only if none of the species has an SPR."""
        parts = self.fleet.parts
        has_spr = not protected or any(parts[i].ensemble.has_spr for i in protected)
        found = safe_options(replace(parts[0].ensemble, has_spr=has_spr), self.region(protected, means))
        return {name: choice for name, choice in found.items() if choice}

    def best(self, protected: Sequence[int]) -> float:
        """The highest mean total that is safe for these species, or minus infinity."""
        region, usable = self.region(protected), self.fleet.measures.usable
        return float(np.where(usable <= region.highest_safe[:-1, None], region.mean_yield[:-1], -np.inf).max())

    def setting(self, choice: Choice | None, means: Floats | None = None) -> Setting | None:
        if choice is None:
            return None
        (effort, row), measures = choice, self.fleet.measures
        values = at_usable_efforts(measures, (self.value if means is None else means)[[row], :-1])[0]
        value = values[np.searchsorted(measures.usable, effort)]
        return Setting(effort=effort, mesh=self.meshes[row] or measures.current_gear or 0, mean_value=value)


def fleet_region(
    runner: Runner, stage: Stage, fleet: Fleet, partition: Partition | None
) -> tuple[FleetRegion, Columns]:
    """With a partition, also the best utilities over all measures."""
    meshes = [*fleet.measures.gears.tolist(), None]
    rows: list[Columns] = []
    best: Columns = {}
    for found in runner.map(stage, _one_mesh, (fleet, partition), meshes):
        utilities = {key: found.pop(key) for key in ("expected", "by_draw", "by_cell") if key in found}
        best = {key: np.maximum(best.get(key, values), values) for key, values in utilities.items()}
        rows.append(found)
    arrays = (np.array([row[key] for row in rows]) for key in ("highest", "total", "value", "own"))
    return FleetRegion(fleet, meshes, *arrays), best
