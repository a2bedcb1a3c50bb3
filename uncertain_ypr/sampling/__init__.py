"""From a study's statements of uncertainty to columns of draws."""

from .frame import sample

__all__ = ["sample"]
