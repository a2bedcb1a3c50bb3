"""The formulas of the biology, and that what follows from a formula agrees with it."""

import numpy as np
import pytest
from helpers import python

from uncertain_ypr.biology import growth, maturity, mean_selection, recruitment, selection
from uncertain_ypr.models.kernels.jit import compiled

K, YEARS, STEP = 0.3, np.linspace(0.01, 15, 300), 1e-6
DOMES = [curve.code for curve in selection.SELECTION_CURVES.values() if curve.is_dome]


def length(years):
    return growth.length_at_age(years, K, 0.0)


def slope(function, x):
    """The central difference, which is good to about 1e-9 here."""
    return (function(x + STEP) - function(x - STEP)) / (2 * STEP)


def test_length_runs_from_zero_to_Linf_and_age_is_its_inverse():
    assert growth.length_at_age(np.array([-3, -1, np.inf]), K, -1.0).tolist() == [0, 0, 1]
    assert growth.age_at_length(length(YEARS), K, 0.0) == pytest.approx(YEARS, rel=1e-10)
    assert growth.age_at_length(np.array([1, 2.0]), K, 0.0).tolist() == [np.inf, np.inf]


def test_the_fastest_growth_is_the_steepest_slope_still_to_come():
    still_to_come = np.maximum.accumulate(slope(length, YEARS)[::-1])[::-1]
    assert growth.fastest_growth(length(YEARS), K) == pytest.approx(still_to_come, abs=1e-4)  # the grid may miss a peak


def test_unfished_biomass_is_level_at_its_peak():
    peak = growth.years_to_peak_biomass(K, 0.5, 2.9)
    assert slope(lambda t: 2.9 * np.log(length(t)) - 0.5 * t, peak) == pytest.approx(0, abs=1e-8)


def test_an_increment_follows_the_curve():
    expected = 60 * (length(YEARS + 0.7) - length(YEARS))
    assert growth.length_increment(60 * length(YEARS), 0.7, 60, K) == pytest.approx(expected, rel=1e-9)


def test_half_of_the_fish_are_mature_at_Lm50_and_95_percent_at_Lm95():
    assert maturity.mature_at_length(np.array([35, 40]), 35, 5) == pytest.approx([0.5, 0.95], rel=1e-14)


def test_the_logistic_mean_and_its_slopes_follow_from_the_curve():
    low = np.linspace(0.1, 0.8, 15)
    nodes, weights = np.polynomial.legendre.leggauss(30)

    def mean(position, width):
        return selection.selection(selection.LOGISTIC, low[:, None] + 0.05 * (nodes + 1), position, width) @ weights / 2

    expected = mean(0.4, 0.03), slope(lambda x: mean(x, 0.03), 0.4), slope(lambda x: mean(0.4, 0.03 * np.exp(x)), 0)
    np.testing.assert_allclose(mean_selection.mean_logistic(0.4, 0.03, low, low + 0.1), expected, atol=1e-8)


@pytest.mark.parametrize("code", DOMES)
def test_the_slopes_of_a_dome_follow_from_its_curve(code):
    lengths = np.linspace(0.1, 0.9, 17)

    def dome(mode, width):
        return selection.selection(code, lengths, mode, width)

    expected = dome(0.4, 0.1), slope(lambda x: dome(x, 0.1), 0.4), slope(lambda x: dome(0.4, 0.1 * np.exp(x)), 0)
    np.testing.assert_allclose(mean_selection.dome_with_slopes(code, lengths, 0.4, 0.1), expected, atol=1e-8)


@pytest.mark.parametrize("is_ricker", [False, True])
def test_steady_recruits_replace_themselves_until_collapse(is_ricker):
    def steady(spr):
        return recruitment.steady_recruits(spr, 0.7, is_ricker)[0]

    spr = np.linspace(0.3, 1, 8)
    assert recruitment.recruits(steady(spr) * spr, 0.7, is_ricker) == pytest.approx(steady(spr), rel=1e-12)
    assert recruitment.steady_recruits(spr, 0.7, is_ricker)[1] == pytest.approx(slope(steady, spr), abs=1e-8)
    assert steady(recruitment.collapse_spr(0.7, is_ricker)) == pytest.approx(0, abs=1e-12)


exp, log, log1p, maximum, minimum, power = np.exp, np.log, np.log1p, np.maximum, np.minimum, np.power


def elementary_functions(x):
    return exp(x), log(x), log1p(x), maximum(x, 0.5), minimum(x, 0.5), power(minimum(abs(x), 9.0), 2.9)


@pytest.mark.parametrize("x", [-np.inf, -2, -1, 0, 1e-9, 0.7, 3, 800, np.inf, np.nan])
def test_compiled_formulas_get_the_results_of_numpys_functions(x):
    with np.errstate(all="ignore"):
        expected = elementary_functions(np.float64(x))
    np.testing.assert_allclose(compiled(elementary_functions)(float(x)), expected, rtol=1e-13)


def test_the_biology_loads_neither_numba_nor_scipy():
    code = (
        "import importlib, pkgutil, sys, uncertain_ypr.biology as package\n"
        "for module in pkgutil.iter_modules(package.__path__):\n"
        "    importlib.import_module(f'{package.__name__}.{module.name}')\n"
        "print({'numba', 'scipy'} & set(sys.modules))"
    )
    assert python(code) == "set()\n"
