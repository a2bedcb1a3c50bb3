"""The one place where a user's text file is decoded."""

import codecs
from pathlib import Path

from ..errors import StudyError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_bytes(path: Path, limit: int) -> bytes:
    try:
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
