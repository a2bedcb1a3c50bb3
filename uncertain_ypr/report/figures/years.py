"""Yield and risk in the years after a change, and the Kobe plot."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from matplotlib.ticker import MaxNLocator, PercentFormatter

from uncertain_ypr.report.labels import OPTION_NAMES
from uncertain_ypr.report.years import middle_of, pace
from uncertain_ypr.summary.advice import Path
from uncertain_ypr.summary.grids import Grids
from uncertain_ypr.summary.run import Summary

from .canvas import BLUE, GREY, INK, ORANGE, Plot, axes, legend

Line = tuple[str, Path, str, str]  # its label, colour and style


def path_plot(lines: list[Line], label: str, caption: str) -> Plot:
    """The first line has its band."""
    figure, ax = axes("Year after the change", label, height=3.1)
    first, handles = lines[0][1], list[Any]()
    low, high = np.array([first.yield_q05, first.yield_q95], dtype=float)
    for name, path, colour, style in lines:
        handles += ax.plot(path.year, middle_of(path)[0], style, color=colour, label=name)
    if not np.allclose(low, high):
        handles.append(ax.fill_between(first.year, low, high, color=BLUE, alpha=0.18, lw=0, label="90% of draws"))
    ax.axhline(1, color=GREY, lw=0.8)
    ax.set(xlim=(1, max(first.year[-1], 2)), ylim=(0, min(ax.get_ylim()[1], 2 * max(*middle_of(first)[0], 1))))
    ax.xaxis.set_major_locator(MaxNLocator(6, integer=True))
    legend(figure, handles)
    return Plot("years_yield", caption, figure)


def _risks(lines: list[Line], accepted: float) -> Plot:
    figure, ax = axes("Year after the change", "Risk at the year's end", height=3.1)
    handles: list[Any] = [
        ax.plot(x.year, np.array(x.risk), style, color=colour, label=name)[0] for name, x, colour, style in lines
    ]
    handles.append(ax.axhline(accepted, color=GREY, lw=0.8, label="Accepted"))
    ax.set(xlim=(1, max(lines[0][1].year[-1], 2)), ylim=(0, None))
    ax.xaxis.set_major_locator(MaxNLocator(6, integer=True))
    ax.yaxis.set_major_formatter(PercentFormatter(1))
    legend(figure, handles)
    return Plot("years_risk", "The chance that the spawning biomass is below its limit.", figure)


def year_plots(summary: Summary) -> Iterator[Plot]:
    if (
        not (advice := summary.advice)
        or not (option := advice.next_measure)
        or not option.path
        or advice.next == "current"
    ):
        return
    name = OPTION_NAMES[advice.next_name or "recommended"]
    paths = ((option.path, BLUE, "-"), (option.other_path, ORANGE, "--"))
    lines = [(f"{name}, {pace(path)}", path, colour, style) for path, colour, style in paths if path]
    lines += [("No change", advice.current.path, INK, ":")] if advice.current and advice.current.path else []
    yield path_plot(lines, "Yield over today's", "Median yield, with the range of the first line.")
    if advice.basis == "spr" and not advice.is_certain:
        yield _risks(lines, advice.accepted_risk)


def kobe_plots(grids: Grids) -> Iterator[Plot]:
    if not grids.status_cloud or not grids.status_cloud.F_over_F_msy:
        return
    B, F = np.array([grids.status_cloud.B_over_B_msy, grids.status_cloud.F_over_F_msy], dtype=float)
    right, top = (max(2.0, 1.1 * float(np.nanquantile(x, 0.99))) for x in (B, F))
    figure, ax = axes("Spawning biomass over Bmsy", "F over Fmsy")
    for x, colours in (([0, 1], ("#fdf0c4", "#f6c9b0")), ([1, right], ("#c4e6d9", "#fdf0c4"))):
        for (low, high), colour in zip(((0, 1), (1, top)), colours, strict=True):
            ax.fill_between(x, low, high, color=colour, lw=0)
    ax.plot(B, F, ".", ms=3.5, alpha=0.45, color=INK, mew=0)
    ax.plot(np.nanmedian(B), np.nanmedian(F), "o", color="white", mec=INK, ms=8)
    ax.set(xlim=(-0.02 * right, right), ylim=(0, top))
    caption = "The Kobe plot of today's steady state. Green is within both MSY points, and the ring is the median."
    yield Plot("kobe", f"{caption} Draws at no biomass collapse.", figure)
