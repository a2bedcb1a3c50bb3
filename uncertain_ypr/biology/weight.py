"""Weight, and the output of eggs, as powers of length."""

from numpy import power

from . import Numbers


def relative_weight(c: Numbers, b: Numbers) -> Numbers:
    r"""Return the weight of a fish over that of a fish of length Linf.

    .. math:: W = a L^b, \quad \text{so that} \quad W / W_\infty = (L / L_\infty)^b

    The models rely on this being a power: a fish that is g times as long is ``relative_weight(g, b)`` times as heavy.

    Parameters
    ----------
    c : array_like
        Length over Linf. [no unit]
    b : array_like
        Exponent of weight, near 3. With ``fecundity_exponent`` in its place, the result is the output of eggs.

    Returns
    -------
    array_like
        Weight over Winf. [no unit]

    References
    ----------
    Le Cren, E. D. (1951). Journal of Animal Ecology 20, 201-219.
    """
    return power(c, b)


def weight_at_length(length: Numbers, a: Numbers, b: Numbers) -> Numbers:
    """Return the weight of a fish, where ``a`` is the weight of a fish that is one unit long."""
    return a * relative_weight(length, b)
