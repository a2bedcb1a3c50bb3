"""The words of the faults and warnings that planning and running a mix can give."""

from collections.abc import Sequence

from uncertain_ypr.errors import fault, warning
from uncertain_ypr.support.names import quoted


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
