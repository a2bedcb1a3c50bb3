"""A species that no mesh lets out, and species whose errors go together. Every value is illustrative."""

import pytest
from helpers import lognormal, warnings_of
from mix_helpers import fishery, small, species
from scipy import stats

from uncertain_ypr import run

pytestmark = pytest.mark.slow
RAY = {"M": 0.3, "K": 0.2, "Linf": 90, "Winf": 6000, "Lm50": 50, "Lm95": 60, "F": 0.5, "Lc": 28, "delta_C": 0.04}
ALIKE = {"M": lognormal(1.08, 0.3), "K": 0.6, "Linf": 30, "Lm50": 15, "F": 1.5, "Lc": 9, "delta_C": 0.04}
WIDE = {"effort": {"min": 0.1, "max": 1.5}, "mesh": {"min": 4, "max": 9, "step": 0.5}}


def with_a_ray(**keys):
    ray = species("Ray", RAY, catch=20, price=1, **keys)
    return run(fishery(small({"Lc": 7}, mesh_selects=True), ray, search=WIDE))


def test_a_ray_that_only_the_mesh_protects_is_warned_of():
    found = with_a_ray()
    advice = found.summary["advice"]
    assert advice[advice["next"]]["mesh"] > 6
    assert warnings_of(found)["safe_by_mesh_alone"].startswith('The advice is safe for "Ray" only if')


def test_a_species_that_the_mesh_does_not_select_keeps_its_gear():
    found = with_a_ray(mesh_selects=False)
    advice, surface = found.summary["advice"], found._record.grids["species"]["Ray"]["median_spr"]
    assert advice["recommended"]["species"]["Ray"]["Lc"] == 28 and advice["limiting"] == ["Ray"]
    assert all(row == pytest.approx(surface[0]) for row in surface)
    assert "safe_by_mesh_alone" not in warnings_of(found)


def alike(correlation):
    members = [species(f"s{i}", ALIKE | {"Winf": 300 + i}, "beverton_holt") for i in range(5)]
    return run(
        fishery(
            *members, M_correlation=correlation, advice={"n": 512, "candidates": [{"name": "risky", "effort": 0.5}]}
        )
    )


@pytest.fixture(scope="module")
def independent():
    return alike(0).summary["advice"]


def test_like_species_limit_together_and_have_one_cost(independent):
    assert len(independent["limiting"]) == 5
    assert independent["limiting_cost"] > 5 * max(own["cost"] for own in independent["protection"].values())


@pytest.mark.parametrize("correlation", [0.5, 1])
def test_errors_in_M_that_go_together_widen_the_total(independent, correlation):
    found = alike(correlation)
    assert stats.spearmanr(found.draws["M@s0"], found.draws["M@s3"])[0] == pytest.approx(correlation, abs=0.07)
    apart, together = independent["recommended"], found.summary["advice"]["recommended"]
    assert together["species"] == apart["species"]
    widths = [option["value_change"]["q95"] - option["value_change"]["q05"] for option in (apart, together)]
    assert widths[1] / widths[0] == pytest.approx((1 + 4 * correlation) ** 0.5, rel=0.15)  # for a mean of five
    apart, together = independent["candidates"]["risky"], found.summary["advice"]["candidates"]["risky"]
    assert max(own["risk"] for own in apart["species"].values()) <= together["risk_any"] < apart["risk_any"]
