"""Reading a long posterior, against pandas, which checks far less."""

import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
from common import Row, against, best_times

from uncertain_ypr.study.model_options import FileOptions
from uncertain_ypr.tables import Wanted, read_table

NAMES = ["Linf", "K", "M"]


def _read(path):
    table = read_table(path, Wanted(NAMES), FileOptions())
    return table.complete_rows({name: table.find(name) for name in NAMES})


def rows():
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "posterior.csv")
        header = ",".join([*(f"sampler{i}__" for i in range(7)), *NAMES])
        np.savetxt(path, np.random.default_rng(0).random((10**6, 10)), "%.6g", ",", header=header, comments="")
        ours, theirs = best_times(lambda: _read(path), lambda: pd.read_csv(path, usecols=NAMES), repeats=2)
    yield Row("A posterior of 10^6 rows, against pandas", against(ours, theirs), ours / theirs, most=3)
