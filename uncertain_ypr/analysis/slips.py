"""Warnings about values that are possible, but more likely to be a slip of the unit or the decimal point.

They need no model, so the command ``fit`` gives the same ones as ``check``, ``run`` and the app.
"""

import math
from collections.abc import Collection, Iterator, Mapping
from typing import NamedTuple

from uncertain_ypr.errors import Notice
from uncertain_ypr.inputs.keys.glossary import AT, CENTIMETRES, GRAMS, own_name, split_name
from uncertain_ypr.inputs.schema import StudyFile

from . import messages

# Pairs of units in which length-weight relations are published.
_USUAL_UNITS = (
    ("cm", "g"),
    ("cm", "kg"),
    ("mm", "g"),
    ("in", "lb"),
    ("m", "kg"),
    ("mm", "mg"),
    ("mm", "kg"),
    ("in", "g"),
)
_USUAL_CONDITION = 0.01  # grams for each cubic centimetre of length
_LEAST_LM50 = 0.15  # of Linf
_LOWEST_M_K, _HIGHEST_M_K = 0.2, 7
_HUGE_CV = 2
_LONGEST = 700  # cm. Only a few sharks have a larger Linf


class _Usual(NamedTuple):
    """The range that nearly every stock is in, for a parameter itself or for it ``over`` or ``times`` another."""

    low: float = -math.inf
    high: float = math.inf
    over: str | None = None
    times: str | None = None


_USUAL = {
    "Lm50": _Usual(low=_LEAST_LM50, over="Linf"),
    "Lm95": _Usual(0, 1, over="Linf"),
    "Lc": _Usual(low=0.06, over="Linf"),
    "L0": _Usual(high=0.6, over="Linf"),
    "K": _Usual(low=0.015),
    "delta_C": _Usual(0, 0.6),
    "tm": _Usual(0, 4, times="K"),
    "tc": _Usual(high=5, times="K"),
    "tr": _Usual(high=3, times="K"),
    "longevity": _Usual(0.5, 25, times="K"),
    "t0": _Usual(-1.5, 1.5, times="K"),
    "F": _Usual(0, 40, over="M"),
    "F_M": _Usual(0, 20),
    "b": _Usual(2, 4),
    "temperature": _Usual(high=35),
    "selection_factor": _Usual(0.7, 15),
}


def _condition(p: dict[str, float], own: str, length: str, weight: str) -> float:
    """The weight at Linf over that of a usual fish, if ``a``, or else Linf and Winf, were in these units."""
    centimetres = p["Linf"] * CENTIMETRES[own if "a" in p else length]
    Winf = p["a"] * (centimetres / CENTIMETRES[length]) ** p["b"] if "a" in p else p["Winf"]
    return float(Winf * GRAMS[weight] / (_USUAL_CONDITION * centimetres**3))


def unusual_weight(study: StudyFile, p: dict[str, float]) -> Iterator[Notice]:
    """Fish from eels to puffers weigh between about 0.001 and 0.04 g per cubic centimetre of length."""
    length, weight = study.units.length, study.units.weight
    if "a" in p and "Linf" in p:
        p = {"b": 3.0} | p
        p["Winf"] = p["a"] * p["Linf"] ** p["b"]
    if "Winf" not in p or "Linf" not in p or p["Winf"] == 1 or {"a", "Winf"} & set(study.meant):
        return
    ratio = _condition(p, length, length, weight)
    fitting = [units for units in _USUAL_UNITS if 1 / 3 < _condition(p, length, *units) < 3]
    is_usual = 1 / 6 < ratio < 6
    may_be_an_odd_shape = 1 / 30 < ratio < 8 and ("cm", "g") not in fitting
    if is_usual or may_be_an_odd_shape:
        return
    if any(source.key == "weight" and "a" in source.gives(study.parameters) for source in study.sources):
        yield messages.implausible_fitted_weight(ratio, (length, weight), fitting)
        return
    converted_a = None
    if fitting and "a" in p:
        converted_a = p["a"] * _condition(p, length, *fitting[0]) / ratio
    yield messages.implausible_weight(
        p["Winf"], p["Linf"], ratio, (length, weight), fitting, from_a="a" in p, converted_a=converted_a
    )


def _unusual(name: str, usual: _Usual, p: dict[str, float]) -> Iterator[Notice]:
    other_name = usual.over or usual.times
    other = p.get(other_name, 0.0) if other_name else 1.0
    if not (p[name] and other):
        return
    x = p[name] * other if usual.times else p[name] / other
    if not usual.low <= x <= usual.high:
        yield messages.unusual_value(name, p[name], other_name, other, is_low=x < usual.low)


def _slips(study: StudyFile, p: dict[str, float], gear: str, models_own: Collection[str]) -> Iterator[Notice]:
    """Among the parameters of one gear or, if ``gear`` is "", among those of the fish and of a plain study's gear."""
    given = [split_name(name)[0] for name in study.given if split_name(name)[1] == gear]
    meant = {*study.meant, *(name.removesuffix(AT + gear) for name in study.meant)}
    open_to_doubt = [name for name in given if name in p and name not in meant]
    largest_share = min(1, _LEAST_LM50 * p.get("Linf", 0))
    shares: dict[str, float] = {
        name: p[name]
        for name in ("Lm50", "Lm95", "Lc", "L75", "SL95", "Lmax")
        if name in open_to_doubt and 0 < p[name] <= largest_share
    }
    if shares:
        yield messages.share_of_Linf(shares, p["Linf"], study.units.length)
    for name, usual in _USUAL.items():
        if name in open_to_doubt and name not in shares and name not in models_own:
            yield from _unusual(name, usual, p)
    for name in open_to_doubt:
        parameter = study.parameters.get(own_name(name, gear))
        if parameter and (0 < (parameter.percent or 0) < 1 or (parameter.cv or 0) >= _HUGE_CV):
            yield messages.unusual_spread(name, is_percent=bool(parameter.percent))


def _life_history(study: StudyFile, p: dict[str, float], never_matures: bool) -> Iterator[Notice]:
    is_meant = any(name in study.meant for name in ("M", "K", "M_K"))
    if "M_K" in p and not _LOWEST_M_K <= p["M_K"] <= _HIGHEST_M_K and not is_meant:
        yield messages.implausible_M_K(p["M_K"])
    if never_matures or p.get("Lm50", 0) >= p.get("Linf", math.inf):
        name = "tm" if "tm" in study.given else "Lm50"
        yield messages.maturity_above_Linf(name, p[name], never_matures=never_matures)
    if p.get("Linf", 0) * CENTIMETRES[study.units.length] > _LONGEST and "Linf" not in study.meant:
        yield messages.huge_Linf(p["Linf"], study.units.length, is_fitted="Linf" in study.from_sources)


def likely_slips(
    study: StudyFile,
    p: dict[str, float],
    gears: Mapping[str, dict[str, float]],
    *,
    models_own: Collection[str] = (),
    never_matures: bool = False,
) -> Iterator[Notice]:
    """Warn of each central value in ``p`` that is unusual, by itself or beside another.

    With several gears, ``gears`` has the same values with each gear's own under their plain names. ``models_own`` are
    the parameters to which a user's model gives its own meaning.
    """
    yield from unusual_weight(study, p)
    yield from _life_history(study, p, never_matures)
    yield from _slips(study, p, "", models_own)
    for name, own in gears.items():
        found = list(_slips(study, own, name, models_own))
        if own.get("C50", 0) >= 1:
            found.append(messages.gear_above_Linf())
        yield from (notice.inside("gear", name) for notice in found)
