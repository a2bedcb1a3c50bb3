"""The share of fish that are mature, as a logistic curve in length."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from scipy import special, stats

from uncertain_ypr.biology.maturity import log_odds_of_maturity
from uncertain_ypr.support.arrays import Columns, Flags, Floats

from .fit import FishFit, Scatter, band
from .posterior import Problem, as_columns
from .priors import Stated, Unknowns, lognormal

_LENGTH_STEPS = 1000  # up to the longest. Finer lengths are rounded
_NARROWEST = 1e-3  # Lm95 − Lm50, over Lm50
# A poor curve misses the shares of ten parts of the fish, both beyond chance and by much.
_PARTS, _UNLIKELY, _MISFIT = 10, 0.001, 0.1


def _Lm95(p: Mapping[str, Any]) -> Any:
    return p["Lm95"] if "Lm95" in p else p["Lm50"] + p["_range"]


def _log_odds(p: Mapping[str, Any], lengths: Floats) -> Any:
    return log_odds_of_maturity(lengths, p["Lm50"], np.maximum(_Lm95(p) - p["Lm50"], _NARROWEST * p["Lm50"]))


def _is_poor(lengths: Floats, is_mature: Flags, expected: Floats) -> bool:
    """Hosmer and Lemeshow's (1980) test."""
    parts = np.array_split(np.argsort(lengths, kind="stable"), _PARTS)
    n, seen, share = np.array([(part.size, is_mature[part].mean(), expected[part].mean()) for part in parts]).T
    chi2 = (n * (seen - share) ** 2 / np.maximum(share * (1 - share), 1 / n)).sum()
    return bool(stats.chi2.sf(chi2, _PARTS - 2) < _UNLIKELY and np.abs(seen - share).max() > _MISFIT)


def fit_maturity(lengths: Floats, is_mature: Flags, stated: Stated, seed: int) -> FishFit:
    group = np.unique(np.round(lengths / lengths.max() * _LENGTH_STEPS), return_inverse=True)[1]
    n, mature = np.bincount(group), np.bincount(group, is_mature)
    length = np.bincount(group, lengths) / n

    def likelihood(p: Columns) -> Floats:
        log_odds = _log_odds(p, length)
        out_of_order = np.minimum(_Lm95(p) / p["Lm50"] - 1 - _NARROWEST, 0)[:, 0]
        return np.asarray(log_odds @ mature - np.logaddexp(0, log_odds) @ n - 1e6 * out_of_order**2)

    middle = float(np.quantile(lengths, 1 - is_mature.mean()))
    usual = {"Lm50": lognormal(middle, 0.5)}
    usual |= {"Lm95": lognormal(middle, 0.5)} if "Lm95" in stated else {"_range": lognormal(0.2 * middle, 1.0)}
    unknowns = Unknowns(usual, stated)
    start = {"Lm50": min(middle, 0.9 * float(_Lm95(unknowns.at(np.zeros(len(unknowns.names))))))}
    best, draws, chain_length = Problem(likelihood, unknowns, start, usual.keys() - stated.keys()).sample(seed)

    expected, grid = special.expit(_log_odds(best, lengths)), np.linspace(lengths.min(), lengths.max(), 120)
    residuals = (is_mature - expected) / np.sqrt(np.maximum(expected * (1 - expected), 0.01))
    curve, fits = special.expit(_log_odds(best, grid)), band(special.expit(_log_odds(as_columns(draws), grid)))
    return FishFit(
        lengths.size,
        {"Lm50": best["Lm50"], "Lm95": _Lm95(best)},
        {"Lm50": draws["Lm50"], "Lm95": _Lm95(draws)},
        Scatter(lengths, is_mature.astype(float), residuals, grid, curve, fits),
        _is_poor(lengths, is_mature, expected),
        chain_length=chain_length,
    )
