"""A study with its files: opened from uploads, put into a mix, and saved again."""

import json
import posixpath
from collections.abc import Iterator
from pathlib import Path, PurePosixPath

from uncertain_ypr.errors import Fault, StudyError
from uncertain_ypr.inputs.keys.glossary import PARAMETERS, is_agemax
from uncertain_ypr.inputs.keys.units import Units
from uncertain_ypr.inputs.origin import locate, model_file
from uncertain_ypr.inputs.schema import StudyFile, named_files
from uncertain_ypr.inputs.sources import SOURCES
from uncertain_ypr.inputs.sources.source import Place
from uncertain_ypr.inputs.spelling import Speller
from uncertain_ypr.inputs.tables.text import read_bytes
from uncertain_ypr.inputs.toml_source import MAX_STUDY_BYTES, parse_toml, write_toml
from uncertain_ypr.mix.schema import Entry, FisheryFile
from uncertain_ypr.models.registry import BUILTIN
from uncertain_ypr.study.study import is_fishery, parameters_of_gears, refuse_newer
from uncertain_ypr.support.arrays import StudyData
from uncertain_ypr.support.names import fold, recognise

from . import messages
from .archives import Finder, Uploads, among, unpacked
from .document import Document, find, respelt
from .workspace import MAX_KEPT_BYTES, STUDY, Workspace, plain_name

_LISTED_SOURCES = [key for key, kind in SOURCES.items() if kind.is_list]
_LISTS = (*_LISTED_SOURCES, "scenarios", "species", "gears")
_TABLES = ("model", "parameters", "units", "lengths", "search", "sampling", "sensitivity", "advice", "species_table")
_OF_A_GEAR = (("lengths",), ("lengths", "where"), ("lengths", "columns"))
_INNER_TABLES: list[tuple[str | int, ...]] = [
    ("lengths", "where"),
    ("lengths", "columns"),
    *(("search", lever) for lever in ("F", "Lc", "effort", "mesh")),
]


def on_disk(path: str) -> bytes | None:
    """For a study that is named on the command line."""
    return read_bytes(Path(path), MAX_KEPT_BYTES) if Path(path).is_file() else None


def _places(data: StudyData) -> Iterator[Place]:
    """Where a study or a fishery names files."""
    yield from named_files(data)
    if isinstance(table := data.get("species_table"), dict):
        yield from ((table, key) for key in ("file", "template") if isinstance(table.get(key), str))
    for entry in data.get("species", ()):
        yield from _places(entry)


def _shape_faults(data: StudyData) -> list[Fault]:
    faults = [messages.not_a_table(key) for key in _TABLES if not isinstance(data.get(key, {}), dict)]
    for key in _LISTS:
        items = data.get(key, [])
        if not isinstance(items, list) or not all(isinstance(item, dict) for item in items):
            faults.append(messages.not_a_list_of_tables(key))
    return faults


def _spelt(data: StudyData, kind: type[StudyFile | FisheryFile | Entry], path: str) -> StudyData:
    """In the canonical spelling, and in a shape that the form can hold. Only agemax stays, for its warning."""
    faults: list[Fault] = []
    tables = {fold(key): x for key, x in data.items() if isinstance(x, dict)}
    typed = list(tables.get("parameters", ()))
    is_builtin = recognise(str(tables.get("model", {}).get("name", BUILTIN[0])), BUILTIN)
    names = [*PARAMETERS, *parameters_of_gears(data), *(() if is_builtin else typed)]
    data = Speller(names, faults).table(data, kind)
    faults += _shape_faults(data)
    inner = list(_INNER_TABLES)
    if not faults:
        inner += [("gears", i, *at) for i in range(len(data.get("gears", ()))) for at in _OF_A_GEAR]
        inner += [(key, i, "columns") for key in _LISTED_SOURCES for i in range(len(data.get(key, ())))]
    faults += [messages.not_a_table(f"{at[0]}.{at[-1]}") for at in inner if not isinstance(find(data, at), dict | None)]
    if faults:
        raise StudyError(*(messages.study_cannot_be_opened(Path(path), fault) for fault in faults))
    if is_builtin and any(map(is_agemax, typed)):
        return respelt(data, "longevity", "agemax")
    return dict(data)


class Opener:
    """Reads studies, and brings the files that they name into a workspace. Nothing else is read."""

    def __init__(self, workspace: Workspace, finder: Finder) -> None:
        self.workspace, self.finder = workspace, finder
        self.used: set[bytes] = set()

    def _beside(self, path: str, name: str) -> tuple[str, bytes | None]:
        if self.finder is on_disk:
            target = locate(name, Path(path).parent).as_posix()
        else:
            target = posixpath.normpath(posixpath.join(posixpath.dirname(path), name.replace("\\", "/")))
        if (content := self.finder(target)) is not None:
            self.used.add(content)
        return target, content

    def _localised(self, data: StudyData, path: str) -> StudyData:
        for table, key in _places({key: x for key, x in data.items() if key != "species"}):
            target, content = self._beside(path, table[key])
            if key == "template" and content is not None:
                content = write_toml({"parameters": {}} | self.open(target, content, stock=True)).encode()
            table[key] = plain_name(target) if content is None else self.workspace.add(target, content)
        name = str(find(data, ("model", "name")))
        if (file := model_file(name)) and (content := self._beside(path, file)[1]) is not None:  # kept, and never run
            data["model"]["name"] = self.workspace.add(file, content) + name.removeprefix(file)
        return data

    def _species(self, entry: StudyData, path: str) -> StudyData:
        """With its study in place."""
        known = {fold(key) for key in Entry.model_fields}
        own = _spelt({key: x for key, x in entry.items() if fold(key) in known}, Entry, path)
        inline = {key: x for key, x in entry.items() if fold(key) not in known}
        if inline or not isinstance(own.get("study"), str):
            return own | self._localised(_spelt(inline, StudyFile, path), path)
        target, content = self._beside(path, own.pop("study"))
        if content is None:
            raise StudyError(messages.species_file_missing(Path(target)))
        return as_species(self.open(target, content, stock=True)) | own

    def open(self, path: str, content: bytes, *, stock: bool = False) -> StudyData:
        name = PurePosixPath(path).name
        if len(content) > MAX_STUDY_BYTES:
            raise StudyError(messages.too_large_for_a_study(Path(path), MAX_STUDY_BYTES))
        data = json.loads(json.dumps(parse_toml(content, Path(name))[0], default=str))
        refuse_newer(data)
        if not is_fishery(data):
            return self._localised(_spelt(data, StudyFile, path), path)
        if stock:
            raise StudyError(messages.species_file_is_a_mix(Path(path)))
        data = self._localised(_spelt(data, FisheryFile, path), path)
        return data | {"species": [self._species(entry, path) for entry in data.get("species", ())]}


def as_species(study: StudyData) -> StudyData:
    """Its units are written out, as it would otherwise take the fishery's."""
    units = Units().model_dump(exclude_none=True)
    if any(name in study.get("parameters", ()) for name in ("catch", "price")):
        units["catch"] = "t"
    units |= study.get("units", {})
    tables = {key: x for key, x in study.items() if key not in ("title", "format")}
    return {"name": study.get("title", "Species")} | tables | {"units": units}


def open_uploads(workspace: Workspace, uploads: Uploads) -> dict[str, StudyData]:
    """The studies that no other one names. Other files are kept too, as a study may have been waiting for them."""
    files, studies = unpacked(uploads), {}
    opener = Opener(workspace, among(files))
    names = [name for name in files if name.casefold().endswith(".toml")]
    # A fishery first, so that its species are known for what they are.
    for name in sorted(names, key=lambda name: (name.count("/"), b"species" not in files[name].lower())):
        if files[name] not in opener.used:
            studies[name] = opener.open(name, files[name])
    has_table = any("species_table" in study for study in studies.values())
    for name, content in files.items():
        if name not in names and content not in opener.used and (name in uploads or has_table):
            workspace.add(name, content)
    return {name: study for name, study in studies.items() if files[name] not in opener.used}


def only(studies: dict[str, StudyData]) -> StudyData:
    if len(studies) > 1:
        raise StudyError(messages.several_studies([PurePosixPath(name).name for name in studies]))
    return next(iter(studies.values()))


def files_of(workspace: Workspace, document: Document) -> dict[str, bytes]:
    """A table of species can name further files, so with one, all are taken."""
    named = {table[key] for table, key in _places(document.data)}
    named.add(model_file(str(find(document.data, ("model", "name")))))
    takes_all = "species_table" in document.data
    paths = [path for path in workspace.files.glob("[!.]*") if takes_all or path.name in named]
    return {STUDY: document.toml().encode()} | {path.name: path.read_bytes() for path in sorted(paths)}
