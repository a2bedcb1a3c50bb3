"""Simulate how a yearly pulse of recruits changes lengths that are raised to each month's landings.

If effort is even and every month is sampled, the raised lengths equal the steady-state catch, whatever the pulse.
Otherwise they differ. The monthly landings say something about the pulse, but they also rise and fall with effort.
"""

import numpy as np

from uncertain_ypr.inputs.lengths.raising import MONTHS, Raising
from uncertain_ypr.support.arrays import Floats

from .catch_by_age import STRONGEST_PULSE

_CANDIDATES_FOR_EACH = 16  # the number of pulses that are drawn for each one that is kept
_USUAL_EFFORT_SWING = 0.4  # the share of its mean by which effort goes up and down within a year
_TINY = 1e-200


def _yearly_swing(by_month: Floats) -> np.ndarray:
    """Return the size and the timing of the yearly wave in twelve values, over their mean, as a complex number."""
    harmonics = np.fft.rfft(by_month)
    return np.asarray(2 * harmonics[..., 1] / np.maximum(harmonics[..., 0].real, _TINY))


def with_raised_pulses(by_age: Floats, raising: Raising, months: Floats, n: int, rng: np.random.Generator) -> Floats:
    """Return the raised catch of each class after each of n pulses. ``months`` are shares of the landings.

    The pulses are those of :func:`.with_pulses`. One is more likely if it explains the landings with little change
    in effort. The chance falls slowly, as in a Cauchy distribution, because some fisheries have a short season.
    """
    by_month_of_age = by_age.reshape(len(by_age), -1, MONTHS).sum(axis=1)
    weight_by_age = raising.fish_weights @ by_month_of_age
    candidates = n * _CANDIDATES_FOR_EACH
    strength, timing = rng.uniform(0, STRONGEST_PULSE, (candidates, 1)), rng.random((candidates, 1))
    recruits = np.exp(strength * np.cos(2 * np.pi * (np.arange(MONTHS) / MONTHS - timing)))
    month_of_birth = np.subtract.outer(np.arange(MONTHS), np.arange(MONTHS)) % MONTHS  # by month and month of age
    at_even_effort = np.column_stack(
        [np.einsum("na,a->n", recruits[:, born], weight_by_age) for born in month_of_birth]
    )

    effort_swing = np.abs(_yearly_swing(raising.landings) - _yearly_swing(at_even_effort))
    chance = (1 + (effort_swing / _USUAL_EFFORT_SWING) ** 2) ** -1.5
    kept = rng.choice(candidates, n, p=chance / chance.sum())

    catches = np.zeros((n, len(by_age)))
    for month in np.flatnonzero(months):
        own = np.einsum("na,ca->nc", recruits[kept][:, month_of_birth[month]], by_month_of_age)
        catches += months[month] * own / np.maximum(at_even_effort[kept, month, None], _TINY)
    return catches
