"""Points of the unit interval, and normal scores from them."""

import numpy as np

from .arrays import Floats


def midpoints(levels: int) -> Floats:
    return (np.arange(levels) + 0.5) / levels


def correlated_scores(root: Floats, u: list[Floats]) -> Floats:
    """Correlated normal scores. Summing row by row keeps the bits the same for any number of BLAS threads."""
    from scipy import special  # slow to import, and this module is loaded before compiling starts

    scores = special.ndtri(u)
    return np.array([sum(root[i, j] * scores[j] for j in range(i + 1)) for i in range(len(u))])
