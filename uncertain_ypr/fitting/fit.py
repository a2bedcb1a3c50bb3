"""What every fit gives back."""

from dataclasses import dataclass, field

import numpy as np

from uncertain_ypr.support.arrays import Columns, Flags, Floats

DRAWS = 4000
SHORTEST_CHAIN = 50  # autocorrelation times. A sampler that ran for fewer has not converged
Z_90 = 1.645  # standard deviations either side of the mean that hold 90% of a normal
# A parameter is wide open if the top of its 90% interval is more than so many times the bottom.
_WIDEST = {"Linf": 1.6, "K": 3.0, "Lm50": 1.35, "Lm95": 1.6, "b": 1.2}


@dataclass(frozen=True)
class Scatter:
    """Single fish about a curve. ``fits`` and ``fish`` are the lower and upper edges of 90% bands along ``grid``."""

    x: Floats
    y: Floats
    residuals: Floats  # in standard deviations
    grid: Floats
    curve: Floats
    fits: Floats | None = None
    fish: Floats | None = None
    is_outlier: Flags | None = None  # the fish that the fit itself gives next to no weight


@dataclass(frozen=True)
class Progression:
    """Shares by date and class, and the mean length of each cohort along ``grid``. Times are decimal years."""

    times: Floats
    edges: Floats
    observed: Floats
    expected: Floats
    residuals: Floats
    grid: Floats
    cohorts: Floats


@dataclass(frozen=True)
class FishFit:
    """``best`` and ``draws`` have each parameter that was fitted or held, and some that only describe the fit."""

    n: int
    best: dict[str, float]
    draws: Columns
    data: Scatter | Progression
    is_poor: bool = False
    rival_K: list[float] = field(default_factory=list)  # of each answer, where the data allow several
    shows_no_growth: bool = False
    sees_only_young: bool = False
    is_dome: bool = False  # the gear that dated lengths were taken to come from
    pulses: int | None = None
    catch_curve_Z: float | None = None
    chain_length: float | None = None  # in autocorrelation times, where a sampler made the draws
    spread: str | None = None  # its form, for ages
    Linf_by_constant_spread: float | None = None  # only where that is another answer

    @property
    def has_converged(self) -> bool:
        return self.chain_length is None or self.chain_length >= SHORTEST_CHAIN

    def interval(self, name: str) -> tuple[float, float]:
        low, high = np.quantile(self.draws[name], [0.05, 0.95]).tolist()
        return low, high

    @property
    def wide_open(self) -> list[str]:
        intervals = {name: self.interval(name) for name in _WIDEST if name in self.draws}
        return [name for name, (low, high) in intervals.items() if high > _WIDEST[name] * low]

    @property
    def status(self) -> str:
        if self.wide_open or self.rival_K or self.shows_no_growth or self.sees_only_young:
            return "weak"
        return "poor" if self.is_poor or not self.has_converged else "ok"


def band(curves: Floats) -> Floats:
    """The 5% and 95% points of curves, of which each draw has a row."""
    return np.asarray(np.quantile(curves, [0.05, 0.95], axis=0))
