"""Draws of a whole fishery. Each of them is one row of every species."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from uncertain_ypr.advice.plan.choices import MESH
from uncertain_ypr.advice.plan.fishery import AdvicePlan, Total
from uncertain_ypr.advice.plan.measure import TODAY, Measure
from uncertain_ypr.advice.weighted import rounded, weighted_sum
from uncertain_ypr.models.parameters.recruitment import NEAR_COLLAPSE
from uncertain_ypr.support.arrays import Flags, Floats, Indices
from uncertain_ypr.support.once import once

from .species import SampledSpecies


@dataclass(frozen=True)
class ShareOfTotal:
    """A species' share of the fishery's landings today.

    ``by_draw`` has it for each draw of the fishery. ``by_row`` has it for each of the species' own rows, times the
    row's weight, so that a sum over the rows is a mean.
    """

    by_draw: Floats
    by_row: Floats

    def times(self, changes: Floats) -> Floats:
        """Return what the species' changes add to the total. With no share, even infinite ones add nothing."""
        shares = self.by_draw[:, None]
        return np.asarray(np.multiply(shares, changes, out=np.zeros_like(changes), where=shares > 0))


@dataclass(frozen=True)
class SpeciesInFishery:
    """One species' draws. ``rows`` says which of its rows belongs to each draw of the fishery."""

    sample: SampledSpecies
    rows: Indices
    of_weight: ShareOfTotal
    of_value: ShareOfTotal

    @property
    def name(self) -> str:
        return self.sample.plan.name

    def by_draw(self, by_row: NDArray[Any]) -> NDArray[Any]:
        """Return its values in the order of the fishery's draws. Each column stays whole in memory."""
        return by_row.T.take(self.rows, axis=-1).T

    def share_of(self, total: Total) -> ShareOfTotal:
        return self.of_weight if total == "weight" else self.of_value

    @property
    def of_objective(self) -> ShareOfTotal:
        return self.of_weight if self.sample.plan.settings.objective == "yield" else self.of_value


@dataclass(frozen=True)
class SampledFishery:
    """Today's catch fixes each species' recruits. So its yield is that catch, times its yield over today's.

    Attributes
    ----------
    n, point
        The number of points that were drawn, and the point that each draw of the fishery comes from.
    weights
        Of the fishery's draws, with a sum of 1.
    catch, revenue
        Today's in a year, for each draw, where the results are to state them.
    value_today
        Each draw's value today, on the scale of the means.
    is_correlated
        Whether the species' errors in M go together.
    """

    plan: AdvicePlan
    species: list[SpeciesInFishery]
    n: int
    point: Indices
    weights: Floats
    catch: Floats | None
    revenue: Floats | None
    value_today: Floats
    has_money: bool
    is_correlated: bool = False

    @property
    def p_near_collapse(self) -> float:
        """The chance that any species is near collapse under today's fishing."""
        risk = RiskOfAny(self)
        for species in self.species:
            risk.add(species, species.sample.recruits_today < NEAR_COLLAPSE)
        return float(risk.total())

    @once
    def exact_sizes(self) -> dict[str, float]:
        """Today's size of each gear that has the same size in every draw. A fitted gear has its own in each."""
        exact = {x.name: x.sizes.today for x in self.plan.gears if x.sizes and x.sizes.today is not None}
        for species in self.species:
            for own in (gear for scenario in species.sample.scenarios for gear in scenario.gears):
                gear = species.sample.plan.gears[own.setup.name]
                if gear.name in exact and gear.sizes and gear.sizes.quantity != MESH and own.setup.has_lever:
                    position = gear.sizes.position(own, exact[gear.name])
                    if not np.allclose(position, own.current_gear, rtol=1e-12, atol=0):
                        del exact[gear.name]
        return exact

    def simplified(self, measure: Measure) -> Measure:
        """Return the same measure without the sizes that are today's. If it then changes nothing, it is ``TODAY``."""
        sizes = {name: size for name, size in measure.sizes.items() if size != self.exact_sizes.get(name)}
        keeps_efforts = self.plan.efforts.scales_effort and set(measure.efforts.values()) <= {1.0}
        return TODAY if keeps_efforts and not sizes and not measure.regulated else replace(measure, sizes=sizes)


class RiskOfAny:
    """The chance that any species is below its limit, gathered from one species after another."""

    def __init__(self, fishery: SampledFishery) -> None:
        self._fishery = fishery
        self._by_stock: dict[int, Floats] = {}
        self._any: Flags | bool = False

    def add(self, species: SpeciesInFishery, breach: Flags) -> None:
        """``breach`` says which of the species' rows are below its limit."""
        stock, risk = species.sample.plan.stock, weighted_sum(breach, species.sample.draws.weights)
        self._by_stock[stock] = np.maximum(self._by_stock.get(stock, 0), risk)
        if self._fishery.is_correlated:
            self._any = self._any | species.by_draw(breach)

    def total(self) -> Floats:
        """The risks of independent stocks multiply. Those of others are counted in the draws of the fishery."""
        risks = np.array(list(self._by_stock.values()))
        if isinstance(self._any, bool):
            return rounded(1 - np.prod(1 - risks, axis=0))
        return rounded(np.maximum(weighted_sum(self._any, self._fishery.weights), risks.max(axis=0)))
