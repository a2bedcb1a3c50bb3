"""The statistics of one species under a measure, at each of several efforts."""

import numpy as np

from uncertain_ypr.advice.sample.landings import REGRET_QUANTILE
from uncertain_ypr.advice.sample.species import SampledSpecies
from uncertain_ypr.advice.weighted import (
    RANGE_AND_MEDIAN,
    SAME_YIELD,
    chance,
    weighted_quantile,
    weighted_quantiles,
    weighted_sum,
)
from uncertain_ypr.support.arrays import Flags, Floats
from uncertain_ypr.support.once import once

from .by_row import OutcomesByRow


class SpeciesStatistics:
    """Each property is a statistic, with a value for each effort.

    They are over the weighted mixture of the scenarios, unless one ``scenario`` is chosen.
    """

    def __init__(self, by_row: OutcomesByRow, scenario: int | None = None) -> None:
        self._by_row, self._sample = by_row, by_row.sample
        draws = by_row.sample.draws
        self._rows = slice(None) if scenario is None else draws.rows_of(scenario)
        weights = draws.weights if scenario is None else np.ones(draws.counts[scenario])
        self._weights = weights / weights.sum()

    def _mean(self, values: Floats, worth: Floats | None = None) -> Floats:
        weights = self._weights if worth is None else self._weights * worth[self._rows]
        return weighted_sum(values[self._rows], weights)

    def _over_reference(self, mean: Floats, reference: Floats, worth: Floats) -> Floats:
        """Return a mean over the mean of the reference. It is undefined where nothing can be landed at all."""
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
        settings = self._sample.plan.settings
        if not self._sample.plan.has_spr:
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
        worth = self._sample.worth("weight")
        return self._over_reference(self._mean(self._by_row.landed, worth), self._sample.weight.reference, worth)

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
        value = self._sample.value
        return self._over_reference(self._mean(self._by_row.outcome.value, value.worth), value.reference, value.worth)

    @property
    def mean_profit(self) -> Floats:
        value = self._sample.value
        return self._over_reference(self._mean(self._by_row.profit), value.reference, value.worth)

    @once
    def _catches(self) -> Floats:
        assert self._sample.catch is not None
        catches = self._sample.catch[:, None] * (1 + self._by_row.yield_change)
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


# The names of the statistics, in groups.
SAFETY = ("risk", "median_spr", "safe")
YIELD_CHANGE = ("yield_change_q05", "yield_change_q50", "yield_change_q95", "p_loss")
PER_RECRUIT = ("mean_ypr", "q05_ypr", "mean_regret", "worst_regret", "q95_regret")
CATCH = ("catch_q05", "catch_q50", "catch_q95")
ALL_STATISTICS = (*SAFETY, "mean_yield", *PER_RECRUIT, *YIELD_CHANGE, "mean_value", "mean_profit", "p_collapse", *CATCH)


def has_statistic(sample: SampledSpecies, name: str) -> bool:
    """Whether a species' study gives all that this statistic needs."""
    needs = {"mean_value": sample.plan.has_money, "mean_profit": sample.cost_share is not None}
    needs |= {"p_collapse": sample.plan.has_recruitment}
    needs |= dict.fromkeys(YIELD_CHANGE, sample.lands_today) | dict.fromkeys(CATCH, sample.catch is not None)
    return needs.get(name, True)
