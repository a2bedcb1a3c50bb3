"""The software that decides a run's numbers."""

import functools
import hashlib
import platform
from importlib.metadata import version
from pathlib import Path

from uncertain_ypr.version import __version__

_LIBRARIES = ("numpy", "scipy", "numba", "pandas", "pydantic", "SALib", "statsmodels")


@functools.cache
def versions() -> dict[str, str]:
    return {"uncertain-ypr": __version__, "python": platform.python_version()} | {
        name: version(name) for name in _LIBRARIES
    }


@functools.cache
def signature() -> dict[str, str]:
    """What a worker, or an earlier attempt, must share with this process to give the same chunks."""
    digest = hashlib.sha256()
    package = Path(__file__).parents[1]
    for path in sorted(package.rglob("*.py"), key=Path.as_posix):
        if "examples" not in path.relative_to(package).parts:
            digest.update(path.read_bytes().replace(b"\r\n", b"\n"))
    found = {name: versions()[name] for name in ("uncertain-ypr", "numpy", "scipy", "numba", "pydantic")}
    return found | {"python": ".".join(platform.python_version_tuple()[:2]), "source": digest.hexdigest()[:12]}
