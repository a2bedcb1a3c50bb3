"""Rows of totals are known in the users' languages, and names are not taken for them."""

import unicodedata

import pytest

from uncertain_ypr.inputs.keys.model_options import FileOptions
from uncertain_ypr.inputs.tables import Wanted, read_table

LABELS = [
    "Total general", "Total geral", "Total général", "TOTAL GÉNÉRAL", "Suma", "Soma", "Somme", "Jumlah",
    "Jumlah total", "Promedio", "Média", "Media", "Moyenne", "Rata-rata", "rata rata", "Subtotal", "Sub-total",
    "Sous-total", "Totaux :", "Total\u00a0general", "Grand Total", unicodedata.normalize("NFD", "Média"),
]  # fmt: skip


def totals(tmp_path, *first_cells):
    path = tmp_path / "table.csv"
    path.write_text("site,Linf\n" + "".join(f"{cell},50\n" for cell in first_cells), encoding="utf-8")
    return read_table(path, Wanted(["Linf"]), FileOptions(), whole_rows=False).totals


@pytest.mark.parametrize("label", LABELS)
def test_a_closing_row_is_a_total(tmp_path, label):
    assert totals(tmp_path, "North", "South", label) == {4: label}


@pytest.mark.parametrize(
    "name", ["Totoaba", "Sumatra", "Baie de Somme", "Somalia", "Total Bank", "Media Luna", "SD 22", "Meanguera"]
)
def test_a_name_is_no_total(tmp_path, name):
    assert totals(tmp_path, "North", "South", name) == {}


def test_a_word_that_is_also_a_place_goes_by_where_it_stands(tmp_path):
    assert totals(tmp_path, "Seine", "Somme", "Authie") == {}
    assert totals(tmp_path, "Seine", "Somme", "Somme", "Total") == {5: "Total"}
    assert totals(tmp_path, "Somme", "Somme") == {}
    assert totals(tmp_path, "10-12", "Somme", "10-12", "Somme") == {3: "Somme", 5: "Somme"}
