"""From a study to the form's fields and back, and what an upload may and may not do."""

import base64
import importlib.util
import json
import re
import tomllib

import pytest
from helpers import ROOT, STUDIES, about, data
from mix_helpers import SMALL

from uncertain_ypr import StudyError, load_study
from uncertain_ypr.api import plan_for
from uncertain_ypr.app import archives, bundles, messages, views
from uncertain_ypr.app.actions import Actions
from uncertain_ypr.app.document import Document, kept, number
from uncertain_ypr.app.fields import Quantity, all_fields
from uncertain_ypr.app.preview import preview
from uncertain_ypr.app.workspace import Workspace, plain_name
from uncertain_ypr.inputs.keys.glossary import PARAMETERS
from uncertain_ypr.inputs.toml_source import write_toml

SHIPPED = {path.name: path.read_bytes() for path in STUDIES.iterdir() if path.is_file()}


@pytest.fixture
def workspace(tmp_path):
    return Workspace(tmp_path)


def opened(workspace, uploads):
    return Document(bundles.only(bundles.open_uploads(workspace, uploads)), {})


def typed(**texts):
    return Document(views.EXAMPLE, {f"parameters.{key.replace('__', '.')}": x for key, x in texts.items()})


@pytest.mark.parametrize("name", sorted(name for name in SHIPPED if name.endswith(".toml")))
def test_every_shipped_study_is_opened_shown_and_saved_as_it_was(workspace, tmp_path, name):
    document = opened(workspace, {key: x for key, x in SHIPPED.items() if key == name or not key.endswith(".toml")})
    assert "name=" in views.form(document)
    for file, content in bundles.files_of(workspace, document).items():
        (tmp_path / file).write_bytes(content)
    saved, original = (load_study(path, allow_code=True) for path in (tmp_path / "study.toml", STUDIES / name))
    assert saved.model_dump() == original.model_dump()
    assert list(getattr(saved, "parameters", ())) == list(getattr(original, "parameters", ()))


def test_every_parameter_has_a_field():
    assert {name for x in all_fields(views.EXAMPLE) if isinstance(x, Quantity) for name in x.names} == set(PARAMETERS)


@pytest.mark.parametrize(
    ("text", "value"), [("0,35", 0.35), ("1.200", 1.2), ("20 %", 0.2), ("−0,3", -0.3), ("1e-5", 1e-5)]
)
def test_numbers_are_read_with_either_mark(text, value):
    assert number(text) == value


@pytest.mark.parametrize("text", ["1,200", "1.200,5", "nan", "inf", "1e999", "3 cm", "1-2"])
def test_what_is_no_plain_number_is_refused(text):
    with pytest.raises(ValueError, match=r"could be|not a number"):
        number(text)


def test_how_sure_becomes_the_studys_forms():
    found = typed(
        K__sure="range", K__min="0,3", K__max="0,4", Linf__percent="10%", M__sure="estimate", longevity__value="9",
        F__name="E", F__sure="exact", F__value="0.5", delta_C__value="",
    ).data["parameters"]  # fmt: skip
    assert found["K"] == {"dist": "uniform", "min": 0.3, "max": 0.4}
    assert (found["Linf"], found["M"], found["E"]) == (about(42), {"estimator": "hamel_cope_longevity"}, 0.5)
    assert not {"F", "L75"} & set(found)


def test_faults_go_to_their_fields(workspace):
    document = typed(K__value="fast", Lm50__value="-3", Winf__value="", F__sure="estimate")
    faults = preview(Document(views.EXAMPLE, document.texts | {"advice.risk": "5"}), workspace.files).faults
    assert set(faults) == {"parameters.K", "parameters.Lm50", "parameters.Winf", "parameters.F", "advice.risk"}


@pytest.mark.parametrize(
    ("texts", "field", "start", "end"),
    [
        ({"parameters.Lm50.value": "-3"}, "parameters.Lm50", "Found -3", "above 0."),
        ({"advice.risk": "5"}, "advice.risk", "Found 5", "as a fraction."),
        ({"parameters.Winf.value": ""}, "parameters.Winf", "Missing.", "needs Winf (or a)."),
        ({"parameters.Linf.value": ""}, "parameters.t0", "the estimator pauly needs Linf.", " Give that too."),
        ({"advice.objective": "profit"}, "advice.objective", "profit needs cost_share.", " Give that too."),
        ({"model.recruitment": "ricker"}, "model.recruitment", "it needs steepness.", " Give that too."),
        ({"search.F.min": "0"}, "search.F.max", "This is needed.", ""),
        ({"draws.0.file": "boot.csv"}, "draws", "Choose the columns to use.", ""),
        ({"lengths.file": "gone.csv"}, "lengths", "gone.csv is not among the uploaded files.", ""),
    ],
)
def test_a_fault_is_worded_for_the_form(workspace, texts, field, start, end):
    (text,) = preview(Document(views.EXAMPLE, texts), workspace.files).faults[field]
    assert text.startswith(start) and text.endswith(end)


def test_the_form_rewords_only_codes_that_exist():
    source = "".join(path.read_text(encoding="utf-8") for path in (ROOT / "uncertain_ypr").rglob("*.py"))
    assert {*messages.FOR_THE_FORM, *messages.CAPITALISED} <= set(re.findall(r"@fault\ndef (\w+)", source))


def test_an_opened_agemax_keeps_its_warning_until_its_field_is_changed(workspace):
    study = data({"M": {"estimator": "hamel_cope_longevity"}, "Age_Max": 14}, "cohort")
    upload = {"name": "s.toml", "text": write_toml(study)}
    base = json.loads(Actions(workspace, None).open({"files": [upload]})["show"]["base"])
    untouched, changed = Document(base, {}), Document(base, {"parameters.longevity.value": "15"})
    assert (untouched.texts["parameters.longevity.value"], untouched.texts["parameters.M.sure"]) == ("14", "estimate")
    assert "agemax is read as longevity" in str(preview(untouched, workspace.files).warnings)
    assert "agemax = 14" in untouched.toml()
    assert "agemax" not in changed.toml() + str(preview(changed, workspace.files).warnings)


def test_what_the_form_cannot_show_is_named_and_can_be_dropped(workspace):
    base = opened(workspace, {"starter.toml": SHIPPED["starter.toml"]}).base
    assert kept(base) == [("correlations",)]
    changed = Document(base, {"keep.correlations": "", "parameters.tc.value": "20"}).data
    assert "correlations" not in changed
    assert changed["parameters"] == base["parameters"] | {"Lc": 20}


def test_a_bootstrap_takes_the_place_of_the_numbers(workspace):
    rows = "".join(f"{40 + i / 10:.1f}\t{0.4 - i / 200:.3f}\t0.5\n" for i in range(30)).replace(".", ",")
    request = {"part": "draws", "files": [{"name": "boot.txt", "text": "Linf\tK\tt_anchor\n" + rows}]}
    news = Actions(workspace, None).table(request | {"document": {"base": json.dumps(views.EXAMPLE)}})
    document = Document(views.EXAMPLE, news["set"])
    assert document.data["draws"] == [{"file": "boot.txt", "columns": {"Linf": "Linf", "K": "K"}}]
    found = preview(document, workspace.files)
    assert not found.faults and "30 rows" in found.understood["parameters.K"]
    growth, gear, _ = found.charts
    assert growth.series["Length"][0, -1] == pytest.approx(41.45 * 0.98, rel=0.01)
    assert gear.series["Caught by the gear"][0] == pytest.approx(1 / (1 + 3 ** ((19 - gear.x) / 2)))


@pytest.mark.parametrize("path", ["{secret}", "../../secret.csv", "..\\..\\secret.csv", "~/secret.csv"])
def test_a_study_reads_no_file_but_those_uploaded(workspace, tmp_path, path):
    (secret := tmp_path / "secret.csv").write_text("K\n" + "0.31415\n" * 20)
    study = data({"K": None}, draws=[{"file": path.format(secret=secret), "columns": {"K": "K"}}])
    for document in (opened(workspace, {"s.toml": write_toml(study).encode()}), Document(study, {})):
        found = preview(document, workspace.files)
        assert "not among the uploaded files" in str(found.faults) and not found.sheets["draws"].rows
        assert list(bundles.files_of(workspace, document)) == ["study.toml"]


def test_a_table_of_species_reads_no_other_file_either(workspace, tmp_path):
    (tmp_path / "fish.csv").write_bytes(SHIPPED["catch_lengths.csv"])
    mix = b'mesh = 4\nspecies_table = { file = "list.csv", template = "t.toml" }'
    uploads = {"mix.toml": mix, "list.csv": f"name,catch,lengths\nA,5,{tmp_path / 'fish.csv'}\n".encode()}
    document = opened(workspace, uploads | {"t.toml": write_toml(data(SMALL, "cohort")).encode()})
    assert "fish.csv is not among the uploaded" in str(preview(document, workspace.files).faults)


def test_an_uploaded_model_is_never_run(workspace, tmp_path):
    code = f"open({str(tmp_path / 'ran')!r}, 'w')".encode()
    document = opened(workspace, {"s.toml": write_toml(data(model="m.py:M")).encode(), "m.py": code})
    assert "runs no other code" in preview(document, workspace.files).faults["model.name"][0]
    assert not (tmp_path / "ran").exists()


def test_a_zip_writes_nothing_under_its_own_names_and_has_a_limit(workspace, tmp_path):
    opened(workspace, {"a.zip": archives.zipped({"s.toml": SHIPPED["sirm.toml"], "../../../out.csv": b"1"})})
    assert not list(tmp_path.rglob("out.csv"))
    for content, words in ((archives.zipped({"big.csv": bytes(101_000_000)}), "limit"), (b"PK", "cannot be unpacked")):
        with pytest.raises(StudyError, match=words):
            bundles.open_uploads(workspace, {"a.zip": content})
    with pytest.raises(StudyError, match="25 MB"):
        Actions(workspace, None).open({"files": [{"name": "x.csv", "text": "1" * 25_000_001}]})
    assert [plain_name(x) for x in ("../.x", "C:\\a\\nul.csv", "study.toml")] == ["x", "_nul.csv", "_study.toml"]


def test_a_mix_is_made_of_saved_studies_whose_files_share_a_name(workspace, tmp_path):
    sheets = SHIPPED["catch_lengths.csv"], b"Another survey\n" + SHIPPED["catch_lengths.csv"]
    zips = (archives.zipped({"study.toml": SHIPPED["lengths.toml"], "catch_lengths.csv": x}) for x in sheets)
    files = [{"name": "saved.zip", "content": base64.b64encode(x).decode()} for x in zips]
    news = Actions(workspace, None).add_species({"files": files, "document": {"base": '{"species": []}'}})
    base = json.loads(news["show"]["base"])
    texts = {"mesh": "4,5", "species.1.name": "Other", "species.0.catch.value": "10"}
    assert list(preview(Document(base, texts), workspace.files).faults) == ["species.1.catch"]
    saved = bundles.files_of(workspace, Document(base, texts | {"species.1.catch.value": "20"}))
    assert [saved[x["lengths"]["file"]] for x in tomllib.loads(saved["study.toml"].decode())["species"]] == list(sheets)
    for name, content in saved.items():
        (tmp_path / name).write_bytes(content)
    assert plan_for(load_study(tmp_path / "study.toml")).fishery.mesh == 4.5


def test_without_the_extra_the_command_says_how_to_install_it(cli, monkeypatch):
    monkeypatch.setattr(importlib.util, "find_spec", lambda name: None)
    done = cli("app")
    assert done.code == 2 and 'pip install "uncertain-ypr[app]"' in done.err


def test_a_gear_is_added_to_a_plain_study_and_the_preview_draws_each(workspace):
    actions = Actions(workspace, None)
    base = json.loads(actions.add_gear({"document": {"base": json.dumps(views.EXAMPLE)}})["show"]["base"])
    assert base["gears"][0]["F"] == views.EXAMPLE["parameters"]["F"] and "F" not in base["parameters"]
    assert all(key.startswith("gears.1") for key in preview(Document(base, {}), workspace.files).faults)
    texts = {"gears.1.name": "Nets", "gears.1.gear": "gillnet", "gears.1.F.value": "0,3", "gears.1.tc.value": "30"}
    found = preview(Document(base, texts), workspace.files)
    assert not found.faults
    left = actions.remove_gear({"document": {"base": json.dumps(base), "texts": texts}, "gear": 0})["show"]["base"]
    assert [gear["name"] for gear in json.loads(left)["gears"]] == ["Nets"]


@pytest.mark.slow
def test_one_uploaded_sheet_gives_growth_and_then_weight_and_maturity(workspace):
    request = {"document": {"base": json.dumps(views.EXAMPLE)}, "part": "growth"}
    request["files"] = [{"name": "fish.csv", "text": SHIPPED["survey_fish.csv"].decode()}]
    assert "own fish" in preview(typed(K__sure="fit"), workspace.files).faults["parameters.K"][0]
    texts = Actions(workspace, None).table(request)["set"]
    texts |= {f"parameters.{of}.sure": "fit" for of in ("Winf", "b")}
    document = Document(views.EXAMPLE, texts)
    assert (
        not {"Linf", "K", "t0", "a"} & set(document.data["parameters"])
        and document.data["weight"]["file"] == "fish.csv"
    )
    found = preview(document, workspace.files)
    assert not found.faults and "fitted to the lengths of 2,400 fish" in found.understood["parameters.K"]
    with_maturity = Document(views.EXAMPLE, texts | {"parameters.Lm50.sure": "fit", "maturity.mature": "III, IV, V"})
    assert "fitted to the stages of 480 fish" in preview(with_maturity, workspace.files).understood["parameters.Lm50"]
