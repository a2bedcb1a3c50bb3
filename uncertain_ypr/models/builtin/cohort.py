r"""The exact integral over a cohort's life (Beverton and Holt 1957), for any gear, season and length limit.

With season s(t), selection S(L), retention R(L) of 0 or 1, release mortality r and weight W = Winf (L/Linf)^b:

.. math:: \frac{dN}{dt} = -[M + F s S (R + r (1 - R))] N, \quad N(t_r) = 1, \quad
          Y/R = \int_{t_r}^{t_{max}} F s S R N W \, dt

M may fall with length, and the fish may differ in Linf.
F and M are in 1/year, ages in years, and yield in the unit of Winf. The sums are in :mod:`..kernels.quadrature`.
"""

from collections.abc import Iterator, Mapping
from typing import Any

from uncertain_ypr.inputs.keys.glossary import given_as
from uncertain_ypr.inputs.keys.model_options import RETENTION
from uncertain_ypr.models.kernels.selection import SELECTION_CURVES, Selection
from uncertain_ypr.models.model_type import ModelType
from uncertain_ypr.models.setup import Setup
from uncertain_ypr.support.names import either


class Cohort(ModelType):
    name = "cohort"
    method = "Yield per recruit is the integral of F(t) N(t) W(t) over the cohort's life (Beverton and Holt 1957)."
    fits_lengths = True
    options: Mapping[str, Any] = {"growth": "von_bertalanffy", "birth": 0.0} | dict.fromkeys(
        ("selectivity", "selection_range", "season", *RETENTION, "release_mortality", *ModelType.options)
    )

    def selection(self, setup: Setup) -> Selection:
        return SELECTION_CURVES[setup.study.model.selectivity or ("logistic" if setup.has("delta_C") else "knife_edge")]

    def defaults(self, setup: Setup) -> dict[str, Any]:
        return super().defaults(setup) | {"selectivity": setup.selection.name}

    def optional(self, setup: Setup) -> set[str]:
        return super().optional(setup) | {"Linf_cv", "M_exponent", *["M_length"] * ("M_exponent" in setup.given)}

    def faults(self, setup: Setup) -> Iterator[str]:
        model, gear = setup.study.model, setup.selection
        if model.growth is None and "amplitude" in setup.given:
            yield (
                'model.growth: the study gives an amplitude, so choose "somers" (length is zero at t0), '
                '"pauly_gaschutz" (t0 as in the plain curve) or "von_bertalanffy" (no seasons).'
            )
        if setup.relative_time and (model.season or setup.seasonal_growth):
            yield "parameters.K: missing. Seasons need time in years, so give K and Winf."
        if "Linf" not in setup.given:
            yield from (f"model.{key}: a length limit needs Linf. Add it." for key in RETENTION if getattr(model, key))
        if model.release_mortality is not None and "release_mortality" in setup.given:
            yield "model.release_mortality: it is also under [parameters]. Keep one."
        if gear.widths and (name := given_as("delta_C", setup.given)) and name not in gear.widths:
            yield f"parameters.{name}: it does not describe a {gear.name} gear. Give {either(gear.widths)}."


MODEL = Cohort()
