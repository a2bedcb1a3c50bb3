"""What the page's buttons and uploads do. Each returns the news for the page's script."""

import base64
import itertools
import json
from pathlib import Path

from uncertain_ypr.errors import StudyError
from uncertain_ypr.inputs.keys.gear import GEAR_PARAMETERS, MOST_GEARS
from uncertain_ypr.inputs.keys.glossary import PARAMETERS, parameter_named, quantity
from uncertain_ypr.support.arrays import StudyData
from uncertain_ypr.support.names import either

from . import bundles, messages, views
from .archives import Uploads
from .document import Document
from .fields import FITTED, FROM_FISH, KeyField, is_mix, key_of, lengths_tables, sections
from .preview import read_sheet
from .protocol import News, PageRequest, SentDocument, SentFile
from .workspace import MAX_UPLOAD_BYTES, Workspace


def document_of(sent: SentDocument) -> Document:
    return Document(json.loads(sent["base"]), sent.get("texts", {}))


def shown(document: Document) -> News:
    kind = "mix" if is_mix(document.base) else "stock"
    return {"show": {"kind": kind, "base": json.dumps(document.as_opened), "html": views.form(document)}}


def _content(file: SentFile) -> bytes:
    if "content" in file:
        return base64.b64decode(file["content"])
    return file["text"].encode(errors="replace")


def _uploads(request: PageRequest) -> Uploads:
    files = {}
    for i, file in enumerate(request["files"]):  # two saved studies may have one name
        name = file["name"] if file["name"] not in files else f"{i}/{file['name']}"
        files[name] = _content(file)
    if sum(map(len, files.values())) > MAX_UPLOAD_BYTES:
        raise StudyError(messages.upload_too_large(MAX_UPLOAD_BYTES))
    return files


class Actions:
    """``start`` is the study that was named on the command line."""

    def __init__(self, workspace: Workspace, start: Path | None) -> None:
        self.workspace, self.start = workspace, start

    def show(self, request: PageRequest) -> News:
        """What the tab had before, or else a first form."""
        if request.get("document"):
            return shown(document_of(request["document"]))
        base = views.EMPTY["mix"] if request.get("kind") == "mix" else views.EXAMPLE
        if self.start and not request.get("kind"):
            base = bundles.Opener(self.workspace, bundles.on_disk).open(self.start.as_posix(), self.start.read_bytes())
        return shown(Document(base, {}))

    def clear(self, request: PageRequest) -> News:
        return shown(Document(views.EMPTY[request["kind"]], {}))

    def open(self, request: PageRequest) -> News:
        uploads = _uploads(request)
        if not (studies := bundles.open_uploads(self.workspace, uploads)):
            return {
                "set": {},
                "said": f"No study file (.toml) was chosen. Kept for the open study: {either(uploads, 'and')}.",
            }
        return shown(Document(bundles.only(studies), {})) | {"said": f"Opened {next(iter(studies))}."}

    def table(self, request: PageRequest) -> News:
        """Lengths take the place of today's F and gear, and a bootstrap that of the parameters that it names."""
        ((name, content),) = _uploads(request).items()
        document, part = document_of(request["document"]), request["part"]
        file, *columns = (x for x in sections(document.base)[part] if isinstance(x, KeyField))
        name = self.workspace.add(name, content)
        texts = {x.key: "" for x in columns if x.kind in ("column", "list")} | {file.key: name}
        if fitted := [of for of, table in FROM_FISH.items() if table == part]:
            texts |= {f"{part}.where.column": "", f"{part}.where.value": ""}
            return {"set": texts | {f"parameters.{of}.sure": "fit" for of in fitted}}
        for where, table in lengths_tables(document.base).items():
            if part == key_of(table):
                owner = key_of(table[:-1]) or "parameters"
                texts |= {f"{owner}.{of}.sure": "estimate" for of in FITTED}
                return {"set": texts | {f"{where}.column": "", f"{where}.value": ""}}
        try:
            headers = read_sheet(self.workspace.files, {"file": name}).choices
        except StudyError:
            return {"set": texts}  # the preview says what is wrong
        named = {parameter_named(header, PARAMETERS): header for header in reversed(headers)}
        return {"set": texts | {x.key: named[key] for x in columns if (key := str(x.path[-1])) in named}}

    def _with_species(self, request: PageRequest, studies: list[StudyData]) -> News:
        data = document_of(request["document"]).data
        if any(map(is_mix, studies)):
            raise StudyError(messages.mix_added_as_species())
        data["species"] += map(bundles.as_species, studies)
        return shown(Document(data, {}))

    def add_species(self, request: PageRequest) -> News:
        if not (studies := bundles.open_uploads(self.workspace, _uploads(request))):
            raise StudyError(messages.no_study_among_files())
        return self._with_species(request, list(studies.values()))

    def add_stock(self, request: PageRequest) -> News:
        study = document_of(request["stock"]).data if request.get("stock") else views.EXAMPLE
        return self._with_species(request, [study])

    def remove_species(self, request: PageRequest) -> News:
        data = document_of(request["document"]).data
        del data["species"][int(request["species"])]
        return shown(Document(data, {}))

    def add_gear(self, request: PageRequest) -> News:
        """What the study had of its own becomes the first gear. A new one starts from the sheet of the last."""
        document = document_of(request["document"])
        data, texts = document.data, {}
        if not data.get("gears"):
            own = [name for name in data["parameters"] if name in GEAR_PARAMETERS and quantity(name) in FITTED]
            first = {"name": "Gear 1"} | {name: data["parameters"].pop(name) for name in own}
            for table, key in ((data["model"], "gear"), (data["model"], "selectivity"), (data, "lengths")):
                first |= {key: table.pop(key)} if key in table else {}
            data["gears"] = [first]
        gears = data["gears"]
        if len(gears) >= MOST_GEARS:
            raise StudyError(messages.too_many_gears(MOST_GEARS))
        taken = {gear.get("name") for gear in gears}
        new: StudyData = {"name": next(x for i in itertools.count(len(gears) + 1) if (x := f"Gear {i}") not in taken)}
        if lengths := gears[-1].get("lengths"):
            new["lengths"] = {key: value for key, value in lengths.items() if key != "where"}
            texts[f"gears.{len(gears)}.where.column"] = next(iter(lengths.get("where", ())), "")
        return shown(Document(data | {"gears": [*gears, new]}, texts))

    def remove_gear(self, request: PageRequest) -> News:
        data = document_of(request["document"]).data
        del data["gears"][int(request["gear"])]
        return shown(Document(data, {}))

    def run(self, request: PageRequest) -> News:
        document = document_of(request["document"])
        if document.faults:
            raise StudyError(messages.form_has_faults())
        self.workspace.run(document.toml())
        return {}

    def cancel(self, request: PageRequest) -> News:
        if self.workspace.job:
            self.workspace.job.cancel()
        return {}
