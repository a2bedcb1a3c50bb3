"""Choose a fleet's options, score them again on fresh draws, and put the advice together."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from uncertain_ypr.advice.choice import Choice, first_step
from uncertain_ypr.advice.measures import Measure
from uncertain_ypr.advice.years import OTHER_PHASE, can_follow
from uncertain_ypr.analysis.comparison import SEPARATOR
from uncertain_ypr.errors import Notice
from uncertain_ypr.runner import Runner, Stage
from uncertain_ypr.summary.mix import MIX_OPTIONS, KnifeEdge, MixAdvice, MixGrids, MixOption
from uncertain_ypr.support.arrays import Columns, Floats
from uncertain_ypr.support.names import quoted

from . import knife_edge
from .fleet import Fleet, FleetMeasure, FleetPlan
from .information import fleet_partition, information
from .limiting import alone, hopeless, limiting, protection
from .region import FleetRegion, fleet_region
from .scoring import score, surface
from .years import paths


def settled(effort: float, mesh: float | None, today: float | None) -> FleetMeasure:
    """Marked where it leaves the mesh, or everything, as it is today."""
    mesh = None if mesh == today else mesh
    return FleetMeasure(effort, mesh, is_today=effort == 1 and mesh is None)


def _safe_options(runner: Runner, region: FleetRegion, fresh: Fleet) -> tuple[dict[str, Measure], list[int]]:
    """The options, and the species that had to be given up.

    An effort that the fresh draws find unsafe for a species is ruled out, and the choice is made again.
    """
    tried: set[Choice] = set()
    while True:
        lost = hopeless(region)
        choices = region.choices([i for i in fresh.protected if i not in lost])
        if lost:  # the others would be safe only for the rest
            choices = {"best_for_rest": choices["recommended"]} if "recommended" in choices else {}
        if not (untried := [choice for choice in dict.fromkeys(choices.values()) if choice not in tried]):
            return {name: Measure(effort, region.meshes[row]) for name, (effort, row) in choices.items()}, lost
        scored = score(runner, fresh, [FleetMeasure(effort, region.meshes[row]) for effort, row in untried])
        for (effort, row), (option, _) in zip(untried, scored, strict=True):
            tried.add((effort, row))
            unsafe = [i for i, found in enumerate(option.species.values()) if not found.safe]
            region.highest[row, unsafe] = np.minimum(region.highest[row, unsafe], np.nextafter(effort, -1))


def _with_paths(runner: Runner, fleet: Fleet, listed: list[FleetMeasure], rows: list[MixOption], advised: int) -> None:
    """The first measure is today's. The one that is ``advised`` also gets the other pace."""
    phase_in = fleet.parts[0].ensemble.settings.phase_in
    tasks = [(m, 0 if m.is_today else phase_in) for m in listed]
    tasks += [(listed[advised], 0 if phase_in > 1 else OTHER_PHASE)] * (not listed[advised].is_today)
    found = paths(runner, fleet, tasks)
    for i, (path, gain) in enumerate(found[: len(rows)]):
        rows[i] = rows[i].but(path=path, **path.milestones(), **{"discounted_gain": gain} if gain else {})
    for other, _ in found[len(rows) :]:
        rows[advised] = rows[advised].but(other_path=other)


def _knife_edge(runner: Runner, chosen_on: Fleet, fresh: Fleet, protected: list[int]) -> KnifeEdge:
    region, _ = fleet_region(runner, Stage.KNIFE_EDGES, knife_edge.sharpened(chosen_on), None)
    option = None
    if choice := region.choices(protected).get("recommended"):
        measures = [settled(choice[0], region.meshes[choice[1]], fresh.measures.current_gear)]
        ((option, _),) = score(runner, fresh, measures)
        option = option.but(knife_edge=knife_edge.totals(runner, fresh, measures, [option])[0])
    kept = [part.plan.name for part in fresh.parts if not knife_edge.is_sigmoid(part)]
    return KnifeEdge(recommended=option, kept=kept)


def _draws(fleet: Fleet, values: dict[str, Floats]) -> Columns:
    """Each species' uncertain inputs, and the total value over today's under each option."""
    columns: Columns = {"draw": np.arange(fleet.n)}
    for part in fleet.parts:
        ensemble, base = part.ensemble, part.plan.advice.base
        for name in (*base.inputs.varying, *base.model.setup.fitted):
            blank = (np.full(np.count_nonzero(ensemble.scenario == i), np.nan) for i in range(len(ensemble.jobs)))
            column = np.concatenate([x.get(name, absent) for x, absent in zip(ensemble.values, blank, strict=True)])
            columns[name + SEPARATOR + part.plan.name] = column[part.rows]
        if len(ensemble.jobs) > 1:
            columns["scenario" + SEPARATOR + part.plan.name] = ensemble.scenario[part.rows] + 1
    return columns | {"value" + SEPARATOR + name: x for name, x in values.items()}


def mix_notices(advice: MixAdvice, fleet: Fleet) -> Iterator[Notice]:
    measures, option = fleet.measures, advice.recommended or advice.best_for_rest
    if not advice.recommended:
        cause = f" for {quoted(advice.limiting)}" if advice.limiting else ""
        message = f"No measure within the search is safe{cause}, so none is recommended."
        yield Notice("nothing_safe", f"{message} Allow less effort or a larger mesh.")
    efforts, meshes = (x[[0, -1]] if x.size > 1 else () for x in (measures.usable, measures.gears))
    if option and (option.effort in efforts[1:] or option.mesh in meshes):
        message = "The advised measure is on the edge of the search, so a better one may lie outside. Widen [search]."
        yield Notice("advice_at_bound", message)
    left_out = [part.plan.name for part in fleet.parts if not part.plan.protect]
    if unsafe := [name for name in left_out if option and not option.species[name].safe]:
        yield Notice("unprotected_unsafe", f"The advice is not safe for {quoted(unsafe)}, left out by protect = false.")


def advise(runner: Runner, plan: FleetPlan, chosen_on: Fleet, fresh: Fleet) -> tuple[MixAdvice, MixGrids, Columns]:
    """The summary's advice, the grids behind its figures, and the draws."""
    partition, names = fleet_partition(runner, chosen_on, plan.members[0].advice.seed), fresh.names
    region, best = fleet_region(runner, Stage.SAFE_REGION, chosen_on, partition)
    safe, lost = _safe_options(runner, region, fresh)
    safe = {name: Measure(m.effort, None if m.gear == plan.mesh else m.gear) for name, m in safe.items()}
    if recommended := safe.get("recommended"):
        ((today, _),) = score(runner, fresh, [settled(1, None, plan.mesh)])
        step = first_step(1, today.safe, recommended, safe.get("effort_only"))
        safe |= {"first_step": step} if step else {}
    options = {name: settled(m.effort, m.gear, plan.mesh) for name, m in ({"current": Measure(1, None)} | safe).items()}
    listed = [*options.values(), *plan.candidates.values()]
    rows, values = (list(x) for x in zip(*score(runner, fresh, listed), strict=True))
    grids = surface(runner, fresh, list(options.values()))
    if all(can_follow(part.ensemble) for part in fresh.parts):
        advised = next(name for name in (*MIX_OPTIONS[1:4], "current") if name in options)
        _with_paths(runner, fresh, listed, rows, list(options).index(advised))
    protected, edges = [i for i in fresh.protected if i not in lost], None
    if any(map(knife_edge.is_sigmoid, fresh.parts)):
        edges = _knife_edge(runner, chosen_on, fresh, protected)
        rows = [
            row.but(knife_edge=x) for row, x in zip(rows, knife_edge.totals(runner, fresh, listed, rows), strict=True)
        ]
        line = surface(runner, knife_edge.sharpened(fresh), list(options.values()), np.ones(1))
        grids = grids.but(knife_edge=[value for (value,) in line.mean_value])
    costs, settings = protection(region, protected), plan.settings
    named: dict[str, Any] = dict.fromkeys(MIX_OPTIONS) | dict(zip(options, rows, strict=False))
    advice = MixAdvice(
        **named,
        candidates=dict(zip(plan.candidates, rows[len(options) :], strict=True)),
        limiting=[names[i] for i in lost or limiting(region, protected, costs)],
        protection=dict(zip(names, costs, strict=True)),
        alone={name: alone(region, i) for i, name in enumerate(names)},
        knife_edge=edges,
        information=information(chosen_on, partition, best),
        objective=settings.objective,
        yield_fraction=settings.yield_fraction,
        discount_rate=settings.discount_rate,
        implementation_sdlog=settings.implementation_sdlog,
        n_chosen_on=chosen_on.n,
        n_scored_on=fresh.n,
    )
    keys = [*options, *(f"candidate {name}" for name in plan.candidates)]
    return advice, grids, _draws(fresh, dict(zip(keys, values, strict=True)))
