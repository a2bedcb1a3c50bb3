"""Cells that many tables have."""

from uncertain_ypr.summary.advice import Chance, YieldChange

from . import digits
from .grid import Cell

YIELD_CHANGE, LOSS, ABOVE_F_01 = "Yield change", "Chance of a loss", "Above F0.1"


def with_range(median: str, low: str, high: str) -> Cell:
    return Cell(median, "" if low == high else f"{low} to {high}")


def verdict(safe: bool) -> Cell:
    return Cell("yes", tone="good") if safe else Cell("no", tone="bad")


def chance_cell(chance: Chance, certain: bool) -> Cell:
    """Over its 95% Monte Carlo interval."""
    if certain:
        return Cell(digits.chance(chance.p, certain))
    return with_range(digits.chance(chance.p), digits.chance(chance.low), digits.chance(chance.high))


def change_cell(change: YieldChange) -> Cell:
    return with_range(digits.signed(change.q50), digits.signed(change.q05), digits.signed(change.q95))


def is_unchanged(change: YieldChange) -> bool:
    return all(x is not None and abs(x) < digits.HALF_A_PERCENT for x in (change.q05, change.q95))


def change_cells(change: YieldChange, certain: bool, heading: str = YIELD_CHANGE) -> dict[str, Cell]:
    """The median change over its 90% range, and the chance of a loss, by their headings."""
    has_no_chance = certain or (is_unchanged(change) and not change.p_loss)
    return {heading: change_cell(change), LOSS: Cell(digits.NONE if has_no_chance else digits.chance(change.p_loss))}
