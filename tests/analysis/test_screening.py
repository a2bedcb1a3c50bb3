"""PAWN, partial rank correlation, Morris and the tornado. Yield is proportional to Winf, and F_01 is free of it."""

import numpy as np
import pytest
from helpers import STOCK, about, results
from SALib.analyze import pawn
from scipy import stats

from uncertain_ypr.analysis.given_data import SingleParameters
from uncertain_ypr.models import BuiltinModel


@pytest.fixture(scope="module")
def found():
    uncertain = {"M": about(0.5, 30), "K": about(0.3), "Winf": about(2400), "Linf": about(60)}
    return results(
        uncertain,
        correlations=[{"between": ["Linf", "K"], "rank": -0.7}],
        sampling={"n": 2000},
        sensitivity={"method": "morris"},
        analysis={"outputs": ["ypr", "F_01"]},
    )


@pytest.mark.parametrize("digits", [0, 8])
def test_pawn_equals_salibs(digits):
    x = np.random.default_rng(0).normal(size=(503, 2)).round(digits)
    y = (x[:, 0] + 0.3 * x[:, 1] ** 2).round(digits)
    measures = SingleParameters({"a": x[:, 0], "b": x[:, 1]}, 0)
    theirs = pawn.analyze({"num_vars": 3, "names": list("abc")}, measures._sliced, y, S=8)["median"]
    ours = measures.explain(y)
    assert [ours.parameters["a"].pawn, ours.parameters["b"].pawn, ours.pawn_dummy] == pytest.approx(theirs, abs=1e-12)


def test_pawn_puts_an_idle_input_at_the_noise_floor(found):
    result = found.summary["given_data"]["F_01"]
    assert list(result["parameters"]) == ["M", "K", "Linf", "Winf"]
    assert result["parameters"]["Winf"]["pawn"] < 1.5 * result["pawn_dummy"] < result["parameters"]["M"]["pawn"] / 4


def test_partial_rank_correlation_equals_the_inverse_of_spearmans_matrix(found):
    names = ["M", "K", "Linf", "Winf"]
    precision = np.linalg.inv(stats.spearmanr(found.draws[[*names, "ypr"]]).statistic)
    expected = -precision[-1, :-1] / np.sqrt(np.diag(precision)[:-1] * precision[-1, -1])
    parameters = found.summary["given_data"]["ypr"]["parameters"]
    assert [parameters[name]["prcc"] for name in names] == pytest.approx(expected, abs=1e-9)


def test_morris_groups_dependent_inputs_and_measures_a_known_effect(found):
    ypr, F_01 = (found.summary["morris"][name]["factors"] for name in ("ypr", "F_01"))
    assert set(ypr) == {"M", "K+Linf", "Winf"}
    assert F_01["Winf"]["mu_star"] == 0
    assert ypr["M"]["mu"] < 0 < ypr["Winf"]["mu"]
    # The grid spans the middle three quarters of Winf's range of 20%.
    assert ypr["Winf"]["mu_star"] == pytest.approx(0.15 * found.draws["ypr"].mean(), rel=0.08)


def test_the_tornado_moves_one_parameter_at_a_time(found):
    rows = found.summary["tornado"]["ypr"]
    assert rows["Winf"]["elasticity"] == pytest.approx(1)
    p = {name: STOCK[name] for name in ("K", "Winf", "t0")} | {"M": np.array([0.45, 0.55])}
    tc = -0.2 - np.log(1 - 25 / 60) / 0.3
    assert [rows["M"]["low"], rows["M"]["high"]] == pytest.approx(BuiltinModel("beverton_holt").ypr(0.6, tc, p))
