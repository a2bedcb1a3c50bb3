"""The results of a run, and their form on disk."""

import json
import re
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.csv
import pyarrow.parquet

from uncertain_ypr.errors import StudyError
from uncertain_ypr.runner.columns import ColumnStore
from uncertain_ypr.summary.grids import Grids
from uncertain_ypr.summary.mix import MixGrids, MixSummary
from uncertain_ypr.summary.run import Summary
from uncertain_ypr.support.arrays import Json
from uncertain_ypr.version import RESULTS_FORMAT

from . import messages
from .flat_tables import derive_tables
from .folder import SUMMARY, finish_interrupted
from .manifest import is_inside, owned_files
from .mix_tables import derive_mix_tables
from .spreadsheets import Tables, write_tables
from .stored_order import read_in_order

SPECIES = "species"  # a key of a mix's summary, and the folder of its species' own results
MAX_CSV_ROWS = 200_000
_ROW_GROUP = 250_000
_FIRST_ROWS, _FEW_VALUES = 1000, 100  # a column repeats itself if its first rows have few distinct values


@dataclass(frozen=True, eq=False)
class Record:
    """``grids`` are the curves and surfaces behind the figures, and ``files`` the study and its inputs."""

    summary: Json = field(repr=False)
    draws: ColumnStore = field(repr=False)
    grids: Json = field(repr=False)
    files: dict[str, bytes] = field(repr=False)
    species: dict[str, "Record"] = field(default_factory=dict, repr=False)  # of a mix, by name

    def places(self) -> list[tuple[str, "Record"]]:
        """Each species' own results, with their folder."""
        return [(self.summary[SPECIES][name]["folder"], own) for name, own in self.species.items()]

    def tables(self) -> Tables:
        if self.species:
            return derive_mix_tables(read_in_order(MixSummary, self.summary), read_in_order(MixGrids, self.grids))
        return derive_tables(read_in_order(Summary, self.summary), read_in_order(Grids, self.grids))

    def typed(self) -> tuple[Summary, Grids]:
        return Summary.model_validate(self.summary), Grids.model_validate(self.grids)


def _row_group(draws: ColumnStore, start: int) -> pa.Table:
    columns = ((name, draws.rows(name, start, start + _ROW_GROUP)) for name in draws)
    # from_pandas stores NaN as null, but is slow, so only the columns that need it get it.
    return pa.table({name: pa.array(x, from_pandas=bool(np.isnan(x).any())) for name, x in columns})


def _write_draws(draws: ColumnStore, folder: Path) -> None:
    first = _row_group(draws, 0)
    # Random digits do not compress, so only columns that repeat themselves get a dictionary.
    repeating = [name for name in draws if np.unique(draws.rows(name, 0, _FIRST_ROWS)).size < _FEW_VALUES]
    options = {"use_dictionary": repeating, "compression": "none", "write_statistics": False}
    with (
        (folder / "draws.parquet").open("wb") as file,
        pyarrow.parquet.ParquetWriter(file, first.schema, **options) as writer,
    ):
        for start in range(0, draws.n, _ROW_GROUP):
            writer.write_table(_row_group(draws, start) if start else first)
    if draws.n <= MAX_CSV_ROWS:
        with (folder / "draws.csv").open("wb") as file:
            pyarrow.csv.write_csv(first, file)


def write_record(record: Record, folder: Path) -> None:
    for place, own in record.places():
        (folder / place).mkdir(parents=True, exist_ok=True)
        write_record(own, folder / place)
    for name, data in record.files.items():
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_bytes(data)
    _write_draws(record.draws, folder)
    write_tables(record.tables(), folder / "tables", folder / "tables.xlsx")
    for name, content, indent in (("grids.json", record.grids, None), (SUMMARY, record.summary, 1)):
        (folder / name).write_text(json.dumps(content, allow_nan=False, indent=indent) + "\n", encoding="utf-8")


def read_summary(folder: Path) -> Json:
    finish_interrupted(folder)
    if not (folder / SUMMARY).is_file():
        raise StudyError(messages.no_results(folder, SUMMARY))
    try:
        summary: Json = json.loads((folder / SUMMARY).read_text(encoding="utf-8"))
        version = int(summary["format"])
    except (OSError, ValueError, KeyError, TypeError) as error:
        raise StudyError(messages.summary_damaged(folder / SUMMARY, error)) from None
    if version > RESULTS_FORMAT:
        raise StudyError(messages.format_too_new(folder, version, RESULTS_FORMAT))
    return summary


def read_record(folder: Path) -> Record:
    """Reads data only: no stored model is run."""
    summary = read_summary(folder)
    if "fits" in summary and "n_draws" not in summary:
        raise StudyError(messages.holds_only_fits(folder))
    try:
        grids = json.loads((folder / "grids.json").read_text(encoding="utf-8"))
        with (folder / "draws.parquet").open("rb") as file:
            frame = pd.read_parquet(file)
        draws = ColumnStore.of({name: frame.pop(name).to_numpy(copy=True) for name in list(frame)})
        names = dict.fromkeys(["study.toml", *(name for name in owned_files(folder) if name.startswith("inputs/"))])
        files = {name: (folder / name).read_bytes() for name in names}
        if draws.n != summary["n_draws"]:
            raise ValueError(f"{draws.n:,} draws where the summary has {summary['n_draws']:,}")
        places = {name: member["folder"] for name, member in summary.get(SPECIES, {}).items()}
        if not all(re.fullmatch(rf"{SPECIES}/[\w-]+", place) and is_inside(place, folder) for place in places.values()):
            raise ValueError("a species' folder lies outside")
    except (OSError, ValueError, KeyError) as error:
        raise StudyError(messages.results_damaged(folder, error)) from None
    species = {name: read_record(folder / place) for name, place in places.items()}
    return Record(summary=summary, draws=draws, grids=grids, files=files, species=species)
