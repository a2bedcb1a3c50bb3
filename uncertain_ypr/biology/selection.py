"""Selection: the share of the fish of a length that a gear retains, out of those that meet it."""

import math
from dataclasses import dataclass

from numpy import exp, log, maximum, minimum, nan, where

from . import Numbers

# The curves' codes. Those from LOGISTIC on are smooth, and those after it are domes.
UNSELECTIVE, KNIFE_EDGE, LOGISTIC, NORMAL, LOGNORMAL = range(-1, 4)


def knife_edge(x: Numbers, edge: Numbers) -> Numbers:
    """Return 1 for an age or a length at or beyond the edge, and 0 before it."""
    return where(x >= edge, 1.0, 0.0)


def logistic(log_odds: Numbers) -> Numbers:
    """Return the share that has these log odds."""
    return 1 / (1 + exp(minimum(-log_odds, 600.0)))


def widths_from_mode(curve: int, length: Numbers, mode: Numbers, width: Numbers) -> Numbers:
    """Return how many standard deviations a length lies above the mode of a normal or a lognormal dome."""
    if curve == NORMAL:
        return (length - mode) / width
    return log(maximum(length / mode, 1e-300)) * mode / width


def selection(curve: int, length: Numbers, position: Numbers, width: Numbers) -> Numbers:
    r"""Return the share of the fish of a length L that a gear with a smooth curve retains.

    ========= ==================================================
    logistic  :math:`1 / (1 + \exp(-(L - L_c) / w))`
    normal    :math:`\exp(-(L - L_c)^2 / (2 w^2))`
    lognormal :math:`\exp(-\ln^2(L / L_c) \, L_c^2 / (2 w^2))`
    ========= ==================================================

    :mod:`.mean_selection` has the means and slopes of these curves, which must change with them.

    Parameters
    ----------
    curve : int
        The curve's code.
    length : array_like
        The fish's length L. [any one unit of length]
    position : array_like
        Lc: the length at which a logistic gear retains half of the fish, or the mode of a dome. [the same unit]
    width : array_like
        w: the scale of a logistic curve, or the standard deviation of a dome. [the same unit]

    Returns
    -------
    array_like
        A share from 0 to 1, or NaN for a code that has no formula here.

    References
    ----------
    The domes are those of gillnet selection in Millar and Holst (1997).
    """
    if curve == LOGISTIC:
        return logistic((length - position) / width)
    if curve == NORMAL or curve == LOGNORMAL:  # noqa: SIM109
        z = widths_from_mode(curve, length, position, width)
        return exp(-0.5 * z * z)
    return nan * length


@dataclass(frozen=True)
class Selection:
    """A curve that a study can name. ``widths`` are the parameters that can give its width w.

    ``limb`` is L75 - L50 on the curve's rising side, in units of w.
    """

    name: str
    code: int
    widths: tuple[str, ...] = ()
    limb: float = 0.0
    is_dome: bool = False
    is_movable: bool = True


_DOME = ("dome_sd", "dome_sdlog", "delta_C"), math.sqrt(2 * math.log(2)) - math.sqrt(2 * math.log(4 / 3)), True
SELECTION_CURVES = {
    curve.name: curve
    for curve in (
        Selection("knife_edge", KNIFE_EDGE),
        Selection("logistic", LOGISTIC, ("delta_C", "L75", "SL95"), math.log(3)),
        Selection("normal", NORMAL, *_DOME),
        Selection("lognormal", LOGNORMAL, *_DOME),
        Selection("none", UNSELECTIVE, is_movable=False),
    )
}
