"""Reading a posterior and a sheet of fish as long as users bring. Each should be a small part of a run."""

import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
from common import Row, best_times, seconds

from uncertain_ypr import Study
from uncertain_ypr.inputs.keys.model_options import FileOptions
from uncertain_ypr.inputs.tables import Wanted, read_table
from uncertain_ypr.sampling.length_factors import read_lengths

NAMES = ["Linf", "K", "M"]


def _read(path):
    table = read_table(path, Wanted(NAMES), FileOptions())
    return table.complete_rows({name: table.find(name) for name in NAMES})


def _read_fish(folder):
    stock = {"M": 0.5, "K": 0.3, "Linf": 60, "Winf": 2400}
    return read_lengths(
        Study.from_dict(
            {"model": {"name": "cohort"}, "parameters": stock, "lengths": {"file": "fish.csv"}}, folder=folder
        )
    )


ROWS = POSTERIOR, FISH = (
    Row("Seconds to read a posterior of 40,000 rows", most=1),
    Row("Seconds to read 10^5 rows of fish", most=1),
)


def rows():
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "posterior.csv")
        header = ",".join([*(f"sampler{i}__" for i in range(7)), *NAMES])
        np.savetxt(path, np.random.default_rng(0).random((40_000, 10)), "%.6g", ",", header=header, comments="")
        (taken,) = best_times(lambda: _read(path))
        yield POSTERIOR.figure(taken, seconds(taken))
        rng, path = np.random.default_rng(0), Path(folder, "fish.csv")
        fish = {"year": rng.integers(2020, 2025, 10**5), "port": rng.choice(["North", "South"], 10**5)}
        pd.DataFrame(fish | {"length": rng.normal(35, 6, 10**5).round(1)}).to_csv(path, index=False)
        (taken,) = best_times(lambda: _read_fish(folder))
        yield FISH.figure(taken, seconds(taken))
