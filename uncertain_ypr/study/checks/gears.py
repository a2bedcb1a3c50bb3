"""Check a study's ``[[gears]]``."""

from collections.abc import Iterator

from uncertain_ypr.errors import Fault
from uncertain_ypr.inputs.keys.glossary import AT, given_as, quantity, spellings
from uncertain_ypr.inputs.schema import StudyFile
from uncertain_ypr.models.parameters.setup import GearSetup, Setup
from uncertain_ypr.models.registry import BUILTIN, builtin

from . import gear_messages as messages
from .model_messages import range_beside_fitted_gear
from .parameter_messages import parameters_out_of_order
from .scenario_messages import name_used_twice

_GEAR_QUANTITIES = ("F", "tc", "delta_C")  # with several gears, these are given for each gear


def naming_faults(study: StudyFile) -> Iterator[Fault]:
    """Yield the faults in the names of gears, and in which gears are managed. These apply to any model."""
    names, managed = [gear.name for gear in study.gears], [gear.name for gear in study.gears if gear.managed]
    for name in dict.fromkeys(name for name in names if names.count(name) > 1):
        yield name_used_twice("gears", name)
    for scenario in study.scenarios:
        if scenario.name in names:
            yield messages.gear_is_a_scenario("scenarios", scenario.name)
    if study.advice and names and not managed:
        yield messages.nothing_is_managed("gears")
    for i, candidate in enumerate(study.advice.candidates if study.advice else (), 1):
        for name in candidate.gears or ():
            if name not in managed:
                yield messages.candidate_gear_unknown(f"advice.candidates[{i}].gears", name, managed)


def _study_wide_key_faults(study: StudyFile) -> Iterator[Fault]:
    """Yield a fault for each key that is given for the whole study, but makes sense only for one gear."""
    for name in study.given:
        if AT not in name and quantity(name) in _GEAR_QUANTITIES:
            yield messages.belongs_to_each_gear(f"parameters.{name}")
    options = study.model
    for key, value in (
        ("model.gear", options.gear),
        ("model.selectivity", options.selectivity),
        ("lengths", study.lengths),
    ):
        if value:
            yield messages.belongs_to_each_gear(key)
    if "selection_factor" in study.given:
        yield messages.not_with_gears("parameters.selection_factor", messages.BY_LENGTH)
    if not study.advice:
        return
    if study.advice.selection_factor:
        yield messages.not_with_gears("advice.selection_factor", messages.BY_LENGTH)
    if study.advice.lever == "F":
        yield messages.not_with_gears("advice.lever", messages.BY_EFFORT)
    for i, candidate in enumerate(study.advice.candidates, 1):
        for key in ("F", "Lc", "tc"):
            if getattr(candidate, key) is not None:
                yield messages.not_with_gears(f"advice.candidates[{i}].{key}", messages.BY_GEAR)


def _consistency_faults(gears: list[GearSetup]) -> Iterator[Fault]:
    """Yield the faults in what all gears must have if one has it, and a fault if every gear's F is 0."""
    has = {
        "share": (["share" in gear.given for gear in gears], messages.ALL_FITTED),
        "lengths": ([bool(gear.study.lengths) for gear in gears], messages.ALL_FITTED),
        "price": ([gear.offers("price") for gear in gears], messages.ALL_PRICED),
        "cost_share": ([gear.offers("cost_share") for gear in gears], messages.ALL_PRICED),
        "lengths.steady": (
            [bool(gear.study.lengths and gear.study.lengths.steady) for gear in gears],
            messages.ALL_STEADY,
        ),
    }
    for name, (given, why) in has.items():
        if any(given) and not all(given):
            without = [gear.name for gear, is_given in zip(gears, given, strict=True) if not is_given]
            yield messages.only_some_gears_have("gears", name, without, why)
    has_shares, has_lengths = any(has["share"][0]), any(has["lengths"][0])
    if has_shares and not has_lengths:
        yield messages.shares_need_lengths("gears")
    if has_lengths and not has_shares:
        yield messages.lengths_need_shares("gears")
    stated = [gear.study.parameters.get(given_as("F", gear.given) or "") for gear in gears]
    if all(F is not None and F.stated_centre == 0 for F in stated):
        yield messages.no_gear_fishes("gears")


def _one_gear_faults(gear: GearSetup, key: str, *, is_fitted: bool) -> Iterator[Fault]:
    """Yield the faults of one gear's own table, whose place in the study is ``key``.

    ``is_fitted`` is True if any gear has lengths or a share. F and selection are then not reported as missing, because
    the user means to fit them.
    """
    parameters, widths = gear.study.parameters, gear.selection.widths
    F, width = given_as("F", parameters), given_as("delta_C", parameters)
    if F and gear.study.lengths:
        yield messages.F_beside_lengths(f"{key}.{F}")
    if width in ("L75", "SL95") and "Lc" in gear.fitted:
        yield range_beside_fitted_gear(f"{key}.{width}")
    if gear.study.lengths and not gear.has("delta_C"):
        yield messages.dome_needs_width(f"{key}.{widths[0]}", gear.name)
    for of, names in (
        ("F", ["F", "F_M"]),
        ("tc", ["Lc", "C50"]),
        ("delta_C", [x for x in spellings("delta_C") if x in widths]),
    ):
        if not is_fitted and not gear.has(of):
            yield messages.gear_lacks(f"{key}.{names[0]}", gear.name, names)
    if "Lc" in parameters and width in ("L75", "SL95"):
        low, high = parameters["Lc"].stated_centre, parameters[width].stated_centre
        if low is not None and high is not None and low >= high:
            yield parameters_out_of_order(f"{key}.Lc", "Lc", low, width, high)


def gear_faults(setup: Setup) -> Iterator[Fault]:
    """Yield the faults of the gears in a study that has two or more."""
    if not setup.model.takes_gears:
        able = [name for name in BUILTIN if builtin(name).takes_gears]
        yield messages.model_has_one_gear("gears", setup.model.name, able)
        return
    if "Linf" not in setup.given:
        yield messages.gears_need_Linf("parameters.Linf")
    yield from _study_wide_key_faults(setup.study)
    yield from _consistency_faults(setup.gears)
    is_fitted = any(gear.study.lengths or "share" in gear.given for gear in setup.gears)
    common = set(setup.model.faults(setup))
    for i, gear in enumerate(setup.gears, 1):
        yield from _one_gear_faults(gear, f"gears[{i}]", is_fitted=is_fitted)
        yield from (fault.inside("gear", gear.name) for fault in setup.model.faults(gear) if fault not in common)
