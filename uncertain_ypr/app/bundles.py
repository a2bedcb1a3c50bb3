"""A study with its files: opened from uploads, put into a mix, and saved again."""

import json
import posixpath
from collections.abc import Iterator
from pathlib import Path, PurePosixPath

from uncertain_ypr.errors import StudyError
from uncertain_ypr.inputs.keys.glossary import PARAMETERS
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
from uncertain_ypr.study.study import is_fishery, refuse_newer
from uncertain_ypr.support.arrays import Json
from uncertain_ypr.support.names import fold, quoted, recognise

from .archives import Finder, Uploads, among, unpacked
from .document import Document, find
from .workspace import MAX_KEPT_BYTES, STUDY, Workspace, plain_name

_LISTED_SOURCES = [key for key, kind in SOURCES.items() if kind.is_list]
_LISTS = (*_LISTED_SOURCES, "scenarios", "species")
_TABLES = ("model", "parameters", "units", "lengths", "search", "sampling", "sensitivity", "advice", "species_table")


def on_disk(path: str) -> bytes | None:
    """For a study that is named on the command line."""
    return read_bytes(Path(path), MAX_KEPT_BYTES) if Path(path).is_file() else None


def _places(data: Json) -> Iterator[Place]:
    """Where a study or a fishery names files."""
    yield from named_files(data)
    if isinstance(table := data.get("species_table"), dict):
        yield from ((table, key) for key in ("file", "template") if isinstance(table.get(key), str))
    for entry in data.get("species", ()):
        yield from _places(entry)


def _spelt(data: Json, kind: type[StudyFile | FisheryFile | Entry], path: str) -> Json:
    """In the canonical spelling, and in a shape that the form can hold."""
    faults: list[str] = []
    tables = {fold(key): x for key, x in data.items() if isinstance(x, dict)}
    is_builtin = recognise(str(tables.get("model", {}).get("name", BUILTIN[0])), BUILTIN)
    data = Speller([*PARAMETERS, *(() if is_builtin else tables.get("parameters", ()))], faults).table(data, kind)
    faults += [f"{key}: it must be a table." for key in _TABLES if not isinstance(data.get(key, {}), dict)]
    for key in _LISTS:
        if not isinstance(items := data.get(key, []), list) or not all(isinstance(item, dict) for item in items):
            faults.append(f"{key}: it must be a list of tables. Head each with [[double brackets]].")
    inner = [("lengths", "where"), ("lengths", "columns"), *(("search", x) for x in ("F", "Lc", "effort", "mesh"))]
    inner += [(key, i, "columns") for key in _LISTED_SOURCES for i in range(len(data.get(key, ())) * (not faults))]  # type: ignore[misc]
    faults += [f"{at[0]}.{at[-1]}: it must be a table." for at in inner if not isinstance(find(data, at), dict | None)]
    if faults:
        raise StudyError(*(f"{PurePosixPath(path).name}: {fault}" for fault in faults))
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

    def _localised(self, data: Json, path: str) -> Json:
        for table, key in _places({key: x for key, x in data.items() if key != "species"}):
            target, content = self._beside(path, table[key])
            if key == "template" and content is not None:
                content = write_toml({"parameters": {}} | self.open(target, content, stock=True)).encode()
            table[key] = plain_name(target) if content is None else self.workspace.add(target, content)
        name = str(find(data, ("model", "name")))
        if (file := model_file(name)) and (content := self._beside(path, file)[1]) is not None:  # kept, and never run
            data["model"]["name"] = self.workspace.add(file, content) + name.removeprefix(file)
        return data

    def _species(self, entry: Json, path: str) -> Json:
        """With its study in place."""
        known = {fold(key) for key in Entry.model_fields}
        own = _spelt({key: x for key, x in entry.items() if fold(key) in known}, Entry, path)
        inline = {key: x for key, x in entry.items() if fold(key) not in known}
        if inline or not isinstance(own.get("study"), str):
            return own | self._localised(_spelt(inline, StudyFile, path), path)
        target, content = self._beside(path, own.pop("study"))
        if content is None:
            raise StudyError(
                f"{PurePosixPath(target).name} is missing. Choose the fishery together with its species' files."
            )
        return as_species(self.open(target, content, stock=True)) | own

    def open(self, path: str, content: bytes, *, stock: bool = False) -> Json:
        name = PurePosixPath(path).name
        if len(content) > MAX_STUDY_BYTES:
            raise StudyError(f"{name} is over {MAX_STUDY_BYTES / 1e6:g} MB, so it is no study file.")
        data = json.loads(json.dumps(parse_toml(content, Path(name))[0], default=str))
        refuse_newer(data)
        if not is_fishery(data):
            return self._localised(_spelt(data, StudyFile, path), path)
        if stock:
            raise StudyError(f"{name} is a mixed fishery, but the study of one stock is needed here.")
        data = self._localised(_spelt(data, FisheryFile, path), path)
        return data | {"species": [self._species(entry, path) for entry in data.get("species", ())]}


def as_species(study: Json) -> Json:
    """Its units are written out, as it would otherwise take the fishery's."""
    has_amounts = {"catch", "price"} & set(study.get("parameters", ()))
    units = Units().model_dump(exclude_none=True) | ({"catch": "t"} if has_amounts else {}) | study.get("units", {})
    tables = {key: x for key, x in study.items() if key not in ("title", "format")}
    return {"name": study.get("title", "Species")} | tables | {"units": units}


def open_uploads(workspace: Workspace, uploads: Uploads) -> dict[str, Json]:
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


def only(studies: dict[str, Json]) -> Json:
    if len(studies) > 1:
        names = quoted(PurePosixPath(name).name for name in studies)
        raise StudyError(f'{names} are several studies. Open one, or add them all under "A mix of species".')
    return next(iter(studies.values()))


def files_of(workspace: Workspace, document: Document) -> dict[str, bytes]:
    """A table of species can name further files, so with one, all are taken."""
    named = {table[key] for table, key in _places(document.data)} | {
        model_file(str(find(document.data, ("model", "name"))))
    }
    takes_all = "species_table" in document.data
    paths = [path for path in workspace.files.glob("[!.]*") if takes_all or path.name in named]
    return {STUDY: document.toml().encode()} | {path.name: path.read_bytes() for path in sorted(paths)}
