"""Shiny's side of a tab: it hears the form, and sends back the preview, the news of a run and the downloads."""

import asyncio
import json
import logging
import os
import re
from collections.abc import Callable, Iterator
from pathlib import Path

from shiny import Inputs, Session, reactive, render

from uncertain_ypr.errors import StudyError
from uncertain_ypr.results.manifest import owned_files

from . import archives, bundles, messages, views
from .actions import Actions, document_of
from .document import Document
from .placing import GENERAL
from .preview import Preview, preview
from .protocol import News, PageRequest, RunNews
from .shelf import Shelf
from .workspace import STUDY, Workspace

_KEPT_ANSWERS = 8
_WATCH_SECONDS = 0.2
_LONGEST_STEM = 50
_ACTIONS = [name for name in vars(Actions) if not name.startswith("_")]
_log = logging.getLogger(__name__)


def _unexpected(error: Exception) -> str:
    _log.error("The page's request failed.", exc_info=error)
    return messages.request_failed(error)


class Tab:
    """Slow work goes to threads, as Shiny serves every tab from one."""

    workspace: Workspace

    def __init__(self, shelf: Shelf, start: Path | None, session: Session) -> None:
        self.shelf, self.start, self.session = shelf, start, session
        self.loss: str | None = None
        self.document = Document(views.EXAMPLE, {})
        self.requests: asyncio.Queue[PageRequest] = asyncio.Queue()
        self.typed, self.edition = asyncio.Event(), 0
        self.tasks: list[asyncio.Task[None]] = []

    def hear(self, request: PageRequest) -> None:
        if not self.tasks:
            if request["action"] != "hello":
                return  # Shiny repeats the last request of a lost connection. The page sends again what it still wants
            self.workspace, self.loss = self.shelf.claim(request.get("token"), request["page"], self)
            self.tasks = [asyncio.create_task(work()) for work in (self._act, self._preview, self._watch)]
        if request["action"] == "typed":
            self.document, self.edition = document_of(request["document"]), request["edition"]
            self.typed.set()
        elif request["action"] in _ACTIONS:
            self.requests.put_nowait(request)

    def end(self) -> None:
        for task in self.tasks:
            task.cancel()
        if self.tasks:
            self.shelf.release(self.workspace, self)

    async def _tell(self, news: News) -> None:
        await self.session.send_custom_message("news", dict(news))

    def _answer(self, request: PageRequest) -> News:
        try:
            news: News = getattr(Actions(self.workspace, self.start), request["action"])(request)
        except StudyError as error:
            news = {"refused": str(error).replace(f"{self.workspace.files}{os.sep}", "")}
        except Exception as error:
            news = {"refused": _unexpected(error)}
        return news | {"answered": request["id"], "place": request.get("place")}

    async def _act(self) -> None:
        """A request that comes again, because its answer was lost with the connection, is not carried out twice."""
        await self._tell({"token": self.workspace.token, "loss": self.loss})
        answers = self.workspace.answers
        while True:
            request = await self.requests.get()
            if request["id"] not in answers:
                answers[request["id"]] = asyncio.ensure_future(asyncio.to_thread(self._answer, request))
                for old in list(answers)[:-_KEPT_ANSWERS]:
                    del answers[old]
            await self._tell(await asyncio.shield(answers[request["id"]]))
            self.shelf.make_room()

    async def _preview(self) -> None:
        """Only the latest form is worked on."""
        while await self.typed.wait():
            self.typed.clear()
            document, edition = self.document, self.edition
            try:
                found = await asyncio.to_thread(preview, document, self.workspace.files)
            except Exception as error:
                found = Preview({GENERAL: [_unexpected(error)]})
            await self._tell({"preview": views.news_of(document, found) | {"edition": edition}})

    async def _watch(self) -> None:
        told: RunNews | None = None
        document, study = None, ""
        while True:
            job, finished = self.workspace.job, self.workspace.results()
            news: RunNews = job.news.copy() if job else {"state": "none"}
            if job and news["state"] == "running":
                news["time"] = job.time_text()
            elif told and told["state"] == "running":
                self.shelf.make_room()
            if finished and not (finished.out / "report.html").is_file():
                news["is_gone"] = True  # some systems clear old temporary files
            elif finished:
                if document is not self.document:
                    document, study = self.document, self.document.toml()
                news["report"] = f"results/{self.workspace.token}/{finished.out.name}/report.html"
                news["is_stale"] = bool(self.edition) and finished.study != study
            if news != told:
                told = news
                await self._tell({"job": news})
            await asyncio.sleep(_WATCH_SECONDS)

    def stem(self, of_results: bool = False) -> str:
        finished = self.workspace.results()
        data = self.document.data
        if of_results and finished:
            data = json.loads((finished.out / "summary.json").read_bytes())
        return re.sub(r"[^\w]+", "_", str(data.get("title", "")))[:_LONGEST_STEM].strip("_") or "study"

    def result_files(self) -> dict[str, bytes]:
        finished = self.workspace.results()
        return {name: (finished.out / name).read_bytes() for name in owned_files(finished.out)} if finished else {}


def tab_server(shelf: Shelf, start: Path | None) -> Callable[..., None]:
    def server(input: Inputs, output: object, session: Session) -> None:
        tab = Tab(shelf, start, session)
        session.on_ended(tab.end)

        @reactive.effect
        @reactive.event(input.request)
        def _hear() -> None:
            tab.hear(json.loads(input.request()))

        def study_name() -> str:
            return tab.stem() + (".zip" if len(bundles.files_of(tab.workspace, tab.document)) > 1 else ".toml")

        @output(suspend_when_hidden=False)  # type: ignore[operator, untyped-decorator]
        @render.download_link(filename=study_name)
        def study() -> Iterator[bytes]:
            files = bundles.files_of(tab.workspace, tab.document)
            yield archives.zipped(files) if len(files) > 1 else files[STUDY]

        @output(suspend_when_hidden=False)  # type: ignore[operator, untyped-decorator]
        @render.download_link(filename=lambda: f"{tab.stem(True)}_report.html")
        def report() -> Iterator[bytes]:
            yield tab.result_files().get("report.html", b"")

        @output(suspend_when_hidden=False)  # type: ignore[operator, untyped-decorator]
        @render.download_link(filename=lambda: f"{tab.stem(True)}_results.zip")
        def results() -> Iterator[bytes]:
            yield archives.zipped(tab.result_files())

    return server
