r"""The exact integral over a cohort's life (Beverton and Holt 1957), for any gear, season and length limit.

With season s(t), selection S(L), retention R(L) of 0 or 1, release mortality r and weight W = Winf (L/Linf)^b:

.. math:: \frac{dN}{dt} = -[M + F s S (R + r (1 - R))] N, \quad N(t_r) = 1, \quad
          Y/R = \int_{t_r}^{t_{max}} F s S R N W \, dt

M may fall with length, and the fish may differ in Linf.
F and M are in 1/year, ages in years, and yield in the unit of Winf. The sums are in :mod:`..kernels.quadrature`.
"""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from uncertain_ypr.biology.selection import SELECTION_CURVES, Selection
from uncertain_ypr.errors import Fault, fault
from uncertain_ypr.inputs.keys.glossary import given_as
from uncertain_ypr.inputs.keys.model_options import RETENTION
from uncertain_ypr.models.kinds.model_type import ModelType
from uncertain_ypr.models.parameters.setup import Setup
from uncertain_ypr.support.names import either


@fault
def seasonal_growth_not_chosen(key: str) -> str:
    return (
        f'{key}: the study gives an amplitude, so choose "somers" (length is zero at t0), '
        '"pauly_gaschutz" (t0 as in the plain curve) or "von_bertalanffy" (no seasons).'
    )


@fault
def seasons_need_K(key: str) -> str:
    return f"{key}: missing. Seasons need time in years, so give K and Winf."


@fault
def length_limit_needs_Linf(key: str) -> str:
    return f"{key}: a length limit needs Linf. Add it."


@fault
def option_is_also_a_parameter(key: str) -> str:
    return f"{key}: it is also under [parameters]. Keep one."


@fault
def width_of_another_gear(key: str, gear: str, widths: Sequence[str]) -> str:
    return f"{key}: it does not describe a {gear} gear. Give {either(widths)}."


class Cohort(ModelType):
    name = "cohort"
    method = "Yield per recruit is the integral of F(t) N(t) W(t) over the cohort's life (Beverton and Holt 1957)."
    fits_lengths = takes_gears = True
    options: Mapping[str, Any] = {"growth": "von_bertalanffy"} | dict.fromkeys(
        (
            "gear",
            "share_by",
            "birth",
            "selectivity",
            "selection_range",
            "season",
            *RETENTION,
            "release_mortality",
            *ModelType.options,
        )
    )

    def selection(self, setup: Setup) -> Selection:
        if setup.gears:  # each has its own, and none is the study's to move
            return SELECTION_CURVES["none"]
        default = "logistic" if setup.has("delta_C") else "knife_edge"
        return SELECTION_CURVES[setup.study.model.curve or default]

    def defaults(self, setup: Setup) -> dict[str, Any]:
        return super().defaults(setup) | ({} if setup.gears else {"selectivity": setup.selection.name})

    def optional(self, setup: Setup) -> set[str]:
        names = super().optional(setup) | {"Linf_cv", "M_exponent"}
        if "M_exponent" in setup.given:
            names.add("M_length")
        return names

    def faults(self, setup: Setup) -> Iterator[Fault]:
        model, gear = setup.study.model, setup.selection
        if model.growth is None and "amplitude" in setup.given:
            yield seasonal_growth_not_chosen("model.growth")
        if setup.relative_time and (model.season or setup.seasonal_growth):
            yield seasons_need_K("parameters.K")
        if "Linf" not in setup.given:
            yield from (length_limit_needs_Linf(f"model.{limit}") for limit in RETENTION if getattr(model, limit))
        if model.release_mortality is not None and "release_mortality" in setup.given:
            yield option_is_also_a_parameter("model.release_mortality")
        width = given_as("delta_C", setup.given)
        if gear.widths and width and width not in gear.widths:
            yield width_of_another_gear(f"parameters.{width}", gear.name, gear.widths)


MODEL = Cohort()
