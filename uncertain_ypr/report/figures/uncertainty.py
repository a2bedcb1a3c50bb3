"""The outputs' distributions, their sensitivity, and their convergence."""

from collections.abc import Iterator, Mapping

import numpy as np
from matplotlib.ticker import FuncFormatter, NullFormatter

from uncertain_ypr.analysis.statistics import percent
from uncertain_ypr.report.histograms import Histograms, worth_plotting
from uncertain_ypr.report.labels import factor_name, output_label, titled
from uncertain_ypr.summary.grids import Grids
from uncertain_ypr.summary.run import Summary
from uncertain_ypr.summary.sensitivity import Morris, Sobol

from .canvas import BLUE, GREY, INK, ORANGE, SKY, Plot, axes, legend, short

_MOST_BARS = 4
_MOST_TORNADOES = 2
_FEWEST_POINTS = 3  # of a line that shows convergence
_WORTH_A_NOTE = 0.001  # a share of draws on a search bound
_NO_SWING = 1e-6  # as a share of the central value
_SOBOL_BARS = "Alone (first order)", "With interactions (total)"
_CONDITIONED_BARS = "Gone if it were known", "Left if all else were known"


def distribution_plots(summary: Summary, histograms: Histograms) -> Iterator[Plot]:
    for name, (counts, edges) in histograms.items():
        found = summary.outputs[name]
        figure, ax = axes(output_label(summary, name), height=2.2, width=3.4)
        ax.stairs(counts, edges, fill=True, color=SKY)
        for x, style in ((found.q05, ":"), (found.q50, "-"), (found.q95, ":")):
            if x is not None and edges[0] <= x <= edges[-1]:
                ax.axvline(x, color=INK, lw=1, ls=style)
        ax.locator_params(nbins=4)
        ax.set_yticks([])
        ax.spines.left.set_visible(False)
        caption = (
            f"Not shown: {percent(found.at_bound)} of draws, on a search bound."
            if found.at_bound >= _WORTH_A_NOTE
            else ""
        )
        yield Plot(f"distribution_{name}", caption, figure)


def _bars(summary: Summary, name: str, result: Sobol | Morris) -> Plot:
    unit, y = summary.labels[name].unit, np.arange(len(result.factors))
    xlabel = "Share of the variance" if isinstance(result, Sobol) else titled("Mean absolute effect", unit)
    figure, ax = axes(xlabel, height=1.1 + 0.3 * y.size)
    if isinstance(result, Sobol):
        names = sorted(result.factors, key=lambda key: result.factors[key].ST)
        parts = np.array([[(f.S1, f.S1_high), (f.ST, f.ST_high)] for f in map(result.factors.__getitem__, names)])
        labels = _CONDITIONED_BARS if result.conditioned else _SOBOL_BARS
        handles = [
            ax.barh(y + shift, x, 0.38, xerr=high - x, color=colour, label=label, error_kw={"elinewidth": 1})
            for (x, high), shift, colour, label in zip(
                parts.transpose(1, 2, 0), (0.2, -0.2), (ORANGE, BLUE), labels, strict=True
            )
        ]
        ax.set_xlim(0, max(1, parts[:, 1, 1].max()))
        legend(figure, handles)
    else:
        names = sorted(result.factors, key=lambda key: result.factors[key].mu_star)
        effects = [result.factors[key] for key in names]
        ax.barh(y, [f.mu_star for f in effects], 0.6, xerr=[f.mu_star_conf for f in effects], color=BLUE)
    ax.set_yticks(y, [short(factor_name(factor), 18) for factor in names])
    ax.set_title(summary.labels[name].label, loc="left", fontsize=9.5, fontweight="bold")
    notes = [f"Not settled: {result.reason}."] if result.reason else []
    notes += [f"Censored by a search bound in {percent(result.censored)} of draws."] if result.censored else []
    return Plot(f"{type(result).__name__.lower()}_{name}", " ".join(notes), figure)


def _tornado(summary: Summary, name: str) -> Plot | None:
    centre = summary.central[name]
    if centre is None:
        return None
    swings = {
        key: [np.nan if x is None else x - centre for x in (row.low, row.high)]
        for key, row in summary.tornado[name].items()
    }
    size = {key: np.nansum(np.abs(swing)) for key, swing in swings.items()}
    names = [key for key in sorted(size, key=size.__getitem__) if size[key] > _NO_SWING * abs(centre)]
    if not names:
        return None
    figure, ax = axes(output_label(summary, name), height=1.0 + 0.27 * len(names))
    y = np.arange(len(names))
    handles = [
        ax.barh(y + shift, [swings[key][side] for key in names], 0.38, left=centre, color=colour, label=label)
        for side, shift, colour, label in ((0, 0.2, ORANGE, "10% lower"), (1, -0.2, BLUE, "10% higher"))
    ]
    ax.use_sticky_edges = False
    ax.axvline(centre, color=INK, lw=1)
    ax.set_yticks(y, [short(key, 18) for key in names])
    legend(figure, handles)
    return Plot(f"tornado_{name}", "Each parameter moved by 10% on its own, whatever its real uncertainty.", figure)


def sensitivity_plots(summary: Summary) -> Iterator[Plot]:
    results: Mapping[str, Sobol | Morris] = summary.sobol or summary.morris
    names = [name for name in worth_plotting(summary) if name in results and len(results[name].factors) > 1]
    yield from (_bars(summary, name, results[name]) for name in names[:_MOST_BARS])
    moved = [
        name
        for name in ("ypr_max", "F_01", *summary.tornado)
        if name in summary.tornado and name not in summary.central_at_bound
    ]
    yield from filter(None, (_tornado(summary, name) for name in list(dict.fromkeys(moved))[:_MOST_TORNADOES]))


def convergence_plots(summary: Summary, grids: Grids) -> Iterator[Plot]:
    trace = grids.convergence
    if not trace or len(trace.n) < _FEWEST_POINTS:
        return
    figure, ax = axes("Number of draws", output_label(summary, trace.output), height=2.9)
    lines = ((trace.q95, GREY, "--", "95%"), (trace.q50, BLUE, "-", "Median"), (trace.q05, GREY, ":", "5%"))
    handles = [ax.plot(trace.n, y, style, color=colour, label=label)[0] for y, colour, style, label in lines]
    ax.set_xscale("log")
    ax.xaxis.set_major_formatter(FuncFormatter(lambda x, _: f"{x:,.0f}"))
    ax.xaxis.set_minor_formatter(NullFormatter())
    legend(figure, handles, columns=3)
    yield Plot(
        "convergence", "The quantiles as draws are added. Level lines at the right mean that there are enough.", figure
    )
