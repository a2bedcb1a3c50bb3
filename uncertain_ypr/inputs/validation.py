"""From the data of a study file to its tables, with every fault that they have by themselves."""

from typing import Annotated, Any, TypeVar

import numpy as np
from pydantic import TypeAdapter, ValidationError

from uncertain_ypr.errors import Fault, StudyError
from uncertain_ypr.support.arrays import StudyData

from .faults import describe_faults
from .keys.parameter import Parameter
from .origin import Origin
from .schema import StudyFile, context_of
from .sources import SOURCES

AnyFile = TypeVar("AnyFile", bound=StudyFile)


def _salvage(data: StudyData) -> dict[str, Any]:
    """The tables that are valid, so that the remaining checks can add their faults to the same list."""
    sections: dict[str, Any] = {}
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


def with_sources_settled(study: AnyFile, faults: list[Fault]) -> AnyFile:
    """Look into each source's file to learn which parameters it gives. What is wrong is added to ``faults``."""
    context, settled = context_of(study, lambda name: np.asarray), {}  # nothing is drawn yet
    for source in (source for source in study.sources if not source.is_list):
        try:
            settled[source.key] = source.settled(context)
        except StudyError as error:
            faults += error.faults
    return study.but(**settled)


def validated(kind: type[AnyFile], data: StudyData, origin: Origin, faults: list[Fault]) -> AnyFile:
    """The tables that are valid. Faults are added to the list, and raised if too little is left to check further."""
    try:
        study = kind.model_validate(data)
    except ValidationError as error:
        faults += describe_faults(error)
        sections = _salvage(data)
        giving_parameters = {"parameters"} | (data.keys() & {*SOURCES, "lengths", "gears"})
        if not giving_parameters <= sections.keys():
            raise StudyError(*faults) from None
        study = kind.model_construct(**sections)
    study._origin = origin
    return with_sources_settled(study, faults) if hasattr(study, "model") else study
