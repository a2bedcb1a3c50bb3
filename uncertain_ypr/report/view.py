"""What the common sentences and tables ask of a fishery, be it one stock or a mix."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping
from typing import Generic, NamedTuple, TypeVar

from uncertain_ypr.inputs.keys.units import Units
from uncertain_ypr.summary.advice import MOST_STEP, Advice, FloorSets, Option
from uncertain_ypr.summary.mix import MixAdvice, MixOption
from uncertain_ypr.support.names import either

from . import digits
from .cells import NO_CHANGE, change_cells
from .grid import Cell
from .labels import FOR_SCIENTISTS

AnyOption = TypeVar("AnyOption", Option, MixOption)
MOST_MULTIPLE = 3  # of today's effort, that the first screen gives
_FEW_NEAR_COLLAPSE = 0.02  # of the draws
CANDIDATE = "candidate"  # the key of each of the user's own measures


class Listed(NamedTuple, Generic[AnyOption]):
    """An option as a row of a table."""

    key: str
    label: Cell
    option: AnyOption


class AdviceView(ABC, Generic[AnyOption]):
    """The attributes are the nouns that go into the sentences."""

    advice: Advice | MixAdvice
    units: Units
    options: dict[str, AnyOption]
    candidates: dict[str, AnyOption]
    total: str  # what changes in the long run: "yield"
    landings: str  # what falls in the first years: "catches"
    stocks: str  # what is to be assessed again
    gear: str  # "gear" or "mesh"
    event: str  # what a risk is the chance of
    risk_heading: str
    accepted_risk: float | None  # where there is one for the whole fishery
    catch_today: float | None = None

    @property
    def current(self) -> AnyOption | None:
        return self.options.get("current")

    @property
    def advised(self) -> AnyOption | None:
        """What the manager is to do now."""
        return self.options[self.advice.next_name] if self.advice.next_name else None

    @property
    def floor_sets(self) -> FloorSets | None:
        """Of the option that is advised."""
        return self.advised.floor_sets if self.advised else None

    @property
    def rests_on_floor(self) -> bool:
        """Whether means over the draws owe much to the floor on recruitment."""
        return self.advice.p_near_collapse >= _FEW_NEAR_COLLAPSE

    @property
    def is_too_light(self) -> bool:
        """Today's F cannot be measured, and so no multiple of it can."""
        return False

    def most_effort(self, option: AnyOption) -> float:
        """Of any of its gears, over today's."""
        return option.effort or 0

    def is_far(self, option: AnyOption) -> bool:
        """Today's fishing says too little about so much more effort for any figure to be given."""
        return self.most_effort(option) > (MOST_STEP if self.is_too_light else MOST_MULTIPLE) + 1e-9

    def is_untold(self, option: AnyOption) -> bool:
        """Whether a bound would set its change from today."""
        return self.is_far(option)

    def gain(self, option: AnyOption) -> float | None:
        """The median change in the objective, where there is a today to compare with."""
        change = option.objective_change or option.total_change
        return None if change is None else math.inf if change.q50 is None else change.q50

    @abstractmethod
    def is_same(self, option: AnyOption, other: AnyOption) -> bool:
        """Whether two options are one measure."""

    def is_on_first_screen(self, key: str, option: AnyOption) -> bool:
        """Where today is safe, an option that only loses is not. Nor is one that repeats another."""
        if key in ("current", CANDIDATE, self.advice.next_name):
            return True
        only_loses = bool(self.current and self.current.safe) and (self.gain(option) or 0) < 0
        repeats = key != "recommended" and any(
            self.is_same(option, other) for other in (self.current, self.advised) if other
        )
        return not (key in FOR_SCIENTISTS or only_loses or repeats or self.is_untold(option))

    def change_cells(self, key: str, option: AnyOption, heading: str) -> dict[str, Cell]:
        assert option.total_change is not None
        if key == "current":
            return change_cells(NO_CHANGE, self.advice.is_certain, heading)
        floor_sets: FloorSets | None = "q50" if key != CANDIDATE and self.is_untold(option) else option.floor_sets
        return change_cells(option.total_change, self.advice.is_certain, heading, floor_sets)

    def effort_cell(self, key: str, option: AnyOption, open_share: float = 1) -> Cell:
        """``open_share`` is a candidate's season over today's."""
        if key != CANDIDATE and self.is_far(option):
            return Cell("much more")
        effort = digits.whole_effort(option.effort or 0)
        return Cell(digits.exact(effort, 3), "" if key == "current" else digits.change(effort * open_share - 1))

    def assumptions(self, option: AnyOption) -> Iterator[str]:
        """What the advised option, or a candidate, rests on."""
        yield from ()

    def listed(self) -> Iterator[Listed[AnyOption]]:
        for key, option in self.options.items():
            yield Listed(key, self.label(key, option), option)
        for name, option in self.candidates.items():
            yield Listed(CANDIDATE, Cell(name, "your own measure"), option)

    @property
    @abstractmethod
    def needs_no_change(self) -> bool:
        """Whether today's fishing is known to be safe."""

    @property
    @abstractmethod
    def has_choice_of_gear(self) -> bool: ...

    @abstractmethod
    def label(self, key: str, option: AnyOption) -> Cell: ...

    @abstractmethod
    def status(self) -> str | None:
        """Where the fishery stands today, in sentences."""

    @abstractmethod
    def order(self, option: AnyOption) -> str:
        """The measure as an order, in lower case and without its full stop."""

    @abstractmethod
    def destination(self, option: AnyOption) -> str:
        """The measure as what there is room for."""

    @abstractmethod
    def unsafe_for(self) -> str:
        """Where nothing is safe, any species that make it so, as words that follow "safe"."""

    @abstractmethod
    def costliest_doubt(self, factor: str) -> str:
        """A factor of the value of information, in words."""

    @abstractmethod
    def lever_cells(self, key: str, option: AnyOption) -> dict[str, Cell]:
        """What the option sets, by heading."""

    @abstractmethod
    def outcome_cells(self, key: str, option: AnyOption) -> dict[str, Cell]:
        """What it lands and leaves, by heading."""

    def after_status(self) -> dict[str, str | None]:
        """By heading."""
        return {}

    def more_sentences(self) -> dict[str, str | None]:
        """By heading. They follow the advice."""
        return {}

    def without_today(self, option: AnyOption) -> str:
        """What can be said of its yield where there is no yield today to compare it with."""
        return ""


def effort_orders(efforts: Mapping[str, float]) -> list[str]:
    """Return an order for each group of gears that get the same new effort. ``efforts`` is by gear, over today's."""
    by_effort: dict[float, list[str]] = {}
    for name, effort in efforts.items():
        by_effort.setdefault(digits.whole_effort(effort), []).append(name)
    return [effort_order(effort, of=either(names, "and")) for effort, names in by_effort.items() if effort != 1]


def effort_order(effort: float, rate: str = "", of: str = "") -> str:
    """``effort`` is over today's, ``rate`` says in words what it comes to, and ``of`` names any gears."""
    if not (from_today := digits.whole_effort(effort) - 1):
        return "keep today's effort"
    size = "over 99%" if 0 < effort < 0.01 else f"{abs(from_today):.0%}"
    what = f"the effort of {of}" if of else "effort"
    return f"{'raise' if from_today > 0 else 'cut'} {what} by {size}" + (f" (to {rate})" if rate else "")
