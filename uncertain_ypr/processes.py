"""Child processes, for work that holds Python's lock: compiling and drawing."""

import atexit
import contextlib
import json
import os
import subprocess
import sys

_START = "import json, sys; sys.path[:] = json.loads(sys.argv[1]); from {} import {} as main; main(*sys.argv[2:])"


def usable_cores() -> int:
    affinity = getattr(os, "sched_getaffinity", None)
    return len(affinity(0)) if affinity else os.cpu_count() or 1


def keep_freed_memory() -> None:
    """Stop glibc from handing each freed array back to the system, only to fault the next one in again."""
    if sys.platform == "linux":
        import ctypes

        mallopt = getattr(ctypes.CDLL(None), "mallopt", lambda *setting: None)
        mallopt(-1, 64 << 20)  # M_TRIM_THRESHOLD
        mallopt(-3, 16 << 20)  # M_MMAP_THRESHOLD


def _stop(child: "subprocess.Popen[bytes]") -> None:
    child.kill()
    child.wait()


def spawn(module: str, function: str, *arguments: str, can_wait: bool = False) -> "subprocess.Popen[bytes] | None":
    """Call a function of this package in a process that ends with this one. None where none can be started.

    Unlike ``multiprocessing``, it neither forks a process with threads nor runs the user's script again.
    One that ``can_wait`` leaves the cores to the others.
    """
    paths = json.dumps([os.path.abspath(path) for path in sys.path])  # noqa: PTH100
    command = [sys.executable, "-P", "-c", _START.format(module, function), paths, *arguments]
    try:
        child = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL)
    except (OSError, TypeError):
        return None
    if can_wait and hasattr(os, "setpriority"):
        with contextlib.suppress(OSError):
            os.setpriority(os.PRIO_PROCESS, child.pid, os.getpriority(os.PRIO_PROCESS, 0) + 10)
    atexit.register(_stop, child)
    return child
