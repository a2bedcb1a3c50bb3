"""The fast reader gives what the slow one does, or stands back."""

import random
from pathlib import Path

import numpy as np
import pytest

from uncertain_ypr import StudyError
from uncertain_ypr.inputs.keys.model_options import FileOptions
from uncertain_ypr.inputs.tables import Wanted, bulk, read_table
from uncertain_ypr.inputs.tables.cells import to_number
from uncertain_ypr.inputs.tables.header import Header
from uncertain_ypr.inputs.tables.rows import read_rows
from uncertain_ypr.inputs.tables.sheets import text_sheets

FIRST_NAMES = ["site", "fish_id", "lp__", "Fish ID", "theta.1", "n°", "Größe", "x1", "", "a(b", "-1", "ｉｄ"]
ODD_CELLS = [
    "", " ", "NA", " 5", "5 ", "\u00a05", "\t5", '"cod"', ' "cod"', '" cod"', '"cod" ', '"a,b"', ' "a,b"', '"a;b"',
    '"a""b"', '"a"b', 'a"b', '5"', '"open', '"two\nlines"', '"two\n\nlines"', '"a\n# b"', '""', "'5", "=5", "#REF!",
    "#N/A", "#3 Bank", "#5", "# note", "5 # note", "\ufeff5", "\u200b", "1e3", "+.5", "−2", "1_0", "0x1A", "inf",
    "1 234", "٣", "²", "Baía", "a\x0cb", "a\u2028b", "a\x85",
]  # fmt: skip
ODD_STARTS = [
    "Mean", "Mean\u00a0", "\u00a0Mean", "\u2003sd", " TOTAL: ", '"Total"', "Total général", "Rata-rata", "Somme",
    "ſum", "Mean\x1f", "Meander", "Total 3", "\u00a0# note", " # 4", '"# 4"', "\u3000",
]  # fmt: skip
ODD_LINES = ["", "", " ", "\t", "#", "# note", "# note ", "# note\t", '# a "quote', "#note", "  # note", "\x0c"]
TITLES = ["Growth", "", "# note", "  # note\t", '"# note"', "\u00a0# note", "#REF!", '"two\nlines"', '# "open']


def odd_line(rng, names, row, delimiter):
    kind = rng.choice(["cell", "cell", "cell", "start", "line", "line", "header", "width", "hashed", "empty"])
    if kind == "line":
        return rng.choice(ODD_LINES)
    if kind == "cell":
        row[rng.randrange(len(row))] = rng.choice(ODD_CELLS)
    elif kind == "start":
        row[0] = rng.choice(ODD_STARTS)
    elif kind == "header":
        form = rng.choice(["{}", " {}", "{}\u00a0", '"{}"', "\ufeff{}", "_{}"])
        row = [form.format(rng.choice([name, name.upper(), name.replace("_", " ")])) for name in names]
    elif kind == "width":
        row = rng.choice([row[:-1], [*row, ""], [*row, "7"], [*row, "# note"]])
    elif kind == "hashed":
        row[0] = rng.choice(["#", "# "]) + row[0]
    else:
        row = [""] * len(row)
    return delimiter.join(row)


def odd_table(rng):
    """A text with a few oddities, and its header."""
    delimiter, padding = rng.choice(",;\t|"), rng.choice(["", "", "", " "])
    names = [rng.choice(FIRST_NAMES), "Linf", "K"][: rng.choice([1, 2, 3, 3, 3])]
    first = rng.choice(["{}", "-{}.5", "F{}", '"{}"', "cod", "North Sea"])
    rows = [[first.format(i), f"{rng.uniform(40, 60):.3f}", "0.3"][: len(names)] for i in range(rng.randint(1, 30))]
    lines = [(delimiter + padding).join(row) for row in rows]
    for _ in range(rng.choice([0, 1, 1, 1, 2, 3])):
        line = odd_line(rng, names, list(rng.choice(rows)), delimiter + padding)
        lines.insert(rng.choice([0, len(lines), rng.randint(0, len(lines))]), line)
    has_names = rng.random() < 0.85
    above = "".join(f"{title}\n" for title in rng.sample(TITLES, rng.choice([0, 0, 1, 2])))
    if has_names:
        above += delimiter.join(names) + "\n"
    text = above + "\n".join(lines) + rng.choice(["", "\n", "\n", "\n\n"])
    sheet = next(sheet for sheet in text_sheets(text) if sheet.delimiter == delimiter)
    return Header(sheet, above.count("\n"), names if has_names else [""] * len(names), rows, has_names=has_names)


def contents(body):
    return vars(body) | {"cells": {i: cells[:] for i, cells in body.cells.items()}, "lines": list(body.lines)}


@pytest.mark.parametrize(
    ("glance", "most_distinct"), [pytest.param(4, 0, id="distinct cells"), pytest.param(1000, 1, id="coded cells")]
)
def test_the_two_readers_agree_on_odd_texts(monkeypatch, glance, most_distinct):
    monkeypatch.setattr(bulk, "_MOST_DISTINCT", most_distinct)
    monkeypatch.setattr(bulk, "LEAST_CHARACTERS", 0)
    monkeypatch.setattr(bulk, "_GLANCE", glance)
    rng, trials, served = random.Random(glance), 2500, 0
    for _ in range(trials):
        header = odd_table(rng)
        text, width = header.sheet.text, len(header.names)
        columns = rng.sample(range(width), rng.randint(1, width))
        fast = bulk.read_bulk(header, columns, text.count("\n") + (not text.endswith("\n")), None)
        if fast is None:
            continue
        served += 1
        assert contents(fast) == contents(read_rows(header, Path("table.csv"), columns)), text
        for cells in fast.cells.values():
            if (numbers := cells.plain_numbers()) is not None:
                assert numbers.tolist() == [to_number(cell, ".", False) for cell in cells], text
    assert served > trials / 3


def long_table(tmp_path, first_name, line):
    """A table that is long enough for the fast reader, with one more line at its end."""
    text = f"{first_name},site,K\n" + "".join(f"{-i},cod,0.3\n" for i in range(20_000)) + line + "\n"
    assert len(text) > bulk.LEAST_CHARACTERS
    (tmp_path / "long.csv").write_text(text, encoding="utf-8")
    return read_table(tmp_path / "long.csv", Wanted(["site", "K"]), FileOptions())


@pytest.mark.parametrize("name", ["fish_id", "lp__"])
def test_a_long_table_loses_its_repeated_header(tmp_path, name):
    table = long_table(tmp_path, name, f"{name},site,K")
    assert table.other_lines == {"with the header again": 1}
    np.testing.assert_array_equal(table.numbers(2), np.full(20_000, 0.3))


def test_a_long_table_loses_the_quotes_after_a_space(tmp_path):
    assert long_table(tmp_path, "id", '1, "cod",0.3').distinct(1)[0] == ["cod"]


def test_a_mean_with_a_no_break_space_is_no_draw_of_a_long_table(tmp_path):
    with pytest.raises(StudyError, match='line 20002: "Mean" marks a summary'):
        long_table(tmp_path, "id", "Mean\u00a0,,0.3")


def test_coded_cells_keep_their_order_over_many_blocks_and_when_rows_go(tmp_path):
    sites = [f"site {(i // 20_000 * 7 + i % 3) % 23}" for i in range(200_000)]  # pyarrow parses 1 MiB at a time
    (tmp_path / "long.csv").write_text("site,K\n" + "".join(f"{site},0.3\n" for site in sites))
    table = read_table(tmp_path / "long.csv", Wanted(["site", "K"]), FileOptions())
    for _ in range(2):
        texts, codes = table.distinct(0)
        assert (texts, [texts[code] for code in codes.tolist()]) == (list(dict.fromkeys(sites)), sites)
        table.leave_out(np.arange(len(sites)) <= 30_000, "early")
        sites = sites[30_001:]


def test_padding_does_not_cost_the_fast_reader(tmp_path):
    table = long_table(tmp_path, "id", "1, cod, 0.3")
    assert isinstance(table.cells[1], bulk.Cells)
    assert table.distinct(1)[0] == ["cod"]
