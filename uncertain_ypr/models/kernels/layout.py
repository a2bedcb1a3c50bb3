"""The record that describes one draw to the kernels, and the codes in it.

Kernels work in relative units: length over Linf (``c``) and weight over Winf. A gear is one
number: an age for a knife edge, and a relative length for a smooth selection curve or where fish differ in Linf.
"""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Draw: TypeAlias = Any  # one record of dtype DRAW
Draws: TypeAlias = NDArray[Any]  # an array of them: of draws, or of the gears of one draw

MOST_GEARS = 8  # that the work arrays have rows for
# family
CLOSED_FORM, INTEGRAL, TIME_STEPS, AGE_TABLE, RECURSION = range(5)
# Rows of the work array, which holds the terms of one curve.
WEIGHT, EXPOSURE, NATURAL, FISHING, DURATION = range(5)
# Laying Gauss nodes takes rows up to 9. After them come the growth groups, and the terms gathered from those.
GROUP, SHARE, GATHERED = 10, 11, 12
GRADES = GATHERED + 5  # their number, then each one's length and price
BIRTHS = GRADES + 1  # each month's share
SPAWNING = BIRTHS + 1  # the rows once more, for the spawners' curve beside another
WORK_ROWS = 2 * SPAWNING
# Rows of an age table.
AGE_WEIGHT, AGE_SELECTION, AGE_SPAWNING, AGE_MORTALITY, AGE_F_BEFORE, AGE_M_BEFORE = range(6)

_FIELDS = np.dtype(
    [
        ("family", "i8"),
        ("selectivity", "i8"),
        ("proportional", "?"),  # the selection width grows with the gear
        ("seasonal_fishing", "?"),  # the table holds multipliers of F
        ("single_peak", "?"),  # yield is known to have one peak in F and one in gear
        ("plus_group", "?"),
        ("skip_first_class", "?"),
        ("by_length", "?"),  # fish differ in Linf, so even a knife edge is a length
        ("is_ricker", "?"),
        ("has_births", "?"),  # fish are born in several months, whose shares are in the work array
        ("roughly", "?"),  # the best gear is only wanted as a place to start from
        ("spawning_family", "i8"),  # the second curve in the work array ...
        ("spawning_terms", "i8"),
        ("unfished", "f8"),  # ... and its value at F = 0
        ("steepness", "f8"),  # 1 for constant recruitment
        ("M", "f8"),
        ("M_at_Linf", "f8"),  # M(L) = M_at_Linf (L/Linf)^-M_exponent
        ("M_exponent", "f8"),
        ("spread", "f8"),  # Linf_cv
        ("g", "f8"),  # the asymptote of the group at hand, over Linf
        ("Linf", "f8"),
        ("limits", "f8", (4,)),  # the four ages below, as lengths over Linf
        ("K", "f8"),
        ("b", "f8"),
        ("fecundity_exponent", "f8"),
        ("t0", "f8"),  # in Pauly and Gaschütz's form of the growth curve
        ("amplitude", "f8"),  # of seasonal growth
        ("ts", "f8"),
        ("t_zero", "f8"),  # the age at which length leaves zero
        ("t_peak", "f8"),  # the age of greatest unfished biomass, without seasons
        ("tr", "f8"),
        ("tmax", "f8"),
        ("width", "f8"),  # logistic scale, or a dome's standard deviation
        ("tm", "f8"),
        ("c_mature", "f8"),
        ("maturity_width", "f8"),  # logistic scale; zero for a knife edge at tm
        ("keep_from", "f8"),  # fish are landed between these ages ...
        ("keep_to", "f8"),
        ("protect_from", "f8"),  # ... except between these
        ("protect_to", "f8"),
        ("release_mortality", "f8"),
        ("price", "f8"),  # of this gear's fish, over the mean of the gears' prices
        ("birth", "f8"),
        ("step", "f8"),
    ],
    align=True,
)
DRAW = np.dtype((np.record, _FIELDS))  # as records, the kernels also run with NUMBA_DISABLE_JIT=1


class WorkArrayFull(Exception):
    """A curve has more terms than the work array holds."""
