"""Find the fish whose values are no measurement: slips of the pen, and codes for no value.

The curves here are fitted in a way that a few such fish cannot steer. They serve only to find those fish.
"""

import math
import re
from typing import NamedTuple

import numpy as np
from scipy import optimize, special

from uncertain_ypr.biology.growth import length_increment
from uncertain_ypr.support.arrays import Flags, Floats, Indices

_SD_PER_MEDIAN = 1.4826  # a normal's standard deviation over its median absolute deviation
_FEWEST_NEIGHBOURS, _MOST_PARTS = 25, 8
_FAR = 5.0  # standard deviations
_SURE_SLIP = 4  # times longer or shorter than expected
# A fish that is so close to the curve is always believed. Thin or ripe fish do differ from it by half or double.
_NEAR_LENGTH, _NEAR_WEIGHT = 0.25, math.log(4)
_MOST_CODES, _MOST_CODED = 3, 0.4  # different codes in a column, and their share of the fish
_REPEATED = 3  # fish
_NINES = re.compile(r"9{2,}(\.9+)?|9\.9{2,}")
_GAP_BELOW_NINES = 1.2
_MISSTAGED, _UNLIKELY_STAGE, _MOST_MISSTAGED = 0.01, 1e-4, 0.05


class Distances(NamedTuple):
    """How far each fish is from a curve, in standard deviations, and whether that is too far to be believed."""

    residuals: Floats
    is_far: Flags


def beyond_the_rest(values: Floats, gap: float) -> Flags:
    """Mark the largest values if they look like codes, such as 99 among lengths of under 50.

    A value counts as a code if it is repeated and at least ``gap`` times the next smaller value. A value that is all
    nines needs a smaller gap, and no repeat. ``values`` are as they stand in the sheet.
    """
    distinct, counts = np.unique(values, return_counts=True)
    lowest_code = math.inf
    for i in range(distinct.size - 1, max(distinct.size - 1 - _MOST_CODES, 2), -1):
        if counts[i:].sum() > _MOST_CODED * values.size:
            break
        is_nines = _NINES.fullmatch(f"{distinct[i]:g}") and distinct[i] >= _GAP_BELOW_NINES * distinct[i - 1]
        if is_nines or (counts[i] >= _REPEATED and distinct[i] >= gap * distinct[i - 1]):
            lowest_code = distinct[i]
    return values >= lowest_code


def _spread(residuals: Floats) -> float:
    return _SD_PER_MEDIAN * float(np.median(np.abs(residuals)))


def _parts(x: Floats) -> list[Indices]:
    """The places of the fish, in groups of neighbours by ``x``."""
    return np.array_split(np.argsort(x, kind="stable"), min(max(x.size // _FEWEST_NEIGHBOURS, 1), _MOST_PARTS))


def _local_spread(x: Floats, residuals: Floats) -> Floats:
    spread = np.empty(x.size)
    for part in _parts(x):
        spread[part] = _spread(residuals[part])
    return spread


def from_growth_curve(ages: Floats, lengths: Floats) -> Distances:
    longest, old = float(np.quantile(lengths, 0.9)), max(float(np.quantile(ages, 0.9)), float(ages.mean()))
    age, length = ages / old, lengths / longest

    def curve(x: Floats) -> Floats:
        """Return the growth curve, given its length at age 0, its asymptote and the logarithm of its K."""
        return np.asarray(x[0] + length_increment(x[0], age, x[1], np.exp(x[2])))

    bounds = [-5, 0, -4], [2, 50, 4]
    x = optimize.least_squares(lambda x: length - curve(x), [0, 1, 1], bounds=bounds, loss="cauchy", f_scale=0.1).x
    expected = np.maximum(curve(x), 0.02)
    misses = length - expected
    sd = np.maximum(np.maximum(_local_spread(ages, misses), _spread(misses / expected) * expected), 0.02)
    is_far = np.abs(misses) > np.maximum(_FAR * sd, _NEAR_LENGTH * expected)
    is_grown = expected > 1 / 3  # the very youngest fish may be any size
    is_slip = is_grown & (np.abs(np.log(length / expected)) > math.log(_SURE_SLIP))
    return Distances(misses / sd, is_far | is_slip)


def _misses_in_weight(lengths: Floats, weights: Floats) -> tuple[Floats, Floats]:
    """The logarithm of each fish's weight over the usual one, and the standard deviation of that at its length."""
    x, y = np.log(lengths / np.median(lengths)), np.log(weights)
    start = [np.median(y - 3 * x), 3.0]
    misses = optimize.least_squares(lambda line: y - line[0] - line[1] * x, start, loss="cauchy", f_scale=0.2).fun
    return misses, np.maximum(_local_spread(x, misses), max(_spread(misses), 0.01))


def from_weight_line(lengths: Floats, weights: Floats) -> Distances:
    misses, sd = _misses_in_weight(lengths, weights)
    return Distances(misses / sd, np.abs(misses) > np.clip(_FAR * sd, _NEAR_WEIGHT, math.log(_SURE_SLIP + 1)))


def odd_weights(lengths: Floats, weights: Floats) -> Flags:
    """Among fish that are believed, those that weigh under half or over twice as much as is usual."""
    misses, sd = _misses_in_weight(lengths, weights)
    return np.asarray(np.abs(misses) > np.maximum(_FAR * sd, math.log(2)))


def misstaged(lengths: Floats, is_mature: Flags) -> Flags:
    """Fish whose stage is all but impossible at their length. If many are, that is a poor fit, and they stay."""
    middle = float(np.quantile(lengths, 1 - is_mature.mean()))
    length, sign = lengths / middle, np.where(is_mature, 1, -1)

    def chance_of_stage(x: Floats) -> Floats:
        """``x`` has the logarithms of the curve's midpoint and of its steepness."""
        return np.asarray(special.expit(sign * (length - np.exp(x[0])) * np.exp(x[1])))

    def loss(x: Floats) -> float:
        steepness_prior = 0.5 * (x[1] - 2.5) ** 2
        return float(steepness_prior - np.log(_MISSTAGED / 2 + (1 - _MISSTAGED) * chance_of_stage(x)).sum())

    x = optimize.minimize(loss, [0, 2.5], bounds=[(-3, 3), (-2, 7)]).x
    chance = chance_of_stage(x)
    is_far = (chance < _UNLIKELY_STAGE) & (np.abs(length / np.exp(x[0]) - 1) > _NEAR_LENGTH)
    if is_far.sum() > max(_MOST_MISSTAGED * lengths.size, 1):
        is_far[:] = False
    is_tiny = is_mature & (lengths < np.median(lengths[is_mature]) / _SURE_SLIP)
    is_huge = lengths > _SURE_SLIP * np.quantile(lengths, 0.9)
    return np.asarray(is_far | is_tiny | is_huge)


def impossible_tags(release: Floats, recapture: Floats) -> Flags:
    """Fish of three times the length of nearly all others, or that shrank to a third."""
    return np.asarray((np.maximum(release, recapture) > 3 * np.quantile(recapture, 0.9)) | (recapture < release / 3))
