"""Which species hold the fishery back, and what each would want alone."""

from collections.abc import Sequence

import numpy as np

from uncertain_ypr.advice.choice import safe_choices
from uncertain_ypr.advice.search import Choice, Region
from uncertain_ypr.summary.mix import Protection, Setting
from uncertain_ypr.support.arrays import Floats

# As shares of what it costs to protect all species. Those that limit together each cost much of it by themselves.
_HARDLY, _MUCH = 0.25, 0.5


def _best(region: Region, protected: Sequence[int]) -> float:
    """The highest mean total that is safe for these species, or minus infinity."""
    is_safe = region.fleet.menu.usable <= region.highest_safe_for(protected)[:-1, None]
    return float(np.where(is_safe, region.at_usable_efforts(region.total)[:-1], -np.inf).max())


def _recommended(region: Region, protected: Sequence[int], means: Floats | None = None) -> Setting | None:
    """By the total, unless the ``means`` of one species are given."""
    if not (choice := safe_choices(region, protected, means).get("recommended")):
        return None
    menu = region.fleet.menu
    (values,) = region.at_usable_efforts((region.value if means is None else means)[[choice.row]])
    mesh = region.measure(choice).gear or menu.current_gear or 0
    return Setting(effort=choice.effort, mesh=mesh, mean_value=values[np.searchsorted(menu.usable, choice.effort)])


def hopeless(region: Region) -> list[int]:
    """The fewest protected species that must be given up for any measure to be safe."""
    protected, least = region.fleet.protected, region.fleet.menu.usable[0]
    sets = {tuple(i for i in protected if row[i] < least) for row in region.highest_safe[:-1]}

    def cost(lost: tuple[int, ...]) -> tuple[int, float]:
        return len(lost), -_best(region, [i for i in protected if i not in lost])

    return list(min(sorted(sets), key=cost))


def choices_for_the_mix(region: Region) -> dict[str, Choice]:
    """Where species must be given up, the only option is the best for the rest."""
    lost = hopeless(region)
    choices = safe_choices(region, [i for i in region.fleet.protected if i not in lost])
    if not lost:
        return choices
    return {"best_for_rest": choices["recommended"]} if "recommended" in choices else {}


def protection(region: Region, protected: list[int], species: int) -> Protection:
    """Without a species, the other parts of the same stock go too."""
    stocks = [part.stock.plan.stock for part in region.fleet.parts]
    others = [i for i in protected if stocks[i] != stocks[species]]
    cost = _best(region, others) - _best(region, [*protected, species])
    return Protection(cost=cost if np.isfinite(cost) else None, without=_recommended(region, others))


def limiting(region: Region, protected: list[int], costs: list[Protection]) -> list[int]:
    """Those without which the best safe total or the recommendation would be another, the costliest first.

    With them are any that would limit the fishery almost as much, if they were gone.
    """
    advised, best = _recommended(region, protected), _best(region, protected)
    found = [i for i in protected if costs[i].cost or costs[i].without != advised]
    if not found and _best(region, []) > best:  # several bind at the same round effort
        by_itself = {i: _best(region, [i]) for i in protected}
        tightest = min(by_itself, key=by_itself.__getitem__)
        found = [i for i in protected if by_itself[i] == max(by_itself[tightest], best)] or [tightest]
    whole = _best(region, []) - best
    if found and joint_cost(region, protected, found) < _HARDLY * whole:  # others would at once take their place
        found += [i for i in protected if i not in found and _best(region, []) - _best(region, [i]) >= _MUCH * whole]
    return sorted(found, key=lambda i: -(costs[i].cost or 0))


def joint_cost(region: Region, protected: list[int], species: list[int]) -> float:
    """The best safe total without all of these species, less that with them."""
    return _best(region, [i for i in protected if i not in species]) - _best(region, protected)


def alone(region: Region, species: int) -> Setting | None:
    """What would be recommended if the fleet caught nothing else."""
    return _recommended(region, [species], region.own[:, species])
