"""Advise on a mix. Beside the common steps, it gets the species that limit it, and the view of knife edges."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from uncertain_ypr.advice import messages as advice_messages
from uncertain_ypr.advice.assess.assessment import Assessed, Assessment, scenario_warnings
from uncertain_ypr.advice.choose.options import species_to_give_up
from uncertain_ypr.advice.sample.fishery import SampledFishery
from uncertain_ypr.advice.score.scoring import score
from uncertain_ypr.advice.sequence import Advised, advise
from uncertain_ypr.analysis.comparison import SEPARATOR
from uncertain_ypr.errors import Notice
from uncertain_ypr.inputs.keys.glossary import own_name
from uncertain_ypr.runner import Runner
from uncertain_ypr.summary.advice import BY_GEAR
from uncertain_ypr.summary.mix import MixAdvice, MixGrids, MixInformation
from uncertain_ypr.support.arrays import Columns

from . import messages
from .fishery import species_of
from .knife_edge import KnifeEdgeView, is_sigmoid
from .limiting import alone, joint_cost, limiting, protection
from .options import meshes_under, mix_grids, mix_option
from .plan import MixPlan

_FAR_MOVE = 0.5  # of today's length at capture


class AdvisedMix(NamedTuple):
    """The summary's advice, the grids behind its figures, the draws and the warnings."""

    advice: MixAdvice
    grids: MixGrids
    draws: Columns
    warnings: list[Notice]


def _draws(fishery: SampledFishery, assessment: Assessment) -> Columns:
    """Return each species' uncertain inputs, and the total value over today's under each option."""
    columns: Columns = {"draw": np.arange(fishery.n)}
    for species in fishery.species:
        draws, base = species.sample.draws, species.sample.plan.base
        for name in (*base.inputs.varying, *base.model.setup.fitted):
            by_scenario = zip(draws.values, draws.counts, strict=True)
            column = np.concatenate([values.get(name, np.full(count, np.nan)) for values, count in by_scenario])
            columns[name + SEPARATOR + species.name] = column[species.rows]
        if len(draws.values) > 1:
            columns["scenario" + SEPARATOR + species.name] = draws.scenario[species.rows] + 1
    options = assessment.options | {f"candidate {name}": x for name, x in assessment.candidates.items()}
    return columns | {"value" + SEPARATOR + name: 1 + x.scores.total_change for name, x in options.items()}


def _information(found: Advised) -> MixInformation:
    """Which species, and which of its inputs, are most worth measuring."""
    plan, values = found.fresh.plan, found.information
    species: dict[str, float] = {}
    inputs: dict[str, dict[str, float]] = {}
    for question, value in values.questions.items():
        name = plan.species[question.species].name
        species.setdefault(name, value)  # the largest, as learning all its inputs is worth at least any one
        own = inputs.setdefault(name, {})
        if question.factor is not None:
            own[question.factor] = value
    objective = plan.settings.objective
    return MixInformation(
        utility=f"Total {objective} over today's if no protected species is below its limit, and no gain if one is.",
        unit="today",
        expected_utility=values.expected_utility,
        total=values.total,
        factors=species,
        inputs=inputs,
        noise=values.noise,
    )


def _safe_by_mesh_alone(runner: Runner, plan: MixPlan, fishery: SampledFishery, advised: Assessed) -> Iterator[Notice]:
    """Warn where a protected species is safe only because of a far larger mesh, unless it has ``mesh_selects``."""
    today = {gear.name: gear.sizes.today or 1.0 for gear in plan.advice.gears if gear.sizes}
    times = max(
        (mesh / today[name] for name, mesh in advised.measure.sizes.items()), key=lambda x: abs(x - 1), default=1
    )
    unsaid = [i for i, member in enumerate(species_of(plan.fishery)) if member.protect and member.mesh_selects is None]
    if abs(times - 1) > _FAR_MOVE and unsaid:
        (kept,) = score(runner, fishery, [advised.measure.with_todays_sizes()])
        rescued = [i for i in unsaid if advised.scores.species[i]["safe"] and not kept.species[i]["safe"]]
        if rescued:
            yield messages.safe_by_mesh_alone([fishery.species[i].name for i in rescued], times)


def _warnings(runner: Runner, plan: MixPlan, advice: MixAdvice, found: Advised) -> Iterator[Notice]:
    if not advice.recommended:
        yield advice_messages.nothing_safe(advice.limiting)
    options, efforts = found.assessment.options, plan.advice.efforts.usable
    if aim := options.get("recommended") or options.get("best_for_rest"):
        meshes = meshes_under(plan.advice, aim.measure)
        movable = [(x.sizes, meshes[x.name]) for x in plan.advice.gears if x.sizes and x.is_managed]
        has_most_effort = efforts.size > 1 and plan.advice.common_effort(aim.measure) == efforts[-1]
        if has_most_effort or any(sizes.usable.size > 1 and sizes.is_at_bound(mesh) for sizes, mesh in movable):
            yield advice_messages.advice_at_bound("advised")
    if advice.next_name and (option := advice.next_measure):
        if unsafe := [x.name for x in plan.advice.species if not x.protect and not option.species[x.name].safe]:
            yield messages.unprotected_unsafe(unsafe)
        yield from scenario_warnings(found.assessment, advice.next_name)
        yield from _safe_by_mesh_alone(runner, plan, found.fresh, options[advice.next_name])


def advise_mix(runner: Runner, plan: MixPlan, chosen_on: SampledFishery, fresh: SampledFishery) -> AdvisedMix:
    found, settings = advise(runner, chosen_on, fresh), plan.advice.settings
    results, assessment, names = found.results, found.assessment, [species.name for species in fresh.species]
    lost = species_to_give_up(results)
    protected = [i for i in plan.advice.protected if i not in lost]
    listed = [*assessment.options.values(), *assessment.candidates.values()]
    rows, grids = [mix_option(plan, assessed) for assessed in listed], mix_grids(plan.advice, found.maps[""])
    knife_edge = None
    if len(plan.advice.gears) == 1 and any(map(is_sigmoid, fresh.species)):  # one of several gears cannot be an edge
        view = KnifeEdgeView(runner, fresh)
        knife_edge = view.advice(plan, chosen_on, protected)
        rows = [row.but(knife_edge=total) for row, total in zip(rows, view.totals(listed), strict=True)]
        grids = grids.but(knife_edge=view.value_by_mesh([option.measure for option in assessment.options.values()]))
    costs = [protection(results, protected, i) for i in range(len(names))]
    holding_back = lost or limiting(results, protected, costs)
    options = dict(zip(assessment.options, rows, strict=False))
    advice = MixAdvice(
        current=options["current"],
        first_step=options.get("first_step"),
        recommended=options.get("recommended"),
        best_for_rest=options.get("best_for_rest"),
        effort_only=options.get("effort_only"),
        gear_only=options.get("gear_only"),
        candidates=dict(zip(assessment.candidates, rows[len(options) :], strict=True)),
        limiting=[names[i] for i in holding_back],
        limiting_cost=None if lost else joint_cost(results, protected, holding_back),
        next=found.next_name,
        p_near_collapse=fresh.p_near_collapse,
        protection=dict(zip(names, costs, strict=True)),
        alone={name: alone(results, i) for i, name in enumerate(names)},
        knife_edge=knife_edge,
        information=_information(found),
        objective=settings.objective,
        yield_fraction=settings.yield_fraction,
        discount_rate=settings.discount_rate,
        implementation_sdlog=settings.implementation_sdlog,
        n_chosen_on=chosen_on.n,
        n_scored_on=fresh.n,
    )
    if len(plan.advice.gears) > 1:
        advice = advice.but(by_gear={x.name: options.get(own_name(BY_GEAR, x.name)) for x in plan.advice.gears})
    return AdvisedMix(advice, grids, _draws(fresh, assessment), list(_warnings(runner, plan, advice, found)))
