"""Where a study came from: its folder, and what was read from there."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal

from uncertain_ypr.errors import Notice
from uncertain_ypr.support.files import folded

from .tables.text import is_confined, uploaded_names

# How longevity came to be TropFishR's agemax: as a key, or as a column that the user chose for it.
Agemax = Literal["typed", "chosen"] | None


@dataclass
class Origin:
    """What a study needs beyond its keys. Its variants share it."""

    folder: Path
    allow_code: bool = False
    models: dict[str, Any] = field(default_factory=dict)  # by name. Only their ``parameters`` matter here
    notices: list[Notice] = field(default_factory=list)
    tables: dict[str, Any] = field(default_factory=dict)  # what was read from files, by request
    agemax: Agemax = None


def locate(file: str, folder: Path) -> Path:
    """A path in a study, which may have been written on Windows. Uploads lie side by side, and are in any case."""
    path = folder / Path(file.replace("\\", "/")).expanduser()
    if is_confined() and path.parent == folder:
        names = [name for name in uploaded_names() if folded(name) == folded(path.name)]
        return folder / names[0] if len(names) == 1 else path
    return path


def model_file(name: str) -> str | None:
    """The path in a name of the form ``file.py:Class``."""
    file = name.rpartition(":")[0]
    return file if file.lower().endswith(".py") else None
