"""The study file's tables and keys."""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import Field, PrivateAttr, model_validator

from uncertain_ypr.support.arrays import Floats
from uncertain_ypr.version import STUDY_FORMAT

from .keys.fields import Keys, NotNegative, Number, Positive, Probability, Switch, Text, Whole, any_case
from .keys.gear import GILLNET, MOST_GEARS, Gear, GearLevers
from .keys.glossary import PARAMETERS, Domain, Term, given_as, own_name, term
from .keys.model_options import ModelOptions, Regulations, SelectionRange
from .keys.parameter import Parameter
from .keys.units import Units
from .lengths.keys import Lengths
from .origin import Origin, locate
from .sources import SOURCES, SourceTables, listed, source_places
from .sources.source import Context, Place, Source, file_places

MAX_DRAWS = 20_000_000
MAX_BASE_POINTS = 2**20
MAX_LATTICE = 100_000
_BEVERTON_HOLT_STEEPNESS = Domain(0.2, 1, includes_high=True)

Sampler = Literal["grid", "lhs", "sobol", "random"]
Method = Literal["sobol", "morris", "none"]
Objective = Literal["yield", "value", "profit"]
Lever = Literal["effort", "F"]
YieldScale = Literal["today", "recruit"]


class Range(Keys):
    """The bounds of a lever. With step, only min, min + step, ... are considered."""

    min: Number
    max: Number
    step: Positive | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.min > self.max:
            raise ValueError(f"min ({self.min:g}) is above max ({self.max:g}).")
        if self.step and (self.max - self.min) / self.step > MAX_LATTICE:
            raise ValueError(
                f"a step of {self.step:g} gives more than {MAX_LATTICE:,} points. "
                "Take a larger one, or leave it out for a continuous search."
            )
        return self

    @property
    def last_index(self) -> int:
        """The number of whole steps that fit."""
        return math.floor((self.max - self.min) / self.step + 1e-9) if self.step else 0


class Search(Keys):
    """Where the optimum is sought: F or E, and one of tc, Lc and C50."""

    F: Range | None = None
    E: Range | None = None
    tc: Range | None = None
    Lc: Range | None = None
    C50: Range | None = None
    selection_range: Annotated[SelectionRange, any_case(SelectionRange)] = "fixed"
    """Whether delta_C stays as it is when the gear moves, or grows in proportion."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        for levers in (("F", "E"), ("tc", "Lc", "C50")):
            if len(given := [name for name in levers if getattr(self, name)]) > 1:
                raise ValueError(f"{' and '.join(given)} bound the same lever. Keep one.")
        for name in ("F", "E", "Lc", "C50"):
            if (bounds := getattr(self, name)) and not (bounds.min >= 0 and bounds.max > 0):
                raise ValueError(f"{name} runs from {bounds.min:g} to {bounds.max:g}; keep it at or above 0.")
        if self.E and self.E.max >= 1:
            raise ValueError(f"E.max is {self.E.max:g}, but E = 1 is an infinite F. Take 0.99 or less.")
        return self

    @property
    def effort(self) -> tuple[str, Range] | None:
        return next(((name, r) for name in ("F", "E") if (r := getattr(self, name))), None)

    @property
    def gear(self) -> tuple[str, Range] | None:
        return next(((name, r) for name in ("tc", "Lc", "C50") if (r := getattr(self, name))), None)


class Sampling(Keys):
    """How the draws are made."""

    method: Annotated[Sampler, any_case(Sampler)] = "lhs"
    n: Annotated[Whole, Field(ge=2, le=MAX_DRAWS)] | None = Field(default=None, title="Draws")
    """The number of draws: 10,000 by default."""
    levels: Annotated[Whole, Field(ge=2)] | None = None
    """The values of each parameter in a grid."""
    seed: Annotated[Whole, Field(ge=0, lt=2**63)] = 0
    max_excluded: Annotated[Number, Field(ge=0, lt=1)] | None = None
    """The share of draws that may be left out: by default half for known facts, and 1% for impossible values."""


class Sensitivity(Keys):
    """Which inputs the outputs owe their spread to."""

    method: Annotated[Method, any_case(Method)] = "sobol"
    n: Annotated[Whole, Field(ge=2, le=MAX_BASE_POINTS)] | None = None
    """Sobol base points in all (4,096 by default), or Morris trajectories (100)."""
    second_order: Switch = False


class RegressionSettings(Keys):
    """Equations for the outputs in terms of the uncertain inputs."""

    order: Annotated[Whole, Field(ge=0, le=6)] = 3
    """The most inputs in one interaction. 0 turns regressions off."""
    alpha: Probability = 0.01
    """The reduced equation keeps terms with a p-value below this."""


class Analysis(Keys):
    """What is computed."""

    outputs: Annotated[list[Text], Field(min_length=1)] | None = None
    """By default, every output that the parameters allow."""
    contour_M: Positive | None = None
    """The M at which the optimum is drawn against Winf and K: by default the central one."""


class Candidate(Regulations):
    """A measure of your own, scored beside the others. What it leaves out stays as it is today."""

    name: Text
    effort: NotNegative | None = None
    """A multiple of today's effort: 0.8 is a cut of 20%."""
    F: NotNegative | None = None
    """The same as a central F, in place of effort."""
    Lc: NotNegative | None = None
    tc: Number | None = None
    gears: dict[str, GearLevers] | None = None
    """The effort and the length of single gears, by their names."""


class AdviceSettings(Keys):
    """The manager's thresholds. Advice is given when this table is present."""

    spr_limit: Annotated[Probability, Field(title="Lowest SPR allowed")] = 0.2
    """Risk is the probability that SPR falls below this."""
    spr_target: Annotated[Probability, Field(title="SPR to aim for")] = 0.4
    """A safe measure has a median SPR of at least this."""
    risk: Annotated[Probability, Field(title="Accepted risk")] = 0.05
    """The highest acceptable risk."""
    yield_fraction: Annotated[Number, Field(gt=0, le=1)] = 0.9
    """The share of the best safe mean yield that the recommended measure must give."""
    p_star: Probability = 0.4
    """The accepted probability of being above a reference point."""
    lever: Annotated[Lever, any_case(Lever)] | None = None
    """What the manager sets: a multiple of today's effort (the default where today's F is given), or F itself."""
    yield_scale: Annotated[YieldScale, any_case(YieldScale)] = "today"
    """Whether each draw's yield is averaged as a multiple of its own yield today, or per recruit."""
    objective: Annotated[Objective, any_case(Objective)] = "yield"
    """What the advice weighs, among the measures that are safe."""
    years: Annotated[Whole, Field(ge=1, le=200)] | None = None
    """The years to follow after a change: by default until the stock has settled, and at most 50."""
    phase_in: Annotated[Whole, Field(ge=0, le=30)] = 0
    """The years over which a change comes in equal steps."""
    discount_rate: Annotated[Number, Field(ge=0, lt=1)] = 0.05
    implementation_sdlog: Annotated[Number, Field(ge=0, le=2)] = 0.0
    """Lognormal error between the effort or F that is set and the F that results."""
    selection_factor: Positive | None = None
    """Length at capture over mesh size, both in the study's unit. Put it under [parameters] to make it uncertain."""
    n: Annotated[Whole, Field(ge=256, le=2**17)] = 4096
    """Draws on which measures are chosen. Twice as many fresh ones score them."""
    candidates: list[Candidate] = Field(default_factory=list)


class Correlation(Keys):
    """Spearman's rank correlation between two uncertain parameters."""

    between: Annotated[list[Text], Field(min_length=2, max_length=2)]
    rank: Annotated[Number, Field(gt=-1, lt=1)]


class Scenario(Keys):
    """The same draws under another model or other assumptions."""

    name: Text
    weight: NotNegative = 1.0
    model: dict[str, Any] = Field(default_factory=dict)
    """Keys that override [model]."""
    parameters: dict[str, Parameter] = Field(default_factory=dict)
    """Parameters that replace the study's."""


class StudyFile(SourceTables):
    """An uncertain-ypr study."""

    format: Annotated[Whole, Field(ge=1)] = STUDY_FORMAT
    title: Annotated[str, Field(strict=True)] = "Yield-per-recruit study"
    meant: list[Text] = Field(default_factory=list)
    """Parameters whose unusual values are meant, so that they raise no warning."""
    units: Units = Units()
    model: ModelOptions
    parameters: dict[str, Parameter]
    correlations: list[Correlation] = Field(default_factory=list)
    lengths: Lengths | None = None
    gears: Annotated[list[Gear], Field(max_length=MOST_GEARS)] = Field(default_factory=list)
    search: Search = Search()
    sampling: Sampling = Sampling()
    sensitivity: Sensitivity = Sensitivity()
    regression: RegressionSettings = RegressionSettings()
    analysis: Analysis = Analysis()
    advice: AdviceSettings | None = None
    scenarios: list[Scenario] = Field(default_factory=list)

    _origin: Origin = PrivateAttr(default_factory=lambda: Origin(Path()))

    def term(self, name: str) -> Term:
        """A parameter's label, unit and possible values."""
        found = term(name, [own for model in self._origin.models.values() for own in model.parameters])
        model = getattr(self, "model", None)  # a study with faults may have none
        is_ricker = model is not None and model.recruitment == "ricker"
        if found is PARAMETERS["steepness"] and not is_ricker:
            hint = f'{found.hint} Above 1, it needs recruitment = "ricker".'
            return replace(found, domain=_BEVERTON_HOLT_STEEPNESS, hint=hint)
        return found

    @property
    def sources(self) -> list[Source]:
        return [source for key in SOURCES for source in listed(getattr(self, key, None))]

    @property
    def given(self) -> list[str]:
        """The names of all parameters, in the file's order, then those that come from sources."""
        return [*self.all_parameters, *self.from_sources]

    @property
    def several_gears(self) -> list[Gear]:
        """A study of one gear is a plain one, whose gear has a name."""
        return self.gears if len(self.gears) > 1 else []

    @property
    def all_lengths(self) -> list[Lengths]:
        return [lengths for lengths in (self.lengths, *(gear.lengths for gear in self.gears)) if lengths]

    @property
    def fits_domes(self) -> bool:
        """Beside a flat-topped gear, lengths tell a dome from heavy fishing."""
        return any(gear.lengths and gear.curve == "logistic" for gear in self.several_gears)

    @property
    def all_parameters(self) -> dict[str, Parameter]:
        """With the width of each gillnet's dome, where the study leaves that open and it cannot be fitted.

        Those that are only the priors of a fit are not among them.
        """
        model = getattr(self, "model", None)  # a study with faults may have none
        gears: dict[str, Any] = {gear.name: gear for gear in self.several_gears} or {"": model}
        fitted = [name for source in self.sources if source.takes_priors for name in source.gives(self.parameters)]
        parameters = {name: parameter for name, parameter in self.parameters.items() if name not in fitted}
        given = [*self.parameters, *self.from_sources]
        for name, gear in gears.items():
            is_gillnet = gear is not None and gear.gear == "gillnet" and gear.curve == "lognormal"
            if is_gillnet and not self.fits_domes and not given_as(own_name("delta_C", name), given):
                parameters[own_name("dome_sdlog", name)] = Parameter(dist="uniform", min=GILLNET[0], max=GILLNET[1])
        return parameters

    @property
    def gear_is_unknown(self) -> bool:
        """Whether its lengths could as well be a gillnet's."""
        return self.lengths is not None and not self.model.gear and not self.model.selectivity

    @property
    def from_sources(self) -> list[str]:
        return [name for source in self.sources for name in source.gives(self.parameters)]


def origin_of(study: StudyFile) -> Origin:
    return study._origin


def path_of(study: StudyFile, file: str) -> Path:
    return locate(file, study._origin.folder)


def context_of(study: StudyFile, quantiles: Callable[[str], Callable[[Floats], Floats]]) -> Context:
    return Context(
        folder=study._origin.folder,
        units=study.units,
        term=study.term,
        parameters=study.parameters,
        model=study.model,
        gears=study.several_gears,
        seed=study.sampling.seed,
        max_excluded=study.sampling.max_excluded,
        quantiles=quantiles,
    )


def named_files(data: Mapping[str, Any]) -> Iterator[Place]:
    """Where a study's data names tables. A model's own file is part of its name, and is not among them."""
    scenarios = data.get("scenarios", ())
    for table in (data.get("model"), *(scenario.get("model") for scenario in scenarios)):
        if isinstance(table, dict):
            yield from file_places(table)
    yield from source_places(data)
    gears = data.get("gears")
    for table in (data, *(gears if isinstance(gears, list) else ())):
        if isinstance(table, dict) and isinstance(table.get("lengths"), dict):
            yield from file_places(table["lengths"])
