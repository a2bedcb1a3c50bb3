"""Compile the kernels that a study uses, and keep the compiled code between runs.

The decorators only mark functions. :func:`compiled` builds a copy of an entry and of all that it calls, including the
formulas of :mod:`uncertain_ypr.biology`. In the copy, ``FULL`` is a constant, so that numba never looks at the branches
that a plain study cannot reach, and NumPy's functions are replaced by those of :mod:`.elementary`.
"""

import contextlib
import functools
import threading
import time
import types
import warnings
from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np

from uncertain_ypr.support.processes import Child, stop, wait_for

from .cache import CacheEntry, cache_folder
from .signatures import EMPTY_ARGUMENTS

Function = TypeVar("Function", bound=Callable[..., Any])

FULL = True  # seasons, time steps, age tables, and fish that differ in Linf or M
# A count that is passed to a kernel starts from this. With a literal 0, numba would compile that kernel twice.
ZERO = 0
_marks: dict[Callable[..., Any], dict[str, Any]] = {}
COMPILER_SECONDS = 240  # for which a run waits for a child to compile, before it does the work itself
compilers: dict[str, Child] = {}  # the processes that are compiling entries, by cache name
_deadlines: dict[str, float] = {}
_lock = threading.RLock()
_replacements: dict[Callable[..., Any], Callable[..., Any]] = {}
_entries: dict[tuple[Callable[..., Any], bool], Any] = {}
# A formula of the biology becomes part of its caller's loop, where a division by a constant may be a multiplication.
_FORMULA = {"fastmath": {"contract", "arcp"}, "forceinline": True}


def _mark(function: Function, *freedoms: str, **options: bool | str) -> Function:
    _marks[function] = {"fastmath": {"contract", *freedoms}, **options}
    return function


def kernel(function: Function) -> Function:
    """A function that other kernels call."""
    return _mark(function)


def inlined(function: Function) -> Function:
    """A kernel that becomes part of its caller's loop, so that the loop can be vectorised."""
    return _mark(function, forceinline=True)


def merged(function: Function) -> Function:
    """A kernel whose source numba copies into its callers.

    Numba optimises each kernel together with all that it calls, so this saves a pass over all of those.
    """
    return _mark(function, inline="always")


def summing(function: Function) -> Function:
    """A kernel whose sums may be taken in any order, which is then fixed for the machine."""
    return _mark(function, "reassoc")


def replaces(numpy_function: Callable[..., Any]) -> Callable[[Function], Function]:
    """Mark an inlined kernel that compiled code calls wherever the source calls this function of NumPy."""

    def mark(function: Function) -> Function:
        _replacements[numpy_function] = function
        return inlined(function)

    return mark


def cache_name(name: str, full: bool) -> str:
    return f"{name}_full" if full else name


def _options(fast: bool) -> dict[str, Any]:
    """Return numba's options. Fast kernels never allocate, so they need not count references to arrays."""
    return {"nogil": True, "error_model": "numpy"} | ({"_nrt": False, "no_cfunc_wrapper": True} if fast else {})


def _bound(value: Any, full: bool, fast: bool) -> Any:
    """Return what a global name stands for in compiled code."""
    if type(value) is int:  # numba would compile a kernel again for each Python constant that is passed to it
        return np.int64(value)
    function = _replacements.get(value, value) if callable(value) else None
    if not isinstance(function, types.FunctionType):
        return value
    if function.__module__.startswith("uncertain_ypr.biology"):
        return _callee(function, False, fast)
    is_array_arithmetic = not fast and function.__module__ == f"{__package__}.eights"
    return _callee(function, full, fast) if function in _marks or is_array_arithmetic else value


def _copy(function: Any, full: bool, fast: bool) -> types.FunctionType:
    names = dict(function.__globals__, FULL=full)
    names |= {name: _bound(names[name], full, fast) for name in function.__code__.co_names if name in names}
    copy = types.FunctionType(function.__code__, names, function.__name__)
    copy.__qualname__ = cache_name(function.__name__, full)
    return copy


@functools.cache
def _callee(function: Any, full: bool, fast: bool) -> Any:
    import numba

    options = _options(fast) | _marks.get(function, _FORMULA) | ({"no_cpython_wrapper": True} if fast else {})
    return numba.njit(**options)(_copy(function, full, fast))


def _compile(function: Any, full: bool, fast: bool, folder: str = "") -> Any:
    """Return numba's function for an entry, which is loaded from the folder or saved to it if one is given."""
    import numba

    if fast:
        from . import registers  # noqa: F401  (importing it gives numba the eights)
    previous, numba.config.CACHE_DIR = numba.config.CACHE_DIR, folder
    try:
        entry = numba.njit(cache=bool(folder), **_options(fast))(_copy(function, full, fast))
    finally:
        numba.config.CACHE_DIR = previous
    if function.__name__ in EMPTY_ARGUMENTS and not numba.config.DISABLE_JIT:
        entry.compile(tuple(map(numba.typeof, EMPTY_ARGUMENTS[function.__name__])))
    return entry


def _fast_or_plain(function: Any, full: bool, folder: str = "") -> Any:
    """Compile with what rests on numba's and llvmlite's internals or, if that fails, without it."""
    try:
        return _compile(function, full, True, folder)
    except OSError:  # the fault is the cache's
        raise
    except Exception as error:
        entry = _compile(function, full, False, folder)
        warnings.warn(
            f"The fast form of the models does not compile with this numba, so a slower one is used: {error!r:.200}",
            stacklevel=1,
        )
        return entry


def _entry(function: Any, full: bool) -> Any:
    folder = cache_folder()
    if folder and function.__name__ in EMPTY_ARGUMENTS:
        cached = CacheEntry(folder / cache_name(function.__name__, full))
        # Whatever is wrong with the cache, compiling without it mends that. Any other fault is then raised again.
        with contextlib.suppress(Exception), cached.in_use(COMPILER_SECONDS):
            return _fast_or_plain(function, full, str(cached.folder))
    return _fast_or_plain(function, full)


def _wait_for_compiler(name: str) -> None:
    """If one child hangs, the others are likely to. So all are stopped, and a run is delayed only once."""
    if (compiler := compilers.get(name)) and compiler.poll() is None:
        deadline = _deadlines.setdefault(name, time.monotonic() + COMPILER_SECONDS)
        if not wait_for(compiler, deadline - time.monotonic()):
            for child in list(compilers.values()):
                stop(child)


def compiled(function: Function, full: bool = True) -> Function:
    """Return the compiled form of a function that Python calls, which releases the GIL.

    The first request for an entry compiles it, or loads it from the cache.
    """
    if (function, full) not in _entries:
        _wait_for_compiler(cache_name(function.__name__, full))
        with _lock:
            if (function, full) not in _entries:
                _entries[function, full] = _entry(function, full)
    entry: Function = _entries[function, full]
    return entry
