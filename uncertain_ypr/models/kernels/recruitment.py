r"""Recruitment by steepness h (Mace and Doonan 1988), and the F of most yield or profit in the steady state.

With spawning biomass S and recruitment R, both over unfished:

=============== ======================================= ==========================================
beverton_holt   R = 4 h S / (1 - h + (5 h - 1) S)       R = (4 h spr - (1 - h)) / ((5 h - 1) spr)
ricker          R = S (5 h)^(1.25 (1 - S))              R = (1 + ln(spr) / (1.25 ln(5 h))) / spr
=============== ======================================= ==========================================

The last column is the steady state, which is never below zero.
"""

import math

from .jit import inlined
from .layout import Draw


@inlined
def recruits(s: Draw, spawners: float) -> float:
    h = s.steepness
    if s.is_ricker:
        return spawners * math.pow(5 * h, 1.25 * (1 - spawners))
    return 1.0 if h == 1 else 4 * h * spawners / (1 - h + (5 * h - 1) * spawners)


@inlined
def steady_recruits(s: Draw, spr: float) -> tuple[float, float]:
    """R, which is negative beyond collapse, and its slope in SPR."""
    h, spr = s.steepness, max(spr, 1e-100)
    if s.is_ricker:
        rate = 1.25 * math.log(5 * h)
        R = (1 + math.log(spr) / rate) / spr
        return R, (1 / (rate * spr) - R) / spr
    lost = (1 - h) / ((5 * h - 1) * spr)
    return 4 * h / (5 * h - 1) - lost, lost / spr
