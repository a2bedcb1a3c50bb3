"""Recognise names as people type them."""

import difflib
import functools
import re
import unicodedata
from collections.abc import Collection, Iterable

_SHORTEST_WITH_SLIPS = 4  # letters
_SHORTEST_WORD = 8  # letters. In a name this long, any near likeness is a slip
_NEAR_LIKENESS = 0.85


@functools.lru_cache(maxsize=4096)
def fold(name: str) -> str:
    """A name without case, spaces, hyphens or underscores."""
    return re.sub(r"[\s_\-\u200b\ufeff]+", "", unicodedata.normalize("NFKC", name).casefold())


def recognise(name: str, known: Collection[str]) -> str | None:
    """The known name that ``name`` spells, if there is exactly one."""
    if name in known:
        return name
    matches = [other for other in known if fold(other) == fold(name)]
    return matches[0] if len(matches) == 1 else None


def nearest(name: str, known: Iterable[str], cutoff: float = 0.6) -> str | None:
    by_fold = {fold(other): other for other in known}
    close = difflib.get_close_matches(fold(name), by_fold, n=1, cutoff=cutoff)
    return by_fold[close[0]] if close else None


def _is_slip(typed: str, name: str) -> bool:
    """In a short symbol, another letter or digit is another quantity: Lr50 is not Lm50, nor Wmax Lmax."""
    has_same_numbers = re.findall(r"\d+", typed) == re.findall(r"\d+", name)
    if typed[:1] != name[:1] or not has_same_numbers or len(name) < _SHORTEST_WITH_SLIPS:
        return False
    shorter, longer = sorted((typed, name), key=len)
    has_letters_swapped = sorted(typed) == sorted(name)
    differs_by_one_letter = any(longer[:i] + longer[i + 1 :] == shorter for i in range(len(longer)))
    if has_letters_swapped or differs_by_one_letter:
        return True
    return len(name) >= _SHORTEST_WORD and difflib.SequenceMatcher(None, typed, name).ratio() >= _NEAR_LIKENESS


def mistyped(name: str, known: Iterable[str]) -> str | None:
    """The one quantity of which ``name`` is a slip of the fingers."""
    found = [other for other in known if _is_slip(fold(name), fold(other))]
    return found[0] if len(found) == 1 else None


def suggestion(name: str, known: Collection[str], *, quantities: bool = False) -> str:
    """A sentence that offers the nearest right name, or all of them. Names of ``quantities`` must be very near."""
    close = mistyped(name, known) if quantities else nearest(name, known)
    return f"Did you mean {close}?" if close else f"Use one of: {', '.join(known)}."


def either(names: Iterable[str], word: str = "or") -> str:
    """``a, b or c``."""
    *others, last = names
    return f"{', '.join(others)} {word} {last}" if others else last


def quoted(names: Iterable[str], word: str = "and") -> str:
    return either((f'"{name}"' for name in names), word)


def counted(n: int, noun: str) -> str:
    """``1 row``, ``2,000 rows``."""
    return f"1 {noun}" if n == 1 else f"{n:,} {noun}s"
