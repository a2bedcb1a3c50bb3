"""The results of a run, and their form on disk."""

import json
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.csv
import pyarrow.parquet

from ..arrays import Json
from ..errors import StudyError
from ..summary.grids import Grids
from ..summary.run import Summary
from ..version import RESULTS_FORMAT
from .flat_tables import derive_tables
from .folder import SUMMARY, finish_interrupted, owned_files
from .spreadsheets import write_tables

MAX_CSV_ROWS = 200_000
_ROW_GROUP = 500_000


@dataclass(frozen=True, eq=False)
class Record:
    """``grids`` are the curves and surfaces behind the figures, and ``files`` the study and its inputs."""

    summary: Json = field(repr=False)
    draws: pd.DataFrame = field(repr=False)
    grids: Json = field(repr=False)
    files: dict[str, bytes] = field(repr=False)

    def typed(self) -> tuple[Summary, Grids]:
        return Summary.model_validate(self.summary), Grids.model_validate(self.grids)


def _write_draws(draws: pd.DataFrame, folder: Path) -> None:
    columns = {name: draws[name].to_numpy() for name in draws.columns}
    # from_pandas stores NaN as null, but is slow, so only the columns that need it get it.
    table = pa.table({name: pa.array(x, from_pandas=bool(np.isnan(x).any())) for name, x in columns.items()})
    # Random digits do not compress, so only columns that repeat themselves get a dictionary.
    repeating = [name for name in draws.columns if draws[name].iloc[:1000].nunique() < 100]
    with (folder / "draws.parquet").open("wb") as file:
        pyarrow.parquet.write_table(
            table, file, row_group_size=_ROW_GROUP, use_dictionary=repeating, compression="none", write_statistics=False
        )
    if len(draws) <= MAX_CSV_ROWS:
        with (folder / "draws.csv").open("wb") as file:
            pyarrow.csv.write_csv(table, file)


def write_record(record: Record, folder: Path) -> None:
    for name, data in record.files.items():
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_bytes(data)
    _write_draws(record.draws, folder)
    write_tables(derive_tables(record.summary, record.grids), folder / "tables", folder / "tables.xlsx")
    for name, content, indent in (("grids.json", record.grids, None), (SUMMARY, record.summary, 1)):
        (folder / name).write_text(json.dumps(content, allow_nan=False, indent=indent) + "\n", encoding="utf-8")


def read_summary(folder: Path) -> Json:
    finish_interrupted(folder)
    if not (folder / SUMMARY).is_file():
        raise StudyError(
            f"{folder} holds no finished results, as it has no {SUMMARY}. Run the study with --out {folder}."
        )
    try:
        summary: Json = json.loads((folder / SUMMARY).read_text(encoding="utf-8"))
        version = int(summary["format"])
    except (OSError, ValueError, KeyError, TypeError) as error:
        raise StudyError(
            f"{folder / SUMMARY} is damaged, or is not from uncertain-ypr ({error!r}). Run the study again."
        ) from None
    if version > RESULTS_FORMAT:
        raise StudyError(
            f"{folder} has results of format {version}, but this version reads up to {RESULTS_FORMAT}. "
            "Upgrade uncertain-ypr."
        )
    return summary


def read_record(folder: Path) -> Record:
    """Reads data only: no stored model is run."""
    summary = read_summary(folder)
    try:
        grids = json.loads((folder / "grids.json").read_text(encoding="utf-8"))
        with (folder / "draws.parquet").open("rb") as file:
            draws = pd.read_parquet(file)
        names = dict.fromkeys(["study.toml", *(name for name in owned_files(folder) if name.startswith("inputs/"))])
        files = {name: (folder / name).read_bytes() for name in names}
        if len(draws) != summary["n_draws"]:
            raise ValueError(f"{len(draws):,} draws where the summary has {summary['n_draws']:,}")
    except (OSError, ValueError, KeyError) as error:
        raise StudyError(f"the results in {folder} are incomplete or damaged ({error}). Run the study again.") from None
    return Record(summary, draws, grids, files)
