"""Steady recruitment over unfished, for arrays. The equations are in :mod:`.biology.recruitment`."""

from typing import Any

import numpy as np

from uncertain_ypr.biology.recruitment import collapse_spr, steady_recruits
from uncertain_ypr.support.arrays import Floats

from .stock import ALL, Stock

# A fishery that plainly exists has recruits, even in a draw that says its F is beyond collapse.
LEAST_TODAY = 0.1
NEAR_COLLAPSE = 0.1  # recruits over unfished, below which a draw's gains over today are not to be trusted


def steady_recruitment(stock: Stock, spr: Floats, rows: Any = ALL) -> Floats:
    """Return the steady recruits over unfished, for each draw at each column of SPR. They are 1 without steepness."""
    if not stock.setup.has_recruitment:
        return np.ones(spr.shape)
    h = np.expand_dims(stock.p["steepness"][rows], tuple(range(1, spr.ndim)))  # a draw's is the same in each column
    return np.asarray(np.maximum(steady_recruits(spr, h, stock.setup.study.model.recruitment == "ricker")[0], 0))


def spr_at_collapse(stock: Stock) -> Floats:
    """Return each draw's SPR below which the stock has no recruits. It is 0 without steepness."""
    if not stock.setup.has_recruitment:
        return np.zeros(stock.n)
    return np.asarray(collapse_spr(stock.p["steepness"], stock.setup.study.model.recruitment == "ricker"))
