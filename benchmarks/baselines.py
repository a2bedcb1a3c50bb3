"""What a scientist would write without this package. Each finds one draw's joint optimum for A. sirm."""

import math

import numpy as np
from scipy import integrate, optimize

SIRM = {"M": 0.96, "K": 0.98, "Winf": 163.87, "Linf": 25.4, "t0": -0.016, "tr": 0.53, "tmax": 2.63, "delta_C": 0.055}


def lattice_search(p=SIRM):
    """Haputhantri's exhaustive search in NumPy: F from 0.1 to 5 and tc from 0.1 to 4, in steps of 0.01."""
    F, tc = np.arange(10, 501) / 100, np.clip(np.arange(10, 401) / 100, p["tr"], p["tmax"])[:, None]
    total = 0
    for n, u in enumerate((1, -3, 3, -1)):
        Z = F + p["M"] + n * p["K"]
        total = total + u / Z * np.exp(-n * p["K"] * (tc - p["t0"])) * (1 - np.exp(-Z * (p["tmax"] - tc)))
    return (F * np.exp(-p["M"] * (tc - p["tr"])) * p["Winf"] * total).max()


def ode_search(p=SIRM):
    """L-BFGS-B over F and Lc, with yield from solve_ivp at a tolerance that finite differences can work with."""
    recruitment = p["t0"] - math.log(1 - 10.5 / p["Linf"]) / p["K"]

    def loss(x):
        def rates(t, y):
            c = 1 - np.exp(-p["K"] * (t - p["t0"]))
            fishing = x[0] / (1 + 3 ** ((x[1] / p["Linf"] - c) / p["delta_C"]))
            return [-(p["M"] + fishing) * y[0], fishing * y[0] * p["Winf"] * c**3]

        return -integrate.solve_ivp(rates, (recruitment, p["tmax"]), [1.0, 0.0], rtol=1e-8, atol=1e-10).y[1, -1]

    return -optimize.minimize(loss, [2.5, 16.0], method="L-BFGS-B", bounds=[(0.1, 5), (10.5, 22)]).fun
