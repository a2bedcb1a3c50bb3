"""Yield-per-recruit models, with their optima and reference points, for whole arrays of draws.

A draw is one set of parameter values. :class:`.model.Model` takes the draws through four steps, each in its own folder:
``parameters``, ``lengths``, ``curves`` and ``outputs``.
"""

from typing import TYPE_CHECKING

from uncertain_ypr.support.lazy import on_first_use

if TYPE_CHECKING:
    from uncertain_ypr.study.builtin_model import BuiltinModel

# BuiltinModel checks its arguments as a study, so it is defined in that later layer. This is its public name.
__all__ = ["BuiltinModel"]
__getattr__ = on_first_use(__name__, BuiltinModel="..study.builtin_model")
