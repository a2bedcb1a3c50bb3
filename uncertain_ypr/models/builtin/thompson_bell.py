r"""The :mod:`.cohort` in time steps, after Thompson and Bell (1934) and Sparre (1991).

A step of Δ years with fishing rate f and Z = M + f, both in 1/year and read at its middle, gives Baranov's catch:

.. math:: C = \frac{f}{Z} N (1 - e^{-Z \Delta}), \quad Y = C W

The sums are in :mod:`..kernels.steps`.
"""

from collections.abc import Iterator

import numpy as np

from uncertain_ypr.biology.mortality import natural_mortality
from uncertain_ypr.biology.weight import relative_weight
from uncertain_ypr.errors import Fault, fault
from uncertain_ypr.inputs.keys.model_options import season_rows
from uncertain_ypr.models.curves.compiled import CompiledCurves, cohort_fields, season_table
from uncertain_ypr.models.kernels import layout
from uncertain_ypr.models.parameters.setup import Setup
from uncertain_ypr.models.parameters.stock import Stock
from uncertain_ypr.support.arrays import Columns, Floats

from .cohort import Cohort


@fault
def steps_skip_seasons(key: str, steps: int, seasons: int) -> str:
    return f"{key}: {steps} steps would skip some of the {seasons} seasons. Raise it."


class ThompsonBell(Cohort):
    name = "thompson_bell"
    method = "Yield per recruit is summed over time steps, after Thompson and Bell (1934) and Sparre (1991)."
    options = {**Cohort.options, "steps_per_year": 52}
    family = layout.TIME_STEPS
    chunk_size = 128
    may_be_dimensionless = False

    def faults(self, setup: Setup) -> Iterator[Fault]:
        yield from super().faults(setup)
        season, steps = setup.study.model.season, setup.study.model.steps_per_year
        if season and steps and (parts := len(season_rows(season)[0])) > steps:
            yield steps_skip_seasons("model.steps_per_year", steps, parts)

    def time_steps(self, stock: Stock, F: float, gear: Floats) -> Columns | None:
        """Per recruit, as in Tables 2 and 3 of Sparre (1991). Length is over Linf where Linf is not given."""
        options = stock.setup.study.model
        if (
            stock.setup.has_spread or stock.setup.gears or (options.season and options.births_by_month)
        ):  # then there is no one cohort
            return None
        curves, p = CompiledCurves(stock, self.family, season_table(stock), cohort_fields(stock)), stock.first()
        age, span, length, selected, landed, killed = curves.schedule(float(gear[0]))
        Z = natural_mortality(length, p["M_at_Linf"], p.get("M_exponent", 0.0)) + F * killed * selected
        survivors = np.exp(Z * span - np.cumsum(Z * span))
        catch = F * landed * selected * survivors * -np.expm1(-Z * span) / Z
        weight = p["Winf"] * relative_weight(length, p["b"])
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


MODEL = ThompsonBell()
