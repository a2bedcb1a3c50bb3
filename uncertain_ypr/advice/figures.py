"""What a measure does to one species, at each of several efforts."""

import numpy as np

from uncertain_ypr.models.parameters.recruitment import LEAST_TODAY
from uncertain_ypr.support.arrays import Flags, Floats
from uncertain_ypr.support.once import once

from .box_model import BoxModel
from .fleet import Fleet
from .measure import Sweep
from .trial import Trial, at_efforts
from .weighted import (
    RANGE_AND_MEDIAN,
    SAME_YIELD,
    chance,
    over_today,
    weighted_quantile,
    weighted_quantiles,
    weighted_sum,
)
from .yardstick import REGRET_QUANTILE


class ByRow:
    """A row for each draw and a column for each effort. Each array is worked out when it is first asked for."""

    def __init__(self, fleet: Fleet, species: int, sweep: Sweep, box: BoxModel | None) -> None:
        """With a ``box``, the steady states may be interpolated."""
        part = fleet.parts[species]
        self.part, self.stock, self.efforts = part, part.stock, sweep.efforts
        self.trial = trial = Trial(part.stock, sweep.measure)
        self.as_today = (sweep.efforts == trial.plan.menu.current_effort) & sweep.measure.is_today
        self.F = at_efforts(trial.realised, sweep.efforts)
        if self.as_today.any():
            self.F[:, self.as_today] = trial.column("F")[:, None]
        self.outcome = (box.states(species, trial) if box else trial).outcome(self.F)

    @once
    def breach(self) -> Flags:
        """Whether SPR is below the limit or, where there is no SPR, F is above F0.1."""
        if self.outcome.spr is None:
            return self.trial.limits(self.F.max(axis=1)) < self.F
        return self.outcome.spr < self.stock.plan.settings.spr_limit

    @once
    def landed(self) -> Floats:
        return self.outcome.landed

    @once
    def yield_change(self) -> Floats:
        return over_today(self.landed, self.stock.weight.today)

    @once
    def value_change(self) -> Floats:
        return over_today(self.outcome.value, self.stock.value.today)

    @property
    def change_by_gear(self) -> Floats:
        """In the landings of each of several gears, at the first effort."""
        landed = self.trial.each("ypr", self.F[:, :1], lambda curves, F, gear: curves.ypr_by_gear(F, gear)[:, 0])
        if self.outcome.recruits is not None:
            landed = landed * self.outcome.recruits[:, :1]
        today = self.stock.weight.today[:, None] * self.stock.landed_shares
        return over_today(landed.reshape(-1, 1), today.ravel()).reshape(landed.shape)

    def with_a_lower_floor(self, change: Floats) -> Floats:
        """A change from today, if the floor on today's recruits were ten times lower."""
        recruits = self.stock.recruits_today[:, None]
        return np.asarray((1 + change) * np.maximum(recruits, LEAST_TODAY) / np.maximum(recruits, LEAST_TODAY / 10) - 1)

    @once
    def regret(self) -> Floats:
        return self.stock.weight.regret(self.landed)

    @once
    def effort_over_today(self) -> Floats:
        effort = self.trial.effort_over_today(self.efforts)
        effort[:, self.as_today] = 1
        return effort

    @once
    def profit(self) -> Floats:
        return self.trial.profit(self.outcome.value, self.effort_over_today)

    @property
    def objective_change(self) -> Floats:
        return self.trial.objective_change(self.outcome, self.effort_over_today)


class Figures:
    """Over the weighted mixture of scenarios, or over one. Each property is a figure, with a value for each effort."""

    def __init__(self, by_row: ByRow, scenario: int | None = None) -> None:
        self._by_row, self._stock = by_row, by_row.stock
        ensemble = by_row.stock.ensemble
        self._rows = slice(None) if scenario is None else ensemble.rows_of(scenario)
        weights = ensemble.weights if scenario is None else np.ones(ensemble.counts[scenario])
        self._weights = weights / weights.sum()

    def _mean(self, values: Floats, worth: Floats | None = None) -> Floats:
        weights = self._weights if worth is None else self._weights * worth[self._rows]
        return weighted_sum(values[self._rows], weights)

    def _over_reference(self, mean: Floats, reference: Floats, worth: Floats) -> Floats:
        """It is undefined where nothing can be landed at all."""
        return mean / (float(self._mean(reference, worth)) or np.nan)

    def _quantile(self, values: Floats, q: float) -> Floats:
        return weighted_quantile(values[self._rows], self._weights, q)

    def _chance(self, events: Flags) -> Floats:
        return chance(events[self._rows], self._weights)

    # Safety

    @once
    def risk(self) -> Floats:
        return self._chance(self._by_row.breach)

    @once
    def median_spr(self) -> Floats:
        spr = self._by_row.outcome.spr
        return np.full(self._by_row.efforts.size, np.nan) if spr is None else self._quantile(spr, 0.5)

    @property
    def safe(self) -> Flags:
        settings = self._stock.plan.settings
        if not self._stock.plan.has_spr:
            return self.risk <= settings.p_star
        return (self.risk <= settings.risk) & (self.median_spr >= settings.spr_target)

    @property
    def p_collapse(self) -> Floats:
        return self._chance(np.asarray(self._by_row.outcome.recruits == 0))

    # Yield

    @property
    def mean_ypr(self) -> Floats:
        return self._mean(self._by_row.outcome.ypr)

    @property
    def q05_ypr(self) -> Floats:
        return self._quantile(self._by_row.outcome.ypr, 0.05)

    @property
    def mean_yield(self) -> Floats:
        worth = self._stock.yield_worth
        return self._over_reference(self._mean(self._by_row.landed, worth), self._stock.weight.reference, worth)

    @once
    def _yield_changes(self) -> Floats:
        return weighted_quantiles(self._by_row.yield_change[self._rows], self._weights, RANGE_AND_MEDIAN)

    @property
    def yield_change_q05(self) -> Floats:
        return np.asarray(self._yield_changes[0])

    @property
    def yield_change_q50(self) -> Floats:
        return np.asarray(self._yield_changes[1])

    @property
    def yield_change_q95(self) -> Floats:
        return np.asarray(self._yield_changes[2])

    @property
    def p_loss(self) -> Floats:
        return self._chance(self._by_row.yield_change < -SAME_YIELD)

    # Regret

    @property
    def mean_regret(self) -> Floats:
        return self._mean(self._by_row.regret)

    @property
    def q95_regret(self) -> Floats:
        return self._quantile(self._by_row.regret, REGRET_QUANTILE)

    @property
    def worst_regret(self) -> Floats:
        return np.asarray(self._by_row.regret[self._rows][self._weights > 0].max(axis=0))

    # Money

    @property
    def mean_value(self) -> Floats:
        value = self._stock.value
        return self._over_reference(self._mean(self._by_row.outcome.value, value.worth), value.reference, value.worth)

    @property
    def mean_profit(self) -> Floats:
        value = self._stock.value
        return self._over_reference(self._mean(self._by_row.profit), value.reference, value.worth)

    @once
    def _catches(self) -> Floats:
        assert self._stock.money.catch is not None
        catches = self._stock.money.catch[:, None] * (1 + self._by_row.yield_change)
        return weighted_quantiles(catches[self._rows], self._weights, RANGE_AND_MEDIAN)

    @property
    def catch_q05(self) -> Floats:
        return np.asarray(self._catches[0])

    @property
    def catch_q50(self) -> Floats:
        return np.asarray(self._catches[1])

    @property
    def catch_q95(self) -> Floats:
        return np.asarray(self._catches[2])


# The names of the figures, in groups.
SAFETY = ("risk", "median_spr", "safe")
YIELD_CHANGE = ("yield_change_q05", "yield_change_q50", "yield_change_q95", "p_loss")
PER_RECRUIT = ("mean_ypr", "q05_ypr", "mean_regret", "worst_regret", "q95_regret")
CATCH = ("catch_q05", "catch_q50", "catch_q95")
