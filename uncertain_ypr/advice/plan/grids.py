"""The measures that the search tries, as a few grids of efforts and sizes."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from uncertain_ypr.support.arrays import Floats

from .choices import GearPlan, SizeChoices
from .measure import Measure


@dataclass(frozen=True, eq=False)
class MeasureGrid:
    """Every effort with every size, for some of the gears. The other gears stay as they are today.

    Attributes
    ----------
    gears
        The names of the gears that all get the grid's effort.
    resized
        Those of them whose size changes too, with their choices. The first takes the grid's size. Each of the others
        changes by the same multiple of its own size today.
    sizes
        The sizes to try.
    tries_todays_sizes
        Whether the search also tries each effort with no change of size.
    alone
        The name of the gear, if this is the grid on which one of several gears changes by itself.
    """

    gears: tuple[str, ...]
    resized: dict[str, SizeChoices] = field(default_factory=dict)
    sizes: Floats = field(default_factory=lambda: np.zeros(0))
    tries_todays_sizes: bool = True
    alone: str = ""

    @property
    def leading(self) -> SizeChoices | None:
        """The choices of the gear that takes the grid's size."""
        return next(iter(self.resized.values()), None)

    @property
    def moves_sizes_together(self) -> bool:
        return len(self.resized) > 1

    def measure(self, effort: float, size: float | None = None, *, rounded: bool = False) -> Measure:
        """Return one point of the grid.

        The search moves all sizes in exact proportion, so that it can interpolate. A measure that is advised is
        ``rounded``: each size that follows the first becomes the nearest usable one. It is then scored as it stands.
        """
        sizes: dict[str, float] = {}
        if size is not None and (leading := self.leading):
            for name, own in self.resized.items():
                sizes[name] = size if own is leading else size * ((own.today or 1) / (leading.today or 1))
                if rounded and own is not leading:
                    sizes[name] = own.nearest_to(sizes[name])
        return Measure(dict.fromkeys(self.gears, effort), sizes)

    def size_of(self, measure: Measure) -> float | None:
        """Return the grid's size that gives this measure, or None if the measure keeps today's."""
        return measure.sizes.get(next(iter(self.resized))) if self.resized else None

    def holds(self, measure: Measure) -> bool:
        """Whether a measure changes the same gears in the same way as the grid does."""
        has_its_sizes = not measure.sizes or measure.sizes.keys() == self.resized.keys()
        return measure.is_today or (measure.efforts.keys() == set(self.gears) and has_its_sizes)


def _together(managed: Sequence[GearPlan]) -> list[MeasureGrid]:
    """The grid on which all sizes move, if there is one. It ends where any of them would leave its own bounds."""
    resized = {gear.name: gear.sizes for gear in sorted(managed, key=lambda gear: -gear.weight) if gear.sizes}
    if len(resized) < 2:
        return []
    leading, *others = resized.values()
    sizes = leading.usable
    for own in others:
        following = sizes * ((own.today or 1) / (leading.today or 1))
        sizes = sizes[(own.usable[0] * (1 - 1e-9) <= following) & (following <= own.usable[-1] * (1 + 1e-9))]
    names = tuple(gear.name for gear in managed)
    return [MeasureGrid(names, resized, sizes, tries_todays_sizes=False)] if sizes.size else []


def measure_grids(gears: Sequence[GearPlan]) -> list[MeasureGrid]:
    """Return the grids to search. The last measures tried give all managed gears one effort, at today's sizes.

    A fishery with one gear has one grid. With several, each gear has two. In the first, its size changes along with
    the effort of all gears. In the second, only its own size and effort change. One more grid moves all sizes
    together, and the last changes only the effort.
    """
    managed = [gear for gear in gears if gear.is_managed]
    names, grids = tuple(gear.name for gear in managed), []
    for gear in managed:
        resized, sizes = ({gear.name: gear.sizes}, gear.sizes.usable) if gear.sizes else ({}, np.zeros(0))
        if len(gears) == 1:
            return [MeasureGrid(names, resized, sizes, tries_todays_sizes=gear.is_known_today)]
        if resized and len(managed) > 1:
            grids.append(MeasureGrid(names, resized, sizes, tries_todays_sizes=False))
        grids.append(MeasureGrid((gear.name,), resized, sizes, alone=gear.name))
    return [*grids, *_together(managed), MeasureGrid(names)]
