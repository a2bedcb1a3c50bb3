"""Check the names and weights of a study's scenarios, and the names of its candidate measures."""

from collections.abc import Iterator

from uncertain_ypr.errors import Fault
from uncertain_ypr.inputs.schema import StudyFile

from . import scenario_messages as messages


def _repeated_names(key: str, names: list[str]) -> Iterator[Fault]:
    if repeated := {name for name in names if names.count(name) > 1}:
        yield messages.name_used_twice(key, min(repeated))


def scenario_faults(study: StudyFile) -> Iterator[Fault]:
    advice = study.advice
    yield from _repeated_names("scenarios", [scenario.name for scenario in study.scenarios])
    if advice:
        yield from _repeated_names("advice.candidates", [candidate.name for candidate in advice.candidates])
    if advice and not advice.selection_factor and "selection_factor" not in study.given:
        for scenario in study.scenarios:
            if "selection_factor" in scenario.parameters:
                yield messages.selection_factor_sets_no_mesh().inside("scenario", scenario.name)
    if study.scenarios and not any(scenario.weight for scenario in study.scenarios):
        yield messages.no_scenario_has_weight("scenarios")
