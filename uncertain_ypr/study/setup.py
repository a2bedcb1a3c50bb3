"""What a study's model and parameters, taken together, make possible."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

from .estimators import ESTIMATORS
from .glossary import given_as, quantity
from .schema import StudyFile

if TYPE_CHECKING:
    from ..models.kernels.selection import Selection
    from ..models.model_type import ModelType


@dataclass(frozen=True)
class Setup:
    study: StudyFile
    model: "ModelType"

    @cached_property
    def given(self) -> list[str]:
        """The parameters, with those that are fitted to the lengths."""
        return self.study.given + self.fitted

    @cached_property
    def fitted(self) -> list[str]:
        if not self.study.lengths:
            return []
        gear = self.study.model.selectivity
        names = ["F_M", *["Lc"] * (gear != "none"), *["delta_C"] * (gear in (None, "logistic"))]
        return [name for name in names if not given_as(quantity(name), self.study.given)]

    def _may_exceed(self, name: str, value: float) -> bool:
        stated = self.study.parameters.get(name)
        most = stated.value or 0 if stated and stated.is_fixed else stated.high if stated else math.inf
        return name in self.given and name not in self.unused and most > value

    def offers(self, name: str) -> bool:
        """Whether the study gives a quantity of the fishery, and not one of that name that is its model's own."""
        return name in self.given and name not in self.model.parameters

    @property
    def has_recruitment(self) -> bool:
        return self.offers("steepness") and self.model.gives_spr

    @property
    def has_money(self) -> bool:
        return self.offers("price") or self.offers("cost_share") or bool(self.study.model.grades)

    @property
    def has_spread(self) -> bool:
        """Fish differ in their Linf."""
        return self._may_exceed("Linf_cv", 0) or bool(self.study.lengths and "Linf_cv" not in self.given)

    @property
    def has_M_by_length(self) -> bool:
        return self._may_exceed("M_exponent", 0)

    @property
    def has_steep_M(self) -> bool:
        """M may fall faster than length rises, so that a cohort's biomass can dip before it peaks."""
        return self._may_exceed("M_exponent", 1)

    def has(self, of: str) -> bool:
        """Whether a quantity is given, under any of its names."""
        return given_as(of, self.given) is not None

    @property
    def relative_time(self) -> bool:
        """Only M/K is known, so time is in units of 1/K, and no rate or age can be given or reported."""
        without_scale = self.model.counts_at_t0 or not self.has("Winf")
        return self.model.may_be_dimensionless and "M_K" in self.given and "K" not in self.given and without_scale

    @property
    def relative_yield(self) -> bool:
        """Yield is a fraction of Winf."""
        return self.model.counts_at_t0 or self.relative_time

    @property
    def has_growth(self) -> bool:
        return self.model.has_growth(self)

    @property
    def has_length(self) -> bool:
        return self.has_growth and "Linf" in self.given

    @cached_property
    def selection(self) -> "Selection":
        return self.model.selection(self)

    @property
    def has_lever(self) -> bool:
        return self.selection.is_movable

    @property
    def smooth_gear(self) -> bool:
        return bool(self.selection.widths)

    @property
    def proportional(self) -> bool:
        selection_range = self.study.model.selection_range or self.study.search.selection_range
        return self.smooth_gear and (selection_range == "proportional" or "dome_sdlog" in self.given)

    @property
    def seasonal_growth(self) -> bool:
        return self.model.growth(self).is_seasonal

    @property
    def has_gear(self) -> bool:
        """The current gear is known."""
        return self.has("tc") or not self.has_lever

    @property
    def required(self) -> list[str]:
        return self.model.required(self)

    @cached_property
    def unused(self) -> list[str]:
        """The given parameters that nothing reads."""
        used = {"F", "M", *map(quantity, self.required), *self.model.optional(self)}
        used |= {"price", "cost_share", *["steepness"] * self.model.gives_spr, *["catch"] * bool(self.study.advice)}
        if self.has_lever:
            used |= {"tc", "selection_factor"} if self.study.advice and self.has_growth else {"tc"}
        if self.has_growth:
            used |= {"K", "Linf"} if self.relative_time else {"K", "Linf", "t0"}
        if self.study.model.releases_fish:
            used.add("release_mortality")
        for name, parameter in self.study.parameters.items():
            if quantity(name) in used:
                used.update(self.study.term(name).needs)
                for key in parameter.estimator or ():
                    used.update(ESTIMATORS[name][key].inputs if key in ESTIMATORS.get(name, ()) else ())
        return [name for name in self.given if quantity(name) not in used]
