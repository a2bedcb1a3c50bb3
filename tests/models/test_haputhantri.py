"""Haputhantri (2006), with each figure recomputed by exhaustive search from the paper's Table 2."""

import numpy as np
import pytest
from helpers import STUDIES, central, warnings_of
from oracle import textbook_ypr
from scipy import optimize
from stocks import SIRM

from uncertain_ypr import load_study, run
from uncertain_ypr.analysis import regress
from uncertain_ypr.sampling import sample


@pytest.fixture(scope="module")
def found():
    return run(load_study(STUDIES / "haputhantri.toml"))


def estimates(fit, *terms):
    return [fit["terms"][term]["estimate"] for term in terms]


def test_central_optimum(found):
    centre = found.summary["central"]
    assert centre["ypr_max"] == pytest.approx(29.431695, abs=5e-7)
    assert (centre["tc_opt"], centre["F_max"]) == (1.24, 5.0)


def test_central_optimum_without_steps():
    search = {"F": {"min": 0.1, "max": 5}, "tc": {"min": 0.1, "max": 4}}
    names = ["ypr_max", "tc_opt", "ypr_max_at_gear", "ypr", "F_01", "F_max_at_gear"]
    centre = central({"name": "beverton_holt"}, SIRM | {"F": 3.36, "tc": 0.89}, names, search=search)
    assert [centre[name] for name in names[:4]] == pytest.approx([29.431833, 1.242744, 27.188228, 27.178460], abs=5e-7)
    assert centre["F_01"] == pytest.approx(1.41675, abs=5e-6)
    # The root of the exact slope, by a complex step, is 3.1538075.
    peak = optimize.brentq(lambda F: textbook_ypr(F + 1e-30j, 0.89, SIRM).imag * 1e30, 2, 4, xtol=1e-14)
    assert centre["F_max_at_gear"] == pytest.approx(peak, rel=1e-11)
    assert peak == pytest.approx(3.153808, abs=1e-6)


def test_ranges(found):
    outputs = found.summary["outputs"]
    assert found.summary["n_draws"] == 9261
    assert [outputs["ypr_max"][key] for key in ("min", "max")] == pytest.approx([20.901668, 40.000330], abs=5e-7)
    assert [outputs["tc_opt"][key] for key in ("min", "max")] == [1.12, 1.39]


def test_anova(found):
    ypr, tc = (found.summary["regression"][name] for name in ("ypr_max", "tc_opt"))
    assert ypr["ss_regression"] == pytest.approx(106773.85, abs=0.005)
    assert ypr["ss_residual"] == pytest.approx(47.698, abs=0.0005)
    # Winf does not move tc_opt, so the paper's three terms are the reduced equation.
    assert list(tc["reduced"]["terms"]) == ["Intercept", "M", "K", "M:K"]
    assert tc["ss_regression"] == pytest.approx(32.77033, abs=5e-6)
    assert tc["ss_residual"] == pytest.approx(0.107562, abs=5e-7)
    assert tc["reduced"]["F"] == pytest.approx(940090.5, abs=0.05)


def test_coefficients_on_the_true_values(found):
    fits = found.summary["regression"]
    assert estimates(fits["tc_opt"], "Intercept", "M", "K", "M:K") == pytest.approx(
        [3.1197, -1.2879, -1.1502, 0.5204], abs=5e-5
    )
    assert estimates(fits["ypr_max"], "K:Winf", "M:Winf", "M:K:Winf") == pytest.approx(
        [0.3547, -0.0557, -0.1093], abs=5e-5
    )


def test_the_printed_coefficients_come_from_rounded_labels(found):
    draws = found.draws
    labels = {
        "M": 0.86 + 0.01 * (draws["M"].rank(method="dense") - 1),
        "K": 0.88 + 0.01 * (draws["K"].rank(method="dense") - 1),
        "Winf": draws["Winf"],
    }
    assert estimates(regress(labels, draws["tc_opt"]), "Intercept", "M", "K", "M:K") == pytest.approx(
        [3.0481, -1.2266, -1.1076, 0.4896], abs=5e-5
    )
    assert estimates(regress(labels, draws["ypr_max"]), "K:Winf", "M:Winf", "M:K:Winf") == pytest.approx(
        [0.3435, -0.0556, -0.1028], abs=5e-5
    )


def test_the_reduced_equation_is_refitted(found):
    """The paper's, which is not, gives 30.40 g at the centre."""
    reduced = found.summary["regression"]["ypr_max"]["reduced"]
    assert len(reduced["terms"]) < 8
    assert eval(reduced["equation"], {}, SIRM) == pytest.approx(29.43, abs=0.1)
    cells = {cell: SIRM[name] for name, cell in reduced["cells"].items()}
    assert eval(reduced["spreadsheet"][1:], {}, cells) == eval(reduced["equation"], {}, SIRM)
    assert reduced["valid_range"]["M"] == pytest.approx([0.864, 1.056])
    worst = (found.draws.eval(reduced["equation"]) - found.draws["ypr_max"]).abs().max()
    assert worst / 3 < reduced["max_error"] <= worst


@pytest.mark.parametrize(
    ("output", "factor", "S1", "ST"),
    [
        ("ypr_max", "M", 0.2091, 0.2101),
        ("ypr_max", "K", 0.5115, 0.5135),
        ("ypr_max", "Winf", 0.2767, 0.2791),
        ("tc_opt", "M", 0.5770, 0.5779),
        ("tc_opt", "K", 0.4221, 0.4230),
        ("tc_opt", "Winf", 0, 0),
    ],
)
def test_sobol_indices_match_quadrature(found, output, factor, S1, ST):
    result = found.summary["sobol"][output]
    assert result["status"] == "ok"
    assert [result["factors"][factor][key] for key in ("S1", "ST")] == pytest.approx([S1, ST], abs=0.01)


def test_F_max_is_called_an_edge_and_is_not_explained(found):
    assert "at_bound" not in warnings_of(found)
    message = found.summary["notes"]["F_max"]
    assert "F_max = 5 is the edge of the search" in message
    assert "F_max_at_gear = 3.15" in message
    assert found.draws["F_max_at_bound"].all()
    for analysis in ("sobol", "regression"):
        assert found.summary[analysis]["F_max"] == {
            "status": "constant",
            "reason": "on the search bound in 100% of draws",
        }


def test_draws_equal_exhaustive_search(found):
    F, tc = np.arange(10, 501) / 100, np.arange(10, 401)[:, None] / 100
    for row in found.draws.sample(25, random_state=0).to_dict("records"):
        ypr = textbook_ypr(F, tc, row)
        i, j = np.unravel_index(ypr.argmax(), ypr.shape)
        assert (row["tc_opt"], row["F_max"]) == (tc[i, 0], F[j])
        assert row["ypr_max"] == pytest.approx(ypr.max(), rel=1e-12)


def test_paulys_t0_has_the_logarithm_that_the_paper_drops():
    study = load_study(STUDIES / "haputhantri.toml", settings=['parameters.t0={estimator="pauly"}'])
    draws = sample(study)
    assert draws["t0"][np.isclose(draws["K"], 0.98)].iloc[0] == pytest.approx(-0.170, abs=0.0005)
