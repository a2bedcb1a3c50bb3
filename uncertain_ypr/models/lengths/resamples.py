"""Give each draw its own version of the length sample, so that the fit includes the sample's uncertainty.

The fit assumes a steady state. A real sample departs from that in three ways: its fish come from a few trips, from only
some months, and from year classes of unequal strength. So each draw takes one bootstrap replicate of the counts, and
corrects it for one simulated *departure* of each of these kinds.
"""

import math

import numpy as np
from scipy import special

from uncertain_ypr.inputs.keys.glossary import own_name
from uncertain_ypr.inputs.lengths.frequencies import LengthSample
from uncertain_ypr.models.parameters.stock import Stock
from uncertain_ypr.sampling.length_factors import (
    DEFAULT_SIGMA_R,
    FACTORS,
    LENGTHS,
    MONTHS,
    TRIPS,
    YEAR,
    YEAR_CLASSES,
    length_factors,
    month_shares,
    trip_count,
)
from uncertain_ypr.sampling.seeds import generator
from uncertain_ypr.support.arrays import Floats, Indices, Readable

from .catch_by_age import catch_by_age, over_steady, with_pulses, with_year_classes
from .raised_pulses import with_raised_pulses

REPLICATES = 4096  # the number of bootstrap replicates
_DEPARTURES = 1024  # the number of simulated departures of each kind
_TRIP_CORRELATION = (0.1, 0.4)  # the range of the correlation within a trip, if the sheet cannot show it
_TAIL = 0.001  # the ranks of the length classes are kept this far from 0 and 1
_YEARS = range(1900, 2200)
_MOST_EFFECTIVE_N = 1e7  # fish. This cap applies if the trips' mean lengths hardly differ


def _shares_by_year(sample: LengthSample, names: list[str]) -> Floats:
    """Return the share of the fish in each year from first to last. Unless all names are years, there is one share."""
    years = [int(name) for name in names if name.isdecimal() and int(name) in _YEARS]
    if len(years) < len(names):
        return np.ones(1)
    fish = np.bincount(np.array(years) - min(years), [counts.sum() for counts in sample.counts_of(names)])
    return np.asarray(fish / fish.sum())


def _effective_n_of_trips(sample: LengthSample, names: list[str], count: int, rng: np.random.Generator) -> Floats:
    """Return random values of the number of independent fish that would give as precise a mean length as the trips."""
    counts, by_trip = sample.pooled(names), sample.trips_of(names)
    n, lengths = counts.sum(), sample.middles - counts @ sample.middles / counts.sum()
    trips, fish = float(count), max(n, sample.effective_n(counts))
    if by_trip is not None and len(by_trip) != count:
        by_trip = None  # the study states another number of trips than the sheet has, and the study wins
    if raising := sample.raising:  # trips and fish count for less if a few of them stand for most of the catch
        fish /= raising.variance_of_fish(names)
        fewer = raising.variance_of_fish(names) if by_trip is None else raising.variance_of_trips(names)
        trips = max(trips / fewer, 1)
    if by_trip is None or trips < 2:
        correlation = rng.uniform(*_TRIP_CORRELATION, _DEPARTURES)
        return np.asarray(1 / (correlation / trips + (1 - correlation) / fish))
    variance, variance_of_mean = counts @ lengths**2 / n, trips / (trips - 1) * (((by_trip @ lengths) / n) ** 2).sum()
    worth = variance / max(variance_of_mean, variance / _MOST_EFFECTIVE_N, 1e-300)
    # A variance from few trips is itself uncertain, hence the chi-square. Each trip is worth at least one fish.
    return np.asarray(np.maximum(worth * rng.chisquare(trips - 1, _DEPARTURES) / (trips - 1), trips))


class Resamples:
    """The bootstrap replicates and the simulated departures of one gear's lengths.

    Each kind is sorted by the mean length that it gives, so that a sampling design covers its range evenly.

    Parameters
    ----------
    sample : LengthSample
        The gear's sheet of lengths.
    names : list of str
        The samples of that sheet to pool, such as years.
    centre : Stock
        The central parameters, fitted to those samples.
    purpose : str
        A label that selects the streams of random numbers.
    n : int, optional
        The number of bootstrap replicates.
    among : Stock, optional
        With several gears, the central stock that has all of them.
    first : Resamples, optional
        With several gears, the first gear's resamples. This gear then has the same year classes and pulses of recruits,
        but its own sampling errors.

    Attributes
    ----------
    as_it_is : ndarray
        The observed share of the fish in each length class.
    effective_n : float
        The number of independent fish that the sample is worth.
    """

    def __init__(
        self,
        sample: LengthSample,
        names: list[str],
        centre: Stock,
        purpose: str,
        n: int = REPLICATES,
        *,
        among: Stock | None = None,
        first: "Resamples | None" = None,
    ) -> None:
        study, counts = centre.setup.study, sample.pooled(names)
        self.as_it_is, self._middles = counts / counts.sum(), sample.middles
        self.effective_n, worth_by_class = sample.worth(names)
        self._sigma_R = centre.first().get("sigma_R") or DEFAULT_SIGMA_R
        own_purpose = own_name(purpose, centre.setup.name)
        bootstrap = generator(study.sampling.seed, "lengths", own_purpose).gamma(
            worth_by_class * counts / counts.sum(), self.effective_n / worth_by_class, size=(n, counts.size)
        )
        bootstrap /= bootstrap.sum(axis=1, keepdims=True)
        self._is_first = first is None
        self._bootstrap = bootstrap[self._order_of(bootstrap)]
        self._landings = np.ones(_DEPARTURES)
        self._multipliers: dict[str, Floats] = {}
        self._orders: dict[str, Indices] = {}
        kinds = {FACTORS[name] for name in length_factors(study, centre.first(), names)}
        rng = {kind: generator(study.sampling.seed, kind, own_purpose if kind == TRIPS else purpose) for kind in kinds}
        if TRIPS in kinds:
            self._add_trips(
                _effective_n_of_trips(sample, names, trip_count(study, sample, names) or 1, rng[TRIPS]), rng[TRIPS]
            )
        if kinds & {YEAR_CLASSES, MONTHS}:
            by_age, known_months = catch_by_age(centre, sample.edges, among), month_shares(study, sample, names)
            months = np.full(YEAR, 1 / YEAR) if known_months is None else known_months
        if YEAR_CLASSES in kinds:
            sampled = np.concatenate([months * share for share in _shares_by_year(sample, names)])
            catches = with_year_classes(by_age, sampled, self._sigma_R, _DEPARTURES, rng[YEAR_CLASSES])
            self._add(YEAR_CLASSES, 1 / over_steady(catches, by_age))
            sizes = self._middles ** (0 if study.model.share_by == "number" else centre.first()["b"])
            self._landings = np.einsum("nc,c->n", catches, sizes) / (by_age.sum(axis=1) @ sizes or 1.0)
        if MONTHS in kinds:
            if sample.raising:
                catches = with_raised_pulses(by_age, sample.raising, months, _DEPARTURES, rng[MONTHS])
            else:
                catches = with_pulses(by_age, months, _DEPARTURES, rng[MONTHS])
            self._add(MONTHS, 1 / over_steady(catches, by_age))
        if first:
            self.pair_with(first)

    def _order_of(self, shares: Floats) -> Indices:
        """Return the replicates' order by mean length. Only the first gear sorts, or all gears would err alike."""
        if not self._is_first:
            return np.arange(len(shares))
        return np.argsort((shares * self._middles).sum(axis=1) / shares.sum(axis=1))

    def _add(self, kind: str, multipliers: Floats) -> None:
        self._orders[kind] = self._order_of(multipliers * self.as_it_is)
        self._multipliers[kind] = multipliers[self._orders[kind]]

    def pair_with(self, other: "Resamples") -> None:
        """Order the departures as ``other`` does, so that a draw has the same history of recruitment in both."""
        for kind in self._orders.keys() & other._orders.keys():
            self._multipliers[kind] = self._multipliers[kind][np.argsort(self._orders[kind])[other._orders[kind]]]
            self._orders[kind] = other._orders[kind]

    def _add_trips(self, worth: Floats, rng: np.random.Generator) -> None:
        """Add the departures that arise because trips differ in the mean, spread and skew of their lengths.

        ``worth`` holds random values of the effective number of fish. The shares of the classes are tilted along three
        smooth functions of unit variance, each by the variance that the bootstrap does not already have.
        """
        lacking = np.maximum(1 / worth - 1 / self.effective_n, 0)
        rank = np.clip(np.cumsum(self.as_it_is) - self.as_it_is / 2, _TAIL, 1 - _TAIL)
        curves = [math.sqrt(2 * degree + 1) * special.eval_legendre(degree, 2 * rank - 1) for degree in (2, 3)]
        tilts = np.sqrt(lacking)[:, None] * rng.standard_normal((_DEPARTURES, 3))
        self._add(TRIPS, np.exp(np.einsum("nk,kc->nc", tilts, np.array([special.ndtri(rank), *curves]))))
        self.effective_n = min(self.effective_n, float(np.median(worth)))

    @staticmethod
    def _rows(replicates: Floats, u: Floats) -> Indices:
        """Return the index of the replicate that each ``u``, between 0 and 1, selects."""
        return np.minimum(np.nan_to_num(u) * len(replicates), len(replicates) - 1).astype(np.int64)

    def shares(self, p: Readable) -> Floats:
        """Return the share of each length class, with a row for each draw. ``p`` selects each draw's replicates."""
        shares = self._bootstrap[self._rows(self._bootstrap, p[LENGTHS])]
        for kind, multipliers in self._multipliers.items():
            if kind in p:
                own = multipliers[self._rows(multipliers, p[kind])]
                shares *= (
                    own ** (p["sigma_R"][:, None] / self._sigma_R) if kind == YEAR_CLASSES and "sigma_R" in p else own
                )
        if self._multipliers:
            shares /= shares.sum(axis=1, keepdims=True)
        shares[np.isnan(p[LENGTHS])] = self.as_it_is
        return np.asarray(shares)

    def landings(self, p: Readable) -> Floats:
        """Return the gear's landings with each draw's year classes, divided by its steady-state landings."""
        if YEAR_CLASSES not in p or YEAR_CLASSES not in self._orders:
            return np.ones(p[LENGTHS].size)
        found = self._landings[self._orders[YEAR_CLASSES][self._rows(self._landings, p[YEAR_CLASSES])]]
        return np.asarray(found ** (p["sigma_R"] / self._sigma_R) if "sigma_R" in p else found)

    def features(self, kind: str, u: Floats) -> Floats:
        """Return the mean, variance and third moment of length that one ``kind`` of replicate gives at each ``u``.

        The advice uses them to estimate the value of removing that uncertainty. If this sample has no such replicates,
        ``u`` itself is returned as one column.
        """
        if kind != LENGTHS and kind not in self._multipliers:
            return np.asarray(u[:, None])
        shares = self._bootstrap if kind == LENGTHS else self._multipliers[kind] * self.as_it_is
        shares = shares / shares.sum(axis=1, keepdims=True)
        mean = (shares * self._middles).sum(axis=1)
        moments = [(shares * (self._middles - mean[:, None]) ** power).sum(axis=1) for power in (2, 3)]
        return np.asarray(np.column_stack([mean, *moments])[self._rows(shares, u)])
