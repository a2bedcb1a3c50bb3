"""From a study's statements of uncertainty to columns of draws."""

from .standalone import sample

__all__ = ["sample"]
