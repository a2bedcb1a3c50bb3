"""Turn pydantic's errors into messages that say where, what was found and what to do."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

from pydantic import ValidationError

from uncertain_ypr.support.names import suggestion

_EXPECTED = {
    "float_type": "a number",
    "int_type": "a whole number",
    "bool_type": "true or false",
    "string_type": 'text in "quotes"',
    "list_type": "a [list]",
    "dict_type": "a table",
    "model_type": "a table",
    "finite_number": "a finite number",
}
_LIMITS = {
    "greater_than": ("gt", "above"),
    "greater_than_equal": ("ge", "at least"),
    "less_than": ("lt", "below"),
    "less_than_equal": ("le", "at most"),
}


def _location(parts: Sequence[str | int]) -> str:
    keys = (
        f"[{p + 1}]" if isinstance(p, int) else f".{p}"
        for p in parts
        if not re.search(r"\[|-(str|int|float)$|^(int|float)$", str(p))
    )
    return "".join(keys).lstrip(".").removesuffix(".value")


def _shown(value: Any) -> str:
    text = f'"{value}"' if isinstance(value, str) else str(value).lower() if isinstance(value, bool) else str(value)
    return text if len(text) <= 60 else text[:57] + "..."


def _explain(error: Mapping[str, Any]) -> str:
    kind, found, context = error["type"], error["input"], error.get("ctx", {})
    if kind == "missing":
        return "missing. Add it."
    if kind == "value_error":
        return str(context["error"])
    if kind == "literal_error":
        choices = re.findall("'(.*?)'", context["expected"])
        return f"found {_shown(found)}. {suggestion(str(found), choices)}"
    if kind in _LIMITS:
        key, words = _LIMITS[kind]
        percent = " Write a percentage as a fraction." if key[0] == "l" and context[key] in (1, 5) else ""
        return f"found {found:,}, but it must be {words} {context[key]:,.15g}.{percent}"
    if kind in _EXPECTED:
        text = f"found {_shown(found)}, but it must be {_EXPECTED[kind]}."
        if kind in ("float_type", "int_type") and isinstance(found, str):
            if re.fullmatch(r"\s*-?\d+,\d+\s*", found):
                return f"{text} It has a decimal comma: write it with a point, and without quotes."
            return f"{text} Write it without quotes or a unit."
        if kind == "list_type" and isinstance(found, dict):
            return "found one table, but it must be a list of them. Head it with [[double brackets]]."
        return text
    return f"found {_shown(found)}. {error['msg']}."


def describe_faults(error: ValidationError, *where: str | int) -> list[str]:
    """One message for each key at fault."""
    messages: dict[str, str] = {}
    errors = error.errors()
    # A season is tried as a row and as a list of rows. Only the nearer miss is worth telling.
    if any("season" in item["loc"] and item["type"] not in ("list_type", "float_type") for item in errors):
        errors = [e for e in errors if "season" not in e["loc"] or e["type"] not in ("list_type", "float_type")]
    for item in errors:
        messages.setdefault(_location([*where, *item["loc"]]), _explain(item))
    return [f"{key}: {message}" for key, message in messages.items()]
