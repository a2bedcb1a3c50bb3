"""The species that one fleet catches, paired into draws of the whole fishery. One stock is a fleet's only species."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from uncertain_ypr.inputs.schema import AdviceSettings
from uncertain_ypr.models.parameters.recruitment import NEAR_COLLAPSE
from uncertain_ypr.support.arrays import Flags, Floats, Indices
from uncertain_ypr.support.once import once

from .measure import EFFORT, GEAR, TODAY, Measure, Way
from .menu import Menu
from .sampled_stock import SampledStock
from .trial import Trial
from .weighted import rounded, weighted_sum


@dataclass(frozen=True)
class Share:
    """A species' share of the fishery's total today: in each draw of the fishery, and for each row with its weight."""

    by_draw: Floats
    by_row: Floats

    def times(self, changes: Floats) -> Floats:
        """For each draw of the fishery. What has no share adds nothing, even if it changes without limit."""
        shares = self.by_draw[:, None]
        return np.asarray(np.multiply(shares, changes, out=np.zeros_like(changes), where=shares > 0))


@dataclass(frozen=True)
class Part:
    """One species. ``rows`` has its row for each draw of the fishery."""

    stock: SampledStock
    rows: Indices
    of_weight: Share
    of_value: Share

    @property
    def name(self) -> str:
        return self.stock.plan.name

    def by_draw(self, by_row: NDArray[Any]) -> NDArray[Any]:
        """Its columns stay whole in memory."""
        return by_row.T.take(self.rows, axis=-1).T

    @property
    def of_objective(self) -> Share:
        return self.of_weight if self.stock.plan.settings.objective == "yield" else self.of_value


@dataclass(frozen=True)
class Fleet:
    """Today's catch fixes each species' recruits, so its yield is that catch times yield over today's.

    The total of a mix is its value, and that of one stock its weight.
    """

    parts: list[Part]
    weights: Floats  # of the fishery's draws
    revenue: Floats | None  # today's, in each draw, if every species has a catch and a price
    has_money: bool
    is_mix: bool
    is_correlated: bool = False  # the species' errors in M go together

    @classmethod
    def of_one(cls, stock: SampledStock) -> "Fleet":
        """The draws of the fishery are the stock's own rows."""
        weights = stock.ensemble.weights
        whole = Share(np.ones(weights.size), weights)
        part = Part(stock, np.arange(weights.size), whole, whole)
        return cls([part], weights, stock.revenue, stock.plan.has_money, is_mix=False)

    @property
    def menu(self) -> Menu:
        """That of any species, for the efforts and gears that all share."""
        return self.parts[0].stock.plan.menu

    @property
    def settings(self) -> AdviceSettings:
        """Those of any species, for what all share. The thresholds of safety are each species' own."""
        return self.parts[0].stock.plan.settings

    @property
    def n(self) -> int:
        return self.parts[0].stock.ensemble.n

    @property
    def names(self) -> list[str]:
        return [part.name for part in self.parts]

    @property
    def protected(self) -> list[int]:
        return [i for i, part in enumerate(self.parts) if part.stock.plan.protect]

    @property
    def p_near_collapse(self) -> float:
        """The chance that any species is near collapse under today's fishing."""
        risk = RiskOfAny(self)
        for part in self.parts:
            risk.add(part, part.stock.recruits_today < NEAR_COLLAPSE)
        return float(risk.total())

    @once
    def gear_is_known(self) -> bool:
        """Whether today's gear is one value on the menu. If it is not, each draw has its own."""
        if (today := self.menu.current_gear) is None:
            return False
        return self.menu.lever == "mesh" or Trial(self.parts[0].stock, Measure({GEAR: today})).has_todays_gear

    @once
    def ways(self) -> dict[Way | None, "Fleet"]:
        """The same draws with each menu of several gears that moves a mesh, and last with its own menu."""
        stock = self.parts[0].stock
        menus = {menu.way: replace(stock, plan=replace(stock.plan, menu=menu, ways=())) for menu in stock.plan.ways}
        return {way: Fleet.of_one(own) for way, own in menus.items()} | {self.menu.way: self}

    def settled(self, measure: Measure) -> Measure:
        """The same measure without the levers that leave things as they are today."""
        own = self.ways.get(measure.way, self)
        if measure.gear is not None and measure.gear == own.menu.current_gear and own.gear_is_known:
            measure = measure.without(GEAR)
        is_as_today = self.menu.scales_effort and measure.levers == {EFFORT: 1.0} and not measure.rules
        return TODAY if is_as_today else measure

    def is_on_map(self, measure: Measure) -> bool:
        """Whether the effort and the gear of this menu can give it."""
        own, way = self.menu.way, measure.way
        if measure.is_today or own is None or way is None:
            return True
        return way.effort == own.effort and (measure.gear is None or way.mesh == own.mesh)


class RiskOfAny:
    """The chance that any species is below its limit, gathered from one species after another."""

    def __init__(self, fleet: Fleet) -> None:
        self._fleet = fleet
        self._by_stock: dict[int, Floats] = {}
        self._any: Flags | bool = False

    def add(self, part: Part, breach: Flags) -> None:
        stock, risk = part.stock.plan.stock, weighted_sum(breach, part.stock.ensemble.weights)
        self._by_stock[stock] = np.maximum(self._by_stock.get(stock, 0), risk)
        if self._fleet.is_correlated:
            self._any = self._any | part.by_draw(breach)

    def total(self) -> Floats:
        """Independent stocks need no pairing of draws. Others are counted in the draws of the fishery."""
        risks = np.array(list(self._by_stock.values()))
        if isinstance(self._any, bool):
            return rounded(1 - np.prod(1 - risks, axis=0))
        return rounded(np.maximum(weighted_sum(self._any, self._fleet.weights), risks.max(axis=0)))
