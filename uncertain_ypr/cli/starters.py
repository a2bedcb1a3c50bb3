"""The example studies that ship with the package."""

import re
import tomllib
from pathlib import Path

from uncertain_ypr.errors import StudyError
from uncertain_ypr.support.names import recognise

from . import messages

DEFAULT_EXAMPLE = "starter"


def _folder() -> Path:
    """Inside the package when it is installed, and ``studies`` in a checkout."""
    package = Path(__file__).parents[1]
    return package / "examples" if (package / "examples").is_dir() else package.parent / "studies"


def examples() -> dict[str, str]:
    """Each example's name and title."""
    return {
        path.stem: tomllib.loads(path.read_text(encoding="utf-8"))["title"] for path in sorted(_folder().glob("*.toml"))
    }


def write_example(name: str, folder: Path) -> list[Path]:
    """Copy an example and the files that it names. The study comes first in the list."""
    known = sorted(path.stem for path in _folder().glob("*.toml"))
    if not (found := recognise(name.removesuffix(".toml"), known)):
        raise StudyError(messages.unknown_example(name, known))
    text = (_folder() / f"{found}.toml").read_text(encoding="utf-8")
    named = [file for file in re.findall(r"[\w-]+\.(?:csv|py)\b", text) if (_folder() / file).is_file()]
    contents = {folder / file: (_folder() / file).read_bytes() for file in (f"{found}.toml", *named)}
    for i, (path, data) in enumerate(contents.items()):
        if path.exists() and (i == 0 or path.is_dir() or path.read_bytes() != data):
            raise StudyError(messages.example_exists(path))
    for path, data in contents.items():
        path.write_bytes(data)
    return list(contents)
