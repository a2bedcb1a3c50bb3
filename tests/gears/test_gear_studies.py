"""The keys of gears, their faults, and gears with the other features."""

import errno
import tomllib

import pytest
from gear_helpers import FISH, GILLNET, TRAWL, gears_data, gears_study
from helpers import STUDIES, about, assert_identical, lognormal, notices

from uncertain_ypr import Study, StudyError, load_results, load_study, run
from uncertain_ypr.inputs.toml_source import write_toml
from uncertain_ypr.pipeline.plan import make_plan
from uncertain_ypr.runner.store import ChunkStore

SHEET = {"file": "fish.csv"}
SMALL = ["sampling.n=64", "advice.n=256", "sensitivity.n=64", "regression.order=1"]


def fault_codes(*arguments, **tables):
    with pytest.raises(StudyError) as error:
        gears_study(*arguments, **tables)
    return [fault.code for fault in error.value.faults]


def test_all_faults_come_together():
    gears = [TRAWL | {"share": 0.5}, GILLNET, GILLNET | {"F": -1}]
    expected = {"name_used_twice", "belongs_to_each_gear", "only_some_gears_have", "impossible_value"}
    assert expected <= set(fault_codes(gears, {"F": 0.3}))


@pytest.mark.parametrize(
    ("gears", "tables", "code"),
    [
        ([TRAWL], {"fish": {"F_M": 1}}, "for_study_and_gear"),
        ([TRAWL, GILLNET], {"fish": {"F@Trawl": 1}}, "for_study_and_gear"),
        ([TRAWL, GILLNET], {"lengths": SHEET}, "belongs_to_each_gear"),
        ([TRAWL, GILLNET], {"model": "beverton_holt"}, "model_has_one_gear"),
        ([TRAWL, {"name": "Net", "gear": "gillnet", "F": 0.2}], {}, "gear_lacks"),
        ([TRAWL | {"L75": 19}, GILLNET], {}, "parameters_out_of_order"),
        ([TRAWL | {"price": 2}, GILLNET], {}, "only_some_gears_have"),
        ([TRAWL | {"F": 0}, GILLNET | {"F": 0}], {}, "no_gear_fishes"),
        ([TRAWL | {"share": 1}, GILLNET | {"share": 1}], {}, "shares_need_lengths"),
        ([{"name": name, "lengths": SHEET} for name in "AB"], {}, "lengths_need_shares"),
        ([{"name": name, "lengths": SHEET, "share": 1, "F": 1} for name in "AB"], {}, "F_beside_lengths"),
        (
            [{"name": name, "lengths": SHEET, "share": 1, "selectivity": "normal"} for name in "AB"],
            {},
            "dome_needs_width",
        ),
        ([TRAWL, GILLNET | {"gear": "trawl"}], {}, "width_of_another_gear"),
        ([TRAWL, GILLNET], {"scenarios": [{"name": "Trawl"}]}, "gear_is_a_scenario"),
        ([TRAWL | {"managed": False}], {"advice": {}}, "nothing_is_managed"),
        ([TRAWL, GILLNET], {"advice": {"lever": "F"}}, "not_with_gears"),
        ([TRAWL, GILLNET], {"advice": {"candidates": [{"name": "a", "Lc": 30}]}}, "not_with_gears"),
        (
            [TRAWL, GILLNET],
            {"advice": {"candidates": [{"name": "a", "gears": {"Trap": {}}}]}},
            "candidate_gear_unknown",
        ),
    ],
)
def test_a_fault_is_named(gears, tables, code):
    assert set(fault_codes(gears, **tables)) == {code}


def test_nine_gears_are_too_many():
    with pytest.raises(StudyError, match=r"gears: .*8"):
        gears_study([TRAWL | {"name": f"G{i}"} for i in range(9)])


def test_a_batch_refuses_an_F_that_names_no_gear(cli):
    data = gears_data()
    (cli.folder / "study.toml").write_text(write_toml(data))
    (cli.folder / "stocks.csv").write_text("stock,Linf,K,F\na,50,0.3,1\n")
    outcome = cli("batch", "study.toml", "stocks.csv", "--out", "out")
    assert outcome.code == 2 and "names no gear" in outcome.err


def test_a_slip_in_a_gear_is_warned_of_by_its_name():
    assert notices(gears_study([TRAWL | {"Lc": 0.3, "L75": 0.4}, GILLNET]))["share_of_Linf"].startswith(
        'gear "Trawl": '
    )


@pytest.mark.slow
def test_a_gears_parameter_is_uncertain_in_every_way(tmp_path):
    (tmp_path / "draws.csv").write_text("mode\n" + "".join(f"{30 + i / 2}\n" for i in range(20)))
    gillnet = {key: value for key, value in GILLNET.items() if key != "Lc"} | {"F": lognormal(0.6, 0.3)}
    tables = {
        "draws": [{"file": "draws.csv", "columns": {"Lc@Gillnet": "mode"}}],
        "correlations": [{"between": ["F@Trawl", "f@gillnet"], "rank": 0.9}],
        "scenarios": [{"name": "light", "parameters": {"F_M@Trawl": 0.1}}],
        "sensitivity": {"n": 256},
        "regression": {"order": 1},
    }
    found = run(gears_study([TRAWL | {"F": about(0.25, 50)}, gillnet], folder=tmp_path, **tables), out=tmp_path / "out")
    draws = found.draws
    assert draws["F@Trawl"].corr(draws["F@Gillnet"]) > 0.8 and draws["Lc@Gillnet"].nunique() == 20
    assert (draws["spr@light"] > draws["spr"]).all() and (draws["ypr@Gillnet@light"] > draws["ypr@Gillnet"]).all()
    assert set(found.summary["sobol"]["spr"]["factors"]) == {"F@Trawl+F@Gillnet", "Lc@Gillnet"}
    again = run(load_study(tmp_path / "out" / "study.toml"))
    assert again.draws.equals(draws)


@pytest.mark.parametrize("method", ["grid", "sobol", "random"])
def test_every_sampler_draws_them(method):
    sampling = {"method": method} | ({"levels": 12} if method == "grid" else {"n": 128})
    draws = run(gears_study([TRAWL | {"F": about(0.25, 50)}, GILLNET], sampling=sampling)).draws
    assert draws["F@Trawl"].corr(draws["spr"], method="spearman") == pytest.approx(-1)


def test_a_study_gives_its_gears_back_as_they_were_typed():
    data = gears_data([TRAWL | {"F": about(0.25)}, GILLNET])
    assert Study.from_dict(data).to_dict() == data
    assert set(Study.from_dict(data).to_dict()["parameters"]) == set(FISH)


@pytest.mark.slow
def test_the_example_runs_the_same_on_any_number_of_workers_and_from_its_folder(tmp_path):
    example = load_study(STUDIES / "gears.toml", settings=SMALL)
    found = run(example, out=tmp_path, workers=2)
    assert_identical(found, run(example, workers=1))
    assert_identical(found, load_results(tmp_path))
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert all(f"lengths gear {i}." in page for i in (1, 2, 3)) and "F by length" in page
    assert (
        set(found.tables["advice_by_gear"]["gear"]) == set(found.summary["gears"]) == {"Trawl", "Gillnet", "Handline"}
    )


@pytest.mark.slow
def test_a_stopped_run_of_gears_goes_on_to_the_same_result(cli, monkeypatch):
    data = gears_data(fish={"M": lognormal(0.45, 0.2)}, advice={"n": 256}, analysis={"outputs": ["spr"]})
    (cli.folder / "study.toml").write_text(write_toml(data))
    command, save, saved = ("run", "study.toml", "--out", "out", "--no-report"), ChunkStore.save, []

    def fill_up(self, name, chunk):
        if len(saved) >= 8:
            raise OSError(errno.ENOSPC, "No space left on device")
        saved.append(save(self, name, chunk))

    with monkeypatch.context() as patch:
        patch.setattr(ChunkStore, "save", fill_up)
        assert cli(*command).code == 1
    assert "Resumed" in cli(*command).err
    assert_identical(load_results("out"), run(Study.from_dict(data)))


@pytest.mark.parametrize("analysis", [{}, {"outputs": ["spr"]}])
def test_the_stored_study_of_one_named_gear_opens_with_the_same_outputs(analysis):
    plan = make_plan(gears_study([TRAWL], analysis=analysis))
    again = make_plan(Study.from_dict(tomllib.loads(plan.files["study.toml"].decode())))
    assert again.job.outputs == plan.job.outputs and "F@Trawl" in plan.job.outputs
