"""Keep two runs out of one folder, also on a file system without locks."""

import contextlib
import os
import socket
import uuid
from collections.abc import Iterator
from pathlib import Path

import filelock

from ..errors import StudyError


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
    probe.unlink(missing_ok=True)
    return lock is not None


def _has_ended(owner: str) -> bool:
    """Whether the process that left a marker is known to be gone."""
    host, _, pid = owner.rpartition(" ")
    if os.name != "posix" or host != socket.gethostname() or not pid.isdecimal():
        return False
    try:
        os.kill(int(pid), 0)
    except OSError as error:
        return isinstance(error, ProcessLookupError)
    return False


@contextlib.contextmanager
def locked(path: Path, folder: Path) -> Iterator[None]:
    busy = f"another run is writing to {folder}. Wait for it, or choose another folder."
    with contextlib.ExitStack() as stack:
        if lock := _acquire(path):
            stack.callback(lock.release)
        elif _locks_work(path):
            raise StudyError(busy)
        else:
            marker = path.with_name("owner")
            if marker.exists() and _has_ended(marker.read_text(encoding="utf-8")):
                marker.unlink()
            try:
                with marker.open("x", encoding="utf-8") as file:
                    file.write(f"{socket.gethostname()} {os.getpid()}")
            except FileExistsError:
                raise StudyError(f"{busy} If none is, delete {marker}.") from None
            stack.callback(marker.unlink, missing_ok=True)
        yield
