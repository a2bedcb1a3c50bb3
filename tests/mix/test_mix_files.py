"""The fishery file, and a mix's results folder."""

import json

import numpy as np
import oracle
import pytest
import tomli_w
from helpers import REFERENCE, about, assert_identical, contents, warnings_of, write_study
from length_helpers import FISH
from mix_helpers import DOUBTS, QUICK, SMALL, fishery, fishery_data, large, small, species

from uncertain_ypr import Fishery, RunError, StudyError, load_results, load_study, run
from uncertain_ypr.api import rebuild_report
from uncertain_ypr.mix import advise as mix_advice
from uncertain_ypr.mix.fishery import species_of
from uncertain_ypr.mix.plan import make_mix_plan
from uncertain_ypr.report import mix_page

NAME = '<i>../"Small"'


@pytest.fixture(scope="module")
def stored(tmp_path_factory):
    folder, edges = tmp_path_factory.mktemp("mix"), np.arange(0, 90, 3.0)
    shares = oracle.catch_at_length(edges, 0.5, 24, REFERENCE | {"Linf_cv": 1e-9}, groups=1)
    rows = (f"{x + 1.5},{500 * share:.0f}\n" for x, share in zip(edges, shares, strict=False))
    (folder / "fish.csv").write_text("length,n\n" + "".join(rows))
    fitted = species("Large", FISH | {"M": about(0.45), "Linf_cv": 0, "sigma_R": 0}, lengths={"file": "fish.csv"})
    mix = fishery(fitted, small(DOUBTS[1]) | {"name": NAME}, folder=folder, advice={"risk": 0.1})
    return mix, run(mix, out=folder / "out", workers=2), folder / "out"


@pytest.mark.slow
def test_results_are_reloaded_with_each_species(stored, tmp_path):
    _, found, out = stored
    again = load_results(out)
    assert_identical(found, again)
    assert_identical(found.species[NAME], load_results(out / "species" / "i_Small"))
    assert found.draws["F_M@Large"].median() == pytest.approx(0.5 / 0.45, rel=0.1)
    assert set(again.tables["advice_by_species"].species) == {"Large", NAME}
    again.save(tmp_path, report=False)
    saved = contents(tmp_path)
    assert "species/Large/inputs/fish.csv" in saved
    assert all(data == (out / name).read_bytes() for name, data in saved.items() if name.endswith(("csv", "toml")))


def test_the_stored_fishery_gives_the_same_advice_on_one_thread(stored):
    _, found, out = stored
    again = run(load_study(out / "study.toml"), workers=1)
    assert again.summary["advice"] == found.summary["advice"]
    assert again.draws.equals(found.draws)


def test_the_report_links_to_each_species_and_keeps_names_as_text(stored):
    page = (stored[2] / "report.html").read_text("utf-8")
    for member in stored[1].summary["species"].values():
        assert f'href="{member["folder"]}/report.html"' in page
        assert (stored[2] / member["folder"] / "report.html").is_file()
    assert "<i>" not in page
    rebuild_report(stored[2])
    assert (stored[2] / "report.html").read_text("utf-8") == page
    assert "Species do not eat each other" in page[: page.index("</header>")]


@pytest.mark.parametrize(
    ("members", "search", "words"),
    [
        ([small({"F": 0.2, "steepness": 0.5})], {}, ["No change is needed", "As a first step", "No species holds"]),
        ([large(), small()], {"effort": {"min": 2, "max": 2}, "mesh": {"min": 4, "max": 4}}, ["Large and Small"]),
        ([large({"F": 30}), small()], {"mesh": {"min": 3, "max": 4}, "effort": {"min": 0.1, "max": 1}}, ["the rest,"]),
        ([small(protect=False, model="beverton_holt")], {}, ["No species is protected"]),
        ([small(model="pauly_soriano", analysis={"outputs": ["ypr"]})], {}, ["F0.1 at its 40% quantile"]),
    ],
)  # fmt: skip
@pytest.mark.slow
def test_the_first_screen_says_how_things_stand(tmp_path, monkeypatch, members, search, words):
    monkeypatch.setattr(mix_page, "write_report", lambda *species: None)
    run(fishery(*members, search=search), out=tmp_path)
    page = (tmp_path / "report.html").read_text("utf-8")
    assert [text for text in words if text not in page[: page.index("</header>")]] == []


@pytest.mark.slow
def test_a_stopped_mix_goes_on_and_a_dropped_species_leaves_no_files(tmp_path, monkeypatch, cli):
    for name, members in (("two", [large(DOUBTS[0]), small()]), ("one", [small()])):
        (tmp_path / f"{name}.toml").write_text(tomli_w.dumps(fishery_data(*members)))

    def stop(*_):
        raise RunError("stopped")

    with monkeypatch.context() as patch:
        patch.setattr(mix_advice, "_warnings", stop)
        assert cli("run", "two.toml", "--out", "out", "--no-report").code == 1
    done = cli("run", "two.toml", "--out", "out", "--no-report")
    assert "Resumed" in done.err and "Advice: " in done.out
    assert_identical(load_results(tmp_path / "out"), run(load_study(tmp_path / "two.toml")))
    assert cli("run", "one.toml", "--out", "out", "--no-report").code == 0
    assert [path.name for path in (tmp_path / "out" / "species").iterdir()] == ["Small"]


def test_a_summary_cannot_lead_outside_its_folder(stored, tmp_path):
    stored[1].save(tmp_path, report=False)
    summary = json.loads((tmp_path / "summary.json").read_text())
    summary["species"]["Large"]["folder"] = "species/.."
    (tmp_path / "summary.json").write_text(json.dumps(summary))
    with pytest.raises(StudyError, match="outside"):
        load_results(tmp_path)


def test_faults_are_reported_together_under_each_name(cli):
    members = [
        large({"M": -1}),
        small({"F": None}),
        species("Lost", FISH, lengths={"file": "none.csv"}),
        {"name": "Bare", "cach": 3},
        small(),
    ]
    (cli.folder / "mix.toml").write_text(tomli_w.dumps(fishery_data(*members, mesh=-4)))
    done = cli("check", "mix.toml")
    assert done.code == 2
    for words in (
        "mesh: found -4", 'species "Large": parameters.M', 'species "Small": parameters.F: missing', 'species "Lost"',
        'species "Bare": cach: unknown key. Did you mean catch', 'species "Small": the name is used twice',
    ):  # fmt: skip
        assert words in done.err


@pytest.mark.parametrize(
    ("members", "tables", "words"),
    [
        ([], {}, "from 1 to"),
        ([small(study="x.toml")], {}, "study file too"),
        ([small(catch=0)], {}, "catch must be above 0"),
        ([small({"F": 0})], {}, "does not catch"),
        ([small({"Lc": None, "delta_C": None})], {}, "gear today"),
        ([small(model={"name": "cohort", "selectivity": "none"})], {}, "no gear"),
        ([{key: x for key, x in small().items() if key != "catch"}], {}, "catch: missing"),
        ([small()], {"advice": {"lever": "F"}}, "for one stock"),
        ([small()], {"advice": {"objective": "profit"}}, "cost_share"),
        ([small()], {"advice": {"candidates": [{"name": "x", "Lc": 3}]}}, "differs between species"),
        ([small()], {"parameters": {"M": 1}}, "each species' study"),
        ([small()], {"search": {"mesh": {"min": 0, "max": 3}}}, "above 0"),
    ],
)
def test_what_a_mix_cannot_do_is_refused_with_the_reason(members, tables, words):
    with pytest.raises(StudyError, match=words):
        make_mix_plan(fishery(*members, **tables))


def test_a_species_keeps_the_thresholds_that_the_fishery_leaves_open():
    own = {"spr_target": 0.6, "risk": 0.01}
    found = run(fishery(large(advice=own), small(), advice={"risk": 0.1}))
    assert [(x["thresholds"]["spr_target"], x["thresholds"]["risk"]) for x in found.summary["species"].values()] == [
        (0.6, 0.1), (0.4, 0.1),
    ]  # fmt: skip
    assert found.summary["advice"]["recommended"]["species"]["Large"]["median_spr"] >= 0.6
    assert "advice.risk = 0.01" in warnings_of(found)["setting_overridden"]


def test_a_table_of_species_is_read_as_a_batch_reads_it(cli):
    write_study(cli.folder / "template.toml", SMALL | {"M": about(1.2)}, "cohort", **QUICK)
    (cli.folder / "list.csv").write_text("Species;M;landings;price;protect\nA;1,5;20;3;yes\nB;0,9;10;2,5;no\n")
    data = fishery_data(small(), species_table={"file": "list.csv", "template": "template.toml"})
    members = species_of(Fishery.from_dict(data, folder=cli.folder))[1:]
    found = [(x.name, x.protect, *(x.study.parameters[key].value for key in ("M", "catch", "price"))) for x in members]
    assert found == [("A", True, 1.5, 20, 3), ("B", False, 0.9, 10, 2.5)]
    (cli.folder / "mix.toml").write_text(tomli_w.dumps(data))
    done = cli("check", "mix.toml")
    assert "list.csv" in done.out and "The fishery is valid." in done.out
    assert "mixed fishery" in cli("batch", "mix.toml", "list.csv", "--out", "out").err
