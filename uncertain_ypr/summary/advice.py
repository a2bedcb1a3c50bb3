"""The options that a manager has, with their risks and yields."""

from typing import Literal

from pydantic import Field

from .base import Real, Result

OPTIONS = ("current", "first_step", "recommended", "effort_only", "gear_only", "least_regret", "central_optimum")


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


class Score(Yields):
    """Without SPR, ``risk`` is null and ``p_above_F_01`` stands in for it."""

    q05_ypr: float
    median_spr: Real
    risk: Real
    mean_regret: float
    worst_regret: float
    q95_regret: Real = None
    risk_low: Real
    risk_high: Real
    safe: bool
    p_above_F_01: Real = None
    p_above_F_01_low: Real = None
    p_above_F_01_high: Real = None

    @property
    def chance(self) -> tuple[float, float, float]:
        """The risk or its stand-in, and the ends of its interval."""
        if self.risk is None:
            return self.p_above_F_01 or 0, self.p_above_F_01_low or 0, self.p_above_F_01_high or 0
        return self.risk, self.risk_low or 0, self.risk_high or 0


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


class Option(Score, Levers):
    scenarios: dict[str, Score] = {}
    change: Change


class ReferencePoint(Result):
    p_above: Real
    median: float
    at_p_star: float
    at_bound: float


class Status(Result):
    reference_points: dict[str, ReferencePoint]
    median_spr: Real = None
    p_below_limit: Real = None
    p_below_target: Real = None


class Information(Result):
    """Expected values of perfect information, in the ``unit`` of the utility."""

    utility: str
    unit: str = "recruit"
    expected_utility: float
    total: float
    factors: dict[str, float]
    noise: float


class Thresholds(Result):
    spr_limit: float
    spr_target: float
    risk: float
    yield_fraction: float
    p_star: float


class Advice(Result):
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

    @property
    def options(self) -> dict[str, Option]:
        """Those that exist and differ. Without a gear to move, or without SPR, effort only is the recommendation."""
        found = {name: option for name in OPTIONS if (option := getattr(self, name))}
        return {name: x for name, x in found.items() if name != "effort_only" or x != self.recommended}

    @property
    def next_measure(self) -> Option | None:
        """The option that the manager is advised to carry out now."""
        return self.first_step or self.recommended

    @property
    def sets_effort(self) -> bool:
        return self.effort_lever == "effort"

    @property
    def is_certain(self) -> bool:
        return self.n_scored_on == 1

    @property
    def accepted_risk(self) -> float:
        return self.thresholds.risk if self.basis == "spr" else self.thresholds.p_star
