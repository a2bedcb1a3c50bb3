"""The rules that pick the options from a region of the box."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from uncertain_ypr.inputs.keys.glossary import own_name
from uncertain_ypr.summary.advice import BY_GEAR, MOST_STEP
from uncertain_ypr.support.arrays import Floats, Indices

from .measure import Measure
from .scoring import Scorer
from .search import Choice, Region


@dataclass(frozen=True)
class _Prospects:
    """By gear: the highest safe effort, and the objective's mean at each usable effort and at today's."""

    usable: Floats
    overall: Floats  # the effort of the whole fishery at each usable one
    highest_safe: Floats
    means: Floats
    means_today: Floats
    yield_fraction: float
    is_profit: bool

    def is_worth_having(self, mean: float) -> bool:
        """A safe measure that lands nothing is no advice, but the least loss of money is."""
        return bool(mean > (-np.inf if self.is_profit else 0))

    def pretty_good(self, rows: Indices) -> Choice | None:
        """The lowest safe effort that gives ``yield_fraction`` of the best safe mean, with its best gear."""
        means = np.where(self.usable <= self.highest_safe[rows, None], self.means[rows], -np.inf)
        if not self.is_worth_having(best := means.max()):
            return None
        enough = best * (self.yield_fraction if best > 0 else 2 - self.yield_fraction)
        efforts = np.where(means >= enough, self.overall[rows], np.inf)
        return self._highest(rows, np.where(efforts == efforts.min(), means, -np.inf))

    def _highest(self, rows: Indices, means: Floats) -> Choice:
        row, column = np.unravel_index(np.argmax(means[::-1]), means.shape)  # of equal gears, the larger
        return Choice(float(self.usable[column]), int(rows[::-1][row]))

    def best_up_to(self, rows: Indices, effort: float) -> Choice | None:
        """The safe choice with the best mean, at no more than this effort."""
        means = np.where(self.usable <= np.minimum(self.highest_safe[rows, None], effort), self.means[rows], -np.inf)
        return self._highest(rows, means) if self.is_worth_having(means.max()) else None

    def at_F_01(self, rows: Indices) -> Choice | None:
        """F0.1 at p_star, with the gear for which that yields most."""
        columns = np.searchsorted(self.usable, self.highest_safe[rows], side="right") - 1
        means = np.where(columns >= 0, self.means[rows, columns], -np.inf)
        best = int(np.argmax(means))
        return Choice(float(self.usable[columns[best]]), int(rows[best])) if self.is_worth_having(means[best]) else None

    def best_gear(self, rows: Indices, effort_today: float) -> Choice | None:
        """The best of those that are safe at today's effort."""
        means = np.where(effort_today <= self.highest_safe[rows], self.means_today[rows], -np.inf)
        return Choice(effort_today, int(rows[np.argmax(means)])) if self.is_worth_having(means.max()) else None


def safe_choices(region: Region, protected: Sequence[int], means: Floats | None = None) -> dict[str, Choice]:
    """The options that are safe for these species, by the fishery's total unless other ``means`` are given."""
    fleet, menu = region.fleet, region.fleet.menu
    means = region.total if means is None else means
    prospects = _Prospects(
        menu.usable,
        region.overall_efforts(),
        region.highest_safe_for(protected),
        region.at_usable_efforts(means),
        means[:, -1],
        fleet.settings.yield_fraction,
        fleet.settings.objective == "profit",
    )
    has_spr = not protected or any(fleet.parts[i].stock.plan.has_spr for i in protected)
    rule = prospects.pretty_good if has_spr else prospects.at_F_01
    todays_gear = np.array([] if menu.current_gear is None else [len(region.gears) - 1], dtype=np.int64)
    found = {"effort_only": rule(todays_gear) if todays_gear.size else None}
    if menu.current_effort is not None and region.has_lever:
        found["gear_only"] = prospects.best_gear(region.new_gears, menu.current_effort)
    # Without SPR nothing tells which gear spares the spawners, so today's is kept.
    keeps_gear = todays_gear.size and not (has_spr and region.has_lever)
    found["recommended"] = found["effort_only"] if keeps_gear else rule(region.choices)
    alone = np.array([x.way and x.way.alone for x in region.gears])
    most = MOST_STEP if prospects.highest_safe[-1] >= 1 else 1.0  # more than today's only where that is safe
    for gear in filter(None, dict.fromkeys(alone)):
        found[own_name(BY_GEAR, gear)] = prospects.best_up_to(np.flatnonzero(alone == gear), most)
    return {name: choice for name, choice in found.items() if choice}


def confirmed(region: Region, fresh: Scorer, choose: Callable[[], dict[str, Choice]]) -> dict[str, Measure]:
    """A choice that the fresh draws find unsafe is ruled out of the region, and ``choose`` is asked again."""
    tried: set[Choice] = set()
    while True:
        choices = choose()
        untried = [choice for choice in dict.fromkeys(choices.values()) if choice not in tried]
        if not untried:
            return {name: fresh.fleet.settled(region.measure(choice)) for name, choice in choices.items()}
        for choice, scores in zip(untried, fresh([region.measure(x) for x in untried]), strict=True):
            region.rule_out(choice, [i for i, species in enumerate(scores.species) if not species["safe"]])
        tried.update(untried)
