"""How often the 90% intervals from dated lengths are right. This is the table in docs/fits.md."""

import tempfile
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np
from fit_helpers import one_survey

SURVEYS, DRAWS = 200, 400
FIRST_SEED = 1000  # the fit's allowance for its own error was set on lower ones
LEAST, MOST = 0.85, 0.98


def _survey(seed):
    with tempfile.TemporaryDirectory() as folder:
        return one_survey(Path(folder), seed, DRAWS)


def table():
    with ProcessPoolExecutor() as pool:
        intervals, statuses = zip(*pool.map(_survey, range(FIRST_SEED, FIRST_SEED + SURVEYS)), strict=True)
    yield f"Of {SURVEYS} surveys, {statuses.count('weak')} were `weak` and {statuses.count('poor')} `poor`."
    yield from (
        "",
        "| Of | Within the interval | Below it | Median top over bottom | Target | |",
        "|---|---|---|---|---|---|",
    )
    for name, (truth, low, high) in zip(("Linf", "K", "SPR"), np.transpose(intervals, (1, 2, 0)), strict=True):
        within = np.mean((low <= truth) & (truth <= high))
        figures = f"{within:.1%} | {np.mean(truth < low):.1%} | {np.median(high / low):.2f}"
        yield f"| {name} | {figures} | {LEAST:.0%} to {MOST:.0%} | {'met' if LEAST <= within <= MOST else 'missed'} |"
