"""A checked study with another model or other parameters, for scenarios, candidates and a batch's stocks."""

from collections.abc import Mapping
from typing import Any, TypeVar

from pydantic import ValidationError

from uncertain_ypr.errors import StudyError

from .faults import describe_faults
from .keys.glossary import quantity
from .keys.model_options import ModelOptions
from .keys.parameter import Parameter
from .schema import StudyFile
from .sources import SOURCES, listed

AnyStudy = TypeVar("AnyStudy", bound=StudyFile)


def _sources_without(study: StudyFile, replaced: set[str]) -> dict[str, Any]:
    tables: dict[str, Any] = {}
    for key, kind in SOURCES.items():
        kept = [rest for source in listed(getattr(study, key)) if (rest := source.without(replaced))]
        tables[key] = kept if kind.is_list else next(iter(kept), None)
    return tables


def _replaced_quantities(model: Mapping[str, Any], parameters: Mapping[str, Parameter]) -> set[str]:
    replaced = {quantity(name) for name in parameters}
    if "release_mortality" in model:
        replaced.add("release_mortality")
    if "tm" in parameters:  # maturity at an age has no range of lengths
        replaced.add("Lm95")
    return replaced


def override(
    study: AnyStudy, model: Mapping[str, Any], parameters: Mapping[str, Parameter], inherited: Mapping[str, Any]
) -> AnyStudy:
    """A parameter replaces its quantity under any name. ``inherited`` are the options that the new model takes."""
    options = {
        key: value
        for key, value in study.model
        if key in (*inherited, "name") and not (key == "release_mortality" and key in parameters)
    }
    if "gear" in model:  # which the study's own curve would otherwise override
        options.pop("selectivity", None)
    try:
        changed: dict[str, Any] = {"model": ModelOptions.model_validate(options | dict(model))}
    except ValidationError as error:
        raise StudyError(*describe_faults(error, "model")) from None
    replaced = _replaced_quantities(model, parameters)
    # A parameter that keeps its name keeps its place, and its correlations if it is still uncertain.
    merged = {n: p for n, p in study.parameters.items() if n in parameters or quantity(n) not in replaced}
    merged |= parameters
    uncertain = {name for name, p in merged.items() if p.model_fields_set != {"value"} and not p.estimator}
    if study.advice and "selection_factor" in parameters:
        changed["advice"] = study.advice.but(selection_factor=None)
    return study.but(
        parameters=merged,
        correlations=[item for item in study.correlations if uncertain.issuperset(item.between)],
        **_sources_without(study, replaced),
        **changed,
    )
