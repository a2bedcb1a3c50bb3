"""The keys of the works that a report lists agree with the words that cite them."""

import pytest
from helpers import ROOT

from uncertain_ypr.analysis.input_table import citation
from uncertain_ypr.biology.growth import GROWTH_CURVES
from uncertain_ypr.inputs.keys.estimators import ESTIMATORS
from uncertain_ypr.models.registry import BUILTIN, builtin
from uncertain_ypr.report.methods import methods
from uncertain_ypr.report.references import GROWTH_WORKS, MODEL_WORKS, WORKS, reference_list
from uncertain_ypr.results.record import read_record


def cited_in(text):
    return {key for key in WORKS if key in text.replace("(", "").replace(")", "")}


def test_models_and_growth_curves_list_what_they_cite():
    for name in BUILTIN:
        assert set(MODEL_WORKS.get(name, ())) == cited_in(builtin(name).method), name
    for name, curve in GROWTH_CURVES.items():
        assert set(GROWTH_WORKS.get(name, ())) == cited_in(curve.method), name


def test_every_estimator_has_a_work():
    assert {citation(name, key) for name, estimators in ESTIMATORS.items() for key in estimators} <= set(WORKS)


@pytest.mark.parametrize("name", ["format_1", "format_1_lengths", "format_1_recruitment"])
def test_stored_results_list_what_they_cite(name):
    summary, _ = read_record(ROOT / "tests" / "stored" / name).typed()
    paragraphs, references = methods(summary)
    texts = [text for _, text in paragraphs] + [entry.form for entry in summary.inputs.values()]
    assert references == reference_list(cited_in(" ".join(texts)))
