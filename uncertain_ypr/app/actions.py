"""What the page's buttons and uploads do. Each returns the news for the page's script."""

import base64
import json
from pathlib import Path

from uncertain_ypr.errors import StudyError
from uncertain_ypr.inputs.keys.glossary import PARAMETERS, parameter_named
from uncertain_ypr.support.arrays import Json
from uncertain_ypr.support.names import either

from . import bundles, views
from .archives import Uploads
from .document import Document
from .fields import FITTED, KeyField, is_mix, sections
from .preview import read_sheet
from .workspace import MAX_UPLOAD_BYTES, Workspace


def document_of(sent: Json) -> Document:
    """The data travels as text, since a script would round a long seed."""
    return Document(json.loads(sent["base"]), sent.get("texts", {}))


def shown(document: Document) -> Json:
    kind = "mix" if is_mix(document.base) else "stock"
    return {"show": {"kind": kind, "base": json.dumps(document.base), "html": views.form(document)}}


def _uploads(request: Json) -> Uploads:
    files = {}
    for i, file in enumerate(request["files"]):  # two saved studies may have one name
        name = file["name"] if file["name"] not in files else f"{i}/{file['name']}"
        files[name] = base64.b64decode(file["content"]) if "content" in file else file["text"].encode(errors="replace")
    if sum(map(len, files.values())) > MAX_UPLOAD_BYTES:
        raise StudyError(
            f"That is more than the limit of {MAX_UPLOAD_BYTES / 1e6:g} MB. Leave out what the study does not need."
        )
    return files


class Actions:
    """``start`` is the study that was named on the command line."""

    def __init__(self, workspace: Workspace, start: Path | None) -> None:
        self.workspace, self.start = workspace, start

    def show(self, request: Json) -> Json:
        """What the tab had before, or else a first form."""
        if request.get("document"):
            return shown(document_of(request["document"]))
        base = views.EMPTY["mix"] if request.get("kind") == "mix" else views.EXAMPLE
        if self.start and not request.get("kind"):
            base = bundles.Opener(self.workspace, bundles.on_disk).open(self.start.as_posix(), self.start.read_bytes())
        return shown(Document(base, {}))

    def clear(self, request: Json) -> Json:
        return shown(Document(views.EMPTY[request["kind"]], {}))

    def open(self, request: Json) -> Json:
        uploads = _uploads(request)
        if not (studies := bundles.open_uploads(self.workspace, uploads)):
            return {
                "set": {},
                "said": f"No study file (.toml) was chosen. Kept for the open study: {either(uploads, 'and')}.",
            }
        return shown(Document(bundles.only(studies), {})) | {"said": f"Opened {next(iter(studies))}."}

    def table(self, request: Json) -> Json:
        """Lengths take the place of today's F and gear, and a bootstrap that of the parameters that it names."""
        ((name, content),), document, part = (
            _uploads(request).items(),
            document_of(request["document"]),
            request["part"],
        )
        file, *columns = (x for x in sections(document.base)[part] if isinstance(x, KeyField))
        name = self.workspace.add(name, content)
        texts = {x.key: "" for x in columns if x.kind in ("column", "list")} | {file.key: name}
        if part == "lengths":
            texts |= {f"parameters.{of}.sure": "estimate" for of in FITTED} | {"where.column": "", "where.value": ""}
            return {"set": texts}
        try:
            headers = read_sheet(self.workspace.files, {"file": name}).choices
        except StudyError:
            return {"set": texts}  # the preview says what is wrong
        named = {parameter_named(header, PARAMETERS): header for header in reversed(headers)}
        return {"set": texts | {x.key: named[key] for x in columns if (key := str(x.path[-1])) in named}}

    def _with_species(self, request: Json, studies: list[Json]) -> Json:
        data = document_of(request["document"]).data
        if any(map(is_mix, studies)):
            raise StudyError('That is a mixed fishery already. Use "Open a study" for it.')
        data["species"] += map(bundles.as_species, studies)
        return shown(Document(data, {}))

    def add_species(self, request: Json) -> Json:
        if not (studies := bundles.open_uploads(self.workspace, _uploads(request))):
            raise StudyError(
                "No study was among those files. Choose the .toml or .zip that was saved for each species."
            )
        return self._with_species(request, list(studies.values()))

    def add_stock(self, request: Json) -> Json:
        return self._with_species(
            request, [document_of(request["stock"]).data if request.get("stock") else views.EXAMPLE]
        )

    def remove_species(self, request: Json) -> Json:
        data = document_of(request["document"]).data
        del data["species"][int(request["species"])]
        return shown(Document(data, {}))

    def run(self, request: Json) -> Json:
        document = document_of(request["document"])
        if document.faults:
            raise StudyError("Mend the marked fields first.")
        self.workspace.run(document.toml())
        return {}

    def cancel(self, request: Json) -> Json:
        if self.workspace.job:
            self.workspace.job.cancel()
        return {}
