"""Sobol indices with intervals, against SALib's default bootstrap."""

import numpy as np
from common import Row, best_times
from SALib.analyze import sobol as salib

from uncertain_ypr.analysis.sobol import SCRAMBLES, Saltelli

N, NAMES = 2**15, list("abcdef")


ROWS = (SOBOL,) = (Row("Sobol analysis with intervals, times as fast as SALib", least=10),)


def rows():
    design = Saltelli({name: [name] for name in NAMES}, N, seed=0)
    points = [design.points(scramble) for scramble in range(SCRAMBLES)]
    values = [np.prod([(abs(4 * u[name] - 2) + i) / (1 + i) for i, name in enumerate(NAMES)], axis=0) for u in points]
    usable = np.ones(N // SCRAMBLES, dtype=bool)
    interleaved = np.concatenate([y.reshape(design.blocks, -1).T.ravel() for y in values])
    problem = {"num_vars": len(NAMES), "names": NAMES, "bounds": [[0, 1]] * len(NAMES)}
    ours, theirs = best_times(
        lambda: design.combine(design.estimate(y, usable) for y in values),
        lambda: salib.analyze(problem, interleaved, calc_second_order=False, seed=1),
        repeats=3,
    )
    yield SOBOL.gain(ours, theirs)
