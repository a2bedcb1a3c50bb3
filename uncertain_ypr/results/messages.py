"""The wording of what can be wrong with a results folder."""

from pathlib import Path

from uncertain_ypr.errors import fault


@fault
def foreign_file(path: Path) -> str:
    return f"{path} was not written by uncertain-ypr, and would be overwritten. Move it, or choose another folder."


@fault
def edited_file(path: Path) -> str:
    return f"{path} has been edited, and would be overwritten. Move it, or choose another folder."


@fault
def file_not_replaced(path: Path, error: OSError) -> str:
    return (
        f"{path} could not be replaced ({error.strerror or error}). If it is open in Excel or another "
        "program, close it, and run the same command again. Nothing in the folder was changed."
    )


@fault
def folder_unusable(folder: Path, error: OSError) -> str:
    return f"{folder} cannot be used as an output folder ({error.strerror}). Choose another."


@fault
def folder_is_link(folder: Path) -> str:
    return f"{folder} is a link, which could lead outside the output folder. Remove it."


@fault
def folder_busy(folder: Path, marker: Path | None = None) -> str:
    """``marker`` is the file that stands for a lock where the file system has none."""
    way_out = f" If none is, delete {marker}." if marker else ""
    return f"another run is writing to {folder}. Wait for it, or choose another folder.{way_out}"


@fault
def no_results(folder: Path, missing: str) -> str:
    return f"{folder} holds no finished results, as it has no {missing}. Run the study with --out {folder}."


@fault
def summary_damaged(path: Path, error: Exception) -> str:
    return f"{path} is damaged, or is not from uncertain-ypr ({error!r}). Run the study again."


@fault
def format_too_new(folder: Path, found: int, newest: int) -> str:
    return f"{folder} has results of format {found}, but this version reads up to {newest}. Upgrade uncertain-ypr."


@fault
def results_damaged(folder: Path, error: Exception) -> str:
    return f"the results in {folder} are incomplete or damaged ({error}). Run the study again."


@fault
def holds_a_run(folder: Path) -> str:
    return f"{folder} holds the results of a run, which the fits would replace. Give another folder with --out."


@fault
def holds_only_fits(folder: Path) -> str:
    return f"{folder} holds only fits. They are in its summary.json, and uncertain-ypr fit makes their report again."
