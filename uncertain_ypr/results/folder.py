"""Write to an output folder without harming what is in it.

New files are made in a hidden staging folder. Only when all are there is a journal written and
are they moved into place, ``summary.json`` last. A move that is interrupted is finished from
the journal by whoever opens the folder next. A manifest tells our files from the user's.
"""

import contextlib
import hashlib
import json
import os
import re
import shutil
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path, PurePosixPath

from ..errors import RunError, StudyError
from .lock import locked

SUMMARY = "summary.json"
MANIFEST = "manifest.json"
WORK = ".uncertain-ypr"
_JOURNAL = "journal.json"


def is_inside(name: str, folder: Path) -> bool:
    """A manifest may come from anyone, and must not lead outside its folder."""
    return ".." not in PurePosixPath(name).parts and (folder / name).resolve().is_relative_to(folder.resolve())


def owned_files(folder: Path) -> dict[str, str | None]:
    """The files that the product wrote, with a digest for those that users are likely to edit."""
    try:
        files = json.loads((folder / MANIFEST).read_text(encoding="utf-8"))["uncertain-ypr files"]
        return {name: digest for name, digest in files.items() if is_inside(name, folder)} | {MANIFEST: None}
    except (OSError, ValueError, KeyError, TypeError, AttributeError):
        return {}


def _digest(folder: Path, name: str) -> str | None:
    if not re.fullmatch(r"(species/[^/]+/)?(study\.toml|inputs/.*)", name):
        return None
    return hashlib.sha256((folder / name).read_bytes().replace(b"\r\n", b"\n")).hexdigest()


def _files(folder: Path) -> list[str]:
    return sorted(path.relative_to(folder).as_posix() for path in folder.rglob("[!.]*") if path.is_file())


def _write_manifest(folder: Path, files: dict[str, str | None]) -> None:
    (folder / MANIFEST).write_text(json.dumps({"uncertain-ypr files": files}, indent=1) + "\n", encoding="utf-8")


def claim(folder: Path) -> None:
    """Make a new folder inside a stage a results folder in its own right."""
    _write_manifest(folder, {name: _digest(folder, name) for name in _files(folder)})


def _refuse_foreign(folder: Path, names: Iterable[str], removed: Iterable[str] = ()) -> None:
    owned = owned_files(folder)
    for name in (*names, MANIFEST):
        path = folder / name
        blocked = path.parent != folder and path.parent.exists() and not path.parent.is_dir()
        if blocked or not is_inside(name, folder) or (path.exists() and (name not in owned or path.is_dir())):
            raise StudyError(
                f"{path.parent if blocked else path} was not written by uncertain-ypr, and would be overwritten. "
                "Move it, or choose another folder."
            )
    for name in (*names, *removed):
        if owned.get(name) and (folder / name).is_file() and _digest(folder, name) != owned[name]:
            raise StudyError(
                f"{folder / name} has been edited, and would be overwritten. Move it, or choose another folder."
            )


def _keep_copy(source: Path, copy: Path) -> None:
    copy.parent.mkdir(parents=True, exist_ok=True)
    try:
        os.link(source, copy)
    except OSError:
        shutil.copyfile(source, copy)


def _follow_journal(folder: Path) -> None:
    """Put the staged files in place. If one cannot be, as when it is open in Excel, put the old ones back."""
    work = folder / WORK
    stage, old = work / "stage", work / "old"
    if not (work / _JOURNAL).exists():
        return
    journal = json.loads((work / _JOURNAL).read_text(encoding="utf-8"))
    removed, moved = ([name for name in journal[key] if is_inside(name, folder)] for key in ("remove", "move"))
    staged = sorted((name for name in moved if (stage / name).exists()), key=lambda name: name == SUMMARY)
    steps = [(name, False) for name in [SUMMARY] * (SUMMARY in staged) + removed] + [(name, True) for name in staged]
    shutil.rmtree(old, ignore_errors=True)
    for done, (name, is_move) in enumerate(steps):
        try:
            if (folder / name).is_file():
                _keep_copy(folder / name, old / name)
            if is_move:
                (folder / name).parent.mkdir(parents=True, exist_ok=True)
                (stage / name).replace(folder / name)
            else:
                (folder / name).unlink(missing_ok=True)
        except OSError as error:
            for earlier, was_move in reversed(steps[:done]):
                if was_move:
                    (folder / earlier).replace(stage / earlier)
                if (old / earlier).exists():
                    (old / earlier).replace(folder / earlier)
            if len(staged) == len(moved):  # else an earlier attempt moved some, and the rest must follow
                (work / _JOURNAL).unlink()
            raise RunError(
                f"{folder / name} could not be replaced ({error.strerror or error}). If it is open in Excel or another "
                "program, close it, and run the same command again. Nothing in the folder was changed."
            ) from error
    (work / _JOURNAL).unlink()
    shutil.rmtree(old, ignore_errors=True)
    for parent in sorted({folder / above for name in removed for above in Path(name).parents} - {folder}, reverse=True):
        with contextlib.suppress(OSError):  # it holds other files
            parent.rmdir()


class Folder:
    """An output folder that this process has locked."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.chunks = path / WORK / "chunks"

    def drop_chunks(self) -> None:
        shutil.rmtree(self.chunks, ignore_errors=True)

    def publish(self, write: Callable[[Path], None], replaces: Callable[[str], bool] = lambda name: True) -> None:
        """Call ``write`` on an empty folder, then put its files in place of our files that it ``replaces``."""
        work, stage = self.path / WORK, self.path / WORK / "stage"
        shutil.rmtree(stage, ignore_errors=True)
        stage.mkdir()
        try:
            write(stage)
            new = _files(stage)
            old = {name: digest for name, digest in owned_files(self.path).items() if name != MANIFEST}
            removed = [name for name in old if replaces(name) and name not in new]
            _refuse_foreign(self.path, new, removed)
            files = {name: digest for name, digest in old.items() if name not in removed}
            files |= {name: _digest(stage, name) for name in new}
            _write_manifest(stage, files)
            (stage / _JOURNAL).write_text(json.dumps({"remove": removed, "move": [*new, MANIFEST]}), encoding="utf-8")
        except BaseException:
            shutil.rmtree(stage, ignore_errors=True)
            raise
        (stage / _JOURNAL).replace(work / _JOURNAL)
        _follow_journal(self.path)
        shutil.rmtree(stage, ignore_errors=True)


@contextlib.contextmanager
def open_folder(path: Path, names: Iterable[str] = ()) -> Iterator[Folder]:
    """Lock a folder, making it if need be. ``names`` are files that will be written, and are checked now."""
    names = list(names)
    if not (path / WORK / _JOURNAL).exists():
        _refuse_foreign(path, names)
    with contextlib.ExitStack() as stack:
        try:
            (path / WORK).mkdir(parents=True, exist_ok=True)
            stack.enter_context(locked(path / WORK / "lock", path))
        except (FileExistsError, NotADirectoryError, PermissionError) as error:
            raise StudyError(f"{path} cannot be used as an output folder ({error.strerror}). Choose another.") from None
        _follow_journal(path)
        yield Folder(path)


def finish_interrupted(path: Path) -> None:
    if (path / WORK / _JOURNAL).exists():
        with open_folder(path):
            pass
