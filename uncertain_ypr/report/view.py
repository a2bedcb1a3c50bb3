"""What the common sentences and tables ask of a fishery, be it one stock or a mix."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from typing import Generic, NamedTuple, TypeVar

from uncertain_ypr.inputs.keys.units import Units
from uncertain_ypr.summary.advice import Advice, Option
from uncertain_ypr.summary.mix import MixAdvice, MixOption

from .digits import exact
from .grid import Cell

AnyOption = TypeVar("AnyOption", Option, MixOption)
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
    def outcome_cells(self, option: AnyOption) -> dict[str, Cell]:
        """What it lands and leaves, by heading."""

    def more_sentences(self) -> dict[str, str | None]:
        """By heading. They follow the advice."""
        return {}

    def without_today(self, option: AnyOption) -> str:
        """What can be said of its yield where there is no yield today to compare it with."""
        return ""


def effort_order(effort: float, rate: str = "") -> str:
    """``effort`` is over today's, and ``rate`` says in words what it comes to."""
    from_today = effort - 1
    if not from_today:
        return "keep today's effort"
    verb = "raise" if from_today > 0 else "cut"
    return f"{verb} effort by {exact(100 * abs(from_today), 3)}%" + (f" (to {rate})" if rate else "")
