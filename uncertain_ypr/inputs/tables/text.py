"""The one place where a user's text file is decoded."""

import codecs
import contextlib
import os
from collections.abc import Iterator
from contextvars import ContextVar
from pathlib import Path

from uncertain_ypr.errors import StudyError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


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


def read_bytes(path: Path, limit: int) -> bytes:
    try:
        # The path is judged by its text, as on Windows even looking at one can reach another computer.
        if (folder := _uploads.get()) and not (Path(os.path.normpath(path)).parent == folder and path.is_file()):
            raise StudyError(
                f'{path.name} is not among the uploaded files. Choose it with "Open a study", or upload it again.'
            )
        if path.is_dir():
            raise StudyError(f"{path} is a folder. Name a file.")
        if (size := path.stat().st_size) > limit:
            raise StudyError(
                f"{path} is {size / 1e6:,.1f} MB, and the limit is {limit / 1e6:,.0f} MB. "
                "Keep only the rows and columns that the study needs."
            )
        return path.read_bytes()
    except FileNotFoundError:
        raise StudyError(f"{path}: there is no such file. Check the name and the folder.") from None
    except (OSError, ValueError) as error:
        if isinstance(error, StudyError):
            raise
        raise StudyError(f"{path} cannot be read: {error}.") from None


def decode(data: bytes, path: Path, encoding: str | None = None) -> tuple[str, bool]:
    """The text with Unix line ends, and whether its code page had to be guessed."""
    marked = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    head = data[:2000]
    if not marked and head.count(0) > len(head) // 4:
        marked = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    name = marked or encoding or "utf-8"
    guessed = False
    try:
        text = data.decode(name)
    except LookupError:
        raise StudyError(f"{path}: {name!r} is not an encoding. Try utf-8, cp1252 or cp1250.") from None
    except UnicodeError as error:
        if marked or encoding:
            raise StudyError(f"{path} is not valid {name} ({error}). Save it again as UTF-8.") from None
        text, guessed = data.decode("cp1252", errors="replace"), True
    text = text.lstrip("\ufeff").rstrip("\x00\x1a")
    if "\x00" in text:
        raise StudyError(f"{path} is not a text file. Save it as UTF-8 text.")
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    return text, guessed
