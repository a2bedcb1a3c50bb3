"""Checks that span several keys of a study. Each yields every fault that it finds."""

from collections.abc import Collection, Iterator

from uncertain_ypr.errors import Fault
from uncertain_ypr.inputs.keys.estimators import ESTIMATORS
from uncertain_ypr.inputs.keys.glossary import ORDERED, PARAMETERS, Term, given_as, quantity, spellings, term
from uncertain_ypr.inputs.keys.parameter import Parameter
from uncertain_ypr.inputs.schema import StudyFile, origin_of
from uncertain_ypr.models import messages
from uncertain_ypr.models.parameters.setup import Setup, setup_of
from uncertain_ypr.models.registry import BUILTIN, builtin

from .gear_messages import share_by_needs_gears
from .gears import gear_faults, naming_faults

_HIGHEST_C50 = 2  # a search beyond twice Linf must have been meant in lengths


def _range_ends(parameter: Parameter) -> list[float]:
    ends = [x for x in (parameter.min, parameter.max, *(parameter.ci95 or ())) if x is not None]
    if parameter.percent and parameter.value is not None and not ends:
        return [parameter.value * (1 + sign * parameter.percent / 100) for sign in (-1, 1)]
    return ends


def _impossible_values(name: str, parameter: Parameter, meaning: Term) -> Iterator[Fault]:
    key, domain = f"parameters.{name}", meaning.domain
    bad_values = [x for x in parameter.stated_values() if not domain.contains(x)]
    bad_ends = [x for x in _range_ends(parameter) if not domain.low <= x <= domain.high]
    if bad_values:
        yield messages.impossible_value(key, name, bad_values[0], meaning)
    elif bad_ends:
        yield messages.impossible_range(key, name, bad_ends[0], domain)


def _estimator_faults(name: str, parameter: Parameter, given: list[str]) -> Iterator[Fault]:
    key = f"parameters.{name}"
    if name not in ESTIMATORS:
        yield messages.has_no_estimators(key, list(ESTIMATORS))
        return
    for chosen in parameter.estimator or ():
        estimator = ESTIMATORS[name].get(chosen)
        if estimator is None:
            yield messages.no_such_estimator(f"{key}.estimator", chosen, list(ESTIMATORS[name]))
            continue
        if missing := [item for item in estimator.inputs if item not in given]:
            yield messages.estimator_needs_inputs(key, chosen, missing)
        if estimator.sdlog is None and parameter.sdlog is None:
            yield messages.estimator_needs_scatter(key, chosen)


def parameter_faults(study: StudyFile) -> Iterator[Fault]:
    """Faults that hold whatever the model is."""
    seen: dict[str, str] = {}
    for name in study.given:
        meaning = study.term(name).instead_of or name
        if (earlier := seen.get(meaning)) is not None:
            yield messages.quantity_given_twice(f"parameters.{name}", name, earlier)
        seen[meaning] = name
    if study.advice and study.advice.selection_factor and "selection_factor" in study.given:
        yield messages.also_among_parameters("advice.selection_factor")
    for source in study.sources:
        yield from source.faults()
    for name in study.meant:
        if name not in (*PARAMETERS, "share", *study.given):
            yield messages.meant_is_unknown("meant", name, study.given)
    for name, parameter in study.parameters.items():
        yield from _impossible_values(name, parameter, study.term(name))
        if parameter.estimator:
            yield from _estimator_faults(name, parameter, study.given)


def _order_faults(study: StudyFile, unused: Collection[str] = ()) -> Iterator[Fault]:
    centres = {name: parameter.stated_centre for name, parameter in study.parameters.items() if name not in unused}
    for lower, upper in (*ORDERED, ("M", "Z")):
        low, high = centres.get(lower), centres.get(upper)
        if low is None or high is None:
            continue
        may_be_equal = upper == "Z"  # that of an unfished stock is M
        if low > high or (low == high and not may_be_equal):
            yield messages.parameters_out_of_order(f"parameters.{lower}", lower, low, upper, high)


def _companions(setup: Setup, name: str) -> set[str]:
    """The parameters without which this one cannot be used."""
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
    """The parameter or table of weight, if the study would run on M_K alone without it. Otherwise None."""
    study, name = setup.study, given_as("Winf", setup.given)
    others = {key: value for key, value in study.parameters.items() if key != name}
    without = Setup(study.but(parameters=others, weight=None), setup.model)
    if not without.relative_time or any(model_faults(without)):
        return None
    return name if name in study.parameters else "[weight]"


def _missing(setup: Setup) -> Iterator[Fault]:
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
        if missing := sorted(_companions(setup, name) - set(setup.given)):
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


def _fishery_faults(setup: Setup) -> Iterator[Fault]:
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
    if setup.study.model.share_by and not setup.study.gears:
        yield share_by_needs_gears("model.share_by")
    if setup.gears:
        yield from gear_faults(setup)
    elif setup.study.lengths and (faults := list(_length_faults(setup))):
        yield from faults
        return
    yield from _option_faults(setup)
    yield from setup.model.faults(setup)
    yield from _missing(setup)
    yield from _selection_range_faults(setup)
    yield from _order_faults(setup.study, setup.unused)
    yield from _search_faults(setup)
    yield from _fishery_faults(setup)


def correlation_faults(study: StudyFile) -> Iterator[Fault]:
    pairs = set()
    for i, correlation in enumerate(study.correlations, 1):
        key = f"correlations[{i}].between"
        pair = frozenset(correlation.between)
        if len(pair) == 1 or pair in pairs:
            yield messages.not_a_new_pair(key, correlation.between)
        pairs.add(pair)
        for name in correlation.between:
            parameter = study.parameters.get(name)
            if name not in study.given:
                yield messages.correlated_is_unknown(key, name, study.given)
            elif parameter is None or parameter.estimator or name in study.from_sources:
                yield messages.correlated_is_dependent(key, name)
            elif parameter.is_fixed and parameter.value is not None:
                yield messages.correlated_is_fixed(key, name)


def _repeated_names(key: str, names: list[str]) -> Iterator[Fault]:
    if repeated := {name for name in names if names.count(name) > 1}:
        yield messages.name_used_twice(key, min(repeated))


def scenario_faults(study: StudyFile) -> Iterator[Fault]:
    advice = study.advice
    yield from _repeated_names("scenarios", [scenario.name for scenario in study.scenarios])
    if advice:
        yield from _repeated_names("advice.candidates", [candidate.name for candidate in advice.candidates])
    if advice and not advice.selection_factor and "selection_factor" not in study.given:
        for scenario in study.scenarios:
            if "selection_factor" in scenario.parameters:
                yield messages.selection_factor_sets_no_mesh().inside("scenario", scenario.name)
    if study.scenarios and not any(scenario.weight for scenario in study.scenarios):
        yield messages.no_scenario_has_weight("scenarios")


def study_faults(study: StudyFile) -> list[Fault]:
    faults = [*parameter_faults(study), *correlation_faults(study), *scenario_faults(study), *naming_faults(study)]
    if hasattr(study, "model") and study.model.name in origin_of(study).models:
        faults += model_faults(setup_of(study))
    else:
        faults += _order_faults(study)
    return faults
