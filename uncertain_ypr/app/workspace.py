"""One tab's files and results, in a folder that is kept until the app ends."""

import asyncio
import contextlib
import os
import re
import secrets
import shutil
import sys
import unicodedata
from itertools import count
from pathlib import Path

from uncertain_ypr.errors import StudyError

from . import messages
from .protocol import News
from .run_process import RunProcess

MAX_UPLOAD_BYTES = 25_000_000
MAX_KEPT_BYTES = 250_000_000
STUDY = "study.toml"
_LONGEST_NAME = 60


def plain_name(name: str) -> str:
    """The last part of a path, as a name that is safe on any system."""
    encoding = sys.getfilesystemencoding()
    last = unicodedata.normalize("NFC", re.split(r"[/\\]", name)[-1]).encode(encoding, "replace").decode(encoding)
    last = re.sub(r"[^\w .()+-]", "_", last)[-_LONGEST_NAME:].strip(". ") or "file"
    is_taken = last.casefold() == STUDY or re.match(r"(con|prn|aux|nul|com\d|lpt\d)(\.|$)", last, re.IGNORECASE)
    return f"_{last}" if is_taken else last


class Workspace:
    """A file is never changed once it is in ``files``, so a run is not disturbed by later uploads."""

    def __init__(self, root: Path, original: "Workspace | None" = None) -> None:
        self.token = secrets.token_hex(16)
        self.folder = root.resolve() / self.token
        self.files = self.folder / "files"
        if original:
            shutil.copytree(original.files, self.files)
        self.files.mkdir(parents=True, exist_ok=True)
        self.job: RunProcess | None = None  # the last that was started
        self.finished: RunProcess | None = None  # the last that gave results
        self.answers: dict[str, asyncio.Future[News]] = {}  # to the last requests, which a new connection may repeat

    def add(self, name: str, content: bytes) -> str:
        """The name under which the content is kept."""
        name = plain_name(name)
        for path in (self.files / (f"{i}-{name}" if i > 1 else name) for i in count(1)):
            if not path.exists() or path.read_bytes() == content:
                break
        if sum(file.stat().st_size for file in self.files.iterdir()) + len(content) > MAX_KEPT_BYTES:
            raise StudyError(messages.tab_is_full(MAX_KEPT_BYTES))
        path.write_bytes(content)
        return path.name

    def results(self) -> RunProcess | None:
        if self.job and self.job.has_results and self.job is not self.finished:
            if self.finished:
                shutil.rmtree(self.finished.out, ignore_errors=True)
            self.finished = self.job
        return self.finished

    @property
    def is_running(self) -> bool:
        return self.job is not None and self.job.is_running

    def size(self) -> int:
        """In bytes. A run's files come and go meanwhile."""
        total = 0
        for folder, _, names in os.walk(self.folder):
            for name in names:
                with contextlib.suppress(OSError):
                    total += Path(folder, name).stat().st_size
        return total

    def run(self, study: str) -> None:
        if self.is_running:
            return
        self.results()
        name = secrets.token_hex(4)
        (path := self.files / f".{name}.toml").write_text(study, encoding="utf-8")
        self.job = RunProcess(path, study, self.folder / name)

    def remove(self) -> None:
        if self.job:
            self.job.cancel()
        shutil.rmtree(self.folder, ignore_errors=True)
