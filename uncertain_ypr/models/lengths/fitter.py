"""The parts of the fit to lengths that are the same for one gear and for several."""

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

LEAST_LEFT = 0.1  # if less than this share of the draws needs any fishing, the others are not left out
UNSETTLED = "_fit_unsettled"  # a column that marks the draws whose fit did not converge
F_M_BOUNDS = (0.01, 20.0)
# The unknowns of a fit, θ, are log(1 + F/M), C50 and the log of the logistic's width, which is delta_C / log(3).
LEVEL_BOUNDS = (math.log1p(F_M_BOUNDS[0]), math.log1p(F_M_BOUNDS[1]))
C50_BOUNDS = (0.01, 1.5)
LOGISTIC_WIDTHS = (math.log(0.002 / math.log(3)), math.log(0.5 / math.log(3)))
_LONGEST = 20  # no cell begins beyond this multiple of Linf
_CELL, _SEASONAL_CELL = 0.0252, 0.007  # the greatest width of a cell, as a fraction of Linf
_LEAST_GROWTH_LEFT = 0.1  # as a fraction of Linf


def needs_no_fishing(p: Readable) -> Flags:
    """Mark the draws whose fitted F/M is on its lower bound.

    At those draws' M and growth, the sample has at least as many large fish as an almost unfished stock would have.
    """
    if "F_M" + FLAG not in p:
        return np.zeros(next(iter(p.values())).size, dtype=bool)
    return np.asarray(p["F_M" + FLAG] & (p["F_M"] < 1))


def growth_left(Linf: Any, mean_length: float) -> Floats:
    """Return Linf less the mean length, but at least a tenth of Linf. It is used for the fit's starting values."""
    return np.asarray(np.maximum(Linf - mean_length, _LEAST_GROWTH_LEFT * Linf))


def cells(edges: Floats, Linf: float, limits: list[float], setup: Setup) -> tuple[Floats, Indices]:
    """Divide the length classes into narrow cells, within which the fit takes selection as constant.

    The classes, given by their ``edges``, are first cut at the legal length ``limits``. Beyond Linf, cells widen with
    length. Returns the edges of the cells, in the unit of Linf, and the index of each cell's class.
    """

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
    """The result of a fit, with a row for each draw.

    ``columns`` has the fitted parameters, and flags for those on a bound. ``loss`` is half the deviance per fish.
    ``shares`` has the predicted share of the catch in each length class, and is empty unless it was asked for.
    """

    columns: Columns
    loss: Floats
    shares: Floats


class Fitter(ABC):
    """Fits each draw's F and selection to lengths. Call :meth:`settle` once, and then :meth:`fit` for any draws.

    Attributes
    ----------
    samples, resamples : dict
        The observed lengths and their simulated replicates, by the gear's name. With one gear, the name is "".
    guess : dict of str to float
        A placeholder for each fitted parameter, which is used until a draw has been fitted.
    rules_out : bool
        Whether a draw whose fit needs no fishing is left out as impossible.
    shows_no_fishing : bool
        Whether nearly all draws need no fishing. They are then kept.
    """

    def __init__(self, setup: Setup, samples: dict[str, LengthSample]) -> None:
        self.setup, self.samples = setup, samples
        self.resamples: dict[str, Resamples] = {}
        self.guess: dict[str, float] = {}
        self.rules_out = self.shows_no_fishing = False

    @abstractmethod
    def settle(self, centre: Stock) -> Stock:
        """Fit the central parameters and return them with their fit. Also simulate the ``resamples`` from that fit."""

    @abstractmethod
    def fit(self, stock: Stock, *, with_shares: bool = False) -> FittedDraws:
        """Fit each draw to its own replicate of the lengths. ``with_shares`` also asks for the predicted catch."""

    def classes_of(self, gear: str) -> slice:
        """Return the columns of ``FittedDraws.shares`` that belong to this gear."""
        return slice(None)

    def with_fit(self, stock: Stock, columns: Columns) -> Stock:
        """Return the draws of ``stock`` with the fitted parameters in ``columns``, and all that follows from them."""
        given = {name: stock.p[name] for name in (*self.setup.study.given, LENGTHS) if name in stock.p}
        return resolve(self.setup, given | columns)

    def pair_with(self, other: "Fitter") -> None:
        """Order the replicates as ``other`` does, so that a draw has the same recruitment in every scenario."""
        for gear, resamples in self.resamples.items():
            resamples.pair_with(other.resamples[gear])

    def features(self, kind: str, u: Floats) -> Floats:
        """Return the columns of :meth:`Resamples.features` for all gears, side by side."""
        return np.hstack([resamples.features(kind, u) for resamples in self.resamples.values()])

    @staticmethod
    def require_finite(quality: Floats) -> None:
        if not np.isfinite(quality).all():
            raise RunError("the fit to the lengths failed for a draw. Narrow the parameter that is extreme.")
