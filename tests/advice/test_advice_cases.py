"""Studies whose first screen once misled. Every value is illustrative."""

import re
import tomllib

import numpy as np
import pytest
from first_screen import Screen
from helpers import CASES, UNEXPLAINED, warnings_of
from scipy.special import expit

from uncertain_ypr import Fishery, Study, run

pytestmark = pytest.mark.slow
FOLDER = CASES / "advice"


def case(name, change=None, **tables):
    """Each of ``tables`` adds keys to the table of its name."""
    data = tomllib.loads((FOLDER / f"{name}.toml").read_text(encoding="utf-8")) | UNEXPLAINED
    data |= {key: data.get(key, {}) | keys for key, keys in tables.items()}
    if change:
        change(data)
    return Screen(run((Fishery if "species" in data else Study).from_dict(data, folder=FOLDER)))


def test_first_step_keeps_fishing_as_today_if_that_is_safe_and_else_loses_next_to_nothing():
    steady = case("first_step", parameters={"sigma_R": 0})
    assert steady.advice["next"] == "current" and "Keep fishing as today" in steady.sentences["Advice"]
    advice = case("first_step").advice  # the doubt about year classes takes its risk past 5%
    assert 0.05 < advice["current"]["risk"] < 0.1
    assert advice[advice["next"]]["yield_change"]["q50"] == pytest.approx(0, abs=0.02)


def test_cut_when_safe_gains_by_its_mesh_alone():
    """The mesh must be smaller: today's takes fish from 41 cm, and a cohort weighs most at 33."""
    found = case("cut_when_safe", sampling={"n": 400}, advice={"n": 512, "candidates": [{"name": "larger", "Lc": 43}]})
    advice, step = found.advice, found.advice["first_step"]
    assert advice["current"]["safe"] and advice["next"] == "first_step" and "ut effort" not in found.text
    assert step["effort"] == 1 and step["yield_change"]["q50"] == pytest.approx(0.13, abs=0.02)
    assert step["Lc"] < advice["current"]["Lc"] and advice["candidates"]["larger"]["yield_change"]["q50"] < 0


def test_mean_median_tells_one_story():
    found = case("mean_median")
    option, story = found.advice[found.advice["next"]], found.sentences["The first years"]
    assert story.startswith("In the median case") and "average" not in found.text
    gains = option["yield_change"]["q50"] > 0
    assert ("made up the loss" in story) == ("median discounted gain" in story) == gains


def test_light_bound_gives_no_multiple():
    found = case("light_bound")
    assert "too light to measure" in found.sentences["Status"] and "times today's effort" not in found.text
    assert not re.search(r"\+[\d,]{3,}%", found.text)


def test_msy_floor_gives_no_figure_that_the_floor_sets():
    found = case("msy_floor")
    assert "today's F and the steepness disagree" in found.sentences["Advice"]
    assert not re.search(r"biomass 0 times|\+[\d,]{3,}%|USD", found.text)


def test_dome_says_what_a_gillnet_would_mean():
    assert "If it is a gillnet, the same lengths mean an SPR of about" in case("dome").text
    spr = case("dome", model={"gear": "gillnet"}).found.summary["outputs"]["spr"]
    assert spr["q05"] < 0.51 < spr["q95"]


@pytest.mark.parametrize(("model", "expected"), [({}, [0.4] * 4), ({"birth": 0.5}, [0.47, 0.4, 0.35, 0.4])])
def test_closure_does_not_take_all_shrimp_as_born_in_january(model, expected):
    candidates = case("closure", model=model).advice["candidates"]
    closed = [option["median_spr"] for name, option in candidates.items() if name.startswith("Closed")]
    assert closed == pytest.approx(expected, abs=0.01)


def test_mix_ray_is_warned_of_and_can_keep_its_gear():
    assert '"ray"' in warnings_of(case("mix_ray").found)["safe_by_mesh_alone"]

    def with_a_steady_ray_that_no_mesh_frees(data):
        data["species"][2]["mesh_selects"] = False
        data["species"][2]["lengths"]["steady"] = True

    advice = case("mix_ray", with_a_steady_ray_that_no_mesh_frees).advice
    ray = advice["candidates"]["Less effort at the old mesh"]["species"]["ray"]
    assert (ray["median_spr"], ray["risk"]) == pytest.approx((0.25, 0.26), abs=0.005)


def change_of_one_like_species(z, effort, mesh):
    """With one error in M for all, the total changes as each does. M is z standard deviations from its median."""
    M, dt = 0.6 * 1.8 * np.exp(0.3 * z), 0.001
    age = np.arange(dt / 2, 20, dt)
    L = 30 * -np.expm1(-0.6 * age)

    def ypr(effort, Lc):
        F = effort * (2.6 - M) * expit(np.log(3) * (L - Lc) / (0.04 * 30 * Lc / 9))
        return (F * np.exp(-dt * np.cumsum(M + F)) * L**3).sum()

    return ypr(effort, 9 * mesh / 3) / ypr(1, 9) - 1


def test_like_species_limit_together():
    found = case("like_species")
    assert len(found.advice["limiting"]) == 8 and "together hold the advice back" in found.sentences["Limiting species"]
    assert found.advice["limiting_cost"] == pytest.approx(0.11, abs=0.01)
    advised = found.advice["recommended"]
    assert (advised["value_change"]["q05"], advised["value_change"]["q95"]) == pytest.approx((-0.14, 0.2), abs=0.01)
    same = {"n": 2048, "candidates": [{"name": "same", "effort": advised["effort"], "mesh": advised["mesh"]}]}
    as_one = case("like_species", lambda data: data.update(M_correlation=1), advice=same)
    change = as_one.advice["candidates"]["same"]["value_change"]
    exact = [change_of_one_like_species(z, advised["effort"], advised["mesh"]) for z in (1.645, -1.645)]
    assert [change["q05"], change["q95"]] == pytest.approx(exact, abs=0.02)


def test_heavy_has_digits_that_the_inputs_support():
    found = case("heavy")
    assert "leaves about 1% of" in found.sentences["Status"] and not re.search(r"effort by \d+\.\d", found.text)
