"""The trips and months that a sheet tells, and the columns that only look as if they did."""

import numpy as np
import pytest
from helpers import study

from uncertain_ypr import StudyError
from uncertain_ypr.sampling.length_factors import read_lengths

MARKS = list(range(21, 45, 2))
COUNTS = np.array([2, 8, 17, 14, 9, 5, 3, 2, 1, 1, 1, 1])
DAYS = ["2024-03-05", "2024-03-19", "2024-07-23"]


def text(*rows):
    return "".join(",".join(map(str, row)) + "\n" for row in rows)


def fish(header, *trips):
    """One row a fish. Each trip has the cells that stand before the length."""
    lengths = np.random.default_rng(0).permutation(np.repeat(MARKS, COUNTS))
    return text([*header.split(","), "length"], *((*keys, x) for keys in trips for x in lengths))


def classes(header, *trips):
    rows = [(*keys, *pair) for keys in trips for pair in zip(MARKS, COUNTS, strict=True)]
    return text([*header.split(","), "length", "count"], *rows)


def across(header, *trips):
    return text([*header.split(","), *MARKS], *((*keys, *COUNTS) for keys in trips))


def side_by_side(*headers):
    return text(["length", *headers], *((m, *[n] * len(headers)) for m, n in zip(MARKS, COUNTS, strict=True)))


def each(*labels):
    return [(label,) for label in labels]


@pytest.fixture
def read(tmp_path):
    def sample(content, **options):
        (tmp_path / "fish.csv").write_text(content, encoding="utf-8")
        found = read_lengths(study({}, "cohort", tmp_path, lengths={"file": "fish.csv"} | options))
        for name, trips in found.by_trip.items():
            assert trips.any(axis=1).all()
            assert trips.sum(axis=0) == pytest.approx(found.by_sample[name])
        return found

    return sample


def told(sample):
    """The number of trips, and the months."""
    trips, shares = sample.trips_of(sample.chosen), sample.months_of(sample.chosen)
    return None if trips is None else len(trips), None if shares is None else (np.flatnonzero(shares) + 1).tolist()


def codes(sample):
    return [notice.code for notice in sample.notices]


@pytest.mark.parametrize("layout", [fish, classes, across])
@pytest.mark.parametrize(
    ("header", "trips", "expected"),
    [
        ("Haul no", each(1, 2, 3), (3, None)),
        ("date", each(*DAYS), (3, [3, 7])),
        ("date", each("2023-05-02", *DAYS), (3, [3, 7])),
        ("date", each("2024-03-01", "2024-04-01"), (None, [3, 4])),
        ("date", each("2024-03", "2024-04"), (None, [3, 4])),
        ("date", each("2023-01-01", "2024-01-01"), (None, None)),
        ("date", each("2024-03-05"), (None, [3])),
        ("date", each("2024-03-05 08:10", "2024-03-05 09:30", "2024-03-06 08:00"), (2, [3])),
        ("date", each("2024 Q1", "2024 Q2"), (None, None)),
        ("date", each("2010/11", "2011/12"), (None, None)),
        ("year,month", [(2024, 3), (2024, 4)], (None, [3, 4])),
        ("year,month,day", [(2024, 3, 5), (2024, 3, 6), (2024, 4, 5)], (3, [3, 4])),
        ("year,date", [(2023, "2023-11-05"), (2023, "2024-02-06")], (2, [2, 11])),
        ("date,haul", [(day, haul) for day in DAYS for haul in (1, 2)], (6, [3, 7])),
        ("date,trip", [(f"2024-03-0{day}", trip) for day in (4, 5, 6) for trip in (1, 2)], (6, [3])),
        ("year,month,trip", [(2024, month, trip) for month in (3, 4) for trip in (1, 2)], (4, [3, 4])),
        ("date,trip", [(f"2024-03-0{day}", "AABB"[day - 4]) for day in (4, 5, 6, 7)], (2, [3])),
        ("date,trip", [(day, 1) for day in DAYS], (3, [3, 7])),
        ("date,vessel", [(day, boat) for day in DAYS for boat in ("Ana", "Eva")], (6, [3, 7])),
        ("vessel,trip", [(boat, trip) for boat in ("Ana", "Eva") for trip in (1, 2)], (4, None)),
        ("trip,haul", [(trip, haul) for trip in "AB" for haul in (1, 2, 3)], (2, None)),
        ("date,haul", list(zip(DAYS, ["NA", "NA", 7], strict=True)), (3, [3, 7])),
    ],
)
def test_trips_and_months_are_told_in_each_layout(read, layout, header, trips, expected):
    assert told(read(layout(header, *trips))) == expected


@pytest.mark.parametrize("header", ["tripid", "TOW_NO", "Nº de lance", "Operación de pesca", "Marée", "Stasiun"])
def test_headers_of_trips(read, header):
    sample = read(classes(header, *each("a1", "a2", "a3")))
    assert (told(sample), codes(sample), sample.account.columns["trip"]) == ((3, None), [], header)


@pytest.mark.parametrize(
    ("header", "labels"),
    [
        ("Landing site", ["p1", "p2"]),
        ("Landing weight", [120, 340]),
        ("Landing", [120.5, 340.2]),
        ("Landing", ["Paita", "Callao"]),
        ("Set type", ["FAD", "free"]),
        ("Vessel", ["Ana", "Eva"]),
        ("Trip", [7, 7]),
        ("Trip", ["", ""]),
        ("Trip", [1, 2, ""]),
        ("Trip", [1, 2, "", "", "", "", ""]),
        ("Sample", [2023, 2024]),
    ],
)
def test_what_only_looks_like_trips(read, header, labels):
    assert told(read(fish(header, *each(*labels)))) == (None, None)


def test_a_value_for_each_fish_is_no_trip(read):
    lengths = np.random.default_rng(0).permutation(np.repeat(MARKS, COUNTS))
    content = text(["station", "length"], *((f"s{i}", x) for i, x in enumerate(lengths)))
    assert (told(read(content)), codes(read(content))) == ((None, None), [])
    assert codes(read(content, columns={"trip": "station"})) == ["trip_column_not_used"]


def test_a_label_on_its_first_row_holds_even_if_that_row_is_left_out(read):
    rows = [("" if i else trip, "F" if i else "M", x) for trip in "ABC" for i, x in enumerate(np.repeat(MARKS, COUNTS))]
    sample = read(text(["trip", "sex", "length"], *rows), where={"sex": "F"})
    assert sample.trips_of(["all"]).sum(axis=1).tolist() == [COUNTS.sum() - 1] * 3


def test_columns_that_where_names_still_tell(read):
    content = fish("month,haul", *((month, haul) for month in (3, 4) for haul in (1, 2, 3)))
    assert told(read(content, where={"month": 4, "haul": [1, 2]})) == (2, [4])


def test_samples_side_by_side(read):
    assert told(read(side_by_side(*DAYS))) == (3, [3, 7])
    assert told(read(side_by_side("Jan 2024", "Feb 2024"))) == (None, [1, 2])
    assert told(read(side_by_side(2023, 2024))) == (None, None)
    hauls = ["Haul 1", "Haul 2", "Haul 3"]
    assert told(read(side_by_side(*hauls), samples=hauls)) == (3, None)
    assert told(read(side_by_side("Haul 1 2024", "Haul 2 2024"))) == (2, None)


@pytest.mark.parametrize("layout", [fish, classes, across])
def test_the_study_names_the_column(read, layout):
    sample = read(layout("outing", *each(1, 2, 3)), columns={"trip": "outing"})
    assert (told(sample), codes(sample), sample.counts.sum()) == ((3, None), [], 3 * COUNTS.sum())
    dated = read(layout("when", *each("2023-05-02", *DAYS)), columns={"trip": "when"})
    assert (told(dated), dated.chosen, codes(dated)) == ((3, [3, 7]), ["2024"], [])


def test_each_year_has_its_own(read):
    sample = read(fish("year,month,haul", (2023, "", ""), (2024, 3, 1), (2024, 3, 2), (2024, 7, 3)))
    assert sample.months_of(["2024"])[[2, 6]] == pytest.approx([2 / 3, 1 / 3])
    assert (sample.trips_of(["2023", "2024"]), sample.months_of(["2023", "2024"])) == (None, None)


@pytest.mark.parametrize("plus_group", [True, False])
def test_trips_follow_the_classes_and_become_numbers(read, plus_group):
    content = classes("haul", *each(1, 2)).replace("count", "catch_kg")
    sample = read(content, plus_group=plus_group).in_numbers(1e-5, 3, 60)
    assert sample.trips_of(["all"]).sum(axis=0) == pytest.approx(sample.counts)


def test_the_account_and_the_studys_word(read):
    content = fish("date,haul", *zip(DAYS, (1, 2, 3), strict=True))
    sample = read(content, trips=3, months=[7, 3])
    assert (codes(sample), sample.account.notes[-2:]) == (
        [],
        [
            'The fish used are from 3 trips, told by "haul".',
            'The fish used were sampled in Mar and Jul, told by "date".',
        ],
    )
    overruled = read(content, trips=5, months=[3])
    assert (codes(overruled), told(overruled)) == (["trips_overruled", "months_overruled"], (3, [3, 7]))


@pytest.mark.parametrize("keys", [{"trips": 0}, {"months": []}, {"months": [13]}, {"months": [3, 3]}, {"steady": 1}])
def test_bad_keys_are_refused(read, keys):
    with pytest.raises(StudyError, match=f"lengths.{next(iter(keys))}"):
        read(fish("haul", *each(1, 2)), **keys)
