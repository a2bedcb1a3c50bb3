"""Compiled code. Only :mod:`.loops` is called from Python."""

from . import elementary  # noqa: F401  (importing it tells the compiler what replaces NumPy's functions)
