"""Every parameter's name, meaning, unit and possible values."""

import math
from collections.abc import Collection, Iterable
from dataclasses import dataclass, replace
from typing import Any

from uncertain_ypr.support.names import fold, recognise


@dataclass(frozen=True)
class Domain:
    """The values that a quantity can take."""

    low: float = -math.inf
    high: float = math.inf
    includes_low: bool = False
    includes_high: bool = False

    def contains(self, x: Any) -> Any:
        above = x >= self.low if self.includes_low else x > self.low
        return above & (x <= self.high if self.includes_high else x < self.high)

    def __str__(self) -> str:
        parts = []
        if self.low > -math.inf:
            parts.append(f"{'at least' if self.includes_low else 'above'} {self.low:g}")
        if self.high < math.inf:
            parts.append(f"{'at most' if self.includes_high else 'below'} {self.high:g}")
        return " and ".join(parts) or "finite"


ANY = Domain()
POSITIVE = Domain(0)
NOT_NEGATIVE = Domain(0, includes_low=True)
RATE = Domain(0, 1, includes_low=True)
SHARE = Domain(0, 1, includes_low=True, includes_high=True)


@dataclass(frozen=True)
class Term:
    """A parameter. ``unit`` may hold ``{length}`` and ``{weight}``, which stand for the study's."""

    label: str
    unit: str = ""
    domain: Domain = ANY
    instead_of: str | None = None
    needs: tuple[str, ...] = ()
    hint: str = ""  # for an impossible value

    @property
    def help(self) -> str:
        return next((text for name, text in _HELP.items() if PARAMETERS[name] is self), self.hint)


_K, _LINF = ("K",), ("Linf",)
PARAMETERS = {
    "M": Term("Natural mortality", "per year", POSITIVE),
    "M_K": Term("Natural mortality over K", "", POSITIVE, "M"),
    "cm": Term("Conditional natural mortality", "", Domain(0, 1), "M", hint="Write 30% as 0.3."),
    "M_exponent": Term("Exponent of M by length", "", Domain(0, 3, includes_low=True), hint="Lorenzen's is 1, not -1."),
    "M_length": Term("Length at which natural mortality is M", "{length}", POSITIVE, None, _LINF),
    "K": Term("Growth coefficient", "per year", POSITIVE),
    "Linf": Term("Asymptotic length", "{length}", POSITIVE),
    "Linf_cv": Term(
        "Spread of Linf between fish",
        "",
        Domain(0, 1 / 3, includes_low=True),
        hint="It is the spread between fish, such as 0.1, and not doubt about the mean.",
    ),
    "t0": Term("Age at zero length", "years"),
    "L0": Term("Length at birth", "{length}", NOT_NEGATIVE, "t0", ("Linf", "K")),
    "Winf": Term("Asymptotic weight", "{weight}", POSITIVE),
    "a": Term(
        "Length-weight coefficient",
        "{weight}/{length}^b",
        POSITIVE,
        "Winf",
        _LINF,
        "If it is the intercept of a log10 regression, give 10 to that power.",
    ),
    "b": Term("Length-weight exponent", "", Domain(0, 10)),
    "tr": Term("Age at recruitment", "years", ANY, None, _K),
    "Lr": Term("Length at recruitment", "{length}", NOT_NEGATIVE, "tr", _LINF),
    "tmax": Term("Age at the end of the cohort", "years", POSITIVE, None, _K),
    "Lmax": Term("Length at the end of the cohort", "{length}", POSITIVE, "tmax", _LINF),
    "F": Term("Current fishing mortality", "per year", NOT_NEGATIVE, None, _K),
    "E": Term("Current exploitation rate", "", RATE, "F", hint="E is F/(F + M): write 50% as 0.5."),
    "F_M": Term("Current fishing mortality over M", "", NOT_NEGATIVE, "F"),
    "Z": Term("Current total mortality", "per year", POSITIVE, "F", _K),
    "cf": Term("Conditional fishing mortality", "", RATE, "F", _K, "Write 30% as 0.3."),
    "tc": Term("Current age at capture", "years", ANY, None, _K),
    "Lc": Term("Current length at capture", "{length}", NOT_NEGATIVE, "tc", _LINF),
    "C50": Term(
        "Current length at capture over Linf",
        "",
        Domain(0, 2, includes_low=True),
        "tc",
        hint="C50 is Lc/Linf: give a length as Lc.",
    ),
    "delta_C": Term(
        "Selection range over Linf",
        "",
        Domain(0, 1, includes_high=True),
        hint='delta_C is (L75 - L50)/Linf. For no range at all, use selectivity = "knife_edge".',
    ),
    "L75": Term("Length at 75% capture", "{length}", POSITIVE, "delta_C", _LINF),
    "SL95": Term("Length at 95% capture", "{length}", POSITIVE, "delta_C", _LINF),
    "dome_sd": Term("Spread of a dome-shaped gear", "{length}", POSITIVE, "delta_C", _LINF),
    "dome_sdlog": Term("Spread of a dome-shaped gear over its mode", "", Domain(0, 2), "delta_C"),
    "selection_factor": Term("Selection factor", "", POSITIVE, None, _LINF, "It is length at capture over mesh size."),
    "amplitude": Term(
        "Amplitude of seasonal growth", "", SHARE, hint="Above 1, fish would shrink in length each winter."
    ),
    "ts": Term("Summer point of growth", "years"),
    "Lm50": Term("Length at 50% maturity", "{length}", POSITIVE, None, _LINF),
    "tm": Term("Age at maturity", "years", NOT_NEGATIVE, "Lm50", _K),
    "Lm95": Term("Length at 95% maturity", "{length}", POSITIVE, None, ("Linf", "Lm50")),
    "fecundity_exponent": Term("Exponent of spawning output by length", "", Domain(0, 10)),
    "longevity": Term("Longevity", "years", POSITIVE),
    "temperature": Term("Mean water temperature", "°C", Domain(-5, 50), hint="Give it in degrees Celsius."),
    "release_mortality": Term("Share of released fish that die", "", SHARE, hint="Write 10% as 0.1."),
    "steepness": Term("Steepness of recruitment", "", Domain(0.2, 20), hint="Write 70% as 0.7. FishLife calls it h."),
    "sigma_R": Term("Spread of year classes", "", Domain(0, 3, includes_low=True), hint="It is an sdlog, such as 0.6."),
    "catch": Term("Current yearly landings", "{catch}", POSITIVE),
    "price": Term("Price of the catch", "{currency}/{catch}", NOT_NEGATIVE),
    "cost_share": Term(
        "Current cost of fishing over revenue", "", Domain(0, 5, includes_low=True), hint="Write 70% as 0.7."
    ),
    "M_multiplier": Term("Multiplier of M by age", "", POSITIVE),
}

AT = "@"  # joins a gear's name to that of its parameter or output, as in F@Trawl
SHARE_OF_LANDINGS = Term(
    "Share of the landings", "", POSITIVE, hint="Only with lengths. The gears' shares are scaled to a sum of 1."
)

# For those who meet a parameter for the first time.
_HELP = {
    "Linf": "The mean length that very old fish approach. It is not the largest fish seen.",
    "K": "How fast fish approach that length, in von Bertalanffy's curve.",
    "t0": "Usually a little below zero. It is 0 if left empty.",
    "L0": "The mean length at age 0, in place of t0. It suits sharks and rays, which are born large.",
    "a": "In weight = a × length^b. It is near 0.01 for grams and centimetres.",
    "b": "It is 3 if left empty.",
    "M": (
        "Deaths from all but fishing. An estimate is from longevity if you give that, and else, far less surely, "
        "from K."
    ),
    "fecundity_exponent": "Above b where large females give more eggs for their weight. It is b if left empty.",
    "longevity": "The oldest age that fish reach. It serves only to estimate M.",
    "F": "Deaths from fishing, among fish that are large enough for the gear.",
    "Lc": "The length at which the gear keeps half of the fish that it meets.",
    "L75": "A little above the length at capture. If left empty, the gear is a knife edge.",
    "sigma_R": "How much year classes differ, as an sdlog. With lengths, it is 0.6 if left empty.",
    "catch": "Optional. With it, the advice speaks of real landings.",
}

# A user's model may have had these names for quantities of its own before they were given a meaning.
MAY_BE_OWN = (
    "steepness", "catch", "price", "cost_share", "Linf_cv", "M_exponent", "M_length", "sigma_R", "fecundity_exponent",
    "L0",
)  # fmt: skip

# Other spellings, as :func:`..names.fold` leaves them and without dots: those of LBSPR, TropFishR and FishBase.
ALIASES = {
    "loo": "Linf", "l∞": "Linf", "linfinity": "Linf", "linfty": "Linf",
    "woo": "Winf", "w∞": "Winf", "winfinity": "Winf", "winfty": "Winf",
    "to": "t0", "tzero": "t0", "δc": "delta_C", "∆c": "delta_C", "dc": "delta_C",
    "m/k": "M_K", "lm": "Lm50", "lmat": "Lm50", "tmat": "tm", "tm50": "tm",
    "lc50": "Lc", "temp": "temperature", "f/m": "F_M", "sl50": "Lc", "sl75": "L75", "lc75": "L75", "lc95": "SL95",
    "lmat50": "Lm50", "lmat95": "Lm95", "l50mat": "Lm50", "l95mat": "Lm95", "tlinfinity": "Linf",
    "walpha": "a", "wbeta": "b", "lwa": "a", "lwb": "b", "vbk": "K", "vblinf": "Linf", "vbt0": "t0",
    "cvlinf": "Linf_cv", "mpow": "M_exponent", "fecb": "fecundity_exponent",
    "h": "steepness", "steep": "steepness", "landings": "catch",
    "currlc": "Lc", "currtc": "tc", "curre": "E", "currf": "F", "natmor": "M",
    "amax": "longevity", "agemax": "longevity", "maxage": "longevity", "longevitywild": "longevity",
}  # fmt: skip

# Names with more than one usual meaning.
AMBIGUOUS = {
    "l50": "Write Lc for the length at 50% capture, or Lm50 for the length at 50% maturity.",
    "l95": "Write SL95 for the length at 95% capture, or Lm95 for the length at 95% maturity.",
    "t50": "Write tc for the age at 50% capture, or tm for the age at 50% maturity.",
    "a50": "Write tc for the age at 50% capture, or tm for the age at 50% maturity.",
    "fm": "Is F or F/M meant? Write F for fishing mortality, as in TropFishR, or F_M for F/M, as in LBSPR.",
    "c": "Write C50 for Lc/Linf, or amplitude for the strength of seasonal growth.",
    "tanchor": "t_anchor is a time of year, not t0. Leave it out, and give t0 if you know it.",
}

LARGEST_SEEN = (
    "Lmax ends the cohort: no fish lives beyond it. If yours is the largest fish seen, leave it out "
    "(in a batch, with --ignore Lmax)."
)

AGEMAX = (
    "TropFishR's agemax is by default only 3/K, and no age that was seen. "
    "An M from it looks about three times surer than it is."
)

# Pairs that a real stock has in rising order.
ORDERED = (
    ("Lr", "Linf"), ("Lmax", "Linf"), ("Lr", "Lmax"), ("tr", "tmax"), ("t0", "tmax"),
    ("Lc", "L75"), ("Lc", "SL95"), ("Lm50", "Lm95"), ("L0", "Linf"),
)  # fmt: skip

CENTIMETRES = {"mm": 0.1, "cm": 1.0, "m": 100.0, "in": 2.54}
GRAMS = {"mg": 0.001, "g": 1.0, "kg": 1000.0, "t": 1e6, "oz": 28.349523125, "lb": 453.59237}


def ambiguity(name: str) -> str | None:
    """The question that a name with two meanings raises. F_M has one, although FM has two."""
    return None if name.strip().casefold() == "f_m" else AMBIGUOUS.get(fold(name))


def is_agemax(name: str) -> bool:
    """Whether a name is the one alias of longevity that may have been worked out from K."""
    return fold(name).strip("'\"").replace(".", "") == "agemax"


def parameter_named(name: str, known: Collection[str]) -> str | None:
    """The one of ``known`` that a name spells, or is an alias of."""
    if name in known or not ambiguity(name):
        alias = ALIASES.get(fold(name).replace(".", ""))
        return recognise(name, known) or (alias if alias in known else None)
    return recognise(name, [other for other in known if other not in PARAMETERS])


def own_name(name: str, gear: str) -> str:
    """Of a gear's parameter or output. The gear of a plain study has no name."""
    return f"{name}{AT}{gear}" if gear else name


def split_name(name: str) -> tuple[str, str]:
    """A parameter or an output, and the name of any gear that it is of."""
    plain, _, gear = name.partition(AT)
    return plain, gear


def term(name: str, own: Collection[str] = ()) -> Term:
    """The glossary's entry, or a blank one for a name that a user's model brings."""
    plain, gear = split_name(name)
    if gear:
        found = SHARE_OF_LANDINGS if plain == "share" else term(plain)
        instead_of = found.instead_of and own_name(found.instead_of, gear)
        return replace(found, label=f"{found.label}, {gear}", instead_of=instead_of)
    return Term(name) if name not in PARAMETERS or (name in own and name in MAY_BE_OWN) else PARAMETERS[name]


def quantity(name: str) -> str:
    """The parameter that a name stands for."""
    return term(name).instead_of or name


def spellings(of: str) -> list[str]:
    """Every name under which a quantity can be given."""
    return [name for name in PARAMETERS if quantity(name) == of] or [of]


def given_as(of: str, names: Iterable[str]) -> str | None:
    """The name among ``names`` that gives a quantity."""
    return next((name for name in names if quantity(name) == of), None)
