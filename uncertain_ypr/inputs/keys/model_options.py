"""The study's ``[model]`` table. Each model names the keys that it takes."""

import math
from itertools import pairwise
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from uncertain_ypr.support.names import fold

from .fields import Keys, NotNegative, Number, Pair, Positive, Share, Switch, Text, Whole, any_case

Selectivity = Literal["knife_edge", "logistic", "normal", "lognormal", "none"]
ShareBy = Literal["weight", "number"]
GearKind = Literal["trawl", "seine", "line", "trap", "gillnet"]
Recruitment = Literal["beverton_holt", "ricker"]
Growth = Literal["von_bertalanffy", "somers", "pauly_gaschutz"]
SelectionRange = Literal["fixed", "proportional"]

RETENTION = ("min_length", "harvest_slot", "protected_slot")
# An age table's columns, with their headers in ICES's and FLR's tables.
_AGE_HEADERS = {
    "age": "ages",
    "weight": "wt catchweight catchwt cwt cw weca",
    "selection": "selectivity sel selex",
    "maturity": "mat matprop propmat pmat mo",
    "M": "natmor nm naturalmortality",
    "spawning_weight": "stockweight stockwt swt sw west",
    "F_before_spawning": "pf fprop propf harvestspwn",
    "M_before_spawning": "pm mprop propm mspwn",
}
AGE_COLUMNS = tuple(_AGE_HEADERS)
AGE_ALIASES = {other: name for name, others in _AGE_HEADERS.items() for other in others.split()}
AgeUnit = Literal["year", "quarter", "month"]
ALL_YEAR = "all_year"
_QUARTERS, _MONTHS = 4, 12


def season_rows(season: list[Any]) -> list[list[float]]:
    """A season as one row per age group."""
    return season if season and isinstance(season[0], list) else [season]


def _check_season(season: list[Any]) -> list[Any]:
    rows = season_rows(season)
    sizes = sorted({len(row) for row in rows})
    if sizes not in ([_QUARTERS], [_MONTHS]):
        found = " and ".join(map(str, sizes))
        raise ValueError(f"every row needs 4 values (quarters) or every row 12 (months); found {found}.")
    if not any(any(row) for row in rows):
        raise ValueError("every multiplier is 0, so nothing is ever fished.")
    return season


def _check_rising(pair: list[float]) -> list[float]:
    if not 0 <= pair[0] < pair[1]:
        raise ValueError(f"must be [low, high] with 0 <= low < high, but is {pair}.")
    return pair


def _check_birth(birth: Any) -> Any:
    def is_number(x: Any) -> bool:
        return isinstance(x, int | float) and not isinstance(x, bool) and 0 <= x < math.inf

    if isinstance(birth, str) and fold(birth) == fold(ALL_YEAR):
        return ALL_YEAR
    if isinstance(birth, list) and len(birth) == _MONTHS and all(map(is_number, birth)) and any(birth):
        return birth
    if is_number(birth) and birth < 1:
        return birth
    raise ValueError(
        f'must be a fraction of the year from 0 to below 1, "{ALL_YEAR}", or twelve monthly shares; found {birth!r}.'
    )


Season = Annotated[list[NotNegative] | list[list[NotNegative]], AfterValidator(_check_season)]
Interval = Annotated[Pair, AfterValidator(_check_rising)]


class FileOptions(Keys):
    """How to read a table where the file itself leaves doubt."""

    sheet: Text | None = None
    """The sheet of a workbook."""
    decimal: Literal[".", ","] | None = None
    """The decimal mark."""
    encoding: Text | None = None
    """The code page of a text file that is not Unicode, such as cp1250."""


class Regulations(Keys):
    """When fish may be caught, and which may be kept."""

    season: Season | None = None
    """Multipliers of F: one row of 4 or 12 values, or one row per age group."""
    min_length: Positive | None = None
    """Shorter fish are released."""
    harvest_slot: Interval | None = None
    """Only fish between these lengths are landed."""
    protected_slot: Interval | None = None
    """Fish between these lengths are released."""
    release_mortality: Share | None = None
    """The share of released fish that die. Put it under [parameters] to make it uncertain."""


class Grade(Keys):
    """The price of fish from a length on, as a multiple of the parameter price."""

    length: Positive = Field(alias="from")
    price: NotNegative


class ModelOptions(FileOptions, Regulations):
    """The yield model."""

    name: Text
    """A built-in model, a registered or installed one, or "my_file.py:MyModel"."""
    gear: Annotated[GearKind, any_case(GearKind), Field(title="Kind of gear")] | None = None
    """A gillnet misses large fish, so its catch says less of how many there are.

    The others keep all that are large enough.
    """
    selectivity: Annotated[Selectivity, any_case(Selectivity)] | None = None
    """By default a dome for a gillnet, and else logistic if the study gives a selection range, or a knife edge."""
    selection_range: Annotated[SelectionRange, any_case(SelectionRange)] | None = None
    """The same as search.selection_range, for one model."""
    share_by: Annotated[ShareBy, any_case(ShareBy)] | None = None
    """Whether the gears' shares of the landings are by weight (the default) or by number."""
    growth: Annotated[Growth, any_case(Growth)] | None = None
    recruitment: Annotated[Recruitment, any_case(Recruitment)] | None = None
    """The curve that steepness describes: Beverton and Holt's by default."""
    grades: Annotated[list[Grade], Field(min_length=1, max_length=100)] | None = None
    birth: Annotated[float | Literal["all_year"] | list[float], BeforeValidator(_check_birth)] | None = None
    """The fraction of the year that has passed at age 0, or "all_year", or each month's share of the births."""
    steps_per_year: Annotated[Whole, Field(ge=1, le=10_000)] | None = None
    class_width: Annotated[Number, Field(ge=1e-4, le=0.5)] | None = None
    """The width of a length class, over Linf."""
    class_range: Interval | None = None
    """The lengths over Linf at which the classes start and end."""
    skip_first_class: Switch | None = None
    """Leave out the first class's yield, as TropFishR does."""
    file: Text | None = None
    """The age table."""
    columns: dict[str, Text] | None = None
    """The age table's headers for age, weight, selection, maturity, M and spawning_weight."""
    age_unit: Annotated[AgeUnit, any_case(AgeUnit)] | None = None
    """What the age table's ages count. Rates stay per year."""
    plus_group: Switch | None = None
    """The last age stands for all older fish."""
    spawning_time: Share | None = None
    """The fraction of the year that has passed at spawning."""
    F_before_spawning: Share | None = None
    """The share of the year's F that falls before spawning, if not spawning_time."""
    M_before_spawning: Share | None = None
    """The share of the year's M that falls before spawning, if not spawning_time."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.class_range and self.class_range[1] > 1:
            raise ValueError(f"class_range is in length over Linf, so at most 1; found {self.class_range}.")
        if self.grades and any(a.length >= b.length for a, b in pairwise(self.grades)):
            raise ValueError("the grades must be in order of length, with no length twice.")
        if self.min_length and self.harvest_slot and self.min_length >= self.harvest_slot[1]:
            raise ValueError("min_length is above the whole harvest_slot, so no fish could be landed.")
        return self

    @property
    def curve(self) -> Selectivity | None:
        """The selection curve that is stated, or that the gear implies."""
        return self.selectivity or ("lognormal" if self.gear == "gillnet" else None)

    @property
    def births_by_month(self) -> list[float] | None:
        """Shares with a sum of 1, unless all fish are born on one day."""
        shares = [1.0] * _MONTHS if self.birth == ALL_YEAR else self.birth
        return [share / sum(shares) for share in shares] if isinstance(shares, list) else None

    @property
    def releases_fish(self) -> bool:
        return any(getattr(self, key) for key in RETENTION)
