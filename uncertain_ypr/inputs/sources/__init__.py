"""Sources of draws, which are found by their modules. :mod:`.source` says what one is."""

import pkgutil
from collections.abc import Iterator, Mapping
from importlib import import_module
from typing import TYPE_CHECKING, Any

from pydantic import Field, create_model

from uncertain_ypr.inputs.keys.fields import Keys

from .source import Place, Source

_MODULES = [import_module(f".{module.name}", __name__) for module in pkgutil.iter_modules(__path__)]
SOURCES: dict[str, type[Source]] = {x.SOURCE.key: x.SOURCE for x in _MODULES if hasattr(x, "SOURCE")}


def _field(kind: Any) -> Any:
    return (list[kind], Field(default_factory=list)) if kind.is_list else (kind | None, None)


# The part of the study file that has a table for each source.
if TYPE_CHECKING:
    SourceTables = Keys
else:
    SourceTables = create_model("SourceTables", __base__=Keys, **{key: _field(x) for key, x in SOURCES.items()})


def listed(tables: Any) -> list[Any]:
    """What a study has under a source's key, which may be one table or none."""
    if isinstance(tables, list):
        return tables
    return [] if tables is None else [tables]


def source_places(data: Mapping[str, Any]) -> Iterator[Place]:
    """Where the sources in a study's data name files."""
    for key, kind in SOURCES.items():
        for table in listed(data.get(key)):
            if isinstance(table, dict):
                yield from kind.places(table)
