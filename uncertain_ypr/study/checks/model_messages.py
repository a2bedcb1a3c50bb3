"""The messages for a study that lacks what its model needs, or that asks for what its model cannot do."""

from collections.abc import Sequence

from uncertain_ypr.errors import fault
from uncertain_ypr.support.names import either

# Missing parameters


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


# The selection range


@fault
def range_beside_fitted_gear(key: str) -> str:
    return f"{key}: Lc is fitted to the lengths, so give the range as delta_C, or give Lc too."


@fault
def range_needs_gear(key: str, name: str) -> str:
    return f"{key}: {name} needs the current gear. Add Lc, C50 or tc."


@fault
def proportional_range_needs_gear(key: str) -> str:
    return f"{key}: a proportional range needs the current gear. Add Lc, C50 or tc."


# The model's options, and the search


@fault
def no_such_option(key: str, model: str, models_with_it: Sequence[str]) -> str:
    return f"{key}: {model} has no such option. Remove it, or use {either(models_with_it)}."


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


# Recruitment and money


@fault
def recruitment_needs_steepness(key: str) -> str:
    return f"{key}: it needs steepness. Add that to [parameters]."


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


# The fit to lengths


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
