"""The fleets of a mix, and the efforts and meshes that all its species share.

Gears of the same name in several species are one fleet. A fishery that gives one mesh, and whose species each have one
gear, is one fleet with no name.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from uncertain_ypr.advice.plan.choices import (
    MESH,
    EffortChoices,
    GearPlan,
    SizeChoices,
    effort_grid,
    usable_efforts,
    usable_sizes,
)
from uncertain_ypr.advice.plan.fishery import SpeciesPlan
from uncertain_ypr.errors import Fault, Notice, StudyError
from uncertain_ypr.inputs.schema import Range
from uncertain_ypr.models.parameters.search import lattice_value
from uncertain_ypr.one_stock.plan import fishing_range, rate_range
from uncertain_ypr.support.arrays import Floats

from . import messages
from .schema import FisheryFile

MESHES = (0.5, 2.5)  # times today's, by default
_MOST_MESHES = 400
_FAR = 3  # times beyond the search: today's mesh is then likely to be in another unit


def _lattice(bounds: Range) -> Floats:
    return lattice_value(bounds, np.arange(bounds.last_index + 1))


def mesh_bounds(fishery: FisheryFile, today: float) -> Range:
    return fishery.search.mesh or Range(min=MESHES[0] * today, max=MESHES[1] * today)


def _meshes(fishery: FisheryFile, today: float | None, notices: list[Notice]) -> SizeChoices | None:
    if today is None:
        return None
    bounds = mesh_bounds(fishery, today)
    if bounds.last_index > _MOST_MESHES:
        raise StudyError(messages.too_many_meshes(_MOST_MESHES))
    if not bounds.min / _FAR <= today <= _FAR * bounds.max:
        notices.append(messages.mesh_far_from_search(today, fishery.units.length))
    return SizeChoices(MESH, _lattice(bounds) if bounds.step else usable_sizes(bounds.min, bounds.max), today)


def _fleet_names(species: SpeciesPlan) -> dict[str, str]:
    """Return the name of each gear's fleet, by the gear's name in the species' model. An only gear has none there."""
    return dict(zip(species.gears, (gear.name for gear in species.base.model.setup.study.gears), strict=False))


def _weight(species: Sequence[SpeciesPlan], catches: Sequence[float], fleet: str) -> float:
    """Return a fleet's share of each species' central F, summed with the weight of that species' catch."""
    total = 0.0
    for own, catch in zip(species, catches, strict=True):
        weights = {name: own.gears[gear].weight for gear, name in _fleet_names(own).items()}
        total += catch * weights.get(fleet, 0) / sum(weights.values())
    return float(f"{total:.12g}")  # so that rounding does not decide which of two like fleets leads


def fleets_of(
    fishery: FisheryFile,
    species: Sequence[SpeciesPlan],
    managed: Sequence[dict[str, bool]],
    catches: Sequence[float],
    notices: list[Notice],
) -> list[GearPlan]:
    """Return the fishery's fleets. ``managed`` has, for each species, whether each of its named gears is managed."""
    mesh = fishery.mesh
    if not isinstance(mesh, dict) and all(len(own) < 2 for own in managed):
        return [GearPlan("", _meshes(fishery, mesh, notices))]
    names = list(dict.fromkeys(name for own in managed for name in own))
    if not isinstance(mesh, dict):
        notices.append(messages.one_mesh_for_all(mesh, names))
        mesh = dict.fromkeys(names, mesh)
    faults: list[Fault] = [
        messages.no_such_fleet(f"mesh.{name}", names) for name in mesh if name not in names and names
    ]
    for own, gears in zip(species, managed, strict=True):
        if not gears:
            faults.append(messages.fleet_not_named(names or list(mesh)).inside("species", own.name))
    verdicts = {name: {own[name] for own in managed if name in own} for name in names}
    faults += [messages.fleet_partly_managed(name) for name, verdict in verdicts.items() if len(verdict) > 1]
    if not faults and not any(True in verdicts[name] for name in mesh):
        faults.append(messages.no_managed_mesh("mesh"))
    if faults:
        raise StudyError(*faults)
    return [
        GearPlan(
            name, _meshes(fishery, mesh.get(name), notices), True in verdicts[name], _weight(species, catches, name)
        )
        for name in names
    ]


def common_efforts(species: Sequence[SpeciesPlan], bounds: Range) -> EffortChoices:
    """The grid is finest around the effort at which a middling stock's F equals its M."""
    by_stock = {own.stock: fishing_range(own.base, own.settings).efforts.typical for own in species}
    typical = float(np.median(list(by_stock.values())))
    usable = _lattice(bounds) if bounds.step else usable_efforts(bounds.min, bounds.max, typical)
    usable = usable[usable > 0]
    return EffortChoices(True, typical, usable, effort_grid(usable, bounds.min, bounds.max, typical), today=1.0)


def caught_by(species: SpeciesPlan, fleets: Sequence[GearPlan], fishery: FisheryFile, effort: Range) -> SpeciesPlan:
    """Return a species with the fleets in place of its own gears, and their search in its own quantities."""
    by_name, model = {fleet.name: fleet for fleet in fleets}, species.base.model
    gears = by_name if "" in by_name else {own: by_name[name] for own, name in _fleet_names(species).items()}
    central_F = fishing_range(species.base, species.settings).central_F
    box = replace(species.box, effort=rate_range(effort.min * central_F, effort.max * central_F, per_M=species.per_M))
    if only := gears.get(""):
        quantity, mesh = "Lc" if model.setup.has_length else "C50", only.sizes and only.sizes.today
        bounds, factor = (
            mesh_bounds(fishery, mesh) if mesh else Range(min=1, max=1),
            model.today[quantity] / (mesh or 1),
        )
        box = replace(box, lever=quantity, gear=Range(min=factor * bounds.min, max=factor * bounds.max))
    return replace(species, gears=gears, scales_effort=True, central_F=central_F, box=box)
