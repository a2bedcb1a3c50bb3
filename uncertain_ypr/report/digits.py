"""Show no more digits than the Monte Carlo error supports."""

import math
from typing import Literal

from uncertain_ypr.summary.outputs import Statistics

NONE = "–"
HALF_A_PERCENT = 0.005
_NO_CHANGE = 1e-6  # the error of any yield


def number(value: float | None, error: float | None = 0.0, most: int = 3) -> str:
    """A value to ``most`` significant digits, or to the first digit of its error if that comes sooner."""
    if value is None:
        return NONE
    if value == 0:
        return "0"
    magnitude = math.floor(math.log10(abs(float(f"{value:.{most}g}"))))
    digits = most if not error else max(1, min(most, magnitude - math.floor(math.log10(error)) + 1))
    if not -5 < magnitude < 9:
        return f"{value:.{digits - 1}e}"
    decimals = digits - 1 - magnitude
    return f"{round(value, decimals):,.{max(decimals, 0)}f}"


def exact(value: float | None, most: int = 4) -> str:
    """A value without sampling error, and without trailing zeros."""
    text = number(value, most=most)
    return text.rstrip("0").rstrip(".") if "." in text and "e" not in text else text


def statistic(found: Statistics, key: Literal["q05", "q50", "q95", "mean", "sd"]) -> str:
    if not found.sd:
        return exact(getattr(found, key))
    error = found.mcse if key in ("mean", "sd") else getattr(found, f"{key}_mcse")
    return number(getattr(found, key), error, most=2 if key == "sd" else 3)


def chance(p: float | None, certain: bool = False) -> str:
    """A probability. From a sample it is never shown as 0% or 100%."""
    if p is None:
        return NONE
    if certain:
        return "<1%" if 0 < p < HALF_A_PERCENT else ">99%" if 0.995 <= p < 1 else f"{p:.0%}"
    if p < 0.001 or p > 0.99:
        return "<0.1%" if p < 0.001 else ">99%"
    return f"{p:.1%}" if p < 0.0995 else f"{p:.0%}"


def share(value: float | None) -> str:
    """A fraction as a whole percentage, rounded down so that it never seems to reach a target that it misses."""
    if value is None:
        return NONE
    if 0 < value < 0.01:
        return "<1%" if value < HALF_A_PERCENT else "1%"
    return f"{math.floor(100 * value + 1e-9)}%"


def whole_effort(effort: float) -> float:
    """In whole percents of today's. It is rounded down, which is the safe side."""
    return math.floor(100 * effort + 1e-6) / 100 or effort


def at_least_one(fraction: float) -> str:
    """A fraction above zero as a whole percentage."""
    return f"{fraction:.0%}" if fraction >= HALF_A_PERCENT else "less than 1%"


def threshold(value: float) -> str:
    return f"{100 * value:g}%"


def is_zero(fraction: float | None) -> bool:
    return fraction is not None and abs(fraction) < _NO_CHANGE


def change(fraction: float | None) -> str:
    if fraction is None:
        return ""
    return "no change" if abs(fraction) < _NO_CHANGE else signed(fraction)


def signed(fraction: float | None) -> str:
    """A change in whole percents. None stands for a catch in place of none."""
    if fraction is None:
        return "no limit"
    if abs(fraction) < HALF_A_PERCENT:
        return "0%" if abs(fraction) < _NO_CHANGE else "+<1%" if fraction > 0 else "−<1%"
    return f"{fraction:+,.0%}".replace("-", "−")


def index(value: float | None) -> str:
    """A sensitivity index or a correlation."""
    return NONE if value is None else f"{round(value, 2) + 0:.2f}"


def with_unit(text: str, unit: str) -> str:
    return f"{text} {unit.replace('fraction of', '×')}".rstrip()
