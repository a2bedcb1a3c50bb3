"""Every row of a table is used or accounted for, and each format is read by its own rules."""

import numpy as np
import openpyxl
import pytest
from helpers import CASES, notices, study

from uncertain_ypr import StudyError, load_study, run
from uncertain_ypr.inputs.keys.model_options import FileOptions
from uncertain_ypr.inputs.tables import Wanted, read_table
from uncertain_ypr.pipeline.plan import make_plan
from uncertain_ypr.sampling import sample

NAMES = ("Linf", "K")


def read(path, **options):
    table = read_table(path, Wanted(NAMES), FileOptions(**options))
    columns = {name: table.find(name) for name in NAMES}
    values = table.complete_rows(columns)
    return values["Linf"].tolist(), table.account(columns), {notice.code for notice in table.notices}


def generated(rng, with_errors):
    """Rows of cells, and what they should give: the values, and the lines of gaps and of error cells."""
    rows, values, gaps, errors, others = [["site", "Linf", "K"], ["a", 50.5, 0.25]], [50.5], [], [], 0
    for _ in range(rng.integers(5, 60)):
        kind = rng.choice(["row", "row", "row", "gap", "comment", "blank", "error" if with_errors else "row"])
        row = [
            str(rng.choice(["a", "b c", "#3 Bank"] if with_errors else ["a", "b"])),
            round(rng.uniform(40, 60), 2),
            0.25,
        ]
        if kind == "row":
            values.append(row[1])
        elif kind in ("gap", "error"):
            row[rng.integers(1, 3)] = str(rng.choice(["", "NA"] if kind == "gap" else ["#REF!", "#DIV/0!"]))
            (gaps if kind == "gap" else errors).append(len(rows) + 1)
        else:
            row, others = ["# a remark"] if kind == "comment" else [], others + 1
        rows.append(row)
    return [*rows, ["z", 41.5, 0.25]], [*values, 41.5], gaps, errors, others


def save(path, rows, form):
    if form != "xlsx":
        path.write_text("".join(form.join(map(str, row)) + "\n" for row in rows))
        return
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    book.save(path)


@pytest.mark.parametrize("form", [",", ";", "\t", "xlsx"])
def test_rows_in_equal_rows_used_plus_rows_accounted_for(tmp_path, form):
    rng, path = np.random.default_rng(1), tmp_path / "table"
    for trial in range(20):
        rows, values, gaps, errors, others = generated(rng, trial % 2)
        save(path, rows, form)
        if errors:
            with pytest.raises(StudyError, match=rf"line ({'|'.join(map(str, errors))}), column.*error"):
                read(path)
            save(path, [[] if line in errors else row for line, row in enumerate(rows, 1)], form)
        found, account, _ = read(path)
        assert found == values
        assert (account.rows_in, account.rows_used) == (len(values) + len(gaps), len(values))
        left_out = [(len(gaps), gaps[:10])] if gaps else []
        assert [(part.count, part.lines) for part in account.left_out] == left_out
        assert sum(account.other_lines.values()) == others + len(errors)
        assert (account.header_line, account.unread) == (1, ["site"])


def test_stans_warm_up_is_dropped_and_that_is_said(cli):
    found = run(load_study(CASES / "stan_warmup.toml"), out="out")
    assert found.summary["inputs"]["Linf"]["q95"] == pytest.approx(46.6, abs=0.05)
    (account,) = found.summary["tables_read"]
    assert (account["rows_in"], account["rows_used"], account["left_out"][0]["reason"]) == (400, 200, "Stan's warm-up")
    for text in (cli("check", CASES / "stan_warmup.toml").out, (cli.folder / "out" / "report.html").read_text("utf-8")):
        assert "200 of 400 rows used" in text
        assert "lp__" in text


def chain(first, marked=True, settings="# num_warmup = 4\n# save_warmup = 1\n# thin = 2\n"):
    rows = [f"-1,{first + i},0.3\n" for i in range(5)]
    return f"{settings}lp__,Linf,K\n{''.join(rows[:2])}{'# Adaptation terminated' * marked}\n{''.join(rows[2:])}"


@pytest.mark.parametrize(
    ("text", "values"),
    [
        (chain(10) + chain(20), [12, 13, 14, 22, 23, 24]),
        (chain(10, marked=False) + chain(20, marked=False), [12, 13, 14, 22, 23, 24]),
        (chain(10, False, "# num_warmup = 4\n# save_warmup = false (Default)\n"), [10, 11, 12, 13, 14]),
        (chain(10, False, "# method = variational\n"), [11, 12, 13, 14]),
    ],
)
def test_each_chain_loses_what_is_no_draw(tmp_path, text, values):
    (tmp_path / "fit.csv").write_text(text)
    assert read(tmp_path / "fit.csv")[0] == values


def test_a_file_for_each_chain_is_pooled_and_stored(tmp_path):
    for i in (5, 6):
        (tmp_path / f"{i}.csv").write_text(chain(10 * i))
    source = {"file": ["5.csv", "6.csv"], "columns": {"Linf": "Linf"}}
    found = run(study({"Linf": None}, draws=[source], folder=tmp_path), out=tmp_path / "out", report=False)
    assert set(found.draws["Linf"]) == {52, 53, 54, 62, 63, 64}
    assert [account["file"] for account in found.summary["tables_read"]] == ["5.csv", "6.csv"]
    assert sample(load_study(tmp_path / "out" / "study.toml"))["Linf"].equals(found.draws["Linf"])


def test_row_names_with_an_empty_last_column():
    assert sample(load_study(CASES / "r_row_names.toml"))["Linf"].median() == pytest.approx(45, abs=1)


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("error_cells", r'cell A2 of sheet "Sheet1".*"#DIV/0!" is a spreadsheet\'s error.*10 cells'),
        ("hash_rows", r'line 2, column "Linf": "#SPILL!" is a spreadsheet\'s error.*10 cells'),
        ("uncalculated", r"cell C2.*=-0.1/B2 was never calculated"),
        ("zero_row", "line 8: weight is 0"),
        ("gap_in_plus_group", "line 8: selection is missing"),
    ],
)
def test_a_cell_without_a_value_is_refused_with_its_place(name, message):
    with pytest.raises(StudyError, match=message):
        make_plan(load_study(CASES / f"{name}.toml"))


def test_a_hidden_sheet_is_read_only_if_it_is_named():
    values, account, _ = read(CASES / "hidden_sheet.xlsx", sheet="Old")
    assert (values[0], account.sheet) == (pytest.approx(97.454), "Old")
    with pytest.raises(StudyError, match=r'Did you mean "Linf \(cm\)".*hidden sheet "Old"'):
        make_plan(load_study(CASES / "hidden_sheet.toml"))
    plan = make_plan(
        load_study(CASES / "hidden_sheet.toml", settings=['draws.1.columns={Linf="Linf (cm)", K="K (1/yr)"}'])
    )
    assert plan.job.inputs.centre["Linf"] == pytest.approx(45, abs=1)
    assert '"Old" (hidden)' in plan.tables[0].notes[0]


def test_hidden_rows_merged_cells_and_formulas_without_a_result(tmp_path):
    book, path = openpyxl.Workbook(), tmp_path / "fits.xlsx"
    for row in (["Fits"], ["Linf", "K", "other"], [50, 0.3, "=1+1"], [None, 0.4], [60, 0.5]):
        book.active.append(row)
    book.active.merge_cells("A1:B1")
    book.active.merge_cells("A3:A4")
    book.active.row_dimensions[5].hidden = True
    book.save(path)
    values, account, codes = read(path)
    assert (values, codes) == ([50, 50, 60], {"hidden_cells"})
    assert "1 hidden row (line 5)" in account.notes[-1]
    book.active["B5"] = "=B4+0.1"
    book.save(path)
    with pytest.raises(StudyError, match=r"cell B5.*never calculated"):
        read(path)


def test_row_numbers_in_place_of_values_are_questioned(tmp_path):
    (tmp_path / "a.txt").write_text("Linf note K\n" + "".join(f"{i} 5{i}  0.3\n" for i in range(1, 9)))
    source = {"file": "a.txt", "columns": {"Linf": "Linf"}}
    assert "row_numbers" in notices(study({"Linf": None, "Lc": 2}, draws=[source], folder=tmp_path))
