"""The built-in models under several gears."""

import copy
from typing import Self

import numpy as np

from uncertain_ypr.models.kernels import gear_loops, gear_sums, layout, loops
from uncertain_ypr.models.kernels.codes import (
    LANDED_LENGTH,
    LANDED_NUMBER,
    LANDED_VALUE,
    LANDED_WEIGHT,
    MATURE_BIOMASS,
    SELECTED_BIOMASS,
)
from uncertain_ypr.models.kernels.eights import aligned
from uncertain_ypr.models.kernels.gear_panels import FIXED, MOVED, POSITION, WIDTH
from uncertain_ypr.models.kernels.jit import compiled
from uncertain_ypr.models.parameters.selectivity import peak_of_sum
from uncertain_ypr.models.parameters.stock import Stock
from uncertain_ypr.support.arrays import Floats, Indices

from .compiled import CompiledCurves, cohort_fields, season_table
from .interface import GearsSetting

_MONTHS = 12
_TOTALS = {
    MATURE_BIOMASS: gear_sums.SPAWNERS,
    SELECTED_BIOMASS: gear_sums.AVAILABLE,
    LANDED_NUMBER: gear_sums.NUMBER,
    LANDED_LENGTH: gear_sums.LENGTH,
}


def _stacked(tables: list[Floats]) -> Floats:
    """Seasons by gear, year of age and month. A table's last row serves all older fish."""
    rows = max(len(table) for table in tables)
    by_month = [np.repeat(table, _MONTHS // table.shape[1], axis=1) for table in tables]
    return np.array([table[np.minimum(np.arange(rows), len(table) - 1)] for table in by_month])


class GearCurves(CompiledCurves):
    """F is the peak of the summed F by length that all gears would give, if they moved as the moved ones do.

    The gears are those of the curves' setting, so a ``gear`` that is passed to a method is not read. Peaks and
    reference points of yield need a setting in which every gear moves.
    """

    def __init__(self, stock: Stock, family: int) -> None:
        self.gears = stock.gears
        own = [CompiledCurves(gear, family, season_table(gear), cohort_fields(gear)) for gear in self.gears]
        super().__init__(self.gears[0], family, own[0].table, cohort_fields(self.gears[0]))
        self.stock, self.single_peak, self.is_full = stock, False, True
        self._records = np.empty((stock.n, len(own)), layout.DRAW)
        for j, curves in enumerate(own):
            self._records[:, j] = curves.draws
        self._records["single_peak"] = False
        self._records["has_births"] = self._records["has_births"].any()
        prices = np.column_stack([curves.price for curves in own])
        self._price = prices.mean(axis=1)
        self._records["price"] = np.divide(
            prices, self._price[:, None], out=np.ones(prices.shape), where=self._price[:, None] > 0
        )
        self._tables, self._tables_by_age = _stacked([x.table for x in own]), _stacked([x.table_by_age for x in own])
        self._set(GearsSetting())

    def _set(self, setting: GearsSetting) -> None:
        self._setting = setting
        self._last_totals: tuple[Floats, Indices, Floats] = np.zeros(0), np.zeros(0, dtype=np.int64), np.zeros(0)
        self._is_moved = np.array([setting.moves(gear.setup.name) for gear in self.gears])
        self._settings = np.zeros((self.stock.n, 4, len(self.gears)))
        peak = self.stock.p["F"]
        for j, gear in enumerate(self.gears):
            name, today = gear.setup.name, gear.current_gear
            wanted = setting.positions.get(name, today)
            curve = gear.curve(today + setting.done * (wanted - today))
            F = gear.p["F"] * (1 + setting.done * (setting.efforts.get(name, 1.0) - 1))
            self._settings[:, POSITION, j], self._settings[:, WIDTH, j] = curve.position, curve.width
            if self._is_moved[j]:  # where no gear fishes today, they are taken to start alike
                self._settings[:, MOVED, j] = np.divide(
                    F, peak, out=np.full(F.size, 1 / len(self.gears)), where=peak > 0
                )
            else:
                self._settings[:, FIXED, j] = F

    def under(self, setting: GearsSetting) -> Self:
        other = copy.copy(self)
        other._set(setting)
        return other

    def on_the_way(self, done: float) -> Self:
        return self.under(self._setting._replace(done=done))

    @property
    def records(self) -> layout.Draws:
        return self._records

    @property
    def tables_by_age(self) -> Floats:
        return self._tables_by_age

    @property
    def price(self) -> Floats:
        """The mean of the gears' prices."""
        return np.asarray(self._price)

    def fishing(self, F: Floats, gear: Floats) -> tuple[Floats, Floats]:
        return F[:, None] * self._settings[:, MOVED] + self._settings[:, FIXED], self._settings[:, POSITION]

    def peak_F(self, F: Floats) -> Floats:
        rates, positions = self.fishing(F, F)
        return peak_of_sum(list(rates.T), [gear.curve(x) for gear, x in zip(self.gears, positions.T, strict=True)])

    def _solve(self, task: int, what: int, kind: int, rows: Indices, given: Floats, out: Floats) -> None:
        size = self._work.shape[1]
        room = self._work, aligned(gear_sums.SCRATCH_ROWS, size), aligned(gear_sums.TERM_ROWS, size)
        compiled(gear_loops.solve_gears)(
            task, what, kind, self._records, self._tables, self._settings, room, rows, given, out
        )

    def _totals(self, F: Floats, rows: Indices) -> Floats:
        """By row, F and total. One pass gives them all, so the last are kept. Sweeps of F need no details."""
        last_F, last_rows, found = self._last_totals
        if not (np.array_equal(F, last_F) and np.array_equal(rows, last_rows)):
            found = np.empty((*F.shape, gear_sums.BY_GEAR + 2 * len(self.gears)))
            given = [np.zeros(len(F)), F.max(axis=1, initial=0), F]
            self._fill(loops.VALUES, LANDED_WEIGHT, int(F.shape[1] == 1), rows, given, found)
            self._last_totals = F.copy(), rows, found
        return found

    def _per_unit(self, what: int, F: Floats, rows: Indices) -> Floats:
        """The weight or value that each gear lands: per unit of F if it moves, and else whole."""
        weight, value = np.split(self._totals(F, rows)[..., gear_sums.BY_GEAR :], 2, axis=-1)
        return np.asarray(value * self._records["price"][rows, None] if what == LANDED_VALUE else weight)

    def values(self, what: int, F: Floats, gear: Floats, rows: Indices) -> Floats:
        if what in (LANDED_WEIGHT, LANDED_VALUE):
            return np.asarray(self._per_unit(what, F, rows).sum(axis=-1))
        if what != MATURE_BIOMASS and F.shape[1] > 1:
            return np.hstack([self.values(what, column[:, None], gear, rows) for column in F.T])
        return self._totals(F, rows)[..., _TOTALS[what]]

    def ypr_by_gear(self, F: Floats, gear: Floats, what: int = LANDED_WEIGHT) -> Floats:
        landed = self._per_unit(what, F, self.rows) * np.where(self._is_moved, F[..., None], 1)
        return np.asarray(landed * self.scale[:, None, None])

    def share_by_gear(self, F: Floats, gear: Floats, what: int = LANDED_WEIGHT) -> Floats:
        """Where nothing is landed, the gears are alike."""
        landed = self.ypr_by_gear(F[:, None], gear, what)[:, 0]
        total = landed.sum(axis=1, keepdims=True)
        return np.asarray(np.divide(landed, total, out=np.full(landed.shape, 1 / landed.shape[1]), where=total > 0))

    def ypr(self, F: Floats, gear: Floats, what: int = LANDED_WEIGHT) -> Floats:
        return np.asarray(np.einsum("nfg->nf", self.ypr_by_gear(F, gear, what)))

    def unfished(self, gear: Floats) -> Floats:
        return self._totals(np.zeros((self.stock.n, 1)), self.rows)[:, 0, gear_sums.UNFISHED]

    def spr(self, F: Floats, gear: Floats) -> Floats:
        found = self._totals(F, self.rows)
        with np.errstate(invalid="ignore"):  # callers refuse what is not finite
            return found[..., gear_sums.SPAWNERS] / found[..., gear_sums.UNFISHED]
