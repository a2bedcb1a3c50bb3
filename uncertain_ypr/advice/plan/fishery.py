"""The fishery to advise on: its species, its gears, and what the results are to hold."""

from collections.abc import Collection, Mapping, Set
from dataclasses import dataclass
from typing import Literal

import numpy as np

from uncertain_ypr.inputs.schema import AdviceSettings
from uncertain_ypr.models.job import Job, all_dimensions
from uncertain_ypr.models.parameters.search import Box
from uncertain_ypr.support.arrays import Floats

from .choices import EffortChoices, GearPlan
from .grids import MeasureGrid
from .measure import Measure

ERROR = "implementation error"  # a dimension of the draws
Total = Literal["weight", "value"]


@dataclass(frozen=True)
class SpeciesPlan:
    """One species of the fishery.

    Attributes
    ----------
    base
        Its study as it is written.
    jobs, shares, scenarios
        Its scenarios, their weights and their names. Without scenarios, ``base`` is the one job, and it has no name.
    gears
        The gears that catch it, by their names in its own study.
    scales_effort
        Whether an effort is a multiple of each draw's F today, as in :class:`.EffortChoices`.
    central_F
        The F that one unit of effort gives at the central parameters. It is F/M if ``per_M``.
    box
        The bounds within which each draw's own best F and size are sought.
    size_selects
        False for a species that no mesh lets out, such as a ray.
    stock
        Species with the same number are parts of one stock, and share their draws.
    """

    base: Job
    jobs: list[Job]
    shares: Floats
    scenarios: list[str]
    settings: AdviceSettings
    gears: Mapping[str, GearPlan]
    scales_effort: bool
    central_F: float
    box: Box
    seed: int
    name: str = ""
    protect: bool = True
    size_selects: bool = True
    stock: int = 0

    @property
    def per_M(self) -> bool:
        """Whether its study has only M/K, so that F is known only as a multiple of M."""
        return self.base.model.setup.relative_time

    @property
    def has_today(self) -> bool:
        """Whether its study gives today's F and gear."""
        return "F" in self.base.model.centre.p and all(gear.is_known_today for gear in self.gears.values())

    @property
    def dimensions(self) -> list[str]:
        dimensions = all_dimensions([self.base, *self.jobs])
        return [*dimensions, ERROR] if self.settings.implementation_sdlog else dimensions

    @property
    def has_spr(self) -> bool:
        """Without SPR, F0.1 is the limit."""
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

    def offers(self, parameter: str) -> bool:
        """Whether every scenario gives this parameter."""
        return all(job.model.setup.offers(parameter) for job in self.jobs)

    def size(self, *, fresh: bool) -> int:
        """Return the number of draws to choose on, or of fresh ones to score on."""
        if not self.dimensions:
            return 1
        return 2 * self.settings.n if fresh else self.settings.n


@dataclass(frozen=True)
class AdviceContents:
    """What the results are to hold.

    Attributes
    ----------
    total
        What the fishery's changes, paths and gears' landings are stated in.
    of_options, of_maps
        The names of the statistics that each species is to have, where its study allows them.
    maps
        The grids that are to be mapped, by name.
    most_sizes_on_map
        A grid with more sizes than this is thinned.
    cancelling
        Parameters that only multiply every yield of a draw. Measuring them would change no choice.
    gives_up_species
        Where nothing is safe for every protected species, whether to look for the best measure for the rest.
    """

    total: Total
    of_options: Collection[str]
    of_maps: Collection[str]
    maps: Mapping[str, MeasureGrid]
    most_sizes_on_map: int
    cancelling: Set[str]
    gives_up_species: bool


@dataclass(frozen=True)
class AdvicePlan:
    """A fishery of species and gears, with the measures to try.

    ``settings`` are those that all species share. The thresholds of safety are each species' own. ``candidates`` are
    the user's own measures, and ``defaults`` names the thresholds that the user did not give.
    """

    species: list[SpeciesPlan]
    gears: list[GearPlan]
    efforts: EffortChoices
    grids: list[MeasureGrid]
    settings: AdviceSettings
    contents: AdviceContents
    seed: int
    candidates: Mapping[str, Measure]
    defaults: list[str]

    @property
    def protected(self) -> list[int]:
        """The places of the species for which a measure must be safe."""
        return [i for i, species in enumerate(self.species) if species.protect]

    @property
    def knows_todays_sizes(self) -> bool:
        return all(gear.is_known_today for gear in self.gears)

    @property
    def has_today(self) -> bool:
        return self.efforts.today is not None and self.knows_todays_sizes

    @property
    def can_change_sizes(self) -> bool:
        return any(grid.resized for grid in self.grids)

    def common_effort(self, measure: Measure) -> float:
        """Return the effort that a measure gives all the gears that it changes. If they differ, it is today's."""
        efforts = set(measure.efforts.values())
        return efforts.pop() if len(efforts) == 1 else self.efforts.today or 0.0

    def mean_effort(self, efforts: Mapping[str, float]) -> float:
        """Return the weighted mean effort of the managed gears. One that is not named has today's."""
        managed = [gear for gear in self.gears if gear.is_managed]
        own = [efforts.get(gear.name, self.efforts.today or 0.0) for gear in managed]
        return own[0] if len(set(own)) == 1 else float(np.average(own, weights=[gear.weight for gear in managed]))
