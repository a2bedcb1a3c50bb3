"""Compile the kernels that a study uses, and keep the compiled code between runs.

The decorators only mark functions. :func:`compiled` builds a copy of an entry and all that it calls, in which ``FULL``
is a constant, so that numba never looks at the branches that a plain study cannot reach.
"""

import functools
import threading
import time
import types
from collections.abc import Callable
from typing import Any, TypeVar

from uncertain_ypr.support.processes import Child, stop, wait_for

from .cache import CacheEntry, cache_folder

Function = TypeVar("Function", bound=Callable[..., Any])

FULL = True  # seasons, time steps, age tables, and fish that differ in Linf or M
_marks: dict[Callable[..., Any], dict[str, Any]] = {}
COMPILER_SECONDS = 90  # for which a run waits for a child to compile, before it does the work itself
compilers: dict[str, Child] = {}  # the processes that are compiling entries, by cache name
_deadlines: dict[str, float] = {}
_lock = threading.RLock()


def _mark(function: Function, *freedoms: str, **options: bool) -> Function:
    _marks[function] = {"fastmath": {"contract", *freedoms}, **options}
    return function


def kernel(function: Function) -> Function:
    """A function that other kernels call."""
    return _mark(function)


def inlined(function: Function) -> Function:
    """A kernel that becomes part of its caller's loop, so that the loop can be vectorised."""
    return _mark(function, forceinline=True)


def summing(function: Function) -> Function:
    """A kernel whose sums may be taken in any order, which is then fixed for the machine."""
    return _mark(function, "reassoc")


def cache_name(name: str, full: bool) -> str:
    return f"{name}_full" if full else name


def _copy(function: Any, full: bool) -> types.FunctionType:
    names = dict(function.__globals__, FULL=full)
    for name in function.__code__.co_names:
        if isinstance(callee := names.get(name), types.FunctionType) and callee in _marks:
            names[name] = _callee(callee, full)
    copy = types.FunctionType(function.__code__, names, function.__name__)
    copy.__qualname__ = cache_name(function.__name__, full)
    return copy


@functools.cache
def _callee(function: Any, full: bool) -> Any:
    from .shortcuts import inner

    return inner(_copy(function, full), **_marks[function])


@functools.cache
def _entry(function: Any, full: bool) -> Any:
    import numba

    from .shortcuts import OPTIONS, guard_cache

    folder, copy = cache_folder(), _copy(function, full)
    if folder is None:
        return numba.njit(**OPTIONS)(copy)
    entry = CacheEntry(folder / copy.__qualname__)
    previous, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(entry.folder)
    try:
        dispatcher = numba.njit(cache=True, **OPTIONS)(copy)
    finally:
        numba.config.CACHE_DIR = previous
    return dispatcher if guard_cache(dispatcher, entry) else numba.njit(**OPTIONS)(copy)


def _wait_for_compiler(name: str) -> None:
    """If one child hangs, the others are likely to. So all are stopped, and a run is delayed only once."""
    if (compiler := compilers.get(name)) and compiler.poll() is None:
        deadline = _deadlines.setdefault(name, time.monotonic() + COMPILER_SECONDS)
        if not wait_for(compiler, deadline - time.monotonic()):
            for child in list(compilers.values()):
                stop(child)


def compiled(function: Function, full: bool = True) -> Function:
    """A function that Python calls. It is compiled or loaded on its first call, and releases the GIL."""
    _wait_for_compiler(cache_name(function.__name__, full))
    with _lock:
        entry: Function = _entry(function, full)
    return entry
