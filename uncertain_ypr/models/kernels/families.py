"""One interface to every family: build a curve at a gear, then read it at any F."""

from ...arrays import Floats
from ...codes import LANDED_WEIGHT, SELECTED_BIOMASS
from .closed_form import build_knife_edge, build_recursion, sum_knife_edge, sum_recursion
from .jit import inlined
from .layout import AGE_TABLE, CLOSED_FORM, INTEGRAL, RECURSION, TIME_STEPS, Draw
from .quadrature import build_nodes, sum_nodes
from .steps import build_age_table, build_time_steps, sum_steps

Curve = tuple[int, int]  # the family that sums it, and the number of its terms in the work array


@inlined
def build(s: Draw, table: Floats, gear: float, what: int, F_top: float, work: Floats) -> Curve:
    """Write a curve's terms to ``work``. It is accurate for F up to ``F_top``."""
    if s.family == CLOSED_FORM and (what == LANDED_WEIGHT or what == SELECTED_BIOMASS):  # noqa: SIM109
        return CLOSED_FORM, build_knife_edge(s, gear, work)
    if s.family == TIME_STEPS:
        return TIME_STEPS, build_time_steps(s, table, gear, what, work)
    if s.family == AGE_TABLE:
        return TIME_STEPS, build_age_table(s, table, what, work)
    if s.family == RECURSION:
        return RECURSION, build_recursion(s, table, gear, work)
    return INTEGRAL, build_nodes(s, table, gear, what, F_top, work)


@inlined
def read(s: Draw, work: Floats, curve: Curve, F: float) -> tuple[float, float]:
    """The curve's value and its slope in F."""
    family, n = curve
    if n == 0:
        return 0.0, 0.0
    if family == INTEGRAL:
        return sum_nodes(work, n, F)
    if family == CLOSED_FORM:
        return sum_knife_edge(s, work, F)
    if family == TIME_STEPS:
        return sum_steps(work, n, F)
    return sum_recursion(s, work, n, F)
