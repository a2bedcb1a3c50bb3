"""Monte Carlo uncertainty, sensitivity and precautionary advice for yield-per-recruit models."""

from typing import TYPE_CHECKING

from .errors import RunError, StudyError
from .support.lazy import on_first_use
from .version import __version__

if TYPE_CHECKING:
    from .api import Results, load_results, run
    from .loading import load_study
    from .mix.fishery import Fishery
    from .models.registry import register_model
    from .study import Study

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

__getattr__ = on_first_use(
    __name__, Results=".api", load_results=".api", run=".api", Study=".study", Fishery=".mix.fishery",
    load_study=".loading", register_model=".models.registry",
)  # fmt: skip


def __dir__() -> list[str]:
    return __all__
