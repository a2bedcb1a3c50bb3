"""Reading a long posterior and a long sheet of fish, against pandas, which checks far less."""

import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
from common import Row, best_times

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
    Row("A posterior of 10^6 rows, against pandas", most=3),
    Row("10^6 rows of fish, against pandas", most=3),
)


def rows():
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "posterior.csv")
        header = ",".join([*(f"sampler{i}__" for i in range(7)), *NAMES])
        np.savetxt(path, np.random.default_rng(0).random((10**6, 10)), "%.6g", ",", header=header, comments="")
        ours, theirs = best_times(lambda: _read(path), lambda: pd.read_csv(path, usecols=NAMES), repeats=7)
        yield POSTERIOR.cost(ours, theirs)
        rng, path = np.random.default_rng(0), Path(folder, "fish.csv")
        fish = {"year": rng.integers(2020, 2025, 10**6), "port": rng.choice(["North", "South"], 10**6)}
        pd.DataFrame(fish | {"length": rng.normal(35, 6, 10**6).round(1)}).to_csv(path, index=False)
        times = best_times(lambda: _read_fish(folder), lambda: pd.read_csv(path), repeats=5)
        yield FISH.cost(*times)
