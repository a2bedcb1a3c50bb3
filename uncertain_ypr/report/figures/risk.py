"""The risk map, yield against risk, and stock status."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Patch
from matplotlib.ticker import FuncFormatter, PercentFormatter

from uncertain_ypr.report.digits import exact
from uncertain_ypr.report.gears import gear_label, place_on_map
from uncertain_ypr.report.labels import (
    OPTION_NAMES,
    axis_label,
    effort_axis,
    effort_key,
    is_per_recruit,
    mean_yield_label,
    risk_label,
    set_value,
)
from uncertain_ypr.summary.advice import BY_GEAR, Advice, Option
from uncertain_ypr.summary.grids import Grids, StatusCloud, Surface
from uncertain_ypr.summary.run import Summary

from .canvas import BLUE, GREY, INK, SKY, VERMILION, Plot, axes, colour_bar, legend, short

MARKERS = {
    "current": "o",
    "first_step": "s",
    "recommended": "*",
    "effort_only": "<",
    "gear_only": "^",
    "least_regret": "D",
    "central_optimum": "X",
    BY_GEAR: "P",
}
SAFE = "#bfe0f4"
_RISKS = ("#fff7ec", "#fee0b6", "#fdb863", "#e08214", "#b35806")


Place = Callable[[Option], tuple[float, float] | None]  # None for an option that is not on the figure


def _mark_options(ax: Axes, advice: Advice, place: Place, alone: Option | None = None) -> list[Any]:
    """``alone`` is the best option of the one gear that the figure moves."""
    handles = []
    for key, option in (advice.options | ({BY_GEAR: alone} if alone else {})).items():
        if not (at := place(option)):
            continue
        best = key == "recommended"
        handles += ax.plot(
            *at, MARKERS[key], color=BLUE if best else INK if key == "current" else "white", mec=INK,
            ms=14 if best else 7, mew=0.9, clip_on=False, zorder=6 if best else 5, label=OPTION_NAMES[key],
        )  # fmt: skip
    return handles


def _stretch(ax: Axes, top: float) -> None:
    """A square-root axis, which gives low values room."""
    ax.set_xscale("function", functions=(lambda x: np.sqrt(np.abs(x)) * np.sign(x), lambda x: x * np.abs(x)))
    ticks = [0.0]
    for x in np.outer(10.0 ** np.arange(-4, 4), [1, 2, 5]).ravel():
        if x <= top and x**0.5 - ticks[-1] ** 0.5 > 0.14 * top**0.5:
            ticks.append(x)
    ax.set_xticks(ticks)
    ax.xaxis.set_major_formatter(FuncFormatter(lambda x, _: f"{x:g}"))


def _map_rows(surface: Surface) -> list[int]:
    """The rows with one gear for all draws."""
    own = None if surface.gear_is_known else surface.today_row
    return [row for row in range(len(surface.gear)) if row != own]


def _add_central_F(ax: Axes, advice: Advice) -> None:
    """Under each tick of effort, the F that it stands for at the central parameters."""
    if not advice.sets_effort:
        return
    central = advice.least_regret.rate / set_value(advice, advice.least_regret)
    ticks = [x for x in ax.get_xticks() if ax.get_xlim()[0] <= x <= ax.get_xlim()[1]]
    ax.set_xticks(ticks, [f"{x:g}\n({exact(x * central, 2)})" for x in ticks])
    ax.set_xlabel(f"{ax.get_xlabel()} (central F{' per year' if advice.effort == 'F' else ' over M'})")


def _place_of(summary: Summary, advice: Advice, surface: Surface, name: str) -> Place:
    def of_gear(option: Option) -> tuple[float, float] | None:
        found = place_on_map(summary, option, name, surface)
        return found and (found[0], option.gears[name].Lc or 0)

    return of_gear if name else lambda option: (set_value(advice, option), option.gear or 0)


def _risk_map(summary: Summary, advice: Advice, surface: Surface, name: str = "") -> Plot:
    """``name`` is that of the gear, where it is one of several."""
    effort, key, accepted = np.array(effort_axis(advice, surface)), effort_key(advice), advice.accepted_risk
    gear, risk, median_spr = (
        np.array(x, dtype=float)[_map_rows(surface)] for x in (surface.gear, surface.risk, surface.median_spr)
    )
    if name:
        figure, ax = axes(f"Effort of {short(name)} over today's", gear_label(summary, name), height=3.9)
    else:
        figure, ax = axes(axis_label(summary, key), axis_label(summary, advice.lever or ""), height=3.9)
    levels = [0, accepted, *(x for x in (0.25, 0.5, 0.75) if x > accepted + 0.02), 1]
    filled = ax.contourf(effort, gear, np.clip(risk, 1e-9, 1 - 1e-9), levels, colors=_RISKS[: len(levels) - 1])
    colour_bar(figure, filled, risk_label(advice), format=FuncFormatter(lambda x, _: f"{100 * x:g}%"))
    margin = accepted - risk
    if advice.basis == "spr":
        margin = np.minimum(margin, median_spr - advice.thresholds.spr_target)
    handles = []
    if margin.max() > 0:
        ax.contourf(effort, gear, margin, [0, 1], colors=[SAFE])
        handles.append(Patch(facecolor=SAFE, edgecolor=BLUE, label="Safe"))
        if margin.min() < 0:
            ax.contour(effort, gear, margin, [0], colors=[BLUE], linewidths=1.5)
    if stretched := bool(set_value(advice, advice.recommended or advice.least_regret) < effort[-1] / 6):
        _stretch(ax, effort[-1])
    ax.set(xlim=(effort[0], effort[-1]), ylim=(gear[0], gear[-1]))
    if not name:
        _add_central_F(ax, advice)
    handles += _mark_options(ax, advice, _place_of(summary, advice, surface, name), advice.by_gear.get(name))
    legend(figure, handles)
    caption = f"Risk over effort{' (on a square-root scale)' * stretched} and gear. "
    if margin.max() <= 0:
        caption += "No part of it is safe."
    elif advice.basis == "spr":
        caption += "The blue region is safe: it meets the SPR target as well as the risk limit."
    else:
        caption += "The blue region is safe."
    if gear.size < len(surface.gear):
        caption += " Today's gear is uncertain, so the risk of an option that keeps it can differ from the map's."
    if name:
        return Plot(f"risk_map_gear_{list(summary.gears).index(name) + 1}", f"{name} alone changes. {caption}", figure)
    return Plot("risk_map", caption, figure)


def _risk_curve(summary: Summary, advice: Advice, surface: Surface) -> Plot:
    key, row = effort_key(advice), _map_rows(surface)[0]
    figure, ax = axes(axis_label(summary, key), risk_label(advice), height=3.7)
    effort, safe = np.array(effort_axis(advice, surface)), np.array(surface.safe[row])
    ax.plot(effort, surface.risk[row], color=VERMILION)
    handles: list[Any] = [ax.axhline(advice.accepted_risk, color=GREY, ls="--", lw=1, label="Accepted")]
    if safe.any():
        highest = (advice.highest_safe_effort if advice.sets_effort else advice.highest_safe_F) or 0
        handles.append(ax.axvspan(effort[0], max(effort[safe].max(), highest), color=SAFE, lw=0, label="Safe"))
    _stretch(ax, effort[-1])
    ax.set(xlim=(0, effort[-1]), ylim=(0, 1.03))
    ax.yaxis.set_major_formatter(PercentFormatter(1))
    _add_central_F(ax, advice)
    legend(figure, handles + _mark_options(ax, advice, lambda option: (set_value(advice, option), option.chance.p)))
    return Plot("risk_map", "Risk against effort, on a square-root scale.", figure)


def _trade_off(summary: Summary, advice: Advice, surfaces: list[Surface]) -> Plot:
    plain, label = is_per_recruit(advice), mean_yield_label(summary, advice)
    figure, ax = axes(risk_label(advice), label, height=3.9)
    layers = [(x.risk, x.mean_ypr if plain else x.mean_yield, x.safe) for x in surfaces]
    risk, ypr, safe = (np.concatenate([np.array(x).ravel() for x in planes]) for planes in zip(*layers, strict=True))
    handles: list[Any] = []
    for rows, colour, label in ((~safe, "#c3c9cf", "Unsafe measures"), (safe, SKY, "Safe measures")):
        if rows.any():
            handles += ax.plot(risk[rows], ypr[rows], ".", ms=3, color=colour, label=label)
    ax.axvline(advice.accepted_risk, color=GREY, ls="--", lw=1)
    _stretch(ax, 1)
    ax.set_xticks([0, 0.05, 0.2, 0.5, 1], ["0%", "5%", "20%", "50%", "100%"])
    ax.set_xlim(-0.001, 1.03)
    ax.set_ylim(bottom=min(0, ypr.min()))
    legend(
        figure, handles + _mark_options(ax, advice, lambda x: (x.chance.p, x.mean_ypr if plain else x.mean_yield or 0))
    )
    return Plot(
        "yield_against_risk",
        "What each measure gives and risks, on a square-root scale. The dashed line is the accepted risk.",
        figure,
    )


def _status(summary: Summary, advice: Advice, cloud: StatusCloud) -> Plot:
    thresholds = advice.thresholds
    figure, ax = axes("Spawning potential ratio (SPR)", "Current F over F0.1")
    ax.plot(*np.array([cloud.spr, cloud.F_over_F_01], dtype=float), ".", ms=3.5, alpha=0.4, color=BLUE, mew=0)
    handles = [
        ax.axvline(thresholds.spr_limit, color=VERMILION, lw=1.3, label="SPR limit"),
        ax.axvline(thresholds.spr_target, color=INK, lw=1, ls="--", label="SPR target"),
        ax.axhline(1, color=GREY, lw=1, ls=":", label="F = F0.1"),
    ]
    ax.set(xlim=(0, 1), ylim=(0, None))
    ax.xaxis.set_major_formatter(PercentFormatter(1))
    legend(figure, handles, columns=3)
    return Plot(
        "status", "Today's status, a dot for each of a sample of draws. Further left and higher is worse.", figure
    )


def option_plots(summary: Summary, grids: Grids) -> Iterator[Plot]:
    if (advice := summary.advice) and (surface := grids.advice_surface):
        for name, own in grids.gear_surfaces.items():
            if len(own.effort) > 1 and len(_map_rows(own)) > 1:
                yield _risk_map(summary, advice, own, name)
        if len(surface.effort) > 1 and not grids.gear_surfaces:
            yield (_risk_map if len(_map_rows(surface)) > 1 else _risk_curve)(summary, advice, surface)
        if not advice.is_certain:
            yield _trade_off(summary, advice, [surface, *grids.gear_surfaces.values()])


def status_plots(summary: Summary, grids: Grids) -> Iterator[Plot]:
    if grids.status_cloud and summary.advice and not summary.advice.is_certain:
        yield _status(summary, summary.advice, grids.status_cloud)
