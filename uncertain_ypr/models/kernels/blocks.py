"""Gauss rules for sums: a block of time steps over which all is smooth is summed from eight of them.

The nodes are the zeros of Gram's polynomial of degree 8, so they lie between the steps.
"""

from typing import Any

import numpy as np
from numpy.polynomial import legendre

from uncertain_ypr.support.arrays import Floats

ORDER = 8
SIZES = np.array([12, 16, 24, 32, 48, 64, 96, 128, 192, 256, 384, 512, 768, 1024])


def _rule(n: int) -> Floats:
    """For each node: its place in steps, its weight, and the weights that sum the steps before that place."""
    k = np.arange(1, ORDER)
    nodes, vectors = np.linalg.eigh(np.diag(k / 2 * np.sqrt((n**2 - k**2) / (4 * k**2 - 1)), -1))
    places, steps = nodes + (n - 1) / 2, np.arange(n + 1)

    def basis(x: Any, degree: int) -> Any:
        return legendre.legvander(2 * x / n - 1, degree)

    at_steps = basis(steps[:-1], ORDER - 1) @ np.linalg.inv(basis(places, ORDER - 1))
    sums = np.vstack([np.zeros(ORDER), np.cumsum(at_steps, axis=0)])  # polynomials of one degree more
    before = basis(places, ORDER) @ np.linalg.lstsq(basis(steps, ORDER), sums, rcond=None)[0]
    return np.column_stack([places, n * vectors[0] ** 2, before])


RULES = np.array([_rule(n) for n in SIZES])
