"""A model of one's own: natural mortality falls as the fish grow, M(L) = M Linf / L (after Lorenzen 2000).

M is then the mortality of the largest fish. The gear and maturity are knife edges, and growth is isometric.
"""

import numpy as np

NODES, WEIGHTS = np.polynomial.legendre.leggauss(24)


def biomass(F, start, end, p):
    """Biomass per recruit, summed between two ages, with fishing from ``start`` on."""
    M, K, t0 = (p[name][..., None] for name in ("M", "K", "t0"))
    half = np.maximum(end - start, 0)[..., None] / 2
    age = start[..., None] + half * (NODES + 1)
    # This mortality integrates in closed form under von Bertalanffy growth.
    survivors = (np.expm1(K * (p["tr"][..., None] - t0)) / np.expm1(K * (age - t0))) ** (M / K)
    weight = p["Winf"][..., None] * (-np.expm1(-K * (age - t0))) ** 3
    return (half * WEIGHTS * survivors * weight * np.exp(-F[..., None] * (age - start[..., None]))).sum(axis=-1)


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
