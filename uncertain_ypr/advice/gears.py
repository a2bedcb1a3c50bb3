"""What the advice on a stock says of each of its gears."""

import numpy as np

from uncertain_ypr.models.outputs.calculator import Calculator
from uncertain_ypr.runner import Runner
from uncertain_ypr.summary.advice import Change, GearChange, Option, Safety
from uncertain_ypr.support.arrays import Floats

from .assessment import Assessed
from .fleet import Fleet
from .measure import GEAR, Measure
from .plan import StockPlan
from .sampled_stock import SampledStock, ScenarioDraws
from .scoring import safety, score
from .steady_states import SteadyStates


def efforts_of(plan: StockPlan, measure: Measure) -> dict[str, float]:
    """Each gear's, over its own today."""
    setting, effort = measure.setting_of_gears(plan.menu.way), plan.menu.effort_of(measure)
    return {name: setting.efforts.get(name, 1.0) * (effort if setting.moves(name) else 1.0) for name in plan.gears}


def _at_centre(plan: StockPlan, measure: Measure) -> SteadyStates:
    return SteadyStates(plan, [ScenarioDraws(plan.base.model, plan.base.model.centre)], measure)


def central_F(plan: StockPlan, measure: Measure) -> float:
    """The peak of the summed F by length, at the central parameters."""
    (curves,) = _at_centre(plan, measure).curves
    today = curves.stock.p["F"]
    return float(plan.menu.central_F * (curves.peak_F(today * plan.menu.effort_of(measure)) / today)[0])


def central_optimum(plan: StockPlan) -> Measure:
    """The best of the search's grid, at the central parameters."""
    centre, objective, efforts = plan.base.model.centre, plan.settings.objective, plan.menu.grid
    today = Calculator(plan.base.model.curves(centre), plan.menu.box)
    costs = (
        today.costs[0] * today.landed_today(today.curves.priced)[0]
        if objective == "profit"
        else np.zeros(len(plan.gears))
    )

    def amounts(measure: Measure) -> Floats:
        outcome = _at_centre(plan, measure).outcome(centre.p["F"][:, None] * efforts)
        setting = measure.setting_of_gears(plan.menu.way)
        cost = sum(own * (efforts if setting.moves(name) else 1) for name, own in zip(plan.gears, costs, strict=True))
        return np.asarray((outcome.landed if objective == "yield" else outcome.value)[0] - cost)

    measures = [Measure({GEAR: gear}, way=menu.way) for menu in plan.ways for gear in menu.gears.tolist()]
    row, column = np.unravel_index(np.argmax([amounts(x) for x in measures]), (len(measures), efforts.size))
    return measures[row].at_effort(float(efforts[column]))


def unmanaged_alone(runner: Runner, fleet: Fleet) -> Safety | None:
    """With every managed gear stopped, where some gear is not managed."""
    stock = fleet.parts[0].stock
    if all(gear.is_managed for gear in stock.plan.base.model.setup.gears):
        return None
    (scores,) = score(runner, fleet, [Measure.of(0.0)])
    return Safety(**safety(stock, scores.species[0]))


def with_gears(stock: SampledStock, assessed: Assessed, option: Option) -> Option:
    """The option of a study that names its gears. With several, its own effort is the mean of the managed ones'."""
    plan, measure = stock.plan, assessed.measure
    if not plan.gears:
        own = GearChange(
            effort=option.effort, Lc=option.Lc, todays_gear=option.todays_gear, yield_change=option.yield_change
        )
        return option.but(gears={gear.name: own for gear in plan.base.model.setup.study.gears})
    efforts, lengths = efforts_of(plan, measure), measure.setting_of_gears(plan.menu.way).lengths
    gears = {
        name: GearChange(
            effort=efforts[name],
            Lc=lengths.get(name, plan.base.model.today_of("Lc", name)),
            todays_gear=name not in lengths,
            yield_change=change,
        )
        for name, change in zip(plan.gears, assessed.scores.by_gear, strict=True)
    }
    open_shares, rate = measure.open_shares(plan.name), central_F(plan, measure)
    fished = plan.mean_effort({name: effort * open_shares.get(name, 1.0) for name, effort in efforts.items()})
    meshes = next((menu.gears for menu in plan.ways if menu.way == measure.way), None)
    return option.but(
        **({"F_over_M": rate, "E": rate / (1 + rate)} if plan.menu.per_M else {"F": rate}),
        effort=plan.mean_effort(efforts),
        gears=gears,
        todays_gear=not lengths,
        gear_at_bound=meshes is not None and measure.gear in (meshes[0], meshes[-1]),
        change=Change(effort=fished - 1, gear=None, yield_=option.change.yield_),
    )
