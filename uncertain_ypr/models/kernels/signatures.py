"""The types of the arguments that each compiled entry gets, so that it can be compiled before its first call."""

import numpy as np

from .layout import DRAW

_DRAWS, _GEARS = np.zeros(0, DRAW), np.zeros((0, 0), DRAW)
_ROWS, _COLUMNS = np.zeros(0, dtype=np.int64), np.zeros((0, 0), dtype=np.int64)
_1D, _2D, _3D, _4D = (np.zeros((0,) * n) for n in (1, 2, 3, 4))
_SAMPLES, _FIT_ROOM = (_1D, _COLUMNS, _ROWS, _1D, 0), (_4D, _2D, _2D, _2D, _3D, _2D, _2D)

# For each entry of :mod:`.loops` and :mod:`.gear_loops`, arguments that have the right types and no draws.
EMPTY_ARGUMENTS: dict[str, tuple[object, ...]] = {
    "solve": (0, 0, 0, _DRAWS, _2D, _2D, _2D, _ROWS, _2D, _3D),
    "grow": (True, _1D, _1D, _1D, _1D, _1D, _1D),
    "schedule": (_DRAWS, _2D, 0.0, _2D),
    "fits": (_DRAWS, _2D, (_1D, _ROWS), (_3D, _2D, _2D, _2D), _2D, _3D, _3D, _2D, _2D),
    "paths": (_GEARS, _GEARS, (_3D, _3D, _1D), _2D, _3D, (_3D, _2D, _1D, _1D, _2D), _3D),
    "solve_gears": (0, 0, 0, _GEARS, _3D, _3D, (_2D, _2D, _2D), _ROWS, _2D, _3D),
    "fit_gears": (_GEARS, _3D, _SAMPLES, True, _FIT_ROOM, _1D, _2D, _3D, _3D, _2D, _2D),
}
