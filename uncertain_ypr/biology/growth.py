r"""Growth in length, after von Bertalanffy (1938), with or without seasons.

Lengths are *relative*: c = L / Linf. Where fish differ in Linf, each one's length is its own Linf times c.

The first five functions are one curve: its formula, and four things that follow from the formula. To change the curve,
change all five; ``tests/models/test_biology.py`` checks that they agree. The curve must start at 0 and rise towards 1.
The models ``beverton_holt``, ``relative`` and ``pauly_soriano`` would not follow such a change, because they are closed
forms that hold only for von Bertalanffy's curve.
"""

from dataclasses import dataclass

from numpy import exp, expm1, inf, log1p, maximum, minimum, pi, sin, where

from . import Numbers

_ALMOST_ONE = 1 - 2.0**-53


def left_to_grow(years: Numbers, K: Numbers) -> Numbers:
    r"""Return the share of Linf that a fish has yet to gain, after it has grown for some years from length zero.

    .. math:: L = L_\infty (1 - U), \quad U = e^{-K (t - t_0)}

    Parameters
    ----------
    years : array_like
        Time since length was zero, t - t0. [year]
    K : array_like
        Growth coefficient, above zero. [1/year]

    Returns
    -------
    array_like
        The share U. [no unit]

    References
    ----------
    von Bertalanffy, L. (1938). Human Biology 10, 181-213.
    """
    return exp(-K * years)


def years_to_reach(c: Numbers, K: Numbers) -> Numbers:
    """Return the years that a fish needs to grow from zero to a relative length below 1: the curve's inverse."""
    return -log1p(-c) / K


def fastest_growth(c: Numbers, K: Numbers) -> Numbers:
    """Return the highest growth rate [Linf/year] at or beyond a relative length: here, the curve's slope at c."""
    return K * (1 - c)


def years_to_peak_biomass(K: Numbers, M: Numbers, b: Numbers) -> Numbers:
    """Return the years from length zero until an unfished cohort is heaviest, which is when b c' / c equals M."""
    return log1p(b * K / M) / K


def length_increment(length: Numbers, years: Numbers, Linf: Numbers, K: Numbers) -> Numbers:
    """Return how much a fish of a given length grows in some years, in the unit of Linf (Fabens 1965)."""
    return (Linf - length) * -expm1(-K * years)


def length_at_age(age: Numbers, K: Numbers, t0: Numbers) -> Numbers:
    """Return the relative length at an age [year], without seasons. It is zero before t0."""
    return 1 - left_to_grow(maximum(age - t0, 0.0), K)


def age_at_length(c: Numbers, K: Numbers, t0: Numbers) -> Numbers:
    """Return the age [year] at a relative length, without seasons. It is infinite if the length is never reached."""
    return where(c >= 1, inf, t0 + years_to_reach(minimum(c, _ALMOST_ONE), K))


def seasonal_lead(age: Numbers, amplitude: Numbers, ts: Numbers) -> Numbers:
    r"""Return how far seasonal growth is ahead of steady growth. A fish has the length of its age plus this lead.

    .. math:: S(t) = \frac{C}{2 \pi} \sin 2 \pi (t - t_s)

    Parameters
    ----------
    age : array_like
        Age t, which must be finite. [year]
    amplitude : array_like
        Strength C of the seasons, from 0 to 1. At 1, growth stops for a moment each winter. [no unit]
    ts : array_like
        An age at which growth is fastest. [year]

    Returns
    -------
    array_like
        The lead, which is negative while growth is behind. [year]

    References
    ----------
    Pauly and Gaschütz (1979) use t - t0 + S(t) as the years of growth. Somers (1988) also subtracts S(t0).
    """
    return amplitude / (2 * pi) * sin(2 * pi * (age - ts))


@dataclass(frozen=True)
class Growth:
    """A form of the growth curve that a study can name. ``method`` is its sentence in the report's methods."""

    is_seasonal: bool = False
    is_zero_at_t0: bool = True
    method: str = ""


GROWTH_CURVES = {
    "von_bertalanffy": Growth(),
    "somers": Growth(True, True, "Growth is seasonal, in the form of Somers (1988)."),
    "pauly_gaschutz": Growth(True, False, "Growth is seasonal, in the form of Pauly and Gaschütz (1979)."),
}
