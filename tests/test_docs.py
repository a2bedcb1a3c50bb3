"""The manual's examples and links."""

import importlib
import re
import shutil
from pathlib import Path

import pytest
from helpers import ROOT, STUDIES

from uncertain_ypr import load_results
from uncertain_ypr.inputs.keys.glossary import PARAMETERS
from uncertain_ypr.inputs.keys.model_options import ModelOptions
from uncertain_ypr.inputs.schema import AdviceSettings, Sampling, Search
from uncertain_ypr.inputs.sources import SOURCES

PAGES = {path: path.read_text(encoding="utf-8") for path in (ROOT / "README.md", *(ROOT / "docs").glob("*.md"))}


@pytest.mark.slow
def test_the_python_examples_run(tmp_path, monkeypatch):
    shutil.copytree(STUDIES, tmp_path / "studies")
    monkeypatch.chdir(tmp_path)
    exec("\n".join(re.findall(r"```python\n(.*?)```", PAGES[ROOT / "docs" / "python.md"], re.DOTALL)), {})
    assert load_results(Path("results/from_python")).summary["n_draws"] == 2000


def test_every_link_leads_to_a_file_and_a_heading():
    for page, text in PAGES.items():
        for file, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", text):
            target = (page.parent / file).resolve() if file else page
            assert target.is_file(), (page.name, file)
            headings = re.findall(r"^#+ (.*)", PAGES.get(target, ""), re.MULTILINE)
            anchors = [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]
            assert not anchor or anchor in anchors, (page.name, file, anchor)


def test_every_key_is_documented():
    words = set(re.findall(r"\w+", " ".join(PAGES.values())))
    keys = {
        *PARAMETERS,
        *(
            key
            for table in (ModelOptions, AdviceSettings, Sampling, Search, *SOURCES.values())
            for key in table.model_fields
        ),
    }
    assert keys <= words


def test_every_benchmark_has_its_rows_on_the_page(monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "benchmarks")
    parts = [path.stem for path in (ROOT / "benchmarks").glob("bench_*.py") if path.stem != "bench_coverage"]
    measures = [row.measure for part in parts for row in importlib.import_module(part).ROWS]
    on_the_page = re.findall(
        r"^\| (.*?) \|.*\| (?:met|missed) \|$", PAGES[ROOT / "docs" / "performance.md"], re.MULTILINE
    )
    assert sorted(on_the_page) == sorted(measures)
    coverage = importlib.import_module("bench_coverage")
    assert all(coverage.label(truth) in PAGES[ROOT / "docs" / "lengths.md"] for truth in coverage.TRUTHS)
