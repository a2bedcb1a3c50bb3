"""The messages for a wrong call of :class:`.builtin_model.BuiltinModel`."""

from collections.abc import Collection

from uncertain_ypr.errors import fault
from uncertain_ypr.models.messages import NEEDS, Breach
from uncertain_ypr.support.names import suggestion


@fault
def no_such_builtin_model(name: str, known: Collection[str]) -> str:
    return f'there is no built-in model "{name}". {suggestion(name, known)}'


@fault
def impossible_F_or_tc() -> str:
    return "F must be finite and at least 0, tc must be a number, and no array may be empty."


@fault
def spr_not_available(need: str) -> str:
    """``need`` is a key of :data:`NEEDS`."""
    return f"spr needs {NEEDS[need]}."


@fault
def impossible_parameters(breach: Breach) -> str:
    return f"p is impossible: {breach.fault}."


@fault
def no_time_steps() -> str:
    return "time_steps is for the thompson_bell model, with no Linf_cv, and one value of F, tc and each parameter."
