"""A species' study, as the fishery that catches it runs it."""

from collections.abc import Iterator
from dataclasses import dataclass

from uncertain_ypr.errors import Notice, StudyError
from uncertain_ypr.inputs.keys.glossary import GRAMS
from uncertain_ypr.inputs.keys.parameter import Parameter
from uncertain_ypr.inputs.schema import AdviceSettings, Sampling
from uncertain_ypr.models.setup import setup_of
from uncertain_ypr.study.stock_list import recentred
from uncertain_ypr.study.study import Study, scenarios_of, vary, with_notices

from .schema import Entry, FisheryFile

ANALYSES = ("sensitivity", "regression", "analysis")  # the fishery's take the place of each species' own
_SIZE = ("method", "n", "levels")


@dataclass(frozen=True)
class Species:
    """``study`` has its catch and price, and the fishery's settings. ``folder`` is a safe form of its name."""

    name: str
    folder: str
    study: Study
    protect: bool


def _times(name: str, parameter: Parameter, factor: float) -> Parameter:
    if factor == 1:
        return parameter
    old = parameter.value or 1.0
    return Parameter(**recentred(name, parameter.model_dump(exclude_none=True), old, old * factor))


def _with_amounts(study: Study, entry: Entry, fishery: FisheryFile) -> Study:
    """The entry's catch and price. If the study keeps one of its own, they are put into its unit."""
    amounts = {name: x for name in ("catch", "price") if (x := getattr(entry, name))}
    kept, units = {"catch", "price"} & set(study.given) - set(amounts), study.units
    if "price" in kept and units.currency and (fishery.units.currency or units.currency) != units.currency:
        raise StudyError(
            f"its price is in {units.currency}, but the fishery's are in {fishery.units.currency}. "
            "Give it a price in the fishery file."
        )
    if not kept:
        units = units.but(catch=fishery.units.catch)
    if "price" not in kept or not units.currency:
        units = units.but(currency=fishery.units.currency)
    factor = GRAMS[fishery.units.named["catch"]] / GRAMS[units.named["catch"]]
    scaled = {name: _times(name, x, factor if name == "catch" else 1 / factor) for name, x in amounts.items()}
    return vary(study.but(units=units), {}, scaled, alone=False)


def _faults(study: Study) -> Iterator[str]:
    for variant in (study, *scenarios_of(study)):
        setup = setup_of(variant)
        if setup.model.is_opaque:
            yield (
                f"model: a mix needs a built-in model, whose gear can be moved with the mesh; found {setup.model.name}."
            )
        elif not setup.has_lever:
            yield f"model: this {setup.model.name} model has no gear for a mesh to move. Use cohort with Lc."
        elif not setup.has("tc"):
            yield "parameters.Lc: missing. A mix needs each species' gear today: give Lc, C50, tc or [lengths]."
        if not setup.has("F"):
            yield "parameters.F: missing. A mix needs each species' fishing today: give F, F_M, E, Z or [lengths]."


def _overridden(study: Study, fishery: FisheryFile) -> Iterator[Notice]:
    own = study.advice or AdviceSettings()
    for key in sorted(own.model_fields_set & fishery.advice.model_fields_set - {"candidates"}):
        if getattr(own, key) != (used := getattr(fishery.advice, key)):
            message = f"its study has advice.{key} = {getattr(own, key)}, but the fishery's {used} is used."
            yield Notice("setting_overridden", message)


def in_fishery(study: Study, entry: Entry, fishery: FisheryFile) -> Study:
    """Raises :class:`StudyError` for what a mix needs and the study lacks."""
    faults = list(dict.fromkeys(_faults(study)))
    if not entry.catch and "catch" not in study.given:
        faults.append("catch: missing. Today's landings give a species its weight in the mix.")
    if faults:
        raise StudyError(*faults)
    study = with_notices(study, list(_overridden(study, fishery)))
    sampling = fishery.sampling.model_dump(exclude_unset=True)
    own = study.sampling.model_dump(exclude_unset=True, exclude=set(_SIZE) if sampling.keys() & _SIZE else None)
    advice = fishery.advice.model_dump(exclude_unset=True, exclude={"candidates"})
    if "selection_range" not in study.search.model_fields_set:
        study = study.but(search=study.search.but(selection_range="proportional"))
    study = study.but(
        title=entry.name, sampling=Sampling(**own | sampling), advice=(study.advice or AdviceSettings()).but(**advice)
    )
    study = study.but(**{key: getattr(fishery, key) for key in ANALYSES if key in fishery.model_fields_set})
    return _with_amounts(study, entry, fishery)
