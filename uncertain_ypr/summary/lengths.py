"""The fit to the lengths."""

from typing import Literal

from .base import Real, Result


class Quantiles(Result):
    q05: float
    q50: float
    q95: float


class Judgement(Result):
    """Of the central fit, at the effective number of fish, on classes that are joined until none is nearly empty."""

    status: Literal["ok", "poor"]
    deviance: float
    df: int


class SampleFit(Result):
    n: float
    F_M: Quantiles
    Lc: Quantiles | None
    spr: Quantiles | None


class Indicators(Result):
    """Froese's (2004) shares of the catch: mature, within 10% of the best length, and longer than that."""

    mature: Quantiles | None
    optimal: Quantiles
    very_large: Quantiles


class LengthResults(Result):
    """``at_bound`` is the share of draws whose F is on a bound, and ``ruled_out`` of those that the lengths refute.

    ``too_light`` says that the central fit, or nearly every draw, needs no fishing. ``if_gillnet`` is of SPR.
    ``raised`` says that the lengths, or those of any of several gears, were raised to ``monthly_catch``.
    """

    n: float
    effective_n: float
    samples: list[str]
    fitted: list[str]
    fit: Judgement
    at_bound: float
    by_sample: dict[str, SampleFit]
    indicators: Indicators | None  # with several gears, each has its own
    trips: int | None = None
    months: list[int] | None = None
    raised: bool = False
    steady: bool = True
    ruled_out: float = 0.0
    too_light: bool = False
    if_gillnet: Quantiles | None = None


class LengthCurves(Result):
    """The sample and the band of the fits, as shares of each class. ``marks`` are central lengths."""

    lower: list[float]
    upper: list[Real]
    observed: list[float]
    central: list[float]
    q05: list[float]
    q95: list[float]
    marks: dict[str, float]
