"""What a study's model and parameters, taken together, make possible."""

from dataclasses import dataclass
from functools import cached_property

from .estimators import ESTIMATORS
from .glossary import given_as, quantity, term
from .plugins import Plugin
from .schema import StudyFile

_RELATIVE = ("relative", "pauly_soriano")
_WITH_DEFAULTS = ("t0", "b", "tr", "tmax")


@dataclass(frozen=True)
class Traits:
    study: StudyFile
    plugin: Plugin | None

    @cached_property
    def given(self) -> list[str]:
        return self.study.given

    @property
    def name(self) -> str:
        return self.study.model.name

    def has(self, of: str) -> bool:
        """Whether a quantity is given, under any of its names."""
        return given_as(of, self.given) is not None

    @property
    def relative_time(self) -> bool:
        """Only M/K is known, so time is in units of 1/K, and no rate or age can be given or reported."""
        if self.name in _RELATIVE:
            return "M_K" in self.given and "K" not in self.given
        dimensionless = "M_K" in self.given and not self.has("K") and not self.has("Winf")
        return dimensionless and self.name in ("beverton_holt", "cohort")

    @property
    def relative_yield(self) -> bool:
        """Yield is a fraction of Winf."""
        return self.name in _RELATIVE or self.relative_time

    @property
    def counts_at_t0(self) -> bool:
        """The model is one of Y'/R: isometric, from t0, and with no last age."""
        return self.name in _RELATIVE

    @property
    def has_growth(self) -> bool:
        """Ages and relative lengths can be converted."""
        return self.name != "age_table" and (self.plugin is None or "K" in self.given)

    @property
    def has_length(self) -> bool:
        return self.has_growth and "Linf" in self.given

    @property
    def selectivity(self) -> str:
        fixed = {"pauly_soriano": "logistic", "age_table": "none"}
        if self.name in ("cohort", "thompson_bell"):
            return self.study.model.selectivity or ("logistic" if self.has("delta_C") else "knife_edge")
        return fixed.get(self.name, "knife_edge")

    @property
    def has_lever(self) -> bool:
        """The gear can be moved."""
        return self.selectivity != "none"

    @property
    def smooth_gear(self) -> bool:
        return self.selectivity in ("logistic", "normal", "lognormal")

    @property
    def proportional(self) -> bool:
        selection_range = self.study.model.selection_range or self.study.search.selection_range
        return self.smooth_gear and (selection_range == "proportional" or "dome_sdlog" in self.given)

    @property
    def seasonal_growth(self) -> bool:
        return self.study.model.growth in ("somers", "pauly_gaschutz")

    @property
    def has_gear(self) -> bool:
        """The current gear is known."""
        return self.has("tc") or not self.has_lever

    @property
    def supports_spr(self) -> bool:
        return self.plugin.has_spr if self.plugin else self.name != "pauly_soriano"

    @property
    def needs_maturity(self) -> bool:
        """SPR depends on Lm50 or tm."""
        return self.plugin is None and self.name not in ("pauly_soriano", "age_table")

    @property
    def required(self) -> list[str]:
        """The quantities that the model cannot run without."""
        if self.plugin:
            return [name for name in self.plugin.parameters if name not in _WITH_DEFAULTS]
        if self.name == "age_table":
            return []  # M may be a column, which is checked when the table is read
        required = ["M"] if self.relative_time else ["M", "K"]
        if not self.relative_yield:
            required.append("Winf")
        if self.smooth_gear:
            required.append("delta_C")
        if self.seasonal_growth:
            required += ["amplitude", "ts"]
        return required

    @cached_property
    def unused(self) -> list[str]:
        """The given parameters that nothing reads."""
        used = {"F", "M", *(quantity(name) for name in self.required)}
        if self.has_lever:
            used |= {"tc", "selection_factor"} if self.study.advice and self.has_growth else {"tc"}
        if self.has_growth:
            used |= {"K", "Linf"} if self.relative_time else {"K", "Linf", "t0"}
        if self.plugin:
            used |= {quantity(name) for name in self.plugin.parameters} | ({"b"} if "a" in self.given else set())
        elif self.name == "age_table":
            used |= {"M_multiplier", "K"} if "M_K" in self.given else {"M_multiplier"}
        elif not self.counts_at_t0:
            used |= {"b", "tr", "tmax"}
        if self.needs_maturity:
            used |= {"Lm50", "Lm95"}
        if self.study.model.releases_fish:
            used.add("release_mortality")
        for name, parameter in self.study.parameters.items():
            if quantity(name) in used:
                used.update(term(name).needs)
                for key in parameter.estimator or ():
                    used.update(ESTIMATORS[name][key].inputs if key in ESTIMATORS.get(name, ()) else ())
        return [name for name in self.given if quantity(name) not in used]
