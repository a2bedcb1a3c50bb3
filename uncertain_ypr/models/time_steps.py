"""The ``thompson_bell`` cohort step by step, as in Tables 2 and 3 of Sparre's paper."""

import numpy as np

from ..arrays import Columns, Floats
from .compiled import CompiledCurves


def step_table(curves: CompiledCurves, F: float, gear: Floats) -> Columns:
    """One row per step for the first draw, per recruit. Length is over Linf where Linf is not given."""
    age, span, length, selected, landed, killed = curves.schedule(float(gear[0]))
    p = {name: float(column[0]) for name, column in curves.stock.p.items()}
    Z = p["M"] + F * killed * selected
    survivors = np.exp(Z * span - np.cumsum(Z * span))
    catch = F * landed * selected * survivors * -np.expm1(-Z * span) / Z
    weight = p["Winf"] * length ** p["b"]
    return {
        "step": np.arange(1, age.size + 1),
        "age": age,
        "length": length * p.get("Linf", 1.0),
        "weight": weight,
        "F": F * killed * selected,
        "survivors": survivors,
        "catch": catch,
        "yield": catch * weight,
    }
