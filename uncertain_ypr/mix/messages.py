"""The words of the faults and warnings that planning and running a mix can give."""

from collections.abc import Sequence

from uncertain_ypr.errors import fault, warning
from uncertain_ypr.support.names import either, quoted


@fault
def not_caught(key: str = "parameters.F") -> str:
    return f"{key}: it is 0, so the fleet does not catch this species. Leave it out."


@fault
def no_length_at_capture(key: str = "parameters.Lc") -> str:
    return f"{key}: it is 0, so it cannot be in proportion to the mesh. Give today's."


@fault
def profit_without_cost(species: Sequence[str], key: str = "advice.objective") -> str:
    return f"{key}: profit needs a cost_share for {quoted(species)}."


@fault
def years_without_K(species: Sequence[str], key: str = "advice") -> str:
    return f"{key}: years and phase_in need real time, so give K for {quoted(species)}."


@fault
def too_many_meshes(most: int, key: str = "search.mesh") -> str:
    return f"{key}: its step gives more than {most} meshes. Take a larger one."


@fault
def no_such_fleet(key: str, fleets: Sequence[str]) -> str:
    return f"{key}: no species has a gear of this name. Their gears are {quoted(fleets)}."


@fault
def fleet_not_named(fleets: Sequence[str], key: str = "gears") -> str:
    return (
        f"{key}: this fishery has named gears, so say which of {quoted(fleets)} catch this species. Give its study a "
        "[[gears]] table with that name for each of them."
    )


@fault
def fleet_partly_managed(fleet: str, key: str = "gears") -> str:
    return f'{key}: "{fleet}" is managed in some species and not in others. It is one fleet, so make them agree.'


@fault
def no_managed_mesh(key: str) -> str:
    return f"{key}: none of these gears is managed. Give today's mesh of at least one that is."


@fault
def candidate_fleet_unknown(name: str, managed: Sequence[str]) -> str:
    known = (
        f"The managed gears are {quoted(managed)}."
        if managed
        else "This fishery has one fleet, so give effort and mesh."
    )
    return f'gears: "{name}" is no managed gear of this fishery. {known}'


@fault
def candidate_mesh_unknown(name: str) -> str:
    return f'gears: "{name}" has no mesh today, so its mesh cannot change. Add it to mesh at the top of the file.'


@fault
def candidate_mesh_of_which(fleets: Sequence[str]) -> str:
    return (
        f"mesh: the meshes of {quoted(fleets)} differ today, so say which is to change, as in "
        f'gears = {{ "{fleets[0]}" = {{ mesh = ... }} }}.'
    )


@warning("one_mesh_for_all")
def one_mesh_for_all(mesh: float, fleets: Sequence[str]) -> str:
    table = ", ".join(f'"{name}" = {mesh:g}' for name in fleets)
    return (
        f"The fishery gives one mesh, so {either(fleets, 'and')} are each taken to have a mesh of {mesh:g}. To give "
        f"each its own, write mesh = {{ {table} }}. A gear that is left out of that table keeps its selection."
    )


@fault
def worthless_catch(key: str = "price") -> str:
    return f"{key}: in some draws the whole catch is worth nothing. Give a species a price above 0."


@fault
def lands_nothing() -> str:
    return "at today's gear it lands nothing. Check Lc and Linf."


@warning("setting_overridden")
def species_differ(key: str) -> str:
    return f"The species differ in {key}, so the mix takes the default. Set it in the fishery file."


@warning("price_default")
def price_default(species: Sequence[str]) -> str:
    return (
        f"There is no price for {quoted(species, 'or')}, so it is taken as 1 beside the others' prices. "
        "Give every species a price, or none."
    )


@warning("cost_default")
def cost_default(species: Sequence[str]) -> str:
    return f"There is no cost_share for {quoted(species, 'or')}, so gains count no cost there."


@warning("no_years")
def no_years(species: Sequence[str]) -> str:
    return f"The years after a change cannot be followed without K for {quoted(species)}."


@warning("same_stock")
def same_stock(species: Sequence[str]) -> str:
    return f"{quoted(species)} have the same study, so they are taken as parts of one stock, with one truth."


@warning("none_protected")
def none_protected() -> str:
    return "No species is protected, so the advice takes no account of safety."


@warning("implausible_value")
def mesh_far_from_search(mesh: float, unit: str) -> str:
    return f"Today's mesh of {mesh:g} is far from search.mesh. Are both in {unit}?"


@warning("safe_by_mesh_alone")
def safe_by_mesh_alone(species: Sequence[str], times: float) -> str:
    return (
        f"The advice is safe for {quoted(species)} only if the new mesh moves the length at capture to "
        f"{times:.2g} times "
        "today's. No mesh lets a ray or a spiny fish out: give such a species mesh_selects = false, "
        "and the others true."
    )


@warning("unprotected_unsafe")
def unprotected_unsafe(species: Sequence[str]) -> str:
    return f"The advice is not safe for {quoted(species)}, left out by protect = false."
