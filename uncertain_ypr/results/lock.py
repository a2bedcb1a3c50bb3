"""Keep two runs out of one folder, also on a file system without locks."""

import contextlib
import os
import socket
import time
import uuid
from collections.abc import Iterator
from pathlib import Path

import filelock

from uncertain_ypr.errors import StudyError
from uncertain_ypr.support.processes import has_ended

from . import messages

_WRITTEN_WITHIN = 10  # seconds


def _acquire(path: Path) -> filelock.BaseFileLock | None:
    """Where locks are not supported, filelock raises an error or reports a timeout, depending on its version."""
    lock = filelock.FileLock(path, timeout=0)
    try:
        lock.acquire()
    except PermissionError:
        raise
    except (OSError, NotImplementedError):
        return None
    return lock


def _locks_work(beside: Path) -> bool:
    probe = beside.with_name(f"probe-{uuid.uuid4().hex}")
    if lock := _acquire(probe):
        lock.release()
    with contextlib.suppress(OSError):
        probe.unlink()
    return lock is not None


def _is_stale(marker: Path) -> bool:
    """Whether the process that left a marker is known to be gone. A power cut can leave one without its text."""
    host, _, pid = marker.read_text(encoding="utf-8", errors="replace").rpartition(" ")
    if not pid.isdecimal():
        return time.time() - marker.stat().st_mtime > _WRITTEN_WITHIN
    return host == socket.gethostname() and has_ended(int(pid))


@contextlib.contextmanager
def locked(path: Path, folder: Path) -> Iterator[None]:
    with contextlib.ExitStack() as stack:
        if lock := _acquire(path):
            stack.callback(lock.release)
        elif _locks_work(path):
            raise StudyError(messages.folder_busy(folder))
        else:
            marker = path.with_name("owner")
            if marker.exists() and _is_stale(marker):
                marker.unlink()
            try:
                with marker.open("x", encoding="utf-8") as file:
                    file.write(f"{socket.gethostname()} {os.getpid()}")
            except FileExistsError:
                raise StudyError(messages.folder_busy(folder, marker)) from None
            stack.callback(marker.unlink, missing_ok=True)
        yield
