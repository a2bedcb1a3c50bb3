"""Steady recruitment over unfished, for arrays. The equations are in :mod:`.kernels.recruitment`."""

from typing import Any

import numpy as np

from uncertain_ypr.support.arrays import Floats

from .stock import ALL, Stock

# A fishery that plainly exists has recruits, even in a draw that says its F is beyond collapse.
LEAST_TODAY = 0.1
NEAR_COLLAPSE = 0.1  # recruits over unfished, below which a draw's gains over today are not to be trusted


def steady_recruitment(stock: Stock, spr: Floats, rows: Any = ALL) -> Floats:
    """For each draw at each column of SPR. It is 1 without steepness."""
    if not stock.setup.has_recruitment:
        return np.ones(spr.shape)
    h = np.expand_dims(stock.p["steepness"][rows], tuple(range(1, spr.ndim)))  # a draw's is the same in each column
    spr = np.maximum(spr, 1e-100)
    if stock.setup.study.model.recruitment == "ricker":
        return np.asarray(np.maximum((1 + np.log(spr) / (1.25 * np.log(5 * h))) / spr, 0))
    return np.asarray(np.maximum((4 * h * spr - (1 - h)) / ((5 * h - 1) * spr), 0))


def spr_at_collapse(stock: Stock) -> Floats:
    if not stock.setup.has_recruitment:
        return np.zeros(stock.n)
    h = stock.p["steepness"]
    if stock.setup.study.model.recruitment == "ricker":
        return np.asarray((5 * h) ** -1.25)
    return np.asarray((1 - h) / (4 * h))
