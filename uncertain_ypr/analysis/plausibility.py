"""Warnings about inputs that are possible, but more likely to be a slip."""

import math
from collections.abc import Iterator

from ..errors import Notice
from ..models.job import Job
from ..models.optimum import Optimiser
from ..models.standalone import BuiltinModel
from ..study.glossary import CENTIMETRES, GRAMS


def _weight(job: Job, p: dict[str, float]) -> Iterator[Notice]:
    """Fish from eels to puffers weigh between about 0.001 and 0.04 g per cubic centimetre of length."""
    units = job.model.traits.study.units
    if "Winf" not in p or "Linf" not in p or p["Winf"] == 1:
        return
    typical = 0.01 * (p["Linf"] * CENTIMETRES[units.length]) ** 3 / GRAMS[units.weight]
    if not 1 / 30 < (ratio := p["Winf"] / typical) < 30:
        cause = (
            "that a is not a log10 intercept and is in these units"
            if "a" in p
            else "for mm against cm, and kg against g"
        )
        yield Notice(
            "implausible_weight",
            f"Winf is {p['Winf']:.4g} {units.weight}, but a fish of Linf = {p['Linf']:.4g} {units.length} usually "
            f"weighs about {typical:.2g} {units.weight}: "
            f"{max(ratio, 1 / ratio):,.0f} times {'less' if ratio > 1 else 'more'}. "
            f"Check [units], and {cause}.",
        )


def _life_history(job: Job, p: dict[str, float]) -> Iterator[Notice]:
    traits = job.model.traits
    if "M_K" in p and not 0.2 <= p["M_K"] <= 7:
        yield Notice(
            "implausible_M_K",
            f"M/K is {p['M_K']:.3g}, far outside the 0.3 to 5 of most stocks. Check that M and K are both per year.",
        )
    if job.model.never_matures or p.get("Lm50", 0) >= p.get("Linf", math.inf):
        name = "tm" if "tm" in traits.given else "Lm50"
        effect = "SPR cannot be computed" if job.model.never_matures else "fewer than half ever mature"
        yield Notice(
            "maturity_above_Linf",
            f"{name} ({p[name]:.4g}) is beyond Linf or the end of the cohort, so {effect}. Check its value and unit.",
        )
    if traits.selectivity == "knife_edge" and "tc" in p and p["tc"] >= p["tmax"]:
        yield Notice(
            "gear_never_reached",
            "At the central parameters the fish never reach the current gear, so it gives no yield.",
        )
    elif p.get("C50", 0) >= 1:
        yield Notice(
            "gear_above_Linf", "The current length at capture is above Linf, so little is caught. Check its unit."
        )


def _settings(job: Job) -> Iterator[Notice]:
    traits = job.model.traits
    options = traits.study.model
    if options.releases_fish and options.release_mortality is None and "release_mortality" not in traits.given:
        yield Notice(
            "release_mortality_default", "release_mortality is not given, so every released fish is taken to survive."
        )
    if options.birth and traits.seasonal_growth:
        yield Notice(
            "ts_counts_from_birth",
            "birth moves the fishing season only: ts is an age, counted from birth. "
            "If yours is a time of year, subtract birth.",
        )


def _recursion(job: Job) -> Notice:
    """How far Pauly and Soriano's recursion is from the integral that it stands for."""
    centre = job.model.centre
    curves = job.model.curves(centre)
    if job.model.lacks("ypr"):
        best = Optimiser(curves, job.box).joint()
        F, gear, place = best.F, best.gear, "central optimum"
    else:
        F, gear, place = centre.p["F"], centre.current_gear, "current F and gear"
    p = {name: float(column[0]) for name, column in centre.p.items()}
    start = float(centre.age((centre.traits.study.model.class_range or [0.0])[0])[0])
    width = p["gear_width"] * (gear[0] if centre.traits.proportional else 1)
    stock = {name: p[name] for name in ("M", "K", "t0")} | {
        "Winf": 1.0,
        "tr": start,
        "delta_C": min(width * math.log(3), 1),
    }
    exact = BuiltinModel("cohort").ypr(F[0], centre.age(min(gear[0], 1))[0], stock) * math.exp(
        -p["M"] * (start - p["t0"])
    )
    found = curves.ypr(F[:, None], gear)[0, 0]
    gap = f"{abs(found / exact - 1):.1%} {'below' if found < exact else 'above'}" if exact and gear[0] < 1 else "not"
    return Notice(
        "recursion_not_exact",
        f"pauly_soriano is the published recursion, not the exact integral. At this stock's {place} it gives "
        f"{found:.4g}, which is {gap} the integral. Use the cohort model for advice.",
    )


def plausibility(job: Job) -> list[Notice]:
    p = {name: float(column[0]) for name, column in job.model.centre.p.items()}
    notices = [*_weight(job, p), *_life_history(job, p), *_settings(job)]
    return notices + ([_recursion(job)] if job.model.traits.name == "pauly_soriano" else [])
