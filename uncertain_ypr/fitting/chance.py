"""How the fish of a sample were chosen: the chance that a fish of each length is among them."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy import special

from uncertain_ypr.support.arrays import Floats

_STEPS, _FINE_STEPS = 60, 4000
_LEAST_THAT_MATTERS = 1e-3  # of the highest chance


class ChanceByLength(NamedTuple):
    """A step function of length. ``values`` has one entry more than ``edges``: the first is for the shortest fish.

    Only the ratios of the values matter.
    """

    edges: Floats
    values: Floats

    @classmethod
    def from_length(cls, shortest: float) -> "ChanceByLength":
        """Every fish from this length on, and no shorter one."""
        return cls(np.array([shortest]), np.array([0.0, 1.0]))

    @classmethod
    def of_curve(cls, curve: Callable[[Floats], Floats], longest: float) -> "ChanceByLength":
        """Follow a curve in steps, which are short where the curve or its logarithm is steep."""
        fine = np.linspace(0, 1.5 * longest, _FINE_STEPS + 1)
        values = curve((fine[:-1] + fine[1:]) / 2)
        values = values / max(values.max(), 1e-300)
        logarithms = np.log(values + _LEAST_THAT_MATTERS) / -np.log(_LEAST_THAT_MATTERS)
        change = np.append(0, np.cumsum(np.abs(np.diff(values)) + np.abs(np.diff(logarithms))))
        starts = np.unique(np.searchsorted(change, np.linspace(0, change[-1], _STEPS, endpoint=False)))
        return cls(fine[starts[1:]], np.add.reduceat(values, starts) / np.diff(starts, append=values.size))

    def at(self, lengths: Floats) -> Floats:
        return self.values[np.searchsorted(self.edges, lengths, side="right")]

    def and_then(self, other: "ChanceByLength") -> "ChanceByLength":
        """The chance of passing both choices, as of being caught and then being aged."""
        edges = np.union1d(self.edges, other.edges)
        starts = np.append(-np.inf, edges)
        return ChanceByLength(edges, self.at(starts) * other.at(starts))

    def _scores(self, mean: Floats, sd: Floats) -> Floats:
        return (mean[..., None] - self.edges) / sd[..., None]

    def of_age_group(self, mean: Floats, sd: Floats) -> Floats:
        """The mean chance among fish whose lengths are normal with this mean and standard deviation."""
        return np.asarray(self.values[0] + special.ndtr(self._scores(mean, sd)) @ np.diff(self.values))

    def mean_in_sample(self, mean: Floats, sd: Floats) -> Floats:
        """The mean length of those among such fish that were chosen."""
        densities = np.exp(-0.5 * self._scores(mean, sd) ** 2) / np.sqrt(2 * np.pi)
        return np.asarray(mean + sd * (densities @ np.diff(self.values)) / self.of_age_group(mean, sd))
