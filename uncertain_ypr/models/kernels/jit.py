"""Compile the kernels that a study uses, and keep the compiled code between runs.

The decorators only mark functions. :func:`compiled` builds a copy of an entry and all that it calls, in which ``FULL``
is a constant, so that numba never looks at the branches that a plain study cannot reach.
"""

import functools
import hashlib
import os
import tempfile
import threading
import types
from collections.abc import Callable
from importlib.metadata import version
from pathlib import Path
from typing import Any, TypeVar

import platformdirs

Function = TypeVar("Function", bound=Callable[..., Any])

FULL = True  # seasons, time steps, age tables, and fish that differ in Linf or M
_marks: dict[Callable[..., Any], dict[str, Any]] = {}
compilers: dict[str, Any] = {}  # the processes that are compiling entries, by cache name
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


@functools.cache
def cache_folder() -> Path | None:
    """A writable folder outside the install, or None if there is none.

    Numba notices a change only in the file of the function that it loads, not in the files
    of the functions that this one calls. Naming the folder after all the kernels' source
    keeps stale code from running after an upgrade.
    """
    digest = hashlib.sha256(version("numba").encode())
    for path in [*sorted(Path(__file__).parent.glob("*.py")), Path(__file__).parents[2] / "codes.py"]:
        digest.update(path.read_bytes())
    root = os.environ.get("NUMBA_CACHE_DIR") or platformdirs.user_cache_dir("uncertain-ypr", appauthor=False)
    folder = Path(root) / digest.hexdigest()[:16]
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return None
    return folder


def cache_name(name: str, full: bool) -> str:
    return name + "_full" * full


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

    from .shortcuts import OPTIONS

    folder, copy = cache_folder(), _copy(function, full)
    previous, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder or "")
    try:
        return numba.njit(cache=folder is not None, **OPTIONS)(copy)
    finally:
        numba.config.CACHE_DIR = previous


def compiled(function: Function, full: bool = True) -> Function:
    """A function that Python calls. It is compiled or loaded on its first call, and releases the GIL."""
    if compiler := compilers.get(cache_name(function.__name__, full)):
        compiler.wait()
    with _lock:
        entry: Function = _entry(function, full)
    return entry
