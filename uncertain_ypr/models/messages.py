"""The wording of what can be wrong with a study's model and parameters.

A built-in model words what is its own in its own file, so that it can be added as one.
"""

import traceback
from collections.abc import Collection, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from uncertain_ypr.errors import fault
from uncertain_ypr.inputs.keys.glossary import LARGEST_SEEN, Domain, Term
from uncertain_ypr.support.names import either, suggestion

# What an output can need that a study does not have.
NEEDS = {
    "years": "K, since M/K alone gives no rates or ages",
    "lever": "a gear that can be moved",
    "growth": "K",
    "length": "Linf",
    "gear": "the current gear (tc, Lc or C50)",
    "F": "the current fishing mortality (F, F_M, E, Z or cf)",
    "M": "one M for all ages",
    "spr": "maturity (Lm50 or tm, a column of the age table, or a method spr) and a model that gives SPR",
    "steepness": "steepness, and a model with SPR",
    "money": "price or grades, and Winf",
    "cost": "cost_share",
    "lengths": "[lengths], to which it is fitted",
    "fitted": "to be fitted, but it is among the parameters",
    "one_gear": "one gear, as several have no one best length",
    "several": "several [[gears]]",
    "named": "a gear of that name under [[gears]]",
    "derived": "to be worked out, but it is among the parameters",
    "own_fit": "to be fitted to that gear's lengths",
    "catch": "a built-in model other than pauly_soriano",
}


# Parameters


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


@fault
def parameter_missing(key: str, model: str, name: str, other_names: Sequence[str]) -> str:
    instead = f" (or {either(other_names)})" if other_names else ""
    return f"{key}: missing. The {model} model needs {name}{instead}."


@fault
def weight_needs_K(key: str, weight: str) -> str:
    return (
        f"{key}: missing. Because {weight} is given, yield is a weight for each recruit, which needs K as well as M_K. "
        f"Either add K, or leave out {weight} to get yield as a fraction of the asymptotic weight."
    )


@fault
def parameter_needs_others(key: str, name: str, missing: Sequence[str]) -> str:
    return f"{key}: {name} can only be used with {either(missing, 'and')}. Add to [parameters]."


@fault
def range_beside_fitted_gear(key: str) -> str:
    return f"{key}: Lc is fitted to the lengths, so give the range as delta_C, or give Lc too."


@fault
def range_needs_gear(key: str, name: str) -> str:
    return f"{key}: {name} needs the current gear. Add Lc, C50 or tc."


@fault
def proportional_range_needs_gear(key: str) -> str:
    return f"{key}: a proportional range needs the current gear. Add Lc, C50 or tc."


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


# The model's options, and the search


@fault
def no_such_option(key: str, model: str, models_with_it: Sequence[str]) -> str:
    return f"{key}: {model} has no such option. Remove it, or use {either(models_with_it)}."


@fault
def too_many_steps(key: str, most: int) -> str:
    return (
        f"{key}: following one cohort takes more than {most:,} steps. "
        "Give tmax, raise the min of M, or take fewer steps_per_year."
    )


@fault
def no_gear_to_search(key: str) -> str:
    return f"{key}: this model has no gear that can be moved. Remove the line."


@fault
def search_needs_K(key: str, instead: str) -> str:
    return f"{key}: the study has no K, so it has no rates or ages. Search over {instead}."


@fault
def search_needs_growth(key: str) -> str:
    return f"{key}: a length needs Linf and K. Add them, or search over tc."


@fault
def C50_looks_like_a_length(key: str, highest: float) -> str:
    return f"{key}: max is {highest:g}, but C50 is Lc/Linf. Give lengths as search.Lc."


@fault
def no_default_F_range(key: str) -> str:
    return f"{key}: missing. A model without M has no default range of F."


@fault
def no_default_age_range(key: str) -> str:
    return f"{key}: missing. A model without M has no default range of ages."


# Recruitment and money


@fault
def recruitment_needs_steepness(key: str) -> str:
    return f"{key}: it needs steepness. Add that to [parameters]."


@fault
def recruitment_needs_spawners(key: str) -> str:
    return f"{key}: recruitment depends on the spawners, so it needs {NEEDS['spr']}."


@fault
def grades_need_Linf(key: str) -> str:
    return f"{key}: a price by length needs Linf. Add it."


@fault
def amount_needs_today(key: str) -> str:
    return f"{key}: it is that of today, so it needs today's fishing and gear. Add them."


@fault
def profit_needs_cost(key: str) -> str:
    return f"{key}: profit needs cost_share. Add it to [parameters]."


@fault
def money_per_recruit(key: str) -> str:
    return f'{key}: value and profit are weighed over today\'s. Leave it out, or take objective = "yield".'


# Lengths


@fault
def model_cannot_fit_lengths(key: str, model: str, able: Sequence[str]) -> str:
    return f"{key}: {model} gives no catch at length with a sigmoid gear. Use {either(able)}."


@fault
def lengths_need_Linf(key: str) -> str:
    return f"{key}: missing. Lengths say how hard a stock is fished only beside Linf."


@fault
def dome_cannot_be_fitted(key: str) -> str:
    return f"{key}: a dome cannot be told from heavy fishing, so give its shape as dome_sd or dome_sdlog."


@fault
def knife_edge_cannot_be_fitted(key: str) -> str:
    return f'{key}: a knife edge cannot be fitted. Take selectivity = "logistic", or give Lc.'


@fault
def too_few_fish(
    key: str, file: str, samples: Sequence[str], n: float, least: int, *, could_pool: bool, may_be_shares: bool
) -> str:
    ways = []
    if could_pool:
        ways.append("pool more years with samples = [...]")
    if may_be_shares:
        ways.append("if the counts are shares, give the number of fish that were measured as effective_n")
    remedy = either(ways) if ways else "measure more fish"
    return (
        f"{key}: {either(samples, 'and')} of {file} has {n:.6g} fish, "
        f"and a fit needs {least}. {remedy[0].upper()}{remedy[1:]}."
    )


@fault
def lengths_unlike_the_stock(
    key: str, file: str, column: str | None, median: float, Linf: float, unit: str, fitting_units: Sequence[str]
) -> str:
    text = (
        f"{key}: the median length in {file} is {median:.4g} {unit}, "
        f"which cannot be of a stock whose Linf is {Linf:.4g} {unit}."
    )
    if column:
        text += f' Check Linf, and that "{column}" holds the lengths.'
    else:
        text += " Check Linf and the layout."
    if fitting_units:
        settings = either(f'unit = "{name}"' for name in fitting_units)
        text += f" If both are right, the unit is not: {settings} under [lengths] would fit."
    return text


# Correlations and scenarios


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


@fault
def name_used_twice(key: str, name: str) -> str:
    return f'{key}: the name "{name}" is used twice. Give each its own.'


@fault
def selection_factor_sets_no_mesh() -> str:
    return "selection_factor needs one in the study too, to set the mesh. Add it."


@fault
def no_scenario_has_weight(key: str) -> str:
    return f"{key}: every weight is 0. Give at least one a weight."


# Impossible draws. These are parts of the messages that count such draws.


class Breach(NamedTuple):
    """What is wrong with a draw, and what to do.

    ``fact`` is what is known of the stock, if that rules the draw out. ``files`` are those that the remedy is about.
    """

    fault: str
    remedy: str
    fact: str | None = None
    files: Sequence[str] = ()

    @property
    def reason(self) -> str:
        """A fact needs no remedy as long as the run goes on."""
        return self.fault if self.fact else f"{self.fault} ({self.remedy})"


def _against_fact(wrong: str, fact: str, to_check: Sequence[str]) -> Breach:
    return Breach(wrong, f"check the values and units of {either(to_check, 'and')}", fact)


def outside_domain(name: str, domain: Domain) -> Breach:
    return Breach(f"{name} is not {domain}", f"give {name} a min and a max within that range")


def estimate_undefined(name: str, *, uses_temperature: bool, uses_tmax: bool, is_bounded: bool) -> Breach:
    remedies = []
    if uses_temperature:
        remedies.append("keep temperature above 0")
    if uses_tmax:
        remedies.append("keep tmax well above t0")
    if is_bounded:
        remedies.append(f"remove any min and max from {name}")
    if not remedies:
        remedies.append(f"give {name} as a number or a distribution")
    return Breach(f"the estimator of {name} has no value", ", and ".join(remedies))


def not_below(lower: str, upper: str, to_check: Sequence[str]) -> Breach:
    return _against_fact(f"{lower} is not below {upper}", f"{lower} must be below {upper}", to_check)


def ends_before_recruiting(start: str, end: str, to_check: Sequence[str]) -> Breach:
    wrong = f"the cohort ends ({end}) before it recruits ({start}) or grows"
    return _against_fact(wrong, "fish must recruit before their cohort ends", to_check)


def Z_below_M(to_check: Sequence[str]) -> Breach:
    fact = "natural mortality (M) must be below total mortality (Z)"
    return _against_fact("Z is below M, which makes F negative", fact, to_check)


def needs_no_fishing() -> Breach:
    fact = "the stock is fished, but at their M and growth the lengths would need a negative F"
    return _against_fact("the lengths need an F of zero or less", fact, ["M", "Linf"])


def never_mature(name: str, limits: Sequence[str], to_check: Sequence[str]) -> Breach:
    wrong = f"the fish never mature, as {name} is beyond {either(limits)}"
    return _against_fact(wrong, "the fish must reach maturity", to_check)


def no_length_at_recruitment() -> Breach:
    return Breach("the fish have no length at recruitment, so M by length is infinite", "give Lr, or a later tr")


def gear_at_length_zero() -> Breach:
    return Breach("the gear is at length 0, so its range cannot be proportional", 'set selection_range = "fixed"')


# Finding a model


def _failure(error: BaseException) -> str:
    """An exception in a user's code, with the line that raised it."""
    package = str(Path(__file__).parents[1])
    frames = [frame for frame in traceback.extract_tb(error.__traceback__) if not frame.filename.startswith(package)]
    place = f" ({Path(frames[0].filename).name}, line {frames[0].lineno})" if frames else ""
    return f"{type(error).__name__}: {error}{place}"


@fault
def no_such_model(name: str, known: Collection[str]) -> str:
    return f'there is no model "{name}". {suggestion(name, known)} A model of your own is "my_file.py:MyModel".'


@fault
def no_such_builtin_model(name: str, known: Collection[str]) -> str:
    return f'there is no built-in model "{name}". {suggestion(name, known)}'


@fault
def name_cannot_be_registered(name: Any) -> str:
    return f"a model cannot be registered as {name!r}. Take a name that is not built in, with no colon."


@fault
def page_runs_no_code(name: str) -> str:
    return (
        f'"{name}" is not a built-in model, and this page runs no other code. Choose a built-in one, '
        "or download the study and use the command run."
    )


@fault
def code_not_allowed(name: str) -> str:
    return (
        f"{name} is Python code, which can do anything on this computer. "
        "If you trust it, add --allow-code (in Python, allow_code=True)."
    )


@fault
def installed_model_not_loaded(name: str, error: BaseException) -> str:
    return f"the installed model {name} could not be loaded: {_failure(error)}"


@fault
def model_file_not_loaded(name: str, error: BaseException) -> str:
    return f"model {name} could not be loaded: {_failure(error)}"


@fault
def model_not_in_file(name: str, wanted: str, classes: Collection[str]) -> str:
    remedy = suggestion(wanted, classes) if classes else "Define the class there."
    return f"model {name}: the file has no {wanted}. {remedy}"


@fault
def model_not_created(name: str, error: BaseException) -> str:
    return f"model {name} could not be created with no arguments: {_failure(error)}"


@fault
def parameters_are_not_names(name: str, found: Any) -> str:
    return f'model {name}: parameters must be a tuple of names, such as ("M", "K"); found {found!r}.'


@fault
def model_has_no_ypr(name: str) -> str:
    return f"model {name} has no method ypr(self, F, tc, p). Add it."


# Calling a user's model


def _call(model: str, method: str) -> str:
    return f"model {model}: {method}(F, tc, p)"


@fault
def parameter_missing_by_that_name(key: str, model: str) -> str:
    return f"{key}: missing. The model {model} needs it under that name."


@fault
def model_raised(model: str, method: str, error: BaseException) -> str:
    if isinstance(error, KeyError):
        remedy = "List every name that it reads in parameters."
    else:
        remedy = "F, tc and each p[name] are arrays, so use NumPy functions, and np.where in place of if."
    return f"{_call(model, method)} raised {_failure(error)}. {remedy}"


@fault
def model_returned_wrong_shape(model: str, method: str, shape: tuple[int, ...], expected: tuple[int, ...]) -> str:
    return f"{_call(model, method)} returned shape {shape}, but it must have the shape of F, {expected}."


@fault
def model_returned_wrong_type(model: str, method: str, dtype: str) -> str:
    return f"{_call(model, method)} returned values of type {dtype}, but they must be real numbers."


@fault
def model_returned_not_finite(
    model: str, method: str, returned: float, F: float, tc: float, parameters: Mapping[str, float]
) -> str:
    values = ", ".join(f"{name} = {value:g}" for name, value in parameters.items())
    return (
        f"{_call(model, method)} returned {returned}, which is not finite, at F = {F:g}, tc = {tc:g}, {values}. "
        "Mend the model, or narrow [search] or the parameters."
    )


# The built-in models as functions


@fault
def impossible_F_or_tc() -> str:
    return "F must be finite and at least 0, tc must be a number, and no array may be empty."


@fault
def spr_not_available(need: str) -> str:
    """``need`` is a key of :data:`NEEDS`."""
    return f"spr needs {NEEDS[need]}."


@fault
def impossible_parameters(breach: Breach) -> str:
    return f"p is impossible: {breach.fault}."


@fault
def no_time_steps() -> str:
    return "time_steps is for the thompson_bell model, with no Linf_cv, and one value of F, tc and each parameter."
