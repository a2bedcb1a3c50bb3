"""One species under a measure: the F that an effort gives each draw, and the objective that the advice weighs."""

import numpy as np

from uncertain_ypr.advice.plan.measure import TODAY, Measure
from uncertain_ypr.advice.sample.species import SampledSpecies
from uncertain_ypr.advice.weighted import over_today
from uncertain_ypr.support.arrays import Floats, Indices

from .steady_states import Outcome, SteadyStates


class SpeciesUnderMeasure(SteadyStates):
    """It has the measure's gears, sizes and regulations. The efforts to try are given to each method.

    An F is *as set* before the error of implementation, and otherwise as it turns out. A species that none of the
    measure's gears catches keeps today's F at every effort.
    """

    def __init__(self, sample: SampledSpecies, measure: Measure = TODAY) -> None:
        plan, regulated = sample.plan, measure.regulated.get(sample.plan.name)
        super().__init__(plan, sample.draws.under(regulated.jobs) if regulated else sample.scenarios, measure)
        self.sample, self.is_as_today = sample, not self.efforts and not regulated
        self._F_as_set = self.column("F") if plan.scales_effort else self.rate  # for one unit of effort
        self._F_in_fact = self._F_as_set * sample.implementation_error

    @property
    def rate(self) -> Floats:
        """The unit in which each row's F is reported: its M where the study has only M/K, and else 1."""
        return self.column("M") if self.plan.per_M else np.ones(self.sample.draws.point.size)

    def F_at(self, efforts: Floats, *, as_set: bool = False) -> Floats:
        """Return each row's F at each effort. Each column lies whole in memory, as the statistics run along it."""
        if not self.efforts:
            return np.outer(np.ones(efforts.size), self.column("F")).T
        return np.outer(efforts, self._F_as_set if as_set else self._F_in_fact).T

    def effort_at(self, F: Floats, rows: Indices | slice = slice(None), *, as_set: bool = False) -> Floats:
        """Return the effort at which each of these rows passes an F. It is infinite for a row that never does."""
        if not self.efforts:
            return np.where(self.column("F")[rows] <= F, np.inf, 0.0)
        unit = (self._F_as_set if as_set else self._F_in_fact)[rows]
        return np.asarray(np.divide(F, unit, out=np.full(F.size, np.inf), where=unit > 0))

    def highest_F(self, effort: float) -> Floats:
        """Return the higher of the F that an effort sets for each row, and the F that it turns out to give."""
        efforts = np.array([effort])
        return np.asarray(np.maximum(self.F_at(efforts, as_set=True), self.F_at(efforts))[:, 0])

    def effort_over_today(self, efforts: Floats, done: Floats | float = 1.0) -> Floats:
        """Return each row's effort as it is set, over today's. The cost of fishing is in proportion to it.

        It is the mean over the gears, each with the weight of its cost, and for as much of the year as is open.
        ``done`` is the share of the change that has been made, which may be given by year for a single effort.
        """
        costs = self.sample.gears_today.cost
        total = np.zeros(np.broadcast_shapes((len(costs), efforts.size), np.shape(done)), order="F")
        if self.sample.cost_share is None:  # then nothing depends on it
            return total + 1
        multiple = 1 + over_today(self.F_at(efforts, as_set=True), self.column("F"))
        whole, open_shares = self.sample.cost_share, self.measure.open_shares(self.plan.name)
        for name, cost in zip(self.plan.gears, costs.T, strict=True):
            own = multiple * self.relative_efforts.get(name, 1.0) if name in self.efforts else 1.0
            weight = np.divide(cost, whole, out=np.full(whole.size, 1 / len(self.plan.gears)), where=whole > 0)
            total += weight[:, None] * (1 + done * (own - 1)) * open_shares.get(name, 1.0)
        return np.asarray(np.nan_to_num(total, posinf=0))  # a row that is not fished today has no cost to scale

    def profit(self, value: Floats, effort_over_today: Floats) -> Floats:
        """Return the profit over today's revenue, on the scale of the means."""
        landings, cost_share = self.sample.value, self.sample.cost_share
        assert cost_share is not None
        cost = (cost_share * landings.today)[:, None] * effort_over_today
        return np.asarray(landings.worth[:, None] * (value - cost))

    def objective_change(self, outcome: Outcome, effort_over_today: Floats) -> Floats:
        """Return each row's objective over its own today, less 1. A change in profit is over today's revenue."""
        objective, sample = self.plan.settings.objective, self.sample
        if objective == "yield":
            return over_today(outcome.landed, sample.weight.today)
        change = over_today(outcome.value, sample.value.today)
        if objective == "value" or sample.cost_share is None:
            return change
        return np.asarray(change - sample.cost_share[:, None] * (effort_over_today - 1))

    def objective(self, outcome: Outcome, efforts: Floats) -> Floats:
        """Return the yield, value or profit of which the advice takes the mean."""
        if self.plan.settings.objective == "yield":
            return self.sample.worth("weight")[:, None] * outcome.landed
        if self.plan.settings.objective == "value":
            return self.sample.worth("value")[:, None] * outcome.value
        return self.profit(outcome.value, self.effort_over_today(efforts))
