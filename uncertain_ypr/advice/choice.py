"""The rules that pick the options from a region of the box."""

import numpy as np

from uncertain_ypr.support.arrays import Indices

from .ensemble import Ensemble
from .measures import Measure, Measures
from .safe_region import Region, SafeRegion

Choice = tuple[float, int]  # an effort, and the region's row for a gear
FIRST_STEP = 1.2  # the most that effort rises before the stock is looked at again


def highest_safe_effort(ensemble: Ensemble, region: Region, row: int) -> float | None:
    usable = ensemble.measures.usable
    safe = usable[usable <= region.highest_safe[row]]
    return float(safe[-1]) if safe.size else None


def _is_worth_having(ensemble: Ensemble, best: float) -> bool:
    """A safe measure that lands nothing is no advice, but the least loss of money is."""
    return bool(best > (-np.inf if ensemble.settings.objective == "profit" else 0))


def _pretty_good(ensemble: Ensemble, region: Region, rows: Indices) -> Choice | None:
    """The lowest safe effort that gives ``yield_fraction`` of the best safe mean yield, at its best gear."""
    usable = ensemble.measures.usable
    ypr = np.where(usable <= region.highest_safe[rows, None], region.mean_yield[rows], -np.inf)
    if not _is_worth_having(ensemble, best := ypr.max()):
        return None
    enough = best * (ensemble.settings.yield_fraction if best > 0 else 2 - ensemble.settings.yield_fraction)
    column = int(np.argmax((ypr >= enough).any(axis=0)))
    return float(usable[column]), int(rows[::-1][np.argmax(ypr[::-1, column])])  # of equal gears, the larger


def _at_F_01(ensemble: Ensemble, region: Region, rows: Indices) -> Choice | None:
    """F0.1 at p_star, at the gear for which that yields most."""
    usable = ensemble.measures.usable
    columns = np.searchsorted(usable, region.highest_safe[rows], side="right") - 1
    ypr = np.where(columns >= 0, region.mean_yield[rows, columns], -np.inf)
    best = int(np.argmax(ypr))
    return (float(usable[columns[best]]), int(rows[best])) if _is_worth_having(ensemble, ypr[best]) else None


def safe_options(ensemble: Ensemble, region: Region) -> dict[str, Choice | None]:
    measures = ensemble.measures
    rows, today = np.arange(measures.gears.size), np.arange(measures.gears.size, len(region.gears))
    rule = _pretty_good if ensemble.has_spr else _at_F_01
    effort_only = rule(ensemble, region, today) if today.size else None
    gear_only = None
    if measures.current_effort is not None and measures.lever:
        ypr = np.where(measures.current_effort <= region.highest_safe[rows], region.yield_today[rows], -np.inf)
        gear_only = (measures.current_effort, int(np.argmax(ypr))) if _is_worth_having(ensemble, ypr.max()) else None
    # Without SPR nothing tells which gear spares the spawners, so today's is kept.
    keep_gear = today.size and not (ensemble.has_spr and measures.lever)
    recommended = effort_only if keep_gear else rule(ensemble, region, rows)
    return {"effort_only": effort_only, "gear_only": gear_only, "recommended": recommended}


def least_regret(measures: Measures, region: SafeRegion) -> Measure:
    """The round measure, safe or not, with the least 95% point of the shortfall from a draw's own best yield."""
    regret = region.regret[: measures.gears.size].T
    column, row = np.unravel_index(np.argmin(regret), regret.shape)
    return Measure(float(measures.grid[column]), region.gears[row])


def first_step(today: float, is_safe: bool, recommended: Measure, effort_only: Measure | None) -> Measure | None:
    """What to do first, where the recommendation is more effort than today's.

    Either step has less effort than a safe measure with the same gear, so it is safe too.
    """
    if not 0 < today < recommended.effort:
        return None
    if is_safe and effort_only and effort_only.effort > today:
        return Measure(min(float(f"{FIRST_STEP * today:.12g}"), recommended.effort, effort_only.effort), None)
    return None if recommended.gear is None else Measure(today, recommended.gear)
