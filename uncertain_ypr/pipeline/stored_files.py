"""The study and its input files, as they are kept with the results."""

import itertools
from pathlib import Path

from uncertain_ypr.inputs.origin import model_file
from uncertain_ypr.inputs.schema import named_files, path_of
from uncertain_ypr.inputs.tables import MAX_TABLE_BYTES
from uncertain_ypr.inputs.tables.text import read_bytes
from uncertain_ypr.inputs.toml_source import write_toml
from uncertain_ypr.sampling.designs import Design
from uncertain_ypr.study.study import Study, compact


def stored_files(study: Study, design: Design) -> dict[str, bytes]:
    """The study as it is kept with its results, pointing at copies of its files."""
    if design.n > 1:
        study = study.but(sampling=study.sampling.but(n=None if design.axes else design.n, levels=design.levels))
    data = {key: value for key, value in compact(study.model_dump(exclude_none=True)).items() if value != []}
    data["model"] = {"name": study.model.name} | data["model"]
    copies: dict[Path, str] = {}

    def copy(file: str) -> str:
        path = path_of(study, file).resolve()
        if path not in copies:
            taken = {name.casefold() for name in copies.values()}
            names = (f"inputs/{path.name}" if i == 1 else f"inputs/{i}-{path.name}" for i in itertools.count(1))
            copies[path] = next(name for name in names if name.casefold() not in taken)
        return copies[path]

    for holder, key in named_files(data):
        holder[key] = copy(holder[key])
    for model in (data["model"], *(scenario.get("model", {}) for scenario in data.get("scenarios", ()))):
        if file := model_file(model.get("name", "")):
            model["name"] = copy(file) + model["name"].removeprefix(file)
    files = {name: read_bytes(path, MAX_TABLE_BYTES) for path, name in copies.items()}
    return {"study.toml": write_toml(data).encode()} | files
