"""Checks that span several keys of a study. Each yields a message for every fault."""

import math
from collections.abc import Iterator

from ..names import either, suggestion
from .estimators import ESTIMATORS
from .glossary import LARGEST_SEEN, ORDERED, PARAMETERS, given_as, quantity, spellings, term
from .model_options import OPTIONS, RETENTION, season_rows
from .parameter import Parameter
from .schema import StudyFile
from .traits import Traits


def _impossible_values(name: str, parameter: Parameter) -> Iterator[str]:
    domain, hint = term(name).domain, term(name).hint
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
    for name in study.meant:
        if name not in PARAMETERS and name not in study.given:
            yield f'meant: found "{name}". {suggestion(name, study.given, quantities=True)}'
    for name, parameter in study.parameters.items():
        yield from _impossible_values(name, parameter)
        if parameter.estimator:
            yield from _estimator_faults(name, parameter, study.given)


def _order_faults(traits: Traits) -> Iterator[str]:
    centres = {n: p.stated_centre for n, p in traits.study.parameters.items() if n not in traits.unused}
    for lower, upper in (*ORDERED, ("M", "Z")):
        low, high = centres.get(lower), centres.get(upper)
        if low is not None and high is not None and (low > high if upper == "Z" else low >= high):
            yield (
                f"parameters.{lower}: {lower} ({low:g}) must be below {upper} ({high:g}). "
                + (LARGEST_SEEN if lower == "Lmax" else "Check both values and their units.")
            )


def _missing(traits: Traits) -> Iterator[str]:
    for name in traits.required:
        if not traits.has(quantity(name)):
            others = [other for other in spellings(quantity(name)) if other != name]
            instead = f" (or {either(others)})" if others else ""
            yield f"parameters.{name}: missing. The {traits.name} model needs {name}{instead}."
    for name in traits.given:
        if name in traits.unused or (traits.plugin and name in traits.plugin.parameters):
            continue
        needs = set(term(name).needs) - set(traits.required)
        if not traits.relative_time:
            needs.discard("K")
            if name == "M_K" or (traits.plugin and name in ("Lc", "C50", "Lr", "Lmax")):
                needs |= {"K"} - set(traits.required)
        if name in ("E", "Z", "F_M") and traits.plugin and not traits.has("M"):
            needs.add("M")
        if missing := sorted(needs - set(traits.given)):
            yield f"parameters.{name}: {name} can only be used with {either(missing, 'and')}. Add to [parameters]."
    if traits.smooth_gear and not traits.has("tc"):
        if (upper := given_as("delta_C", traits.given) or "") in ("L75", "SL95"):
            yield f"parameters.{upper}: {upper} needs the current gear. Add Lc, C50 or tc."
        elif traits.proportional and "dome_sdlog" not in traits.given:
            yield "search.selection_range: a proportional range needs the current gear. Add Lc, C50 or tc."


def _option_faults(traits: Traits) -> Iterator[str]:
    model = traits.study.model
    for key, value in model:
        if value is not None and key not in ("name", *OPTIONS.get(model.name, ())):
            takers = [name for name, keys in OPTIONS.items() if key in keys]
            yield f"model.{key}: {model.name} has no such option. Remove it, or use {either(takers)}."
    if model.name == "age_table" and model.file is None:
        yield "model.file: missing. Name the table of weight and selection by age."
    if model.name not in ("cohort", "thompson_bell"):
        return
    if model.growth is None and "amplitude" in traits.given:
        yield (
            'model.growth: the study gives an amplitude, so choose "somers" (length is zero at t0), '
            '"pauly_gaschutz" (t0 as in the plain curve) or "von_bertalanffy" (no seasons).'
        )
    if traits.relative_time and (model.season or traits.seasonal_growth):
        yield "parameters.K: missing. Seasons need time in years, so give K and Winf."
    if "Linf" not in traits.given:
        yield from (f"model.{key}: a length limit needs Linf. Add it." for key in RETENTION if getattr(model, key))
    if model.release_mortality is not None and "release_mortality" in traits.given:
        yield "model.release_mortality: it is also under [parameters]. Keep one."
    if model.season and (parts := len(season_rows(model.season)[0])) > (model.steps_per_year or math.inf):
        yield f"model.steps_per_year: {model.steps_per_year} steps would skip some of the {parts} seasons. Raise it."
    dome = traits.selectivity in ("normal", "lognormal")
    for name in ("L75", "SL95") if dome else ("dome_sd", "dome_sdlog") if traits.smooth_gear else ():
        if name in traits.given:
            right = "dome_sd, dome_sdlog or delta_C" if dome else "delta_C, L75 or SL95"
            yield f"parameters.{name}: it does not describe a {traits.selectivity} gear. Give {right}."


def _search_faults(traits: Traits) -> Iterator[str]:
    search = traits.study.search
    if search.gear and not traits.has_lever:
        yield f"search.{search.gear[0]}: this model has no gear that can be moved. Remove the line."
        return
    if traits.relative_time:
        yield from (
            f"search.{name}: the study has no K, so it has no rates or ages. Search over {instead}."
            for name, instead in (("F", "E"), ("tc", "C50"))
            if getattr(search, name)
        )
    if (search.Lc and not traits.has_length) or (search.C50 and not traits.has_growth):
        yield f"search.{'Lc' if search.Lc else 'C50'}: a length needs Linf and K. Add them, or search over tc."
    if search.C50 and search.C50.max > 2:
        yield f"search.C50: max is {search.C50.max:g}, but C50 is Lc/Linf. Give lengths as search.Lc."
    if traits.plugin and not traits.has("M"):
        if not search.F:
            yield "search.F: missing. A model without M has no default range of F."
        if not search.gear and not traits.has("tmax"):
            yield "search.tc: missing. A model without M has no default range of ages."


def model_faults(traits: Traits) -> Iterator[str]:
    for check in (_option_faults, _missing, _order_faults, _search_faults):
        yield from check(traits)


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
