"""Shares of the landings that are not on one scale."""

import tomllib

import pytest
from helpers import CASES

from uncertain_ypr import Study, load_study, run
from uncertain_ypr.analysis.gears import share_doubts
from uncertain_ypr.pipeline.plan import make_plan
from uncertain_ypr.report.main_warnings import main_warnings
from uncertain_ypr.summary.run import Summary

CASE = CASES / "fish" / "shares_mixed_scale.toml"


def doubts_about(shares, **keys):
    data = tomllib.loads(CASE.read_text("utf-8")) | keys
    for gear, share in zip(data["gears"], shares, strict=True):
        gear["share"] = share
    job = make_plan(Study.from_dict(data, folder=CASE.parent)).job
    return [notice.message for notice in share_doubts(job)]


@pytest.mark.parametrize(
    ("shares", "cause"),
    [
        ((0.72, 22, 0.06), 'mix fractions with percentages. They were taken as 3.16% for "Trawl", 96.6% for "Gillnet"'),
        ((75, 22, 0.03), "mix fractions with percentages"),
        ((0.5, 0.2, 0.06), "add up to 0.76, and not to 1 or 100"),
        ((72, 2.2, 6), "add up to 80.2"),
        ((720, 0.22, 60), "add up to 780.22"),
    ],
)
def test_shares_that_do_not_add_up_are_warned_of(shares, cause):
    (message,) = doubts_about(shares)
    assert cause in message


@pytest.mark.parametrize(
    "shares",
    [(0.33, 0.33, 0.33), (72, 22, 6), (77.5, 22, 0.5), (720, 220, 60), ({"value": 0.72, "percent": 10}, 0.22, 0.06)],
)
def test_fractions_percentages_and_tonnes_pass(shares):
    assert doubts_about(shares) == []


def test_the_remedy_for_small_landings_ends_the_warning():
    assert 'meant = ["share"]' in doubts_about((36, 11, 3))[0]
    assert doubts_about((36, 11, 3), meant=["share"]) == []


def test_shares_on_two_scales_are_warned_of_on_the_first_screen():
    shown = main_warnings(Summary.model_validate(run(load_study(CASE)).summary))
    assert any("0.72, 22 and 0.06, which seem to mix fractions with percentages" in message for message in shown)
