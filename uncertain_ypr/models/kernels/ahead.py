"""Compile a study's kernels in other processes, while this one imports its libraries and does other work."""

import gc
import os
from collections.abc import Iterable

from uncertain_ypr.support.processes import spawn, usable_cores

from . import gear_loops, loops
from .cache import CacheEntry, cache_folder
from .jit import cache_name, compiled, compilers


def build(entry: str, full: str) -> None:
    """Compile one entry into the cache, and end this process."""
    gc.disable()
    compiled(getattr(loops, entry, None) or getattr(gear_loops, entry), bool(full))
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
