"""What the headers and cells of a sheet of single fish say, in the languages of :mod:`..lengths.words`."""

from uncertain_ypr.inputs.lengths.words import Role, may_be_length, role_of, tokens


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


_AGE = _words("age ages edad idade umur")
_NOT_AN_AGE = _words("structure method reader error sd se cv quality code id")
_STAGE = _words(
    "maturity mature mat stage gonad gonads madurez estadio maturidade maturacao estagio maturite stade tkg"
)
_RELEASE = _words("release released rel tagging tagged marking marked initial marcado marcaje marcacao marquage awal")
_RECAPTURE = _words("recapture recaptured recap rec recovery final recaptura akhir")
_AT_LARGE = _words("dt deltat liberty large libertad liberdade liberte elapsed")
_NOT_THE_BODY = _words("gonad gonads gonada gonade ovary liver stomach otolith gutted eviscerado catch sample muestra")
_YEARS_IN = {
    1.0: _words("year years yr yrs ano anos annee annees ans tahun"),
    1 / 12: _words("month months mes meses mois bulan"),
    1 / 365.25: _words("day days dia dias jour jours hari"),
}
IMMATURE = _words("0 no n false immature imm juvenile inmaduro inmadura imaturo imatura juvenil belummatang")
MATURE = _words("1 yes y true mature mat maduro madura matang adult adulto adulte")
UNKNOWN = _words("unknown unk undetermined indeterminate indet indeterminado inconnu nd")


def years_in_unit(header: str) -> float | None:
    """Of the unit of time that a header names."""
    return next((years for years, words in _YEARS_IN.items() if words.intersection(tokens(header))), None)


def _of_a_tag(header: str, moment: frozenset[str], number: str) -> str | None:
    found = set(tokens(header))
    if found & {f"l{number}", f"len{number}", f"length{number}"}:
        return "length"
    if not found & moment:
        return None
    if role_of(header) == Role.DATE:
        return "date"
    is_length = role_of(header) == Role.LENGTH or may_be_length(header) or found <= moment
    return "length" if is_length and role_of(header) != Role.WEIGHT else None


def quantity_of(header: str) -> str | None:
    """The key of ``columns`` that a header plainly is."""
    found, role = set(tokens(header)), role_of(header)
    for name, moment, number in (("release", _RELEASE, "1"), ("recapture", _RECAPTURE, "2")):
        if kind := _of_a_tag(header, moment, number):
            return name if kind == "length" else f"{name}_date"
    if role == Role.LENGTH:
        return "length"
    if role == Role.WEIGHT:
        return None if found & _NOT_THE_BODY else "weight"
    if found & _AT_LARGE or (len(found) == 1 and found & {"days", "years", "dias"}):
        return "years"
    if found & _AGE and not found & _NOT_AN_AGE:
        return "age"
    return "stage" if found & _STAGE else None
