"""Yield models, their optima and their reference points, for whole arrays of draws."""

from .functions import BuiltinModel

__all__ = ["BuiltinModel"]
