"""A gear's parameters are the study's, under names such as ``F@Trawl``. So each can be uncertain in every way.

A study of one gear is the plain study, with a name for its gear. In a study of several, each gear is also seen as a
plain study of its own, which is how its parameters are converted and checked.
"""

from typing import Any, TypeVar

from uncertain_ypr.errors import Fault
from uncertain_ypr.support.arrays import StudyData

from . import messages
from .keys.gear import GEAR_PARAMETERS, RULES, Gear
from .keys.glossary import AT, given_as, own_name, quantity, split_name
from .keys.parameter import Parameter
from .schema import StudyFile
from .sources import SOURCES

AnyStudy = TypeVar("AnyStudy", bound=StudyFile)
_FROM_A_SOURCE = Parameter.model_construct(dist="normal")  # stands for draws of which nothing more is known


def named_gears(gears: Any) -> list[StudyData]:
    """Of data that has not been checked, the tables that have a name."""
    tables = gears if isinstance(gears, list) else []
    return [gear for gear in tables if isinstance(gear, dict) and isinstance(gear.get("name"), str)]


def _without_suffix(data: Any, suffix: str) -> Any:
    if isinstance(data, dict):
        return {key.removesuffix(suffix): _without_suffix(value, suffix) for key, value in data.items()}
    if isinstance(data, list):
        return [item.removesuffix(suffix) if isinstance(item, str) else _without_suffix(item, suffix) for item in data]
    return data


def _as_plain_study(data: StudyData, gear: StudyData, faults: list[Fault]) -> StudyData:
    parameters, name = data["parameters"], gear["name"]
    parameters.pop(own_name("share", name), None)  # it lands everything
    for own in [key for key in parameters if AT in key]:
        if plain := given_as(quantity(split_name(own)[0]), parameters):
            faults.append(messages.for_study_and_gear(f"parameters.{plain}", name))
            del parameters[plain]
    for table, place, keys in ((data.get("model"), "model.", ("gear", "selectivity", *RULES)), (data, "", ["lengths"])):
        if not isinstance(table, dict):
            continue
        for key in [key for key in keys if key in gear]:
            if key in table:
                faults.append(messages.for_study_and_gear(place + key, name))
            table[key] = gear.pop(key)
    plain_study: StudyData = _without_suffix(data, AT + name)
    outputs = analysis.get("outputs") if isinstance(analysis := data.get("analysis"), dict) else None
    # A stored study lists F@GEAR and Lc@GEAR. They keep the gear's name, as plain F and Lc are outputs only of a fit.
    if isinstance(outputs, list) and any(own_name(output, name) in outputs for output in ("F", "Lc")):
        plain_study["analysis"]["outputs"] = outputs
    return plain_study


def with_gears_as_parameters(data: StudyData, faults: list[Fault]) -> StudyData:
    """``data`` is respelt, but not yet checked."""
    gears, parameters = named_gears(data.get("gears")), data.get("parameters")
    if not gears or not isinstance(parameters, dict):
        return data
    typed = set(parameters)
    for gear in gears:
        for key in [key for key in gear if key in GEAR_PARAMETERS]:
            if (name := own_name(key, gear["name"])) in typed:
                faults.append(messages.for_study_and_gear(f"parameters.{name}", gear["name"]))
            parameters[name] = gear.pop(key)
    if len(data["gears"]) == 1:
        return _as_plain_study(data, gears[0], faults)
    # In one order however they were typed, so that the stored study gives the same draws.
    for name in [own_name(key, gear["name"]) for gear in gears for key in GEAR_PARAMETERS]:
        if name in parameters:
            parameters[name] = parameters.pop(name)
    return data


def move_parameters_to_gears(data: StudyData) -> None:
    """Put each gear's parameters back where a user would type them."""
    gears = {gear["name"]: gear for gear in named_gears(data.get("gears"))}
    for name in list(data.get("parameters", ())):
        key, gear = split_name(name)
        if gear in gears:
            gears[gear][key] = data["parameters"].pop(name)


def gear_study(study: AnyStudy, gear: Gear) -> AnyStudy:
    """The stock with this gear alone. It tells what is given, and draws are never made from it."""
    everything = study.all_parameters | dict.fromkeys(study.from_sources, _FROM_A_SOURCE)
    shared = {name: stated for name, stated in everything.items() if AT not in name}
    own = {split_name(name)[0]: stated for name, stated in everything.items() if split_name(name)[1] == gear.name}
    options: dict[str, Any] = {key: value for key in RULES if (value := getattr(gear, key)) is not None}
    if "release_mortality" in own:
        options["release_mortality"] = None
    return study.but(
        model=study.model.but(selectivity=gear.curve, gear=None, **options),
        parameters=shared | own,
        lengths=gear.lengths,
        gears=[],
        correlations=[],
        scenarios=[],
        **{key: [] if kind.is_list else None for key, kind in SOURCES.items()},
    )


def sampled_studies(study: AnyStudy) -> dict[str, AnyStudy]:
    """For each sample of lengths, by the name of its gear. That of a plain study has no name."""
    if study.lengths:
        return {"": study}
    return {gear.name: gear_study(study, gear) for gear in study.several_gears if gear.lengths}
