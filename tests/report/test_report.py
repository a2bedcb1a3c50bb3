"""The report's content. test_browser.py looks at it in a browser."""

import re
from xml.etree import ElementTree

import openpyxl
import pytest
from helpers import about, lognormal, results

from uncertain_ypr.report import digits

HOSTILE = "</script><b>$x^$ & _y"
ADVICE = {"advice": {"n": 256}}


def page_of(found, folder):
    found.save(folder)
    page = (folder / "report.html").read_text(encoding="utf-8")
    return re.sub(r'src="data:[^"]*"', "", page)


def sections(page):
    return re.findall(r'<section id="(\w+)"', page)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("report")


@pytest.fixture(scope="module")
def page(folder):
    found = results(
        {"M": lognormal(0.5, 0.3), "K": about(0.3), "Winf": about(2400)},
        title=HOSTILE,
        scenarios=[{"name": "=1+1"}, {"name": HOSTILE, "parameters": {"Lc": 30}}],
        advice={"n": 256, "risk": 0.1, "candidates": [{"name": HOSTILE, "min_length": 30}]},
        sensitivity={"n": 512, "second_order": True},
        regression={},
    )
    return page_of(found, folder)


def test_every_section_is_there(page):
    assert sections(page) == [
        "options", "years", "status", "measure", "curves", "outputs", "sensitivity", "regressions", "scenarios",
        "convergence", "inputs", "warnings", "methods",
    ]  # fmt: skip


def test_the_first_screen_is_for_a_manager(page):
    first = page[page.index("<header>") : page.index("</header>")]
    for words in (
        "Status",
        "effort by",
        "chance of a loss",
        "How sure",
        "Maturity was not measured",
        "constant recruitment",
    ):
        assert words in first
    assert "regret" not in first
    assert "central values" not in first
    assert "20% (default)" in first
    assert "10% (default)" not in first


def test_the_caveats_are_stated(page):
    for words in ("proxies", "yield dips before it rises", "p-values only describe the fit", "Seed 0"):
        assert words in page
    assert "MSY" not in page
    assert not re.search(r"\b(nan|None|inf)\b", page)


def test_nothing_is_fetched(page):
    assert not re.search(r"(src|href)=\"(?!#|data:)|url\(|@import", page)


def test_users_text_stays_text(page, folder):
    assert HOSTILE not in page
    assert "<h1>&lt;/script&gt;&lt;b&gt;$x^$ &amp; _y</h1>" in page
    texts = {text for path in folder.glob("figures/*.svg") for text in ElementTree.parse(path).getroot().itertext()}
    assert HOSTILE in texts
    cells = [cell for row in openpyxl.load_workbook(folder / "tables.xlsx")["scenarios"] for cell in row]
    assert {cell.data_type for cell in cells if cell.value == "=1+1"} == {"s"}
    assert "\n'=1+1," in (folder / "tables" / "scenarios.csv").read_text(encoding="utf-8")


def test_figures_and_tables_are_also_files(page, folder):
    svg, png = ({path.stem for path in folder.glob(f"figures/*.{kind}")} for kind in ("svg", "png"))
    assert svg == png
    assert len(svg) == page.count("<img")
    assert set(openpyxl.load_workbook(folder / "tables.xlsx").sheetnames) == {p.stem for p in folder.glob("tables/*")}


def test_empty_sections_and_constant_plots_are_left_out(tmp_path):
    assert sections(page_of(results(), tmp_path)) == ["curves", "outputs", "inputs", "methods"]
    assert not list(tmp_path.glob("figures/distribution*"))


@pytest.mark.parametrize(
    ("parameters", "tables", "words"),
    [
        ({"Lm50": 32}, {}, "No parameter in this study is uncertain"),
        ({"M": about(0.5), "Lm50": 32, "F": None, "Lc": None}, {}, "Fish at F ="),
        ({"M": about(0.5), "Linf": None, "Lc": None, "tc": 1.5}, {}, "SPR cannot be had"),
        (dict.fromkeys(["M", "K", "Winf", "t0", "F"]) | {"M_K": about(1.6), "E": 0.5}, {}, "F over M"),
        (
            {"M": about(0.5), "Lm50": 45},
            {"search": {"F": {"min": 2, "max": 2}, "Lc": {"min": 20, "max": 20}}},
            "none is",
        ),
        ({"M": about(0.5), "K": about(0.3), "Lc": 70}, {"sensitivity": {"method": "morris"}}, "never reach"),
    ],
)
@pytest.mark.slow
def test_advice_is_reported_for_every_kind_of_study(tmp_path, parameters, tables, words):
    page = page_of(results(parameters, analysis={"outputs": ["ypr_max"]}, **ADVICE, **tables), tmp_path)
    assert words in page
    assert not re.search(r"\b(nan|None|inf)\b", page)


@pytest.mark.parametrize(
    ("value", "error", "text"),
    [(29.4317, 0.001, "29.4"), (29.4317, 2, "29"), (1234.5, 30, "1,230"), (0.012345, 0.004, "0.012")],
)
def test_digits_stop_at_the_monte_carlo_error(value, error, text):
    assert digits.number(value, error) == text


def test_a_sampled_chance_is_never_shown_as_certain():
    assert [digits.chance(p) for p in (0, 0.0432, 0.5, 1)] == ["<0.1%", "4.3%", "50%", ">99%"]
