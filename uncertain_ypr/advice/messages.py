"""The words of the advice's faults and warnings."""

from collections.abc import Sequence

from uncertain_ypr.errors import fault, warning
from uncertain_ypr.support.names import quoted


@fault
def no_possible_draw(key: str = "advice") -> str:
    return f"{key}: every draw of one scenario is impossible. Check its parameters."


@warning("nothing_safe")
def nothing_safe(species: Sequence[str] | None = None) -> str:
    """``species`` are those of a mix that make it so."""
    cause = f" for {quoted(species)}" if species else ""
    remedy = "a lower F or a larger gear" if species is None else "less effort or a larger mesh"
    return f"No measure within the search is safe{cause}, so none is recommended. Allow {remedy}."


@warning("advice_at_bound")
def advice_at_bound(option: str) -> str:
    """``option`` is what the measure is called, such as "recommended"."""
    return f"The {option} measure is on the edge of the search, so a better one may lie outside. Widen [search]."


@warning("unsafe_in_scenario")
def unsafe_in_scenario(scenarios: Sequence[str]) -> str:
    return f"The advised measure is safe on the weighted mixture, but not if {quoted(scenarios, 'or')} is the truth."
