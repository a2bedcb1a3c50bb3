"""Kinds of sheet that could be misread: other languages, groups, totals, dates and weights."""

import re
import tomllib
from collections import Counter

import numpy as np
import pytest
from helpers import study
from sheet_layouts import is_read_rightly, random_sheet

from uncertain_ypr import StudyError
from uncertain_ypr.inputs.lengths.dates import read_dates
from uncertain_ypr.inputs.lengths.keys import Lengths
from uncertain_ypr.inputs.lengths.locate import open_sheet
from uncertain_ypr.inputs.lengths.words import Role, length_unit_of, role_of
from uncertain_ypr.sampling.length_factors import read_lengths

MARKS = list(range(21, 45, 2))
SMALL = np.array([9, 40, 85, 70, 45, 25, 14, 7, 3, 1, 1, 0])
LARGE = np.array([0, 2, 6, 15, 36, 60, 70, 52, 33, 16, 7, 3])


def text(*rows):
    return "".join(",".join(map(str, row)) + "\n" for row in rows)


def down(header, *columns):
    return text(header, *zip(MARKS, *columns, strict=True))


def long(header, *parts):
    return text(header, *((*keys, m, n) for *keys, counts in parts for m, n in zip(MARKS, counts, strict=True)))


def fish(header, *parts):
    rows = [(*keys, m) for *keys, counts in parts for m in np.repeat(MARKS, counts)]
    return text(header, *(rows[i] for i in np.random.default_rng(0).permutation(len(rows))))


@pytest.fixture
def read(tmp_path):
    def sample(content, **options):
        (tmp_path / "fish").write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_lengths(study({}, "cohort", tmp_path, lengths={"file": "fish"} | options))

    return sample


def counts(sample):
    by_limits = dict(zip(zip(sample.edges, sample.edges[1:], strict=False), sample.counts, strict=True))
    found = [by_limits.get((m - 1, m + 1), 0) for m in MARKS]
    assert sum(found) == sample.counts.sum()
    return found


def codes(sample):
    return [notice.code for notice in sample.notices]


def remedies(message):
    """The keys that a message offers, as a study would have them."""
    keys = r'(?:where|columns) = \{.*? \}|samples = \[.*?\]|(?:layout|decimal|class_mark) = "[^"]+"|plus_group = \w+'
    offers = re.findall(f"(?:{keys})(?: with (?:{keys}))?", message)
    return [tomllib.loads(offer.replace(" with ", "\n")) for offer in offers if "..." not in offer]


@pytest.mark.slow
def test_no_random_layout_is_misread(read):
    outcomes = Counter()
    for seed in range(400):
        sample, content = random_sheet(seed)
        try:
            found = read(content)
        except StudyError as error:
            assert re.search(r"line \d+|columns =|layout =|decimal =", str(error)), seed
            outcomes["refused"] += 1
        else:
            assert is_read_rightly(found, sample), seed
            assert not found.notices, seed
            outcomes["read"] += 1
    assert outcomes["read"] >= 0.95 * 400


RIGHT = {
    "a corner that names the years": down(["Año", 2023, 2024], SMALL, LARGE),
    "years over months": text(["", 2023, "", 2024, ""])
    + down(["Talla", "ene", "jul", "ene", "jul"], SMALL, SMALL, LARGE // 2, LARGE - LARGE // 2),
    "years over sexes": text(["", 2023, "", 2024, ""])
    + down(["L", "M", "F", "M", "F"], SMALL, SMALL, LARGE // 2, LARGE - LARGE // 2),
    "a name over an empty corner": text(["Length", "Year", ""]) + down(["", 2023, 2024], SMALL, LARGE),
    "months of one year": down(["Panjang", "Mei", "Agustus"], LARGE // 2, LARGE - LARGE // 2),
    "a year's total after its months": down(
        ["L", "Jan 2024", "Feb 2024", "2024"], LARGE // 2, LARGE - LARGE // 2, LARGE
    ),
    "a total of all the years": down(["L", 2023, 2024, "2023-2024"], SMALL, LARGE, SMALL + LARGE),
    "shares beside the counts": down(["L", "n 2023", "% 2023", "n 2024", "% 2024"], SMALL, SMALL / 3, LARGE, LARGE / 3),
    "running sums": down(["Talla", "Frecuencia", "Frecuencia acumulada", "%"], LARGE, LARGE.cumsum(), LARGE / 3),
    "a total on top": text(["L", 2023, 2024], ["Kokku", 300, 300], *zip(MARKS, SMALL, LARGE, strict=True)),
    "a total under a code": down(["L", "n"], LARGE) + "999,300\n",
    "subtotals": long(["Year", "L", "n"], (2023, SMALL))
    + "Total 2023,,300\n"
    + long([], (2024, LARGE))[1:]
    + "2024,Kokku,300\n",
    "a year on its first row only": text(
        ["Year", "L", "n"],
        *(
            (y if m == 21 else "", m, n)
            for y, x in ((2023, SMALL), (2024, LARGE))
            for m, n in zip(MARKS, x, strict=True)
        ),
    ),
    "years of two digits": long(["Year", "L", "n"], ("00", LARGE), (98, SMALL), (99, SMALL)),
    "years without a header": long([], (2024, LARGE), (2023, SMALL))[1:],
    "limits without a header": text(*((m - 1, m + 1, n) for m, n in zip(MARKS, LARGE, strict=True))),
    "limits in Spanish": text(
        ["Desde", "Hasta", "Nº"], *((m - 1, m + 1, n) for m, n in zip(MARKS, LARGE, strict=True))
    ),
    "a row of units": text(
        ["Length", "Number"], ["(mm)", ""], *((10 * m, n) for m, n in zip(MARKS, LARGE, strict=True))
    ),
    "units in the cells": text(["L", "n"], *((f"{10 * m} mm", n) for m, n in zip(MARKS, LARGE, strict=True))),
    "one row of counts": text(["Length", *MARKS], ["N", *LARGE]),
    "across, as R's write.table": " ".join(map(str, MARKS))
    + "\n"
    + text([2023, *SMALL], [2024, *LARGE]).replace(",", " "),
    "across, with R's ranges": text(["year", *(f"X{m - 1}.{m + 1}" for m in MARKS)], [2024, *LARGE]),
    "across, a row a trip": text(
        ["Lance", *MARKS], *([i, *x] for i, x in enumerate([LARGE // 2, LARGE - LARGE // 2], 1))
    ),
    "hauls of one year": long(["Year", "Haul no", "L", "n"], (2024, 1, LARGE // 2), (2024, 2, LARGE - LARGE // 2)),
    "sexes that are alike": long(["Sex", "L", "n"], ("M", LARGE // 2), ("F", LARGE - LARGE // 2)),
    "a season called SUM": fish(["Season", "TL"], ("SUM", LARGE)),
    "stages that go with length": fish(["Stage", "TL"], ("I", LARGE * (SMALL > 9)), ("II", LARGE * (SMALL <= 9))),
    "grades under an unknown header": fish(
        ["Klass", "TL"], ("A", LARGE * (np.arange(12) < 6)), ("B", LARGE * (np.arange(12) > 5))
    ),
    "a fish's number that starts again": text(
        ["No", "TL"], *((i % 25 + 1, m) for i, m in enumerate(np.repeat(MARKS, LARGE)))
    ),
    "a vessel's length": fish(["Vessel length (m)", "Longitud total"], (12, LARGE)),
    "coordinates": fish(["Latitud", "Longitud", "Longitud total (cm)"], (-25.1, 35.2, LARGE)),
    "notes below": down(["L", "n"], LARGE) + "\nFuente: informe, tabla 3, 2024\n* provisional\n",
    "row numbers after ranges with a gap": text(
        *((f"{m - 1}-{m + 1}", n, "OTB", i) for i, (m, n) in enumerate([(11, 0), *zip(MARKS, LARGE, strict=True)], 1))
    ),
    "row numbers before the classes": text(*zip(range(1, 13), MARKS, LARGE, strict=True)),
    "shares without a header": text(*zip(MARKS, LARGE, np.round(LARGE / 3, 1), strict=True)),
    "running sums without a header": text(*zip(MARKS, LARGE, LARGE.cumsum(), strict=True)),
    "a girth beside an unknown header": text(
        ["Zeta", "Girth_cm"], *((m, 0.6 * m) for m in np.random.default_rng(0).permutation(np.repeat(MARKS, LARGE)))
    ),
    "a longitude without its latitude": fish(["Long", "Zeta"], (39.2, LARGE)),
    "a mesh beside fish without a header": fish([], ("a", 40, LARGE))[1:],
    "ranges under a word for a survey": text(
        ["Survey", 2024], *((f"{m - 1}-{m + 1}", n) for m, n in zip(MARKS, LARGE, strict=True))
    ),
    "a caption of two parts, and no header": "Survey 2024, north coast\n\n" + down([], LARGE)[1:],
    "settings above, split by spaces": "Year: 2024\nGear: trawl\n\n" + down(["x", "y"], LARGE).replace(",", " "),
    "remarks under the word data": text(
        ["Length", "data"], *((m, "" if m % 3 else "blind") for m in np.repeat(MARKS, LARGE))
    ),
    "a title that could be R's header": "Length data\n" + down([], LARGE, np.array(MARKS) ** 3)[1:].replace(",", " "),
    "stages under an unknown header": fish(
        ["Zeta", "TL"], ("immature", LARGE // 2 * (SMALL > 9)), ("mature", LARGE - LARGE // 2 * (SMALL > 9))
    ),
    "settings above": "Species,Genus alba\nLinf,50\n\n" + down(["L", "n"], LARGE),
}


@pytest.mark.parametrize("kind", RIGHT)
def test_a_sheet_is_read_without_a_warning(read, kind):
    sample = read(RIGHT[kind])
    assert (counts(sample), codes(sample)) == (list(LARGE), [])
    assert sample.account.rows_in == sample.account.rows_used + sum(part.count for part in sample.account.left_out)


def test_classes_from_one_are_no_row_numbers(read):
    sample = read(text(["", 2023, 2024], *zip(range(1, 13), SMALL, LARGE, strict=True)))
    assert sample.counts.sum() == 300
    assert sample.quantile(0.5) == 7


@pytest.mark.parametrize("header", ["Total", "Zeta"])
def test_the_few_classes_of_a_small_sample_keep_their_counts_and_their_width(read, header):
    marks, numbers = [13, 21, 22, 25, 26, 27, 30, 31, 32, 33, 35, 36, 49], [1, 2, 1, 2, 1, 1, 4, 3, 2, 1, 1, 2, 1]
    sample = read(text(["TL", header], *zip(marks, numbers, strict=True)))
    assert list(sample.edges[:-1][sample.counts > 0]) == [m - 0.5 for m in marks]
    assert list(sample.counts[sample.counts > 0]) == numbers


def test_a_few_fish_that_are_raised_are_no_plus_group(read):
    classes, fish = ["15-20", "20-25", "25-30", "30-35", "35-40"], np.array([0, 4, 10, 5, 6])
    assert codes(read(text(["L", "n"], *zip(classes, np.round(13.7 * fish, 1), strict=True)))) == []
    assert codes(read(text(["L", "n"], *zip(classes, 12 * fish + 1, strict=True)))) == ["plus_group_suspected"]


def test_sorted_fish_and_their_girths_without_a_header_are_asked_about(read):
    content = text(*((f"A{i}", m, round(0.6 * m, 1)) for i, m in enumerate(np.repeat(MARKS, LARGE))))
    with pytest.raises(StudyError) as refusal:
        read(content)
    (keys,) = [keys for keys in remedies(str(refusal.value)) if keys["columns"] == {"length": 2}]
    assert counts(read(content, **keys)) == list(LARGE)


ONE_OR_BOTH = [SMALL, SMALL + LARGE]
REFUSED = {
    "stocks": (long(["Stok", "Tahun", "L", "n"], ("a", 2024, SMALL), ("b", 2024, LARGE)), [SMALL]),
    "stocks that are alike": (long(["Stock", "L", "n"], ("a", SMALL), ("b", SMALL)), [SMALL]),
    "twenty stocks": (long(["Zeta", "L", "n"], ("a", SMALL), *((f"s{i}", LARGE) for i in range(19))), [SMALL]),
    "species": (fish(["Espécie", "TL"], ("a", SMALL), ("b", SMALL)), [SMALL]),
    "gears": (long(["Arte", "L", "n"], ("red", SMALL), ("línea", LARGE)), ONE_OR_BOTH),
    "gears by code": (long(["Zeta", "L", "n"], (1, SMALL), (2, LARGE)), ONE_OR_BOTH),
    "sexes, and both": (
        long(["L0", "Sex", "L", "n"], *(("x", *x) for x in (("M", SMALL), ("F", LARGE), ("All", SMALL + LARGE)))),
        ONE_OR_BOTH,
    ),
    "fleets across": (text(["Year", "Fleet", *MARKS], [2024, 1, *SMALL], [2024, 2, *LARGE]), ONE_OR_BOTH),
    "places across": (text(["", *MARKS], ["North", *SMALL], ["South", *LARGE]), ONE_OR_BOTH),
    "gears in the header": (down(["L", "Trawl 2024", "Line 2024"], SMALL, LARGE), ONE_OR_BOTH),
    "two columns of counts": (down(["L", "north", "south"], SMALL, LARGE), [SMALL, SMALL + LARGE, np.ones(12)]),
    "two counts by name": (down(["L", "n", "raised"], SMALL, LARGE), [SMALL, LARGE]),
    "mature fish without a header": (
        text(*zip(MARKS, LARGE, LARGE * (np.arange(12) > 5), strict=True)),
        [LARGE, np.ones(12)],
    ),
    "one header twice": (down(["L", "n", "n"], SMALL, LARGE), [SMALL, LARGE]),
}


@pytest.mark.parametrize("kind", REFUSED)
def test_each_remedy_of_a_refusal_gives_what_it_says(read, kind):
    content, outcomes = REFUSED[kind]
    with pytest.raises(StudyError) as refusal:
        read(content)
    samples = [read(content, **keys) for keys in remedies(str(refusal.value))]
    assert [counts(sample) for sample in samples] == [list(x) for x in outcomes]
    assert not any(map(codes, samples))


WARNED = {
    "gears": (fish(["Gear", "TL"], ("a", SMALL), ("b", LARGE)), "groups_pooled"),
    "sexes": (fish(["Jenis kelamin", "TL"], ("B", SMALL), ("J", LARGE)), "groups_pooled"),
    "an unknown column": (fish(["Zeta", "TL"], ("a", SMALL), ("b", LARGE)), "groups_pooled"),
    "gears of different months": (
        long(["Date", "Gear", "L", "n"], ("2024-01-05", "a", SMALL), ("2024-02-05", "b", LARGE)),
        "groups_pooled",
    ),
    "gears with their total": (down(["L", "trawl", "line", "Kokku"], SMALL, LARGE, SMALL + LARGE), "groups_pooled"),
    "rows without dates": (text(["", *MARKS], [1, *LARGE], [2, *SMALL]), "samples_undated"),
}


@pytest.mark.parametrize("kind", WARNED)
def test_each_remedy_of_a_warning_gives_what_it_says(read, kind):
    content, code = WARNED[kind]
    (notice,) = read(content).notices
    assert notice.code == code
    samples = [read(content, **keys) for keys in remedies(notice.message)]
    found = [counts(sample) for sample in samples]
    assert found[-1] == list(SMALL + LARGE)
    assert all(x in (list(SMALL), list(LARGE)) for x in found[:-1])
    assert not any(map(codes, samples))


def test_a_remedy_keeps_the_choices_already_made(read):
    content = long(["Species", "Gear", "L", "n"], ("a", "x", SMALL), ("a", "y", LARGE), ("b", "x", LARGE))
    with pytest.raises(StudyError) as refusal:
        read(content, where={"Species": "a"})
    assert counts(read(content, **remedies(str(refusal.value))[0])) == list(SMALL)


def test_groups_that_differ_by_chance_raise_no_warning(read):
    rng = np.random.default_rng(1)
    for n in (30, 300, 30_000) * 10:
        parts = [(name, rng.multinomial(n, LARGE / 300)) for name in "abcd"]
        assert not codes(read(long(["Haul", "Port", "L", "n"], *((name, name, x) for name, x in parts))))


def test_two_axes_that_are_alike_are_asked_about(read):
    x = np.outer(LARGE, SMALL) // 20
    content = text(["", *MARKS], *([m, *row] for m, row in zip(MARKS, x, strict=True)))
    with pytest.raises(StudyError) as refusal:
        read(content)
    across, classes = remedies(str(refusal.value))
    assert counts(read(content, **across, samples=[33])) == list(x[6])
    assert counts(read(content, **classes, samples=[33])) == list(x[:, 6])


def test_a_comma_that_could_be_a_decimal_mark_is_asked_about(read):
    content = text(*zip(MARKS * 2, [*SMALL, *SMALL], strict=True))
    with pytest.raises(StudyError) as refusal:
        read(content)
    one_length, class_and_count = remedies(str(refusal.value))
    assert read(content, **one_length).counts.sum() == 24
    assert counts(read(content, **class_and_count)) == list(2 * SMALL)


@pytest.mark.parametrize(
    ("content", "options", "code"),
    [
        ("12,30,40\n" + down(["L", 2023, 2024], SMALL, LARGE), {}, "numbers_not_read"),
        (down(["L", "X2023", "X2024"], SMALL, LARGE), {"header": False}, "numbers_not_read"),
        (down(["L", "n"], LARGE) + "Keskmine,25\n", {}, "numbers_not_read"),
        (down(["L", 2023, "2O24", 2025], SMALL, SMALL, LARGE), {}, "numbers_not_read"),
        (down(["L", "n"], SMALL) + down(["L", "n"], LARGE), {}, "groups_pooled"),
        ("Landings (kg)\n" + down(["L", 2023, 2024], SMALL, LARGE), {}, "weights_suspected"),
        (down(["L (mm)", "n"], LARGE), {"unit": "cm"}, "unit_overruled"),
        (fish(["Date", "TL"], ("5 Ocak", SMALL), ("9 Şubat", SMALL)), {}, "samples_undated"),
    ],
)
def test_what_is_dropped_or_in_doubt_is_warned_of(read, content, options, code):
    assert codes(read(content, **options)) == [code]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("2023\n" + down(["L", "n"], SMALL) + "2024\n" + down(["L", "n"], LARGE), "line 15.*a year among the lengths"),
        (long(["Year", "L", "n"], (2023, SMALL), (2024, LARGE)) + "2O24,25,3\n", 'line 26.*"2O24" is not a year'),
        (
            text(["Year", "6-8", "8-10", "12-Oct", *(f"{m}-{m + 2}" for m in range(12, 30, 2))], [2024, *LARGE]),
            "into a date",
        ),
        (text(["Year", *(f"f{m}" for m in MARKS), *(f"m{m}" for m in MARKS)], [2024, *SMALL, *LARGE]), "several runs"),
        (text([2023, 2024], *zip(SMALL, LARGE, strict=True)), "look like counts"),
        (text(["Year", 21, 23, "2S", *MARKS[3:]], [2023, *SMALL], [2024, *LARGE]), "cannot be read|not clear"),
        (down(["L", "n"], LARGE) + "45 or so,30\n", "line 14"),
    ],
)
def test_a_fault_is_named(read, content, message):
    with pytest.raises(StudyError, match=message):
        read(content)


def test_weights_by_year_are_named_by_one_of_their_columns(read):
    content = "Landings (kg)\n" + down(["L", 2023, 2024], SMALL, LARGE)
    (keys,) = remedies(read(content).notices[0].message)
    sample = read(content, **keys)
    assert (counts(sample), sample.weight_unit, sample.stated_n) == (list(LARGE), "kg", 100)


MONTHLY = [(2023, month) for month in range(1, 13)] + [(2024, 1), (2024, 2)]


@pytest.mark.parametrize(
    "form",
    [
        "{y}-{m:02}-01",
        "01/{m:02}/{y}",
        "{m}/1/{y}",
        "01.{m:02}.{short}",
        "{y}{m:02}",
        "{m:02}/{y}",
        "{y},{m}",
        "{y},{name}",
    ],
)
def test_two_months_do_not_stand_for_a_year(read, form):
    names = ["Jan", "Feb", "Maret", "Abril", "Mai", "Juin", "Juli", "Agosto", "Set", "Okt", "Nov", "Dez"]
    labels = [form.format(y=y, m=m, short=y % 100, name=names[m - 1]) for y, m in MONTHLY]
    header = ["Tahun,Bulan" if "," in form else "Fecha", "L", "n"]
    sample = read(long(header, *((label, LARGE) for label in labels)))
    assert (sample.chosen, counts(sample)) == (["Mar 2023 to Feb 2024"], list(12 * LARGE))
    assert codes(sample) == ["last_twelve_months"]


def test_half_as_many_months_as_the_year_before_are_a_year(read):
    labels = ["2023-02-01", "2023-05-01", "2023-08-01", "2023-11-01", "2024-02-01", "2024-05-01"]
    assert read(down(["L", *labels], *[LARGE] * 6)).chosen == ["2024"]


@pytest.mark.parametrize(
    "label",
    [
        "15/03/2023",
        "3/15/2023",
        "15-03-23",
        "15 de marzo de 2023",
        "mars-23",
        "Março 2023",
        "15 Maret 2023",
        "45000",
        "X15.03.2023",
        "2023-03-15 08:30:00",
        "Mar 15, 2023",
        "15-Mar-23",
        "20230315",
        "2023.21",
    ],
)
def test_dates_as_they_are_written(label):
    (date,), _ = read_dates([label])
    assert (date.year, date.month) == (2023, 3)


@pytest.mark.parametrize(
    ("role", "headers"),
    [
        (
            Role.LENGTH,
            "Talla (cm)|Longitud horquilla mm|Comprimento_total_cm|Longueur fourche|Panjang ikan (cm TL)|LT_PEZ",
        ),
        (Role.COUNT, "Nº de individuos|Frequência|Nombre d'individus|Jumlah (ekor)|number_of_fish|N° ejemplares"),
        (Role.WEIGHT, "Peso (g)|Captura_kg|Poids total|Berat ikan|Biomassa (t)|CatchKg"),
        (Role.DATE, "Fecha de muestreo|Data|Date de pêche|Tanggal"),
        (Role.YEAR, "AÑO|Ano|Année|Tahun"),
        (Role.SPECIES, "Especie|Espécie|Espèce|Nama spesies|Código de especie|Nombre científico"),
    ],
)
def test_the_words_of_five_languages(role, headers):
    assert {header: role_of(header) for header in headers.split("|")} == dict.fromkeys(headers.split("|"), role)


def test_a_unit_may_stand_before_the_type_of_length():
    assert [length_unit_of(x) for x in ("Talla_mm_LT", "Length in cm", "TLmm", "L (in)", "LT")] == [
        "mm",
        "cm",
        "mm",
        "in",
        None,
    ]


TITLES_WITH_A_YEAR = [
    ["Otolith readings", "", 2023],
    ["Snapper", "North bay", 2023],
    ["", "", 2023],
    ["Snapper", 2023, ""],
]


@pytest.mark.parametrize("gap", ["", ",,\n"])
@pytest.mark.parametrize("title", TITLES_WITH_A_YEAR)
@pytest.mark.parametrize(
    "header", [["id", "age", "length"], ["id", "length", "age"], ["id", "otoage", "FLx"], ["L", "males", "females"]]
)
def test_a_title_with_a_year_is_no_part_of_the_header(tmp_path, header, title, gap):
    rows = zip(range(1, 13), SMALL, LARGE, strict=True)
    (tmp_path / "fish.csv").write_text(text(title) + gap + text(header, *rows))
    table, _ = open_sheet(tmp_path / "fish.csv", Lengths(file="fish.csv"))
    assert (table.headers, table.lines.size) == (header, 12)


@pytest.mark.parametrize(
    ("upper", "names"), [(["Snapper", 2023, ""], ["Jan", "Feb"]), (["Year", 2023, ""], ["M", "F"])]
)
def test_one_year_over_all_the_counts_is_part_of_the_header(tmp_path, upper, names):
    (tmp_path / "fish.csv").write_text(text(upper) + down(["L", *names], SMALL, LARGE))
    table, _ = open_sheet(tmp_path / "fish.csv", Lengths(file="fish.csv"))
    assert table.headers == ["L", *(f"{name} 2023" for name in names)]


@pytest.mark.parametrize("title", TITLES_WITH_A_YEAR)
def test_a_title_with_a_year_may_be_wider_than_the_table(read, title):
    assert counts(read(text(title) + down(["length", "n", ""], LARGE, [""] * len(MARKS)))) == LARGE.tolist()


MANY = 31 * LARGE  # from 0 to 2,170


def with_thousands(header, *columns, decimal=",", delimiter=";"):
    """Classes whose middles end in a half, and counts with the other mark between their thousands."""
    separator = "." if decimal == "," else ","
    rows = [
        [f"{mark}{decimal}5", *(f"{n:,}".replace(",", separator) for n in row)]
        for mark, *row in zip(MARKS, *columns, strict=True)
    ]
    return "".join(delimiter.join(row) + "\n" for row in (header, *rows))


@pytest.mark.parametrize(("decimal", "delimiter"), [(",", ";"), (",", "\t"), (".", ";")])
@pytest.mark.parametrize(
    ("header", "columns"),
    [
        (["Talla", "n"], [MANY]),
        (["Talla", "2023", "2024"], [31 * SMALL, MANY]),
        (["Talla", "a", "b", "Total"], [MANY // 2, MANY - MANY // 2, MANY]),
        (["Talla", "Jan 2024", "Feb 2024", "2024"], [MANY // 2, MANY - MANY // 2, MANY]),
    ],
)
def test_counts_with_thousands_are_read_beside_lengths_that_show_the_mark(read, header, columns, decimal, delimiter):
    sample = read(with_thousands(header, *columns, decimal=decimal, delimiter=delimiter))
    assert sample.counts[sample.counts > 0].tolist() == MANY[MANY > 0].tolist()
    assert any("is read as 1116" in note for note in sample.account.notes)


@pytest.mark.parametrize(
    ("old", "new"),
    [(",5;", ";"), (";62\n", ";62,5\n"), ("Talla;n", "Talla;peso (kg)"), ("Talla;n", "Talla;%")],
    ids=["nothing shows the mark", "a fraction among the counts", "weights", "percentages"],
)
def test_thousands_are_not_guessed_where_they_are_in_doubt(read, old, new):
    with pytest.raises(StudyError, match=r'"1\.116" is ambiguous'):
        read(with_thousands(["Talla", "n"], MANY).replace(old, new))
