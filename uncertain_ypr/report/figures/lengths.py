"""The lengths with their fitted band, and the fits by year."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
from matplotlib.ticker import PercentFormatter

from uncertain_ypr.summary.grids import Grids
from uncertain_ypr.summary.lengths import LengthCurves, Quantiles
from uncertain_ypr.summary.run import Summary

from .canvas import BLUE, GREEN, GREY, INK, VERMILION, Plot, axes, legend, short

_MOST_TICKS = 5
_SHORTEST_AXIS, _LONGEST_AXIS = 1.08, 1.6  # the axis of length, in multiples of Linf
_MARKS = {
    "Lc": ("Gear (Lc)", VERMILION, "--"),
    "Lm50": ("Maturity (Lm50)", GREEN, "-."),
    "Linf": ("Mean Linf", GREY, ":"),
}


def _fit(summary: Summary, found: LengthCurves, gear: str = "") -> Plot:
    unit = summary.units.length
    edges = np.array([*found.lower, 2 * found.lower[-1] - found.lower[-2]])
    observed, central, low, high = np.array([found.observed, found.central, found.q05, found.q95]) / np.diff(edges)
    figure, ax = axes(f"Length ({unit})", f"Share of the catch per {unit}", height=3.2)
    handles: list[Any] = [
        ax.stairs(observed, edges, fill=True, color="#c9d1d8", label="The sample"),
        ax.stairs(high, edges, baseline=low, fill=True, color=BLUE, alpha=0.3, label="90% of the fits"),
        ax.stairs(central, edges, baseline=None, color=INK, lw=1.3, label="Central fit"),
    ]
    for name, length in found.marks.items():
        label, colour, style = _MARKS[name]
        handles.append(ax.axvline(length, color=colour, ls=style, lw=1.3, label=label))
    Linf = found.marks["Linf"]
    ax.set_xlim(0, min(max(edges[-1], _SHORTEST_AXIS * Linf), _LONGEST_AXIS * Linf))
    ax.yaxis.set_major_formatter(PercentFormatter(1))
    legend(figure, handles, columns=3)
    if gear:
        ax.set_title(short(gear), loc="left", fontweight="bold")
        return Plot(f"lengths_gear_{list(summary.gears).index(gear) + 1}", f"The catch of {gear}, and its fit.", figure)
    return Plot("lengths", "The lengths of the catch, and the steady state that was fitted to them.", figure)


def _by_sample(name: str, label: str, found: dict[str, Quantiles], lines: list[float]) -> Plot:
    figure, ax = axes("", label, height=2.4, width=3.4)
    low, median, high = np.array([[x.q05, x.q50, x.q95] for x in found.values()]).T
    x = np.arange(median.size)
    ax.errorbar(x, median, [median - low, high - median], fmt="o", color=BLUE, ms=4, lw=1.2)
    for level, style in zip(lines, ("-", "--"), strict=False):
        ax.axhline(level, color=VERMILION if style == "-" else GREY, ls=style, lw=1)
    stride = math.ceil(x.size / _MOST_TICKS)
    ax.set_xticks(x[::stride], [short(key, 8) for key in found][::stride])
    ax.set(xlim=(-0.5, x.size - 0.5), ylim=(None if name == "Lc" else 0, None))
    if name == "spr":
        ax.yaxis.set_major_formatter(PercentFormatter(1))
    return Plot(f"by_sample_{name}", "The lines are the limit and the target." if lines else "", figure)


def length_plots(summary: Summary, grids: Grids) -> Iterator[Plot]:
    if grids.lengths:
        yield _fit(summary, grids.lengths)
    for gear, found in grids.gear_lengths.items():
        yield _fit(summary, found, gear)


def sample_plots(summary: Summary) -> Iterator[Plot]:
    fits = summary.lengths.by_sample if summary.lengths else {}
    limits = [summary.advice.thresholds.spr_limit, summary.advice.thresholds.spr_target] if summary.advice else []
    for name, label, found, lines in (
        ("F_M", "F over M", {key: x.F_M for key, x in fits.items()}, []),
        ("Lc", f"Length at capture ({summary.units.length})", {key: x.Lc for key, x in fits.items() if x.Lc}, []),
        ("spr", "SPR", {key: x.spr for key, x in fits.items() if x.spr}, limits),
    ):
        if len(found) > 1:
            yield _by_sample(name, label, found, lines)
