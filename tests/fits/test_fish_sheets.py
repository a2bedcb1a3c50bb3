"""The kinds of fault in a sheet of fish: units, codes, stages, columns, and how the fish were chosen.

Every value is illustrative.
"""

import numpy as np
import pandas as pd
import pytest
from age_surveys import aged_survey
from fit_helpers import Found, refusal, remedy, write_columns
from helpers import about, central, study
from scipy import integrate, optimize, special, stats
from survey_model import Population, write_survey

from uncertain_ypr import StudyError, run
from uncertain_ypr.fitting import posterior
from uncertain_ypr.fitting.chance import ChanceByLength
from uncertain_ypr.fitting.priors import Unknowns, normal
from uncertain_ypr.pipeline.plan import make_plan

RNG = np.random.default_rng(5)
AGE = RNG.integers(1, 11, 200)
LENGTH = (60 * -np.expm1(-0.3 * (AGE + 0.3)) * RNG.normal(1, 0.07, 200)).round(1)
WEIGHT = (0.01 * LENGTH**3 * RNG.lognormal(0, 0.1, 200)).round(1)
IS_MATURE = RNG.random(200) < special.expit((LENGTH - 40) / 2.5)
STAGE = np.where(IS_MATURE, 3, 1) + RNG.integers(0, 2, 200)
RELEASE, DAYS = RNG.uniform(20, 50, 120).round(1), RNG.integers(60, 1000, 120)
RECAPTURE = (RELEASE + (60 - RELEASE) * -np.expm1(-0.3 * DAYS / 365.25) + RNG.normal(0, 0.8, 120)).round(1)
START = np.datetime64("2020-01-20") + 3 * np.arange(120)


def fit(folder, key, columns, table=None, **tables):
    write_columns(folder, **columns)
    return Found(folder, key, table, **tables)


def refused(folder, key, columns, table=None, **tables):
    write_columns(folder, **columns)
    return refusal(folder, key, table, **tables)


def replaced(values, rows, new):
    values = np.array(values, dtype=object)
    values[rows] = new
    return values


# Units


@pytest.mark.parametrize(
    ("key", "columns", "table"),
    [
        ("growth", {"length": LENGTH, "age (months)": AGE}, {"time_unit": "years"}),
        ("growth", {"TL (mm)": LENGTH, "age": AGE}, {"unit": "cm"}),
        ("weight", {"length": LENGTH, "weight_kg": WEIGHT}, {"weight_unit": "g"}),
    ],
)
def test_a_key_that_overrules_a_header_is_warned_of(tmp_path, key, columns, table):
    assert list(fit(tmp_path, key, columns, table).warnings) == ["unit_overruled"]


@pytest.mark.parametrize("header", ["age_qtr", "Age (moons)", "age in semesters", "age_m"])
def test_a_unit_that_is_not_known_is_asked_about(tmp_path, header):
    assert refused(tmp_path, "growth", {"length": LENGTH, header: AGE}).code == "unit_not_known"
    assert not Found(tmp_path, "growth", {"time_unit": "years"}).warnings


def test_a_unit_may_stand_in_a_column_of_its_own(tmp_path):
    plain = fit(tmp_path, "growth", {"length": LENGTH, "age": AGE})
    found = fit(tmp_path, "growth", {"length": 10 * LENGTH, "length_unit": "mm", "age": AGE})
    assert found.best == pytest.approx(plain.best, rel=1e-4)
    mixed = {"length": LENGTH, "unit": ["mm", "cm"] * 100, "age": AGE}
    assert refused(tmp_path, "growth", mixed).code == "several_units"


@pytest.mark.parametrize(("release", "recapture"), [(1, 10), (10, 1), (1 / 2.54, 1)])
def test_the_two_lengths_of_tags_in_different_units_are_refused(tmp_path, release, recapture):
    columns = {"L1": release * RELEASE, "L2 (cm)": recapture * RECAPTURE, "days": DAYS}
    assert refused(tmp_path, "growth", columns).code == "tag_units_differ"


@pytest.mark.parametrize("header", ["Gutted weight", "Peso eviscerado", "Poids éviscéré (g)", "GonadWt", "GW (g)"])
def test_a_weight_that_may_not_be_the_whole_fish_is_asked_about_unless_there_is_a_plain_one(tmp_path, header):
    assert refused(tmp_path, "weight", {"length": LENGTH, header: 0.8 * WEIGHT}).code == "weight_in_doubt"
    found = fit(tmp_path, "weight", {"length": LENGTH, header: 0.8 * WEIGHT, "Peso total (g)": WEIGHT})
    assert found.source.accounts[0].columns["weight"] == "Peso total (g)"


# Values that are no measurement


@pytest.mark.parametrize(
    ("column", "rows", "value"),
    [("length", [3], 5.0), ("length", [3, 9, 50], 88), ("age", [3], 99), ("age", range(0, 200, 5), 0)],
)
def test_aged_fish_that_cannot_be_believed_are_left_out_and_named(tmp_path, column, rows, value):
    columns = {"length": LENGTH, "age": AGE}
    found = fit(tmp_path, "growth", columns | {column: replaced(columns[column], list(rows), value)})
    without = fit(tmp_path, "growth", {name: np.delete(x, rows) for name, x in columns.items()})
    assert found.best == without.best and f" {rows[0] + 2}" in found.warnings["slips_left_out"]


def test_a_large_fish_that_is_staged_as_immature_does_not_flatten_the_curve(tmp_path):
    found = fit(tmp_path, "maturity", {"length": [*LENGTH, 72], "mature": [*IS_MATURE.astype(int), 0]})
    assert found.best == fit(tmp_path, "maturity", {"length": LENGTH, "mature": IS_MATURE.astype(int)}).best
    assert "line 202" in found.warnings["slips_left_out"]


def test_a_fish_of_odd_weight_is_kept_but_named(tmp_path):
    found = fit(tmp_path, "weight", {"length": LENGTH, "weight": replaced(WEIGHT, 7, 2.4 * WEIGHT[7])})
    assert found.result.n == 200 and "line 9" in found.warnings["odd_weights"]


def test_a_negative_code_is_refused_with_a_remedy_and_a_code_among_true_values_is_warned_of(tmp_path):
    fault = refused(tmp_path, "growth", {"length": LENGTH, "age": replaced(AGE, [4, 5], -9)})
    assert "line 6" in fault and Found(tmp_path, "growth", remedy(fault, "missing")).result.n == 198
    assert "code_among_values" in Found(tmp_path, "growth", {"missing": [-9, 9]}).warnings


def test_codes_for_no_value_serve_a_sheet_of_lengths_too(tmp_path):
    write_columns(tmp_path, length=[*LENGTH, -9, 999, 999])
    lengths = {"file": "fish.csv", "missing": [-9, 999]}
    (sample,) = make_plan(
        study({"F": None, "Lc": None}, "cohort", tmp_path, lengths=lengths)
    ).job.model.fitter.samples.values()
    assert sample.counts.sum() == 200


def test_the_oldest_age_alone_with_a_plus_is_a_plus_group(tmp_path):
    found = fit(tmp_path, "growth", {"length": LENGTH, "age": replaced(AGE, AGE >= 8, "8+")})
    assert found.best == fit(tmp_path, "growth", {"length": LENGTH[AGE < 8], "age": AGE[AGE < 8]}).best
    assert '"8+"' in found.warnings["plus_group_left_out"]


def test_tags_without_a_date_of_recapture_take_their_days(tmp_path):
    columns = {"L1": RELEASE, "L2": RECAPTURE, "release_date": START}
    ends = replaced((START + DAYS).astype(str), slice(12, None), "")
    found = fit(tmp_path, "growth", columns | {"recapture_date": ends, "days": DAYS})
    assert found.result.n == 120
    assert found.best == pytest.approx(fit(tmp_path, "growth", columns | {"days": DAYS}).best, rel=0.002)
    assert "108 rows" in fit(tmp_path, "growth", columns | {"recapture_date": ends}).warnings["fish_lack_a_value"]
    assert refused(tmp_path, "growth", columns | {"recapture_date": ends, "dt": DAYS / 30}).code == "times_disagree"


def test_tags_may_have_decimal_years_and_a_date_typed_1923_is_named(tmp_path):
    columns, start = {"L1": RELEASE, "L2": RECAPTURE}, 2020 + np.arange(120) / 97
    by_days = fit(tmp_path, "growth", columns | {"days": DAYS})
    found = fit(tmp_path, "growth", columns | {"release_date": start, "recapture_date": start + DAYS / 365.25})
    assert found.best == pytest.approx(by_days.best, rel=1e-4)
    dates = {"release_date": replaced(START.astype(str), 5, "1923-02-04"), "recapture_date": START + DAYS}
    found = fit(tmp_path, "growth", columns | dates)
    assert found.result.n == 119 and "line 7" in found.warnings["slips_left_out"]


@pytest.mark.slow
def test_a_far_date_and_a_code_do_not_steer_the_fit_to_dated_lengths(tmp_path):
    stock = Population(Linf=40, K=0.6, M=0.9, F=0.6, Lc=14, width=1.5)
    write_survey(tmp_path / "fish.csv", stock.survey(np.random.default_rng(0), months=12, n=150))
    clean, frame = Found(tmp_path, "growth"), pd.read_csv(tmp_path / "fish.csv").iloc[:, :2]
    first = frame.iloc[0, 0]
    slips = pd.DataFrame([["1923" + first[4:], 20], *[[first, 99]] * 3], columns=frame.columns)
    pd.concat([frame, slips]).to_csv(tmp_path / "fish.csv", index=False)
    found = Found(tmp_path, "growth")
    assert found.best == pytest.approx(clean.best, rel=0.01)
    assert "dated 1923" in found.warnings["slips_left_out"] and "3 fish longer" in found.warnings["slips_left_out"]


# Stages


@pytest.mark.parametrize("code", [-9, 9, 99, "U", "not staged", "dañado"])
def test_fish_that_were_not_staged_are_left_out_and_counted(tmp_path, code):
    found = fit(tmp_path, "maturity", {"length": LENGTH, "stage": replaced(STAGE, slice(30), code)}, {"mature": [3, 4]})
    assert (
        found.best == fit(tmp_path, "maturity", {"length": LENGTH[30:], "stage": STAGE[30:]}, {"mature": [3, 4]}).best
    )
    assert [(x.stage, x.n) for x in found.result.stages if x.taken_as == "left out"] == [(str(code), 30)]


def test_with_both_lists_a_stage_in_neither_is_left_out_and_either_list_will_do_alone(tmp_path):
    columns = {"length": LENGTH, "stage": STAGE}
    found = fit(tmp_path, "maturity", columns, {"mature": [3], "immature": [1, 2]})
    assert found.result.n == (STAGE < 4).sum() and not found.warnings
    assert (
        Found(tmp_path, "maturity", {"immature": [1, 2]}).best == Found(tmp_path, "maturity", {"mature": [3, 4]}).best
    )
    assert refusal(tmp_path, "maturity", {"mature": [2, 3], "immature": [1, 2]}).code == "stage_in_both_lists"


def test_a_stage_of_the_scale_that_no_fish_has_is_only_warned_of(tmp_path):
    found = fit(tmp_path, "maturity", {"length": LENGTH, "stage": STAGE}, {"mature": [3, 4, 5]})
    assert list(found.warnings) == ["stage_without_fish"]
    assert refusal(tmp_path, "maturity", {"mature": [3, 5]}).code == "no_such_stage"  # the 4s look mature


def test_counts_by_class_in_any_form_give_the_fit_of_the_single_fish(tmp_path):
    lower = LENGTH // 4 * 4
    single = fit(tmp_path, "maturity", {"length": lower + 2, "mature": IS_MATURE.astype(int)}).best
    low, n, mature = pd.Series(IS_MATURE).groupby(lower).agg(["size", "sum"]).reset_index().to_numpy().T
    for columns, table in (
        ({"length": low + 2, "examined": n, "mature": mature}, {}),
        ({"length": low + 2, "N": n, "% mature": (100 * mature / n).round(1)}, {}),
        ({"talla": low + 2, "inmaduros": n - mature, "maduros": mature}, {}),
        ({"length": [f"{x:g}-{x + 4:g}" for x in low], "total": n, "prop_mature": (mature / n).round(3)}, {}),
        ({"length": low, "x": n, "y": mature}, {"class_mark": "lower", "columns": {"examined": "x", "mature": "y"}}),
    ):
        found = fit(tmp_path, "maturity", columns, table)
        assert found.best == pytest.approx(single, rel=1e-4) and not found.warnings
    columns = {"length": low, "examined": mature, "mature": n}
    assert refused(tmp_path, "maturity", columns, {"columns": {"mature": "mature"}}).code == "more_mature_than_examined"


# Columns


def test_the_sex_of_a_measured_fish_is_not_filled_down_in_a_sheet_of_lengths(tmp_path):
    sex = replaced([""] * 200, slice(None, None, 4), ["F", "F", "M", "F", "M"] * 10)
    write_columns(tmp_path, length=LENGTH, sex=sex)
    lengths = {"file": "fish.csv", "where": {"sex": "F"}}
    (sample,) = make_plan(
        study({"F": None, "Lc": None}, "cohort", tmp_path, lengths=lengths)
    ).job.model.fitter.samples.values()
    assert sample.counts.sum() == 30


def test_the_remedy_for_groups_that_differ_keeps_the_rows_that_were_chosen_already(tmp_path):
    is_gutted = np.arange(200) % 3 == 0
    columns = {"length": LENGTH, "weight": np.where(is_gutted, 0.8, 1) * WEIGHT, "port": ["A", "B"] * 100}
    found = fit(tmp_path, "weight", columns | {"Zustand": np.where(is_gutted, "leer", "")}, {"where": {"port": "A"}})
    where = remedy(found.warnings["groups_differ"], "where")
    assert where == {"where": {"port": "A", "Zustand": ""}} and not Found(tmp_path, "weight", where).warnings


def test_columns_that_split_no_groups_raise_no_warning(tmp_path):
    others = {"site": list("abcd") * 50, "stage": STAGE, "weight": WEIGHT, "Klasse": LENGTH // 10}
    assert not fit(tmp_path, "growth", {"length": LENGTH, "age": AGE} | others).warnings


def test_tags_under_unknown_headers_are_read_once_the_remedy_is_followed(tmp_path):
    write_columns(tmp_path, a=RELEASE, b=RECAPTURE, c=DAYS / 365.25)
    with pytest.raises(StudyError, match=r'release = "\.\.\.", recapture = "\.\.\.", years'):
        Found(tmp_path, "growth")
    assert Found(tmp_path, "growth", {"columns": {"release": "a", "recapture": "b", "years": "c"}}).holds(Linf=60)


# How the fish were chosen


def test_the_chance_of_an_age_group_is_its_integral():
    chance = ChanceByLength.of_curve(lambda L: special.expit((L - 30) / 2), 60).and_then(
        ChanceByLength(np.array([35.0, 45.0]), np.array([0.1, 0.4, 1.0]))
    )

    def weight(L):
        return special.expit((L - 30) / 2) * np.select([L < 35, L < 45], [0.1, 0.4], 1.0) * stats.norm.pdf(L, 34, 5)

    total, moment = (integrate.quad(f, 0, 70, points=[35, 45])[0] for f in (weight, lambda L: L * weight(L)))
    mean, sd = np.array([34.0]), np.array([5.0])
    assert chance.of_age_group(mean, sd) == pytest.approx(total, rel=0.005)
    assert chance.mean_in_sample(mean, sd) == pytest.approx(moment / total, rel=0.001)


def test_the_chance_of_being_aged_is_that_of_both_sexes(tmp_path):
    _, length, age = aged_survey(np.random.default_rng(1), by_length=True)
    sex = np.where(np.isnan(age), "", np.resize(["F", "M"], age.size))
    females = fit(tmp_path, "growth", {"length": length, "age": age, "sex": sex}, {"where": {"sex": "F"}})
    assert females.result.chosen_by == ["length_class"] and females.result.n == (sex == "F").sum()


def test_a_set_number_of_each_class_is_noticed_without_the_other_fish(tmp_path):
    _, length, age = aged_survey(np.random.default_rng(1), by_length=True)
    found = fit(tmp_path, "growth", {"length": length[age > 0], "age": age[age > 0]})
    assert "as if a set number" in found.warnings["aged_by_length"]
    assert refusal(tmp_path, "growth", {"design": "by_length"}).code == "no_fish_without_age"


def test_a_constant_spread_is_least_squares(tmp_path):
    theirs, _ = optimize.curve_fit(lambda t, Linf, K, t0: Linf * -np.expm1(-K * (t - t0)), AGE, LENGTH, [60, 0.3, 0])
    found = fit(tmp_path, "growth", {"length": LENGTH, "age": AGE}, {"spread": "constant"})
    assert [found.best[name] for name in ("Linf", "K", "t0")] == pytest.approx(theirs, rel=0.002)


def test_the_fish_of_several_gears_are_taken_to_be_from_all_of_them(tmp_path):
    rng = np.random.default_rng(2)
    age = rng.geometric(0.35, 60_000)
    length = 60 * -np.expm1(-0.3 * age) * rng.normal(1, 0.1, age.size)
    caught = 0.1 * special.expit(np.log(3) * (length - 27)) + 0.5 * np.exp(-0.5 * (np.log(length / 42) / 0.15) ** 2)
    kept = rng.random(age.size) < caught
    gears = [
        {"name": "Trawl", "F": 0.1, "Lc": 27, "L75": 28},
        {"name": "Net", "gear": "gillnet", "F": 0.5, "Lc": 42, "dome_sdlog": 0.15},
    ]
    blind = fit(tmp_path, "growth", {"age": age[kept], "length": length[kept]})
    found = Found(tmp_path, "growth", gears=gears)
    assert (found.best["Linf"], found.best["K"]) == pytest.approx((60, 0.3), rel=0.03)
    assert found.result.chosen_by == ["gear"] and not blind.holds(Linf=60)


# The length at birth


def test_L0_is_the_t0_that_gives_that_length_at_age_0():
    stock = {"M": 0.2, "K": 0.12, "Linf": 240, "Winf": 9e4, "Lm50": 170, "Lc": 110, "F": 0.1}
    by_t0 = central({"name": "cohort"}, stock | {"t0": np.log(1 - 70 / 240) / 0.12}, ["ypr", "spr", "tc_opt"])
    assert central({"name": "cohort"}, stock | {"L0": 70}, ["ypr", "spr", "tc_opt"]) == pytest.approx(by_t0, rel=1e-9)
    for parameters, code in (({"L0": 5}, "quantity_given_twice"), ({"t0": None, "L0": 70}, "parameters_out_of_order")):
        with pytest.raises(StudyError) as error:
            study(parameters)
        assert [fault.code for fault in error.value.faults] == [code]


@pytest.mark.slow
def test_an_uncertain_L0_is_a_factor_or_the_prior_of_a_fit(tmp_path):
    tables = {"sensitivity": {"n": 64}, "analysis": {"outputs": ["ypr"]}}
    assert (
        "L0"
        in run(study({"t0": None, "L0": about(6, 50), "M": about(0.5)}, **tables)).summary["sobol"]["ypr"]["factors"]
    )
    write_columns(tmp_path, length=LENGTH, age=AGE)
    fitted = {"Linf": None, "K": None, "t0": None, "L0": about(5, 50)}
    draws = run(study(fitted, folder=tmp_path, growth={"file": "fish.csv"})).draws
    assert draws["L0"].between(2.5, 7.5).all() and draws["L0"].corr(draws["K"]) < -0.5


# The sampler


def test_the_draws_follow_the_seed_and_the_best_fit_does_not(tmp_path):
    first, again, other = (
        fit(tmp_path, "growth", {"length": LENGTH, "age": AGE}, sampling={"seed": seed}) for seed in (1, 1, 2)
    )
    assert first.result == again.result and first.best == other.best and first["K"].q50 != other["K"].q50
    assert first.result.chain_length >= 50


def test_the_sampler_gives_a_known_curved_posterior():
    """x is normal, and y is normal about x²."""
    unknowns = Unknowns({"x": normal(0, 1), "y": normal(0, 100)}, {})
    problem = posterior.Problem(lambda p: -0.5 * (((p["y"] - p["x"] ** 2) / 0.5) ** 2)[:, 0], unknowns, {}, ())
    _, draws, chain_length = problem.sample(0)
    assert chain_length >= 50
    assert stats.kstest(draws["x"], "norm").statistic < 0.03
    assert stats.kstest((draws["y"] - draws["x"] ** 2) / 0.5, "norm").statistic < 0.03


def test_a_sampler_that_has_not_converged_says_so(tmp_path, monkeypatch):
    monkeypatch.setattr(posterior, "_FIRST_STEPS", 40)
    monkeypatch.setattr(posterior, "_MOST_STEPS", 40)
    found = fit(tmp_path, "growth", {"length": LENGTH, "age": AGE}, sampling={"seed": 99})
    assert found.status == "poor" and "autocorrelation times" in found.warnings["fit_not_converged"]
