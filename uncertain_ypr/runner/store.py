"""Finished chunks on disk, so that an interrupted run can go on."""

import shutil
import uuid
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from uncertain_ypr.support.arrays import Columns
from uncertain_ypr.support.files import replace

_STACK = "stack of "


def _packed(chunk: Columns) -> Columns:
    """Columns of one type and length share an array, as each entry of an archive takes longer than its bytes."""
    stacks: dict[str, list[NDArray[Any]]] = {}
    places = []
    for number, (name, column) in enumerate(chunk.items()):
        stack = f"{_STACK}{column.dtype.name} {column.size}" if column.ndim == 1 else f"whole {number}"
        places.append((name, stack, len(stacks.setdefault(stack, []))))
        stacks[stack].append(column)
    arrays = {name: np.stack(own) if name.startswith(_STACK) else own[0] for name, own in stacks.items()}
    return arrays | {"places": np.array(places)}


def _unpacked(arrays: Columns) -> Columns:
    places = arrays["places"].tolist()
    return {name: arrays[x][int(row)] if x.startswith(_STACK) else arrays[x] for name, x, row in places}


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
                chunk = _unpacked(dict(archive))
        except Exception:  # damaged bytes can fail in many ways, and the chunk is simply worked out again
            return None
        self.reused += 1
        return chunk

    def save(self, name: str, chunk: Columns) -> None:
        partial = self._folder / f"{name}.partial"
        with partial.open("wb") as file:
            np.savez(file, **_packed(chunk))  # type: ignore[arg-type]
        replace(partial, self._folder / f"{name}.npz")
