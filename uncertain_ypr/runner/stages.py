"""The stages of a run, and the news of how far it has come."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum


class Stage(Enum):
    """In the order in which they come, with the words by which the user knows them."""

    CENTRE = "Central values (a first run compiles, for a minute or so)"
    DRAWS = "Draws"
    SCENARIOS = "Scenarios"
    REGRESSIONS = "Regressions"
    SOBOL = "Sobol indices"
    MORRIS = "Morris screening"
    SINGLE_PARAMETERS = "Single parameters"
    ONE_AT_A_TIME = "One at a time"
    CURVES = "Yield curves"
    CONTOURS = "Contours"
    LENGTHS = "Lengths by sample"
    EACH_DRAWS_BEST = "Advice: each draw's best"
    SAFE_REGION = "Advice: safe region"
    OPTIONS = "Advice: options"
    YEARS = "Advice: the years after"
    RISK_MAP = "Advice: risk map"
    STATUS = "Advice: status"
    KNIFE_EDGES = "Advice: knife edges"
    WRITING = "Writing the results"


@dataclass(frozen=True)
class Step:
    """``done`` of ``total`` chunks, in one of a stage's equal ``parts``. In a mix, it may be one ``species``' own."""

    stage: Stage
    done: int
    total: int
    species: str | None = None
    part: int = 0
    parts: int = 1
    is_beside: bool = False  # an earlier stage is still going on

    @property
    def share(self) -> float:
        """Of the whole stage."""
        return (self.part + self.done / (self.total or 1)) / self.parts

    @property
    def words(self) -> str:
        return f"{self.species}: {self.stage.value}" if self.species else self.stage.value


Progress = Callable[[Step], None]
