"""A model of one's own: natural mortality falls as the fish grow, M(L) = M Linf / L (after Lorenzen 2000).

M is then the mortality of the largest fish. The gear and maturity are knife edges, and growth is isometric.
"""

import numpy as np

NODES, WEIGHTS = np.polynomial.legendre.leggauss(24)


def biomass(F, start, end, p):
    """Biomass per recruit, summed between two ages, with fishing from ``start`` on."""
    M, K, t0, tr = (p[name] for name in ("M", "K", "t0", "tr"))
    half = np.maximum(end - start, 0) / 2
    years = np.multiply.outer(NODES + 1, half)  # since start, with a row for each node
    length = 1 - np.exp(-K * (years + (start - t0)))  # over Linf
    # Under von Bertalanffy growth, this mortality leaves exp(-M (t - tr)) (L(tr) / L(t))^(M/K) of the recruits.
    at_start = np.exp(-M * (start - tr)) * (-np.expm1(-K * (tr - t0))) ** (M / K)
    return (
        p["Winf"]
        * at_start
        * half
        * np.einsum("i,i...", WEIGHTS, np.exp((3 - M / K) * np.log(length) - (M + F) * years))
    )


class Lorenzen:
    parameters = ("M", "K", "Winf", "t0", "tr", "tmax", "tm")

    def ypr(self, F, tc, p):
        return F * biomass(F, np.maximum(tc, p["tr"]), p["tmax"], p)

    def spr(self, F, tc, p):
        tc, tm = np.clip(tc, p["tr"], p["tmax"]), np.maximum(p["tm"], p["tr"])
        both, none = np.maximum(tc, tm), np.zeros_like(F)
        before_capture = biomass(none, tm, both, p)
        after_capture = np.exp(-F * (both - tc)) * biomass(F, both, p["tmax"], p)
        return (before_capture + after_capture) / biomass(none, tm, p["tmax"], p)
