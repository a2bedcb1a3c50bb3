"""Monte Carlo uncertainty, sensitivity and precautionary advice for yield-per-recruit models."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from .errors import RunError, StudyError
from .version import __version__

if TYPE_CHECKING:
    from .api import Results, load_results, run
    from .fishery.fishery import Fishery, load_study
    from .study import Study
    from .study.registry import register_model

__all__ = [
    "Fishery",
    "Results",
    "RunError",
    "Study",
    "StudyError",
    "__version__",
    "load_results",
    "load_study",
    "register_model",
    "run",
]

# Imported on first use, so that --help and --version answer at once.
_HOMES = {
    "Results": ".api",
    "load_results": ".api",
    "run": ".api",
    "Study": ".study",
    "Fishery": ".fishery.fishery",
    "load_study": ".fishery.fishery",
    "register_model": ".study.registry",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(_HOMES[name], __name__), name)


def __dir__() -> list[str]:
    return __all__
