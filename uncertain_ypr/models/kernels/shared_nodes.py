"""Growth groups on one set of Gauss nodes.

With a smooth gear and nothing else that depends on length, groups differ only in where they meet the gear. Ages,
weights and natural survival are then worked out once, and each group adds only its selection and exposure.
"""

import math

from uncertain_ypr.biology.selection import LOGISTIC
from uncertain_ypr.support.arrays import Floats

from .codes import LANDED_VALUE, MATURE_BIOMASS
from .eights import EIGHT, eight, put
from .exponential import exp
from .fish import age, fill_lengths, fill_sizes, keep_mature, length, size
from .jit import ZERO, inlined, kernel
from .layout import GATHERED, GROUP, SHARE, WEIGHT, Draw, WorkArrayFull
from .panels import (
    AGE,
    COARSER,
    DECAY,
    KILLED,
    LENGTH,
    SELECTED,
    SLACK,
    TIME_SHARE,
    maturity_stride,
    put_panel,
    smooth_span,
)
from .quadrature import accumulate
from .schedules import last_event, lifespan
from .selection import (
    fill_selection,
    gear_stride,
    gear_width,
)
from .spread import groups_meet_gear_together

_UNSELECTED = 20.0  # widths below an ogive's midpoint, where the many small fish no longer add anything
# Rows of the work array. By group: selection at a panel's start and end, and exposure so far. Then one group's lengths.
_BEFORE, _AFTER, _EXPOSED, _OWN_LENGTH = range(GATHERED, GATHERED + 4)


@inlined
def can_share_nodes(s: Draw, gear: float, what: int) -> bool:
    """Return whether the growth groups of this draw can share their nodes."""
    varies = s.amplitude > 0 or s.seasonal_fishing or s.M_exponent > 0 or what == LANDED_VALUE
    is_smooth = s.selectivity >= LOGISTIC and groups_meet_gear_together(s, gear, gear_width(s, gear))
    return bool(s.spread > 0 and is_smooth and not varies)


@inlined
def _select_groups(s: Draw, gear: float, c: float, groups: int, work: Floats, row: int) -> None:
    """Write each group's selection where the mean fish has length c. ``groups`` must be a multiple of eight."""
    for k in range(0, groups, EIGHT):
        put(work[_OWN_LENGTH], k, c * eight(work[GROUP], k))
    fill_selection(s, gear, gear_width(s, gear), work[_OWN_LENGTH], groups, work[row])


@inlined
def _span_of_groups(
    s: Draw, gear: float, what: int, t: float, c: float, since_last: float, smallest: float, largest: float
) -> float:
    """Return the longest panel from age t and length c that growth, M, maturity and the gear allow in every group."""
    nearest = min(max(gear / max(c, 1e-9), smallest), largest)  # the group that is closest to the gear
    stride = gear_stride(s, gear, gear_width(s, gear), c * nearest, 0.0)[0] / largest
    if what == MATURE_BIOMASS:
        stride = min(stride, maturity_stride(s, c))
    return smooth_span(s, t, c, since_last, stride, math.inf, True)


@kernel
def _lay_shared(s: Draw, gear: float, what: int, F_top: float, groups: int, work: Floats) -> int:
    """Write each node's age and share of time, and return their number."""
    smallest, largest, width = work[GROUP, 0], work[GROUP, groups - 1], gear_width(s, gear)
    last, t = last_event(s, gear / smallest, what), s.tr
    if s.selectivity == LOGISTIC:
        first = min(gear / largest, 1.0) - _UNSELECTED * width / largest
        if what == MATURE_BIOMASS:
            first = min(first, s.c_mature - _UNSELECTED * s.maturity_width if s.maturity_width > 0 else length(s, s.tm))
        t = max(t, age(s, first)) if first > 0 else t
    end, least_allowance, n = min(s.tmax, last + lifespan(s)), DECAY / max(F_top, 1e-300), ZERO
    mature = s.tm if what == MATURE_BIOMASS and s.maturity_width == 0 else math.inf
    c, whole_eights = length(s, t), -(-groups // EIGHT) * EIGHT
    for k in range(groups, whole_eights):
        work[GROUP, k] = largest
    _select_groups(s, gear, c, whole_eights, work, _BEFORE)
    for k in range(groups):
        work[_EXPOSED, k] = 0.0
    while t + SLACK < end:
        if (n + 8) * groups > work.shape[1]:
            raise WorkArrayFull
        stop = min(t + max(_span_of_groups(s, gear, what, t, c, t - last, smallest, largest), 4 * SLACK), end)
        for edge in (s.t_zero, mature):
            stop = edge if t + SLACK < edge < stop else stop
        while True:  # shorten the panel until no group's exposure in it is more than that group is allowed
            c = length(s, stop)
            _select_groups(s, gear, c, whole_eights, work, _AFTER)
            excess = 0.0
            for k in range(groups):
                added = (stop - t) * max(work[_BEFORE, k], work[_AFTER, k])
                excess = max(excess, added / max(least_allowance, work[_EXPOSED, k]))
            if not excess > COARSER:
                break
            stop = t + (stop - t) * max(0.9 * COARSER / excess, 0.3)
        for k in range(groups):
            work[_EXPOSED, k] += (stop - t) * min(work[_BEFORE, k], work[_AFTER, k])
            work[_BEFORE, k] = work[_AFTER, k]
        work[KILLED, n] = stop - t
        put_panel(work, n, t, stop - t, EIGHT)
        n += 8
        if stop == mature:
            for k in range(groups):
                work[_EXPOSED, k] = 0.0
        t = stop
    return n


@kernel
def _fill_common(s: Draw, what: int, n: int, work: Floats) -> None:
    """Write each node's length, and multiply its share of time by all that is the same in every group."""
    ages, lengths, sizes, common, M, tr = work[AGE], work[LENGTH], work[SELECTED], work[TIME_SHARE], s.M, s.tr
    fill_lengths(s, ages, n, lengths)
    fill_sizes(s, what, lengths, n, sizes)
    for i in range(n):
        common[i] *= sizes[i] * exp(-M * (ages[i] - tr))
    if what == MATURE_BIOMASS:
        keep_mature(s, ages, lengths, n, common)


@kernel
def build_shared(s: Draw, gear: float, what: int, F_top: float, groups: int, work: Floats) -> int:
    """Fill ``work`` with the weight and exposure of each node in each group, and return their number."""
    n = _lay_shared(s, gear, what, F_top, groups, work)
    _fill_common(s, what, n, work)
    skipped = 0  # the nodes before the first that adds anything
    while skipped < n and work[TIME_SHARE, skipped + 7] == 0:
        skipped += 8
    kept = n - skipped
    lengths, own, common, selected = (
        work[LENGTH],
        work[_OWN_LENGTH],
        work[TIME_SHARE, skipped:],
        work[SELECTED, skipped:],
    )
    for k in range(groups):
        g, weights, exposure = work[GROUP, k], work[WEIGHT, k * kept :], 0.0
        for i in range(n):
            own[i] = g * lengths[i]
        fill_selection(s, gear, gear_width(s, gear), own, n, work[SELECTED])
        share = work[SHARE, k] * size(s, what, g)
        for i in range(kept):
            weights[i] = share * common[i] * (1.0 if what == MATURE_BIOMASS else selected[i])
        for first in range(0, n, 8):
            exposure = accumulate(work, first, exposure, k * kept + max(first - skipped, 0))
    return groups * kept
