r"""A cohort's sums under several gears, with Z(L) = M + Σ F_g S_g(L).

Some gears move with one F, and the others keep theirs. The fish that M and the fixed gears leave are worked out once,
so each sum is again Σ w exp(-F H), and the roots and peaks of one gear serve as they are.
"""

from uncertain_ypr.support.arrays import Floats

from .codes import LANDED_LENGTH, LANDED_NUMBER, LANDED_VALUE, LANDED_WEIGHT, MATURE_BIOMASS, SELECTED_BIOMASS
from .eights import EIGHT, put
from .exponential import exp
from .fish import fill_lengths, fill_sizes, keep_mature, mortality, size
from .gauss_rules import integrate_panel
from .gear_panels import (
    AGE,
    FIXED,
    KILLED,
    LANDED,
    MOVED,
    NODE_ROWS,
    ONE_STEP,
    POSITION,
    RULE,
    SPAN,
    TIME,
    WIDTH,
    lay_panels,
)
from .jit import ZERO, inlined, kernel, merged, summing
from .layout import (
    BIRTHS,
    DURATION,
    EXPOSURE,
    FISHING,
    GRADES,
    GROUP,
    MOST_GEARS,
    NATURAL,
    SHARE,
    TIME_STEPS,
    WEIGHT,
    Draw,
    Draws,
    WorkArrayFull,
)
from .schedules import price
from .selection import (
    fill_selection,
)
from .spread import become, groups_meet_gear_together, lay_groups

# More rows of the nodes: length, weight and spawning output in the mean group; then those of the group at hand.
_MEAN_LENGTH, _MEAN_SIZE, _MEAN_EGGS, _SELECTED, _FIXED_RATE, _SUMMED = range(NODE_ROWS, NODE_ROWS + 6)
SCRATCH_ROWS = _SUMMED + 1
# Rows of the terms of all groups. _ALIVE is before the moved gears, and _CAUGHT is by gear.
_ALIVE, _LENGTH, _SIZE, _EGGS, _PRICE, _AVAILABLE, _NOW, _NOW_WEIGHED, _CAUGHT = range(9)
TERM_ROWS = _CAUGHT + MOST_GEARS
# What totals() writes. The last two are per unit of F. Each gear's weight follows, and then each one's value.
SPAWNERS, UNFISHED, AVAILABLE, NUMBER, LENGTH, BY_GEAR = range(6)
_MONTHS = 12

Room = tuple[Floats, Floats, Floats]  # the work array, the nodes and the terms


@kernel
def _accumulate(nodes: Floats, rates: Floats, n: int, out: Floats) -> None:
    """The integral of a rate up to each node or, in time steps, up to the start of its step."""
    first, total = ZERO, 0.0
    while first < n:
        rule, span = int(nodes[RULE, first]), nodes[SPAN, first]
        if rule == ONE_STEP:
            out[first], total, first = total, total + span * rates[first], first + 1
            continue
        parts, whole = integrate_panel(rule, rates, first)
        put(out, first, total + span * parts)
        first, total = first + EIGHT, total + span * whole


@kernel
def _fill_ages(s: Draw, n: int, nodes: Floats) -> None:
    """Write the length, weight and eggs at each node, which serve all groups that share the nodes."""
    ages, lengths, sizes, eggs = nodes[AGE], nodes[_MEAN_LENGTH], nodes[_MEAN_SIZE], nodes[_MEAN_EGGS]
    fill_lengths(s, ages, n, lengths)
    fill_sizes(s, LANDED_WEIGHT, lengths, n, sizes)
    fill_sizes(s, MATURE_BIOMASS, lengths, n, eggs)
    keep_mature(s, ages, lengths, n, eggs)


@inlined
def _lived(deaths: float) -> float:
    """The share of a step that a fish lives, if it starts it."""
    return 1 - deaths * (0.5 - deaths / 6) if deaths < 1e-4 else (1 - exp(-deaths)) / deaths


@summing
def _survive_M(s: Draw, share: float, n: int, nodes: Floats, natural: Floats, alive: Floats, eggs: Floats) -> float:
    """Write M and the fish that it leaves, and return their spawning output."""
    died, M, tr, into_step = nodes[_SUMMED], s.M, s.tr, 0.5 if s.family == TIME_STEPS else 0.0
    if s.M_exponent > 0:
        for i in range(n):
            natural[i] = mortality(s, nodes[_MEAN_LENGTH, i])
        _accumulate(nodes, natural, n, died)
    else:
        for i in range(n):
            natural[i], died[i] = M, M * (nodes[AGE, i] - into_step * nodes[SPAN, i] - tr)
    for i in range(n):
        alive[i] = share * nodes[TIME, i] * exp(-died[i])
    unfished = 0.0
    if s.family == TIME_STEPS:
        for i in range(n):
            unfished += alive[i] * eggs[i] * nodes[SPAN, i] * _lived(natural[i] * nodes[SPAN, i])
    else:
        for i in range(n):
            unfished += alive[i] * eggs[i]
    return unfished


@kernel
def _fish_group(gears: Draws, setting: Floats, n: int, first: int, room: Room) -> None:
    """Each gear's catch at the nodes, and what the gears kill."""
    work, nodes, terms = room
    selected, fixed, moved, available = (
        nodes[_SELECTED],
        nodes[_FIXED_RATE],
        work[FISHING, first:],
        terms[_AVAILABLE, first:],
    )
    for i in range(n):
        fixed[i] = moved[i] = available[i] = 0.0
    has_fixed = False
    for j in range(gears.size):
        fill_selection(gears[j], setting[POSITION, j], setting[WIDTH, j], terms[_LENGTH, first:], n, selected)
        rate, caught, landed, killed = (
            setting[MOVED, j] + setting[FIXED, j],
            terms[_CAUGHT + j, first:],
            nodes[LANDED + j],
            nodes[KILLED + j],
        )
        deaths, has_fixed = fixed if setting[FIXED, j] > 0 else moved, has_fixed or setting[FIXED, j] > 0
        for i in range(n):
            caught[i] = rate * selected[i] * landed[i]
        for i in range(n):
            deaths[i] += rate * selected[i] * killed[i]
        for i in range(n):
            available[i] += rate * selected[i]
    _accumulate(nodes, moved, n, work[EXPOSURE, first:])
    if has_fixed:
        alive, natural, died = terms[_ALIVE, first:], work[NATURAL, first:], nodes[_SUMMED]
        _accumulate(nodes, fixed, n, died)
        for i in range(n):
            alive[i] *= exp(-died[i])
        for i in range(n):
            natural[i] += fixed[i]


@kernel
def _add_group(gears: Draws, setting: Floats, g: float, share: float, n: int, first: int, room: Room) -> float:
    """Write one group's terms from place ``first`` on, and return its unfished spawning output."""
    s, (work, nodes, terms) = gears[0], room
    if first + n > terms.shape[1]:
        raise WorkArrayFull
    weight, eggs = size(s, LANDED_WEIGHT, g), size(s, MATURE_BIOMASS, g)
    for row, source, factor in ((_LENGTH, _MEAN_LENGTH, g), (_SIZE, _MEAN_SIZE, weight), (_EGGS, _MEAN_EGGS, eggs)):
        own, mean = terms[row, first:], nodes[source]
        for i in range(n):
            own[i] = factor * mean[i]
    for i in range(n if s.family == TIME_STEPS else 0):
        work[DURATION, first + i] = nodes[SPAN, i]
    for i in range(n if work[GRADES, 0] > 0 else 0):
        terms[_PRICE, first + i] = price(s, work[GRADES], nodes[_MEAN_LENGTH, i], nodes[_MEAN_LENGTH, i])
    unfished = _survive_M(s, share, n, nodes, work[NATURAL, first:], terms[_ALIVE, first:], terms[_EGGS, first:])
    _fish_group(gears, setting, n, first, room)
    return unfished


@inlined
def _can_share_nodes(gears: Draws, setting: Floats, grades: Floats) -> bool:
    """Return whether growth groups can share nodes. They meet a limit, a grade or a sharp gear at different ages."""
    can_share = grades[0] == 0
    for j in range(gears.size):
        can_share = can_share and groups_meet_gear_together(gears[j], setting[POSITION, j], setting[WIDTH, j])
    return bool(can_share)


@merged
def build_terms(gears: Draws, tables: Floats, setting: Floats, F_top: float, room: Room) -> tuple[int, float]:
    """Write the terms of every growth group and month of birth. Returns their number, and the unfished spawners."""
    s, (work, nodes, _) = gears[0], room
    M, birth, grades, total, unfished, n = s.M, s.birth, work[GRADES], ZERO, 0.0, ZERO
    is_shared = _can_share_nodes(gears, setting, grades)
    for month in range(_MONTHS if s.has_births else 1):
        born = work[BIRTHS, month] if s.has_births else 1.0
        if born == 0:
            continue
        for j in range(gears.size):
            gears[j].birth, gears[j].g = (month + 0.5) / _MONTHS if s.has_births else birth, 1.0
        groups = lay_groups(gears, tables, setting[POSITION], grades[1 : 1 + 2 * int(grades[0])], work)
        for k in range(groups):
            g = work[GROUP, k]
            for j in range(1 if is_shared else gears.size):
                become(gears[j], g, 0.0)
            if k == 0 or not is_shared:
                largest = work[GROUP, groups - 1] if is_shared else g
                n = lay_panels(gears, tables, setting, grades, (g, largest), F_top, nodes)
                _fill_ages(s, n, nodes)
            unfished += _add_group(gears, setting, g, born * work[SHARE, k], n, total, room)
            total += n
    for j in range(gears.size):
        gears[j].M, gears[j].birth, gears[j].g = M, birth, 1.0
    return total, unfished


@kernel
def weigh_terms(gears: Draws, what: int, n: int, terms: Floats, work: Floats, is_graded: bool) -> None:
    """Make the terms one of the usual curves. What is landed is per unit of F, so every gear must be a moved one."""
    weights = work[WEIGHT]
    for i in range(n):
        weights[i] = terms[_EGGS, i] if what == MATURE_BIOMASS else 0.0
    for i in range(n if what == SELECTED_BIOMASS else 0):
        weights[i] = terms[_AVAILABLE, i] * terms[_SIZE, i]
    for j in range(gears.size if what <= LANDED_LENGTH else 0):
        caught, own = terms[_CAUGHT + j], gears[j].price if what == LANDED_VALUE else 1.0
        sizes = terms[_LENGTH] if what == LANDED_LENGTH else terms[_SIZE]
        for i in range(n):
            weights[i] += own * caught[i] * (1.0 if what == LANDED_NUMBER else sizes[i])
    for i in range(n if what == LANDED_VALUE and is_graded else 0):
        weights[i] *= terms[_PRICE, i]
    for i in range(n):
        weights[i] *= terms[_ALIVE, i]


@summing
def dot(x: Floats, y: Floats, n: int) -> float:
    total = 0.0
    for i in range(n):
        total += x[i] * y[i]
    return total


@kernel
def totals(gears: Draws, n: int, room: Room, F: float, in_detail: bool, out: Floats) -> None:
    """All sums at one F. A moved gear's landings are per unit of F, and a fixed one's are whole."""
    work, _, terms = room
    now, weighed, alive, exposure, count = terms[_NOW], terms[_NOW_WEIGHED], terms[_ALIVE], work[EXPOSURE], gears.size
    for i in range(n):
        now[i] = alive[i] * exp(-F * exposure[i])
    for i in range(n if gears[0].family == TIME_STEPS else 0):
        now[i] *= work[DURATION, i] * _lived((work[NATURAL, i] + F * work[FISHING, i]) * work[DURATION, i])
    for i in range(n):
        weighed[i] = now[i] * terms[_SIZE, i]
    out[SPAWNERS], out[NUMBER], out[LENGTH] = dot(now, terms[_EGGS], n), 0.0, 0.0
    out[AVAILABLE] = dot(weighed, terms[_AVAILABLE], n if in_detail else 0)
    for j in range(count):
        out[BY_GEAR + j] = out[BY_GEAR + count + j] = dot(weighed, terms[_CAUGHT + j], n)
    if work[GRADES, 0] > 0:
        for i in range(n):
            weighed[i] *= terms[_PRICE, i]
        for j in range(count):
            out[BY_GEAR + count + j] = dot(weighed, terms[_CAUGHT + j], n)
    if in_detail:
        for i in range(n):
            weighed[i] = now[i] * terms[_LENGTH, i]
        for j in range(count):
            out[NUMBER] += dot(now, terms[_CAUGHT + j], n)
            out[LENGTH] += dot(weighed, terms[_CAUGHT + j], n)
