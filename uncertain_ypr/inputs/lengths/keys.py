"""The study's ``[lengths]`` table."""

from typing import Annotated, Literal

from pydantic import AfterValidator, Field, PrivateAttr, ValidationInfo

from uncertain_ypr.inputs.keys.fields import Number, Positive, Switch, Text, Whole, any_case
from uncertain_ypr.inputs.keys.model_options import FileOptions
from uncertain_ypr.inputs.keys.units import Length

from . import messages
from .raising import MONTHS

ClassMark = Literal["middle", "lower", "upper"]
SheetLayout = Literal["fish", "classes", "across"]
LengthColumn = Literal["length", "count", "weight", "sample", "trip"]
Label = Text | Whole | Number
Labels = Annotated[list[Label], Field(min_length=1)]
Cell = Annotated[str, Field(strict=True)] | Whole | Number  # which may be empty
Where = dict[str, Cell | Annotated[list[Cell], Field(min_length=1)]]
Month = Annotated[Whole, Field(ge=1, le=12)]


def _each_once(months: list[int]) -> list[int]:
    if repeated := sorted({month for month in months if months.count(month) > 1}):
        raise ValueError(messages.months_repeated(repeated))
    return months


def _twelve_landings(landings: list[float], info: ValidationInfo) -> list[float]:
    if len(landings) != MONTHS:
        raise ValueError(messages.monthly_catch_not_twelve(len(landings)))
    if negative := [month for month, landed in enumerate(landings) if landed < 0]:
        raise ValueError(messages.monthly_catch_negative(negative))
    if not any(landings):
        raise ValueError(messages.monthly_catch_all_zero())
    if info.data.get("months"):
        raise ValueError(messages.monthly_catch_with_months())
    return landings


class Lengths(FileOptions):
    """A sample of the catch's lengths, to which today's F and gear are fitted."""

    file: Text
    columns: dict[LengthColumn, Text | Whole] | None = None
    """The headers of length, count, weight, sample and trip, or their positions from 1."""
    samples: Annotated[list[Text | Whole], Field(min_length=1)] | None = None
    """The samples to pool: by default the last year."""
    where: Where | None = None
    """header or position = a value or a list: only these rows are read, such as those of one species."""
    missing: Labels | None = None
    """The codes that stand for no value, such as [-9, 99]."""
    class_mark: Annotated[ClassMark, any_case(ClassMark)] | None = None
    """Whether a length is its class's middle (the default), or its lower or upper limit."""
    class_width: Positive | None = None
    """In the file's unit, where empty classes are left out and that leaves doubt."""
    unit: Annotated[Length, any_case(Length)] | None = Field(default=None, title="Unit in the file")
    """By default that of the header, or else the study's."""
    effective_n: Annotated[Number, Field(ge=5, le=1e9)] | None = None
    """How many independent fish the sample is worth: by default their number, but at most 200."""
    trips: Annotated[Whole, Field(ge=1)] | None = None
    """How many trips the fitted sample came from, for a sheet without a column of trips or dates."""
    months: Annotated[list[Month], Field(min_length=1), AfterValidator(_each_once)] | None = None
    """Which months were sampled, from 1 to 12, for a sheet without them: by default all year."""
    monthly_catch: Annotated[list[Number], AfterValidator(_twelve_landings)] | None = None
    """The weight landed in each month from January to December, in any unit. Each month's lengths are raised to it."""
    steady: Switch | None = None
    """Whether to take the fish as independent and the stock as steady, and keep every draw: by default not."""
    layout: Annotated[SheetLayout, any_case(SheetLayout)] | None = None
    """Where the file leaves doubt: single fish, classes down the page, or classes across it."""
    plus_group: Switch | None = None
    """Whether the last class holds all longer fish: by default, only if its label says so."""
    header: Switch | None = None
    """Whether the first row of numbers is a header, where the file leaves doubt."""

    _key: str = PrivateAttr("lengths")

    @property
    def key(self) -> str:
        """The table of the study that a fault is to name."""
        return self._key
