"""Natural mortality, which is constant or falls with length."""

from numpy import power

from . import Numbers


def natural_mortality(relative_length: Numbers, M: Numbers, exponent: Numbers) -> Numbers:
    r"""Return the natural mortality of a fish, from that at a reference length.

    .. math:: M(L) = M(L_{ref}) \, (L / L_{ref})^{-e}

    The models rely on this being a power, so that any length can be the reference. They use Linf.

    Parameters
    ----------
    relative_length : array_like
        The fish's length over the reference length, above zero. [no unit]
    M : array_like
        Natural mortality at the reference length. [1/year]
    exponent : array_like
        The study's ``M_exponent``, e. At 0, mortality is the same at every length. [no unit]

    Returns
    -------
    array_like
        Instantaneous natural mortality. [1/year]

    References
    ----------
    Lorenzen, K. (2000). Canadian Journal of Fisheries and Aquatic Sciences 57, 2374-2381.
    """
    return M * power(relative_length, -exponent)
