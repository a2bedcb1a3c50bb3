"""The columns of the flat tables."""

import pytest
from helpers import ROOT

from uncertain_ypr.results.record import read_record

STORED = ROOT / "tests" / "stored"


@pytest.mark.parametrize("name", ["format_1", "format_1_lengths", "format_1_recruitment", "format_1_mix"])
def test_old_results_keep_their_columns_in_order(name):
    header = (STORED / name / "tables" / "advice.csv").read_text("utf-8-sig").splitlines()[0].split(",")
    rows = read_record(STORED / name).tables()["advice"]
    assert list(dict.fromkeys(key for row in rows for key in row)) == header


def test_a_mix_has_a_row_for_each_scenario_of_a_species():
    record = read_record(STORED / "format_1_mix")
    assert "advice_by_scenario" not in record.tables()
    species, score = next(iter(record.summary["advice"]["current"]["species"].items()))
    safety = {"median_spr": 0.1, "risk": 0.9, "risk_low": 0.8, "risk_high": 0.95, "safe": False}
    score["scenarios"] = {"low M": safety}
    expected = {"option": "current", "species": species, "scenario": "low M"} | safety
    assert record.tables()["advice_by_scenario"] == [expected]
