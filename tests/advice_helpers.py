"""Studies with advice, and the textbook model that their figures are checked with."""

import contextlib
from unittest import mock

import numpy as np
import oracle
from helpers import about, lognormal, results

from uncertain_ypr.advice import sequence
from uncertain_ypr.advice.assess import assessment
from uncertain_ypr.one_stock import advise

OUTPUTS = {"outputs": ["ypr"]}
SEARCH = {"F": {"min": 0, "max": 3}, "Lc": {"min": 15, "max": 50}}
UNCERTAIN = {"M": lognormal(0.5, 0.3), "K": about(0.3, 20), "Lm50": 32}


def advised(parameters=UNCERTAIN, model="beverton_holt", advice=None, search=SEARCH, **tables):
    return results(
        parameters, model, advice={"n": 2048} | (advice or {}), search=search, **{"analysis": OUTPUTS} | tables
    )


@contextlib.contextmanager
def without_the_map():
    """Leaves out the map of one stock, which is slow and has tests of its own."""
    with (
        mock.patch.object(sequence, "map_through", lambda *_: None),
        mock.patch.object(advise, "stock_surface", lambda *_: None),
    ):
        yield


@contextlib.contextmanager
def choices_only():
    """Leaves out the map and the years after, which take most of the time and have tests of their own."""
    with without_the_map(), mock.patch.object(assessment, "can_follow", lambda _: False):
        yield


def advice_for(*arguments, **tables):
    with choices_only():
        return advised(*arguments, **tables).summary["advice"]


def knife_edge(F, Lc, M, K, Lm50=32):
    """Yield and SPR of the helpers' stock, from the textbook's four terms."""
    p = {"M": M, "K": K, "Winf": 2400, "t0": -0.2}
    tc, tm = (-0.2 - np.log(1 - L / 60) / K for L in (Lc, Lm50))

    def biomass(F, start):  # from an age on, of which fishing starts there
        return oracle.textbook_ypr(F + 1e-12, start, p) / (F + 1e-12)

    later = np.maximum(tc, tm)
    mature = biomass(0, tm) - biomass(0, later) + np.exp(-F * (later - tc)) * biomass(F, later)
    return oracle.textbook_ypr(F, tc, p), mature / biomass(0, tm)
