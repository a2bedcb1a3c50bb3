"""The user's own fish with the curves that were fitted to them."""

import math
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
from matplotlib.collections import PolyCollection
from matplotlib.ticker import FuncFormatter, MultipleLocator, PercentFormatter

from uncertain_ypr.inputs.keys.glossary import CENTIMETRES
from uncertain_ypr.inputs.keys.units import Units
from uncertain_ypr.inputs.lengths.dates import MONTH_NAMES
from uncertain_ypr.summary.fits import FishPoints, FitCurves, FitResult, LengthsByDate

from .canvas import BLUE, GREY, INK, VERMILION, WIDTH, Plot, axes, colour_bar, legend

_AXES = {
    "ages": ("Age (years)", "Length ({length})"),
    "tags": ("Expected growth ({length})", "Growth at large ({length})"),
    "stages": ("Length ({length})", "Share that is mature"),
    "weights": ("Length ({length})", "Weight ({weight})"),
}
_PARTS = 14  # of the staged fish, each of which is one point
_DOTS: dict[str, Any] = {"ls": "", "marker": "o", "mew": 0, "color": GREY}


def _in_parts(points: FishPoints) -> FishPoints:
    """Fish are mature or not, so it takes several to show a share."""
    x, y, residuals = np.array([points.x, points.y, points.residuals])
    parts = np.array_split(np.argsort(x), min(_PARTS, x.size // 3))
    means = {"x": [x[i].mean() for i in parts], "y": [y[i].mean() for i in parts]}
    return points.but(**means, residuals=[residuals[i].sum() / math.sqrt(i.size) for i in parts])


def _about_a_curve(key: str, data: str, points: FishPoints, units: Units) -> Plot:
    xlabel, ylabel = (text.format(**units.named) for text in _AXES[data])
    figure, ax = axes("", ylabel, height=3.9)
    rows = figure.add_gridspec(2, 1, height_ratios=[3, 1])
    ax.set_subplotspec(rows[0])
    below = figure.add_subplot(rows[1], sharex=ax, xlabel=xlabel, ylabel="Residual (sd)")
    is_staged = data == "stages"
    points, dots = (_in_parts(points), {"ms": 5}) if is_staged else (points, {"ms": 3, "alpha": 0.45})
    handles: list[Any] = ax.plot(points.x, points.y, **_DOTS, **dots, label="Groups of fish" if is_staged else "Fish")
    for band, alpha, label in ((points.fish, 0.12, "90% of the fish"), (points.fits, 0.4, "90% of the fits")):
        if band:
            handles.append(ax.fill_between(points.grid, band[0], band[1], color=BLUE, alpha=alpha, lw=0, label=label))
    handles += ax.plot(points.grid, points.curve, color=INK, lw=1.3, label="Best fit")
    below.plot(points.x, points.residuals, **_DOTS, **dots)
    below.axhline(0, color=INK, lw=0.8)
    ax.tick_params(labelbottom=False)
    ax.set_ylim(bottom=None if data in ("tags", "stages") else 0)
    if is_staged:
        ax.yaxis.set_major_formatter(PercentFormatter(1))
    legend(figure, handles, columns=2)
    return Plot(f"fit_{key}", f"The fit of {key}, with its residuals below.", figure)


def _month(time: float, _: object) -> str:
    year, month = divmod(round(12 * time), 12)
    return f"{MONTH_NAMES[month]}\n{year}" if year > 1000 else MONTH_NAMES[month]  # a sheet may have only months


def _dated_axes(found: LengthsByDate, units: Units) -> tuple[Any, Any]:
    figure, ax = axes("", f"Length ({units.length})", height=3.8, width=1.5 * WIDTH)
    span = found.grid[-1] - found.grid[0]
    months = next((step for step in (1, 2, 3, 6, 12, 24) if 12 * span / step <= 10), 60)
    ax.xaxis.set_major_locator(MultipleLocator(months / 12))
    ax.xaxis.set_major_formatter(FuncFormatter(_month))
    ax.set(xlim=(found.grid[0], found.grid[-1]), ylim=(max(2 * found.edges[0] - found.edges[3], 0), found.edges[-1]))
    return figure, ax


def _by_date(found: LengthsByDate, units: Units) -> Iterator[Plot]:
    times, edges, observed, expected = map(np.array, (found.times, found.edges, found.observed, found.expected))
    room = min(float(np.median(np.diff(times))), 0.1) * 0.95
    figure, ax = _dated_axes(found, units)
    steps, outlines = np.repeat(edges, 2), []
    for time, own, fitted in zip(times, observed / np.diff(edges), expected / np.diff(edges), strict=True):
        scale = room / max(own.max(), fitted.max())
        outlines.append(np.column_stack([time + scale * np.pad(np.repeat(own, 2), 1), steps]))
        (fit,) = ax.plot(time + scale * fitted, (edges[1:] + edges[:-1]) / 2, color=INK, lw=0.6, label="Best fit")
    samples = ax.add_collection(PolyCollection(outlines, facecolor="#aab5c0", label="The sample of each date"))
    curves = ax.plot(found.grid, np.transpose(found.cohorts), color=BLUE, lw=1.3) if found.cohorts else []
    for curve in curves[:1]:
        curve.set_label("Mean length of a cohort")
    legend(figure, [samples, fit, *curves[:1]], columns=3)
    yield Plot("fit_growth", "The lengths by date, with the growth curves through them.", figure)

    figure, ax = _dated_axes(found, units)
    for time, residuals in zip(times, found.residuals, strict=True):
        mesh = ax.pcolormesh([time, time + room], edges, np.array(residuals)[:, None], cmap="RdBu", vmin=-3, vmax=3)
    mesh.set_rasterized(True)
    colour_bar(figure, mesh, "Residual (sd)")
    yield Plot("fit_growth_residuals", "Blue classes have more fish than the fit, and red ones fewer.", figure)


def _Linf_against_K(fit: FitResult, cloud: Mapping[str, list[float]], units: Units) -> Plot:
    figure, ax = axes("K (per year)", f"Linf ({units.length})")
    handles: list[Any] = ax.plot(cloud["K"], cloud["Linf"], **_DOTS, ms=3, alpha=0.5, label="Draws")
    best = [fit.estimates[name].value for name in ("K", "Linf")]
    handles += ax.plot(*best, ls="", marker="D", color=VERMILION, label="Best fit")
    (left, right), limits = ax.get_xlim(), ax.get_ylim()
    K, Linf = np.meshgrid(
        np.linspace(max(left, right / 200), right, 60), np.linspace(max(limits[0], 1e-6), limits[1], 60)
    )
    lines = ax.contour(K, Linf, np.log10(K * (Linf * CENTIMETRES[units.length]) ** 2), 6, colors=BLUE, linewidths=0.7)
    ax.clabel(lines, fmt=lambda level: f"φ′ {level:.4g}", fontsize=8)
    legend(figure, handles)
    return Plot("fit_Linf_K", "Linf against K, with lines of equal growth performance φ′.", figure)


def fit_plots(fits: Mapping[str, FitResult], curves: Mapping[str, FitCurves], units: Units) -> Iterator[Plot]:
    """The wide figures are apart: see :func:`date_plots`."""
    for key, found in curves.items():
        if found.points:
            yield _about_a_curve(key, fits[key].data, found.points, units)
        if found.cloud:
            yield _Linf_against_K(fits[key], found.cloud, units)


def date_plots(curves: Mapping[str, FitCurves], units: Units) -> Iterator[Plot]:
    for found in curves.values():
        if found.by_date:
            yield from _by_date(found.by_date, units)
