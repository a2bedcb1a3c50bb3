"""Users' words, and values that a slip of unit or meaning would explain."""

import math
import tomllib

import pytest
from helpers import CASES, STOCK, STUDIES, about, central, notices, study
from scipy import integrate

from uncertain_ypr import Study, StudyError, load_study, run
from uncertain_ypr.mix.fishery import species_of
from uncertain_ypr.sampling import sample

SLIPS = {"cohort_cut_short", "ages_not_years", "share_of_Linf", "implausible_value", "implausible_weight"}


def case(name, *settings):
    return load_study(CASES / f"{name}.toml", settings=settings)


def test_months_are_questioned_and_can_be_stated():
    assert "hardly a fish survives" in notices(case("monthly_ages"))["ages_not_years"]
    monthly = case("monthly_ages", "model.age_unit=month")
    assert not notices(monthly)
    assert run(monthly).summary["central"]["ypr"] == pytest.approx(4.15399, abs=5e-6)


def test_ices_names_are_read_and_other_columns_are_named(tmp_path):
    assert run(case("unread_columns")).summary["central"]["spr"] == pytest.approx(0.198616, abs=5e-7)
    (tmp_path / "a.csv").write_text((CASES / "unread_columns.csv").read_text().replace("Mat", "ripe"))
    assert '"ripe"' in notices(case("unread_columns", f"model.file='{tmp_path / 'a.csv'}'"))["columns_ignored"]


def test_an_age_table_that_ends_early_is_questioned():
    given = case("unread_columns").to_dict()
    del given["model"]["plus_group"]
    assert "plus_group = true" in notices(Study.from_dict(given, folder=CASES))["cohort_cut_short"]
    assert not notices(case("unread_columns", "model.plus_group=false"))


def test_lengths_that_look_like_shares_of_Linf():
    assert "Lm50 would be 28 cm" in notices(case("relative_lengths"))["share_of_Linf"]
    assert "Lc = 0.4 looks like a share of Linf" in notices(study({"Lc": 0.4}))["share_of_Linf"]


def test_a_weight_in_other_units_names_those_that_fit():
    message = notices(case("pounds"))["implausible_weight"]
    assert "would fit if for cm and g" in message
    assert f"{0.01 * 2.54**3 / 453.59237:.4g}" in message


def test_a_shape_can_be_said_to_be_meant():
    lobster = {"Linf": 18, "Winf": None, "a": 0.8, "Lc": 8}
    assert "carapace" in notices(study(lobster))["implausible_weight"]
    assert not notices(study(lobster, meant=["a"]))


@pytest.mark.parametrize(
    ("parameters", "slip"),
    [
        ({"Lm50": 40, "Lm95": 65}, "share of Linf"),
        ({"Lm50": 3.2}, "another unit"),
        ({"tm": 30}, "months"),
        ({"F": 60}, "percentage"),
        ({"b": 0.01}, "swapped"),
        ({"M": about(0.5, 0.1)}, "percent is 10"),
    ],
)
def test_an_unlikely_value_names_its_slip(parameters, slip):
    assert slip in notices(study(parameters))["implausible_value"]


def test_the_share_that_a_last_age_cuts_off_is_that_of_the_integral():
    def biomass(start):
        return integrate.quad(lambda t: math.exp(-0.5 * t) * (1 - math.exp(-0.3 * (t + 0.2))) ** 3, start, 200)[0]

    assert f"{biomass(6) / biomass(3):.0%} of the unfished" in notices(study({"tm": 3, "tmax": 6}))["cohort_cut_short"]
    assert not notices(study({"tm": 3, "tmax": 15}))
    assert not notices(study({"tm": 3, "tmax": 6}, meant=["tmax"]))


@pytest.mark.parametrize("path", sorted(STUDIES.glob("*.toml")), ids=lambda path: path.stem)
@pytest.mark.slow
def test_no_shipped_study_is_taken_for_a_slip(path):
    loaded = load_study(path, allow_code=True)
    for stock in [loaded] if isinstance(loaded, Study) else [member.study for member in species_of(loaded)]:
        assert not SLIPS & set(notices(stock))


def test_the_words_of_lbspr_and_r():
    given = tomllib.loads((CASES / "other_names.toml").read_text())
    with pytest.raises(StudyError, match="Is F or F/M meant") as caught:
        Study.from_dict(given)
    assert len(caught.value.faults) == 1
    given["parameters"]["F_M"] = given["parameters"].pop("FM")
    assert sample(Study.from_dict(given))["M"].median() == pytest.approx(math.exp(0.1), rel=1e-3)
    M = math.exp(0.1)
    ours = {"Linf": 50, "K": 0.3, "a": 0.01, "M": M, "F": 1.2 * M, "Lc": 20, "L75": 20 + 6 * math.log(3) / math.log(19)}
    assert central(given["model"], given["parameters"], ["ypr"]) == pytest.approx(
        central(given["model"], ours, ["ypr"])
    )


@pytest.mark.parametrize("name", ["Lr50", "Ls95", "Wmax", "Fmax", "Lmin", "L25", "Lopt", "Fmsy", "tmin", "phi", "MZ"])
def test_a_hint_never_leads_to_another_quantity(name):
    with pytest.raises(StudyError, match="Use one of"):
        Study.from_dict({"model": {"name": "cohort"}, "parameters": STOCK | {name: 1}})


def test_t_anchor_outside_the_year_is_an_age():
    assert not notices(case("anchor_is_t0"))


def test_check_shows_what_was_not_typed(cli):
    out = cli("check", CASES / "relative_lengths.toml").out
    for text in ("b = 3", "t0 = 0", "no last age", "knife_edge", "in cm"):
        assert text in out
    assert "b = 3" not in cli("check", CASES / "pounds.toml").out
