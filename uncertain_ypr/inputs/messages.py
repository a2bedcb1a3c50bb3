"""The wording of what is wrong with a study's text or its keys. ``key`` is a dotted place, such as ``parameters.K``."""

import re
from collections.abc import Collection
from pathlib import Path
from typing import Any

from uncertain_ypr.errors import fault, warning
from uncertain_ypr.support.names import suggestion

from .keys.glossary import ambiguity
from .toml_text import without_strings

_LONGEST_VALUE = 60  # characters
_LONGEST_LINE = 120
_DECIMAL_COMMA = "Write numbers with a decimal point (0.96, not 0,96) and no thousands separator."

# By pydantic's name for the error.
TYPE_WORDS = {
    "float_type": "a number",
    "int_type": "a whole number",
    "bool_type": "true or false",
    "string_type": 'text in "quotes"',
    "list_type": "a [list]",
    "dict_type": "a table",
    "model_type": "a table",
    "finite_number": "a finite number",
}
_RELATION_WORDS = {"gt": "above", "ge": "at least", "lt": "below", "le": "at most"}
_REMEDIES_FOR_TOO_MANY = {
    "gears": "Join gears that catch fish of like lengths into one. Do not drop a gear, as its catch must be counted."
}
_TOPS_OF_FRACTIONS = (1, 5)  # the upper limits of the keys that tempt one to write a percentage


def _shown(value: Any) -> str:
    """A value much as the study file has it."""
    if isinstance(value, str):
        text = f'"{value}"'
    elif isinstance(value, bool):
        text = str(value).lower()
    else:
        text = str(value)
    if len(text) > _LONGEST_VALUE:
        return text[: _LONGEST_VALUE - len("...")] + "..."
    return text


# The names of keys


@fault
def unknown_key(key: str, name: str, known: Collection[str]) -> str:
    are_quantities = any(other in known for other in ("Linf", "Lc", "maturity", "sdlog"))
    return f"{key}: unknown key. {suggestion(name, known, quantities=are_quantities)}"


@fault
def ambiguous_key(key: str, name: str) -> str:
    return f"{key}: unknown key. {ambiguity(name)}"


@fault
def key_of_another_table(key: str, home: str) -> str:
    return f"{key}: unknown key. It belongs under [{home}]."


@fault
def key_of_the_top(key: str) -> str:
    return f"{key}: unknown key. It belongs at the top of the file, or as a table of its own."


@fault
def key_given_twice(key: str, name: str, other_spelling: str) -> str:
    return f"{key}: {name} is given twice, also as {other_spelling}. Keep one."


# The values of keys


@fault
def key_missing(key: str) -> str:
    return f"{key}: missing. Add it."


@fault
def refused_by_validator(key: str, error: ValueError) -> str:
    """A table's own validator words what it refuses."""
    return f"{key}: {error}"


@fault
def not_a_choice(key: str, found: Any, choices: Collection[str]) -> str:
    return f"{key}: found {_shown(found)}. {suggestion(str(found), choices)}"


@fault
def beyond_limit(key: str, found: float, relation: str, limit: float) -> str:
    """``relation`` is gt, ge, lt or le."""
    text = f"{key}: found {found:,}, but it must be {_RELATION_WORDS[relation]} {limit:,.15g}."
    if relation in ("lt", "le") and limit in _TOPS_OF_FRACTIONS:
        return f"{text} Write a percentage as a fraction."
    return text


@fault
def wrong_type(key: str, found: Any, expected: str) -> str:
    """``expected`` is one of :data:`TYPE_WORDS`."""
    if expected == "list_type" and isinstance(found, dict):
        return f"{key}: found one table, but it must be a list of them. Head it with [[double brackets]]."
    text = f"{key}: found {_shown(found)}, but it must be {TYPE_WORDS[expected]}."
    if expected in ("float_type", "int_type") and isinstance(found, str):
        if re.fullmatch(r"\s*-?\d+,\d+\s*", found):
            return f"{text} It has a decimal comma: write it with a point, and without quotes."
        return f"{text} Write it without quotes or a unit."
    return text


@fault
def left_empty(key: str, found: Any) -> str:
    return f"{key}: found {_shown(found)}, which is empty. Fill it in, or leave the key out if it is not needed."


@fault
def too_few_entries(key: str, count: int, fewest: int) -> str:
    return f"{key}: the list needs {fewest} entries, but it has only {count}. Add {fewest - count}."


@fault
def too_many_entries(key: str, count: int, most: int) -> str:
    remedy = _REMEDIES_FOR_TOO_MANY.get(key, f"Remove {count - most}.")
    return f"{key}: the list has {count} entries, but it may have at most {most}. {remedy}"


@fault
def invalid_value(key: str, found: Any, detail: str) -> str:
    """For the rarer errors, ``detail`` is what pydantic says."""
    return f"{key}: found {_shown(found)}. {detail}."


# The text of the file


@warning("encoding_guessed")
def encoding_guessed(path: Path) -> str:
    return f"{path.name} is not Unicode and was read as Windows-1252. If names look wrong, save it as UTF-8."


def _toml_remedy(text: str, detail: str = "") -> str:
    """The likeliest cause. tomllib has no codes, so only its ``detail`` tells of a key that is given twice."""
    code = without_strings(text)
    outside_lists = re.sub(r"\[[^\[\];]*\]", "", code)
    if re.search(r"[“”„‘’]", code):
        return 'Use straight quotes ("), not typographic ones.'
    if re.search(r"\d,\d", outside_lists) or re.search(r"[\[\s,]0\d", code):
        return f"This looks like a decimal comma. {_DECIMAL_COMMA}"
    if re.search(r"[−–]\s*\d", code):
        return "Use a plain hyphen as the minus sign."
    if "\\" in text:
        return "Write a Windows path with forward slashes, or put it in single quotes."
    if "overwrite" in detail or "twice" in detail or "Duplicate" in detail:
        return "This key or table is given twice. Keep one."
    if re.search(r"=\s*-?\.\d", code):
        return "Put a 0 before the decimal point."
    return 'Text needs "quotes", numbers take no unit, and a { table } stays on one line.'


@fault
def not_toml(path: Path, line: int, text: str, detail: str) -> str:
    """``text`` is that of the line, and ``detail`` what tomllib says."""
    return f"{path}, line {line}: not valid TOML ({detail}): {text[:_LONGEST_LINE]}\n  {_toml_remedy(text, detail)}"


@fault
def decimal_comma_in_list(path: Path, line: int, text: str) -> str:
    return (
        f"{path}, line {line}: {' '.join(text.split())} seems to use a decimal comma. {_DECIMAL_COMMA} "
        "If these are whole numbers, put a space after every comma."
    )


# Settings on the command line


@fault
def setting_incomplete(setting: str) -> str:
    return f"--set {setting}: expected KEY=VALUE, such as sampling.n=1000."


@fault
def setting_not_toml(setting: str, value: str) -> str:
    return f"--set {setting}: the value is not valid TOML. {_toml_remedy(value)}"


@fault
def setting_outside_list(setting: str, position: str, size: int) -> str:
    return f"--set {setting}: {position} is not a position from 1 to {size}."


# Gears


@fault
def for_study_and_gear(key: str, gear: str) -> str:
    return f'{key}: it is given both for the study and for the gear "{gear}". Keep the one under [[gears]].'
