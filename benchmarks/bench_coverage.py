"""How often the 90% interval of SPR from lengths is right. These are the rows of the table in docs/lengths.md."""

import tempfile
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from gear_helpers import coverage_of_gears
from trials import TRUTHS as OF_ONE_GEAR
from trials import Truth, coverage

FISHERIES, DRAWS = 200, 400
HEADER = "| Truth | sdlog of M | Within the interval | Below it | Target | |", "|---|---|---|---|---|---|"
MOST_BELOW = 0.08
OF_GEARS = (
    Truth("A trawl and a gillnet, steady", {}),
    Truth("A trawl and a gillnet, and year classes vary", {"sigmaR": 0.6}),
)
TRUTHS = (*OF_ONE_GEAR, *OF_GEARS)


def _targets(truth):
    """Light fishing has none for its coverage, as the interval then errs on the cautious side."""
    if truth.is_gillnet:
        return 0.8, 1
    return (0, 1) if truth.F_M[1] < 1 else (0.85, 0.98)


def label(truth):
    return f"| {truth.name} | {truth.sdlog:g} |"


def _row(truth):
    with tempfile.TemporaryDirectory() as folder:
        if truth in OF_GEARS:
            within, below = coverage_of_gears(Path(folder), FISHERIES, DRAWS, **truth.catch)
        else:
            within, below = coverage(Path(folder), truth, FISHERIES, DRAWS)
    least, most = _targets(truth)
    target = "" if not least else f"{least:.0%} to {most:.0%}" if most < 1 else f"≥ {least:.0%}"
    verdict = "met" if least <= within <= most and below <= MOST_BELOW else "missed"
    return f"{label(truth)} {within:.1%} | {below:.1%} | {target} | {verdict} |"


def table():
    yield from HEADER
    with ProcessPoolExecutor() as pool:
        yield from pool.map(_row, TRUTHS)
