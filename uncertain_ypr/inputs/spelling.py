"""Bring a study's keys to their canonical spelling, and name those that are unknown."""

from collections.abc import Collection, Mapping
from typing import Any, get_args

from pydantic import BaseModel

from uncertain_ypr.errors import Fault
from uncertain_ypr.support.arrays import StudyData
from uncertain_ypr.support.names import fold, nearest

from . import messages
from .keys.glossary import PARAMETERS, ambiguity, parameter_named
from .keys.model_options import AGE_ALIASES, AGE_COLUMNS, Grade, ModelOptions
from .lengths.keys import LengthColumn, Lengths
from .schema import Candidate, Scenario, StudyFile
from .sources import SOURCES
from .sources.source import Source

_NEAR_MISS = 0.75  # a key that is this like one of its own table is a slip, and not that of another table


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


def _keys_by_table() -> dict[str, list[str]]:
    keys = {"parameters": list(PARAMETERS)}
    for name, field in sorted(StudyFile.model_fields.items(), key=lambda item: item[0] in ("gears", *SOURCES)):
        if name != "parameters" and (table := table_type(field.annotation)):
            keys[name] = list(table.model_fields)
    return keys


def _unknown(name: str, known: Collection[str], where: str) -> Fault:
    """A name that its table does not have may be ambiguous, misplaced or mistyped."""
    key = where + name
    if ("Linf" in known or "Lc" in known) and ambiguity(name):
        return messages.ambiguous_key(key, name)
    if not nearest(name, known, _NEAR_MISS):
        for home, names in _keys_by_table().items():
            if name in names and not where.startswith(home):
                return messages.key_of_another_table(key, home)
        if where and name in StudyFile.model_fields:
            return messages.key_of_the_top(key)
    return messages.unknown_key(key, name, list(known))


class Speller:
    """Respells a study. ``names`` are the parameters that it may give."""

    def __init__(self, names: Collection[str], faults: list[Fault]) -> None:
        self.names = names
        self.faults = faults

    def keys(self, data: StudyData, known: Collection[str], where: str) -> StudyData:
        spelt: StudyData = {}
        typed: dict[str, str] = {}
        for key, value in data.items():
            name = parameter_named(key, known)
            if name is None:
                self.faults.append(_unknown(key, known, where))
            elif name in spelt:
                self.faults.append(messages.key_given_twice(where + key, name, typed[name]))
            else:
                spelt[name], typed[name] = value, key
        return spelt

    def _parameter(self, item: Any) -> Any:
        """An item of a list of parameters. One that names none is left for the checks that follow."""
        if isinstance(item, str) and (name := parameter_named(item, self.names)):
            return name
        return item

    def _age_columns(self, columns: StudyData, where: str) -> StudyData:
        usual = {AGE_ALIASES.get(fold(name), str(name)): header for name, header in columns.items()}
        if len(usual) < len(columns):  # two names for one column, which must not hide each other
            return self.keys(columns, AGE_COLUMNS, where)
        return self.keys(usual, AGE_COLUMNS, where)

    def table(self, data: Any, kind: type[BaseModel], where: str = "") -> Any:
        if isinstance(data, list):
            return [self.table(item, kind, f"{where[:-1]}[{i}].") for i, item in enumerate(data, 1)]
        if not isinstance(data, dict):
            return data
        if kind is Grade:
            return self.keys(data, ("from", "price"), where)
        fields = {field.alias or name: field for name, field in kind.model_fields.items()}
        spelt = self.keys(data, fields, where)
        for key, value in spelt.items():
            inner, here = table_type(fields[key].annotation), f"{where}{key}."
            if key == "parameters" and isinstance(value, dict) and inner:
                named = self.keys(value, self.names, here)
                spelt[key] = {name: self.table(item, inner, f"{here}{name}.") for name, item in named.items()}
            elif key in ("columns", "scales") and isinstance(value, dict):
                if kind is Lengths:
                    spelt[key] = self.keys(value, get_args(LengthColumn), here)
                elif kind is ModelOptions:
                    spelt[key] = self._age_columns(value, here)
            elif issubclass(kind, Candidate) and key == "gears" and isinstance(value, dict) and inner:
                spelt[key] = {name: self.table(item, inner, f"{here}{name}.") for name, item in value.items()}
            elif kind is Scenario and key == "model":
                spelt[key] = self.table(value, ModelOptions, here)
            elif key in ("between", "meant") and isinstance(value, list):
                spelt[key] = [self._parameter(item) for item in value]
            elif inner:
                spelt[key] = self.table(value, inner, here)
        if issubclass(kind, Source):
            return kind.respelt(spelt, lambda key: self.keys(spelt[key], self.names, f"{where}{key}."))
        return spelt
