"""The advice on a mix: the same steps as for one stock, and then which species limit it, and the knife edge's view."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from uncertain_ypr.advice import messages as advice_messages
from uncertain_ypr.advice.assessment import Assessed, Assessment, assess, scenario_warnings
from uncertain_ypr.advice.choice import confirmed
from uncertain_ypr.advice.fleet import Fleet
from uncertain_ypr.advice.measure import GEAR
from uncertain_ypr.advice.next_step import next_step
from uncertain_ypr.advice.scoring import Scorer, score
from uncertain_ypr.advice.search import search
from uncertain_ypr.analysis.comparison import SEPARATOR
from uncertain_ypr.errors import Notice
from uncertain_ypr.runner import Runner
from uncertain_ypr.summary.mix import MIX_OPTIONS, MixAdvice, MixGrids
from uncertain_ypr.support.arrays import Columns

from . import messages
from .fishery import species_of
from .information import mix_information, mix_partition
from .knife_edge import KnifeEdgeView, is_sigmoid
from .limiting import alone, choices_for_the_mix, hopeless, joint_cost, limiting, protection
from .options import mix_grids, mix_option
from .plan import MixPlan

_FAR_MOVE = 0.5  # of today's length at capture


class AdvisedMix(NamedTuple):
    """The summary's advice, the grids behind its figures, the draws and the warnings."""

    advice: MixAdvice
    grids: MixGrids
    draws: Columns
    warnings: list[Notice]


def _draws(fleet: Fleet, assessment: Assessment) -> Columns:
    """Each species' uncertain inputs, and the total value over today's under each option."""
    columns: Columns = {"draw": np.arange(fleet.n)}
    for part in fleet.parts:
        ensemble, base = part.stock.ensemble, part.stock.plan.base
        for name in (*base.inputs.varying, *base.model.setup.fitted):
            by_scenario = zip(ensemble.values, ensemble.counts, strict=True)
            column = np.concatenate([values.get(name, np.full(count, np.nan)) for values, count in by_scenario])
            columns[name + SEPARATOR + part.name] = column[part.rows]
        if len(ensemble.values) > 1:
            columns["scenario" + SEPARATOR + part.name] = ensemble.scenario[part.rows] + 1
    options = assessment.options | {f"candidate {name}": x for name, x in assessment.candidates.items()}
    return columns | {"value" + SEPARATOR + name: 1 + x.scores.total_change for name, x in options.items()}


def _safe_by_mesh_alone(runner: Runner, plan: MixPlan, fleet: Fleet, advised: Assessed) -> Iterator[Notice]:
    """Of the protected species of which the fishery does not say whether the mesh selects them."""
    times = (advised.measure.gear or plan.fishery.mesh) / plan.fishery.mesh
    unsaid = [i for i, member in enumerate(species_of(plan.fishery)) if member.protect and member.mesh_selects is None]
    if abs(times - 1) > _FAR_MOVE and unsaid:
        (kept,) = score(runner, fleet, [advised.measure.without(GEAR)])
        if names := [
            fleet.names[i] for i in unsaid if advised.scores.species[i]["safe"] and not kept.species[i]["safe"]
        ]:
            yield messages.safe_by_mesh_alone(names, times)


def mix_notices(advice: MixAdvice, fleet: Fleet, assessment: Assessment) -> Iterator[Notice]:
    if not advice.recommended:
        yield advice_messages.nothing_safe(advice.limiting)
    efforts, meshes = fleet.menu.usable, fleet.menu.gears
    aim = advice.recommended or advice.best_for_rest
    if aim and ((efforts.size > 1 and aim.effort == efforts[-1]) or (meshes.size > 1 and aim.mesh in meshes[[0, -1]])):
        yield advice_messages.advice_at_bound(is_mix=True)
    if advice.next_name and (option := advice.next_measure):
        left_out = [part.name for part in fleet.parts if not part.stock.plan.protect]
        if unsafe := [species for species in left_out if not option.species[species].safe]:
            yield messages.unprotected_unsafe(unsafe)
        yield from scenario_warnings(assessment, advice.next_name)


def advise(runner: Runner, plan: MixPlan, chosen_on: Fleet, fresh: Fleet) -> AdvisedMix:
    partition = mix_partition(runner, chosen_on)
    region = search(runner, chosen_on, partition)
    scorer = Scorer(runner, fresh)
    step = next_step(region, scorer, confirmed(region, scorer, lambda: choices_for_the_mix(region)))
    options, assessment = step.options, assess(scorer, step, plan.advice.candidates)
    grids = mix_grids(runner, fresh, assessment.options.values())

    lost, names, settings = hopeless(region), fresh.names, fresh.settings
    protected = [i for i in fresh.protected if i not in lost]
    listed = [*assessment.options.values(), *assessment.candidates.values()]
    rows, knife_edge = [mix_option(plan, assessed) for assessed in listed], None
    if any(map(is_sigmoid, fresh.parts)):
        view = KnifeEdgeView(runner, fresh)
        knife_edge = view.advice(plan, chosen_on, protected)
        rows = [row.but(knife_edge=total) for row, total in zip(rows, view.totals(listed), strict=True)]
        grids = grids.but(knife_edge=view.value_by_mesh(options.values()))
    costs = [protection(region, protected, i) for i in range(len(names))]
    holding_back = lost or limiting(region, protected, costs)
    named: dict[str, Any] = dict.fromkeys(MIX_OPTIONS) | dict(zip(options, rows, strict=False))
    advice = MixAdvice(
        **named,
        candidates=dict(zip(assessment.candidates, rows[len(options) :], strict=True)),
        limiting=[names[i] for i in holding_back],
        limiting_cost=None if lost else joint_cost(region, protected, holding_back),
        next=step.name,
        p_near_collapse=fresh.p_near_collapse,
        protection=dict(zip(names, costs, strict=True)),
        alone={name: alone(region, i) for i, name in enumerate(names)},
        knife_edge=knife_edge,
        information=mix_information(region, partition),
        objective=settings.objective,
        yield_fraction=settings.yield_fraction,
        discount_rate=settings.discount_rate,
        implementation_sdlog=settings.implementation_sdlog,
        n_chosen_on=chosen_on.n,
        n_scored_on=fresh.n,
    )
    warnings = list(mix_notices(advice, fresh, assessment))
    if advice.next_name:
        warnings += _safe_by_mesh_alone(runner, plan, fresh, assessment.options[advice.next_name])
    return AdvisedMix(advice, grids, _draws(fresh, assessment), warnings)
