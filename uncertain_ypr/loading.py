"""The one door for files of either kind. It imports little, so that compiling can start before the rest loads."""

import os
from collections.abc import Sequence
from pathlib import Path

from .inputs.origin import Origin
from .inputs.toml_source import apply_settings, read_toml
from .mix.fishery import Fishery, parse_fishery
from .study.study import Study, is_fishery, parse


def load_study(
    path: str | os.PathLike[str], *, settings: Sequence[str] = (), allow_code: bool = False
) -> Study | Fishery:
    """Read and check a study file, or a fishery file, which is known by its ``[[species]]``.

    ``settings`` are ``KEY=VALUE`` texts that override the file, as ``--set`` does. A model in a
    Python file needs ``allow_code``. Raises :class:`StudyError` with every fault found.
    """
    path = Path(path)
    data, notices = read_toml(path)
    apply_settings(data, settings)
    origin = Origin(path.resolve().parent, allow_code, notices=notices)
    return parse_fishery(data, origin) if is_fishery(data) else parse(data, origin)
