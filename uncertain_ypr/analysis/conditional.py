"""Sobol indices where only part of the unit cube is possible, so that the factors are dependent.

The indices are those of Kucherenko, Klymenko and Shah (2017), with all moments taken over the possible part:
S1 = Var E[Y | Xi] / Var Y, and ST = E Var[Y | all but Xi] / Var Y. Dropping impossible base points from
Saltelli's design does not estimate them, as it favours the values that go with many others.

Each base point has two independent sequences of candidates, which start with its rows of Saltelli's A and B.
Taking the first candidate that is possible is rejection sampling, so each row has exactly the distribution that
it needs:

=========== ==================== =========================== =================================
Row         Keeps                Takes the rest from         Gives
=========== ==================== =========================== =================================
A', B'      nothing              sequence A, sequence B      Var Y
total       all of A' but Xi     sequence B                  ST, as (f(A') - f(row))² / 2
closed      Xi (and Xj) of B'    sequence A                  S1 (and S2), as f(B') (f(row) - f(A'))
=========== ==================== =========================== =================================

All rows of a base point read the same two sequences. So its total and closed rows are mostly one point, which is
evaluated once, and a factor that moves neither the output nor the constraints has indices of exactly 0.
"""

import itertools
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import ClassVar

import numpy as np

from uncertain_ypr.sampling.designs import sobol_matrix
from uncertain_ypr.sampling.seeds import generator
from uncertain_ypr.support.arrays import Columns, Flags, Floats, Indices

from .sobol import SCRAMBLES, Saltelli

DEFAULT_BASE_POINTS = 16_384  # the edge of the domain costs Sobol points much of their gain
MAX_REDRAWS = 2**15
BASE_POINTS_WITH_FITS, REDRAWS_WITH_FITS = 2048, 256  # where it takes a fit to lengths to know if a point is possible
_SCREENED_AT_ONCE = 2**17


@dataclass(frozen=True)
class _Candidates:
    """A sequence for each base point: its row of ``first``, then the rows of ``pool`` from a place of its own."""

    first: Floats
    pool: Floats

    def at(self, rows: Indices, redraws: Indices) -> Floats:
        spacing = len(self.pool) // len(self.first)
        return self.pool[(rows[:, None] * spacing + redraws) % len(self.pool)]


@dataclass(frozen=True)
class Conditional(Saltelli):
    """``possible`` says which points of the unit cube are. A row that runs out of redraws stays impossible."""

    possible: Callable[[Columns], Flags] = field(kw_only=True)
    most_redraws: int = field(default_factory=lambda: MAX_REDRAWS, kw_only=True)
    max_dropped: ClassVar[float] = 0.01

    @property
    def _closed(self) -> list[tuple[str, ...]]:
        pairs = itertools.combinations(self.factors, 2) if self.second_order else ()
        return [*((name,) for name in self.factors), *pairs]

    @property
    def blocks(self) -> int:
        """A', the total rows, the closed rows of each factor and then of each pair, and B'."""
        return 2 + len(self.factors) + len(self._closed)

    def _columns(self, matrix: Floats) -> Columns:
        names = [name for names in self.factors.values() for name in names]
        return dict(zip(names, np.ascontiguousarray(matrix.T), strict=True))

    def _fill(self, kept: Floats, free: Flags, candidates: _Candidates) -> Floats:
        """``kept``, with its ``free`` columns from the first candidate that makes each row possible."""
        found = np.where(free, candidates.first, kept)
        pending = np.flatnonzero(~self.possible(self._columns(found)))
        done = 0
        while pending.size and done < self.most_redraws:
            count = min(max(done, 1), max(_SCREENED_AT_ONCE // pending.size, 1), self.most_redraws - done)
            tried = np.where(free, candidates.at(pending, np.arange(done, done + count)), kept[pending, None])
            fits = self.possible(self._columns(tried.reshape(-1, free.size))).reshape(pending.size, count)
            mended = fits.any(axis=1)
            found[pending[mended]] = tried[mended, fits[mended].argmax(axis=1)]
            pending, done = pending[~mended], done + count
        return found

    def points(self, scramble: int) -> Columns:
        owners = np.array([factor for factor, names in self.factors.items() for _ in names])
        n, width = self.n // SCRAMBLES, owners.size
        base = sobol_matrix(n, 2 * width, generator(self.seed, "sensitivity", str(scramble)))
        pool = generator(self.seed, "redraws", str(scramble)).random((max(MAX_REDRAWS, 4 * n), 2 * width))
        from_a, from_b = (_Candidates(base[:, half], pool[:, half]) for half in (slice(width), slice(width, None)))
        a, b = (self._fill(side.first, np.ones(width, dtype=bool), side) for side in (from_a, from_b))
        total = [self._fill(a, owners == factor, from_b) for factor in self.factors]
        closed = [self._fill(b, ~np.isin(owners, group), from_a) for group in self._closed]
        return self._columns(np.concatenate([a, *total, *closed, b]))

    def originals(self, points: Columns) -> Indices:
        """A factor's closed row is often the same point as its total row."""
        k = len(self.factors)
        rows = np.arange(self.per_scramble).reshape(self.blocks, -1)
        total, closed = rows[1 : k + 1], rows[k + 1 : 2 * k + 1]
        same = np.all([column[total] == column[closed] for column in points.values()], axis=0)
        closed[same] = total[same]
        return rows.ravel()

    def indices(self, y: Floats) -> Floats:
        k = len(self.factors)
        a, b = y[0], y[-1]
        total = np.mean((a - y[1 : k + 1]) ** 2, axis=1) / 2
        closed = np.mean(b * (y[k + 1 : -1] - a), axis=1)
        pairs = itertools.combinations(range(k), 2) if self.second_order else ()
        second = [closed[k + place] - closed[i] - closed[j] for place, (i, j) in enumerate(pairs)]
        return np.concatenate([closed[:k], total, second])
