"""The rules that pick the options from the results of the search."""

import bisect
from collections.abc import Sequence

import numpy as np

from uncertain_ypr.advice.plan.measure import Measure
from uncertain_ypr.advice.score.scoring import Scorer
from uncertain_ypr.advice.search.results import Choice, SearchResults
from uncertain_ypr.inputs.keys.glossary import own_name
from uncertain_ypr.summary.advice import BY_GEAR, MOST_STEP
from uncertain_ypr.support.arrays import Floats, Indices

AS_GOOD_TOGETHER = 0.01  # one rule for all gears is taken unless another measure gives this share more
_MOST_SINGLE_STEPS = 4  # in one row. After these, the two samples are too far apart to go on one effort at a time.


class _Rules:
    """Each rule picks a choice among some rows of the search, or None if no choice there is safe and worth having."""

    def __init__(self, results: SearchResults, protected: Sequence[int], means: Floats) -> None:
        self.results, self.settings, self.usable = results, results.plan.settings, results.plan.efforts.usable
        self.highest_safe = results.highest_safe_for(protected)
        self.safe_means = np.where(self.usable <= self.highest_safe[:, None], results.at_usable_efforts(means), -np.inf)
        self.means_today = means[:, -1]

    def _is_worth_having(self, mean: float) -> bool:
        """A safe measure that lands nothing is no advice, but the least loss of money is."""
        return bool(mean > (-np.inf if self.settings.objective == "profit" else 0))

    def _together_if_as_good(self, rows: Indices, means: Floats) -> Indices:
        """Keep only the rows in which all sizes move together, if the best of those is about as good as any.

        ``means`` has an entry for every row of the search.
        """
        together = rows[self.results.moves_sizes_together[rows]]
        if not together.size or not np.isfinite(best := means[rows].max()):
            return rows
        return together if means[together].max() >= best - AS_GOOD_TOGETHER * abs(best) else rows

    def _best(self, rows: Indices, means: Floats) -> Choice:
        """``means`` has an entry for each of these rows and each effort. Of equal rows, the later one is taken."""
        row, column = np.unravel_index(np.argmax(means[::-1]), means.shape)
        return Choice(float(self.usable[column]), int(rows[::-1][row]))

    def pretty_good(self, rows: Indices) -> Choice | None:
        """The lowest safe effort that gives ``yield_fraction`` of the best safe mean, with its best sizes."""
        rows = self._together_if_as_good(rows, self.safe_means)
        means, fraction = self.safe_means[rows], self.settings.yield_fraction
        if not self._is_worth_having(best := means.max()):
            return None
        enough = best * (fraction if best > 0 else 2 - fraction)
        efforts = np.where(means >= enough, self.results.overall_efforts()[rows], np.inf)
        return self._best(rows, np.where(efforts == efforts.min(), means, -np.inf))

    def best_up_to(self, rows: Indices, effort: float) -> Choice | None:
        """The safe choice with the best mean, at no more than this effort."""
        means = np.where(self.usable <= effort, self.safe_means[rows], -np.inf)
        return self._best(rows, means) if self._is_worth_having(means.max()) else None

    def at_F_01(self, rows: Indices) -> Choice | None:
        """F0.1 at p_star, with the size for which that yields most."""
        columns = np.searchsorted(self.usable, self.highest_safe[rows], side="right") - 1
        means = np.where(columns >= 0, self.safe_means[rows, columns], -np.inf)
        best = int(np.argmax(means))
        choice = Choice(float(self.usable[columns[best]]), int(rows[best]))
        return choice if self._is_worth_having(means[best]) else None

    def best_at_todays_effort(self, rows: Indices, effort_today: float) -> Choice | None:
        means = np.where(effort_today <= self.highest_safe, self.means_today, -np.inf)
        rows = self._together_if_as_good(rows, means)
        best = int(rows[np.argmax(means[rows])])
        return Choice(effort_today, best) if self._is_worth_having(means[best]) else None


def safe_choices(results: SearchResults, protected: Sequence[int], means: Floats | None = None) -> dict[str, Choice]:
    """Return the options that are safe for these species, by name.

    They are the best by the fishery's objective, unless other ``means`` are given.
    """
    plan, rules = results.plan, _Rules(results, protected, results.total if means is None else means)
    has_spr = not protected or any(plan.species[i].has_spr for i in protected)
    rule = rules.pretty_good if has_spr else rules.at_F_01
    found = {"effort_only": rule(results.effort_only) if plan.knows_todays_sizes else None}
    if plan.efforts.today is not None and plan.can_change_sizes:
        found["gear_only"] = rules.best_at_todays_effort(results.size_only, plan.efforts.today)
    # Without SPR, nothing tells which size spares the spawners, so today's is kept.
    keeps_sizes = plan.knows_todays_sizes and not (has_spr and plan.can_change_sizes)
    found["recommended"] = found["effort_only"] if keeps_sizes else rule(results.recommendable)
    most = MOST_STEP if rules.highest_safe[-1] >= 1 else 1.0  # more than today's only where today's is safe
    for grid in (grid for grid in plan.grids if grid.alone):
        rows = np.flatnonzero([row.grid is grid for row in results.rows])
        found[own_name(BY_GEAR, grid.alone)] = rules.best_up_to(rows, most)
    return {name: choice for name, choice in found.items() if choice}


def species_to_give_up(results: SearchResults) -> list[int]:
    """Return the fewest protected species that must be given up for any measure to be safe. Usually there are none."""
    protected, least = results.plan.protected, results.plan.efforts.usable[0]
    if not results.plan.contents.gives_up_species:
        return []
    sets = {tuple(i for i in protected if row[i] < least) for row in results.highest_safe[results.recommendable]}

    def cost(lost: tuple[int, ...]) -> tuple[int, float]:
        return len(lost), -results.best_safe_total([i for i in protected if i not in lost])

    return list(min(sorted(sets), key=cost))


def _choices(results: SearchResults) -> dict[str, Choice]:
    """Where species must be given up, the only option is the best for the rest."""
    lost = species_to_give_up(results)
    choices = safe_choices(results, [i for i in results.plan.protected if i not in lost])
    if not lost:
        return choices
    return {"best_for_rest": choices["recommended"]} if "recommended" in choices else {}


def _try_on_fresh_draws(results: SearchResults, fresh: Scorer, choices: list[Choice]) -> list[bool]:
    """Return whether each choice is safe for the protected species. Rule it out for each species that it fails."""
    found = fresh([results.measure(choice) for choice in choices])
    for choice, scores in zip(choices, found, strict=True):
        results.rule_out(choice, [i for i, species in enumerate(scores.species) if not species["safe"]])
    return [scores.is_safe for scores in found]


def _find_highest_safe(results: SearchResults, fresh: Scorer, failed: Choice) -> None:
    """Rule out all efforts of a failed choice's row that the fresh draws find unsafe, by halving their range."""
    usable = results.plan.efforts.usable

    def is_unsafe(effort: float) -> bool:
        return not _try_on_fresh_draws(results, fresh, [Choice(effort, failed.row)])[0]

    bisect.bisect_left(usable[usable < failed.effort].tolist(), True, key=is_unsafe)


def confirmed_options(results: SearchResults, fresh: Scorer) -> dict[str, Measure]:
    """Choose the options. One that the fresh draws find unsafe is ruled out of the results, and chosen again."""
    tried: set[Choice] = set()
    while True:
        choices = _choices(results)
        untried = [choice for choice in dict.fromkeys(choices.values()) if choice not in tried]
        if not untried:
            return {name: fresh.fishery.simplified(results.measure(choice)) for name, choice in choices.items()}
        for choice, is_safe in zip(untried, _try_on_fresh_draws(results, fresh, untried), strict=True):
            if not is_safe and sum(other.row == choice.row for other in tried) >= _MOST_SINGLE_STEPS:
                _find_highest_safe(results, fresh, choice)
        tried.update(untried)
