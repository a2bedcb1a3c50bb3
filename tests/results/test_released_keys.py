"""A program that reads the results of a release must still work when the same study is run today."""

import json
import re

import pandas as pd
import pytest
from helpers import ROOT, STUDIES

STORED = ROOT / "tests" / "stored"
# A stored study has its defaults filled in, so a new run lists none as taken. And a reduced equation has only the terms
# that are significant, which depends on the draws.
MAY_DIFFER = re.compile(r"/advice/defaults\[\]$|/reduced/(terms|cells)/")


def paths_in_json(value, path):
    """Each key path, and whether it has a value. All the items of a list share one path."""
    yield path, value is not None
    if isinstance(value, dict):
        for key, item in value.items():
            yield from paths_in_json(item, f"{path}/{key}")
    elif isinstance(value, list):
        for item in value:
            yield from paths_in_json(item, f"{path}[]")


def paths_in_table(table, path):
    yield path, True
    for column in table.columns:
        yield f"{path}/{column}", bool(table[column].notna().any())


def paths_in_file(file, path):
    if file.suffix == ".json":
        yield from paths_in_json(json.loads(file.read_text("utf-8")), path)
    elif file.suffix == ".csv" and file.parent.name != "inputs":
        yield from paths_in_table(pd.read_csv(file, encoding="utf-8-sig"), path)
    elif file.suffix == ".parquet":
        yield from paths_in_table(pd.read_parquet(file), path)
    elif file.suffix == ".xlsx":
        for name, sheet in pd.read_excel(file, sheet_name=None, engine="calamine").items():
            yield from paths_in_table(sheet, f"{path}/{name}")
    yield path, True


def key_paths(folder):
    """Every file, key, sheet and column of a results folder, and whether it has a value anywhere."""
    found = {}
    for file in folder.rglob("*"):
        if file.is_file() and ".uncertain-ypr" not in file.parts:
            for path, has_value in paths_in_file(file, file.relative_to(folder).as_posix()):
                found[path] = found.get(path, False) or has_value
    return found


def broken_paths(released_folder, todays_folder):
    """The key paths of a release that are gone today, or that have lost their value."""
    today = key_paths(todays_folder)
    return sorted(
        path
        for path, had_value in key_paths(released_folder).items()
        if path not in today or (had_value and not today[path])
    )


def test_a_lost_file_key_column_or_value_is_found(tmp_path):
    released = {"summary.json": '{"a": [{"b": 1}], "c": 1, "d": null}', "t.csv": "x,y,z\n1,2,3", "study.toml": ""}
    today = {"summary.json": '{"a": [{"new": 1}], "c": null, "d": null}', "t.csv": "x,y\n1,"}
    for name, files in {"released": released, "today": today}.items():
        (tmp_path / name).mkdir()
        for file, text in files.items():
            (tmp_path / name / file).write_text(text)
    lost = ["study.toml", "summary.json/a[]/b", "summary.json/c", "t.csv/y", "t.csv/z"]
    assert broken_paths(tmp_path / "released", tmp_path / "today") == lost


@pytest.mark.parametrize("name", sorted(folder.name for folder in STORED.iterdir()))
def test_every_key_path_of_a_release_is_still_there(cli, name):
    if name == "format_1_fit_command":
        command = ("fit", STUDIES / "survey.toml")
    else:
        command = ("run", STORED / name / "study.toml")
    outcome = cli(*command, "--out", "today", "--no-report")
    assert outcome.code == 0, outcome.err
    broken = broken_paths(STORED / name, cli.folder / "today")
    assert [path for path in broken if not MAY_DIFFER.search(path)] == []
