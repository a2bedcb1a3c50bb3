"""What the headers of a sheet of single fish say, in the languages of :mod:`..lengths.words`.

A header is a name, with perhaps a unit and some words that change nothing. Any other word is a reason to ask, so the
lists here need not be complete: a word that they lack costs the user a question, and never a wrong number.
"""

import functools
import re

from uncertain_ypr.inputs.keys.header_units import LENGTH_TYPES, LENGTH_WORDS, TIME_WORDS, WEIGHT_WORDS
from uncertain_ypr.inputs.lengths.words import FILLERS, Role, may_be_length, role_of, tokens, weight_unit_of


def word_set(text: str) -> frozenset[str]:
    return frozenset(text.split())


_AGE = word_set("age ages edad idade umur")
_NOT_AN_AGE = word_set("structure method reader error sd se cv quality code id unit units")
_STAGE = word_set(
    "maturity mature mat stage gonad gonads madurez estadio maturidade maturacao estagio maturite stade tkg"
)
_RELEASE = word_set(
    "release released rel tagging tagged mark marking marked initial marcado marcaje marcacao marquage awal"
)
_RECAPTURE = word_set("recapture recaptured recap rec recovery final recaptura akhir")
_AT_LARGE = word_set("dt deltat liberty large libertad liberdade liberte elapsed")
_TIME = word_set("time tiempo tempo temps waktu")
_WEIGHT = word_set(
    "weight weights wt wgt wght w tw bw ww p pt mass peso pesos masa massa poids masse berat bobot gewicht"
)
# Words that leave a column what its name says, and that are no unit.
_OF_ANY = FILLERS | word_set("in en dalam a au an total totale tot obs observed measured individual indiv ind raw")
_OF_LENGTH = word_set("class classes mid midpoint mean avg est capture body") | {*LENGTH_TYPES, *_RELEASE, *_RECAPTURE}
_OF_WEIGHT = word_set(
    "whole body wet round fresh live landed entero corporal humedo vivo fresco inteiro umido entier vif frais humide "
    "tubuh basah individu individuo individuel"
)
_OF_TIME = word_set(
    "oto otolith otoliths scale scales spine spines vertebra vertebrae ring rings annuli consensus agreed final est "
    "estimated assigned read reading decimal dec frac fractional true class group capture mean delta out t date"
)
PLAIN_WORDS = {
    "length": _OF_ANY | _OF_LENGTH,
    "weight": _OF_ANY | _OF_WEIGHT | _WEIGHT,
    "time": _OF_ANY | _OF_TIME | _AGE | _AT_LARGE | _TIME | _RELEASE | _RECAPTURE,
}
TIME_UNITS = TIME_WORDS | {"d": "day", "dys": "day"} | dict.fromkeys(("mon", "mos", "mth", "mths"), "month")
_KNOWN = frozenset().union(*PLAIN_WORDS.values(), TIME_UNITS, LENGTH_WORDS, WEIGHT_WORDS)
_JOINED = re.compile(r"(.*?)(age|edad|idade|umur|weight|wt|peso|length)(.*)")


@functools.lru_cache(maxsize=4096)
def words_of(header: str) -> tuple[str, ...]:
    """Without digits, and with ``agemonths`` or ``gonadweight`` as two words. ``average`` stays one."""
    found: list[str] = []
    for word in filter(None, (token.strip("0123456789") for token in tokens(header))):
        parts = [part for part in match.groups() if part] if (match := _JOINED.fullmatch(word)) else []
        is_joined = match and (match[2] in ("weight", "length") or _KNOWN.issuperset(parts))
        found += parts if is_joined else [word]
    return tuple(found)


def doubtful_words_of_weight(header: str) -> list[str]:
    """The words that may make it the weight of gonads, of a gutted fish or of a whole sample."""
    return [
        word
        for word in words_of(header)
        if word not in PLAIN_WORDS["weight"] and word not in WEIGHT_WORDS and not weight_unit_of(f"W {word}")
    ]


def names_a_weight(header: str) -> bool:
    """Of any part of the fish."""
    return role_of(header) == Role.WEIGHT or bool(set(words_of(header)) & (_WEIGHT - {"w", "p", "pt"}))


def hints_at_age(header: str) -> bool:
    return bool(re.search("age|edad|idade|umur", "".join(tokens(header)))) and not quantity_of(header)


def hints_at_time(header: str) -> bool:
    """As ``deltaTime`` and ``days_out`` do. ``Month`` and ``Year`` are parts of a date."""
    found = set(words_of(header))
    is_a_span = found & _TIME or (found & TIME_UNITS.keys() and not role_of(header))
    return bool(is_a_span) and not quantity_of(header)


def _of_a_tag(header: str, moment: frozenset[str], number: str) -> str | None:
    """Whether a header is that of the length or of the date at one moment: the release, or the recapture."""
    found, joined = set(tokens(header)), "".join(tokens(header))
    if found & {f"l{number}", f"len{number}", f"length{number}"}:
        return "length"
    if joined in (f"t{number}", f"time{number}", f"date{number}"):
        return "date"
    if not found & moment:
        return None
    if role_of(header) == Role.DATE:
        return "date"
    is_length = role_of(header) == Role.LENGTH or may_be_length(header) or (found <= moment and found != {"mark"})
    return "length" if is_length and role_of(header) != Role.WEIGHT else None


def quantity_of(header: str) -> str | None:
    """The key of ``columns`` that a header plainly is."""
    found = set(words_of(header))
    for name, moment, number in (("release", _RELEASE, "1"), ("recapture", _RECAPTURE, "2")):
        if kind := _of_a_tag(header, moment, number):
            return name if kind == "length" else f"{name}_date"
    if role_of(header) == Role.LENGTH:
        return "length"
    if names_a_weight(header):
        return None if doubtful_words_of_weight(header) else "weight"
    if found & _AT_LARGE or (len(found) == 1 and found & {"days", "weeks", "years", "dias"}):
        return "years"
    if found & _AGE and not found & _NOT_AN_AGE:
        return "age"
    return "stage" if found & _STAGE else None
