"""Selection at given lengths, for arrays, and the peak of the fishing that several gears add up to."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from uncertain_ypr.biology.selection import LOGISTIC, selection
from uncertain_ypr.support.arrays import Floats

_AROUND_A_DOME = np.linspace(-2.5, 2.5, 21)  # widths from its mode, at which the peak is first sought
_GOLDEN_STEPS = 18
_GOLDEN = (math.sqrt(5) - 1) / 2


class Curve(NamedTuple):
    """A logistic or a dome of :mod:`.biology.selection`, with its position and width over Linf in each draw."""

    code: int
    position: Floats
    width: Floats

    def at(self, lengths: Floats) -> Floats:
        """Return the selection at lengths over Linf, whose last axis runs over the draws."""
        return np.asarray(selection(self.code, lengths, self.position, self.width))


def peak_of_sum(rates: Sequence[Floats], curves: Sequence[Curve]) -> Floats:
    """Return the highest Σ F S(L). It lies near the mode of a dome, or where only the logistic gears are left."""

    def total(lengths: Floats) -> Floats:
        return np.asarray(sum(F * curve.at(lengths) for F, curve in zip(rates, curves, strict=True)))

    peak = sum((F for F, curve in zip(rates, curves, strict=True) if curve.code == LOGISTIC), 0 * rates[0])
    for dome in (curve for curve in curves if curve.code != LOGISTIC):
        scanned = total(dome.position + _AROUND_A_DOME[:, None] * dome.width)
        best = dome.position + _AROUND_A_DOME[scanned.argmax(axis=0)] * dome.width
        step = (_AROUND_A_DOME[1] - _AROUND_A_DOME[0]) * dome.width
        low, high = best - step, best + step
        for _ in range(_GOLDEN_STEPS):
            inner = np.array([high - _GOLDEN * (high - low), low + _GOLDEN * (high - low)])
            left, right = total(inner)
            low, high = np.where(left < right, inner[0], low), np.where(left < right, high, inner[1])
        peak = np.maximum(peak, np.maximum(scanned.max(axis=0), total((low + high) / 2)))
    return np.asarray(peak)
