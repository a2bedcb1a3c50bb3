"""The messages about a study's parameters, their estimators and their correlations."""

from collections.abc import Collection, Sequence

from uncertain_ypr.errors import fault
from uncertain_ypr.inputs.keys.glossary import LARGEST_SEEN, Domain, Term
from uncertain_ypr.support.names import either, suggestion

# Values and names


@fault
def impossible_value(key: str, name: str, value: float, meaning: Term) -> str:
    return f"{key}: found {value:g}, but {name} must be {meaning.domain}. {meaning.hint}".rstrip()


@fault
def impossible_range(key: str, name: str, end: float, domain: Domain) -> str:
    return f"{key}: its range reaches {end:g}, but {name} must be {domain}. Narrow the range."


@fault
def quantity_given_twice(key: str, name: str, earlier: str) -> str:
    if earlier == name:
        return f"{key}: {name} is given twice. Keep one."
    return f"{key}: {earlier} and {name} give the same quantity. Keep one."


@fault
def also_among_parameters(key: str) -> str:
    return f"{key}: it is also among the parameters. Keep one."


@fault
def meant_is_unknown(key: str, name: str, given: Collection[str]) -> str:
    return f'{key}: found "{name}". {suggestion(name, given, quantities=True)}'


@fault
def parameters_out_of_order(key: str, lower: str, low: float, upper: str, high: float) -> str:
    remedy = LARGEST_SEEN if lower == "Lmax" else "Check both values and their units."
    return f"{key}: {lower} ({low:g}) must be below {upper} ({high:g}). {remedy}"


# Estimators


@fault
def has_no_estimators(key: str, estimable: Sequence[str]) -> str:
    return f"{key}: only {either(estimable, 'and')} have estimators. Give a value."


@fault
def no_such_estimator(key: str, estimator: str, known: Collection[str]) -> str:
    return f'{key}: found "{estimator}". {suggestion(estimator, known)}'


@fault
def estimator_needs_inputs(key: str, estimator: str, missing: Sequence[str]) -> str:
    return f"{key}: the estimator {estimator} needs {either(missing, 'and')}. Add to [parameters]."


@fault
def estimator_needs_scatter(key: str, estimator: str) -> str:
    return (
        f"{key}: the estimator {estimator} has no confirmed scatter, so give sdlog. Hamel and "
        "Cope (2022) found 0.31 for M from longevity and 0.85 for M from growth; 0 means no scatter."
    )


# Correlations


@fault
def not_a_new_pair(key: str, names: Sequence[str]) -> str:
    return f"{key}: {' and '.join(names)} must be two parameters, paired only once."


@fault
def correlated_is_unknown(key: str, name: str, given: Collection[str]) -> str:
    return f"{key}: the study has no parameter {name}. {suggestion(name, given, quantities=True)}"


@fault
def correlated_is_dependent(key: str, name: str) -> str:
    return f"{key}: {name} comes from a table or an estimator, which sets its dependence. Remove this."


@fault
def correlated_is_fixed(key: str, name: str) -> str:
    return f"{key}: {name} is fixed. Make it uncertain, or remove the correlation."
