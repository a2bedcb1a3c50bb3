"""Fishing mortality by length, stacked by gear."""

from collections.abc import Iterator
from typing import Any

from uncertain_ypr.summary.grids import Grids
from uncertain_ypr.summary.run import Summary

from .canvas import BLUE, INK, SERIES, YELLOW, Plot, axes, legend, short

_COLOURS = (BLUE, *SERIES, YELLOW)
_MARKS = {"Lm50": ("Maturity (Lm50)", "-."), "Linf": ("Mean Linf", ":")}


def gear_plots(summary: Summary, grids: Grids) -> Iterator[Plot]:
    if not (found := grids.F_by_length):
        return
    figure, ax = axes(
        f"Length ({summary.units.length})", "F over M" if found.per_M else "Fishing mortality F (per year)"
    )
    handles: list[Any] = list(
        ax.stackplot(
            found.length, *found.gears.values(), labels=list(map(short, found.gears)), colors=_COLOURS, alpha=0.85
        )
    )
    for name, length in found.marks.items():
        handles.append(ax.axvline(length, color=INK, ls=_MARKS[name][1], lw=1.2, label=_MARKS[name][0]))
    ax.set(xlim=(0, found.length[-1]), ylim=(0, None))
    legend(figure, handles, columns=3)
    yield Plot("F_by_length", "Today's F at each length, at the central values. The gears are stacked.", figure)
