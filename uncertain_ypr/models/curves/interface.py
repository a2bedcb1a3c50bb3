"""What the optimiser, the outputs and the advice need from a model."""

from abc import ABC, abstractmethod
from collections.abc import Collection, Mapping
from typing import NamedTuple, Self

import numpy as np

from uncertain_ypr.models.kernels.codes import LANDED_VALUE, LANDED_WEIGHT, MATURE_BIOMASS
from uncertain_ypr.models.parameters.stock import Stock
from uncertain_ypr.support.arrays import Floats, Indices


class SteadyState(NamedTuple):
    """At the best F: what is landed per unfished recruit, in units of the curves' scale, and SPR."""

    F: Floats
    landed: Floats
    spr: Floats
    F_crash: Floats


class GearsSetting(NamedTuple):
    """What a change does to each of several gears, by their names.

    Attributes
    ----------
    moved
        The gears whose fishing is in proportion to the F that the curves are asked for. None means all of them.
    efforts
        For some gears, a further multiple of their fishing today.
    positions
        For the gears whose size changes, the new position of the selection curve in each draw.
    done
        The share of the changes in ``efforts`` and ``positions`` that has been made.
    """

    moved: Collection[str] | None = None
    efforts: Mapping[str, float] = {}
    positions: Mapping[str, Floats] = {}
    done: float = 1.0

    def moves(self, gear: str) -> bool:
        return self.moved is None or gear in self.moved


class Curves(ABC):
    """A model applied to the draws of a stock.

    ``rows`` picks draws, and may repeat them. Every other array has an entry for each row.
    Weights are in units of ``scale``, which leaves optima exactly independent of Winf.
    """

    stock: Stock
    scale: Floats
    single_peak: bool

    @property
    def rows(self) -> Indices:
        return np.arange(self.stock.n)

    @abstractmethod
    def values(self, what: int, F: Floats, gear: Floats, rows: Indices) -> Floats:
        """One of the kernels' curves at each column of F."""

    @abstractmethod
    def peaks(self, gear: Floats, low: Floats, high: Floats, rows: Indices) -> tuple[Floats, Floats]:
        """The F of the highest local maxima of yield, best first, and the yield at the best."""

    @abstractmethod
    def roots(self, what: int, kind: int, shares: Floats, gear: Floats, high: Floats, rows: Indices) -> Floats:
        """For each share, or each row's own, the lowest F that solves an equation of this kind, or else ``high``."""

    @abstractmethod
    def best_gear(self, F_low: Floats, F_high: Floats, low: Floats, high: Floats, rows: Indices) -> Floats:
        """The gear with the highest peak. It is exactly ``low`` or ``high`` if it lies there."""

    def near_best_gear(self, F_low: Floats, F_high: Floats, low: Floats, high: Floats, rows: Indices) -> Floats:
        """The same, as a place from which to search a lattice."""
        return self.best_gear(F_low, F_high, low, high, rows)

    @abstractmethod
    def best_steady_state(self, what: int, gear: Floats, low: Floats, high: Floats, cost: Floats) -> SteadyState:
        """Where R F times the curve, less ``cost`` F, is greatest for each draw."""

    @property
    def priced(self) -> int:
        """The curve of the landings' value, at a price of 1."""
        return LANDED_VALUE if self.stock.setup.prices_differ else LANDED_WEIGHT

    @property
    def price(self) -> Floats:
        """What that curve is to be multiplied by."""
        return self.stock.p["price"] if self.stock.setup.offers("price") else np.ones(self.stock.n)

    def under(self, setting: GearsSetting) -> Self:
        """Only several gears have a setting."""
        return self

    def peak_F(self, F: Floats) -> Floats:
        """Of the F by length that results from one for each draw."""
        return F

    def ypr(self, F: Floats, gear: Floats, what: int = LANDED_WEIGHT) -> Floats:
        """Yield per recruit in the study's unit, for every draw at each column of F."""
        return F * self.values(what, F, gear, self.rows) * self.scale[:, None]

    def ypr_by_gear(self, F: Floats, gear: Floats, what: int = LANDED_WEIGHT) -> Floats:
        """The same, with a last axis for the gears."""
        return self.ypr(F, gear, what)[..., None]

    def share_by_gear(self, F: Floats, gear: Floats, what: int = LANDED_WEIGHT) -> Floats:
        """Each gear's share of what is landed, by draw and gear, at one F for each draw."""
        return np.ones((F.size, 1))

    def spr(self, F: Floats, gear: Floats) -> Floats:
        """Spawning potential ratio, for every draw at each column of F."""
        mature = self.values(MATURE_BIOMASS, np.column_stack([np.zeros(len(F)), F]), gear, self.rows)
        with np.errstate(invalid="ignore"):  # callers refuse what is not finite
            return mature[:, 1:] / mature[:, :1]
