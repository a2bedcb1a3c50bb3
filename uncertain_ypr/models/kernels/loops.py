"""The kernels over arrays, which Python calls through :func:`.jit.compiled`."""

from uncertain_ypr.support.arrays import Floats, Indices

from .catch_at_length import Cells, Room, class_shares, fit, lay_lives
from .codes import LANDED_VALUE, LANDED_WEIGHT, MATURE_BIOMASS
from .effort import EXACT, find_peaks, first_root, write_steady_state
from .families import build, read
from .fish import seasonal_age, seasonal_length
from .gear import best_gear
from .layout import SPAWNING, Draws
from .steps import count_steps, mid_step
from .transition import PathRoom, follow

VALUES, PEAKS, ROOTS, BEST_GEAR, STEADY_STATE = range(5)


def solve(
    task: int, what: int, kind: int, draws: Draws, table: Floats, work: Floats, scan: Floats,
    rows: Indices, given: Floats, out: Floats,
) -> None:  # fmt: skip
    """All tasks share one entry, so that the models are compiled once. ``rows`` picks draws.

    ``kind`` is that of the roots' equation. For the steady state, it says whether recruitment depends on the spawners.

    ============ ========================================= ===============================================
    Task         A row of ``given``                        A plane of ``out``
    ============ ========================================= ===============================================
    VALUES       gear, the highest F, each F               the curve at each F
    PEAKS        gear, the highest and the lowest F        the peaks' F, and their yields
    ROOTS        gear, the highest F, each share           the F for each share
    BEST_GEAR    the lowest gear, F as above, the highest  the gear
    STEADY_STATE gear, F as above, cost, SPR at collapse   the best F, its yield and SPR, and F at collapse
    ============ ========================================= ===============================================
    """
    for i in range(rows.size):
        s, gear, high, found = draws[rows[i]], given[i, 0], given[i, 1], out[i]
        if task == BEST_GEAR:
            found[0, 0] = best_gear(s, (table, work, found, given[i, 2], high), gear, given[i, 3], scan)
            continue
        curve = build(s, table, gear, what, high, work)
        if task == PEAKS:
            find_peaks(s, work, curve, given[i, 2], high, EXACT, found)
        elif task == STEADY_STATE:
            mature = build(s, table, gear, MATURE_BIOMASS, high, work[SPAWNING:]) if kind else (curve[0], 0)
            write_steady_state(s, work, curve, mature, given[i], what == LANDED_VALUE, found)
        else:
            for j in range(found.shape[1]):
                x = given[i, 2 + j]
                found[0, j] = (
                    read(s, work, curve, x)[0] if task == VALUES else first_root(s, work, curve, kind, x, high)
                )


def grow(inverse: bool, x: Floats, K: Floats, t0: Floats, amplitude: Floats, ts: Floats, out: Floats) -> None:
    """Write the seasonal length at each age in ``x`` or, for the ``inverse``, the age at each length."""
    for i in range(out.size):
        growth = x[i], K[i], t0[i], amplitude[i], ts[i]
        out[i] = seasonal_age(*growth) if inverse else seasonal_length(*growth)


def schedule(draws: Draws, table: Floats, gear: float, out: Floats) -> int:
    """Write as many of the first draw's time steps as fit, and return how many there are."""
    n = count_steps(draws[0], gear, LANDED_WEIGHT)
    for i in range(min(n, out.shape[1])):
        for j, value in enumerate(mid_step(draws[0], table, gear, i)):
            out[j, i] = value
    return n


def fits(
    draws: Draws, table: Floats, cells: Cells, room: Room, observed: Floats,
    boxes: Floats, scratch: Floats, quality: Floats, shares: Floats,
) -> None:  # fmt: skip
    """Fit each draw to its row of ``observed``. Class shares are written for as many draws as there is room for."""
    for i in range(draws.size):
        s, box = draws[i], boxes[i]
        n = lay_lives(s, table, cells[0], room[0], room[1])
        quality[i, 0], quality[i, 1] = fit(s, cells, n, room, observed[i], box, scratch)
        if i < shares.shape[0]:
            class_shares(s, cells, n, room, (box[0, 0], box[0, 1], box[0, 2]))
            for j in range(shares.shape[1]):
                shares[i, j] = room[2][0, j]


def paths(
    today: Draws, changed: Draws, tables: tuple[Floats, Floats, Floats], clocks: Floats, stages: Floats,
    room: PathRoom, out: Floats,
) -> None:  # fmt: skip
    """The records are by draw and gear."""
    for i in range(today.shape[0]):
        follow(today[i], changed[i], tables, clocks[i], stages[i], room, out[i])
