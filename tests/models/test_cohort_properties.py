"""The compiled integrals against an independent ODE solution, and against each other in the limit."""

import math

import numpy as np
import oracle
import pytest
from scipy import integrate
from stocks import SIRM, life_history, log_uniform, outputs, random_fishery

from uncertain_ypr.models import BuiltinModel

KNIFE_EDGE = BuiltinModel("beverton_holt")


@pytest.mark.parametrize("seed", range(120))
def test_closed_form_equals_quadrature(seed):
    rng = np.random.default_rng([1, seed])
    p = life_history(rng)
    F = p["M"] * log_uniform(rng, 1e-6, 50)
    tc = p["t0"] + log_uniform(rng, 1e-3, 1.4) / p["K"]
    start, Z = max(tc, p["tr"]), F + p["M"]
    if seed % 6 == 0:  # so short a life that the textbook's terms cancel
        p["tmax"] = max(start, 0) + log_uniform(rng, 1e-4, 1) / Z
    span = min(p.get("tmax", math.inf) - start, 60 / Z)

    def biomass(u):
        return math.exp(-Z * u) * (-math.expm1(-p["K"] * (start + u - p["t0"]))) ** p.get("b", 3)

    integral = integrate.quad(biomass, 0, span, epsabs=0, epsrel=1e-12, limit=500)[0]
    expected = F * p["Winf"] * math.exp(-p["M"] * (start - p["tr"])) * integral
    assert KNIFE_EDGE.ypr(F, tc, p) == pytest.approx(expected, rel=1e-9, abs=0)


def test_closed_form_at_its_edges():
    assert KNIFE_EDGE.ypr(0, 1, SIRM) == 0
    assert KNIFE_EDGE.ypr(1e-300, 1, SIRM) / 1e-300 == pytest.approx(KNIFE_EDGE.bpr(0, 1, SIRM))
    assert KNIFE_EDGE.ypr(1, [2.63, 3, np.inf], SIRM).tolist() == [0, 0, 0]
    assert KNIFE_EDGE.ypr(1, 0.1, SIRM) == KNIFE_EDGE.ypr(1, SIRM["tr"], SIRM)


def test_fish_caught_before_they_have_length_die_without_yield():
    p = {"M": 0.5, "K": 0.5, "Winf": 1.0, "Linf": 1.0, "t0": 0.4, "tr": 0.0}
    expected = oracle.cohort(2, 0, p, "none")["ypr"]
    assert KNIFE_EDGE.ypr(2, 0, p) == pytest.approx(expected, rel=1e-9)


def check_against_ode(rng, selectivity, **kinds):
    options, p = random_fishery(rng, selectivity, **kinds)
    F, Lc = p["M"] * rng.choice([20, log_uniform(rng, 0.05, 20)]), 50 * rng.uniform(0.05, 0.95)
    p["Lm50"] = 50 * rng.uniform(0.2, 0.65)
    if rng.random() < 0.5:
        p["Lm95"] = p["Lm50"] + log_uniform(rng, 0.2, 15)
    fished, unfished = (oracle.cohort(rate, Lc, p, **options) for rate in (F, 0))
    current = {"F": F} | ({} if selectivity == "none" else {"Lc": Lc})
    names = ["ypr", "bpr", "mean_length", "mean_weight"] + ["spr"] * bool(unfished["mature"])
    found = outputs({"name": "cohort", **options}, p | current, {"F": {"min": 0, "max": 1}}, names)
    for name in ("ypr", "bpr"):  # the floor is 1e-15 of Winf: a gear that the fish barely touch
        assert found[name] == pytest.approx(fished[name], rel=1e-6, abs=1e-12)
    assert found["bpr"] >= 0
    if unfished["mature"]:
        assert found["spr"] == pytest.approx(fished["mature"] / unfished["mature"], rel=1e-6, abs=1e-12)
    if fished["number"] > 1e-6:
        assert found["mean_length"] == pytest.approx(fished["lengths"] / fished["number"], rel=1e-6)
        assert found["mean_weight"] == pytest.approx(fished["ypr"] / fished["number"], rel=1e-6)


@pytest.mark.parametrize("seed", range(60))
def test_logistic_cohort_equals_ode(seed):
    check_against_ode(np.random.default_rng([2, seed]), "logistic")


@pytest.mark.parametrize("seed", range(30))
def test_seasonal_logistic_cohort_equals_ode(seed):
    check_against_ode(np.random.default_rng([3, seed]), "logistic", seasonal=True)


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.parametrize("selectivity", ["knife_edge", "logistic", "normal", "lognormal", "none"])
def test_every_gear_combines_with_seasons_and_limits(selectivity, seed):
    check_against_ode(np.random.default_rng([4, seed]), selectivity, seasonal=seed % 3 == 0, limits=seed % 2 == 0)


def test_seasons_are_followed_when_the_cohort_has_no_end():
    p = {"M": 0.9, "K": 0.4, "Linf": 50, "Winf": 900, "delta_C": 0.05, "amplitude": 0.8, "ts": 0.3}
    options = {"selectivity": "logistic", "growth": "somers", "season": [1, 0, 0.5, 1]}
    found = BuiltinModel("cohort", **options).ypr(0.1, oracle.age(30, p, "somers"), p)
    assert found == pytest.approx(oracle.cohort(0.1, 30, p, **options)["ypr"], rel=1e-6)


@pytest.mark.parametrize("seed", range(10))
def test_cohort_tends_to_the_knife_edge(seed):
    p = life_history(np.random.default_rng([5, seed]))
    F, tc = 2 * p["M"], 0.7 / p["K"]
    found = BuiltinModel("cohort").ypr(F, tc, p | {"delta_C": np.array([1e-2, 1e-3, 1e-4, 1e-5])})
    errors = abs(found / KNIFE_EDGE.ypr(F, tc, p) - 1)
    assert (errors[1:] < 0.1 * errors[:-1] + 1e-8).all()
    assert errors[-1] < 1e-7


@pytest.mark.parametrize("seed", range(10))
def test_time_steps_tend_to_the_cohort(seed):
    options, p = random_fishery(np.random.default_rng([6, seed]), "logistic", seasonal=True, limits=seed % 2)
    p |= {"delta_C": max(p["delta_C"], 0.02), "Lm50": 20.0, "Lm95": 28.0}
    F, tc = p["M"], 0.6 / p["K"]
    for method in ("ypr", "bpr", "spr"):
        exact = getattr(BuiltinModel("cohort", **options), method)(F, tc, p)
        for steps in (100, 1000, 10_000):
            stepped = getattr(BuiltinModel("thompson_bell", steps_per_year=steps, **options), method)(F, tc, p)
            # Each season's edge falls within a step, so the error is of first order in Z × step.
            assert stepped == pytest.approx(exact, rel=10 * (F + p["M"] + p["K"]) / steps)
