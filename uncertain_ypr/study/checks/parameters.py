"""Check a study's parameters and their correlations, in the ways that do not depend on the model."""

from collections.abc import Collection, Iterator

from uncertain_ypr.errors import Fault
from uncertain_ypr.inputs.keys.estimators import ESTIMATORS
from uncertain_ypr.inputs.keys.glossary import ORDERED, PARAMETERS, Term
from uncertain_ypr.inputs.keys.parameter import Parameter
from uncertain_ypr.inputs.schema import StudyFile

from . import parameter_messages as messages


def _range_ends(parameter: Parameter) -> list[float]:
    """Return the stated ends of a parameter's range: its min, max and ci95, or else its value ± percent."""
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
    """Yield a fault for each parameter that is given twice, has an impossible value or a wrong estimator."""
    name_by_quantity: dict[str, str] = {}
    for name in study.given:
        of_quantity = study.term(name).instead_of or name
        if (earlier := name_by_quantity.get(of_quantity)) is not None:
            yield messages.quantity_given_twice(f"parameters.{name}", name, earlier)
        name_by_quantity[of_quantity] = name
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


def order_faults(study: StudyFile, unused: Collection[str] = ()) -> Iterator[Fault]:
    """Yield a fault for each pair of stated central values in the wrong order, such as Lc above L75."""
    centres = {name: parameter.stated_centre for name, parameter in study.parameters.items() if name not in unused}
    for lower, upper in (*ORDERED, ("M", "Z")):
        low, high = centres.get(lower), centres.get(upper)
        if low is None or high is None:
            continue
        may_be_equal = upper == "Z"  # Z equals M in an unfished stock
        if low > high or (low == high and not may_be_equal):
            yield messages.parameters_out_of_order(f"parameters.{lower}", lower, low, upper, high)


def correlation_faults(study: StudyFile) -> Iterator[Fault]:
    """Yield a fault for each correlation that is repeated, or is not between two uncertain parameters."""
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
