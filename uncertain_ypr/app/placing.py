"""Which part of the form shows a fault. That follows from its code, its values and what it is within."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from uncertain_ypr.errors import Fault
from uncertain_ypr.inputs.keys.glossary import quantity, split_name
from uncertain_ypr.models.messages import Breach

from . import messages
from .document import Document

GENERAL = "general"


def _files_in(value: Any) -> Iterator[str]:
    """The names of the files that a fault, or one of its values, is about."""
    if isinstance(value, Fault):
        if isinstance(file := value.values.get("file"), str):
            yield file
        yield from _files_in(list(value.values.values()))
    elif isinstance(value, Path):
        yield value.name
    elif isinstance(value, Breach):
        yield from value.files
    elif isinstance(value, list | tuple):
        for item in value:
            yield from _files_in(item)


def _as_on_the_form(key: str, gears: list[str]) -> list[str]:
    """The parts of a study's key. The form counts from 0, and has one field for a quantity under any name."""
    parts = re.sub(r"\[(\d+)\]", lambda match: f".{int(match[1]) - 1}", key).split(".")
    if parts[0] == "parameters" and len(parts) > 1:
        name, gear = split_name(parts[1])
        return [*(("gears", str(gears.index(gear))) if gear in gears else ["parameters"]), quantity(name)]
    if parts[0] == "gears" and len(parts) == 3:
        return [*parts[:2], quantity(parts[2])]
    return parts


def _species_of(document: Document, fault: Fault) -> int | None:
    for i, entry in enumerate(document.data.get("species", ())):
        name = " ".join(str(entry.get("name", "")).split())
        if fault.within[:1] == (("species", name),):
            return i
    return None


def place(document: Document, fault: Fault) -> tuple[str, str]:
    """The field, species or table that a fault is about, or else ``GENERAL``, and its words there."""
    fields = {item.key for item in document.fields} | {"species"} | (document.data.keys() & {"gears"})
    key = fault.values.get("key", "")
    if (i := _species_of(document, fault)) is not None:
        field = f"species.{i}.{key.removeprefix('parameters.').split('.')[0]}"
        if field in fields and len(fault.within) == 1:
            return field, messages.under_its_field(fault)
        return f"species.{i}", messages.under_its_species(fault)
    gears = [gear.get("name") for gear in document.data.get("gears", ())]
    if len(fault.within) == 1 and fault.within[0][0] == "gear":
        return f"gears.{gears.index(fault.within[0][1])}", messages.on_the_form(fault)
    parts = _as_on_the_form("" if fault.within else key, gears)  # the form has no fields for the keys of a scenario
    for field in (".".join(parts), ".".join([*parts, "max"])):
        if field in fields:
            return field, messages.under_its_field(fault)
    for part, table in document.tables_with_files():
        if parts[0] == part and parts[-1] == "columns" and fault.code == "key_missing":
            return part, messages.no_columns_chosen()
        if f"{'.'.join(parts)}.".startswith(f"{part}.") or table["file"] in _files_in(fault):
            return part, messages.on_the_form(fault)
    return GENERAL, messages.on_the_form(fault)
