"""Finished chunks on disk, so that an interrupted run can go on."""

import shutil
import uuid
from pathlib import Path

import numpy as np

from uncertain_ypr.support.arrays import Columns
from uncertain_ypr.support.files import replace


class ChunkStore:
    """Chunks are kept under the digest of all that decides them. Without a digest, none is reused."""

    def __init__(self, root: Path, digest: str | None) -> None:
        self.root = root
        self._folder = root / (digest or uuid.uuid4().hex)[:32]
        for other in root.glob("*"):
            if other != self._folder and other.is_dir() and not other.is_symlink():  # a file browser leaves files here
                shutil.rmtree(other, ignore_errors=True)
        self._folder.mkdir(parents=True, exist_ok=True)
        self.reused = 0

    def load(self, name: str) -> Columns | None:
        """None for a chunk that is missing, or that fails its checksum after a crash."""
        try:
            with (self._folder / f"{name}.npz").open("rb") as file, np.load(file, allow_pickle=False) as archive:
                chunk = {str(key): archive[f"arr_{i}"] for i, key in enumerate(archive["keys"])}
        except Exception:  # damaged bytes can fail in many ways, and the chunk is simply worked out again
            return None
        self.reused += 1
        return chunk

    def save(self, name: str, chunk: Columns) -> None:
        partial = self._folder / f"{name}.partial"
        with partial.open("wb") as file:
            np.savez(file, *chunk.values(), keys=np.array(list(chunk)))
        replace(partial, self._folder / f"{name}.npz")
