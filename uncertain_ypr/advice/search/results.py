"""What the search found: for each choice of sizes, the mean yields and the highest effort that is safe."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.interpolate import CubicSpline

from uncertain_ypr.advice.plan.fishery import AdvicePlan
from uncertain_ypr.advice.plan.grids import MeasureGrid
from uncertain_ypr.advice.plan.measure import Measure
from uncertain_ypr.support.arrays import Flags, Floats, Indices

from .information import InformationValues


class SearchRow(NamedTuple):
    """One size of one grid, which the search tries at every effort. A ``size`` of None is today's."""

    grid: MeasureGrid
    size: float | None


class Choice(NamedTuple):
    """An effort, with the number of a row of the search."""

    effort: float
    row: int


@dataclass(frozen=True)
class SearchResults:
    """Each array has an entry for each of ``rows``. Where today's sizes are known, the last row changes effort only.

    The means are at each effort of the plan's grid, and then at today's effort.

    Attributes
    ----------
    highest_safe
        By row and species, the highest effort that is safe.
    total, value
        By row and effort, the mean of the fishery's objective, and of its value.
    own
        By row, species and effort, the mean of each species' own objective.
    gain_today
        By row, at today's effort: the median change in the objective, and the chance of a loss.
    regret
        By row, species and effort of the grid, the 95% point of the shortfall from each draw's own best yield. It has
        no species unless the results are to hold regret.
    """

    plan: AdvicePlan
    rows: list[SearchRow]
    highest_safe: Floats
    total: Floats
    value: Floats
    own: Floats
    gain_today: Floats
    regret: Floats
    information: InformationValues | None

    def measure(self, choice: Choice) -> Measure:
        grid, size = self.rows[choice.row]
        return grid.measure(choice.effort, size, rounded=True)

    @property
    def effort_only(self) -> Indices:
        """The row that changes only the effort of all managed gears, if there is one."""
        return np.array([len(self.rows) - 1] if self.plan.knows_todays_sizes else [], dtype=np.int64)

    @property
    def size_only(self) -> Indices:
        """The rows that change sizes. Where two grids give the same sizes, it is that with the fewer gears."""
        fewest: dict[tuple[str, ...], MeasureGrid] = {}
        for grid in sorted(self.plan.grids, key=lambda grid: len(grid.gears)):
            fewest.setdefault(tuple(grid.resized), grid)
        return np.flatnonzero([size is not None and grid is fewest[tuple(grid.resized)] for grid, size in self.rows])

    @property
    def recommendable(self) -> Indices:
        """The rows among which the recommendation is chosen. A grid that has every size needs no row of today's."""
        return np.flatnonzero([size is not None or grid.alone or not grid.resized for grid, size in self.rows])

    @property
    def moves_sizes_together(self) -> Flags:
        return np.array([grid.moves_sizes_together for grid, _ in self.rows])

    def overall_efforts(self) -> Floats:
        """Return the mean effort of the managed gears, by row and usable effort."""
        unmoved = np.array([self.plan.mean_effort(dict.fromkeys(grid.gears, 0.0)) for grid, _ in self.rows])
        return np.asarray(np.outer(1 - unmoved, self.plan.efforts.usable) + unmoved[:, None])

    def highest_safe_for(self, species: Sequence[int]) -> Floats:
        """Return, for each row, the highest effort that is safe for all of these species."""
        return np.asarray(self.highest_safe[:, list(species)].min(axis=1, initial=np.inf))

    def at_usable_efforts(self, means: Floats) -> Floats:
        """Return the means of every row at each usable effort, by a spline in log(1 + F/M).

        Where every gear moves, the mean per unit of effort is smooth. Elsewhere the mean itself is.
        """
        efforts = self.plan.efforts
        all_move = np.array([[len(grid.gears) == len(self.plan.gears)] for grid, _ in self.rows])
        smooth = means[:, :-1] / np.where(all_move, efforts.grid, 1)
        if efforts.grid.size > 1:
            spline = CubicSpline(np.log1p(efforts.grid / efforts.typical), smooth, axis=1)
            smooth = spline(np.log1p(efforts.usable / efforts.typical))
        return np.asarray(smooth * np.where(all_move, efforts.usable, 1))

    def best_safe_total(self, protected: Sequence[int]) -> float:
        """Return the highest mean of the objective that is safe for these species, or minus infinity."""
        is_safe = self.plan.efforts.usable <= self.highest_safe_for(protected)[:, None]
        return float(np.where(is_safe, self.at_usable_efforts(self.total), -np.inf)[self.recommendable].max())

    def rule_out(self, choice: Choice, species: Sequence[int]) -> None:
        """Take this effort, and any higher one, as unsafe for these species in this row."""
        places = choice.row, list(species)
        self.highest_safe[places] = np.minimum(self.highest_safe[places], np.nextafter(choice.effort, -1))
