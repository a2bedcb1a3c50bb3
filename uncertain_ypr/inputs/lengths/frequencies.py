"""The lengths of a catch, as counts by class."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from uncertain_ypr.errors import Notice
from uncertain_ypr.inputs.tables import Account
from uncertain_ypr.support.arrays import Floats

from .raising import Raising

MOST_EFFECTIVE = 200  # fish from one haul are alike, so a large sample is worth less than its size
EFFECTIVE_FROM_WEIGHTS = 100  # weights say nothing of how many fish were measured
LEAST_FISH = 20


@dataclass(frozen=True)
class LengthSample:
    """``edges`` are in the study's unit, from 0 to infinity. ``counts`` pools the ``chosen`` samples.

    ``unit`` is that of the file. With a ``weight_unit``, the counts are still weights: see :meth:`in_numbers`.

    Where the sheet tells a sample's trips, ``by_trip`` has its counts by trip and class, without empty trips. Where it
    tells the month of nearly all its fish, ``by_month`` has the sheet's own amounts in the 12 calendar months.

    These three always hold the fish as they were measured. With a ``raising``, ``counts`` and the methods give the
    fish after each month is raised to its landings.
    """

    edges: Floats
    by_sample: dict[str, Floats]
    chosen: list[str]
    stated_n: float | None
    account: Account
    notices: list[Notice]
    unit: str
    weight_unit: str | None = None
    by_trip: dict[str, Floats] = field(default_factory=dict)
    by_month: dict[str, Floats] = field(default_factory=dict)
    gear_columns: dict[str, list[str]] = field(default_factory=dict)  # the sheet's, with the gears that each names
    by_date: tuple[Floats, Floats] | None = None  # decimal years, and the counts by date and class, if asked for
    raising: Raising | None = None

    @property
    def counts(self) -> Floats:
        return self.pooled(self.chosen)

    @property
    def middles(self) -> Floats:
        return middles_of(self.edges)

    def counts_of(self, names: Sequence[str]) -> Floats:
        """Return what each of these samples adds to their pool, with a row for each and a column for each class."""
        return self.raising.counts(names) if self.raising else np.array([self.by_sample[name] for name in names])

    def pooled(self, names: Sequence[str]) -> Floats:
        return np.asarray(self.counts_of(names).sum(axis=0))

    def trips_of(self, names: Sequence[str]) -> Floats | None:
        """These samples' counts by trip and class. None unless the sheet tells the trips of all."""
        trips = stacked_trips(self.by_trip, names)
        return self.raising.by_trip(names) if self.raising and trips is not None else trips

    def months_of(self, names: Sequence[str]) -> Floats | None:
        """Each calendar month's share of these samples. None unless the sheet tells the months of all."""
        return self.raising.month_shares(names) if self.raising else monthly_shares(self.by_month, names)

    def effective_n(self, counts: Floats) -> float:
        """Return how many independent fish these counts are worth, before any raising."""
        return self.stated_n or min(float(counts.sum()), MOST_EFFECTIVE)

    def worth(self, names: Sequence[str]) -> tuple[float, Floats]:
        """Return how many independent fish these samples are worth after any raising: as a whole, and for each class.

        The error of a sample has two parts. One comes from the single fish, and grows where a few of them stand for
        a large catch. The other is shared by fish that were caught together, and grows where a few months make most
        of the catch. With a stated number, the counts may not be fish, so all of the error is taken as the first kind.
        """
        counts = self.pooled(names)
        as_measured = self.effective_n(counts)
        if not self.raising:
            return as_measured, np.full(counts.size, as_measured)
        fish = self.stated_n or counts.sum()
        shared = (1 / as_measured - 1 / fish) * self.raising.variance_of_months(names)
        variance = self.raising.variance_by_class(names) / fish + shared
        return float(counts.sum() / (counts @ variance)), 1 / variance

    def share_below(self, length: Floats) -> Floats:
        edges = np.append(self.edges[:-1], 2 * self.middles[-1] - self.edges[-2])
        return np.asarray(np.interp(length, edges, np.append(0, np.cumsum(self.counts)) / self.counts.sum()))

    def quantile(self, share: float) -> float:
        return float(self.middles[np.searchsorted(np.cumsum(self.counts), share * self.counts.sum())])

    def _mean_weights(self, a: float, b: float, Linf: float) -> Floats:
        """Return the mean weight of a fish in each class, where a fish weighs a L^b.

        Fish are taken to be spread evenly over a class. In an open one, they reach two thirds of the way to Linf.
        """
        low, high = self.edges[:-1].copy(), self.edges[1:].copy()
        low[0] = max(2 * high[0] - high[1], 0)
        high[-1] = low[-1] + max(2 / 3 * (Linf - low[-1]), low[-1] - low[-2])
        return np.asarray(a * (high ** (b + 1) - low ** (b + 1)) / ((b + 1) * (high - low)))

    def weighed(self, b: float, Linf: float) -> "LengthSample":
        """Return the sample with the weights of fish that its raising needs. Only their ratios matter."""
        return replace(
            self, raising=self.raising and replace(self.raising, fish_weights=self._mean_weights(1, b, Linf))
        )

    def in_numbers(self, a: float, b: float, Linf: float) -> "LengthSample":
        """Weights by class as numbers of fish. A fish weighs a L^b, in the sample's unit of weight."""
        mean_weight = self._mean_weights(a, b, Linf)
        return replace(
            self,
            by_sample={name: x / mean_weight for name, x in self.by_sample.items()},
            by_trip={name: x / mean_weight for name, x in self.by_trip.items()},
            raising=self.raising and self.raising.in_numbers(mean_weight),
            weight_unit=None,
        )

    def histogram(self, most_bars: int) -> list[tuple[float, float, float]]:
        """The limits and the count of each bar, from the first class with fish to the last."""
        first, last = np.flatnonzero(self.counts)[[0, -1]].tolist()
        classes_per_bar = math.ceil((last + 1 - first) / most_bars)
        starts = list(range(first, last + 1, classes_per_bar))
        edges = self.edges[[*starts, last + 1]].tolist()
        return list(zip(edges, edges[1:], np.add.reduceat(self.counts, starts).tolist(), strict=False))


def _are_known(by_name: Mapping[str, Floats], names: Sequence[str]) -> bool:
    return all(name in by_name for name in names) and any(by_name[name].any() for name in names)


def stacked_trips(by_trip: Mapping[str, Floats], names: Sequence[str]) -> Floats | None:
    return np.concatenate([by_trip[name] for name in names]) if _are_known(by_trip, names) else None


def monthly_shares(by_month: Mapping[str, Floats], names: Sequence[str]) -> Floats | None:
    if not _are_known(by_month, names):
        return None
    amounts = np.sum([by_month[name] for name in names], axis=0)
    return np.asarray(amounts / amounts.sum())


def middles_of(edges: Floats) -> Floats:
    """The open class is taken to be as wide as the one before it."""
    return np.append(edges[:-2] + edges[1:-1], 3 * edges[-2] - edges[-3]) / 2
