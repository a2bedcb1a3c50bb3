"""The kernels for several gears over arrays. A draw is a row of records, one for each gear."""

from uncertain_ypr.support.arrays import Floats, Indices

from .catch_at_length import lay_lives
from .codes import LANDED_NUMBER, LANDED_VALUE, LANDED_WEIGHT, MATURE_BIOMASS
from .effort import EXACT, find_peaks, first_root, write_steady_state
from .families import read
from .fish import size
from .gear_catches import Room as FitRoom
from .gear_catches import Samples, catch_shares, fit_together
from .gear_sums import UNFISHED, Room, build_terms, totals, weigh_terms
from .jit import ZERO
from .layout import DURATION, EXPOSURE, GRADES, SPAWNING, Draws
from .loops import PEAKS, STEADY_STATE, VALUES


def solve_gears(
    task: int, what: int, kind: int, draws: Draws, tables: Floats, settings: Floats, room: Room,
    rows: Indices, given: Floats, out: Floats,
) -> None:  # fmt: skip
    """As :func:`.loops.solve`, with each draw's setting in place of the gear, and no search for that.

    For VALUES, a plane of ``out`` has the :func:`.gear_sums.totals` at each F, in detail if ``kind`` says so. A root
    of the spawners is at a share of the unfished ones, and is 0 if the fixed gears alone leave fewer.
    """
    work, _, terms = room
    is_graded = work[GRADES, 0] > 0
    for i in range(rows.size):
        gears, high, found = draws[rows[i]], given[i, 1], out[i]
        n, unfished = build_terms(gears, tables, settings[rows[i]], high, room)
        s, curve = gears[0], (int(gears[0].family), n)
        if task == VALUES:
            for j in range(found.shape[0]):
                totals(gears, n, room, given[i, 2 + j], kind > 0, found[j])
                found[j, UNFISHED] = unfished
            continue
        weigh_terms(gears, what, n, terms, work, is_graded)
        if task == PEAKS:
            find_peaks(s, work, curve, given[i, 2], high, EXACT, found)
        elif task == STEADY_STATE:
            for row in range(EXPOSURE, DURATION + 1):
                for j in range(n):
                    work[SPAWNING + row, j] = work[row, j]
            weigh_terms(gears, MATURE_BIOMASS, n, terms, work[SPAWNING:], False)
            write_steady_state(s, work, curve, (curve[0], n if kind else 0), given[i], what == LANDED_VALUE, found)
        else:
            left = read(s, work, curve, 0.0)[0] / unfished if what == MATURE_BIOMASS else 1.0
            for j in range(found.shape[1]):
                share = given[i, 2 + j]
                found[0, j] = 0.0 if share >= left else first_root(s, work, curve, kind, share / left, high)


def fit_gears(
    draws: Draws, tables: Floats, samples: Samples, by_weight: bool, room: FitRoom, sizes: Floats, observed: Floats,
    boxes: Floats, scratch: Floats, quality: Floats, shares: Floats,
) -> None:  # fmt: skip
    """As :func:`.loops.fits`. Gears share one life unless the room has one for each, as seasons need.

    ``sizes`` is room for what a fish of each cell adds to the landings.
    """
    lives, spare, found = room[0], room[3], room[6]
    for i in range(draws.shape[0]):
        gears, box, n = draws[i], boxes[i], ZERO
        edges, Linf, what = samples[0], gears[0].Linf, LANDED_WEIGHT if by_weight else LANDED_NUMBER
        for j in range(lives.shape[0]):
            n = lay_lives(gears[j], tables[j], edges, lives[j], spare)
        for j in range(n):
            sizes[j] = size(gears[0], what, 0.5 * (edges[j] / Linf + min(edges[j + 1] / Linf, 2.0)))
        quality[i, 0], quality[i, 1] = fit_together(gears, samples, n, sizes, room, observed[i], box, scratch)
        if i < shares.shape[0]:
            catch_shares(gears, samples, n, sizes, box[0], scratch[3, 1], room)
            for j in range(shares.shape[1]):
                shares[i, j] = found[0, j]
