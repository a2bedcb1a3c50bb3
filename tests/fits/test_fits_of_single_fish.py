"""Ages, tags, stages and weights, against independent fits and known truths. Every value is illustrative."""

import numpy as np
import pytest
import statsmodels.api as sm
from fit_helpers import Found, write_columns
from scipy import optimize, special

from uncertain_ypr import StudyError


def curve(age, Linf=60, K=0.3, t0=-0.4):
    return Linf * -np.expm1(-K * (age - t0))


def aged(n=400, seed=0, cv=0.08):
    rng = np.random.default_rng(seed)
    age = rng.integers(1, 13, n)
    return age, curve(age) * (1 + cv * rng.standard_normal(n))


def test_ages_agree_with_weighted_least_squares(tmp_path):
    age, length = aged()
    write_columns(tmp_path, age=age, TL=length)
    found = Found(tmp_path, "growth")
    theirs, covariance = optimize.curve_fit(curve, age, length, sigma=curve(age), p0=[60, 0.3, 0])
    for name, value, se in zip(("Linf", "K", "t0"), theirs, np.sqrt(covariance.diagonal()), strict=True):
        assert found[name].value == pytest.approx(value, abs=0.4 * se)
        assert found[name].q95 - found[name].q05 == pytest.approx(3.29 * se, rel=0.2)
    assert found.holds(Linf_cv=0.08) and found.status == "ok" and not found.warnings
    assert found["phi_prime"].value == pytest.approx(np.log10(found["K"].value * found["Linf"].value ** 2))
    assert np.corrcoef(found.source.columns["Linf"], found.source.columns["K"])[0, 1] < -0.7


def test_an_exact_parameter_is_held_and_an_uncertain_one_is_a_prior(tmp_path):
    age, length = aged(40)
    write_columns(tmp_path, age=age, length=length)
    free, held = Found(tmp_path, "growth"), Found(tmp_path, "growth", parameters={"t0": 0})
    assert held["t0"].q05 == held["t0"].q95 == 0 and held.source.names == ["Linf", "K"]
    assert held["K"].value > free["K"].value or free["t0"].value > 0
    sd = (free["Linf"].q95 - free["Linf"].q05) / 3.29
    prior = {"dist": "normal", "mean": free["Linf"].q50 + 2 * sd, "sd": sd}
    both = Found(tmp_path, "growth", parameters={"Linf": prior})["Linf"]
    assert both.q50 == pytest.approx(free["Linf"].q50 + sd, abs=0.35 * sd)  # as of two normals
    assert both.q95 - both.q05 == pytest.approx(3.29 * sd / 2**0.5, rel=0.2)


@pytest.mark.parametrize("allowance", ["min_length", "gear"])
@pytest.mark.slow
def test_a_catch_that_lacks_small_fish_is_allowed_for_or_warned_of(tmp_path, allowance):
    rng = np.random.default_rng(1)
    age = 1 + rng.geometric(0.35, 30_000)
    length = curve(age, t0=0) * (1 + 0.1 * rng.standard_normal(age.size))
    kept = (
        length >= 35 if allowance == "min_length" else rng.random(age.size) < special.expit(np.log(3) * (length - 37))
    )
    write_columns(tmp_path, age=age[kept][:3000], length=length[kept][:3000])
    blind = Found(tmp_path, "growth")
    assert blind["K"].q95 < 0.27 and "young_fish_missed" in blind.warnings
    keys = {"table": {"min_length": 35}} if allowance == "min_length" else {"parameters": {"Lc": 37, "L75": 38}}
    found = Found(tmp_path, "growth", **keys)
    assert (found["Linf"].value, found["K"].value) == pytest.approx((60, 0.3), rel=0.07)
    assert "young_fish_missed" not in found.warnings


def test_a_gear_that_could_not_have_caught_the_fish_is_not_allowed_for(tmp_path):
    age, length = aged()
    write_columns(tmp_path, age=age, length=length)
    assert Found(tmp_path, "growth", parameters={"Lc": 37, "L75": 38}).result == Found(tmp_path, "growth").result


def test_young_fish_alone_leave_growth_weak(tmp_path):
    age, length = aged(150)
    write_columns(tmp_path, age=age[age < 4], length=length[age < 4])
    found = Found(tmp_path, "growth")
    assert found.status == "weak" and "oldest fish would help" in found.warnings["weak_fit"]


def test_seasons_are_found_in_fine_ages_that_are_in_days(tmp_path):
    rng = np.random.default_rng(0)
    age = rng.uniform(0.3, 5, 1500)
    wave = 0.7 / (2 * np.pi) * (np.sin(2 * np.pi * (age - 0.2)) - np.sin(2 * np.pi * -0.2))
    length = 10 * curve(age + wave, K=0.6, t0=0) * (1 + 0.05 * rng.standard_normal(age.size))
    write_columns(tmp_path, **{"Age (days)": np.round(365.25 * age), "TL (mm)": length})
    found = Found(tmp_path, "growth", {"seasonal": True})
    truth = {"Linf": 60, "K": 0.6, "amplitude": 0.7, "ts": 0.2}
    assert {name: found[name].value for name in truth} == pytest.approx(truth, rel=0.06)


def tagged(n=300):
    rng = np.random.default_rng(2)
    release, years = rng.uniform(20, 50, n), rng.uniform(0.2, 3, n)
    return release, release + (60 - release) * -np.expm1(-0.3 * years) + rng.normal(0, 1, n), years


def test_tags_agree_with_fabens_and_outliers_do_not_steer_them(tmp_path):
    release, recapture, years = tagged()
    theirs, _ = optimize.curve_fit(
        lambda _, Linf, K: release + (Linf - release) * -np.expm1(-K * years), years, recapture, p0=[60, 0.3]
    )
    write_columns(tmp_path, L1=release, L2=recapture, dt=years)
    clean = Found(tmp_path, "growth")
    assert (clean["Linf"].value, clean["K"].value) == pytest.approx(theirs, rel=0.005)
    assert "not quite those of growth by age" in clean.warnings["growth_from_tags"]
    recapture[:24] += np.linspace(8, 25, 24)
    write_columns(tmp_path, L1=release, L2=recapture, dt=years)
    found = Found(tmp_path, "growth")
    assert found.holds(Linf=theirs[0], K=theirs[1], outliers=0.08) and found.source.names == ["Linf", "K"]


def test_tags_may_have_two_dates(tmp_path):
    release, recapture, years = tagged()
    start = np.datetime64("2020-01-20") + np.arange(years.size)
    dates = {"Release date": start, "Recapture date": start + np.round(365.25 * years).astype(int)}
    write_columns(tmp_path, **{"Release length": release, "Recapture length": recapture} | dates)
    by_dates = Found(tmp_path, "growth")
    write_columns(tmp_path, L1=release, L2=recapture, days=np.round(365.25 * years))
    assert by_dates["K"].value == pytest.approx(Found(tmp_path, "growth")["K"].value, rel=0.002)


def staged(n=300):
    rng = np.random.default_rng(3)
    length = rng.uniform(15, 55, n).round(1)
    return length, rng.random(n) < special.expit(np.log(19) * (length - 32) / 7)


@pytest.mark.parametrize(
    ("stages", "table"), [((0, 1), {}), (("Inmaduro", "Maduro"), {}), (("II", "IV"), {"mature": ["III", "iv"]})]
)
def test_maturity_is_the_logistic_regression(tmp_path, stages, table):
    length, is_mature = staged()
    write_columns(
        tmp_path, length=[*length, 20, 300], gonad=[*np.take(stages, is_mature.astype(int)), "unknown", stages[0]]
    )
    found, theirs = Found(tmp_path, "maturity", table), sm.Logit(is_mature, sm.add_constant(length)).fit(disp=False)
    (intercept, slope), gradient = theirs.params, np.array([-1, theirs.params[0] / theirs.params[1]]) / theirs.params[1]
    assert (found["Lm50"].value, found["Lm95"].value) == pytest.approx(
        np.array([0, np.log(19)]) / slope - intercept / slope, rel=0.001
    )
    se = np.sqrt(gradient @ theirs.cov_params() @ gradient)
    assert found["Lm50"].q95 - found["Lm50"].q05 == pytest.approx(3.29 * se, rel=0.15)
    assert found.result.n == 300 and "line 303" in found.warnings["slips_left_out"]


def test_stages_that_never_overlap_give_the_gap_between_them(tmp_path):
    write_columns(tmp_path, length=[*range(20, 30), *range(34, 44)], mature=[0] * 10 + [1] * 10)
    found = Found(tmp_path, "maturity")
    assert 28 < found["Lm50"].q05 < found["Lm50"].value < found["Lm50"].q95 < 35


def test_weight_is_the_line_in_logarithms_at_its_mean_whatever_the_slips(tmp_path):
    rng = np.random.default_rng(4)
    length = rng.uniform(10, 50, 400)
    weight = 0.012 * length**3.1 * rng.lognormal(0, 0.2, 400)
    theirs = sm.OLS(np.log(weight[60:]), sm.add_constant(np.log(length[60:]))).fit()
    weight[:50] /= 1000
    weight[50:55] *= 10
    length[55:60] *= 10
    write_columns(tmp_path, **{"Talla (mm)": 10 * length, "Peso (kg)": weight / 1000})
    found = Found(tmp_path, "weight")
    assert found["a"].value == pytest.approx(np.exp(theirs.params[0] + theirs.scale / 2), rel=0.001)
    assert found["b"].value == pytest.approx(theirs.params[1], rel=1e-4)
    assert (found["b"].q05, found["b"].q95) == pytest.approx(theirs.conf_int(0.1)[1], abs=0.2 * theirs.bse[1])
    assert "60 rows" in found.warnings["slips_left_out"] and "lines 2, 3," in found.warnings["slips_left_out"]


def test_sexes_that_differ_are_not_pooled_in_silence_and_the_hint_works(tmp_path):
    age, length = aged()
    sex = np.resize(["F", "M"], age.size)
    write_columns(tmp_path, age=age, length=np.where(sex == "F", length, 0.8 * length), sex=sex)
    assert 'where = { "sex" = "F" }' in Found(tmp_path, "growth").warnings["groups_differ"]
    females = Found(tmp_path, "growth", {"where": {"sex": "F"}})
    assert females["Linf"].value == pytest.approx(60, rel=0.03) and not females.warnings


def test_a_column_of_counts_is_asked_about_and_then_counts(tmp_path):
    age, length = aged(2000)
    rows, n = np.unique(np.column_stack([age, length.round()]), axis=0, return_counts=True)
    write_columns(tmp_path, age=age, length=length.round())
    single = Found(tmp_path, "growth")
    write_columns(tmp_path, age=rows[:, 0], length=rows[:, 1], n=n)
    assert "counts_unread" in Found(tmp_path, "growth").warnings
    assert Found(tmp_path, "growth", {"columns": {"count": "n"}})["K"].value == pytest.approx(
        single["K"].value, rel=1e-4
    )


LENGTHS = np.arange(20.0, 50)


@pytest.mark.parametrize(
    ("key", "columns", "keys", "code"),
    [
        ("growth", {"age": [1, 2, 3] * 2, "length": LENGTHS[:6]}, {}, "too_few_to_fit"),
        ("growth", {"age": 3, "length": LENGTHS}, {}, "too_few_ages"),
        ("growth", {"age": LENGTHS * 20, "length": LENGTHS}, {}, "times_not_years"),
        ("growth", {"age": LENGTHS[::-1], "length": LENGTHS}, {}, "no_growth_seen"),
        ("growth", {"age": [-9, *LENGTHS[1:]], "length": LENGTHS}, {}, "negative_measure"),
        ("growth", {"age": LENGTHS, "TL": LENGTHS, "FL": LENGTHS}, {}, "column_in_doubt"),
        ("growth", {"age": LENGTHS, "TL": LENGTHS, "species": ["cod", "hake"] * 15}, {}, "several_stocks"),
        ("growth", {"age": LENGTHS, "TL": LENGTHS}, {"table": {"seasonal": True}}, "seasons_need_times_of_year"),
        ("growth", {"age": LENGTHS, "TL": LENGTHS}, {"table": {"min_length": 30}}, "fish_below_smallest"),
        ("growth", {"age": LENGTHS, "TL": LENGTHS}, {"table": {"pulses": 2}}, "only_for"),
        ("growth", {"age": LENGTHS, "TL": LENGTHS}, {"parameters": {"K": {"values": [0.2, 0.3]}}}, "no_prior"),
        ("growth", {"date": "2024-03-15", "length": np.tile(LENGTHS, 9)}, {}, "one_date"),
        ("growth", {"length": np.tile(LENGTHS, 9)}, {}, "no_dates"),
        ("maturity", {"length": LENGTHS, "mature": 1}, {}, "all_of_one_stage"),
        ("maturity", {"length": LENGTHS, "stage": [1, 2] * 15}, {}, "stages_not_plain"),
        ("maturity", {"length": LENGTHS, "mature": [1] * 15 + [0] * 15}, {}, "mature_fish_smaller"),
        ("weight", {"length": 30, "weight": 10 * LENGTHS}, {}, "one_length"),
        ("weight", {"length": LENGTHS, "gonad weight": LENGTHS}, {}, "weight_in_doubt"),
    ],
)  # fmt: skip
def test_fish_that_cannot_tell_are_refused(tmp_path, key, columns, keys, code):
    write_columns(tmp_path, **columns)
    with pytest.raises(StudyError) as error:
        Found(tmp_path, key, **keys)
    assert [fault.code for fault in error.value.faults] == [code]
