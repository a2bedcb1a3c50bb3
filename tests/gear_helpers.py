"""Studies with several gears. Every value is illustrative."""

import gear_oracle
import numpy as np
from helpers import REFERENCE, UNEXPLAINED, lognormal
from trials import REEF_FISH

from uncertain_ypr import Study
from uncertain_ypr.pipeline.plan import make_plan

FISH = {name: value for name, value in REFERENCE.items() if name not in ("F", "Lc", "delta_C")} | {"Linf_cv": 0.1}
TRAWL = {"name": "Trawl", "gear": "trawl", "F": 0.25, "Lc": 20, "L75": 23}
GILLNET = {"name": "Gillnet", "gear": "gillnet", "F": 0.6, "Lc": 36, "dome_sdlog": 0.2}
LINE = {"name": "Line", "gear": "line", "F": 0.1, "Lc": 40, "L75": 44}


def gears_data(gears=(TRAWL, GILLNET), fish=None, model="cohort", **tables):
    parameters = {name: value for name, value in (FISH | (fish or {})).items() if value is not None}
    model = {"name": model} if isinstance(model, str) else model
    return (
        {"model": model, "parameters": parameters, "gears": list(gears), "sampling": {"n": 128}} | UNEXPLAINED | tables
    )


def gears_study(*arguments, folder=".", **tables):
    return Study.from_dict(gears_data(*arguments, **tables), folder=folder)


def centre_of(study):
    """Every output at the central values."""
    job = make_plan(study).job
    return {name: column[0] for name, column in job.at_values(job.inputs.at({}, 1)).items()}


def from_sheet(gears, shares, **lengths):
    """The same gears, each with its share and its rows of fish.csv in place of its parameters."""
    return [
        {key: gear[key] for key in ("name", "gear", "selectivity", "season", "min_length", "managed") if key in gear}
        | {"share": float(share), "lengths": {"file": "fish.csv", "where": {"gear": gear["name"]}} | lengths}
        for gear, share in zip(gears, shares, strict=True)
    ]


def write_fish_by_gear(path, gears, samples):
    rows = (f"{gear['name']},{length:.1f}" for gear, own in zip(gears, samples, strict=True) for length in own)
    path.write_text("\n".join(["gear,length", *rows]) + "\n")


def one_fishery_of_gears(folder, seed, draws, **history):
    """The true SPR under a trawl and a gillnet, and the ends of its 90% interval."""
    rng = np.random.default_rng([seed, 24])
    M, Linf = REEF_FISH["M"] * rng.lognormal(0, 0.2), REEF_FISH["Linf"] * rng.normal(1, 0.04)
    Lc, mode = rng.uniform(0.3, 0.45) * Linf, rng.uniform(0.5, 0.7) * Linf
    trawl = TRAWL | {"F": M * rng.uniform(0.25, 1.2), "Lc": Lc, "L75": Lc + 0.04 * Linf}
    gillnet = GILLNET | {"F": M * rng.uniform(0.4, 2), "Lc": mode, "dome_sdlog": rng.uniform(0.12, 0.3)}
    stock = gear_oracle.fished_by([trawl, gillnet], **REEF_FISH | {"M": M, "Linf": Linf})
    samples, shares = gear_oracle.sample_gears(stock, rng, 500, **history)
    write_fish_by_gear(folder / "fish.csv", stock.gears, samples)
    stated = REEF_FISH | {"M": lognormal(REEF_FISH["M"], 0.2), "Linf": {"dist": "normal", "mean": 50, "cv": 0.04}}
    stated |= {"t0": 0, "tr": None, "tmax": None}
    tables = {"sampling": {"n": draws, "seed": seed}, "analysis": {"outputs": ["spr"]}}
    plan = make_plan(gears_study(from_sheet(stock.gears, shares), stated, folder=folder, **tables))
    low, high = np.nanquantile(plan.job.at_points((plan.design.points(0, draws), draws))["spr"], [0.05, 0.95])
    return stock.steady()[1], low, high


def coverage_of_gears(folder, fisheries, draws, **history):
    """The shares of fisheries whose truth is within the interval, and below it."""
    spr, low, high = np.array([one_fishery_of_gears(folder, seed, draws, **history) for seed in range(fisheries)]).T
    return np.mean((low <= spr) & (spr <= high)), np.mean(spr < low)
