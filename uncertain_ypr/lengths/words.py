"""What a header, or a sample's label, says."""

import re

from ..names import fold

_UNITS = {"mm": "mm", "cm": "cm", "m": "m", "in": "in", "inch": "in", "inches": "in"}
_WEIGHT_UNITS = {"g", "gr", "grams", "kg", "t", "tonnes", "lb", "lbs", "oz"}
_ROLES = {
    "length": "l tl fl sl cl ml cw lt len lngt lngtclass size sizeclass class classes bin bins mid mids midpoint lmid "
    "lmids lenmids talla longitud longueur taille comprimento panjang laenge länge lengde",
    "lower": "from lower lowerlimit lowerbound min lmin l1 lengthfrom lengthmin minlength lowerlength lengthlower",
    "upper": "to upper upperlimit upperbound max lmax l2 lengthto lengthmax maxlength upperlength lengthupper",
    "count": "n no nb num number numbers count counts freq frequency frequencies catch nfish nooffish numberoffish "
    "numbermeasured raised raisednumber hlnoatlngt canoatlngt numberatlength cantidad frecuencia effectif "
    "jumlah anzahl",
    "weight": "w wt wgt tw bw mass biomass peso poids berat gewicht",
    "year": "year years yr año ano anio année annee tahun jahr",
    "date": "date dates sampledate samplingdate fecha datum tanggal data sample period",
    "species": "species sp spp taxon scientificname speciescode speccode especie espèce",
    "other": "id age sex month day quarter haul station site maturity stage depth lat lon gear vessel trip fishid",
}
_ROLE_OF = {word: role for role, words in _ROLES.items() for word in words.split()}


def _tokens(header: str) -> list[str]:
    return re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", header).casefold())


def unit_of(header: str) -> str | None:
    """The unit of length in ``TL (mm)``, ``length_cm`` or ``TLmm``."""
    tokens = _tokens(header)
    joined = re.fullmatch(r"(?:[tfs]?l|length)([mc]m)", fold(header))
    return joined[1] if joined else _UNITS.get(tokens[-1]) if len(tokens) > 1 or fold(header) in ("mm", "cm") else None


def role_of(header: str) -> str | None:
    tokens = _tokens(header)
    if "weight" in fold(header) or _WEIGHT_UNITS & set(tokens[-1:]):
        return "weight"
    unit = unit_of(header)
    word = "".join(tokens[:-1] if unit and len(tokens) > 1 else tokens)
    return _ROLE_OF.get(word) or ("length" if "length" in word or (unit and not tokens[1:]) else None)


def year_of(label: str) -> str | None:
    """The year in ``2023``, ``15/01/2023``, ``X15.01.2023``, ``20230115``, ``Jan-23`` or Excel's ``44941``."""
    text = label.strip().strip("'\"")
    if sum(map(str.isalpha, text)) > 9:  # more than the name of a month
        return None
    if match := re.search(r"(?<!\d)(?:19|20)\d\d(?=(?:[01]\d(?:[0-3]\d)?)?(?!\d))", text):
        return match[0]
    if re.fullmatch(r"X?[2-5]\d{4}", text):
        return str(1900 + int((int(text.lstrip("X")) - 1) / 365.25))
    months = "jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec"
    if match := re.fullmatch(
        rf"(?:X?\d\d?[/.]\d\d?[/.]|(?:X?\d\d?\W)?(?:{months})[a-z]*\W?)(\d\d)", text, re.IGNORECASE
    ):
        return ("19" if match[1] >= "60" else "20") + match[1]
    return None
