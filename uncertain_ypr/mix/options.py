"""A mix's options and map, in the form that its results store."""

import numpy as np

from uncertain_ypr.advice.assess.assessment import Assessed
from uncertain_ypr.advice.assess.risk_map import RiskMap
from uncertain_ypr.advice.plan.fishery import AdvicePlan
from uncertain_ypr.advice.plan.measure import Measure
from uncertain_ypr.advice.score.scoring import Scores, independent_draws, safety, spread_of, yield_change
from uncertain_ypr.advice.weighted import chance_interval
from uncertain_ypr.summary.mix import FleetChange, MixGrids, MixOption, Setting, SpeciesScore, SpeciesSurface

from .plan import MixPlan


def meshes_under(plan: AdvicePlan, measure: Measure) -> dict[str, float | None]:
    """Return each fleet's mesh, whether it is new or today's. It is None for a fleet that has no mesh."""
    return {x.name: measure.sizes.get(x.name, x.sizes.today if x.sizes else None) for x in plan.gears}


def mix_setting(plan: AdvicePlan, measure: Measure, mean_value: float) -> Setting:
    """With several fleets, ``effort`` is the mean of the managed ones', and ``mesh`` is that of the leading one."""
    meshes, leading = meshes_under(plan, measure), next(iter(plan.contents.maps[""].resized))
    setting = Setting(effort=plan.mean_effort(measure.efforts), mesh=meshes[leading] or 0.0, mean_value=mean_value)
    gears = {
        name: FleetChange(effort=measure.efforts.get(name, 1.0), mesh=mesh) for name, mesh in meshes.items() if name
    }
    return setting.but(gears=gears) if gears else setting


def _central_Lc(plan: MixPlan, index: int, measure: Measure) -> float | None:
    """In the fishery's unit. A species that several gears catch has no one length at capture."""
    species = plan.advice.species[index]
    if not (gear := species.gears.get("")) or not (Lc := species.base.model.today.get("Lc")):
        return None
    Lc *= plan.conversions[species.name].length
    if species.size_selects and gear.sizes and gear.sizes.today:
        Lc = Lc * measure.sizes.get(gear.name, gear.sizes.today) / gear.sizes.today
    return float(f"{Lc:.12g}")


def _species(plan: MixPlan, scores: Scores, index: int, measure: Measure) -> SpeciesScore:
    sample, numbers = scores.fishery.species[index].sample, scores.species[index]
    found = SpeciesScore.extending(
        safety(sample, numbers),
        Lc=_central_Lc(plan, index, measure),
        mean_yield=numbers["mean_yield"],
        yield_change=yield_change(numbers),
    )
    scenarios = {name: safety(sample, own, name) for name, own in scores.scenarios[index].items()}
    return found.but(scenarios=scenarios) if scenarios else found


def mix_option(plan: MixPlan, assessed: Assessed) -> MixOption:
    scores, fishery, totals = assessed.scores, assessed.scores.fishery, assessed.scores.totals
    risk = float(totals["risk_any"])
    # A product of the species' own risks varies less than a count of draws would, so this errs on the wide side.
    low, high = chance_interval(risk, min(independent_draws(species.sample) for species in fishery.species))
    option = MixOption.extending(
        mix_setting(plan.advice, assessed.measure, float(totals["value"])),
        mean_yield=float(totals["weight"]),
        value_change=spread_of(scores.total_change, fishery.weights),
        risk_any=risk,
        risk_any_low=low,
        risk_any_high=high,
        safe=scores.is_safe,
        species={x.name: _species(plan, scores, i, assessed.measure) for i, x in enumerate(fishery.species)},
    )
    if option.gears:
        option = option.but(gears={name: x.but(value_change=scores.by_gear[name]) for name, x in option.gears.items()})
    if plan.advice.settings.objective != "value":
        option = option.but(objective_change=scores.objective_change)
    return assessed.added_to(option.but(mean_profit=float(totals["profit"])) if "profit" in totals else option)


def mix_grids(plan: AdvicePlan, found: RiskMap) -> MixGrids:
    layers = found.species
    return MixGrids(
        effort=found.efforts.tolist(),
        mesh=found.sizes,
        mean_value=found.totals["value"].tolist(),
        risk_any=found.totals["risk_any"].tolist(),
        safe=np.asarray(layers["safe"][:, plan.protected].all(axis=1)).tolist(),
        species={
            species.name: SpeciesSurface(
                risk=layers["risk"][:, i].tolist(),
                median_spr=layers["median_spr"][:, i].tolist(),
                mean_yield=layers["mean_yield"][:, i].tolist(),
            )
            for i, species in enumerate(plan.species)
        },
    )
