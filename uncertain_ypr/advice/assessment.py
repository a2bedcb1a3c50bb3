"""Everything that is said of each option: its scores, its years and its discounted gain."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

from uncertain_ypr.errors import Notice
from uncertain_ypr.runner import Runner
from uncertain_ypr.summary.advice import Gain, Path

from . import messages
from .fleet import Fleet
from .measure import TODAY, Measure
from .next_step import NextStep
from .scoring import Scorer, Scores
from .transition import Phasing
from .years import can_follow, paths

OTHER_PHASE = 3  # years: the phased change that is set beside a sudden one


@dataclass(frozen=True)
class Assessed:
    """``other_path`` is the phased change beside a sudden one, or the other way round."""

    measure: Measure
    scores: Scores
    path: Path | None = None
    other_path: Path | None = None
    discounted_gain: Gain | None = None

    def course(self) -> dict[str, Any]:
        """The fields of :class:`~uncertain_ypr.summary.advice.Course` that it has."""
        found: dict[str, Any] = {
            "path": self.path,
            "other_path": self.other_path,
            "discounted_gain": self.discounted_gain,
        }
        found["floor_sets"] = self.scores.floor_sets
        milestones = self.path.milestones() if self.path else {}
        return {name: value for name, value in found.items() if value} | milestones


@dataclass(frozen=True)
class Assessment:
    options: dict[str, Assessed]
    candidates: dict[str, Assessed]


def _with_years(runner: Runner, fleet: Fleet, listed: list[Assessed], advised: Measure) -> list[Assessed]:
    """The measure that is advised is also followed at the other pace."""
    phase_in = fleet.settings.phase_in
    phasings = [Phasing(one.measure, 0 if one.measure.is_today else phase_in) for one in listed]
    if not advised.is_today:
        phasings.append(Phasing(advised, 0 if phase_in > 1 else OTHER_PHASE))
    found = paths(runner, fleet, phasings)
    other_path = None if advised.is_today else found.pop()[0]
    return [
        replace(one, path=path, discounted_gain=gain, other_path=other_path if one.measure == advised else None)
        for one, (path, gain) in zip(listed, found, strict=True)
    ]


def assess(fresh: Scorer, step: NextStep, candidates: dict[str, Measure]) -> Assessment:
    fleet, options = fresh.fleet, step.options
    measures = [*options.values(), *map(fleet.settled, candidates.values())]
    listed = list(map(Assessed, measures, fresh(measures)))
    if can_follow(fleet):
        listed = _with_years(fresh.runner, fleet, listed, options.get(step.name or "best_for_rest", TODAY))
    count = len(options)
    return Assessment(
        dict(zip(options, listed[:count], strict=True)), dict(zip(candidates, listed[count:], strict=True))
    )


def scenario_warnings(assessment: Assessment, advised: str) -> Iterator[Notice]:
    """For each protected species that is safe on the mixture of its scenarios, but not in all of them."""
    scores = assessment.options[advised].scores
    for i in scores.fleet.protected:
        unsafe = [name for name, numbers in scores.scenarios[i].items() if not numbers["safe"]]
        if unsafe and scores.species[i]["safe"]:
            warning = messages.unsafe_in_scenario(unsafe)
            yield warning.inside("species", scores.fleet.names[i]) if scores.fleet.is_mix else warning
