"""Yield and biomass against effort, isopleths, and the optimum against Winf and K."""

import itertools
from collections.abc import Iterator
from typing import Any

import numpy as np
from matplotlib.ticker import PercentFormatter

from uncertain_ypr.report.digits import exact
from uncertain_ypr.report.labels import axis_label, output_label, titled, yield_label
from uncertain_ypr.summary.base import Plane
from uncertain_ypr.summary.grids import Bands, Contours, Grids, Isopleths, YieldCurves
from uncertain_ypr.summary.run import Summary

from .canvas import BLUE, GREY, INK, SERIES, VERMILION, Plot, axes, colour_bar, legend, short

_CONTOUR_LEVELS = 10
_COLOUR_HEADROOM = 1.35  # keeps the darkest blue light enough for the lines on it
_LEAST_SHOWN = 0.25  # the share of a plane that must have values for it to be drawn
_FLAT = 1e-6  # a plane's range, as a share of its largest value


def _gear_words(summary: Summary, curves: YieldCurves) -> str:
    lever = summary.search_names[1]
    if curves.gear is not None:
        return f" at the central best gear, {lever} = {exact(curves.gear, 3)}"
    return " at the current gear" if lever else ""


def _bands(summary: Summary, curves: YieldCurves, bands: Bands, name: str, label: str) -> Plot:
    effort = curves.effort
    figure, ax = axes(axis_label(summary, summary.search_names[0]), label, height=3.1)
    handles: list[Any] = ax.plot(effort, bands.central, color=INK, label="Central values", zorder=3)
    if bands.q05 != bands.q95:
        for low, high, alpha, text in (
            (bands.q05, bands.q95, 0.18, "90% of draws"),
            (bands.q25, bands.q75, 0.35, "50% of draws"),
        ):
            handles.append(ax.fill_between(effort, low, high, color=BLUE, alpha=alpha, lw=0, label=text))
    if curves.current is not None:
        handles.append(ax.axvline(curves.current, color=VERMILION, ls="--", lw=1.2, label="Current effort"))
    ax.set(xlim=(0, effort[-1] * 1.01), ylim=(min(0, *bands.q05), None))
    if name == "spr":
        ax.yaxis.set_major_formatter(PercentFormatter(1))
    legend(figure, handles)
    return Plot(f"curve_{name}", f"{label.split(' (')[0]}{_gear_words(summary, curves)}.", figure)


def _isopleths(summary: Summary, grid: Isopleths) -> Plot:
    effort_name, lever = summary.search_names
    effort, gear, ypr, best_gear, best_effort = (
        np.array(x, dtype=float) for x in (grid.effort, grid.gear, grid.ypr, grid.best_gear, grid.best_effort)
    )
    figure, ax = axes(axis_label(summary, effort_name), axis_label(summary, lever or ""), height=3.3)
    filled = ax.contourf(effort, gear, ypr, _CONTOUR_LEVELS, cmap="Blues", vmax=_COLOUR_HEADROOM * ypr.max())
    colour_bar(figure, filled, yield_label(summary).replace(" (fraction", "\n(fraction"))
    handles: list[Any] = []
    for x, y, style, label in (
        (effort, best_gear, "-", "Best gear for each effort"),
        (best_effort, gear, "--", "Best effort for each gear"),
    ):
        if np.isfinite(x + y).any():
            handles += ax.plot(x, y, style, color=INK, lw=1.3, label=label)
    F, L = grid.current
    if F is not None and L is not None and effort[0] <= F <= effort[-1] and gear[0] <= L <= gear[-1]:
        handles += ax.plot(F, L, "o", color=VERMILION, mec="white", ms=8, label="Current", clip_on=False)
    if handles:
        legend(figure, handles)
    return Plot(
        "isopleths",
        "Yield isopleths at the central values, with the two eumetric lines where they lie inside the search.",
        figure,
    )


def _contour(summary: Summary, grid: Contours, name: str, plane: Plane, on_bound: list[list[bool]]) -> Plot | None:
    values = np.ma.masked_where(on_bound or False, np.ma.masked_invalid(np.array(plane, dtype=float)))
    if values.count() < _LEAST_SHOWN * values.size or values.max() - values.min() <= _FLAT * abs(values.max()):
        return None
    xlabel, ylabel = (titled(f"{summary.inputs[key].label} {key}", summary.inputs[key].unit) for key in ("Winf", "K"))
    figure, ax = axes(xlabel, ylabel, height=3.3)
    filled = ax.contourf(grid.Winf, grid.K, values, _CONTOUR_LEVELS, cmap="cividis")
    colour_bar(figure, filled, output_label(summary, name))
    blank = " Blank parts are on a search bound or impossible." if values.count() < values.size else ""
    return Plot(
        f"contour_{name}",
        f"{summary.labels[name].label} against Winf and K, at M = {exact(grid.M, 3)}.{blank}",
        figure,
    )


def curve_plots(summary: Summary, grids: Grids) -> Iterator[Plot]:
    curves, biomass = grids.curves, titled("Selected biomass per recruit", summary.labels["bpr"].unit)
    for name, bands, label in (
        ("ypr", curves.ypr, yield_label(summary)),
        ("bpr", curves.bpr, biomass),
        ("spr", curves.spr, "Spawning potential ratio"),
    ):
        if bands and any(curves.ypr.q95):
            yield _bands(summary, curves, bands, name, label)
    if grids.isopleths and np.ptp(grids.isopleths.ypr) > 0:
        yield _isopleths(summary, grids.isopleths)
    if grid := grids.contours:
        for name, plane, on_bound in (("ypr_max", grid.ypr_max, []), ("tc_opt", grid.tc_opt, grid.tc_opt_at_bound)):
            if plane and (plot := _contour(summary, grid, name, plane, on_bound)):
                yield plot


def scenario_plots(summary: Summary, grids: Grids) -> Iterator[Plot]:
    if not grids.scenario_curves:
        return
    base = grids.curves
    figure, ax = axes(axis_label(summary, summary.search_names[0]), yield_label(summary), height=3.3)
    handles: list[Any] = ax.plot(base.effort, base.ypr.central, color=INK, lw=2.2, label="The study")
    styles = itertools.cycle(itertools.product(("--", ":", "-."), SERIES))
    for (name, curves), (dashes, colour) in zip(grids.scenario_curves.items(), styles, strict=False):
        handles += ax.plot(curves.effort, curves.ypr.central, dashes, color=colour, lw=1.6, label=short(name))
    if base.current is not None:
        handles.append(ax.axvline(base.current, color=GREY, lw=0.8, label="Current effort"))
    ax.set(xlim=(0, base.effort[-1] * 1.01), ylim=(0, None))
    legend(figure, handles)
    kind = "Yield" if summary.is_single else "Central yield"
    yield Plot("scenarios", f"{kind} per recruit in each scenario{_gear_words(summary, base)}.", figure)
