"""The one place where a user's text file is decoded."""

import codecs
import contextlib
import os
from collections.abc import Iterator
from contextvars import ContextVar
from pathlib import Path

from uncertain_ypr.errors import StudyError

from . import messages

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_GLANCE_BYTES = 2000

_uploads: ContextVar[Path | None] = ContextVar("uploads", default=None)


@contextlib.contextmanager
def only_within(folder: Path) -> Iterator[None]:
    """For a study from someone else: no file is read but those in this folder, and no code is run."""
    token = _uploads.set(folder.resolve())
    try:
        yield
    finally:
        _uploads.reset(token)


def is_confined() -> bool:
    return _uploads.get() is not None


def uploaded_names() -> list[str]:
    folder = _uploads.get()
    return [path.name for path in folder.iterdir()] if folder else []


def _is_within(folder: Path, path: Path) -> bool:
    """The path is judged by its text first, as on Windows even looking at one can reach another computer."""
    return Path(os.path.normpath(path)).parent == folder and path.is_file()


def read_bytes(path: Path, limit: int) -> bytes:
    try:
        if (folder := _uploads.get()) and not _is_within(folder, path):
            raise StudyError(messages.not_uploaded(path))
        if path.is_dir():
            raise StudyError(messages.is_a_folder(path))
        if (size := path.stat().st_size) > limit:
            raise StudyError(messages.file_too_large(path, size, limit))
        return path.read_bytes()
    except StudyError:
        raise
    except FileNotFoundError:
        raise StudyError(messages.no_such_file(path)) from None
    except (OSError, ValueError) as error:
        raise StudyError(messages.file_unreadable(path, error)) from None


def _evident_encoding(data: bytes) -> str | None:
    """That of a byte order mark, or UTF-16 where every other byte tends to be zero."""
    for mark, name in _MARKS:
        if data.startswith(mark):
            return name
    head = data[:_GLANCE_BYTES]
    if head.count(0) > len(head) // 4:
        return "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    return None


def decode(data: bytes, path: Path, encoding: str | None = None) -> tuple[str, bool]:
    """The text with Unix line ends, and whether its code page had to be guessed."""
    evident = _evident_encoding(data)
    name = evident or encoding or "utf-8"
    guessed = False
    try:
        text = data.decode(name)
    except LookupError:
        raise StudyError(messages.unknown_encoding(path, name)) from None
    except UnicodeError as error:
        if evident or encoding:
            raise StudyError(messages.wrong_encoding(path, name, error)) from None
        text, guessed = data.decode("cp1252", errors="replace"), True
    text = text.lstrip("\ufeff").rstrip("\x00\x1a")
    if "\x00" in text:
        raise StudyError(messages.not_text(path))
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    return text, guessed
