"""A checked study of one stock, its scenarios, and lists of stocks that share a template."""

from .study import Study

__all__ = ["Study"]
