"""Fits as sources of a study's draws, and the command that does only them."""

import json

import numpy as np
import pandas as pd
import pytest
from fit_helpers import write_columns
from helpers import about, assert_identical, data, lognormal, notices, study

from uncertain_ypr import Fishery, StudyError, load_results, load_study, run
from uncertain_ypr.inputs.toml_source import write_toml

pytestmark = pytest.mark.slow
SHEET = {"file": "fish.csv"}
FITS = {"growth": SHEET, "maturity": SHEET, "weight": SHEET}
K_WITH_M = {"between": ["K", "M"], "rank": 0.5}
UNTYPED = dict.fromkeys(("Linf", "K", "t0", "Winf"))


@pytest.fixture
def folder(tmp_path):
    rng = np.random.default_rng(0)
    age = rng.integers(1, 11, 120)
    length = 60 * -np.expm1(-0.3 * age) * rng.normal(1, 0.08, age.size)
    weight, mature = 0.01 * length**3 * rng.lognormal(0, 0.1, age.size), length + rng.logistic(0, 2, age.size) > 33
    write_columns(tmp_path, length=length.round(1), age=age, weight=weight.round(), mature=mature.astype(int))
    return tmp_path


def test_each_fit_is_one_factor_and_the_stored_study_gives_the_same_again(folder):
    tables = {"sensitivity": {"n": 128}, "advice": {"n": 256}, "analysis": {"outputs": ["ypr", "spr"]}}
    parameters = UNTYPED | {"K": lognormal(0.3, 0.5), "b": 3}
    found = run(study(parameters, "cohort", folder, **FITS, **tables), out=folder / "out")
    summary, draws = found.summary, found.draws
    assert set(summary["sobol"]["ypr"]["factors"]) == set(summary["advice"]["information"]["factors"]) == set(FITS)
    assert summary["fits"]["growth"]["n"] == 120 and (draws["b"] == 3).all() and draws["Linf"].corr(draws["K"]) < -0.7
    for name, fit in (("K", "growth"), ("Lm50", "maturity"), ("a", "weight")):
        own = summary["fits"][fit]["estimates"][name]
        assert draws[name].quantile([0.05, 0.95]).tolist() == pytest.approx([own["q05"], own["q95"]], rel=0.03)
        assert summary["inputs"][name]["centre"] == own["value"]
    page = (folder / "out" / "report.html").read_text(encoding="utf-8")
    assert all(f"fit {name}." in page for name in (*FITS, "Linf K")) and "Fitted to your own fish" in page
    assert_identical(found, load_results(folder / "out"))
    assert run(load_study(folder / "out" / "study.toml")).draws.equals(draws)


@pytest.mark.parametrize("method", ["grid", "sobol", "random"])
def test_every_sampler_draws_from_a_fit_and_a_scenario_replaces_one_of_its_parameters(folder, method):
    sampling = {"method": method} | ({"levels": 32} if method == "grid" else {"n": 64})
    scenarios = [{"name": "fast", "parameters": {"K": about(0.6)}}, {"name": "held", "parameters": {"K": 0.5}}]
    parameters, only = UNTYPED | {"a": 0.01}, {"outputs": ["ypr"]}
    draws = run(
        study(parameters, folder=folder, growth=SHEET, sampling=sampling, scenarios=scenarios, analysis=only)
    ).draws
    assert draws["Linf"].nunique() >= 32 and draws["K"].between(0.2, 0.4).all()
    assert draws["K@fast"].between(0.54, 0.66).all() and (draws["ypr@held"] > draws["ypr"]).all()


def test_what_a_model_cannot_use_of_a_fit_is_no_warning(folder):
    assert "unused_parameters" not in notices(study(UNTYPED | {"a": 0.01}, folder=folder, growth=SHEET))


@pytest.mark.parametrize(
    ("parameters", "tables", "code"),
    [
        ({}, {"weight": SHEET}, "quantity_given_twice"),
        ({"K": about(0.3), "M": about(0.5)}, {"growth": SHEET, "correlations": [K_WITH_M]}, "correlated_is_dependent"),
        ({}, {"growth": SHEET | {"from": "tags", "columns": {"age": "age"}}}, "column_of_other_data"),
    ],
)  # fmt: skip
def test_a_fault_is_named(folder, parameters, tables, code):
    with pytest.raises(StudyError) as error:
        study(parameters, folder=folder, **tables)
    assert [fault.code for fault in error.value.faults] == [code]


def test_a_species_of_a_mix_has_its_own_fits_and_a_batch_needs_each_stocks_sheets(folder, cli):
    given = data(UNTYPED, "cohort", **FITS)
    own = {key: given[key] for key in ("model", "parameters", *FITS)} | {"name": "cod", "catch": 1}
    lighter = {key: given[key] for key in ("sampling", "sensitivity", "regression")} | {"advice": {"n": 256}}
    mix = Fishery.from_dict({"mesh": 4, "species": [own], "analysis": {"outputs": ["spr"]}} | lighter, folder=folder)
    assert set(run(mix).species["cod"].summary["fits"]) == set(FITS)
    (folder / "study.toml").write_text(write_toml(given))
    (folder / "stocks.csv").write_text("stock,M\na,0.3\n")
    outcome = cli("batch", "study.toml", "stocks.csv", "--out", "out")
    assert outcome.code == 2 and 'no column "growth"' in outcome.err


def test_the_command_needs_no_other_table_and_its_draws_can_be_a_source(folder, cli):
    (folder / "fits.toml").write_text('[growth]\nfile = "fish.csv"\nFrom = "Ages"\n[maturity]\nfile = "fish.csv"\n')
    outcome = cli("fit", "fits.toml", "--out", "out")
    assert outcome.code == 0 and "Growth: ok" in outcome.out and "φ′" in outcome.out
    fits, draws = json.loads((folder / "out" / "summary.json").read_text())["fits"], pd.read_csv("out/growth.csv")
    assert set(fits) == {"growth", "maturity"} and draws["K"].median() == pytest.approx(
        fits["growth"]["estimates"]["K"]["q50"]
    )
    assert "How fish.csv was read" in (folder / "out" / "report.html").read_text(encoding="utf-8")
    source = {"file": "out/growth.csv", "columns": {"Linf": "Linf", "K": "K"}}
    assert run(study({"Linf": None, "K": None}, folder=folder, draws=[source])).draws["K"].isin(draws["K"]).all()
    assert "holds only fits" in cli("report", "out").err


def test_the_command_does_not_replace_a_run_and_needs_something_to_fit(folder, cli):
    (folder / "study.toml").write_text(write_toml(data()))
    assert cli("run", "study.toml", "--out", "out", "--no-report").code == 0
    assert "nothing to fit" in cli("fit", "study.toml").err
    assert "holds the results of a run" in cli("fit", "study.toml", "--out", "out", "--set", "growth.file=fish.csv").err


def test_the_example_goes_from_one_sheet_to_advice(cli):
    assert cli("init", "survey").code == 0
    assert not {"Linf", "K", "Lm50", "a"} & set(load_study("survey.toml").parameters)
    outcome = cli(
        "run", "survey.toml", "--out", "out", "--set=sampling.n=500", "--set=advice.n=512", "--set=sensitivity.n=64"
    )
    assert outcome.code == 0 and "Advice:" in outcome.out
    summary = load_results("out").summary
    assert [fit["status"] for fit in summary["fits"].values()] == ["ok"] * 3
    assert (cli.folder / "out" / "figures" / "fit_growth.svg").is_file()
