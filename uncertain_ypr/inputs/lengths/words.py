"""What a header says, in English, Spanish, Portuguese, French and Indonesian.

Words are compared in lower case and without accents. They only ever choose among readings that a table's shape allows.
"""

import functools
import re
import unicodedata
from enum import Enum, IntEnum, auto

from uncertain_ypr.inputs.tables.rows import TOTALS


class Role(Enum):
    LENGTH = auto()
    LOWER = auto()  # a class's limits
    UPPER = auto()
    COUNT = auto()
    SHARE = auto()  # a count as a percentage
    WEIGHT = auto()
    YEAR = auto()
    DATE = auto()
    MONTH = auto()
    PART_OF_YEAR = auto()  # a day, week, quarter or season
    TRIP = auto()
    SPECIES = auto()
    STOCK = auto()
    GEAR = auto()  # or a fleet or a survey
    SEX = auto()
    PLACE = auto()
    OTHER = auto()  # known to be none of these, and to be no reason to split a sample


class TripWord(IntEnum):
    """What tells trips apart, the best first."""

    TRIP = auto()
    LANDING = auto()
    HAUL = auto()  # or a station
    SAMPLE = auto()
    VESSEL = auto()  # no trip by itself


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


_LENGTH_UNITS = {
    "mm": _words("mm millimetres millimeters milimetros milimeter"),
    "cm": _words("cm cms centimetres centimeters centimetros sentimeter"),
    "in": _words("in inch inches pulgadas polegadas pouces"),
    "m": _words("m"),
}
_WEIGHT_UNITS = {
    "g": _words("g gr gram grams gramos gramas grammes"),
    "kg": _words("kg kgs kilo kilos kilogram kilograms kilogramos quilos quilogramas kilogrammes"),
    "t": _words("t mt tn ton tons tonne tonnes tonelada toneladas"),
    "lb": _words("lb lbs pounds libras"),
    "oz": _words("oz"),
}
_UNIT_WORDS = frozenset().union(*_LENGTH_UNITS.values())
FILLERS = _words(
    "of the at per de del la el los las en por do da dos das em du des d le les par yang "
    "fish pez peces peixe peixes poisson poissons ikan"
)
_LENGTH = _words("talla tallas longitud longitudes longueur longueurs taille tailles comprimento comprimentos panjang")
_LENGTH_TYPES = _words("tl fl sl cl ml cw lt lf")
_MAY_BE_LENGTH = _LENGTH_TYPES | _words(
    "len lngt lgth lg size long comp compr pjg largo tamano tamanho ukuran lh ls lp lc ct cf cp cz dml pcl ljfl"
)
# With one of these, a header is of another length than the fish's, or says how that was measured.
_NOT_THE_FISH = _words(
    "vessel boat net mesh hook sample unit units type code method barco embarcacion embarcacao red rede malla malha "
    "muestra amostra unidad unidade tipo codigo navire bateau filet maille echantillon unite kapal jaring mata satuan"
)
_WEIGHT = _words("wt wgt wght tw bw mass biomass peso pesos masa massa biomasa biomassa poids biomasse berat bobot")
_SHARE = _words("percent percentage pct prop proportion rel relative relativa relatif porcentaje porcentagem "
                "percentagem pourcentage persen persentase")  # fmt: skip
_RUNNING = _words("cum cumul cumulative cumulee acum acumulada acumulado kumulatif")
_NUMBERING = _words("n no nr nb num number numero nro nomor id code codigo kode name nombre nome nom nama type tipo")
_LATITUDE = _words("lat latitude latitud lintang")
_LONGITUDE = _words("lon long longitud longitude")

_WHOLE_HEADERS = {
    Role.LENGTH: "l tl fl sl cl ml cw lt lf len lngt lngtclass lenclass size sizeclass class classes bin bins mid mids "
    "midpoint lmid lmids lenmids laenge lange lengde marcaclase puntomedio pontomedio centroclasse centreclasse "
    "nilaitengah tengahkelas selangkelas",
    Role.LOWER: "from lower lowerlimit lowerbound min lmin l1 lengthfrom lengthmin minlength lowerlength lengthlower "
    "desde limiteinferior liminf limiteinferieure borneinferieure batasbawah",
    Role.UPPER: "to upper upperlimit upperbound max lmax l2 lengthto lengthmax maxlength upperlength lengthupper "
    "hasta limitesuperior limsup limitesuperieure bornesuperieure batasatas",
    Role.COUNT: "n no nb nr nro num number numbers count counts freq frequency frequencies catch nfish nooffish "
    "numbermeasured raised raisednumber hlnoatlngt canoatlngt numberlength numberslength nlength catchno catchnumber "
    "catchnumbers canum anzahl individuals nindividuals "
    "cantidad frecuencia frec numero individuos ejemplares nindividuos noindividuos numindividuos numeroindividuos "
    "nejemplares noejemplares numeroejemplares frecuenciaabsoluta "
    "quantidade qtd qtde frequencia frequenciaabsoluta exemplares numeroexemplares "
    "effectif effectifs nombre frequence individus nbindividus nombreindividus "
    "jumlah jml frekuensi frek ekor jumlahekor jumlahindividu frekuensiekor",
    Role.YEAR: "year years yr yy yyyy ano anos anio annee annees an tahun thn jahr",
    Role.DATE: "date dates sampledate samplingdate fecha datum tanggal tgl data",
    Role.MONTH: "month months mon mes mois bulan bln",
    Role.PART_OF_YEAR: "day dia jour hari week semana semaine minggu quarter qtr trimestre triwulan kuartal season "
    "seas temporada saison musim period periodo periode",
    Role.TRIP: "trip haul tow set landing station vessel boat sample viaje marea lance muestra muestreo estacion barco "
    "embarcacion desembarque viagem amostra estacao arrasto embarcacao sortie maree trait echantillon navire "
    "sampel stasiun kapal",
    Role.SPECIES: "species sp spp taxon scientificname speccode commonname especie especies espece nombrecientifico "
    "nombrecomun nomecientifico nomscientifique spesies jenis namailmiah namalatin",
    Role.STOCK: "stock stocks fishstock stockkeylabel population poblacion populacao estoque stok",
    Role.GEAR: "gear fleet flt metier fishery survey cruise mesh meshsize arte artepesca aparejo flota pesqueria "
    "campana crucero malla petrecho frota pescaria campanha malha engin flottille campagne maille alat alattangkap "
    "armada survei",
    Role.SEX: "sex gender sexo sexe kelamin jeniskelamin",
    Role.PLACE: "site area port region zone location locality landingsite country sitio puerto zona localidad lugar "
    "pais porto local regiao lieu pays lokasi pelabuhan daerah wilayah",
    Role.OTHER: "id fishid index row age edad idade umur yearclass cohort depth profundidad profundidade profondeur "
    "kedalaman lat latitude latitud lintang lon longitude bujur nsamp nsamps effn nomor urut nourut",
}
_ROLE_OF = {word: role for role, words in _WHOLE_HEADERS.items() for word in words.split()}
# Whatever else the header holds, these are the fish's girth, age, ripeness or grade, which go with length, or remarks.
_NO_GROUP = _words(
    "girth circumference perimetro circunferencia circonference lingkar "
    "age edad idade umur maturity mature mat stage gonad gonads madurez estadio estado gonada maturidade maturacao "
    "estagio maturite stade tkg kematangan grade category cat categoria categorie kategori calibre "
    "note notes comment comments remark remarks obs nota notas observaciones observacoes remarques keterangan catatan"
)
_DATE = _words("date fecha tanggal data datum")
_DAY = _words("day dd dia jour hari tanggal tgl")
_TRIP_WORDS = {
    TripWord.TRIP: "trip viaje marea viagem sortie maree",
    TripWord.LANDING: "landing desembarque desembarco debarquement pendaratan",
    TripWord.HAUL: "haul tow set station operation lance estacion operacion arrasto estacao operacao trait stasiun "
    "operasi tarikan",
    TripWord.SAMPLE: "sample muestra muestreo amostra echantillon sampel",
    TripWord.VESSEL: "vessel boat barco embarcacion embarcacao navire bateau kapal",
}
_TRIP_WORD_OF = {word: kind for kind, words in _TRIP_WORDS.items() for word in words.split()}
_IDENTIFIER = "|".join(sorted(_NUMBERING - {"type", "tipo"} | {"cod", "ref"}))
_TRIP_HEADER = re.compile(rf"(?:{_IDENTIFIER})?({'|'.join(_TRIP_WORD_OF)})(?:{_IDENTIFIER})?")
_SURVEYS = _words("survey cruise campana crucero campanha campagne survei")
_FISHING = _words("fishing pesca peche penangkapan")


@functools.lru_cache(maxsize=4096)
def tokens(header: str) -> tuple[str, ...]:
    """``TallaMáx_cm`` has talla, max and cm."""
    bare = "".join(c for c in unicodedata.normalize("NFKD", header) if not unicodedata.combining(c))
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", bare).replace("%", " percent ").casefold()
    spaced = re.sub(r"\b([tfs]?l|l[tf]|length|talla)([mc]m)\b|\b(catch|weight|peso)(kg)\b", r"\1\3 \2\4", spaced)
    return tuple(re.findall(r"[^\W_]+", spaced))


def _unit(header: str, units: dict[str, frozenset[str]]) -> str | None:
    """A unit of one or two letters that is also a word or an initial counts only at the end, after a name."""
    found = tokens(header)
    for place, token in reversed(list(enumerate(found))):
        is_doubtful = token in ("m", "in", "g", "t", "gr", "mt", "tn")
        if not is_doubtful or 0 < place == len(found) - 1:
            for unit, words in units.items():
                if token in words:
                    return unit
    return None


def length_unit_of(header: str) -> str | None:
    """The unit in ``TL (mm)``, ``length_cm_FL`` or ``TLmm``."""
    return _unit(header, _LENGTH_UNITS)


def weight_unit_of(header: str) -> str | None:
    return _unit(header, _WEIGHT_UNITS)


def _names_a_weight(header: str) -> bool:
    found = tokens(header)
    is_word = any(token in _WEIGHT or token == "gewicht" or re.search("weight(?!ed|ing)", token) for token in found)
    return is_word or weight_unit_of(header) is not None


@functools.lru_cache(maxsize=4096)
def role_of(header: str) -> Role | None:
    """What a header plainly names."""
    found = tokens(header)
    core = [token for token in found if token not in FILLERS and token not in _UNIT_WORDS] or list(found)
    if _RUNNING.intersection(found):
        return Role.OTHER
    if _SHARE.intersection(found):
        return Role.SHARE
    if _names_a_weight(header) or core == ["w"]:
        return Role.WEIGHT
    if role := _ROLE_OF.get("".join(core)):
        return role
    if any(token in _LENGTH or "length" in token for token in found):
        return Role.OTHER if _NOT_THE_FISH.intersection(found) else Role.LENGTH
    if core and all(token in _LENGTH_TYPES or token in ("l", "len", "mm", "cm") for token in core):
        return Role.LENGTH
    if _NO_GROUP.intersection(found):
        return Role.OTHER
    if _DATE.intersection(found):
        return Role.DATE
    # "Haul no", "Código de especie" and "gear_type" name what their other word names.
    role = _ROLE_OF.get("".join(token for token in core if token not in _NUMBERING))
    return None if role in (Role.LENGTH, Role.LOWER, Role.UPPER, Role.COUNT) else role


def trip_word_of(header: str) -> TripWord | None:
    """What ``Haul no``, ``tripid`` or ``Operación de pesca`` names. ``Set type`` and ``Landing site`` name none."""
    match = _TRIP_HEADER.fullmatch("".join(token for token in tokens(header) if token not in FILLERS | _FISHING))
    return _TRIP_WORD_OF[match[1]] if match else None


def trip_word_in(label: str) -> bool:
    """Whether a label is that of one trip, as ``Haul 3`` is."""
    kinds = {_TRIP_WORD_OF.get(token.rstrip("0123456789")) for token in tokens(label)}
    return bool(kinds & {TripWord.TRIP, TripWord.LANDING, TripWord.HAUL})


def is_day(header: str) -> bool:
    """Whether a header may be that of the day of the month."""
    return "".join(tokens(header)) in _DAY


def may_be_length(header: str) -> bool:
    """Whether a header that has no plain role hints at a length, as ``LONG H (cm)`` does."""
    found = tokens(header)
    hints = bool(_MAY_BE_LENGTH.intersection(found)) or found[:1] == ("l",) or length_unit_of(header) in ("mm", "cm")
    return hints and not _NOT_THE_FISH.intersection(found)


def is_latitude(header: str) -> bool:
    return bool(_LATITUDE.intersection(tokens(header)))


def may_be_longitude(header: str) -> bool:
    """In Spanish, one word means both a length and a longitude."""
    return bool(_LONGITUDE.intersection(tokens(header))) and length_unit_of(header) not in ("mm", "cm")


def is_total(label: str) -> bool:
    """``Total``, ``Total 2023`` or ``Ambos``."""
    words = re.sub(r"[\d()=]+", "", label).strip()
    return bool(TOTALS.fullmatch(words)) or "".join(tokens(words)) in ("all", "both", "combined", "todos", "ambos")


def names_gears(header: str) -> bool:
    """Of the headers with that role, those of a gear or a fleet, and not of a survey."""
    return role_of(header) == Role.GEAR and not _SURVEYS.intersection(tokens(header))
