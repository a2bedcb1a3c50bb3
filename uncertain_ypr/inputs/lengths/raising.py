"""Raise the lengths of each month to the landings of that month."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from uncertain_ypr.support.arrays import Floats, Indices

MONTHS = 12


@dataclass(frozen=True)
class MonthlyCounts:
    """The fish of one sample. ``counts`` has a row for each month of each trip, and a column for each length class.

    ``month`` gives the month of each row, from 0 for January. ``trip`` gives its trip, from 0.
    """

    counts: Floats
    month: Indices
    trip: Indices

    @classmethod
    def of_records(
        cls, month: Indices, trip: Indices, length_class: Indices, amount: Floats, n_classes: int
    ) -> "MonthlyCounts":
        """Add up the records of a sheet. Their months run from 1 to 12, and those with a 0 are left out."""
        is_dated = month > 0
        pairs, row = np.unique((trip * MONTHS + month - 1)[is_dated], return_inverse=True)
        counts = np.bincount(row * n_classes + length_class[is_dated], amount[is_dated], pairs.size * n_classes)
        return cls(counts.astype(float).reshape(-1, n_classes), pairs % MONTHS, pairs // MONTHS)

    def by_month(self) -> Floats:
        """Return the counts with a row for each of the twelve months."""
        return np.asarray(np.equal.outer(np.arange(MONTHS), self.month) @ self.counts)

    def by_trip(self, factors: Floats) -> Floats:
        """Return the counts with a row for each trip, after each month is multiplied by its factor."""
        counts = np.zeros((self.trip.max(initial=-1) + 1, self.counts.shape[1]))
        np.add.at(counts, self.trip, self.counts * factors[self.month, None])
        return np.asarray(counts[counts.any(axis=1)])


@dataclass(frozen=True)
class Raising:
    """The twelve ``landings`` by weight, and the fish of every sample whose months the sheet tells.

    ``fish_weights`` is the mean weight of a fish in each class, in any unit. Each method takes the ``names`` of the
    samples to pool. The Januaries of all these samples are raised together to the landings of January, and so on.
    """

    landings: Floats
    samples: dict[str, MonthlyCounts]
    fish_weights: Floats

    def in_numbers(self, mean_weight: Floats) -> "Raising":
        """Turn a sheet's weights by class into numbers of fish."""
        samples = {name: replace(own, counts=own.counts / mean_weight) for name, own in self.samples.items()}
        return replace(self, samples=samples)

    def can_raise(self, name: str) -> bool:
        """Return whether this sample has any fish from a month with landings."""
        return name in self.samples and bool(self.measured([name]).any())

    def measured(self, names: Sequence[str]) -> Floats:
        """Return the fish that can be raised, by month and class. A month without landings has none."""
        counts = np.sum([self.samples[name].by_month() for name in names], axis=0)
        return np.asarray(counts * (self.landings > 0)[:, None])

    def month_shares(self, names: Sequence[str]) -> Floats:
        """Return each month's share of the landings, among the months in which fish were measured."""
        landings = self.landings * self.measured(names).any(axis=1)
        return np.asarray(landings / landings.sum())

    def factors(self, names: Sequence[str]) -> Floats:
        """Return what one fish of each month counts for. The raised fish add up to as many as were measured."""
        counts = self.measured(names)
        sample_weights = counts @ self.fish_weights
        factors = np.divide(self.month_shares(names), sample_weights, out=np.zeros(MONTHS), where=sample_weights > 0)
        return np.asarray(factors * counts.sum() / (factors @ counts.sum(axis=1)))

    def counts(self, names: Sequence[str]) -> Floats:
        """Return the raised counts, with a row for each of the samples and a column for each class."""
        factors = self.factors(names)
        return np.array([factors @ self.samples[name].by_month() for name in names])

    def by_trip(self, names: Sequence[str], *, raised: bool = True) -> Floats:
        """Return the counts by trip and class, without the trips of months that have no landings."""
        factors = self.factors(names) if raised else (self.landings > 0).astype(float)
        return np.concatenate([self.samples[name].by_trip(factors) for name in names])

    def variance_by_class(self, names: Sequence[str]) -> Floats:
        """Return how many times the raising multiplies the sampling variance of each class.

        A fish that counts for f fish adds f to the count of its class, and f squared to the variance of that count.
        """
        factors, counts = self.factors(names), self.measured(names)
        raised = factors @ counts
        return np.asarray(np.divide(factors**2 @ counts, raised, out=np.ones(raised.size), where=raised > 0))

    def variance_of_fish(self, names: Sequence[str]) -> float:
        """Return the same for the sample as a whole. It is 1 if all fish count alike, and more otherwise."""
        fish = self.measured(names).sum(axis=1)
        return float(self.factors(names) ** 2 @ fish / fish.sum())

    def variance_of_months(self, names: Sequence[str]) -> float:
        """Return how many times the raising multiplies an error that all the fish of one month share."""
        fish = self.measured(names).sum(axis=1)
        return _concentration(fish * self.factors(names), fish)

    def variance_of_trips(self, names: Sequence[str]) -> float:
        """Return how many times the raising multiplies an error that all the fish of one trip share."""
        return _concentration(self.by_trip(names).sum(axis=1), self.by_trip(names, raised=False).sum(axis=1))


def _concentration(raised: Floats, measured: Floats) -> float:
    """Return how much more the raised fish lie in a few groups than the measured fish do. It is at least 1."""
    return max(float(raised @ raised / (measured @ measured)), 1.0)
