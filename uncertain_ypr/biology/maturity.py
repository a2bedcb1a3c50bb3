"""The share of fish that are mature: a logistic curve in length, or a knife edge in age."""

import math

from . import Numbers
from .selection import knife_edge, logistic

LOG_19 = math.log(19)  # the log odds of a share of 95%


def log_odds_of_maturity(length: Numbers, Lm50: Numbers, to_95: Numbers) -> Numbers:
    r"""Return the logarithm of the odds that a fish of a given length is mature.

    .. math:: \ln \frac{m}{1 - m} = \ln 19 \, \frac{L - L_{m50}}{L_{m95} - L_{m50}}

    Parameters
    ----------
    length, Lm50 : array_like
        The fish's length, and the length at which half of the fish are mature. [any one unit of length]
    to_95 : array_like
        Lm95 - Lm50, above zero, where 95% of the fish are mature at Lm95. [the same unit]

    Returns
    -------
    array_like
        The log odds of the mature share m. [no unit]

    References
    ----------
    This is the logistic ogive as it is written by Hordyk et al. (2016).
    """
    return LOG_19 * (length - Lm50) / to_95


def mature_at_length(length: Numbers, Lm50: Numbers, to_95: Numbers) -> Numbers:
    """Return the share of fish that are mature. The arguments are those of :func:`log_odds_of_maturity`."""
    return logistic(log_odds_of_maturity(length, Lm50, to_95))


def mature_at_age(age: Numbers, tm: Numbers) -> Numbers:
    """Return 1 from the age at maturity ``tm`` [year] on, and 0 before it. This serves a study that has no Lm95."""
    return knife_edge(age, tm)
