"""The steady state of a species' draws under a measure's sizes, at any F."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from uncertain_ypr.advice.plan.fishery import SpeciesPlan, Total
from uncertain_ypr.advice.plan.measure import Measure
from uncertain_ypr.advice.sample.species import ScenarioDraws
from uncertain_ypr.models.curves.interface import Curves, GearsSetting
from uncertain_ypr.models.kernels.codes import DEPLETION, LANDED_WEIGHT, MATURE_BIOMASS, SLOPE_IN_F
from uncertain_ypr.models.model import require_finite
from uncertain_ypr.models.parameters.recruitment import spr_at_collapse, steady_recruitment
from uncertain_ypr.support.arrays import Floats, Indices
from uncertain_ypr.support.once import once

_TENTH = 0.1  # of the slope of yield at F = 0, which defines F0.1


class Outcome(NamedTuple):
    """The steady state of each row at each F. ``ypr`` and ``vpr`` are the weight and value that a recruit gives."""

    ypr: Floats
    vpr: Floats
    spr: Floats | None
    recruits: Floats | None  # over unfished, where they depend on the spawners

    @property
    def landed(self) -> Floats:
        """The weight per unfished recruit."""
        return self.ypr if self.recruits is None else self.recruits * self.ypr

    @property
    def value(self) -> Floats:
        return self.vpr if self.recruits is None else self.recruits * self.vpr

    def total(self, total: Total) -> Floats:
        return self.landed if total == "weight" else self.value

    def last(self) -> "Outcome":
        """Return the outcome at the last F only."""
        spr, recruits = (None if x is None else x[:, -1:] for x in (self.spr, self.recruits))
        return Outcome(self.ypr[:, -1:], self.vpr[:, -1:], spr, recruits)


def _joined(by_scenario: list[Floats]) -> Floats:
    return by_scenario[0] if len(by_scenario) == 1 else np.concatenate(by_scenario)


class SteadyStates:
    """The rows are the draws of each scenario in turn. An F is that of the species with all its gears together.

    Attributes
    ----------
    efforts
        The measure's effort for each gear that catches this species, by the gear's name in the species' own study.
    effort
        The one effort that those gears have. If they differ, it is 1, and ``relative_efforts`` has each gear's own.
    scaled
        The gears whose fishing is in proportion to F. The others fish as they do today.
    """

    def __init__(self, plan: SpeciesPlan, scenarios: list[ScenarioDraws], measure: Measure) -> None:
        self.plan, self.scenarios, self.measure = plan, scenarios, measure
        self.efforts = {own: measure.efforts[x.name] for own, x in plan.gears.items() if x.name in measure.efforts}
        distinct = set(self.efforts.values())
        self.effort, self.relative_efforts = (distinct.pop(), {}) if len(distinct) == 1 else (1.0, self.efforts)
        self.scaled = tuple(self.efforts) or tuple(own for own, gear in plan.gears.items() if gear.is_managed)
        ends = np.cumsum([stock.n for _, stock in scenarios]).tolist()
        self._rows = list(map(slice, [0, *ends], ends))

    @property
    def has_fixed_fishing(self) -> bool:
        """Whether some gear fishes on as today, so that yield is not zero at an F of zero."""
        return len(self.scaled) < len(self.plan.gears)

    def _new_positions(self, scenario: ScenarioDraws) -> dict[str, Floats]:
        """Return the position of each gear's selection curve, for the gears whose size the measure sets."""
        positions = {}
        for own in scenario.gears if self.plan.size_selects else ():
            gear = self.plan.gears[own.setup.name]
            if gear.sizes and gear.name in self.measure.sizes and own.setup.has_lever:
                positions[own.setup.name] = gear.sizes.position(own, self.measure.sizes[gear.name])
        return positions

    @once
    def settings(self) -> list[GearsSetting]:
        """What the measure does to the gears, in each scenario."""
        return [
            GearsSetting(self.scaled, self.relative_efforts, positions=self._new_positions(x)) for x in self.scenarios
        ]

    @once
    def curves(self) -> list[Curves]:
        return [model.curves(stock).under(x) for (model, stock), x in zip(self.scenarios, self.settings, strict=True)]

    @once
    def positions(self) -> list[Floats]:
        """The position of the selection curve that each scenario's ``curves`` are to be asked for."""
        positions = []
        for (_, stock), setting in zip(self.scenarios, self.settings, strict=True):
            new = setting.positions.get(stock.setup.name)
            positions.append(stock.current_gear if new is None else new)
        return positions

    def take(self, rows: Indices) -> "SteadyStates":
        """Return the steady states of some rows, which must be in rising order."""
        scenarios = []
        for (model, stock), own in zip(self.scenarios, self._rows, strict=True):
            if (kept := rows[(own.start <= rows) & (rows < own.stop)]).size:
                scenarios.append(ScenarioDraws(model, stock.take(kept - own.start)))
        return SteadyStates(self.plan, scenarios, self.measure)

    def column(self, name: str) -> Floats:
        """Return a parameter's value in each row."""
        return _joined([stock.p[name] for _, stock in self.scenarios])

    def has(self, name: str) -> bool:
        return all(name in stock.p for _, stock in self.scenarios)

    @property
    def prices_differ(self) -> bool:
        return any(stock.setup.prices_differ for _, stock in self.scenarios)

    @property
    def spr_at_collapse(self) -> Floats:
        return _joined([spr_at_collapse(stock) for _, stock in self.scenarios])

    def each(self, name: str, F: Floats, compute: Callable[[Curves, Floats, Floats], Floats]) -> Floats:
        """Join ``compute(curves, F, position)`` over all scenarios. ``name`` is for the message if it is not finite."""
        scenarios = zip(self.curves, self._rows, self.positions, strict=True)
        return _joined([require_finite(name, compute(x, F[rows], at), x.stock) for x, rows, at in scenarios])

    def spr(self, F: Floats) -> Floats:
        return self.each("spr", F, lambda curves, F, position: curves.spr(F, position))

    def recruits(self, spr: Floats | None) -> Floats | None:
        """Return the recruits over unfished that this SPR leaves, or None if they are constant."""
        if spr is None or not self.plan.has_recruitment:
            return None
        scenarios = zip(self.scenarios, self._rows, strict=True)
        return _joined([steady_recruitment(stock, spr[rows]) for (_, stock), rows in scenarios])

    def outcome(self, F: Floats) -> Outcome:
        """``F`` has a row for each of the rows, and any number of columns."""
        ypr = vpr = self.each("ypr", F, lambda curves, F, position: curves.ypr(F, position))
        if self.prices_differ:
            vpr = self.each("value", F, lambda curves, F, position: curves.ypr(F, position, curves.priced))
        spr = self.spr(F) if self.plan.has_spr else None
        return Outcome(ypr, vpr, spr, self.recruits(spr))

    def share_by_gear(self, F: Floats, total: Total) -> Floats:
        """Return each gear's share of the landed weight or value, by row and gear, at one F for each row."""

        def shares(curves: Curves, F: Floats, position: Floats) -> Floats:
            return curves.share_by_gear(F, position, LANDED_WEIGHT if total == "weight" else curves.priced)

        return self.each("ypr", F, shares)

    def _roots(self, name: str, what: int, kind: int, shares: list[float], top: Floats) -> Floats:
        equation = what, kind, np.array(shares)
        return self.each(name, top, lambda curves, top, position: curves.roots(*equation, position, top, curves.rows))

    def F_spr(self, shares: list[float], top: Floats) -> Floats:
        """Return the F that leaves each of these SPRs, or ``top`` if that is lower."""
        return self._roots("F at an SPR", MATURE_BIOMASS, DEPLETION, shares, top)

    def F_01(self, top: Floats) -> Floats:
        return self._roots("F_01", LANDED_WEIGHT, SLOPE_IN_F, [_TENTH], top)

    def limits(self, F: Floats) -> Floats:
        """Return the F at each row's limit and, with SPR, at its target. Neither is sought beyond twice ``F``."""
        settings, top = self.plan.settings, 2 * np.maximum(F, 1e-9)
        return self.F_spr([settings.spr_limit, settings.spr_target], top) if self.plan.has_spr else self.F_01(top)
