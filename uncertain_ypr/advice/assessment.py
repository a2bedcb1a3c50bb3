"""Everything that is said of each option: its scores, its years and its discounted gain."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

from uncertain_ypr.errors import Notice
from uncertain_ypr.runner import Runner
from uncertain_ypr.summary.advice import Gain, Path

from . import messages
from .fleet import Fleet
from .measure import Measure
from .next_step import NextStep
from .scoring import Scorer, Scores
from .transition import Phasing
from .years import can_follow, paths

OTHER_PHASE = 3  # years: the phased change that is set beside a sudden one
_AIMS = ("recommended", "best_for_rest")  # the options for the long run, which need not be the one to take now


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


def _with_years(runner: Runner, fleet: Fleet, listed: list[Assessed], at_both_paces: list[Measure]) -> list[Assessed]:
    """Add each measure's path through the years. The measures in ``at_both_paces`` also get an ``other_path``."""
    phase_in = fleet.settings.phase_in
    phasings = [Phasing(one.measure, 0 if one.measure.is_today else phase_in) for one in listed]
    changes = [i for i, one in enumerate(listed) if one.measure in at_both_paces and not one.measure.is_today]
    phasings += [Phasing(listed[i].measure, 0 if phase_in > 1 else OTHER_PHASE) for i in changes]
    found = paths(runner, fleet, phasings)
    other_paths = {i: path for i, (path, _) in zip(changes, found[len(listed) :], strict=True)}
    return [
        replace(one, path=path, discounted_gain=gain, other_path=other_paths.get(i))
        for i, (one, (path, gain)) in enumerate(zip(listed, found[: len(listed)], strict=True))
    ]


def assess(fresh: Scorer, step: NextStep, candidates: dict[str, Measure]) -> Assessment:
    fleet, options = fresh.fleet, step.options
    measures = [*options.values(), *map(fleet.settled, candidates.values())]
    listed = list(map(Assessed, measures, fresh(measures)))
    if can_follow(fleet):
        at_both_paces = [measure for name, measure in options.items() if name in (step.name, *_AIMS)]
        listed = _with_years(fresh.runner, fleet, listed, at_both_paces)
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
