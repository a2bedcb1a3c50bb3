"""What a measure does to each draw of one species, at each of several efforts."""

from dataclasses import dataclass

import numpy as np

from uncertain_ypr.advice.outcomes.grid_model import GridModel
from uncertain_ypr.advice.outcomes.under_measure import SpeciesUnderMeasure
from uncertain_ypr.advice.plan.fishery import Total
from uncertain_ypr.advice.plan.measure import Measure
from uncertain_ypr.advice.sample.fishery import SampledFishery
from uncertain_ypr.advice.weighted import over_today
from uncertain_ypr.models.parameters.recruitment import LEAST_TODAY
from uncertain_ypr.support.arrays import Flags, Floats
from uncertain_ypr.support.once import once


@dataclass(frozen=True)
class EffortSweep:
    """A measure at each of several ``efforts`` in place of its own, or at its own if they are None.

    With ``passes_through_today``, today's effort leaves each draw's F as it is, with no error of implementation.
    """

    measure: Measure
    efforts: Floats | None = None
    passes_through_today: bool = False


class OutcomesByRow:
    """Each array has a row for each draw and a column for each effort. It is worked out when it is first asked for."""

    def __init__(self, fishery: SampledFishery, species: int, sweep: EffortSweep, model: GridModel | None) -> None:
        """With a ``model`` of the grid, the steady states may be interpolated."""
        self.species, self.sample = fishery.species[species], fishery.species[species].sample
        self.stock = stock = SpeciesUnderMeasure(self.sample, sweep.measure)
        self.efforts = np.array([stock.effort]) if sweep.efforts is None else sweep.efforts
        self.as_today = (self.efforts == fishery.plan.efforts.today) & sweep.passes_through_today
        self.F = stock.F_at(self.efforts)
        if self.as_today.any():
            self.F[:, self.as_today] = stock.column("F")[:, None]
        self.outcome = (model.states(species, stock) if model else stock).outcome(self.F)

    @once
    def breach(self) -> Flags:
        """Whether SPR is below the limit or, where there is no SPR, F is above F0.1."""
        if self.outcome.spr is None:
            return self.stock.limits(self.F.max(axis=1)) < self.F
        return self.outcome.spr < self.sample.plan.settings.spr_limit

    @once
    def landed(self) -> Floats:
        return self.outcome.landed

    def change_in(self, total: Total) -> Floats:
        """Return the weight or value over the row's own today, less 1."""
        return over_today(self.outcome.total(total), self.sample.landings(total).today)

    @once
    def yield_change(self) -> Floats:
        return self.change_in("weight")

    def by_gear(self, total: Total) -> tuple[Floats, Floats]:
        """Return what each gear lands today and at the first effort, by row and gear, over all gears' total today."""
        today, shares = self.sample.landings(total).today, self.sample.gears_today
        before = (shares.weight if total == "weight" else shares.value) * (today > 0)[:, None]
        landed = self.outcome.total(total)[:, :1] * self.stock.share_by_gear(self.F[:, 0], total)
        out = np.where(landed > 0, np.inf, 0.0)
        return before, np.divide(landed, today[:, None], out=out, where=today[:, None] > 0)

    def with_a_lower_floor(self, change: Floats) -> Floats:
        """Return what a change from today would be, if the floor on today's recruits were ten times lower."""
        recruits = self.sample.recruits_today[:, None]
        return np.asarray((1 + change) * np.maximum(recruits, LEAST_TODAY) / np.maximum(recruits, LEAST_TODAY / 10) - 1)

    @once
    def regret(self) -> Floats:
        return self.sample.weight.regret(self.landed)

    @once
    def effort_over_today(self) -> Floats:
        effort = self.stock.effort_over_today(self.efforts)
        effort[:, self.as_today] = 1
        return effort

    @once
    def profit(self) -> Floats:
        return self.stock.profit(self.outcome.value, self.effort_over_today)

    @property
    def objective_change(self) -> Floats:
        return self.stock.objective_change(self.outcome, self.effort_over_today)
