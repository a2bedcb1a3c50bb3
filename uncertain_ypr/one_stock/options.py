"""One stock's options and maps, in the form that its results store."""

import math

from uncertain_ypr.advice.assess.assessment import Assessed
from uncertain_ypr.advice.assess.risk_map import RiskMap
from uncertain_ypr.advice.plan.fishery import AdvicePlan
from uncertain_ypr.advice.plan.measure import Measure
from uncertain_ypr.advice.sample.species import SampledSpecies
from uncertain_ypr.advice.score.scoring import Numbers, safety, yield_change
from uncertain_ypr.advice.score.statistics import CATCH
from uncertain_ypr.summary.advice import Change, GearChange, Levers, Option, Score
from uncertain_ypr.summary.grids import Surface
from uncertain_ypr.summary.lengths import Quantiles

from .central import central_F

_AT_BOUND = (0.99, 1.03)  # times the highest usable effort, whose rounding may be up or down


def _score(sample: SampledSpecies, numbers: Numbers, scenario: str | None = None) -> Score:
    score = Score.extending(
        safety(sample, numbers, scenario),
        mean_ypr=numbers["mean_ypr"],
        q05_ypr=numbers["q05_ypr"],
        mean_yield=numbers["mean_yield"],
        yield_change=yield_change(numbers) if sample.lands_today else None,
        mean_regret=numbers["mean_regret"],
        q95_regret=numbers["q95_regret"],
        worst_regret=numbers["worst_regret"],
    )
    for name in ("mean_value", "mean_profit", "p_collapse"):
        if not math.isnan(numbers.get(name, math.nan)):
            score = score.but(**{name: numbers[name]})
    q05, q50, q95 = (numbers.get(name, math.nan) for name in CATCH)
    return score.but(catch=Quantiles(q05=q05, q50=q50, q95=q95)) if math.isfinite(q95) else score


def _levers(plan: AdvicePlan, measure: Measure) -> Levers:
    """With several gears, the effort is the mean of the managed ones', and only ``gears`` has their lengths."""
    rate, (stock,) = central_F(plan, measure), plan.species
    levers = Levers(
        effort=plan.efforts.over_today(plan.mean_effort(measure.efforts)),
        F=rate,
        Lc=None,
        todays_gear=not measure.sizes,
        effort_at_bound=bool(_AT_BOUND[0] < plan.common_effort(measure) / plan.efforts.usable[-1] < _AT_BOUND[1]),
        gear_at_bound=any(x.sizes and x.sizes.is_at_bound(measure.sizes.get(x.name)) for x in plan.gears),
    )
    if stock.per_M:
        levers = levers.but(F=None, F_over_M=rate, E=rate / (1 + rate))
    if (only := stock.gears.get("")) and only.sizes:
        size = measure.sizes.get("", only.sizes.today)
        levers = levers.but(**{only.sizes.quantity: size})
        if size is not None and only.sizes.selection_factor:
            levers = levers.but(mesh=size / only.sizes.selection_factor)
    return levers


def _change(plan: AdvicePlan, measure: Measure, levers: Levers, score: Score) -> Change:
    """Return the effort, the size and the mean yield as fractions of today's. A closed season counts as less effort."""
    (stock,), today = plan.species, plan.efforts.today
    open_shares = measure.open_shares(stock.name)
    fished = {x.name: measure.efforts.get(x.name, today or 0.0) * open_shares.get(x.name, 1.0) for x in plan.gears}
    size_today = only.sizes.today if (only := stock.gears.get("")) and only.sizes else None
    return Change(
        effort=plan.mean_effort(fished) / today - 1 if today else None,
        gear=levers.gear / size_today - 1 if levers.gear is not None and size_today and size_today > 0 else None,
        yield_=score.mean_yield - 1 if score.yield_change and score.mean_yield is not None else None,
    )


def _gears(plan: AdvicePlan, assessed: Assessed, option: Option) -> dict[str, GearChange]:
    """Return what an option does to each gear that the study names."""
    measure, named = assessed.measure, plan.species[0].base.model.setup.study.gears
    if len(named) < 2:
        own = GearChange(
            effort=option.effort, Lc=option.Lc, todays_gear=option.todays_gear, yield_change=option.yield_change
        )
        return {gear.name: own for gear in named}
    return {
        gear.name: GearChange(
            effort=measure.efforts.get(gear.name, 1.0),
            Lc=measure.sizes.get(gear.name, gear.sizes.today if gear.sizes else None),
            todays_gear=gear.name not in measure.sizes,
            yield_change=assessed.scores.by_gear[gear.name],
        )
        for gear in plan.gears
    }


def stock_option(assessed: Assessed) -> Option:
    scores, measure = assessed.scores, assessed.measure
    plan, (species,), (numbers,), (scenarios,) = (
        scores.fishery.plan,
        scores.fishery.species,
        scores.species,
        scores.scenarios,
    )
    sample = species.sample
    levers, score = _levers(plan, measure), _score(sample, numbers)
    option = assessed.added_to(Option.extending(levers, score, change=_change(plan, measure, levers, score)))
    if scenarios:
        option = option.but(scenarios={name: _score(sample, own, name) for name, own in scenarios.items()})
    if sample.lands_today and plan.settings.objective != "yield":
        option = option.but(objective_change=scores.objective_change)
    return option.but(gears=gears) if (gears := _gears(plan, assessed, option)) else option


def stock_surface(plan: AdvicePlan, found: RiskMap) -> Surface:
    """On the map of one of several gears, the central F is that gear's own."""
    (stock,), efforts, model = plan.species, found.efforts.tolist(), plan.species[0].base.model
    if gear := found.grid.alone:
        rates = [effort * stock.central_F * (model.today_of("F", gear) or 0) / model.today["F"] for effort in efforts]
    else:
        rates = [central_F(plan, found.grid.measure(effort)) for effort in efforts]
    return Surface(
        effort=rates,
        multiple=[plan.efforts.over_today(effort) for effort in efforts],
        gear=found.sizes,
        today_row=found.today_row,
        gear_is_known=found.size_is_exact,
        **{name: layer[:, 0].tolist() for name, layer in found.species.items()},
    )
