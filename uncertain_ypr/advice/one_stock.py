"""The advice on one stock: the common steps, two options that ignore safety, and the stock's status."""

import math
from collections.abc import Collection, Iterator
from typing import Any, NamedTuple

import numpy as np

from uncertain_ypr.errors import Notice
from uncertain_ypr.inputs.keys.glossary import own_name
from uncertain_ypr.models.kernels.codes import LANDED_WEIGHT
from uncertain_ypr.models.outputs.calculator import Calculator
from uncertain_ypr.models.outputs.optimum import Optimiser, best_steady_state
from uncertain_ypr.runner import Runner
from uncertain_ypr.summary.advice import BY_GEAR, OPTIONS, Advice, Change, Information, Option, Score, Thresholds
from uncertain_ypr.summary.grids import StatusCloud, Surface
from uncertain_ypr.summary.lengths import Quantiles

from . import gears, messages
from .assessment import Assessed, Assessment, assess, scenario_warnings
from .choice import confirmed, safe_choices
from .figures import CATCH, PER_RECRUIT
from .fleet import Fleet
from .information import NOISE, Lesson, Partition, factor_cells, noise_cells, value_of_information
from .measure import Measure
from .next_step import next_step
from .plan import AdvicePlan, StockPlan
from .risk_map import map_through
from .sampled_stock import SampledStock, sample_stock
from .scoring import Numbers, Scorer, safety, yield_change
from .search import Choice, Region, bearable_efforts, search
from .status import status
from .weighted import weighted_sum
from .years import HORIZON

_CANCELLING = frozenset({"Winf", "a", "price", "catch"})
_UNITS = {"recruit": "per recruit", "today": "over today's", "best": "over each draw's best"}
_AT_BOUND = (0.99, 1.03)  # times the highest usable effort, whose rounding may be up or down
_OFTEN_FLOORED = 0.1  # of the draws


class AdvisedStock(NamedTuple):
    """The summary's advice, the grids behind its figures, and its warnings."""

    advice: Advice
    surface: Surface
    gear_surfaces: dict[str, Surface]
    cloud: StatusCloud | None
    warnings: list[Notice]


def _partition(runner: Runner, fleet: Fleet) -> Partition:
    stock, (bearable,) = fleet.parts[0].stock, bearable_efforts(runner, fleet)
    labels = {Lesson(0, factor): cells for factor, cells in factor_cells(stock, bearable, _CANCELLING).items()}
    labels[NOISE] = noise_cells(stock.ensemble.n, stock.ensemble.draw, stock.plan.seed)
    return Partition.of(labels, fleet.weights)


def _information(region: Region, partition: Partition) -> Information:
    assert region.utilities
    stock, settings = region.fleet.parts[0].stock, region.fleet.settings
    found = value_of_information(partition, region.utilities, region.fleet.weights)
    unit = "recruit" if settings.yield_scale == "recruit" else "today" if stock.lands_today else "best"
    condition = f"SPR is at least {settings.spr_limit:g}" if stock.plan.has_spr else "F is at most F0.1"
    lever = "effort" if stock.plan.menu.scales_effort else "F"
    scale, otherwise = ("over today's revenue", "no gain") if settings.objective == "profit" else (_UNITS[unit], "zero")
    return Information(
        utility=(
            f"{settings.objective.capitalize()} {scale} if {condition}, and {otherwise} if not, "
            f"with {lever} as it is set."
        ),
        unit=unit,
        expected_utility=found.expected_utility,
        total=found.total,
        factors={str(lesson.factor): value for lesson, value in found.lessons.items()},
        noise=found.noise,
    )


def _highest_safe_effort(region: Region) -> float | None:
    """With today's gear."""
    menu = region.fleet.menu
    safe = menu.usable[menu.usable <= region.highest_safe[-1, 0]]
    return float(safe[-1]) if safe.size and menu.current_gear is not None else None


def _least_regret(region: Region) -> Measure:
    """The round measure, safe or not, with the least 95% point of the shortfall from a draw's own best yield."""
    assert region.regret is not None
    menu = region.fleet.menu
    regret = region.regret[region.choices].T
    column, row = np.unravel_index(np.argmin(regret), regret.shape)
    return region.measure(Choice(float(menu.grid[column]), int(region.choices[row])))


def _central_optimum(plan: StockPlan) -> Measure:
    if plan.gears:
        return gears.central_optimum(plan)
    centre, menu, objective = plan.base.model.centre, plan.menu, plan.settings.objective
    curves = plan.base.model.curves(centre)
    if objective == "yield" and not centre.setup.has_recruitment:
        best = Optimiser(curves, menu.box).joint()
        F, gear = best.F, best.lever
    else:
        cost = Calculator(curves, menu.box, ()).cost() if objective == "profit" else np.zeros(1)
        F, gear, _ = best_steady_state(curves, menu.box, LANDED_WEIGHT if objective == "yield" else curves.priced, cost)
    effort = F[0] / (centre.p["M"][0] if menu.per_M else 1) / menu.central_F
    return Measure.of(float(f"{effort:.3g}"), float(f"{gear[0]:.3g}"))


def _score(stock: SampledStock, numbers: Numbers, scenario: str | None = None) -> Score:
    found: dict[str, Any] = {name: numbers[name] for name in (*PER_RECRUIT, "mean_yield")}
    found["yield_change"] = yield_change(numbers) if stock.lands_today else None
    for name in ("mean_value", "mean_profit", "p_collapse"):
        if not math.isnan(numbers.get(name, math.nan)):
            found[name] = numbers[name]
    q05, q50, q95 = (numbers.get(name, math.nan) for name in CATCH)
    if math.isfinite(q95):
        found["catch"] = Quantiles(q05=q05, q50=q50, q95=q95)
    return Score(**found, **safety(stock, numbers, scenario))


def _option(stock: SampledStock, assessed: Assessed) -> Option:
    menu, measure, scores = stock.plan.menu, assessed.measure, assessed.scores
    effort, gear_today = menu.effort_of(measure), menu.current_gear
    rate, multiple = effort * menu.central_F, menu.multiple(effort)
    gear = gear_today if measure.gear is None else measure.gear
    found: dict[str, Any] = {"F": None, "F_over_M": rate, "E": rate / (1 + rate)} if menu.per_M else {"F": rate}
    found["Lc"] = None
    if menu.lever:
        found[menu.lever] = gear
    if gear is not None and menu.selection_factor:
        found["mesh"] = gear / menu.selection_factor
    if scenarios := scores.scenarios[0]:
        found["scenarios"] = {name: _score(stock, numbers, name) for name, numbers in scenarios.items()}
    if stock.lands_today and stock.plan.settings.objective != "yield":
        found["objective_change"] = scores.objective_change
    score = _score(stock, scores.species[0])
    change = Change(
        effort=None if multiple is None else multiple * measure.open_share(stock.plan.name) - 1,
        gear=gear / gear_today - 1 if gear is not None and gear_today and gear_today > 0 else None,
        yield_=score.mean_yield - 1 if score.yield_change and score.mean_yield is not None else None,
    )
    option = Option(
        **found | score.given() | assessed.course(),
        effort=multiple,
        todays_gear=measure.gear is None,
        effort_at_bound=bool(_AT_BOUND[0] < effort / menu.usable[-1] < _AT_BOUND[1]),
        gear_at_bound=bool(menu.lever) and measure.gear in (menu.gears[0], menu.gears[-1]),
        change=change,
    )
    return gears.with_gears(stock, assessed, option) if stock.plan.base.model.setup.study.gears else option


def _central_rates(plan: StockPlan, efforts: list[float]) -> list[float]:
    """On the map of one of several gears, its own F."""
    menu, model = plan.menu, plan.base.model
    if menu.way is None:
        return [effort * menu.central_F for effort in efforts]
    if not menu.way.mesh:
        return [gears.central_F(plan, Measure.of(effort)) for effort in efforts]
    return [
        effort * menu.central_F * (model.today_of("F", menu.way.mesh) or 0) / model.today["F"] for effort in efforts
    ]


def surface(runner: Runner, fleet: Fleet, options: Collection[Assessed]) -> Surface:
    found, menu = map_through(runner, fleet, [x for x in options if fleet.is_on_map(x.measure)]), fleet.menu
    return Surface(
        effort=_central_rates(fleet.parts[0].stock.plan, found.efforts.tolist()),
        multiple=[menu.multiple(effort) for effort in found.efforts.tolist()],
        gear=found.gears,
        today_row=found.today_row,
        gear_is_known=fleet.gear_is_known,
        **{name: layer[:, 0].tolist() for name, layer in found.species.items()},
    )


def _warnings(advice: Advice, assessment: Assessment) -> Iterator[Notice]:
    if advice.basis == "F_01":
        yield messages.advice_without_spr(advice.thresholds.p_star)
    if advice.p_near_collapse >= _OFTEN_FLOORED:
        yield messages.near_collapse(advice.p_near_collapse)
    if advice.recommended is None:
        yield messages.nothing_safe()
    elif advice.recommended.effort_at_bound or advice.recommended.gear_at_bound:
        yield messages.advice_at_bound()
    if advice.next:
        yield from scenario_warnings(assessment, advice.next)


def _money(stock: SampledStock) -> dict[str, Any]:
    """The advice's fields that only a study with money or a catch has."""
    settings, found = stock.plan.settings, dict[str, Any]()
    if stock.plan.has_money:
        found["objective"], found["discount_rate"] = settings.objective, settings.discount_rate
        found["discounted_years"] = settings.years or HORIZON
    if stock.money.catch is not None:
        found["catch_today"] = float(weighted_sum(stock.money.catch, stock.ensemble.weights))
    return found


def _of_gears(runner: Runner, fleet: Fleet, named: dict[str, Any], next_name: str | None) -> dict[str, Any]:
    """The advice's fields that only a study with named gears has. Their options are taken out of ``named``."""
    plan = fleet.parts[0].stock.plan
    if plan.gears:
        by_gear = {name: named.pop(own_name(BY_GEAR, name), None) for name in plan.gears}
        return {"by_gear": by_gear, "unmanaged_alone": gears.unmanaged_alone(runner, fleet)}
    only = plan.base.model.setup.study.gears
    return {"by_gear": {only[0].name: named.get(next_name or "")}} if only else {}


def advise(runner: Runner, plan: AdvicePlan) -> AdvisedStock:
    own, menu, settings = plan.only, plan.only.menu, plan.only.settings
    chosen_on, fresh = (Fleet.of_one(sample_stock(runner, own, own.size(fresh=x), fresh=x)) for x in (False, True))
    partition = _partition(runner, chosen_on)
    region = search(runner, chosen_on, partition)
    highest_safe = _highest_safe_effort(region)
    scorer = Scorer(runner, fresh)
    step = next_step(region, scorer, confirmed(region, scorer, lambda: safe_choices(region, [0])))
    step.options["central_optimum"] = fresh.settled(_central_optimum(own))
    step.options["least_regret"] = fresh.settled(_least_regret(region))
    assessment = assess(scorer, step, plan.candidates)
    scored_box = surface(runner, fresh, assessment.options.values())
    alone = {way.alone: fleet for way, fleet in fresh.ways.items() if way and way.alone}
    gear_surfaces = {name: surface(runner, fleet, assessment.options.values()) for name, fleet in alone.items()}

    stock = fresh.parts[0].stock
    standing, cloud = status(runner, stock)
    named: dict[str, Any] = dict.fromkeys(OPTIONS) | {name: _option(stock, x) for name, x in assessment.options.items()}
    of_gears = _of_gears(runner, fresh, named, step.name)
    advice = Advice(
        **named | of_gears | _money(stock),
        candidates={name: _option(stock, assessed) for name, assessed in assessment.candidates.items()},
        next=step.name,
        p_near_collapse=fresh.p_near_collapse,
        basis="spr" if own.has_spr else "F_01",
        effort="F_over_M" if menu.per_M else "F",
        lever=menu.lever,
        effort_lever="effort" if menu.scales_effort else "F",
        yield_scale=settings.yield_scale,
        highest_safe_F=highest_safe and _central_rates(own, [highest_safe])[0],
        highest_safe_effort=highest_safe and menu.multiple(highest_safe),
        status=standing,
        information=_information(region, partition),
        thresholds=Thresholds.model_validate(settings, from_attributes=True),
        defaults=plan.defaults,
        implementation_sdlog=settings.implementation_sdlog,
        weights=dict(zip(own.scenarios, own.shares.tolist(), strict=False)),
        n_chosen_on=chosen_on.n,
        n_scored_on=fresh.n,
    )
    return AdvisedStock(advice, scored_box, gear_surfaces, cloud, list(_warnings(advice, assessment)))
