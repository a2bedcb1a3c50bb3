"""The manifest, which tells our files in an output folder from the user's."""

import hashlib
import json
import re
from pathlib import Path, PurePosixPath

from uncertain_ypr.support.files import folded

MANIFEST = "manifest.json"
UNSURE = "unsure"  # in place of a digest: the file has one of our names, but its manifest was lost
_KEY = "uncertain-ypr files"
_EDITABLE = re.compile(r"(species/[^/]+/)?(study\.toml|inputs/.*)")
_OUR_NAMES = re.compile(
    r"(species/[^/]+/)?(study\.toml|(summary|grids|manifest)\.json|report\.html|draws\.(csv|parquet)|tables\.xlsx"
    r"|inputs/[^/]+|tables/[^/]+\.csv|figures/[^/]+\.(svg|png))|overview\.(html|csv|xlsx)"
)

Files = dict[str, str | None]


def is_inside(name: str, folder: Path) -> bool:
    """A manifest may come from anyone, and must not lead outside its folder."""
    return ".." not in PurePosixPath(name).parts and (folder / name).resolve().is_relative_to(folder.resolve())


def visible_files(folder: Path) -> list[str]:
    return sorted(path.relative_to(folder).as_posix() for path in folder.rglob("[!.]*") if path.is_file())


def _text(files: Files) -> str:
    return json.dumps({_KEY: files}, indent=1) + "\n"


def _was_ours(content: bytes) -> bool:
    """Whether this is what a power cut leaves of one of our manifests: its start, or zeros, or nothing."""
    start, found = _text({}).encode()[: len(_KEY) + 4], content.replace(b"\r", b"").strip(b"\0")
    return found.startswith(start) or start.startswith(found)


def by_their_names(folder: Path) -> Files:
    return {name: UNSURE for name in visible_files(folder) if _OUR_NAMES.fullmatch(name)} | {MANIFEST: None}


def owned_files(folder: Path) -> Files:
    """The files that the product wrote, with a digest for those that users are likely to edit."""
    try:
        content = (folder / MANIFEST).read_bytes()
    except OSError:
        return {}
    try:
        files = json.loads(content)[_KEY]
        return {name: digest for name, digest in files.items() if is_inside(name, folder)} | {MANIFEST: None}
    except (OSError, ValueError, KeyError, TypeError, AttributeError):
        has_results = any((folder / name).exists() for name in ("summary.json", "overview.csv", ".uncertain-ypr"))
        return by_their_names(folder) if has_results and _was_ours(content) else {}


def as_listed(name: str, owned: Files, folder: Path) -> str | None:
    """The manifest's name for a file. Windows and macOS ignore case, and macOS may store an accent apart."""
    if name in owned:
        return name
    alike = (other for other in owned if folded(other) == folded(name) and (folder / other).exists())
    return next(
        (other for other in alike if (folder / name).exists() and (folder / name).samefile(folder / other)), None
    )


def digest_of(folder: Path, name: str) -> str | None:
    if not _EDITABLE.fullmatch(name):
        return None
    return hashlib.sha256((folder / name).read_bytes().replace(b"\r\n", b"\n")).hexdigest()


def write_manifest(folder: Path, files: Files) -> None:
    listed = {name: digest for name, digest in files.items() if name != MANIFEST}
    (folder / MANIFEST).write_text(_text(listed), encoding="utf-8")


def claim(folder: Path) -> None:
    """Make a new folder inside a stage a results folder in its own right."""
    write_manifest(folder, {name: digest_of(folder, name) for name in visible_files(folder)})
