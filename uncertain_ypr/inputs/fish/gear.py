"""Which fish a sample of ages could hold, by the gears that the study describes."""

import math
from collections.abc import Callable

import numpy as np
from scipy import special

from uncertain_ypr.biology.selection import SELECTION_CURVES, knife_edge, selection
from uncertain_ypr.fitting.chance import ChanceByLength
from uncertain_ypr.inputs.keys.gear import GILLNET
from uncertain_ypr.inputs.keys.glossary import own_name
from uncertain_ypr.inputs.sources.source import Context
from uncertain_ypr.support.arrays import Floats

Curve = Callable[[Floats], Floats]
_PROBIT = 1.7  # a logistic gear is taken as the normal ogive that is nearest to it, whose sd is so many widths
_SELDOM, _FEW = 0.02, 0.01  # a gear did not take a sample of which over a few are of lengths that it seldom keeps


def _centre(context: Context, name: str, gear: str = "") -> float | None:
    """The central value of a gear's own parameter, or else of the study's."""
    stated = context.parameters.get(own_name(name, gear)) or context.parameters.get(name)
    return stated.stated_centre if stated else None


def _selection(context: Context, gear: str, shape: str | None, longest: float) -> Curve | None:
    """None if the study does not give the gear's length at capture. The ``longest`` fish stands in for Linf."""
    if shape == "none":
        return np.ones_like
    Lc, SL95, L75, delta_C = (_centre(context, name, gear) for name in ("Lc", "SL95", "L75", "delta_C"))
    if not Lc:
        return None
    limb = L75 - Lc if L75 else (delta_C or 0) * longest
    if shape and (curve := SELECTION_CURVES[shape]).is_dome:
        sdlog = _centre(context, "dome_sdlog", gear) or float(np.mean(GILLNET))
        sd = _centre(context, "dome_sd", gear) or limb / curve.limb or sdlog * Lc
        return lambda L: selection(curve.code, L, Lc, sd)
    width = (SL95 - Lc) / math.log(19) if SL95 else limb / math.log(3)
    if shape == "knife_edge" or width <= 0:
        return lambda L: knife_edge(L, Lc)
    return lambda L: np.asarray(special.ndtr((L - Lc) / (_PROBIT * width)))


def _landed(context: Context, gear: str, shape: str | None, limit: float | None, longest: float) -> Curve | None:
    """The gear's selection, less the fish under its smallest legal length."""
    if selected := _selection(context, gear, shape, longest):
        return lambda L: selected(L) * ((limit or 0) <= L)
    return ChanceByLength.from_length(limit).at if limit else None


def _fishing_mortalities(context: Context) -> list[float | None]:
    """Each gear's central F, or a number in proportion to it."""
    names = [gear.name for gear in context.gears]
    F, F_M = ([_centre(context, key, name) for name in names] for key in ("F", "F_M"))
    M = 1.0 if all(x is None for x in F) else _centre(context, "M")
    return [ratio * M if x is None and ratio is not None and M else x for x, ratio in zip(F, F_M, strict=True)]


def _whole_catch(context: Context, longest: float) -> Curve | None:
    """With several gears, the fish are taken to be from all of them, each by its F."""
    model = context.model
    if not context.gears:
        return _landed(context, "", model.curve, model.min_length, longest)
    curves = [_landed(context, x.name, x.curve, x.min_length or model.min_length, longest) for x in context.gears]
    parts = [(F, curve) for F, curve in zip(_fishing_mortalities(context), curves, strict=True) if F != 0]
    known = [(F, curve) for F, curve in parts if F and curve]
    if parts and len(known) == len(parts):
        return lambda L: np.asarray(sum(F * curve(L) for F, curve in known))
    return ChanceByLength.from_length(model.min_length).at if model.min_length else None


def chance_of_being_caught(context: Context, lengths: Floats) -> ChanceByLength | None:
    """None unless the fish could have come from the study's gears. A survey's seldom could."""
    longest = float(lengths.max())
    if not (curve := _whole_catch(context, longest)):
        return None
    chance = ChanceByLength.of_curve(curve, longest)
    is_seldom_kept = curve(lengths) <= _SELDOM * curve(np.linspace(0.01, 1.5, 300) * longest).max()
    return chance if chance.edges.size and is_seldom_kept.mean() <= _FEW else None
