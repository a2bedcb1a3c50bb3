"""A measure: the levers that a manager sets, and any regulations that come with them."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from uncertain_ypr.models.job import Job
from uncertain_ypr.support.arrays import Floats

EFFORT, GEAR = "effort", "gear"  # the levers, whose units are those of a Menu


@dataclass(frozen=True, eq=False)
class Rules:
    """One species under a season or a size limit: a job for each scenario, and the open season over today's."""

    jobs: list[Job]
    open_share: float


@dataclass(frozen=True)
class Measure:
    """A lever that is not named stays as it is in each draw. ``rules`` are by the name of the species."""

    levers: Mapping[str, float] = field(default_factory=dict)
    rules: Mapping[str, Rules] = field(default_factory=dict)

    @classmethod
    def of(cls, effort: float, gear: float | None = None) -> "Measure":
        return cls({EFFORT: effort} if gear is None else {EFFORT: effort, GEAR: gear})

    @property
    def gear(self) -> float | None:
        return self.levers.get(GEAR)

    @property
    def is_today(self) -> bool:
        return not self.levers and not self.rules

    def setting(self, lever: str, value: float) -> "Measure":
        return replace(self, levers={**self.levers, lever: value})

    def without(self, lever: str) -> "Measure":
        return replace(self, levers={name: value for name, value in self.levers.items() if name != lever})

    def open_share(self, species: str) -> float:
        return self.rules[species].open_share if species in self.rules else 1.0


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
