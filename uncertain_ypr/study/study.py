"""A checked study."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

from pydantic import PrivateAttr, TypeAdapter, ValidationError

from ..arrays import Json
from ..errors import Notice, StudyError
from ..names import fold, recognise, suggestion
from ..outputs import DEFAULT_OUTPUTS, canonical
from ..version import STUDY_FORMAT
from . import checks
from .estimators import ESTIMATORS
from .faults import describe_faults
from .glossary import PARAMETERS, Domain, Term, is_agemax, term
from .parameter import Parameter
from .registry import BUILTIN, builtin, find_model, locate
from .schema import StudyFile
from .setup import Setup
from .spelling import Speller, plain
from .toml_source import apply_settings, read_toml
from .variants import override

if TYPE_CHECKING:
    from ..models.model_type import ModelType

# How longevity came to be TropFishR's agemax: as a key, or as a column that the user chose for it.
Agemax = Literal["typed", "chosen"] | None


@dataclass
class Origin:
    """What a study needs beyond its keys. Its variants share it."""

    folder: Path
    allow_code: bool = False
    models: dict[str, "ModelType"] = field(default_factory=dict)
    notices: list[Notice] = field(default_factory=list)
    tables: dict[str, Any] = field(default_factory=dict)  # what was read from files, by request
    agemax: Agemax = None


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

    def term(self, name: str) -> Term:
        """A parameter's label, unit and possible values."""
        found = term(name, [own for model in self._origin.models.values() for own in model.parameters])
        is_capped = (
            found is PARAMETERS["steepness"] and getattr(getattr(self, "model", None), "recruitment", None) != "ricker"
        )
        hint = f'{found.hint} Above 1, it needs recruitment = "ricker".'
        return replace(found, domain=Domain(0.2, 1, includes_high=True), hint=hint) if is_capped else found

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


def with_notices(study: Study, notices: list[Notice]) -> Study:
    copy = study.but()
    copy._origin = replace(study._origin, notices=study._origin.notices + notices)
    return copy


def with_agemax(study: Study, agemax: Agemax) -> Study:
    copy = study.but()
    copy._origin = replace(study._origin, agemax=agemax)
    return copy


def origin_of(study: Study) -> Origin:
    return study._origin


def setup_of(study: Study) -> Setup:
    return Setup(study, study._origin.models[study.model.name])


def path_of(study: Study, file: str) -> Path:
    return locate(file, study._origin.folder)


def _faults(study: Study) -> list[str]:
    faults = [*checks.parameter_faults(study), *checks.correlation_faults(study), *checks.scenario_faults(study)]
    has_model = hasattr(study, "model") and study.model.name in study._origin.models
    return faults + list(checks.model_faults(setup_of(study)) if has_model else ())


def vary(study: Study, model: Mapping[str, Any], parameters: Mapping[str, Parameter], *, alone: bool = True) -> Study:
    """The study under another model or other parameters, checked again. It loses its scenarios if it is ``alone``."""
    name, models = str(model.get("name", study.model.name)), study._origin.models
    if name in BUILTIN:
        models[name] = builtin(name)
    varied = override(study, model, parameters, models.get(name, setup_of(study).model).options)
    if alone:
        varied = varied.but(scenarios=[])
    if (gear := varied.search.gear) and not setup_of(varied).has_lever:
        varied = varied.but(search=varied.search.but(**{gear[0]: None}))
    if faults := _faults(varied):
        raise StudyError(*faults)
    return varied


def scenarios_of(study: Study) -> list[Study]:
    variants, faults = [], list[str]()
    for scenario in study.scenarios:
        try:
            variants.append(vary(study, scenario.model, scenario.parameters))
        except StudyError as error:
            faults += [f'scenario "{scenario.name}": {fault}' for fault in error.faults]
    if faults:
        raise StudyError(*faults)
    return variants


def _entry(table: Any, key: str) -> Any:
    return next((v for k, v in table.items() if fold(k) == key), None) if isinstance(table, dict) else None


def _find_models(data: Json, origin: Origin, faults: list[str]) -> None:
    """Load the models, whose own parameters the study may then give."""
    scenarios = _entry(data, "scenarios")
    for table in (data, *(scenarios if isinstance(scenarios, list) else ())):
        model = _entry(table, "model")
        name = _entry(model, "name")
        if not isinstance(name, str) or name in origin.models:
            continue
        name = recognise(name, BUILTIN) or name
        model.update({key: name for key in model if fold(key) == "name"})
        try:
            origin.models[name] = find_model(name, origin.folder, origin.allow_code)
        except StudyError as error:
            faults.append(f"model.name: {error}")


def _has_agemax(data: Any) -> bool:
    """Whether any key is agemax. Once the keys are respelt, that no longer shows."""
    if isinstance(data, dict):
        return any(is_agemax(key) or _has_agemax(value) for key, value in data.items())
    return isinstance(data, list) and any(map(_has_agemax, data))


def respell_values(data: Json, faults: list[str]) -> None:
    """Estimators and outputs are named in values, which may be in another case too."""
    scenarios = data.get("scenarios")
    for table in (data, *(scenarios if isinstance(scenarios, list) else ())):
        for name, parameter in given.items() if isinstance(given := _entry(table, "parameters"), dict) else ():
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


def refuse_newer(data: Json) -> None:
    if isinstance(version := _entry(data, "format"), int) and version > STUDY_FORMAT:
        raise StudyError(
            f"format: found {version}, but this version reads up to {STUDY_FORMAT}. Upgrade uncertain-ypr."
        )


def is_fishery(data: Json) -> bool:
    return isinstance(_entry(data, "species"), list | dict) or _entry(data, "speciestable") is not None


def parse(data: Json, origin: Origin) -> Study:
    """The only way from data to a study. Every later change is made to the study itself."""
    refuse_newer(data)
    if is_fishery(data):
        raise StudyError(
            "species: this is a mixed fishery, but the study of one stock is needed here. "
            "A fishery is run with the command run, or with load_study or Fishery.from_dict."
        )
    faults: list[str] = []
    _find_models(data, origin, faults)
    if any("--allow-code" in fault or "could not be loaded" in fault for fault in faults):
        raise StudyError(*faults)  # without the model, its own parameters would all look unknown
    own = [name for model in origin.models.values() for name in model.parameters]
    if _has_agemax(data) and not any(map(is_agemax, own)):
        origin.agemax = "typed"
    data = Speller(dict.fromkeys([*PARAMETERS, *own]), faults).table(data, StudyFile)
    respell_values(data, faults)
    try:
        study = Study.model_validate(data)
    except ValidationError as error:
        faults += describe_faults(error)
        sections = _salvage(data)
        if not {"parameters", *(data.keys() & {"draws", "multivariate", "lengths"})} <= sections.keys():
            raise StudyError(*faults) from None
        study = Study.model_construct(**sections)
    study._origin = origin
    if faults := faults + _faults(study):
        raise StudyError(*faults)
    scenarios_of(study)
    return study


def load_study(path: str | os.PathLike[str], *, settings: Sequence[str] = (), allow_code: bool = False) -> Study:
    """The file of one stock."""
    path = Path(path)
    data, notices = read_toml(path)
    apply_settings(data, settings)
    return parse(data, Origin(path.resolve().parent, allow_code, notices=notices))
