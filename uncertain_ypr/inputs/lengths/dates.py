"""Years and dates as people and programs write them."""

import datetime
import functools
import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

MONTH_NAMES = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
# In English, Spanish, Portuguese, French and Indonesian. Three letters or more of a name will do.
_MONTHS = (
    "january enero janeiro janvier januari",
    "february febrero fevereiro fevrier februari pebruari",
    "march marzo marco mars maret",
    "april abril avril",
    "may mayo maio mai mei",
    "june junio junho juin juni",
    "july julio julho juillet juli",
    "august agosto aout agustus agt ags agst",
    "september septiembre setiembre setembro septembre",
    "october octubre outubro octobre oktober",
    "november noviembre novembro novembre nopember",
    "december diciembre dezembro decembre desember",
)
_MONTH_OF = {
    name[:size]: month
    for month, names in enumerate(_MONTHS, 1)
    for name in names.split()
    for size in range(3, len(name) + 1)
    if name[:size] != "jui"  # June or July
}
_YEAR = r"(?:19|20)\d\d"
_CENTURY_TURNS = 60  # a year written as 60 is 1960, and 59 is 2059
_EXCEL_EPOCH = datetime.date(1899, 12, 30)
_MOST_OTHER_WORDS = 3  # with more, it is a title
_LONGEST_LABEL = 60  # characters
_LINKING_WORDS = ("x", "de", "del", "of", "th", "st", "nd", "rd", "er")

DAY_FIRST, MONTH_FIRST, YEAR_FIRST = "day first", "month first", "year first"


@dataclass(frozen=True)
class Date:
    """What a label tells of its time. ``rest`` holds its other words, as in ``Trawl 2024``."""

    year: int | None
    month: int | None = None
    day: int | None = None
    rest: str = ""

    @property
    def order(self) -> tuple[int, int, int]:
        return self.year or 0, self.month or 0, self.day or 0


def full_year(digits: str) -> int:
    if len(digits) > 2:
        return int(digits)
    return int(digits) + (1900 if int(digits) >= _CENTURY_TURNS else 2000)


def _plain(label: str) -> str:
    """Without accents, quotes, the time of day, or the X that R puts before a digit."""
    text = "".join(c for c in unicodedata.normalize("NFKD", label) if not unicodedata.combining(c))
    text = re.sub(r"[ t]\d\d?:\d\d.*$", "", text.casefold().strip().strip("'\""))
    return re.sub(r"^x(?=\d)", "", text)


def _valid(year: str, month: str, day: str, rest: str) -> Date | None:
    if 1 <= int(month) <= 12 and 1 <= int(day) <= 31 and len(year) in (2, 4):
        return Date(full_year(year), int(month), int(day), rest)
    return None


def _from_three_numbers(first: str, second: str, third: str, style: str, rest: str) -> Date | None:
    if len(first) == 4 or (style == YEAR_FIRST and len(third) <= 2):
        return _valid(first, second, third, rest)
    return _valid(third, first, second, rest) if style == MONTH_FIRST else _valid(third, second, first, rest)


def _with_month_name(month: int, numbers: list[str], starts_with_number: bool, rest: str) -> Date | None:
    years = [number for number in numbers if re.fullmatch(_YEAR, number)]
    if len(numbers) > 2 or any(len(number) > 2 for number in numbers if number not in years):
        return None
    if not years and numbers and len(numbers[-1]) == 2 and (len(numbers) == 2 or not starts_with_number):
        years = numbers[-1:]  # Jan-23, or 15-Jan-23; but 15-Jan has no year
    days = list(numbers)
    if years:
        days.remove(years[0])
    return Date(full_year(years[0]) if years else None, month, int(days[0]) if days else None, rest)


def _from_year(text: str, numbers: list[str], rest: str) -> Date | None:
    """A year of four digits, perhaps with its month, or as a decimal year."""
    if len(numbers) == 1 and (packed := re.fullmatch(rf"({_YEAR})(0[1-9]|1[0-2])([0-3]\d)?", numbers[0])):
        return Date(int(packed[1]), int(packed[2]), int(packed[3]) if packed[3] else None, rest)
    if len(numbers) == 1 and (packed := re.fullmatch(rf"([0-3]\d)(0[1-9]|1[0-2])({_YEAR})", numbers[0])):
        return Date(int(packed[3]), int(packed[2]), int(packed[1]), rest)
    year = next((number for number in numbers if re.fullmatch(_YEAR, number)), None)
    if year is None:
        return None
    others = list(numbers)
    others.remove(year)
    if len(others) != 1:
        return Date(int(year), rest=rest)
    other = others[0]
    if rest in ("q", "t", "tw", "trim", "qtr") and 1 <= int(other) <= 4:
        return Date(int(year), 3 * int(other) - 1)  # a quarter stands at its middle month
    if re.fullmatch(rf"{year}[.,]\d+", text) and not re.fullmatch(r"0[1-9]|1[0-2]", other):
        month = int(float(f"0.{other}") * 12) + 1  # of a decimal year
        return Date(int(year), month if int(other) else None)
    is_month = len(other) <= 2 and 1 <= int(other) <= 12
    return Date(int(year), int(other) if is_month else None, rest=rest)


@functools.lru_cache(maxsize=16384)
def read_date(label: str, style: str = DAY_FIRST) -> Date | None:
    """``2023``, ``15/01/2023``, ``X15.01.2023``, ``20230115``, ``ene-23``, ``Mei``, or Excel's ``44941``."""
    text = _plain(label)
    numbers, words = re.findall(r"\d+", text), re.findall(r"[^\W\d_]+", text)
    month_word = next((word for word in words if word in _MONTH_OF), None)
    others = [word for word in words if word != month_word and word not in _LINKING_WORDS]
    if len(others) > _MOST_OTHER_WORDS or len(text) > _LONGEST_LABEL:
        return None
    rest = " ".join(others + re.findall("%", text))
    if month_word:
        date = _with_month_name(_MONTH_OF[month_word], numbers, text[:1].isdigit(), rest)
        return date if date and (date.year or not others) else None  # "Mar del Plata" is no month
    if re.fullmatch(r"[2-5]\d{4}", text):
        day = _EXCEL_EPOCH + datetime.timedelta(int(text))
        return Date(day.year, day.month, day.day)
    if three := re.search(r"(?<!\d)(\d{1,4})([-/._ ])(\d\d?)\2(\d{1,4})(?!\d)", text):
        is_year_short = max(len(three[1]), len(three[4])) < 4
        if is_year_short and three[0] != text:
            return None
        if is_year_short or re.search(_YEAR, three[0]):
            return _from_three_numbers(three[1], three[3], three[4], style, rest)
    if short := re.fullmatch(r"(0?[1-9]|1[0-2])/(\d\d)", text):
        return Date(full_year(short[2]), int(short[1]))
    return _from_year(text, numbers, rest)


def any_date(label: str) -> Date | None:
    """A label on its own, in whichever order it can be read."""
    return read_date(label) or read_date(label, MONTH_FIRST) or read_date(label, YEAR_FIRST)


def tells_month(label: str) -> bool:
    """Whether the month that is read from a label is one. That of ``2024 Q1`` or ``Jan-Mar 2024`` is not."""
    text = _plain(label)
    words = [word for word in re.findall(r"[^\W\d_]+", text) if word not in _LINKING_WORDS]
    if names := [word for word in words if word in _MONTH_OF]:
        return len(names) == 1
    return not words or bool(re.search(rf"{_YEAR}[-/._m]?\d\d(?!\d)|(?<![^\W_])\d\d[-/._]{_YEAR}", text))


def year_of(label: str) -> int | None:
    date = any_date(label)
    return date.year if date else None


def read_dates(labels: Sequence[str]) -> tuple[list[Date | None], str | None]:
    """All of an axis in one style, and that style if another would read them differently.

    The best style reads the most labels. Of equals, it is the one that has them in order, and then the one that spreads
    them over the most months: 1/2/2023 and 1/3/2023 are more likely two months than two days.
    """
    readings = {style: [read_date(label, style) for label in labels] for style in (DAY_FIRST, MONTH_FIRST, YEAR_FIRST)}

    def merit(style: str) -> tuple[int, bool, int]:
        dates = [date.order for date in readings[style] if date]
        is_in_order = all(a <= b for a, b in pairwise(dates)) or all(a >= b for a, b in pairwise(dates))
        return len(dates), is_in_order, 0 if style == YEAR_FIRST else len({date[:2] for date in dates})

    best = max(readings, key=merit)
    is_a_choice = any(
        dates != readings[best] and merit(style)[0] == merit(best)[0] for style, dates in readings.items()
    )
    read = [date or any_date(label) for date, label in zip(readings[best], labels, strict=True)]
    return read, best if is_a_choice else None
