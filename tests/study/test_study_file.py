"""Reading a study: its spellings, its conversions and its faults."""

import json
import math
import tomllib

import jsonschema
import pytest
from helpers import STOCK, STUDIES, central, data, study
from mix_helpers import fishery, large, small

from uncertain_ypr import Study, StudyError, load_study

CLEAN = """title = "Baía"
[model]
name = "cohort"
[parameters]
M = { dist = "lognormal", median = 0.5, sdlog = 0.3 }
K = 0.3
Linf = 60
Winf = 2400
t0 = -0.2
delta_C = 0.05
"""


@pytest.fixture
def load(tmp_path):
    def read(content, **options):
        (tmp_path / "study.toml").write_bytes(content if isinstance(content, bytes) else content.encode())
        return load_study(tmp_path / "study.toml", **options)

    return read


@pytest.mark.parametrize(
    "content",
    [
        CLEAN.encode("utf-8-sig"),
        CLEAN.replace("\n", "\r\n").encode("utf-16"),
        CLEAN.encode("utf-16-be"),
        CLEAN.encode("cp1252"),
        CLEAN.replace("Linf", "Loo").replace("t0", "to"),
        CLEAN.replace("Linf", "L_inf").replace("K =", "k ="),
        CLEAN.replace("Linf", "L∞").replace("delta_C", "ΔC"),
        CLEAN.replace("[model]", "[Model]").replace("cohort", "Cohort").replace("lognormal", "LogNormal"),
        CLEAN.replace("K = ", "K\u00a0=\u00a0"),
    ],
)
def test_each_spelling_is_the_same_study(load, content):
    assert load(content).to_dict() == load(CLEAN).to_dict()


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("K = 0.3", "K = 0,3", "line 6.*\n.*decimal comma"),
        ("K = 0.3", 'K = "0,3"', "parameters.K.*decimal comma"),
        ("median = 0.5", "median = 0,5", "decimal comma"),
        ("K = 0.3", "K = { values = [1,5, 2,5] }", "decimal comma"),
        ("K = 0.3", "K = -0.3", "parameters.K: found -0.3, but K must be above 0"),
        ("K = 0.3", "K = nan", "finite"),
        ("K = 0.3", "K = true", "must be a number"),
        ("K = 0.3", "K = [0.2, 0.4]", "values"),
        ("K = 0.3", "K = { value = 0.3, percent = 150 }", "range reaches -0.15"),
        ("K = 0.3", 'K = { dist = "uniform", min = 0.4, max = 0.2 }', "must be below max"),
        ("K = 0.3", "", "parameters.K: missing"),
        ("K = 0.3", "K = 0.3\nk = 0.4", "given twice"),
        ("K = 0.3", "K = 0.3\nM_K = 2", "M and M_K give the same quantity"),
        ("K = 0.3", "K = 0.3\nLr = 70", r"Lr \(70\) must be below Linf \(60\)"),
        ("K = 0.3", "K = 0.3\nL50 = 20", "Lc for .* or Lm50"),
        ("K = 0.3", "K = 0.3\nE = 50", "write 50% as 0.5"),
        ("K = 0.3", "K = 0.3\nseed = 1", r"belongs under \[sampling\]"),
        ("K = 0.3", "K = 0.3\namplitude = 1\nts = 0", "model.growth"),
        ("Winf", "Wnf", r"Did you mean Winf\?"),
        ("sdlog", "sd", "a lognormal distribution takes"),
        ('"cohort"', '"cohrot"', r"Did you mean cohort\?"),
        ('"cohort"', "“cohort”", "straight quotes"),
        ('"cohort"', '"cohort"\nseason = [1, 0, 1]', "4 values .* 12"),
        ('"cohort"', '"beverton_holt"\nseason = [1, 0, 1, 1]', "no such option"),
        ("title", "format = 99\ntitle", "Upgrade"),
    ],
)
def test_a_fault_is_named(load, old, new, message):
    with pytest.raises(StudyError, match=message):
        load(CLEAN.replace(old, new))


def test_all_faults_come_together():
    given = data({"K": -1, "Wnif": 5, "M": {"dist": "normal"}}, sampling={"method": "lsh"}, advice={"risk": 5})
    with pytest.raises(StudyError) as caught:
        Study.from_dict(given)
    keys = {fault.values["key"] for fault in caught.value.faults}
    assert all(fault.startswith(f"{fault.values['key']}: ") for fault in caught.value.faults)
    assert keys == {"parameters.K", "parameters.Wnif", "parameters.M", "sampling.method", "advice.risk"}


def test_settings_override_the_file(load):
    changed = load(CLEAN, settings=["parameters.M.sdlog=0.1", "parameters.loo=55", "sampling.method=sobol"])
    assert (changed.parameters["M"].sdlog, changed.parameters["Linf"].value) == (0.1, 55)
    assert changed.sampling.method == "sobol"


def length(age):
    return 60 * -math.expm1(-0.3 * (age + 0.2))


BASE = STOCK | {"b": 3.1, "tr": 0.5, "tmax": 12, "Lc": length(2), "delta_C": 0.05, "Lm50": length(3)}


@pytest.mark.parametrize(
    ("replaced", "name", "value"),
    [
        ("M", "M_K", 0.5 / 0.3),
        ("M", "cm", 1 - math.exp(-0.5)),
        ("Winf", "a", 2400 / 60**3.1),
        ("tr", "Lr", length(0.5)),
        ("tmax", "Lmax", length(12)),
        ("F", "E", 0.6 / 1.1),
        ("F", "Z", 1.1),
        ("F", "cf", 1 - math.exp(-0.6)),
        ("Lc", "tc", 2),
        ("Lc", "C50", length(2) / 60),
        ("delta_C", "L75", length(2) + 3),
        ("Lm50", "tm", 3),
    ],
)
def test_each_way_to_give_a_quantity_is_the_same_stock(replaced, name, value):
    other = {key: x for key, x in BASE.items() if key != replaced} | {name: value}
    first, second = (central({"name": "cohort"}, p, ["ypr", "spr", "F_01"]) for p in (BASE, other))
    assert second == pytest.approx(first, rel=1e-10)


def test_a_study_survives_its_own_dictionary():
    checked = study({"M": {"estimator": "hamel_cope_k"}}, scenarios=[{"name": "a", "parameters": {"K": 0.4}}])
    assert Study.from_dict(checked.to_dict()).to_dict() == checked.to_dict()


def test_the_schema_takes_every_shipped_study_and_refuses_an_unknown_key(cli):
    validator = jsonschema.Draft202012Validator(json.loads(cli("schema").out))
    for path in STUDIES.glob("*.toml"):
        validator.validate(tomllib.loads(path.read_text(encoding="utf-8")))
    assert not validator.is_valid(data(sampling={"size": 5}))
    assert not validator.is_valid(data(mesh=4))


WITHOUT_K = {"M": None, "K": None, "Winf": None, "t0": None, "F": None, "M_K": 1.5, "F_M": 1}


def faults_of(*arguments, **tables):
    with pytest.raises(StudyError) as error:
        study(*arguments, **tables)
    return list(error.value.faults)


@pytest.mark.parametrize("model", ["beverton_holt", "cohort"])
@pytest.mark.parametrize(("name", "value"), [("a", 0.01), ("Winf", 2160)])
def test_both_remedies_for_a_weight_without_K_work(model, name, value):
    (fault,) = faults_of(WITHOUT_K | {name: value}, model)
    assert f"Either add K, or leave out {name} " in fault
    for mended in ({name: value, "K": 0.3}, {}):
        parameters = data(WITHOUT_K | mended)["parameters"]
        assert central({"name": model}, parameters, ["ypr"])["ypr"] > 0


def test_a_fitted_weight_without_K_is_named_by_its_table():
    (fault,) = faults_of(WITHOUT_K, "cohort", STUDIES, weight={"file": "survey_fish.csv"})
    assert "Either add K, or leave out [weight] " in fault


@pytest.mark.parametrize(
    ("model", "more"), [("thompson_bell", {}), ("cohort", {"tmax": 10}), ("cohort", {"F": 0.5, "F_M": None})]
)
def test_leaving_out_the_weight_is_not_offered_where_K_is_needed_anyway(model, more):
    assert faults_of(WITHOUT_K | {"a": 0.01} | more, model) == [f"parameters.K: missing. The {model} model needs K."]


@pytest.mark.parametrize(
    ("tables", "cause"),
    [
        (
            {"gears": [{"name": f"G{i}"} for i in range(9)]},
            "gears: the list has 9 entries, but it may have at most 8. Join",
        ),
        ({"correlations": [{"between": ["M"], "rho": 0.5}]}, "between: the list needs 2 entries, but it has only 1"),
        ({"parameters": {"M": {"dist": "normal", "ci95": [1, 2, 3]}}}, "M.ci95: the list has 3 entries"),
        ({"parameters": {"M": {"values": []}}}, "M.values: found [], which is empty"),
        ({"model": {"name": "cohort", "harvest_slot": [30]}}, "model.harvest_slot: the list needs 2 entries"),
        ({"model": {"name": "cohort", "grades": [{"from": 1, "price": 1}] * 101}}, "at most 100. Remove 1."),
        ({"analysis": {"outputs": []}}, "analysis.outputs: found [], which is empty"),
        ({"draws": [{"file": "a.csv", "columns": {}}]}, "draws[1].columns: found {}, which is empty"),
        ({"draws": [{"file": [], "columns": {"b": "b"}}]}, "draws[1].file: found [], which is empty"),
        ({"lengths": {"file": "a.csv", "where": {"gear": []}}}, "lengths.where.gear: found [], which is empty"),
        ({"lengths": {"file": ""}}, 'lengths.file: found "", which is empty'),
    ],
)
def test_a_list_of_the_wrong_length_is_refused_in_our_own_words(tables, cause):
    faults = faults_of(**tables)
    assert any(cause in fault for fault in faults), faults
    assert "invalid_value" not in [fault.code for fault in faults]


def test_a_list_of_the_wrong_length_in_a_fishery_is_refused_in_our_own_words():
    with pytest.raises(StudyError, match=r"price\.ci95: the list has 3 entries, but it may have at most 2"):
        fishery(large(price={"dist": "normal", "ci95": [1, 2, 3]}), small())
