"""The efforts and sizes among which a manager chooses, in round numbers."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from uncertain_ypr.models.parameters.stock import Stock
from uncertain_ypr.support.arrays import Floats

MESH = "mesh"
LIGHTEST = 200  # the least effort that is advised gives an F of M over this
_GRID_POINTS = 36
_SIZE_POINTS = 30


def _tidy(values: Iterable[float]) -> Floats:
    return np.unique([float(f"{x:.10g}") for x in values])


def usable_efforts(low: float, high: float, typical: float) -> Floats:
    """Round values 1 to 2.5% apart: 1.00, 1.02, ... 2.00, 2.05, ... 5.0, 5.1, ... in each decade."""
    decade = np.concatenate([np.arange(100, 200, 2), np.arange(200, 500, 5), np.arange(500, 1000, 10)]) / 100
    start = max(low, min(typical / LIGHTEST, high / 100))
    powers = np.arange(math.floor(math.log10(start)), math.floor(math.log10(high)) + 1)
    values = _tidy(np.outer(10.0**powers, decade).ravel())
    inside = values[(start <= values) & (values <= high)]
    return inside if inside.size else np.array([high])


def usable_sizes(low: float, high: float) -> Floats:
    """At least 30 multiples of a round step, between the two bounds."""
    if low == high:
        return np.array([low])
    rough = (high - low) / _SIZE_POINTS
    unit = 10.0 ** math.floor(math.log10(rough))
    step = max(unit * m for m in (1, 2, 2.5, 5) if unit * m <= rough * (1 + 1e-9))
    return _tidy(step * np.arange(math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9) + 1))


def effort_grid(usable: Floats, least: float, most: float, typical: float) -> Floats:
    """The usable efforts that are nearest to even steps in log(1 + F/M)."""
    spread = np.linspace(math.log1p(least / typical), math.log1p(most / typical), _GRID_POINTS)
    return np.unique(usable[np.abs(usable - typical * np.expm1(spread)[:, None]).argmin(axis=1)])


@dataclass(frozen=True)
class EffortChoices:
    """The efforts that may be advised. They are the same for every gear and species.

    With ``scales_effort``, an effort is a multiple of each draw's own F today. Otherwise it is F itself, or F/M where
    the study has only M/K.
    """

    scales_effort: bool
    typical: float  # the effort at which F equals the central M
    usable: Floats  # every effort that may be advised
    grid: Floats  # those of them at which the model is run
    today: float | None  # None where the study does not give today's fishing

    def over_today(self, effort: float) -> float | None:
        return effort / self.today if self.today else None


@dataclass(frozen=True)
class SizeChoices:
    """The sizes that may be advised for one gear.

    ``quantity`` says what a size is. It is "mesh" in a mix, where each species has its own length at capture.
    Otherwise it is "Lc", or "tc" or "C50" in a study without lengths. With a ``selection_factor``, an Lc is the one
    that a mesh gives at that central factor, and each draw has its own factor.
    """

    quantity: str
    usable: Floats
    today: float | None  # the central one, or None where the study does not give it
    selection_factor: float | None = None

    def position(self, gear: Stock, size: float) -> Floats:
        """Return the position of the selection curve that a size gives each draw, as the model takes it."""
        if self.quantity == MESH:
            assert self.today
            return gear.gear("C50", gear.p["C50"] * (size / self.today))
        if self.selection_factor and "selection_factor" in gear.p:
            return gear.gear(self.quantity, size * (gear.p["selection_factor"] / self.selection_factor))
        return gear.gear(self.quantity, size)

    def nearest_to(self, size: float) -> float:
        """Return the usable size that is nearest to this one. Today's size is always usable."""
        sizes = np.append(self.usable, self.today or [])
        return float(sizes[np.argmin(np.abs(sizes - size))])

    def is_at_bound(self, size: float | None) -> bool:
        return size in (self.usable[0], self.usable[-1])


@dataclass(frozen=True, eq=False)
class GearPlan:
    """One gear of the fishery. In a mix, it is one fleet, which may catch several species."""

    name: str
    sizes: SizeChoices | None  # None if its size cannot be changed
    is_managed: bool = True
    weight: float = 1.0  # in the mean effort of the fishery

    @property
    def is_known_today(self) -> bool:
        return self.sizes is None or self.sizes.today is not None
