"""Yield and biomass against effort, isopleths, and the optimum against Winf and K."""

import itertools
from collections.abc import Iterator
from typing import Any

import numpy as np
from matplotlib.ticker import PercentFormatter

from ...arrays import Json
from ...results.tables import search_names
from ..digits import exact
from ..labels import axis_label, output_label, titled, yield_label
from ..sentences import is_single
from .canvas import BLUE, GREY, INK, SERIES, VERMILION, Plot, axes, legend, short


def _gear_words(summary: Json, curves: Json) -> str:
    lever = search_names(summary)[1]
    if curves["gear"] is not None:
        return f" at the central best gear, {lever} = {exact(curves['gear'], 3)}"
    return " at the current gear" if lever else ""


def _bands(summary: Json, curves: Json, name: str, label: str) -> Plot:
    effort, bands = curves["effort"], curves[name]
    figure, ax = axes(axis_label(summary, search_names(summary)[0]), label, height=3.1)
    handles: list[Any] = ax.plot(effort, bands["central"], color=INK, label="Central values", zorder=3)
    if bands["q05"] != bands["q95"]:
        for low, high, alpha, text in (("q05", "q95", 0.18, "90% of draws"), ("q25", "q75", 0.35, "50% of draws")):
            handles.append(ax.fill_between(effort, bands[low], bands[high], color=BLUE, alpha=alpha, lw=0, label=text))
    if curves["current"] is not None:
        handles.append(ax.axvline(curves["current"], color=VERMILION, ls="--", lw=1.2, label="Current effort"))
    ax.set(xlim=(0, effort[-1] * 1.01), ylim=(min(0, *bands["q05"]), None))
    if name == "spr":
        ax.yaxis.set_major_formatter(PercentFormatter(1))
    legend(figure, handles)
    return Plot(f"curve_{name}", f"{label.split(' (')[0]}{_gear_words(summary, curves)}.", figure)


def _isopleths(summary: Json, grid: Json) -> Plot:
    effort_name, lever = search_names(summary)
    effort, gear, ypr, best_gear, best_effort = (
        np.array(grid[key], dtype=float) for key in ("effort", "gear", "ypr", "best_gear", "best_effort")
    )
    figure, ax = axes(axis_label(summary, effort_name), axis_label(summary, lever or ""), height=3.3)
    filled = ax.contourf(effort, gear, ypr, 10, cmap="Blues", vmax=1.35 * ypr.max())
    figure.colorbar(filled, ax=ax, label=yield_label(summary).replace(" (fraction", "\n(fraction"))
    handles: list[Any] = []
    for x, y, style, label in (
        (effort, best_gear, "-", "Best gear for each effort"),
        (best_effort, gear, "--", "Best effort for each gear"),
    ):
        if np.isfinite(x + y).any():
            handles += ax.plot(x, y, style, color=INK, lw=1.3, label=label)
    x, y = grid["current"]
    if x is not None and y is not None and effort[0] <= x <= effort[-1] and gear[0] <= y <= gear[-1]:
        handles += ax.plot(x, y, "o", color=VERMILION, mec="white", ms=8, label="Current", clip_on=False)
    if handles:
        legend(figure, handles)
    return Plot(
        "isopleths",
        "Yield isopleths at the central values, with the two eumetric lines where they lie inside the search.",
        figure,
    )


def _contour(summary: Json, grid: Json, name: str) -> Plot | None:
    values = np.ma.masked_invalid(np.array(grid[name], dtype=float))
    values = np.ma.masked_where(grid.get(f"{name}_at_bound", False), values)
    if values.count() < values.size / 4 or values.max() - values.min() <= 1e-6 * abs(values.max()):
        return None
    xlabel, ylabel = (
        titled(f"{summary['inputs'][key]['label']} {key}", summary["inputs"][key]["unit"]) for key in ("Winf", "K")
    )
    figure, ax = axes(xlabel, ylabel, height=3.3)
    figure.colorbar(
        ax.contourf(grid["Winf"], grid["K"], values, 10, cmap="cividis"), ax=ax, label=output_label(summary, name)
    )
    blank = " Blank parts are on a search bound or impossible." * bool(values.count() < values.size)
    return Plot(
        f"contour_{name}",
        f"{summary['labels'][name]['label']} against Winf and K, at M = {exact(grid['M'], 3)}.{blank}",
        figure,
    )


def curve_plots(summary: Json, grids: Json) -> Iterator[Plot]:
    curves = grids["curves"]
    labels = {
        "ypr": yield_label(summary),
        "bpr": titled("Selected biomass per recruit", summary["labels"]["bpr"]["unit"]),
        "spr": "Spawning potential ratio",
    }
    if any(curves["ypr"]["q95"]):
        yield from (_bands(summary, curves, name, label) for name, label in labels.items() if name in curves)
    if "isopleths" in grids and np.ptp(grids["isopleths"]["ypr"]) > 0:
        yield _isopleths(summary, grids["isopleths"])
    for name in ("ypr_max", "tc_opt"):
        if name in grids.get("contours", ()) and (plot := _contour(summary, grids["contours"], name)):
            yield plot


def scenario_plots(summary: Json, grids: Json) -> Iterator[Plot]:
    if "scenario_curves" not in grids:
        return
    base = grids["curves"]
    figure, ax = axes(axis_label(summary, search_names(summary)[0]), yield_label(summary), height=3.3)
    handles: list[Any] = ax.plot(base["effort"], base["ypr"]["central"], color=INK, lw=2.2, label="The study")
    styles = itertools.cycle(itertools.product(("--", ":", "-."), SERIES))
    for (name, curves), (dashes, colour) in zip(grids["scenario_curves"].items(), styles, strict=False):
        handles += ax.plot(curves["effort"], curves["ypr"]["central"], dashes, color=colour, lw=1.6, label=short(name))
    if base["current"] is not None:
        handles.append(ax.axvline(base["current"], color=GREY, lw=0.8, label="Current effort"))
    ax.set(xlim=(0, base["effort"][-1] * 1.01), ylim=(0, None))
    legend(figure, handles)
    kind = "Yield" if is_single(summary) else "Central yield"
    yield Plot("scenarios", f"{kind} per recruit in each scenario{_gear_words(summary, base)}.", figure)
