"""The unit and the type of length that follow a name in a column's header, as in ``Linf_cm_TL``."""

import re
import unicodedata
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

from .glossary import CENTIMETRES, GRAMS, PARAMETERS

# The kinds of quantity that have a unit, as the glossary writes them.
LENGTH, WEIGHT, RATE, AGE, CATCH, PRICE, COEFFICIENT, TEMPERATURE = (
    PARAMETERS[name].unit for name in ("Linf", "Winf", "K", "t0", "catch", "price", "a", "temperature")
)
YEARS = {"year": 1.0, "month": 1 / 12, "week": 7 / 365.25, "day": 1 / 365.25}


def _by_word(**spellings: str) -> dict[str, str]:
    return {word: meaning.rstrip("_") for meaning, words in spellings.items() for word in words.split()}


# In English, Spanish, Portuguese, French and Indonesian, without accents.
LENGTH_WORDS = _by_word(
    mm="mm millimetres millimeters milimetros milimeter",
    cm="cm cms centimetres centimeters centimetros sentimeter",
    m="m metres meters metros meter",
    in_="in inch inches",
)
WEIGHT_WORDS = _by_word(
    mg="mg",
    g="g gr gram grams grammes gramos gramas",
    kg="kg kgs kilogram kilograms kilos",
    t="t tonne tonnes toneladas",
    oz="oz",
    lb="lb lbs",
)
TIME_WORDS = _by_word(
    year="y yr yrs year years yearly annual ano anos an ans annee annees tahun thn",
    month="mo month months monthly mes meses mois bulan",
    week="wk week weeks semana semanas semaine semaines minggu",
    day="day days daily dia dias jour jours hari",
)
LENGTH_TYPES = _by_word(
    TL="tl lt ct total totale",
    FL="fl lf lh cf fork horquilla furcal fourche",
    SL="sl ls le lp cp standard estandar padrao",
    PCL="pcl",
    LJFL="ljfl",
    CL="cl",
    CW="cw",
    DW="dw",
    ML="ml dml",
)
_PER = ("per", "por", "par", "1")  # R writes (1/year) as ..1.year.
_CELSIUS = ("c", "oc", "degc", "celsius")
_FILLERS = ("length", "longitud", "comprimento", "longueur", "panjang", "en", "em", "dalam", "deg", "degrees")
# Units that are known for such, but have two meanings or are not converted.
_DOUBTFUL = ("%", "percent", "pct", "ft", "feet", "dm", "ton", "tons", "mt", "kt", "quarter")
_BOUNDARY = re.compile(r"[\s_.,:;/(\[-]+|(?<=[a-z\d])(?=[A-Z])")


def without_accents(text: str) -> str:
    return "".join(c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))


def _words(text: str) -> list[str]:
    text = without_accents(text).casefold().replace("/", " per ")
    text = re.sub(r"\^b\b", " ", text)
    text = re.sub(r"\bd\s*\^?[-−]1|per\s+d\b", " per day ", text)
    text = re.sub(r"(?<=[a-z])1\b", " 1", text)  # yr1 is yr-1 without its sign
    words = re.findall(r"[^\W_]+|[%$€£¥]", text)
    # "in" means inches only where no other unit follows it.
    units = {*LENGTH_WORDS, *WEIGHT_WORDS, *TIME_WORDS}
    return [word for i, word in enumerate(words) if word != "in" or not units & set(words[i + 1 :])]


@dataclass(frozen=True)
class Suffix:
    """What a header says after the name. ``other`` has the words that were not understood."""

    text: str = ""
    length: str | None = None
    weight: str | None = None
    time: str | None = None
    length_type: str | None = None
    is_per: bool = False
    is_celsius: bool = False
    other: tuple[str, ...] = ()

    @classmethod
    def of(cls, text: str) -> "Suffix":
        found: dict[str, str] = {}
        other, words = [], _words(text)
        kinds = {"length": LENGTH_WORDS, "weight": WEIGHT_WORDS, "time": TIME_WORDS, "length_type": LENGTH_TYPES}
        for word in words:
            kind = next((kind for kind, known in kinds.items() if word in known), None)
            if kind and kind not in found:
                found[kind] = kinds[kind][word]
            elif word not in (*_PER, *_CELSIUS, *_FILLERS):
                other.append(word)
        length, weight, time, length_type = map(found.get, kinds)
        is_per, is_celsius = any(word in _PER for word in words), any(word in _CELSIUS for word in words)
        return cls(text, length, weight, time, length_type, is_per, is_celsius, tuple(other))

    @property
    def has_unit(self) -> bool:
        return bool(self.length or self.weight or self.time or self.is_celsius)

    @property
    def looks_like_a_unit(self) -> bool:
        in_brackets = self.text.lstrip(" _").startswith(("(", "["))
        return self.has_unit or in_brackets or bool(self.length_type) or any(word in _DOUBTFUL for word in self.other)


def cuts(header: str) -> Iterator[tuple[str, str]]:
    """Each way to cut a header into a name and what follows it, the longest name first."""
    header = header.strip("'\"")
    yield header, ""
    for boundary in reversed(list(_BOUNDARY.finditer(header))):
        if boundary.start():
            yield header[: boundary.start()], header[boundary.start() :]


@dataclass(frozen=True)
class Conversion:
    """From a column's ``unit`` to the study's. ``length_ratio`` is for a, in which length is raised to b."""

    unit: str = ""
    factor: float = 1.0
    length_ratio: float = 1.0

    @property
    def changes_values(self) -> bool:
        return self.factor != 1 or self.length_ratio != 1

    def apply(self, value: float, b: float) -> float:
        if not self.changes_values:
            return value
        scale = self.factor if self.length_ratio == 1 else self.factor * self.length_ratio**b
        return float(f"{value * scale:.14g}")


def _may_mean_males(suffix: Suffix) -> bool:
    """Linf_m is as often that of males as in metres."""
    return "m" in _words(suffix.text) and not re.search(r"[(\[].*\bm\b", suffix.text)


def conversion(suffix: Suffix, kind: str, units: Mapping[str, str]) -> Conversion | None:
    """How a quantity of this kind comes into the study's ``units``, or None if the suffix leaves any doubt."""
    length, weight, time = suffix.length, suffix.weight, suffix.time
    other = set(suffix.other)
    if kind == PRICE:
        other.discard(units["currency"].casefold())
    if other or _may_mean_males(suffix) or suffix.is_celsius != (kind == TEMPERATURE):
        return None
    if suffix.length_type and kind not in (LENGTH, COEFFICIENT, ""):
        return None
    if kind == TEMPERATURE and not (length or weight or time):
        return Conversion(TEMPERATURE)
    if not suffix.has_unit:
        return Conversion() if suffix.length_type and not suffix.is_per else None
    if kind == LENGTH and length and not (weight or time or suffix.is_per):
        return Conversion(length, CENTIMETRES[length] / CENTIMETRES[units["length"]])
    if kind == WEIGHT and weight and not (length or time or suffix.is_per):
        return Conversion(weight, GRAMS[weight] / GRAMS[units["weight"]])
    if kind == AGE and time and not (length or weight or suffix.is_per):
        return Conversion(f"{time}s", YEARS[time])
    if kind == RATE and time and not (length or weight):
        return Conversion(f"per {time}", 1 / YEARS[time])
    if kind == CATCH and weight and not length and (time == "year" or not (time or suffix.is_per)):
        return Conversion(weight, GRAMS[weight] / GRAMS[units["catch"]])
    if kind == PRICE and weight and not (length or time):
        return Conversion(f"{units['currency']}/{weight}", GRAMS[units["catch"]] / GRAMS[weight])
    if kind == COEFFICIENT and length and weight and not time:
        length_ratio = CENTIMETRES[units["length"]] / CENTIMETRES[length]
        return Conversion(f"{weight}/{length}^b", GRAMS[weight] / GRAMS[units["weight"]], length_ratio)
    return None


def _is_a_label(word: str) -> bool:
    """Whether a word, such as "female", leaves the unit beside it as it is."""
    return word.isalpha() and word not in (*_DOUBTFUL, *LENGTH_WORDS, *WEIGHT_WORDS, *TIME_WORDS)


def stated_unit(header: str, kind: str, units: Mapping[str, str]) -> tuple[Suffix, Conversion] | None:
    """The unit in the header of a column whose quantity is known, whatever name it starts with."""
    for _, text in reversed(list(cuts(header))):
        if len(re.findall(r"[)\]]", text)) > len(re.findall(r"[(\[]", text)):
            continue  # the t of (1000 t) is not its unit
        suffix = Suffix.of(text)
        if kind in (LENGTH, WEIGHT, RATE, AGE) and suffix.length != "in":  # "in" may be the word
            suffix = replace(suffix, other=tuple(word for word in suffix.other if not _is_a_label(word)))
        if found := conversion(suffix, kind, units):
            return suffix, found
    return None
