import csv
from pathlib import Path

import pytest
from helpers import CASES, about, contents, lognormal, results, write_study

from uncertain_ypr import batch as batch_module
from uncertain_ypr import load_results

TABLES = {"analysis": {"outputs": ["ypr", "spr"]}, "advice": {"n": 256}, "search": {"Lc": {"min": 32, "max": 32}}}


@pytest.fixture
def batch(cli):
    write_study(Path("template.toml"), {"M": lognormal(0.5, 0.3), "K": about(0.3), "Lm50": 32}, **TABLES)

    def command(table, *options):
        Path("stocks.csv").write_text(table, encoding="utf-8")
        return cli("batch", "template.toml", "stocks.csv", "--out", "out", *options)

    return command


def overview():
    with Path("out/overview.csv").open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def test_stocks_are_ranked_by_risk_and_each_is_its_own_study(batch):
    code, out, _ = batch("Stock;m;F\nlight;0,5;0,2\nheavy;0,4;1,5\nmiddling;0,5;0,6\n", "--no-report")
    assert code == 0
    assert [row["stock"] for row in overview()] == ["heavy", "middling", "light"]
    assert out.index("heavy") < out.index("light")
    alone = results({"M": lognormal(0.4, 0.3), "K": about(0.3), "Lm50": 32, "F": 1.5}, title="heavy", **TABLES)
    stored = load_results("out/heavy")
    assert stored.draws["spr"].equals(alone.draws["spr"])
    assert stored.summary["advice"] == alone.summary["advice"]
    assert float(overview()[0]["risk"]) == alone.summary["advice"]["current"]["risk"]
    assert float(overview()[0]["yield_change"]) == alone.summary["advice"]["recommended"]["yield_change"]["q50"]
    assert (
        float(overview()[2]["first_step_effort"]) == load_results("out/light").summary["advice"]["first_step"]["effort"]
    )


def test_bad_rows_are_reported_and_the_rest_go_on(batch):
    code, out, err = batch("stock,M\nnegative,-1\ngood,0.5\nblank,\nwords,high\ngood,0.6\n")
    assert code == 2
    assert "1 of 5 stocks" in out
    for message in ('line 2, stock "negative": M is -1', "M is missing", '"high" is not a number', "already used"):
        assert message in err
    page = Path("out/overview.html").read_text(encoding="utf-8")
    assert 'href="good/report.html"' in page
    assert "negative" in page
    assert Path("out/good/report.html").is_file()


def test_a_name_never_escapes_the_folder_or_turns_into_code(batch):
    names = ["../up", str(Path("absolute").resolve()), "..", "CON", "a/b", "a\\b", "A_B", "<i>x</i>", "=1+1"]
    assert batch("stock,M\n" + "".join(f"{name},0.5\n" for name in names), "--no-report").code == 0
    assert sorted(path.name for path in Path().iterdir()) == ["out", "stocks.csv", "template.toml"]
    assert len({path.parent.name.casefold() for path in Path("out").glob("*/summary.json")}) == len(names)
    assert "<i>" not in Path("out/overview.html").read_text(encoding="utf-8")
    assert "'=1+1" in [row["stock"] for row in overview()]


def test_only_changed_stocks_are_run_again(batch, monkeypatch):
    batch("stock,M\none,0.5\ntwo,0.6\n", "--no-report")
    before, ran, run_plan = contents(Path("out/one")), [], batch_module.run_plan
    monkeypatch.setattr(
        batch_module, "run_plan", lambda plan, *rest: ran.append(plan.study.title) or run_plan(plan, *rest)
    )
    assert batch("stock,M\none,0.5\ntwo,0.7\n", "--no-report").code == 0
    assert ran == ["two"]
    assert contents(Path("out/one")) == before


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ("stock,M,Linf (ft)\na,0.5,2\n", "Did you mean Linf?"),
        ("stock,M,L50\na,0.5,20\n", "ambiguous"),
        ("stock,lmax,Lmax\na,50,55\n", '"lmax" and "Lmax"'),
        ("M,F\n0.5,1\n", "no column of names"),
    ],
)
def test_a_doubtful_header_stops_the_batch(batch, table, message):
    code, _, err = batch(table)
    assert code == 2
    assert message in err


def case(cli, name, *options):
    return cli("batch", CASES / f"{name}.toml", CASES / f"{name}.csv", "--out", "out", *options)


@pytest.mark.slow
def test_the_largest_fish_seen_is_questioned_on_the_first_screen_and_in_the_overview(cli):
    code, _, err = case(cli, "largest_seen")
    rows = {row["stock"]: row for row in overview()}
    assert code == 2
    assert "--ignore Lmax" in rows["larger_than_Linf"]["error"]
    assert not rows["left_blank"]["main_warning"]
    first_screen = Path("out/with_largest_seen/report.html").read_text("utf-8").split("</header>")[0]
    for text in (err, first_screen, Path("out/overview.html").read_text("utf-8")):
        assert "of the unfished spawning biomass" in text
    assert case(cli, "largest_seen", "--ignore", "lmax", "--no-report").code == 0
    assert {row["risk"] for row in overview()} == {rows["left_blank"]["risk"]}


def test_every_fault_of_the_header_comes_at_once_with_a_way_out(cli):
    code, _, err = case(cli, "stock_headers")
    assert (code, "2 faults" in err, '"l50"' in err, '"lmax" and "Lmax"' in err) == (2, True, True, True)
    code, out, _ = case(cli, "stock_headers", "--column", "l50=Lm50", "--ignore", "lmax", "--no-report")
    inputs = load_results("out/one").summary["inputs"]
    assert (code, inputs["Lm50"]["centre"], inputs["M"]["centre"], "Lmax" in inputs) == (
        0,
        33,
        pytest.approx(0.3),
        False,
    )
    assert 'Not read: "name", "name", "lmax", "Lmax" and "MK"' in out


def test_error_cells_odd_names_and_broken_rows_cost_only_their_own_stock(batch, monkeypatch):
    run_plan = batch_module.run_plan
    monkeypatch.setattr(
        batch_module, "run_plan", lambda plan, *rest: 1 / 0 if plan.study.title == "odd" else run_plan(plan, *rest)
    )
    table = "stock,Lm50\n#3 Bank,30\nlost,#REF!\nwide,30,1\nodd,30\nlast,31\nMean,30\n"
    assert batch(table, "--no-report", "--set", "parameters.Lm50={estimator='froese_binohlan'}").code == 1
    errors = {row["stock"]: row["error"] for row in overview()}
    assert (errors.pop("#3 Bank"), errors.pop("last")) == ("", "")
    for error, words in zip(errors.values(), ("#REF!", "found 3 values", "ZeroDivisionError", "summary"), strict=True):
        assert words in error
