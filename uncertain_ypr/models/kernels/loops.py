"""The kernels over arrays. ``rows`` picks draws; every other array has an entry for each row."""

from typing import Any

from numpy.typing import NDArray

from ...arrays import Floats, Indices
from ...codes import LANDED_WEIGHT
from .catch_at_length import Cells, Room, class_shares, fit, lay_lives
from .effort import EXACT, find_peaks, first_root
from .families import build, read
from .gear import best_gear
from .growth import age_at_length, relative_length
from .jit import entry
from .steps import count_steps, mid_step

Draws = NDArray[Any]


@entry
def lengths(t: Floats, K: Floats, t0: Floats, wave: Floats, ts: Floats, out: Floats) -> None:
    for i in range(out.size):
        out[i] = relative_length(t[i], K[i], t0[i], wave[i], ts[i])


@entry
def ages(c: Floats, K: Floats, t0: Floats, wave: Floats, ts: Floats, out: Floats) -> None:
    for i in range(out.size):
        out[i] = age_at_length(c[i], K[i], t0[i], wave[i], ts[i])


@entry
def values(
    draws: Draws, table: Floats, work: Floats, rows: Indices, gear: Floats, what: int, F: Floats, out: Floats
) -> None:
    for i in range(rows.size):
        s = draws[rows[i]]
        top = 0.0
        for j in range(F.shape[1]):
            top = max(top, F[i, j])
        curve = build(s, table, gear[i], what, top, work)
        for j in range(F.shape[1]):
            out[i, j] = read(s, work, curve, F[i, j])[0]


@entry
def peaks(
    draws: Draws, table: Floats, work: Floats, rows: Indices,
    gear: Floats, what: int, low: Floats, high: Floats, out: Floats,
) -> None:  # fmt: skip
    for i in range(rows.size):
        s = draws[rows[i]]
        find_peaks(s, work, build(s, table, gear[i], what, high[i], work), low[i], high[i], EXACT, out[i])


@entry
def roots(
    draws: Draws, table: Floats, work: Floats, rows: Indices,
    gear: Floats, what: int, kind: int, shares: Floats, high: Floats, out: Floats,
) -> None:  # fmt: skip
    for i in range(rows.size):
        s = draws[rows[i]]
        curve = build(s, table, gear[i], what, high[i], work)
        for j in range(shares.size):
            out[i, j] = first_root(s, work, curve, kind, shares[j], high[i])


@entry
def best_gears(
    draws: Draws, table: Floats, work: Floats, rows: Indices, F_low: Floats, F_high: Floats,
    low: Floats, high: Floats, found: Floats, scan: Floats, out: Floats,
) -> None:  # fmt: skip
    for i in range(rows.size):
        setting = (table, work, found, F_low[i], F_high[i])
        out[i] = best_gear(draws[rows[i]], setting, low[i], high[i], scan)


@entry
def schedule(draws: Draws, table: Floats, gear: float, out: Floats) -> int:
    """Write as many of the first draw's time steps as fit, and return how many there are."""
    n = count_steps(draws[0], gear, LANDED_WEIGHT)
    for i in range(min(n, out.shape[1])):
        for j, value in enumerate(mid_step(draws[0], table, gear, i)):
            out[j, i] = value
    return n


@entry
def fits(
    draws: Draws, table: Floats, cells: Cells, room: Room, observed: Floats, samples: Indices,
    boxes: Floats, scratch: Floats, quality: Floats, shares: Floats,
) -> None:  # fmt: skip
    """Fit each draw to its row of ``observed``. Class shares are written for as many draws as there is room for."""
    for i in range(draws.size):
        s, box = draws[i], boxes[i]
        n = lay_lives(s, table, cells[0], room[0], room[1])
        quality[i, 0], quality[i, 1] = fit(s, cells, n, room, observed[samples[i]], box, scratch)
        if i < shares.shape[0]:
            class_shares(s, cells, n, room, (box[0, 0], box[0, 1], box[0, 2]))
            for j in range(shares.shape[1]):
                shares[i, j] = room[2][0, j]
