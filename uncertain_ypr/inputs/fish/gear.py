"""Which young fish a sample of ages could hold, by the study's smallest length or its gear."""

import math

import numpy as np
from scipy import special

from uncertain_ypr.fitting.ages import Retention
from uncertain_ypr.inputs.sources.source import Context
from uncertain_ypr.support.arrays import Floats

_PROBIT = 1.7  # the sd of the normal curve that is nearest to a logistic of width 1
_SELDOM, _FEW = 0.02, 0.01  # a gear did not take a sample of which over a few are of lengths that it seldom keeps


def _of_the_study(context: Context, longest: float) -> Retention | None:
    centres = {name: parameter.stated_centre for name, parameter in context.parameters.items()}
    Lc, limit = centres.get("Lc"), context.model.min_length
    if not Lc or context.model.curve not in (None, "logistic", "knife_edge") or (limit or 0) > Lc:
        return Retention(limit) if limit else None
    if SL95 := centres.get("SL95"):
        return Retention(Lc, _PROBIT * (SL95 - Lc) / math.log(19))
    L75 = centres.get("L75") or Lc + (centres.get("delta_C") or 0) * longest
    return Retention(Lc, _PROBIT * (L75 - Lc) / math.log(3))


def retention_by_gear(context: Context, lengths: Floats) -> Retention | None:
    """None unless the fish could have come from the study's gear. A survey's seldom could."""
    if found := _of_the_study(context, float(lengths.max())):
        least = found.length + found.sd * special.ndtri(_SELDOM)
        return found if np.mean(lengths < least) <= _FEW else None
    return None
