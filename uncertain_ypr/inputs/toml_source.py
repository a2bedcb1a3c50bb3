"""A study as TOML text, and what is wrong with that text in a user's terms."""

import json
import re
import tomllib
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import tomli_w

from uncertain_ypr.errors import Notice, StudyError
from uncertain_ypr.support.arrays import Json
from uncertain_ypr.support.names import fold

from .keys.glossary import PARAMETERS, parameter_named
from .tables.text import decode, read_bytes

MAX_STUDY_BYTES = 1_000_000
_DECIMAL_COMMA = "Write numbers with a decimal point (0.96, not 0,96) and no thousands separator."
# Strings and comments come first, so that nothing in them is touched.
_VERBATIM = r'''"""[\s\S]*?"""|\'\'\'[\s\S]*?\'\'\'|"(?:\\.|[^"\\\n])*"|'[^'\n]*'|#[^\n]*'''


def _mend(text: str) -> str:
    """Quote keys such as L∞ and ΔC, which TOML allows only in quotes, and make odd spaces plain."""

    def mend(match: re.Match[str]) -> str:
        if match["space"]:
            return " "
        return f'"{match["key"]}"' if match["key"] and not re.fullmatch(r"[\w-]+", match["key"], re.A) else match[0]

    return re.sub(rf"{_VERBATIM}|(?P<space>[\u00a0\u202f])|(?P<key>(?<![\w∞∆/-])[\w∞∆/-]+)(?=[ \t]*=)", mend, text)


def _hint(line: str, problem: str) -> str:
    code = re.sub(_VERBATIM, "", line)
    if re.search(r"[“”„‘’]", code):
        return 'Use straight quotes ("), not typographic ones.'
    if re.search(r"\d,\d", re.sub(r"\[[^\[\];]*\]", "", code)) or re.search(r"[\[\s,]0\d", code):
        return f"This looks like a decimal comma. {_DECIMAL_COMMA}"
    if re.search(r"[−–]\s*\d", code):
        return "Use a plain hyphen as the minus sign."
    if "\\" in line:
        return "Write a Windows path with forward slashes, or put it in single quotes."
    if "overwrite" in problem or "twice" in problem or "Duplicate" in problem:
        return "This key or table is given twice. Keep one."
    if re.search(r"=\s*-?\.\d", code):
        return "Put a 0 before the decimal point."
    return 'Text needs "quotes", numbers take no unit, and a { table } stays on one line.'


def _refuse_comma_lists(text: str, path: Path) -> None:
    """``[1,5, 2,5]`` is valid TOML, but its author meant two numbers and not four."""
    code = re.sub(_VERBATIM, lambda match: "\n" * match[0].count("\n"), text)
    for match in re.finditer(r"\[([-\d,\s]+)\]", code):
        items = re.split(r",\s+", match[1].strip().rstrip(","))
        commas = [item.count(",") for item in items]
        if len(items) > 1 and max(commas) == 1:
            line = code.count("\n", 0, match.start()) + 1
            raise StudyError(
                f"{path}, line {line}: {' '.join(match[0].split())} seems to use a decimal comma. {_DECIMAL_COMMA} "
                "If these are whole numbers, put a space after every comma."
            )


def read_toml(path: Path) -> tuple[Json, list[Notice]]:
    return parse_toml(read_bytes(path, MAX_STUDY_BYTES), path)


def parse_toml(content: bytes, path: Path) -> tuple[Json, list[Notice]]:
    text, guessed = decode(content, path)
    notices = []
    if guessed:
        message = f"{path.name} is not Unicode and was read as Windows-1252. If names look wrong, save it as UTF-8."
        notices.append(Notice("encoding_guessed", message))
    try:
        data = tomllib.loads(_mend(text))
    except (ValueError, RecursionError) as error:
        problem = re.sub(r" \(at .*\)$", "", str(error))
        found = re.search(r"at line (\d+)", str(error))
        lines = text.rstrip("\n").split("\n")
        number = min(int(found[1]), len(lines)) if found else len(lines)
        line = lines[number - 1].strip()
        raise StudyError(
            f"{path}, line {number}: not valid TOML ({problem}): {line[:120]}\n  {_hint(line, problem)}"
        ) from None
    _refuse_comma_lists(text, path)
    return data, notices


def write_toml(data: Json) -> str:
    """Each parameter gets one line, as tomli_w would move the uncertain ones behind the others."""

    def pair(key: str, value: Any) -> str:
        inner = ", ".join(pair(*item) for item in value.items()) if isinstance(value, dict) else None
        return tomli_w.dumps({key: 0}).removesuffix("0\n") + (json.dumps(value) if inner is None else f"{{ {inner} }}")

    tables = tomli_w.dumps({key: value for key, value in data.items() if key != "parameters"})
    return "\n".join([tables, "[parameters]", *(pair(*item) for item in data["parameters"].items()), ""])


def _existing_key(table: Json, key: str) -> str:
    """The table's own spelling of a key, so that a setting replaces it."""
    if key in table:
        return key
    meant = parameter_named(key, PARAMETERS) or key
    return next((k for k in table if fold(parameter_named(k, PARAMETERS) or k) == fold(meant)), key)


def apply_settings(data: Json, settings: Sequence[str]) -> None:
    """Apply ``KEY=VALUE`` settings, whose keys are dotted paths such as ``sampling.n``."""
    for setting in settings:
        path, equals, text = (part.strip() for part in setting.partition("="))
        if not (path and equals and text):
            raise StudyError(f"--set {setting}: expected KEY=VALUE, such as sampling.n=1000.")
        try:
            value = tomllib.loads(f"value = {text}")["value"]
        except tomllib.TOMLDecodeError:
            if text[0] in "[{":
                raise StudyError(f"--set {setting}: the value is not valid TOML. {_hint(text, '')}") from None
            value = text
        node: Any = data
        parts = path.split(".")
        for depth, part in enumerate(parts, 1):
            key: str | int
            if isinstance(node, list):
                if not (part.isdecimal() and 1 <= int(part) <= len(node)):
                    raise StudyError(f"--set {setting}: {part} is not a position from 1 to {len(node)}.")
                key = int(part) - 1
            else:
                key = _existing_key(node, part)
                node.setdefault(key, {})
            if depth == len(parts):
                node[key] = value
            elif not isinstance(node[key], dict | list):
                node[key] = {"value": node[key]}
            node = node[key]
