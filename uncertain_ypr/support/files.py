"""Files on any system: their names, and writing them so that they outlast a power cut or a virus scanner."""

import contextlib
import os
import sys
import time
import unicodedata
from pathlib import Path

_PAUSES = (0.05, 0.1, 0.2, 0.4, 0.8) if sys.platform == "win32" else ()


def folded(name: str) -> str:
    """A file's name as Windows and macOS compare it: in any case, and however its accents are stored."""
    return unicodedata.normalize("NFC", name).casefold()


def replace(source: Path, target: Path) -> None:
    """On Windows, a scanner or an indexer holds each new file for a moment, and it cannot be moved meanwhile."""
    for pause in _PAUSES:
        try:
            source.replace(target)
        except PermissionError:
            time.sleep(pause)
        else:
            return
    source.replace(target)


def flush_to_disk(path: Path) -> None:
    """Otherwise a power cut can leave a file with its new name and no content. Windows needs it open for writing."""
    with contextlib.suppress(PermissionError), path.open("r+b") as file, contextlib.suppress(OSError):
        os.fsync(file.fileno())
