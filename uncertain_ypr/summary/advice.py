"""The options that a manager has, with their risks and yields."""

from typing import Any, Literal, NamedTuple

from pydantic import Field

from .base import Line, Real, Result
from .lengths import Quantiles

OPTIONS = ("current", "first_step", "recommended", "effort_only", "gear_only", "least_regret", "central_optimum")
BY_GEAR = "by_gear"  # with a gear's name, the key of the option in which only that gear changes
MOST_STEP = 1.2  # the most that effort rises before the stock is looked at again
# The lowest quantile of a change from today that the floor on recruitment sets, so that it cannot be told.
FloorSets = Literal["q50", "q95"]


class Chance(NamedTuple):
    """A probability, and its interval where that was stored."""

    p: float
    low: Real
    high: Real


class YieldChange(Result):
    """Each draw's yield over its own today, less 1. A quantile is null where it is a catch in place of none."""

    q05: Real
    q50: Real
    q95: Real
    p_loss: float


class Yields(Result):
    mean_ypr: float
    mean_yield: Real = None
    yield_change: YieldChange | None = None


class Safety(Result):
    """Without SPR, ``risk`` is null and ``p_above_F_01`` stands in for it. Each has its 95% Monte Carlo interval."""

    median_spr: Real
    risk: Real
    risk_low: Real = None
    risk_high: Real = None
    safe: bool
    p_above_F_01: Real = None
    p_above_F_01_low: Real = None
    p_above_F_01_high: Real = None

    @property
    def chance(self) -> Chance:
        """The risk or its stand-in."""
        if self.risk is None:
            return Chance(self.p_above_F_01 or 0.0, self.p_above_F_01_low, self.p_above_F_01_high)
        return Chance(self.risk, self.risk_low, self.risk_high)


class Score(Safety, Yields):
    q05_ypr: float
    mean_regret: float
    worst_regret: float
    q95_regret: Real = None
    mean_value: Real = None
    mean_profit: Real = None  # over today's revenue
    p_collapse: Real = None
    catch: Quantiles | None = None


class Change(Result):
    """Fractions of today's values."""

    effort: Real
    gear: Real
    yield_: Real = Field(default=None, validation_alias="yield", serialization_alias="yield")


class Levers(Result):
    """``F`` is the central one. The gear is the one of ``Lc``, ``tc`` and ``C50`` that the advice's ``lever`` names."""

    effort: Real = None
    F: Real
    Lc: Real
    F_over_M: Real = None
    E: Real = None
    tc: Real = None
    C50: Real = None
    mesh: Real = None
    todays_gear: bool = False
    effort_at_bound: bool
    gear_at_bound: bool

    @property
    def rate(self) -> float:
        return self.F or self.F_over_M or 0.0

    @property
    def gear(self) -> Real:
        return next((x for x in (self.Lc, self.tc, self.C50) if x is not None), None)


class Milestones(Result):
    """Of mean yield over today's. A year is null if it never comes."""

    first_year_yield: float = 1.0
    break_even_year: int | None = None
    payback_year: int | None = None


class Path(Milestones):
    """Yield over today's, and the risk, by year from 1."""

    phase_in: int
    year: list[int]
    yield_q05: Line
    yield_q50: Line
    yield_q95: Line
    yield_mean: list[float]
    risk: Line
    median: Milestones | None = None  # of the median over draws
    catch_q05: Line = []
    catch_q50: Line = []
    catch_q95: Line = []

    def milestones(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in Milestones.model_fields}


class Gain(Result):
    """Discounted profit, less that without a change, in years of today's revenue. ``amount`` is the median in money."""

    mean: float
    q05: Real
    q50: Real
    q95: Real
    p_positive: float
    amount: Real = None


class Course(Milestones):
    """What follows from an option. ``other_path`` is the phased change beside a sudden one, or the reverse."""

    objective_change: YieldChange | None = None  # where the objective is not the total that the option shows
    floor_sets: FloorSets | None = None
    path: Path | None = None
    other_path: Path | None = None
    discounted_gain: Gain | None = None


class GearChange(Result):
    """One gear under an option. ``effort`` is over its own today, and ``yield_change`` is of its own landings."""

    effort: Real
    Lc: Real
    todays_gear: bool
    yield_change: YieldChange | None


class Option(Course, Score, Levers):
    scenarios: dict[str, Score] = {}
    change: Change
    gears: dict[str, GearChange] = {}

    @property
    def total_change(self) -> YieldChange | None:
        return self.yield_change


class ReferencePoint(Result):
    p_above: Real
    median: float
    at_p_star: float
    at_bound: float


class MsyStatus(Result):
    """``p_floored`` is the share of draws whose recruitment today was raised to a tenth of the unfished one."""

    F_over_F_msy: Quantiles
    B_over_B_msy: Quantiles
    p_overfishing: float
    p_overfished: float
    p_collapse: float
    p_floored: float


class Status(Result):
    reference_points: dict[str, ReferencePoint]
    median_spr: Real = None
    p_below_limit: Real = None
    p_below_target: Real = None
    msy: MsyStatus | None = None


class Information(Result):
    """Expected values of perfect information, in the ``unit`` of the utility."""

    utility: str
    unit: str = "recruit"
    expected_utility: float
    total: float
    factors: dict[str, float]
    noise: float

    def stands_out(self, value: float) -> bool:
        """From what random groups of draws would give."""
        return value > 2 * self.noise


class Thresholds(Result):
    spr_limit: float
    spr_target: float
    risk: float
    yield_fraction: float
    p_star: float


class Counsel(Result):
    """What the advice on one stock and on a mix both have.

    ``next`` names the option to take now. ``p_near_collapse`` is the share of draws with under a tenth of their
    unfished recruits today, whose gains over today rest on a floor.
    """

    next: str | None = None
    p_near_collapse: float = 0.0

    @property
    def next_name(self) -> str | None:
        """With what stands in for it: in a mix where nothing is safe, and in results that were stored without it."""
        others = (
            ("best_for_rest",) if "next" in self.model_fields_set else ("first_step", "recommended", "best_for_rest")
        )
        return self.next or next((name for name in others if getattr(self, name, None)), None)


class Advice(Counsel):
    """``effort`` names the key of an option's rate, and ``lever`` that of its gear."""

    current: Option | None
    first_step: Option | None = None
    recommended: Option | None
    effort_only: Option | None
    gear_only: Option | None
    least_regret: Option
    central_optimum: Option
    candidates: dict[str, Option]
    basis: Literal["spr", "F_01"]
    effort: Literal["F", "F_over_M"]
    lever: str | None
    effort_lever: Literal["effort", "F"] = "F"
    yield_scale: str | None = None  # none in results that took F as known
    highest_safe_F: Real
    highest_safe_effort: Real = None
    status: Status | None
    information: Information
    thresholds: Thresholds
    defaults: list[str]
    implementation_sdlog: float
    weights: dict[str, float]
    n_chosen_on: int
    n_scored_on: int
    objective: str = "yield"
    discount_rate: Real = None
    discounted_years: int | None = None
    catch_today: Real = None
    by_gear: dict[str, Option | None] = {}  # the best safe option in which only that gear changes
    unmanaged_alone: Safety | None = None  # with every managed gear stopped

    @property
    def options(self) -> dict[str, Option]:
        """Those that exist and differ. Without a gear to move, or without SPR, effort only is the recommendation."""
        found = {name: option for name in OPTIONS if (option := getattr(self, name))}
        return {
            name: x for name, x in found.items() if name != "effort_only" or x != self.recommended or name == self.next
        }

    @property
    def next_measure(self) -> Option | None:
        return getattr(self, self.next_name) if self.next_name else None

    @property
    def sets_effort(self) -> bool:
        return self.effort_lever == "effort"

    @property
    def is_certain(self) -> bool:
        return self.n_scored_on == 1

    @property
    def accepted_risk(self) -> float:
        return self.thresholds.risk if self.basis == "spr" else self.thresholds.p_star
