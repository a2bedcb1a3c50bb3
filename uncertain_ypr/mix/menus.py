"""One menu of efforts and meshes for all the species of a mix."""

from dataclasses import replace

import numpy as np

from uncertain_ypr.advice.menu import Menu, effort_grid, rate_range, usable_efforts, usable_gears
from uncertain_ypr.advice.plan import StockPlan
from uncertain_ypr.inputs.schema import Range
from uncertain_ypr.models.parameters.search import Box, lattice_value
from uncertain_ypr.support.arrays import Floats


def _lattice(bounds: Range) -> Floats:
    return lattice_value(bounds, np.arange(bounds.last_index + 1))


def _box(plan: StockPlan, own: Menu, effort: Range, mesh: Range, mesh_today: float) -> Box:
    """The fleet's search, in one species' own quantities."""
    model = plan.base.model
    rates = rate_range(effort.min * own.central_F, effort.max * own.central_F, per_M=own.per_M)
    lever = "Lc" if model.setup.has_length else "C50"
    factor = model.today[lever] / mesh_today
    return Box(own.box.effort_name, rates, lever, Range(min=factor * mesh.min, max=factor * mesh.max))


def with_common_menu(species: list[StockPlan], effort: Range, mesh: Range, mesh_today: float) -> list[StockPlan]:
    menus = [Menu.of(plan.base, plan.settings) for plan in species]
    by_stock = {plan.stock: menu.typical for plan, menu in zip(species, menus, strict=True)}
    typical = float(np.median(list(by_stock.values())))
    usable = _lattice(effort) if effort.step else usable_efforts(effort.min, effort.max, typical)
    usable = usable[usable > 0]
    grid = effort_grid(usable, effort.min, effort.max, typical)
    meshes = _lattice(mesh) if mesh.step else usable_gears(mesh.min, mesh.max)
    found = []
    for plan, own in zip(species, menus, strict=True):
        menu = replace(own, typical=typical, usable=usable, grid=grid, box=_box(plan, own, effort, mesh, mesh_today))
        menu = replace(menu, lever="mesh", selection_factor=None, gears=meshes, current_gear=mesh_today)
        menu = replace(menu, gear_selects=plan.menu.gear_selects)
        found.append(replace(plan, menu=menu))
    return found
