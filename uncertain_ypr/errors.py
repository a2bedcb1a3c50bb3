"""What can go wrong, and what a run has to say without stopping.

A fault or a warning is a code with values. Each is worded once, by a function in its package's ``messages``, whose
name is the code and whose arguments are the values. Programs decide by those, and never by reading the words.
"""

import functools
import inspect
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from types import MappingProxyType
from typing import Any, ParamSpec

Values = ParamSpec("Values")


class Fault(str):
    """One thing to mend, as its message. ``within`` are the places that were put before it, the outermost first."""

    code: str = ""
    values: Mapping[str, Any] = MappingProxyType({})
    within: tuple[tuple[str, str], ...] = ()

    def inside(self, kind: str, name: str) -> "Fault":
        """The same fault in a species, a scenario or a candidate."""
        moved = Fault(f'{kind} "{name}": {self}')
        vars(moved).update(vars(self), within=((kind, name), *self.within))
        return moved

    def __reduce__(self) -> tuple[Any, ...]:
        """From a worker come the message and the code, as the values may be anything."""
        return Fault, (str(self),), {"code": self.code, "within": self.within}


class StudyError(ValueError):
    """Bad input. ``faults`` has a message for each thing to mend."""

    def __init__(self, *faults: str) -> None:
        super().__init__(*faults)
        self.faults = tuple(text if isinstance(text, Fault) else Fault(text) for text in faults)

    def __str__(self) -> str:
        if len(self.faults) == 1:
            return str(self.faults[0])
        return "\n".join([f"{len(self.faults)} faults:", *(f"- {fault}" for fault in self.faults)])

    def inside(self, kind: str, name: str) -> list[Fault]:
        return [fault.inside(kind, name) for fault in self.faults]


class RunError(RuntimeError):
    """A run could not finish although its input was valid."""


@dataclass(frozen=True)
class Notice:
    """A warning, with a stable ``code`` for programs and a ``message`` for people. Results store only these two."""

    code: str
    message: str

    @property
    def values(self) -> Mapping[str, Any]:
        found: Mapping[str, Any] = vars(self).get("_values", {})
        return found

    def inside(self, kind: str, name: str) -> "Notice":
        return _with_values(Notice(self.code, f'{kind} "{name}": {self.message}'), self.values)

    def __reduce__(self) -> tuple[Any, ...]:
        return Notice, (self.code, self.message)


def _with_values(notice: Notice, values: Mapping[str, Any]) -> Notice:
    vars(notice)["_values"] = values
    return notice


def _values(word: Callable[..., str], args: tuple[Any, ...], kwargs: dict[str, Any]) -> Mapping[str, Any]:
    bound = inspect.signature(word).bind(*args, **kwargs)
    bound.apply_defaults()
    return bound.arguments


def fault(word: Callable[Values, str]) -> Callable[Values, Fault]:
    """Make a fault of the function that words it."""

    @functools.wraps(word)
    def make(*args: Values.args, **kwargs: Values.kwargs) -> Fault:
        made = Fault(word(*args, **kwargs))
        made.code, made.values = word.__name__, _values(word, args, kwargs)
        return made

    return make


def warning(code: str) -> Callable[[Callable[Values, str]], Callable[Values, Notice]]:
    """Make a warning of the function that words it. Its code is stored with results, so it never changes."""

    def decorate(word: Callable[Values, str]) -> Callable[Values, Notice]:
        @functools.wraps(word)
        def make(*args: Values.args, **kwargs: Values.kwargs) -> Notice:
            return _with_values(Notice(code, word(*args, **kwargs)), _values(word, args, kwargs))

        return make

    return decorate
