"""Raising each month's lengths to that month's landings. Every value is illustrative."""

import numpy as np
import pandas as pd
import pytest
from gear_helpers import GILLNET, TRAWL, gears_study
from helpers import UNEXPLAINED, assert_identical, data, lognormal, notices, study, warnings_of
from survey_model import Population, write_survey

from uncertain_ypr import Study, StudyError, load_study, run
from uncertain_ypr.analysis.fits import fitted_among
from uncertain_ypr.app.document import Document, kept
from uncertain_ypr.pipeline.plan import make_plan
from uncertain_ypr.report.methods import methods
from uncertain_ypr.sampling.length_factors import LENGTHS
from uncertain_ypr.summary.run import Summary

TRUTH = Population(K=2, M=3, F=3, sigma_R=0, trip_sd=0, Linf_cv=0.1, K_cv=0)
ROWS, LANDINGS = TRUTH.survey_with_landings(np.random.default_rng(1), months=24)
LANDINGS = LANDINGS[12:]
BOTH_YEARS = pd.DataFrame({"date": [str(row[0]) for row in ROWS], "length": [row[1] // 2 * 2 + 1 for row in ROWS]})
FISH = BOTH_YEARS[BOTH_YEARS["date"] > "2024"]
STATED = {"M": 3, "K": 2, "Linf": 50, "t0": 0, "F": None, "Lc": None, "Lm50": TRUTH.Lm50, "Lm95": TRUTH.Lm95}
MODEL = {"name": "cohort", "gear": "trawl"}


def month_of(fish):
    return fish["date"].str[5:7].astype(int)


def raised_study(folder, fish=FISH, parameters=None, tables=None, **keys):
    fish.to_csv(folder / "fish.csv", index=False)
    keys = {"file": "fish.csv", "monthly_catch": LANDINGS} | keys
    tables = {"lengths": {key: x for key, x in keys.items() if x is not None}} | (tables or {})
    return study(STATED | (parameters or {}), MODEL, folder, analysis={"outputs": ["spr"]}, **tables)


def fitter_of(*arguments, **keys):
    return make_plan(raised_study(*arguments, **keys)).job.model.fitter


def class_weight(middle, b):
    """The mean of length to the power b over a class of 2 cm, by a sum."""
    return np.mean((np.asarray(middle)[:, None] + np.linspace(-0.999, 0.999, 1000)) ** b, axis=1)


def raised_by_hand(fish, b=3, landings=LANDINGS):
    """The share of each length that has fish."""
    month, weight = month_of(fish), pd.Series(class_weight(fish["length"], b), fish.index)
    stands_for = np.array(landings)[month - 1] / weight.groupby(month).transform("sum")
    shares = stands_for.groupby(fish["length"]).sum() / stands_for.sum()
    return shares[shares > 0]


def assert_shares(counts, expected):
    assert counts[counts > 0] / counts.sum() == pytest.approx(expected.to_numpy(), rel=1e-5)  # the error of the sum


@pytest.mark.parametrize(("parameters", "b"), [({}, 3), ({"b": 2.6}, 2.6), ({"b": lognormal(3.3, 0.03)}, 3.3)])
def test_the_fit_is_that_of_a_sheet_raised_by_hand(tmp_path, parameters, b):
    by_hand = raised_by_hand(FISH, b)
    job = make_plan(raised_study(tmp_path, parameters=parameters)).job
    assert_shares(job.model.fitter.sample.counts, by_hand)
    assert job.model.fitter.sample.counts.sum() == pytest.approx(len(FISH))
    sheet = (1000 * by_hand).rename("count").reset_index()
    other = make_plan(raised_study(tmp_path, sheet, parameters, monthly_catch=None)).job
    assert job.model.centre.first()["F"] == pytest.approx(other.model.centre.first()["F"], rel=1e-3)


def test_raising_finds_the_true_spr_of_a_short_lived_fish(tmp_path):
    raised, as_measured = (run(raised_study(tmp_path, monthly_catch=x)) for x in (LANDINGS, None))
    assert raised.summary["central"]["spr"] == pytest.approx(TRUTH.spr(), rel=0.15)  # the error of 2,400 fish
    assert raised.summary["outputs"]["spr"]["q50"] == pytest.approx(TRUTH.spr(), rel=0.2)
    assert as_measured.summary["central"]["spr"] > 2 * TRUTH.spr()
    assert "monthly_catch" in warnings_of(as_measured)["lean_months"] and "lean_months" not in warnings_of(raised)
    assert raised.summary["lengths"]["raised"] and not as_measured.summary["lengths"]["raised"]
    assert "monthly_catch" in dict(methods(Summary.model_validate(raised.summary))[0])["Lengths"]


def test_even_landings_of_a_short_lived_fish_keep_the_warning(tmp_path):
    assert "about the same in every month" in notices(raised_study(tmp_path, monthly_catch=[5] * 12))["lean_months"]


def test_the_unit_of_the_landings_does_not_matter(tmp_path):
    found = fitter_of(tmp_path, monthly_catch=[1e-9 * x for x in LANDINGS])
    assert_shares(found.sample.counts, raised_by_hand(FISH))


def test_a_sheet_of_weights_by_class_and_month_is_raised_alike(tmp_path):
    sheet = FISH.assign(weight=class_weight(FISH["length"], 3)).groupby(["date", "length"], as_index=False).sum()
    found = fitter_of(tmp_path, sheet, columns={"length": "length", "weight": "weight"})
    assert_shares(found.sample.counts, raised_by_hand(FISH))
    assert found.resamples[""].effective_n < 100


def test_the_fish_of_a_plus_group_weigh_more_than_its_first_class(tmp_path):
    fish = FISH.assign(length=FISH["length"].clip(upper=33))
    closed, is_open = (fitter_of(tmp_path, fish, plus_group=x).sample for x in (False, True))
    assert is_open.raising.fish_weights[-1] == pytest.approx(np.mean(np.linspace(32, 44, 10001) ** 3), rel=1e-4)
    assert is_open.share_below(32) > closed.share_below(32)


def test_pooled_years_are_raised_together_and_each_year_alone(tmp_path):
    fish = BOTH_YEARS[BOTH_YEARS["date"] > "2023-05"]
    sample = fitter_of(tmp_path, fish, samples=[2023, 2024]).sample
    assert_shares(sample.counts, raised_by_hand(fish))
    assert_shares(sample.pooled(["2023"]), raised_by_hand(fish[fish["date"] < "2024"]))
    assert sample.trips_of(sample.chosen).sum(axis=0) == pytest.approx(sample.counts)


def test_an_earlier_year_that_cannot_be_raised_has_no_fit_and_is_named(tmp_path):
    fish = BOTH_YEARS.assign(date=BOTH_YEARS["date"].where(BOTH_YEARS["date"] > "2024", "2023"))
    checked = raised_study(tmp_path, fish)
    assert list(run(checked).summary["lengths"]["by_sample"]) == ["2024"]
    account = " ".join(make_plan(checked).tables[0].sentences())
    assert "The fish of 2023 have no month" in account and "raised to monthly_catch" in account


def test_landings_in_proportion_to_the_samples_change_nothing(tmp_path):
    weights = pd.Series(class_weight(FISH["length"], 3)).groupby(month_of(FISH).to_numpy()).sum().tolist()
    raised, as_measured = (fitter_of(tmp_path, monthly_catch=x) for x in (weights, None))
    assert raised.sample.counts == pytest.approx(as_measured.sample.counts, rel=1e-5)
    assert raised.resamples[""].effective_n == pytest.approx(as_measured.resamples[""].effective_n, rel=1e-4)


def test_the_bootstrap_has_the_error_of_repeated_samples_where_few_fish_stand_for_much(tmp_path):
    rng, month = np.random.default_rng(5), np.repeat(np.arange(1, 13), [12] + [17] * 11)
    landings = [11] + [1] * 11

    def one_sample():
        return pd.DataFrame({"date": [f"2024-{x:02}" for x in month], "length": rng.normal(28, 3, 199) // 2 * 2 + 1})

    repeated = [raised_by_hand(one_sample(), landings=landings) for _ in range(200)]
    spreads = []
    for _ in range(8):
        found = fitter_of(tmp_path, one_sample(), monthly_catch=landings, steady=True)
        spreads.append((found.resamples[""].shares({LENGTHS: rng.random(1000)}) @ found.sample.middles).std())
        assert found.resamples[""].effective_n == pytest.approx(1 / (0.5**2 / 12 + 0.5**2 / 187), rel=0.3)
    # Chance moves this ratio by about a tenth. Without the raising in the bootstrap, it would be a half.
    assert np.mean(spreads) == pytest.approx(np.std([x @ x.index for x in repeated]), rel=0.2)


def test_a_month_with_few_fish_and_a_large_catch_is_worth_little_and_is_named(tmp_path):
    fish = FISH[(month_of(FISH) != 8) | (FISH.index % 40 == 0)]
    checked = raised_study(tmp_path, fish, steady=True)
    assert make_plan(checked).job.model.fitter.resamples[""].effective_n < 70
    assert "In Aug, 5 measured fish" in notices(checked)["few_fish"]


@pytest.mark.parametrize("keys", [{}, {"trips": 30}])
def test_trips_count_as_fewer_where_one_month_has_most_of_the_catch(tmp_path, keys):
    found = fitter_of(tmp_path, monthly_catch=[1] * 7 + [1000] + [1] * 4, **keys)
    assert found.resamples[""].effective_n < 15


@pytest.mark.parametrize(
    ("fish", "landings", "words"),
    [
        (FISH[month_of(FISH) > 3], [1] * 12, "no fish were measured in Jan, Feb and Mar, when 25% of the catch"),
        (FISH, [0, 0, 0, *LANDINGS[3:]], "25% of the sample is from Jan, Feb and Mar"),
        (FISH.assign(date=FISH["date"].where(FISH.index % 20 > 0, "2024")), LANDINGS, "5% of the sample has no month"),
    ],
)
def test_months_that_cannot_be_raised_are_warned_of(tmp_path, fish, landings, words):
    checked = raised_study(tmp_path, fish, monthly_catch=landings)
    assert words in warnings_of(run(checked))["months_not_raised"]
    dated = fish[fish["date"] != "2024"]
    assert_shares(make_plan(checked).job.model.fitter.sample.counts, raised_by_hand(dated, landings=landings))


@pytest.mark.parametrize(
    ("fish", "keys", "words"),
    [
        (FISH, {"monthly_catch": [1] * 11}, "has 11 numbers, but it needs twelve"),
        (FISH, {"monthly_catch": [1] * 11 + [-9]}, "landings of Dec are negative"),
        (FISH, {"monthly_catch": [0] * 12}, "0 in every month"),
        (FISH, {"monthly_catch": [1] * 11 + [float("nan")]}, "a finite number"),
        (FISH, {"months": [3]}, "together with months"),
        (FISH[["length"]], {}, "does not tell the month"),
        (FISH.assign(date="2024"), {}, "nine in ten of the fish in 2024"),
        (FISH[month_of(FISH) == 1], {"monthly_catch": [0] + [1] * 11}, "too few of them"),
    ],
)
def test_what_cannot_be_raised_is_refused(tmp_path, fish, keys, words):
    with pytest.raises(StudyError, match=f"lengths.monthly_catch.*{words}"):
        make_plan(raised_study(tmp_path, fish, **keys))


def test_each_gear_is_raised_to_its_own_landings(tmp_path):
    FISH.to_csv(tmp_path / "trawl.csv", index=False)
    FISH[FISH["length"] > 24].to_csv(tmp_path / "net.csv", index=False)
    tables = {"file": "trawl.csv", "monthly_catch": LANDINGS}, {"file": "net.csv"}
    gears = [
        {"name": gear["name"], "gear": gear["gear"], "share": 0.5, "lengths": lengths}
        for gear, lengths in zip((TRAWL, GILLNET), tables, strict=True)
    ]
    checked = gears_study(gears, STATED | {"tr": None, "tmax": None}, folder=tmp_path)
    samples = make_plan(checked).job.model.fitter.samples
    assert_shares(samples["Trawl"].counts, raised_by_hand(FISH))
    assert samples["Gillnet"].raising is None


def test_a_scenario_is_raised_by_its_own_b(tmp_path):
    plan = make_plan(raised_study(tmp_path, tables={"scenarios": [{"name": "thin", "parameters": {"b": 2.5}}]}))
    assert_shares(plan.scenarios["thin"].model.fitter.sample.counts, raised_by_hand(FISH, 2.5))
    assert_shares(plan.job.model.fitter.sample.counts, raised_by_hand(FISH))


def test_the_form_takes_the_landings_and_its_study_gives_the_same_results(tmp_path):
    checked = raised_study(tmp_path)
    base = data(STATED, MODEL, lengths={"file": "fish.csv"}, analysis={"outputs": ["spr"]})
    document = Document(base, {"lengths.monthly_catch": ", ".join(map(str, LANDINGS))})
    assert document.data["lengths"]["monthly_catch"] == LANDINGS
    assert ("lengths", "monthly_catch") not in kept(document.data)
    assert Document(document.data, {}).data == document.data
    (tmp_path / "study.toml").write_text(document.toml(), encoding="utf-8")
    pd.testing.assert_frame_equal(run(load_study(tmp_path / "study.toml")).draws, run(checked).draws)


@pytest.mark.slow
def test_the_stored_study_gives_the_same_results_on_several_workers(tmp_path):
    first = run(raised_study(tmp_path), out=tmp_path / "out")
    assert_identical(first, run(load_study(tmp_path / "out" / "study.toml"), workers=2))


@pytest.mark.slow
def test_growth_from_the_same_sheet_is_not_raised(tmp_path):
    truth = Population()
    rows, landings = truth.survey_with_landings(np.random.default_rng(0))
    write_survey(tmp_path / "fish.csv", rows)
    tables = {"model": MODEL, "parameters": {"M": 0.6, "a": 0.01}, "growth": {"file": "fish.csv"}} | UNEXPLAINED
    raised, as_measured = (
        make_plan(Study.from_dict(tables | {"lengths": {"file": "fish.csv"} | keys}, folder=tmp_path)).job
        for keys in ({"monthly_catch": landings}, {})
    )
    growth = [fitted_among(job.inputs.sources)["growth"].fit.interval("K") for job in (raised, as_measured)]
    assert growth[0] == growth[1]
    assert raised.model.centre.first()["F"] != as_measured.model.centre.first()["F"]
