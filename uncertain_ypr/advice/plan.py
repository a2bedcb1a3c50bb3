"""What to advise on: the species of a fishery, of which there may be just one."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from uncertain_ypr.inputs.schema import AdviceSettings
from uncertain_ypr.models.job import Job, all_dimensions
from uncertain_ypr.support.arrays import Floats

from .measure import Measure
from .menu import Menu

ERROR = "implementation error"  # a dimension of the draws


@dataclass(frozen=True)
class StockPlan:
    """One species. ``jobs`` are its scenarios with their ``shares``, or else just its ``base``."""

    base: Job
    jobs: list[Job]
    shares: Floats
    scenarios: list[str]  # the names of the jobs, or none
    settings: AdviceSettings
    menu: Menu
    seed: int
    name: str = ""
    protect: bool = True
    stock: int = 0  # species with the same number are parts of one stock, and share their draws
    ways: Sequence[Menu] = ()  # with several gears, the menus that move a mesh. ``menu`` then moves effort alone

    @property
    def gears(self) -> list[str]:
        """Their names, where there are several."""
        return [gear.name for gear in self.base.model.setup.gears]

    def mean_effort(self, efforts: Mapping[str, float]) -> float:
        """Of the managed gears, each with the weight of its central F. One that is not named has today's."""
        managed = [gear.name for gear in self.base.model.setup.gears if gear.is_managed]
        own, F = (
            [efforts.get(name, 1.0) for name in managed],
            [self.base.model.today_of("F", name) or 1e-12 for name in managed],
        )
        return own[0] if len(set(own)) == 1 else float(np.average(own, weights=F))

    @property
    def dimensions(self) -> list[str]:
        dimensions = all_dimensions([self.base, *self.jobs])
        return [*dimensions, ERROR] if self.settings.implementation_sdlog else dimensions

    @property
    def has_spr(self) -> bool:
        """Without it, F0.1 is the limit."""
        return all(job.model.has_spr for job in self.jobs)

    @property
    def has_recruitment(self) -> bool:
        return any(job.model.setup.has_recruitment for job in self.jobs)

    @property
    def has_money(self) -> bool:
        return self.settings.objective != "yield" or any(job.model.setup.has_money for job in self.jobs)

    @property
    def is_opaque(self) -> bool:
        """Whether any scenario is a user's model, whose ages cannot be seen."""
        return any(job.model.type.is_opaque for job in self.jobs)

    def size(self, *, fresh: bool) -> int:
        """The number of draws to choose on, or of fresh ones to score on."""
        if not self.dimensions:
            return 1
        return 2 * self.settings.n if fresh else self.settings.n


@dataclass(frozen=True)
class AdvicePlan:
    """``candidates`` are the user's own measures, and ``defaults`` the thresholds that the user did not give."""

    species: list[StockPlan]
    candidates: dict[str, Measure]
    defaults: list[str]

    @property
    def only(self) -> StockPlan:
        """The species of a study of one stock."""
        (stock,) = self.species
        return stock
