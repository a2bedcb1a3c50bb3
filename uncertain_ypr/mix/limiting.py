"""Which species hold the fishery back, and what each would want alone."""

from collections.abc import Sequence

import numpy as np

from uncertain_ypr.advice.choose.options import safe_choices
from uncertain_ypr.advice.search.results import SearchResults
from uncertain_ypr.summary.mix import Protection, Setting
from uncertain_ypr.support.arrays import Floats

from .options import mix_setting

# As shares of what it costs to protect all species. Those that limit together each cost much of it by themselves.
_HARDLY, _MUCH = 0.25, 0.5


def _recommended(results: SearchResults, protected: Sequence[int], means: Floats | None = None) -> Setting | None:
    """It is by the fishery's total, unless the ``means`` of one species are given."""
    if not (choice := safe_choices(results, protected, means).get("recommended")):
        return None
    values = results.at_usable_efforts(results.value if means is None else means)[choice.row]
    value = values[np.searchsorted(results.plan.efforts.usable, choice.effort)]
    return mix_setting(results.plan, results.measure(choice), value)


def protection(results: SearchResults, protected: list[int], species: int) -> Protection:
    """Return what it costs to protect a species. The other parts of the same stock are counted with it."""
    stocks = [own.stock for own in results.plan.species]
    others = [i for i in protected if stocks[i] != stocks[species]]
    cost = results.best_safe_total(others) - results.best_safe_total([*protected, species])
    return Protection(cost=cost if np.isfinite(cost) else None, without=_recommended(results, others))


def limiting(results: SearchResults, protected: list[int], costs: list[Protection]) -> list[int]:
    """Return the species without which the best safe total or the recommendation would differ, the costliest first.

    With them are any that would limit the fishery almost as much, if they were gone.
    """
    advised, best = _recommended(results, protected), results.best_safe_total(protected)
    found = [i for i in protected if costs[i].cost or costs[i].without != advised]
    if not found and results.best_safe_total([]) > best:  # several bind at the same round effort
        by_itself = {i: results.best_safe_total([i]) for i in protected}
        tightest = min(by_itself, key=by_itself.__getitem__)
        found = [i for i in protected if by_itself[i] == max(by_itself[tightest], best)] or [tightest]
    whole = results.best_safe_total([]) - best
    if found and joint_cost(results, protected, found) < _HARDLY * whole:  # others would at once take their place
        found += [
            i
            for i in protected
            if i not in found and results.best_safe_total([]) - results.best_safe_total([i]) >= _MUCH * whole
        ]
    return sorted(found, key=lambda i: -(costs[i].cost or 0))


def joint_cost(results: SearchResults, protected: list[int], species: list[int]) -> float:
    """The best safe total without all of these species, less that with them."""
    return results.best_safe_total([i for i in protected if i not in species]) - results.best_safe_total(protected)


def alone(results: SearchResults, species: int) -> Setting | None:
    """What would be recommended if the fishery caught nothing else."""
    return _recommended(results, [species], results.own[:, species])
