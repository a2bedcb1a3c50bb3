"""The messages for faults that are found while a model is loaded or run.

The messages of a study's checks are in ``study/checks``. A built-in model keeps its own messages in its own file.
"""

import traceback
from collections.abc import Collection, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from uncertain_ypr.errors import fault
from uncertain_ypr.inputs.keys.glossary import Domain
from uncertain_ypr.support.names import either, suggestion

# What an output can need from a study. Each text completes a sentence such as "spr needs ...".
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


# Settings that the model cannot work with


@fault
def too_many_steps(key: str, most: int) -> str:
    return (
        f"{key}: following one cohort takes more than {most:,} steps. "
        "Give tmax, raise the min of M, or take fewer steps_per_year."
    )


@fault
def no_default_F_range(key: str) -> str:
    return f"{key}: missing. A model without M has no default range of F."


@fault
def no_default_age_range(key: str) -> str:
    return f"{key}: missing. A model without M has no default range of ages."


@fault
def recruitment_needs_spawners(key: str) -> str:
    return f"{key}: recruitment depends on the spawners, so it needs {NEEDS['spr']}."


# Samples of lengths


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


# Why a draw is impossible. These phrases go into the messages that count such draws.


class Breach(NamedTuple):
    """The words for one reason why a draw is impossible: ``fault`` says what is wrong, and ``remedy`` what to do.

    ``fact`` is set if the draw contradicts something that is known of the stock, and states that knowledge. ``files``
    lists the input files that the remedy refers to.
    """

    fault: str
    remedy: str
    fact: str | None = None
    files: Sequence[str] = ()

    @property
    def reason(self) -> str:
        """The fault and its remedy. A draw that contradicts a fact is simply left out, so it gets no remedy."""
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
    """Describe an exception in a user's code, with the file and line where it arose."""
    package = str(Path(__file__).parents[1])
    frames = [frame for frame in traceback.extract_tb(error.__traceback__) if not frame.filename.startswith(package)]
    place = f" ({Path(frames[0].filename).name}, line {frames[0].lineno})" if frames else ""
    return f"{type(error).__name__}: {error}{place}"


@fault
def no_such_model(name: str, known: Collection[str]) -> str:
    return f'there is no model "{name}". {suggestion(name, known)} A model of your own is "my_file.py:MyModel".'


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
