"""Cells that many tables have."""

from uncertain_ypr.summary.advice import Chance, FloorSets, YieldChange

from . import digits
from .grid import Cell

YIELD_CHANGE, LOSS, ABOVE_F_01 = "Yield change", "Chance of a loss", "Above F0.1"
UNTOLD = "cannot be told"
NO_CHANGE = YieldChange(q05=0, q50=0, q95=0, p_loss=0)


def with_range(median: str, low: str, high: str) -> Cell:
    return Cell(median, "" if low == high else f"{low} to {high}")


def verdict(safe: bool) -> Cell:
    return Cell("yes", tone="good") if safe else Cell("no", tone="bad")


def chance_cell(chance: Chance, certain: bool) -> Cell:
    """Over its 95% Monte Carlo interval."""
    if certain:
        return Cell(digits.chance(chance.p, certain))
    return with_range(digits.chance(chance.p), digits.chance(chance.low), digits.chance(chance.high))


def range_of(change: YieldChange, floor_sets: FloorSets | None = None) -> str:
    low, high = digits.signed(change.q05), digits.signed(change.q95)
    return f"from {low} up" if floor_sets == "q95" else "" if low == high else f"{low} to {high}"


def change_cell(change: YieldChange, floor_sets: FloorSets | None = None) -> Cell:
    return Cell(UNTOLD) if floor_sets == "q50" else Cell(digits.signed(change.q50), range_of(change, floor_sets))


def is_unchanged(change: YieldChange) -> bool:
    return digits.is_zero(change.q05) and digits.is_zero(change.q95)


def change_cells(
    change: YieldChange, certain: bool, heading: str = YIELD_CHANGE, floor_sets: FloorSets | None = None
) -> dict[str, Cell]:
    """The median change over its 90% range, and the chance of a loss, by their headings."""
    has_no_chance = certain or floor_sets == "q50" or (is_unchanged(change) and not change.p_loss)
    return {
        heading: change_cell(change, floor_sets),
        LOSS: Cell(digits.NONE if has_no_chance else digits.chance(change.p_loss)),
    }
