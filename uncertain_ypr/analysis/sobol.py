"""Sobol indices from SALib's estimators, with intervals from independent scrambles.

SALib's ``analyze`` is not called. It gives zeros for a NaN, large indices for round-off, and
bootstrap intervals that ignore the gain from Sobol points; and it cannot see the design. Here
one function makes the design and reads it back, and those cases are caught first.
"""

import itertools
import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike
from SALib.analyze import sobol as salib
from scipy import special

from uncertain_ypr.errors import StudyError
from uncertain_ypr.sampling.designs import power_of_two, sobol_matrix
from uncertain_ypr.sampling.seeds import generator
from uncertain_ypr.summary.sensitivity import FactorIndices, PairIndex, Sobol, Verdict
from uncertain_ypr.support.arrays import Columns, Flags, Floats, Indices

from . import messages
from .messages import percent
from .statistics import is_constant

SCRAMBLES = 8
DEFAULT_BASE_POINTS = 4096
_LEAST_PER_SCRAMBLE = 16
CONVERGED = 0.05  # the largest half-width of a 95% interval
Estimate = tuple[float, Floats]  # one scramble's variance, and its indices: S1, then ST, then S2


def base_points(n: int) -> int:
    return max(power_of_two(n), _LEAST_PER_SCRAMBLE * SCRAMBLES)


@dataclass(frozen=True)
class Saltelli:
    """Saltelli's (2002) design. ``factors`` maps each name to its dimensions of the unit cube."""

    factors: Mapping[str, Sequence[str]]
    n: int
    seed: int
    second_order: bool = False
    max_dropped: ClassVar[float] = 0.25  # the share of base points that settled indices can do without

    @property
    def blocks(self) -> int:
        """A, then A with each factor from B, then B with each factor from A if needed, then B."""
        return 2 + len(self.factors) * (2 if self.second_order else 1)

    @property
    def per_scramble(self) -> int:
        return self.n // SCRAMBLES * self.blocks

    def points(self, scramble: int) -> Columns:
        """One scramble's points, block after block."""
        owners = [(name, factor) for factor, names in self.factors.items() for name in names]
        base = sobol_matrix(self.n // SCRAMBLES, 2 * len(owners), generator(self.seed, "sensitivity", str(scramble)))
        points = {}
        for j, (name, owner) in enumerate(owners):
            a, b = base[:, j], base[:, j + len(owners)]
            crossed = [b if factor == owner else a for factor in self.factors]
            mirrored = [a if factor == owner else b for factor in self.factors] if self.second_order else []
            points[name] = np.concatenate([a, *crossed, *mirrored, b])
        return points

    def originals(self, points: Columns) -> Indices:
        """For each of a scramble's points, the row whose evaluation serves for it."""
        return np.arange(self.per_scramble)

    def usable(self, possible: Flags) -> Flags:
        """The base points all of whose rows are possible."""
        return np.asarray(possible.reshape(self.blocks, -1).all(axis=0))

    def estimate(self, values: Floats, usable: Flags) -> Estimate:
        k = len(self.factors)
        count = 2 * k + (math.comb(k, 2) if self.second_order else 0)
        y = values.reshape(self.blocks, -1)
        y = y if usable.all() else y[:, usable]
        if not np.isfinite(y).all():
            return np.nan, np.full(count, np.nan)
        ends = y[[0, -1]]
        if y.shape[1] < 2 or is_constant(ends):
            return 0.0, np.zeros(count)
        return float(ends.var()), self.indices((y - ends.mean()) / ends.std())

    def indices(self, y: Floats) -> Floats:
        """S1, ST and S2 from standardised values, with a row for each block."""
        k = len(self.factors)
        pairs = itertools.combinations(range(k), 2) if self.second_order else ()
        a, b = y[0], y[-1]
        first = [salib.first_order(a, crossed, b) for crossed in y[1 : k + 1]]
        total = [salib.total_order(a, crossed, b) for crossed in y[1 : k + 1]]
        second = [salib.second_order(a, y[1 + i], y[1 + j], y[1 + k + i], b) for i, j in pairs]
        return np.concatenate([first, total, second])

    def combine(self, estimates: Iterable[Estimate], dropped: float = 0.0) -> Sobol:
        """Pool the scrambles, as a ratio of summed partial variances to summed variances."""
        variances, indices = (np.array(part) for part in zip(*estimates, strict=True))
        if np.isnan(variances).any():
            return Sobol(status="undefined", reason="undefined at some points of the design")
        if np.count_nonzero(variances) < 2:
            return Sobol(status="not_converged", reason="it varies too rarely for a design of this size")
        weights = variances / variances.sum()
        pooled = weights @ indices
        error = np.sqrt(SCRAMBLES / (SCRAMBLES - 1) * np.sum((weights[:, None] * (indices - pooled)) ** 2, axis=0))
        reach = special.stdtrit(SCRAMBLES - 1, 0.975) * error
        if len(self.factors) == 1:  # all of the variance, by definition
            pooled, reach = np.ones(2), np.zeros(2)

        def interval(key: str, i: int) -> dict[str, float]:
            return {key: pooled[i], f"{key}_low": pooled[i] - reach[i], f"{key}_high": pooled[i] + reach[i]}

        names, k = list(self.factors), len(self.factors)
        factors = {name: FactorIndices(**interval("S1", i), **interval("ST", k + i)) for i, name in enumerate(names)}
        result = Sobol(status="ok", n=self.n, half_width=reach.max(), factors=factors)
        if self.second_order:
            pairs = enumerate(itertools.combinations(names, 2), 2 * k)
            result = result.but(pairs={f"{a}:{b}": PairIndex(**interval("S2", i)) for i, (a, b) in pairs})
        if dropped > self.max_dropped:
            return result.but(
                status="not_converged", reason=f"{percent(dropped)} of base points held an impossible draw"
            )
        if reach.max() > CONVERGED or not variances.all():
            return result.but(
                status="not_converged", reason=f"an interval is ±{reach.max():.3f} wide; raise sensitivity.n"
            )
        return result


def sobol_indices(
    function: Callable[[dict[str, Floats]], ArrayLike],
    factors: Sequence[str | Sequence[str]],
    *,
    n: int = DEFAULT_BASE_POINTS,
    seed: int = 0,
    second_order: bool = False,
) -> dict[str, Any]:
    """Sobol indices of any function of independent inputs that are uniform between 0 and 1.

    ``function`` takes a dictionary of arrays and returns one array. Each of ``factors`` is an
    input's name, or a list of names that form a group. ``n`` base points are rounded up to a
    power of two. Returns what ``summary["sobol"]`` holds for one output.
    """
    groups = [[factor] if isinstance(factor, str) else list(factor) for factor in factors]
    names = [name for group in groups for name in group]
    if not groups or not all(groups) or len(set(names)) < len(names):
        raise StudyError(messages.factors_not_distinct(factors))
    design = Saltelli({"+".join(group): group for group in groups}, base_points(n), seed, second_order)
    estimates = []
    for scramble in range(SCRAMBLES):
        values = np.asarray(function(design.points(scramble)), dtype=float)
        if values.shape != (design.per_scramble,):
            raise StudyError(messages.function_returned_wrong_shape(values.shape, design.per_scramble))
        if not np.isfinite(values).all():
            raise StudyError(messages.function_returned_not_finite())
        estimates.append(design.estimate(values, np.ones(design.n // SCRAMBLES, dtype=bool)))
    if not any(variance for variance, _ in estimates):
        return Verdict(status="constant", reason="the same at every point of the design").to_json()
    return design.combine(estimates).to_json()
