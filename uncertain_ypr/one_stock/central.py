"""A stock at its central parameters: the F that a measure gives it, and the measure that would be best for it."""

import numpy as np

from uncertain_ypr.advice.outcomes.steady_states import SteadyStates
from uncertain_ypr.advice.plan.fishery import AdvicePlan
from uncertain_ypr.advice.plan.measure import Measure
from uncertain_ypr.advice.sample.species import ScenarioDraws
from uncertain_ypr.models.kernels.codes import LANDED_WEIGHT
from uncertain_ypr.models.outputs.calculator import Calculator
from uncertain_ypr.models.outputs.optimum import Optimiser, best_steady_state
from uncertain_ypr.support.arrays import Floats


def _at_centre(plan: AdvicePlan, measure: Measure) -> SteadyStates:
    (stock,) = plan.species
    return SteadyStates(stock, [ScenarioDraws(stock.base.model, stock.base.model.centre)], measure)


def central_F(plan: AdvicePlan, measure: Measure) -> float:
    """Return the central F or F/M under a measure. With several gears, it is the peak of their summed F by length."""
    (stock,) = plan.species
    if len(plan.gears) == 1:
        return plan.common_effort(measure) * stock.central_F
    states = _at_centre(plan, measure)
    (curves,), today = states.curves, states.column("F")
    return float(stock.central_F * (curves.peak_F(today * states.effort) / today)[0])


def _best_on_the_grids(plan: AdvicePlan) -> Measure:
    (stock,), objective, efforts = plan.species, plan.settings.objective, plan.efforts.grid
    centre, costs = stock.base.model.centre, np.zeros(len(plan.gears))
    if objective == "profit":
        today = Calculator(stock.base.model.curves(centre), stock.box)
        costs = today.costs[0] * today.landed_today(today.curves.priced)[0]

    def amounts(measure: Measure) -> Floats:
        outcome = _at_centre(plan, measure).outcome(centre.p["F"][:, None] * efforts)
        by_gear = zip(plan.gears, costs, strict=True)
        cost = sum(own * (efforts if gear.name in measure.efforts else 1) for gear, own in by_gear)
        return np.asarray((outcome.landed if objective == "yield" else outcome.value)[0] - cost)

    rows = [(grid, size) for grid in plan.grids for size in grid.sizes.tolist()]
    found = [amounts(grid.measure(1.0, size)) for grid, size in rows]
    row, column = np.unravel_index(np.argmax(found), (len(rows), efforts.size))
    grid, size = rows[row]
    return grid.measure(float(efforts[column]), size, rounded=True)


def central_optimum(plan: AdvicePlan) -> Measure:
    """Return the measure that an analysis without uncertainty would find best, whether or not it is safe.

    For one gear it is solved for, to three digits. For several it is the best on the grids of the search.
    """
    if len(plan.gears) > 1:
        return _best_on_the_grids(plan)
    (stock,), objective = plan.species, plan.settings.objective
    centre = stock.base.model.centre
    curves = stock.base.model.curves(centre)
    if objective == "yield" and not centre.setup.has_recruitment:
        best = Optimiser(curves, stock.box).joint()
        F, size = best.F, best.lever
    else:
        cost = Calculator(curves, stock.box, ()).cost() if objective == "profit" else np.zeros(1)
        what = LANDED_WEIGHT if objective == "yield" else curves.priced
        F, size, _ = best_steady_state(curves, stock.box, what, cost)
    effort = F[0] / (centre.p["M"][0] if stock.per_M else 1) / stock.central_F
    return plan.grids[0].measure(float(f"{effort:.3g}"), float(f"{size[0]:.3g}"))
