"""The outputs that are worth a figure, and their histograms."""

import numpy as np

from uncertain_ypr.analysis.statistics import unexplainable
from uncertain_ypr.models.outputs.catalogue import headline
from uncertain_ypr.models.parameters.stock import FLAG
from uncertain_ypr.summary.run import Summary
from uncertain_ypr.support.arrays import Floats, Indices, Readable

Histograms = dict[str, tuple[Indices, Floats]]  # counts and edges
_MOST_HISTOGRAMS = 6
_MOST_ON_BOUND = 0.5  # the share of draws
_BINS = 36
_SHOWN_QUANTILES = (0.001, 0.995)
_SEARCHED_FOR_LEVELS = 50_000  # the first draws, in which the distinct values are counted
_LEVEL_DECIMALS = 10  # values that agree to these are one level
_MOST_SPIKES = 10
_SPIKE_EDGES = 48
_SPIKE_MARGIN = 0.05  # on either side, as a share of the range
_MOST_LATTICE_STEPS = 1000  # with more, the values count as continuous


def worth_plotting(summary: Summary) -> list[str]:
    """The main outputs that vary, unless a bound sets them more often than not."""
    outputs = summary.outputs
    names = [
        name
        for name in headline(outputs)
        if not unexplainable(outputs[name]) and outputs[name].at_bound < _MOST_ON_BOUND
    ]
    # An output that mostly repeats another gives way to the rest.
    return sorted(names, key=lambda name: name in ("Lc_opt", "F_spr40"))


def _bin_edges(values: Floats) -> Floats:
    """Bins over nearly all of the values. On a lattice, each bin holds the same number of its points."""
    low, high = np.quantile(values, _SHOWN_QUANTILES)
    low, high = (low, high) if low < high else (values.min(), values.max())
    levels = np.unique(values[:_SEARCHED_FOR_LEVELS].round(_LEVEL_DECIMALS))
    if levels.size <= _MOST_SPIKES:  # spikes, so that no value between them seems to occur
        margin = _SPIKE_MARGIN * (np.ptp(levels) or abs(levels[0]) or 1)
        return np.linspace(levels[0] - margin, levels[-1] + margin, _SPIKE_EDGES)
    step = np.diff(levels).min()
    if (high - low) / step < _MOST_LATTICE_STEPS:
        width = step * np.ceil((high - low) / step / _BINS + 1e-9)
        return np.arange(low - step / 2, high + width + step / 2, width)
    return np.linspace(low, high, _BINS + 1)


def histograms(summary: Summary, draws: Readable) -> Histograms:
    """Of the draws that are not on a bound."""
    found = {}
    for name in worth_plotting(summary)[:_MOST_HISTOGRAMS]:
        inside = draws[name][~draws[name + FLAG]] if summary.outputs[name].at_bound else draws[name]
        found[name] = np.histogram(inside, _bin_edges(inside))
    return found
