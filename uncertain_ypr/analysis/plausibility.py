"""Warnings about inputs that are possible, but more likely to be a slip."""

import itertools
import math
from collections.abc import Iterator

import numpy as np
from scipy import special

from uncertain_ypr.errors import Notice
from uncertain_ypr.inputs.keys.estimators import ESTIMATORS
from uncertain_ypr.inputs.keys.glossary import AGEMAX, CENTIMETRES, GRAMS, LARGEST_SEEN, is_agemax
from uncertain_ypr.inputs.keys.header_units import cuts
from uncertain_ypr.inputs.schema import origin_of
from uncertain_ypr.models.job import Job
from uncertain_ypr.study.study import Study
from uncertain_ypr.support.names import either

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
_OTHER_UNIT = "Is it in another unit than Linf?"
_MONTHS = "Is it in months, or is it a length?"
# Each quantity, what it is set against, the range that nearly every stock is in, and the slips below and above it.
_RANGES = (
    ("Lm50", "/Linf", 0.15, math.inf, _OTHER_UNIT, ""),
    ("Lm95", "/Linf", 0, 1, "", "Over 5% of the oldest fish never mature. Check its unit, and any share of Linf."),
    ("Lc", "/Linf", 0.06, math.inf, _OTHER_UNIT + " Or is it a mesh size?", ""),
    ("delta_C", "", 0, 0.6, "", "It is (L75 - L50)/Linf. Is it a length, or a range from 25% to 75%?"),
    ("tm", "*K", 0, 4, "", _MONTHS),
    ("tc", "*K", -math.inf, 5, "", _MONTHS),
    ("tr", "*K", -math.inf, 3, "", _MONTHS),
    ("longevity", "*K", 0.5, 25, "Is K per month?", _MONTHS),
    ("t0", "*K", -1.5, 1.5, "Is it in months?", "Is it in months, or has it lost its minus sign?"),
    ("F", "/M", 0, 40, "", "Is it a percentage?"),
    ("F_M", "", 0, 20, "", "Is it a percentage?"),
    ("b", "", 2, 4, "Are a and b swapped?", "Are a and b swapped?"),
    ("temperature", "", -math.inf, 35, "", "Is it in degrees Fahrenheit?"),
    ("selection_factor", "", 0.7, 15, "Is the mesh in mm and the length in cm?", "Is the mesh in a larger unit?"),
)  # fmt: skip


def _condition(p: dict[str, float], own: str, length: str, weight: str) -> float:
    """The weight at Linf over that of a usual fish, if ``a``, or else Linf and Winf, were in these units."""
    centimetres = p["Linf"] * CENTIMETRES[own if "a" in p else length]
    Winf = p["a"] * (centimetres / CENTIMETRES[length]) ** p["b"] if "a" in p else p["Winf"]
    return float(Winf * GRAMS[weight] / (0.01 * centimetres**3))


def _weight(job: Job, p: dict[str, float]) -> Iterator[Notice]:
    """Fish from eels to puffers weigh between about 0.001 and 0.04 g per cubic centimetre of length."""
    study = job.model.setup.study
    length, weight, name = study.units.length, study.units.weight, "a" if "a" in p else "Winf"
    if "Winf" not in p or "Linf" not in p or p["Winf"] == 1 or {"a", "Winf"} & set(study.meant):
        return
    ratio = _condition(p, length, length, weight)
    fitting = [units for units in _USUAL_UNITS if 1 / 3 < _condition(p, length, *units) < 3]
    if (1 / 6 < ratio < 6) or (1 / 30 < ratio < 8 and ("cm", "g") not in fitting):
        return
    cause = "Check [units]" + ", and that a is not a log10 intercept" * (name == "a") + "."
    if fitting:
        names = either([f"{one} and {other}" for one, other in fitting[:2]], "or if for")
        cause = f"{'a' if name == 'a' else 'The two'} would fit if for {names}, but [units] are {length} and {weight}."
    if fitting and name == "a":
        cause += f" In those, a would be {p['a'] * _condition(p, length, *fitting[0]) / ratio:.4g}."
    yield Notice(
        "implausible_weight",
        f"Winf is {p['Winf']:.4g} {weight}, but a fish of Linf = {p['Linf']:.4g} {length} usually weighs about "
        f"{p['Winf'] / ratio:.2g} {weight}: {max(ratio, 1 / ratio):,.0f} times {'less' if ratio > 1 else 'more'}. "
        f"{cause} If the shape is meant, as for a carapace or a shell, put {_meant(name)}",
    )


def _meant(name: str) -> str:
    return f'meant = ["{name}"] at the top of the study.'


def _slips(job: Job, p: dict[str, float]) -> Iterator[Notice]:
    setup = job.model.setup
    open_to_doubt = [name for name in setup.study.given if name in p and name not in setup.study.meant]
    shares = [
        name
        for name in ("Lm50", "Lm95", "Lc", "L75", "SL95", "Lmax")
        if name in open_to_doubt and 0 < p[name] <= min(1, 0.15 * p.get("Linf", 0))
    ]
    if shares:
        unit, first = setup.study.units.length, shares[0]
        yield Notice(
            "share_of_Linf",
            f"{either([f'{name} = {p[name]:.3g}' for name in shares], 'and')} look{'s' * (len(shares) == 1)} like a "
            f"share of Linf, but lengths are in {unit}. As a share, "
            f"{first} would be {p[first] * p['Linf']:.3g} {unit}.",
        )
    for name, against, low, high, too_low, too_high in _RANGES:
        if (
            name in open_to_doubt
            and name not in (*shares, *setup.model.parameters)
            and p[name]
            and p.get(against[1:], not against)
        ):
            other = p.get(against[1:], 1.0)
            if not low <= (x := p[name] * other if against[:1] == "*" else p[name] / other) <= high:
                beside = f" beside {against[1:]} = {other:.4g}" * bool(against)
                yield Notice(
                    "implausible_value",
                    f"{name} = {p[name]:.4g} is unusually {'low' if x < low else 'high'}{beside}. "
                    f"{too_low if x < low else too_high} If it is right, put {_meant(name)}",
                )
    for name, parameter in setup.study.parameters.items():
        if name in open_to_doubt and (0 < (parameter.percent or 0) < 1 or (parameter.cv or 0) >= 2):
            slip = "percent is 10 for ±10%, not 0.1" if parameter.percent else "cv is 0.02 for 2%, not 2"
            yield Notice("implausible_value", f"{name}: {slip}. If its spread is right, put {_meant(name)}")


def share_cut_off(job: Job) -> float:
    """The share of the unfished spawning biomass that lies beyond the end of the central cohort."""
    stock = job.model.centre
    p = stock.first()
    if not (job.model.setup.model.needs_maturity and p["tr"] < p["tmax"] < math.inf):
        return 0.0
    edges, biomass, died = (p["tr"], p["tmax"], p["tmax"] + 30 / p["M_at_Linf"]), [], 0.0
    for start, stop in itertools.pairwise(edges):
        t = start + (stop - start) * (np.arange(2000) + 0.5) / 2000
        c = stock.length(t, np.zeros(t.size, dtype=int))
        M, h = p["M_at_Linf"] * c ** -p.get("M_exponent", 0), (stop - start) / t.size
        mature = t >= p.get("tm", -math.inf)
        if "Lm95" in p:
            mature = special.expit(math.log(19) * (c * p["Linf"] - p["Lm50"]) / (p["Lm95"] - p["Lm50"]))
        biomass.append((stop - start) * np.mean(mature * c ** p["b"] * np.exp(M * h / 2 - died - np.cumsum(M * h))))
        died += np.sum(M * h)
    return float(biomass[1] / sum(biomass)) if sum(biomass) else 0.0


def _cut_short(job: Job, p: dict[str, float]) -> Iterator[Notice]:
    setup = job.model.setup
    name = "Lmax" if "Lmax" in p else "tmax"
    if name in setup.study.meant or not (job.model.has_spr or name == "Lmax") or (share := share_cut_off(job)) < _MUCH:
        return
    oldest = (
        "tmax ends the cohort: no fish lives beyond it. If yours is the oldest fish seen, give it as longevity "
        "(in a batch, with --column tmax=longevity)."
    )
    yield Notice(
        "cohort_cut_short",
        f"{name} = {p[name]:.4g} cuts off {share:.0%} of the unfished {'spawning ' * job.model.has_spr}biomass, which "
        f"makes fishing look safer. {LARGEST_SEEN if name == 'Lmax' else oldest} If it is meant, put {_meant(name)}",
    )


def _life_history(job: Job, p: dict[str, float]) -> Iterator[Notice]:
    setup = job.model.setup
    if "M_K" in p and not 0.2 <= p["M_K"] <= 7 and not {"M", "K", "M_K"} & set(setup.study.meant):
        yield Notice(
            "implausible_M_K",
            f"M/K is {p['M_K']:.3g}, far outside the 0.3 to 5 of most stocks. Check that M and K are both per year.",
        )
    if job.model.never_matures or p.get("Lm50", 0) >= p.get("Linf", math.inf):
        name = "tm" if "tm" in setup.given else "Lm50"
        effect = "SPR cannot be computed" if job.model.never_matures else "fewer than half ever mature"
        yield Notice(
            "maturity_above_Linf",
            f"{name} ({p[name]:.4g}) is beyond Linf or the end of the cohort, so {effect}. Check its value and unit.",
        )
    if setup.has_lever and not setup.smooth_gear and not setup.has_spread and "tc" in p and p["tc"] >= p["tmax"]:
        yield Notice(
            "gear_never_reached",
            "At the central parameters the fish never reach the current gear, so it gives no yield.",
        )
    elif p.get("C50", 0) >= 1:
        yield Notice(
            "gear_above_Linf", "The current length at capture is above Linf, so little is caught. Check its unit."
        )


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
        found = f"M is estimated from agemax = {longevity:.3g}, which is about 3/K ({3 / p['K']:.3g})."
    elif how == "typed" or is_drawn:
        found = "agemax is read as longevity."
    else:
        return
    instead = ' and write M = { estimator = "hamel_cope_k" }' if gives_M else ""
    yield Notice(
        "agemax_as_longevity",
        f"{found} {AGEMAX} If yours is that default, leave it out{instead}. "
        f"If it is the age of the oldest fish that were aged, put {_meant('longevity')}",
    )


def _settings(job: Job) -> Iterator[Notice]:
    setup = job.model.setup
    options = setup.study.model
    if options.releases_fish and options.release_mortality is None and "release_mortality" not in setup.given:
        yield Notice(
            "release_mortality_default", "release_mortality is not given, so every released fish is taken to survive."
        )
    if options.birth and setup.seasonal_growth:
        yield Notice(
            "ts_counts_from_birth",
            "birth moves the fishing season only: ts is an age, counted from birth. "
            "If yours is a time of year, subtract birth.",
        )


def plausibility(job: Job) -> list[Notice]:
    p = job.model.centre.first()
    general = [*_cut_short(job, p), *_weight(job, p), *_life_history(job, p), *_slips(job, p), *_settings(job)]
    return [*job.model.type.doubts(job.model.centre, job.box), *general, *_agemax(job, p)]
