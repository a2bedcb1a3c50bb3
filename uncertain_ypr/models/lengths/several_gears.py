"""Fit the F and selection curves of all gears together, to their lengths and their shares of the landings.

The unknowns, θ, have three entries for each gear: its fishing, its C50 and the log of its curve's width. Fishing is
log(1 + F/M) for the main gear, and the log of F over the main gear's F for each other gear.
"""

import itertools
import math

import numpy as np

from uncertain_ypr.inputs.keys.glossary import own_name
from uncertain_ypr.inputs.lengths.frequencies import LengthSample
from uncertain_ypr.models.curves.compiled import length_limits
from uncertain_ypr.models.curves.several_gears import GearCurves
from uncertain_ypr.models.kernels import gear_loops, layout
from uncertain_ypr.models.kernels.catch_at_length import GROUPS
from uncertain_ypr.models.kernels.eights import aligned
from uncertain_ypr.models.kernels.gear_catches import SPARE_ROWS
from uncertain_ypr.models.kernels.jit import compiled
from uncertain_ypr.models.parameters.setup import GearSetup, Setup
from uncertain_ypr.models.parameters.stock import FLAG, Stock
from uncertain_ypr.support.arrays import Columns, Flags, Floats

from .fitter import C50_BOUNDS, LEVEL_BOUNDS, LOGISTIC_WIDTHS, UNSETTLED, FittedDraws, Fitter, cells, growth_left
from .resamples import Resamples

_RATIOS = (-9.0, 9.0)  # the bounds of log(a gear's F / the main gear's F)
_DOME_WIDTHS = {"dome_sdlog": (math.log(0.03), math.log(1.0)), "dome_sd": (math.log(0.01), math.log(0.6))}
# A gear's Lc may not exceed this quantile of its catch. Beyond it, a longer Lc cannot be told from a higher F.
_BELOW_LONGEST_LC = 0.95
_WEIGHT_OF_SHARES = 100  # in the fit, the shares of the landings weigh this many times as much as all lengths
# The central fit starts from every combination of these: log(1 + F/M), a logistic gear's Lc as a quantile of its
# catch, and the widths as multiples of the usual ones.
_START_LEVELS, _START_SHARES, _START_WIDTHS = (0.2, 0.9), (0.1, 0.3, 0.6), (0.5, 1.3)
_USUAL = {"F_M": 0.5, "delta_C": 0.05, "dome_sdlog": 0.2, "dome_sd": 0.12}  # dome_sd is over Linf
_LEAST_START = 0.05  # the lowest F/M that a draw's fit starts from, unless the central F/M is lower


def _width_name(gear: GearSetup) -> str | None:
    """Return the name of the parameter for the width of the gear's curve, or None if the width is not fitted."""
    return next((name for name in gear.fitted if name not in ("F_M", "Lc")), None)


def _width_unit(name: str | None, Linf: Floats) -> Floats | float:
    """Return the factor that turns the width in the fit into the parameter ``name``."""
    return math.log(3) if name == "delta_C" else Linf if name == "dome_sd" else 1.0


def _held(gear: Stock) -> Floats:
    """Return a gear's three entries of θ from its present parameters, for the entries that are not fitted.

    While C50 is fitted, only a ``dome_sdlog`` keeps the width in proportion to it.
    """
    p = gear.p
    width = p["dome_sdlog"] if "dome_sdlog" in p else gear.curve(gear.current_gear).width
    return np.column_stack([0 * width, p["C50"], np.log(width)])


class GearFit(Fitter):
    """The fit of several gears. The main gear is the one that lands most, and its F/M has a single gear's bounds."""

    def __init__(self, setup: Setup, samples: dict[str, LengthSample], centre: dict[str, float]) -> None:
        super().__init__(setup, samples)
        Linf, self.main = centre["Linf"], int(np.argmax([centre[own_name("share", name)] for name in samples]))
        all_edges = np.unique(np.round(np.concatenate([sample.edges for sample in samples.values()]), 9))
        limits = [limit for gear in setup.gears for limit in length_limits(gear.study.model)]
        self._edges = cells(all_edges, Linf, limits, setup)[0]
        self._starts = np.cumsum([0, *(sample.edges.size - 1 for sample in samples.values()), len(samples)])
        classes = [np.searchsorted(x.edges, self._edges[:-1] * (1 + 1e-9), side="right") - 1 for x in samples.values()]
        self._columns = np.array(classes) + self._starts[: len(samples), None]
        self._weights = np.array([sample.effective_n(sample.counts) for sample in samples.values()])
        for gear, sample in zip(setup.gears, samples.values(), strict=True):
            usual = _USUAL | {
                "Lc": sample.quantile(0.5 if gear.selection.is_dome else 0.25),
                "dome_sd": _USUAL["dome_sd"] * Linf,
            }
            self.guess |= {own_name(name, gear.name): usual[name] for name in gear.fitted}
        self._longest_Lc = np.array([sample.quantile(_BELOW_LONGEST_LC) for sample in samples.values()])
        self._centre: dict[str, float] = {}

    def _bounds(self, Linf: Floats) -> tuple[Floats, Floats, Floats]:
        """Return which entries of θ are fitted, their lower bounds, and each draw's upper bounds."""
        is_free, bounds = [], []
        for j, gear in enumerate(self.setup.gears):
            width = _width_name(gear)
            is_free += [True, "Lc" in gear.fitted, width is not None]
            bounds += [
                LEVEL_BOUNDS if j == self.main else _RATIOS,
                C50_BOUNDS,
                _DOME_WIDTHS.get(width or "", LOGISTIC_WIDTHS),
            ]
        low, high = np.array(bounds).T
        high = np.tile(high, (Linf.size, 1))
        high[:, 1::3] = np.clip(self._longest_Lc / Linf[:, None], *C50_BOUNDS)
        return np.array(is_free), low, high

    def _fitted_parameters(self, theta: Floats, on_bound: Flags, Linf: Floats) -> Columns:
        """Convert θ to named parameters and their flags. The axes of ``theta`` are draw, gear and entry."""
        columns: Columns = {"F_M" + FLAG: on_bound[:, self.main, 0]}
        for j, gear in enumerate(self.setup.gears):
            ratio, width = 1.0 if j == self.main else np.exp(theta[:, j, 0]), _width_name(gear)
            found = {
                "F_M": (np.expm1(theta[:, self.main, 0]) * ratio, on_bound[:, j, 0] | on_bound[:, self.main, 0]),
                "Lc": (theta[:, j, 1] * Linf, on_bound[:, j, 1]),
                width: (np.exp(theta[:, j, 2]) * _width_unit(width, Linf), on_bound[:, j, 2]),
            }
            for name in gear.fitted:
                columns[own_name(name, gear.name)], columns[own_name(name, gear.name) + FLAG] = found[name]
        return columns

    def _solve(self, stock: Stock, observed: Floats, start: Floats, with_shares: bool) -> FittedDraws:
        curves, count = GearCurves(stock, layout.INTEGRAL), len(self.samples)
        is_free, low, high = self._bounds(stock.p["Linf"])
        curves.records["proportional"] = ["dome_sdlog" in gear.p for gear in stock.gears]
        theta = np.where(is_free, np.clip(start, low, high), np.hstack([_held(gear) for gear in stock.gears]))
        boxes = np.stack([theta, np.where(is_free, low, theta), np.where(is_free, high, theta)], axis=1)
        size, n_cells = 3 * count, self._edges.size - 1
        room = (
            aligned(count if self.setup.has_seasons else 1, 3, n_cells, GROUPS),
            aligned(size, GROUPS),
            aligned(count, GROUPS),
            aligned(SPARE_ROWS, GROUPS),
            np.empty((count, 3, n_cells)),
            np.empty((count, 4)),
            np.empty((1 + size, observed.shape[1])),
        )
        weights = np.append(self._weights / self._weights.sum(), _WEIGHT_OF_SHARES)
        samples = self._edges, self._columns, self._starts, weights, self.main
        quality, shares = np.empty((stock.n, 2)), np.empty((stock.n if with_shares else 0, observed.shape[1]))
        compiled(gear_loops.fit_gears)(
            curves.records, curves.tables_by_age, samples, self.by_weight, room, np.empty(n_cells), observed, boxes,
            np.empty((4, size, size + 2)), quality, shares,
        )  # fmt: skip
        self.require_finite(quality)
        theta = boxes[:, 0]
        on_bound, shape = (theta <= low) | (theta >= high), (stock.n, count, 3)
        columns = self._fitted_parameters(theta.reshape(shape), on_bound.reshape(shape), stock.p["Linf"])
        return FittedDraws(columns | {UNSETTLED: quality[:, 1] == 0}, quality[:, 0], shares)

    @property
    def by_weight(self) -> bool:
        """Whether the gears' shares of the landings are by weight, and not by number."""
        return self.setup.study.model.share_by != "number"

    def classes_of(self, gear: str) -> slice:
        place = list(self.samples).index(gear)
        return slice(*self._starts[place : place + 2])

    def _theta_from(self, p: Columns, values: dict[str, float], main_F_M: Floats) -> Floats:
        """Return a starting θ for each draw, from parameter ``values`` such as those of the central fit."""
        columns, main = [], values[own_name("F_M", self.setup.gears[self.main].name)]
        for j, gear in enumerate(self.setup.gears):
            F_M, Lc, width = (
                values.get(own_name(name or "", gear.name), 1.0) for name in ("F_M", "Lc", _width_name(gear))
            )
            level = np.log1p(main_F_M) if j == self.main else math.log(F_M / main)
            columns += [level, Lc / p["Linf"], np.log(width / _width_unit(_width_name(gear), p["Linf"]))]
        return np.column_stack(np.broadcast_arrays(*columns))

    def _observed(self, lengths: list[Floats], landings: list[Floats]) -> Floats:
        """Return a row for each draw: every gear's shares by length class, then the gears' shares of the landings."""
        return np.hstack([*lengths, np.column_stack(landings) / np.sum(landings, axis=0)[:, None]])

    def _fit_from_each_start(self, centre: Stock) -> FittedDraws:
        """Fit the central parameters from each of several starts, and return a row for each start."""
        starts, landings = [], [centre.p[own_name("share", name)] for name in self.samples]
        for level, share, stretch in itertools.product(_START_LEVELS, _START_SHARES, _START_WIDTHS):
            values = dict(self.guess)
            for gear, sample, landed in zip(self.setup.gears, self.samples.values(), landings, strict=True):
                values[own_name("F_M", gear.name)] = float(landed[0])
                if not gear.selection.is_dome:
                    values[own_name("Lc", gear.name)] = sample.quantile(share)
                if width := _width_name(gear):
                    values[own_name(width, gear.name)] *= stretch
            starts.append(self._theta_from(centre.p, values, np.expm1([level])))
        observed = self._observed([(x.counts / x.counts.sum())[None] for x in self.samples.values()], landings)
        rows = np.zeros(len(starts), dtype=np.int64)
        return self._solve(centre.take(rows), observed[rows], np.vstack(starts), False)

    def settle(self, centre: Stock) -> Stock:
        fit = self._fit_from_each_start(centre)
        best = [int(np.argmin(np.round(fit.loss, 9)))]
        fitted = self.with_fit(centre, {name: column[best] for name, column in fit.columns.items()})
        self._centre = fitted.first()
        for gear, (name, sample) in zip(fitted.gears, self.samples.items(), strict=True):
            first = next(iter(self.resamples.values()), None)
            self.resamples[name] = Resamples(sample, sample.chosen, gear, "", among=fitted, first=first)
        self._weights = np.array([resamples.effective_n for resamples in self.resamples.values()])
        return self.with_fit(centre, self.fit(fitted).columns)

    def fit(self, stock: Stock, *, with_shares: bool = False) -> FittedDraws:
        p, centre = stock.p, self._centre
        landings = [p[own_name("share", name)] / own.landings(p) for name, own in self.resamples.items()]
        observed = self._observed([own.shares(p) for own in self.resamples.values()], landings)
        # By Beverton and Holt's (1956) formula, Z/K is in proportion to Linf less the mean length.
        name, sample = list(self.samples.items())[self.main]
        mean, F_M = float(sample.counts @ sample.middles / sample.counts.sum()), centre["F"] / centre["M"]
        Z_K = (1 + F_M) * centre["M_K"] * growth_left(p["Linf"], mean) / growth_left(centre["Linf"], mean)
        main_F_M = centre[own_name("F_M", name)] * np.maximum(Z_K / p["M_K"] - 1, min(_LEAST_START, F_M)) / F_M
        return self._solve(stock, observed, self._theta_from(p, centre, main_F_M), with_shares)
