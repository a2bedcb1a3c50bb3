"""The gears of a study that names them."""

from .base import Real, Result
from .lengths import LengthResults


class GearResult(Result):
    """``Lc`` is the central one today. Its other figures are among the inputs and outputs, as NAME@GEAR."""

    selectivity: str
    managed: bool
    Lc: Real
    lengths: LengthResults | None = None


class FishingByLength(Result):
    """Each gear's central F at each length, or its F over M where the study has only M/K."""

    length: list[float]
    gears: dict[str, list[float]]
    per_M: bool
    marks: dict[str, float]
