"""Turn pydantic's errors into faults that say where, what was found and what to do."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

from pydantic import ValidationError

from uncertain_ypr.errors import Fault

from . import messages

_RELATIONS = {"greater_than": "gt", "greater_than_equal": "ge", "less_than": "lt", "less_than_equal": "le"}
# Where a key may have several types, pydantic puts the one that it tried among the parts of the place.
_TYPE_NAME = re.compile(r"\[|-(str|int|float)$|^(int|float)$")


def _dotted(parts: Sequence[str | int]) -> str:
    """A place such as ``draws[1].columns``. Lists count from 1."""
    key = ""
    for part in parts:
        if isinstance(part, int):
            key += f"[{part + 1}]"
        elif not _TYPE_NAME.search(part):
            key += f".{part}"
    return key.lstrip(".").removesuffix(".value")


def _as_fault(key: str, error: Mapping[str, Any]) -> Fault:
    kind, found, context = error["type"], error["input"], error.get("ctx", {})
    if kind == "missing":
        return messages.key_missing(key)
    if kind == "value_error":
        return messages.refused_by_validator(key, context["error"])
    if kind == "literal_error":
        return messages.not_a_choice(key, found, re.findall("'(.*?)'", context["expected"]))
    if relation := _RELATIONS.get(kind):
        return messages.beyond_limit(key, found, relation, context[relation])
    if kind in ("too_short", "string_too_short") and not found:
        return messages.left_empty(key, found)
    if kind == "too_short":
        return messages.too_few_entries(key, len(found), context["min_length"])
    if kind == "too_long":
        return messages.too_many_entries(key, len(found), context["max_length"])
    if kind in messages.TYPE_WORDS:
        return messages.wrong_type(key, found, kind)
    return messages.invalid_value(key, found, error["msg"])


def _is_of_a_seasons_shape(error: Mapping[str, Any]) -> bool:
    return "season" in error["loc"] and error["type"] in ("list_type", "float_type")


def describe_faults(error: ValidationError, *where: str | int) -> list[Fault]:
    """One fault for each key that is wrong."""
    errors = error.errors()
    # A season is tried as a row and as a list of rows. Only the nearer miss is worth telling.
    if any("season" in item["loc"] and not _is_of_a_seasons_shape(item) for item in errors):
        errors = [item for item in errors if not _is_of_a_seasons_shape(item)]
    by_key: dict[str, Fault] = {}
    for item in errors:
        key = _dotted([*where, *item["loc"]])
        if key not in by_key or item["type"] == "too_short":  # of a key's several forms, the list was meant
            by_key[key] = _as_fault(key, item)
    return list(by_key.values())
