"""A workbook's sheets. calamine gives the values; an xlsx file's own XML (ECMA-376) gives what it passes over."""

import io
import posixpath
import re
import zipfile
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path
from string import ascii_uppercase
from typing import Any
from xml.etree import ElementTree

from uncertain_ypr.errors import StudyError
from uncertain_ypr.support.names import recognise

from . import messages
from .cells import StoredNumber, Uncalculated
from .sheets import Row, Sheet

SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_MAX_UNPACKED = 1_000_000_000
_SPECIAL = re.compile(rb"""t=["']e["']|<(?:\w+:)?f[ >/]|hidden=["'][1t]|mergeCell""")


def column_letter(i: int) -> str:
    """A to Z from 0, and then AA."""
    rounds, place = divmod(i, len(ascii_uppercase))
    before = column_letter(rounds - 1) if rounds > 0 else ""
    return before + ascii_uppercase[place]


def _place(reference: str) -> tuple[int, int]:
    """The row and column of ``B7``."""
    letters = reference.rstrip("0123456789")
    column = 0
    for letter in letters:
        column = column * len(ascii_uppercase) + ord(letter) - ord("A") + 1
    return int(reference[len(letters) :]), column - 1


def _cell(value: Any) -> str:
    if isinstance(value, int | float) and not isinstance(value, bool):
        return StoredNumber(repr(value).removesuffix(".0"))
    return str(value)


def _rows(values: list[list[Any]], special: dict[int, dict[int, str]]) -> Iterator[Row]:
    width = max([len(values[0]) if values else 0, *(max(cells) + 1 for cells in special.values())])
    for number in range(1, max([len(values), *special]) + 1):
        cells = [_cell(value) for value in values[number - 1]] if number <= len(values) else []
        cells += [""] * (width - len(cells))
        for column, cell in special.get(number, {}).items():
            cells[column] = cell
        yield number, cells


def _parts(archive: zipfile.ZipFile) -> tuple[dict[str, str], bool]:
    """Each sheet's file, and whether the workbook asks to be calculated when it is opened."""
    book = ElementTree.fromstring(archive.read("xl/workbook.xml"))
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    targets = {link.get("Id"): posixpath.join("/xl", link.get("Target", "")).lstrip("/") for link in links}
    files = {
        sheet.get("name", ""): targets[next(value for key, value in sheet.items() if key.endswith("}id"))]
        for sheet in book.iterfind(".//{*}sheet")
    }
    return files, any(item.get("fullCalcOnLoad") in ("1", "true") for item in book.iterfind("{*}calcPr"))


def _inspect(sheet: Sheet, xml: bytes, is_stale: bool) -> dict[int, dict[int, str]]:
    """Note what is hidden or merged. Returns the error cells and the formulas without a result."""
    special: dict[int, dict[int, str]] = {}
    if not _SPECIAL.search(xml):
        return special
    zeros, any_result, row = [], False, 0
    for _, element in ElementTree.iterparse(io.BytesIO(xml)):
        tag, is_hidden = element.tag.rpartition("}")[2], element.get("hidden") in ("1", "true")
        if tag == "col" and is_hidden:
            sheet.hidden_columns.update(range(int(element.get("min", 1)) - 1, int(element.get("max", 1))))
        elif tag == "mergeCell":
            (first, column), (last, _) = (_place(element.get("ref", "").split(":")[end]) for end in (0, -1))
            sheet.merged.append((column, first, last))
        elif tag == "row":
            row, column = int(element.get("r", row + 1)), -1
            if is_hidden:
                sheet.hidden_rows.add(row)
            for cell in element.iterfind("{*}c"):
                column = _place(reference)[1] if (reference := cell.get("r")) else column + 1
                formula, value = cell.findtext("{*}f"), cell.findtext("{*}v")
                if cell.get("t") == "e":
                    special.setdefault(row, {})[column] = value or "#VALUE!"
                elif formula is not None and not value and cell.get("t") not in ("str", "inlineStr"):
                    special.setdefault(row, {})[column] = Uncalculated("=" + formula)
                elif formula is not None and value == "0":
                    zeros.append((row, column, formula))
                elif formula is not None:
                    any_result = True
            element.clear()
    # Libraries that cannot calculate store 0 for every formula, and ask the spreadsheet to do it.
    if is_stale and not any_result:
        for row, column, formula in zeros:
            special.setdefault(row, {})[column] = Uncalculated("=" + formula)
    return special


def _notes(name: str, is_hidden: dict[str, bool], shows_only_values: bool) -> list[str]:
    notes = []
    others = [f'"{other}" (hidden)' if is_hidden[other] else f'"{other}"' for other in is_hidden if other != name]
    if others:
        notes.append(f"Other sheets, not read: {', '.join(others)}.")
    if shows_only_values:
        notes.append(messages.ONLY_VALUES_SEEN)
    return notes


def _sheets(data: bytes, path: Path, wanted: str | None) -> Iterator[Sheet]:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    archive = zipfile.ZipFile(io.BytesIO(data)) if data.startswith(SIGNATURES[0]) else None
    if archive and sum(item.file_size for item in archive.infolist()) > _MAX_UNPACKED:
        raise StudyError(messages.workbook_too_large(path, _MAX_UNPACKED))
    files, is_stale = _parts(archive) if archive and "xl/workbook.xml" in archive.namelist() else ({}, False)
    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    is_hidden = {
        tab.name: tab.visible != SheetVisibleEnum.Visible
        for tab in book.sheets_metadata
        if tab.typ == SheetTypeEnum.WorkSheet and book.get_sheet_by_name(tab.name).height
    }
    names = list(is_hidden)
    if wanted:
        if not (found := recognise(wanted, names)):
            raise StudyError(messages.no_such_sheet(path, wanted, names))
        names = [found]
    for name in names:
        shows_only_values = name not in files
        sheet = Sheet(
            rows=lambda: iter(()),
            name=name,
            is_hidden=is_hidden[name] and not wanted,
            shows_only_values=shows_only_values,
            notes=_notes(name, is_hidden, shows_only_values),
        )
        special = _inspect(sheet, archive.read(files[name]), is_stale) if archive and name in files else {}
        values = book.get_sheet_by_name(name).to_python(skip_empty_area=False)
        yield replace(sheet, rows=partial(_rows, values, special))


def workbook_sheets(data: bytes, path: Path, wanted: str | None) -> list[Sheet]:
    from python_calamine import CalamineError

    try:
        return list(_sheets(data, path, wanted))
    except (CalamineError, zipfile.BadZipFile, ElementTree.ParseError, KeyError) as error:
        raise StudyError(messages.workbook_damaged(path, error)) from None
