"""Yield and SPR under several gears, against reference values, an independent model and the plain study."""

import numpy as np
import pytest
from gear_helpers import FISH, GILLNET, LINE, TRAWL, centre_of, gears_data, gears_study
from gear_oracle import Cohort, changed, selection
from helpers import about, lognormal

from uncertain_ypr import Study, run


@pytest.mark.parametrize(
    ("trawl", "gillnet", "expected"),
    [
        pytest.param(TRAWL, GILLNET, (57.5692, 79.7634, 0.125478), id="today"),
        pytest.param(changed(TRAWL, 0.5), GILLNET, (36.8508, 99.2752, 0.185120), id="half the trawling"),
        pytest.param(TRAWL, changed(GILLNET, Lc=44), (67.7357, 78.4980, 0.153084), id="a gillnet of 44 cm"),
    ],
)
def test_the_reference_values(trawl, gillnet, expected):
    found = centre_of(gears_study([trawl, gillnet]))
    assert (found["ypr@Trawl"], found["ypr@Gillnet"], found["spr"]) == pytest.approx(expected, rel=1e-4)
    assert found["ypr"] == pytest.approx(found["ypr@Trawl"] + found["ypr@Gillnet"], rel=1e-12)


def random_fishery(seed):
    rng = np.random.default_rng(seed)
    fish = {
        "M": rng.uniform(0.25, 0.9),
        "K": rng.uniform(0.15, 0.5),
        "b": rng.choice([3, 2.9]),
        "Linf_cv": rng.choice([0, 0.1]),
    }
    fish |= {"M_exponent": 1, "M_length": 40} if seed % 3 == 0 else {}
    gears = []
    for i in range(rng.integers(2, 9)):
        Lc = rng.uniform(15, 50)
        curves = [{"L75": Lc + rng.uniform(0.7, 5)}, {"selectivity": "normal", "dome_sd": rng.uniform(3, 10)}]
        curves.append({"gear": "gillnet", "dome_sdlog": rng.uniform(0.08, 0.4)})
        gear = {"name": f"G{i}", "F": rng.uniform(0.02, 0.7), "Lc": Lc} | curves[rng.integers(3)]
        if seed % 4 == 1 and i == 0:
            gear |= {"min_length": Lc + 2, "release_mortality": 0.3}
        if seed % 4 == 2 and i < 2:
            gear |= {"season": [*rng.choice([0, 1, 2], 11 if i else 3).tolist(), 1]}
        gears.append(gear)
    return fish, gears


@pytest.mark.parametrize("seed", range(16))
def test_random_gears_agree_with_an_independent_sum(seed):
    fish, gears = random_fishery(seed)
    found = centre_of(gears_study(gears, fish))
    ypr, spr = Cohort(FISH | fish, groups=120).steady(gears)
    assert [found[f"ypr@{gear['name']}"] for gear in gears] == pytest.approx(ypr, abs=1e-4 * ypr.sum())
    assert found["spr"] == pytest.approx(spr, abs=1e-4)
    lengths = np.append(np.linspace(0, 150, 60001), 1e4)
    assert found["F"] == pytest.approx(sum(gear["F"] * selection(gear, lengths) for gear in gears).max(), rel=1e-5)


@pytest.mark.parametrize("steps", [4, 52])
@pytest.mark.parametrize("fish", [{"Linf_cv": 0}, {"M_exponent": 1, "M_length": 40}])
def test_time_steps_are_baranovs(steps, fish):
    gears = [TRAWL | {"season": [1, 0, 2, 1]}, GILLNET, LINE]
    found = centre_of(gears_study(gears, fish, {"name": "thompson_bell", "steps_per_year": steps}))
    ypr, spr = Cohort(FISH | fish, per_year=steps).steady(gears)
    assert [*(found[f"ypr@{gear['name']}"] for gear in gears), found["spr"]] == pytest.approx([*ypr, spr], rel=1e-4)


def test_a_reference_point_scales_all_gears_together():
    gears, cohort = [TRAWL, GILLNET | {"managed": False}], Cohort(FISH)
    found = centre_of(gears_study(gears, {"steepness": 0.7}))

    def at(F):
        ypr, spr = cohort.steady([changed(gear, F / found["F"]) for gear in gears])
        return ypr.sum(), spr, ypr.sum() * (4 * 0.7 * spr - 0.3) / (2.5 * spr)

    def slope(F, which):
        return (at(F + 1e-4)[which] - at(F - 1e-4)[which]) / 2e-4

    assert at(found["F_spr40"])[1] == pytest.approx(0.4, abs=1e-4)
    assert slope(found["F_01"], 0) / slope(0, 0) == pytest.approx(0.1, abs=1e-4)
    assert slope(found["F_max_at_gear"], 0) / slope(0, 0) == pytest.approx(0, abs=1e-4)
    assert slope(found["F_msy"], 2) / slope(0, 0) == pytest.approx(0, abs=1e-4)
    assert found["spr_without@Trawl"] == pytest.approx(cohort.steady([GILLNET])[1], abs=1e-4)


def plain(gear, fish=None, model="cohort", **tables):
    data = gears_data(
        [], (fish or {}) | {key: x for key, x in gear.items() if key not in ("name", "gear")}, model, **tables
    )
    return Study.from_dict(data | {"model": data["model"] | {"gear": gear["gear"]}})


@pytest.mark.parametrize("model", ["cohort", "thompson_bell"])
@pytest.mark.parametrize(("gear", "spread"), [(TRAWL, 0), (TRAWL, 0.1), (GILLNET, 0.1)])
def test_two_like_halves_change_no_total(model, gear, spread):
    fish = {"Linf_cv": spread, "steepness": 0.8, "price": 3000, "cost_share": 0.6}
    halves = [changed(gear, 0.5) | {"name": name} for name in "AB"]
    whole, split = centre_of(plain(gear, fish, model)), centre_of(gears_study(halves, fish, model))
    totals = [name for name in whole if name in split]
    assert {"ypr", "bpr", "spr", "F_01", "E_01", "F_05", "F_msy", "F_mey", "vpr", "mean_length", "mean_weight"} <= set(
        totals
    )
    # Growth groups are held to 1e-4 in yield, and a root or a flat peak moves a few times as much.
    assert [split[name] for name in totals] == pytest.approx(
        [whole[name] for name in totals], rel=5e-4 if spread else 1e-6
    )
    assert split["F"] == pytest.approx(gear["F"], rel=1e-9)


def test_one_gear_gives_the_plain_study_to_the_bit():
    gear, fish = TRAWL | {"F": about(0.5, 30)}, {"M": lognormal(0.45, 0.2)}
    tables = {"advice": {"n": 256}, "search": {"Lc": {"min": 20, "max": 40}}}
    named, unnamed = run(gears_study([gear], fish, **tables)), run(plain(gear, fish, **tables))
    assert named.draws[unnamed.draws.columns].equals(unnamed.draws)
    assert named.draws["F@Trawl"].equals(named.draws["F"]) and named.draws["ypr@Trawl"].equals(named.draws["ypr"])
    advice = named.summary["advice"]
    option = advice[advice["next"]]
    assert advice["by_gear"] == {"Trawl": option}
    assert option.pop("gears")["Trawl"]["yield_change"] == option["yield_change"]
    assert option == unnamed.summary["advice"][advice["next"]]
