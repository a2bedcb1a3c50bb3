"""A study as TOML text, and what is wrong with that text in a user's terms."""

import json
import re
import tomllib
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import tomli_w

from uncertain_ypr.errors import Notice, StudyError
from uncertain_ypr.support.arrays import StudyData
from uncertain_ypr.support.names import fold

from . import messages
from .keys.glossary import PARAMETERS, parameter_named
from .tables.text import decode, read_bytes
from .toml_text import VERBATIM

MAX_STUDY_BYTES = 1_000_000


def _mend(text: str) -> str:
    """Quote keys such as L∞ and ΔC, which TOML allows only in quotes, and make odd spaces plain."""

    def mend(match: re.Match[str]) -> str:
        if match["space"]:
            return " "
        if match["key"] and not re.fullmatch(r"[\w-]+", match["key"], re.ASCII):
            return f'"{match["key"]}"'
        return match[0]

    odd_space = r"(?P<space>[\u00a0\u202f])"
    key = r"(?P<key>(?<![\w∞∆/-])[\w∞∆/-]+)(?=[ \t]*=)"
    # Strings and comments come first, so that nothing in them is touched.
    return re.sub(f"{VERBATIM}|{odd_space}|{key}", mend, text)


def _refuse_comma_lists(text: str, path: Path) -> None:
    """``[1,5, 2,5]`` is valid TOML, but its author meant two numbers and not four."""
    code = re.sub(VERBATIM, lambda match: "\n" * match[0].count("\n"), text)
    for match in re.finditer(r"\[([-\d,\s]+)\]", code):
        items = re.split(r",\s+", match[1].strip().rstrip(","))
        commas = [item.count(",") for item in items]
        if len(items) > 1 and max(commas) == 1:
            line = code.count("\n", 0, match.start()) + 1
            raise StudyError(messages.decimal_comma_in_list(path, line, match[0]))


def read_toml(path: Path) -> tuple[StudyData, list[Notice]]:
    return parse_toml(read_bytes(path, MAX_STUDY_BYTES), path)


def parse_toml(content: bytes, path: Path) -> tuple[StudyData, list[Notice]]:
    text, guessed = decode(content, path)
    notices = [messages.encoding_guessed(path)] if guessed else []
    try:
        data = tomllib.loads(_mend(text))
    except (ValueError, RecursionError) as error:
        detail = re.sub(r" \(at .*\)$", "", str(error))
        found = re.search(r"at line (\d+)", str(error))
        lines = text.rstrip("\n").split("\n")
        number = min(int(found[1]), len(lines)) if found else len(lines)
        raise StudyError(messages.not_toml(path, number, lines[number - 1].strip(), detail)) from None
    _refuse_comma_lists(text, path)
    return data, notices


def write_toml(data: StudyData) -> str:
    """Each parameter gets one line, as tomli_w would move the uncertain ones behind the others."""

    def pair(key: str, value: Any) -> str:
        start = tomli_w.dumps({key: 0}).removesuffix("0\n")  # the key, in quotes if it needs them, and its = sign
        if isinstance(value, dict):
            inner = ", ".join(pair(*item) for item in value.items())
            return f"{start}{{ {inner} }}"
        return start + json.dumps(value)

    tables = tomli_w.dumps({key: value for key, value in data.items() if key != "parameters"})
    return "\n".join([tables, "[parameters]", *(pair(*item) for item in data["parameters"].items()), ""])


def _existing_key(table: StudyData, key: str) -> str:
    """The table's own spelling of a key, so that a setting replaces it."""
    if key in table:
        return key
    meant = parameter_named(key, PARAMETERS) or key
    return next((k for k in table if fold(parameter_named(k, PARAMETERS) or k) == fold(meant)), key)


def apply_settings(data: StudyData, settings: Sequence[str]) -> None:
    """Apply ``KEY=VALUE`` settings, whose keys are dotted paths such as ``sampling.n``."""
    for setting in settings:
        path, equals, text = (part.strip() for part in setting.partition("="))
        if not (path and equals and text):
            raise StudyError(messages.setting_incomplete(setting))
        try:
            value = tomllib.loads(f"value = {text}")["value"]
        except tomllib.TOMLDecodeError:
            if text[0] in "[{":
                raise StudyError(messages.setting_not_toml(setting, text)) from None
            value = text
        node: Any = data
        parts = path.split(".")
        for depth, part in enumerate(parts, 1):
            key: str | int
            if isinstance(node, list):
                if not (part.isdecimal() and 1 <= int(part) <= len(node)):
                    raise StudyError(messages.setting_outside_list(setting, part, len(node)))
                key = int(part) - 1
            else:
                key = _existing_key(node, part)
                node.setdefault(key, {})
            if depth == len(parts):
                node[key] = value
            elif not isinstance(node[key], dict | list):
                node[key] = {"value": node[key]}
            node = node[key]
