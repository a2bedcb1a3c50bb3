"""The lengths that a steady stock would have shown, for each draw.

A sample is a few trips' fish, from some months, of year classes that differ. So each draw takes a bootstrap of the
counts, and divides out one simulated departure of each kind. The fit itself stays that of a steady state.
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

REPLICATES = 4096  # of the bootstrap
_DEPARTURES = 1024  # of each other kind
_LIKENESS = (0.1, 0.4)  # the correlation between two fish of one trip, where the sheet cannot tell it
_EXTREME = 0.001  # of the fish, at either end
_YEARS = range(1900, 2200)
_ALL_BUT_INDEPENDENT = 1e7  # fish


def _shares_by_year(sample: LengthSample, names: list[str]) -> Floats:
    """Of the fish, from the first year to the last. Samples that are not named by their years count as one."""
    years = [int(name) for name in names if name.isdecimal() and int(name) in _YEARS]
    if len(years) < len(names):
        return np.ones(1)
    fish = np.bincount(np.array(years) - min(years), [counts.sum() for counts in sample.counts_of(names)])
    return np.asarray(fish / fish.sum())


def _trips_worth(sample: LengthSample, names: list[str], count: int, rng: np.random.Generator) -> Floats:
    """Replicates of how many independent fish would give as sure a mean length as these trips do."""
    counts, by_trip = sample.pooled(names), sample.trips_of(names)
    n, lengths = counts.sum(), sample.middles - counts @ sample.middles / counts.sum()
    trips, fish = float(count), max(n, sample.effective_n(counts))
    if by_trip is not None and len(by_trip) != count:
        by_trip = None  # the study overrules the sheet
    if raising := sample.raising:  # trips and fish count as fewer, where some of them stand for most of the catch
        fish /= raising.variance_of_fish(names)
        fewer = raising.variance_of_fish(names) if by_trip is None else raising.variance_of_trips(names)
        trips = max(trips / fewer, 1)
    if by_trip is None or trips < 2:
        likeness = rng.uniform(*_LIKENESS, _DEPARTURES)
        return np.asarray(1 / (likeness / trips + (1 - likeness) / fish))
    variance, variance_of_mean = counts @ lengths**2 / n, trips / (trips - 1) * (((by_trip @ lengths) / n) ** 2).sum()
    worth = variance / max(variance_of_mean, variance / _ALL_BUT_INDEPENDENT, 1e-300)
    # So few trips tell their own variance poorly. But each is worth at least one fish.
    return np.asarray(np.maximum(worth * rng.chisquare(trips - 1, _DEPARTURES) / (trips - 1), trips))


class Resamples:
    """Of the samples with these ``names``. ``centre`` is their central fit, and ``purpose`` picks the random streams.

    Each kind's replicates are in order of mean length, so that designs cover them evenly. One of several gears is
    ``among`` a stock with all of them. Its year classes and pulses are those of the ``first``, and its errors of
    sampling are its own.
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
            self._add_trips(_trips_worth(sample, names, trip_count(study, sample, names) or 1, rng[TRIPS]), rng[TRIPS])
        if kinds & {YEAR_CLASSES, MONTHS}:
            by_age, told = catch_by_age(centre, sample.edges, among), month_shares(study, sample, names)
            months = np.full(YEAR, 1 / YEAR) if told is None else told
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
        """Only one gear's replicates are sorted, or the errors of all would go together."""
        if not self._is_first:
            return np.arange(len(shares))
        return np.argsort((shares * self._middles).sum(axis=1) / shares.sum(axis=1))

    def _add(self, kind: str, multipliers: Floats) -> None:
        self._orders[kind] = self._order_of(multipliers * self.as_it_is)
        self._multipliers[kind] = multipliers[self._orders[kind]]

    def pair_with(self, other: "Resamples") -> None:
        """Take the other's order, so that a draw has the same history of recruits in a scenario as in its study."""
        for kind in self._orders.keys() & other._orders.keys():
            self._multipliers[kind] = self._multipliers[kind][np.argsort(self._orders[kind])[other._orders[kind]]]
            self._orders[kind] = other._orders[kind]

    def _add_trips(self, worth: Floats, rng: np.random.Generator) -> None:
        """Trips differ smoothly: in the mean, spread and skew of their lengths.

        Each of the three gets the variance that the bootstrap lacks, as a tilt along a function of unit variance.
        """
        lacking = np.maximum(1 / worth - 1 / self.effective_n, 0)
        rank = np.clip(np.cumsum(self.as_it_is) - self.as_it_is / 2, _EXTREME, 1 - _EXTREME)
        curves = [math.sqrt(2 * degree + 1) * special.eval_legendre(degree, 2 * rank - 1) for degree in (2, 3)]
        tilts = np.sqrt(lacking)[:, None] * rng.standard_normal((_DEPARTURES, 3))
        self._add(TRIPS, np.exp(np.einsum("nk,kc->nc", tilts, np.array([special.ndtri(rank), *curves]))))
        self.effective_n = min(self.effective_n, float(np.median(worth)))

    @staticmethod
    def _rows(replicates: Floats, u: Floats) -> Indices:
        return np.minimum(np.nan_to_num(u) * len(replicates), len(replicates) - 1).astype(np.int64)

    def shares(self, p: Readable) -> Floats:
        """Each draw's share of each class, from its columns of the factors and any ``sigma_R``."""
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
        """What each draw's year classes make of the landings, over the steady ones."""
        if YEAR_CLASSES not in p or YEAR_CLASSES not in self._orders:
            return np.ones(p[LENGTHS].size)
        found = self._landings[self._orders[YEAR_CLASSES][self._rows(self._landings, p[YEAR_CLASSES])]]
        return np.asarray(found ** (p["sigma_R"] / self._sigma_R) if "sigma_R" in p else found)

    def features(self, kind: str, u: Floats) -> Floats:
        """What knowing one kind of departure would settle: the mean, spread and skew that it alone leaves."""
        if kind != LENGTHS and kind not in self._multipliers:
            return np.asarray(u[:, None])
        shares = self._bootstrap if kind == LENGTHS else self._multipliers[kind] * self.as_it_is
        shares = shares / shares.sum(axis=1, keepdims=True)
        mean = (shares * self._middles).sum(axis=1)
        moments = [(shares * (self._middles - mean[:, None]) ** power).sum(axis=1) for power in (2, 3)]
        return np.asarray(np.column_stack([mean, *moments])[self._rows(shares, u)])
