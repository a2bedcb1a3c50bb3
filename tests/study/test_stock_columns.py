"""The headers of a table of stocks: units, types of length, names, and the way out of each refusal."""

import re
import shlex
import tomllib
from pathlib import Path

import pytest
from helpers import CASES, lognormal, notices, study, write_study

from uncertain_ypr import Fishery, StudyError, load_results
from uncertain_ypr.mix.fishery import reading_of, species_of
from uncertain_ypr.report.main_warnings import ALWAYS_SHOWN
from uncertain_ypr.sampling.inputs import Inputs
from uncertain_ypr.study.stock_list import ListOptions, StockTable

BY_LONGEVITY = {"M": {"estimator": "hamel_cope_longevity"}, "longevity": 25}


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def read(text, options="", template=None):
    """``options`` are as on the command line."""
    Path("stocks.csv").write_text(text, encoding="utf-8")
    words = shlex.split(options)
    given = list(zip(words[::2], words[1::2], strict=True))
    columns = dict(value.split("=")[::-1] for option, value in given if option == "--column")
    ignore = [value for option, value in given if option == "--ignore"]
    template = template or study()
    centre = Inputs(template).centre.__getitem__
    return StockTable(template, Path("stocks.csv"), centre, ListOptions(columns=columns, ignore=ignore))


def centres(table, row=0):
    return Inputs(table.study(table.rows[row])).centre


def warned(table):
    return {notice.code: notice.message for notice in table.notices}


def refusal(text, template=None):
    with pytest.raises(StudyError) as caught:
        read(text, template=template)
    return str(caught.value)


def offered(option, message):
    return " ".join(re.findall(rf'{option} "[^"]+"', message))


@pytest.mark.parametrize(
    ("case", "expected"),
    [
        ("notes_column", {"alba": (50, 0.3, 0.4, 27), "nigra": (62, 0.3, 0.4, 31), "rubra": (41, 0.3, 0.4, 22)}),
        ("unit_headers", {"parva": (22, 0.9, 1.5, 25), "magna": (105, 0.1, 0.15, 25)}),
    ],
)
@pytest.mark.slow
def test_a_published_layout_gives_each_stock_its_own_values(cli, case, expected):
    code, out, _ = cli("batch", CASES / f"{case}.toml", CASES / f"{case}.csv", "--out", "out", "--no-report")
    assert code == 0
    assert "is in the study's unit (cm)" in " ".join(out.split())
    assert len(list(Path("out").glob("*/summary.json"))) == len(expected)
    for name, values in expected.items():
        inputs = load_results(f"out/Genus_{name}").summary["inputs"]
        assert [inputs[key]["centre"] for key in ("Linf", "K", "M", "Lm50")] == pytest.approx(values)


@pytest.mark.parametrize(
    ("header", "cell", "name", "value"),
    [
        ("Linf_cm_TL", 70, "Linf", 70),
        ("Linf (mm)", 700, "Linf", 70),
        ("Linf..mm.", 700, "Linf", 70),
        ("L∞ [TL; mm]", 700, "Linf", 70),
        ("L_inf_mm", 700, "Linf", 70),
        ("LinfTL", 70, "Linf", 70),
        ("Linf in mm", 700, "Linf", 70),
        ("Linf (in)", 20, "Linf", 50.8),
        ("Linf (m)", 0.7, "Linf", 70),
        ("Loo (mm LT)", 700, "Linf", 70),
        ("Lm50 FL cm", 30, "Lm50", 30),
        ("L_m", 30, "Lm50", 30),
        ("Winf_kg", 2.5, "Winf", 2500),
        ("K_per_yr", 0.4, "K", 0.4),
        ("K (1/year)", 0.4, "K", 0.4),
        ("K..1.year.", 0.4, "K", 0.4),
        ("K (yr⁻¹)", 0.4, "K", 0.4),
        ("K (año-1)", 0.4, "K", 0.4),
        ("K_per_month", 0.05, "K", 0.6),
        ("K (month^-1)", 0.05, "K", 0.6),
        ("K per bulan", 0.05, "K", 0.6),
        ("M (d-1)", 0.002, "M", 0.7305),
        ("M/yr", 0.4, "M", 0.4),
        ("M_K", 1.2, "M_K", 1.2),
        ("t0 (months)", -6, "t0", -0.5),
        ("temp (°C)", 12, "temperature", 12),
    ],
)
def test_a_value_comes_into_the_studys_unit(header, cell, name, value):
    assert centres(read(f"stock,{header}\ncod,{cell}\n"))[name] == value


def test_the_account_says_what_was_converted_and_to_the_studys_own_units():
    template = study({"Linf": 600, "Lc": 250, "Winf": 2.4}, units={"length": "mm", "weight": "kg"})
    table = read("stock,Linf_cm,Lc_mm,Winf_g\ncod,70,300,3000\n", template=template)
    assert [centres(table)[name] for name in ("Linf", "Lc", "Winf")] == [700, 300, 3]
    assert table.account.notes == [
        '"Linf_cm" was converted from cm to mm.',
        '"Lc_mm" is in the study\'s unit (mm).',
        '"Winf_g" was converted from g to kg.',
    ]


@pytest.mark.parametrize("header", ["l50_mm", "talla de madurez (mm)", "L50_mm_female"])
def test_a_column_that_the_user_names_is_converted_too(header):
    assert centres(read(f"stock,{header}\ncod,300\n", f'--column "{header}=Lm50"'))["Lm50"] == 30


def test_a_is_converted_with_its_rows_b():
    found = centres(read('stock,Linf_mm,"a (kg, mm)",b\ncod,700,2e-8,2.9\n'))
    assert found["a"] * found["Linf"] ** found["b"] == pytest.approx(1000 * 2e-8 * 700**2.9)


def test_an_a_without_a_unit_is_asked_about_if_it_does_not_suit_the_study():
    assert centres(read("stock,Linf_mm,a,b\ncod,700,0.01,3\n"))["a"] == 0.01
    assert '"a (g, mm)"' in refusal("stock,Linf_mm,a,b\ncod,700,1e-5,3\n")
    assert centres(read('stock,Linf_mm,"a (g, mm)",b\ncod,700,1e-5,3\n'))["a"] == 0.01


@pytest.mark.parametrize(
    ("header", "name", "value"),
    [
        ("Linf_m", "Linf", 70),
        ("Linf (ft)", "Linf", 70),
        ("Linf (0.1 mm)", "Linf", 70),
        ("Linf_female", "Linf", 70),
        ("Linf_cm_female", "Linf", 70),
        ("Linf_kg", "Linf", 70),
        ("K (per quarter)", "K", 0.4),
        ("E (%)", "E", 0.4),
        ("Lmax_cm", "Lmax", 55),
    ],
)
def test_a_doubtful_header_is_asked_about_and_both_answers_work(header, name, value):
    text = f"stock,{header}\ncod,{value}\n"
    message = refusal(text)
    assert f'"{header}"' in message
    assert f'--column "{header}={name}"' in message
    assert centres(read(text, f'--column "{header}={name}"'))[name] == value
    assert centres(read(text, offered("--ignore", message))) == Inputs(study()).centre


@pytest.mark.parametrize("name", ["tmax", "longevity"])
def test_the_oldest_age_with_a_unit_is_asked_about(name):
    text, option = "stock,K,tmax (months)\ncod,0.2,144\n", f'--column "tmax (months)={name}"'
    assert option in refusal(text)
    assert centres(read(text, option))[name] == 12


@pytest.mark.parametrize(
    ("name", "cell", "values"),
    [
        ("Linf", 400, [40, 400, 40_000, 1016]),
        ("Winf", 2, [2, 2000, 907.18474]),
        ("K", 0.02, [0.02, 0.24, 7.305]),
        ("t0", -3, [-3, -0.25, -3 / 365.25]),
        ("temperature", 12, [12]),
    ],
)
def test_each_header_that_a_refusal_suggests_is_read(name, cell, values):
    suggested = re.findall(r'"([^"]+)"', refusal(f"stock,{name} (?)\ncod,{cell}\n").split("as in")[1].split(";")[0])
    assert [centres(read(f"stock,{header}\ncod,{cell}\n"))[name] for header in suggested] == pytest.approx(values)


def test_the_year_of_an_estimate_is_no_rate():
    assert '"F_year"' in refusal("stock,K,F_year\ncod,0.2,2019\n")
    assert centres(read("stock,K,F,F_year\ncod,0.2,0.7,2019\n"))["F"] == 0.7


@pytest.mark.parametrize(
    ("headers", "cells", "name", "value"),
    [("Linf_mm,Lm50", "700,30", "Lm50", 30), ("K_per_month,M", "0.02,0.4", "M", 0.4)],
)
def test_a_column_without_a_unit_beside_a_converted_one_is_asked_about(headers, cells, name, value):
    text = f"stock,{headers}\ncod,{cells}\n"
    assert f'"{name}" states no unit' in refusal(text)
    assert centres(read(text, offered("--column", refusal(text))))[name] == value


def test_a_row_of_units_is_refused():
    assert '"Linf (mm)", and delete the line' in refusal("stock,Linf\n,mm\ncod,700\n")
    assert centres(read("stock,Linf (mm)\ncod,700\n"))["Linf"] == 70


def test_two_columns_for_one_parameter_are_asked_about():
    text = "stock,Linf_TL,Linf_FL\ncod,70,65\n"
    assert centres(read(text, offered("--column", refusal(text))))["Linf"] == 70
    assert centres(read(text, offered("--ignore", refusal(text))))["Linf"] == 60


def test_a_remark_on_a_parameter_is_not_the_parameter():
    table = read("stock,K,Linf_sd_cm,Linf_source,M_mat\ncod,0.2,3,Smith,0.1\n")
    assert list(table.account.columns) == ["K", "stock"]
    assert '"Linf_sd_cm", "Linf_source" or "M_mat"' in warned(table)["columns_ignored"]


def test_mixed_types_of_length_are_warned_of_on_each_first_screen():
    table = read("stock,Linf_cm_TL,Lm50 FL cm\ncod,70,30\n")
    assert 'TL in "Linf_cm_TL" and FL in "Lm50 FL cm"' in warned(table)["length_types_mixed"]
    assert "length_types_mixed" in notices(table.study(table.rows[0])).keys() & ALWAYS_SHOWN
    assert not read("stock,Linf_cm_TL,Lm50 (cm LT)\ncod,70,30\n").notices


def test_a_table_without_growth_is_asked_about_if_numbers_go_unread():
    text = "especie,talla asintótica (mm),año,M\nmero,700,2019,0.4\n"
    message = refusal(text)
    assert "every stock has the template's growth" in message
    named = offered("--column", message).replace("HEADER", "talla asintótica (mm)")
    assert centres(read(text, named))["Linf"] == 70
    assert centres(read(text, offered("--ignore", message)))["Linf"] == 60


@pytest.mark.parametrize("text", ["stock,M,F\ncod,0.4,1\n", "no,stock,M,notes\n1,cod,0.4,from 2 trips\n"])
def test_a_table_without_growth_runs_if_all_its_numbers_are_read(text):
    table = read(text)
    assert centres(table)["M"] == 0.4
    assert "template's growth" in warned(table)["same_growth"]


@pytest.mark.parametrize(
    "header",
    ["scientific_name", "Especie", "Nombre científico", "Población", "Espécie", "Nome cientifico", "Estoque",
     "Espèce", "Nom scientifique", "Spesies", "Nama ilmiah", "Jenis ikan", "Stok"],
)  # fmt: skip
def test_the_column_of_names_is_known_in_five_languages(header):
    table = read(f"id,region,K,{header}\n1,north,0.2,cod\n2,south,0.3,ling\n")
    assert [row.name for row in table.rows] == ["cod", "ling"]


def test_a_species_with_two_stocks_does_not_name_them():
    table = read("code,especie,K\ncod-north,cod,0.2\ncod-south,cod,0.3\n")
    assert [row.name for row in table.rows] == ["cod-north", "cod-south"]


def test_the_somme_is_a_stock_unless_it_is_the_sum():
    assert centres(read("stock,K\nAuthie,0.2\nSeine,0.3\nSomme,0.25\n"), row=2)["K"] == 0.25
    with pytest.raises(StudyError, match="marks a summary"):
        centres(read("stock,K\nAuthie,0.2\nSeine,0.3\nSomme,0.5\n"), row=2)


def mix(text, **keys):
    write_study(Path("template.toml"), model="cohort")
    Path("list.csv").write_text(text, encoding="utf-8")
    table = {"file": "list.csv", "template": "template.toml"} | keys
    return Fishery.from_dict({"mesh": 4, "units": {"currency": "USD"}, "species_table": table})


def test_a_mix_reads_units_too():
    fishery = mix("Spesies,Linf_mm_TL,Lc_cm_FL,catch_kg,price (USD/kg)\nkerapu,700,30,5000,2\n")
    found = Inputs(species_of(fishery)[0].study).centre
    assert [found[name] for name in ("Linf", "Lc", "catch", "price")] == [70, 30, 5, 2000]
    assert [notice.code for notice in reading_of(fishery)[0]] == ["length_types_mixed"]


def test_a_mix_is_offered_keys_that_work():
    text = "species,size,catch\ncod,70,5\n"
    with pytest.raises(StudyError) as caught:
        mix(text)
    keys = re.findall(r"columns = \{.*?\}|ignore = \[.*?\]", str(caught.value).replace("HEADER", "size"))
    found = [species_of(mix(text, **tomllib.loads(key)))[0].study.parameters["Linf"].value for key in keys]
    assert found == [70, 60]


@pytest.mark.parametrize("header", ["agemax", "age.max", "AgeMax (yr)"])
def test_a_column_agemax_is_not_read_as_longevity(header):
    table = read(f"stock,K,M,{header}\ncod,0.2,0.4,15\n", template=study(BY_LONGEVITY))
    assert "longevity" not in table.account.columns
    assert "only 3/K" in warned(table)["agemax_not_read"]


def test_no_stock_gets_the_templates_longevity_in_place_of_its_agemax():
    text, template = "stock,K,agemax\ndefault,0.2,15\naged,0.2,30\n", study(BY_LONGEVITY)
    message = refusal(text, template)
    table = read(text, offered("--column", message), template)
    assert [centres(table, row)["M"] for row in (0, 1)] == pytest.approx([5.4 / 15, 5.4 / 30])
    assert ["agemax_as_longevity" in notices(table.study(row)) for row in table.rows] == [True, False]
    by_K = tomllib.loads(re.search(r"M = \{.*?\}", message)[0])
    assert centres(read(text, template=study(BY_LONGEVITY | by_K)))["M"] == pytest.approx(1.55 * 0.2)


def test_other_names_for_longevity_are_read_without_a_word():
    table = read("stock,K,amax\ncod,0.2,15\n", template=study({"M": BY_LONGEVITY["M"], "agemax": 10}))
    assert centres(table)["longevity"] == 15
    assert "agemax_as_longevity" not in notices(table.study(table.rows[0]))


def test_a_key_agemax_still_loads_with_a_warning_on_the_first_screen():
    default = {"M": BY_LONGEVITY["M"], "agemax": 10}
    assert "agemax_as_longevity" in ALWAYS_SHOWN
    assert Inputs(study(default)).centre["M"] == pytest.approx(0.54)
    message = notices(study(default))["agemax_as_longevity"]
    assert "about 3/K (10)" in message
    assert "about 3/K" not in notices(study(default | {"agemax": 25}))["agemax_as_longevity"]
    assert "hamel_cope_k" not in notices(study({"M": lognormal(0.5, 0.3), "agemax": 10}))["agemax_as_longevity"]
    by_K, meant = (tomllib.loads(key) for key in re.findall(r"M = \{.*?\}|meant = \[.*?\]", message))
    assert Inputs(study(by_K)).centre["M"] == pytest.approx(1.55 * 0.3)
    for mended in (study(by_K), study(default, **meant), study(BY_LONGEVITY | {"longevity": 10})):
        assert "agemax_as_longevity" not in notices(mended)


@pytest.mark.parametrize("columns", [{"longevity": "agemax"}, {"longevity": "longevity"}, {"agemax": "agemax"}])
def test_draws_of_agemax_are_warned_of(columns):
    Path("draws.csv").write_text("K,agemax\n0.25,12\n0.3,10\n0.35,9\n")
    source = {"file": "draws.csv", "columns": {"K": "K"} | columns}
    found = notices(study({"M": BY_LONGEVITY["M"], "K": None}, draws=[source]))
    assert "about 3/K" in found["agemax_as_longevity"]


def test_draws_in_another_unit_are_warned_of():
    Path("draws.csv").write_text("Linf (mm),Linf (cm)\n600,60\n610,61\n")
    found = [
        notices(study({"Linf": None}, draws=[{"file": "draws.csv", "columns": {"Linf": header}}]))
        for header in ("Linf (mm)", "Linf (cm)")
    ]
    assert ["unit_differs" in codes for codes in found] == [True, False]
