"""The ``Study`` class, and the functions that read a study, check it and make variants of it."""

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

# These faults mean that a user's model exists, but its code has not run. Checking stops there, because
# all the model's own parameters would be reported as unknown.
_NOT_LOADED = ("code_not_allowed", "model_file_not_loaded", "installed_model_not_loaded")


class Study(StudyFile):
    """A study that has passed every check that needs no draws. Each table of the file is an attribute."""

    @classmethod
    def from_dict(
        cls, data: Mapping[str, Any], *, folder: str | os.PathLike[str] = ".", allow_code: bool = False
    ) -> "Study":
        """Check a study that is given as nested dictionaries.

        Parameters
        ----------
        data : mapping
            The study, with the same keys as a study file.
        folder : str or path, optional
            The folder that the paths in the study are relative to.
        allow_code : bool, optional
            Whether the study may name a model in a Python file. That file is then run.

        Returns
        -------
        Study
            The checked study.

        Raises
        ------
        StudyError
            With every fault that was found.
        """
        if not isinstance(data, Mapping):
            raise StudyError(messages.study_is_no_dictionary(type(data)))
        return parse(plain(data), Origin(Path(folder).resolve(), allow_code))

    def to_dict(self) -> dict[str, Any]:
        """Return the keys that were given, in the form that :meth:`from_dict` takes."""
        return compact(self.model_dump(exclude_unset=True, exclude_none=True))


def compact(data: StudyData) -> StudyData:
    """Rewrite a study's dictionary, in place, as a user would type it, and return it.

    A fixed parameter becomes a plain number, and a gear's parameters move into that gear's table.
    """
    for table in (data, *data.get("scenarios", ())):
        for name, value in table.get("parameters", {}).items():
            if list(value) == ["value"]:
                table["parameters"][name] = value["value"]
    move_parameters_to_gears(data)
    return data


def with_notices(study: Study, notices: list[Notice]) -> Study:
    """Return a copy of the study that has these warnings too."""
    copy = study.but()
    copy._origin = replace(study._origin, notices=study._origin.notices + notices)
    return copy


def with_agemax(study: Study, agemax: Agemax) -> Study:
    """Return a copy of the study which records that its longevity was given as TropFishR's agemax."""
    copy = study.but()
    copy._origin = replace(study._origin, agemax=agemax)
    return copy


def vary(study: Study, model: Mapping[str, Any], parameters: Mapping[str, Parameter], *, alone: bool = True) -> Study:
    """Return a checked copy of the study, with other model options or other parameters.

    Parameters
    ----------
    study : Study
        The study to copy.
    model : mapping
        Keys of ``[model]`` to replace, which may include ``name``.
    parameters : mapping of str to Parameter
        Each replaces the study's value of the same quantity, under any name: ``Lc`` replaces ``tc``, for example.
    alone : bool, optional
        If True, the copy has no scenarios.

    Raises
    ------
    StudyError
        If the changed study fails a check.
    """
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
    """Return a checked study for each scenario. The faults of all scenarios are raised together."""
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
    """Return the value of ``key``, however the user spelt it. Return None if it is absent, or ``table`` is no table."""
    if not isinstance(table, dict):
        return None
    return next((value for typed, value in table.items() if fold(typed) == key), None)


def with_scenarios(data: StudyData) -> list[Any]:
    """Return the study's own table, followed by the table of each scenario."""
    scenarios = entry(data, "scenarios")
    return [data, *scenarios] if isinstance(scenarios, list) else [data]


def _find_models(data: StudyData, origin: Origin) -> list[Fault]:
    """Load the models of the study and its scenarios into ``origin``. Return the faults of those that fail."""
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
    """Return every ``NAME@GEAR`` by which a correlation, a source or a scenario can name a gear's parameter."""
    gears = entry(data, "gears")
    names = [entry(gear, "name") for gear in gears] if isinstance(gears, list) else []
    return [own_name(key, name) for name in names if isinstance(name, str) for key in GEAR_PARAMETERS]


def _has_agemax(data: Any) -> bool:
    """Return whether any key is agemax. Call this before the keys get their standard spelling, which hides it."""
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
    """Give the names of estimators and outputs their standard spelling. Add a fault for each unknown output."""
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
    """Raise ``StudyError`` if the study is in a newer format than this version can read."""
    if isinstance(version := entry(data, "format"), int) and version > STUDY_FORMAT:
        raise StudyError(messages.format_too_new("format", version, STUDY_FORMAT))


def is_fishery(data: StudyData) -> bool:
    """Return whether the data describe a mixed fishery of several species, and not one stock."""
    return isinstance(entry(data, "species"), list | dict) or entry(data, "speciestable") is not None


def checked_keys(data: StudyData, origin: Origin, own: Sequence[str], faults: list[Fault]) -> Study:
    """Check the keys and values of every table, and return the study. All faults are raised together.

    ``own`` lists the parameters that the models add to the standard ones, and ``faults`` those faults that were found
    earlier. What a model needs is checked only if that model has been loaded into ``origin``.
    """
    data = Speller(dict.fromkeys([*PARAMETERS, *own, *parameters_of_gears(data)]), faults).table(data, StudyFile)
    data = with_gears_as_parameters(data, faults)
    respell_values(data, faults)
    study = validated(Study, data, origin, faults)
    if faults := faults + study_faults(study):
        raise StudyError(*faults)
    return study


def parse(data: StudyData, origin: Origin) -> Study:
    """Load the study's models, check the study and its scenarios, and return it.

    ``data`` is parsed only once. Any later change is made to the ``Study`` itself, as :func:`vary` does.
    """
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
    """Read and check the study file of one stock. ``settings`` are ``KEY=VALUE`` texts that override the file."""
    path = Path(path)
    data, notices = read_toml(path)
    apply_settings(data, settings)
    return parse(data, Origin(path.resolve().parent, allow_code, notices=notices))
