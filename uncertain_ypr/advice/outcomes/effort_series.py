"""Each draw's yield and SPR as Chebyshev series in effort, which stand in for the model in the search and on the map.

The variable is log(1 + F/M), in which both are smooth from no fishing to very heavy fishing. One series is of SPR.
The other is of the logarithm of yield × (1/F + 1/M). Where some gear fishes on as today, yield is not zero at an F of
zero, so that series is of yield itself, over the draw's best. A draw whose series has not converged is run through the
model itself.
"""

from typing import NamedTuple

import numpy as np

from uncertain_ypr.support import chebyshev
from uncertain_ypr.support.arrays import Flags, Floats
from uncertain_ypr.support.chebyshev import Series

from .steady_states import Outcome, SteadyStates

NODES = 10
TOLERANCE = 2e-4  # of a series' last terms: in SPR, and relative in yield
_NEAR_COLLAPSE = 7e-4  # the tolerance in SPR over its value at collapse, where recruitment is steepest
_WITHOUT_M = 10  # a model that has no M takes the highest F over this in its place
_NOTHING = 1e-30  # a yield that has no useful logarithm
_BRACKETS, _SECANTS = 16, 3  # in the search for the F at an SPR


class EffortScale(NamedTuple):
    """Maps each row's F, from 0 to ``top``, to a place from -1 to 1."""

    top: Floats
    M: Floats
    best: Floats  # each row's best yield

    @classmethod
    def of(cls, states: SteadyStates, top: Floats, best: Floats) -> "EffortScale":
        top = np.maximum(top, 1e-9)
        return cls(top, states.column("M") if states.has("M") else top / _WITHOUT_M, np.maximum(best, _NOTHING))

    def places(self, F: Floats) -> Series:
        """Return the places of these F, with the axes swapped: a row for each column of F."""
        stretch = (2 / np.log1p(self.top / self.M)).astype(np.float32)
        return np.asarray(np.log1p((F.T / self.M).astype(np.float32)) * stretch - 1)

    def F(self, places: Floats) -> Floats:
        return np.asarray(self.M * np.expm1((places + 1) / 2 * np.log1p(self.top / self.M))).T


def effort_series(states: SteadyStates, scale: EffortScale) -> Series:
    """Return the coefficients by term, quantity and row.

    The quantities are yield, then value if prices differ, and then SPR if the model gives it.
    """
    F = scale.F(chebyshev.nodes(NODES)[:, None])
    outcome, per_unit = states.outcome(F), 1 / F + 1 / scale.M[:, None]
    amounts = [outcome.ypr, outcome.vpr] if states.prices_differ else [outcome.ypr]
    if states.has_fixed_fishing:
        values = [x / scale.best[:, None] for x in amounts]
    else:  # NaN marks a row without a series, which then fails every test of convergence
        values = [np.log(np.where(x > _NOTHING, x * per_unit, np.nan)) for x in amounts]
    if outcome.spr is not None:
        values.append(outcome.spr)
    return chebyshev.series_through(np.array(values).transpose(2, 0, 1))


def has_converged(states: SteadyStates, errors: Series) -> Flags:
    """Whether each row's series can be trusted. ``errors`` has the size of the last terms, by quantity and row."""
    converged = (errors <= TOLERANCE).all(axis=0)
    if states.plan.has_recruitment:
        collapse = states.spr_at_collapse
        converged &= (collapse == 0) | (errors[-1] <= _NEAR_COLLAPSE * collapse)
    return np.asarray(converged)


class Interpolated:
    """Gives the outcomes and limits of ``states`` from a series.

    ``errors`` are those that the series has from an earlier interpolation in size, by quantity and row.
    """

    def __init__(self, states: SteadyStates, scale: EffortScale, series: Series, errors: Series | float = 0) -> None:
        self._states, self._scale, self._series = states, scale, series
        self._errors = np.maximum(chebyshev.tail(series), errors)
        self._is_rough = ~has_converged(states, self._errors)

    def outcome(self, F: Floats) -> Outcome:
        """A row that may be on the wrong side of the limit is run through the model too, so risks are the model's."""
        states, places, is_rough = self._states, self._scale.places(F), self._is_rough
        with np.errstate(over="ignore"):  # only in rows that are rough
            found = [chebyshev.at_points(self._series[:, i], places).T for i in range(self._series.shape[1])]
            spr = np.maximum(found.pop(), 0, dtype=np.float64) if states.plan.has_spr else None
            if states.has_fixed_fishing:
                amounts = [self._scale.best[:, None] * np.maximum(share, 0) for share in found]
            else:
                per_unit = F / (1 + F / self._scale.M[:, None])
                amounts = [per_unit * np.exp(logarithm) for logarithm in found]
        if spr is not None:
            is_rough = is_rough | (np.abs(spr - states.plan.settings.spr_limit).min(axis=1) <= self._errors[-1] + 1e-6)
        if (rows := np.flatnonzero(is_rough)).size:
            exact = states.take(rows).outcome(F[rows])
            amounts[0][rows], amounts[-1][rows] = exact.ypr, exact.vpr
            if spr is not None:
                spr[rows] = exact.spr
        return Outcome(amounts[0], amounts[-1], spr, states.recruits(spr))

    def _F_at_spr(self, shares: list[float]) -> Floats:
        """Return the F at each of these SPRs, by false position. It is infinite where SPR does not fall so far."""
        series, rows = self._series[:, -1], np.arange(self._series.shape[-1])
        ends = np.linspace(-1, 1, _BRACKETS + 1, dtype=np.float32)
        at_ends = np.array([chebyshev.at_one_point(series, x) for x in ends])
        goals = np.array(shares, dtype=np.float32)[:, None]
        above = np.array([(at_ends > goal).sum(axis=0) for goal in goals])
        after = np.clip(above, 1, _BRACKETS)
        low, high = ends[after - 1], ends[after]
        over, under = at_ends[after - 1, rows] - goals, at_ends[after, rows] - goals
        for _ in range(_SECANTS + 1):
            place = low + (high - low) * np.clip(over / np.maximum(over - under, 1e-30), 0, 1)
            miss = chebyshev.at_points(series, place) - goals
            low, over = np.where(miss > 0, [place, miss], [low, over])
            high, under = np.where(miss > 0, [high, under], [place, miss])
        return np.where((above > _BRACKETS).T, np.inf, self._scale.F(place.astype(np.float64)))

    def limits(self, F: Floats) -> Floats:
        states, settings = self._states, self._states.plan.settings
        if not states.plan.has_spr:
            return states.limits(F)
        with np.errstate(over="ignore"):
            found = np.minimum(self._F_at_spr([settings.spr_limit, settings.spr_target]), 2 * F[:, None])
        if (rows := np.flatnonzero(self._is_rough)).size:
            found[rows] = states.take(rows).limits(F[rows])
        return np.asarray(found)
