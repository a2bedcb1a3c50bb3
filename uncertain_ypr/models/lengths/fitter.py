"""What the fit of one gear to its lengths and that of several have in common."""

import itertools
import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any

import numpy as np

from uncertain_ypr.errors import RunError
from uncertain_ypr.inputs.lengths.frequencies import LengthSample
from uncertain_ypr.models.parameters.setup import Setup
from uncertain_ypr.models.parameters.stock import FLAG, Stock, resolve
from uncertain_ypr.sampling.length_factors import LENGTHS
from uncertain_ypr.support.arrays import Columns, Flags, Floats, Indices, Readable

from .resamples import Resamples

LEAST_LEFT = 0.1  # of the draws. If fewer need any fishing, none is ruled out
UNSETTLED = "_fit_unsettled"
F_M_BOUNDS = (0.01, 20.0)
# A fit works in log(1 + F/M), C50 and the log of the logistic's width, which is delta_C / log(3).
LEVEL_BOUNDS = (math.log1p(F_M_BOUNDS[0]), math.log1p(F_M_BOUNDS[1]))
C50_BOUNDS = (0.01, 1.5)
LOGISTIC_WIDTHS = (math.log(0.002 / math.log(3)), math.log(0.5 / math.log(3)))
_LONGEST = 20  # times Linf: where the last cell begins, at the latest
_CELL, _SEASONAL_CELL = 0.0252, 0.007  # of Linf: the widest cells
_LEAST_GROWTH_LEFT = 0.1  # of Linf


def needs_no_fishing(p: Readable) -> Flags:
    """The draws whose lengths have more large fish than even an unfished stock would, so that F ends on its bound."""
    if "F_M" + FLAG not in p:
        return np.zeros(next(iter(p.values())).size, dtype=bool)
    return np.asarray(p["F_M" + FLAG] & (p["F_M"] < 1))


def growth_left(Linf: Any, mean_length: float) -> Floats:
    """What a starting point takes a fish of the mean length still to grow."""
    return np.asarray(np.maximum(Linf - mean_length, _LEAST_GROWTH_LEFT * Linf))


def cells(edges: Floats, Linf: float, limits: list[float], setup: Setup) -> tuple[Floats, Indices]:
    """Classes are cut at the length limits, and then into cells. Beyond Linf, cells grow with length."""

    def stretched(x: Floats) -> Floats:
        return np.where(x < Linf, x / Linf, 1 + np.log(np.maximum(x, Linf) / Linf))

    widest = _SEASONAL_CELL if setup.has_seasons or setup.seasonal_growth else _CELL
    cuts = stretched(np.unique([x for x in (*edges, *limits, _LONGEST * Linf) if x <= _LONGEST * Linf]))
    parts = (np.linspace(a, b, math.ceil((b - a) / widest), endpoint=False) for a, b in itertools.pairwise(cuts))
    x = np.concatenate(list(parts))
    starts = Linf * np.where(x < 1, x, np.exp(x - 1))
    return np.append(starts, math.inf), np.searchsorted(edges, starts * (1 + 1e-9), side="right") - 1


@dataclass(frozen=True)
class FittedDraws:
    """``columns`` has the fitted parameters with their flags. ``loss`` is half the deviance for one fish."""

    columns: Columns
    loss: Floats
    shares: Floats


class Fitter(ABC):
    """``samples`` and ``resamples`` are by the name of their gear, which in a plain study is empty.

    Until a draw is fitted, ``guess`` stands in for its fitted parameters. With ``rules_out``, a draw that needs no
    fishing is impossible. With ``shows_no_fishing``, nearly all would be.
    """

    def __init__(self, setup: Setup, samples: dict[str, LengthSample]) -> None:
        self.setup, self.samples = setup, samples
        self.resamples: dict[str, Resamples] = {}
        self.guess: dict[str, float] = {}
        self.rules_out = self.shows_no_fishing = False

    @abstractmethod
    def settle(self, centre: Stock) -> Stock:
        """Fit the central parameters, and simulate the samples' departures from that fit."""

    @abstractmethod
    def fit(self, stock: Stock, *, with_shares: bool = False) -> FittedDraws: ...

    def classes_of(self, gear: str) -> slice:
        """The columns of the fitted shares that are this gear's."""
        return slice(None)

    def with_fit(self, stock: Stock, columns: Columns) -> Stock:
        given = {name: stock.p[name] for name in (*self.setup.study.given, LENGTHS) if name in stock.p}
        return resolve(self.setup, given | columns)

    def pair_with(self, other: "Fitter") -> None:
        """So that a draw has the same history of recruits in a scenario as in its study."""
        for gear, resamples in self.resamples.items():
            resamples.pair_with(other.resamples[gear])

    def features(self, kind: str, u: Floats) -> Floats:
        """What knowing one kind of departure would settle, in every sample."""
        return np.hstack([resamples.features(kind, u) for resamples in self.resamples.values()])

    @staticmethod
    def require_finite(quality: Floats) -> None:
        if not np.isfinite(quality).all():
            raise RunError("the fit to the lengths failed for a draw. Narrow the parameter that is extreme.")
