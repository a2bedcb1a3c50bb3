"""Gauss rules: for the integral over a panel of ages, and for the sum over a block of time steps.

A block of steps over which all is smooth is summed from eight nodes. They are the zeros of Gram's polynomial of
degree 8, so they lie between the steps.
"""

import math
from typing import Any

import numpy as np
from numpy.polynomial import legendre

from uncertain_ypr.support.arrays import Floats

from .eights import EIGHT, Eight, added_up, eight, eight_of, if_below
from .jit import inlined

SIZES = np.array([12, 16, 24, 32, 48, 64, 96, 128, 192, 256, 384, 512, 768, 1024])  # of the blocks, in steps
GAUSS = SIZES.size  # the place of the rule for an integral, after the rules for the blocks
TWO_POINTS = (0.5 - math.sqrt(1 / 12), 0.5 + math.sqrt(1 / 12))  # the nodes of the smallest rule on [0, 1]


def _block_rule(n: int) -> Floats:
    """For each node: its place in steps, its weight, and the weights that sum the steps before that place."""
    k = np.arange(1, EIGHT)
    nodes, vectors = np.linalg.eigh(np.diag(k / 2 * np.sqrt((n**2 - k**2) / (4 * k**2 - 1)), -1))
    places, steps = nodes + (n - 1) / 2, np.arange(n + 1)

    def basis(x: Any, degree: int) -> Any:
        return legendre.legvander(2 * x / n - 1, degree)

    at_steps = basis(steps[:-1], EIGHT - 1) @ np.linalg.inv(basis(places, EIGHT - 1))
    sums = np.vstack([np.zeros(EIGHT), np.cumsum(at_steps, axis=0)])  # polynomials of one degree more
    before = basis(places, EIGHT) @ np.linalg.lstsq(basis(steps, EIGHT), sums, rcond=None)[0]
    return np.column_stack([places, n * vectors[0] ** 2, before])


def _integral_rule(n: int) -> Floats:
    """For each of n nodes on [0, 1]: its place, its weight, and the weights that integrate from 0 up to it."""
    x, weights = legendre.leggauss(n)
    before = legendre.legval(x, legendre.legint(np.linalg.inv(legendre.legvander(x, n - 1)), lbnd=-1)).T
    return np.column_stack([x + 1, weights, before]) / 2


RULES = np.array([*map(_block_rule, SIZES), _integral_rule(EIGHT)])
RULE_OF_FOUR = _integral_rule(4)  # for a panel that is much shorter than it could be
# The places and the weights of the rules for an integral, of 4 and of 8 nodes, one after the other.
NODES, WEIGHTS = (np.concatenate([RULE_OF_FOUR[:, i], RULES[GAUSS, :, i]]) for i in (0, 1))
# The rules with a row for each node, of what it adds to the integral up to every node. The last row has the weights.
_BY_NODE = np.array([[*rule[:, 2:].T, rule[:, 1]] for rule in RULES])


@inlined
def integrate_panel(rule: int, rates: Floats, first: int) -> tuple[Eight, float]:
    """Return the integral of a rate up to each of a panel's eight nodes, and up to its end, for a panel of length 1."""
    parts, rows = eight_of(0.0), _BY_NODE[rule]
    for j in range(EIGHT):
        parts += eight(rows[j], 0) * rates[first + j]
    # Deep in an ogive's tail, interpolation can undershoot an exposure of about 1e-13.
    return if_below(parts, 0.0, 0.0, parts), added_up(eight(rows[EIGHT], 0) * eight(rates, first))
