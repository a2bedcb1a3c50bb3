"""A species' study, as the fishery that catches it runs it."""

from collections.abc import Iterator
from dataclasses import dataclass

from uncertain_ypr.errors import Fault, Notice, StudyError
from uncertain_ypr.inputs.keys.glossary import GRAMS
from uncertain_ypr.inputs.keys.parameter import Parameter
from uncertain_ypr.inputs.schema import AdviceSettings, Sampling
from uncertain_ypr.models.parameters.setup import setup_of
from uncertain_ypr.study.stock_list import recentred
from uncertain_ypr.study.study import Study, scenarios_of, vary, with_notices

from . import file_messages as messages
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
    mesh_selects: bool | None  # None where the fishery does not say
    managed: dict[str, bool]  # for each gear that its study names


def _times(name: str, parameter: Parameter, factor: float) -> Parameter:
    if factor == 1:
        return parameter
    old = parameter.value or 1.0
    return Parameter(**recentred(name, parameter.model_dump(exclude_none=True), old, old * factor))


def _with_amounts(study: Study, entry: Entry, fishery: FisheryFile) -> Study:
    """The entry's catch and price. If the study keeps one of its own, they are put into its unit."""
    amounts = {name: x for name in ("catch", "price") if (x := getattr(entry, name))}
    kept = {name for name in ("catch", "price") if name in study.given and name not in amounts}
    units, currency = study.units, fishery.units.currency
    if "price" in kept and units.currency and currency and units.currency != currency:
        raise StudyError(messages.price_in_another_currency(units.currency, currency))
    if not kept:
        units = units.but(catch=fishery.units.catch)
    if "price" not in kept or not units.currency:
        units = units.but(currency=currency)
    factor = GRAMS[fishery.units.named["catch"]] / GRAMS[units.named["catch"]]
    scaled = {name: _times(name, x, factor if name == "catch" else 1 / factor) for name, x in amounts.items()}
    return vary(study.but(units=units), {}, scaled, alone=False)


def _faults(study: Study) -> Iterator[Fault]:
    for variant in (study, *scenarios_of(study)):
        setup = setup_of(variant)
        if setup.gears:
            continue  # each of several gears has its fishing and its length, or the study is refused
        if setup.model.is_opaque:
            yield messages.mix_needs_builtin_model("model", setup.model.name)
        elif not setup.has_lever:
            yield messages.no_gear_for_a_mesh("model", setup.model.name)
        elif not setup.has("tc"):
            yield messages.mix_needs_gear("parameters.Lc")
        if not setup.has("F"):
            yield messages.mix_needs_fishing("parameters.F")


def _overridden(study: Study, fishery: FisheryFile) -> Iterator[Notice]:
    own = study.advice or AdviceSettings()
    set_in_both = own.model_fields_set & fishery.advice.model_fields_set
    for key in sorted(set_in_both - {"candidates"}):
        if getattr(own, key) != (used := getattr(fishery.advice, key)):
            yield messages.setting_overridden(key, getattr(own, key), used)


def in_fishery(study: Study, entry: Entry, fishery: FisheryFile) -> Study:
    """Raises :class:`StudyError` for what a mix needs and the study lacks."""
    faults = list(dict.fromkeys(_faults(study)))
    if not entry.catch and "catch" not in study.given:
        faults.append(messages.mix_needs_catch("catch"))
    if faults:
        raise StudyError(*faults)
    study = with_notices(study, list(_overridden(study, fishery)))
    sampling = fishery.sampling.model_dump(exclude_unset=True)
    own = study.sampling.model_dump(exclude_unset=True)
    if any(key in sampling for key in _SIZE):  # these go together, so none of the species' own is kept
        own = {key: value for key, value in own.items() if key not in _SIZE}
    advice = fishery.advice.model_dump(exclude_unset=True, exclude={"candidates"})
    if "selection_range" not in study.search.model_fields_set:
        study = study.but(search=study.search.but(selection_range="proportional"))
    study = study.but(
        title=entry.name, sampling=Sampling(**own | sampling), advice=(study.advice or AdviceSettings()).but(**advice)
    )
    if not any(gear.managed for gear in study.gears):  # its own advice is as if a manager could set all its fishing
        study = study.but(gears=[gear.but(managed=True) for gear in study.gears]) if study.gears else study
    study = study.but(**{key: getattr(fishery, key) for key in ANALYSES if key in fishery.model_fields_set})
    return _with_amounts(study, entry, fishery)
