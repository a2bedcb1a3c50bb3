"""A measure: the levers that a manager sets, and any regulations that come with them."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from uncertain_ypr.inputs.keys.glossary import split_name
from uncertain_ypr.models.curves.interface import GearsSetting
from uncertain_ypr.models.job import Job
from uncertain_ypr.support.arrays import Floats

EFFORT, GEAR = "effort", "gear"  # the levers, whose units are those of a Menu


class Way(NamedTuple):
    """Of several gears, by their names: those that the effort moves (by default all), and the one whose mesh moves."""

    effort: tuple[str, ...] | None = None
    mesh: str = ""

    @property
    def alone(self) -> str | None:
        """The gear, if it is the only one that changes."""
        return self.mesh if self.effort == (self.mesh,) else None


@dataclass(frozen=True, eq=False)
class Rules:
    """One species under a season or a size limit: a job for each scenario, and the open season over today's.

    ``open_shares`` are by gear, and that of a plain study has no name.
    """

    jobs: list[Job]
    open_shares: Mapping[str, float]


@dataclass(frozen=True)
class Measure:
    """A lever that is not named stays as it is in each draw. ``rules`` are by the name of the species.

    Of several gears, the effort and the gear move those of the ``way``, which by default is the menu's. Each gear also
    has those two levers of its own, as effort@NAME and gear@NAME.
    """

    levers: Mapping[str, float] = field(default_factory=dict)
    rules: Mapping[str, Rules] = field(default_factory=dict)
    way: Way | None = None

    @classmethod
    def of(cls, effort: float, gear: float | None = None) -> "Measure":
        return cls({EFFORT: effort} if gear is None else {EFFORT: effort, GEAR: gear})

    @property
    def gear(self) -> float | None:
        return self.levers.get(GEAR)

    @property
    def is_today(self) -> bool:
        return not self.levers and not self.rules

    def at_effort(self, effort: float) -> "Measure":
        return replace(self, levers={**self.levers, EFFORT: effort})

    def without(self, lever: str) -> "Measure":
        return replace(self, levers={name: value for name, value in self.levers.items() if name != lever})

    def open_shares(self, species: str) -> Mapping[str, float]:
        return self.rules[species].open_shares if species in self.rules else {}

    def open_share(self, species: str) -> float:
        return self.open_shares(species).get("", 1.0)

    def setting_of_gears(self, default: Way | None) -> GearsSetting:
        way, own = self.way or default or Way(), {EFFORT: dict[str, float](), GEAR: dict[str, float]()}
        for name, value in self.levers.items():
            lever, gear = split_name(name)
            if gear := gear or (way.mesh if lever == GEAR else ""):
                own[lever][gear] = value
        return GearsSetting(way.effort, own[EFFORT], own[GEAR])


TODAY = Measure()


@dataclass(frozen=True)
class Sweep:
    """A measure at each of several efforts, in place of its own.

    Where the measure is today's, today's effort leaves each draw's F exactly as it is.
    """

    measure: Measure
    efforts: Floats

    @classmethod
    def at(cls, measure: Measure, effort: float) -> "Sweep":
        return cls(measure, np.array([effort]))
