"""What a study's model and parameters, taken together, make possible."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from uncertain_ypr.biology.growth import GROWTH_CURVES, Growth
from uncertain_ypr.biology.selection import SELECTION_CURVES, Selection
from uncertain_ypr.errors import Fault
from uncertain_ypr.inputs.gears import gear_study
from uncertain_ypr.inputs.keys.estimators import ESTIMATORS
from uncertain_ypr.inputs.keys.glossary import given_as, own_name, quantity, split_name
from uncertain_ypr.inputs.keys.model_options import ModelOptions
from uncertain_ypr.inputs.schema import StudyFile, origin_of
from uncertain_ypr.inputs.tables.account import Account
from uncertain_ypr.models.kernels import layout


class ModelTraits:
    """What a model says of itself. The defaults are those of von Bertalanffy's growth and a knife edge."""

    name: str
    method: str
    """Its entry in the report's methods."""
    options: Mapping[str, Any] = {"recruitment": None, "grades": None}
    """The keys of ``[model]`` that it takes, each with its default or None."""
    parameters: tuple[str, ...] = ()
    """Names that it reads just as they are, which may be its own."""
    family = layout.INTEGRAL
    """The kernels that sum it."""
    with_regulations: Mapping[str, Any] = {}
    """The options that turn it into its equal among the models that take seasons and length limits."""
    chunk_size = 1024
    """Draws that take a few hundredths of a second."""
    counts_at_t0 = False
    """It is one of Y'/R: isometric, from t0, with no last age, and in units of Winf."""
    may_be_dimensionless = True
    needs_maturity = True
    """SPR depends on Lm50 or tm."""
    gives_spr = True
    gives_catch = True
    """It knows the numbers and sizes of the fish that are landed."""
    fits_lengths = False
    takes_gears = False
    is_opaque = False
    """It is a formula that the product cannot see into, so nothing is known of it but its ``parameters``."""
    mortality_factor = 1.0
    """Turns the parameter M into that of the selected fish."""
    accounts: tuple[Account, ...] = ()

    def selection(self, setup: "Setup") -> Selection:
        return SELECTION_CURVES["knife_edge"]

    def growth(self, setup: "Setup") -> Growth:
        return GROWTH_CURVES[setup.study.model.growth or "von_bertalanffy"]

    def has_growth(self, setup: "Setup") -> bool:
        """Ages and relative lengths can be converted."""
        return True

    def has_maturity(self, setup: "Setup") -> bool:
        return setup.has("Lm50") or not self.needs_maturity

    def required(self, setup: "Setup") -> list[str]:
        """The quantities that it cannot run without."""
        names = ["M"]
        if not setup.relative_time:
            names.append("K")
        if not setup.relative_yield:
            names.append("Winf")
        if setup.smooth_gear:
            names.append("delta_C")
        if setup.seasonal_growth:
            names += ["amplitude", "ts"]
        return names

    def optional(self, setup: "Setup") -> set[str]:
        """The quantities that it reads if they are given, beyond today's fishing and growth."""
        names = set()
        if not self.counts_at_t0:
            names |= {"b", "tr", "tmax"}
        if self.needs_maturity:
            names |= {"Lm50", "Lm95", "fecundity_exponent"}
        return names

    def faults(self, setup: "Setup") -> Iterator[Fault]:
        yield from ()

    def defaults(self, setup: "Setup") -> dict[str, Any]:
        return {key: value for key, value in self.options.items() if value is not None}

    def stated(self, options: ModelOptions) -> ModelOptions:
        """Its options as the summary gives them."""
        return options

    def assumptions(self, typed: ModelOptions) -> Iterator[tuple[str, str]]:
        yield from ()

    def fingerprint(self) -> str | None:
        """A digest of code that is not the product's own, or None if it cannot be seen."""
        return ""


@dataclass(frozen=True)
class Setup:
    """``name`` is that of the gear, where this is one of several."""

    study: StudyFile
    model: ModelTraits
    name: str = ""

    @cached_property
    def gears(self) -> list["GearSetup"]:
        """Those of a study that has several."""
        return [
            GearSetup(gear_study(self.study, gear), self.model, gear.name, gear.managed, self.study.fits_domes)
            for gear in self.study.several_gears
        ]

    @property
    def each_gear(self) -> Sequence["Setup"]:
        """A plain study is its own one gear."""
        return self.gears or (self,)

    @cached_property
    def given(self) -> list[str]:
        """The parameters, with those that are fitted to the lengths."""
        return self.study.given + self.fitted

    @cached_property
    def fitted(self) -> list[str]:
        if self.gears:
            return [own_name(name, gear.name) for gear in self.gears for name in gear.fitted]
        if not self.study.lengths:
            return []
        gear = self.study.model.curve
        names = ["F_M"]
        if gear != "none":
            names.append("Lc")
        if gear in (None, "logistic"):
            names.append("delta_C")
        return [name for name in names if not given_as(quantity(name), self.study.given)]

    def _may_exceed(self, name: str, value: float) -> bool:
        if name not in self.given or name in self.unused:
            return False
        stated = self.study.all_parameters.get(name)
        if stated is None:  # it comes from a source of draws, and may be anything
            return True
        highest = (stated.value or 0) if stated.is_fixed else stated.high
        return highest > value

    def offers(self, name: str) -> bool:
        """Whether the study gives a quantity of the fishery, and not one of that name that is its model's own."""
        if self.gears:
            return all(gear.offers(name) for gear in self.gears)
        return name in self.given and name not in self.model.parameters

    @property
    def has_recruitment(self) -> bool:
        return self.offers("steepness") and self.model.gives_spr

    @property
    def has_money(self) -> bool:
        return self.offers("price") or self.offers("cost_share") or bool(self.study.model.grades)

    @property
    def prices_differ(self) -> bool:
        """Between sizes of fish or between gears, so that value is not in proportion to weight."""
        return bool(self.study.model.grades) or any(own_name("price", gear.name) in self.given for gear in self.gears)

    @property
    def has_seasons(self) -> bool:
        """Of fishing."""
        return any(setup.study.model.season for setup in self.each_gear)

    @property
    def lacks_release_mortality(self) -> bool:
        """Some gear releases fish, and it is not said how many of those die."""
        if self.gears:
            return any(gear.lacks_release_mortality for gear in self.gears)
        options = self.study.model
        return options.releases_fish and options.release_mortality is None and "release_mortality" not in self.given

    @property
    def lengths_are_steady(self) -> bool:
        return any(lengths.steady for lengths in self.study.all_lengths)

    @property
    def has_spread(self) -> bool:
        """Fish differ in their Linf."""
        return self._may_exceed("Linf_cv", 0) or bool(self.study.all_lengths and "Linf_cv" not in self.given)

    @property
    def has_M_by_length(self) -> bool:
        return self._may_exceed("M_exponent", 0)

    @property
    def has_steep_M(self) -> bool:
        """M may fall faster than length rises, so that a cohort's biomass can dip before it peaks."""
        return self._may_exceed("M_exponent", 1)

    def has(self, of: str) -> bool:
        """Whether a quantity is given, under any of its names."""
        return given_as(of, self.given) is not None or (of == "F" and bool(self.gears))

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
    def selection(self) -> Selection:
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
        if self.gears:
            unread = {gear.name: set(gear.unused) - {"share"} for gear in self.gears}
            unread[""] = set.intersection(*unread.values())
            return [name for name in self.given if split_name(name)[0] in unread.get(split_name(name)[1], ())]
        used = {"F", "M", *map(quantity, self.required), *self.model.optional(self)}
        used |= {"price", "cost_share"}
        if self.model.gives_spr:
            used.add("steepness")
        if self.study.advice:
            used.add("catch")
        if self.study.lengths and not self.study.lengths.steady:
            used.add("sigma_R")
        if self.has_lever:
            used.add("tc")
            if self.study.advice and self.has_growth:
                used.add("selection_factor")
        if self.has_growth:
            used |= {"K", "Linf"}
            if not self.relative_time:
                used.add("t0")
        if self.study.model.releases_fish:
            used.add("release_mortality")
        for name, parameter in self.study.parameters.items():
            if quantity(name) in used:
                used.update(self.study.term(name).needs)
                for key in parameter.estimator or ():
                    if key in ESTIMATORS.get(name, ()):
                        used.update(ESTIMATORS[name][key].inputs)
        return [name for name in self.given if quantity(name) not in used]


@dataclass(frozen=True)
class GearSetup(Setup):
    """One of several gears, as a plain study of its own. With ``fits_dome``, the lengths tell a dome's width."""

    is_managed: bool = True
    fits_dome: bool = False

    @cached_property
    def fitted(self) -> list[str]:
        names = Setup(self.study, self.model).fitted
        width = {"lognormal": "dome_sdlog", "normal": "dome_sd"}.get(self.study.model.selectivity or "")
        return [*names, width] if width and self.fits_dome and not given_as("delta_C", self.study.given) else names


def setup_of(study: StudyFile) -> Setup:
    return Setup(study, origin_of(study).models[study.model.name])
