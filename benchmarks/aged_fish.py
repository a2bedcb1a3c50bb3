"""How often the 90% intervals from ages are right, by how the fish were chosen. This is a table in docs/fits.md."""

import tempfile
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

import numpy as np
from age_surveys import fit_one

SURVEYS, FIRST_SEED = 200, 1000
LEAST, MOST = 0.85, 0.98
# Whether the fish were chosen by length, and the study's design.
ROWS = {
    "At random": (False, None),
    "By length class": (True, None),
    'By length class, but fitted with `design = "random"`': (True, "random"),
}


def _survey(by_length, design, seed):
    with tempfile.TemporaryDirectory() as folder:
        truth, found = fit_one(Path(folder), seed, by_length, design)
    holds = [found.holds(**{name: value}) for name, value in truth.items()]
    return *holds, found["Linf"].q50 / truth["Linf"], "length_class" in found.result.chosen_by


def table():
    yield "| The fish were aged | Linf within | K within | Median Linf over the truth | Taken as by length | Target | |"
    yield "|---|---|---|---|---|---|---|"
    for words, (by_length, design) in ROWS.items():
        with ProcessPoolExecutor() as pool:
            found = pool.map(partial(_survey, by_length, design), range(FIRST_SEED, FIRST_SEED + SURVEYS))
            Linf, K, ratio, allowed_for = np.transpose(list(found))
        is_met = all(LEAST <= x.mean() <= MOST for x in (Linf, K))
        target = "none | " if design else f"{LEAST:.0%} to {MOST:.0%} | {'met' if is_met else 'missed'}"
        figures = f"{Linf.mean():.1%} | {K.mean():.1%} | {np.median(ratio):.2f} | {allowed_for.mean():.1%}"
        yield f"| {words} | {figures} | {target} |"
