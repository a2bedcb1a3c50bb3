"""Paired differences between a scenario and the study, draw by draw."""

import numpy as np

from uncertain_ypr.models.parameters.stock import FLAG
from uncertain_ypr.summary.outputs import Comparison
from uncertain_ypr.support.arrays import Readable

from .statistics import describe

SEPARATOR = "@"  # a scenario's column of the draws is OUTPUT@NAME


def compare(base: Readable, scenario: Readable, names: tuple[str, ...]) -> dict[str, Comparison]:
    """Each output's summary, and that of scenario minus study, in its own unit and in percent of the study."""
    results = {}
    for name in names:
        values, flags = scenario[name], scenario.get(name + FLAG)
        difference = values - base[name]
        relative = np.divide(100 * difference, abs(base[name]), out=np.full(values.size, np.nan), where=base[name] != 0)
        censored = None if flags is None else flags | base[name + FLAG]
        own = describe(values, flags).given()
        results[name] = Comparison(
            **own, difference=describe(difference, censored), percent=describe(relative, censored)
        )
    return results
