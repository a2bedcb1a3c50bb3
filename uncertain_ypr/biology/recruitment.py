r"""Recruitment by steepness h (Mace and Doonan 1988).

Spawning biomass S and recruitment R are both over their unfished values, and so have no unit.

=============== ======================================= ==========================================
Curve           Recruits from spawners                  Recruits in the steady state
=============== ======================================= ==========================================
beverton_holt   R = 4 h S / (1 - h + (5 h - 1) S)       R = (4 h spr - (1 - h)) / ((5 h - 1) spr)
ricker          R = S (5 h)^(1.25 (1 - S))              R = (1 + ln(spr) / (1.25 ln(5 h))) / spr
=============== ======================================= ==========================================
"""

from numpy import log, maximum, power, where

from . import Numbers


def recruits(spawners: Numbers, h: Numbers, is_ricker: bool) -> Numbers:
    """Return the recruits that come from a spawning biomass."""
    if is_ricker:
        return spawners * power(5 * h, 1.25 * (1 - spawners))
    return where(h == 1, 1.0, 4 * h * spawners / (1 - h + (5 * h - 1) * spawners))


def steady_recruits(spr: Numbers, h: Numbers, is_ricker: bool) -> tuple[Numbers, Numbers]:
    """Return the recruits in the steady state, which are negative beyond collapse, and their slope in SPR."""
    share = maximum(spr, 1e-100)
    if is_ricker:
        rate = 1.25 * log(5 * h)
        R = (1 + log(share) / rate) / share
        return R, (1 / (rate * share) - R) / share
    lost = (1 - h) / ((5 * h - 1) * share)
    return 4 * h / (5 * h - 1) - lost, lost / share


def collapse_spr(h: Numbers, is_ricker: bool) -> Numbers:
    """Return the SPR at which the steady state has no recruits left."""
    return power(5 * h, -1.25) if is_ricker else (1 - h) / (4 * h)
