"""The curves and surfaces behind the figures. A plane has a row for each gear, or each K."""

from typing import Any

from .base import Line, Plane, Real, Result
from .fits import FitCurves
from .gears import FishingByLength
from .lengths import LengthCurves


class Bands(Result):
    central: list[float]
    q05: list[float]
    q25: list[float]
    q50: list[float]
    q75: list[float]
    q95: list[float]


class YieldCurves(Result):
    """``gear`` is null for the current one."""

    effort: list[float]
    gear: Real
    ypr: Bands
    bpr: Bands
    spr: Bands | None = None
    current: Real = None


class Isopleths(Result):
    effort: list[float]
    gear: list[float]
    ypr: list[list[float]]
    best_gear: Line
    best_effort: Line
    current: Line


class Contours(Result):
    M: float
    Winf: list[float]
    K: list[float]
    ypr_max: Plane = []
    tc_opt: Plane = []
    tc_opt_at_bound: list[list[bool]] = []


class Convergence(Result):
    output: str
    n: list[int]
    q05: list[float]
    q50: list[float]
    q95: list[float]


class Surface(Result):
    """The scores of the whole box. ``effort`` is the central F, and ``multiple`` the same over today's."""

    effort: list[float]
    multiple: Line = []
    gear: list[float]
    today_row: int | None = None
    gear_is_known: bool = True
    mean_ypr: list[list[float]]
    q05_ypr: Plane
    median_spr: Plane
    risk: list[list[float]]
    mean_regret: Plane
    worst_regret: Plane
    q95_regret: Plane = []
    mean_yield: Plane = []
    yield_change_q05: Plane = []
    yield_change_q50: Plane = []
    yield_change_q95: Plane = []
    p_loss: list[list[float]] = []
    mean_value: Plane = []
    mean_profit: Plane = []
    p_collapse: Plane = []
    safe: list[list[bool]]


class StatusCloud(Result):
    spr: Line
    F_over_F_01: Line
    F_over_F_msy: Line = []
    B_over_B_msy: Line = []


class Grids(Result):
    excluded: dict[str, list[Any]] = {}
    curves: YieldCurves
    scenario_curves: dict[str, YieldCurves] = {}
    isopleths: Isopleths | None = None
    time_steps: dict[str, list[int | float]] = {}
    contours: Contours | None = None
    convergence: Convergence | None = None
    advice_surface: Surface | None = None
    status_cloud: StatusCloud | None = None
    lengths: LengthCurves | None = None
    gear_lengths: dict[str, LengthCurves] = {}
    gear_surfaces: dict[str, Surface] = {}  # where only that gear changes. The effort is its own central F
    F_by_length: FishingByLength | None = None
    fits: dict[str, FitCurves] = {}
