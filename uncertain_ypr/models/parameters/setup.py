"""Questions about a study and its model that can be answered before any draw is made."""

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
    """What a model needs and can do. The defaults describe von Bertalanffy growth with knife-edge selection."""

    name: str
    method: str
    """The sentence that describes the model in the report's methods."""
    options: Mapping[str, Any] = {"recruitment": None, "grades": None}
    """The keys of ``[model]`` that the model takes, each with its default or None."""
    parameters: tuple[str, ...] = ()
    """The parameters that the model reads under exactly these names. They need not be in the glossary."""
    family = layout.INTEGRAL
    """The family of compiled kernels that computes the model."""
    with_regulations: Mapping[str, Any] = {}
    """The ``[model]`` keys of an equivalent model that takes seasons and length limits, if this one does not."""
    chunk_size = 1024
    """The number of draws that the model evaluates in a few hundredths of a second."""
    counts_at_t0 = False
    """Whether the model gives relative yield, Y'/R: b is 3, recruits are counted at t0, there is no last age,
    and yield is a fraction of Winf."""
    may_be_dimensionless = True
    """Whether the model can run on M/K alone, without K."""
    needs_maturity = True
    """Whether the model needs Lm50 or tm to give SPR."""
    gives_spr = True
    gives_catch = True
    """Whether the model gives the numbers and sizes of the landed fish."""
    fits_lengths = False
    takes_gears = False
    is_opaque = False
    """Whether the model is a formula, such as a user's, of which only the ``parameters`` are known."""
    mortality_factor = 1.0
    """The factor that turns the parameter M into the mean M of the selected fish."""
    accounts: tuple[Account, ...] = ()
    """A record of how each of the model's own files was read."""

    def selection(self, setup: "Setup") -> Selection:
        return SELECTION_CURVES["knife_edge"]

    def growth(self, setup: "Setup") -> Growth:
        return GROWTH_CURVES[setup.study.model.growth or "von_bertalanffy"]

    def has_growth(self, setup: "Setup") -> bool:
        """Return whether the model has a growth curve, which converts between age and length over Linf."""
        return True

    def has_maturity(self, setup: "Setup") -> bool:
        return setup.has("Lm50") or not self.needs_maturity

    def required(self, setup: "Setup") -> list[str]:
        """Return the quantities that the model cannot run without."""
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
        """Return the quantities that the model reads if they are given, apart from today's fishing and growth."""
        names = set()
        if not self.counts_at_t0:
            names |= {"b", "tr", "tmax"}
        if self.needs_maturity:
            names |= {"Lm50", "Lm95", "fecundity_exponent"}
        return names

    def faults(self, setup: "Setup") -> Iterator[Fault]:
        """Yield the faults of a study that are particular to this model."""
        yield from ()

    def defaults(self, setup: "Setup") -> dict[str, Any]:
        """Return the value that each option takes if the study does not give it."""
        return {key: value for key, value in self.options.items() if value is not None}

    def stated(self, options: ModelOptions) -> ModelOptions:
        """Return the model's options as the summary of the results should show them."""
        return options

    def assumptions(self, typed: ModelOptions) -> Iterator[tuple[str, str]]:
        """Yield a key and a sentence for each thing that the model assumes, given the options that the user typed."""
        yield from ()

    def fingerprint(self) -> str | None:
        """Return a hash of a user's model: None if its code cannot be read, and "" for a built-in model."""
        return ""


@dataclass(frozen=True)
class Setup:
    """A study together with its model. The properties say what is given, and what can be computed from it.

    Attributes
    ----------
    study : StudyFile
        The study.
    model : ModelTraits
        The model that the study names.
    name : str
        The name of the gear, if this is the setup of one of several gears. Otherwise it is empty.
    """

    study: StudyFile
    model: ModelTraits
    name: str = ""

    @cached_property
    def gears(self) -> list["GearSetup"]:
        """The setup of each gear, if the study has two or more. Otherwise the list is empty."""
        return [
            GearSetup(gear_study(self.study, gear), self.model, gear.name, gear.managed, self.study.fits_domes)
            for gear in self.study.several_gears
        ]

    @property
    def each_gear(self) -> Sequence["Setup"]:
        """The setup of each gear. For a study with one gear, that is this setup itself."""
        return self.gears or (self,)

    @cached_property
    def given(self) -> list[str]:
        """The names of the parameters that the study gives, and of those that are fitted to its lengths."""
        return self.study.given + self.fitted

    @cached_property
    def fitted(self) -> list[str]:
        """The names of the parameters that are fitted to the lengths, because the study does not give them."""
        if self.gears:
            return [own_name(name, gear.name) for gear in self.gears for name in gear.fitted]
        if not self.study.lengths:
            return []
        curve = self.study.model.curve
        names = ["F_M"]
        if curve != "none":
            names.append("Lc")
        if curve in (None, "logistic"):
            names.append("delta_C")
        return [name for name in names if not given_as(quantity(name), self.study.given)]

    def _may_exceed(self, name: str, value: float) -> bool:
        """Return whether the parameter is used, and could be above ``value`` in some draw."""
        if name not in self.given or name in self.unused:
            return False
        stated = self.study.all_parameters.get(name)
        if stated is None:  # the parameter comes from a source of draws, so it has no stated upper bound
            return True
        highest = (stated.value or 0) if stated.is_fixed else stated.high
        return highest > value

    def offers(self, name: str) -> bool:
        """Return whether the study gives ``name``, such as price or steepness, in its standard meaning.

        A parameter of that name in a user's model does not count. With several gears, each of them must have it.
        """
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
        """Whether the price can differ between sizes or gears, so that value is not proportional to weight."""
        return bool(self.study.model.grades) or any(own_name("price", gear.name) in self.given for gear in self.gears)

    @property
    def has_seasons(self) -> bool:
        """Whether any gear has a fishing season."""
        return any(setup.study.model.season for setup in self.each_gear)

    @property
    def lacks_release_mortality(self) -> bool:
        """Whether some gear releases fish, and the study does not say what share of them dies."""
        if self.gears:
            return any(gear.lacks_release_mortality for gear in self.gears)
        options = self.study.model
        return options.releases_fish and options.release_mortality is None and "release_mortality" not in self.given

    @property
    def lengths_are_steady(self) -> bool:
        return any(lengths.steady for lengths in self.study.all_lengths)

    @property
    def has_spread(self) -> bool:
        """Whether the fish of one draw differ in their Linf. With lengths, they do unless Linf_cv is set to 0."""
        return self._may_exceed("Linf_cv", 0) or bool(self.study.all_lengths and "Linf_cv" not in self.given)

    @property
    def has_M_by_length(self) -> bool:
        return self._may_exceed("M_exponent", 0)

    @property
    def has_steep_M(self) -> bool:
        """Whether M_exponent can be above 1. A cohort's biomass can then dip before it peaks."""
        return self._may_exceed("M_exponent", 1)

    def has(self, of: str) -> bool:
        """Return whether a quantity is given or fitted under any of its names: "tc" is also found as Lc or C50."""
        return given_as(of, self.given) is not None or (of == "F" and bool(self.gears))

    @property
    def relative_time(self) -> bool:
        """Whether only M/K is known. Time is then in units of 1/K, and no rate or age can be given or reported."""
        without_scale = self.model.counts_at_t0 or not self.has("Winf")
        return self.model.may_be_dimensionless and "M_K" in self.given and "K" not in self.given and without_scale

    @property
    def relative_yield(self) -> bool:
        """Whether yield is a fraction of Winf, and not a weight."""
        return self.model.counts_at_t0 or self.relative_time

    @property
    def has_growth(self) -> bool:
        return self.model.has_growth(self)

    @property
    def has_length(self) -> bool:
        """Whether ages can be converted to lengths in the study's unit."""
        return self.has_growth and "Linf" in self.given

    @cached_property
    def selection(self) -> Selection:
        return self.model.selection(self)

    @property
    def has_lever(self) -> bool:
        """Whether the selection curve can be moved. With several gears, only each gear's own setup says yes."""
        return self.selection.is_movable

    @property
    def smooth_gear(self) -> bool:
        """Whether the selection curve has a width, as a logistic or a dome has, and a knife edge has not."""
        return bool(self.selection.widths)

    @property
    def proportional(self) -> bool:
        """Whether the selection curve's width grows in proportion to the length at capture."""
        selection_range = self.study.model.selection_range or self.study.search.selection_range
        return self.smooth_gear and (selection_range == "proportional" or "dome_sdlog" in self.given)

    @property
    def seasonal_growth(self) -> bool:
        return self.model.growth(self).is_seasonal

    @property
    def has_gear(self) -> bool:
        """Whether today's selection is known: the study has an age or length at capture, or the model needs none."""
        return self.has("tc") or not self.has_lever

    @property
    def required(self) -> list[str]:
        return self.model.required(self)

    @cached_property
    def unused(self) -> list[str]:
        """The names of the given parameters that nothing reads."""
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
    """The setup of one of several gears, seen as a study with only that gear.

    ``is_managed`` says whether the advice may change the gear. ``fits_dome`` says whether the width of a dome can be
    fitted to the lengths, which needs a logistic gear beside it.
    """

    is_managed: bool = True
    fits_dome: bool = False

    @cached_property
    def fitted(self) -> list[str]:
        names = Setup(self.study, self.model).fitted
        width = {"lognormal": "dome_sdlog", "normal": "dome_sd"}.get(self.study.model.selectivity or "")
        return [*names, width] if width and self.fits_dome and not given_as("delta_C", self.study.given) else names


def setup_of(study: StudyFile) -> Setup:
    return Setup(study, origin_of(study).models[study.model.name])
