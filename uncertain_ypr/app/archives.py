"""Zips, and the names in them, as Windows, macOS and Linux store those."""

import contextlib
import io
import posixpath
import unicodedata
import zipfile
import zlib
from collections.abc import Callable

from uncertain_ypr.errors import StudyError
from uncertain_ypr.support.files import folded

from . import messages

Uploads = dict[str, bytes]
Finder = Callable[[str], bytes | None]  # the content at a path, if there is any
_MOST_UNPACKED = 100_000_000
_BYTES_PER_MEMBER = 1000  # counted for each file, so that very many empty ones reach the limit too
_IS_UTF8 = 0x800  # a flag of a zip's member
# Explorer writes names in the old DOS code page of its computer, and does not say which.
_WESTERN = "cp850"
_OTHER_PAGES = ("cp437", "cp852", "cp857", "cp860", "cp866", "cp737", "cp1252", "cp1258", "cp874", "cp932", "cp936")


def _name_of(member: zipfile.ZipInfo) -> str:
    """macOS writes UTF-8 without the flag that says so, and with each accent apart from its letter."""
    name = member.filename
    if not member.flag_bits & _IS_UTF8:
        with contextlib.suppress(UnicodeEncodeError):  # from Python 3.12 on, it may be decoded already
            stored = name.encode("cp437")
            try:
                name = stored.decode("utf-8")
            except UnicodeDecodeError:
                name = stored.decode(_WESTERN)
    return unicodedata.normalize("NFC", name).replace("\\", "/")


def _is_content(name: str) -> bool:
    """Not a folder, nor what macOS keeps about a file."""
    return not (name.endswith("/") or name.startswith("__MACOSX/") or posixpath.basename(name).startswith("._"))


def unpacked(uploads: Uploads) -> Uploads:
    """With the content of each zip in its place. Nothing is ever written under a name that a zip holds."""
    found = {name: content for name, content in uploads.items() if not name.casefold().endswith(".zip")}
    room = _MOST_UNPACKED
    for name in [name for name in uploads if name not in found]:
        try:
            with zipfile.ZipFile(io.BytesIO(uploads[name])) as archive:
                members = [member for member in archive.infolist() if _is_content(_name_of(member))]
                room -= sum(member.file_size + _BYTES_PER_MEMBER for member in members)
                if room < 0:
                    raise StudyError(messages.zip_too_large(name, _MOST_UNPACKED))
                found |= {posixpath.normpath(f"{name}/{_name_of(x)}"): archive.read(x) for x in members}
        except (zipfile.BadZipFile, zlib.error, RuntimeError, EOFError, OSError, UnicodeError) as error:
            raise StudyError(messages.zip_damaged(name, error)) from None
    return found


def _in_other_pages(name: str) -> set[str]:
    readings = set()
    for page in _OTHER_PAGES:
        with contextlib.suppress(UnicodeError):
            readings.add(folded(name.encode(_WESTERN).decode(page)))
    return readings


def among(uploads: Uploads) -> Finder:
    """The nearest match wins, if only one file has it. A browser gives files without their folders."""

    def content(path: str) -> bytes | None:
        last = posixpath.basename(path)
        tests: tuple[Callable[[str], bool], ...] = (
            lambda name: name == path,
            lambda name: folded(name) == folded(path),
            lambda name: posixpath.basename(name) == last,
            lambda name: folded(posixpath.basename(name)) == folded(last),
            lambda name: folded(last) in _in_other_pages(posixpath.basename(name)),
        )
        for matches in tests:
            if alike := {data for name, data in uploads.items() if matches(name)}:
                return alike.pop() if len(alike) == 1 else None
        return None

    return content


def zipped(files: dict[str, bytes]) -> bytes:
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED, compresslevel=3) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return content.getvalue()
