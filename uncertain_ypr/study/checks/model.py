"""Check that a study gives what its model needs, and asks only for what the model can do."""

from collections.abc import Iterator

from uncertain_ypr.errors import Fault
from uncertain_ypr.inputs.keys.glossary import given_as, quantity, spellings, term
from uncertain_ypr.models.parameters.setup import Setup
from uncertain_ypr.models.registry import BUILTIN, builtin

from . import model_messages as messages
from .gear_messages import share_by_needs_gears
from .gears import gear_faults
from .parameters import order_faults

_HIGHEST_C50 = 2  # a search beyond twice Linf must have been meant in lengths


def _parameters_needed_by(setup: Setup, name: str) -> set[str]:
    """Return the other parameters that must be given before ``name`` can be used."""
    needs = set(term(name).needs) - set(setup.required)
    if not setup.relative_time:
        needs.discard("K")
        becomes_an_age = setup.model.is_opaque and name in ("Lc", "C50", "Lr", "Lmax")
        if (name == "M_K" or becomes_an_age) and "K" not in setup.required:
            needs.add("K")
    if name in ("E", "Z", "F_M") and setup.model.is_opaque and not setup.has("M"):
        needs.add("M")
    return needs


def _weight_that_needs_K(setup: Setup) -> str | None:
    """Return the name of the weight parameter, or "[weight]", if that is the only reason why K is needed.

    Without it, the study would run on M_K alone. In any other case, return None.
    """
    study, name = setup.study, given_as("Winf", setup.given)
    others = {key: value for key, value in study.parameters.items() if key != name}
    without = Setup(study.but(parameters=others, weight=None), setup.model)
    if not without.relative_time or any(model_faults(without)):
        return None
    return name if name in study.parameters else "[weight]"


def _missing_parameter_faults(setup: Setup) -> Iterator[Fault]:
    for name in setup.required:
        if setup.has(quantity(name)):
            continue
        if name == "K" and (weight := _weight_that_needs_K(setup)):
            yield messages.weight_needs_K("parameters.K", weight)
        else:
            others = [other for other in spellings(quantity(name)) if other != name]
            yield messages.parameter_missing(f"parameters.{name}", setup.model.name, name, others)
    for name in setup.study.given:
        if name in setup.unused or name in setup.model.parameters:
            continue
        if missing := sorted(_parameters_needed_by(setup, name) - set(setup.given)):
            yield messages.parameter_needs_others(f"parameters.{name}", name, missing)


def _selection_range_faults(setup: Setup) -> Iterator[Fault]:
    name = given_as("delta_C", setup.given) or ""
    is_a_length = name in ("L75", "SL95")
    if "Lc" in setup.fitted and is_a_length:
        yield messages.range_beside_fitted_gear(f"parameters.{name}")
    if setup.smooth_gear and not setup.has("tc"):
        if is_a_length:
            yield messages.range_needs_gear(f"parameters.{name}", name)
        elif setup.proportional and "dome_sdlog" not in setup.given:
            yield messages.proportional_range_needs_gear("search.selection_range")


def _option_faults(setup: Setup) -> Iterator[Fault]:
    for option, value in setup.study.model:
        if value is not None and option not in ("name", *setup.model.options):
            models_with_it = [name for name in BUILTIN if option in builtin(name).options]
            yield messages.no_such_option(f"model.{option}", setup.model.name, models_with_it)


def _search_faults(setup: Setup) -> Iterator[Fault]:
    search = setup.study.search
    if search.gear and not setup.has_lever and not setup.gears:
        yield messages.no_gear_to_search(f"search.{search.gear[0]}")
        return
    if setup.relative_time:
        for name, instead in (("F", "E"), ("tc", "C50")):
            if getattr(search, name):
                yield messages.search_needs_K(f"search.{name}", instead)
    if (search.Lc and not setup.has_length) or (search.C50 and not setup.has_growth):
        yield messages.search_needs_growth("search.Lc" if search.Lc else "search.C50")
    if search.C50 and search.C50.max > _HIGHEST_C50:
        yield messages.C50_looks_like_a_length("search.C50", search.C50.max)


def _recruitment_and_money_faults(setup: Setup) -> Iterator[Fault]:
    model, advice = setup.study.model, setup.study.advice
    has_today = setup.has("F") and setup.has_gear
    if model.recruitment and not setup.offers("steepness"):
        yield messages.recruitment_needs_steepness("model.recruitment")
    if model.grades and "Linf" not in setup.given:
        yield messages.grades_need_Linf("model.grades")
    for name in ("cost_share", "catch"):
        if setup.offers(name) and name not in setup.unused and not has_today:
            yield messages.amount_needs_today(f"parameters.{name}")
    if advice and advice.objective == "profit" and not setup.offers("cost_share"):
        yield messages.profit_needs_cost("advice.objective")
    if advice and advice.objective != "yield" and advice.yield_scale == "recruit":
        yield messages.money_per_recruit("advice.yield_scale")


def _length_faults(setup: Setup) -> Iterator[Fault]:
    if not setup.model.fits_lengths:
        able = [name for name in BUILTIN if builtin(name).fits_lengths]
        yield messages.model_cannot_fit_lengths("lengths", setup.model.name, able)
    elif "Linf" not in setup.given:
        yield messages.lengths_need_Linf("parameters.Linf")
    elif setup.selection.is_dome and not setup.has("delta_C"):
        yield messages.dome_cannot_be_fitted("lengths")
    elif "Lc" in setup.fitted and not setup.smooth_gear:
        yield messages.knife_edge_cannot_be_fitted("lengths")


def model_faults(setup: Setup) -> Iterator[Fault]:
    """Yield every fault that depends on the study's model."""
    if setup.study.model.share_by and not setup.study.gears:
        yield share_by_needs_gears("model.share_by")
    if setup.gears:
        yield from gear_faults(setup)
    elif setup.study.lengths and (faults := list(_length_faults(setup))):
        yield from faults
        return
    yield from _option_faults(setup)
    yield from setup.model.faults(setup)
    yield from _missing_parameter_faults(setup)
    yield from _selection_range_faults(setup)
    yield from order_faults(setup.study, setup.unused)
    yield from _search_faults(setup)
    yield from _recruitment_and_money_faults(setup)
