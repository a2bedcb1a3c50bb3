"""Compiled code. Only :mod:`.loops` is called from Python."""
