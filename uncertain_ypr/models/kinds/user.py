"""Wrap a user's model, an object with ``parameters``, ``ypr(F, tc, p)`` and perhaps ``spr``, as a ``ModelType``."""

import hashlib
import inspect
import pickle
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from uncertain_ypr.errors import Fault
from uncertain_ypr.inputs.keys.glossary import quantity
from uncertain_ypr.models import messages
from uncertain_ypr.models.curves.interface import Curves
from uncertain_ypr.models.parameters.setup import Setup
from uncertain_ypr.models.parameters.stock import Stock

from .model_type import ModelType
from .user_code import run_source


class Formula(ModelType):
    """A model that is known only through the methods of the object ``formula``.

    If the model came from a file, ``source`` holds that file's text, so that a worker needs no copy of the file.
    """

    options = {"recruitment": None}
    is_opaque = True
    may_be_dimensionless = needs_maturity = gives_catch = False

    def __init__(self, name: str, formula: Any, source: str | None = None) -> None:
        self.name, self.formula, self.source = name, formula, source
        self.parameters = tuple(formula.parameters)
        self.gives_spr = callable(getattr(formula, "spr", None))

    def has_growth(self, setup: Setup) -> bool:
        return "K" in setup.given

    def required(self, setup: Setup) -> list[str]:
        return [name for name in self.parameters if name not in ("t0", "b", "tr", "tmax")]

    def optional(self, setup: Setup) -> set[str]:
        names = set(map(quantity, self.parameters))
        if "a" in setup.given:
            names.add("b")
        return names

    def faults(self, setup: Setup) -> Iterator[Fault]:
        if not setup.has("M") and not setup.study.search.F:
            yield messages.no_default_F_range("search.F")
        if not setup.has("M") and not setup.study.search.gear and not setup.has("tmax"):
            yield messages.no_default_age_range("search.tc")

    def curves(self, stock: Stock) -> Curves:
        from uncertain_ypr.models.curves.numerical import NumericalCurves

        return NumericalCurves(stock, self.formula)

    def fingerprint(self) -> str | None:
        if self.source is not None:
            return hashlib.sha256(self.source.encode()).hexdigest()
        try:
            code = b"".join(Path(inspect.getfile(kind)).read_bytes() for kind in type(self.formula).__mro__[:-1])
            return hashlib.sha256(code + pickle.dumps(self.formula)).hexdigest()
        except (OSError, TypeError, AttributeError, pickle.PicklingError):
            return None

    def __reduce__(self) -> str | tuple[Any, ...]:
        if self.source is None:
            return super().__reduce__()
        return from_source, (self.name, self.source, self.name.rpartition(":")[0])


def from_source(name: str, source: str, filename: str) -> Formula:
    """Run the text of a user's Python file, and return the model that it defines."""
    return Formula(name, run_source(name, source, filename), source)
