"""Recognise names as people type them."""

import difflib
import re
import unicodedata
from collections.abc import Collection, Iterable

from .glossary import ALIASES


def fold(name: str) -> str:
    """A name without case, spaces, hyphens or underscores."""
    return re.sub(r"[\s_\-\u200b\ufeff]+", "", unicodedata.normalize("NFKC", name).casefold())


def recognise(name: str, known: Collection[str]) -> str | None:
    """The known name that ``name`` spells, if there is exactly one."""
    if name in known:
        return name
    folded = fold(name)
    matches = [other for other in known if fold(other) == folded]
    if matches:
        return matches[0] if len(matches) == 1 else None
    return ALIASES[folded] if ALIASES.get(folded) in known else None


def nearest(name: str, known: Iterable[str], cutoff: float = 0.6) -> str | None:
    by_fold = {fold(other): other for other in known}
    close = difflib.get_close_matches(fold(name), by_fold, n=1, cutoff=cutoff)
    return by_fold[close[0]] if close else None


def suggestion(name: str, known: Collection[str]) -> str:
    """A sentence that offers the nearest right name, or all of them."""
    close = nearest(name, known)
    return f"Did you mean {close}?" if close else f"Use one of: {', '.join(known)}."


def either(names: Iterable[str], word: str = "or") -> str:
    """``a, b or c``."""
    *others, last = names
    return f"{', '.join(others)} {word} {last}" if others else last
