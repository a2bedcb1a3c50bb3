"""Recruitment by steepness, and money, in the steady state."""

import numpy as np
import oracle
import pytest
from helpers import REFERENCE, STUDIES, about, central, notices, results, study
from scipy import optimize, special
from stocks import outputs, random_fishery

from uncertain_ypr import StudyError, register_model
from uncertain_ypr.sampling import sample

POINTS = ["F_msy", "msy", "spr_msy", "depletion_msy", "F_crash", "yield", "depletion"]


@pytest.mark.parametrize(
    ("curve", "printed"),
    [
        ("beverton_holt", [0.27379, 94.5469, 0.37029, 0.29472, 0.75290, 85.5651, 0.166533]),
        ("ricker", [0.24417, 119.0970, 0.40641, 0.42502, 0.47512, 66.5150, 0.129456]),
    ],
)
def test_the_reference_stock_and_an_independent_optimum(curve, printed):
    found = central({"name": "cohort", "recruitment": curve}, REFERENCE | {"steepness": 0.7, "F": 0.4}, POINTS)
    assert [found[name] for name in POINTS] == pytest.approx(printed, rel=2.5e-5)  # the last printed digit
    unfished = oracle.cohort(0, 24, REFERENCE, "logistic")["mature"]

    def lost(F):
        cohort, S = oracle.cohort(F, 24, REFERENCE, "logistic"), 1.0
        for _ in range(3000):
            R = S * 3.5 ** (1.25 * (1 - S)) if curve == "ricker" else 2.8 * S / (0.3 + 2.5 * S)
            S = R * cohort["mature"] / unfished
        return -R * cohort["ypr"]

    best = optimize.minimize_scalar(lost, (0.2, 0.26, 0.35), tol=1e-7)
    assert [found["F_msy"], found["msy"]] == pytest.approx([best.x, -best.fun], rel=1e-5)


@pytest.mark.parametrize(("added", "F_mey"), [({}, 0.23813), ({"steepness": 0.7}, 0.21329)])
def test_the_reference_F_of_most_profit(added, F_mey):
    found = central({"name": "cohort"}, REFERENCE | added | {"cost_share": 0.7}, ["F_mey"])
    assert found["F_mey"] == pytest.approx(F_mey, abs=5e-6)


@pytest.mark.parametrize("seed", range(30))
def test_the_points_keep_their_order(seed):
    rng = np.random.default_rng(seed)
    options, p = random_fishery(rng, ["logistic", "knife_edge", "normal"][seed % 3], seed % 5 == 0, seed % 4 == 0)
    p |= {
        "Lc": rng.uniform(8, 25),
        "Lm50": rng.uniform(15, 28),
        "Lm95": 30,
        "F": p["M"],
        "cost_share": rng.uniform(0.1, 1),
    }
    search = {"F": {"min": 0, "max": 10 * p["M"]}, "C50": {"min": 0.1, "max": 0.9}}
    names = ["F_msy", "msy", "F_max_at_gear", "ypr_max_at_gear", "yield", "ypr", "F_mey", "F_crash"]
    flat, found = (
        outputs({"name": "cohort"} | options, p | {"steepness": h}, search, names) for h in (1, rng.uniform(0.25, 0.95))
    )
    assert [flat[name] for name in ("F_msy", "msy", "yield")] == pytest.approx(
        [flat[name] for name in ("F_max_at_gear", "ypr_max_at_gear", "ypr")], rel=1e-7
    )
    assert found["F_mey"] <= found["F_msy"] <= min(found["F_max_at_gear"], found["F_crash"]) * (1 + 1e-9)
    assert found["yield"] <= found["msy"] * (1 + 1e-9)


@pytest.mark.parametrize("added", [{}, {"Linf_cv": 0.1}])
def test_value_is_the_yield_of_each_grade_at_its_price(added):
    model = {"name": "cohort", "grades": [{"from": 30, "price": 1.5}, {"from": 50, "price": 0.5}]}
    limits = [
        oracle.spread(
            lambda p, L=L: oracle.cohort(0.5, 24, p, "logistic", min_length=L, release_mortality=1)["ypr"],
            REFERENCE | added,
            [L / 59.86],
        )
        for L in (0, 30, 50)
    ]
    found = central(model, REFERENCE | added | {"price": 4}, ["vpr"], units={"catch": "kg"})
    assert found["vpr"] == pytest.approx(4e-3 * np.dot([1, 0.5, -1], limits), rel=1e-4)


def test_a_users_model_and_an_age_table_get_msy():
    own = {
        "M": 0.3,
        "K": 0.35,
        "Winf": 900,
        "t0": -0.3,
        "tr": 0.3,
        "tmax": 12,
        "tm": 2,
        "tc": 1.5,
        "F": 0.4,
        "steepness": 0.7,
    }
    theirs = central({"name": "lorenzen_model.py:Lorenzen"}, own, POINTS, STUDIES)
    assert theirs == pytest.approx(
        central({"name": "cohort", "recruitment": "beverton_holt"}, own | {"M_exponent": 1}, POINTS), rel=1e-4
    )
    table = {"name": "age_table", "file": "ages.csv", "plus_group": True}
    best = central(table, {"F": 0.3, "steepness": 0.7}, ["F_msy", "msy"], STUDIES)
    around = [
        central(table, {"F": k * best["F_msy"], "steepness": 0.7}, ["yield"], STUDIES)["yield"] for k in (0.99, 1, 1.01)
    ]
    assert max(around) == around[1] == pytest.approx(best["msy"])


def test_a_collapsed_draw_stays_with_no_yield():
    draws = results(
        REFERENCE | {"steepness": about(0.6, 30)}, "cohort", analysis={"outputs": ["yield", "F_crash"]}
    ).draws
    assert len(draws) == 256
    assert 0 < (draws["yield"] == 0).mean() < 1
    assert ((draws["yield"] == 0) == (draws["F_crash"] <= 0.5)).all()


@pytest.mark.parametrize(
    ("header", "mean", "options", "median"),
    [
        ("h", 0.7, {}, 0.7),
        ("logitbound_h", 0.5, {}, 0.2 + 0.8 * special.expit(0.5)),
        ("x", 1.0, {"scales": {"steepness": "logit"}}, special.expit(1)),
    ],
)
def test_steepness_has_its_own_scale_among_logarithms(tmp_path, header, mean, options, median):
    (tmp_path / "life.csv").write_text(f",mean,M,{header}\nM,-0.7,0.01,0.001\n{header},{mean},0.001,0.002\n")
    source = {"file": "life.csv", "scale": "log", "columns": {"M": "M", "steepness": header}} | options
    draws = sample(study({"M": None}, multivariate=[source], folder=tmp_path))
    assert [draws["M"].median(), draws["steepness"].median()] == pytest.approx([np.exp(-0.7), median], rel=0.005)


@pytest.mark.parametrize(
    ("parameters", "message"),
    [
        ({"steepness": 1.3, "Lm50": 30}, "ricker"),
        ({"steepness": 0.2}, "above 0.2"),
        ({"cost_share": 0.5, "F": None}, "today's fishing"),
    ],
)
def test_what_cannot_be_is_refused(parameters, message):
    with pytest.raises(StudyError, match=message):
        notices(study(parameters))


def test_a_models_own_steepness_and_price_keep_their_meaning():
    def ypr(F, tc, p):
        return p["price"] * F * np.exp(-F / p["M"] - p["steepness"] * (tc - 2) ** 2)

    register_model("own names", type("Own", (), {"parameters": ("M", "price", "steepness"), "ypr": staticmethod(ypr)}))
    assert central({"name": "own names"}, {"M": 0.5, "price": 7, "steepness": 5}, ["ypr_max"])[
        "ypr_max"
    ] == pytest.approx(3.5 / np.e)
