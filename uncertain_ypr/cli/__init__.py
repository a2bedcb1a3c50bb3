"""The command line: the only code that prints."""

from .commands import main

__all__ = ["main"]
