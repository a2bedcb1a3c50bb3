"""Warnings about inputs that are possible, but doubtful under the study's model. :mod:`.slips` has the others."""

import itertools
import math
from collections.abc import Iterator

import numpy as np

from uncertain_ypr.biology.mortality import natural_mortality
from uncertain_ypr.biology.weight import relative_weight
from uncertain_ypr.errors import Notice
from uncertain_ypr.inputs.keys.estimators import ESTIMATORS
from uncertain_ypr.inputs.keys.glossary import is_agemax
from uncertain_ypr.inputs.keys.header_units import cuts
from uncertain_ypr.inputs.schema import origin_of
from uncertain_ypr.models.job import Job
from uncertain_ypr.study.study import Study

from . import messages
from .gears import share_doubts
from .slips import likely_slips

_MUCH = 0.1  # of the unfished spawning biomass
_AGEMAX_SLACK = 0.1  # as a share of 3/K, for rounding and for a K that was since revised
_LIFETIMES, _AGES = 30, 2000  # spawners are summed up to this many times 1/M beyond tmax, at so many ages on each side


def _slips(job: Job) -> Iterator[Notice]:
    centre, setup = job.model.centre, job.model.setup
    never_matures = job.model.never_matures
    gears = {gear.setup.name: gear.first() for gear in centre.gears}
    return likely_slips(
        setup.study, centre.first(), gears, models_own=setup.model.parameters, never_matures=never_matures
    )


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
        M = natural_mortality(length, p["M_at_Linf"], p.get("M_exponent", 0))
        alive = np.exp(M * step / 2 - died - np.cumsum(M * step))
        biomass.append((stop - start) * np.mean(stock.mature(age, length) * relative_weight(length, p["b"]) * alive))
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


def _gear_out_of_reach(job: Job, p: dict[str, float]) -> Iterator[Notice]:
    setup = job.model.setup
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
    general = [*_cut_short(job, p), *_gear_out_of_reach(job, p), *_slips(job), *_settings(job)]
    return [*job.model.type.doubts(job.model.centre, job.box), *general, *_agemax(job, p), *share_doubts(job)]
