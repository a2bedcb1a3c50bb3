"""A sheet's lengths by date, in the form that the fit of cohorts takes."""

import math
from pathlib import Path

import numpy as np

from uncertain_ypr.errors import StudyError
from uncertain_ypr.fitting.cohorts import DatedLengths
from uncertain_ypr.inputs.lengths.frequencies import LengthSample
from uncertain_ypr.support.arrays import Flags, Floats

from . import fit_messages, messages

_MOST_DATES, _MOST_CLASSES = 36, 60  # beyond these, dates are pooled by month and classes are merged
_FEWEST_FISH, _FEWEST_CLASSES = 100, 6
_SHORTEST_SPAN = 0.05  # years
_GAP_IN_LENGTH, _GAP_IN_YEARS = 1.3, 8  # a few fish beyond such a gap, as a ratio and as a difference, are slips
_MOST_SLIPS = 0.1  # of the fish


def _far_dates(times: Floats, n: Floats) -> Flags:
    """The dates with few fish that lie many years from the others, as 1923 does from 2023."""
    order = np.argsort(times)
    period = np.append(0, np.cumsum(np.diff(times[order]) > _GAP_IN_YEARS))[np.argsort(order)]
    return np.asarray((np.bincount(period, n) < _MOST_SLIPS * n.sum())[period] & (n > 0))


def _far_classes(edges: Floats, n: Floats) -> Flags:
    """The classes with few fish that lie above a wide gap in the lengths."""
    filled = np.flatnonzero(n)
    above = n[::-1].cumsum()[::-1][filled[1:]]
    is_gap = (edges[filled[1:]] >= _GAP_IN_LENGTH * edges[filled[:-1] + 1]) & (above < _MOST_SLIPS * n.sum())
    return np.asarray(np.arange(n.size) >= filled[1:][is_gap].min(initial=n.size))


def dated_lengths(key: str, path: Path, sample: LengthSample) -> DatedLengths:
    if sample.weight_unit:
        raise StudyError(fit_messages.growth_from_weights(key, path))
    if sample.by_date is None:
        raise StudyError(fit_messages.no_dates(key, path))
    times, counts = sample.by_date
    if times.size and (is_far := _far_dates(times, counts.sum(axis=1))).any():
        years = np.unique(times[is_far].astype(int)).tolist()
        sample.notices.append(fit_messages.far_dates_left_out(path, float(counts[is_far].sum()), years))
        times, counts = times[~is_far], counts[~is_far]
    if not times.size or np.ptp(times) < _SHORTEST_SPAN:
        raise StudyError(fit_messages.one_date(key, path))
    if (is_far := _far_classes(sample.edges, counts.sum(axis=0))).any():
        shortest = float(sample.edges[np.argmax(is_far)])
        sample.notices.append(fit_messages.long_fish_left_out(path, float(counts[:, is_far].sum()), shortest))
        counts = np.where(is_far, 0, counts)
    if counts.sum() < _FEWEST_FISH:
        raise StudyError(messages.too_few_to_fit(key, path, round(counts.sum()), _FEWEST_FISH))
    if times.size > _MOST_DATES:
        month, n = np.unique(np.floor(12 * times), return_inverse=True)[1], counts.sum(axis=1)
        in_month = month == np.arange(month.max() + 1)[:, None]
        times, counts = in_month @ (times * n) / (in_month @ n + 1e-300), in_month @ counts
    first, last = np.flatnonzero(counts.sum(axis=0))[[0, -1]].tolist()
    if last + 1 - first < _FEWEST_CLASSES:
        raise StudyError(fit_messages.too_few_classes_to_fit(key, path, last + 1 - first, _FEWEST_CLASSES))
    open_class = min(last + 1, counts.shape[1] - 1)  # that no longer fish was seen tells of Linf too
    starts = np.append(np.arange(first, open_class, math.ceil((open_class - first) / _MOST_CLASSES)), open_class)
    has_fish = counts.any(axis=1)
    merged = np.add.reduceat(counts, starts, axis=1)
    return DatedLengths(times[has_fish], np.append(sample.edges[starts], math.inf), merged[has_fish])
