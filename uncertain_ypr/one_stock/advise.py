"""Advise on one stock. Beside the common steps, it gets its status and two options that ignore safety."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from uncertain_ypr.advice import messages as advice_messages
from uncertain_ypr.advice.assess.assessment import Assessment, scenario_warnings
from uncertain_ypr.advice.assess.years import HORIZON
from uncertain_ypr.advice.plan.fishery import AdvicePlan
from uncertain_ypr.advice.plan.measure import Measure
from uncertain_ypr.advice.sample.fishery import SampledFishery, ShareOfTotal, SpeciesInFishery
from uncertain_ypr.advice.sample.species import SampledSpecies, sample_species
from uncertain_ypr.advice.score.scoring import safety, score
from uncertain_ypr.advice.search.information import InformationValues
from uncertain_ypr.advice.search.results import Choice, SearchResults
from uncertain_ypr.advice.sequence import advise
from uncertain_ypr.advice.weighted import weighted_sum
from uncertain_ypr.errors import Notice
from uncertain_ypr.inputs.keys.glossary import own_name
from uncertain_ypr.runner import Runner
from uncertain_ypr.summary.advice import BY_GEAR, Advice, Information, Option, Thresholds
from uncertain_ypr.summary.grids import StatusCloud, Surface

from . import messages
from .central import central_F, central_optimum
from .options import stock_option, stock_surface
from .status import status

_UNITS = {"recruit": "per recruit", "today": "over today's", "best": "over each draw's best"}
_OFTEN_FLOORED = 0.1  # of the draws


class AdvisedStock(NamedTuple):
    """The summary's advice, the grids behind its figures, and its warnings."""

    advice: Advice
    surface: Surface
    gear_surfaces: dict[str, Surface]
    cloud: StatusCloud | None
    warnings: list[Notice]


def sample_stock(runner: Runner, plan: AdvicePlan, n: int, *, fresh: bool) -> SampledFishery:
    """Draw a fishery of one species. Its draws are the species' own rows, and the species is all of its landings."""
    sample = sample_species(runner, plan.species[0], n, fresh=fresh)
    draws = sample.draws
    whole = ShareOfTotal(np.ones(draws.weights.size), draws.weights)
    return SampledFishery(
        plan=plan,
        species=[SpeciesInFishery(sample, np.arange(draws.weights.size), whole, whole)],
        n=n,
        point=draws.point,
        weights=draws.weights,
        catch=sample.catch,
        revenue=sample.revenue,
        value_today=sample.value.worth * sample.value.today,
        has_money=sample.plan.has_money,
    )


def _ignoring_safety(results: SearchResults) -> dict[str, Measure]:
    """``least_regret`` has the least 95% point of the shortfall from each draw's own best yield."""
    rows = results.recommendable
    regret = results.regret[rows, 0].T
    column, row = np.unravel_index(np.argmin(regret), regret.shape)
    least_regret = results.measure(Choice(float(results.plan.efforts.grid[column]), int(rows[row])))
    return {"central_optimum": central_optimum(results.plan), "least_regret": least_regret}


def _information(found: InformationValues, sample: SampledSpecies) -> Information:
    plan, settings = sample.plan, sample.plan.settings
    unit = "recruit" if settings.yield_scale == "recruit" else "today" if sample.lands_today else "best"
    condition = f"SPR is at least {settings.spr_limit:g}" if plan.has_spr else "F is at most F0.1"
    lever = "effort" if plan.scales_effort else "F"
    scale, otherwise = ("over today's revenue", "no gain") if settings.objective == "profit" else (_UNITS[unit], "zero")
    return Information(
        utility=(
            f"{settings.objective.capitalize()} {scale} if {condition}, and {otherwise} if not, "
            f"with {lever} as it is set."
        ),
        unit=unit,
        expected_utility=found.expected_utility,
        total=found.total,
        factors={question.factor: value for question, value in found.questions.items() if question.factor},
        noise=found.noise,
    )


def _with_money(advice: Advice, sample: SampledSpecies) -> Advice:
    """Add the fields that only a study with money or a catch has."""
    settings = sample.plan.settings
    if sample.plan.has_money:
        years = settings.years or HORIZON
        advice = advice.but(objective=settings.objective, discount_rate=settings.discount_rate, discounted_years=years)
    if sample.catch is None:
        return advice
    return advice.but(catch_today=float(weighted_sum(sample.catch, sample.draws.weights)))


def _with_gears(advice: Advice, options: dict[str, Option], runner: Runner, fresh: SampledFishery) -> Advice:
    """Add the fields that only a study with named gears has."""
    plan, (species,) = fresh.plan, fresh.species
    if len(plan.gears) == 1:
        named = species.sample.plan.base.model.setup.study.gears
        return advice.but(by_gear={gear.name: options.get(advice.next or "") for gear in named}) if named else advice
    unmanaged_alone = None
    if not all(gear.is_managed for gear in plan.gears):
        (stopped,) = score(runner, fresh, [plan.grids[-1].measure(0.0)])
        unmanaged_alone = safety(species.sample, stopped.species[0])
    by_gear = {gear.name: options.get(own_name(BY_GEAR, gear.name)) for gear in plan.gears}
    return advice.but(by_gear=by_gear, unmanaged_alone=unmanaged_alone)


def _warnings(advice: Advice, assessment: Assessment) -> Iterator[Notice]:
    if advice.basis == "F_01":
        yield messages.advice_without_spr(advice.thresholds.p_star)
    if advice.p_near_collapse >= _OFTEN_FLOORED:
        yield messages.near_collapse(advice.p_near_collapse)
    if advice.recommended is None:
        yield advice_messages.nothing_safe()
    elif advice.recommended.effort_at_bound or advice.recommended.gear_at_bound:
        yield advice_messages.advice_at_bound("recommended")
    if advice.next:
        yield from scenario_warnings(assessment, advice.next)


def advise_stock(runner: Runner, plan: AdvicePlan) -> AdvisedStock:
    (stock,), settings = plan.species, plan.settings
    chosen_on, fresh = (sample_stock(runner, plan, stock.size(fresh=x), fresh=x) for x in (False, True))
    found = advise(runner, chosen_on, fresh, _ignoring_safety)
    sample, highest = fresh.species[0].sample, found.highest_safe_effort
    standing, cloud = status(runner, plan, sample)
    options = {name: stock_option(assessed) for name, assessed in found.assessment.options.items()}
    advice = Advice(
        current=options.get("current"),
        first_step=options.get("first_step"),
        recommended=options.get("recommended"),
        effort_only=options.get("effort_only"),
        gear_only=options.get("gear_only"),
        least_regret=options["least_regret"],
        central_optimum=options["central_optimum"],
        candidates={name: stock_option(assessed) for name, assessed in found.assessment.candidates.items()},
        next=found.next_name,
        p_near_collapse=fresh.p_near_collapse,
        basis="spr" if stock.has_spr else "F_01",
        effort="F_over_M" if stock.per_M else "F",
        lever=stock.box.lever,
        effort_lever="effort" if stock.scales_effort else "F",
        yield_scale=settings.yield_scale,
        highest_safe_F=highest and central_F(plan, plan.grids[-1].measure(highest)),
        highest_safe_effort=highest and plan.efforts.over_today(highest),
        status=standing,
        information=_information(found.information, chosen_on.species[0].sample),
        thresholds=Thresholds.model_validate(settings, from_attributes=True),
        defaults=plan.defaults,
        implementation_sdlog=settings.implementation_sdlog,
        weights=dict(zip(stock.scenarios, stock.shares.tolist(), strict=False)),
        n_chosen_on=chosen_on.n,
        n_scored_on=fresh.n,
    )
    advice = _with_gears(_with_money(advice, sample), options, runner, fresh)
    surfaces = {name: stock_surface(plan, scored) for name, scored in found.maps.items()}
    return AdvisedStock(advice, surfaces.pop(""), surfaces, cloud, list(_warnings(advice, found.assessment)))
