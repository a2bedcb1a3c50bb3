"""The study file's tables and keys."""

import math
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from ..version import STUDY_FORMAT
from .fields import NotNegative, Number, Positive, Probability, Switch, Table, Text, Whole, any_case
from .glossary import Term, term
from .model_options import FileOptions, ModelOptions, Regulations, SelectionRange
from .parameter import Parameter

MAX_DRAWS = 20_000_000
MAX_BASE_POINTS = 2**20
MAX_LATTICE = 100_000

Length = Literal["mm", "cm", "m", "in"]
Weight = Literal["mg", "g", "kg", "t", "oz", "lb"]
Sampler = Literal["grid", "lhs", "sobol", "random"]
Method = Literal["sobol", "morris", "none"]
Scale = Literal["natural", "log"]
OwnScale = Literal["natural", "log", "logit", "logit_steepness"]
ClassMark = Literal["middle", "lower", "upper"]
Layout = Literal["fish", "classes", "across"]
LengthColumn = Literal["length", "count", "weight", "sample"]
Objective = Literal["yield", "value", "profit"]
Lever = Literal["effort", "F"]
YieldScale = Literal["today", "recruit"]


def _tonnes(unit: Any) -> Any:
    return "t" if str(unit).casefold() in ("tonne", "tonnes", "mt") else unit


class Units(Table):
    """The units of every length and weight in the study. Time is in years."""

    length: Annotated[Length, any_case(Length), Field(title="Unit of length")] = "cm"
    weight: Annotated[Weight, any_case(Weight), Field(title="Unit of weight")] = "g"
    catch: Annotated[Weight, any_case(Weight), BeforeValidator(_tonnes)] | None = Field(
        default=None, title="Unit of landings"
    )
    """The unit of landings, and so of prices: t by default."""
    currency: Text | None = None

    @property
    def named(self) -> dict[str, str]:
        return {
            "length": self.length,
            "weight": self.weight,
            "catch": self.catch or "t",
            "currency": self.currency or "money",
        }


class Range(Table):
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


class Search(Table):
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


class Sampling(Table):
    """How the draws are made."""

    method: Annotated[Sampler, any_case(Sampler)] = "lhs"
    n: Annotated[Whole, Field(ge=2, le=MAX_DRAWS)] | None = Field(default=None, title="Draws")
    """The number of draws: 10,000 by default."""
    levels: Annotated[Whole, Field(ge=2)] | None = None
    """The values of each parameter in a grid."""
    seed: Annotated[Whole, Field(ge=0, lt=2**63)] = 0
    max_excluded: Annotated[Number, Field(ge=0, lt=1)] | None = None
    """The share of draws that may be left out: by default half for known facts, and 1% for impossible values."""


class Sensitivity(Table):
    """Which inputs the outputs owe their spread to."""

    method: Annotated[Method, any_case(Method)] = "sobol"
    n: Annotated[Whole, Field(ge=2, le=MAX_BASE_POINTS)] | None = None
    """Sobol base points in all (4,096 by default), or Morris trajectories (100)."""
    second_order: Switch = False


class Regression(Table):
    """Equations for the outputs in terms of the uncertain inputs."""

    order: Annotated[Whole, Field(ge=0, le=6)] = 3
    """The most inputs in one interaction. 0 turns regressions off."""
    alpha: Probability = 0.01
    """The reduced equation keeps terms with a p-value below this."""


class Analysis(Table):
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


class Advice(Table):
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


class Correlation(Table):
    """Spearman's rank correlation between two uncertain parameters."""

    between: Annotated[list[Text], Field(min_length=2, max_length=2)]
    rank: Annotated[Number, Field(gt=-1, lt=1)]


class Source(FileOptions):
    """Parameters that are drawn together from a table."""

    file: Text | Annotated[list[Text], Field(min_length=1)]
    """A file, or a list of them, such as one for each of Stan's chains."""
    columns: Annotated[dict[str, Text], Field(min_length=1)]
    """parameter = the header of its column."""
    scales: dict[str, Annotated[OwnScale, any_case(OwnScale)]] | None = None
    """parameter = the scale of its column. logit_steepness is FishLife's: the logit of (h - 0.2)/0.8."""

    @property
    def files(self) -> list[str]:
        return [self.file] if isinstance(self.file, str) else self.file


class Draws(Source):
    """A bootstrap or posterior, of which whole rows are resampled."""


class Multivariate(Source):
    """A multivariate normal: a table with a mean column and a covariance matrix."""

    file: Text
    scale: Annotated[Scale, any_case(Scale)] = "natural"
    """With log, all values but temperature and steepness are natural logarithms."""
    mean: Text | None = None
    """The header of the mean column, if the table leaves doubt."""


Label = Text | Whole | Number


class Lengths(FileOptions):
    """A sample of the catch's lengths, to which today's F and gear are fitted."""

    file: Text
    columns: dict[LengthColumn, Text | Whole] | None = None
    """The headers of length, count, weight and sample, or their positions from 1."""
    samples: Annotated[list[Text | Whole], Field(min_length=1)] | None = None
    """The samples to pool: by default the last year."""
    where: dict[str, Label | Annotated[list[Label], Field(min_length=1)]] | None = None
    """header or position = a value or a list: only these rows are read, such as those of one species."""
    class_mark: Annotated[ClassMark, any_case(ClassMark)] | None = None
    """Whether a length is its class's middle (the default), or its lower or upper limit."""
    class_width: Positive | None = None
    """In the file's unit, where empty classes are left out and that leaves doubt."""
    unit: Annotated[Length, any_case(Length)] | None = Field(default=None, title="Unit in the file")
    """By default that of the header, or else the study's."""
    effective_n: Annotated[Number, Field(ge=5, le=1e9)] | None = None
    """How many independent fish the sample is worth: by default their number, but at most 200."""
    layout: Annotated[Layout, any_case(Layout)] | None = None
    """Where the file leaves doubt: single fish, classes down the page, or classes across it."""
    plus_group: Switch | None = None
    """Whether the last class holds all longer fish: by default, only if its label says so."""
    header: Switch | None = None
    """Whether the first row of numbers is a header, where the file leaves doubt."""


class Scenario(Table):
    """The same draws under another model or other assumptions."""

    name: Text
    weight: NotNegative = 1.0
    model: dict[str, Any] = Field(default_factory=dict)
    """Keys that override [model]."""
    parameters: dict[str, Parameter] = Field(default_factory=dict)
    """Parameters that replace the study's."""


class StudyFile(Table):
    """An uncertain-ypr study."""

    format: Annotated[Whole, Field(ge=1)] = STUDY_FORMAT
    title: Annotated[str, Field(strict=True)] = "Yield-per-recruit study"
    meant: list[Text] = Field(default_factory=list)
    """Parameters whose unusual values are meant, so that they raise no warning."""
    units: Units = Units()
    model: ModelOptions
    parameters: dict[str, Parameter]
    correlations: list[Correlation] = Field(default_factory=list)
    draws: list[Draws] = Field(default_factory=list)
    multivariate: list[Multivariate] = Field(default_factory=list)
    lengths: Lengths | None = None
    search: Search = Search()
    sampling: Sampling = Sampling()
    sensitivity: Sensitivity = Sensitivity()
    regression: Regression = Regression()
    analysis: Analysis = Analysis()
    advice: Advice | None = None
    scenarios: list[Scenario] = Field(default_factory=list)

    def term(self, name: str) -> Term:
        return term(name)

    @property
    def sources(self) -> list[Draws | Multivariate]:
        return [*self.draws, *self.multivariate]

    @property
    def given(self) -> list[str]:
        """The names of all parameters, in the file's order, then those that come from tables."""
        return [*self.parameters, *(name for source in self.sources for name in source.columns)]
