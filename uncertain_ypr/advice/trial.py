"""One species under a measure: the F that an effort gives each draw, and what the advice weighs."""

import numpy as np

from uncertain_ypr.support.arrays import Floats

from .measure import TODAY, Measure
from .sampled_stock import SampledStock
from .steady_states import Outcome, SteadyStates
from .weighted import over_today


def at_efforts(unit: Floats, efforts: Floats) -> Floats:
    """Each row's F at each effort. An effort's rows lie together in memory, as every statistic runs along them."""
    return np.outer(efforts, unit).T


class Trial(SteadyStates):
    """It has the measure's gear and rules. The efforts are given to each method."""

    def __init__(self, stock: SampledStock, measure: Measure = TODAY) -> None:
        plan, rules = stock.plan, measure.rules.get(stock.plan.name)
        super().__init__(plan, stock.under(rules.jobs) if rules else stock.scenarios, measure)
        self.stock = stock
        # F for one unit of effort as it is set, and then as it turns out.
        self.unit = self.column("F") if plan.menu.scales_effort else self.rate
        self.realised = self.unit * stock.implementation_error

    @property
    def rate(self) -> Floats:
        """The unit in which F is reported."""
        return self.column("M") if self.plan.menu.per_M else np.ones(self.stock.ensemble.draw.size)

    def reach(self, effort: float) -> Floats:
        """The highest F that an effort gives each row, as it is set or as it turns out."""
        return np.asarray(effort * np.maximum(self.unit, self.realised))

    def _cost_of_gears(self, efforts: Floats, done: Floats | float) -> Floats:
        """The mean of several gears' efforts, each with the weight of its cost, when a share of the change is done."""
        assert self.stock.money.by_gear is not None
        open_shares, setting, total = self.measure.open_shares(self.plan.name), self.setting, np.zeros((1, 1))
        for name, cost in zip(self.plan.gears, self.stock.money.by_gear.T, strict=True):
            effort = setting.efforts.get(name, 1.0) * (efforts if setting.moves(name) else np.ones(efforts.size))
            total = total + at_efforts(cost, (1 + done * (effort - 1)) * open_shares.get(name, 1.0))
        return total

    def effort_by_year(self, planned: Floats, F_today: Floats, done: Floats) -> Floats:
        """Over today's, on the way to each row's ``planned`` F."""
        if self.stock.money.by_gear is not None:
            return self._cost_of_gears(np.array([self.plan.menu.effort_of(self.measure)]), done)
        return np.asarray((1 + done * over_today(planned[:, None], F_today)) * self.measure.open_share(self.plan.name))

    def effort_over_today(self, efforts: Floats) -> Floats:
        """Of each row, as it is set, and for as much of the year as the rules leave open."""
        if self.stock.money.by_gear is not None:
            return self._cost_of_gears(efforts, 1.0)
        if not self.has("F"):  # then there is no cost of today's fishing for it to scale
            return at_efforts(np.ones(self.unit.size), np.ones(efforts.size))
        F = at_efforts(self.unit, efforts * self.measure.open_share(self.plan.name))
        return np.asarray(np.nan_to_num(1 + over_today(F, self.column("F")), posinf=0))

    def profit(self, value: Floats, effort_over_today: Floats) -> Floats:
        """Over today's revenue, on the scale of the means. Cost is in proportion to effort."""
        yardstick, cost_share = self.stock.value, self.stock.money.cost_share
        assert cost_share is not None
        cost = (cost_share * yardstick.today)[:, None] * effort_over_today
        return np.asarray(yardstick.worth[:, None] * (value - cost))

    def objective_change(self, outcome: Outcome, effort_over_today: Floats) -> Floats:
        """Each row's objective over its own today, less 1. Profit is a change over today's revenue."""
        objective, stock = self.plan.settings.objective, self.stock
        if objective == "yield":
            return over_today(outcome.landed, stock.weight.today)
        change = over_today(outcome.value, stock.value.today)
        if objective == "value" or stock.money.cost_share is None:
            return change
        return np.asarray(change - stock.money.cost_share[:, None] * (effort_over_today - 1))

    def objective(self, outcome: Outcome, efforts: Floats) -> Floats:
        """What the advice takes the mean of."""
        if self.plan.settings.objective == "yield":
            return self.stock.yield_worth[:, None] * outcome.landed
        if self.plan.settings.objective == "value":
            return self.stock.value.worth[:, None] * outcome.value
        return self.profit(outcome.value, self.effort_over_today(efforts))
