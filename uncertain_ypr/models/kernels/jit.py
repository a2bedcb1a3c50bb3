"""Compile a kernel, and keep the compiled code between runs."""

import functools
import hashlib
import os
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import platformdirs

Function = TypeVar("Function", bound=Callable[..., Any])

# Kernels never allocate, so reference counting (_nrt) would only slow each call down.
_OPTIONS = {"nogil": True, "error_model": "numpy", "_nrt": False}


@functools.cache
def cache_folder() -> Path | None:
    """A writable folder outside the install, or None if there is none.

    Numba notices a change only in the file of the function that it loads, not in the files
    of the functions that this one calls. Naming the folder after all the kernels' source
    keeps stale code from running after an upgrade.
    """
    digest = hashlib.sha256(numba.__version__.encode())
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


def _inner(function: Function, *freedoms: str, **options: bool) -> Function:
    compiler = numba.njit(
        no_cpython_wrapper=True, no_cfunc_wrapper=True, fastmath={"contract", *freedoms}, **_OPTIONS, **options
    )
    return cast(Function, compiler(function))


def kernel(function: Function) -> Function:
    """Compile a function that other kernels call."""
    return _inner(function)


def inlined(function: Function) -> Function:
    """A kernel that becomes part of its caller's loop, so that the loop can be vectorised."""
    return _inner(function, forceinline=True)


def summing(function: Function) -> Function:
    """A kernel whose sums may be taken in any order, which is then fixed for the machine."""
    return _inner(function, "reassoc")


def entry(function: Function) -> Function:
    """Compile and cache a function that Python calls. It releases the GIL."""
    folder = cache_folder()
    if folder is None:
        return cast(Function, numba.njit(**_OPTIONS)(function))
    previous, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder)
    try:
        return cast(Function, numba.njit(cache=True, **_OPTIONS)(function))
    finally:
        numba.config.CACHE_DIR = previous
