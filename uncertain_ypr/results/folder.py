"""Write to an output folder without harming what is in it.

New files are made in a hidden staging folder. Only when all are on the disk is a journal written and
are they moved into place, ``summary.json`` last. A move that is interrupted is finished from
the journal by whoever opens the folder next. A manifest tells our files from the user's.
"""

import contextlib
import itertools
import json
import os
import shutil
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path

from uncertain_ypr.errors import RunError, StudyError
from uncertain_ypr.support.files import flush_to_disk, replace

from . import messages
from .lock import locked
from .manifest import (
    MANIFEST,
    UNSURE,
    as_listed,
    by_their_names,
    digest_of,
    is_inside,
    owned_files,
    visible_files,
    write_manifest,
)

SUMMARY = "summary.json"
WORK = ".uncertain-ypr"
_JOURNAL = "journal.json"


def _refuse_foreign(folder: Path, names: Iterable[str], removed: Iterable[str] = ()) -> None:
    owned = owned_files(folder)
    for name in (*names, MANIFEST):
        path = folder / name
        blocked = path.parent != folder and path.parent.exists() and not path.parent.is_dir()
        is_foreign = path.exists() and (path.is_dir() or as_listed(name, owned, folder) is None)
        if blocked or not is_inside(name, folder) or is_foreign:
            raise StudyError(messages.foreign_file(path.parent if blocked else path))
    for name in (*names, *removed):
        digest = owned.get(as_listed(name, owned, folder) or name)
        if digest not in (None, UNSURE) and (folder / name).is_file() and digest_of(folder, name) != digest:
            raise StudyError(messages.edited_file(folder / name))


def _set_aside(folder: Path, stage: Path, names: Iterable[str]) -> None:
    """Without its manifest, a study or an input that differs from the new one may hold the user's edits."""
    for name in names:
        if (folder / name).is_file() and digest_of(folder, name) != digest_of(stage, name):
            copies = (folder / f"{name}.earlier{number or ''}" for number in itertools.count())
            shutil.copyfile(folder / name, next(copy for copy in copies if not copy.exists()))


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
    try:
        journal = json.loads((work / _JOURNAL).read_text(encoding="utf-8"))
        removed, moved = ([name for name in journal[key] if is_inside(name, folder)] for key in ("remove", "move"))
    except (ValueError, KeyError, TypeError):  # it is not known how far the move got, so the next run starts afresh
        write_manifest(folder, by_their_names(folder) | owned_files(folder))
        (work / _JOURNAL).unlink()
        return
    staged = sorted((name for name in moved if (stage / name).exists()), key=lambda name: name == SUMMARY)
    to_remove = [SUMMARY, *removed] if SUMMARY in staged else removed
    steps = [(name, False) for name in to_remove] + [(name, True) for name in staged]
    shutil.rmtree(old, ignore_errors=True)
    for done, (name, is_move) in enumerate(steps):
        try:
            if (folder / name).is_file():
                _keep_copy(folder / name, old / name)
            if is_move:
                (folder / name).parent.mkdir(parents=True, exist_ok=True)
                replace(stage / name, folder / name)
            else:
                (folder / name).unlink(missing_ok=True)
        except OSError as error:
            for earlier, was_move in reversed(steps[:done]):
                if was_move:
                    replace(folder / earlier, stage / earlier)
                if (old / earlier).exists():
                    replace(old / earlier, folder / earlier)
            if len(staged) == len(moved):  # else an earlier attempt moved some, and the rest must follow
                (work / _JOURNAL).unlink()
            raise RunError(messages.file_not_replaced(folder / name, error)) from error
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
            new = visible_files(stage)
            old = {name: digest for name, digest in owned_files(self.path).items() if name != MANIFEST}
            removed = [name for name in old if replaces(name) and name not in new and old[name] != UNSURE]
            _refuse_foreign(self.path, new, removed)
            _set_aside(self.path, stage, [name for name in new if old.get(name) == UNSURE])
            files = {name: digest for name, digest in old.items() if name not in removed}
            files |= {name: digest_of(stage, name) for name in new}
            write_manifest(stage, files)
            (stage / _JOURNAL).write_text(json.dumps({"remove": removed, "move": [*new, MANIFEST]}), encoding="utf-8")
            for name in (*new, MANIFEST, _JOURNAL):
                flush_to_disk(stage / name)
        except BaseException:
            shutil.rmtree(stage, ignore_errors=True)
            raise
        replace(stage / _JOURNAL, work / _JOURNAL)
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
            raise StudyError(messages.folder_unusable(path, error)) from None
        _follow_journal(path)
        yield Folder(path)


def finish_interrupted(path: Path) -> None:
    if (path / WORK / _JOURNAL).exists():
        with open_folder(path):
            pass
