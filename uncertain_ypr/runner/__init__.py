from .runner import Runner
from .stages import Progress, Stage

__all__ = ["Progress", "Runner", "Stage"]
