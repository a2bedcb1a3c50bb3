"""Paired differences between a scenario and the study, draw by draw."""

import numpy as np

from ..arrays import Columns, Json
from ..models.outputs import FLAG
from .statistics import describe

SEPARATOR = "@"  # a scenario's column of the draws is OUTPUT@NAME


def compare(base: Columns, scenario: Columns, names: tuple[str, ...]) -> Json:
    """Each output's summary, and that of scenario minus study, in its own unit and in percent of the study."""
    results = {}
    for name in names:
        values, flags = scenario[name], scenario.get(name + FLAG)
        difference = values - base[name]
        relative = np.divide(100 * difference, abs(base[name]), out=np.full(values.size, np.nan), where=base[name] != 0)
        censored = None if flags is None else flags | base[name + FLAG]
        results[name] = describe(values, flags) | {
            "difference": describe(difference, censored),
            "percent": describe(relative, censored),
        }
    return results
