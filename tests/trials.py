"""How often the 90% interval of SPR holds the truth, in fisheries from the independent operating model."""

from typing import NamedTuple

import numpy as np
import operating_model
from helpers import lognormal, study

from uncertain_ypr.pipeline.plan import make_plan

REEF_FISH = {"M": 0.45, "K": 0.3, "Linf": 50, "Lm50": 27, "Lm95": 32}
SARDINE = {"M": 1.7, "K": 1.0, "Linf": 20, "Lm50": 11.5, "Lm95": 13.5}
ALL_THREE = {"sigmaR": 0.6, "hauls": 5, "one_month": True, "pulse": True, "trend": 0.1}


class Truth(NamedTuple):
    """``catch`` has arguments of the operating model's ``sample``, and ``sdlog`` is that of M."""

    name: str
    catch: dict
    sdlog: float = 0.2
    fish: dict = REEF_FISH
    F_M: tuple = (0.5, 2.5)
    is_gillnet: bool = False


TRUTHS = (
    Truth("Steady", {}),
    Truth("Year classes vary", {"sigmaR": 0.6}),
    Truth("Five trips", {"hauls": 5}),
    Truth("A sardine, in one month", {"one_month": True, "pulse": True}, fish=SARDINE),
    Truth("All three, and rising effort", ALL_THREE),
    Truth("Year classes vary", {"sigmaR": 0.6}, 0.05),
    Truth("All three, and rising effort", ALL_THREE, 0.05),
    Truth("Steady", {}, 0.6),
    Truth("Steady, F/M from 0.05 to 0.5", {}, F_M=(0.05, 0.5)),
    Truth("Steady, F/M from 0.05 to 0.5", {}, 0.6, F_M=(0.05, 0.5)),
    Truth("A gillnet, and said to be", {}, is_gillnet=True),
)


def write_fish(path, lengths, trips=0):
    """One row a fish. The operating model gives each trip's fish together."""
    trip = np.arange(lengths.size) * trips // lengths.size + 1
    rows = (
        f"{length:.1f},{number}" if trips else f"{length:.1f}" for length, number in zip(lengths, trip, strict=True)
    )
    path.write_text("\n".join(["length,trip" if trips else "length", *rows]) + "\n")


def one_fishery(folder, truth, seed, draws):
    """The true SPR, and the ends of its interval. M and Linf are drawn from what the study states."""
    rng, fish = np.random.default_rng([seed, TRUTHS.index(truth)]), truth.fish
    M, Linf = fish["M"] * rng.lognormal(0, truth.sdlog), fish["Linf"] * rng.normal(1, truth.sdlog / 5)
    gear = {"Lc": rng.uniform(0.35, 0.55) * Linf, "width": 0.04 * Linf, "dome": 0.2 if truth.is_gillnet else 0}
    stock = operating_model.Stock(**fish | {"M": M, "Linf": Linf}, F=M * rng.uniform(*truth.F_M), **gear)
    write_fish(folder / "fish.csv", operating_model.sample(stock, rng, **truth.catch), truth.catch.get("hauls", 0))
    stated = fish | {"M": lognormal(fish["M"], truth.sdlog), "t0": 0, "F": None, "Lc": None}
    stated["Linf"] = {"dist": "normal", "mean": fish["Linf"], "cv": truth.sdlog / 5}
    lengths = {"file": "fish.csv"} | ({"months": [6]} if truth.catch.get("one_month") else {})
    model = {"name": "cohort", "gear": "gillnet" if truth.is_gillnet else "trawl"}
    tables = {"lengths": lengths, "sampling": {"n": draws, "seed": seed}, "analysis": {"outputs": ["spr"]}}
    plan = make_plan(study(stated, model, folder, **tables))
    low, high = np.nanquantile(plan.job.at_points((plan.design.points(0, draws), draws))["spr"], [0.05, 0.95])
    return stock.steady()[1], low, high


def coverage(folder, truth, fisheries, draws):
    """The shares of fisheries whose truth is within the interval, and below it."""
    spr, low, high = np.array([one_fishery(folder, truth, seed, draws) for seed in range(fisheries)]).T
    return np.mean((low <= spr) & (spr <= high)), np.mean(spr < low)
