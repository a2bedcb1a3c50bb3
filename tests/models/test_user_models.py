"""A user's model, by registration, by file and by entry point."""

import numpy as np
import pytest
from helpers import STUDIES, about, central, results, study
from oracle import textbook_ypr
from scipy import integrate

from uncertain_ypr import StudyError, register_model, run

UNCERTAIN = {"M": about(0.5, 30), "K": about(0.3), "tmax": 15}
SEARCH = {"F": {"min": 0, "max": 3}, "tc": {"min": 0.5, "max": 8}}
SOURCE = """
import numpy as np

class Hump:
    parameters = ("M", "height")

    def ypr(self, F, tc, p):
        return p["height"] * F * np.exp(-F / p["M"] - (tc - 2) ** 2)
"""


class Textbook:
    parameters = ("M", "K", "Winf", "t0", "tr", "tmax")

    def ypr(self, F, tc, p):
        return textbook_ypr(F, tc, p)


def test_a_registered_model_gets_the_outputs_of_its_builtin_twin():
    register_model("textbook", Textbook)
    ours, builtin = (results(UNCERTAIN, name, search=SEARCH).draws for name in ("textbook", "beverton_holt"))
    assert {"ypr_max", "tc_opt", "Lc_opt", "F_max_at_gear", "F_01", "F_05", "E_01", "bpr"} <= set(ours)
    for name in ours:
        np.testing.assert_allclose(ours[name], builtin[name], rtol=1e-6, err_msg=name)


def test_a_model_that_takes_a_spread_of_Linf_is_still_given_an_age():
    class WithSpread(Textbook):
        parameters = (*Textbook.parameters, "Linf_cv")

    register_model("with_spread", WithSpread)
    fish, outputs = {"M": 0.5, "K": 0.3, "Winf": 2400, "tmax": 15, "F": 0.5, "tc": 2}, ["ypr", "tc_opt"]
    ours = central({"name": "with_spread"}, fish | {"Linf_cv": 0.1}, outputs, search=SEARCH)
    assert ours == pytest.approx(central({"name": "beverton_holt"}, fish, outputs, search=SEARCH), rel=1e-6)


def assert_is_the_hump(name, folder):
    found = central({"name": name}, {"M": 0.5, "height": 7}, ["ypr_max", "F_max", "tc_opt"], folder, search=SEARCH)
    assert [found["ypr_max"], found["F_max"], found["tc_opt"]] == pytest.approx([3.5 / np.e, 0.5, 2], rel=1e-6)


def test_a_model_in_a_file_with_a_parameter_of_its_own(tmp_path):
    (tmp_path / "mine.py").write_text(SOURCE)
    assert_is_the_hump("mine.py:Hump", tmp_path)


def test_an_installed_model(tmp_path, monkeypatch):
    (tmp_path / "hump_plugin.py").write_text(SOURCE)
    (info := tmp_path / "hump-1.0.dist-info").mkdir()
    (info / "METADATA").write_text("Name: hump\nVersion: 1.0\n")
    (info / "entry_points.txt").write_text("[uncertain_ypr.models]\nhump = hump_plugin:Hump\n")
    monkeypatch.syspath_prepend(tmp_path)
    assert_is_the_hump("hump", ".")


def test_a_file_is_not_run_without_permission(tmp_path, cli):
    (tmp_path / "mine.py").write_text("open('ran', 'w').close()")
    (tmp_path / "a.toml").write_text('[model]\nname = "mine.py:Hump"\n[parameters]\nM = 1\n')
    assert cli("check", "a.toml").code == 2
    assert not (tmp_path / "ran").exists()


@pytest.mark.parametrize(
    ("ypr", "message"),
    [
        (lambda F, tc, p: np.sum(F), r"returned shape \(\), but it must have the shape of F"),
        (lambda F, tc, p: np.log(2 - F), r"returned nan, which is not finite, at F = 2\.\d+, tc = .*M = 0\.\d+"),
        (lambda F, tc, p: F if F > 1 else 0, r"raised ValueError.*test_user_models.py, line \d+.*np.where"),
        (lambda F, tc, p: F * p["K"], "List every name"),
    ],
)
def test_a_faulty_model_is_caught_before_the_run(ypr, message, tmp_path):
    register_model("faulty", type("Faulty", (), {"parameters": ("M",), "ypr": staticmethod(ypr)}))
    with pytest.raises(StudyError, match=message):
        run(study(UNCERTAIN, "faulty", search=SEARCH), out=tmp_path / "out")
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize(("name", "model"), [("cohort", Textbook), ("no_method", object), ("a:b", Textbook)])
def test_a_bad_registration_is_refused(name, model):
    with pytest.raises(StudyError):
        register_model(name, model)


def test_the_shipped_example_equals_an_ode():
    def cohort(F):
        def rates(t, y):
            c = -np.expm1(-0.35 * (t + 0.3))
            return [-(0.3 / c + F * (t > 1.5)) * y[0], F * (t > 1.5) * y[0] * 900 * c**3, (t > 2) * y[0] * c**3]

        return integrate.solve_ivp(rates, (0.3, 12), [1, 0, 0], rtol=1e-11, atol=1e-13).y[:, -1]

    p = {"M": 0.3, "K": 0.35, "Winf": 900, "t0": -0.3, "tr": 0.3, "tmax": 12, "tm": 2, "tc": 1.5, "F": 0.9}
    found = central({"name": "lorenzen_model.py:Lorenzen"}, p, ["ypr", "spr"], STUDIES)
    assert [found["ypr"], found["spr"]] == pytest.approx([cohort(0.9)[1], cohort(0.9)[2] / cohort(0)[2]], rel=1e-6)
