"""Pauly's (1983) length-converted catch curve, for readers who look for its Z."""

import numpy as np

from uncertain_ypr.biology.growth import years_to_reach
from uncertain_ypr.support.arrays import Floats

_NEAR_LINF, _FEWEST_FISH, _FEWEST_CLASSES = 0.9, 5, 3


def catch_curve_Z(edges: Floats, counts: Floats, Linf: float, K: float) -> float | None:
    """From the class after the highest point, short of Linf and of classes with few fish. None if too few are left."""
    edges = edges[edges <= _NEAR_LINF * Linf]
    ages, counts = years_to_reach(edges / Linf, K), counts[: max(edges.size - 1, 0)]
    if counts.size <= _FEWEST_CLASSES:
        return None
    per_year = counts / np.diff(ages)
    is_used = (np.arange(counts.size) > np.argmax(per_year)) & (counts >= _FEWEST_FISH)
    if is_used.sum() < _FEWEST_CLASSES:
        return None
    return float(-np.polyfit((ages[1:] + ages[:-1])[is_used] / 2, np.log(per_year[is_used]), 1)[0])
