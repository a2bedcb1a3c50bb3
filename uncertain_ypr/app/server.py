"""Serve the page on this computer."""

import contextlib
import mimetypes
import signal
import socket
import tempfile
from collections.abc import Callable
from pathlib import Path

import uvicorn
from shiny import App, ui
from starlette.requests import Request
from starlette.responses import FileResponse, PlainTextResponse, Response
from starlette.routing import Route

from uncertain_ypr.errors import StudyError
from uncertain_ypr.inputs.tables.text import read_bytes
from uncertain_ypr.models.kernels.ahead import compile_ahead
from uncertain_ypr.results.manifest import owned_files

from . import bundles, messages, views
from .guard import Guard
from .shelf import Shelf
from .tabs import tab_server
from .workspace import MAX_UPLOAD_BYTES, Workspace

LOOPBACK = "127.0.0.1"


def _application(shelf: Shelf, start: Path | None) -> App:
    def result(request: Request) -> Response:
        workspace, name = shelf.workspaces.get(request.path_params["token"]), request.path_params["name"]
        finished = workspace.results() if workspace else None
        is_page = name.rpartition("/")[2] == "report.html"
        if (
            is_page
            and finished
            and finished.out.name == request.path_params["run"]
            and name in owned_files(finished.out)
            and (finished.out / name).is_file()
        ):
            return FileResponse(finished.out / name)
        return PlainTextResponse("These results are no longer kept. Run the study again.", 404)

    # Windows takes these from its registry, where scripts are often plain text, which a browser would refuse to run.
    mimetypes.add_type("text/javascript", ".js")
    mimetypes.add_type("text/css", ".css")
    head = ui.head_content(
        ui.tags.title("uncertain-ypr"),
        ui.tags.meta(name="viewport", content="width=device-width, initial-scale=1"),
        ui.tags.link(rel="icon", href="data:,"),
        ui.tags.link(rel="stylesheet", href="static/app.css"),
        ui.tags.script(src="static/app.js", defer=True),
    )
    page = ui.TagList(head, ui.HTML(views.page()))
    app = App(page, tab_server(shelf, start), static_assets={"/static": Path(__file__).with_name("static")})
    app.starlette_app.router.routes.insert(0, Route("/results/{token}/{run}/{name:path}", result))
    return app


def _stop(*_: object) -> None:
    raise KeyboardInterrupt


def serve(start: Path | None, port: int, on_ready: Callable[[str], None]) -> None:
    """Until it is interrupted. A port of 0 is any free one. Raises :class:`StudyError` for a bad study or port."""
    with contextlib.ExitStack() as stack:
        root = Path(
            stack.enter_context(tempfile.TemporaryDirectory(prefix="uncertain-ypr-", ignore_cleanup_errors=True))
        )
        if start:
            start, trial = start.resolve(), Workspace(root)
            bundles.Opener(trial, bundles.on_disk).open(start.as_posix(), read_bytes(start, MAX_UPLOAD_BYTES))
            trial.remove()
        try:
            listener = stack.enter_context(socket.create_server((LOOPBACK, port)))
        except OSError as error:
            raise StudyError(messages.port_unusable(port, error)) from None
        port, shelf = listener.getsockname()[1], Shelf(root)
        stack.callback(shelf.close)
        stack.enter_context(contextlib.suppress(KeyboardInterrupt))
        for name in ("SIGTERM", "SIGHUP", "SIGBREAK"):  # so that the folder goes however the command is ended
            if hasattr(signal, name):
                signal.signal(getattr(signal, name), _stop)
        tempfile.tempdir = str(root)  # Shiny makes folders of its own
        compile_ahead([("solve", False)])
        config = uvicorn.Config(
            Guard(_application(shelf, start), port), log_level="warning", lifespan="off", timeout_graceful_shutdown=2,
            ws_max_size=2 * MAX_UPLOAD_BYTES, ws_ping_interval=None, ws_per_message_deflate=False, server_header=False,
        )  # fmt: skip
        on_ready(f"http://{LOOPBACK}:{port}/")
        uvicorn.Server(config).run([listener])
