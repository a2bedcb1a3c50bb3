"""Everything that is said of each option: its scores, its years and its discounted gain."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import TypeVar

from uncertain_ypr.advice import messages
from uncertain_ypr.advice.choose.next_step import NextStep
from uncertain_ypr.advice.plan.measure import Measure
from uncertain_ypr.advice.sample.fishery import SampledFishery
from uncertain_ypr.advice.score.scoring import Scorer, Scores
from uncertain_ypr.errors import Notice
from uncertain_ypr.runner import Runner
from uncertain_ypr.summary.advice import Course, Gain, Path

from .transition import Phasing
from .years import can_follow, paths

AnyCourse = TypeVar("AnyCourse", bound=Course)
OTHER_PHASE = 3  # years: the phased change that is set beside a sudden one
_AIMS = ("recommended", "best_for_rest")  # the options for the long run, which need not be the one to take now


@dataclass(frozen=True)
class Assessed:
    """A measure with its scores and years. ``other_path`` is the phased change beside a sudden one, or the reverse."""

    measure: Measure
    scores: Scores
    path: Path | None = None
    other_path: Path | None = None
    discounted_gain: Gain | None = None

    def added_to(self, option: AnyCourse) -> AnyCourse:
        """Return the option with its years. A field that does not apply is left unset, so that it is not stored."""
        if self.scores.floor_sets:
            option = option.but(floor_sets=self.scores.floor_sets)
        if path := self.path:
            option = option.but(path=path, **path.milestones())
        if self.other_path:
            option = option.but(other_path=self.other_path)
        return option.but(discounted_gain=self.discounted_gain) if self.discounted_gain else option


@dataclass(frozen=True)
class Assessment:
    options: dict[str, Assessed]
    candidates: dict[str, Assessed]


def _with_years(
    runner: Runner, fishery: SampledFishery, listed: list[Assessed], at_both_paces: list[Measure]
) -> list[Assessed]:
    """Add each measure's path through the years. The measures in ``at_both_paces`` also get an ``other_path``."""
    phase_in = fishery.plan.settings.phase_in
    phasings = [Phasing(one.measure, 0 if one.measure.is_today else phase_in) for one in listed]
    changes = [i for i, one in enumerate(listed) if one.measure in at_both_paces and not one.measure.is_today]
    phasings += [Phasing(listed[i].measure, 0 if phase_in > 1 else OTHER_PHASE) for i in changes]
    found = paths(runner, fishery, phasings)
    other_paths = {i: path for i, (path, _) in zip(changes, found[len(listed) :], strict=True)}
    return [
        replace(one, path=path, discounted_gain=gain, other_path=other_paths.get(i))
        for i, (one, (path, gain)) in enumerate(zip(listed, found[: len(listed)], strict=True))
    ]


def assess(fresh: Scorer, step: NextStep, candidates: Mapping[str, Measure]) -> Assessment:
    fishery, options = fresh.fishery, step.options
    measures = [*options.values(), *map(fishery.simplified, candidates.values())]
    listed = list(map(Assessed, measures, fresh(measures)))
    if can_follow(fishery):
        at_both_paces = [measure for name, measure in options.items() if name in (step.name, *_AIMS)]
        listed = _with_years(fresh.runner, fishery, listed, at_both_paces)
    count = len(options)
    return Assessment(
        dict(zip(options, listed[:count], strict=True)), dict(zip(candidates, listed[count:], strict=True))
    )


def scenario_warnings(assessment: Assessment, advised: str) -> Iterator[Notice]:
    """Warn of each protected species that is safe on the mixture of its scenarios, but not in all of them."""
    scores = assessment.options[advised].scores
    for i in scores.fishery.plan.protected:
        unsafe = [name for name, numbers in scores.scenarios[i].items() if not numbers["safe"]]
        if unsafe and scores.species[i]["safe"]:
            warning = messages.unsafe_in_scenario(unsafe)
            name = scores.fishery.plan.species[i].name
            yield warning.inside("species", name) if name else warning
