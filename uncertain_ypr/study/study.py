"""A checked study."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from uncertain_ypr.errors import Fault, Notice, StudyError
from uncertain_ypr.inputs.gears import move_parameters_to_gears, with_gears_as_parameters
from uncertain_ypr.inputs.keys.estimators import ESTIMATORS
from uncertain_ypr.inputs.keys.gear import GEAR_PARAMETERS
from uncertain_ypr.inputs.keys.glossary import PARAMETERS, is_agemax, own_name
from uncertain_ypr.inputs.keys.parameter import Parameter
from uncertain_ypr.inputs.origin import Agemax, Origin
from uncertain_ypr.inputs.schema import StudyFile
from uncertain_ypr.inputs.spelling import Speller, plain
from uncertain_ypr.inputs.toml_source import apply_settings, read_toml
from uncertain_ypr.inputs.validation import validated
from uncertain_ypr.inputs.variants import override
from uncertain_ypr.models.outputs.catalogue import DEFAULT_OUTPUTS, canonical
from uncertain_ypr.models.parameters.setup import setup_of
from uncertain_ypr.models.registry import BUILTIN, builtin, find_model
from uncertain_ypr.study.checks.whole_study import study_faults
from uncertain_ypr.support.arrays import StudyData
from uncertain_ypr.support.names import fold, recognise
from uncertain_ypr.version import STUDY_FORMAT

from . import messages

# The faults of a model that exists, but whose code has not run. Its own parameters would all look unknown.
_NOT_LOADED = ("code_not_allowed", "model_file_not_loaded", "installed_model_not_loaded")


class Study(StudyFile):
    """A study that has passed every check that needs no draws. Each table of the file is an attribute."""

    @classmethod
    def from_dict(
        cls, data: Mapping[str, Any], *, folder: str | os.PathLike[str] = ".", allow_code: bool = False
    ) -> "Study":
        """Check a study given as nested dictionaries, with the same keys as a study file.

        Paths are relative to ``folder``. A model in a Python file needs ``allow_code``.
        Raises :class:`StudyError` with every fault found.
        """
        if not isinstance(data, Mapping):
            raise StudyError(messages.study_is_no_dictionary(type(data)))
        return parse(plain(data), Origin(Path(folder).resolve(), allow_code))

    def to_dict(self) -> dict[str, Any]:
        """The keys that were given, in the form that :meth:`from_dict` takes."""
        return compact(self.model_dump(exclude_unset=True, exclude_none=True))


def compact(data: StudyData) -> StudyData:
    """Dumped study data as it would be typed: fixed parameters as plain numbers, and a gear's in its own table."""
    for table in (data, *data.get("scenarios", ())):
        for name, value in table.get("parameters", {}).items():
            if list(value) == ["value"]:
                table["parameters"][name] = value["value"]
    move_parameters_to_gears(data)
    return data


def with_notices(study: Study, notices: list[Notice]) -> Study:
    copy = study.but()
    copy._origin = replace(study._origin, notices=study._origin.notices + notices)
    return copy


def with_agemax(study: Study, agemax: Agemax) -> Study:
    copy = study.but()
    copy._origin = replace(study._origin, agemax=agemax)
    return copy


def vary(study: Study, model: Mapping[str, Any], parameters: Mapping[str, Parameter], *, alone: bool = True) -> Study:
    """The study under another model or other parameters, checked again. It loses its scenarios if it is ``alone``."""
    name, models = str(model.get("name", study.model.name)), study._origin.models
    if name in BUILTIN:
        models[name] = builtin(name)
    varied = override(study, model, parameters, models.get(name, setup_of(study).model).options)
    if alone:
        varied = varied.but(scenarios=[])
    if (gear := varied.search.gear) and not setup_of(varied).has_lever and not varied.several_gears:
        varied = varied.but(search=varied.search.but(**{gear[0]: None}))
    if faults := study_faults(varied):
        raise StudyError(*faults)
    return varied


def scenarios_of(study: Study) -> list[Study]:
    variants = []
    faults: list[Fault] = []
    for scenario in study.scenarios:
        try:
            variants.append(vary(study, scenario.model, scenario.parameters))
        except StudyError as error:
            faults += error.inside("scenario", scenario.name)
    if faults:
        raise StudyError(*faults)
    return variants


def entry(table: Any, key: str) -> Any:
    """The value of a key in any spelling, from data that is not yet known to be a table."""
    if not isinstance(table, dict):
        return None
    return next((value for typed, value in table.items() if fold(typed) == key), None)


def with_scenarios(data: StudyData) -> list[Any]:
    scenarios = entry(data, "scenarios")
    return [data, *scenarios] if isinstance(scenarios, list) else [data]


def _find_models(data: StudyData, origin: Origin) -> list[Fault]:
    """Load the models, whose own parameters the study may then give. Returns why any could not be."""
    causes: list[Fault] = []
    for table in with_scenarios(data):
        model = entry(table, "model")
        name = entry(model, "name")
        if not isinstance(name, str) or name in origin.models:
            continue
        name = recognise(name, BUILTIN) or name
        model.update({key: name for key in model if fold(key) == "name"})
        try:
            origin.models[name] = find_model(name, origin.folder, origin.allow_code)
        except StudyError as error:
            causes += error.faults
    return causes


def parameters_of_gears(data: StudyData) -> list[str]:
    """The names under which each gear's parameters can be correlated, drawn from a source or set by a scenario."""
    gears = entry(data, "gears")
    names = [entry(gear, "name") for gear in gears] if isinstance(gears, list) else []
    return [own_name(key, name) for name in names if isinstance(name, str) for key in GEAR_PARAMETERS]


def _has_agemax(data: Any) -> bool:
    """Whether any key is agemax. Once the keys are respelt, that no longer shows."""
    if isinstance(data, dict):
        return any(is_agemax(key) or _has_agemax(value) for key, value in data.items())
    return isinstance(data, list) and any(map(_has_agemax, data))


def _respell_estimators(parameters: StudyData) -> None:
    for name, parameter in parameters.items():
        typed = parameter.get("estimator") if isinstance(parameter, dict) else None
        if isinstance(typed, str):
            typed = [typed]
        if isinstance(typed, list):
            parameter["estimator"] = [recognise(str(key), ESTIMATORS.get(name, ())) or key for key in typed]


def respell_values(data: StudyData, faults: list[Fault]) -> None:
    """Estimators and outputs are named in values, which may be in another case too."""
    for table in with_scenarios(data):
        if isinstance(parameters := entry(table, "parameters"), dict):
            _respell_estimators(parameters)
    if isinstance(outputs := entry(data.get("analysis"), "outputs"), list):
        names = [str(name) for name in outputs]
        for name in names:
            if not canonical(name):
                faults.append(messages.no_such_output("analysis.outputs", name, DEFAULT_OUTPUTS))
        data["analysis"]["outputs"] = list(dict.fromkeys(canonical(name) or name for name in names))


def refuse_newer(data: StudyData) -> None:
    if isinstance(version := entry(data, "format"), int) and version > STUDY_FORMAT:
        raise StudyError(messages.format_too_new("format", version, STUDY_FORMAT))


def is_fishery(data: StudyData) -> bool:
    return isinstance(entry(data, "species"), list | dict) or entry(data, "speciestable") is not None


def checked_keys(data: StudyData, origin: Origin, own: Sequence[str], faults: list[Fault]) -> Study:
    """Check every table's keys and values, and raise all faults. ``own`` are the parameters of a user's model.

    What a model needs is checked only if that model is among those of ``origin``.
    """
    data = Speller(dict.fromkeys([*PARAMETERS, *own, *parameters_of_gears(data)]), faults).table(data, StudyFile)
    data = with_gears_as_parameters(data, faults)
    respell_values(data, faults)
    study = validated(Study, data, origin, faults)
    if faults := faults + study_faults(study):
        raise StudyError(*faults)
    return study


def parse(data: StudyData, origin: Origin) -> Study:
    """The only way from data to a study. Every later change is made to the study itself."""
    refuse_newer(data)
    if is_fishery(data):
        raise StudyError(messages.one_stock_needed("species"))
    causes = _find_models(data, origin)
    faults = [messages.model_unusable("model.name", cause) for cause in causes]
    if any(cause.code in _NOT_LOADED for cause in causes):
        raise StudyError(*faults)
    own = [name for model in origin.models.values() for name in model.parameters]
    if _has_agemax(data) and not any(map(is_agemax, own)):
        origin.agemax = "typed"
    study = checked_keys(data, origin, own, faults)
    scenarios_of(study)
    return study


def load_stock(path: str | os.PathLike[str], *, settings: Sequence[str] = (), allow_code: bool = False) -> Study:
    """The file of one stock."""
    path = Path(path)
    data, notices = read_toml(path)
    apply_settings(data, settings)
    return parse(data, Origin(path.resolve().parent, allow_code, notices=notices))
