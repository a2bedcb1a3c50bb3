"""One interface to every family: build a curve at a gear, then read it at any F."""

from uncertain_ypr.support.arrays import Floats

from .closed_form import build_knife_edge, build_recursion, sum_knife_edge, sum_recursion
from .codes import LANDED_VALUE, LANDED_WEIGHT, SELECTED_BIOMASS
from .fish import size
from .jit import FULL, ZERO, kernel, merged
from .layout import (
    AGE_TABLE,
    BIRTHS,
    CLOSED_FORM,
    GATHERED,
    GRADES,
    GROUP,
    INTEGRAL,
    RECURSION,
    SHARE,
    TIME_STEPS,
    WEIGHT,
    Draw,
    WorkArrayFull,
)
from .quadrature import build_nodes, sum_nodes
from .shared_nodes import build_shared, can_share_nodes
from .spread import become, lay_groups
from .steps import build_age_table, build_time_steps, sum_ages, sum_steps

_MONTHS = 12
Curve = tuple[int, int]  # the family that sums it, and the number of its terms in the work array


@kernel
def _gather(work: Floats, rows: int, n: int, total: int, share: float) -> int:
    """Put one group's terms after the ``total`` that are already gathered, and return the new total."""
    if total + n > work.shape[1]:
        raise WorkArrayFull
    for row in range(rows):
        factor, source, target = share if row == WEIGHT else 1.0, work[row], work[GATHERED + row, total:]
        for i in range(n):
            target[i] = factor * source[i]
    return total + n


@merged
def _build_cohort(s: Draw, table: Floats, gear: float, what: int, F_top: float, work: Floats) -> int:
    """The terms of all growth groups, one group after the other, for each month in which fish are born."""
    M, birth, total, rows = s.M, 0.0 if s.has_births else s.birth, ZERO, 5 if s.family == TIME_STEPS else 2
    graded = 2 * int(work[GRADES, 0]) if what == LANDED_VALUE else 0
    for month in range(_MONTHS if s.has_births else 1):
        born = work[BIRTHS, month] if s.has_births else 1.0
        if born == 0:
            continue
        s.birth = (month + 0.5) / _MONTHS if s.has_births else birth
        groups = lay_groups((s,), (table,), (gear,), work[GRADES, 1 : 1 + graded], work)
        if s.family == INTEGRAL and can_share_nodes(s, gear, what):
            return build_shared(s, gear, what, F_top, groups, work)
        for k in range(groups):
            g = work[GROUP, k]
            own = become(s, g, gear)
            if s.family == TIME_STEPS:
                n = build_time_steps(s, table, own, what, F_top, work)
            else:
                n = build_nodes(s, table, own, what, F_top, work)
            s.M, s.g = M, 1.0
            if groups == 1 and not s.has_births:
                return n
            total = _gather(work, rows, n, total, born * work[SHARE, k] * size(s, what, g))
    s.birth = birth
    for row in range(rows):
        source, target = work[GATHERED + row], work[row]
        for i in range(total):
            target[i] = source[i]
    return total


@kernel
def build(s: Draw, table: Floats, gear: float, what: int, F_top: float, work: Floats) -> Curve:
    """Write a curve's terms to ``work``. It is accurate for F up to ``F_top``."""
    if FULL:
        if s.family == AGE_TABLE:
            return AGE_TABLE, build_age_table(s, table, what, work)
        return TIME_STEPS if s.family == TIME_STEPS else INTEGRAL, _build_cohort(s, table, gear, what, F_top, work)
    if s.family == CLOSED_FORM and (what == LANDED_WEIGHT or what == SELECTED_BIOMASS):  # noqa: SIM109
        return CLOSED_FORM, build_knife_edge(s, gear, work)
    if s.family == RECURSION:
        return RECURSION, build_recursion(s, table, gear, work)
    return INTEGRAL, build_nodes(s, table, gear, what, F_top, work)


@kernel
def read(s: Draw, work: Floats, curve: Curve, F: float) -> tuple[float, float]:
    """The curve's value and its slope in F."""
    family, n = curve
    if n == 0:
        return 0.0, 0.0
    if family == INTEGRAL:
        return sum_nodes(work, n, F)
    if FULL:
        return sum_steps(work, n, F) if family == TIME_STEPS else sum_ages(work, n, F)
    return sum_knife_edge(s, work, F) if family == CLOSED_FORM else sum_recursion(s, work, n, F)
