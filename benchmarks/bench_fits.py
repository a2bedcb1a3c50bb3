"""The command ``fit``, with its report."""

import tempfile
from functools import partial
from pathlib import Path

import numpy as np
from bench_commands import IMPORTS
from common import Row, best_times, process
from survey_model import Population, write_survey

ROWS = LENGTHS, AGES = (
    Row("`fit` on eight dates of lengths, against the imports", most=5),
    Row("`fit` on 400 ages, against the imports", most=2),
)


def _fit(folder, name):
    (folder / f"{name}.toml").write_text(f'[growth]\nfile = "{name}.csv"\n')
    process("-m", "uncertain_ypr", "fit", folder / f"{name}.toml", "--out", folder / name)


def rows():
    """The lengths are about the size of TropFishR's synLFQ7."""
    slow = Population(Linf=123, K=0.2, M=0.25, F=0.25, Lc=35, width=4)
    fish = slow.survey(np.random.default_rng(0), months=8, n=1500)
    with tempfile.TemporaryDirectory() as name:
        write_survey((folder := Path(name)) / "lengths.csv", fish)
        (folder / "ages.csv").write_text("age,length\n" + "".join(f"{int(a)},{L:.1f}\n" for _, L, a in fish[::30]))
        fits = (partial(_fit, folder, data) for data in ("lengths", "ages"))
        lengths, ages, imports = best_times(*fits, partial(process, "-c", IMPORTS), repeats=2)
    yield LENGTHS.cost(lengths, imports)
    yield AGES.cost(ages, imports)
