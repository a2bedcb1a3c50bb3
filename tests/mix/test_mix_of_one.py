"""One stock is a fishery of one species, so both get the same figures and warnings."""

import pytest
from helpers import REFERENCE, lognormal, results, warnings_of
from mix_helpers import DOUBTS, QUICK, fishery, large, small

from uncertain_ypr import run
from uncertain_ypr.api import rebuild_report

SCENARIOS = [
    {"name": "as thought", "weight": 0.97},
    {"name": "long-lived", "weight": 0.03, "parameters": {"M": lognormal(0.15, 0.2)}},
]
SAFETY = ("risk", "risk_low", "risk_high", "median_spr", "safe")


@pytest.fixture(scope="module")
def mix():
    return run(fishery(large(DOUBTS[0], scenarios=SCENARIOS)))


@pytest.fixture(scope="module")
def alone():
    return results(REFERENCE | DOUBTS[0], "cohort", scenarios=SCENARIOS, advice={"n": 256}, **QUICK)


def test_a_mix_has_the_risks_of_one_stock_with_their_intervals(mix, alone):
    today, expected = mix.summary["advice"]["current"], alone.summary["advice"]["current"]
    found = today["species"]["Large"]
    assert expected["risk_low"] < expected["risk"] < expected["risk_high"]
    for ours, theirs in [(found, expected), *((x, expected["scenarios"][k]) for k, x in found["scenarios"].items())]:
        assert [ours[key] for key in SAFETY] == pytest.approx([theirs[key] for key in SAFETY], abs=1e-12)
    assert list(found["scenarios"]) == list(expected["scenarios"])
    of_any = [today[key] for key in ("risk_any", "risk_any_low", "risk_any_high")]
    assert of_any == pytest.approx([expected[key] for key in SAFETY[:3]], abs=1e-12)


def test_a_mix_warns_of_a_scenario_as_one_stock_does(mix, alone):
    assert not mix.summary["advice"]["recommended"]["species"]["Large"]["scenarios"]["long-lived"]["safe"]
    warning = warnings_of(alone)["unsafe_in_scenario"]
    assert "long-lived" in warning
    assert warnings_of(mix)["unsafe_in_scenario"] == f'species "Large": {warning}'


@pytest.mark.slow
def test_the_first_screen_of_a_mix_has_the_warning_and_the_intervals(tmp_path):
    run(fishery(large(DOUBTS[0], scenarios=SCENARIOS), small()), out=tmp_path, report=False)
    rebuild_report(tmp_path)
    first_screen, _, rest = (tmp_path / "report.html").read_text(encoding="utf-8").partition("</header>")
    assert "but not if &#34;long-lived&#34; is the truth" in first_screen
    assert "95% Monte Carlo interval" in first_screen
    assert "The advice in each scenario" in rest
