"""A checked study."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Annotated, Any

from pydantic import PrivateAttr, TypeAdapter, ValidationError

from ..arrays import Json
from ..errors import Notice, StudyError
from ..names import fold, recognise, suggestion
from ..version import STUDY_FORMAT
from . import rules
from .estimators import ESTIMATORS
from .faults import explain
from .glossary import PARAMETERS
from .model_options import OPTIONS
from .outputs import DEFAULT_OUTPUTS, canonical
from .parameter import Parameter
from .plugins import Plugin, find_plugin, locate
from .schema import StudyFile
from .spelling import Speller, plain
from .toml_source import apply_settings, read_toml
from .traits import Traits
from .variants import override


@dataclass
class Origin:
    """What a study needs beyond its keys. Its variants share it."""

    folder: Path
    allow_code: bool = False
    plugins: dict[str, Plugin] = field(default_factory=dict)
    notices: list[Notice] = field(default_factory=list)
    tables: dict[str, Any] = field(default_factory=dict)  # what was read from files, by request


class Study(StudyFile):
    """A study that has passed every check that needs no draws. Each table of the file is an attribute."""

    _origin: Origin = PrivateAttr()

    @classmethod
    def from_dict(
        cls, data: Mapping[str, Any], *, folder: str | os.PathLike[str] = ".", allow_code: bool = False
    ) -> "Study":
        """Check a study given as nested dictionaries, with the same keys as a study file.

        Paths are relative to ``folder``. A model in a Python file needs ``allow_code``.
        Raises :class:`StudyError` with every fault found.
        """
        if not isinstance(data, Mapping):
            raise StudyError(f"a study must be a dictionary of tables; found {type(data).__name__}.")
        return parse(plain(data), Origin(Path(folder).resolve(), allow_code))

    def to_dict(self) -> dict[str, Any]:
        """The keys that were given, in the form that :meth:`from_dict` takes."""
        return compact(self.model_dump(exclude_unset=True, exclude_none=True))


def compact(data: Json) -> Json:
    """Dumped study data with fixed parameters as plain numbers."""
    for table in (data, *data.get("scenarios", ())):
        for name, value in table.get("parameters", {}).items():
            if list(value) == ["value"]:
                table["parameters"][name] = value["value"]
    return data


def origin_of(study: Study) -> Origin:
    return study._origin


def traits_of(study: Study) -> Traits:
    return Traits(study, study._origin.plugins.get(study.model.name))


def path_of(study: Study, file: str) -> Path:
    return locate(file, study._origin.folder)


def vary(study: Study, model: Json, parameters: Json) -> Study:
    """The study alone, without scenarios, under another model or other parameters."""
    data = override(study.to_dict(), model, parameters)
    return parse({key: value for key, value in data.items() if key != "scenarios"}, study._origin, variant=True)


def scenarios_of(study: Study) -> list[Study]:
    variants, faults = [], list[str]()
    for scenario in study.to_dict().get("scenarios", ()):
        try:
            variants.append(vary(study, scenario.get("model", {}), scenario.get("parameters", {})))
        except StudyError as error:
            faults += [f'scenario "{scenario["name"]}": {fault}' for fault in error.faults]
    if faults:
        raise StudyError(*faults)
    return variants


def _entry(table: Any, key: str) -> Any:
    return next((v for k, v in table.items() if fold(k) == key), None) if isinstance(table, dict) else None


def _find_models(data: Json, origin: Origin, faults: list[str]) -> None:
    """Respell built-in models' names and load all others, whose parameters the study may then give."""
    scenarios = _entry(data, "scenarios")
    for table in (data, *(scenarios if isinstance(scenarios, list) else ())):
        model = _entry(table, "model")
        name = _entry(model, "name")
        if not isinstance(name, str) or name in origin.plugins:
            continue
        if builtin := recognise(name, OPTIONS):
            model.update({key: builtin for key in model if fold(key) == "name"})
            continue
        try:
            origin.plugins[name] = find_plugin(name, origin.folder, origin.allow_code)
        except StudyError as error:
            faults.append(f"model.name: {error}")


def _respell_values(data: Json, faults: list[str]) -> None:
    """Estimators and outputs are named in values, which may be in another case too."""
    for name, parameter in data["parameters"].items() if isinstance(data.get("parameters"), dict) else ():
        if isinstance(parameter, dict) and isinstance(keys := parameter.get("estimator"), str | list):
            keys = [keys] if isinstance(keys, str) else keys
            parameter["estimator"] = [recognise(str(key), ESTIMATORS.get(name, ())) or key for key in keys]
    if isinstance(names := _entry(data.get("analysis"), "outputs"), list):
        for name in names:
            if not canonical(str(name)):
                faults.append(
                    f'analysis.outputs: found "{name}". {suggestion(str(name), DEFAULT_OUTPUTS, quantities=True)}'
                )
        data["analysis"]["outputs"] = list(dict.fromkeys(canonical(str(name)) or str(name) for name in names))


def _salvage(data: Json) -> Json:
    """The tables that are valid, so that the remaining checks can add their faults to the same list."""
    sections: Json = {}
    for key, value in data.items():
        if key == "parameters" and isinstance(value, dict):
            sections[key] = {}
            for name, item in value.items():
                try:
                    sections[key][name] = Parameter.model_validate(item)
                except ValidationError:
                    sections[key][name] = Parameter.model_construct()
            continue
        info = StudyFile.model_fields[key]
        annotation: Any = Annotated[info.annotation, info]
        try:
            sections[key] = TypeAdapter(annotation).validate_python(value)
        except ValidationError:
            continue
    return sections


def parse(data: Json, origin: Origin, *, variant: bool = False) -> Study:
    """Check study data. A variant may inherit a gear search that its own model has no use for."""
    if isinstance(version := _entry(data, "format"), int) and version > STUDY_FORMAT:
        raise StudyError(
            f"format: found {version}, but this version reads up to {STUDY_FORMAT}. Upgrade uncertain-ypr."
        )
    faults: list[str] = []
    _find_models(data, origin, faults)
    if any("--allow-code" in fault or "could not be loaded" in fault for fault in faults):
        raise StudyError(*faults)  # without the model, its own parameters would all look unknown
    own = [name for plugin in origin.plugins.values() for name in plugin.parameters]
    data = Speller(dict.fromkeys([*PARAMETERS, *own]), faults).table(data, StudyFile)
    _respell_values(data, faults)
    try:
        study = Study.model_validate(data)
    except ValidationError as error:
        faults += explain(error)
        sections = _salvage(data)
        if not {"parameters", *(data.keys() & {"draws", "multivariate"})} <= sections.keys():
            raise StudyError(*faults) from None
        study = Study.model_construct(**sections)
    study._origin = origin
    faults += [*rules.parameter_faults(study), *rules.correlation_faults(study), *rules.scenario_faults(study)]
    if hasattr(study, "model") and (study.model.is_builtin or study.model.name in origin.plugins):
        if variant and not traits_of(study).has_lever and study.search.gear:
            data["search"].pop(study.search.gear[0])
            return parse(data, origin)
        faults += rules.model_faults(traits_of(study))
    if faults:
        raise StudyError(*faults)
    scenarios_of(study)
    return study


def load_study(path: str | os.PathLike[str], *, settings: Sequence[str] = (), allow_code: bool = False) -> Study:
    """Read and check a study file.

    ``settings`` are ``KEY=VALUE`` texts that override the file, as ``--set`` does. A model in a
    Python file needs ``allow_code``. Raises :class:`StudyError` with every fault found.
    """
    path = Path(path)
    data, notices = read_toml(path)
    apply_settings(data, settings)
    return parse(data, Origin(path.resolve().parent, allow_code, notices=notices))
