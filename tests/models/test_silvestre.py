"""Silvestre, Soriano and Pauly (1991), Fig. 3: M/K = 2, E = 0.5 and delta_C = 0.1."""

import pytest
from helpers import STUDIES, central, warnings_of

from uncertain_ypr import load_study, run

C50 = (0.1, 0.5, 0.9)
PUBLISHED = {"name": "pauly_soriano", "class_width": 0.05, "skip_first_class": True}
FINE = {"name": "pauly_soriano", "class_width": 0.0005}
EXACT = {"name": "cohort", "selectivity": "logistic"}


def ypr(model, C50, delta_C=0.1):
    return central(model, {"M_K": 2, "E": 0.5, "C50": C50, "delta_C": delta_C}, ["ypr"])["ypr"]


@pytest.mark.parametrize(
    ("model", "biases", "half_a_digit"),
    [
        pytest.param(PUBLISHED, [10.15, 32.04, -53.45], 0.005, id="classes of 0.05"),
        pytest.param(FINE, [11.9, 32.1, -52.6], 0.05, id="fine classes"),
        pytest.param(EXACT, [-3.14, 8.16, -169.35], 0.005, id="exact integral"),
    ],
)
def test_knife_edge_bias(model, biases, half_a_digit):
    found = [100 * (1 - ypr(model, c) / ypr({"name": "relative"}, c)) for c in C50]
    assert found == pytest.approx(biases, abs=half_a_digit)


def test_exact_yields():
    assert [ypr(EXACT, c) for c in C50] == pytest.approx([0.01814043, 0.02624029, 0.01049704], abs=5e-9)


@pytest.mark.parametrize("c", C50)
def test_relative_is_the_papers_equation_3(c):
    U, m = 1 - c, 0.5 / 2
    expected = 0.5 * U**2 * (1 - 3 * U / (1 + m) + 3 * U**2 / (1 + 2 * m) - U**3 / (1 + 3 * m))
    assert ypr({"name": "relative"}, c) == pytest.approx(expected, rel=1e-11)


def test_the_recursion_meets_the_integral_only_for_a_knife_edge():
    assert ypr(FINE, 0.5, 1e-5) == pytest.approx(ypr({"name": "relative"}, 0.5), rel=1e-6)


def test_the_shipped_study_gives_the_bias_and_warns_by_how_much_the_recursion_is_off():
    found = run(load_study(STUDIES / "silvestre_bias.toml"))
    rows = found.draws.query("M_K == 2 and delta_C == 0.1")
    assert list(100 * (1 - rows["ypr@Exact integral"] / rows["ypr"])) == pytest.approx(
        [-3.14, 8.16, -169.35], abs=0.005
    )
    gap = 1 - ypr(PUBLISHED, 0.5) / 0.02624029
    assert f"{gap:.1%} below the integral" in warnings_of(found)["recursion_not_exact"]
    assert "unused_parameters" not in warnings_of(found)
