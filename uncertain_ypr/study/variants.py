"""A checked study with another model or other parameters, for scenarios, candidates and a batch's stocks."""

from collections.abc import Mapping
from typing import Any, TypeVar

from pydantic import ValidationError

from ..errors import StudyError
from .faults import describe_faults
from .glossary import quantity
from .model_options import ModelOptions
from .parameter import Parameter
from .schema import Source, StudyFile

AnyStudy = TypeVar("AnyStudy", bound=StudyFile)
AnySource = TypeVar("AnySource", bound=Source)


def _without(sources: list[AnySource], replaced: set[str]) -> list[AnySource]:
    kept = ({name: h for name, h in source.columns.items() if quantity(name) not in replaced} for source in sources)
    return [
        source.but(columns=columns, scales={k: x for k, x in (source.scales or {}).items() if k in columns} or None)
        for source, columns in zip(sources, kept, strict=True)
        if columns
    ]


def override(
    study: AnyStudy, model: Mapping[str, Any], parameters: Mapping[str, Parameter], inherited: Mapping[str, Any]
) -> AnyStudy:
    """A parameter replaces its quantity under any name. ``inherited`` are the options that the new model takes."""
    options = {
        key: value
        for key, value in study.model
        if key in (*inherited, "name") and not (key == "release_mortality" and key in parameters)
    }
    try:
        changed: dict[str, Any] = {"model": ModelOptions.model_validate(options | dict(model))}
    except ValidationError as error:
        raise StudyError(*describe_faults(error, "model")) from None
    replaced = {*map(quantity, parameters), *({"release_mortality"} & set(model)), *["Lm95"] * ("tm" in parameters)}
    # A parameter that keeps its name keeps its place, and its correlations if it is still uncertain.
    merged = {n: p for n, p in study.parameters.items() if n in parameters or quantity(n) not in replaced}
    merged |= parameters
    uncertain = {name for name, p in merged.items() if p.model_fields_set != {"value"} and not p.estimator}
    if study.advice and "selection_factor" in parameters:
        changed["advice"] = study.advice.but(selection_factor=None)
    return study.but(
        parameters=merged,
        correlations=[item for item in study.correlations if uncertain.issuperset(item.between)],
        draws=_without(study.draws, replaced),
        multivariate=_without(study.multivariate, replaced),
        **changed,
    )
