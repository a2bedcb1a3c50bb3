"""Yield models, their optima and their reference points, for whole arrays of draws."""

from typing import TYPE_CHECKING

from uncertain_ypr.support.lazy import on_first_use

if TYPE_CHECKING:
    from .functions import BuiltinModel

__all__ = ["BuiltinModel"]
__getattr__ = on_first_use(__name__, BuiltinModel=".functions")
