"""The messages about a study's scenarios, and about a name that is used twice."""

from uncertain_ypr.errors import fault


@fault
def name_used_twice(key: str, name: str) -> str:
    return f'{key}: the name "{name}" is used twice. Give each its own.'


@fault
def selection_factor_sets_no_mesh() -> str:
    return "selection_factor needs one in the study too, to set the mesh. Add it."


@fault
def no_scenario_has_weight(key: str) -> str:
    return f"{key}: every weight is 0. Give at least one a weight."
