"""A mixed fishery's map, its species against the mesh, its years, and knife edges."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from matplotlib.patches import Patch
from matplotlib.ticker import PercentFormatter

from uncertain_ypr.report.mix_view import NAMES, is_on_map, mesh_label, total_name
from uncertain_ypr.report.years import pace
from uncertain_ypr.summary.mix import MixGrids, MixSummary
from uncertain_ypr.support.arrays import Floats

from .canvas import BLUE, GREY, INK, ORANGE, SERIES, Plot, axes, legend, short
from .risk import MARKERS, SAFE
from .years import path_plot

_MOST_LINES = 6


def _margin(summary: MixSummary, grids: MixGrids) -> Floats:
    """By how much the protected species that is nearest to a threshold meets it."""
    margins = [np.ones((len(grids.mesh), len(grids.effort)))]
    for name, member in summary.species.items():
        risk, spr = (np.array(x, dtype=float) for x in (grids.species[name].risk, grids.species[name].median_spr))
        limits = member.thresholds
        own = [limits.p_star - risk] if np.isnan(spr).all() else [limits.risk - risk, spr - limits.spr_target]
        if member.protect:
            margins += own
    return np.asarray(np.min(margins, axis=0))


def _map(summary: MixSummary, grids: MixGrids) -> Plot:
    figure, ax = axes("Effort (today = 1)", mesh_label(summary), height=3.7)
    handles: list[Any] = []
    if np.any(grids.safe):
        ax.contourf(grids.effort, grids.mesh, _margin(summary, grids), [0, 2], colors=[SAFE])
        handles.append(Patch(facecolor=SAFE, label="Safe"))
    if np.ptp(values := np.array(grids.mean_value)) > 1e-9:
        ax.clabel(ax.contour(grids.effort, grids.mesh, values, 8, colors=GREY, linewidths=0.8), fontsize=8)
    for key, option in summary.advice.options.items():
        if key not in NAMES or not is_on_map(summary, option):
            continue
        best = key in ("recommended", "best_for_rest")
        handles += ax.plot(
            option.effort, option.mesh, MARKERS.get(key, "*"),
            color=BLUE if best else INK if key == "current" else "white",
            mec=INK, ms=14 if best else 7, mew=0.9, clip_on=False, zorder=6 if best else 5, label=NAMES[key],
        )  # fmt: skip
    legend(figure, handles)
    caption = f"Lines of equal mean {total_name(summary)}, with today's as 1. Blue is safe for every protected species."
    return Plot("risk_map", caption, figure)


def _species(summary: MixSummary, grids: MixGrids) -> Plot:
    advice = summary.advice
    option = advice.next_measure if advice.next_measure and is_on_map(summary, advice.next_measure) else advice.current
    ranked = sorted(summary.species, key=lambda name: (name not in advice.limiting, -summary.species[name].share))
    figure, ax = axes(mesh_label(summary), "Mean yield over today's", height=3.7)
    column, handles = grids.effort.index(option.effort), list[Any]()
    for name, colour, style in zip(ranked[:_MOST_LINES], SERIES, ("-", "--", "-.") * 2, strict=False):
        handles += ax.plot(
            grids.mesh, np.array(grids.species[name].mean_yield)[:, column], style, color=colour, label=short(name, 22)
        )
    handles += ax.plot(
        grids.mesh, np.array(grids.mean_value)[:, column], color=INK, lw=2.5, label=total_name(summary).capitalize()
    )
    ax.axvline(option.mesh, color=GREY, ls=":", lw=1)
    ax.set_ylim(bottom=0)
    ax.yaxis.set_major_formatter(PercentFormatter(1))
    legend(figure, handles)
    some = " Only the limiting and the most valuable species are drawn." if len(ranked) > _MOST_LINES else ""
    return Plot(
        "species",
        f"Against the mesh, at {option.effort:g} times today's effort. The dotted line is at {option.mesh:g}.{some}",
        figure,
    )


def option_plots(summary: MixSummary, grids: MixGrids) -> Iterator[Plot]:
    if len(grids.mesh) > 1:
        if len(grids.effort) > 1:
            yield _map(summary, grids)
        yield _species(summary, grids)


def year_plots(summary: MixSummary) -> Iterator[Plot]:
    if (option := summary.advice.next_measure) and option.path and summary.advice.next != "current":
        paths = ((option.path, BLUE, "-"), (option.other_path, ORANGE, "--"))
        lines = [(pace(path).capitalize(), path, colour, style) for path, colour, style in paths if path]
        label = f"{total_name(summary).capitalize()} over today's"
        yield path_plot(lines, label, "The median under the advice, with the range of the first line.")


def knife_edge_plots(summary: MixSummary, grids: MixGrids) -> Iterator[Plot]:
    if len(grids.knife_edge) > 1:
        figure, ax = axes(mesh_label(summary), f"Mean {total_name(summary)} over today's", height=3.1)
        handles = ax.plot(
            grids.mesh, np.array(grids.mean_value)[:, grids.effort.index(1)], color=BLUE, label="Real gears"
        )
        handles += ax.plot(grids.mesh, np.array(grids.knife_edge), "--", color=ORANGE, label="Knife edges")
        legend(figure, handles)
        yield Plot("knife_edge", "At today's effort. Each line is over its own value today.", figure)
