"""What the app keeps of a tab, the zips that it opens, and the time that it says is left."""

import io
import unicodedata
import zipfile

import pytest
from helpers import STUDIES, about, study

from uncertain_ypr import load_study
from uncertain_ypr.api import backend_for, run_plan
from uncertain_ypr.app import bundles, shelf
from uncertain_ypr.app.pace import Pace
from uncertain_ypr.app.workspace import Workspace
from uncertain_ypr.inputs.origin import locate
from uncertain_ypr.inputs.tables.text import only_within
from uncertain_ypr.pipeline.plan import make_plan
from uncertain_ypr.runner.stages import Stage, Step

FISH = (STUDIES / "catch_lengths.csv").read_bytes()


def zip_with(named, stored, folder=b""):
    """``stored`` is the name's bytes, which the zip does not mark as UTF-8."""
    text = (STUDIES / "lengths.toml").read_text("utf-8").replace("catch_lengths.csv", named)
    files = {folder + b"s.toml": text.encode(), folder + stored: FISH, folder + b"other.csv": b"1"}
    files[b"__MACOSX/._s.toml"] = files[folder + b"._s.toml"] = b"\0\5"
    content, stand_ins = io.BytesIO(), {name: chr(65 + i) * len(name) for i, name in enumerate(files)}
    with zipfile.ZipFile(content, "w") as archive:
        for name, data in files.items():
            archive.writestr(stand_ins[name], data)
    data = content.getvalue()
    for name, stand_in in stand_ins.items():
        data = data.replace(stand_in.encode(), name)
    return data


@pytest.mark.parametrize(
    ("named", "stored", "folder"),
    [
        pytest.param("tallas_año.csv", unicodedata.normalize("NFD", "tallas_año.csv").encode(), b"", id="macOS"),
        pytest.param("tallas_año.csv", "tallas_año.csv".encode("cp850"), b"", id="Explorer in Spanish"),
        pytest.param("medições.csv", "MEDIÇÕES.CSV".encode("cp850"), b"", id="Explorer in Portuguese, other case"),
        pytest.param("długość.csv", "długość.csv".encode("cp852"), b"", id="Explorer in Polish"),
        pytest.param("datos/Tallas.csv", b"datos\\tallas.csv", b"estudio\\", id="backslashes"),
    ],
)
def test_a_zip_opens_whatever_system_made_it(tmp_path, named, stored, folder):
    workspace = Workspace(tmp_path)
    (opened,) = bundles.open_uploads(workspace, {"a.zip": zip_with(named, stored, folder)}).values()
    assert (workspace.files / opened["lengths"]["file"]).read_bytes() == FISH


def test_a_table_of_species_may_name_an_upload_in_another_case(tmp_path):
    (tmp_path / "AÑO.csv").touch()
    with only_within(tmp_path):
        assert locate(unicodedata.normalize("NFD", "año.CSV"), tmp_path.resolve()).exists()


def test_a_page_that_connects_again_takes_over_and_a_duplicate_gets_a_copy(tmp_path):
    tabs = shelf.Shelf(tmp_path)
    first, _ = tabs.claim(None, "page", "old connection")
    first.add("fish.csv", FISH)
    assert tabs.claim(first.token, "page", "new connection") == (first, None)
    tabs.release(first, "old connection")
    copy, loss = tabs.claim(first.token, "another page", "its connection")
    assert (copy is first, loss, (copy.files / "fish.csv").read_bytes()) == (False, None, FISH)


def test_beyond_the_limit_the_tab_that_left_first_loses_its_files_and_is_told(tmp_path, monkeypatch):
    monkeypatch.setattr(shelf, "MAX_SHELF_BYTES", 250)
    tabs = shelf.Shelf(tmp_path)
    still_open, second, first = (tabs.claim(None, str(page), page)[0] for page in range(3))
    for workspace in (still_open, second, first):
        workspace.add("fish.csv", bytes(100))
    tabs.release(first, 2)
    tabs.release(second, 1)
    tabs.make_room()
    assert [x.folder.exists() for x in (still_open, second, first)] == [True, True, False]
    assert "while the tab was away" in tabs.claim(first.token, "2", 2)[1]
    assert "when the app was last closed" in tabs.claim("of an earlier start", "3", 3)[1]


def test_the_time_left_follows_from_the_speed_so_far():
    pace = Pace(make_plan(study({"M": about(0.5)})))
    pace.update(Step(Stage.CENTRE, 0, 1), now=0)
    pace.update(Step(Stage.DRAWS, 0, 10), now=100)
    assert pace.seconds_left is None
    pace.update(Step(Stage.DRAWS, 2, 10), now=120)
    assert pace.seconds_left == pytest.approx(80 + 3)  # and the report


@pytest.mark.slow
def test_a_real_run_goes_through_the_stages_that_are_expected():
    plan, shares = make_plan(load_study(STUDIES / "starter.toml", settings=["advice.n=256", "sensitivity.n=128"])), []
    pace = Pace(plan)

    def hear(step):
        pace.update(step, now=100 * len(shares))
        shares.append(pace.share)

    with backend_for(1, None) as backend:
        run_plan(plan, backend, None, False, hear)
    assert shares == sorted(shares) and 0.95 < shares[-1] < 1
