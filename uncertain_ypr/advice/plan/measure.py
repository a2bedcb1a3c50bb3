"""A measure: what a manager sets for each gear."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from uncertain_ypr.models.job import Job


@dataclass(frozen=True, eq=False)
class Regulated:
    """One species under a closed season or a length limit.

    ``jobs`` has its model under those regulations, for each scenario. ``open_shares`` has, for each gear whose season
    changes, the share of the year that is open over today's share. It is by the gear's name in the species' own study.
    """

    jobs: list[Job]
    open_shares: Mapping[str, float]


@dataclass(frozen=True)
class Measure:
    """An effort and a size for each gear that changes.

    Attributes
    ----------
    efforts
        By the name of the gear. A gear that is not named fishes exactly as it does today. The only gear of a study
        without named gears is called "". :class:`.EffortChoices` says what the unit is.
    sizes
        The new mesh or length at capture of some of those gears. :class:`.SizeChoices` says what the unit is. A gear
        that is not named keeps the size that it has today in each draw.
    regulated
        By the name of the species, where the measure also has a season or a length limit.
    """

    efforts: Mapping[str, float] = field(default_factory=dict)
    sizes: Mapping[str, float] = field(default_factory=dict)
    regulated: Mapping[str, Regulated] = field(default_factory=dict)

    @property
    def is_today(self) -> bool:
        return not self.efforts and not self.regulated

    def with_todays_sizes(self) -> "Measure":
        return replace(self, sizes={})

    def open_shares(self, species: str) -> Mapping[str, float]:
        return self.regulated[species].open_shares if species in self.regulated else {}


TODAY = Measure()
