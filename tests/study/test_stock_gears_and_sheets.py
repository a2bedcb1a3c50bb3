"""A table of stocks whose template has several gears, or fits growth, maturity and weight."""

import csv
import re
import shlex
from pathlib import Path

import numpy as np
import pytest
from helpers import STUDIES, UNEXPLAINED, about, lognormal

from uncertain_ypr import Fishery, Study, StudyError, load_results, load_study, run
from uncertain_ypr import batch as batch_module
from uncertain_ypr.inputs.toml_source import write_toml
from uncertain_ypr.mix.fishery import species_of
from uncertain_ypr.sampling.inputs import Inputs
from uncertain_ypr.study.stock_list import ListOptions, StockTable

FISH = {"Linf": 50, "K": 0.3, "a": 0.014, "M": lognormal(0.45, 0.2), "Lm50": 27, "Lm95": 32}
TRAWL = {"name": "Trawl", "gear": "trawl", "F": about(0.3), "Lc": 20, "delta_C": 0.05}
GILLNET = {"name": "Gillnet", "gear": "gillnet", "F": lognormal(0.4, 0.2), "Lc": 34}
SHEET = {"file": "template.csv"}
FITS = {"growth": SHEET, "maturity": SHEET, "weight": SHEET}
FISHED = {"M": lognormal(0.45, 0.2), "F": 0.4, "Lc": 3}
QUICK = UNEXPLAINED | {"sampling": {"n": 64}, "analysis": {"outputs": ["ypr", "spr"]}, "advice": {"n": 256}}


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_aged_fish("template.csv", Linf=60)


def write_aged_fish(name, Linf):
    rng = np.random.default_rng(Linf)
    age = rng.integers(1, 11, 120)
    length = Linf * -np.expm1(-0.3 * age) * rng.normal(1, 0.08, age.size)
    weight = 0.01 * length**3 * rng.lognormal(0, 0.1, age.size)
    mature = length + rng.logistic(0, 2, age.size) > 0.55 * Linf
    rows = (f"{L:.1f},{t},{w:.1f},{m:d}\n" for L, t, w, m in zip(length, age, weight, mature.tolist(), strict=True))
    Path(name).write_text("length,age,weight,mature\n" + "".join(rows))


def template(parameters=FISH, **tables):
    return {"model": {"name": "cohort"}, "parameters": parameters} | QUICK | tables


def sampled_gears(file="template.csv", shares=(0.7, 0.3), **trawl_keys):
    return [
        {"name": name, "gear": name, "share": about(share), "lengths": {"file": file, "where": {"gear": code}} | keys}
        for name, code, share, keys in zip(("Trawl", "Gillnet"), ("OTB", "GN"), shares, (trawl_keys, {}), strict=True)
    ]


STATED, SAMPLED = template(gears=[TRAWL, GILLNET]), template(gears=sampled_gears())
FITTED = template(FISHED, **FITS)
SHEETS = "stock,growth,maturity,weight"


def read(text, data, options="", in_mix=False):
    """``options`` are as on the command line. Nothing is fitted."""
    Path("stocks.csv").write_text(text, encoding="utf-8")
    words = shlex.split(options)
    given = list(zip(words[::2], words[1::2], strict=True))
    columns = dict(value.split("=")[::-1] for option, value in given if option == "--column")
    chosen = ListOptions(columns=columns, ignore=[value for option, value in given if option == "--ignore"])
    study = Study.from_dict(data)
    return StockTable(study, Path("stocks.csv"), lambda name: Inputs(study).centre[name], chosen, in_mix=in_mix)


def first(table):
    return table.study(table.rows[0])


def refusal(text, data, **keywords):
    with pytest.raises(StudyError) as caught:
        first(read(text, data, **keywords))
    return caught.value.faults


@pytest.mark.parametrize(
    ("header", "cell", "name", "value"),
    [
        ("F@Trawl", 0.6, "F@Trawl", 0.6),
        ("f @ TRAWL", 0.6, "F@Trawl", 0.6),
        ("F@Trawl (1/month)", 0.05, "F@Trawl", 0.6),
        ("Lc@Gillnet (mm)", 300, "Lc@Gillnet", 30),
        ("Lc (mm)@Gillnet", 300, "Lc@Gillnet", 30),
        ("SL50@Gillnet_mm_TL", 300, "Lc@Gillnet", 30),
        ("dome_sdlog@Gillnet", 0.2, "dome_sdlog@Gillnet", 0.2),
        ("F@Gillnet", 0, "F@Gillnet", 0),
    ],
)
def test_a_column_sets_one_gears_parameter(header, cell, name, value):
    found = Inputs(first(read(f"stock,{header}\na,{cell}\n", STATED))).centre
    assert found == pytest.approx(Inputs(Study.from_dict(STATED)).centre | {name: value})


def test_a_unit_in_a_gears_name_is_not_the_columns():
    data = template(gears=[TRAWL, GILLNET | {"name": "Net 50 mm"}])
    assert first(read("stock,Lc@Net 50 mm\na,30\n", data)).parameters["Lc@Net 50 mm"].value == 30
    chosen = read("stock,Lc net 50 mm\na,30\n", data, '--column "Lc net 50 mm=Lc@Net 50 mm"')
    assert first(chosen).parameters["Lc@Net 50 mm"].value == 30


def test_one_named_gear_takes_its_columns_with_or_without_its_name():
    data = template(gears=[TRAWL])
    for header in ("F", "F@Trawl"):
        assert first(read(f"stock,{header}\na,0.9\n", data)).parameters["F"].value == 0.9
    assert [fault.code for fault in refusal("stock,F,F@Trawl\na,1,2\n", data)] == ["rival_headers"]


@pytest.mark.parametrize(
    ("data", "others", "header", "code"),
    [
        (STATED, "stock", "F", "column_names_no_gear"),
        (STATED, "stock", "Lc (mm)", "column_names_no_gear"),
        (STATED, "stock", "Z", "column_names_no_gear"),
        (STATED, "stock", "F_Trwl", "column_names_no_gear"),
        (STATED, "stock", "F@Trawll", "no_such_gear_column"),
        (STATED, "stock", "F_M@High seas", "no_such_gear_column"),
        (STATED, "stock", "M@Trawl", "no_such_gear_column"),
        (STATED, "stock", "L50@Trawl", "header_has_two_meanings"),
        (STATED, "stock", "FM@Trawl", "header_has_two_meanings"),
        (STATED, "stock", "Lc@Trawl (ft)", "column_may_be_a_parameter"),
        (STATED, "stock", "F@Trawl B", "column_may_be_a_parameter"),
        (STATED, "stock", "F.Trawl", "column_may_be_a_parameter"),
        (STATED, "stock", "Trawl F", "column_may_be_a_parameter"),
        (STATED, "stock", "F_M@Trawl", "column_under_another_name"),
        (STATED, "stock", "share@Trawl", "share_needs_lengths"),
        (STATED, "stock", "lengths", "lengths_serve_no_gear"),
        (SAMPLED, "stock,lengths", "F@Trawl", "gear_is_fitted_to_lengths"),
        (FITTED, SHEETS, "K", "column_for_a_fitted_parameter"),
        (FITTED, SHEETS, "Winf", "column_for_a_drawn_parameter"),
        (FITTED, SHEETS, "tm", "column_for_a_drawn_parameter"),
    ],
)
def test_a_column_that_cannot_be_used_is_refused_and_can_be_ignored(data, others, header, code):
    text = f"{others},{header}\na{',template.csv' * others.count(',')},0.5\n"
    (fault,) = refusal(text, data)
    assert fault.code == code
    first(read(text, data, re.search(r'--ignore "[^"]+"', fault)[0]))


def test_the_offered_name_for_a_gears_column_works():
    (fault,) = refusal("stock,F.Trawl\na,0.5\n", STATED)
    table = read("stock,F.Trawl\na,0.5\n", STATED, re.search(r'--column "[^"]+"', fault)[0])
    assert first(table).parameters["F@Trawl"].value == 0.5
    assert "Did you mean F@Trawl?" in refusal("stock,F@Trawll\na,0.5\n", STATED)[0]
    assert 'columns = { "F@Trawl" = "F.Trawl" }' in refusal("stock,F.Trawl\na,0.5\n", STATED, in_mix=True)[0]


def test_remarks_on_a_gear_are_left_unread():
    table = read("stock,Linf,F@Trawl,F@Trawl sd,F_se@Trawl,Trawl boats\na,50,0.5,0.1,0.1,12\n", STATED)
    assert table.account.unread == ["F@Trawl sd", "F_se@Trawl", "Trawl boats"]


SEPARATE = template(gears=[sampled_gears("trawl.csv")[0], sampled_gears("nets.csv")[1]])
RAISED = template(gears=sampled_gears(monthly_catch=[1] * 12))
WITH_PRIOR_FOR_A = template(FISHED | {"a": lognormal(0.01, 1)}, **FITS)


@pytest.mark.parametrize(
    ("text", "data", "code"),
    [
        ("stock,F@Trawl\na,\n", STATED, "cell_missing"),
        ("stock,M\na,0.4\n", SAMPLED, "no_column_of_sheets"),
        ("stock,lengths@Trawl\na,a.csv\n", SAMPLED, "no_column_of_sheets"),
        ("stock,M,lengths\na,0.4,\n", SAMPLED, "sheet_cell_missing"),
        ("stock,lengths\na,a.csv\n", SEPARATE, "gears_have_separate_sheets"),
        ("stock,lengths\na,a.csv\n", RAISED, "monthly_catch_in_template"),
        ("stock,lengths,share@Trawl\na,a.csv,70\n", SAMPLED, "some_shares_lack_a_column"),
        ("stock,lengths,share@Trawl (t),share@Gillnet (kg)\na,a.csv,7,300\n", SAMPLED, "shares_differ_in_unit"),
        ("stock,growth,maturity\na,a.csv,a.csv\n", FITTED, "no_column_of_sheets"),
        (f"{SHEETS}\na,a.csv,a.csv,350\n", FITTED, "no_column_of_sheets"),
        (f"{SHEETS}\na,a.csv,NA,a.csv\n", FITTED, "sheet_cell_missing"),
        (f'{SHEETS},"a (g, mm)"\na,a.csv,a.csv,a.csv,1e-5\n', WITH_PRIOR_FOR_A, "a_cannot_be_converted"),
    ],
)
def test_what_belongs_to_the_templates_stock_never_serves_another(text, data, code):
    assert {fault.code for fault in refusal(text, data)} == {code}


def test_a_gears_own_column_of_sheets_goes_before_the_common_one():
    header = "stock,lengths,lengths@Gillnet,share@Trawl (%),share@Gillnet (%)"
    study = first(read(f"{header}\na,all.csv,own.csv,60,40\n", SEPARATE))
    assert [(Path(gear.lengths.file).name, gear.lengths.where) for gear in study.gears] == [
        ("all.csv", {"gear": "OTB"}),
        ("own.csv", {"gear": "GN"}),
    ]
    assert study.parameters["share@Gillnet"].model_dump(exclude_none=True) == about(40)


def test_what_several_stocks_share_is_warned_of():
    table = read("stock,Linf,lengths\na,50,one.csv\nb,40,./one.csv\nc,45,two.csv\n", SAMPLED)
    assert [notice.code for notice in table.notices] == ["same_shares", "same_sheet"]
    assert table.notices[1].values["stocks"] == ["a", "b"]
    data = template(FISHED | {"Linf": 60, "b": 3}, **FITS)
    assert [notice.code for notice in read(f"{SHEETS}\na,a.csv,a.csv,a.csv\n", data).notices] == ["same_value_in_fits"]


def test_columns_called_weight_or_maturity_stay_unread_where_the_template_fits_neither():
    data = template(FISH | {"F": 0.4, "Lc": 20})
    table = read("stock,K,weight,maturity,growth\na,0.4,350,2.5,slow\n", data)
    assert table.account.unread == ["weight", "maturity", "growth"]
    assert first(table).parameters["K"].value == 0.4


def test_one_column_can_name_the_sheet_of_every_fit():
    options = "--column file=growth --column file=maturity --column file=weight"
    study = first(read("stock,file,weight\na,template.csv,350\n", FITTED, options))
    assert {source.file for source in study.sources} == {str(Path("template.csv").resolve())}


def run_batch(cli, data, text):
    Path("template.toml").write_text(write_toml(data))
    Path("list").mkdir(exist_ok=True)
    Path("list/stocks.csv").write_text(text)
    return cli("batch", "template.toml", "list/stocks.csv", "--out", "out", "--no-report")


def assert_as_alone(stock, data):
    stored, alone = load_results(f"out/{stock}"), run(Study.from_dict(data | {"title": stock}))
    assert stored.draws.equals(alone.draws)
    assert stored.summary["advice"] == alone.summary["advice"]
    return alone


@pytest.mark.slow
def test_stocks_with_several_gears_are_as_alone_and_the_overview_has_each_gear(cli):
    code, out, _ = run_batch(cli, STATED, "stock,F@Trawl,Lc@Gillnet (mm)\nlight,0.05,360\nheavy,0.9,300\n")
    assert code == 0
    alone = assert_as_alone("heavy", template(gears=[TRAWL | {"F": about(0.9)}, GILLNET | {"Lc": 30}]))
    with Path("out/overview.csv").open(encoding="utf-8") as file:
        heavy = next(csv.DictReader(file))
    for name, gear in alone.summary["advice"]["recommended"]["gears"].items():
        assert float(heavy[f"recommended_effort@{name}"]) == gear["effort"]
        assert float(heavy[f"recommended_Lc@{name}"]) == gear["Lc"]
        assert name in out and f"{name} (effort, length)" in Path("out/overview.html").read_text(encoding="utf-8")
    assert float(heavy["current_Lc@Gillnet"]) == 30
    assert float(heavy["next_Lc@Trawl"]) == alone.summary["advice"][heavy["next"]]["gears"]["Trawl"]["Lc"]


@pytest.mark.slow
def test_each_stocks_gears_are_fitted_to_its_own_sheet(cli):
    header, *rows = (STUDIES / "gear_lengths.csv").read_text().splitlines(keepends=True)
    Path("list").mkdir()
    for name, own in (("template.csv", rows), ("list/a.csv", rows[::2]), ("list/b.csv", rows[1::2])):
        Path(name).write_text(header + "".join(own))
    table = "stock,lengths,share@Trawl,share@Gillnet\na,a.csv,80,20\nb,b.csv,0.5,0.5\n"
    assert run_batch(cli, SAMPLED, table).code == 0
    assert_as_alone("b", template(gears=sampled_gears("list/b.csv", (0.5, 0.5))))
    assert [path.name for path in Path("out/a/inputs").iterdir()] == ["a.csv"]


@pytest.mark.slow
def test_a_cell_is_a_priors_centre_or_is_held_as_the_template_says(cli):
    """Both stocks name one file, so a fit that was remembered by its file alone would serve the second too."""
    Path("list").mkdir()
    write_aged_fish("list/fish.csv", Linf=40)
    data = template(FISHED | {"K": lognormal(0.5, 0.1), "b": 3}, **FITS)
    files = ",fish.csv" * 3
    code, out, _ = run_batch(cli, data, f"{SHEETS},K,b\na{files},0.25,3\nb{files},0.35,2.9\n")
    assert code == 0 and "centre of the prior for K" in out and "holds b" in out
    own = {key: {"file": "list/fish.csv"} for key in FITS}
    assert_as_alone("b", template(FISHED | {"K": lognormal(0.35, 0.1), "b": 2.9}, **own))


@pytest.mark.slow
def test_sheets_of_different_kinds_are_stored_and_only_a_changed_one_is_run_again(cli, monkeypatch):
    Path("list").mkdir()
    write_aged_fish("list/aged.csv", Linf=40)
    Path("list/dated.csv").write_bytes((STUDIES / "survey_fish.csv").read_bytes())
    parameters = FISHED | {"a": 0.01, "Lm50": 18}
    data, table = template(parameters, growth=SHEET), "stock,growth\naged,aged.csv\ndated,dated.csv\nlost,none.csv\n"
    code, _, err = run_batch(cli, data, table)
    assert code == 2 and 'stock "lost"' in err and "none.csv" in err
    for stock, kind in (("aged", "ages"), ("dated", "lengths")):
        alone = assert_as_alone(stock, template(parameters, growth={"file": f"list/{stock}.csv"}))
        assert alone.summary["fits"]["growth"]["data"] == kind
        assert run(load_study(f"out/{stock}/study.toml")).draws.equals(alone.draws)
    ran, run_plan = [], batch_module.run_plan
    monkeypatch.setattr(
        batch_module, "run_plan", lambda plan, *rest: ran.append(plan.study.title) or run_plan(plan, *rest)
    )
    write_aged_fish("list/aged.csv", Linf=45)
    run_batch(cli, data, table)
    assert ran == ["aged"]


@pytest.mark.slow
def test_a_mixs_table_names_each_species_sheets():
    write_aged_fish("small.csv", Linf=40)
    Path("template.toml").write_text(write_toml(template(FISHED | {"Linf": 50, "K": 0.3, "a": 0.01}, maturity=SHEET)))
    Path("list.csv").write_text("species,Linf,catch,maturity\nbig,60,10,template.csv\nsmall,40,5,small.csv\n")
    mix = Fishery.from_dict({"mesh": 4, "species_table": {"file": "list.csv", "template": "template.toml"}})
    for species, file in zip(species_of(mix), ("template.csv", "small.csv"), strict=True):
        alone = Study.from_dict(template(FISHED | {"Linf": 50, "K": 0.3, "a": 0.01}, maturity={"file": file}))
        assert Inputs(species.study).centre["Lm50"] == Inputs(alone).centre["Lm50"]


def test_sheets_for_a_fit_that_the_template_lacks_are_warned_of_and_do_not_stop_the_batch():
    table = read("stock,K,maturity\na,0.3,a.csv\n", STATED)
    assert "sheets_not_read" in [notice.code for notice in table.notices]
    assert first(table).parameters["K"].value == 0.3
