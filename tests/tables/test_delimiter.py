"""The delimiter goes by the table's shape first, and by its words second."""

import pytest

from uncertain_ypr import StudyError
from uncertain_ypr.inputs.keys.model_options import FileOptions
from uncertain_ypr.inputs.tables import Wanted, read_table

NOTES = ["", "Took 31 cm after a new study", "a K and b from M and F", "Linf K M a b"]


def header(tmp_path, text, wanted):
    (tmp_path / "table.csv").write_text(text, encoding="utf-8")
    found = read_table(tmp_path / "table.csv", wanted, FileOptions(), whole_rows=False).header
    return found.sheet.delimiter, found.line, found.names


@pytest.mark.parametrize("delimiter", [",", ";", "\t", "|"])
@pytest.mark.parametrize("title", ["", "Values of a and b for M and K\n"])
@pytest.mark.parametrize("notes", [NOTES, NOTES[1:2] * 3, NOTES[::-1]])
@pytest.mark.parametrize("keeps_empty_ends", [True, False])
def test_free_text_is_not_cut_at_its_spaces(tmp_path, delimiter, title, notes, keeps_empty_ends):
    names = ["Species", "size", "Notes on a fit"]
    lines = [delimiter.join(row) for row in [names, *(["Genus alba", "50", note] for note in notes)]]
    text = title + "\n".join(line if keeps_empty_ends else line.rstrip(delimiter) for line in lines)
    wanted = Wanted((), ["species", "Linf", "K", "M", "F", "a", "b"])
    assert header(tmp_path, text, wanted) == (delimiter, 1 + title.count("\n"), names)


def test_a_heading_below_the_header_does_not_hide_the_shape(tmp_path):
    text = "Species,size,Notes\nSnappers\n" + "".join(f"Genus alba,50,{note}\n" for note in NOTES)
    assert header(tmp_path, text, Wanted((), ["species", "K", "M", "a", "b"])) == (",", 1, ["Species", "size", "Notes"])


def test_a_header_with_a_space_does_not_shift_the_columns(tmp_path):
    with pytest.raises(StudyError, match='no column "Linf"'):
        header(tmp_path, "site\tLinf cm\tK\nArea 27\t50\t0.3\nArea 34\t60\t0.2\n", Wanted(["Linf", "K"]))


@pytest.mark.parametrize(
    "text",
    [
        "Growth, snapper\nLinf K\n61,5 0,31\n58,2 0,4\n",
        "Growth, snapper\nLinf K\n61.5\t0.31\n58.2 0.4\n",
        "\nLinf\tK\n61.5\t0.31\n58.2\t0.4\n7\t\t0.4\n",
    ],
)
def test_columns_that_are_lined_up_by_hand_are_still_cut_at_spaces(tmp_path, text):
    assert header(tmp_path, text, Wanted(["Linf", "K"])) == (" ", 2, ["Linf", "K"])
