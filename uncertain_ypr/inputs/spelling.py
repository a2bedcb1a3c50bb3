"""Bring a study's keys to their canonical spelling, and name those that are unknown."""

from collections.abc import Collection, Mapping
from typing import Any, get_args

from pydantic import BaseModel

from uncertain_ypr.support.arrays import Json
from uncertain_ypr.support.names import fold, nearest, suggestion

from .keys.glossary import PARAMETERS, ambiguity, parameter_named
from .keys.model_options import AGE_ALIASES, AGE_COLUMNS, Grade, ModelOptions
from .lengths.keys import LengthColumn, Lengths
from .schema import Scenario, StudyFile
from .sources.source import Source


def table_type(annotation: Any) -> type[BaseModel] | None:
    """The kind of table inside an annotation such as ``list[Draws]`` or ``Advice | None``."""
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        return annotation
    return next((found for part in get_args(annotation) if (found := table_type(part))), None)


def plain(value: Any) -> Any:
    """A copy of data from Python, with lists, floats and text in place of tuples, arrays and paths."""
    if isinstance(value, Mapping):
        return {str(key): plain(item) for key, item in value.items() if item is not None}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    if hasattr(value, "__fspath__"):
        return str(value)
    return value.tolist() if hasattr(value, "tolist") else value


def _advice_on(key: str, known: Collection[str], where: str) -> str:
    if ("Linf" in known or "Lc" in known) and (question := ambiguity(key)):
        return question
    if not nearest(key, known, 0.75):
        homes = {"parameters": list(PARAMETERS)} | {
            name: list(table.model_fields)
            for name, field in StudyFile.model_fields.items()
            if name != "parameters" and (table := table_type(field.annotation))
        }
        for home, names in homes.items():
            if key in names and not where.startswith(home):
                return f"It belongs under [{home}]."
        if where and key in StudyFile.model_fields:
            return "It belongs at the top of the file, or as a table of its own."
    are_quantities = any(name in known for name in ("Linf", "Lc", "maturity", "sdlog"))
    return suggestion(key, known, quantities=are_quantities)


class Speller:
    """Respells a study. ``names`` are the parameters that it may give."""

    def __init__(self, names: Collection[str], faults: list[str]) -> None:
        self.names = names
        self.faults = faults

    def keys(self, data: Json, known: Collection[str], where: str) -> Json:
        spelt: Json = {}
        typed: dict[str, str] = {}
        for key, value in data.items():
            name = parameter_named(key, known)
            if name is None:
                self.faults.append(f"{where}{key}: unknown key. {_advice_on(key, known, where)}")
            elif name in spelt:
                self.faults.append(f"{where}{key}: {name} is given twice, also as {typed[name]}. Keep one.")
            else:
                spelt[name], typed[name] = value, key
        return spelt

    def table(self, data: Any, kind: type[BaseModel], where: str = "") -> Any:
        if isinstance(data, list):
            return [self.table(item, kind, f"{where[:-1]}[{i}].") for i, item in enumerate(data, 1)]
        if not isinstance(data, dict):
            return data
        if kind is Grade:
            return self.keys(data, ("from", "price"), where)
        spelt = self.keys(data, kind.model_fields, where)
        for key, value in spelt.items():
            inner, here = table_type(kind.model_fields[key].annotation), f"{where}{key}."
            if key == "parameters" and isinstance(value, dict) and inner:
                named = self.keys(value, self.names, here)
                spelt[key] = {name: self.table(item, inner, f"{here}{name}.") for name, item in named.items()}
            elif key in ("columns", "scales") and isinstance(value, dict):
                if kind is Lengths:
                    spelt[key] = self.keys(value, get_args(LengthColumn), here)
                elif kind is ModelOptions:
                    usual = {AGE_ALIASES.get(fold(name), str(name)): header for name, header in value.items()}
                    spelt[key] = self.keys(usual if len(usual) == len(value) else value, AGE_COLUMNS, here)
            elif kind is Scenario and key == "model":
                spelt[key] = self.table(value, ModelOptions, here)
            elif key in ("between", "meant") and isinstance(value, list):
                spelt[key] = [parameter_named(x, self.names) or x if isinstance(x, str) else x for x in value]
            elif inner:
                spelt[key] = self.table(value, inner, here)
        if issubclass(kind, Source):
            return kind.respelt(spelt, lambda key: self.keys(spelt[key], self.names, f"{where}{key}."))
        return spelt
