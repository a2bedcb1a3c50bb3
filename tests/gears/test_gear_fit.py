"""Gears that are fitted together to their lengths and their shares of the landings."""

import gear_oracle
import numpy as np
import pytest
from gear_helpers import (
    FISH,
    GILLNET,
    LINE,
    TRAWL,
    centre_of,
    coverage_of_gears,
    from_sheet,
    gears_study,
    write_fish_by_gear,
)
from helpers import about, lognormal, notices, study
from trials import REEF_FISH

from uncertain_ypr import StudyError, run
from uncertain_ypr.pipeline.plan import make_plan

pytestmark = pytest.mark.slow
EDGES = np.arange(0, 82, 2)
NET = {"name": "Net", "selectivity": "normal", "F": 0.4, "Lc": 28, "dome_sd": 5}


def write_classes(folder, gears, counts, edges=EDGES):
    rows = [
        f"{gear['name']},{a}-{b},{n:.4f}"
        for gear, own in zip(gears, counts, strict=True)
        for a, b, n in zip(edges, edges[1:], own, strict=False)
    ]
    (folder / "fish.csv").write_text("\n".join(["gear,length,count", *rows]) + "\n")


def expected(folder, gears, fish=None, by_number=False):
    """The gears as a study has them, with the counts that the independent model expects."""
    cohort = gear_oracle.Cohort(FISH | (fish or {}), groups=120)
    counts = cohort.catch_at_length(gears, EDGES)
    write_classes(folder, gears, 1000 * counts / counts.sum(axis=1, keepdims=True))
    return from_sheet(gears, counts.sum(axis=1) if by_number else cohort.steady(gears)[0])


def test_the_reference_catch_at_length(tmp_path):
    trawl = [0.07253, 0.25851, 0.31652, 0.20165, 0.09073, 0.03723, 0.01543, 0.00571, 0.00169]
    gillnet = [0.00044, 0.03991, 0.28749, 0.41420, 0.19794, 0.04995, 0.00886, 0.00112, 0.00009]
    write_classes(tmp_path, [TRAWL, GILLNET], 1000 * np.array([trawl, gillnet]), [0, *range(18, 61, 6), 80])
    found = centre_of(gears_study(from_sheet([TRAWL, GILLNET], [57.5692, 79.7634]), folder=tmp_path))
    fitted = [found[name] for name in ("F@Trawl", "Lc@Trawl", "F@Gillnet", "Lc@Gillnet", "dome_sdlog@Gillnet", "spr")]
    assert fitted == pytest.approx([0.25, 20, 0.6, 36, 0.2, 0.125478], rel=0.01)


CASES = {
    "two": ([TRAWL, GILLNET], {}, False),
    "by number": ([TRAWL, GILLNET], {}, True),
    "four": ([NET, TRAWL, GILLNET, LINE], {}, False),
    "M by length": ([TRAWL, GILLNET], {"M_exponent": 1, "M_length": 40}, False),
    "a season and a limit": ([TRAWL | {"season": [1, 1, 0, 2]}, GILLNET | {"min_length": 30}], {}, False),
}


@pytest.mark.parametrize("case", CASES)
def test_expected_counts_give_back_each_F_and_curve(tmp_path, case):
    gears, fish, by_number = CASES[case]
    model = {"name": "cohort", "share_by": "number" if by_number else "weight"}
    found = centre_of(gears_study(expected(tmp_path, gears, fish, by_number), fish, model, folder=tmp_path))
    for gear in gears:
        truth = {key: gear[key] for key in ("F", "Lc", "dome_sd", "dome_sdlog") if key in gear}
        truth |= {"delta_C": (gear["L75"] - gear["Lc"]) / 60} if "L75" in gear else {}
        assert {key: found[f"{key}@{gear['name']}"] for key in truth} == pytest.approx(truth, rel=0.01)


def test_a_given_width_is_held_and_domes_alone_say_what_they_cannot_see(tmp_path):
    nets = [GILLNET | {"name": "Small", "Lc": 25}, GILLNET]
    small, large = expected(tmp_path, nets)
    checked = gears_study([small | {"dome_sdlog": 0.2}, large], folder=tmp_path)
    job = make_plan(checked).job
    assert "large fish are unseen" in notices(checked)["large_fish_unseen"]
    assert not any("dome" in name for name in job.model.setup.fitted) and "dome_sdlog@Gillnet" in job.inputs.varying


def test_every_draw_lands_its_shares_and_shares_its_year_classes(tmp_path):
    trawl, gillnet = expected(tmp_path, [TRAWL, GILLNET])
    gears, fish = [trawl | {"share": about(40, 25)}, gillnet | {"share": 60}], {"M": lognormal(0.45, 0.15)}
    draws = run(gears_study(gears, fish | {"sigma_R": 0}, folder=tmp_path)).draws
    assert draws["landed_share@Trawl"].to_numpy() == pytest.approx(
        draws["share@Trawl"] / (draws["share@Trawl"] + 60), abs=0.003
    )

    twins = [TRAWL, TRAWL | {"name": "Twin"}]
    job = make_plan(gears_study(expected(tmp_path, twins), folder=tmp_path)).job
    u, fixed = np.linspace(0, 1, 512), np.full(512, 0.5)

    def correlation(draws):
        means = [
            own.shares(draws) @ job.model.fitter.samples["Twin"].middles for own in job.model.fitter.resamples.values()
        ]
        return np.corrcoef(means)[0, 1]

    def by_year_classes(own):
        shares = own.shares({"_lengths": fixed, "_year_classes": u})[:, 8:24]
        return shares / shares[0] / (shares / shares[0])[:, :1]

    trawls, twins = map(by_year_classes, job.model.fitter.resamples.values())
    assert trawls == pytest.approx(twins, rel=0.01) and trawls.std() > 0.2
    assert abs(correlation({"_lengths": u})) < 0.15


def test_the_interval_of_spr_covers_the_truth(tmp_path):
    within, below = coverage_of_gears(tmp_path, 60, 200, sigmaR=0.6)
    assert 0.82 <= within <= 0.98 and below <= 0.1  # 90%, give or take two standard errors of 60 fisheries


def sampled(folder, gears=(TRAWL, GILLNET), n=300):
    samples, shares = gear_oracle.sample_gears(
        gear_oracle.fished_by(gears, **REEF_FISH | {"Linf": 60}), np.random.default_rng(0), n
    )
    write_fish_by_gear(folder / "fish.csv", gears, samples)
    return from_sheet(gears, shares)


def test_every_gear_without_fish_is_named(tmp_path):
    trawl, gillnet = sampled(tmp_path)
    lost = [
        gillnet | {"name": name, "lengths": {"file": "fish.csv", "where": {"gear": name}}} for name in ("Trap", "Spear")
    ]
    with pytest.raises(StudyError) as error:
        make_plan(gears_study([trawl, *lost], folder=tmp_path))
    assert [(fault.code, *fault.within) for fault in error.value.faults] == [
        ("no_row_with_value", ("gear", x)) for x in ("Trap", "Spear")
    ]


def test_gears_that_read_the_same_rows_are_warned_of(tmp_path):
    gears = [gear | {"lengths": {"file": "fish.csv"}} for gear in sampled(tmp_path)]
    assert (
        "Trawl and Gillnet have the very same" in notices(gears_study(gears, folder=tmp_path))["gears_share_a_sample"]
    )


@pytest.mark.parametrize("where", [{}, {"where": {"gear": "Trawl"}}])
def test_a_plain_study_is_told_that_its_column_of_gears_could_be_used(tmp_path, where):
    sampled(tmp_path)
    plain = study({"F": None, "Lc": None}, "cohort", tmp_path, lengths={"file": "fish.csv"} | where)
    assert "[[gears]]" in notices(plain)["gear_column"]


def test_a_fleet_of_the_sheet_that_no_gear_reads_is_warned_of(tmp_path):
    gears = sampled(tmp_path, (TRAWL, GILLNET, LINE))
    assert "gear_left_out" not in notices(gears_study(gears, folder=tmp_path))
    assert "also has fish of Line" in notices(gears_study(gears[:2], folder=tmp_path))["gear_left_out"]
