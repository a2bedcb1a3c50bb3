"""One sample, in the layouts in which people keep it."""

import datetime
import math

import numpy as np
import openpyxl
import pytest
from helpers import study

from uncertain_ypr import StudyError
from uncertain_ypr.sampling.length_factors import read_lengths

MARKS = list(range(21, 41, 2))
OLD, NEW = [1, 3, 9, 14, 10, 6, 4, 2, 1, 1], [2, 6, 15, 12, 8, 5, 3, 1, 0, 1]
FISH = {
    year: np.random.default_rng(0).permutation(np.repeat(MARKS, counts)).tolist()
    for year, counts in ((2023, OLD), (2024, NEW))
}
EXPECTED = {(m - 1, m + 1): n for m, n in zip(MARKS, NEW, strict=True) if n}


def text(*rows):
    return "".join(",".join(map(str, row)) + "\n" for row in rows)


def classes(header, label=lambda m: m, columns=(NEW,), keep=lambda row: True):
    return text(
        *([header] if header else []), *([label(m), *row] for m, *row in zip(MARKS, *columns, strict=True) if keep(row))
    )


RAGGED = text(*zip(FISH[2023] + ["", ""], FISH[2024], strict=True))
ROWS = [
    (i, f"15/0{i % 9 + 1}/{year}", L, round(0.01 * L**3)) for year, fish in FISH.items() for i, L in enumerate(fish, 1)
]
LAYOUTS = {
    "one column": text(*zip(FISH[2024])),
    "one column with any header": text(["Talla"], *zip(FISH[2024])),
    "decimal commas without a header": "".join(f"{L},0\n" for L in FISH[2024]),
    "a row a fish": text(["No", "Date", "TL (cm)", "Weight (g)"], *ROWS),
    "in mm, as the header says": text(["year", "length_mm"], *((2024, 10 * L) for L in FISH[2024])),
    "write.csv": text(['""', '"x"'], *((f'"{i}"', L) for i, L in enumerate(FISH[2024], 1))),
    "classes": classes(["Length", "Freq"]),
    "classes without a header": classes(None),
    "classes with any headers": classes(["clase", "cuantos"]),
    "empty classes left out": classes(["mid", "n"], keep=any),
    "falling": text(["L", "n"], *zip(MARKS[::-1], NEW[::-1], strict=True)),
    "weights beside the counts": classes(["length", "weight", "number"], columns=(np.array(NEW) * 0.3, NEW)),
    "ranges": classes(["class", "n"], lambda m: f"{m - 1}-{m + 1}"),
    "ranges that stop short": classes(["class", "n"], lambda m: f"{m - 1}–{m + 0.9}", keep=any),
    "whole ranges": classes(["class", "n"], lambda m: f"{m - 1} - {m}"),
    "r's cut": classes(["class", "n"], lambda m: f'"[{m - 1},{m + 1})"'),
    "two limits": classes(["from", "to", "n"], lambda m: f"{m - 1},{m + 1}"),
    "years across": classes(["Length", 2023, 2024], columns=(OLD, NEW)),
    "years across, the last empty": classes(["", 2024, 2023, 2025], columns=(NEW, OLD, [""] * 10)),
    "years across without a header": classes(None, columns=(OLD, NEW)),
    "r's dates": classes(
        ["midLengths", "X15.01.2023", "X15.01.2024", "X15.06.2024"], columns=(OLD, *np.outer([0.25, 0.75], NEW))
    ),
    "totals": classes(["Length", 2023, 2024, "Total"], columns=(OLD, NEW, np.add(OLD, NEW)))
    + text(["Total", 51, 53, 104]),
    "totals without a label": classes(["Length", "n"]) + ",53\n",
    "sexes with their total": classes(["Length", "Males", "Females", "Total"], columns=(NEW, [0] * 10, NEW)),
    "years down": text(
        ["year", "length", "n"],
        *((y, m, n) for y, c in ((2023, OLD), (2024, NEW)) for m, n in zip(MARKS, c, strict=True)),
    ),
    "ragged": "2023,2024\n" + RAGGED,
    "ragged with r's headers": "X2023,X2024\n" + RAGGED.replace("\n,", "\nNA,"),
    "ragged without a header": RAGGED,
}
SAVED = {
    "as it is": lambda t: t,
    "title": lambda t: "Catch survey 2024, north coast\n\n" + t,
    "comment": lambda t: "# measured at the quay\n" + t,
    "utf-16 with tabs": lambda t: t.replace(",", "\t").encode("utf-16"),
    "semicolons": lambda t: ("Baía\n" + t.replace(",", ";")).replace("\n", "\r\n").encode("cp1252", "replace"),
}


@pytest.fixture
def read(tmp_path):
    def sample(content, **options):
        if content is not None:
            (tmp_path / "fish").write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_lengths(study({}, "cohort", tmp_path, lengths={"file": "fish"} | options))

    return sample


def counts(sample):
    return {(a, b): n for a, b, n in zip(sample.edges, sample.edges[1:], sample.counts, strict=False) if n}


@pytest.mark.parametrize("saved", SAVED)
@pytest.mark.parametrize("layout", LAYOUTS)
def test_each_layout_gives_the_same_counts(read, layout, saved):
    holds_commas = layout in ("decimal commas without a header", "r's cut") and saved in list(SAVED)[3:]
    sample = read(SAVED["as it is" if holds_commas else saved](LAYOUTS[layout]))
    assert counts(sample) == EXPECTED
    assert sample.account.rows_in == sample.account.rows_used + sum(part.count for part in sample.account.left_out)


def test_a_workbook_with_dates_across(read, tmp_path):
    book = openpyxl.Workbook()
    for row in (
        ["Survey"],
        [],
        ["Length", datetime.date(2023, 3, 1), datetime.date(2024, 3, 1)],
        *zip(MARKS, OLD, NEW, strict=True),
    ):
        book.active.append(row)
    book.save(tmp_path / "fish")
    assert counts(read(None)) == EXPECTED


def test_years_are_pooled_as_asked(read):
    sample = read(LAYOUTS["a row a fish"], samples=[2023, "2024"])
    assert (sample.counts.sum(), sample.effective_n(sample.counts)) == (104, 104)
    assert sample.account.unread == ["No", "Weight (g)"]


@pytest.mark.parametrize(("mark", "shift"), [("lower", -1), ("upper", 1)])
def test_classes_by_their_limits(read, mark, shift):
    assert counts(read(classes(["L", "n"], lambda m: m + shift), class_mark=mark)) == EXPECTED


@pytest.mark.parametrize(
    ("labels", "options"),
    [
        (["20-22", "22-24", "24-26", "26-30", "30-34", "34-38"], {}),
        ([20, 22, 24, 26, 30, 34], {"class_mark": "lower"}),
        ([21, 23, 25, 28, 32, 36], {}),
    ],
)
def test_uneven_widths(read, labels, options):
    sample = read(text(["L", "n"], *zip(labels, [20, 50, 80, 90, 40, 12], strict=True)), **options)
    assert sample.edges.tolist() == [0, 20, 22, 24, 26, 30, 34, 38, math.inf]


def test_an_open_class(read):
    sample = read(classes(["L", "n"], lambda m: "38+" if m == 39 else f"{m - 1}-{m + 1}"))
    assert counts(sample)[38, math.inf] == 1


def test_one_species_of_several(read):
    content = text(["species", "TL"], *(("a", L) for L in FISH[2023]), *(("b", L) for L in FISH[2024]))
    with pytest.raises(StudyError, match="several species"):
        read(content)
    assert counts(read(content, where={"species": "b"})) == EXPECTED


@pytest.mark.parametrize(
    ("content", "message", "answer"),
    [
        (
            text(["TL", "FL"], *((L, L - 2) for L in FISH[2024])),
            "could each be the length",
            {"columns": {"length": "TL"}},
        ),
        (text(*((L, 0.01 * L**3) for L in FISH[2024])), "which column holds the lengths", {"columns": {"length": 1}}),
        (classes(["L", "north", "south"], columns=(OLD, NEW)), "which column counts", {"samples": ["south"]}),
        (classes(["L", "weight"], columns=(np.power(MARKS, 3),)), "as a fish's own weight does", None),
        (classes(["L", "n"], lambda m: "38+" if m == 39 else m - 1), "lower limits", None),
        (classes(["L", "n"]).replace(",6", ",-6"), "line 3.*cannot be -6", None),
        (classes(["L", "n"]).replace(",6", ",#REF!"), "line 3.*error", None),
    ],
)
def test_a_doubt_is_asked_about(read, content, message, answer):
    with pytest.raises(StudyError, match=message):
        read(content)
    assert answer is None or counts(read(content, **answer)) == EXPECTED
