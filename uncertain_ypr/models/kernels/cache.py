"""Where compiled code is kept, and whether it is whole. Damaged machine code could crash the process that loads it."""

import contextlib
import functools
import hashlib
import json
import os
import platform
import shutil
import sys
import tempfile
from collections.abc import Iterator
from importlib.metadata import version
from pathlib import Path

import platformdirs

_CHECKSUMS = "checksums.json"
_KERNELS = Path(__file__).parent


def _processor() -> list[str]:
    """A home folder may be shared between computers."""
    from llvmlite import binding

    try:
        features = binding.get_host_cpu_features().flatten()
    except RuntimeError:  # LLVM cannot tell on every system
        features = ""
    overrides = [os.environ.get(name, "") for name in ("NUMBA_CPU_NAME", "NUMBA_CPU_FEATURES")]
    return [platform.system(), platform.machine(), binding.get_host_cpu_name(), features, *overrides]


def _key() -> str:
    """Numba notices a change only in the file of the function that it loads, so kernels and biology all count."""
    software = [sys.version, *(version(name) for name in ("numba", "llvmlite", "numpy"))]
    digest = hashlib.sha256(json.dumps([_processor(), software, str(_KERNELS)]).encode())
    for path in sorted([*_KERNELS.glob("*.py"), *_KERNELS.parents[1].glob("biology/*.py")]):
        digest.update(path.read_bytes())
    return digest.hexdigest()[:16]


@functools.cache
def cache_folder() -> Path | None:
    """A writable folder for this processor, this Python and this install, or None if there is none."""
    root = os.environ.get("NUMBA_CACHE_DIR") or platformdirs.user_cache_dir("uncertain-ypr", appauthor=False)
    folder = Path(root) / _key()
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return None
    return folder


class CacheEntry:
    """The files of one compiled function, in a folder of their own."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder

    def _checksums(self) -> dict[str, str]:
        files = sorted(self.folder.rglob("*.nb[ic]"))
        found = {path.name: hashlib.sha256(path.read_bytes()).hexdigest() for path in files}
        # Numba compiles again after the same release is installed again, as the source is then newer.
        return found | {"source": str((_KERNELS / "loops.py").stat().st_mtime)} if found else {}

    def is_whole(self) -> bool:
        try:
            return bool(json.loads((self.folder / _CHECKSUMS).read_bytes()) == self._checksums() != {})
        except (OSError, ValueError):
            return False

    @contextlib.contextmanager
    def in_use(self, seconds: float) -> Iterator[None]:
        """Let numba load an entry that is whole, or else write a new one, for which damaged files go first.

        Of several processes that need the entry, one writes it and the others wait for up to so many ``seconds``.
        Raises OSError if the entry cannot be written now.
        """
        if self.is_whole():
            try:
                yield
            except Exception:
                shutil.rmtree(self.folder, ignore_errors=True)
                raise
            return
        from filelock import FileLock

        with FileLock(f"{self.folder}.lock", timeout=seconds):
            if not self.is_whole():
                shutil.rmtree(self.folder, ignore_errors=True)
                self.folder.mkdir()  # this fails if damaged files could not be removed
            yield
            (self.folder / _CHECKSUMS).write_text(json.dumps(self._checksums()), encoding="utf-8")
