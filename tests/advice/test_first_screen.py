"""What a manager reads first, on fisheries from the independent operating model. Every value is illustrative."""

import re
from unittest import mock

import numpy as np
import operating_model
import pytest
from advice_helpers import without_the_map
from first_screen import Screen
from helpers import lognormal, results, warnings_of
from trials import REEF_FISH, write_fish

from uncertain_ypr.advice.score import by_row
from uncertain_ypr.models.curves import paths
from uncertain_ypr.models.lengths import fitter
from uncertain_ypr.models.lengths import one_gear as length_fit
from uncertain_ypr.models.outputs import calculator

STATED = REEF_FISH | {"M": lognormal(0.45, 0.2), "Linf": {"dist": "normal", "mean": 50, "sd": 2}, "t0": 0}
BOX = {"F": {"min": 0, "max": 2}, "Lc": {"min": 8, "max": 45}}


def screen(parameters, model="cohort", n=256, advice=None, **tables):
    tables = {"advice": {"n": n} | (advice or {}), "search": BOX, "analysis": {"outputs": ["spr"]}} | tables
    with without_the_map():
        return Screen(results(parameters, model, **tables))


def from_lengths(folder, F, Lc, stated=None, dome=0, gear="trawl", **tables):
    stock = operating_model.Stock(**REEF_FISH, F=F, Lc=Lc, width=2, dome=dome)
    write_fish(folder / "fish.csv", operating_model.sample(stock, np.random.default_rng(1), n=5000))
    model = {"name": "cohort"} | ({"gear": gear} if gear else {})
    parameters = STATED | {"F": None, "Lc": None} | (stated or {})
    return screen(parameters, model, folder=folder, lengths={"file": "fish.csv"}, **tables), stock.steady()[1]


def test_draws_that_need_a_negative_F_are_ruled_out(tmp_path):
    found, _ = from_lengths(tmp_path, 0.4, 24, {"M": {"estimator": "hamel_cope_k"}})
    summary, draws = found.found.summary, found.found.draws
    assert 0.2 < summary["lengths"]["ruled_out"] == summary["n_excluded"] / 256 < 0.5
    assert draws["F_M"].min() > fitter.F_M_BOUNDS[0]
    assert "would need a negative F" in found.text


def test_a_safe_stock_that_can_only_lose_keeps_fishing_as_today(tmp_path):
    found, _ = from_lengths(tmp_path, 1.5, 39, search=BOX | {"Lc": {"min": 39, "max": 45}})
    assert (found.advice["next"], found.advice["first_step"]) == ("current", None)
    assert "Keep fishing as today" in found.sentences["Advice"]
    assert not any(row["Yield change"].text.startswith("−") for row in found.rows.values())


def test_a_safe_stock_is_not_told_to_cut_its_effort(tmp_path):
    found, _ = from_lengths(tmp_path, 2.0, 41)
    step = found.advice["first_step"]
    assert found.advice["current"]["safe"] and found.advice["recommended"]["effort"] < 0.5
    assert found.advice["next"] == "first_step" and step["effort"] == 1 and step["yield_change"]["q50"] > 0.05
    assert "ut effort" not in found.text


def test_the_years_are_told_by_the_median():
    found = screen(STATED | {"M": lognormal(0.45, 0.5), "F": 0.35, "Lc": 24, "delta_C": 0.04})
    option = found.advice[found.advice["next"]]
    path, story = option["path"], found.sentences["The first years"]
    assert path["median"]["first_year_yield"] == path["yield_q50"][0]
    assert option["yield_change"]["q50"] < 0 and path["median"]["payback_year"] is None
    assert "do not return to today's" in story and f"{1 - min(path['yield_q50']):.0%}" in story
    assert "average" not in found.text


def figures_on(found):
    return [float(x) for x in re.findall(r"\d+\.?\d*", found.text)]


@pytest.mark.parametrize("M", [0.6, 1.2], ids=["half the draws", "nearly all"])
@pytest.mark.slow
def test_fishing_that_is_too_light_to_measure_gives_no_figure_that_the_bound_sets(tmp_path, M):
    def light():
        return from_lengths(tmp_path, 0.05, 22, {"M": lognormal(M, 0.2)}, n=1024)[0]

    found = light()
    assert found.found.summary["lengths"]["too_light"] and "too light to measure" in found.sentences["Status"]
    assert "times today's effort" not in found.text and "central F of" not in found.text
    assert (
        ("show no fishing" in warnings_of(found.found).get("lengths_disagree", ""))
        == (M > 1)
        == (found.found.summary["n_excluded"] == 0)
    )
    lower = length_fit._LOW.copy()
    lower[0] = np.log1p(fitter.F_M_BOUNDS[0] / 2)
    with mock.patch.object(length_fit, "_LOW", lower):
        halved = light()
    assert halved.advice["next"] == found.advice["next"]
    for heading in ("Status", "Advice", "How sure"):
        before, after = ([float(x) for x in re.findall(r"\d+\.?\d*", s.sentences[heading])] for s in (found, halved))
        assert after == pytest.approx(before, abs=2)  # points: a quantile's error with 500 to 2,000 draws


@pytest.mark.parametrize("F", [0.85, lognormal(0.5, 0.3)], ids=["past collapse", "a few draws near it"])
def test_no_figure_is_given_that_the_floor_on_recruitment_sets(F):
    stock = {"M": 0.45, "K": 0.3, "Linf": 60, "Lm50": 35, "Lm95": 40, "F": F, "Lc": 24, "delta_C": 0.05}
    stock |= {"steepness": 0.7, "catch": 1200, "price": 3000, "cost_share": 0.7}
    found = screen(stock)
    assert "cannot be told" in found.sentences["Advice"] and "biomass 0 times" not in found.text
    with (
        mock.patch.object(calculator, "LEAST_TODAY", 0.05),
        mock.patch.object(paths, "LEAST_TODAY", 0.05),
        mock.patch.object(by_row, "LEAST_TODAY", 0.05),
    ):
        assert figures_on(screen(stock)) == pytest.approx(figures_on(found), abs=1, rel=0.02)


def test_a_gillnets_catch_is_not_read_as_a_trawls_in_silence(tmp_path):
    unsaid, truth = from_lengths(tmp_path, 0.3, 21, dome=0.2, gear=None)
    as_gillnet = unsaid.found.summary["lengths"]["if_gillnet"]
    assert unsaid.found.summary["outputs"]["spr"]["q95"] < truth
    assert as_gillnet["q05"] < truth < as_gillnet["q95"]
    assert f"If it is a gillnet, the same lengths mean an SPR of about {as_gillnet['q50']:.0%}" in unsaid.text
    said = from_lengths(tmp_path, 0.3, 21, dome=0.2, gear="gillnet")[0].found.summary
    assert said["outputs"]["spr"]["q05"] < truth < said["outputs"]["spr"]["q95"]
    assert said["model"]["selectivity"] == "lognormal" and "if_gillnet" not in said["lengths"]


def test_an_spr_of_one_percent_is_not_zero_and_effort_is_in_whole_percents(tmp_path):
    found, truth = from_lengths(tmp_path, 2.2, 18)
    assert 0.005 < truth < 0.02 and "leaves about 1% of" in found.sentences["Status"]
    assert not re.search(r"effort by \d+\.\d", found.text)
    assert all(len(row["Effort (today = 1)"].text.partition(".")[2]) <= 2 for row in found.rows.values())


@pytest.mark.parametrize("seed", [*range(8), *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(8, 40))])
def test_what_to_do_now_is_safe_and_the_sentences_agree_with_the_table(seed):
    rng = np.random.default_rng(seed)
    K = rng.uniform(0.15, 1)
    M = K * rng.uniform(0.9, 2.2)
    stock = {"M": lognormal(M, rng.uniform(0.05, 0.4)), "K": K, "Lm50": rng.uniform(24, 38), "Lc": rng.uniform(15, 42)}
    stock |= {"F": lognormal(M * rng.lognormal(-0.3, 0.9), 0.2), "delta_C": rng.uniform(0.02, 0.08)}
    stock |= {"steepness": rng.uniform(0.75, 0.95)} if seed % 3 == 0 else {}
    found = screen(stock, search={})
    advice, name = found.advice, found.advice["next"]
    option, row, sentence = advice[name], found.rows[name], found.sentences["Advice"]
    assert option["safe"] and row["Safe"].text == "yes"
    if not advice["current"]["safe"]:
        others = [advice[key] for key in ("recommended", "effort_only", "gear_only") if advice[key]]
        best = max(x["yield_change"]["q50"] for x in others if x["effort"] <= 1)
        assert option["effort"] <= 1 and option["yield_change"]["q50"] >= best - 0.05
    elif name != "current":
        assert (
            name == "first_step" and option["yield_change"]["q50"] >= 0.05 and option["yield_change"]["p_loss"] <= 0.25
        )
        assert option["effort"] == 1 or (option["effort"] <= 1.2 and option["todays_gear"])
    assert f"is {row['Risk'].text}," in found.sentences["How sure"]
    if name != "current":
        assert row["Yield change"].text in sentence
        effort = row["Effort (today = 1)"].note
        assert ("today's effort" if effort == "no change" else f"effort by {effort[1:]}") in sentence
        assert ("today's gear" if option["todays_gear"] else f"from {row['Length (cm)'].text} cm") in sentence
    assert all(float(times) <= 3 for times in re.findall(r"([\d.]+) times today's effort", found.text))
