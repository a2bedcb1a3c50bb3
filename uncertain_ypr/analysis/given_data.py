"""Measures for each single parameter, from the draws themselves. They need no independence."""

import warnings

import numpy as np
from SALib.analyze import pawn
from scipy import stats

from ..arrays import Columns, Floats
from ..sampling.designs import generator
from ..summary.sensitivity import Dependence, GivenData

MAX_DRAWS = 2000
MIN_DRAWS = 100
_SLICES = 8  # a power of two, for which SALib's slice edges are exact


class SingleParameters:
    """PAWN (Pianosi and Wagener 2018) with a dummy input, and partial rank correlation."""

    def __init__(self, inputs: Columns, seed: int) -> None:
        self.names = list(inputs)
        self._ranks = stats.rankdata(np.column_stack(list(inputs.values())), axis=0)
        # SALib's slices leave out an input's highest value, which for a grid is a whole level, so ties are broken.
        noise = generator(seed, "pawn").random((len(self._ranks), len(inputs) + 1))
        self._sliced = np.column_stack([self._ranks, np.zeros(len(noise))]) + 0.4 * noise
        self._known: dict[bytes, Floats] = {}

    def _pawn(self, ranks: Floats) -> Floats:
        """Outputs that rank the draws alike, or in reverse, have the same indices."""
        key = min(ranks.tobytes(), (ranks.size + 1 - ranks).tobytes())
        if key not in self._known:
            count = self._sliced.shape[1]
            problem = {"num_vars": count, "names": [f"x{i}" for i in range(count)]}
            with warnings.catch_warnings():
                warnings.filterwarnings("ignore", "ks_2samp")  # about p-values, which PAWN does not use
                # With a seed, SALib would reseed NumPy's global generator. PAWN draws no random numbers.
                self._known[key] = pawn.analyze(problem, self._sliced, ranks, S=_SLICES)["median"]
        return self._known[key]

    def _partial(self, ranks: Floats, j: int) -> float | None:
        """None where the other inputs already fix this input or the output."""
        others = np.column_stack([np.ones(ranks.size), np.delete(self._ranks, j, axis=1)])
        both = np.column_stack([self._ranks[:, j], ranks])
        left = both - others @ np.linalg.lstsq(others, both, rcond=None)[0]
        return None if left.std(axis=0).min() < 1e-6 else float(np.asarray(np.corrcoef(left.T))[0, 1])

    def explain(self, values: Floats) -> GivenData:
        ranks = stats.rankdata(values)
        *indices, dummy = map(float, self._pawn(ranks))
        parameters = {
            name: Dependence(pawn=indices[j], prcc=self._partial(ranks, j)) for j, name in enumerate(self.names)
        }
        return GivenData(status="ok", n=ranks.size, pawn_dummy=dummy, parameters=parameters)
