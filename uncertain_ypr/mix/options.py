"""A mix's options and map, as its summary and grids have them."""

from collections.abc import Collection

import numpy as np

from uncertain_ypr.advice.assessment import Assessed
from uncertain_ypr.advice.fleet import Fleet
from uncertain_ypr.advice.risk_map import map_through
from uncertain_ypr.advice.scoring import Scores, independent_draws, safety, spread_of, yield_change
from uncertain_ypr.advice.weighted import chance_interval
from uncertain_ypr.runner import Runner
from uncertain_ypr.summary.advice import Safety
from uncertain_ypr.summary.mix import MixGrids, MixOption, SpeciesScore, SpeciesSurface

from .plan import MixPlan


def _species(plan: MixPlan, scores: Scores, index: int, mesh: float) -> SpeciesScore:
    stock, numbers = scores.fleet.parts[index].stock, scores.species[index]
    Lc, to_length = stock.plan.base.model.today.get("Lc"), plan.conversions[stock.plan.name].length
    mesh = mesh if stock.plan.menu.gear_selects else plan.fishery.mesh
    found = SpeciesScore(
        Lc=Lc and float(f"{Lc * to_length * mesh / plan.fishery.mesh:.12g}"),
        mean_yield=numbers["mean_yield"],
        yield_change=yield_change(numbers),
        **safety(stock, numbers),
    )
    scenarios = {name: Safety(**safety(stock, own, name)) for name, own in scores.scenarios[index].items()}
    return found.but(scenarios=scenarios) if scenarios else found


def mix_option(plan: MixPlan, assessed: Assessed) -> MixOption:
    scores, fleet, totals = assessed.scores, assessed.scores.fleet, assessed.scores.totals
    mesh, risk = assessed.measure.gear or plan.fishery.mesh, float(totals["risk_any"])
    # A product of the species' own risks varies less than a count of draws would, so this errs on the wide side.
    low, high = chance_interval(risk, min(independent_draws(part.stock) for part in fleet.parts))
    option = MixOption(
        effort=fleet.menu.effort_of(assessed.measure),
        mesh=mesh,
        mean_value=float(totals["value"]),
        mean_yield=float(totals["weight"]),
        value_change=spread_of(scores.total_change, fleet.weights),
        risk_any=risk,
        risk_any_low=low,
        risk_any_high=high,
        safe=scores.is_safe,
        species={name: _species(plan, scores, i, mesh) for i, name in enumerate(fleet.names)},
        **assessed.course(),
    )
    if fleet.settings.objective != "value":
        option = option.but(objective_change=scores.objective_change)
    return option.but(mean_profit=float(totals["profit"])) if "profit" in totals else option


def mix_grids(runner: Runner, fleet: Fleet, options: Collection[Assessed]) -> MixGrids:
    found = map_through(runner, fleet, options)
    return MixGrids(
        effort=found.efforts.tolist(),
        mesh=found.gears,
        mean_value=found.totals["value"].tolist(),
        risk_any=found.totals["risk_any"].tolist(),
        safe=np.asarray(found.species["safe"][:, fleet.protected].all(axis=1)).tolist(),
        species={
            name: SpeciesSurface(**{key: found.species[key][:, i].tolist() for key in SpeciesSurface.model_fields})
            for i, name in enumerate(fleet.names)
        },
    )
