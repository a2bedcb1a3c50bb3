"""Measures for each single parameter, from the draws themselves. They need no independence."""

import numpy as np
from scipy import stats

from uncertain_ypr.sampling.seeds import generator
from uncertain_ypr.summary.sensitivity import Dependence, GivenData
from uncertain_ypr.support.arrays import Columns, Floats

MAX_DRAWS = 2000
MIN_DRAWS = 100
_SLICES = 8  # a power of two, for which SALib's slice edges are exact
_JITTER = 0.4  # of a rank: enough to break ties, and too little to change an order
_LEAST_SPREAD = 1e-6  # of ranks, below which what the other inputs leave is round-off


class SingleParameters:
    """PAWN (Pianosi and Wagener 2018) with a dummy input, and partial rank correlation."""

    def __init__(self, inputs: Columns, seed: int) -> None:
        self.names = list(inputs)
        self._ranks = stats.rankdata(np.column_stack(list(inputs.values())), axis=0)
        # SALib's slices leave out an input's highest value, which for a grid is a whole level, so ties are broken.
        noise = generator(seed, "pawn").random((len(self._ranks), len(inputs) + 1))
        self._sliced = np.column_stack([self._ranks, np.zeros(len(noise))]) + _JITTER * noise
        edges = np.quantile(self._sliced, np.linspace(0, 1, _SLICES + 1), axis=0)[..., None]
        self._members = (edges[:-1] <= self._sliced.T) & (edges[1:] > self._sliced.T)

    def _pawn(self, ranks: Floats) -> Floats:
        """As SALib's, which takes a hundred times as long as it works out a p-value for each slice."""
        order = np.argsort(ranks)
        last_of_ties = np.flatnonzero(np.diff(ranks[order], append=np.inf))
        below = np.cumsum(self._members[..., order], axis=-1)[..., last_of_ties]
        distances = np.abs(below / below[..., -1:] - (last_of_ties + 1) / ranks.size).max(axis=-1)
        return np.asarray(np.median(distances, axis=0))

    def _partial(self, ranks: Floats, j: int) -> float | None:
        """None where the other inputs already fix this input or the output."""
        others = np.column_stack([np.ones(ranks.size), np.delete(self._ranks, j, axis=1)])
        both = np.column_stack([self._ranks[:, j], ranks])
        left = both - others @ np.linalg.lstsq(others, both, rcond=None)[0]
        return None if left.std(axis=0).min() < _LEAST_SPREAD else float(np.asarray(np.corrcoef(left.T))[0, 1])

    def explain(self, values: Floats) -> GivenData:
        ranks = stats.rankdata(values)
        *indices, dummy = map(float, self._pawn(ranks))
        parameters = {
            name: Dependence(pawn=indices[j], prcc=self._partial(ranks, j)) for j, name in enumerate(self.names)
        }
        return GivenData(status="ok", n=ranks.size, pawn_dummy=dummy, parameters=parameters)
