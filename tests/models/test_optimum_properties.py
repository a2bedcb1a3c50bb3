"""Optima against exhaustive search, and reference points against their definitions."""

import numpy as np
import oracle
import pytest
from stocks import life_history, outputs, random_fishery

from uncertain_ypr import Study, register_model
from uncertain_ypr.models import BuiltinModel
from uncertain_ypr.models.model import Model

JOINT = ["ypr_max", "F_max", "tc_opt"]


class Textbook:
    parameters = ("M", "K", "Winf", "t0", "tr", "tmax")

    def ypr(self, F, tc, p):
        return oracle.textbook_ypr(F, tc, p)


register_model("textbook", Textbook)


def exhaustive(model, p, F, lever, gears):
    """Yield at every pair, with a row for each gear."""
    study = Study.from_dict({"model": model, "parameters": p})
    built = Model(study, p)
    curves = built.curves(built.centre.take(np.zeros(gears.size, dtype=int)))
    return curves.ypr(np.tile(F, (gears.size, 1)), curves.stock.gear(lever, gears))


def random_box(rng, p):
    F_top, tc_top = p["M"] * rng.uniform(0.5, 12), rng.uniform(0.4, 4) / p["K"]
    return {
        "F": {"min": round(F_top * rng.choice([0, 0.02, 0.3]), 6), "max": round(F_top, 6)},
        "tc": {"min": round(tc_top * rng.choice([0, 0.1, 0.6]), 6), "max": round(tc_top, 6)},
    }


@pytest.mark.parametrize("seed", range(60))
@pytest.mark.parametrize("name", ["beverton_holt", "textbook"])
def test_lattice_optimum_is_that_of_exhaustive_search(name, seed):
    rng = np.random.default_rng([10, seed])
    p = life_history(rng, allometric=False)
    search = random_box(rng, p)
    axes = {}
    for lever, bounds in search.items():
        bounds["step"] = round((bounds["max"] - bounds["min"]) / rng.choice([3.5, 17, 120]), 7)
        axes[lever] = np.arange(bounds["min"], bounds["max"] + 1e-9 * bounds["step"], bounds["step"])
    surface = oracle.textbook_ypr(axes["F"], axes["tc"][:, None], p)
    i, j = np.unravel_index(surface.argmax(), surface.shape)
    found = outputs({"name": name}, p, search, JOINT)
    assert found["ypr_max"] == pytest.approx(surface.max(), rel=1e-9)
    if surface.max() > 0:
        assert (found["tc_opt"], found["F_max"]) == pytest.approx((axes["tc"][i], axes["F"][j]), abs=1e-9)
        assert found["F_max_at_bound"] == (j in (0, axes["F"].size - 1))
        assert found["tc_opt_at_bound"] == (i in (0, axes["tc"].size - 1))


def check_never_worse(model, p, search, size=150):
    found = outputs(model, p, search, JOINT[:2] + [f"{lever}_opt" for lever in search if lever != "F"])
    axes = {
        lever: np.arange(b["min"], b["max"] + 1e-9, b["step"]) if "step" in b else np.linspace(b["min"], b["max"], size)
        for lever, b in search.items()
    }
    F, (lever, gears) = axes.pop("F"), axes.popitem()
    assert found["ypr_max"] >= exhaustive(model, p, F, lever, gears).max() * (1 - 1e-7)
    there = exhaustive(model, p, np.array([found["F_max"]]), lever, np.array([found[f"{lever}_opt"]]))
    assert there[0, 0] == pytest.approx(found["ypr_max"], rel=1e-7)


@pytest.mark.parametrize("seed", range(60))
@pytest.mark.parametrize("name", ["beverton_holt", "textbook"])
def test_continuous_optimum_is_never_worse(name, seed):
    rng = np.random.default_rng([11, seed])
    p = life_history(rng, allometric=name == "beverton_holt")
    search = random_box(rng, p)
    if seed % 4 == 0:
        search["F"]["step"] = round(search["F"]["max"] / 7, 6)
    check_never_worse({"name": name}, p, search)


def check_fishery(rng, name, selectivity, step=None, **kinds):
    options, p = random_fishery(rng, selectivity, **kinds)
    if name == "thompson_bell":
        options["steps_per_year"] = int(rng.choice([12, 52]))
    search = {
        "F": {"min": 0, "max": p["M"] * rng.choice([1, 5, 20])},
        "Lc": {"min": rng.choice([1, 15]), "max": rng.choice([30, 48, 70])} | ({"step": step} if step else {}),
    }
    check_never_worse({"name": name, **options}, p, search)


@pytest.mark.parametrize("seed", range(20))
@pytest.mark.parametrize("selectivity", ["logistic", "normal", "lognormal"])
def test_smooth_gear_optimum_is_global(selectivity, seed):
    check_fishery(np.random.default_rng([12, seed]), "cohort", selectivity, step=0.7 if seed % 4 == 0 else None)


@pytest.mark.parametrize("seed", [*range(16), 217, 314])  # the last two scan exactly at mid-step
@pytest.mark.parametrize("selectivity", ["knife_edge", "logistic", "normal"])
@pytest.mark.parametrize("name", ["cohort", "thompson_bell"])
def test_optimum_is_global_with_seasons_and_slots(name, selectivity, seed):
    rng = np.random.default_rng([13, seed])
    check_fishery(rng, name, selectivity, step=0.7 if seed % 5 == 0 else None, seasonal=True, limits=seed % 2)


def test_the_higher_of_two_peaks_in_effort_is_found():
    """Released fish die, so a low F lands large fish above the slot, and a high F small ones below it."""
    options = {"selectivity": "knife_edge", "protected_slot": [16, 40], "release_mortality": 1}
    F = np.geomspace(0.01, 60, 4000)
    winners = set()
    for M in (0.3, 0.45, 0.6):
        p = {"M": M, "K": 0.3, "Linf": 50, "Winf": 1000, "Lc": 10}
        curve = BuiltinModel("cohort", **options).ypr(F, oracle.age(10, p), p)
        assert np.count_nonzero(np.diff(np.sign(np.diff(curve))) < 0) == 2
        found = outputs({"name": "cohort", **options}, p, {"F": {"min": 0, "max": 60}}, ["F_max_at_gear"])
        assert found["F_max_at_gear"] == pytest.approx(F[curve.argmax()], rel=3e-3)
        winners.add(found["F_max_at_gear"] > 1)
    assert winners == {True, False}


@pytest.mark.parametrize("seed", range(10))
@pytest.mark.parametrize(
    ("name", "selectivity"),
    [("beverton_holt", None), ("cohort", "logistic"), ("cohort", "lognormal"), ("thompson_bell", "knife_edge")],
)
def test_reference_points_meet_their_definitions(name, selectivity, seed):
    rng = np.random.default_rng([14, seed])
    options, p = random_fishery(rng, selectivity, seasonal=bool(selectivity and seed % 2), limits=seed % 3 == 0)
    options = options if selectivity else {}
    p |= {"Lm50": 25.0, "tc": p["t0"] + rng.uniform(0.2, 0.7) / p["K"]}
    names = ["F_01", "E_01", "F_05", "E_05", "F_spr35", "F_max_at_gear", "ypr_max_at_gear"]
    top = 40 * p["M"]
    found = outputs({"name": name, **options}, p, {"F": {"min": 0, "max": top}}, names)
    model = BuiltinModel(name, **options)

    def slope(F):
        h = 1e-4 * F
        return np.diff(model.ypr([F - h, F + h], p["tc"], p))[0] / (2 * h)

    origin = model.ypr(1e-9, p["tc"], p) / 1e-9
    F_at_E = p["M"] * found["E_01"] / (1 - found["E_01"])
    shares = {
        "F_01": (lambda: slope(found["F_01"]) / origin, 0.1),
        "E_01": (lambda: slope(F_at_E) / origin * (1 + F_at_E / p["M"]) ** 2, 0.1),
        "F_05": (lambda: model.bpr(found["F_05"], p["tc"], p) / model.bpr(0, p["tc"], p), 0.5),
        "F_spr35": (lambda: model.spr(found["F_spr35"], p["tc"], p), 0.35),
        "F_max_at_gear": (lambda: slope(found["F_max_at_gear"]) / origin, 0),
    }
    for point, (share, target) in shares.items():
        if not found[f"{point}_at_bound"]:
            assert share() == pytest.approx(target, abs=2e-6), point
        elif origin > 0:
            assert share() >= target - 2e-6, point
    assert found["E_05"] == pytest.approx(found["F_05"] / (found["F_05"] + p["M"]))
    assert found["ypr_max_at_gear"] >= model.ypr(np.linspace(0, top, 500), p["tc"], p).max() * (1 - 1e-7)
