"""Seeded life histories and gears for property tests, and a quick way to run a model."""

import math

import numpy as np

from uncertain_ypr import Study
from uncertain_ypr.models.model import Model
from uncertain_ypr.models.parameters.search import Box

SIRM = {"M": 0.96, "K": 0.98, "Winf": 163.87, "Linf": 25.4, "t0": -0.016, "tr": 0.53, "tmax": 2.63}


def log_uniform(rng, low, high):
    return math.exp(rng.uniform(math.log(low), math.log(high)))


def life_history(rng, slowest=0.03, allometric=True):
    K = log_uniform(rng, slowest, 4)
    p = {"K": K, "M": K * log_uniform(rng, 0.3, 5), "Linf": 50.0, "Winf": 1000.0, "t0": rng.uniform(-0.2, 0) / K}
    p["tr"] = rng.choice([p["t0"], 0, rng.uniform(0, 0.3) / K])
    if rng.random() < 0.5:
        p["tmax"] = rng.uniform(1.5, 6) / K
    if allometric and rng.random() < 0.5:
        p["b"] = rng.uniform(2.4, 3.6)
    return p


def random_season(rng):
    rows = rng.choice([0, 0, 0.3, 1, 1, 2], size=(rng.choice([1, 1, 3]), rng.choice([4, 12])))
    rows[:, rng.integers(4)] = 1
    return {"season": rows.tolist(), "birth": float(rng.choice([0, rng.random()]))}


def random_fishery(rng, selectivity, seasonal=False, limits=False):
    """Options and parameters of a cohort. Seasonal ones are short-lived, to keep the oracle quick."""
    p = life_history(rng, slowest=0.5 if seasonal else 0.03)
    options = {"selectivity": selectivity}
    p |= {
        "logistic": {"delta_C": log_uniform(rng, 0.002, 0.35)},
        "normal": {"dome_sd": 50 * log_uniform(rng, 0.02, 0.3)},
        "lognormal": {"dome_sdlog": log_uniform(rng, 0.05, 0.8)},
    }.get(selectivity, {})
    if seasonal:
        p["tmax"] = min(p.get("tmax", 6), 6)
        options |= random_season(rng)
        if rng.random() < 0.6:
            options["growth"] = str(rng.choice(["somers", "pauly_gaschutz"]))
            p |= {"amplitude": float(rng.choice([1, rng.random()])), "ts": rng.random()}
    if limits:
        low = rng.uniform(10, 30)
        key = str(rng.choice(["min_length", "harvest_slot", "protected_slot", "protected_slot"]))
        options[key] = low if key == "min_length" else [low, low + rng.uniform(3, 15)]
        options["release_mortality"] = float(rng.choice([0, 0.2, 1]))
    return options, p


def outputs(model, parameters, search, names):
    """Outputs for one set of parameters, without the analyses of a whole run."""
    study = Study.from_dict({"model": model, "parameters": parameters, "search": search})
    values = {name: np.array([float(value)]) for name, value in parameters.items()}
    found = Model(study, parameters).evaluate(values, Box.of(study.search), names, needs_spr=False)
    return {name: column[0] for name, column in found.items()}
