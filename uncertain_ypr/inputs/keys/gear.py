"""One of a study's ``[[gears]]``, and what a candidate does to it."""

from typing import Annotated, Literal

from pydantic import AfterValidator

from uncertain_ypr.inputs.lengths.keys import Lengths

from .fields import Keys, NotNegative, Positive, Switch, Text, any_case
from .glossary import AT
from .model_options import GearKind, Interval, Season
from .parameter import Parameter

MOST_GEARS = 8
GILLNET = (0.12, 0.3)  # the sdlog of a fleet's dome, whose nets differ in mesh and also entangle fish
Curve = Literal["logistic", "normal", "lognormal"]
RULES = ("season", "min_length", "harvest_slot", "protected_slot")  # a gear's own replace those of [model]


def _check_name(name: str) -> str:
    if AT in name or name != name.strip():
        raise ValueError(f'must have no "{AT}" in it and no space at either end, as it goes into the names of columns.')
    return name


class Gear(Keys):
    """A fleet with a selection curve of its own. Give each gear its F, or each its share and its lengths."""

    name: Annotated[Text, AfterValidator(_check_name)]
    gear: Annotated[GearKind, any_case(GearKind)] | None = None
    """A gillnet is a lognormal dome, and the others are logistic."""
    selectivity: Annotated[Curve, any_case(Curve)] | None = None
    """The curve, where it is not the one that the kind of gear implies."""
    managed: Switch = True
    """Whether the advice may change its effort and mesh."""
    lengths: Lengths | None = None
    """A sample of its catch, with the keys of [lengths]."""
    season: Season | None = None
    """Multipliers of its F: one row of 4 or 12 values, or one row per age group."""
    min_length: Positive | None = None
    """It releases shorter fish."""
    harvest_slot: Interval | None = None
    """It lands only fish between these lengths."""
    protected_slot: Interval | None = None
    """It releases fish between these lengths."""
    # Once a study is read, these are among its parameters as NAME@GEAR.
    F: Parameter | None = None
    F_M: Parameter | None = None
    Lc: Parameter | None = None
    C50: Parameter | None = None
    tc: Parameter | None = None
    delta_C: Parameter | None = None
    L75: Parameter | None = None
    SL95: Parameter | None = None
    dome_sd: Parameter | None = None
    dome_sdlog: Parameter | None = None
    share: Parameter | None = None
    price: Parameter | None = None
    cost_share: Parameter | None = None
    release_mortality: Parameter | None = None

    @property
    def curve(self) -> Curve:
        return self.selectivity or ("lognormal" if self.gear == "gillnet" else "logistic")


GEAR_PARAMETERS = tuple(name for name, field in Gear.model_fields.items() if field.annotation == Parameter | None)


class GearLevers(Keys):
    """What a candidate does to one gear."""

    effort: NotNegative | None = None
    """A multiple of that gear's effort today."""
    Lc: Positive | None = None
    """Its length at capture, or the mode of a dome."""
