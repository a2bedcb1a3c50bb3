"""How often the interval of SPR is right for short-lived fish. This is the table of them in docs/lengths.md."""

import tempfile
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from itertools import product
from pathlib import Path

import numpy as np
from helpers import lognormal, study
from survey_model import random_population, write_survey

from uncertain_ypr.pipeline.plan import make_plan

SURVEYS, DRAWS = 200, 400
FIRST_SEED = 1000  # the raising was developed on lower seeds
MOST_BELOW = 0.1
# Each row has its K per year, and the share by which effort goes up and down within a year.
ROWS = ((1, 0), (1.5, 0), (2, 0), (3, 0), (2, 0.8))


def one_survey(row, seed):
    """Return the true SPR, and then its 5%, 50% and 95% points without monthly_catch and with it."""
    (K, effort_swing), rng = row, np.random.default_rng([seed, 30, ROWS.index(row)])
    usual, usual_M = random_population(rng)
    faster = K / usual.K
    truth = replace(
        usual, K=K, M=usual.M * faster, F=usual.F * faster, effort_swing=effort_swing, effort_peak=rng.random()
    )
    fish, landings = truth.survey_with_landings(rng)
    stated = {"M": lognormal(usual_M * faster, 0.2), "K": K, "t0": 0, "F": None, "Lc": None}
    stated |= {"Linf": lognormal(truth.Linf * rng.lognormal(0, 0.04), 0.04), "Lm50": truth.Lm50, "Lm95": truth.Lm95}
    tables = {"sampling": {"n": DRAWS, "seed": seed, "max_excluded": 0.9}, "analysis": {"outputs": ["spr"]}}
    found = [truth.spr()]
    with tempfile.TemporaryDirectory() as folder:
        write_survey(Path(folder, "fish.csv"), fish)
        for keys in ({}, {"monthly_catch": landings}):
            model, lengths = {"name": "cohort", "gear": "trawl"}, {"file": "fish.csv"} | keys
            plan = make_plan(study(stated, model, folder, lengths=lengths, **tables))
            spr = plan.job.at_points((plan.design.points(0, DRAWS), DRAWS))["spr"]
            found.extend(np.nanquantile(spr, [0.05, 0.5, 0.95]))
    return found


def _figures(truth, low, median, high):
    within = np.mean((low <= truth) & (truth <= high))
    return f"{np.median(median / truth):.2f} | {within:.1%} | {np.mean(truth < low):.1%}"


def table():
    yield "| K per year | Effort | `monthly_catch` | Median SPR over the truth | Within the interval | Below it | |"
    yield "|---|---|---|---|---|---|---|"
    tasks = product(ROWS, range(FIRST_SEED, FIRST_SEED + SURVEYS))
    with ProcessPoolExecutor() as pool:
        found = np.reshape(list(pool.map(one_survey, *zip(*tasks, strict=True))), (len(ROWS), SURVEYS, -1))
    for (K, effort_swing), surveys in zip(ROWS, found, strict=True):
        truth, as_measured, raised = surveys[:, 0], surveys[:, 1:4].T, surveys[:, 4:].T
        label = f"| {K:g} | {'seasonal' if effort_swing else 'even'} |"
        verdict = "met" if np.mean(truth < raised[0]) <= MOST_BELOW else "missed"
        yield f"{label} without | {_figures(truth, *as_measured)} | |"
        yield f"{label} with | {_figures(truth, *raised)} | {verdict} |"
