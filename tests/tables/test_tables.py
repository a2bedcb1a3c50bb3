"""The table reader, on the forms in which people save one small table."""

import numpy as np
import openpyxl
import pytest
from helpers import central, study

from uncertain_ypr import StudyError
from uncertain_ypr.inputs.keys.glossary import ALIASES
from uncertain_ypr.inputs.keys.model_options import FileOptions
from uncertain_ypr.inputs.tables import MAX_ROWS, MAX_TABLE_BYTES, Wanted, read_table
from uncertain_ypr.sampling import sample

CLEAN = "site,Linf,K\nBaía,61.5,0.31\nCôte,58.25,0.4\nØy,70,0.125\n"
VALUES = {"Linf": [61.5, 58.25, 70], "K": [0.31, 0.4, 0.125]}
EUROPEAN = CLEAN.replace(",", ";").replace(".", ",")
ERRORS = ["#DIV/0!", "#NAME?", "#¡VALOR!", "#ÜBERLAUF!", "#ЗНАЧ!", "#NV", "#N/D"]
FORMS = {
    "clean": CLEAN,
    "bom": CLEAN.encode("utf-8-sig"),
    "utf-16 with tabs": CLEAN.replace(",", "\t").encode("utf-16"),
    "utf-16 without a mark": CLEAN.encode("utf-16-le"),
    "windows": CLEAN.replace("\n", "\r\n").encode("cp1252"),
    "old mac": CLEAN.replace("\n", "\r"),
    "semicolons": CLEAN.replace(",", ";"),
    "decimal commas": EUROPEAN,
    "declared delimiter": "sep=;\n" + EUROPEAN,
    "quoted decimal commas": 'site,Linf,K\na,"61,5","0,31"\nb,"58,25","0,4"\nc,70,"0,125"\n',
    "aligned": CLEAN.replace(",", "    "),
    "title and blank rows": "Growth of snapper, 2020\n\n,,\n" + CLEAN.replace("\nC", "\n\n,,\nC") + ",,\n",
    "stan's comments": "# a = 1, b\n" + CLEAN.replace("K\n", 'K\n# Step "size\n#\n') + "# Elapsed: 0,1 s\n",
    "comment after a value": CLEAN.replace("0.4", "0.4 # doubtful"),
    "write.csv": '"","Linf","K"\n"1",61.5,0.31\n"2",58.25,0.4\n"3",70,0.125\n',
    "write.table": '"Linf" "K"\n"1" 61.5 0.31\n"2" 58.25 0.4\n"3" 70 0.125\n',
    "row names in any order": '"Linf","K"\n"7",61.5,0.31\n"2",58.25,0.4\n"40",70,0.125\n',
    "row names and an empty last column": '"Linf" "K" "x"\n"7" 61.5 0.31 ""\n"2" 58.25 0.4 ""\n"4" 70 0.125 ""\n',
    "the same without quotes": "Linf K x\n1 61.5 0.31 \n2 58.25 0.4 \n3 70 0.125 \n",
    "the same with names": "Linf\tK\tx\na\t61.5\t0.31\t\nb\t58.25\t0.4\t\nc\t70\t0.125\t\n",
    "rows that end in a delimiter": "id,Linf,K,x\n1,61.5,0.31,9,\n2,58.25,0.4,9,\n3,70,0.125,9,\n",
    "rows that end in a space": "Linf K\n61.5 0.31 \n58.25 0.4 \n70 0.125 \n",
    "a name that starts with #": CLEAN.replace("Côte", "#3 Bank"),
    "a header with # in it": CLEAN.replace("Linf,K", "# fish,Linf,K")
    .replace("a,", "a,3,")
    .replace("e,5", "e,4,5")
    .replace("y,", "y,5,"),
    "a row that is commented out": "Linf,K\n61.5,0.31\n#99,0.1\n58.25,0.4\n# 98,0.1\n70,0.125\n",
    "write.csv2": '"";"Linf";"K"\n"1";61,5;0,31\n"2";58,25;0,4\n"3";70;0,125\n',
    "savetxt": "# Linf K\n6.15e+01 3.1e-01\n5.825e+01 4e-01\n7e+01 1.25e-01\n",
    "headers in any case": CLEAN.replace("Linf,K", " LINF , k "),
    "an alias": CLEAN.replace("Linf", "L∞"),
    "trailing delimiters": CLEAN.replace("\n", ",\n"),
    "joined chains": CLEAN.replace("\nØ", "\nsite,Linf,K\nØ"),
    "missing values": CLEAN + "x,NA,0.3\ny,60,\nz,#N/A,0.2\n",
}


def read(path, content=None, names=("Linf", "K"), **options):
    if content is not None:
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
    table = read_table(path, Wanted(names, (), ALIASES), FileOptions(**options))
    values = table.complete_rows({name: table.find(name) for name in names})
    return {name: column.tolist() for name, column in values.items()}, table.notices


@pytest.fixture
def path(tmp_path):
    return tmp_path / "table.csv"


@pytest.mark.parametrize("form", FORMS)
def test_each_form_gives_the_clean_values(path, form):
    assert read(path, FORMS[form])[0] == VALUES


def workbook(path, **sheets):
    book = openpyxl.Workbook()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


ROWS = [["Growth"], [], [None, "Linf", "K"], [None, 61.5, 0.31], [None, 58.25, "0.4"], [None, 70, 0.125]]


def test_a_workbook_with_notes_and_a_title(tmp_path):
    assert read(workbook(tmp_path / "table.xlsx", notes=[["Read me"]], fits=ROWS))[0] == VALUES


def test_two_sheets_that_fit_need_a_choice(tmp_path):
    path = workbook(tmp_path / "table.xlsx", old=ROWS[:4], new=ROWS)
    with pytest.raises(StudyError, match="Choose one with sheet"):
        read(path)
    assert read(path, sheet="new")[0] == VALUES


def test_skipped_rows_are_counted(path):
    (notice,) = read(path, FORMS["missing values"])[1]
    assert "3 of 6 rows" in notice.message
    assert "line 5" in notice.message


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("Linf;K\n1,234;2\n1,100;3\n", r'line 2.*"1,234" is ambiguous'),
        ('Linf,K\n"1,234",0.5\n900,0.4\n', r'"1,234" is ambiguous'),
        ("Linf;K\n61.5;0.31\n58,25;0.4\n", "line 3.*one mark throughout"),
        ("Linf,K\n61,5,0,31\n58,25,0,4\n", "line 2: found 4 values"),
        ("Linf K\n61.5 0.31\n58.25\n", "line 3: found 1 values"),
        ("Linf,K\n61.5 cm,0.31\n", r'"61.5 cm" is not a number'),
        ("Linf,K\n61.5,inf\n", "not a number"),
        ("Linf,K\n61.5,1e999\n", "too large"),
        ("linf,LINF,K\n1,2,3\n", "Linf is ambiguous"),
        ("Linf,K,K\n1,2,3\n", "K is ambiguous"),
        ("Linf,K\n61.5,0.31\nK,Linf\n0.4,58\n0.3,60\n", 'line 3.*"K" is not a number'),
        (CLEAN + "Mean,63.25,0.28\n", "marks a summary"),
        ("Lenght,K\n1,2\n", 'no column "Linf"'),
        ("61.5,0.31\n58.25,0.4\n", "no column"),
        ("Linf,K\n", "no rows"),
        ("Linf,K,x\n61,3,9,\n58,4,9,\n", "may be R's row names"),
        *((f"Linf,K\n60,0.3\n{error},0.4\n", "line 3.*spreadsheet's error") for error in ERRORS),
        *((f"Linf;K\n60;0.3\n58;{error}\n", 'line 3, column "K".*error') for error in ERRORS),
        ("Linf,K\nNA,1\n", "every row lacks"),
        ("", "empty"),
        (b"PK\x03\x04broken", "cannot be opened as a workbook"),
        (bytes(range(256)), "not a text file"),
    ],
)
def test_a_doubtful_table_is_refused_with_the_cause(path, content, cause):
    with pytest.raises(StudyError, match=cause):
        read(path, content)


@pytest.mark.parametrize(("decimal", "Linf"), [(",", 1.234), (".", 1234)])
def test_the_decimal_option_settles_the_doubt(path, decimal, Linf):
    assert read(path, "Linf;K\n1,234;2\n", decimal=decimal)[0]["Linf"] == [Linf]


def test_of_lmax_and_Lmax_the_one_that_was_named_is_read_with_a_warning(path):
    values, (notice,) = read(path, "lmax,Lmax\n1,2\n", names=["Lmax"])
    assert values == {"Lmax": [2]}
    assert '"lmax" and "Lmax"' in notice.message


def test_a_table_past_the_size_limit_is_refused_unread(path):
    with path.open("wb") as file:
        file.truncate(MAX_TABLE_BYTES + 1)
    with pytest.raises(StudyError, match="the limit is 500 MB"):
        read(path)


def test_a_table_past_the_row_limit_is_refused(path):
    with pytest.raises(StudyError, match="more than 5,000,000 rows"):
        read(path, "Linf,K\n" + "1,2\n" * (MAX_ROWS + 2000))


def test_a_long_posterior_is_read_to_the_last_digit(path):
    rows = np.random.default_rng(0).random((20_000, 2))
    text = "Linf,K\n" + "".join(f"{a!r},{b!r}\n" for a, b in rows.tolist())
    assert read(path, text)[0] == {"Linf": rows[:, 0].tolist(), "K": rows[:, 1].tolist()}


def test_a_table_of_logarithms_is_not_taken_for_values(tmp_path):
    (tmp_path / "logs.csv").write_text("K\n-1.2\n-1.1\n")
    with pytest.raises(StudyError, match=r"K must be above 0.*scale"):
        sample(study({"K": None}, draws=[{"file": "logs.csv", "columns": {"K": "K"}}], folder=tmp_path))


AGES = "age,weight,selection,M\n1,0.5,0.2,0.4\n2,1.5,1,0.3\n3,2.5,1,0.2\n"


def age_table_ypr(path, content, parameters=None, **options):
    path.write_text(content)
    return central({"name": "age_table", "file": str(path)} | options, {"F": 0.5} | (parameters or {}), ["ypr"])["ypr"]


def test_M_by_age_with_a_multiplier_and_a_plus_group(path):
    ages = np.minimum(np.arange(400), 2)
    F, weight = 0.5 * np.array([0.2, 1, 1])[ages], np.array([0.5, 1.5, 2.5])[ages]
    Z = F + 1.2 * np.array([0.4, 0.3, 0.2])[ages]
    expected = np.sum(weight * F / Z * -np.expm1(-Z) * np.exp(Z - np.cumsum(Z)))
    found = age_table_ypr(path, AGES.replace("\n3,", "\n3+,"), {"M_multiplier": 1.2}, plus_group=True)
    assert found == pytest.approx(expected, rel=1e-12)


def test_the_headers_of_ices_tables_with_a_plus_group(path):
    ices = "Age,M,Mat,PF,PM,SWt,Sel,CWt\n1,0.4,0,0.2,0.25,0.4,0.2,0.5\n2,0.3,1,0.2,0.25,1.3,1,1.5\n"
    ices += "+gp,0.2,1,0.2,0.25,2,1,2.5\n"
    ours = "age,M,maturity,spawning_weight,selection,weight\n1,0.4,0,0.4,0.2,0.5\n2,0.3,1,1.3,1,1.5\n3,0.2,1,2,1,2.5\n"
    found = []
    for text, options in ((ices, {}), (ours, {"F_before_spawning": 0.2, "M_before_spawning": 0.25})):
        path.write_text(text)
        model = {"name": "age_table", "file": str(path), "plus_group": True} | options
        found.append(central(model, {"F": 0.5}, ["ypr", "spr"]))
    assert found[0] == found[1]


def test_the_rows_of_a_covariance_table_may_be_named_in_any_column(path):
    path.write_text("K,Linf,mean,name\n1e-4,0,0.3,K\n0,4,60,Linf\n")
    source = {"file": str(path), "columns": {"Linf": "Linf", "K": "K"}}
    draws = sample(study({"Linf": None, "K": None}, multivariate=[source]))
    assert [draws["Linf"].mean(), draws["Linf"].std()] == pytest.approx([60, 2], rel=0.02)


def test_an_age_table_with_its_own_headers_and_order(path):
    other = "Age;wgt;partial;m\n3;2,5;1;0,2\n1;0,5;0,2;0,4\n2;1,5;1;0,3\n"
    assert age_table_ypr(path, other, columns={"weight": "wgt", "selection": "partial"}) == age_table_ypr(path, AGES)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (AGES.replace("2,1.5,1,0.3\n", ""), "age 1 is followed by 3"),
        (AGES.replace("\n3,", "\n3+,"), "plus_group = true"),
        (AGES.replace("1,0.5", "1,NA"), "line 2: weight is missing"),
        (AGES.replace("0.5", "-0.5"), "line 2: weight is -0.5"),
        (AGES.replace("selection", "partial"), 'no column "selection"'),
        (AGES.replace(",M", ",other"), "M is missing"),
    ],
)
def test_a_faulty_age_table_is_refused(path, content, cause):
    with pytest.raises(StudyError, match=cause):
        age_table_ypr(path, content)
