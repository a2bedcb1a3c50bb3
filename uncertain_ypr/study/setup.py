"""What a study's model and parameters, taken together, make possible."""

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

from .estimators import ESTIMATORS
from .glossary import given_as, quantity, term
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
        return self.study.given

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
        if self.has_lever:
            used |= {"tc", "selection_factor"} if self.study.advice and self.has_growth else {"tc"}
        if self.has_growth:
            used |= {"K", "Linf"} if self.relative_time else {"K", "Linf", "t0"}
        if self.study.model.releases_fish:
            used.add("release_mortality")
        for name, parameter in self.study.parameters.items():
            if quantity(name) in used:
                used.update(term(name).needs)
                for key in parameter.estimator or ():
                    used.update(ESTIMATORS[name][key].inputs if key in ESTIMATORS.get(name, ()) else ())
        return [name for name in self.given if quantity(name) not in used]
