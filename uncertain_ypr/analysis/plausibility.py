"""Warnings about inputs that are possible, but more likely to be a slip."""

import itertools
import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy import special

from uncertain_ypr.errors import Notice
from uncertain_ypr.inputs.keys.estimators import ESTIMATORS
from uncertain_ypr.inputs.keys.glossary import AT, CENTIMETRES, GRAMS, is_agemax, split_name
from uncertain_ypr.inputs.keys.header_units import cuts
from uncertain_ypr.inputs.schema import origin_of
from uncertain_ypr.models.job import Job
from uncertain_ypr.models.setup import Setup
from uncertain_ypr.study.study import Study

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
_MUCH = 0.1  # of the unfished spawning biomass
_AGEMAX_SLACK = 0.1  # as a share of 3/K, for rounding and for a K that was since revised
_USUAL_CONDITION = 0.01  # grams for each cubic centimetre of length
_LEAST_LM50 = 0.15  # of Linf
_LOWEST_M_K, _HIGHEST_M_K = 0.2, 7
_HUGE_CV = 2
_LIFETIMES, _AGES = 30, 2000  # spawners are summed up to this many times 1/M beyond tmax, at so many ages on each side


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


def _weight(job: Job, p: dict[str, float]) -> Iterator[Notice]:
    """Fish from eels to puffers weigh between about 0.001 and 0.04 g per cubic centimetre of length."""
    study = job.model.setup.study
    length, weight = study.units.length, study.units.weight
    if "Winf" not in p or "Linf" not in p or p["Winf"] == 1 or {"a", "Winf"} & set(study.meant):
        return
    ratio = _condition(p, length, length, weight)
    fitting = [units for units in _USUAL_UNITS if 1 / 3 < _condition(p, length, *units) < 3]
    is_usual = 1 / 6 < ratio < 6
    may_be_an_odd_shape = 1 / 30 < ratio < 8 and ("cm", "g") not in fitting
    if is_usual or may_be_an_odd_shape:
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


def _slips(setup: Setup, p: dict[str, float], given: list[str]) -> Iterator[Notice]:
    meant = {*setup.study.meant, *(name.removesuffix(AT + setup.name) for name in setup.study.meant)}
    open_to_doubt = [name for name in given if name in p and name not in meant]
    largest_share = min(1, _LEAST_LM50 * p.get("Linf", 0))
    shares: dict[str, float] = {
        name: p[name]
        for name in ("Lm50", "Lm95", "Lc", "L75", "SL95", "Lmax")
        if name in open_to_doubt and 0 < p[name] <= largest_share
    }
    if shares:
        yield messages.share_of_Linf(shares, p["Linf"], setup.study.units.length)
    for name, usual in _USUAL.items():
        if name in open_to_doubt and name not in shares and name not in setup.model.parameters:
            yield from _unusual(name, usual, p)
    for name, parameter in setup.study.parameters.items():
        if name in open_to_doubt and (0 < (parameter.percent or 0) < 1 or (parameter.cv or 0) >= _HUGE_CV):
            yield messages.unusual_spread(name, is_percent=bool(parameter.percent))


def _slips_of_all(job: Job) -> Iterator[Notice]:
    centre, given = job.model.centre, job.model.setup.study.given
    yield from _slips(centre.setup, centre.first(), [name for name in given if AT not in name])
    for gear in centre.gears:
        name, p = gear.setup.name, gear.first()
        own = list(_slips(gear.setup, p, [split_name(x)[0] for x in given if split_name(x)[1] == name]))
        if p["C50"] >= 1:
            own.append(messages.gear_above_Linf())
        yield from (notice.inside("gear", name) for notice in own)


def share_cut_off(job: Job) -> float:
    """The share of the unfished spawning biomass that lies beyond the end of the central cohort."""
    stock = job.model.centre
    p = stock.first()
    if not (job.model.setup.model.needs_maturity and p["tr"] < p["tmax"] < math.inf):
        return 0.0
    edges = p["tr"], p["tmax"], p["tmax"] + _LIFETIMES / p["M_at_Linf"]
    biomass = []
    died = 0.0  # the mortality that has built up by the start of each part
    for start, stop in itertools.pairwise(edges):
        step = (stop - start) / _AGES
        age = start + (stop - start) * (np.arange(_AGES) + 0.5) / _AGES
        length = stock.length(age, np.zeros(_AGES, dtype=int))
        M = p["M_at_Linf"] * length ** -p.get("M_exponent", 0)
        if "Lm95" in p:
            mature = special.expit(math.log(19) * (length * p["Linf"] - p["Lm50"]) / (p["Lm95"] - p["Lm50"]))
        else:
            mature = age >= p.get("tm", -math.inf)
        alive = np.exp(M * step / 2 - died - np.cumsum(M * step))
        biomass.append((stop - start) * np.mean(mature * length ** p["b"] * alive))
        died += np.sum(M * step)
    within, beyond = biomass
    return float(beyond / (within + beyond)) if within + beyond else 0.0


def _cut_short(job: Job, p: dict[str, float]) -> Iterator[Notice]:
    setup = job.model.setup
    name = "Lmax" if "Lmax" in p else "tmax"
    if name in setup.study.meant or not (job.model.has_spr or name == "Lmax"):
        return
    if (share := share_cut_off(job)) >= _MUCH:
        yield messages.cohort_cut_short(name, p[name], share, of_spawners=job.model.has_spr)


def _life_history(job: Job, p: dict[str, float]) -> Iterator[Notice]:
    setup = job.model.setup
    is_meant = any(name in setup.study.meant for name in ("M", "K", "M_K"))
    if "M_K" in p and not _LOWEST_M_K <= p["M_K"] <= _HIGHEST_M_K and not is_meant:
        yield messages.implausible_M_K(p["M_K"])
    if job.model.never_matures or p.get("Lm50", 0) >= p.get("Linf", math.inf):
        name = "tm" if "tm" in setup.given else "Lm50"
        yield messages.maturity_above_Linf(name, p[name], never_matures=job.model.never_matures)
    starts_at_one_age = setup.has_lever and not setup.smooth_gear and not setup.has_spread
    if starts_at_one_age and "tc" in p and p["tc"] >= p["tmax"]:
        yield messages.gear_never_reached()
    elif p.get("C50", 0) >= 1:
        yield messages.gear_above_Linf()


def _is_about_three_over_K(longevity: float, K: float) -> bool:
    """3/K is the age at 95% of Linf, which may have been rounded up to a whole year."""
    return (1 - _AGEMAX_SLACK) * 3 / K <= longevity <= (1 + _AGEMAX_SLACK) * 3 / K + 1


def _agemax(job: Job, p: dict[str, float]) -> Iterator[Notice]:
    study = job.model.setup.study
    assert isinstance(study, Study)
    if "longevity" not in study.given or "longevity" in study.meant:
        return
    headers = [account.columns.get("longevity", "") for source in job.inputs.sources for account in source.accounts]
    is_drawn = any(is_agemax(stem) for header in headers for stem, _ in cuts(header))
    how, longevity = origin_of(study).agemax, job.inputs.centre["longevity"]
    M = study.parameters.get("M")
    gives_M = M is not None and any("longevity" in ESTIMATORS["M"][key].inputs for key in M.estimator or ())
    if (how or is_drawn) and gives_M and "K" in p and _is_about_three_over_K(longevity, p["K"]):
        yield messages.agemax_is_three_over_K(longevity, p["K"])
    elif how == "typed" or is_drawn:
        yield messages.agemax_as_longevity(gives_M=gives_M)


def _settings(job: Job) -> Iterator[Notice]:
    setup = job.model.setup
    options = setup.study.model
    if setup.lacks_release_mortality:
        yield messages.release_mortality_default()
    if setup.has_seasons and options.birth is None:
        yield messages.born_in_january()
    if options.birth and setup.seasonal_growth:
        yield messages.ts_counts_from_birth()


def plausibility(job: Job) -> list[Notice]:
    p = job.model.centre.first()
    general = [*_cut_short(job, p), *_weight(job, p), *_life_history(job, p), *_slips_of_all(job), *_settings(job)]
    return [*job.model.type.doubts(job.model.centre, job.box), *general, *_agemax(job, p)]
