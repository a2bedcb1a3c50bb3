"""Spawning output that goes as a power of length other than b, against an independent sum."""

import numpy as np
import pytest
from gear_helpers import FISH, GILLNET, TRAWL, centre_of, gears_study
from gear_oracle import Cohort, changed
from helpers import central, lognormal

from uncertain_ypr import run


def with_exponent(fish, exponent, **options):
    cohort = Cohort(FISH | fish, **options)
    cohort.eggs = cohort.eggs * cohort.L ** (exponent - 3)
    return cohort


@pytest.mark.parametrize("gears", [[TRAWL], [TRAWL, GILLNET]], ids=["one gear", "two"])
@pytest.mark.parametrize("fish", [{"Linf_cv": 0}, {}, {"M_exponent": 1, "M_length": 40}], ids=str)
@pytest.mark.parametrize("steps", [None, 12])
def test_spr_counts_length_to_the_exponent_and_yield_does_not(gears, fish, steps):
    model = {"name": "thompson_bell", "steps_per_year": steps} if steps else "cohort"
    found = centre_of(gears_study(gears, fish | {"FecB": 4.2}, model))
    ypr, spr = with_exponent(fish, 4.2, per_year=steps or 480).steady(gears)
    assert (found["ypr"], found["spr"]) == pytest.approx((ypr.sum(), spr), rel=2e-4)
    assert spr < 0.95 * Cohort(FISH | fish).steady(gears)[1]


def test_a_knife_edge_has_it_too():
    stock = {"M": 0.5, "K": 0.3, "Linf": 60, "Winf": 2000, "Lc": 25, "F": 0.6, "Lm50": 30}
    as_weight = central({"name": "beverton_holt"}, stock | {"b": 4}, ["spr"])
    assert central({"name": "beverton_holt"}, stock | {"fecundity_exponent": 4}, ["spr"])["spr"] == pytest.approx(
        as_weight["spr"]
    )


@pytest.mark.slow
def test_the_years_after_a_change_have_it_too():
    advice = {"n": 256, "years": 8, "candidates": [{"name": "none", "effort": 0.2}]}

    def risks(fish):
        found = run(
            gears_study(
                [changed(TRAWL, 4)], fish | {"M": lognormal(0.45, 0.3)}, advice=advice, analysis={"outputs": ["spr"]}
            )
        )
        return np.array(found.summary["advice"]["candidates"]["none"]["path"]["risk"])

    found = risks({"fecundity_exponent": 4})
    assert found == pytest.approx(risks({"b": 4}), abs=0.002) and (found - risks({})).max() > 0.1
