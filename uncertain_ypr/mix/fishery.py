"""A checked fishery."""

import os
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any

from pydantic import PrivateAttr, ValidationError

from uncertain_ypr.errors import Fault, Notice, StudyError
from uncertain_ypr.inputs.faults import describe_faults
from uncertain_ypr.inputs.keys.glossary import PARAMETERS
from uncertain_ypr.inputs.origin import Origin, locate
from uncertain_ypr.inputs.schema import StudyFile
from uncertain_ypr.inputs.spelling import Speller, plain
from uncertain_ypr.inputs.tables import Account
from uncertain_ypr.study.stock_list import StockRow, StockTable, folder_name
from uncertain_ypr.study.study import Study, load_stock, parse, refuse_newer, respell_values
from uncertain_ypr.support.arrays import StudyData
from uncertain_ypr.support.names import fold

from . import file_messages as messages
from .schema import MAX_SPECIES, Entry, FisheryFile, SpeciesTable
from .species import Species, in_fishery

_Loader = Callable[[], tuple[Study, Entry]]


class SpeciesError(StudyError):
    """The ``sound`` species may have further faults, which show only when their files are read."""

    sound: Sequence[Species] = ()


def under(name: str, error: StudyError) -> list[Fault]:
    return error.inside("species", name)


class Fishery(FisheryFile):
    """A mix of species that has passed every check that needs no draws. Each table of the file is an attribute."""

    _members: list[Species] = PrivateAttr(default_factory=list)
    _notices: list[Notice] = PrivateAttr(default_factory=list)
    _accounts: list[Account] = PrivateAttr(default_factory=list)

    @classmethod
    def from_dict(cls, data: Mapping[str, Any], *, folder: str | os.PathLike[str] = ".") -> "Fishery":
        """Check a fishery given as nested dictionaries, with the same keys as a fishery file.

        Paths are relative to ``folder``. Raises :class:`StudyError` with every fault found.
        """
        if not isinstance(data, Mapping):
            raise StudyError(messages.fishery_is_no_dictionary(type(data)))
        return parse_fishery(plain(data), Origin(Path(folder).resolve()))

    def to_dict(self) -> dict[str, Any]:
        """The keys that were given, in the form that :meth:`from_dict` takes."""
        return self.model_dump(exclude_unset=True, exclude_none=True)


def species_of(fishery: Fishery) -> list[Species]:
    return fishery._members


def reading_of(fishery: Fishery) -> tuple[list[Notice], list[Account]]:
    return fishery._notices, fishery._accounts


def _listed(fishery: Fishery, data: StudyData, origin: Origin) -> tuple[Study, Entry]:
    faults: list[Fault] = []
    speller = Speller(PARAMETERS, faults)
    data = speller.keys(data, [*Entry.model_fields, *StudyFile.model_fields], "")
    inline = {key: data.pop(key) for key in list(data) if key not in Entry.model_fields}
    if "study" in data and inline:
        faults.append(messages.study_file_and_tables(next(iter(inline))))
    elif "study" not in data and not inline:
        faults.append(messages.species_has_no_study("study"))
    try:
        entry = Entry.model_validate(speller.table(data, Entry))
    except ValidationError as error:
        faults += describe_faults(error)
    try:
        if isinstance(file := data.get("study"), str):
            study = load_stock(locate(file, origin.folder), allow_code=origin.allow_code)
        elif inline and isinstance(units := inline.get("units", {}), dict):
            own = {fold(key) for key in units}
            inherited = {k: x for k, x in fishery.units.model_dump(exclude_none=True).items() if k not in own}
            study = parse(inline | {"units": inherited | units}, Origin(origin.folder, origin.allow_code))
        elif inline:
            faults.append(messages.units_are_no_table("units"))
    except StudyError as error:
        faults += error.faults
    if faults:
        raise StudyError(*faults)
    return study, entry


def _tabled(fishery: Fishery, source: SpeciesTable, origin: Origin) -> Iterator[tuple[str, _Loader]]:
    from uncertain_ypr.sampling.inputs import Inputs  # SciPy is slow to import

    template = load_stock(locate(source.template, origin.folder), allow_code=origin.allow_code)
    units = template.units
    template = template.but(
        units=units.but(catch=units.catch or fishery.units.catch, currency=units.currency or fishery.units.currency)
    )
    path = locate(source.file, origin.folder)
    table = StockTable(template, path, Inputs(template).centre.__getitem__, source, in_mix=True)
    fishery._notices += table.notices
    fishery._accounts.append(table.account)

    def load(row: StockRow) -> tuple[Study, Entry]:
        return table.study(row), Entry(name=row.name, protect=table.is_protected(row))

    return ((row.name or f"line {row.line} of {path.name}", partial(load, row)) for row in table.rows)


def _loaders(fishery: Fishery, origin: Origin, faults: list[Fault]) -> list[tuple[str, _Loader]]:
    found: list[tuple[str, _Loader]] = []
    for i, data in enumerate(fishery.species, 1):
        name = next((" ".join(str(x).split()) for key, x in data.items() if fold(key) == "name"), "")
        found.append((name or f"number {i}", partial(_listed, fishery, plain(data), origin)))
    try:
        if fishery.species_table:
            found += _tabled(fishery, fishery.species_table, origin)
    except StudyError as error:
        faults += [messages.species_table_unusable("species_table", cause) for cause in error.faults]
    if not faults and not 0 < len(found) <= MAX_SPECIES:
        raise StudyError(messages.wrong_number_of_species("species", len(found), MAX_SPECIES))
    return found


def _own_tables(data: StudyData, faults: list[Fault]) -> Fishery:
    """The file's own tables. If they have faults, a stand-in lets the species be checked too."""
    of_one_stock = {fold(key) for key in StudyFile.model_fields if key not in Fishery.model_fields}
    for key in [key for key in data if fold(key) in of_one_stock]:
        faults.append(messages.table_belongs_to_species(key))
        del data[key]
    data = Speller(PARAMETERS, faults).table(data, FisheryFile)
    respell_values(data, faults)
    try:
        return Fishery.model_validate(data)
    except ValidationError as error:
        faults += describe_faults(error)
        broken = {item["loc"][0] for item in error.errors()}
    return Fishery.model_validate({key: x for key, x in data.items() if key not in broken} | {"mesh": 1.0})


def parse_fishery(data: StudyData, origin: Origin) -> Fishery:
    refuse_newer(data)
    faults: list[Fault] = []
    fishery = _own_tables(data, faults)
    names: set[str] = set()
    folders: set[str] = set()
    fishery._notices += origin.notices
    for name, load in _loaders(fishery, origin, faults):
        try:
            if name in names:
                raise StudyError(messages.species_name_used_twice())
            names.add(name)
            study, entry = load()
            managed = {gear.name: gear.managed for gear in study.gears}
            study = in_fishery(study, entry.but(name=name), fishery)
            folder = folder_name(name, folders)
            fishery._members.append(Species(name, folder, study, entry.protect, entry.mesh_selects, managed))
        except StudyError as error:
            faults += under(name, error)
    currencies = {member.study.units.currency for member in fishery._members} - {None}
    if len(currencies) > 1:
        faults.append(messages.several_currencies("units.currency", len(currencies)))
    if faults:
        failure = SpeciesError(*faults)
        failure.sound = fishery._members
        raise failure
    return fishery
