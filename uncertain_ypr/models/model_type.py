"""What every yield model says of itself. Other code asks this, and never tests a model's name."""

from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any

from ..arrays import Columns, Floats
from ..errors import Notice
from ..study import Study
from ..study.model_options import ModelOptions
from ..study.setup import Setup
from ..tables import Account
from .compiled import CompiledCurves, cohort_fields, season_table
from .curves import Curves
from .kernels import layout
from .kernels.growth import GROWTH_CURVES, Growth
from .kernels.selection import SELECTION_CURVES, Selection
from .paths import Clock, cohort_clock
from .stock import Stock

if TYPE_CHECKING:
    from .job import Job


class ModelType:
    """The defaults are those of a cohort that grows along von Bertalanffy's curve, and meets a knife edge."""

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
    is_opaque = False
    """It is a formula that the product cannot see into, so nothing is known of it but its ``parameters``."""
    mortality_factor = 1.0
    """Turns the parameter M into that of the selected fish."""
    accounts: tuple[Account, ...] = ()

    def selection(self, setup: Setup) -> Selection:
        return SELECTION_CURVES["knife_edge"]

    def growth(self, setup: Setup) -> Growth:
        return GROWTH_CURVES[setup.study.model.growth or "von_bertalanffy"]

    def has_growth(self, setup: Setup) -> bool:
        """Ages and relative lengths can be converted."""
        return True

    def has_maturity(self, setup: Setup) -> bool:
        return setup.has("Lm50") or not self.needs_maturity

    def required(self, setup: Setup) -> list[str]:
        """The quantities that it cannot run without."""
        names = ["M", *["K"] * (not setup.relative_time), *["Winf"] * (not setup.relative_yield)]
        return names + ["delta_C"] * setup.smooth_gear + ["amplitude", "ts"] * setup.seasonal_growth

    def optional(self, setup: Setup) -> set[str]:
        """The quantities that it reads if they are given, beyond today's fishing and growth."""
        return {*("b", "tr", "tmax") * (not self.counts_at_t0), *("Lm50", "Lm95") * self.needs_maturity}

    def faults(self, setup: Setup) -> Iterator[str]:
        yield from ()

    def defaults(self, setup: Setup) -> dict[str, Any]:
        return {key: value for key, value in self.options.items() if value is not None}

    def stated(self, options: ModelOptions) -> ModelOptions:
        """Its options as the summary gives them."""
        return options

    def prepared(self, study: Study) -> "ModelType":
        """The model with whatever it reads from the study's files."""
        return self

    def curves(self, stock: Stock) -> Curves:
        return CompiledCurves(stock, self.family, season_table(stock), cohort_fields(stock))

    def time_steps(self, stock: Stock, F: float, gear: Floats) -> Columns | None:
        """The first draw step by step, if the model has steps."""
        return None

    def clock(self, curves: CompiledCurves, F: Floats) -> Clock:
        """The steps in which the years after a change are followed."""
        return cohort_clock(curves, F)

    def doubts(self, job: "Job") -> Iterator[Notice]:
        yield from ()

    def assumptions(self, typed: ModelOptions) -> Iterator[tuple[str, str]]:
        yield from ()

    def fingerprint(self) -> str | None:
        """A digest of code that is not the product's own, or None if it cannot be seen."""
        return ""
