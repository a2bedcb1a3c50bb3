import math

import numpy as np
import pytest
from helpers import about, study

from uncertain_ypr import StudyError
from uncertain_ypr.sampling import sample

# The example of TropFishR's M_empirical, with each formula evaluated apart from any package.
EXAMPLE = {"Linf": 80, "K": 0.5, "temperature": 25, "longevity": 30}
EXPECTED = {
    "pauly": 0.8189914492,
    "hoenig": 0.1387322648,
    "then_longevity": 0.2173023236,
    "then_growth": 0.5846753035,
    "jensen_k": 0.75,
    "hamel_cope_longevity": 0.18,
    "hamel_cope_k": 0.775,
}


def drawn(parameters, **tables):
    return sample(study(EXAMPLE | parameters, sampling={"n": 4096}, **tables))


@pytest.mark.parametrize(("unit", "Linf"), [("cm", 80), ("mm", 800), ("m", 0.8), ("in", 80 / 2.54)])
@pytest.mark.parametrize(("name", "M"), EXPECTED.items())
def test_M_in_any_unit_of_length(name, M, unit, Linf):
    found = drawn({"M": {"estimator": name, "sdlog": 0}, "Linf": Linf}, units={"length": unit})
    assert found["M"][0] == pytest.approx(M, rel=1e-9)


def test_maturity_comes_back_in_the_studys_unit():
    found = drawn({"Lm50": {"estimator": "froese_binohlan", "sdlog": 0}, "Linf": 800}, units={"length": "mm"})
    assert found["Lm50"][0] == pytest.approx(10 * 10 ** (0.8979 * math.log10(80) - 0.0782))


@pytest.mark.parametrize(("name", "sdlog"), [("hamel_cope_longevity", 0.31), ("hamel_cope_k", 0.85)])
def test_the_published_scatter_is_the_default(name, sdlog):
    logs = np.log(drawn({"M": {"estimator": name}})["M"] / EXPECTED[name])
    assert [logs.mean(), logs.std()] == pytest.approx([0, sdlog], abs=0.002)


def test_estimated_maturity_scatters_but_is_always_reached():
    Lm50 = drawn({"Lm50": {"estimator": "froese_binohlan"}})["Lm50"]
    assert Lm50.max() < 80
    assert np.log10(Lm50).std() == pytest.approx(0.127, rel=0.1)


def test_an_estimate_follows_each_draws_growth():
    found = drawn({"K": about(0.5, 50), "M": {"estimator": "jensen_k", "sdlog": 0}})
    assert found["M"].to_numpy() == pytest.approx(1.5 * found["K"].to_numpy())


def test_a_mixture_follows_its_weights():
    M = drawn({"M": {"estimator": ["jensen_k", "hamel_cope_longevity"], "weights": [3, 1], "sdlog": 0}})["M"]
    assert M.round(9).value_counts().to_dict() == {0.75: 3072, 0.18: 1024}


def test_an_estimator_without_a_confirmed_scatter_asks_for_one():
    with pytest.raises(StudyError, match=r"give sdlog.*0\.31.*0\.85"):
        drawn({"M": {"estimator": "pauly"}})


def test_an_estimator_names_the_input_that_it_lacks():
    with pytest.raises(StudyError, match="needs longevity"):
        study({"M": {"estimator": "hamel_cope_longevity"}})
