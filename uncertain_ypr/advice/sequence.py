"""The steps of the advice, in their order. Every fishery takes the same ones."""

from collections.abc import Callable
from dataclasses import dataclass

from uncertain_ypr.runner import Runner

from .assess.assessment import Assessment, assess
from .assess.risk_map import RiskMap, map_through
from .choose.next_step import next_step
from .choose.options import confirmed_options
from .plan.measure import Measure
from .sample.fishery import SampledFishery
from .score.scoring import Scorer
from .search.information import InformationValues
from .search.results import SearchResults
from .search.sweep import search


@dataclass(frozen=True)
class Advised:
    """All that the advice found.

    Attributes
    ----------
    chosen_on, fresh
        The draws on which the options were chosen, and those on which they were scored.
    results
        Of the search, less the choices that the fresh draws found unsafe.
    highest_safe_effort
        With today's sizes, as the search found it. It is None if no effort is safe with them.
    next_name
        The name of the option to take now, or None if none is safe.
    maps
        By the names that the plan's contents give them.
    """

    chosen_on: SampledFishery
    fresh: SampledFishery
    results: SearchResults
    information: InformationValues
    highest_safe_effort: float | None
    next_name: str | None
    assessment: Assessment
    maps: dict[str, RiskMap]


def _highest_safe_effort(results: SearchResults) -> float | None:
    plan = results.plan
    highest = results.highest_safe_for(plan.protected)[results.effort_only].max(initial=0)
    return max(plan.efforts.usable[plan.efforts.usable <= highest].tolist(), default=None)


def advise(
    runner: Runner,
    chosen_on: SampledFishery,
    fresh: SampledFishery,
    more_options: Callable[[SearchResults], dict[str, Measure]] = lambda _: {},
) -> Advised:
    """Search a fishery's measures, choose the options, and assess them.

    Parameters
    ----------
    runner
        Does the work, on threads or on a cluster.
    chosen_on, fresh
        Two independent samples of the same fishery. A choice looks better than it is on the draws that it was made
        on, so every figure that is reported comes from the second sample.
    more_options
        Gives any further measures to assess, by name. They are never advised.

    Returns
    -------
    Advised
        The options with their scores and years, the one to take now, and the maps.
    """
    plan, scorer = fresh.plan, Scorer(runner, fresh)
    results = search(runner, chosen_on)
    assert results.information is not None
    highest_safe_effort = _highest_safe_effort(results)
    step = next_step(results, scorer, confirmed_options(results, scorer))
    step.options.update({name: fresh.simplified(measure) for name, measure in more_options(results).items()})
    assessment = assess(scorer, step, plan.candidates)
    options = assessment.options.values()
    maps = {name: map_through(runner, fresh, grid, options) for name, grid in plan.contents.maps.items()}
    return Advised(chosen_on, fresh, results, results.information, highest_safe_effort, step.name, assessment, maps)
