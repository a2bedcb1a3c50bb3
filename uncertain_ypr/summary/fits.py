"""The fits of growth, maturity and weight to the user's own fish."""

from typing import Literal

from uncertain_ypr.errors import Notice
from uncertain_ypr.inputs.keys.units import Units
from uncertain_ypr.inputs.tables import Account

from .base import Real, Result, Stated


class FitEstimate(Result):
    """``value`` is the best fit."""

    value: float
    q05: float
    q50: float
    q95: float


class StageTaken(Result):
    """A stage of maturity as the sheet writes it. ``taken_as`` is "mature", "immature" or "left out"."""

    stage: str
    n: int
    mean_length: float
    taken_as: str


class FitResult(Result):
    """``data`` is ages, tags, lengths, stages or weights.

    ``chain_length`` is how long the sampler ran, in autocorrelation times. A fit to ages has the form of its
    ``spread``, and in ``chosen_by`` what it allows for: "min_length" or "gear", and "length_class".
    """

    n: int
    status: Literal["ok", "weak", "poor"]
    data: str
    estimates: dict[str, FitEstimate]
    is_dome: bool = False
    pulses: int | None = None
    catch_curve_Z: Real = None
    chain_length: Real = None
    spread: str | None = None
    chosen_by: list[str] = []
    stages: list[StageTaken] = []


class FishPoints(Result):
    """Some of the fish, about the best curve. ``fits`` and ``fish`` are the two edges of 90% bands along ``grid``."""

    x: list[float]
    y: list[float]
    residuals: list[float]
    grid: list[float]
    curve: list[float]
    fits: list[list[float]] = []
    fish: list[list[float]] = []


class LengthsByDate(Result):
    """Shares by date and class, and each cohort's mean length along ``grid``. Times are decimal years."""

    times: list[float]
    edges: list[float]
    observed: list[list[float]]
    expected: list[list[float]]
    residuals: list[list[float]]
    grid: list[float]
    cohorts: list[list[float]]


class FitCurves(Result):
    points: FishPoints | None = None
    by_date: LengthsByDate | None = None
    cloud: dict[str, list[float]] = {}  # some draws of Linf and K


class FitSummary(Result):
    """The ``summary.json`` of the command ``fit``."""

    format: int
    title: str
    versions: dict[str, str]
    warnings: list[Notice]
    units: Stated[Units]
    tables_read: list[Account]
    fits: dict[str, FitResult]
