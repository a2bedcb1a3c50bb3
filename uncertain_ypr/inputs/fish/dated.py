"""A sheet's lengths by date, in the form that the fit of cohorts takes."""

import math
from pathlib import Path

import numpy as np

from uncertain_ypr.errors import StudyError
from uncertain_ypr.fitting.cohorts import DatedLengths
from uncertain_ypr.inputs.lengths.frequencies import LengthSample

from . import messages

_MOST_DATES, _MOST_CLASSES = 36, 60  # beyond these, dates are pooled by month and classes are merged
_FEWEST_FISH, _FEWEST_CLASSES = 100, 6
_SHORTEST_SPAN = 0.05  # years
_SLIP = 3  # times the length that 99% of the fish are below


def dated_lengths(key: str, path: Path, sample: LengthSample) -> DatedLengths:
    if sample.weight_unit:
        raise StudyError(messages.growth_from_weights(key, path))
    if sample.by_date is None:
        raise StudyError(messages.no_dates(key, path))
    times, counts = sample.by_date
    if not times.size or np.ptp(times) < _SHORTEST_SPAN:
        raise StudyError(messages.one_date(key, path))
    is_slip = sample.edges[:-1] > _SLIP * sample.quantile(0.99)
    if slips := counts[:, is_slip].sum():
        sample.notices.append(messages.long_fish_left_out(path, float(slips), float(sample.edges[:-1][is_slip][0])))
        counts = np.where(is_slip, 0, counts)
    if counts.sum() < _FEWEST_FISH:
        raise StudyError(messages.too_few_to_fit(key, path, round(counts.sum()), _FEWEST_FISH))
    if times.size > _MOST_DATES:
        month, n = np.unique(np.floor(12 * times), return_inverse=True)[1], counts.sum(axis=1)
        in_month = month == np.arange(month.max() + 1)[:, None]
        times, counts = in_month @ (times * n) / (in_month @ n + 1e-300), in_month @ counts
    first, last = np.flatnonzero(counts.sum(axis=0))[[0, -1]].tolist()
    if last + 1 - first < _FEWEST_CLASSES:
        raise StudyError(messages.too_few_classes_to_fit(key, path, last + 1 - first, _FEWEST_CLASSES))
    open_class = min(last + 1, counts.shape[1] - 1)  # that no longer fish was seen tells of Linf too
    starts = np.append(np.arange(first, open_class, math.ceil((open_class - first) / _MOST_CLASSES)), open_class)
    has_fish = counts.any(axis=1)
    merged = np.add.reduceat(counts, starts, axis=1)
    return DatedLengths(times[has_fish], np.append(sample.edges[starts], math.inf), merged[has_fish])
