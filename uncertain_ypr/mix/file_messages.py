"""The wording of what can be wrong with a fishery file and its species."""

from typing import Any

from uncertain_ypr.errors import Fault, fault, warning

# The file


@fault
def fishery_is_no_dictionary(found: type) -> str:
    return f"a fishery must be a dictionary of tables; found {found.__name__}."


@fault
def table_belongs_to_species(key: str) -> str:
    return f"{key}: a fishery file has no such table. Put it in each species' study."


@fault
def wrong_number_of_species(key: str, n: int, most: int) -> str:
    return f"{key}: found {n:,}, but a fishery has from 1 to {most}."


@fault
def species_table_unusable(key: str, cause: Fault) -> str:
    return f"{key}: {cause}"


@fault
def several_currencies(key: str, n: int) -> str:
    return f"{key}: the prices are in {n} currencies. Give them all in one."


# A species


@fault
def species_name_used_twice() -> str:
    return "the name is used twice. Give each species its own."


@fault
def study_file_and_tables(key: str) -> str:
    return f"{key}: it has a study file too. Keep the file, or the tables in place."


@fault
def species_has_no_study(key: str) -> str:
    return f'{key}: missing. Give study = "FILE", or [species.model] and [species.parameters].'


@fault
def units_are_no_table(key: str) -> str:
    return f"{key}: it must be a table."


@fault
def price_in_another_currency(own: str, of_fishery: str) -> str:
    return f"its price is in {own}, but the fishery's are in {of_fishery}. Give it a price in the fishery file."


@fault
def mix_needs_builtin_model(key: str, model: str) -> str:
    return f"{key}: a mix needs a built-in model, whose gear can be moved with the mesh; found {model}."


@fault
def no_gear_for_a_mesh(key: str, model: str) -> str:
    return f"{key}: this {model} model has no gear for a mesh to move. Use cohort with Lc."


@fault
def mix_needs_gear(key: str) -> str:
    return f"{key}: missing. A mix needs each species' gear today: give Lc, C50, tc or [lengths]."


@fault
def mix_needs_fishing(key: str) -> str:
    return f"{key}: missing. A mix needs each species' fishing today: give F, F_M, E, Z or [lengths]."


@fault
def mix_needs_catch(key: str) -> str:
    return f"{key}: missing. Today's landings give a species its weight in the mix."


@warning("setting_overridden")
def setting_overridden(setting: str, own: Any, used: Any) -> str:
    return f"its study has advice.{setting} = {own}, but the fishery's {used} is used."
