"""Compile a study's kernels in other processes, while this one imports its libraries and does other work."""

import os
from collections.abc import Iterable

import numpy as np

from uncertain_ypr.support.processes import spawn, usable_cores

from . import gear_loops, loops
from .cache import CacheEntry, cache_folder
from .jit import COMPILER_SECONDS, cache_name, compiled, compilers
from .layout import DRAW


def _no_draws(entry: str) -> tuple[object, ...]:
    """Arguments of the types that an entry gets, with nothing to do."""
    draws, rows = np.zeros(0, DRAW), np.zeros(0, dtype=np.int64)
    line, plane, cube = (np.zeros((0,) * n) for n in (1, 2, 3))
    gears, samples = np.zeros((0, 0), DRAW), (line, np.zeros((0, 0), dtype=np.int64), rows, line, 0)
    fit_room = np.zeros((0, 0, 0, 0)), plane, plane, plane, cube, plane, plane
    return {
        "solve": (0, 0, 0, draws, plane, plane, plane, rows, plane, cube),
        "fits": (draws, plane, (line, rows), (cube, plane, plane, plane), plane, cube, cube, plane, plane),
        "solve_gears": (0, 0, 0, gears, cube, cube, (plane, plane, plane), rows, plane, cube),
        "fit_gears": (gears, cube, samples, True, fit_room, line, plane, cube, cube, plane, plane),
        "paths": (gears, gears, (cube, cube, line), plane, cube, (cube, plane, line, line, plane), cube),
    }[entry]


def build(entry: str, full: str) -> None:
    """Of several runs that start together, one compiles and the others load what it made."""
    import gc

    gc.disable()

    from filelock import FileLock

    from .shortcuts import remember_operators

    remember_operators()
    with FileLock(f"{cache_folder()}/{cache_name(entry, bool(full))}.lock", timeout=COMPILER_SECONDS):
        compiled(getattr(loops, entry, None) or getattr(gear_loops, entry), bool(full))(*_no_draws(entry))
    os._exit(0)


def compile_ahead(entries: Iterable[tuple[str, bool]]) -> None:
    """Each entry is a name in :mod:`.loops` or :mod:`.gear_loops`, and whether it is the full form."""
    if (folder := cache_folder()) is None or usable_cores() < 2 or os.environ.get("NUMBA_DISABLE_JIT", "0") != "0":
        return
    for entry, full in entries:
        name = cache_name(entry, full)
        is_missing = name not in compilers and not CacheEntry(folder / name).is_whole()
        if is_missing and (child := spawn(__name__, "build", entry, "full" if full else "", can_wait=entry == "paths")):
            compilers[name] = child
