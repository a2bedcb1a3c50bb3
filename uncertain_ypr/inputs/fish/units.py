"""The unit of a column of lengths, weights or times."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass

from uncertain_ypr.errors import Notice, StudyError
from uncertain_ypr.inputs.keys.glossary import CENTIMETRES, GRAMS
from uncertain_ypr.inputs.keys.header_units import LENGTH_WORDS, WEIGHT_WORDS, YEARS
from uncertain_ypr.inputs.lengths.words import Role, length_unit_of, may_be_length, role_of, weight_unit_of

from . import messages
from .messages import Heading
from .words import PLAIN_WORDS, TIME_UNITS, words_of

_UNCONVERTED = frozenset(("feet", "foot", "stone", "pound", "ounce", "hour", "quarter", "season", "fortnight"))
_LONGEST_ABBREVIATION = 3
_BRACKETS = re.compile(r"[(\[]([^)\]]*)")
_PRECISION = re.compile(r"nearest|below|[±~]|\+/-", re.IGNORECASE)


def _length_in(header: str) -> str | None:
    words = [word for word in words_of(header) if len(word) > 2]  # "m" and "in" count only in some places
    return length_unit_of(header) or next(filter(None, map(LENGTH_WORDS.get, words)), None)


def _weight_in(header: str) -> str | None:
    words = [word for word in words_of(header) if len(word) > 1 or word == "g"]
    return weight_unit_of(header) or next(filter(None, map(WEIGHT_WORDS.get, words)), None)


def _time_in(header: str) -> str | None:
    words = words_of(header)
    unit = next((TIME_UNITS[word] for word in reversed(words) if word in TIME_UNITS), None)
    return f"{unit}s" if unit else None


@dataclass(frozen=True)
class Dimension:
    """Length, weight or time. ``key`` is the study's key for its unit, and ``sizes`` has the size of each unit."""

    name: str
    key: str
    sizes: Mapping[str, float]
    unit_in: Callable[[str], str | None]

    def _unknown_words(self, header: str) -> list[str]:
        """Words before the name of a length say which length it is. A header with no known name starts with its own."""
        words, plain = list(words_of(header)), PLAIN_WORDS[self.name]
        if self is LENGTH:
            names = [i for i, word in enumerate(words) if role_of(word) == Role.LENGTH or may_be_length(word)]
            words = [word for i, word in enumerate(words) if i > min(names, default=0) and i not in names]
        elif not plain.intersection(words):
            words = words[1:]
        return [word for word in words if word not in plain]

    def _unknown_unit(self, header: str) -> str | None:
        """What looks like a unit and is not a known one: a multiple, a word in brackets, an abbreviation, a plural."""
        in_brackets = " ".join(_BRACKETS.findall(header))
        if self.unit_in(header):
            is_multiple = re.search(r"\d", in_brackets) and self.unit_in(f"x {in_brackets}")
            return in_brackets if is_multiple and not _PRECISION.search(in_brackets) else None
        for word in self._unknown_words(header):
            is_abbreviation = len(word) <= _LONGEST_ABBREVIATION and word != words_of(header)[0]
            if is_abbreviation or word.endswith("s") or word in _UNCONVERTED or word in words_of(in_brackets):
                return word
        return None

    def shown(self, heading: Heading, stated: str | None, notices: list[Notice]) -> str | None:
        """The unit that the study ``stated``, or else the one that the header shows. None if neither gives one.

        Raises :class:`StudyError` where the header seems to have a unit that is not known.
        """
        unknown = self._unknown_unit(heading.text)
        known = None if unknown else self.unit_in(heading.text)
        if stated:
            if known and known != stated:
                notices.append(messages.header_overruled(heading, known, self.key, stated))
            return stated
        if unknown:
            raise StudyError(messages.unit_not_known(f"{heading.table}.{self.key}", heading, unknown, list(self.sizes)))
        if not known and self is not WEIGHT and (words := self._unknown_words(heading.text)):
            notices.append(messages.word_may_be_unit(heading, words[-1], self.key))
        return known


LENGTH = Dimension("length", "unit", CENTIMETRES, _length_in)
WEIGHT = Dimension("weight", "weight_unit", GRAMS, _weight_in)
TIME = Dimension("time", "time_unit", {f"{unit}s": years for unit, years in YEARS.items()}, _time_in)
