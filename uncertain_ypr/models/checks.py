"""Checks that span several keys of a study. Each yields a message for every fault."""

from collections.abc import Iterator

from uncertain_ypr.inputs.keys.estimators import ESTIMATORS
from uncertain_ypr.inputs.keys.glossary import (
    LARGEST_SEEN,
    ORDERED,
    PARAMETERS,
    Term,
    given_as,
    quantity,
    spellings,
    term,
)
from uncertain_ypr.inputs.keys.parameter import Parameter
from uncertain_ypr.inputs.schema import StudyFile, origin_of
from uncertain_ypr.support.names import either, suggestion

from .registry import BUILTIN, builtin
from .setup import Setup, setup_of


def _impossible_values(name: str, parameter: Parameter, meaning: Term) -> Iterator[str]:
    domain, hint = meaning.domain, meaning.hint
    bad = [x for x in parameter.stated_values() if not domain.contains(x)]
    limits = [x for x in (parameter.min, parameter.max, *(parameter.ci95 or ())) if x is not None]
    if parameter.percent and parameter.value is not None and not limits:
        limits = [parameter.value * (1 + sign * parameter.percent / 100) for sign in (-1, 1)]
    if bad:
        yield f"parameters.{name}: found {bad[0]:g}, but {name} must be {domain}. {hint}".rstrip()
    elif bad := [x for x in limits if not domain.low <= x <= domain.high]:
        yield f"parameters.{name}: its range reaches {bad[0]:g}, but {name} must be {domain}. Narrow the range."


def _estimator_faults(name: str, parameter: Parameter, given: list[str]) -> Iterator[str]:
    if name not in ESTIMATORS:
        yield f"parameters.{name}: only {either(ESTIMATORS, 'and')} have estimators. Give a value."
        return
    for key in parameter.estimator or ():
        estimator = ESTIMATORS[name].get(key)
        if estimator is None:
            yield f'parameters.{name}.estimator: found "{key}". {suggestion(key, ESTIMATORS[name])}'
            continue
        if missing := [item for item in estimator.inputs if item not in given]:
            yield f"parameters.{name}: the estimator {key} needs {either(missing, 'and')}. Add to [parameters]."
        if estimator.sdlog is None and parameter.sdlog is None:
            yield (
                f"parameters.{name}: the estimator {key} has no confirmed scatter, so give sdlog. Hamel and "
                "Cope (2022) found 0.31 for M from longevity and 0.85 for M from growth; 0 means no scatter."
            )


def parameter_faults(study: StudyFile) -> Iterator[str]:
    """Faults that hold whatever the model is."""
    seen: dict[str, str] = {}
    for name in study.given:
        if (earlier := seen.get(quantity(name))) is not None:
            both = f"{name} is given twice" if earlier == name else f"{earlier} and {name} give the same quantity"
            yield f"parameters.{name}: {both}. Keep one."
        seen[quantity(name)] = name
    if study.advice and study.advice.selection_factor and "selection_factor" in study.given:
        yield "advice.selection_factor: it is also among the parameters. Keep one."
    for source in study.sources:
        yield from source.faults()
    for name in study.meant:
        if name not in PARAMETERS and name not in study.given:
            yield f'meant: found "{name}". {suggestion(name, study.given, quantities=True)}'
    for name, parameter in study.parameters.items():
        yield from _impossible_values(name, parameter, study.term(name))
        if parameter.estimator:
            yield from _estimator_faults(name, parameter, study.given)


def _order_faults(setup: Setup) -> Iterator[str]:
    centres = {n: p.stated_centre for n, p in setup.study.parameters.items() if n not in setup.unused}
    for lower, upper in (*ORDERED, ("M", "Z")):
        low, high = centres.get(lower), centres.get(upper)
        if low is not None and high is not None and (low > high if upper == "Z" else low >= high):
            yield (
                f"parameters.{lower}: {lower} ({low:g}) must be below {upper} ({high:g}). "
                + (LARGEST_SEEN if lower == "Lmax" else "Check both values and their units.")
            )


def _missing(setup: Setup) -> Iterator[str]:
    for name in setup.required:
        if not setup.has(quantity(name)):
            others = [other for other in spellings(quantity(name)) if other != name]
            instead = f" (or {either(others)})" if others else ""
            yield f"parameters.{name}: missing. The {setup.model.name} model needs {name}{instead}."
    for name in setup.study.given:
        if name in setup.unused or name in setup.model.parameters:
            continue
        needs = set(term(name).needs) - set(setup.required)
        if not setup.relative_time:
            needs.discard("K")
            if name == "M_K" or (setup.model.is_opaque and name in ("Lc", "C50", "Lr", "Lmax")):
                needs |= {"K"} - set(setup.required)
        if name in ("E", "Z", "F_M") and setup.model.is_opaque and not setup.has("M"):
            needs.add("M")
        if missing := sorted(needs - set(setup.given)):
            yield f"parameters.{name}: {name} can only be used with {either(missing, 'and')}. Add to [parameters]."
    if "Lc" in setup.fitted and (upper := given_as("delta_C", setup.given) or "") in ("L75", "SL95"):
        yield f"parameters.{upper}: Lc is fitted to the lengths, so give the range as delta_C, or give Lc too."
    if setup.smooth_gear and not setup.has("tc"):
        if (upper := given_as("delta_C", setup.given) or "") in ("L75", "SL95"):
            yield f"parameters.{upper}: {upper} needs the current gear. Add Lc, C50 or tc."
        elif setup.proportional and "dome_sdlog" not in setup.given:
            yield "search.selection_range: a proportional range needs the current gear. Add Lc, C50 or tc."


def _option_faults(setup: Setup) -> Iterator[str]:
    for key, value in setup.study.model:
        if value is not None and key not in ("name", *setup.model.options):
            takers = [name for name in BUILTIN if key in builtin(name).options]
            yield f"model.{key}: {setup.model.name} has no such option. Remove it, or use {either(takers)}."


def _search_faults(setup: Setup) -> Iterator[str]:
    search = setup.study.search
    if search.gear and not setup.has_lever:
        yield f"search.{search.gear[0]}: this model has no gear that can be moved. Remove the line."
        return
    if setup.relative_time:
        yield from (
            f"search.{name}: the study has no K, so it has no rates or ages. Search over {instead}."
            for name, instead in (("F", "E"), ("tc", "C50"))
            if getattr(search, name)
        )
    if (search.Lc and not setup.has_length) or (search.C50 and not setup.has_growth):
        yield f"search.{'Lc' if search.Lc else 'C50'}: a length needs Linf and K. Add them, or search over tc."
    if search.C50 and search.C50.max > 2:
        yield f"search.C50: max is {search.C50.max:g}, but C50 is Lc/Linf. Give lengths as search.Lc."


def _fishery_faults(setup: Setup) -> Iterator[str]:
    model, advice = setup.study.model, setup.study.advice
    has_today = setup.has("F") and setup.has_gear
    if model.recruitment and not setup.offers("steepness"):
        yield "model.recruitment: it needs steepness. Add that to [parameters]."
    if model.grades and "Linf" not in setup.given:
        yield "model.grades: a price by length needs Linf. Add it."
    for name in ("cost_share", "catch"):
        if setup.offers(name) and name not in setup.unused and not has_today:
            yield f"parameters.{name}: it is that of today, so it needs today's fishing and gear. Add them."
    if advice and advice.objective == "profit" and not setup.offers("cost_share"):
        yield "advice.objective: profit needs cost_share. Add it to [parameters]."
    if advice and advice.objective != "yield" and advice.yield_scale == "recruit":
        yield (
            'advice.yield_scale: value and profit are weighed over today\'s. Leave it out, or take objective = "yield".'
        )


def _length_faults(setup: Setup) -> Iterator[str]:
    if not setup.model.fits_lengths:
        able = either(name for name in BUILTIN if builtin(name).fits_lengths)
        yield f"lengths: {setup.model.name} gives no catch at length with a sigmoid gear. Use {able}."
    elif "Linf" not in setup.given:
        yield "parameters.Linf: missing. Lengths say how hard a stock is fished only beside Linf."
    elif setup.selection.is_dome and not setup.has("delta_C"):
        yield "lengths: a dome cannot be told from heavy fishing, so give its shape as dome_sd or dome_sdlog."
    elif "Lc" in setup.fitted and not setup.smooth_gear:
        yield 'lengths: a knife edge cannot be fitted. Take selectivity = "logistic", or give Lc.'


def model_faults(setup: Setup) -> Iterator[str]:
    if setup.study.lengths and (faults := list(_length_faults(setup))):
        yield from faults
        return
    for check in (_option_faults, setup.model.faults, _missing, _order_faults, _search_faults, _fishery_faults):
        yield from check(setup)


def correlation_faults(study: StudyFile) -> Iterator[str]:
    pairs = set()
    for i, correlation in enumerate(study.correlations, 1):
        where = f"correlations[{i}].between"
        pair = frozenset(correlation.between)
        if len(pair) == 1 or pair in pairs:
            yield f"{where}: {' and '.join(correlation.between)} must be two parameters, paired only once."
        pairs.add(pair)
        for name in correlation.between:
            parameter = study.parameters.get(name)
            if name not in study.given:
                yield f"{where}: the study has no parameter {name}. {suggestion(name, study.given, quantities=True)}"
            elif parameter is None or parameter.estimator:
                yield f"{where}: {name} comes from a table or an estimator, which sets its dependence. Remove this."
            elif parameter.is_fixed and parameter.value is not None:
                yield f"{where}: {name} is fixed. Make it uncertain, or remove the correlation."


def scenario_faults(study: StudyFile) -> Iterator[str]:
    for where, items in (
        ("scenarios", study.scenarios),
        ("advice.candidates", study.advice and study.advice.candidates),
    ):
        names = [item.name for item in items or ()]
        if repeated := sorted({name for name in names if names.count(name) > 1}):
            yield f'{where}: the name "{repeated[0]}" is used twice. Give each its own.'
    has_mesh = "selection_factor" in study.given or not study.advice or study.advice.selection_factor
    for scenario in study.scenarios:
        if "selection_factor" in scenario.parameters and not has_mesh:
            yield f'scenario "{scenario.name}": selection_factor needs one in the study too, to set the mesh. Add it.'
    if study.scenarios and not any(scenario.weight for scenario in study.scenarios):
        yield "scenarios: every weight is 0. Give at least one a weight."


def study_faults(study: StudyFile) -> list[str]:
    faults = [*parameter_faults(study), *correlation_faults(study), *scenario_faults(study)]
    has_model = hasattr(study, "model") and study.model.name in origin_of(study).models
    return faults + list(model_faults(setup_of(study)) if has_model else ())
