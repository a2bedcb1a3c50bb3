"""Child processes, for work that holds Python's lock: compiling, drawing, and the page's runs.

No wait on a child is without a limit. Waits go in short steps, as on Windows Ctrl-C is noticed only between them.
"""

import atexit
import contextlib
import json
import os
import subprocess
import sys
import threading
import time
from typing import TypeAlias

Child: TypeAlias = "subprocess.Popen[bytes]"

STEP_SECONDS = 0.2
_KILL_SECONDS = 5
_WATCH_SECONDS = 5 * STEP_SECONDS
_INIT = 1  # the process that adopts orphans
_NICENESS = 10  # added for a child that can wait
_M_TRIM_THRESHOLD, _M_MMAP_THRESHOLD = -1, -3  # glibc's numbers for these settings
_MEBIBYTE = 2**20
_START = (
    "import json, sys; sys.path[:] = json.loads(sys.argv[1]); "
    "from {here} import end_with; end_with(int(sys.argv[2])); "
    "from {module} import {function} as main; main(*sys.argv[3:])"
)


def usable_cores() -> int:
    affinity = getattr(os, "sched_getaffinity", None)
    return len(affinity(0)) if affinity else os.cpu_count() or 1


def keep_freed_memory() -> None:
    """Stop glibc from handing each freed array back to the system, only to fault the next one in again."""
    if sys.platform == "linux":
        import ctypes

        mallopt = getattr(ctypes.CDLL(None), "mallopt", lambda *setting: None)
        mallopt(_M_TRIM_THRESHOLD, 64 * _MEBIBYTE)
        mallopt(_M_MMAP_THRESHOLD, 16 * _MEBIBYTE)


if sys.platform == "win32":
    import ctypes
    from ctypes import wintypes

    _kernel = ctypes.WinDLL("kernel32", use_last_error=True)
    _kernel.OpenProcess.restype = wintypes.HANDLE
    _SYNCHRONIZE, _NO_SUCH_PROCESS, _SIGNALLED = 0x00100000, 87, 0

    def has_ended(pid: int) -> bool:
        """Whether a process is known to be gone. Here ``os.kill`` would not ask, but send it a Ctrl-C."""
        if not (handle := _kernel.OpenProcess(_SYNCHRONIZE, False, pid)):
            return ctypes.get_last_error() == _NO_SUCH_PROCESS
        try:
            return bool(_kernel.WaitForSingleObject(wintypes.HANDLE(handle), 0) == _SIGNALLED)
        finally:
            _kernel.CloseHandle(wintypes.HANDLE(handle))

    def _is_orphan(parent: int) -> bool:
        return has_ended(parent)  # in a virtual environment, a launcher stands between the two

    def _flags(can_wait: bool) -> int:
        """No console opens, as one would for each child of a program that has none."""
        return subprocess.CREATE_NO_WINDOW | (subprocess.BELOW_NORMAL_PRIORITY_CLASS if can_wait else 0)

else:

    def has_ended(pid: int) -> bool:
        """Whether a process is known to be gone."""
        try:
            os.kill(pid, 0)
        except (OSError, OverflowError) as error:
            return isinstance(error, ProcessLookupError)
        return False

    def _is_orphan(parent: int) -> bool:
        was_adopted = os.getppid() == _INIT and parent != _INIT
        return was_adopted or has_ended(parent)

    def _flags(can_wait: bool) -> int:
        return 0


def end_with(parent: int) -> None:
    """End this process soon after its parent, however that ends.

    It looks now and then, and does not wait on a pipe from the parent. On Windows, a thread in a blocking read of the
    standard input stops any other that loads SciPy's libraries (NumPy's issue 24290).
    """

    def watch() -> None:
        while not _is_orphan(parent):
            time.sleep(_WATCH_SECONDS)
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


def wait_for(child: Child, seconds: float) -> bool:
    """Whether the child ended within this time."""
    deadline = time.monotonic() + seconds
    while child.poll() is None and (left := deadline - time.monotonic()) > 0:
        with contextlib.suppress(subprocess.TimeoutExpired):
            child.wait(min(left, STEP_SECONDS))
    return child.poll() is not None


def stop(child: Child) -> None:
    with contextlib.suppress(OSError):
        child.kill()
    wait_for(child, _KILL_SECONDS)


def spawn(module: str, function: str, *arguments: str, listens: bool = False, can_wait: bool = False) -> "Child | None":
    """Call a function of this package in a process that ends with this one. None where none can be started.

    Unlike ``multiprocessing``, it neither forks a process with threads nor runs the user's script again.
    Only one that ``listens`` has a standard input. One that ``can_wait`` leaves the cores to the others.
    """
    paths = json.dumps([os.path.abspath(path) for path in sys.path])  # noqa: PTH100
    start = _START.format(here=__name__, module=module, function=function)
    try:
        child = subprocess.Popen(
            [sys.executable, "-P", "-c", start, paths, str(os.getpid()), *arguments],
            stdin=subprocess.PIPE if listens else subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            creationflags=_flags(can_wait),
        )
    except (OSError, TypeError):
        return None
    if sys.platform != "win32" and can_wait:
        with contextlib.suppress(OSError):
            os.setpriority(os.PRIO_PROCESS, child.pid, os.getpriority(os.PRIO_PROCESS, 0) + _NICENESS)
    atexit.register(stop, child)
    return child
